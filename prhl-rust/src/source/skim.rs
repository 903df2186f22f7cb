//! Cuts the bodies and the comments out of a file's text, many times faster than lexing them would be.
//!
//! What is left keeps its lines and columns. A body leaves a [`HOLE`], which is no Rust, so a cut in the wrong place
//! makes its item unreadable and cannot change what it means.

use proc_macro2::LineColumn;
use std::ops::Range;

/// Stands for a constant's value, and in braces for a function's body.
pub const HOLE: char = '@';

/// The words after which a `!` is a type, and not that of a macro call.
pub const BEFORE_NEVER: &[&str] = &["const", "for", "mut"];

#[derive(Default)]
pub struct Skimmed {
    /// What there is to lex.
    pub text: String,
    /// The bodies, the values of constants and the arguments of specs, in order. The last are not cut out.
    pub parts: Vec<(LineColumn, Range<usize>)>,
    /// All that is neither a part nor a comment.
    pub outline: Vec<Range<usize>>,
}

/// What the item that is being read has turned out to be.
#[derive(Clone, Copy, PartialEq)]
enum Head {
    Undecided,
    Function,
    Constant,
    /// A constant, from its colon on.
    Typed,
    /// Its braces have items, fields or variants in them.
    Container,
    Other,
}

struct Skimmer<'a> {
    text: &'a str,
    bytes: &'a [u8],
    keeps_ends: bool,
    /// How much of the text has been dealt with, and where that ends.
    done: usize,
    place: LineColumn,
    skimmed: Skimmed,
}

/// Without `keeps_ends`, a body that is the last thing on its line may end at an earlier column, which leaves less to lex.
pub fn skim(text: &str, keeps_ends: bool) -> Skimmed {
    let mut skimmer = Skimmer {
        text,
        bytes: text.as_bytes(),
        keeps_ends,
        done: 0,
        place: LineColumn { line: 1, column: 0 },
        skimmed: Skimmed::default(),
    };
    let mut at = 0;
    while at < text.len() {
        at = skimmer.item(at);
    }
    skimmer.keep_to(text.len());
    skimmer.skimmed
}

fn is_in_word(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | 0x80..)
}

