//! Parses the attribute's arguments.

use crate::failure::{Failure, Result, Verdict, did_you_mean};
use crate::limits;
use crate::tokens::{Loc, quoted_from, regroup};
use proc_macro2::{Punct, Spacing, Span, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Expr, Ident, Lit, Token};

const NAMES: [&str; 5] = ["pre", "post", "overflow", "pure", "budget"];
const MAX_BUDGET: u32 = 1000;
const EXAMPLE: &str = "help: write `#[reverse_spec(pre = <what must have been true of the inputs>, post = <the outcome>)]`";

/// One `#[reverse_spec(..)]`.
#[derive(Clone)]
pub struct Spec {
    /// The attribute's name, or the call site for the one that is being expanded.
    pub at: Span,
    pub pre: Expr,
    pub post: Expr,
    pub options: Options,
}

#[derive(Clone, Default)]
pub struct Options {
    pub overflow: Overflow,
    pub pure: Vec<syn::Path>,
    pub budget: Option<u32>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Overflow {
    #[default]
    Wrap,
    Panic,
}

impl Spec {
    pub fn parse(arguments: TokenStream, attribute: Span) -> Result<Spec> {
        let arguments = Punctuated::<Argument, Token![,]>::parse_terminated
            .parse2(with_implications(arguments)?)
            .map_err(|error| located(error, attribute))?;
        let (mut pre, mut post) = (None, None);
        let mut options = Options::default();
        let mut given = Vec::new();
        for argument in arguments {
            let (name, at) = argument.name(&given)?;
            given.push(name);
            match argument {
                Argument::Pure(_, paths) => options.pure = paths,
                Argument::Named(_, value) | Argument::Positional(value) => match name {
                    "pre" => pre = Some(unquote(value)?),
                    "post" => post = Some(unquote(value)?),
                    "overflow" => options.overflow = overflow(&value)?,
                    "budget" => options.budget = Some(budget(&value)?),
                    _ => {
                        return Err(malformed(
                            at,
                            "`pure` takes a list, as in `pure(f, Type::g)`",
                        ));
                    }
                },
            }
        }
        match (pre, post) {
            (Some(pre), Some(post)) => Ok(Spec {
                at: attribute,
                pre,
                post,
                options,
            }),
            (None, _) => Err(malformed(attribute, format!("`pre` is missing\n{EXAMPLE}"))),
            (_, None) => Err(malformed(
                attribute,
                format!("`post` is missing\n{EXAMPLE}"),
            )),
        }
    }

