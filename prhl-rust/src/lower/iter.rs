//! Iterators, as a range of indices and a way to make the item at each.

use super::shape::{self, Source};
use super::value::{SOME, Slot, Val};
use super::variables::machine_of;
use super::{
    Flow, Lowerer, built_in, call, control, escape, expr, machine, sequence, site, storage,
};
use crate::elaborate::form::{Expr, Instance};
use crate::ty::{Dialect, Mutability, Ty};
use prhl_core::{Int, Machine, Sort, Term};
use std::rc::Rc;

/// An endless iterator ends after two to this power of items, which is more rounds than any machine can run.
const ENDLESS: u32 = 66;

/// The scopes that making an item may leave: that of the round, to skip the item, and that of the loop.
#[derive(Clone, Copy)]
pub(super) struct Round {
    pub skip: usize,
    pub stop: usize,
}

type Maker = Rc<dyn Fn(&mut Lowerer, &Term, Round) -> Flow<Val>>;

#[derive(Clone)]
pub struct Stream {
    /// The index after the last. The iterator's position may be beyond it.
    pub(super) end: Term,
    pub(super) make: Maker,
    /// Whether every index gives an item.
    pub(super) is_dense: bool,
    /// Whether making an item changes nothing, and does not depend on the earlier ones.
    pub(super) is_pure: bool,
    /// Whether making an item runs code of the user's that can panic.
    pub(super) can_panic: bool,
    /// Whether making an item may go on for ever, or run out of memory.
    pub(super) can_diverge: bool,
    /// Whether it may stop early.
    pub(super) stops: bool,
    /// Whether std's may give more items once it has stopped, in a way that is not modelled.
    pub(super) may_resume: bool,
    pub(super) is_endless: bool,
    /// Whether a clone of it has the same items, since it owns nothing with a `clone` of its own.
    pub(super) clones_plainly: bool,
    /// What it can change.
    pub(super) holds: Vec<Val>,
    /// The cells that its items are in, if it is an input.
    pub(super) cells: Option<Val>,
    /// The least width for its counter, so that the counter wraps as its items would.
    pub(super) bits: u32,
}

impl Stream {
    pub(super) fn new(
        end: Term,
        make: impl Fn(&mut Lowerer, &Term, Round) -> Flow<Val> + 'static,
    ) -> Stream {
        Stream {
            end,
            make: Rc::new(make),
            is_dense: true,
            is_pure: true,
            can_panic: false,
            can_diverge: false,
            cells: None,
            stops: false,
            may_resume: false,
            is_endless: false,
            clones_plainly: true,
            holds: Vec::new(),
            bits: 1,
        }
    }

    /// One that goes on until making an item stops it.
    pub(super) fn open_ended(
        make: impl Fn(&mut Lowerer, &Term, Round) -> Flow<Val> + 'static,
    ) -> Stream {
        Stream {
            is_pure: false,
            stops: true,
            is_endless: true,
            ..Stream::new(Term::int(Int::pow2(ENDLESS)), make)
        }
    }

    /// Whether its items can be counted, left out and taken in any order.
    pub(super) fn is_plain(&self) -> bool {
        self.is_dense && self.is_pure && !self.stops
    }

    /// A sort for a counter that goes from `start` to the end.
    pub(super) fn counter_sort(&self, start: &Term) -> Sort {
        let sort = start.sort().hull(self.end.sort());
        machine_of(&sort).map_or(Sort::INT, |ty| {
            Machine {
                bits: ty.bits.max(self.bits),
                ..ty
            }
            .sort()
        })
    }

    /// The same items at other indices.
    pub(super) fn reindexed(&self, end: Term, index: impl Fn(&Term) -> Term + 'static) -> Stream {
        let make = self.make.clone();
        Stream {
            end,
            make: Rc::new(move |cx, at, round| make(cx, &index(at), round)),
            cells: None,
            ..self.clone()
        }
    }

    /// Passes each item through a step, which also gets its index.
    pub(super) fn then(
        &self,
        step: impl Fn(&mut Lowerer, Val, &Term, Round) -> Flow<Val> + 'static,
    ) -> Stream {
        let make = self.make.clone();
        let stepped = move |cx: &mut Lowerer, at: &Term, round| {
            let item = make(cx, at, round)?;
            step(cx, item, at, round)
        };
        Stream {
            make: Rc::new(stepped),
            cells: None,
            ..self.clone()
        }
    }

    pub(super) fn from(self, position: Term) -> Val {
        let end = self.end.clone();
        Val::Iter(self.into(), [position, end])
    }

    /// Whether making an item can panic, go on for ever, or change something outside the iterator.
    pub(super) fn has_effects(&self) -> bool {
        self.can_panic || self.can_diverge || (!self.is_pure && self.holds.iter().any(reaches_out))
    }
}

/// Whether something can be written through a value. The library's closures only ask their iterators for items.
fn reaches_out(value: &Val) -> bool {
    match value {
        Val::Closure(code, captures) if code.origin.dialect == Dialect::Library => {
            captures.iter().any(|capture| match capture {
                Val::Iter(stream, _) => stream.has_effects(),
                _ => reaches_out(capture),
            })
        }
        Val::Closure(_, parts) | Val::Record(parts) => parts.iter().any(reaches_out),
        Val::Mut(_) | Val::Iter(..) | Val::Untracked(_) => true,
        Val::Absent | Val::Scalar(_) => false,
    }
}

