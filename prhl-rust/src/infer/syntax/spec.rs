//! What specs and hints have that Rust does not: claims, `result`, `old` and quantifiers.

use super::{Checker, coerce, expr, pattern, pure};
use crate::failure::{Failure, Result, Verdict};
use crate::infer::typed::{Expr, Hint, Kind, LocalId, Pat};
use crate::tokens::{Loc, each_ident};
use crate::ty::{Dialect, Int, Ty};
use proc_macro2::{Ident, Span};
use quote::ToTokens;

/// Which part of a spec is being read.
#[derive(Clone, Copy, PartialEq)]
pub enum Clause {
    Pre,
    Post,
    Hint,
    Old,
}

#[derive(Default)]
pub struct SpecState {
    pub clause: Option<Clause>,
    /// How many of the locals are parameters.
    pub parameters: usize,
    /// The first of the locals that the spec or the hint binds itself.
    pub own_locals: LocalId,
    /// The integer literals, which must fit their types.
    pub literals: Vec<(Int, Ty, Loc)>,
    pub pure_calls: Vec<pure::SpecCall>,
}

pub fn enter(cx: &mut Checker, clause: Clause) {
    cx.types.set_dialect(Dialect::Spec);
    cx.spec.clause = Some(clause);
    if let Some(own_code) = &mut cx.own_code {
        own_code.is_strict = false;
    }
}

/// Settles all the types, and checks the literals of a spec against theirs.
pub fn close(cx: &mut Checker) -> Result<()> {
    cx.types.finish()?;
    cx.types.table.close();
    for (value, ty, at) in std::mem::take(&mut cx.spec.literals) {
        if let Ty::Int(ty) = cx.shallow(&ty)
            && !ty.contains(&value)
        {
            return Err(
                Verdict::Malformed.at(at, format!("`{value}` does not fit the type `{ty}`"))
            );
        }
    }
    pure::record_spec_calls(cx);
    Ok(())
}

/// The pattern that `post` binds the returned value to, and the claim itself.
pub fn result_pattern<'a>(
    cx: &mut Checker,
    post: &'a syn::Expr,
    ty: &Ty,
) -> Result<(Pat, &'a syn::Expr)> {
    if let syn::Expr::Closure(closure) = post
        && closure.inputs.len() == 1
    {
        return Ok((pattern::pattern(cx, &closure.inputs[0], ty)?, &closure.body));
    }
    let mut mention = None;
    each_ident(post.to_token_stream(), &mut |ident| {
        if ident == "result" && mention.is_none() {
            mention = Some(ident.span());
        }
    });
    if let Some(span) = mention.filter(|_| cx.locals.all.iter().any(|local| local.name == "result"))
    {
        let text = "`result` could be the parameter or the returned value\nhelp: name the returned value yourself, as in `post = |r| r > result`";
        return Err(Verdict::Malformed.at(span, text));
    }
    let result = cx
        .locals
        .declare(&Ident::new("result", Span::call_site()), ty.clone(), false);
    Ok((Pat::binding(result), post))
}

/// A condition of the spec language.
pub fn claim(cx: &mut Checker, written: &syn::Expr) -> Result<Expr> {
    let mut claim = expr::check(cx, written, None)?;
    while let Ty::Ref(_, pointee) = cx.shallow(&claim.ty) {
        claim = claim.wrap(Kind::Deref, (*pointee).clone());
    }
    if cx.types.table.unify(&claim.ty, &Ty::Bool) {
        cx.types.settle()?;
        return coerce::coerce(cx, claim, &Ty::Bool);
    }
    let ty = cx.resolve(&claim.ty);
    let found = if ty.is_integer() {
        "a number".into()
    } else {
        format!("of type `{ty}`")
    };
    let text = claim.at.brief();
    Err(Verdict::Malformed.at(claim.at, format!(
        "`{text}` is {found}, and a condition is needed here\nhelp: compare it with something, as in `{text} == ..`"
    )))
}

/// Reads the hints, now that the types of the function's variables are settled.
pub fn hints(cx: &mut Checker) -> Result<Vec<Hint>> {
    let mut hints = Vec::new();
    for hint in std::mem::take(&mut cx.deferred.hints) {
        hint.context.restore(cx);
        cx.targets.leave_all();
        enter(cx, Clause::Hint);
        cx.spec.own_locals = cx.locals.all.len();
        let written = crate::attribute::claim(hint.tokens).map_err(|failure| Failure {
            at: hint.at,
            ..failure
        })?;
        let claim = claim(cx, &crate::resolve::expand_expr(cx.scope.module, &written)?)?;
        hints.push(Hint {
            label: hint.label,
            is_reverse: hint.is_reverse,
            claim,
            at: hint.at,
        });
        close(cx)?;
    }
    Ok(hints)
}

pub fn old(cx: &mut Checker, args: &[&syn::Expr], at: Loc) -> Result<Expr> {
    if cx.spec.clause == Some(Clause::Pre) {
        return Err(Verdict::Malformed.at(
            at,
            "`pre` is already about the values on entry\nhelp: leave out `old`",
        ));
    }
    let [inner] = args else {
        return Err(Verdict::Malformed.at(at, "`old` takes one expression"));
    };
    let outer = cx.spec.clause.replace(Clause::Old);
    let inner = expr::check(cx, inner, None);
    cx.spec.clause = outer;
    let inner = inner?;
    let ty = inner.ty.clone();
    Ok(Expr::new(Kind::Old(inner.into()), ty, at))
}

/// `forall(..)` or `exists(..)`.
pub fn quantifier(cx: &mut Checker, form: &str, args: &[&syn::Expr], at: Loc) -> Result<Expr> {
    let [syn::Expr::Closure(closure)] = args else {
        return Err(Verdict::Malformed.at(
            at,
            format!("`{form}` takes a closure\nhelp: write `{form}(|x: u32| ..)`"),
        ));
    };
    cx.scoped(|cx| {
        let mut locals = Vec::new();
        for input in &closure.inputs {
            let syn::Pat::Type(typed) = input else {
                return Err(
                    Verdict::Malformed.at(at, "the variable needs a type, as in `|x: u32|`")
                );
            };
            let (syn::Pat::Ident(binding), ty @ (Ty::Bool | Ty::Char | Ty::Int(_))) =
                (&*typed.pat, cx.written_type(&typed.ty)?)
            else {
                let help = "quantify over integers, characters or `bool`s, one name for each";
                return Err(Failure::unsupported(
                    Loc::of(input),
                    format!("`{form}` over this"),
                    help,
                ));
            };
            locals.push(cx.locals.declare(&binding.ident, ty, false));
        }
        let mut body = claim(cx, &closure.body)?;
        for local in locals.into_iter().rev() {
            body = Expr::new(
                Kind::Quantifier {
                    is_universal: form == "forall",
                    local,
                    body: body.into(),
                },
                Ty::Bool,
                at,
            );
        }
        Ok(body)
    })
}