    /// Whether it is `pre = _`.
    pub fn has_hole(&self) -> bool {
        matches!(self.pre, Expr::Infer(_))
    }
}

enum Argument {
    Named(Ident, Expr),
    /// `pre` or `post`, whichever is next.
    Positional(Expr),
    Pure(Ident, Vec<syn::Path>),
}

impl Parse for Argument {
    fn parse(input: ParseStream) -> syn::Result<Argument> {
        if input.peek(Ident) && input.peek2(Token![=]) && !input.peek2(Token![==]) {
            let name = input.parse()?;
            input.parse::<Token![=]>()?;
            return Ok(Argument::Named(name, input.parse()?));
        }
        let is_pure = input
            .cursor()
            .ident()
            .is_some_and(|(name, _)| name == "pure");
        if is_pure && input.peek2(syn::token::Paren) {
            let name = input.parse()?;
            let list;
            syn::parenthesized!(list in input);
            let paths = list.parse_terminated(syn::Path::parse, Token![,])?;
            return Ok(Argument::Pure(name, paths.into_iter().collect()));
        }
        Ok(Argument::Positional(input.parse()?))
    }
}

impl Argument {
    /// Which of [`NAMES`] it gives, after those that are `given` already, and where it is.
    fn name(&self, given: &[&str]) -> Result<(&'static str, Loc)> {
        let written = match self {
            Argument::Named(name, _) | Argument::Pure(name, _) => name,
            Argument::Positional(clause) => {
                let at = Loc::expr(clause);
                let Some(name) = NAMES[..2].iter().find(|name| !given.contains(name)) else {
                    let text = format!("`pre` and `post` are both given already\n{EXAMPLE}");
                    return Err(malformed(at, text));
                };
                return Ok((name, at));
            }
        };
        let at = Loc::from(written.span());
        let Some(name) = NAMES.into_iter().find(|name| written == name) else {
            let mut help = did_you_mean(&written.to_string(), NAMES.map(String::from));
            if help.is_empty() {
                help = format!("\nhelp: the arguments are `{}`", NAMES.join("`, `"));
            }
            return Err(malformed(
                at,
                format!("there is no argument `{written}`{help}"),
            ));
        };
        if given.contains(&name) {
            let help = match name {
                "pre" | "post" => "\nhelp: join the two with `&&`",
                "pure" => "\nhelp: put all the names in one list",
                _ => "",
            };
            return Err(malformed(at, format!("`{name}` is given twice{help}")));
        }
        Ok((name, at))
    }
}

fn malformed(at: impl Into<Loc>, text: impl Into<String>) -> Failure {
    Verdict::Malformed.at(at, text)
}

/// An error at the end of the input has no token to point at.
fn located(error: syn::Error, attribute: Span) -> Failure {
    match error.span().source_text() {
        Some(text) if !text.is_empty() => error.into(),
        _ => malformed(attribute, error.to_string()),
    }
}

/// The literal that an expression is, also as a macro's fragment.
fn literal(expr: &Expr) -> Option<&Lit> {
    match expr {
        Expr::Group(group) => literal(&group.expr),
        Expr::Lit(literal) => Some(&literal.lit),
        _ => None,
    }
}

fn overflow(value: &Expr) -> Result<Overflow> {
    match literal(value) {
        Some(Lit::Str(text)) if text.value() == "wrap" => Ok(Overflow::Wrap),
        Some(Lit::Str(text)) if text.value() == "panic" => Ok(Overflow::Panic),
        _ => {
            let at = Loc::expr(value);
            let text = format!(
                "`overflow` is `\"panic\"` or `\"wrap\"`, and not `{}`",
                at.brief()
            );
            Err(malformed(at, text))
        }
    }
}

fn budget(value: &Expr) -> Result<u32> {
    let number = match literal(value) {
        Some(Lit::Int(number)) => number.base10_parse().ok(),
        Some(Lit::Str(text)) => text.value().parse().ok(),
        _ => None,
    };
    match number {
        Some(budget @ 1..=MAX_BUDGET) => Ok(budget),
        _ => Err(malformed(
            Loc::expr(value),
            format!("`budget` must be from 1 to {MAX_BUDGET}"),
        )),
    }
}

/// A clause that is written as a string stands for the string's contents.
fn unquote(expr: Expr) -> Result<Expr> {
    let text = match expr {
        Expr::Group(group) => return unquote(*group.expr),
        Expr::Lit(syn::ExprLit {
            lit: Lit::Str(text),
            ..
        }) => text,
        _ => return Ok(expr),
    };
    let at = Loc::from(text.span());
    let Ok(tokens) = text.value().parse() else {
        return Err(malformed(at, "this string does not hold Rust tokens"));
    };
    limits::check_tokens(&tokens).map_err(|failure| Failure { at, ..failure })?;
    let expr = claim(tokens).map_err(|failure| malformed(at, failure.text))?;
    quoted_from(Loc::expr(&expr).0, text.span());
    Ok(expr)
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
        if starts_with_operator(&trees[at..], ">>=") {
            let text = "a spec cannot assign\nhelp: did you mean `==>`?";
            return Err(malformed(trees[at].span(), text));
        }
        if starts_with_operator(&trees[at..], "==>") {
            for (symbol, spacing) in [
                ('>', Spacing::Joint),
                ('>', Spacing::Joint),
                ('=', Spacing::Alone),
            ] {
                let mut punct = Punct::new(symbol, spacing);
                punct.set_span(trees[at].span());
                trees[at] = punct.into();
                at += 1;
            }
            continue;
        }
        if let TokenTree::Group(group) = &trees[at] {
            let inner = with_implications(group.stream())?;
            trees[at] = regroup(group, group.delimiter(), inner).into();
        }
        at += 1;
    }
    Ok(trees.into_iter().collect())
}

fn starts_with_operator(trees: &[TokenTree], operator: &str) -> bool {
    for (at, symbol) in operator.char_indices() {
        let Some(TokenTree::Punct(punct)) = trees.get(at) else {
            return false;
        };
        let is_last = at + 1 == operator.len();
        if punct.as_char() != symbol || !(is_last || punct.spacing() == Spacing::Joint) {
            return false;
        }
    }
    true
}
