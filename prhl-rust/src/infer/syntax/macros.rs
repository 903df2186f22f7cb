//! The macros whose meanings are known. Any other that was not expanded might return early, so it is refused.

use super::macro_arguments::{Arguments, log_arguments, matches_arguments};
use super::{Checker, confirm, expr, operator, pattern};
use crate::failure::{Failure, Result, Verdict};
use crate::infer::typed::{Arm, Expr, Kind, Pat};
use crate::resolve::{Module, Namespace, Res};
use crate::tokens::Loc;
use crate::ty::{Comparison, Dialect, IntTy, Mutability, Ty};
use syn::parse::Parser;

const LEVELS: &[&str] = &["trace", "debug", "info", "warn", "error"];
const LOG: &[&str] = &["log", "log_enabled"];
const TRACING: &[&str] = &[
    "event",
    "span",
    "trace_span",
    "debug_span",
    "info_span",
    "warn_span",
    "error_span",
    "enabled",
];

fn resolve(cx: &Checker, call: &syn::Macro) -> Res {
    cx.scope
        .module
        .resolve(&Module::segments(&call.path), Namespace::Macro)
}

/// Whether a macro is a hint, and if so whether it is the reverse one.
pub fn hint_kind(cx: &Checker, call: &syn::Macro) -> Option<bool> {
    match resolve(cx, call).within("prhl")? {
        [name] if name == "invariant" => Some(false),
        [name] if name == "reverse_invariant" => Some(true),
        _ => None,
    }
}

pub fn call(cx: &mut Checker, call: &syn::Macro, expected: Option<&Ty>) -> Result<Expr> {
    let at = Loc(
        call.path.segments[0].ident.span(),
        call.delimiter.span().close(),
    );
    if hint_kind(cx, call).is_some() {
        return Err(Verdict::Malformed.at(at, "a hint must stand first in a loop's body"));
    }
    let res = resolve(cx, call);
    let is_of = |name: &str, also: &[&str]| matches!(res.within(name), Some([own]) if LEVELS.contains(&own.as_str()) || also.contains(&own.as_str()));
    let is_logger = match &res {
        Res::Ambient(name) => {
            LEVELS.contains(&name.as_str()) && cx.scope.module.uses_only_logging_macros()
        }
        _ => is_of("log", LOG) || is_of("tracing", TRACING),
    };
    let checked = match (&res, res.within("std")) {
        _ if is_logger && cx.dialect() == Dialect::Rust => Some(log(cx, call, at)?),
        (Res::Ambient(name), _) | (_, Some([.., name])) => std_macro(cx, name, call, expected, at)?,
        _ => None,
    };
    checked.ok_or_else(|| {
        let what = format!(
            "the macro `{}!`, which might return early or assign to anything",
            Loc::of(&call.path).text()
        );
        Failure::unsupported(
            at,
            what,
            "write out what it does, or call a function instead",
        )
    })
}

fn parsed<T>(
    cx: &Checker,
    call: &syn::Macro,
    parser: impl Parser<Output = T>,
    at: Loc,
) -> Result<T> {
    parser.parse2(call.tokens.clone()).or_else(|error| {
        cx.error(
            at,
            format!("this macro's arguments are not understood ({error})"),
        )
    })
}

