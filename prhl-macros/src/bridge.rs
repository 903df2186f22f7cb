//! Carries tokens between the compiler's thread and the verifier's.
//!
//! The compiler's tokens are valid for one expansion, on one thread. The verifier wants a large stack, and wants to keep
//! the crate's parsed source and its solver from one function to the next. So it has a thread of its own, gets the
//! tokens as text, and sends back tokens that name their origins by offset. Only this file touches `proc_macro`.

use prhl_rust::protocol::{DOLLAR_CRATE, Input, MAX_DEPTH, Mark, Output, OutputKind};
use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

#[derive(Default)]
pub struct Bridge {
    pub input: Input,
    /// By mark. A closing delimiter has a span alone.
    originals: Vec<(Span, Option<TokenTree>)>,
    length: usize,
    /// Where the last token ended in the source, and whether the next may touch it.
    end: (usize, usize),
    joinable: bool,
}

impl Bridge {
    pub fn new(arguments: TokenStream, item: TokenStream) -> Bridge {
        let (mut bridge, site) = (Bridge::default(), Span::call_site());
        bridge.input.site = (site.local_file(), site.line(), site.column());
        bridge.end = (site.line(), 0);
        bridge.write("(", site, None);
        bridge.stream(arguments, 0);
        bridge.close(0, ")", site.end());
        bridge.stream(item, 0);
        bridge
    }

    fn stream(&mut self, stream: TokenStream, depth: usize) {
        self.input.depth = self.input.depth.max(depth);
        for tree in stream.into_iter().filter(|_| depth <= MAX_DEPTH) {
            let text = match &tree {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                    };
                    let opening = self.input.marks.len();
                    self.write(open, group.span_open(), Some(tree.clone()));
                    self.stream(group.stream(), depth + 1);
                    self.close(opening, close, group.span_close());
                    continue;
                }
                TokenTree::Ident(ident) => Some(ident.to_string())
                    .filter(|name| name != "$crate")
                    .unwrap_or_else(|| DOLLAR_CRATE.into()),
                TokenTree::Punct(punct) => punct.as_char().to_string(),
                TokenTree::Literal(literal) => literal.to_string(),
            };
            self.write(&text, tree.span(), Some(tree));
        }
    }

    fn close(&mut self, opening: usize, text: &str, span: Span) {
        self.write(text, span, None);
        self.input.marks[opening].next = self.input.marks.len();
    }

    fn write(&mut self, text: &str, span: Span, tree: Option<TokenTree>) {
        let (line, column) = (span.line(), span.column());
        let gap = match line.checked_sub(self.end.0) {
            _ if self.joinable => String::new(),
            Some(0) if column == self.end.1 && !self.would_fuse(text) => String::new(),
            Some(lines @ 1..=50) => {
                "\n".repeat(lines) + &" ".repeat(column.saturating_sub(1).min(120))
            }
            _ => " ".into(),
        };
        self.input.text.push_str(&gap);
        self.length += gap.len();
        let invisible =
            matches!(&tree, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None);
        let hygiene = if let Some(TokenTree::Ident(_)) = tree {
            hygiene(span)
        } else {
            0
        };
        let (initial, next) = (text.as_bytes()[0], self.input.marks.len() + 1);
        self.input.marks.push(Mark {
            offset: self.length,
            line,
            initial,
            next,
            hygiene,
            invisible,
        });
        self.input.text.push_str(text);
        let length = if text.is_ascii() {
            text.len()
        } else {
            text.chars().count()
        };
        self.length += length;
        self.end = (line, column + length);
        self.joinable =
            matches!(&tree, Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint);
        self.originals.push((span, tree));
    }

    /// Whether writing `text` next, with no space, could make one token of two.
    fn would_fuse(&self, text: &str) -> bool {
        match (self.originals.last(), text.as_bytes()[0]) {
            (None | Some((_, None | Some(TokenTree::Group(_)))), _) => false,
            (_, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';') => false,
            (Some((_, Some(TokenTree::Punct(_)))), first) => {
                first.is_ascii_punctuation() && first != b'_'
            }
            (Some((_, Some(TokenTree::Literal(_)))), b'.') => false,
            (_, first) => {
                !first.is_ascii_punctuation() || matches!(first, b'_' | b'"' | b'\'' | b'#')
            }
        }
    }

    /// The compiler's tokens for the verifier's. One that is unchanged is the original itself.
    pub fn tokens(&self, outputs: Vec<Output>) -> TokenStream {
        TokenStream::from_iter(
            outputs
                .into_iter()
                .map(|output| self.token(output))
                .collect::<Vec<_>>(),
        )
    }

    fn token(&self, Output(kind, origin): Output) -> TokenTree {
        let (span, original) = origin.map_or((Span::call_site(), None), |at| {
            (self.originals[at].0, self.originals[at].1.as_ref())
        });
        let mut tree: TokenTree = match (kind, original) {
            (OutputKind::Original, _) => {
                return original.expect("it is no closing delimiter").clone();
            }
            (OutputKind::Ident(name), Some(original @ TokenTree::Ident(_)))
                if name == DOLLAR_CRATE =>
            {
                original.clone()
            }
            (OutputKind::Ident(name), _) => match name.strip_prefix("r#") {
                Some(name) => return Ident::new_raw(name, span).into(),
                None => return Ident::new(&name, span).into(),
            },
            (OutputKind::Punct(symbol, joint), _) => Punct::new(
                symbol,
                if joint {
                    Spacing::Joint
                } else {
                    Spacing::Alone
                },
            )
            .into(),
            (OutputKind::Literal(text), Some(original @ TokenTree::Literal(own)))
                if own.to_string() == text =>
            {
                original.clone()
            }
            (OutputKind::Literal(text), _) => text
                .parse::<Literal>()
                .expect("the text is that of a literal")
                .into(),
            (OutputKind::Group(delimiter, inner), _) => {
                let delimiter = match delimiter {
                    proc_macro2::Delimiter::Parenthesis => Delimiter::Parenthesis,
                    proc_macro2::Delimiter::Brace => Delimiter::Brace,
                    proc_macro2::Delimiter::Bracket => Delimiter::Bracket,
                    proc_macro2::Delimiter::None => Delimiter::None,
                };
                let mut group = Group::new(delimiter, self.tokens(inner));
                group.set_span(original.map_or(span, TokenTree::span));
                return group.into();
            }
        };
        tree.set_span(span);
        tree
    }
}

/// The span's syntax context, which stable Rust shows only in its debug form: `#7 bytes(10..11)`.
fn hygiene(span: Span) -> u32 {
    let debug = format!("{span:?}");
    let digits = debug
        .strip_prefix('#')
        .and_then(|rest| rest.split(' ').next());
    digits.and_then(|digits| digits.parse().ok()).unwrap_or(0)
}

/// `compile_error!`, for when there is no verifier to ask.
pub fn error(message: &str) -> TokenStream {
    format!("::core::compile_error!({});", Literal::string(message))
        .parse()
        .expect("it is a macro call")
}
