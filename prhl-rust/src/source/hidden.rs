//! What the crate may define out of sight: in its macros, in modules that are not read, and inside bodies.

use super::item::{is_punct, word};
use super::{Item, Kind, Module, outline};
use crate::tokens::idents;
use proc_macro2::{Delimiter, TokenTree};
use std::collections::HashSet;

/// Stands among the names for a glob, or for an import whose name the macro is given.
pub(super) const ANY_NAME: &str = "*";

#[derive(Default)]
pub(super) struct Hidden {
    /// Names that follow `fn`, `const`, `use` and the like in a macro.
    pub defined: HashSet<String>,
    /// The names in macros that have traits in them, and in the calls of those.
    pub near_traits: HashSet<String>,
    /// The names that an impl which is out of sight may have, or give to its members.
    pub near_impls: HashSet<String>,
    pub constants: HashSet<String>,
    pub macros: HashSet<String>,
    /// Whether a body has an `impl .. for` inside.
    pub has_trait_impl: bool,
}

/// The crate's macros that may write a keyword, themselves or through one another.
pub(super) fn macros_with(keyword: &str, root: &'static Module) -> Vec<String> {
    let macros = root
        .crate_items()
        .filter(|item| item.kind == Kind::MacroRules);
    let mut others: Vec<_> = macros
        .map(|item| (item.name.clone(), idents(item.tokens.clone())))
        .collect();
    let mut found = Vec::new();
    while let Some(at) = others.iter().position(|(_, words)| {
        words
            .iter()
            .any(|word| word == keyword || found.contains(word))
    }) {
        found.push(others.swap_remove(at).0);
    }
    found
}

impl Hidden {
    pub fn of(root: &'static Module) -> Hidden {
        let (mut hidden, [with_traits, with_impls]) = (
            Hidden::default(),
            ["trait", "impl"].map(|keyword| macros_with(keyword, root)),
        );
        let (bodies, unread) = if root.library {
            Default::default()
        } else {
            outline::out_of_sight()
        };
        let macros = root
            .crate_items()
            .filter(|item| matches!(item.kind, Kind::MacroRules | Kind::Expansion));
        let macros = macros.map(|item| {
            (
                &item.tokens,
                item.kind == Kind::Expansion || with_impls.contains(&item.name),
            )
        });
        for (tokens, has_impl) in macros.chain(unread.iter().map(|tokens| (tokens, true))) {
            let words = idents(tokens.clone());
            let defines = [
                "fn", "const", "static", "struct", "enum", "type", "trait", "mod",
            ];
            hidden.defined.extend(
                names_after(&defines, tokens)
                    .into_iter()
                    .chain(imported(tokens)),
            );
            hidden.constants.extend(names_after(&["const"], tokens));
            hidden.macros.extend(
                words
                    .windows(2)
                    .filter(|pair| pair[0] == "macro_rules")
                    .map(|pair| pair[1].clone()),
            );
            if words
                .iter()
                .any(|word| word == "trait" || with_traits.contains(word))
            {
                hidden.near_traits.extend(words.iter().cloned());
            }
            hidden
                .near_impls
                .extend(words.into_iter().filter(|_| has_impl));
        }
        bodies
            .into_iter()
            .for_each(|item| hidden.add_item(item, &with_impls));
        hidden
    }

    fn add_item(&mut self, item: &Item, with_impls: &[String]) {
        let (words, mut members) = (idents(item.tokens.clone()), Vec::new());
        // The signature may have an `impl Trait`.
        let body = if item.kind == Kind::Fn {
            &item.tokens[item.tokens.len() - 1..]
        } else {
            &item.tokens
        };
        self.add_impls(body, &mut members);
        self.near_impls.extend(members);
        if words
            .iter()
            .any(|word| word == "macro_rules" || with_impls.contains(word))
        {
            self.near_impls.extend(words);
        }
    }

    /// Notes any impl of a trait, and gathers what the other impls may call their members.
    fn add_impls(&mut self, trees: &[TokenTree], members: &mut Vec<String>) {
        let mut in_header = false;
        for (at, tree) in trees.iter().enumerate() {
            let is_binder = trees.get(at + 1).is_some_and(|next| is_punct(next, '<'));
            match (tree, word(tree).as_deref()) {
                (_, Some("impl")) => in_header = true,
                (_, Some("for")) if in_header => {
                    (self.has_trait_impl, in_header) = (true, is_binder)
                }
                (TokenTree::Group(group), _) => {
                    let inside = Vec::from_iter(group.stream());
                    if in_header && group.delimiter() == Delimiter::Brace {
                        members.extend(names_after(&["fn", "const"], &inside));
                        if inside.iter().any(|tree| is_punct(tree, '!')) {
                            members.extend(
                                idents(inside.clone())
                                    .into_iter()
                                    .chain(self.defined.iter().cloned()),
                            );
                        }
                    }
                    self.add_impls(&inside, members);
                }
                _ => in_header &= !is_punct(tree, ';'),
            }
        }
    }
}

/// The names that the imports among some tokens may bring in, other than std's under their own names.
fn imported(trees: &[TokenTree]) -> Vec<String> {
    let own = |statement: &[TokenTree]| {
        let path = statement
            .iter()
            .position(|tree| word(tree).as_deref() == Some("use"))
            .map_or(&[][..], |at| &statement[at + 1..]);
        let words = idents(path.to_vec());
        match words.first().map(String::as_str) {
            Some("std" | "core" | "alloc") => names_after(&["as"], path),
            _ if path
                .iter()
                .rev()
                .take(2)
                .any(|tree| is_punct(tree, '*') || is_punct(tree, '$')) =>
            {
                vec![ANY_NAME.into()]
            }
            _ => words.into_iter().skip(1).collect(),
        }
    };
    let inner = |tree: &TokenTree| {
        if let TokenTree::Group(group) = tree {
            imported(&Vec::from_iter(group.stream()))
        } else {
            Vec::new()
        }
    };
    trees
        .split(|tree| is_punct(tree, ';'))
        .flat_map(own)
        .chain(trees.iter().flat_map(inner))
        .collect()
}

/// The names that directly follow one of the keywords. A macro's `$name` is none.
fn names_after(keywords: &[&str], trees: &[TokenTree]) -> Vec<String> {
    let named = trees
        .windows(2)
        .filter(|pair| word(&pair[0]).is_some_and(|first| keywords.contains(&first.as_str())));
    let inner = |tree: &TokenTree| {
        if let TokenTree::Group(group) = tree {
            names_after(keywords, &Vec::from_iter(group.stream()))
        } else {
            Vec::new()
        }
    };
    named
        .filter_map(|pair| word(&pair[1]))
        .chain(trees.iter().flat_map(inner))
        .collect()
}
