//! Ways to split a formula into cases, whose disjunction it is.

use crate::language::{Int, Op, Term, TermMap, TermSet, has};
use std::collections::BTreeSet;
use std::rc::Rc;

const MOST_VALUES: usize = 64;

/// Variables, in the order in which they were met, each with the values that it may have.
type Lists = Rc<Vec<(Term, BTreeSet<Int>)>>;

/// The variable that the formula confines to the fewest values, as `matches!(code, 200 | 204 | 304)` does, and those
/// values. Trying each turns hard arithmetic on the variable into constants.
pub(super) fn shortest_list(formula: &Term) -> Option<(Term, BTreeSet<Int>)> {
    lists(formula, true, &mut Default::default())
        .iter()
        .min_by_key(|(_, values)| values.len())
        .cloned()
}

fn lists(term: &Term, holds: bool, known: &mut [TermMap<Lists>; 2]) -> Lists {
    if let Some(lists) = known[usize::from(holds)].get(term) {
        return lists.clone();
    }
    let found = match (term.op(), term.args(), holds) {
        (Op::Not, [inner], _) => lists(inner, !holds, known),
        (Op::Eq, [a, b], true) => match (a.as_int(), b.as_int()) {
            (None, Some(value)) if a.is_var() => Rc::new(vec![(a.clone(), [value.clone()].into())]),
            (Some(value), None) if b.is_var() => Rc::new(vec![(b.clone(), [value.clone()].into())]),
            _ => Lists::default(),
        },
        (Op::And, [a, b], true) | (Op::Or, [a, b], false) => {
            both(lists(a, holds, known), lists(b, holds, known))
        }
        (Op::Or, [a, b], true) | (Op::And, [a, b], false) => {
            either(lists(a, holds, known), lists(b, holds, known))
        }
        (Op::Ite, [test, yes, no], _) => either(
            both(lists(test, true, known), lists(yes, holds, known)),
            both(lists(test, false, known), lists(no, holds, known)),
        ),
        _ => Lists::default(),
    };
    known[usize::from(holds)].insert(term.clone(), found.clone());
    found
}

fn both(mut left: Lists, right: Lists) -> Lists {
    for (var, values) in right.iter() {
        let lists = Rc::make_mut(&mut left);
        match lists.iter_mut().find(|(other, _)| other == var) {
            Some((_, own)) => own.retain(|value| values.contains(value)),
            None => lists.push((var.clone(), values.clone())),
        }
    }
    left
}

fn either(left: Lists, right: Lists) -> Lists {
    let mut lists = Vec::new();
    for (var, values) in left.iter() {
        if let Some((_, others)) = right.iter().find(|(other, _)| other == var) {
            lists.push((var.clone(), values | others));
        }
    }
    lists.retain(|(_, values)| values.len() <= MOST_VALUES);
    Rc::new(lists)
}

/// A case for each disjunct of the conjunct at `at` that has one of these kinds of operator, and one for the rest.
fn by_disjuncts(conjuncts: &[Term], at: usize, kinds: u8) -> Option<Vec<Term>> {
    if !conjuncts[at].has(kinds) {
        return None;
    }
    let disjuncts = conjuncts[at].disjuncts().into_iter();
    let (mut cases, plain): (Vec<_>, Vec<_>) = disjuncts.partition(|case| case.has(kinds));
    if !plain.is_empty() {
        cases.push(Term::any(plain));
    }
    if cases.len() < 2 {
        return None;
    }
    let others = Term::all(conjuncts[..at].iter().chain(&conjuncts[at + 1..]).cloned());
    Some(cases.iter().map(|case| others.and(case)).collect())
}

/// Cases that each have fewer searches.
pub(super) fn split_searches(formula: &Term) -> Option<Vec<Term>> {
    let mut conjuncts = formula.conjuncts();
    conjuncts.sort_by_key(Term::size);
    (0..conjuncts.len())
        .rev()
        .find_map(|at| by_disjuncts(&conjuncts, at, has::SEARCH))
}

/// Cases in which more can be multiplied out.
pub(super) fn split_products(formula: &Term) -> Option<Vec<Term>> {
    let conjuncts = formula.conjuncts();
    for at in 0..conjuncts.len() {
        if let Some(cases) = by_disjuncts(&conjuncts, at, has::PRODUCT) {
            return Some(cases);
        }
    }
    by_condition(formula).or_else(|| by_values(formula))
}

/// The two cases of the first conditional value that stands in the way of multiplying out.
fn by_condition(formula: &Term) -> Option<Vec<Term>> {
    let mut condition = None;
    formula.walk(&mut TermSet::default(), &mut |term| {
        if *term.op() == Op::Ite && condition.is_none() {
            condition = Some(term.args()[0].clone());
        }
        let is_arithmetic = term.has(has::PRODUCT) || !term.is_bool();
        condition.is_none() && term.has(has::ITE) && term.binds().is_empty() && is_arithmetic
    });
    let condition = condition?;
    let mut cases = Vec::new();
    for holds in [true, false].map(Term::bool) {
        let mut known = TermMap::from_iter([(condition.clone(), holds.clone())]);
        let decided = formula.rewrite(&mut known, &mut |term| term);
        cases.push(condition.equals(&holds).and(&decided));
    }
    Some(cases)
}

/// A case for each value of a factor that has only a few, as a remainder may.
fn by_values(formula: &Term) -> Option<Vec<Term>> {
    let is_narrow = |var: &&Term| {
        var.is_var()
            && var
                .bounds()
                .ends()
                .is_some_and(|(low, high)| high - low <= 3.into())
    };
    let mut narrow = None;
    formula.walk(&mut TermSet::default(), &mut |term| {
        if *term.op() == Op::Mul
            && narrow.is_none()
            && term.args().iter().all(|factor| factor.as_int().is_none())
        {
            narrow = term.args().iter().find(is_narrow).cloned();
        }
        term.has(has::PRODUCT)
    });
    let var = narrow?;
    let (low, high) = var.bounds().ends()?;
    let (mut value, mut cases) = (low.clone(), Vec::new());
    while value <= *high {
        cases.push(formula.and(&var.equals(&Term::int(value.clone()))));
        value = &value + &Int::ONE;
    }
    Some(cases)
}
