//! Arrays, indexing and slicing.

use super::value::{Slot, Val};
use super::{Flow, Lowerer, Stop, built_in, call, escape, expr, merge, place, shape, validity};
use crate::elaborate::form::{Expr, Place};
use crate::limits;
use crate::ty::Ty;
use prhl_core::Term;

/// Cells of a type, all with some default value.
fn blank_cells(cx: &mut Lowerer, element: &Ty) -> Flow<Val> {
    Ok(shape::zeroed(cx, &element.clone().slice())?.cells().clone())
}

/// The cells with a value put in by `put`, which takes an array and the leaf for it. No `&mut` in a sequence is followed.
fn with_value(
    cx: &mut Lowerer,
    cells: &Val,
    value: &Val,
    put: impl Fn(&Term, &Term) -> Term,
) -> Flow<Val> {
    let value = escape::give_up(cx, value)?;
    Ok(merge::merge(&[cells, &value], &mut |leaves| match leaves {
        [(_, array), (_, leaf)] => put(array, leaf),
        _ => leaves[0].1.clone(),
    }))
}

pub fn array(cx: &mut Lowerer, elements: &[Val], element: &Ty) -> Flow<Val> {
    let mut cells = blank_cells(cx, element)?;
    for (index, value) in elements.iter().enumerate() {
        cells = with_value(cx, &cells, value, |array, leaf| {
            array.store(&Term::int(index), leaf)
        })?;
    }
    Ok(Val::sequence(
        cells,
        Term::int(0),
        Term::int(elements.len()),
    ))
}

pub fn bytes(cx: &mut Lowerer, bytes: &[u8]) -> Flow<Val> {
    let elements: Vec<Val> = bytes
        .iter()
        .map(|&byte| Val::Scalar(Term::int(byte)))
        .collect();
    array(cx, &elements, &Ty::U8)
}

pub fn repeat(cx: &mut Lowerer, element: &Expr, len: Option<&Expr>, ty: &Ty) -> Flow<Val> {
    let value = expr::value(cx, element)?;
    let len = match (len, ty) {
        (Some(len), _) => {
            let len = expr::value(cx, len)?.term().clone();
            cx.assume(&len.fits(validity::len_type(cx, &element.ty)));
            Some(len).filter(|_| built_in::clones_plainly(cx, &element.ty))
        }
        (None, Ty::Array(_, len)) => shape::array_length(cx, len),
        (None, _) => None,
    };
    let Some(len) = len else {
        escape::give_up(cx, &value)?;
        return shape::unknown(cx, ty, &format!("the value of `{}`", cx.at.brief()));
    };
    let blank = blank_cells(cx, &element.ty)?;
    Ok(Val::sequence(
        with_value(cx, &blank, &value, |_, leaf| leaf.fill())?,
        Term::int(0),
        len,
    ))
}

/// The first `len` elements of a sequence as an array, whose cells must start at zero.
pub fn as_array(cx: &mut Lowerer, sequence: &Slot, len: &Term, element: &Ty) -> Flow<Val> {
    let value = cx.read(sequence);
    if value.start().as_int().is_some_and(|start| start.is_zero()) {
        return Ok(Val::sequence(
            value.cells().clone(),
            Term::int(0),
            len.clone(),
        ));
    }
    let Some(len) = len
        .as_int()
        .and_then(|len| len.to::<usize>())
        .filter(|&len| len <= limits::ARRAY)
    else {
        return Err(Stop::Refused(limits::exceeded(
            cx.anchor,
            format!("a copy of more than {} elements", limits::ARRAY),
        )));
    };
    let elements: Vec<Val> = (0..len)
        .map(|index| value.element(&Term::int(index)))
        .collect();
    array(cx, &elements, element)
}

/// The ends of a range, of which the second is not in it. An inclusive one that has been used up starts after its end.
pub fn range_ends(range: &Val, ty: &Ty) -> Option<(Option<Term>, Option<Term>)> {
    let (name, bounds) = ty
        .as_std()
        .filter(|(_, bounds)| bounds.iter().all(Ty::is_number))?;
    let field = |index: usize| range.field(index).term().clone();
    Some(match (name, bounds) {
        ("Range", _) => (Some(field(0)), Some(field(1))),
        ("RangeInclusive", _) => {
            let (start, end, is_used_up) = (field(0), field(1), field(2));
            (
                Some(
                    is_used_up
                        .and(&start.equals(&end))
                        .ite(&start.plus(1), &start),
                ),
                Some(end.plus(1)),
            )
        }
        ("RangeFrom", _) => (Some(field(0)), None),
        ("RangeTo", _) => (None, Some(field(0))),
        ("RangeToInclusive", _) => (None, Some(field(0).plus(1))),
        ("RangeFull", _) => (None, None),
        _ => return None,
    })
}

/// What an index or a range selects from a sequence.
pub struct Selection {
    start: Term,
    /// An index has none.
    end: Option<Term>,
    pub is_in_bounds: Term,
}

/// `None` for an index that is neither a number nor a range of them.
pub fn select(
    cx: &mut Lowerer,
    (sequence, ty): (&Val, &Ty),
    (index, index_ty): (&Val, &Ty),
) -> Flow<Option<Selection>> {
    let (zero, len) = (Term::int(0), sequence.length());
    if index_ty.is_number() {
        let start = index.term().clone();
        return Ok(Some(Selection {
            is_in_bounds: zero.at_most(&start).and(&start.below(len)),
            start,
            end: None,
        }));
    }
    let Some((start, end)) = range_ends(index, index_ty) else {
        return Ok(None);
    };
    let (start, end) = (start.unwrap_or(zero.clone()), end.unwrap_or(len.clone()));
    let mut is_in_bounds = zero
        .at_most(&start)
        .and(&start.at_most(&end))
        .and(&end.at_most(len));
    for at in [&start, &end] {
        if *ty == Ty::Str && *at != zero && at != len {
            let is_inside = call::model(
                cx,
                ty,
                "continues_at",
                vec![sequence.clone(), Val::Scalar(at.clone())],
            )?;
            is_in_bounds = is_in_bounds.and(&is_inside.term().not());
        }
    }
    Ok(Some(Selection {
        start,
        end: Some(end),
        is_in_bounds,
    }))
}

/// `base[index]`
pub fn indexed(cx: &mut Lowerer, base: &Place, index: &Expr) -> Flow<Slot> {
    let mut slot = place::slot(cx, base)?;
    let count = cx.variables.count();
    let (code, position) = cx.block(|cx| expr::value(cx, index))?;
    place::require_steady(
        cx,
        &slot,
        &code,
        count,
        "an index that changes what it indexes",
    )?;
    cx.code.extend(code);
    let position = position.ok_or(Stop::Diverged)?;
    let sequence = if base.ty == Ty::Str {
        cx.read(&slot)
    } else {
        slot.get()
    };
    let selection = select(cx, (&sequence, &base.ty), (&position, &index.ty))?
        .expect("the validator checked the index");
    cx.assume(&selection.is_in_bounds);
    let start = cx.keep(&sequence.start().add(&selection.start));
    let Some(end) = selection.end else {
        return Ok(slot.cell(start));
    };
    slot.window = Some((start, cx.keep(&end.sub(&selection.start))));
    Ok(slot)
}
