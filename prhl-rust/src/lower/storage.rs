//! Storage for what can be written, and writes to it.

use super::shape::{self, Source};
use super::value::{Slot, Val};
use super::variables::machine_of;
use super::{Flow, Lowerer, Stop, escape, merge, place, site};
use crate::resolve::Item;
use crate::ty::{Dialect, Ty};
use prhl_core::{Cmd, Sort, Term};
use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

/// What a variable turned out to need. Each is first given the least, which is easiest on the search.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Need {
    /// Its arrays, or the ends of its iterators, are written. Otherwise they are their first values, since no invariant could say that a copy of an
    /// array equals it.
    Arrays(Rc<str>),
    /// A `&mut`, a closure or an iterator in it may become another, so none of them is followed.
    Untracked(Rc<str>),
    /// The function may write through [raw pointers](super::pointers).
    Pointers,
    /// The function of another crate that is at this address is too large to be seen into.
    Unseen(usize),
}

impl Need {
    pub fn unseen(item: &Item) -> Need {
        Need::Unseen(std::ptr::from_ref(item).addr())
    }
}

#[derive(Clone, Default)]
pub struct Storage {
    pub needs: HashSet<Need>,
    /// Those that this attempt has found to be missing. It goes on to find more, and its result is thrown away.
    pub missing: Rc<RefCell<Vec<Need>>>,
    /// The annotated function's variables, and what its parameters lead to, with their types.
    pub own: Vec<(Slot, Ty)>,
    /// Whether a value that is in none of those may be alive, and have a part on the heap.
    pub has_loose_heap: bool,
}

/// Whether a value has an iterator that is not modelled once it has ended. The user's code could ask it for more.
pub fn may_resume(value: &Val) -> bool {
    value.any(&|part| matches!(part, Val::Iter(stream, _) if stream.may_resume))
}

/// Stops following any such iterator that the library keeps, if these values lend it to the user's code.
pub fn lend_to_user(cx: &Lowerer, values: &[Val]) -> Flow<()> {
    for value in values {
        match value {
            Val::Mut(loan) => match &loan.slot.owner {
                Some(owner) if may_resume(&loan.slot.tree) => {
                    return require(cx, Need::Untracked(owner.clone()));
                }
                _ => lend_to_user(cx, std::slice::from_ref(&loan.slot.tree))?,
            },
            Val::Record(parts) | Val::Closure(_, parts) => lend_to_user(cx, parts)?,
            Val::Absent | Val::Scalar(_) | Val::Iter(..) | Val::Untracked(_) => {}
        }
    }
    Ok(())
}

/// New storage that starts with a value.
pub fn allocate(cx: &mut Lowerer, name: &str, ty: &Ty, value: &Val) -> Flow<Slot> {
    let slot = if may_resume(value) && cx.frame.dialect != Dialect::Library {
        let value = escape::give_up(cx, value)?;
        store(cx, name, ty, &value)?
    } else {
        store(cx, name, ty, value)?
    };
    if cx.frame.is_annotated {
        cx.storage.own.push((slot.clone(), ty.clone()));
    }
    Ok(slot)
}

/// Storage for a value that only the library will use.
pub fn store(cx: &mut Lowerer, name: &str, ty: &Ty, value: &Val) -> Flow<Slot> {
    let owner: Rc<str> = format!("{name} {:?} {}", cx.at.0.start(), ty.is_handle()).into();
    let is_untracked = cx.storage.needs.contains(&Need::Untracked(owner.clone()));
    let has_arrays = cx.storage.needs.contains(&Need::Arrays(owner.clone()));
    let value = if is_untracked {
        escape::give_up(cx, value)?
    } else {
        value.clone()
    };
    let blank = shape::fresh(cx, ty, name, Source::Storage { is_untracked })?;
    let slot = Slot {
        owner: Some(owner),
        ..Slot::of(overlay(cx, blank, &value, has_arrays)?)
    };
    write(cx, &slot, &value)?;
    Ok(slot)
}