impl Skimmer<'_> {
    /// Reads one item, or the header of one that has others inside. Gives the offset after it.
    fn item(&mut self, mut at: usize) -> usize {
        let (mut head, mut angles) = (Head::Undecided, 0usize);
        while at < self.bytes.len() {
            let start = at;
            at += 1;
            match self.bytes[start] {
                b' ' | b'\n' => {}
                b';' | b'}' => break,
                b'<' => angles += 1,
                b'>' if !self.text[..start].ends_with('-') => angles = angles.saturating_sub(1),
                b':' if head == Head::Constant => head = Head::Typed,
                b'=' if head == Head::Typed && angles == 0 => return self.value(at),
                b'{' if angles == 0 && !self.follows_macro_name(start) => {
                    return self.braces(head, start);
                }
                b'{' if head == Head::Other => return self.end_of_token(start),
                b'[' if head == Head::Undecided => at = self.attribute(start),
                b'/' => {
                    at = self.end_of_token(start);
                    if at > start + 1 {
                        self.cut(start..at, "", "");
                    }
                }
                byte if is_in_word(byte) => {
                    while at < self.bytes.len() && is_in_word(self.bytes[at]) {
                        at += 1;
                    }
                    head = next_head(head, &self.text[start..at]);
                }
                _ => at = self.end_of_token(start),
            }
        }
        at
    }

    /// Whether `name!` stands before an offset, and not the type `!`.
    fn follows_macro_name(&self, at: usize) -> bool {
        let Some(before) = self.text[..at].trim_end().strip_suffix('!') else {
            return false;
        };
        let mut words = before
            .trim_end()
            .rsplit(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter));
        let word = words.next().unwrap_or_default();
        !word.is_empty() && !word.starts_with('\'') && !BEFORE_NEVER.contains(&word)
    }

    fn braces(&mut self, head: Head, start: usize) -> usize {
        if head == Head::Container {
            return start + 1;
        }
        let end = self.end_of_token(start);
        if head == Head::Function && end - start > 2 && !self.has_inner_attribute(start + 1) {
            self.note_part(start..end);
            self.cut(start..end, "{@", "}");
        }
        end
    }

    /// Such an attribute is the function's own, and may remove it.
    fn has_inner_attribute(&self, mut at: usize) -> bool {
        loop {
            let rest = self.text[at..].trim_start();
            at = self.text.len() - rest.len();
            match rest.strip_prefix('#') {
                Some(after) => return !after.starts_with('['),
                None if rest.starts_with('/') => at = self.end_of_token(at),
                None => return false,
            }
        }
    }

    /// Cuts out a constant's value, up to its `;`.
    fn value(&mut self, start: usize) -> usize {
        let mut end = start;
        while end < self.bytes.len() && self.bytes[end] != b';' {
            end = self.end_of_token(end);
        }
        if end > start {
            self.note_part(start..end);
            // The space keeps the `=` a token of its own.
            self.cut(start..end, if end - start > 1 { " @" } else { "@" }, "");
        }
        end
    }

    fn attribute(&mut self, start: usize) -> usize {
        const SPEC: &str = "reverse_spec(";
        let end = self.end_of_token(start);
        if let Some((before, _)) = self.text[start..end].split_once(SPEC)
            && !before.contains(['"', '/', '\''])
            && !before.bytes().last().is_some_and(is_in_word)
        {
            let open = start + before.len() + SPEC.len() - 1;
            let close = self.end_of_token(open);
            self.note_part(open..close);
            self.copy_to(close);
        }
        end
    }

    /// The end of the group, the literal or the comment that starts at an offset, or else of the byte there.
    fn end_of_token(&self, mut at: usize) -> usize {
        let (bytes, length, mut depth) = (self.bytes, self.bytes.len(), 0usize);
        while at < length {
            at += 1;
            match bytes[at - 1] {
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth = depth.saturating_sub(1),
                b'"' => at = self.end_of_string(at),
                b'\'' => at = self.end_of_character(at),
                b'/' => at = self.end_of_comment(at),
                _ => {}
            }
            if depth == 0 {
                break;
            }
        }
        at.min(length)
    }

    /// `at` is just after the opening quote.
    fn end_of_string(&self, mut at: usize) -> usize {
        let before = self.text[..at - 1].trim_end_matches('#');
        let prefix =
            before.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
        if matches!(&before[prefix.len()..], "r" | "br" | "cr") {
            let closing = format!("\"{}", &self.text[before.len()..at - 1]);
            let found = self.text[at..].find(&closing);
            return found.map_or(self.text.len(), |length| at + length + closing.len());
        }
        while at < self.bytes.len() && self.bytes[at] != b'"' {
            at += if self.bytes[at] == b'\\' { 2 } else { 1 };
        }
        at + 1
    }

    /// `at` is just after a quote, which may also start a lifetime.
    fn end_of_character(&self, at: usize) -> usize {
        let mut characters = self.text[at..].chars();
        match (characters.next(), characters.next()) {
            (Some('\\'), Some(escaped)) => {
                let from = at + 1 + escaped.len_utf8();
                self.text[from..]
                    .find('\'')
                    .map_or(at, |length| from + length + 1)
            }
            (Some(character), Some('\'')) => at + character.len_utf8() + 1,
            _ => at,
        }
    }

    /// `at` is just after a slash.
    fn end_of_comment(&self, mut at: usize) -> usize {
        match self.bytes.get(at) {
            Some(b'/') => self.text[at..]
                .find('\n')
                .map_or(self.text.len(), |length| at + length),
            Some(b'*') => {
                let mut depth = 1;
                at += 1;
                while depth > 0 && at + 1 < self.bytes.len() {
                    match (self.bytes[at], self.bytes[at + 1]) {
                        (b'/', b'*') => (depth, at) = (depth + 1, at + 2),
                        (b'*', b'/') => (depth, at) = (depth - 1, at + 2),
                        _ => at += 1,
                    }
                }
                if depth == 0 { at } else { self.text.len() }
            }
            _ => at,
        }
    }

    fn note_part(&mut self, range: Range<usize>) {
        self.keep_to(range.start);
        self.skimmed.parts.push((self.place, range));
    }

    fn keep_to(&mut self, end: usize) {
        if !self.text[self.done..end].trim_ascii().is_empty() {
            self.skimmed.outline.push(self.done..end);
        }
        self.copy_to(end);
    }

    fn copy_to(&mut self, end: usize) {
        self.skimmed.text.push_str(&self.text[self.done..end]);
        self.advance_to(end);
    }

    fn advance_to(&mut self, end: usize) {
        let mut rest = &self.text[self.done..end];
        while let Some(length) = rest.find('\n') {
            rest = &rest[length + 1..];
            self.place = LineColumn {
                line: self.place.line + 1,
                column: 0,
            };
        }
        self.place.column += rest.chars().count();
        self.done = end;
    }

    /// Replaces a range by blank space of the same shape, between `open` and `close`.
    fn cut(&mut self, range: Range<usize>, open: &str, close: &str) {
        self.keep_to(range.start);
        let from = self.place;
        self.advance_to(range.end);
        let lines = self.place.line - from.line;
        let filled = if lines == 0 {
            from.column + open.len()
        } else {
            0
        };
        let text = &mut self.skimmed.text;
        text.push_str(open);
        text.push_str(&"\n".repeat(lines));
        let ends_line = self.bytes.get(range.end) == Some(&b'\n');
        if !ends_line || (self.keeps_ends && !close.is_empty()) {
            text.push_str(&" ".repeat(self.place.column.saturating_sub(filled + close.len())));
        }
        text.push_str(close);
    }
}

fn next_head(head: Head, word: &str) -> Head {
    match (head, word) {
        (Head::Undecided | Head::Constant, "fn") => Head::Function,
        // An unnamed constant is there for the items in it.
        (Head::Constant, "_") => Head::Other,
        (Head::Undecided, "const" | "static") => Head::Constant,
        (Head::Undecided, "enum" | "impl" | "mod" | "struct" | "trait") => Head::Container,
        (Head::Undecided, "async" | "extern" | "pub" | "unsafe") => Head::Undecided,
        (Head::Undecided, _) => Head::Other,
        _ => head,
    }
}
