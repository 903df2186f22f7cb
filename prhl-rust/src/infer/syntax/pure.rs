//! Calls that cannot be seen into, with and without the user's promise that they are pure.

use super::confirm::{self, Confirmation, spelled};
use super::{Checker, closure, expr, unwrapped};
use crate::failure::Result;
use crate::infer::promise::PureKey;
use crate::infer::typed::{Expr, Kind};
use crate::infer::types::Doubt;
use crate::tokens::{Loc, idents};
use crate::ty::{Foreign, Ty};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// A spec's call of a pure function that cannot be read.
pub struct SpecCall {
    key: PureKey,
    result: Ty,
    /// The call, if it is Rust that makes sense at the top of the function.
    tokens: Option<TokenStream>,
}

/// Adds the arguments that are written to those that are checked already. A signature that is not seen may
/// decide their types.
fn foreign_arguments(
    cx: &mut Checker,
    mut args: Vec<Expr>,
    written: &[&syn::Expr],
) -> Result<Vec<Expr>> {
    for arg in written {
        let checked = match unwrapped(arg) {
            syn::Expr::Closure(written) => closure::for_unseen_code(cx, written, Loc::expr(arg))?,
            _ => expr::check(cx, arg, None)?,
        };
        args.push(checked);
    }
    for arg in &args {
        let lent = if let Kind::Receiver(receiver) = &arg.kind {
            receiver
        } else {
            arg
        };
        cx.doubt(&lent.ty);
    }
    Ok(args)
}

pub fn unseen(
    cx: &mut Checker,
    what: String,
    args: Vec<Expr>,
    written: &[&syn::Expr],
    at: Loc,
) -> Result<Expr> {
    let args = foreign_arguments(cx, args, written)?;
    Ok(Expr::new(Kind::Unseen(what, args), cx.foreign(), at))
}

/// A call of a function that the user vouches for. Its result has the type that the spec gave it.
pub fn promised(
    cx: &mut Checker,
    mut key: PureKey,
    args: Vec<Expr>,
    written: &[&syn::Expr],
    call: TokenStream,
    at: Loc,
) -> Result<Expr> {
    let args = foreign_arguments(cx, args, written)?;
    cx.types.settle()?;
    for arg in &args {
        let is_literal =
            matches!(arg.kind, Kind::Literal(_)) && cx.shallow(&arg.ty).is_integer_var();
        key.params.push(if is_literal {
            Ty::Unknown
        } else {
            arg.ty.clone()
        });
    }
    let result = result_type(cx, &key);
    if cx.in_spec() {
        let is_rust =
            is_plain_rust(cx, &call) && !args.iter().any(|arg| cx.shallow(&arg.ty) == Ty::Exact);
        cx.spec.pure_calls.push(SpecCall {
            key: key.clone(),
            result: result.clone(),
            tokens: is_rust.then_some(call),
        });
    }
    Ok(Expr::new(Kind::Pure(key, args), result, at))
}

fn result_type(cx: &Checker, key: &PureKey) -> Ty {
    let known = cx
        .promises
        .results
        .borrow()
        .get(&settled(cx, key))
        .cloned()
        .flatten();
    reopened(cx, &known.unwrap_or(Ty::Unknown))
}

/// Whether a part of a spec makes sense at the top of the function.
fn is_plain_rust(cx: &Checker, tokens: &TokenStream) -> bool {
    let own_locals = &cx.locals.all[cx.spec.parameters..];
    let is_spec_only =
        |word: &String| word == "old" || own_locals.iter().any(|local| local.name == *word);
    !idents(tokens.clone()).iter().any(is_spec_only) && confirm::is_own(cx, tokens)
}

/// A field of a struct that cannot be read is a function of the struct, if the spec names it. rustc then confirms its type,
/// and that no `Deref` leads to it.
pub fn foreign_field(
    cx: &mut Checker,
    (base, derefs): (&Expr, usize),
    name: &str,
    written: &syn::ExprField,
) -> Option<(PureKey, Ty)> {
    let ty = cx.resolve(&base.ty);
    let Ty::Foreign(Foreign::Path(path), _) = &ty else {
        return None;
    };
    let key = PureKey {
        params: vec![ty.clone().shared()],
        ..PureKey::new(format!("field.{name}"), vec![ty.clone()])
    };
    let result = result_type(cx, &key);
    if !cx.in_spec() {
        return cx
            .promises
            .results
            .borrow()
            .contains_key(&settled(cx, &key))
            .then_some((key, result));
    }
    let tokens = written.to_token_stream();
    let path: syn::Path = syn::parse_str(&format!("::{path}"))
        .ok()
        .filter(|_| is_plain_rust(cx, &tokens))?;
    let mut whole = written.base.to_token_stream();
    for _ in 0..derefs {
        whole = quote!((*#whole));
    }
    let member = &written.member;
    confirm::push(
        cx,
        Confirmation::Open(quote!(let #path { #member: _, .. } = #whole;)),
    );
    cx.spec.pure_calls.push(SpecCall {
        key: key.clone(),
        result: result.clone(),
        tokens: Some(tokens),
    });
    Some((key, result))
}

fn settled(cx: &Checker, key: &PureKey) -> PureKey {
    key.map(&mut |ty| cx.resolve(ty))
}

/// The type with a variable for each part that is not known.
fn reopened(cx: &Checker, ty: &Ty) -> Ty {
    if ty.is_unsure() || *ty == Ty::Exact {
        return cx.types.table.doubted(Doubt::Pure);
    }
    ty.map(&mut |part| reopened(cx, part))
}

/// Lets the code rely on the result types that the spec gives to pure functions, where rustc can confirm them.
pub fn record_spec_calls(cx: &mut Checker) {
    for SpecCall {
        key,
        result,
        tokens,
    } in std::mem::take(&mut cx.spec.pure_calls)
    {
        let (key, result) = (settled(cx, &key), cx.resolve(&result));
        let Some(call) = tokens.filter(|_| !result.is_unsure()) else {
            cx.promises.results.borrow_mut().entry(key).or_default();
            continue;
        };
        let ty = spelled(&result);
        // On its own the call has no context to infer a type argument from, which might differ in the code.
        confirm::push(cx, Confirmation::Open(quote!(let _ = #call;)));
        confirm::push(cx, Confirmation::Open(quote!(let _: #ty = #call;)));
        cx.promises.results.borrow_mut().insert(key, Some(result));
    }
}

/// In a spec, takes a pure function's result to be an `Option` or a `Result` if it is used as one. rustc confirms that.
pub fn guess_receiver(cx: &Checker, ty: &Ty, method: &str) {
    if !is_guessable(cx, ty) {
        return;
    }
    let part = || cx.types.table.doubted(Doubt::Pure);
    let guess = match method {
        "is_ok" | "is_err" | "is_ok_and" | "is_err_and" | "ok" => {
            Ty::std("Result", vec![part(), part()])
        }
        "is_some" | "is_none" | "is_some_and" | "is_none_or" => Ty::std("Option", vec![part()]),
        _ => return,
    };
    cx.types.table.unify(ty, &guess);
}

pub fn is_guessable(cx: &Checker, ty: &Ty) -> bool {
    cx.in_spec() && cx.shallow(ty).is_blank() && cx.types.table.doubt_of(ty) == Some(Doubt::Pure)
}
