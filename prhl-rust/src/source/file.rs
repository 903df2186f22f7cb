//! Source files, each read once, and lexed only as far as it is needed.

use super::skim::{self, HOLE};
use super::{origin, tree};
use proc_macro2::{Delimiter, LineColumn, Span, TokenStream, TokenTree};
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub struct File {
    /// As it was first named.
    pub path: PathBuf,
    pub text: &'static str,
    /// Whether it is of the crate that is being compiled.
    is_own: bool,
    contents: OnceCell<Contents>,
}

struct Contents {
    tokens: Option<TokenStream>,
    parts: Vec<Part>,
    outline: Vec<&'static str>,
}

/// A function's body, a constant's value or a spec's arguments: text that matters only to those who read that item.
pub struct Part {
    pub text: &'static str,
    /// Its place among [`own_parts`].
    pub number: Option<usize>,
    start: LineColumn,
    file: &'static File,
}

thread_local! {
    /// By whether they are the crate's own, and by their canonical paths.
    static FILES: RefCell<BTreeMap<(bool, PathBuf), &'static File>> = RefCell::default();
    static OWN_PARTS: RefCell<Vec<&'static str>> = RefCell::default();
}

/// The paths of all the files that have been read.
pub fn files() -> Vec<PathBuf> {
    FILES.with_borrow(|files| files.keys().map(|(_, path)| path.clone()).collect())
}

/// The files of the crate that is being compiled, as far as they have been read.
pub fn own_files() -> Vec<&'static File> {
    FILES.with_borrow(|files| files.values().copied().filter(|file| file.is_own).collect())
}

/// The text of each part of those files, in the order in which they were met.
pub fn own_parts() -> Vec<&'static str> {
    OWN_PARTS.with_borrow(Vec::clone)
}

impl File {
    pub fn open(path: &Path, is_own: bool) -> Option<&'static File> {
        let key = (is_own, path.canonicalize().ok()?);
        if let Some(file) = FILES.with_borrow(|files| files.get(&key).copied()) {
            return Some(file);
        }
        // Reading a pipe or a device might never end.
        let text = path.is_file().then(|| std::fs::read_to_string(path))?;
        let file = File::new(path, &text.ok()?, is_own);
        FILES.with_borrow_mut(|files| files.insert(key, file));
        Some(file)
    }

    /// Takes the text as rustc does: without its byte-order mark and its shebang, and with CRLF as LF.
    pub fn new(path: &Path, text: &str, is_own: bool) -> &'static File {
        let mut text = text.trim_start_matches('\u{feff}');
        if let Some(rest) = text.strip_prefix("#!")
            && !rest.trim_start().starts_with('[')
        {
            text = &text[text.find('\n').unwrap_or(text.len())..];
        }
        let text = match text.contains('\r') {
            true => text.replace("\r\n", "\n"),
            false => text.to_string(),
        };
        Box::leak(Box::new(File {
            path: path.into(),
            text: text.leak(),
            is_own,
            contents: OnceCell::new(),
        }))
    }

    pub fn is(&self, other: &File) -> bool {
        std::ptr::eq(self, other)
    }

    /// Its tokens, with a hole for each body. `None` if it is not made of tokens.
    pub fn tokens(&'static self) -> Option<TokenStream> {
        self.contents().tokens.clone()
    }

    /// Its text, less its parts and the comments between its items.
    pub fn outline(&'static self) -> &'static [&'static str] {
        &self.contents().outline
    }

    fn contents(&'static self) -> &'static Contents {
        self.contents.get_or_init(|| {
            let skimmed = skim::skim(self.text, self.is_own);
            let mut parts = Vec::new();
            for (start, range) in skimmed.parts {
                let text = &self.text[range];
                let number = self.is_own.then(|| number_part(text));
                parts.push(Part {
                    text,
                    number,
                    start,
                    file: self,
                });
            }
            let outline = skimmed.outline.into_iter();
            Contents {
                tokens: self.lex(&skimmed.text),
                parts,
                outline: outline.map(|range| &self.text[range]).collect(),
            }
        })
    }

    fn lex(&'static self, text: &str) -> Option<TokenStream> {
        let tokens: TokenStream = text.parse().ok()?;
        if let Some(first) = tokens.clone().into_iter().next() {
            origin::read_from(first.span(), self);
        }
        Some(tokens)
    }
}

fn number_part(text: &'static str) -> usize {
    OWN_PARTS.with_borrow_mut(|parts| {
        parts.push(text);
        parts.len() - 1
    })
}

impl Part {
    /// The parts that start between two tokens of a file.
    pub fn between(first: Span, last: Span) -> &'static [Part] {
        let Some(file) = origin::file(first).filter(|_| first.join(last).is_some()) else {
            return &[];
        };
        let (parts, start, end) = (&file.contents().parts, first.start(), last.end());
        let from = parts.partition_point(|part| part.start < start);
        let to = parts.partition_point(|part| part.start < end);
        &parts[from..to.max(from)]
    }

    /// The part that was cut out of an item's tokens, and the place of its hole among them.
    pub fn cut_from(tokens: &[TokenTree]) -> Option<(usize, &'static Part)> {
        let last = tokens.len().checked_sub(1)?;
        let (at, first) = match tree::group(tokens.last(), Delimiter::Brace) {
            Some(body) => {
                let first = body.stream().into_iter().next();
                tree::is_punct(first.as_ref(), HOLE).then_some((last, last))?
            }
            None if last >= 2 && tree::is_punct(tokens.get(last - 1), HOLE) => (last - 1, last - 2),
            None => return None,
        };
        let part = Part::between(tokens[first].span(), tokens[at].span()).last()?;
        Some((at, part))
    }

    /// Its tokens, on the lines and columns that they have in the file.
    pub fn tokens(&self) -> Option<TokenStream> {
        let padding = "\n".repeat(self.start.line - 1) + &" ".repeat(self.start.column);
        self.file.lex(&(padding + self.text))
    }
}
