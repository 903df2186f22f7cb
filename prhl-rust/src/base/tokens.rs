//! The annotated item's tokens, as the verifier sees them, and places in them.

use crate::protocol::{self, Input, Mark, Output, OutputKind};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use std::cell::RefCell;
use syn::Expr;
use syn::spanned::Spanned;
use unicode_normalization::UnicodeNormalization;

/// A stretch of source, from its first token to its last.
#[derive(Clone, Copy)]
pub struct Loc(pub Span, pub Span);

impl From<Span> for Loc {
    fn from(span: Span) -> Loc {
        Loc(span, span)
    }
}

impl Loc {
    pub fn of(node: &impl Spanned) -> Loc {
        node.span().into()
    }

    /// Like [`Loc::of`], without printing the whole expression to find its ends.
    pub fn expr(expr: &Expr) -> Loc {
        Loc(first(expr), last(expr))
    }

    /// The source as it is written, on one line.
    pub fn text(self) -> String {
        let text = self
            .0
            .join(self.1)
            .and_then(|span| span.source_text())
            .unwrap_or_default();
        text.split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .replace(" .", ".")
    }

    /// [`Loc::text`], cut short if it is long.
    pub fn brief(self) -> String {
        let text = self.text();
        text.char_indices()
            .nth(70)
            .map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
    }
}

fn first(expr: &Expr) -> Span {
    match expr {
        Expr::Assign(syn::ExprAssign { left: inner, .. })
        | Expr::Binary(syn::ExprBinary { left: inner, .. })
        | Expr::Call(syn::ExprCall { func: inner, .. })
        | Expr::Cast(syn::ExprCast { expr: inner, .. })
        | Expr::Field(syn::ExprField { base: inner, .. })
        | Expr::Index(syn::ExprIndex { expr: inner, .. })
        | Expr::MethodCall(syn::ExprMethodCall {
            receiver: inner, ..
        })
        | Expr::Try(syn::ExprTry { expr: inner, .. }) => first(inner),
        Expr::Block(e) => e.block.brace_token.span.open(),
        Expr::Closure(e) => e.inputs_begin.span,
        Expr::ForLoop(e) => e.for_token.span,
        Expr::If(e) => e.if_token.span,
        Expr::Let(e) => e.let_token.span,
        Expr::Lit(e) => e.lit.span(),
        Expr::Loop(e) => e.loop_token.span,
        Expr::Match(e) => e.match_token.span,
        Expr::Paren(e) => e.paren_token.span.open(),
        Expr::Path(e) if e.qself.is_none() => e.path.segments[0].ident.span(),
        Expr::Reference(e) => e.and_token.span,
        Expr::Return(e) => e.return_token.span,
        Expr::While(e) => e.while_token.span,
        other => other.span(),
    }
}

fn last(expr: &Expr) -> Span {
    match expr {
        Expr::Assign(syn::ExprAssign { right: inner, .. })
        | Expr::Binary(syn::ExprBinary { right: inner, .. })
        | Expr::Closure(syn::ExprClosure { body: inner, .. })
        | Expr::If(syn::ExprIf {
            else_branch: Some((_, inner)),
            ..
        })
        | Expr::Let(syn::ExprLet { expr: inner, .. })
        | Expr::Reference(syn::ExprReference { expr: inner, .. })
        | Expr::Return(syn::ExprReturn {
            expr: Some(inner), ..
        })
        | Expr::Unary(syn::ExprUnary { expr: inner, .. }) => last(inner),
        Expr::Block(syn::ExprBlock { block, .. })
        | Expr::ForLoop(syn::ExprForLoop { body: block, .. })
        | Expr::If(syn::ExprIf {
            then_branch: block, ..
        })
        | Expr::Loop(syn::ExprLoop { body: block, .. })
        | Expr::While(syn::ExprWhile { body: block, .. }) => block.brace_token.span.close(),
        Expr::Call(syn::ExprCall { paren_token, .. })
        | Expr::MethodCall(syn::ExprMethodCall { paren_token, .. })
        | Expr::Paren(syn::ExprParen { paren_token, .. }) => paren_token.span.close(),
        Expr::Cast(e) => e.ty.span(),
        Expr::Field(e) => e.member.span(),
        Expr::Index(e) => e.bracket_token.span.close(),
        Expr::Lit(e) => e.lit.span(),
        Expr::Match(e) => e.brace_token.span.close(),
        Expr::Path(e) if e.path.segments.len() == 1 => e.path.segments[0].ident.span(),
        Expr::Try(e) => e.question_token.span,
        other => other.span(),
    }
}

