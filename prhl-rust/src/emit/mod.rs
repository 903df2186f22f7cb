//! The function as it is compiled: with its confirmations, its strict arithmetic and its messages.

mod confirm;
mod instrument;
mod items;
mod lints;
mod message;
mod strict;
mod variables;

pub use instrument::Wrapper;
pub use lints::forbidden_by_options;

use crate::attribute::Spec;
use crate::failure::Failure;
use crate::infer::Demands;
use crate::protocol::{Delimiter, Output, OutputKind};
use crate::resolve::Home;
use crate::tokens::Tokens;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// All that goes into an expansion.
pub struct Parts<'a> {
    pub tokens: &'a Tokens,
    pub home: Home,
    /// Without its specs, and without the wrapper.
    pub function: syn::ItemFn,
    pub wrapper: Option<Wrapper>,
    pub specs: Vec<&'a Spec>,
    pub demands: Demands,
    pub failures: &'a [Failure],
    /// A file that the crate is to depend on.
    pub stamp: Option<String>,
}

pub fn function(parts: Parts) -> Vec<Output> {
    let Parts {
        tokens,
        mut function,
        demands,
        ..
    } = parts;
    let mut first = TokenStream::new();
    // A spec that is already an error needs no confirming, and a second error would only confuse.
    if !parts.failures.iter().any(message::is_error) {
        first.extend(confirm::confirmations(demands.confirmations, &function.sig));
    }
    for failure in parts.failures {
        first.extend(message::message(failure, tokens));
    }
    if let Some(stamp) = parts.stamp {
        first.extend(quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#stamp);
        ));
    }
    first.extend(variables::of_parameters(&function, &parts.specs));
    first.extend(items::mentions(&function, &parts.specs, parts.home));

    let is_strict = strict::rewrite(&mut function.block, demands.strict, demands.defaulted);
    let has_hints = variables::add_after_hints(&mut function);
    // What was checked has parentheses in place of some invisible delimiters, so that is what must be compiled.
    let has_fragments = tokens.input.marks.iter().any(|mark| mark.invisible);
    if !(is_strict || has_hints || has_fragments || parts.wrapper.is_some()) {
        return as_written(&function.attrs, first, tokens);
    }
    let first = syn::Stmt::Item(syn::Item::Verbatim(first));
    function.block.stmts.insert(0, first);
    if let Some(wrapper) = parts.wrapper {
        wrapper.put_on(&mut function);
    }
    tokens.output(function.into_token_stream())
}

/// The user's own tokens, with only these of the attributes, and with `first` at the start of the body.
fn as_written(attributes: &[syn::Attribute], first: TokenStream, tokens: &Tokens) -> Vec<Output> {
    let marks = &tokens.input.marks;
    let original = |&at: &usize| Output(OutputKind::Original, Some(at));
    let item = trees(tokens, marks[0].next, marks.len());
    let (&body, mut head) = item.split_last().expect("a function has a body");
    let mut outputs = Vec::new();
    while let [hash, brackets, rest @ ..] = head
        && marks[*hash].initial == b'#'
    {
        let is_this = |kept: &syn::Attribute| tokens.origin(kept.pound_token.span) == Some(*hash);
        if attributes.iter().any(is_this) {
            outputs.extend([hash, brackets].map(original));
        }
        head = rest;
    }
    outputs.extend(head.iter().map(original));

    let mut code = &trees(tokens, body + 1, marks.len() - 1)[..];
    let mut inside = Vec::new();
    while let Some((attribute, rest)) = code.split_first_chunk()
        && attribute.map(|at| marks[at].initial) == *b"#!["
    {
        inside.extend(attribute.iter().map(original));
        code = rest;
    }
    inside.extend(tokens.output(first));
    inside.extend(code.iter().map(original));
    outputs.push(Output(
        OutputKind::Group(Delimiter::Brace, inside),
        Some(body),
    ));
    outputs
}

/// The marks at which the token trees in a range of marks start.
fn trees(tokens: &Tokens, mut from: usize, to: usize) -> Vec<usize> {
    let mut starts = Vec::new();
    while from < to {
        starts.push(from);
        from = tokens.input.marks[from].next;
    }
    starts
}