fn std_macro(
    cx: &mut Checker,
    name: &str,
    call: &syn::Macro,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Option<Expr>> {
    if let Some(own_code) = &mut cx.own_code {
        own_code.note_std_macro(name, call);
    }
    let arguments =
        |cx: &Checker| parsed(cx, call, Arguments::parse_terminated, at).map(Vec::from_iter);
    let unknown = |args, ty| {
        Expr::new(
            Kind::Unseen(format!("the value of `{name}!`"), args),
            ty,
            at,
        )
    };
    let checked = match name {
        "assert" | "assert_eq" | "assert_ne" => assertion(cx, name, &arguments(cx)?, at)?,
        "debug_assert" | "debug_assert_eq" | "debug_assert_ne" => {
            let check = assertion(cx, &name["debug_".len()..], &arguments(cx)?, at)?;
            let present = Expr::new(Kind::Cfg("debug_assertions".into()), Ty::Bool, at);
            check.wrap(|check| Kind::If(present.into(), check, None), Ty::UNIT)
        }
        "panic" | "unreachable" | "todo" | "unimplemented" => panic(cx, &arguments(cx)?, at)?,
        "print" | "println" | "eprint" | "eprintln" => Expr::new(
            Kind::Block(formatted(cx, &arguments(cx)?)?, None),
            Ty::UNIT,
            at,
        ),
        "format" => unknown(formatted(cx, &arguments(cx)?)?, Ty::string()),
        "format_args" => unknown(formatted(cx, &arguments(cx)?)?, Ty::Unknown),
        "write" | "writeln" if let [sink, rest @ ..] = &arguments(cx)?[..] => {
            let sink = expr::check(cx, sink, None)?;
            // The `write_fmt` that it has may settle its type.
            cx.doubt(&sink.ty);
            let mut args = vec![sink.lend()];
            args.extend(formatted(cx, rest)?);
            unknown(args, cx.foreign())
        }
        "dbg" if let [value] = &arguments(cx)?[..] => {
            let value = expr::check(cx, value, None)?;
            let ty = value.ty.clone();
            Expr::new(Kind::Coerce(value.into()), ty, at)
        }
        "matches" => matches(cx, call, at)?,
        "cfg" => Expr::new(Kind::Cfg(call.tokens.to_string()), Ty::Bool, at),
        "vec" => vec(cx, call, expected, at)?,
        "concat" | "env" | "file" | "include_str" | "module_path" | "stringify" => {
            unknown(Vec::new(), Ty::Str.shared())
        }
        "line" | "column" => unknown(Vec::new(), Ty::Int(IntTy::U32)),
        "is_x86_feature_detected" | "is_aarch64_feature_detected" => {
            return Ok(Some(unknown(Vec::new(), Ty::Bool)));
        }
        "include_bytes" | "option_env" => unknown(Vec::new(), cx.foreign()),
        _ => return Ok(None),
    };
    confirm::std_macro(cx, name, &call.path);
    Ok(Some(checked))
}

/// The arguments of a format string, which are borrowed.
fn formatted(cx: &mut Checker, arguments: &[syn::Expr]) -> Result<Vec<Expr>> {
    let (template, arguments) = match arguments {
        [
            syn::Expr::Lit(syn::ExprLit {
                lit: syn::Lit::Str(text),
                ..
            }),
            rest @ ..,
        ] => (text.value(), rest),
        _ => (ANY_WIDTH.into(), arguments),
    };
    let mut checked = Vec::new();
    for argument in arguments {
        let value = match argument {
            syn::Expr::Assign(named) if matches!(&*named.left, syn::Expr::Path(name) if name.qself.is_none() && name.path.get_ident().is_some()) => {
                &named.right
            }
            _ => argument,
        };
        checked.push(expr::check(cx, value, None)?.borrow(Mutability::Shared));
    }
    doubt_widths(cx, &template, &checked);
    Ok(checked)
}

/// Stands for a format string that cannot be seen.
const ANY_WIDTH: &str = "$";

/// A width or a precision that a format string refers to must be a `usize`, which may settle a literal's type.
pub fn doubt_widths(cx: &Checker, template: &str, arguments: &[Expr]) {
    if !template.contains('$') && !template.contains(".*") {
        return;
    }
    for argument in arguments {
        cx.doubt(&argument.ty);
    }
    for &local in &cx.locals.visible {
        let local = &cx.locals.all[local];
        if template.contains(&format!("{}$", local.name)) {
            cx.doubt(&local.ty);
        }
    }
}

fn panic(cx: &mut Checker, message: &[syn::Expr], at: Loc) -> Result<Expr> {
    let panic = Expr::new(Kind::Panic, Ty::Never, at);
    Ok(Expr::new(
        Kind::Block(formatted(cx, message)?, Some(panic.into())),
        Ty::Never,
        at,
    ))
}

fn assertion(cx: &mut Checker, kind: &str, arguments: &[syn::Expr], at: Loc) -> Result<Expr> {
    let (holds, message) = match (kind, arguments) {
        ("assert", [condition, message @ ..]) => {
            // The macro negates its condition, so that may be a reference or anything else with a `Not`.
            let condition = expr::check(cx, condition, None)?;
            let fails = operator::not(cx, condition, at)?;
            let fails = super::coerce::coerce(cx, fails, &Ty::Bool)?;
            (fails.wrap(Kind::Not, Ty::Bool), message)
        }
        ("assert_eq", [left, right, message @ ..]) => (
            operator::compare(cx, Comparison::Eq, left, right, at)?,
            message,
        ),
        // This one tests `==` too, whatever the type's own `ne` says.
        ("assert_ne", [left, right, message @ ..]) => (
            operator::compare(cx, Comparison::Eq, left, right, at)?.wrap(Kind::Not, Ty::Bool),
            message,
        ),
        _ => return cx.error(at, "this macro needs more arguments".into()),
    };
    let check = Expr::new(
        Kind::Or(holds.into(), panic(cx, message, at)?.into()),
        Ty::Bool,
        at,
    );
    Ok(Expr::new(Kind::Block(vec![check], None), Ty::UNIT, at))
}

fn matches(cx: &mut Checker, call: &syn::Macro, at: Loc) -> Result<Expr> {
    let (value, pat, guard) = parsed(cx, call, matches_arguments, at)?;
    let value = expr::check(cx, &value, None)?;
    let (pat, guard) = cx.scoped(|cx| {
        let pat = pattern::pattern(cx, &pat, &value.ty)?;
        Ok((
            pat,
            guard.map(|guard| expr::condition(cx, &guard)).transpose()?,
        ))
    })?;
    let yes = Arm {
        pat,
        guard,
        body: Expr::truth(true, at),
        at,
    };
    let no = Arm {
        pat: Pat::Wild,
        guard: None,
        body: Expr::truth(false, at),
        at,
    };
    Ok(Expr::new(
        Kind::Match(value.into(), vec![yes, no]),
        Ty::Bool,
        at,
    ))
}

fn vec(cx: &mut Checker, call: &syn::Macro, expected: Option<&Ty>, at: Loc) -> Result<Expr> {
    let tokens = &call.tokens;
    let written: syn::Expr =
        syn::parse2(quote::quote!([#tokens])).or_else(|error| cx.error(at, error.to_string()))?;
    if let syn::Expr::Repeat(repeat) = &written {
        let element = expr::check(cx, &repeat.expr, None)?;
        let len = expr::expect(cx, &repeat.len, &cx.definitions.usize())?;
        let ty = element.ty.clone().vec();
        return Ok(Expr::new(
            Kind::Repeat(element.into(), Some(len.into())),
            ty,
            at,
        ));
    }
    let expected = expected.and_then(|ty| cx.shallow(ty).pointee().cloned());
    let array = expr::check(cx, &written, expected.as_ref())?;
    let element = array.ty.element().cloned().unwrap_or(Ty::Unknown);
    Ok(Expr::new(array.kind, element.vec(), at))
}

/// Whether a logging macro evaluates its arguments depends on the level that is set.
fn log(cx: &mut Checker, call: &syn::Macro, at: Loc) -> Result<Expr> {
    let mut arguments = Vec::new();
    for argument in parsed(cx, call, log_arguments, at)? {
        arguments.push(expr::check(cx, &argument, None)?.borrow(Mutability::Shared));
    }
    doubt_widths(cx, &call.tokens.to_string(), &arguments);
    let effects = Expr::new(Kind::Maybe(arguments), Ty::UNIT, at);
    let name = call.path.segments[call.path.segments.len() - 1]
        .ident
        .to_string();
    if name.ends_with("span") || name.ends_with("enabled") {
        return Ok(Expr::new(
            Kind::Unseen(format!("the value of `{name}!`"), vec![effects]),
            cx.foreign(),
            at,
        ));
    }
    Ok(effects)
}
