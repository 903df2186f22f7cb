//! What a macro call that cannot be expanded may declare.
//!
//! A macro that cannot be read is taken to declare only names that it is handed, and to take the name of a primitive
//! type or of the prelude only where that follows a word such as `struct`.

use super::import::Import;
use super::macros::Meaning;
use super::{Item, ItemKind, Module, Namespace, foreign};
use crate::source::tree::{self, is_punct, is_word, word};
use crate::tokens::idents;
use proc_macro2::TokenTree;
use std::collections::HashSet;

#[derive(Default)]
pub struct Unread {
    /// All the words of the call, and of the definitions that it may use.
    pub words: HashSet<String>,
    /// The words of the call that are not plainly uses.
    handed: HashSet<String>,
    /// The names after a word that declares something.
    declared: HashSet<(String, Namespace)>,
    /// Whether a definition declares a name that it is handed.
    declares_handed: bool,
    /// Whether it may bring in names that are not among its words.
    pub has_glob: bool,
    /// Whether it is a file that is not found.
    pub is_anything: bool,
}

impl Unread {
    pub fn of(call: &'static Item) -> Unread {
        let mut unread = Unread::default();
        unread.add(&call.tokens);
        unread.add_handed(&call.tokens[1..]);
        let Some((path, _)) = call.call() else {
            return unread;
        };
        let mut pending = match call
            .module
            .macro_at(&path, call.tokens[0].span(), call.macros)
        {
            Meaning::Rules(definition) => vec![definition],
            Meaning::Doubtful(definitions) => definitions,
            Meaning::Std(name) => {
                unread.is_anything = name == "include";
                Vec::new()
            }
            Meaning::Other => Vec::new(),
        };
        let mut tried = HashSet::new();
        while let Some(definition) = pending.pop() {
            unread.add(&definition.tokens);
            for name in called(&definition.tokens) {
                if tried.insert(name.clone()) {
                    pending.extend(call.macros.find(&name, false).definitions);
                    pending.extend(definition.module.krate.exported(&name));
                }
            }
        }
        unread
    }

    /// What is in a module that is not read.
    pub fn of_module(module: &'static Item) -> Unread {
        let mut unread = Unread::default();
        unread.add(&module.tokens);
        for file in module.possible_files() {
            unread.add(&Vec::from_iter(
                file.text
                    .parse::<proc_macro2::TokenStream>()
                    .unwrap_or_default(),
            ));
        }
        unread
    }

    fn add(&mut self, trees: &[TokenTree]) {
        for (at, tree) in trees.iter().enumerate() {
            if let Some(inner) = tree::inside(Some(tree)) {
                self.add(&inner);
            }
            let Some(own) = word(Some(tree)) else {
                continue;
            };
            let is_pointer = at > 0 && is_punct(trees.get(at - 1), '*');
            let is_lifetime = at > 0 && is_punct(trees.get(at - 1), '\'');
            let namespaces: &[Namespace] = match own.as_str() {
                "const" | "static" if is_pointer || is_lifetime => &[],
                "const" | "fn" | "ref" | "static" => &[Namespace::Value],
                "enum" | "mod" | "trait" | "type" | "union" => &[Namespace::Type],
                "struct" => &[Namespace::Type, Namespace::Value],
                _ => &[],
            };
            for &namespace in namespaces {
                self.declares_handed |= is_punct(trees.get(at + 1), '$');
                self.declared
                    .extend(word(trees.get(at + 1)).map(|name| (name, namespace)));
            }
            if own == "use" {
                let length = trees[at..]
                    .iter()
                    .position(|tree| is_punct(Some(tree), ';'));
                self.add_import(&trees[at + 1..length.map_or(trees.len(), |length| at + length)]);
            }
            self.words.insert(own);
        }
    }

    fn add_import(&mut self, trees: &[TokenTree]) {
        for entry in tree::entries(trees) {
            self.has_glob |= is_punct(entry.last(), '*');
            self.declares_handed |= entry.len() > 1 && is_punct(entry.get(entry.len() - 2), '$');
            if let Some(list) = tree::inside(entry.last()) {
                self.add_import(&list);
            }
            // std's names, under their own names, mean what the prelude's do.
            let is_renamed = entry.iter().any(|tree| is_word(Some(tree), "as"));
            let is_std =
                word(entry.first()).is_some_and(|first| foreign::standard(&first).is_some());
            if let Some(name) = word(entry.last())
                && (is_renamed || !is_std || name == "Result")
            {
                self.declared
                    .extend([Namespace::Type, Namespace::Value].map(|own| (name.clone(), own)));
            }
        }
    }