/// The storage, with the parts of the first value that stay as they are.
fn overlay(cx: &mut Lowerer, storage: Val, value: &Val, has_arrays: bool) -> Flow<Val> {
    Ok(match (storage, value) {
        (Val::Record(parts), Val::Record(values)) => {
            let parts = parts
                .into_iter()
                .zip(values)
                .map(|(part, value)| overlay(cx, part, value, has_arrays));
            Val::Record(parts.collect::<Flow<_>>()?)
        }
        (Val::Scalar(cells), Val::Scalar(first))
            if !has_arrays && matches!(cells.sort(), Sort::Array(_)) =>
        {
            Val::Scalar(first.clone())
        }
        (Val::Absent, Val::Iter(own, [_, end]))
            if let Some((stream, position)) = value.stream() =>
        {
            let sort = stream.counter_sort(position);
            let end = if has_arrays {
                cx.variables.add_mutable("end", sort.clone())
            } else {
                end.clone()
            };
            Val::Iter(
                own.clone(),
                [cx.variables.add_mutable("position", sort), end],
            )
        }
        (Val::Absent, Val::Closure(code, captures)) => {
            let mut kept = captures.clone();
            for (capture, value) in code
                .closure
                .captures
                .iter()
                .zip(&mut kept)
                .filter(|(capture, _)| capture.is_state)
            {
                let local = &code.origin.function.locals[capture.local];
                let blank = shape::fresh(
                    cx,
                    &local.ty,
                    &local.name,
                    Source::Storage {
                        is_untracked: false,
                    },
                )?;
                *value = overlay(cx, blank, value, has_arrays)?;
            }
            Val::Closure(code.clone(), kept)
        }
        (Val::Absent, Val::Mut(_) | Val::Record(_))
        | (Val::Absent | Val::Untracked(_), Val::Untracked(_)) => value.clone(),
        (storage, _) => storage,
    })
}

/// Starts again with a variable's need met. If it already is, that was not enough.
pub fn require<T>(cx: &Lowerer, need: Need) -> Flow<T> {
    if cx.storage.needs.contains(&need) {
        merge::too_dynamic(cx)
    } else {
        Err(Stop::Again(need))
    }
}

pub fn write(cx: &mut Lowerer, slot: &Slot, value: &Val) -> Flow<()> {
    let Some(owner) = &slot.owner else {
        if slot.tree.leaves().is_empty() && !slot.tree.has_handle() && !value.has_handle() {
            return Ok(());
        }
        return cx.refuse(
            "this assignment",
            "declare the variable `mut`, and assign to it directly",
        );
    };
    if let Some((start, _)) = &slot.window {
        // Only an array can be assigned whole, and as a part of a longer one it has a constant length.
        let Some(len) = value.length().as_int().and_then(|len| len.to::<i32>()) else {
            return merge::too_dynamic(cx);
        };
        for index in 0..len {
            write(
                cx,
                &slot.cell(start.plus(index)),
                &value.element(&Term::int(index)),
            )?;
        }
        return Ok(());
    }
    match (&slot.tree, value) {
        (_, Val::Absent) => Ok(()),
        (Val::Scalar(variable), Val::Scalar(term)) => write_leaf(cx, slot, variable, term),
        (Val::Record(own), Val::Record(parts)) if own.len() == parts.len() => parts
            .iter()
            .enumerate()
            .try_for_each(|(index, part)| write(cx, &slot.field(index), part)),
        (Val::Untracked(_), _) => escape::give_up(cx, value).map(drop),
        (Val::Iter(own, variables), Val::Iter(stream, ends)) if Rc::ptr_eq(own, stream) => {
            // Another iterator over the same items may have been moved on by any amount.
            for (variable, index) in variables.iter().zip(ends) {
                if variable != index
                    && !(cx.variables.is_mutable(variable)
                        && variable.sort().includes(index.sort()))
                {
                    return require(cx, Need::Untracked(owner.clone()));
                }
                write_index(cx, slot, variable, index)?;
            }
            Ok(())
        }
        (Val::Closure(own, kept), Val::Closure(code, captures))
            if Rc::ptr_eq(&own.closure, &code.closure) =>
        {
            for (index, capture) in code.closure.captures.iter().enumerate() {
                if capture.is_state {
                    write(cx, &slot.field(index), &captures[index])?;
                } else if !kept[index].is(&captures[index]) {
                    return require(cx, Need::Untracked(owner.clone()));
                }
            }
            Ok(())
        }
        (Val::Mut(_), Val::Mut(_)) if slot.tree.is(value) => Ok(()),
        _ => require(cx, Need::Untracked(owner.clone())),
    }
}

