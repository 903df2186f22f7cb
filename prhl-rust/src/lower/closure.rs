//! Makes closures and calls them.

use super::code::{can_block, has_fact, program};
use super::shape::{self, Source};
use super::value::{Code, Slot, Val};
use super::{Flow, Lowerer, Stop, convert, escape, expr, pattern, site, storage};
use crate::elaborate::form::{Closure, Expr};
use crate::ty::{Dialect, Ty};
use std::rc::Rc;

pub fn make(cx: &mut Lowerer, captures: &[Expr], closure: &Rc<Closure>) -> Flow<Val> {
    let captures = expr::values(cx, captures)?;
    Ok(Val::Closure(
        Rc::new(Code {
            closure: closure.clone(),
            origin: cx.frame.sibling(),
        }),
        captures,
    ))
}

fn has_state(value: &Val) -> bool {
    matches!(value, Val::Closure(code, _) if code.closure.captures.iter().any(|capture| capture.is_state))
}

/// A slot for a closure that will be called again and again.
pub fn kept(cx: &mut Lowerer, closure: &Val, ty: &Ty) -> Flow<Slot> {
    if has_state(closure) {
        storage::store(cx, "closure", ty, closure)
    } else {
        Ok(Slot::of(closure.clone()))
    }
}

/// Calls the closure in a slot, which the caller knows by the type `ty`.
pub fn invoke(cx: &mut Lowerer, slot: &Slot, ty: &Ty, args: Vec<Val>) -> Flow<Val> {
    let types = ty.parts();
    let result = types[args.len()];
    let code = match &slot.tree {
        Val::Mut(loan) => return invoke(cx, &loan.slot, ty, args),
        Val::Closure(..) if slot.owner.is_none() && has_state(&slot.tree) => {
            let copy = kept(cx, &slot.tree, ty)?;
            return invoke(cx, &copy, ty, args);
        }
        Val::Closure(code, _) => code.clone(),
        Val::Record(results) => return Ok(results[0].clone()),
        other => {
            let what = format!("what the closure in `{}` does", cx.at.brief());
            let site = site::on_operands(cx, &what, std::slice::from_ref(other), None);
            return escape::call(cx, &args, result, site);
        }
    };
    if code.origin.dialect != Dialect::Library {
        storage::lend_to_user(cx, &args)?;
    }
    let frame = code.origin.sibling();
    for (index, capture) in code.closure.captures.iter().enumerate() {
        frame.bind(
            capture.local,
            if capture.is_state {
                slot.field(index)
            } else {
                slot.field(index).read_only()
            },
        );
    }
    let value = cx.in_frame(Rc::new(frame), |cx| {
        for (((pat, own), arg), given) in code.closure.params.iter().zip(args).zip(types) {
            let arg = convert::convert(cx, arg, given, own)?;
            pattern::bind_value(cx, pat, arg, own)?;
        }
        expr::value(cx, &code.closure.body)
    })?;
    convert::convert(cx, value, &code.closure.body.ty, result)
}

/// What a call of a closure can do besides giving a result.
#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub can_write: bool,
    pub can_panic: bool,
    /// Whether it may go on for ever, or run out of memory.
    pub can_diverge: bool,
    /// Whether something in it is not seen.
    pub has_unknown: bool,
    /// Whether it has `unsafe` code that may write through a raw pointer.
    pub uses_pointers: bool,
    /// Whether the library may call one of the user's impls in it.
    pub calls_impls: bool,
    pub is_refused: bool,
}

impl Effects {
    /// Those of a closure that is not followed.
    const UNKNOWN: Effects = Effects {
        can_write: true,
        can_panic: false,
        can_diverge: true,
        has_unknown: true,
        uses_pointers: false,
        calls_impls: true,
        is_refused: false,
    };

    /// Whether it makes no difference how often the closure is called.
    pub fn are_none(self) -> bool {
        !(self.can_write || self.can_panic || self.can_diverge || self.has_unknown)
    }
}

/// Calls a closure on arbitrary arguments, and throws the code away.
pub fn probe(cx: &mut Lowerer, closure: &Val) -> Flow<Effects> {
    let code = match closure {
        Val::Closure(code, _) => code,
        Val::Mut(loan) => return probe(cx, &loan.slot.tree),
        _ => return Ok(Effects::UNKNOWN),
    };
    let (sites, hints) = (cx.findings.sites.len(), cx.findings.hints.len());
    let (approximation, pointer_uses) = (cx.findings.approximation, cx.findings.pointer_uses);
    let impl_calls = cx.findings.impl_calls;
    let effects = trial_call(cx, closure, &code.closure);
    // Nothing may be left that names one of the sites.
    cx.findings.sites.truncate(sites);
    cx.findings.hints.truncate(hints);
    cx.findings.approximation = approximation;
    let effects = effects?;
    Ok(Effects {
        uses_pointers: cx.findings.pointer_uses > pointer_uses,
        calls_impls: effects.calls_impls || cx.findings.impl_calls > impl_calls,
        ..effects
    })
}

fn trial_call(cx: &mut Lowerer, closure: &Val, code: &Closure) -> Flow<Effects> {
    let mut parts: Vec<Ty> = code.params.iter().map(|(_, ty)| ty.clone()).collect();
    let count = cx.variables.count();
    let site = site::unseen(cx, "an item");
    let (_, args) = cx.block(|cx| {
        parts
            .iter()
            .map(|ty| shape::fresh(cx, ty, "item", Source::Unknown(site)))
            .collect::<Flow<Vec<Val>>>()
    })?;
    let Some(args) = args else {
        return Ok(Effects::default());
    };
    let is_lent = args.iter().any(Val::has_handle);
    parts.push(code.body.ty.clone());
    let code = match cx.block(|cx| invoke(cx, &Slot::of(closure.clone()), &Ty::Fn(parts), args)) {
        Ok((code, _)) => code,
        Err(Stop::Refused(_)) => {
            return Ok(Effects {
                can_panic: true,
                is_refused: true,
                ..Effects::UNKNOWN
            });
        }
        Err(stop) => return Err(stop),
    };
    let (call, _) = program(&code);
    Ok(Effects {
        can_write: is_lent
            || has_state(closure)
            || !cx.variables.assigned_among(&call, count).is_empty(),
        can_panic: can_block(&code) || cx.findings.sites[site..].iter().any(site::Site::may_unwrap),
        can_diverge: call.has_loop() || has_fact(&code),
        has_unknown: cx.findings.sites[site + 1..]
            .iter()
            .any(site::Site::is_unknown),
        ..Effects::default()
    })
}

/// Whether a clone of a closure captures the same values.
pub fn clones_plainly(cx: &Lowerer, closure: &Val) -> bool {
    let Val::Closure(code, values) = closure else {
        return false;
    };
    code.closure
        .captures
        .iter()
        .zip(values)
        .all(|(capture, value)| match value {
            Val::Mut(loan) => clones_plainly(cx, &loan.slot.tree),
            Val::Closure(..) => clones_plainly(cx, value),
            _ => super::built_in::clones_plainly(cx, code.origin.ty(capture.local)),
        })
}
