//! Places the confirmations where they generate no code and draw no lint.
//!
//! An `#[allow]` is an error under a `forbid`. So lints are kept away by spans: rustc and Clippy leave alone what another
//! crate's macro has written.

use super::lints::{DEPRECATED, is_forbidden};
use super::variables::parameters;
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
    let (mut checks, mut closed, mut open) = (Vec::new(), Vec::new(), Vec::new());
    let mut seen = BTreeSet::new();
    for confirmation in all {
        let (list, tokens) = match confirmation {
            // These need no constant around them, and each item more costs rustc time on every rebuild.
            Confirmation::Plain(tokens) | Confirmation::Import(tokens) => {
                (&mut checks, disowned(tokens, &[]))
            }
            Confirmation::Closed(tokens) => (&mut closed, disowned(tokens, &[])),
            Confirmation::Open(tokens) => (&mut open, disowned(tokens, &variables)),
        };
        if seen.insert(tokens.to_string()) {
            list.push(tokens);
        }
    }
    let quiet = || allows_deprecated().then(|| quote!(#[allow(deprecated)]));
    if !closed.is_empty() {
        let quiet = quiet();
        checks.push(quote!(#quiet const _: () = { #(#closed)* };));
    }
    if !open.is_empty() {
        let quiet = quiet();
        // Each ends in a loop, so that what it moves is still there for the function.
        checks.push(quote!(#quiet { #(if false { #open loop {} })* };));
    }
    checks.into_iter().collect()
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

/// Whether to allow `deprecated`, the one lint that also looks inside macros. A crate that never mentions it has nothing
/// deprecated of its own, and has been warned already of what it uses. rustc is slow to look up a lint's name.
fn allows_deprecated() -> bool {
    static ALLOWS: OnceLock<bool> = OnceLock::new();
    *ALLOWS.get_or_init(|| {
        let mut files = own_files().into_iter();
        files.any(|file| file.text.contains("deprecated")) && !is_forbidden(DEPRECATED)
    })
}
