//! Makes one value of several of the same type.

use super::value::Val;
use super::{Flow, Lowerer};
use prhl_core::Term;
use std::rc::Rc;

/// The same leaf of several values, each with its value's place among them.
pub type Leaves<'a> = &'a [(usize, &'a Term)];

fn present<'a>(values: &[&'a Val]) -> Vec<(usize, &'a Val)> {
    values
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, value)| !matches!(value, Val::Absent))
        .collect()
}

fn fields<'a>(values: &[&'a Val], index: usize) -> Vec<&'a Val> {
    values.iter().map(|value| value.field(index)).collect()
}

/// Whether the values differ only in their terms, and not in where a `&mut` leads or what code a closure runs.
pub fn are_alike(values: &[&Val]) -> bool {
    let present = present(values);
    let Some(&(_, first)) = present.first() else {
        return true;
    };
    let is_like_first = |(_, value): &(usize, &Val)| match (first, value) {
        (Val::Scalar(_), Val::Scalar(_)) => true,
        (Val::Record(a), Val::Record(b)) => a.len() == b.len(),
        (Val::Closure(a, _), Val::Closure(b, _)) => Rc::ptr_eq(&a.closure, &b.closure),
        (Val::Iter(a, _), Val::Iter(b, _)) => Rc::ptr_eq(a, b),
        _ => first.is(value),
    };
    let count = if let Val::Record(parts) | Val::Closure(_, parts) = first {
        parts.len()
    } else {
        0
    };
    present.iter().all(is_like_first) && (0..count).all(|index| are_alike(&fields(values, index)))
}

/// Combines values that are alike, leaf by leaf. `combine` gets the leaves that are there.
pub fn merge(values: &[&Val], combine: &mut dyn FnMut(Leaves) -> Term) -> Val {
    let present = present(values);
    let Some(&(_, first)) = present.first() else {
        return Val::Absent;
    };
    let mut merge_all = |count: usize| {
        (0..count)
            .map(|index| merge(&fields(values, index), combine))
            .collect()
    };
    match first {
        Val::Record(parts) => Val::Record(merge_all(parts.len())),
        Val::Closure(code, captures) => Val::Closure(code.clone(), merge_all(captures.len())),
        Val::Scalar(_) | Val::Iter(..) => {
            let all: Vec<Vec<Term>> = present.iter().map(|(_, value)| value.leaves()).collect();
            let mut indices = 0..;
            first.map(&mut |_| {
                let index = indices.next().expect("it is endless");
                let leaves: Vec<(usize, &Term)> = present
                    .iter()
                    .zip(&all)
                    .map(|((place, _), own)| (*place, &own[index]))
                    .collect();
                combine(&leaves)
            })
        }
        Val::Absent | Val::Mut(_) | Val::Untracked(_) => first.clone(),
    }
}

/// `if condition { yes } else { no }`
pub fn select(cx: &Lowerer, condition: &Term, yes: &Val, no: &Val) -> Flow<Val> {
    if !are_alike(&[yes, no]) {
        return too_dynamic(cx);
    }
    Ok(merge(&[yes, no], &mut |leaves| {
        condition.ite(leaves[0].1, leaves[leaves.len() - 1].1)
    }))
}

pub fn too_dynamic<T>(cx: &Lowerer) -> Flow<T> {
    cx.refuse(
        "a `&mut`, a closure or an iterator that could be one of several",
        "keep each in a variable of its own, and use it in each branch",
    )
}
