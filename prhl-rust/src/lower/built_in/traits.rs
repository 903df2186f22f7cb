//! What std's impls and `derive` do for `Clone`, `Default`, `From`, `TryFrom` and `Ord`.

use super::{Call, TOTAL_ORDER, unmodelled};
use crate::elaborate::BuiltIn;
use crate::elaborate::form::Definition;
use crate::lower::arithmetic::number;
use crate::lower::shape::{self, CHAR};
use crate::lower::value::{ERR, NONE, OK, Slot, Val};
use crate::lower::{
    Flow, Lowerer, call, compare, control, convert, machine, merge, sequence, validity,
};
use crate::ty::{IntTy, Mutability, Owner, Ty};
use prhl_core::Term;

/// Whether a clone is the same value, all the way down.
pub(in crate::lower) fn clones_plainly(cx: &Lowerer, ty: &Ty) -> bool {
    match ty {
        Ty::Adt(..) | Ty::Tuple(_) => {
            let layout = cx.program().layout(ty);
            layout.derives("Clone") && layout.field_types().all(|field| clones_plainly(cx, field))
        }
        Ty::Ref(Mutability::Shared, _) | Ty::Owned(Owner::Rc | Owner::Arc, _) | Ty::Unknown => true,
        Ty::Owned(_, inner) => clones_plainly(cx, inner),
        _ => {
            ty.is_scalar()
                || ty
                    .element()
                    .is_some_and(|element| clones_plainly(cx, element))
        }
    }
}

pub(super) fn clone(cx: &mut Lowerer, value: &Val, ty: &Ty) -> Flow<Val> {
    match (value, ty) {
        _ if matches!(value, Val::Absent | Val::Untracked(_)) || clones_plainly(cx, ty) => {
            Ok(value.clone())
        }
        (Val::Iter(stream, _), _) if stream.is_pure && stream.clones_plainly => Ok(value.clone()),
        (_, Ty::Adt(..) | Ty::Tuple(_))
            if cx.program().layout(ty).derives("Clone")
                && !cx.program().may_be_copied_bitwise(ty) =>
        {
            let layout = cx.program().layout(ty);
            if !ty.is_enum() {
                let fields = layout.variants[0]
                    .fields
                    .iter()
                    .map(|field| clone(cx, value.field(field.index), &field.ty));
                return Ok(Val::Record(fields.collect::<Flow<_>>()?));
            }
            control::map_variants(cx, value, layout.variants.len(), |cx, index| {
                clone(cx, value.variant(index), &layout.variants[index].as_tuple())
            })
        }
        _ => shape::unknown(cx, ty, "`clone`"),
    }
}

pub(super) fn default(cx: &mut Lowerer, ty: &Ty) -> Flow<Val> {
    match ty {
        Ty::Bool | Ty::Char | Ty::Int(_) | Ty::Exact | Ty::Owned(Owner::Vec | Owner::String, _) => {
            return shape::zeroed(cx, ty);
        }
        Ty::Ref(Mutability::Shared, pointee) if matches!(**pointee, Ty::Str | Ty::Slice(_)) => {
            return shape::zeroed(cx, ty);
        }
        Ty::Array(element, len) if element.is_scalar() && matches!(**len, Ty::Const(_)) => {
            return shape::zeroed(cx, ty);
        }
        Ty::Adt(adt, _) if adt.std_name() == Some("Option") => {
            return Ok(Val::of_variant(NONE, 2, Vec::new()));
        }
        Ty::Adt(..) | Ty::Tuple(_) if cx.program().layout(ty).derives("Default") => {
            let layout = cx.program().layout(ty);
            if !ty.is_enum() {
                return Ok(Val::Record(
                    layout
                        .field_types()
                        .map(|field| default(cx, field))
                        .collect::<Flow<_>>()?,
                ));
            }
            if let Some(variant) = layout.default_variant() {
                return Ok(Val::of_variant(variant, layout.variants.len(), Vec::new()));
            }
        }
        _ => {}
    }
    match cx
        .program()
        .trait_method("Default", "default", vec![ty.clone()])
    {
        Some(own) if own.definition == Definition::Body && own.signature.result == *ty => {
            call::apply(cx, &own, Vec::new())
        }
        _ => shape::unknown(cx, ty, "`default`"),
    }
}

