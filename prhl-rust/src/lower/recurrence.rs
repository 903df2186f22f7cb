//! Recursive helpers that count one argument down, as a factorial does. Each is a fold from its base case upwards.

use super::code::program;
use super::shape;
use super::value::Val;
use super::{Flow, Frame, Lowerer, Stop, call, machine};
use crate::elaborate::form::Instance;
use crate::ty::Ty;
use prhl_core::frontend::Execution;
use prhl_core::{Cmd, Sort, Term};
use std::rc::Rc;

/// What stands for a helper's calls of itself, while one step of it is lowered.
#[derive(Clone)]
pub struct Probe {
    symbol: String,
    /// The arguments that such a call should have, and the variable for its result.
    expected: Vec<Term>,
    previous: Term,
    /// The variables that say whether there was such a call, and one with other arguments.
    recurs: Term,
    strays: Term,
}

/// What a helper's body does at one value of its counter.
struct Step {
    value: Term,
    /// That it does not panic, if its calls of itself do not.
    returns: Term,
    recurs: Term,
    strays: Term,
}

/// A call, with the argument that may count down.
struct Recurrence<'a> {
    instance: &'a Instance,
    symbol: &'a str,
    args: &'a [Val],
    counter: usize,
    /// The variable for the result at the counter's next lower value.
    previous: Term,
}

/// The value of a call from inside the helper whose step is being lowered, if it is one.
pub fn probed(
    cx: &mut Lowerer,
    instance: &Instance,
    symbol: &str,
    args: &[Val],
) -> Flow<Option<Val>> {
    let Some(probe) = cx.probe.clone().filter(|probe| probe.symbol == symbol) else {
        return Ok(None);
    };
    let given = shape::all_argument_terms(cx, args, &instance.signature.params)?;
    let mut is_expected = Term::bool(given.len() == probe.expected.len());
    for (given, expected) in given.iter().zip(&probe.expected) {
        is_expected = is_expected.and(&match (given.sort(), expected.sort()) {
            (Sort::Bool, Sort::Bool) | (Sort::Int(_), Sort::Int(_)) => given.equals(expected),
            _ => Term::bool(given == expected),
        });
    }
    cx.emit(Cmd::assign(&probe.recurs, &Term::bool(true)));
    cx.emit(Cmd::assign(
        &probe.strays,
        &probe.strays.or(&is_expected.not()),
    ));
    Ok(Some(Val::Scalar(probe.previous)))
}

/// The exact value of a call, if the helper only calls itself with one argument less by one and the rest the same.
pub fn as_fold(
    cx: &mut Lowerer,
    instance: &Instance,
    symbol: &str,
    args: &[Val],
) -> Flow<Option<Val>> {
    let sort = match instance.signature.result {
        _ if cx.probe.is_some() => return Ok(None),
        Ty::Bool => Sort::Bool,
        Ty::Int(ty) => machine(ty).sort(),
        _ => return Ok(None),
    };
    for counter in 0..args.len() {
        let recurrence = Recurrence {
            instance,
            symbol,
            args,
            counter,
            previous: cx.variables.add("previous", sort.clone()),
        };
        for base in [0, 1] {
            if let Some(value) = recurrence.fold_from(cx, base)? {
                return Ok(Some(Val::Scalar(cx.keep(&value))));
            }
        }
    }
    Ok(None)
}

impl Recurrence<'_> {
    /// The call's value, if the helper does not call itself when its counter is at most `base`.
    fn fold_from(&self, cx: &mut Lowerer, base: i32) -> Flow<Option<Term>> {
        let Ty::Int(ty) = self.instance.signature.params[self.counter] else {
            return Ok(None);
        };
        let (count, low) = (self.args[self.counter].term(), Term::int(base));
        let last = Term::int(machine(ty).max()).plus(-1);
        let index = cx.variables.add("index", low.sort().hull(last.sort()));
        let is_never = |condition: &Term| condition.as_bool() == Some(false);
        let Some(first) = self.step(cx, &count.least(&low))? else {
            return Ok(None);
        };
        let Some(next) = self.step(cx, &index.plus(1))? else {
            return Ok(None);
        };
        // A step that would panic, the first one included, does no harm if the recursion ends above it.
        let none_panics = is_never(&first.returns.not()) && is_never(&next.returns.not());
        let all_steps_count = none_panics || is_never(&next.recurs.not());
        let values = first.value.sort().hull(next.value.sort());
        if !is_never(&first.recurs)
            || !is_never(&next.strays)
            || !all_steps_count
            || next.returns.mentions(&self.previous)
            || !self.previous.sort().includes(&values)
            || !machine(ty).sort().includes(count.sort())
        {
            return Ok(None);
        }
        cx.assume(&first.returns);
        cx.assume(&Term::every(&index, &low, count, &next.returns));
        let vars = [&index, &self.previous];
        Ok(Some(Term::fold(
            vars,
            &low,
            count,
            &first.value,
            &next.value,
        )))
    }

    /// `None` if the body has a loop or an unknown, or never returns.
    fn step(&self, cx: &mut Lowerer, count: &Term) -> Flow<Option<Step>> {
        let [recurs, strays] = ["recurs", "strays"].map(|name| cx.variables.add(name, Sort::Bool));
        let lowered = cx.block(|cx| {
            let mut args = self.args.to_vec();
            args[self.counter] = Val::Scalar(count.plus(-1));
            cx.probe = Some(Probe {
                symbol: self.symbol.into(),
                expected: shape::all_argument_terms(cx, &args, &self.instance.signature.params)?,
                previous: self.previous.clone(),
                recurs: recurs.clone(),
                strays: strays.clone(),
            });
            for var in [&recurs, &strays] {
                cx.emit(Cmd::assign(var, &Term::bool(false)));
            }
            args[self.counter] = Val::Scalar(count.clone());
            outermost_call(cx, self.instance, &args)
        });
        cx.probe = None;
        let (code, value) = match lowered {
            Ok((code, Some(value))) => (code, value),
            Ok((_, None)) | Err(Stop::Refused(_)) => return Ok(None),
            Err(stop) => return Err(stop),
        };
        let run = Execution::new(&program(&code).0, 0, &[value.term()]);
        let at_end = [value.term(), &recurs, &strays].map(|term| run.value(term));
        let [Some(value), Some(recurs), Some(strays)] = at_end else {
            return Ok(None);
        };
        let is_exact = run.stopped.is_empty() && run.choices.is_empty();
        Ok(is_exact.then(|| Step {
            value,
            returns: run.ends_in(&Term::bool(true)),
            recurs,
            strays,
        }))
    }
}

/// Inlines a helper as if no call of it were under way.
pub fn outermost_call(cx: &mut Lowerer, instance: &Instance, args: &[Val]) -> Flow<Val> {
    let calls = std::mem::take(&mut cx.calls);
    let outermost = Frame {
        callers: Rc::new([]),
        ..cx.frame.sibling()
    };
    let value = cx.in_frame(Rc::new(outermost), |cx| call::inline(cx, instance, args, 0));
    cx.calls = calls;
    value
}
