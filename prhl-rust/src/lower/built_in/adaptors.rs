//! The adaptors of iterators.

use super::Call;
use crate::elaborate::BuiltIn;
use crate::failure::MOVE_IT_OUT;
use crate::lower::iter::{self, Round, Stream};
use crate::lower::value::{Slot, Val};
use crate::lower::{Flow, Lowerer, closure, control, escape, site, storage};
use crate::ty::Dialect;
use prhl_core::Term;
use std::rc::Rc;

fn unmodelled<T>(cx: &Lowerer) -> Flow<T> {
    cx.refuse("this use of an iterator", MOVE_IT_OUT)
}

pub(super) fn method(cx: &mut Lowerer, built_in: BuiltIn, call: &Call) -> Flow<Val> {
    if built_in == BuiltIn::Shorten {
        return shorten(cx, call);
    }
    let Some((stream, start)) = call.args[0].stream() else {
        return unmodelled(cx);
    };
    let is_finite = !stream.stops && !stream.is_endless;
    Ok(match built_in {
        BuiltIn::IsPlain => Val::truth(stream.is_plain() && !stream.is_endless),
        BuiltIn::IsEager => {
            Val::truth(stream.is_pure && is_finite && !stream.can_panic && !stream.can_diverge)
        }
        BuiltIn::CanPanic => Val::truth(stream.can_panic),
        BuiltIn::HasPlainClone => Val::truth(stream.clones_plainly),
        BuiltIn::HasEffects => Val::truth(stream.has_effects()),
        BuiltIn::RequireRepeatable if stream.is_pure && !stream.stops => Val::UNIT,
        BuiltIn::Cursor => Val::Scalar(start.clone()),
        BuiltIn::Remaining if stream.is_dense && is_finite => {
            Val::Scalar(stream.end.sub(start).greatest(&Term::int(0)))
        }
        BuiltIn::Skip if stream.is_plain() => {
            passes_over(cx, &stream)?;
            let end = stream.end.clone();
            Val::Iter(stream, [start.add(call.args[1].term()), end])
        }
        BuiltIn::StepBy if stream.is_plain() && !stream.is_endless => {
            stepping(cx, &stream, start, call.args[1].term())?
        }
        _ => adapted(cx, built_in, &stream, start, call)?.from(start.clone()),
    })
}

/// The adaptors whose items start at the index where the iterator's do.
fn adapted(
    cx: &mut Lowerer,
    built_in: BuiltIn,
    stream: &Stream,
    start: &Term,
    call: &Call,
) -> Flow<Stream> {
    match built_in {
        BuiltIn::Map | BuiltIn::FilterMap | BuiltIn::MapWhile => mapped(cx, built_in, stream, call),
        BuiltIn::Enumerate => enumerated(cx, stream, start),
        BuiltIn::WithoutClone => Ok(Stream {
            clones_plainly: false,
            ..stream.clone()
        }),
        BuiltIn::WithoutResuming => Ok(Stream {
            may_resume: stream.may_resume || stream.stops,
            ..stream.clone()
        }),
        // Where std can index the items, it is up to std whether those that are skipped get made.
        BuiltIn::Skip if !stream.is_dense || stream.stops => {
            skipping(cx, stream, call.args[1].term())
        }
        BuiltIn::Take => taking(cx, stream, start, call.args[1].term()),
        BuiltIn::Rev if stream.is_pure && !stream.stops && !stream.is_endless => {
            let last = start.add(&stream.end).plus(-1);
            Ok(stream.reindexed(stream.end.clone(), move |index| last.sub(index)))
        }
        BuiltIn::Zip | BuiltIn::Chain
            if let Some((other, other_start)) = call.args[1].stream()
                && stream.is_plain()
                && other.is_plain() =>
        {
            let pair = [(stream, start), (&*other, other_start)];
            if built_in == BuiltIn::Zip {
                zipped(cx, pair)
            } else {
                chained(cx, pair)
            }
        }
        _ => unmodelled(cx),
    }
}

