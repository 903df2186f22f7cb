//! Which trees of terms are values that Rust has.

use super::value::Val;
use super::{Flow, Lowerer, call, compare, configuration, spec};
use crate::ty::{Int, Ty};
use prhl_core::{Machine, Term};

/// That a number in the range of `char` is no surrogate.
pub fn is_char(n: &Term) -> Term {
    n.below(&Term::int(0xd800)).or(&Term::int(0xdfff).below(n))
}

/// Whether it is one of the library's structs that not every value of its fields makes.
pub fn is_restricted(ty: &Ty) -> bool {
    matches!(ty.as_std(), Some(("Duration" | "NonZero", args)) if args.iter().all(Ty::is_number))
}

pub fn is_uninhabited(cx: &Lowerer, ty: &Ty) -> bool {
    match ty {
        Ty::Never => true,
        Ty::Tuple(_) | Ty::Adt(..) => {
            let layout = cx.program().layout(ty);
            layout.variants.iter().all(|variant| {
                variant
                    .fields
                    .iter()
                    .any(|field| is_uninhabited(cx, &field.ty))
            })
        }
        Ty::Array(element, len) => {
            matches!(&**len, Ty::Const(len) if !len.is_zero()) && is_uninhabited(cx, element)
        }
        _ => ty
            .pointee()
            .is_some_and(|pointee| is_uninhabited(cx, pointee)),
    }
}

/// Whether the type certainly has a value in every build.
fn is_inhabited(cx: &Lowerer, ty: &Ty) -> bool {
    match ty {
        Ty::Tuple(_) | Ty::Adt(..) => {
            let layout = cx.program().layout(ty);
            layout.variants.iter().any(|variant| {
                variant.conditions.is_empty()
                    && variant
                        .fields
                        .iter()
                        .all(|field| is_inhabited(cx, &field.ty))
            })
        }
        Ty::Ref(_, inner) | Ty::Owned(_, inner) | Ty::Array(inner, _) => is_inhabited(cx, inner),
        _ => ty.is_scalar() || matches!(ty, Ty::Str | Ty::Slice(_)),
    }
}

pub fn carries_handle(cx: &Lowerer, ty: &Ty) -> bool {
    match ty {
        _ if ty.is_handle() => true,
        Ty::Tuple(_) | Ty::Adt(..) => cx
            .program()
            .layout(ty)
            .field_types()
            .any(|field| carries_handle(cx, field)),
        _ => ty
            .pointee()
            .is_some_and(|pointee| carries_handle(cx, pointee)),
    }
}

/// How many bytes a value of the type takes at least.
fn least_size(cx: &Lowerer, ty: &Ty) -> u64 {
    match ty {
        Ty::Bool => 1,
        Ty::Char => 4,
        Ty::Int(ty) => u64::from(ty.bits / 8),
        Ty::Ref(..) | Ty::Owned(..) => u64::from(cx.usize().bits / 8),
        Ty::Array(element, len) if let Ty::Const(len) = &**len => {
            least_size(cx, element).saturating_mul(len.to().unwrap_or(0))
        }
        // The fields of the library's other types are not those of std's.
        Ty::Adt(adt, _)
            if adt
                .std_name()
                .is_some_and(|name| !["Option", "Result", "NonZero"].contains(&name)) =>
        {
            0
        }
        Ty::Tuple(_) | Ty::Adt(..) => {
            let layout = cx.program().layout(ty);
            // A variant that may have no values may take no room.
            let certain = layout.variants.iter().filter(|variant| {
                !ty.is_enum()
                    || (variant.conditions.is_empty() && is_inhabited(cx, &variant.as_tuple()))
            });
            let sizes: Vec<u64> = certain
                .map(|variant| {
                    variant.fields.iter().fold(0, |size: u64, field| {
                        size.saturating_add(least_size(cx, &field.ty))
                    })
                })
                .collect();
            sizes
                .iter()
                .copied()
                .max()
                .unwrap_or(0)
                .max(u64::from(sizes.len() > 1))
        }
        _ => 0,
    }
}

