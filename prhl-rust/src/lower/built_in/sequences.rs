//! Slices, and the patterns that strings are searched with.

use super::{Call, clones_plainly, unmodelled};
use crate::elaborate::BuiltIn;
use crate::lower::arithmetic::number;
use crate::lower::value::{Slot, Val};
use crate::lower::{Flow, Lowerer, closure, iter, sequence, shape, site, storage, validity};
use crate::ty::Ty;
use prhl_core::{Op, Term};

pub(super) fn method(cx: &mut Lowerer, built_in: BuiltIn, call: &Call) -> Flow<Val> {
    let (value, ty) = call.typed(0);
    match built_in {
        BuiltIn::Len => Ok(Val::Scalar(value.length().wrap(cx.usize()))),
        BuiltIn::Elements => iter::of_elements(cx, value, ty),
        BuiltIn::ToVec if clones_plainly(cx, ty.peeled()) => Ok(value.clone()),
        BuiltIn::SetLen => {
            let vec = storage::pointee(cx, Slot::of(value.clone()), ty)?;
            // Memory runs out first.
            cx.fact(&call.args[1].term().fits(validity::len_type(
                cx,
                ty.peeled().element().expect("it is a `Vec`"),
            )));
            storage::write(cx, &vec.length(), &call.args[1])?;
            Ok(Val::UNIT)
        }
        BuiltIn::HasRoom => {
            let len_type = validity::len_type(cx, ty.peeled().element().expect("it is a `Vec`"));
            Ok(Val::Scalar(value.length().plus(1).fits(len_type)))
        }
        BuiltIn::MutableArray => {
            let slot = storage::pointee(cx, Slot::of(value.clone()), ty)?;
            let Some(array @ Ty::Array(_, len)) = call.result.pointee() else {
                return unmodelled(cx);
            };
            let Some(len) = shape::array_length(cx, len) else {
                return unmodelled(cx);
            };
            let window = Some((cx.keep(&slot.bounds().0), len));
            Ok(Val::loan(Slot { window, ..slot }, array))
        }
        BuiltIn::StartOfRange
            if let Some((start, _)) = sequence::range_ends(value, ty.peeled()) =>
        {
            Ok(Val::Scalar(start.unwrap_or(Term::int(0)).wrap(cx.usize())))
        }
        BuiltIn::TextOf | BuiltIn::BytesOf => match (value.peeled(), ty.peeled()) {
            (text @ Val::Record(_), Ty::Str) => Ok(cx.keep_all(&text)),
            _ if built_in == BuiltIn::TextOf => unmodelled(cx),
            (path @ Val::Record(_), ty) if ty.is_std("Path") => Ok(cx.keep_all(path.field(0))),
            (bytes @ Val::Record(_), ty) if ty.element() == Some(&Ty::U8) => {
                Ok(cx.keep_all(&bytes))
            }
            _ => unmodelled(cx),
        },
        BuiltIn::HasIndex => {
            match sequence::select(cx, (&value.peeled(), ty.peeled()), call.typed(1))? {
                Some(selection) => Ok(Val::Scalar(selection.is_in_bounds)),
                None => unmodelled(cx),
            }
        }
        _ => unmodelled(cx),
    }
}

/// The entries of a set or a map that is an input are listed in any order, so one of its listings is the order that std goes through them in.
pub(super) fn require_input(cx: &mut Lowerer, entries: &Val) -> Flow<Val> {
    let is_input = |mut cells: &Term| {
        while *cells.op() == Op::Select {
            cells = &cells.args()[0];
        }
        cx.findings.listings.contains(cells)
    };
    // Entries of no size have no cells that would show where they came from.
    let leaves = entries.cells().leaves();
    if leaves.is_empty() || !leaves.iter().all(is_input) {
        return unmodelled(cx);
    }
    site::approximate(cx, "the order of the items of a set or a map");
    Ok(Val::UNIT)
}

fn constant_char(pattern: &Val, ty: &Ty) -> Option<char> {
    let (Val::Scalar(c), Ty::Char) = (pattern, ty) else {
        return None;
    };
    char::from_u32(c.as_int()?.to()?)
}

/// The byte that a pattern matches, if it is known to match just one.
fn one_byte(pattern: &Val, ty: &Ty) -> Option<Val> {
    match constant_char(pattern, ty) {
        Some(c) => c.is_ascii().then(|| pattern.clone()),
        None if *ty == Ty::Str.shared() && *pattern.length() == Term::int(1) => {
            Some(pattern.element(&Term::int(0)))
        }
        None => None,
    }
}

pub(super) fn pattern(cx: &mut Lowerer, built_in: BuiltIn, call: &Call) -> Flow<Val> {
    let (pattern, ty) = call.typed(0);
    let is_text = *ty.peeled() == Ty::Str && !matches!(pattern.peeled(), Val::Untracked(_));
    match (built_in, constant_char(pattern, ty)) {
        (BuiltIn::IsText, constant) => Ok(Val::truth(is_text || constant.is_some())),
        (BuiltIn::Encoded, Some(c)) => sequence::bytes(cx, c.to_string().as_bytes()),
        (BuiltIn::Encoded, None) if is_text => Ok(pattern.peeled()),
        (BuiltIn::IsOneByte, _) => Ok(Val::truth(one_byte(pattern, ty).is_some())),
        (BuiltIn::OneByte, _) if let Some(byte) = one_byte(pattern, ty) => Ok(byte),
        (BuiltIn::Accepts, _) => accepts(cx, pattern, ty.peeled(), &call.args[1]),
        _ => unmodelled(cx),
    }
}

/// Whether a pattern that tests one character takes this one.
fn accepts(cx: &mut Lowerer, pattern: &Val, ty: &Ty, c: &Val) -> Flow<Val> {
    match ty {
        Ty::Char => Ok(Val::Scalar(number(pattern.term()).equals(c.term()))),
        // std does not say how often it asks, or in what order.
        Ty::Fn(_) if !closure::probe(cx, pattern)?.can_write => {
            closure::invoke(cx, &Slot::of(pattern.clone()), ty, vec![c.clone()])
        }
        _ if ty.element() == Some(&Ty::Char)
            && let Some(len) = pattern.length().as_int().and_then(|len| len.to::<u16>()) =>
        {
            let is_at = |index: u16| {
                pattern
                    .element(&Term::int(u32::from(index)))
                    .term()
                    .equals(c.term())
            };
            Ok(Val::Scalar(Term::any((0..len).map(is_at))))
        }
        _ => unmodelled(cx),
    }
}
