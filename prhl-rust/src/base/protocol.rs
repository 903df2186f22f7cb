//! What the macro and the verifier say to each other: above all, tokens as plain data.
//!
//! The macro sends its [`Compiler`](super::compiler::Compiler) once, and then a [`Request`] for each attribute.

use nanoserde::{DeBin, SerBin};
use std::io::{self, Read};

/// Stands for `$crate`, which is no identifier outside the compiler.
pub const DOLLAR_CRATE: &str = "__dollar_crate";
/// Tokens that nest more deeply are refused before anything recurses on them.
pub const MAX_DEPTH: usize = 200;
/// A longer message can only be stray text that was taken for a length.
const MAX_MESSAGE: u64 = 1 << 30;

#[derive(SerBin, DeBin)]
pub struct Request {
    pub input: Input,
    pub settings: Settings,
    /// What ended each verifier that had this request before. The next one does not try that again.
    pub faults: Vec<Fault>,
}

#[derive(SerBin, DeBin)]
pub enum Reply {
    /// It has started on the function's spec with this number. Another reply follows.
    Checking(usize),
    /// It has done with the specs. Another reply follows.
    Emitting,
    Expansion(Vec<Output>),
    /// The item stays as it is, with this error.
    Refusal(String),
}

#[derive(Clone, Copy, SerBin, DeBin)]
pub struct Settings {
    /// Whether specs are checked. If not, they only use what they name, and may make overflows panic.
    pub verify: bool,
    pub pointer_width: u32,
}

impl Settings {
    /// Whether a failure is the user's concern. Unchecked, a function is wrong only if its overflows may not panic as asked.
    pub fn must_succeed(self, input: &Input) -> bool {
        self.verify || (input.text.contains("overflow") && input.text.contains("\"panic\""))
    }
}

/// The end of a verifier.
#[derive(SerBin, DeBin)]
pub struct Fault {
    /// The spec that it was checking, if any.
    pub spec: Option<usize>,
    /// What the user is told.
    pub text: String,
}

/// An attribute and its item, laid out as in the source.
#[derive(Clone, Default, SerBin, DeBin)]
pub struct Input {
    /// `(arguments) item`
    pub text: String,
    /// One for each token and each delimiter, in order.
    pub marks: Vec<Mark>,
    pub site: Site,
    /// How deeply the delimiters nest.
    pub depth: usize,
}

/// Where the attribute is. Lines and columns count from 1.
#[derive(Clone, Default, SerBin, DeBin)]
pub struct Site {
    pub file: Option<String>,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Copy, SerBin, DeBin)]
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
#[derive(SerBin, DeBin)]
pub struct Output(pub OutputKind, pub Option<usize>);

#[derive(SerBin, DeBin)]
pub enum OutputKind {
    /// The token or the group at the origin, untouched.
    Original,
    Group(Delimiter, Vec<Output>),
    Ident(String),
    /// Its character, which is ASCII, and whether the next one joins it.
    Punct(u8, bool),
    Literal(String),
}

#[derive(Clone, Copy, SerBin, DeBin)]
pub enum Delimiter {
    Parenthesis,
    Brace,
    Bracket,
    Invisible,
}

/// A message as it is sent: after its length.
pub fn encode(message: &impl SerBin) -> Vec<u8> {
    let body = message.serialize_bin();
    [&(body.len() as u64).to_le_bytes(), body.as_slice()].concat()
}

/// Waits for the next message.
pub fn receive<T: DeBin>(from: &mut impl Read) -> io::Result<T> {
    let mut length = [0; 8];
    from.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    if length > MAX_MESSAGE {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut body = vec![0; length as usize];
    from.read_exact(&mut body)?;
    T::deserialize_bin(&body).map_err(io::Error::other)
}
