//! What happens to a value that is handed to code which is not seen.
//!
//! A `&mut` that escapes gives its slot an arbitrary value there and then. The borrow checker lets nothing else read
//! the slot until the borrow ends, so that value stands for whatever is written through the reference meanwhile.
//! The exceptions are the later arguments of a call, and the later indices of a place: see [`scramble_again`].

use super::shape::{self, Source};
use super::storage::{self, Need};
use super::value::{Slot, Val};
use super::{Flow, Lowerer, Stop, closure, site};
use crate::failure::{Failure, MOVE_IT_OUT};
use crate::ty::Ty;
use prhl_core::Term;

/// Lets code that is not seen change whatever the value can, and call any closure in it.
pub fn escape(cx: &mut Lowerer, value: &Val, site: usize) -> Flow<()> {
    match value {
        Val::Absent | Val::Scalar(_) | Val::Untracked(_) => Ok(()),
        Val::Record(parts) => all(cx, parts, site),
        Val::Mut(loan) => scramble(cx, &loan.slot, &loan.ty, site),
        Val::Closure(code, captures) => {
            if code.origin.dialect != crate::ty::Dialect::Library {
                let effects = closure::probe(cx, value)?;
                // It could be called at any later point.
                if effects.uses_pointers {
                    return Err(Stop::Fatal(Failure::unsupported(
                        cx.anchor,
                        "`unsafe` in a closure that is handed to code which cannot be seen into",
                        MOVE_IT_OUT,
                    )));
                }
                if effects.can_panic {
                    may_panic(cx, site)?;
                }
            }
            all(cx, captures, site)
        }
        Val::Iter(stream, _) => {
            if stream.can_panic {
                may_panic(cx, site)?;
            }
            all(cx, &stream.holds, site)
        }
    }
}

pub fn all(cx: &mut Lowerer, values: &[Val], site: usize) -> Flow<()> {
    values.iter().try_for_each(|value| escape(cx, value, site))
}

/// The value with each `&mut`, closure and iterator in it escaped, and no longer followed.
pub fn give_up(cx: &mut Lowerer, value: &Val) -> Flow<Val> {
    fn untracked(value: &Val, site: usize) -> Val {
        match value {
            Val::Record(parts) => {
                Val::Record(parts.iter().map(|part| untracked(part, site)).collect())
            }
            _ if value.is_handle() => Val::Untracked(Some(site)),
            _ => value.clone(),
        }
    }
    if !value.has_handle() {
        return Ok(value.clone());
    }
    let site = site::unseen(
        cx,
        &format!(
            "what becomes of the `&mut`, closure or iterator in `{}`",
            cx.at.brief()
        ),
    );
    escape(cx, value, site)?;
    Ok(untracked(value, site))
}

/// Gives a slot an arbitrary value, if it can be written.
pub fn scramble(cx: &mut Lowerer, slot: &Slot, ty: &Ty, site: usize) -> Flow<()> {
    let Some(owner) = &slot.owner else {
        return escape(cx, &slot.tree, site);
    };
    // The code could make a `&mut` in it lead somewhere else.
    if slot
        .tree
        .any(&|part| part.is_handle() || matches!(part, Val::Absent))
    {
        return storage::require(cx, Need::Untracked(owner.clone()));
    }
    cx.scrambled.push((slot.clone(), ty.clone(), site));
    let value = shape::fresh(cx, ty, "unknown", Source::Unknown(site))?;
    // A slice keeps its length. The cells around it may get anything too, which only adds runs.
    if matches!(ty, Ty::Slice(_) | Ty::Str) || slot.window.is_some() {
        return storage::write(cx, &slot.cells(), value.cells());
    }
    storage::write(cx, slot, &value)
}

/// A slot that was scrambled, with its type and the site to blame.
pub type Scrambled = (Slot, Ty, usize);

/// Evaluates several operands, and then scrambles again what they have scrambled.
///
/// The borrow of an argument or a receiver begins only after the later operands, which may still read or write its slot.
pub fn scramble_again<T>(
    cx: &mut Lowerer,
    operands: impl FnOnce(&mut Lowerer) -> Flow<T>,
) -> Flow<T> {
    let before = cx.scrambled.len();
    let evaluated = operands(cx)?;
    for (slot, ty, site) in cx.scrambled.split_off(before) {
        scramble(cx, &slot, &ty, site)?;
    }
    Ok(evaluated)
}

/// Makes it an unknown whether the run goes on, so that no counterexample can rest on that.
pub fn may_panic(cx: &mut Lowerer, site: usize) -> Flow<()> {
    if !cx.in_spec {
        let returns = shape::fresh(cx, &Ty::Bool, "returns", Source::Unknown(site))?;
        cx.assume(returns.term());
    }
    Ok(())
}

/// The call of code that is not seen, once its arguments are evaluated.
pub fn call(cx: &mut Lowerer, args: &[Val], result: &Ty, site: usize) -> Flow<Val> {
    all(cx, args, site)?;
    super::pointers::may_write(cx, site)?;
    let value = shape::fresh(cx, result, "unknown", Source::Unknown(site))?;
    // A run is marked as having made the call, even if that has no value.
    if value.leaves().is_empty() && !cx.in_spec {
        site::mark(cx, &Term::bool(true), site);
    }
    Ok(value)
}
