//! A failure, as tokens that make rustc print it.

use crate::failure::{Failure, Verdict, only_warns};
use crate::resolve::{invocation, unquoted};
use crate::tokens::Tokens;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

pub fn is_error(failure: &Failure) -> bool {
    !only_warns() && failure.verdict != Verdict::Vacuous
}

pub fn message(failure: &Failure, tokens: &Tokens) -> TokenStream {
    let own = |span: Span| match tokens.origin(unquoted(span)) {
        Some(_) => unquoted(span),
        None => Span::call_site(),
    };
    let (start, text) = (own(failure.at.0), failure.message());
    // Stable Rust lets a macro warn only by using something that is deprecated.
    if !is_error(failure) {
        let used = Ident::new("ReverseSpec", start);
        return quote!(const _: () = { #[deprecated = #text] struct ReverseSpec; let _ = #used; };);
    }
    // The error's span runs from that of the macro's path to that of its brackets. So the path is in the user's edition,
    // and in 2015 `::` would mean the crate's own root.
    let path = match invocation().edition {
        2015 => quote_spanned!(start=> core::compile_error!),
        _ => quote_spanned!(start=> ::core::compile_error!),
    };
    let arguments = quote_spanned!(tokens.last_token(own(failure.at.1))=> { #text });
    quote!(#path #arguments)
}