fn stepping(cx: &mut Lowerer, stream: &Stream, start: &Term, step: &Term) -> Flow<Val> {
    passes_over(cx, stream)?;
    let (start, step) = (start.clone(), step.clone());
    cx.assume(&Term::int(0).below(&step));
    let count = stream
        .end
        .sub(&start)
        .greatest(&Term::int(0))
        .add(&step)
        .plus(-1)
        .div(&step);
    Ok(stream
        .reindexed(count, move |index| start.add(&index.mul(&step)))
        .from(Term::int(0)))
}

/// Moves the end of an iterator back, once items have been taken from there.
fn shorten(cx: &mut Lowerer, call: &Call) -> Flow<Val> {
    let Val::Mut(loan) = &call.args[0] else {
        return unmodelled(cx);
    };
    let Val::Iter(_, [_, end]) = &loan.slot.tree else {
        return unmodelled(cx);
    };
    storage::write_index(cx, &loan.slot, end, &end.sub(call.args[1].term()))?;
    Ok(Val::UNIT)
}

/// Whether a closure is, holds or calls code of the user's, which is all that can panic or go on for ever.
fn may_run_users_code(function: &Val, effects: closure::Effects) -> bool {
    effects.calls_impls
        || function.any(&|part| match part {
            Val::Closure(code, _) => code.origin.dialect != Dialect::Library,
            Val::Iter(stream, _) => stream.can_panic || stream.can_diverge,
            _ => matches!(part, Val::Mut(_)),
        })
}

/// `iter::from_fn`
pub(super) fn generate(cx: &mut Lowerer, call: &Call) -> Flow<Val> {
    let (function, ty) = (&call.args[0], call.params[0].clone());
    let effects = closure::probe(cx, function)?;
    if effects.is_refused {
        return unmodelled(cx);
    }
    let slot = closure::kept(cx, function, &ty)?;
    let make = move |cx: &mut Lowerer, _: &Term, round: Round| {
        let item = closure::invoke(cx, &slot, &ty, Vec::new())?;
        iter::some_or_exit(cx, &item, round.stop)
    };
    let stream = Stream {
        can_panic: effects.can_panic && may_run_users_code(function, effects),
        can_diverge: effects.can_diverge && may_run_users_code(function, effects),
        may_resume: storage::may_resume(function),
        holds: vec![function.clone()],
        ..Stream::open_ended(make)
    };
    Ok(stream.from(Term::int(0)))
}

/// std may make items that the model passes over, and making one may panic.
fn passes_over(cx: &mut Lowerer, stream: &Stream) -> Flow<()> {
    if !stream.can_panic {
        return Ok(());
    }
    let site = site::unseen(
        cx,
        &format!(
            "whether an item that `{}` passes over panics",
            cx.at.brief()
        ),
    );
    escape::may_panic(cx, site)
}

fn mapped(cx: &mut Lowerer, built_in: BuiltIn, stream: &Stream, call: &Call) -> Flow<Stream> {
    let (function, ty) = (&call.args[1], call.params[1].clone());
    let effects = closure::probe(cx, function)?;
    let slot = closure::kept(cx, function, &ty)?;
    let mut base = stream.clone();
    base.is_pure &= !effects.can_write;
    base.can_panic |= effects.can_panic && may_run_users_code(function, effects);
    base.can_diverge |= effects.can_diverge;
    base.clones_plainly &= closure::clones_plainly(cx, function);
    base.holds.push(function.clone());
    base.is_dense &= built_in != BuiltIn::FilterMap;
    base.stops |= built_in == BuiltIn::MapWhile;
    base.may_resume |= built_in == BuiltIn::MapWhile;
    Ok(base.then(move |cx, item, _, round| {
        let mapped = closure::invoke(cx, &slot, &ty, vec![item])?;
        match built_in {
            BuiltIn::FilterMap => iter::some_or_exit(cx, &mapped, round.skip),
            BuiltIn::MapWhile => iter::some_or_exit(cx, &mapped, round.stop),
            _ => Ok(mapped),
        }
    }))
}

/// A `usize` that an adaptor keeps from one item to the next.
fn counter(cx: &mut Lowerer, first: &Term) -> Flow<Slot> {
    storage::store(
        cx,
        "count",
        &cx.program().definitions.usize(),
        &Val::Scalar(first.clone()),
    )
}

fn count(cx: &mut Lowerer, counter: &Slot, by: i32) -> Flow<()> {
    storage::write(cx, counter, &Val::Scalar(counter.get().term().plus(by)))
}

