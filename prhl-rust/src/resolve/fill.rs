//! Fills a module with the items that its macro calls stand for.
//!
//! Finding a macro may need the names of a module that is still being filled. rustc rejects a program in which an
//! expansion changes what a macro's name was found to mean, so a macro that is found then is the right one.

use super::import::{self, Import};
use super::item::Place;
use super::macros::Meaning;
use super::unread::Unread;
use super::{Item, ItemKind, Module, rules};
use crate::source::tree::{self, is_punct, is_word};
use crate::source::{File, origin, split};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::HashMap;

/// rustc's own limit is 128, unless a crate raises it.
pub const MAX_NESTING: usize = 256;

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Written,
    Filling,
    Full,
}

/// A module's names, as far as its macro calls have been expanded.
#[derive(Default)]
pub struct Table {
    pub items: HashMap<&'static str, Vec<&'static Item>>,
    pub named_imports: HashMap<&'static str, Vec<&'static Import>>,
    pub imports: Vec<&'static Import>,
    pub globs: Vec<&'static Import>,
    pub extern_crates: Vec<&'static Item>,
    /// The calls that are yet to be expanded, and what is known of those that never will be.
    calls: Vec<&'static Item>,
    pub unread: Vec<&'static Unread>,
    state: State,
}

impl Module {
    pub(super) fn enter(&self, items: &[&'static Item]) {
        let mut table = self.lazy.table.borrow_mut();
        let mut names = self.krate.names.borrow_mut();
        for &item in items {
            match item.kind {
                ItemKind::Expansion => table.calls.push(item),
                ItemKind::Impl | ItemKind::MacroRules => {}
                ItemKind::Use => {
                    for import in Import::all_of(item) {
                        table.imports.push(import);
                        match &import.name {
                            Some(name) => table.named_imports.entry(name).or_default().push(import),
                            None => table.globs.push(import),
                        }
                        names.extend(import.name.as_deref());
                    }
                }
                _ => {
                    if item.kind == ItemKind::ExternCrate {
                        table.extern_crates.push(item);
                    }
                    table.items.entry(&item.name).or_default().push(item);
                    names.insert(&item.name);
                }
            }
        }
    }

    /// Expands its macro calls. If that is already under way, notes that what follows sees only a part of them.
    pub(super) fn fill(&'static self) {
        let state = self.lazy.table.borrow().state;
        match state {
            State::Full => return,
            State::Filling => return import::note_unfinished(),
            State::Written => self.lazy.table.borrow_mut().state = State::Filling,
        }
        let mut calls = self.take_calls();
        // A call may need a macro that a later one defines or imports.
        loop {
            let mut failed = Vec::new();
            let expanded = import::apart(|| self.expand_calls(calls, &mut failed));
            calls = failed;
            if expanded == 0 || calls.is_empty() {
                break;
            }
        }
        let unread = calls
            .into_iter()
            .map(|call| &*Box::leak(Box::new(Unread::of(call))))
            .collect();
        let mut table = self.lazy.table.borrow_mut();
        (table.unread, table.state) = (unread, State::Full);
        import::note_progress();
    }

    /// Whether filling it may yet add to its names.
    pub(super) fn has_calls(&self) -> bool {
        let table = self.lazy.table.borrow();
        table.state == State::Filling || !table.calls.is_empty()
    }

    fn take_calls(&self) -> Vec<&'static Item> {
        std::mem::take(&mut self.lazy.table.borrow_mut().calls)
    }

    /// Says how many were expanded.
    fn expand_calls(&self, calls: Vec<&'static Item>, failed: &mut Vec<&'static Item>) -> usize {
        let mut expanded = 0;
        for call in calls {
            let Some(items) = call.expand() else {
                failed.push(call);
                continue;
            };
            self.enter(items);
            import::note_progress();
            expanded += 1 + self.expand_calls(self.take_calls(), failed);
        }
        expanded
    }

    pub(super) fn items_so_far(&self) -> Vec<&'static Item> {
        fn collect(items: &[&'static Item], found: &mut Vec<&'static Item>) {
            for &item in items {
                match item.lazy.expansion.get() {
                    Some(expansion) => collect(expansion, found),
                    None => found.push(item),
                }
            }
        }
        let mut found = Vec::new();
        collect(self.written(), &mut found);
        found
    }
}

