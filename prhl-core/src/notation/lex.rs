//! Splits the notation into tokens.

use std::fmt;

/// A mistake in the text of a triple.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The line, from 1.
    pub line: usize,
    /// The column, in characters from 1.
    pub column: usize,
    /// What is wrong there.
    pub message: String,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "line {}, column {}: {}",
            self.line, self.column, self.message
        )
    }
}

impl std::error::Error for SyntaxError {}

/// A word, a number or a symbol, in the paper's spelling. The last token is empty.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    line: usize,
    column: usize,
}

impl Token<'_> {
    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError {
            line: self.line,
            column: self.column,
            message: message.into(),
        }
    }
}

const SYMBOLS: &str = "[]();+-*/%=<>≠≤≥¬∧∨→∀∃⊤⊥!";
const SPELLINGS: [(&str, &str); 14] = [
    (":=", ":="),
    ("==", "="),
    ("!=", "≠"),
    ("<=", "≤"),
    (">=", "≥"),
    ("&&", "∧"),
    ("||", "∨"),
    ("->", "→"),
    ("!", "¬"),
    ("skip", "ε"),
    ("true", "⊤"),
    ("false", "⊥"),
    ("forall", "∀"),
    ("exists", "∃"),
];

pub(super) fn tokens(text: &str) -> Result<Vec<Token<'_>>, SyntaxError> {
    let (mut tokens, mut end) = (
        Vec::new(),
        Token {
            text: "",
            line: 1,
            column: 1,
        },
    );
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    for (line, mut rest) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let mut column = 1;
        while let Some(first) = rest.chars().next().filter(|&first| first != '#') {
            let length = match first {
                _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
                _ if SPELLINGS[..8]
                    .iter()
                    .any(|(pair, _)| rest.starts_with(pair)) =>
                {
                    2
                }
                _ if first.is_whitespace() || SYMBOLS.contains(first) => first.len_utf8(),
                _ => {
                    return Err(Token {
                        text: "",
                        line,
                        column,
                    }
                    .error(format!("unexpected character {first:?}")));
                }
            };
            let (typed, after) = rest.split_at(length);
            if !first.is_whitespace() {
                let text = SPELLINGS
                    .iter()
                    .find(|(ascii, _)| *ascii == typed)
                    .map_or(typed, |(_, symbol)| symbol);
                tokens.push(Token { text, line, column });
                end = Token {
                    text: "",
                    line,
                    column: column + typed.chars().count(),
                };
            }
            (rest, column) = (after, column + typed.chars().count());
        }
    }
    tokens.push(end);
    Ok(tokens)
}
