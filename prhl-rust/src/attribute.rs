//! Parses the attribute's arguments.

use crate::failure::{Failure, Result, Verdict};
use crate::tokens::{Loc, regroup};
use darling::FromMeta;
use darling::ast::NestedMeta;
use darling::util::PathList;
use proc_macro2::{Punct, Spacing, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Lit, Token};

/// One `#[reverse_spec(..)]`.
pub struct Spec {
    pub pre: Expr,
    pub post: Expr,
    pub options: Options,
}

#[derive(Default, FromMeta)]
#[darling(default)]
pub struct Options {
    pub overflow: Overflow,
    pub pure: PathList,
    pub budget: Option<u32>,
    /// These two are taken out first, since they are not quite Rust. They are here for darling to suggest.
    pre: Option<bool>,
    post: Option<bool>,
}

#[derive(Clone, Copy, Default, PartialEq, FromMeta)]
#[darling(rename_all = "lowercase")]
pub enum Overflow {
    #[default]
    Wrap,
    Panic,
}

const MAX_BUDGET: u32 = 1000;
const EXAMPLE: &str = "help: write `#[reverse_spec(pre = <what must have been true of the inputs>, post = <the outcome>)]`";

impl Spec {
    pub fn parse(arguments: TokenStream, attribute: Span) -> Result<Spec> {
        let malformed = |at: Loc, text: String| Verdict::Malformed.at(at, text);
        let (mut clauses, mut options) = ([None, None], Vec::new());
        for argument in split
            .parse2(with_implications(arguments)?)
            .map_err(|error| located(error, attribute))?
        {
            let (named, expr) = match argument {
                Argument::Option(meta) => {
                    options.push(NestedMeta::Meta(meta));
                    continue;
                }
                Argument::Clause(named, expr) => (named, expr),
            };
            let at = Loc::expr(&expr);
            let place = named.or(clauses.iter().position(Option::is_none));
            let place = place.ok_or_else(|| {
                malformed(
                    at,
                    format!("`pre` and `post` are both given already\n{EXAMPLE}"),
                )
            })?;
            if clauses[place].replace(unquote(expr)?).is_some() {
                return Err(malformed(
                    at,
                    format!(
                        "`{}` is given twice\nhelp: join the two with `&&`",
                        ["pre", "post"][place]
                    ),
                ));
            }
        }
        let first_error = |errors: darling::Error| {
            let error = errors
                .flatten()
                .into_iter()
                .next()
                .expect("an error list is not empty");
            located(syn::Error::new(error.span(), error), attribute)
        };
        let options = if options.is_empty() {
            Options::default()
        } else {
            Options::from_list(&options).map_err(first_error)?
        };
        if options
            .budget
            .is_some_and(|budget| !(1..=MAX_BUDGET).contains(&budget))
        {
            return Err(malformed(
                attribute.into(),
                format!("`budget` must be from 1 to {MAX_BUDGET}"),
            ));
        }
        match clauses {
            [Some(pre), Some(post)] if options.pre.or(options.post).is_none() => {
                Ok(Spec { pre, post, options })
            }
            [None, _] => Err(malformed(
                attribute.into(),
                format!("`pre` is missing\n{EXAMPLE}"),
            )),
            _ => Err(malformed(
                attribute.into(),
                format!("`post` is missing\n{EXAMPLE}"),
            )),
        }
    }

    /// Whether it is `pre = _`.
    pub fn has_hole(&self) -> bool {
        matches!(self.pre, Expr::Infer(_))
    }
}

/// An error at the end of the input has no token to point at.
fn located(error: syn::Error, attribute: Span) -> Failure {
    let at = if error
        .span()
        .source_text()
        .is_some_and(|text| !text.is_empty())
    {
        error.span()
    } else {
        attribute
    };
    Verdict::Malformed.at(at, error.to_string())
}

enum Argument {
    /// `pre` (0), `post` (1), or whichever is next.
    Clause(Option<usize>, Expr),
    Option(syn::Meta),
}

fn split(input: ParseStream) -> syn::Result<Vec<Argument>> {
    let argument = |input: ParseStream| -> syn::Result<Argument> {
        let name = input.cursor().ident().map(|(ident, _)| ident.to_string());
        let assigned = input.peek2(Token![=]) && !input.peek2(Token![==]);
        Ok(match name.as_deref() {
            Some(name @ ("pre" | "post")) if assigned => {
                input.parse::<syn::Ident>()?;
                input.parse::<Token![=]>()?;
                Argument::Clause(Some(usize::from(name == "post")), input.parse()?)
            }
            Some(name) if assigned || (name == "pure" && input.peek2(syn::token::Paren)) => {
                Argument::Option(input.parse()?)
            }
            _ => Argument::Clause(None, input.parse()?),
        })
    };
    let mut arguments = Vec::new();
    while !input.is_empty() {
        arguments.push(argument(input)?);
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(arguments)
}

/// A clause that is written as a string stands for the string's contents.
fn unquote(expr: Expr) -> Result<Expr> {
    match &expr {
        Expr::Group(group) => unquote((*group.expr).clone()),
        Expr::Lit(syn::ExprLit {
            lit: Lit::Str(text),
            ..
        }) => {
            let malformed = |cause: String| Verdict::Malformed.at(text.span(), cause);
            let tokens = text
                .value()
                .parse()
                .map_err(|_| malformed("this string does not hold Rust tokens".into()))?;
            crate::limits::check_tokens(&tokens).map_err(|failure| Failure {
                at: text.span().into(),
                ..failure
            })?;
            let expr = claim(tokens).map_err(|failure| malformed(failure.text))?;
            crate::source::quoted_from(Loc::expr(&expr).0, text.span());
            Ok(expr)
        }
        _ => Ok(expr),
    }
}

/// An expression of the spec language.
pub fn claim(tokens: TokenStream) -> Result<Expr> {
    Ok(syn::parse2(with_implications(tokens)?)?)
}

/// Spells `==>` as `>>=`, which Rust parses with the precedence and the associativity that implication needs, and which
/// has no use of its own in a spec.
fn with_implications(tokens: TokenStream) -> Result<TokenStream> {
    let mut trees: Vec<TokenTree> = tokens.into_iter().collect();
    let mut at = 0;
    while at < trees.len() {
        let symbol = |ahead: usize, symbol: char| match trees.get(at + ahead) {
            Some(TokenTree::Punct(punct)) => {
                punct.as_char() == symbol && (ahead == 2 || punct.spacing() == Spacing::Joint)
            }
            _ => false,
        };
        if symbol(0, '>') && symbol(1, '>') && symbol(2, '=') {
            return Err(Verdict::Malformed.at(
                trees[at].span(),
                "a spec cannot assign\nhelp: did you mean `==>`?",
            ));
        }
        if symbol(0, '=') && symbol(1, '=') && symbol(2, '>') {
            for (symbol, spacing) in [
                ('>', Spacing::Joint),
                ('>', Spacing::Joint),
                ('=', Spacing::Alone),
            ] {
                let mut punct = Punct::new(symbol, spacing);
                punct.set_span(trees[at].span());
                (trees[at], at) = (punct.into(), at + 1);
            }
            continue;
        }
        if let TokenTree::Group(group) = &trees[at] {
            trees[at] =
                regroup(group, group.delimiter(), with_implications(group.stream())?).into();
        }
        at += 1;
    }
    Ok(trees.into_iter().collect())
}
