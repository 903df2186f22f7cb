//! Questions about single token trees.

use crate::tokens::name;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

pub fn is_punct(tree: Option<&TokenTree>, symbol: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
}

/// Whether the trees start with an operator of two characters.
pub fn starts_with_pair(trees: &[TokenTree], first: char, second: char) -> bool {
    let Some(TokenTree::Punct(punct)) = trees.first() else {
        return false;
    };
    punct.as_char() == first && punct.spacing() == Spacing::Joint && is_punct(trees.get(1), second)
}

/// Whether it is this keyword or name, written without `r#`.
pub fn is_word(tree: Option<&TokenTree>, wanted: &str) -> bool {
    matches!(tree, Some(TokenTree::Ident(ident)) if ident == wanted)
}

/// The name of an identifier.
pub fn word(tree: Option<&TokenTree>) -> Option<String> {
    match tree {
        Some(TokenTree::Ident(ident)) => Some(name(ident)),
        _ => None,
    }
}

pub fn group(tree: Option<&TokenTree>, delimiter: Delimiter) -> Option<&Group> {
    match tree {
        Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

/// The trees inside a group with any delimiter.
pub fn inside(tree: Option<&TokenTree>) -> Option<Vec<TokenTree>> {
    match tree {
        Some(TokenTree::Group(group)) => Some(group.stream().into_iter().collect()),
        _ => None,
    }
}

/// The value of a string literal.
pub fn string(tree: Option<&TokenTree>) -> Option<String> {
    let Some(TokenTree::Literal(literal)) = tree else {
        return None;
    };
    match syn::Lit::new(literal.clone()) {
        syn::Lit::Str(text) => Some(text.value()),
        _ => None,
    }
}

/// The entries of a list with commas.
pub fn entries(trees: &[TokenTree]) -> impl Iterator<Item = &[TokenTree]> {
    let parts = trees.split(|tree| is_punct(Some(tree), ','));
    parts.filter(|part| !part.is_empty())
}

pub fn stream(trees: &[TokenTree]) -> TokenStream {
    trees.iter().cloned().collect()
}

/// Opens the invisible groups at the top level.
pub fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::new();
    for tree in tokens {
        match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                trees.extend(flatten(group.stream()))
            }
            tree => trees.push(tree),
        }
    }
    trees
}

/// Stands for a leading `::` among the segments of a path.
pub const GLOBAL: &str = "";

/// The segments of the path without arguments that the trees start with, and how many trees it has.
pub fn path(trees: &[TokenTree]) -> (Vec<String>, usize) {
    let (mut segments, mut length) = (Vec::new(), 0);
    if starts_with_pair(trees, ':', ':') {
        segments.push(GLOBAL.into());
        length = 2;
    }
    while let Some(segment) = word(trees.get(length)) {
        segments.push(segment);
        length += 1;
        if !starts_with_pair(&trees[length..], ':', ':') {
            break;
        }
        length += 2;
    }
    (segments, length)
}
