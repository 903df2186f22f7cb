//! The function as it is compiled: with its confirmations, its strict arithmetic and its messages.

use crate::failure::{Failure, Verdict};
use crate::infer::{Arguments, Confirmation, Demands, StrictSite, matches_arguments, spelled};
use crate::protocol::{Delimiter, Output, OutputKind};
use crate::resolve::{invocation, unquoted};
use crate::tokens::Tokens;
use crate::ty::Ty;
use proc_macro2::{Ident, LineColumn, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::{BTreeMap, BTreeSet};
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr};

pub fn function(
    mut function: syn::ItemFn,
    demands: Demands,
    failures: &[Failure],
    tokens: &Tokens,
) -> Vec<Output> {
    let mut rewriter = Rewriter {
        strict: demands
            .strict
            .into_iter()
            .map(|site| (site.at, site))
            .collect(),
        defaulted: demands.defaulted.into_iter().collect(),
    };
    let is_rewritten = !rewriter.strict.is_empty() || !rewriter.defaulted.is_empty();
    if is_rewritten {
        rewriter.visit_block_mut(&mut function.block);
        assert!(
            rewriter.strict.is_empty(),
            "an operator that the proof takes to panic on overflow was not rewritten"
        );
    }
    let warn = std::env::var_os("PRHL_WARN").is_some_and(|value| value == "1");
    let is_error = |failure: &&Failure| !warn && failure.verdict != Verdict::Vacuous;
    // A spec that is already an error needs no confirming, and a second error would only confuse.
    let mut first = if failures.iter().any(|failure| is_error(&failure)) {
        TokenStream::new()
    } else {
        confirmations(demands.confirmations)
    };
    first.extend(
        failures
            .iter()
            .map(|failure| message(failure, is_error(&failure), tokens)),
    );
    // What was checked has parentheses in place of some invisible delimiters, so that is what must be compiled.
    if is_rewritten || tokens.input.marks.iter().any(|mark| mark.invisible) {
        function
            .block
            .stmts
            .insert(0, syn::Stmt::Item(syn::Item::Verbatim(first)));
        return tokens.output(function.into_token_stream());
    }
    as_written(&function.attrs, first, tokens)
}

/// The user's own tokens, with only these of the attributes, and with `first` at the start of the body.
fn as_written(attributes: &[syn::Attribute], first: TokenStream, tokens: &Tokens) -> Vec<Output> {
    let marks = &tokens.input.marks;
    let trees = |from: usize, to: usize| {
        Vec::from_iter(
            std::iter::successors(Some(from), |&at| Some(marks.get(at)?.next))
                .take_while(|&at| at < to),
        )
    };
    let originals = |trees: &[usize]| {
        Vec::from_iter(
            trees
                .iter()
                .map(|&at| Output(OutputKind::Original, Some(at))),
        )
    };
    let (item, mut outputs) = (trees(marks[0].next, marks.len()), Vec::new());
    let (&body, mut head) = item.split_last().expect("a function has a body");
    while let Some((attribute, rest)) = head
        .split_at_checked(2)
        .filter(|_| marks[head[0]].initial == b'#')
    {
        if attributes
            .iter()
            .any(|kept| tokens.origin(kept.pound_token.span) == Some(attribute[0]))
        {
            outputs.extend(originals(attribute));
        }
        head = rest;
    }
    let inside = trees(body + 1, marks.len() - 1);
    let is_attribute = |trees: &&[usize; 3]| trees.map(|at| marks[at].initial) == *b"#![";
    let (inner, code) =
        inside.split_at(3 * inside.as_chunks().0.iter().take_while(is_attribute).count());
    let inside = [originals(inner), tokens.output(first), originals(code)]
        .into_iter()
        .flatten()
        .collect();
    outputs.extend(originals(head));
    outputs.push(Output(
        OutputKind::Group(Delimiter::Brace, inside),
        Some(body),
    ));
    outputs
}

