//! Turns the verifier's tokens into the compiler's.

use prhl_rust::protocol::{self, DOLLAR_CRATE, Output, OutputKind};
use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

/// The tokens that came in, by mark. A closing delimiter has a span alone.
#[derive(Default)]
pub struct Originals(Vec<(Span, Option<TokenTree>)>);

impl Originals {
    pub fn push(&mut self, span: Span, tree: Option<TokenTree>) {
        self.0.push((span, tree));
    }

    pub fn last(&self) -> Option<&TokenTree> {
        self.0.last()?.1.as_ref()
    }

    /// The compiler's tokens for the verifier's. One that is unchanged is the original itself.
    pub fn tokens(&self, outputs: Vec<Output>) -> TokenStream {
        let mut trees = Vec::with_capacity(outputs.len());
        for output in outputs {
            trees.push(self.token(output));
        }
        TokenStream::from_iter(trees)
    }

    fn token(&self, Output(kind, origin): Output) -> TokenTree {
        let (mut span, original) = match origin {
            Some(at) => (self.0[at].0, self.0[at].1.as_ref()),
            None => (Span::call_site(), None),
        };
        let mut tree: TokenTree = match (kind, original) {
            (OutputKind::Original, _) => {
                return original.expect("it is no closing delimiter").clone();
            }
            (OutputKind::Ident(name), Some(original @ TokenTree::Ident(_)))
                if name == DOLLAR_CRATE =>
            {
                return original.clone();
            }
            (OutputKind::Ident(name), _) => match name.strip_prefix("r#") {
                Some(name) => return Ident::new_raw(name, span).into(),
                None => return Ident::new(&name, span).into(),
            },
            (OutputKind::Punct(symbol, true), _) => {
                Punct::new(symbol.into(), Spacing::Joint).into()
            }
            (OutputKind::Punct(symbol, false), _) => {
                Punct::new(symbol.into(), Spacing::Alone).into()
            }
            (OutputKind::Literal(text), Some(TokenTree::Literal(own)))
                if own.to_string() == text =>
            {
                return own.clone().into();
            }
            (OutputKind::Literal(text), _) => {
                let literal: Literal = text.parse().expect("the text is that of a literal");
                literal.into()
            }
            (OutputKind::Group(kind, inner), _) => {
                span = original.map_or(span, TokenTree::span);
                Group::new(delimiter(kind), self.tokens(inner)).into()
            }
        };
        tree.set_span(span);
        tree
    }
}

fn delimiter(kind: protocol::Delimiter) -> Delimiter {
    match kind {
        protocol::Delimiter::Parenthesis => Delimiter::Parenthesis,
        protocol::Delimiter::Brace => Delimiter::Brace,
        protocol::Delimiter::Bracket => Delimiter::Bracket,
        protocol::Delimiter::Invisible => Delimiter::None,
    }
}

/// An error on the attribute, for when the verifier has no expansion to give.
pub fn error(message: &str) -> TokenStream {
    let call = format!("::core::compile_error!({});", Literal::string(message));
    call.parse().expect("it is a macro call")
}