    fn add_handed(&mut self, trees: &[TokenTree]) {
        for (at, tree) in trees.iter().enumerate() {
            if let Some(inner) = tree::inside(Some(tree)) {
                self.add_handed(&inner);
            }
            let before = at.checked_sub(1).and_then(|before| trees.get(before));
            let is_use = [':', '<', '&', '.']
                .iter()
                .any(|&symbol| is_punct(before, symbol))
                || (at > 1 && tree::starts_with_pair(&trees[at - 2..], '-', '>'))
                || tree::starts_with_pair(&trees[at + 1..], ':', ':');
            if !is_use {
                self.handed.extend(word(Some(tree)));
            }
        }
    }

    /// `over_glob` says that a glob of the module has the name too.
    pub fn may_declare(&self, name: &str, namespace: Namespace, over_glob: bool) -> bool {
        // rustc lets no macro of an expansion hide another.
        if namespace == Namespace::Macro {
            return false;
        }
        let is_free = !foreign::is_built_in(name, namespace)
            && (over_glob || name.starts_with(char::is_uppercase));
        self.is_anything
            || self.declared.contains(&(name.into(), namespace))
            || (self.handed.contains(name) && (is_free || self.declares_handed))
    }

    /// The names that it may give to constants.
    pub fn constants(&self) -> impl Iterator<Item = &String> {
        let has_constants = self.words.contains("const") || self.words.contains("struct");
        let declared = self.declared.iter().map(|(name, _)| name);
        let handed = self.handed.iter().filter(|_| self.declares_handed);
        declared.chain(handed).filter(move |_| has_constants)
    }
}

/// The names of the macros that some tokens call.
pub fn called(trees: &[TokenTree]) -> Vec<String> {
    let mut names = Vec::new();
    for (at, tree) in trees.iter().enumerate() {
        if let Some(inner) = tree::inside(Some(tree)) {
            names.extend(called(&inner));
        } else if is_punct(trees.get(at + 1), '!') {
            names.extend(word(Some(tree)));
        }
    }
    names
}

impl Import {
    /// Whether a glob whose path cannot be resolved may bring a name: whether its crate declares that anywhere.
    pub fn may_bring(&self, name: &str, namespace: Namespace) -> bool {
        let module = self.item.module;
        if namespace == Namespace::Macro {
            return false;
        }
        let mut declarations = Vec::new();
        for scope in module.outwards() {
            let table = scope.lazy.table.borrow();
            for segment in &self.path {
                declarations.extend(
                    table
                        .items
                        .get(segment.as_str())
                        .into_iter()
                        .flatten()
                        .copied(),
                );
            }
        }
        let has_it = |item: &'static Item| match item.kind {
            ItemKind::Mod if item.inner().is_none() => {
                Unread::of_module(item).may_declare(name, namespace, false)
            }
            ItemKind::Enum => idents(item.tokens.last().cloned())
                .iter()
                .any(|own| own == name),
            _ => false,
        };
        declarations.into_iter().any(has_it) || module.krate.names.borrow().contains(name)
    }
}

impl Module {
    /// Whether it may have names that cannot be seen.
    pub fn is_open(&'static self) -> bool {
        // No item has this name, so the search for it goes through all the globs.
        self.scopes()
            .any(|scope| scope.is_unread || scope.lookup_here("?", Namespace::Value).1)
            || self.may_lack_prelude()
    }

    /// Whether this block gives a name a meaning of its own.
    pub fn may_shadow(&'static self, name: &str) -> bool {
        let namespaces = [Namespace::Type, Namespace::Value, Namespace::Macro];
        namespaces
            .into_iter()
            .any(|namespace| self.lookup_here(name, namespace).0.is_some())
    }

    /// Whether a name that does not resolve for certain is a constant in some configuration or expansion.
    pub fn may_be_constant(&'static self, name: &str) -> bool {
        if self.scopes().any(|scope| scope.is_unread) {
            return self.krate.hidden().constants.contains(name);
        }
        // A pattern may hide a function, but nothing else.
        self.scopes()
            .any(|scope| match scope.lookup_here(name, Namespace::Value).0 {
                Some(found) => match found.res {
                    super::Res::Item(item) => item.kind != ItemKind::Fn,
                    super::Res::Variant(..) => true,
                    _ => self.krate.hidden().constants.contains(name),
                },
                None => false,
            })
    }
}