fn confirmations(all: Vec<Confirmation>) -> TokenStream {
    let (mut closed, mut open, mut imports, mut seen) =
        (Vec::new(), Vec::new(), Vec::new(), BTreeSet::new());
    let may_warn = all
        .iter()
        .any(|one| matches!(one, Confirmation::Closed(_) | Confirmation::Open(_)));
    for confirmation in all {
        let (list, tokens) = match confirmation {
            Confirmation::Plain(tokens) | Confirmation::Closed(tokens) => (&mut closed, tokens),
            Confirmation::Open(tokens) => (&mut open, tokens),
            Confirmation::Import(tokens) => (&mut imports, tokens),
        };
        list.extend(seen.insert(tokens.to_string()).then_some(tokens));
    }
    let closed = (!closed.is_empty()).then(|| quote!(const _: () = { #(#closed)* };));
    // Each ends in a loop, so that what it moves is still there for the function.
    let open = (!open.is_empty()).then(|| quote!(#(if false { #open loop {} })*));
    // rustc is slow to look up the names of lints, so they are named only where they could fire.
    let clippy = invocation().in_clippy.then(|| {
        quote!(
            clippy::all,
            clippy::pedantic,
            clippy::nursery,
            clippy::restriction
        )
    });
    let quiet = (may_warn || clippy.is_some())
        .then(|| quote!(#[allow(unused, deprecated, irrefutable_let_patterns, nonstandard_style, #clippy)]));
    let checks = match open {
        Some(open) => Some(quote!(#quiet { #closed #open };)),
        None => closed.map(|closed| quote!(#quiet #closed)),
    };
    quote!(#(#[allow(unused_imports)] #imports)* #checks)
}

/// An error, or a warning. Stable Rust lets a macro warn only by using something that is deprecated.
fn message(failure: &Failure, is_error: bool, tokens: &Tokens) -> TokenStream {
    let own = |span: Span| {
        Some(unquoted(span))
            .filter(|span| tokens.origin(*span).is_some())
            .unwrap_or_else(Span::call_site)
    };
    let (start, text) = (own(failure.at.0), failure.message());
    if !is_error {
        let used = Ident::new("ReverseSpec", start);
        return quote!(const _: () = { #[deprecated = #text] struct ReverseSpec; let _ = #used; };);
    }
    // The error's span runs from that of the macro's path to that of its brackets.
    let path = quote_spanned!(start=> ::core::compile_error!);
    let arguments = quote_spanned!(tokens.last_token(own(failure.at.1))=> { #text });
    quote!(#path #arguments)
}

struct Rewriter {
    strict: BTreeMap<LineColumn, StrictSite>,
    defaulted: BTreeSet<LineColumn>,
}

/// An operand as a value, without the parentheses that it no longer needs.
fn operand(expr: &mut Expr, ty: &Ty) -> TokenStream {
    match (std::mem::replace(expr, Expr::PLACEHOLDER), ty) {
        (
            expr @ (Expr::Path(_) | Expr::Paren(_) | Expr::MethodCall(_) | Expr::Field(_)),
            Ty::Ref(..),
        ) => quote!(*#expr),
        (expr, Ty::Ref(..)) => quote!(*(#expr)),
        (Expr::Paren(inner), _) => inner.expr.into_token_stream(),
        (expr, _) => expr.into_token_stream(),
    }
}

/// Whether naming a place twice is the same as naming it once.
fn is_plain_place(expr: &Expr) -> bool {
    match expr {
        Expr::Field(syn::ExprField { base: inner, .. })
        | Expr::Paren(syn::ExprParen { expr: inner, .. }) => is_plain_place(inner),
        _ => matches!(expr, Expr::Path(_)),
    }
}

impl Rewriter {
    fn strict_binary(binary: &mut syn::ExprBinary, site: &StrictSite) -> TokenStream {
        let (name, assigns) = match binary.op {
            BinOp::Add(_) | BinOp::AddAssign(_) => {
                ("add", matches!(binary.op, BinOp::AddAssign(_)))
            }
            BinOp::Sub(_) | BinOp::SubAssign(_) => {
                ("sub", matches!(binary.op, BinOp::SubAssign(_)))
            }
            BinOp::Mul(_) | BinOp::MulAssign(_) => {
                ("mul", matches!(binary.op, BinOp::MulAssign(_)))
            }
            BinOp::Shl(_) | BinOp::ShlAssign(_) => {
                ("shl", matches!(binary.op, BinOp::ShlAssign(_)))
            }
            _ => ("shr", matches!(binary.op, BinOp::ShrAssign(_))),
        };
        let (ty, method) = (
            spelled(&site.ty),
            format_ident!("strict_{name}", span = binary.op.span()),
        );
        let mut right = operand(&mut binary.right, &site.operands[1]);
        let amount = |amount: TokenStream| match name.starts_with("sh") {
            true => {
                let own = spelled(site.operands[1].peeled());
                quote!({ let __amount: #own = #amount; if (__amount as ::core::primitive::u128) < 256 { __amount as ::core::primitive::u32 } else { 256 } })
            }
            false => amount,
        };
        if !assigns {
            let (left, right) = (operand(&mut binary.left, &site.operands[0]), amount(right));
            return quote!(#ty::#method(#left, #right));
        }
        let (place, value) = (&binary.left, amount(quote!(__value)));
        right = quote!((#right,));
        match (is_plain_place(place), &site.operands[1]) {
            (true, _) => {
                quote!((match #right { (__value,) => #place = #ty::#method(#place, #value) }))
            }
            (false, Ty::Ref(..)) => {
                quote!((match (&mut #place, #right) { (__place, (__value,)) => *__place = #ty::#method(*__place, #value) }))
            }
            (false, _) => {
                quote!((match #right { (__value,) => { let __place = &mut #place; *__place = #ty::#method(*__place, #value) } }))
            }
        }
    }

    fn strict_method(call: &mut syn::ExprMethodCall, site: &StrictSite) {
        let (ty, span) = (spelled(&site.ty), call.method.span());
        let (start, step) = match call.method.to_string().as_str() {
            "sum" => (quote!(0), quote!(strict_add)),
            "product" => (quote!(1), quote!(strict_mul)),
            name => return call.method = format_ident!("strict_{name}", span = span),
        };
        let item = if let Ty::Ref(..) = site.operands[0] {
            quote!(*__item)
        } else {
            quote!(__item)
        };
        (call.method, call.turbofish) = (Ident::new("fold", span), None);
        call.args.extend(
            [start, quote!(|__total, __item| #ty::#step(__total, #item))].map(Expr::Verbatim),
        );
    }
}

impl VisitMut for Rewriter {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        let token = match expr {
            _ if self.strict.is_empty() => return,
            Expr::Binary(binary) => binary.op.span(),
            Expr::Unary(unary) => unary.op.span(),
            Expr::MethodCall(call) => call.method.span(),
            _ => return,
        };
        let Some(site) = self.strict.remove(&token.start()) else {
            return;
        };
        let (attributes, strict) = match expr {
            Expr::Binary(binary) => (
                std::mem::take(&mut binary.attrs),
                Self::strict_binary(binary, &site),
            ),
            Expr::Unary(unary) => {
                let (ty, value) = (
                    spelled(&site.ty),
                    operand(&mut unary.expr, &site.operands[0]),
                );
                (
                    std::mem::take(&mut unary.attrs),
                    quote!(#ty::strict_neg(#value)),
                )
            }
            Expr::MethodCall(call) => return Self::strict_method(call, &site),
            _ => unreachable!("the others have returned"),
        };
        *expr = Expr::Verbatim(quote!(#(#attributes)* #strict));
    }

    /// Says `i32` where that was assumed, so that rustc objects if it would have inferred another type.
    fn visit_lit_int_mut(&mut self, literal: &mut syn::LitInt) {
        if self.defaulted.contains(&literal.span().start()) {
            *literal = syn::LitInt::new(&format!("{}_i32", literal.token()), literal.span());
        }
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let (before, mut rewritten) = (self.strict.len(), None);
        if call
            .path
            .segments
            .last()
            .is_some_and(|last| last.ident == "matches")
            && let Ok((mut value, pat, mut guard)) = matches_arguments.parse2(call.tokens.clone())
        {
            guard
                .iter_mut()
                .chain([&mut value])
                .for_each(|expr| self.visit_expr_mut(expr));
            let guard = guard.map(|guard| quote!(if #guard));
            rewritten = Some(quote!(#value, #pat #guard));
        } else if before > 0
            && let Ok(mut arguments) = Arguments::parse_terminated.parse2(call.tokens.clone())
        {
            arguments
                .iter_mut()
                .for_each(|argument| self.visit_expr_mut(argument));
            rewritten = Some(arguments.into_token_stream());
        }
        call.tokens = rewritten
            .filter(|_| self.strict.len() < before)
            .unwrap_or(call.tokens.clone());
    }
}