thread_local! {
    /// A token of each clause that was written as a string, and that string.
    static QUOTED: RefCell<Vec<(Span, Span)>> = const { RefCell::new(Vec::new()) };
}

/// Records that the tokens around `inner` are the contents of the string literal at `literal`.
pub fn quoted_from(inner: Span, literal: Span) {
    QUOTED.with_borrow_mut(|quoted| quoted.push((inner, literal)));
}

/// The string literal that a token is in, or else the token.
pub fn unquoted(span: Span) -> Span {
    QUOTED.with_borrow(|quoted| {
        for &(inner, literal) in quoted.iter().rev() {
            if inner.join(span).is_some() {
                return literal;
            }
        }
        span
    })
}

/// An identifier as rustc compares it: without its `r#`, and with its accents composed.
pub fn name(ident: &proc_macro2::Ident) -> String {
    let name = ident.to_string();
    let name = if name.is_ascii() {
        name
    } else {
        name.nfc().collect()
    };
    name.strip_prefix("r#").map(String::from).unwrap_or(name)
}

/// Whether a path is just this name, with or without `r#`.
pub fn is_named(path: &syn::Path, wanted: &str) -> bool {
    path.get_ident().is_some_and(|ident| name(ident) == wanted)
}

/// Calls `visit` on each identifier, however deeply it is nested.
pub fn each_ident(
    tokens: impl IntoIterator<Item = TokenTree>,
    visit: &mut dyn FnMut(&proc_macro2::Ident),
) {
    for tree in tokens {
        match tree {
            TokenTree::Ident(ident) => visit(&ident),
            TokenTree::Group(group) => each_ident(group.stream(), visit),
            _ => {}
        }
    }
}

/// The names of all the identifiers in some tokens.
pub fn idents(tokens: impl IntoIterator<Item = TokenTree>) -> Vec<String> {
    let mut names = Vec::new();
    each_ident(tokens, &mut |ident| names.push(name(ident)));
    names
}

pub struct Tokens {
    pub input: Input,
    /// The attribute's parentheses.
    pub arguments: Group,
    pub item: TokenStream,
    /// The offset of the start of each line of the text.
    lines: Vec<usize>,
}

impl Tokens {
    pub fn new(input: Input) -> Option<Tokens> {
        let mut trees = input.text.parse::<TokenStream>().ok()?.into_iter();
        let TokenTree::Group(arguments) = trees.next()? else {
            return None;
        };
        let mut lines = vec![0];
        for line in input.text.split_inclusive('\n') {
            lines.push(lines[lines.len() - 1] + line.chars().count());
        }
        let mut tokens = Tokens {
            input,
            arguments,
            item: trees.collect(),
            lines,
        };
        if tokens.input.marks.iter().any(|mark| mark.invisible) {
            tokens.arguments = regroup(
                &tokens.arguments,
                Delimiter::Parenthesis,
                tokens.restore(tokens.arguments.stream(), true),
            );
            tokens.item = tokens.restore(tokens.item.clone(), true);
        }
        Some(tokens)
    }

