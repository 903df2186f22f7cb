//! What an `unsafe` operation that is not seen may write through a raw pointer.
//!
//! That is any variable that can be written, and whatever is on the heap, since a pointer into a `Vec` stays good when
//! the `Vec` is moved or shared. So in such a function each variable with a part on the heap is stored, and no other
//! value with one may be alive at the operation.

use super::storage::{self, Need};
use super::value::Val;
use super::{Flow, Lowerer, Stop, escape, validity};
use crate::elaborate::form::{Expr, Kind};
use crate::failure::{Failure, MOVE_IT_OUT};
use crate::ty::{Mutability, Ty};

/// How far into a type's fields the heap is looked for, before it is taken to be there.
const MAX_DEPTH: u32 = 8;

/// Accounts for an operation that is not seen, if it is in `unsafe` code or in a function that has such code.
pub fn may_write(cx: &mut Lowerer, site: usize) -> Flow<()> {
    if !cx.frame.in_unsafe.get() {
        // A pointer may have been made into a reference to an atomic or a `Cell`, which safe code can write.
        if are_used(cx) && !cx.in_spec {
            scramble_variables(cx, site)?;
        }
        return Ok(());
    }
    if !cx.frame.is_annotated {
        return cx.refuse("an `unsafe` operation that is not modelled", MOVE_IT_OUT);
    }
    if !are_used(cx) {
        return storage::require(cx, Need::Pointers);
    }
    cx.findings.pointer_uses += 1;
    let is_iterator = |(_, ty): &(_, Ty)| ty.any(&|part| matches!(part, Ty::Iter(_)));
    if cx.storage.has_loose_heap || cx.frame.function.params.iter().any(is_iterator) {
        let what =
            "an `unsafe` operation that is not modelled, while a value on the heap is in use";
        return cx.refuse(what, MOVE_IT_OUT);
    }
    scramble_variables(cx, site)
}

fn scramble_variables(cx: &mut Lowerer, site: usize) -> Flow<()> {
    for (slot, ty) in cx.storage.own.clone() {
        // No pointer leads to a `&mut`, a closure or an iterator that is still followed.
        if !slot.tree.is_handle() {
            escape::scramble(cx, &slot, &ty, site)?;
        }
    }
    Ok(())
}

fn are_used(cx: &Lowerer) -> bool {
    cx.storage.needs.contains(&Need::Pointers)
}

/// Whether a variable of the annotated function can change though it is not `mut`.
pub fn may_reach(cx: &Lowerer, ty: &Ty) -> bool {
    cx.frame.is_annotated && are_used(cx) && has_heap(cx, ty, 0)
}

/// Keeps [`has_loose_heap`](storage::Storage::has_loose_heap) up to date after an expression, before which it was `before`.
pub fn note_value(cx: &mut Lowerer, expr: &Expr, before: bool) {
    if !are_used(cx) {
        return;
    }
    // A closure or an iterator keeps what it was made from, and that is not stored.
    let kept = match &expr.kind {
        Kind::Let {
            value: Some(place), ..
        }
        | Kind::Test(_, place) => &place.ty,
        Kind::Assign(_, value) => &value.ty,
        _ if has_heap(cx, &expr.ty, 0) => {
            cx.storage.has_loose_heap = true;
            return;
        }
        _ => &expr.ty,
    };
    let is_lazy = |ty: &Ty| !matches!(ty, Ty::Ref(..)) && validity::carries_handle(cx, ty);
    if !kept.any(&is_lazy) {
        cx.storage.has_loose_heap = before;
    }
}

/// `ptr::read`. A copy of a `Vec` or of a `&mut` is a second way to the same memory, which safe code may write at any later point.
pub fn read(cx: &mut Lowerer, source: &Val, ty: &Ty) -> Flow<Val> {
    if !has_heap(cx, ty, 0) && !ty.any(&|part| validity::carries_handle(cx, part)) {
        return Ok(source.clone());
    }
    let what = "`ptr::read` of a value that owns or borrows memory";
    if cx
        .calls
        .iter()
        .any(|item| !item.in_library() && !cx.program().is_annotated(item))
    {
        return cx.refuse(what, MOVE_IT_OUT);
    }
    Err(Stop::Fatal(Failure::unsupported(
        cx.anchor,
        what,
        MOVE_IT_OUT,
    )))
}

/// Whether a part of a value is on the heap. What a `&mut` leads to is stored somewhere else.
fn has_heap(cx: &Lowerer, ty: &Ty, depth: u32) -> bool {
    let inside = |part: &Ty| depth == MAX_DEPTH || has_heap(cx, part, depth + 1);
    match ty {
        Ty::Owned(..) => true,
        Ty::Ref(Mutability::Mutable, _) | Ty::Fn(_) => false,
        Ty::Adt(..) => cx.program().layout(ty).field_types().any(inside),
        _ => !ty.is_opaque() && ty.parts().into_iter().any(inside),
    }
}