/// Moves one end of the iterator in a slot, to an index that is between its first ends.
pub fn write_index(cx: &mut Lowerer, slot: &Slot, variable: &Term, index: &Term) -> Flow<()> {
    match &slot.owner {
        None => cx.refuse("this use of an iterator", "declare the variable `mut`"),
        Some(owner) if variable != index && !cx.variables.is_mutable(variable) => {
            require(cx, Need::Arrays(owner.clone()))
        }
        Some(_) => write_leaf(cx, slot, variable, index),
    }
}

fn write_leaf(cx: &mut Lowerer, slot: &Slot, variable: &Term, term: &Term) -> Flow<()> {
    fn stored(array: &Term, indices: &[Term], value: &Term) -> Term {
        let Some((index, inner)) = indices.split_first() else {
            return value.clone();
        };
        array.store(index, &stored(&array.select(index), inner, value))
    }
    if slot.select(variable) == *term {
        return Ok(());
    }
    if !cx.variables.is_mutable(variable) {
        let need = Need::Arrays(slot.owner.clone().unwrap_or_default());
        return match variable.sort() {
            Sort::Array(_) if !cx.storage.needs.contains(&need) => {
                cx.storage.missing.borrow_mut().push(need);
                Ok(())
            }
            // It is the start or the length of an array, which its type fixes.
            _ if cx.variables.is_constant(variable)
                && variable
                    .as_int()
                    .zip(term.as_int())
                    .is_none_or(|(own, given)| own == given) =>
            {
                Ok(())
            }
            _ => merge::too_dynamic(cx),
        };
    }
    let mut sort = variable.sort();
    for _ in &slot.indices {
        sort = if let Sort::Array(cell) = sort {
            cell
        } else {
            sort
        };
    }
    // A length or a position is in range, though its sort may not show that.
    let fitted = match machine_of(sort) {
        _ if sort.includes(term.sort()) => term.clone(),
        Some(ty) => term.wrap(ty),
        None => return merge::too_dynamic(cx),
    };
    cx.emit(Cmd::assign(
        variable,
        &stored(variable, &slot.indices, &fitted),
    ));
    Ok(())
}

/// What a pointer in a slot leads to.
pub fn pointee(cx: &mut Lowerer, slot: Slot, pointer: &Ty) -> Flow<Slot> {
    match (pointer, &slot.tree) {
        (Ty::Ref(mutability, _), _) if !mutability.is_mutable() => Ok(slot.read_only()),
        (Ty::Ref(..), Val::Mut(loan)) => Ok(loan.slot.clone()),
        (Ty::Ref(_, ty), untracked) => {
            let site = site::unknown_value(cx, std::slice::from_ref(untracked));
            let value = shape::fresh(cx, ty, "unknown", Source::Unknown(site))?;
            store(cx, "temporary", ty, &value)
        }
        _ => Ok(slot),
    }
}

/// The value as a shared reference sees it: nothing can be written through a `&mut` in it.
pub fn frozen(cx: &mut Lowerer, value: Val) -> Flow<Val> {
    let mut all = |parts: Vec<Val>| {
        parts
            .into_iter()
            .map(|part| frozen(cx, part))
            .collect::<Flow<Vec<Val>>>()
    };
    Ok(match value {
        Val::Record(parts) => Val::Record(all(parts)?),
        Val::Closure(code, captures) => Val::Closure(code, all(captures)?),
        Val::Mut(loan) => {
            let now = place::get(cx, &loan.slot, &loan.ty)?;
            let now = cx.keep_all(&now);
            Val::loan(Slot::of(frozen(cx, now)?), &loan.ty)
        }
        other => other,
    })
}
