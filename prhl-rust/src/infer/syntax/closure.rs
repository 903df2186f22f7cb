//! Closures, and functions that are used as values.

use super::block::Context;
use super::control::{self, TargetKind};
use super::{Checker, expr, pattern};
use crate::failure::{Failure, MOVE_IT_OUT, Result};
use crate::infer::typed::{Closure, Expr, Kind};
use crate::tokens::{Loc, idents};
use crate::ty::Ty;
use quote::{ToTokens, format_ident};

pub fn closure(
    cx: &mut Checker,
    written: &syn::ExprClosure,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    if written.asyncness.is_some() {
        return by_mentions(cx, written, at);
    }
    let count = written.inputs.len() + 1;
    let parts = match expected.map(|ty| cx.types.known(ty)).transpose()? {
        Some(Ty::Fn(parts)) if parts.len() == count => parts,
        Some(ty) if cx.is_foreign(&ty) || ty.is_opaque() => {
            return for_unseen_code(cx, written, at);
        }
        _ => (0..count).map(|_| cx.fresh()).collect(),
    };
    with_signature(cx, written, parts, at)
}

/// A closure whose signature is up to code that is not seen. It is read only to learn what it can do.
pub fn for_unseen_code(cx: &mut Checker, written: &syn::ExprClosure, at: Loc) -> Result<Expr> {
    if written.asyncness.is_some() {
        return by_mentions(cx, written, at);
    }
    let (context, obligations) = (Context::of(cx), cx.types.mark());
    let strict_sites = cx
        .own_code
        .as_ref()
        .map_or(0, |own_code| own_code.demands.strict.len());
    let parts = (0..=written.inputs.len()).map(|_| cx.foreign()).collect();
    match with_signature(cx, written, parts, at) {
        Err(_) if !cx.in_spec() => {
            context.restore(cx);
            cx.types.abandon(obligations);
            if let Some(own_code) = &mut cx.own_code {
                own_code.demands.strict.truncate(strict_sites);
                own_code.forget_literals_from(at.0);
            }
            by_mentions(cx, written, at)
        }
        checked => checked,
    }
}

/// A closure or a future that is not looked into. It may change whatever it mentions.
pub fn by_mentions(cx: &mut Checker, written: &impl ToTokens, at: Loc) -> Result<Expr> {
    if cx.in_unsafe
        || idents(written.to_token_stream())
            .iter()
            .any(|word| word == "unsafe")
    {
        return Err(Failure::unsupported(
            at,
            "`unsafe` in a closure or a future that cannot be followed",
            MOVE_IT_OUT,
        ));
    }
    let mut captures = Vec::new();
    for local in cx.locals.mentioned(written) {
        let ty = cx.locals.all[local].ty.clone();
        cx.doubt(&ty);
        captures.push(Expr::new(Kind::Local(local), ty, at).lend());
    }
    super::macros::doubt_widths(cx, &written.to_token_stream().to_string(), &[]);
    Ok(Expr::new(
        Kind::Unseen(format!("what `{}` does", at.brief()), captures),
        Ty::Unknown,
        at,
    ))
}

fn with_signature(
    cx: &mut Checker,
    written: &syn::ExprClosure,
    mut parts: Vec<Ty>,
    at: Loc,
) -> Result<Expr> {
    let mut result = parts.pop().expect("there is a result");
    if let syn::ReturnType::Type(_, ty) = &written.output {
        let declared = cx.written_type(ty)?;
        cx.unify(&declared, &result, at)?;
        result = declared;
    }
    let first = cx.locals.all.len();
    cx.deferred.closures += 1;
    let checked = control::with_target(cx, TargetKind::Function, None, result.clone(), |cx, _| {
        let mut params = Vec::new();
        for (input, given) in written.inputs.iter().zip(&parts) {
            let (pat, ty) = match input {
                syn::Pat::Type(typed) => (&*typed.pat, cx.written_type(&typed.ty)?),
                _ => (input, given.clone()),
            };
            cx.unify(&ty, given, at)?;
            params.push((pattern::irrefutable(cx, pat, &ty)?, ty));
        }
        let body = if cx.shallow(&result) == Ty::Bool {
            expr::condition(cx, &written.body)?
        } else {
            expr::expect(cx, &written.body, &result)?
        };
        Ok((params, body))
    });
    cx.deferred.closures -= 1;
    let ((params, body), target) = checked?;
    let body = body.wrap(|body| Kind::Labelled(target.label, body), result.clone());
    let closure = Closure {
        params,
        body,
        is_move: written.capture.is_some(),
        may_be_once: cx.has_met_fn_once,
        locals: first..cx.locals.all.len(),
    };
    parts.push(result);
    Ok(Expr::new(Kind::Closure(closure.into()), Ty::Fn(parts), at))
}

/// A function as a value is the closure that calls it. Its parameters have just the types in `parts`.
pub fn of_function(
    cx: &mut Checker,
    path: &syn::ExprPath,
    parts: Vec<Ty>,
    at: Loc,
) -> Result<Expr> {
    let params: Vec<_> = (1..parts.len())
        .map(|index| format_ident!("__argument{index}", span = at.1))
        .collect();
    with_signature(
        cx,
        &syn::parse_quote_spanned!(at.1=> |#(#params),*| #path(#(#params),*)),
        parts,
        at,
    )
}
