//! Writes the compiler's tokens out for the verifier.

use crate::receive::Originals;
use prhl_rust::protocol::{DOLLAR_CRATE, Input, MAX_DEPTH, Mark, Site};
use proc_macro::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

/// The attribute and its item as plain data, and the tokens that its marks stand for.
pub fn describe(arguments: TokenStream, item: TokenStream) -> (Input, Originals) {
    let site = Span::call_site();
    let mut writer = Writer::default();
    writer.input.site = Site {
        file: site
            .local_file()
            .and_then(|file| file.into_os_string().into_string().ok()),
        line: site.line(),
        column: site.column(),
    };
    writer.end = (site.line(), 0);
    writer.write("(", site, None);
    writer.stream(arguments, 0);
    writer.close(0, ")", site.end());
    writer.stream(item, 0);
    (writer.input, writer.originals)
}

#[derive(Default)]
struct Writer {
    input: Input,
    originals: Originals,
    /// Of the text, in characters.
    length: usize,
    /// The line and the column at which the last token ended in the source.
    end: (usize, usize),
}

impl Writer {
    fn stream(&mut self, stream: TokenStream, depth: usize) {
        self.input.depth = self.input.depth.max(depth);
        if depth > MAX_DEPTH {
            return;
        }
        for tree in stream {
            let mut text = match &tree {
                TokenTree::Group(group) => {
                    self.group(group, depth);
                    continue;
                }
                TokenTree::Ident(ident) => ident.to_string(),
                TokenTree::Punct(punct) => punct.as_char().to_string(),
                TokenTree::Literal(literal) => literal.to_string(),
            };
            if text == "$crate" {
                text = DOLLAR_CRATE.into();
            }
            self.write(&text, tree.span(), Some(tree));
        }
    }

    fn group(&mut self, group: &Group, depth: usize) {
        let (open, close) = match group.delimiter() {
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        let opening = self.input.marks.len();
        self.write(open, group.span_open(), Some(group.clone().into()));
        self.input.marks[opening].invisible = group.delimiter() == Delimiter::None;
        self.stream(group.stream(), depth + 1);
        self.close(opening, close, group.span_close());
    }

    fn close(&mut self, opening: usize, text: &str, span: Span) {
        self.write(text, span, None);
        self.input.marks[opening].next = self.input.marks.len();
    }

    fn write(&mut self, text: &str, span: Span, tree: Option<TokenTree>) {
        let (line, column) = (span.line(), span.column());
        self.move_to(line, column, text);
        self.input.marks.push(Mark {
            offset: self.length,
            line,
            initial: text.as_bytes()[0],
            next: self.input.marks.len() + 1,
            hygiene: match tree {
                Some(TokenTree::Ident(_)) => hygiene(span),
                _ => 0,
            },
            invisible: false,
        });
        self.input.text.push_str(text);
        let length = text.chars().count();
        self.length += length;
        self.end = (line, column + length);
        self.originals.push(span, tree);
    }

    /// Writes the space before a token, as it is in the source, so that messages can quote the text.
    fn move_to(&mut self, line: usize, column: usize, text: &str) {
        if matches!(self.originals.last(), Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint)
        {
            return;
        }
        let before = self.input.text.len();
        match line.checked_sub(self.end.0) {
            Some(0) if column == self.end.1 && !self.would_fuse(text) => {}
            // Another macro has made this group, so its end has no place of its own.
            _ if matches!(text, ")" | "]" | "?")
                && line <= self.end.0
                && !self.would_fuse(text) => {}
            Some(lines @ 1..=50) => {
                let indent = column.saturating_sub(1).min(120);
                self.input.text += &"\n".repeat(lines);
                self.input.text += &" ".repeat(indent);
            }
            _ => self.input.text.push(' '),
        }
        self.length += self.input.text.len() - before;
    }

    /// Whether writing `text` next, with no space, could make one token of two.
    fn would_fuse(&self, text: &str) -> bool {
        match (self.originals.last(), text.as_bytes()[0]) {
            (None | Some(TokenTree::Group(_)), _) => false,
            (_, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';') => false,
            (Some(TokenTree::Punct(_)), first) => first.is_ascii_punctuation() && first != b'_',
            (Some(TokenTree::Literal(_)), b'.') => false,
            (_, first) => {
                !first.is_ascii_punctuation() || matches!(first, b'_' | b'"' | b'\'' | b'#')
            }
        }
    }
}

/// The span's syntax context, which stable Rust shows only in its debug form: `#7 bytes(10..11)`.
fn hygiene(span: Span) -> u32 {
    let debug = format!("{span:?}");
    let mut context = 0;
    for digit in &debug.as_bytes()[1..] {
        if !digit.is_ascii_digit() {
            break;
        }
        context = 10 * context + u32::from(digit - b'0');
    }
    context
}
