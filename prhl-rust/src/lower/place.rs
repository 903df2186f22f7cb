//! Finds the slot that a place names.

use super::code::{Stmt, program};
use super::shape::{self, Source};
use super::value::{Slot, Val};
use super::{Flow, Lowerer, escape, expr, sequence, site, storage};
use crate::elaborate::form::{Expr, Place, PlaceKind};
use crate::failure::MOVE_IT_OUT;
use crate::ty::{Mutability, Ty};

pub fn slot(cx: &mut Lowerer, place: &Place) -> Flow<Slot> {
    let found = match &*place.kind {
        PlaceKind::Local(local) => cx.frame.slot(*local),
        PlaceKind::Entry(local) => cx.frame.entry.get(*local).cloned().flatten(),
        PlaceKind::Field(base, field) => return Ok(slot(cx, base)?.field(field.index)),
        PlaceKind::Temporary(Mutability::Shared, value) => {
            return Ok(Slot::of(expr::value(cx, value)?));
        }
        _ => return cx.located(place.at, |cx| computed(cx, place)),
    };
    found.map_or_else(
        || cx.refuse("a variable that has no value here", MOVE_IT_OUT),
        Ok,
    )
}

fn computed(cx: &mut Lowerer, place: &Place) -> Flow<Slot> {
    match &*place.kind {
        PlaceKind::Deref(base) => {
            let pointer = slot(cx, base)?;
            storage::pointee(cx, pointer, &base.ty)
        }
        PlaceKind::Index(base, index) => {
            escape::scramble_again(cx, |cx| sequence::indexed(cx, base, index))
        }
        PlaceKind::Inside(mutability, base, operands) => {
            inside(cx, *mutability, base, operands, &place.ty)
        }
        PlaceKind::Temporary(_, value) => {
            let value = expr::value(cx, value)?;
            storage::allocate(cx, "temporary", &place.ty, &value)
        }
        PlaceKind::Local(_) | PlaceKind::Entry(_) | PlaceKind::Field(..) => {
            unreachable!("these need no code")
        }
    }
}

/// Refuses code that gives a new target to a shared reference while a place behind it is in use. Whether the old or the new
/// target is then read depends on the types.
pub fn require_steady(
    cx: &Lowerer,
    slot: &Slot,
    code: &[Stmt],
    variables: usize,
    what: &str,
) -> Flow<()> {
    if slot.owner.is_some() || code.is_empty() {
        return Ok(());
    }
    let mut leaves = slot.tree.leaves();
    leaves.retain(|leaf| cx.variables.is_mutable(leaf));
    if leaves.is_empty()
        || !cx
            .variables
            .assigned_among(&program(code).0, variables)
            .iter()
            .any(|changed| leaves.contains(changed))
    {
        return Ok(());
    }
    cx.refuse(what, "work it out in a statement of its own first")
}

/// A slot of type `ty` somewhere in or behind a value that is not modelled.
fn inside(
    cx: &mut Lowerer,
    mutability: Mutability,
    base: &Place,
    operands: &[Expr],
    ty: &Ty,
) -> Flow<Slot> {
    let (whole, operands) =
        escape::scramble_again(cx, |cx| Ok((slot(cx, base)?, expr::values(cx, operands)?)))?;
    let site = site::unknown_value(cx, std::slice::from_ref(&whole.tree));
    escape::all(cx, &operands, site)?;
    if !mutability.is_mutable() {
        return Ok(Slot::of(shape::fresh(
            cx,
            ty,
            "unknown",
            Source::Unknown(site),
        )?));
    }
    escape::scramble(cx, &whole, &base.ty, site)?;
    super::pointers::may_write(cx, site)?;
    let value = shape::fresh(cx, ty, "unknown", Source::Unknown(site))?;
    storage::store(cx, "temporary", ty, &value)
}

/// The value in a slot, in terms that may lose it at the next assignment. A part of an array is an array of its own.
pub fn get(cx: &mut Lowerer, slot: &Slot, ty: &Ty) -> Flow<Val> {
    match (ty, &slot.window) {
        (Ty::Array(element, _), Some((_, len))) => sequence::as_array(cx, slot, len, element),
        _ => Ok(slot.get()),
    }
}

pub fn borrow(cx: &mut Lowerer, slot: Slot, mutability: Mutability, ty: &Ty) -> Flow<Val> {
    if mutability.is_mutable() {
        return Ok(Val::loan(slot, ty));
    }
    let value = get(cx, &slot, ty)?;
    if value.has_handle() {
        storage::frozen(cx, value)
    } else {
        Ok(value)
    }
}
