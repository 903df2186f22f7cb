//! Tokens as plain data, on their way from the compiler to the verifier and back.

use std::path::PathBuf;

/// An attribute and its item, laid out as in the source.
#[derive(Clone, Default)]
pub struct Input {
    /// `(arguments) item`
    pub text: String,
    /// One for each token and each delimiter, in order.
    pub marks: Vec<Mark>,
    /// The file, line and column of the attribute.
    pub site: (Option<PathBuf>, usize, usize),
    /// How deeply the delimiters nest.
    pub depth: usize,
}

#[derive(Clone, Copy)]
pub struct Mark {
    /// In characters from the start of the text.
    pub offset: usize,
    pub line: usize,
    /// The first byte of its text.
    pub initial: u8,
    /// The place of the mark after it, or after its whole group.
    pub next: usize,
    /// Names that differ in this may be different variables, though they are spelled alike.
    pub hygiene: u32,
    /// Whether this parenthesis stands for the invisible delimiter around a `macro_rules!` fragment.
    pub invisible: bool,
}

/// A token to give back, with the place in [`Input::marks`] of the token whose span it takes.
pub struct Output(pub OutputKind, pub Option<usize>);

pub enum OutputKind {
    /// The token or the group at the origin, untouched.
    Original,
    Group(proc_macro2::Delimiter, Vec<Output>),
    Ident(String),
    Punct(char, bool),
    Literal(String),
}

/// Stands for `$crate`, which is no identifier outside the compiler.
pub const DOLLAR_CRATE: &str = "__dollar_crate";
/// Tokens that nest more deeply are refused before anything recurses on them.
pub const MAX_DEPTH: usize = 200;