/// How many bytes of the sequence behind one of std's iterators each of its items takes up at least.
fn least_share(cx: &Lowerer, item: &Ty) -> u64 {
    match item {
        Ty::Char => 1,
        Ty::Ref(_, pointee) => least_size(cx, item).min(least_share(cx, pointee)),
        Ty::Tuple(parts) => parts
            .iter()
            .map(|part| least_share(cx, part))
            .min()
            .unwrap_or(0),
        _ => least_size(cx, item),
    }
}

/// The type of a sequence's length. Its elements take at most `isize::MAX` bytes.
pub fn len_type(cx: &Lowerer, element: &Ty) -> Machine {
    type_for_count(cx, least_size(cx, element))
}

/// The type of the number of items of an iterator that is an input.
pub fn count_type(cx: &Lowerer, item: &Ty) -> Machine {
    type_for_count(cx, least_share(cx, item))
}

fn type_for_count(cx: &Lowerer, size: u64) -> Machine {
    let saved = size.checked_ilog2().map_or(0, |power| power + 1);
    Machine {
        bits: cx.usize().bits.saturating_sub(saved).max(1),
        signed: false,
    }
}

/// That a value is one of its type. What is inside sequences seldom matters, and is costly, so it is left out unless `is_deep`.
pub fn is_valid(cx: &mut Lowerer, value: &Val, ty: &Ty, is_deep: bool) -> Flow<Term> {
    let value = &value.peeled();
    match ty.peeled() {
        _ if matches!(value, Val::Untracked(_) | Val::Absent) => Ok(Term::bool(true)),
        Ty::Never => Ok(Term::bool(false)),
        Ty::Char => Ok(is_char(value.term())),
        Ty::Iter(item) if is_deep && let Some(items) = value.listing() => {
            are_valid(cx, &items, item, least_share(cx, item))
        }
        Ty::Fn(parts) if let Val::Record(results) = value => {
            is_valid(cx, &results[0], &parts[parts.len() - 1], is_deep)
        }
        Ty::Str if is_deep => Ok(spec::summary(cx, |cx| {
            call::model(cx, &Ty::Str, "is_utf8", vec![value.clone()])
        })?
        .holds),
        Ty::Slice(element) | Ty::Array(element, _) if is_deep => {
            are_valid(cx, value, element, least_size(cx, element))
        }
        ty if is_restricted(ty) => {
            let same = |cx: &mut Lowerer| {
                Ok(Val::Scalar(
                    call::model(cx, ty, "valid", vec![value.clone()])?
                        .field(0)
                        .term()
                        .equals(value.field(0).term()),
                ))
            };
            Ok(spec::summary(cx, same)?.holds)
        }
        ty @ (Ty::Tuple(_) | Ty::Adt(..)) => {
            let layout = cx.program().layout(ty);
            let mut all = Term::bool(!layout.variants.is_empty());
            for (index, variant) in layout.variants.iter().enumerate() {
                let (is_it, fields) = if ty.is_enum() {
                    (value.is_variant(index), value.variant(index))
                } else {
                    (Term::bool(true), value)
                };
                if let Ty::Adt(adt, _) = ty {
                    for condition in &variant.conditions {
                        let exists = configuration::holds(cx, condition, adt.0.module);
                        all = all.and(&is_it.implies(&exists));
                    }
                }
                for field in &variant.fields {
                    all = all.and(&is_it.not().or(&is_valid(
                        cx,
                        fields.field(field.index),
                        &field.ty,
                        is_deep,
                    )?));
                }
            }
            Ok(all)
        }
        _ => Ok(Term::bool(true)),
    }
}

/// That a sequence's elements are all valid, and fit in memory at `size` bytes each.
fn are_valid(cx: &mut Lowerer, sequence: &Val, element: &Ty, size: u64) -> Flow<Term> {
    let len = sequence.length();
    let mut holds = Term::bool(true);
    if size > 1 {
        let bytes = &Int::pow2(cx.usize().bits - 1) - &Int::ONE;
        holds = len.at_most(&Term::int(&bytes / &Int::from(size)));
    }
    let first_invalid = compare::first_index(cx, len, |cx, index| {
        Ok(is_valid(cx, &sequence.element(index), element, true)?.not())
    })?;
    if let Some(first) = first_invalid {
        holds = holds.and(&len.at_most(&first));
    }
    Ok(holds)
}
