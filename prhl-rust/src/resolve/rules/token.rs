//! Tokens as rustc's macros see them, where `=>` and `'a` are each one.

use proc_macro2::{Punct, Spacing, TokenTree};

const OPERATORS: &[&str] = &[
    "!=", "%=", "&&", "&=", "*=", "+=", "-=", "->", "..", "...", "..=", "/=", "::", "<-", "<<",
    "<<=", "<=", "==", "=>", ">=", ">>", ">>=", "^=", "|=", "||",
];

/// The words that are reserved in every edition.
const KEYWORDS: &[&str] = &[
    "_", "abstract", "as", "become", "box", "break", "const", "continue", "do", "else", "enum",
    "extern", "false", "final", "fn", "for", "if", "impl", "in", "let", "loop", "macro", "match",
    "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait",
    "true", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Whether a word is reserved, and cannot start a path.
pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.binary_search(&word).is_ok()
}

/// The text of the token at the front, which is empty for a group, and how many trees it has.
pub fn front(trees: &[TokenTree]) -> (String, usize) {
    match trees {
        [] => (String::new(), 0),
        [TokenTree::Group(_), ..] => (String::new(), 1),
        [TokenTree::Punct(quote), TokenTree::Ident(name), ..] if quote.as_char() == '\'' => {
            (format!("'{name}"), 2)
        }
        [TokenTree::Punct(_), ..] => {
            let text = operator(trees);
            let length = text.len();
            (text, length)
        }
        [other, ..] => match other.to_string() {
            text if text.is_ascii() => (text, 1),
            _ if let TokenTree::Ident(ident) = other => (crate::tokens::name(ident), 1),
            text => (text, 1),
        },
    }
}

fn operator(trees: &[TokenTree]) -> String {
    let mut text = String::new();
    for tree in trees {
        let TokenTree::Punct(punct) = tree else { break };
        text.push(punct.as_char());
        if text.len() > 1 && !OPERATORS.contains(&text.as_str()) {
            text.pop();
            break;
        }
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    text
}

/// A copy of some trees that does not fuse with what is written after it.
pub fn detached(trees: &[TokenTree]) -> Vec<TokenTree> {
    let mut trees = trees.to_vec();
    if let Some(TokenTree::Punct(last)) = trees.last_mut() {
        let span = last.span();
        *last = Punct::new(last.as_char(), Spacing::Alone);
        last.set_span(span);
    }
    trees
}

/// What `$( .. )` has after it.
pub struct Repetition<'a> {
    pub separator: &'a [TokenTree],
    /// `*`, `+` or `?`
    pub operator: char,
}

impl Repetition<'_> {
    pub fn at_front(trees: &[TokenTree]) -> Option<Repetition<'_>> {
        let operator = |at: usize| match front(&trees[at..]).0.as_str() {
            text @ ("*" | "+" | "?") => text.chars().next(),
            _ => None,
        };
        let length = if operator(0).is_some() {
            0
        } else {
            front(trees).1
        };
        Some(Repetition {
            separator: &trees[..length],
            operator: operator(length)?,
        })
    }
}

/// What tells a metavariable from the others. Like a local, it has the hygiene of its name.
pub fn variable(name: &proc_macro2::Ident) -> String {
    let hygiene = crate::source::origin::hygiene(name.span());
    format!("{}#{hygiene}", crate::tokens::name(name))
}