/// An iterator that is an input, with the items of a sequence.
pub(super) fn listed(cx: &mut Lowerer, items: &Val, item: &Ty) -> Val {
    // `Bytes`, `Split`, `Chunks` and `Enumerate` cannot yield just any items, so no counterexample may rest on theirs.
    let is_restricted =
        matches!(item, Ty::Tuple(_)) || matches!(item.pointee(), Some(Ty::Str | Ty::Slice(_)));
    let site = (is_restricted || *item == Ty::U8)
        .then(|| site::unseen(cx, "what an iterator among the inputs yields"));
    let sequence = items.clone();
    let make = move |cx: &mut Lowerer, index: &Term, _| {
        let item = sequence.element(index);
        if let Some(site) = site {
            let is_doubtful = if is_restricted {
                Term::bool(true)
            } else {
                Term::int(0x7f).below(item.term())
            };
            control::when(cx, &is_doubtful, |cx| escape::may_panic(cx, site))?;
        }
        Ok(item)
    };
    Stream {
        cells: Some(items.cells().clone()),
        clones_plainly: built_in::clones_plainly(cx, item),
        ..Stream::new(items.length().clone(), make)
    }
    .from(Term::int(0))
}

/// What is in an `Option`. If it has nothing, a scope is left.
pub(super) fn some_or_exit(cx: &mut Lowerer, option: &Val, scope: usize) -> Flow<Val> {
    let inside = |_: &mut Lowerer| Ok(option.variant(SOME).field(0).clone());
    control::branch(cx, &option.is_variant(SOME), None, inside, |cx| {
        control::exit(cx, scope, Val::UNIT)
    })
}

/// An iterator of which nothing is known.
pub(super) fn unknown(cx: &mut Lowerer, item: &Ty) -> Val {
    let site = site::unseen(cx, &format!("what `{}` yields", cx.at.brief()));
    let item = item.clone();
    let make = move |cx: &mut Lowerer, _: &Term, round: Round| {
        let has_ended = shape::fresh(cx, &Ty::Bool, "ended", Source::Unknown(site))?;
        control::exit_if(cx, has_ended.term(), round.stop)?;
        shape::fresh(cx, &item, "item", Source::Unknown(site))
    };
    Stream::open_ended(make).from(Term::int(0))
}

/// The elements of a sequence of type `ty`, or references to them if that is a reference.
pub(super) fn of_elements(cx: &mut Lowerer, sequence: &Val, ty: &Ty) -> Flow<Val> {
    let is_lent = matches!(ty, Ty::Ref(Mutability::Mutable, _));
    let slot = if is_lent {
        storage::pointee(cx, Slot::of(sequence.clone()), ty)?
    } else {
        Slot::of(sequence.clone())
    };
    let element = ty.peeled().element().expect("it is a sequence").clone();
    let (start, len) = slot.bounds();
    let (start, len) = (cx.keep(&start), cx.keep(&len));
    // Only the elements are lent, and a `Vec` keeps its length.
    let holds = if is_lent {
        vec![Val::loan(slot.clone(), &element.clone().slice())]
    } else {
        Vec::new()
    };
    let clones_plainly = matches!(ty, Ty::Ref(..)) || built_in::clones_plainly(cx, &element);
    let make = move |cx: &mut Lowerer, index: &Term, _| {
        let cell = slot.cell(start.add(index));
        Ok(if is_lent {
            Val::loan(cell, &element)
        } else {
            cx.read(&cell)
        })
    };
    Ok(Stream {
        holds,
        clones_plainly,
        ..Stream::new(len, make)
    }
    .from(Term::int(0)))
}

pub(super) fn of_range(range: &Val, ty: &Ty) -> Val {
    let (start, end) = sequence::range_ends(range, ty).expect("the validator checked the range");
    let bound = if let Ty::Int(bound) = ty.parts()[0] {
        Some(machine(*bound))
    } else {
        None
    };
    let bits = bound.map_or(1, |bound| bound.bits);
    let make = move |_: &mut Lowerer, index: &Term, _| {
        Ok(Val::Scalar(
            bound.map_or(index.clone(), |bound| index.wrap(bound)),
        ))
    };
    let is_endless = end.is_none();
    let end = end.unwrap_or_else(|| Term::int(Int::pow2(ENDLESS.max(bits + 2))));
    Stream {
        is_endless,
        bits,
        ..Stream::new(end, make)
    }
    .from(start.expect("a range that iterates has a start"))
}

/// The iterator that calls a type's own `next`.
pub(super) fn driven(cx: &mut Lowerer, source: &Expr, next: &Instance) -> Flow<Val> {
    let mut receiver = expr::value(cx, source)?;
    if !matches!(source.ty, Ty::Ref(..)) {
        receiver = Val::loan(
            storage::store(cx, "iterator", &source.ty, &receiver)?,
            &source.ty,
        );
    }
    // It may close at any point: the method's arguments can still read it, and the method may make no item.
    let range = Some(source.ty.peeled().clone()).filter(|ty| ty.is_std("Range"));
    let may_close = move |cx: &mut Lowerer, receiver: &Val| match &range {
        Some(range) => call::model(cx, range, "may_close", vec![receiver.clone()]),
        None => Ok(Val::UNIT),
    };
    may_close(cx, &receiver)?;
    let (holds, next) = (vec![receiver.clone()], next.clone());
    // Unless it is std's, it is not known what it does without lowering it.
    let can_panic = !next.item.in_library();
    let make = move |cx: &mut Lowerer, _: &Term, round: Round| {
        may_close(cx, &receiver)?;
        let item = call::apply(cx, &next, vec![receiver.clone()])?;
        some_or_exit(cx, &item, round.stop)
    };
    Ok(Stream {
        holds,
        can_panic,
        ..Stream::open_ended(make)
    }
    .from(Term::int(0)))
}