    /// Makes fragments' delimiters invisible again. rustc ignores those that a macro gives back, so an expression whose
    /// meaning hangs on them keeps its parentheses.
    fn restore(&self, stream: TokenStream, in_code: bool) -> TokenStream {
        let mut restored = Vec::new();
        for tree in stream {
            let TokenTree::Group(group) = &tree else {
                restored.push(tree);
                continue;
            };
            let is_attribute =
                matches!(restored.last(), Some(TokenTree::Punct(hash)) if hash.as_char() == '#');
            let in_code = in_code && !is_attribute;
            let inner = self.restore(group.stream(), in_code);
            let mark = self.mark(group.span_open());
            let mut delimiter = group.delimiter();
            if mark.is_some_and(|mark| mark.invisible) && !needs_parentheses(&inner, in_code) {
                delimiter = Delimiter::None;
            }
            restored.push(regroup(group, delimiter, inner).into());
        }
        restored.into_iter().collect()
    }

    /// The place among the marks of the token at which `span` starts, if it is one of these tokens.
    pub fn origin(&self, span: Span) -> Option<usize> {
        self.arguments.span().join(span)?;
        let start = span.start();
        let offset = self.lines.get(start.line.checked_sub(1)?)? + start.column;
        self.input
            .marks
            .partition_point(|mark| mark.offset <= offset)
            .checked_sub(1)
    }

    /// The last of these tokens that `span` covers, or else `span`.
    pub fn last_token(&self, span: Span) -> Span {
        fn search(tokens: TokenStream, end: proc_macro2::LineColumn) -> Option<Span> {
            match tokens.into_iter().find(|tree| end <= tree.span().end())? {
                TokenTree::Group(group) if group.span().end() == end => Some(group.span_close()),
                TokenTree::Group(group) => search(group.stream(), end),
                leaf => Some(leaf.span()),
            }
        }
        let all = [TokenTree::from(self.arguments.clone())]
            .into_iter()
            .chain(self.item.clone())
            .collect();
        self.origin(span)
            .and_then(|_| search(all, span.end()))
            .unwrap_or(span)
    }

    pub fn mark(&self, span: Span) -> Option<Mark> {
        Some(self.input.marks[self.origin(span)?])
    }

    pub fn output(&self, stream: TokenStream) -> Vec<Output> {
        let output = |tree: TokenTree| {
            let origin = self.origin(tree.span());
            let kind = match tree {
                TokenTree::Group(group) => {
                    let delimiter = match group.delimiter() {
                        Delimiter::Parenthesis => protocol::Delimiter::Parenthesis,
                        Delimiter::Brace => protocol::Delimiter::Brace,
                        Delimiter::Bracket => protocol::Delimiter::Bracket,
                        Delimiter::None => protocol::Delimiter::Invisible,
                    };
                    OutputKind::Group(delimiter, self.output(group.stream()))
                }
                TokenTree::Ident(ident) => OutputKind::Ident(ident.to_string()),
                TokenTree::Punct(punct) => {
                    OutputKind::Punct(punct.as_char() as u8, punct.spacing() == Spacing::Joint)
                }
                TokenTree::Literal(literal) => OutputKind::Literal(literal.to_string()),
            };
            Output(kind, origin)
        };
        stream.into_iter().map(output).collect()
    }
}

/// Whether a fragment could mean something else without delimiters around it.
fn needs_parentheses(fragment: &TokenStream, in_code: bool) -> bool {
    match syn::parse2(fragment.clone()) {
        Ok(Expr::Lit(_)) => fragment.clone().into_iter().count() > 1,
        Ok(
            Expr::Path(_)
            | Expr::Block(_)
            | Expr::Call(_)
            | Expr::Macro(_)
            | Expr::Tuple(_)
            | Expr::Array(_)
            | Expr::Let(_),
        )
        | Err(_) => false,
        Ok(_) => in_code,
    }
}

/// A group with the span of `original`.
pub fn regroup(original: &Group, delimiter: Delimiter, stream: TokenStream) -> Group {
    let mut group = Group::new(delimiter, stream);
    group.set_span(original.span());
    group
}
