//! The textual scope of `macro_rules!`: the definitions that stand before a point, the latest first.

use super::item::LABEL;
use super::{Attribute, Item, ItemKind, Module};
use proc_macro2::Span;
use std::cell::RefCell;

#[derive(Clone, Copy)]
pub enum Textual {
    Start,
    /// Just after a definition, a macro call or a module.
    After(&'static Item),
    /// At some point in a scope that is not known.
    Anywhere(&'static Module),
}

/// The definitions that a name may mean.
#[derive(Default)]
pub struct Candidates {
    pub definitions: Vec<&'static Item>,
    /// Whether it certainly means one of them.
    pub is_complete: bool,
}

thread_local! {
    static LABELLED: RefCell<Vec<Textual>> = RefCell::default();
}

impl Textual {
    /// An attribute that gives this scope to an item, wherever its tokens are taken.
    pub fn label(self, span: Span) -> syn::Attribute {
        let number = LABELLED.with_borrow_mut(|scopes| {
            scopes.push(self);
            (scopes.len() - 1).to_string()
        });
        let name = syn::Ident::new(LABEL, span);
        syn::parse_quote_spanned!(span=> #[#name = #number])
    }

    pub fn labelled(label: &Attribute) -> Option<Textual> {
        let number: usize = label.value()?.parse().ok()?;
        LABELLED.with_borrow(|scopes| scopes.get(number).copied())
    }

    pub fn is(self, other: Textual) -> bool {
        match (self, other) {
            (Textual::Start, Textual::Start) => true,
            (Textual::After(a), Textual::After(b)) => a.is(b),
            (Textual::Anywhere(a), Textual::Anywhere(b)) => a.is(b),
            _ => false,
        }
    }

    pub fn without_calls(self) -> Textual {
        match self {
            Textual::After(item) if item.kind == ItemKind::Expansion => item.written_macros,
            _ => self,
        }
    }

    /// The definitions of a name. Those that finished calls have written count only with `in_expansions`: rustc lets
    /// them shadow nothing, so they matter only where nothing else is found.
    pub fn find(self, name: &str, in_expansions: bool) -> Candidates {
        let mut search = Search {
            name,
            in_expansions,
            definitions: Vec::new(),
            searched: Vec::new(),
        };
        let is_complete = search.from(self);
        Candidates {
            definitions: search.definitions,
            is_complete,
        }
    }
}

struct Search<'a> {
    name: &'a str,
    in_expansions: bool,
    definitions: Vec<&'static Item>,
    /// The scopes that have been searched as a whole.
    searched: Vec<&'static Module>,
}

/// Each method says whether it has found a definition that certainly hides all earlier ones.
impl Search<'_> {
    fn from(&mut self, mut scope: Textual) -> bool {
        loop {
            scope = match scope {
                Textual::Start => return false,
                Textual::After(item) if self.item(item) => return true,
                Textual::After(item) if self.in_expansions => item.macros,
                Textual::After(item) => item.written_macros,
                Textual::Anywhere(module) if self.searched.iter().any(|own| own.is(module)) => {
                    return false;
                }
                Textual::Anywhere(module) => {
                    self.searched.push(module);
                    self.anywhere_in(module);
                    module.macros
                }
            };
        }
    }

    fn anywhere_in(&mut self, module: &'static Module) {
        if self.in_expansions {
            module.fill();
        }
        for item in module.items_so_far() {
            if item.written_by.is_none() || self.in_expansions {
                self.item(item);
            }
            // The definitions of an expanded block are gone, but for its items' labels.
            if module.is_block && item.kind != ItemKind::Expansion {
                self.from(item.macros);
            }
        }
    }

    fn item(&mut self, item: &'static Item) -> bool {
        let hides = match item.kind {
            ItemKind::MacroRules if item.name == self.name => {
                if !self.definitions.iter().any(|known| known.is(item)) {
                    self.definitions.push(item);
                }
                true
            }
            ItemKind::Expansion if self.in_expansions => {
                item.module.fill();
                self.items(item.lazy.expansion.get().copied().unwrap_or_default())
            }
            ItemKind::Mod if item.is_macro_use() != Some(false) => {
                let Some(inner) = item.inner() else {
                    return self.unread(item);
                };
                let is_certain = item.is_macro_use() == Some(true)
                    && !inner.inner_attributes().iter().any(Attribute::is_cfg);
                self.items(inner.written()) && is_certain
            }
            _ => false,
        };
        hides && !item.has_cfg()
    }

    fn items(&mut self, items: &[&'static Item]) -> bool {
        items.iter().rev().any(|item| self.item(item))
    }

    /// A module that is not read stands among the definitions for whatever it may have.
    fn unread(&mut self, module: &'static Item) -> bool {
        let in_files = module
            .possible_files()
            .iter()
            .any(|file| file.text.contains(self.name));
        if in_files
            || module
                .body()
                .is_some_and(|body| body.to_string().contains(self.name))
        {
            self.definitions.push(module);
        }
        false
    }
}

impl Item {
    /// Whether the macros of a module outlast it. `None` if that depends on the configuration.
    fn is_macro_use(&'static self) -> Option<bool> {
        let has_it = |attributes: &[Attribute]| {
            if attributes.iter().any(|own| own.is("macro_use")) {
                return Some(true);
            }
            (!attributes.iter().any(|own| own.may_be("macro_use"))).then_some(false)
        };
        *self.lazy.is_macro_use.get_or_init(|| {
            // The attribute may also stand at the top of the module's file, which is lexed only if it has the word.
            let may_have_it = || {
                self.possible_files()
                    .iter()
                    .any(|file| file.text.contains("macro_use"))
            };
            match has_it(&self.attributes) {
                Some(false) if may_have_it() => has_it(self.inner()?.inner_attributes()),
                outer => outer,
            }
        })
    }
}
