//! Bound variables. They all come from the one supply here, so that no variable made elsewhere is ever captured.
//!
//! A binder renames its variables as it is built, to the least [`Name::Bound`] numbers that are not free in its body.
//! So a [`Name::Fresh`] variable is always free, and searches that differ only in their variables' names are one term.
//! Only a quantifier keeps a name that it was given, since the notation prints it.

use super::{Name, Op, Term};
use crate::language::{Int, Interval, Sort};
use std::collections::BTreeSet;

/// Gives out bound variables that differ from some free ones, and from one another.
pub(super) struct Supply {
    taken: BTreeSet<u32>,
    next: u32,
}

impl Supply {
    pub fn avoiding<'a>(free: impl IntoIterator<Item = &'a Term>) -> Supply {
        let mut taken = BTreeSet::new();
        for var in free {
            if let Op::Var(Name::Bound(number)) = var.op() {
                taken.insert(*number);
            }
        }
        Supply { taken, next: 0 }
    }

    pub fn take(&mut self, sort: Sort) -> Term {
        while self.taken.contains(&self.next) {
            self.next += 1;
        }
        self.next += 1;
        Term::named(Name::Bound(self.next - 1), sort)
    }
}

/// How many of an operator's first operands are variables that it binds in its last.
pub(super) fn count(op: &Op, args: &[Term]) -> usize {
    match op {
        Op::Forall | Op::Exists => args.len() - 1,
        Op::First => 1,
        Op::Fold => 2,
        _ => 0,
    }
}

/// The bit that stands for the larger numbers. It is never cleared.
const LARGE: u32 = 7;

/// Which numbers from the supply are free in `op(args)`.
pub(super) fn open_bits(op: &Op, args: &[Term]) -> u8 {
    if let Op::Var(Name::Bound(number)) = op {
        return 1 << LARGE.min(*number);
    }
    let (vars, others) = args.split_at(count(op, args));
    let Some((body, outer)) = others.split_last() else {
        return 0;
    };
    let mut bits = body.0.open_bits;
    for var in vars {
        bits &= !var.0.open_bits | 1 << LARGE;
    }
    for arg in outer {
        bits |= arg.0.open_bits;
    }
    bits
}

/// Builds a binder over variables from the supply. `sorts` are the ones that they are to have.
pub(super) fn build(op: Op, mut args: Vec<Term>, sorts: Vec<Sort>) -> Term {
    let (vars, body) = (&args[..sorts.len()], &args[args.len() - 1]);
    assert!(vars.iter().all(Term::is_var), "{op:?} binds variables");
    let is_quantifier = matches!(op, Op::Forall | Op::Exists);
    let mut free = Vec::new();
    if open_bits(&op, &args) != 0
        || vars
            .iter()
            .any(|var| var.open_bits() & body.open_bits() != 0)
    {
        free = body.free_vars();
    }
    free.retain(|var| matches!(var.op(), Op::Var(Name::Bound(_))) && !vars.contains(var));
    let mut supply = Supply::avoiding(&free);
    let mut pairs = Vec::new();
    for (var, sort) in vars.iter().zip(sorts) {
        let name = match var.op() {
            Op::Var(Name::Given(_) | Name::Flag(_)) if is_quantifier => var.clone(),
            _ => supply.take(sort),
        };
        pairs.push((var.clone(), name));
    }
    if pairs.iter().all(|(old, new)| old == new) {
        return Term::intern(op, args, None);
    }
    let last = args.len() - 1;
    args[last] = args[last].substitute(&pairs);
    for (arg, (_, name)) in args.iter_mut().zip(pairs) {
        *arg = name;
    }
    // A narrower sort may have simplified the body.
    Term::new(op, args)
}

/// Builds a binder whose operands may have been replaced by terms of wider sorts.
///
/// Wherever the result matters, their values are still in the old sorts. So nothing changes there if the index is made
/// wide enough for its range, and a fold's total is held within its sort.
pub(super) fn rebuild(op: Op, mut args: Vec<Term>) -> Term {
    let vars = &args[..count(&op, &args)];
    let mut sorts: Vec<Sort> = vars.iter().map(|var| var.sort().clone()).collect();
    if matches!(op, Op::First | Op::Fold) {
        let range = Term::range(&args[sorts.len()], &args[sorts.len() + 1]);
        sorts[0] = sorts[0].hull(&Sort::Int(range));
    }
    if op == Op::Fold {
        args[4] = args[4].clamped(&sorts[1]);
        args[5] = args[5].clamped(&sorts[1]);
    }
    build(op, args, sorts)
}

impl Term {
    /// The numbers that an index takes on its way from `low` up to `high`.
    pub(crate) fn range(low: &Term, high: &Term) -> Interval {
        Interval {
            low: low.bounds().low.clone(),
            high: high.bounds().high.as_ref().map(|high| high - &Int::ONE),
        }
    }

    /// A bit for each variable from the supply that is free in this term, which is then part of a binder's body.
    pub(crate) fn open_bits(&self) -> u8 {
        self.0.open_bits
    }

    /// The variables that this term binds in its last operand.
    pub(crate) fn binds(&self) -> &[Term] {
        &self.args()[..count(self.op(), self.args())]
    }

    /// The body of a binder, with `values` for its variables.
    pub(crate) fn body_at(&self, values: &[Term]) -> Term {
        let vars = self.binds().iter().cloned();
        let pairs: Vec<_> = vars.zip(values.iter().cloned()).collect();
        self.args()[self.args().len() - 1].substitute(&pairs)
    }

    /// The same search or fold over `low..high`. Its body must make sense at all those indices.
    pub(crate) fn over(&self, low: &Term, high: &Term) -> Term {
        let mut args = self.args().to_vec();
        let at = self.binds().len();
        args[at] = low.clone();
        args[at + 1] = high.clone();
        self.with_args(args)
    }
}