fn enumerated(cx: &mut Lowerer, stream: &Stream, start: &Term) -> Flow<Stream> {
    // After a stop the position has moved on, and no item has been counted.
    if stream.is_dense && !(stream.stops && stream.is_endless) {
        let (start, usize) = (start.clone(), cx.usize());
        return Ok(stream.then(move |_, item, index, _| {
            Ok(Val::Record(vec![
                Val::Scalar(index.sub(&start).wrap(usize)),
                item,
            ]))
        }));
    }
    let seen = counter(cx, &Term::int(0))?;
    let counting = stream.then(move |cx, item, _, _| {
        let index = cx.read(&seen);
        count(cx, &seen, 1)?;
        Ok(Val::Record(vec![index, item]))
    });
    Ok(Stream {
        is_pure: false,
        ..counting
    })
}

fn skipping(cx: &mut Lowerer, stream: &Stream, n: &Term) -> Flow<Stream> {
    let left = counter(cx, n)?;
    let skipping = stream.then(move |cx, item, _, round| {
        control::when(cx, &Term::int(0).below(left.get().term()), |cx| {
            count(cx, &left, -1)?;
            control::exit(cx, round.skip, Val::UNIT)
        })?;
        Ok(item)
    });
    Ok(Stream {
        is_dense: false,
        is_pure: false,
        may_resume: stream.may_resume || stream.stops,
        ..skipping
    })
}

fn taking(cx: &mut Lowerer, stream: &Stream, start: &Term, n: &Term) -> Flow<Stream> {
    if stream.is_dense {
        return Ok(Stream {
            end: stream.end.least(&start.add(n)),
            is_endless: false,
            may_resume: stream.may_resume || stream.stops,
            ..stream.clone()
        });
    }
    let (left, make) = (counter(cx, n)?, stream.make.clone());
    let make = move |cx: &mut Lowerer, index: &Term, round: Round| {
        control::exit_if(cx, &left.get().term().equals(&Term::int(0)), round.stop)?;
        let item = make(cx, index, round)?;
        count(cx, &left, -1)?;
        Ok(item)
    };
    Ok(Stream {
        make: Rc::new(make),
        stops: true,
        is_pure: false,
        may_resume: stream.may_resume || stream.stops,
        ..stream.clone()
    })
}

/// A stream with what either of two can do.
fn of_both(stream: Stream, a: &Stream, b: &Stream) -> Stream {
    let holds = [a.holds.clone(), b.holds.clone()].concat();
    Stream {
        holds,
        can_panic: a.can_panic || b.can_panic,
        can_diverge: a.can_diverge || b.can_diverge,
        clones_plainly: a.clones_plainly && b.clones_plainly,
        ..stream
    }
}

fn zipped(
    cx: &mut Lowerer,
    [(first, start), (second, second_start)]: [(&Stream, &Term); 2],
) -> Flow<Stream> {
    passes_over(cx, first)?;
    let (shift, make) = (second_start.sub(start), second.make.clone());
    let end = first.end.least(&second.end.sub(&shift));
    let pairs = first.then(move |cx, item, index, round| {
        Ok(Val::Record(vec![
            item,
            make(cx, &index.add(&shift), round)?,
        ]))
    });
    Ok(of_both(
        Stream {
            end,
            is_endless: first.is_endless && second.is_endless,
            ..pairs
        },
        first,
        second,
    ))
}

fn chained(
    cx: &Lowerer,
    [(first, start), (second, second_start)]: [(&Stream, &Term); 2],
) -> Flow<Stream> {
    if first.is_endless || second.is_endless {
        return unmodelled(cx);
    }
    let middle = first.end.greatest(start);
    let shift = second_start.sub(&middle);
    let end = second.end.sub(&shift).greatest(&middle);
    let (before, after) = (first.make.clone(), second.make.clone());
    let either = move |cx: &mut Lowerer, index: &Term, round| {
        control::branch(
            cx,
            &index.below(&middle),
            None,
            |cx| before(cx, index, round),
            |cx| after(cx, &index.add(&shift), round),
        )
    };
    Ok(of_both(Stream::new(end, either), first, second))
}