pub(super) fn from(cx: &mut Lowerer, call: &Call) -> Flow<Val> {
    let ((value, from), to) = (call.typed(0), call.result);
    let keeps_elements = |cx: &Lowerer, sequence: &Ty| {
        let is_moved = matches!(from, Ty::Array(..) | Ty::Owned(Owner::Vec | Owner::Box, _));
        from.peeled().element().is_some_and(|own| {
            Some(own) == sequence.element()
                && own.is_identified()
                && (is_moved || clones_plainly(cx, own))
        })
    };
    match (from, to) {
        (Ty::Bool | Ty::Char | Ty::Int(_), Ty::Int(_) | Ty::Char | Ty::Exact)
            if shape::sort_of(to).includes(number(value.term()).sort()) =>
        {
            Ok(Val::Scalar(number(value.term())))
        }
        (Ty::Exact, Ty::Int(_)) => convert::convert(cx, value.clone(), from, to),
        (_, Ty::Int(_)) if from.as_std() == Some(("NonZero", std::slice::from_ref(to))) => {
            Ok(value.field(0).clone())
        }
        (Ty::Ref(..) | Ty::Array(..) | Ty::Owned(..), Ty::Owned(_, sequence))
            if matches!(**sequence, Ty::Str | Ty::Slice(_))
                && keeps_elements(cx, sequence)
                && matches!(value.peeled(), Val::Record(_)) =>
        {
            Ok(cx.keep_all(&value.peeled()))
        }
        _ => convert::forget(cx, value, to),
    }
}

pub(super) fn try_from(cx: &mut Lowerer, call: &Call) -> Flow<Val> {
    let ((value, from), to) = (call.typed(0), call.result.parts()[0]);
    let (fits, converted) = match (from, to, to.peeled()) {
        (Ty::Int(_) | Ty::Exact | Ty::Char | Ty::Bool, Ty::Int(ty), _) => {
            let n = number(value.term());
            (n.fits(machine(*ty)), Val::Scalar(n.wrap(machine(*ty))))
        }
        (Ty::Int(_), Ty::Bool, _) => {
            let is_one = value.term().equals(&Term::int(1));
            (
                value.term().equals(&Term::int(0)).or(&is_one),
                Val::Scalar(is_one),
            )
        }
        (Ty::Int(IntTy::U8 | IntTy::U32), Ty::Char, _) => {
            let (n, most) = (value.term(), Term::int(CHAR.1));
            (
                n.at_most(&most).and(&validity::is_char(n)),
                Val::Scalar(n.least(&most)),
            )
        }
        (
            Ty::Ref(Mutability::Shared, _) | Ty::Owned(Owner::Vec, _),
            Ty::Array(..) | Ty::Ref(Mutability::Shared, _),
            Ty::Array(element, len),
        ) if from.peeled().element() == Some(element)
            && *from.peeled() != Ty::Str
            && !value.has_handle()
            && let Some(len) = shape::array_length(cx, len) =>
        {
            (
                value.length().equals(&len),
                sequence::as_array(cx, &Slot::of(value.clone()), &len, element)?,
            )
        }
        _ => return convert::forget(cx, value, call.result),
    };
    let error = shape::zeroed(cx, call.result.parts()[1])?;
    merge::select(
        cx,
        &fits,
        &Val::of_variant(OK, 2, vec![converted]),
        &Val::of_variant(ERR, 2, vec![error]),
    )
}

/// `cmp`, `min` or `max`.
pub(super) fn order(cx: &mut Lowerer, built_in: BuiltIn, call: &Call) -> Flow<Val> {
    let (a, b) = (call.typed(0), call.typed(1));
    if !compare::is_ordered(cx, a.1, TOTAL_ORDER)
        || (a.1 != b.1 && !(a.1.peeled().is_number() && b.1.peeled().is_number()))
    {
        return unmodelled(cx);
    }
    match (built_in, a.0, b.0) {
        (BuiltIn::Min, Val::Scalar(x), Val::Scalar(y)) if a.1.peeled().is_number() => {
            Ok(Val::Scalar(x.least(y)))
        }
        (BuiltIn::Max, Val::Scalar(x), Val::Scalar(y)) if a.1.peeled().is_number() => {
            Ok(Val::Scalar(x.greatest(y)))
        }
        _ => {
            let is_after = compare::less(cx, b, a, false)?;
            match built_in {
                BuiltIn::Min => merge::select(cx, &is_after, b.0, a.0),
                BuiltIn::Max => merge::select(cx, &is_after, a.0, b.0),
                _ => {
                    let tag = compare::less(cx, a, b, false)?
                        .ite(&Term::int(0), &is_after.ite(&Term::int(2), &Term::int(1)));
                    Ok(Val::of_enum(tag, vec![Val::UNIT; 3]))
                }
            }
        }
    }
}

pub(super) fn size_of(cx: &Lowerer, ty: &Ty) -> Flow<Val> {
    fn size(ty: &Ty) -> Option<Term> {
        match ty {
            Ty::Bool => Some(Term::int(1)),
            Ty::Char => Some(Term::int(4)),
            Ty::Int(ty) => Some(Term::int(ty.bits / 8)),
            Ty::Array(element, len) if let Ty::Const(len) = &**len => {
                Some(size(element)?.mul(&Term::int(len.clone())))
            }
            _ => None,
        }
    }
    size(ty).map_or_else(
        || unmodelled(cx),
        |size| Ok(Val::Scalar(size.wrap(cx.usize()))),
    )
}
