//! Parses the arguments of the macros whose meanings are known.

use proc_macro2::{Delimiter, Spacing, TokenTree};
use syn::Token;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;

pub type Arguments = Punctuated<syn::Expr, Token![,]>;

/// The value and the pattern of a `matches!`.
pub fn matches_arguments(
    input: ParseStream,
) -> syn::Result<(syn::Expr, syn::Pat, Option<syn::Expr>)> {
    let value = input.parse()?;
    input.parse::<Token![,]>()?;
    let pat = syn::Pat::parse_multi_with_leading_vert(input)?;
    let guard = input
        .parse::<Option<Token![if]>>()?
        .map(|_| input.parse())
        .transpose()?;
    input.parse::<Option<Token![,]>>()?;
    Ok((value, pat, guard))
}

/// How many tokens a logging macro's argument has before its value: `user.id =`, `"key":? =`, or `target:`.
fn label_length(mut ahead: syn::buffer::Cursor) -> usize {
    let (mut length, mut count) = (0, 0);
    while let Some((tree, next)) = ahead.token_tree() {
        count += 1;
        let doubled = |punct: &proc_macro2::Punct| {
            punct.spacing() == Spacing::Joint
                && next
                    .punct()
                    .is_some_and(|(next, _)| next.as_char() == punct.as_char())
        };
        match &tree {
            TokenTree::Punct(punct) => match punct.as_char() {
                '=' if !doubled(punct) => return count,
                ':' if count == 2 && !doubled(punct) => length = count,
                '.' => {}
                '?' | '%' if length + 1 == count => {}
                _ => break,
            },
            TokenTree::Group(_) => break,
            _ => {}
        }
        ahead = next;
    }
    length
}

/// Whether braces come next that hold no statement, as those around `tracing`'s fields do.
fn starts_with_fields(ahead: syn::buffer::Cursor) -> bool {
    let Some((inside, ..)) = ahead.group(Delimiter::Brace) else {
        return false;
    };
    let mut trees = inside.token_stream().into_iter();
    !trees.any(|tree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == ';'))
}

/// The expressions among the fields and the message of a logging macro.
pub fn log_arguments(input: ParseStream) -> syn::Result<Vec<syn::Expr>> {
    let mut found = Vec::new();
    let mut has_message = false;
    while !input.is_empty() {
        // After the message only `name =` is a label, and any other `=` assigns.
        let length = Some(label_length(input.cursor()))
            .filter(|&length| !has_message || length == 2)
            .unwrap_or(0);
        for _ in 0..length {
            input.parse::<TokenTree>()?;
        }
        let mut is_value = has_message || length > 0;
        while input.peek(Token![%]) || input.peek(Token![?]) {
            input.parse::<TokenTree>()?;
            is_value = true;
        }
        if !is_value && starts_with_fields(input.cursor()) {
            let fields;
            syn::braced!(fields in input);
            found.extend(log_arguments(&fields)?);
        } else if !input.is_empty() && !input.peek(Token![,]) && !input.peek(Token![;]) {
            let argument = input.parse()?;
            // A level, and a field that goes by its own name, are written as paths.
            let is_named = matches!(argument, syn::Expr::Path(_) | syn::Expr::Field(_));
            has_message |= !is_value && !is_named;
            found.push(argument);
        }
        if !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(found)
}
