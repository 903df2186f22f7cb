//! Macros that a body defines, which can mention the variables and the labels around them.

use super::Expander;
use crate::failure::Failure;
use crate::resolve::Item;
use crate::source::origin::{self, hygiene};
use crate::source::tree;
use crate::tokens::name;
use proc_macro2::{Ident, TokenStream, TokenTree};
use std::collections::HashSet;

/// A variable or a label: its name and its hygiene.
pub(super) type Binder = (String, u32);

pub(super) fn binder(ident: &Ident) -> Binder {
    (name(ident), hygiene(ident.span()))
}

/// A macro that the body defines, and the variables and labels from before it that it mentions.
///
/// Those keep their hygiene in its expansions, so that the nearest binding of each is the one that rustc takes.
pub(super) struct Definition {
    pub item: &'static Item,
    pub captured: HashSet<Binder>,
}

impl Expander<'_> {
    pub(super) fn define(&mut self, tokens: TokenStream) {
        let Some(item) = self.declare(tokens) else {
            return;
        };
        // Which variables are around the definition must be known.
        if self.function.is_none() || self.home.outwards().any(|scope| scope.is_unread) {
            let help = "move the definition out to the module";
            return self.fail(Failure::unsupported(
                origin::unquoted(item.start),
                "a macro that is defined here",
                help,
            ));
        }
        let around: HashSet<Binder> = self.binders.iter().map(binder).collect();
        let mut captured = HashSet::new();
        mentions(&item.tokens[3..], &mut captured);
        captured.retain(|mentioned| around.contains(mentioned));
        self.definitions.push(Definition { item, captured });
    }

    pub(super) fn bind(&mut self, ident: &Ident) {
        let mut around = self.definitions.iter();
        if let Some(definition) = around.find(|own| own.captured.contains(&binder(ident))) {
            let what = format!(
                "a second `{ident}`, where the macro `{}!` mentions the first",
                definition.item.name
            );
            self.fail(Failure::unsupported(
                origin::unquoted(ident.span()),
                what,
                "rename one of them",
            ));
        }
        self.binders.push(ident.clone());
    }
}

/// The names in a macro's rules, other than those of its metavariables.
fn mentions(trees: &[TokenTree], found: &mut HashSet<Binder>) {
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => mentions(&Vec::from_iter(group.stream()), found),
            TokenTree::Ident(ident) if at == 0 || !tree::is_punct(trees.get(at - 1), '$') => {
                found.insert(binder(ident));
            }
            _ => {}
        }
    }
}
