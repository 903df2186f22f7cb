//! Places the confirmations where they generate no code and draw no lint.
//!
//! An `#[allow]` is an error under a `forbid`. So lints are kept away by spans: rustc and Clippy leave alone what another
//! crate's macro has written.

use super::variables::parameters;
use crate::compiler::compiler;
use crate::infer::Confirmation;
use crate::protocol::DOLLAR_CRATE;
use crate::source::{invocation, own_files};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::BTreeSet;
use std::sync::OnceLock;

/// What these mean depends on the edition or the crate that wrote them, so they keep their spans.
const ROOTED: &[&str] = &[
    DOLLAR_CRATE,
    "async",
    "await",
    "dyn",
    "gen",
    "try",
    "Fn",
    "FnMut",
    "FnOnce",
];

pub fn confirmations(all: Vec<Confirmation>, sig: &syn::Signature) -> TokenStream {
    let mut variables = Vec::from_iter(parameters(sig).iter().map(ToString::to_string));
    variables.push("self".into());
    let (mut closed, mut open, mut imports) = (Vec::new(), Vec::new(), Vec::new());
    let mut seen = BTreeSet::new();
    let mut may_be_deprecated = false;
    for confirmation in all {
        may_be_deprecated |= matches!(
            confirmation,
            Confirmation::Closed(_) | Confirmation::Open(_)
        );
        let (list, tokens) = match confirmation {
            Confirmation::Plain(tokens) | Confirmation::Closed(tokens) => {
                (&mut closed, disowned(tokens, &[]))
            }
            Confirmation::Open(tokens) => (&mut open, disowned(tokens, &variables)),
            Confirmation::Import(tokens) => (&mut imports, disowned(tokens, &[])),
        };
        if seen.insert(tokens.to_string()) {
            list.push(tokens);
        }
    }
    // This is the one lint that also looks inside macros. rustc is slow to look up a lint's name.
    let quiet = (may_be_deprecated && !forbids_deprecated()).then(|| quote!(#[allow(deprecated)]));
    let mut checks = quote!(#(#imports)*);
    if !closed.is_empty() {
        checks.extend(quote!(#quiet const _: () = { #(#closed)* };));
    }
    if !open.is_empty() {
        // Each ends in a loop, so that what it moves is still there for the function.
        checks.extend(quote!(#quiet { #(if false { #open loop {} })* };));
    }
    checks
}

/// The tokens as the macro's own, but for the `variables`, whose spans say which variable they are.
pub fn disowned(tokens: TokenStream, variables: &[String]) -> TokenStream {
    let mut trees = Vec::new();
    for mut tree in tokens {
        match &tree {
            TokenTree::Group(group) => {
                tree = Group::new(group.delimiter(), disowned(group.stream(), variables)).into()
            }
            TokenTree::Ident(ident) if variables.iter().any(|name| ident == name) => {}
            TokenTree::Ident(ident) if ROOTED.iter().any(|name| ident == name) => {}
            TokenTree::Punct(punct) if punct.as_char() == ':' && invocation().edition == 2015 => {}
            _ => tree.set_span(Span::call_site()),
        }
        trees.push(tree);
    }
    trees.into_iter().collect()
}

/// Whether the command line or any of the crate's files may forbid the lint `deprecated`.
pub fn forbids_deprecated() -> bool {
    static FORBIDS: OnceLock<bool> = OnceLock::new();
    *FORBIDS.get_or_init(|| {
        let lints = [compiler().values("-F"), compiler().values("--forbid")].concat();
        lints.iter().any(|lint| covers_deprecated(lint))
            || own_files().iter().any(|file| has_forbid(file.text))
    })
}

fn has_forbid(text: &str) -> bool {
    let mut lists = text
        .split("forbid")
        .skip(1)
        .filter_map(|rest| rest.split_once(')'));
    lists.any(|(list, _)| list.trim_start().starts_with('(') && covers_deprecated(list))
}

fn covers_deprecated(lints: &str) -> bool {
    lints.contains("deprecated") || lints.contains("warnings")
}
