//! The local rewrites that constructors apply. Each keeps the term's value in every state.

use super::{Op, Term, has};
use crate::language::eval::arithmetic;
use crate::language::{Int, Machine, Sort, State, Value};

/// A simpler term equal to `op(args)`, if there is one. Its sort is no wider.
pub(super) fn simplify(op: &Op, args: &[Term]) -> Option<Term> {
    match (op, args) {
        (Op::Not, [a]) => match a.op() {
            Op::Bool(b) => Some(Term::bool(!b)),
            Op::Not => Some(a.args()[0].clone()),
            _ => None,
        },
        (Op::And, [a, b]) => connective(false, a, b),
        (Op::Or, [a, b]) => connective(true, a, b),
        (Op::Implies, [a, b]) => a
            .as_bool()
            .map(|holds| if holds { b.clone() } else { Term::bool(true) }),
        (Op::Eq, [a, b]) if a.is_bool() => match (a.as_bool(), b.as_bool()) {
            (Some(_), _) => Some(b.ite(a, &a.not())),
            (_, Some(_)) => Some(a.ite(b, &b.not())),
            _ => (a == b).then(|| Term::bool(true)),
        },
        (Op::Eq | Op::Le, [a, b]) => comparison(op, a, b),
        (Op::Ite, [condition, a, b]) => conditional(condition, a, b),
        (Op::Wrap(ty), [a]) => wrap(*ty, a),
        (Op::Select, [array, index]) => select(array, index),
        (Op::Forall | Op::Exists, [vars @ .., body]) => {
            (vars.is_empty() || body.as_bool().is_some()).then(|| body.clone())
        }
        (Op::First, [_, low, high, found]) => match found.as_bool() {
            _ if high.bounds().at_most(low.bounds()) => Some(high.clone()),
            Some(true) => Some(low.least(high)),
            Some(false) => Some(high.clone()),
            None => None,
        },
        (Op::Fold, [_, _, low, high, init, _]) => {
            high.bounds().at_most(low.bounds()).then(|| init.clone())
        }
        (Op::Shl | Op::Shr, [a, b]) if !Sort::between(0, 255).includes(b.sort()) => {
            Some(Term::new(
                op.clone(),
                vec![
                    a.clone(),
                    b.wrap(Machine {
                        bits: 8,
                        signed: false,
                    }),
                ],
            ))
        }
        (_, [a, b]) => binary(op, a, b),
        _ => None,
    }
}

fn opposite(a: &Term, b: &Term) -> bool {
    let negates = |a: &Term, b: &Term| matches!(a.op(), Op::Not) && a.args()[0] == *b;
    negates(a, b) || negates(b, a)
}

/// `∧` or `∨`, told apart by the constant that decides it.
fn connective(decisive: bool, a: &Term, b: &Term) -> Option<Term> {
    match (a.as_bool(), b.as_bool()) {
        (Some(value), _) => Some(if value == decisive { a } else { b }.clone()),
        (_, Some(value)) => Some(if value == decisive { b } else { a }.clone()),
        _ if a == b => Some(a.clone()),
        _ => opposite(a, b).then(|| Term::bool(decisive)),
    }
}

fn comparison(op: &Op, a: &Term, b: &Term) -> Option<Term> {
    let (x, y) = (a.bounds(), b.bounds());
    if a == b || (*op == Op::Le && x.at_most(y)) {
        return Some(Term::bool(true));
    }
    if y.below(x) || (*op == Op::Eq && x.below(y)) {
        return Some(Term::bool(false));
    }
    // Testing the tag of a variant that was chosen by a branch gives back the branch's condition.
    match (a.op(), a.args(), b.as_int()) {
        (Op::Ite, [condition, yes, no], Some(_)) if is_table(a, 6) => {
            let test = |branch: &Term| Term::new(op.clone(), vec![branch.clone(), b.clone()]);
            Some(condition.ite(&test(yes), &test(no)))
        }
        _ => None,
    }
}

/// Whether the term chooses among constants, at most `depth` times in a row.
fn is_table(term: &Term, depth: u32) -> bool {
    match (term.op(), term.args()) {
        (Op::Ite, [_, yes, no]) => depth > 0 && is_table(yes, depth - 1) && is_table(no, depth - 1),
        (op, _) => matches!(op, Op::Int(_)),
    }
}

fn conditional(condition: &Term, a: &Term, b: &Term) -> Option<Term> {
    let repeats = |branch: &Term| matches!(branch.op(), Op::Ite) && branch.args()[0] == *condition;
    Some(match (condition.op(), a.as_bool(), b.as_bool()) {
        (Op::Bool(holds), ..) => if *holds { a } else { b }.clone(),
        _ if a == b => a.clone(),
        (_, Some(true), _) => condition.or(b),
        (_, Some(false), _) => condition.not().and(b),
        (_, _, Some(true)) => condition.not().or(a),
        (_, _, Some(false)) => condition.and(a),
        (Op::Not, ..) => condition.args()[0].ite(b, a),
        _ if repeats(a) => condition.ite(&a.args()[1], b),
        _ if repeats(b) => condition.ite(a, &b.args()[2]),
        _ => return None,
    })
}

