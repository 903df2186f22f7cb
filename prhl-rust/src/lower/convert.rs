//! Gives a value at another type, which differs only in what is not modelled.

use super::shape::{self, Source};
use super::value::Val;
use super::{Flow, Lowerer, control, escape, machine, site};
use crate::ty::{Mutability, Ty};

/// Forgets a value, and gives an arbitrary one of another type.
pub fn forget(cx: &mut Lowerer, value: &Val, to: &Ty) -> Flow<Val> {
    let site = site::unknown_value(cx, std::slice::from_ref(value));
    match value {
        Val::Mut(loan) => escape::scramble(cx, &loan.slot, &loan.ty, site)?,
        _ => escape::escape(cx, value, site)?,
    }
    shape::fresh(cx, to, "unknown", Source::Unknown(site))
}

pub fn convert(cx: &mut Lowerer, value: Val, from: &Ty, to: &Ty) -> Flow<Val> {
    match (from, to, &value) {
        _ if has_layout_of(from, to) => Ok(value),
        (_, _, Val::Absent) | (Ty::Int(_), Ty::Exact, _) => Ok(value),
        // Only specs and the library mix integer types. A number that does not fit makes a spec undefined.
        (Ty::Int(_) | Ty::Exact, Ty::Int(ty), Val::Scalar(n)) => {
            cx.assume(&n.fits(machine(*ty)));
            Ok(Val::Scalar(n.wrap(machine(*ty))))
        }
        // A call converts its arguments and its result.
        (_, Ty::Fn(_), _) if matches!(from.peeled(), Ty::Fn(_)) => Ok(value),
        (Ty::Iter(own), Ty::Iter(item), _) if let Some((stream, position)) = value.stream() => {
            let (own, item) = (own.clone(), item.clone());
            Ok(stream
                .then(move |cx, value, _, _| convert(cx, value, &own, &item))
                .from(position.clone()))
        }
        (
            Ty::Ref(Mutability::Shared, source) | Ty::Owned(_, source),
            Ty::Ref(_, target) | Ty::Owned(_, target),
            _,
        ) if from.same_head(to) => {
            if source.element().is_some() {
                forget(cx, &value, to)
            } else {
                convert(cx, value, source, target)
            }
        }
        (Ty::Adt(..), _, Val::Record(_)) if from.same_head(to) && from.is_enum() => {
            let (source, target) = (cx.program().layout(from), cx.program().layout(to));
            control::map_variants(cx, &value, source.variants.len(), |cx, index| {
                let [from, to] = [&source, &target].map(|layout| layout.variants[index].as_tuple());
                convert(cx, value.variant(index).clone(), &from, &to)
            })
        }
        (Ty::Adt(..) | Ty::Tuple(_), _, Val::Record(parts)) if from.same_head(to) => {
            let (source, target) = (cx.program().layout(from), cx.program().layout(to));
            let mut fields = Vec::new();
            for (part, (from, to)) in parts
                .iter()
                .zip(source.field_types().zip(target.field_types()))
            {
                fields.push(convert(cx, part.clone(), from, to)?);
            }
            Ok(Val::Record(fields))
        }
        _ => forget(cx, &value, to),
    }
}

/// Whether a value of the first type is, as it stands, one of the second.
fn has_layout_of(from: &Ty, to: &Ty) -> bool {
    let has_identity = |ty: &Ty| ty.is_opaque() && *ty != Ty::Unknown;
    match (from, to) {
        _ if from == to => true,
        _ if has_identity(from) && has_identity(to) => true,
        (Ty::Ref(_, source) | Ty::Owned(_, source), _) if from.same_head(to) => {
            match (&**source, to.pointee()) {
                (Ty::Array(a, _), Some(Ty::Slice(b))) => has_layout_of(a, b),
                (_, target) => target.is_some_and(|target| has_layout_of(source, target)),
            }
        }
        (Ty::Slice(a), Ty::Slice(b)) => has_layout_of(a, b),
        (Ty::Array(a, _), Ty::Array(b, len)) if **len == Ty::Unknown => has_layout_of(a, b),
        (Ty::Array(a, x), Ty::Array(b, y)) => x == y && has_layout_of(a, b),
        (Ty::Tuple(_) | Ty::Iter(_), _) | (Ty::Adt(..), _)
            if from.same_head(to) && from.as_own().is_none() =>
        {
            from.parts()
                .into_iter()
                .zip(to.parts())
                .all(|(a, b)| has_layout_of(a, b))
        }
        _ => false,
    }
}
