//! Rewrites the arithmetic that must panic on overflow.

use crate::infer::{Arguments, StrictSite, matches_arguments, spelled};
use crate::tokens::idents;
use crate::ty::Ty;
use proc_macro2::{Ident, LineColumn, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{BTreeMap, BTreeSet};
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr};

/// Says whether there was anything to rewrite.
pub fn rewrite(body: &mut syn::Block, strict: Vec<StrictSite>, defaulted: Vec<LineColumn>) -> bool {
    if strict.is_empty() && defaulted.is_empty() {
        return false;
    }
    let taken = idents(body.to_token_stream());
    let mut names = (0..).map(|number| format!("__value{number}"));
    let free = names.find(|name| !taken.contains(name));
    let mut rewriter = Rewriter {
        value: format_ident!("{}", free.expect("the names are endless")),
        strict: strict.into_iter().map(|site| (site.at, site)).collect(),
        defaulted: defaulted.into_iter().collect(),
    };
    rewriter.visit_block_mut(body);
    assert!(
        rewriter.strict.is_empty(),
        "an operator that the proof takes to panic on overflow was not rewritten"
    );
    true
}

struct Rewriter {
    /// A name for an assignment's right side, which the place does not mention.
    value: Ident,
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
    fn strict_binary(&self, binary: &mut syn::ExprBinary, site: &StrictSite) -> TokenStream {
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
        let kept = &self.value;
        let (place, value) = (&binary.left, amount(quote!(#kept)));
        right = quote!((#right,));
        match (
            is_plain_place(place) && !site.place_runs_code,
            &site.operands[1],
        ) {
            (true, _) => {
                quote!((match #right { (#kept,) => #place = #ty::#method(#place, #value) }))
            }
            (false, Ty::Ref(..)) => {
                quote!((match (&mut #place, #right) { (__place, (#kept,)) => *__place = #ty::#method(*__place, #value) }))
            }
            (false, _) => {
                quote!((match #right { (#kept,) => { let __place = &mut #place; *__place = #ty::#method(*__place, #value) } }))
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
                self.strict_binary(binary, &site),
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