fn wrap(ty: Machine, a: &Term) -> Option<Term> {
    if let Some(n) = a.as_int() {
        return Some(Term::int(ty.wrap(n)));
    }
    if ty.sort().includes(a.sort()) {
        return Some(a.clone());
    }
    // An inner wrap of at least this width changes nothing modulo this one.
    let inner = |term: &Term| match term.op() {
        Op::Wrap(inner) if inner.bits >= ty.bits => term.args()[0].clone(),
        _ => term.clone(),
    };
    let bare = match a.op() {
        _ if !a.has(has::WRAP) => return None,
        Op::Add | Op::Sub => a.with_args(a.args().iter().map(inner).collect()),
        _ => inner(a),
    };
    (bare != *a).then(|| bare.wrap(ty))
}

/// A long constant table with few runs of equal cells, such as a class for each byte, as comparisons of the index.
fn by_runs(table: &Term, index: &Term) -> Option<Term> {
    const LONG: u32 = 190;
    const MAX_RUNS: usize = 32;
    fn choose(runs: &[(Int, Value)], index: &Term) -> Term {
        let (below, above) = runs.split_at(runs.len() / 2);
        if below.is_empty() {
            return above[0].1.term();
        }
        let is_above = Term::int(above[0].0.clone()).at_most(index);
        is_above.ite(&choose(above, index), &choose(below, index))
    }
    if !table.is_constant() || table.size() < LONG || index.as_int().is_some() {
        return None;
    }
    let cells = State::default().eval(table)?;
    let Value::Array(listed) = &cells else {
        return None;
    };
    // Each run with its first index. That of the first run is not used.
    let mut runs = vec![(Int::ZERO, listed.1.clone())];
    for at in listed.0.keys().flat_map(|at| [at.clone(), at + &Int::ONE]) {
        let cell = cells.select(&at);
        if cell != runs[runs.len() - 1].1 {
            runs.push((at, cell));
        }
    }
    (runs.len() <= MAX_RUNS).then(|| choose(&runs, index))
}

fn select(array: &Term, index: &Term) -> Option<Term> {
    if let Some(cell) = by_runs(array, index) {
        return Some(cell);
    }
    let mut rest = array;
    loop {
        match (rest.op(), rest.args()) {
            (Op::Fill, [value]) => return Some(value.clone()),
            (Op::Store, [_, at, value]) if at == index => return Some(value.clone()),
            (Op::Store, [inner, at, _]) if at.as_int().is_some() && index.as_int().is_some() => {
                rest = inner
            }
            _ => return (rest != array).then(|| rest.select(index)),
        }
    }
}

fn binary(op: &Op, a: &Term, b: &Term) -> Option<Term> {
    let (x, y) = (a.as_int(), b.as_int());
    if let (Some(x), Some(y)) = (x, y) {
        return Some(Term::int(arithmetic(op, x, y)));
    }
    let is = |constant: Option<&Int>, n: &Int| constant == Some(n);
    Some(match op {
        Op::Add | Op::BitOr | Op::BitXor if is(x, &Int::ZERO) => b.clone(),
        Op::Add | Op::Sub | Op::BitOr | Op::BitXor | Op::Shl | Op::Shr if is(y, &Int::ZERO) => {
            a.clone()
        }
        Op::Mul if is(x, &Int::ONE) => b.clone(),
        Op::Mul | Op::Div if is(y, &Int::ONE) => a.clone(),
        Op::Mul | Op::BitAnd if is(x, &Int::ZERO) || is(y, &Int::ZERO) => Term::int(0),
        Op::Div if is(y, &Int::ZERO) => Term::int(0),
        Op::Rem
            if is(y, &Int::ZERO) || (a.bounds().is_natural() && a.bounds().below(b.bounds())) =>
        {
            a.clone()
        }
        Op::Sub | Op::BitXor if a == b => Term::int(0),
        Op::Min | Op::Max | Op::BitAnd | Op::BitOr if a == b => a.clone(),
        Op::Min | Op::Max if a.bounds().at_most(b.bounds()) => {
            if *op == Op::Min { a } else { b }.clone()
        }
        Op::Min | Op::Max if b.bounds().at_most(a.bounds()) => {
            if *op == Op::Min { b } else { a }.clone()
        }
        Op::Add | Op::Sub => {
            let (base, offset) = a.split_offset();
            let y = y.filter(|_| base != a)?;
            base.offset(arithmetic(op, &offset, y))
        }
        _ => return None,
    })
}

impl Term {
    /// The term as a base and a constant that is added to it.
    pub(crate) fn split_offset(&self) -> (&Term, Int) {
        match (
            self.op(),
            self.args(),
            self.args().last().and_then(Term::as_int),
        ) {
            (Op::Add, [base, _], Some(n)) => (base, n.clone()),
            (Op::Sub, [base, _], Some(n)) => (base, -n),
            _ => (self, Int::ZERO),
        }
    }

    pub(crate) fn offset(&self, by: Int) -> Term {
        if by.is_negative() {
            self.sub(&Term::int(-&by))
        } else {
            self.add(&Term::int(by))
        }
    }
}
