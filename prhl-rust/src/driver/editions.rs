//! Respells what editions 2015 and 2018 allow and the parser, which knows only the newest Rust, does not.

use crate::tokens::regroup;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

/// The tokens with `dyn` before each bare `Fn(..)` type, and with 2015's names that are now keywords as raw names.
pub fn modernised(tokens: TokenStream, edition: u32) -> TokenStream {
    let mut trees: Vec<TokenTree> = Vec::new();
    let mut rest = tokens.into_iter().peekable();
    while let Some(mut tree) = rest.next() {
        match &tree {
            TokenTree::Group(group) => {
                let inner = modernised(group.stream(), edition);
                tree = regroup(group, group.delimiter(), inner).into();
            }
            TokenTree::Ident(word) if edition == 2015 && is_name_in_2015(word, rest.peek()) => {
                tree = Ident::new_raw(&word.to_string(), word.span()).into();
            }
            TokenTree::Ident(word) if is_call_trait(word, rest.peek()) => {
                let start = start_of_path(&trees);
                if is_before_type(&trees[..start]) {
                    trees.insert(start, Ident::new("dyn", Span::call_site()).into());
                }
            }
            _ => {}
        }
        trees.push(tree);
    }
    trees.into_iter().collect()
}

fn is_name_in_2015(word: &Ident, next: Option<&TokenTree>) -> bool {
    let starts_type = matches!(next, Some(TokenTree::Ident(next)) if next != "as" && next != "in");
    word == "async" || word == "await" || word == "try" || (word == "dyn" && !starts_type)
}

fn is_call_trait(word: &Ident, next: Option<&TokenTree>) -> bool {
    let has_list =
        matches!(next, Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Parenthesis);
    has_list && (word == "Fn" || word == "FnMut" || word == "FnOnce")
}

fn is_punct(tree: &TokenTree, symbols: &str) -> bool {
    matches!(tree, TokenTree::Punct(punct) if symbols.contains(punct.as_char()))
}

/// Where the path that ends after some tokens starts among them, as in `std::ops::`.
fn start_of_path(mut before: &[TokenTree]) -> usize {
    while let [rest @ .., TokenTree::Ident(_), first, second] = before
        && is_punct(first, ":")
        && is_punct(second, ":")
    {
        before = rest;
    }
    before.len()
}

/// Whether a trait that follows these tokens is a type, and not a bound.
fn is_before_type(before: &[TokenTree]) -> bool {
    match before {
        [.., quote, TokenTree::Ident(_)] if is_punct(quote, "'") => true,
        [.., TokenTree::Ident(word)] => word == "mut" || word == "const",
        [.., last] => is_punct(last, "&<"),
        // As in `&(Fn() + Send)`.
        [] => true,
    }
}