/// The members of an `impl` or a trait, which declare nothing that a macro's name could depend on.
pub fn expand_all(written: &[&'static Item], members: &mut Vec<&'static Item>) {
    for &item in written {
        match item.expand() {
            Some(expansion) => expand_all(expansion, members),
            None => members.push(item),
        }
    }
}

impl Item {
    /// The path and the arguments of a macro call.
    pub(super) fn call(&self) -> Option<(Vec<String>, TokenStream)> {
        let (path, length) = tree::path(&self.tokens);
        match &self.tokens[length..] {
            [bang, TokenTree::Group(arguments), ..] if length > 0 && is_punct(Some(bang), '!') => {
                Some((path, arguments.stream()))
            }
            _ => None,
        }
    }

    fn expand(&'static self) -> Option<&'static [&'static Item]> {
        let nesting = std::iter::successors(self.written_by, |call| call.written_by);
        if self.kind != ItemKind::Expansion
            || nesting.count() > MAX_NESTING
            || !self.is_as_written()
        {
            return None;
        }
        let place = Place {
            module: self.module,
            owner: self.owner,
            macros: self.macros,
            written_by: Some(self),
        };
        let items = match self.call() {
            Some((path, arguments)) => self.expand_call(&path, arguments, place)?,
            None if self
                .tokens
                .iter()
                .take(2)
                .any(|tree| is_word(Some(tree), "extern")) =>
            {
                opaque_items(self.body()?.stream(), place)
            }
            None => return None,
        };
        Some(self.lazy.expansion.get_or_init(|| items))
    }

    fn expand_call(
        &self,
        path: &[String],
        arguments: TokenStream,
        place: Place,
    ) -> Option<&'static [&'static Item]> {
        let start = self.tokens[0].span();
        match self.module.macro_at(path, start, self.macros) {
            Meaning::Rules(definition) => {
                let call = start.join(self.end()).unwrap_or(start);
                let fuel = &self.module.krate.fuel;
                let tokens = definition
                    .apply(arguments, call, self.module, &|_| false, fuel)
                    .ok()?;
                Some(place.items(tokens))
            }
            Meaning::Std(name) if name == "include" => self.include(arguments, place),
            Meaning::Std(name) if name == "thread_local" => Some(opaque_items(arguments, place)),
            Meaning::Std(name) if name == "cfg_select" => {
                Some(place.items(self.module.selected(rules::reveal(arguments))?))
            }
            _ => None,
        }
    }

    fn include(&self, arguments: TokenStream, place: Place) -> Option<&'static [&'static Item]> {
        let file = self.included_file(&tree::flatten(rules::reveal(arguments)))?;
        let items = place.items(file.tokens()?);
        self.lazy.included.get_or_init(|| file);
        self.module.krate.listings.borrow_mut().push((file, items));
        Some(items)
    }

    /// The file that an `include!` in this item names.
    pub(super) fn included_file(&self, arguments: &[TokenTree]) -> Option<&'static File> {
        let path = self.text_of(arguments)?;
        let from = origin::file(origin::unquoted(self.tokens[0].span()))?;
        self.module.krate.open(&from.path.parent()?.join(path))
    }

    /// The value of a string that is made of literals, `concat!` and `env!`.
    fn text_of(&self, trees: &[TokenTree]) -> Option<String> {
        let trees = tree::entries(trees).next()?;
        let (path, length) = tree::path(trees);
        let arguments = match &trees[length..] {
            [only] if length == 0 => {
                return tree::string(Some(only))
                    .or_else(|| self.text_of(&tree::inside(Some(only))?));
            }
            [_, TokenTree::Group(arguments)] => tree::flatten(rules::reveal(arguments.stream())),
            _ => return None,
        };
        match self.module.macro_at(&path, trees[0].span(), self.macros) {
            Meaning::Std(name) if name == "concat" => tree::entries(&arguments)
                .map(|part| self.text_of(part))
                .collect(),
            Meaning::Std(name) if name == "env" => {
                self.module.krate.variable(&self.text_of(&arguments)?)
            }
            _ => None,
        }
    }
}

impl Module {
    /// What is in the braces of the arm that a `cfg_select!` takes.
    fn selected(&self, arms: TokenStream) -> Option<TokenStream> {
        let trees = Vec::from_iter(arms);
        let mut rest = trees.as_slice();
        loop {
            let arrow =
                (0..rest.len()).find(|&at| tree::starts_with_pair(&rest[at..], '=', '>'))?;
            let body = tree::group(rest.get(arrow + 2), Delimiter::Brace)?;
            if is_word(rest[..arrow].last(), "_") || self.krate.config().holds(&rest[..arrow])? {
                return Some(body.stream());
            }
            rest = &rest[arrow + 3..];
        }
    }
}

/// Functions and statics whose names are all that can be used: those of an `extern` block or of `thread_local!`.
fn opaque_items(tokens: TokenStream, place: Place) -> &'static [&'static Item] {
    let mut declarations = split(rules::reveal(tokens), place.module.krate.config()).declarations;
    for declaration in &mut declarations {
        if matches!(declaration.kind, ItemKind::Fn | ItemKind::Static) {
            declaration.kind = ItemKind::Other;
        }
    }
    place.declare(declarations)
}
