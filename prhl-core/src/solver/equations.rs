//! Rewrites that use a formula's conjuncts to simplify one another. Each keeps the formula's models.

use super::poly::Poly;
use crate::language::{Op, Term, TermMap, TermSet, has, work};

/// How often a rewrite is repeated in the hope that it does more.
const PASSES: usize = 6;
/// The work after which no more equations are solved.
const SOLVING: u64 = 500_000;

/// An equivalent formula, in which each conjunct is used to simplify the others.
pub(crate) fn propagate(formula: &Term) -> Term {
    propagate_entering(formula, |_| false)
}

/// The same, inside searches and folds too, of a formula that is no part of a binder.
///
/// A function that has passed several tests has all their other branches in its values, and this takes those out.
pub(super) fn propagate_throughout(formula: &Term) -> Term {
    let formula = formula.rewrite(&mut TermMap::default(), &mut by_branches);
    propagate_entering(&formula, |binder| {
        matches!(binder.op(), Op::First | Op::Fold)
    })
}

/// A test of a variant's tag, as the conditions of the early returns that it has come through.
fn by_branches(test: Term) -> Term {
    if let (Op::Eq, [tag, wanted]) = (test.op(), test.args())
        && let (Op::Ite, [condition, yes, no]) = (tag.op(), tag.args())
        && wanted.as_int().is_some()
        && (yes.as_int().is_some() || no.as_int().is_some())
    {
        let [yes, no] = [yes, no].map(|branch| by_branches(branch.equals(wanted)));
        return condition.ite(&yes, &no);
    }
    test
}

fn propagate_entering(formula: &Term, enters: fn(&Term) -> bool) -> Term {
    let mut formula = formula.clone();
    for _ in 0..PASSES {
        let simplified = propagate_once(&formula, enters);
        if simplified == formula {
            break;
        }
        formula = simplified;
    }
    formula
}

fn propagate_once(formula: &Term, enters: fn(&Term) -> bool) -> Term {
    let conjuncts = formula.conjuncts();
    let mut known = TermMap::default();
    for conjunct in &conjuncts {
        let (atom, holds) = literal(conjunct);
        // No conjunct is listed twice, so the earlier one is this one's negation.
        if known.insert(atom.clone(), Term::bool(holds)).is_some() {
            return Term::bool(false);
        }
    }
    let mut done = known.clone();
    let mut recall = |term: Term| known.get(&term).cloned().unwrap_or(term);
    let mut simplified = Vec::new();
    for conjunct in &conjuncts {
        let (atom, holds) = literal(conjunct);
        let mut args = atom.args().to_vec();
        if atom.binds().is_empty() {
            for arg in &mut args {
                *arg = arg.rewrite_entering(enters, &mut done, &mut recall);
            }
        }
        simplified.push(atom.with_args(args).equals(&Term::bool(holds)));
    }
    Term::all(simplified)
}

/// A conjunct as an assertion that is no negation, and its truth value.
pub(super) fn literal(conjunct: &Term) -> (&Term, bool) {
    if *conjunct.op() == Op::Not {
        (&conjunct.args()[0], false)
    } else {
        (conjunct, true)
    }
}

/// Variables that were solved for. Each stays in its equation alone, which keeps its bounds and its value in a model.
#[derive(Default)]
struct Solved(Vec<(Term, Term)>);

impl Solved {
    fn add(&mut self, var: Term, value: Term) {
        for (_, other) in &mut self.0 {
            *other = other.replace(&var, &value);
        }
        self.0.push((var, value));
    }

    fn equations(&self) -> Term {
        Term::all(self.0.iter().map(|(var, value)| var.equals(value)))
    }
}

/// An equivalent formula, in which a variable that a short linear equation gives is replaced everywhere else.
///
/// That shows the length of a search where it is known, and makes equal indices look alike.
pub(super) fn with_definitions(formula: &Term) -> Term {
    const SHORT: u32 = 11;
    let is_plain = |conjunct: &Term| {
        *conjunct.op() == Op::Eq && conjunct.size() <= SHORT && !conjunct.has(u8::MAX)
    };
    let mut solved = Solved::default();
    for conjunct in formula.conjuncts().into_iter().filter(is_plain) {
        if let Some((var, value)) = definition(&conjunct.substitute(&solved.0)) {
            solved.add(var, value);
        }
    }
    solved.equations().and(&formula.substitute(&solved.0))
}

/// The formula with its equations solved and its arithmetic multiplied out. It has the same models, but for new variables.
pub(super) fn solve_equations(formula: &Term) -> Term {
    if formula.has(has::QUANTIFIER) {
        return formula.clone();
    }
    let mut rest = propagate(formula);
    let mut solved = Solved::default();
    let mut next_fresh = formula.next_fresh();
    let mut multiples = TermSet::default();
    let deadline = work::done() + SOLVING;
    for _ in 0..PASSES {
        let solved_before = solved.0.len();
        while work::done() < deadline {
            let defined = rest.conjuncts().iter().find_map(definition);
            let Some((var, value)) =
                defined.or_else(|| multiple(&rest, &mut next_fresh, &mut multiples))
            else {
                break;
            };
            rest = rest.replace(&var, &value);
            solved.add(var, value);
        }
        let bare = without_checked_wraps(&rest.normalized());
        let normal = propagate(&with_tight_bounds(&reduced(&bare)));
        let is_settled = normal == rest && solved.0.len() == solved_before;
        rest = normal;
        if is_settled || work::done() > deadline {
            break;
        }
    }
    solved.equations().and(&rest)
}

/// The difference of the two sides, if the term is an equation with products.
fn nonlinear_difference(term: &Term) -> Option<Poly> {
    match (term.op(), term.args()) {
        (Op::Eq, [a, b]) if a.is_number() && term.has(has::PRODUCT) => Some(Poly::of(&a.sub(b))),
        _ => None,
    }
}

/// Settles the equations and wraps in a normalized formula that differ by a constant from a multiple of one equation.
fn reduced(formula: &Term) -> Term {
    let conjuncts = formula.conjuncts();
    let mut equations = Vec::new();
    for conjunct in &conjuncts {
        if let Some(zero) = nonlinear_difference(conjunct) {
            equations.push((conjunct, zero));
        }
    }
    let Some((own, zero)) = equations.into_iter().min_by_key(|(_, zero)| zero.degree()) else {
        return formula.clone();
    };
    let constant = |poly: Poly| poly.modulo(&zero).filter(|rest| rest.degree() == 0);
    let reduce = &mut |term: Term| {
        if let (Op::Wrap(ty), [operand]) = (term.op(), term.args())
            && let Some(rest) = constant(Poly::of(operand))
        {
            return rest.term().wrap(*ty);
        }
        match nonlinear_difference(&term).and_then(constant) {
            Some(rest) => rest.into_equation(),
            None => term,
        }
    };
    let mut done = TermMap::default();
    let others = conjuncts.iter().filter(|other| *other != own);
    own.and(&Term::all(
        others.map(|other| other.rewrite(&mut done, reduce)),
    ))
}

/// Removes the wraps whose operands a normalized formula says are in range.
fn without_checked_wraps(formula: &Term) -> Term {
    if !formula.has(has::WRAP) {
        return formula.clone();
    }
    let known: TermSet = formula.conjuncts().into_iter().collect();
    let mut relied_on = Vec::new();
    let bare = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let (Op::Wrap(ty), [operand]) = (term.op(), term.args()) else {
            return term;
        };
        let fits = operand.fits(*ty).normalized();
        if !fits.conjuncts().iter().all(|bound| known.contains(bound)) {
            return term;
        }
        relied_on.push(fits);
        operand.clone()
    });
    Term::all(relied_on).and(&bare)
}

/// What is not negative if the conjunct holds, where that is a comparison.
pub(super) fn slack(conjunct: &Term) -> Option<Poly> {
    let (atom, holds) = literal(conjunct);
    match (atom.op(), atom.args()) {
        (Op::Le, [a, b]) if holds => Some(Poly::of(&b.sub(a))),
        (Op::Le, [a, b]) => Some(Poly::of(&a.sub(b).plus(-1))),
        _ => None,
    }
}

/// Adds an equation for each bound in a normalized formula that another meets from the other side.
fn with_tight_bounds(formula: &Term) -> Term {
    let conjuncts = formula.conjuncts();
    let mut formula = formula.clone();
    for conjunct in &conjuncts {
        if !conjunct.has(has::PRODUCT)
            && let Some(slack) = slack(conjunct)
        {
            let meets = slack.clone().into_inequality();
            if meets.as_bool() == Some(true) || conjuncts.contains(&meets) {
                formula = formula.and(&slack.into_equation());
            }
        }
    }
    formula
}

/// A variable that a conjunct fixes, and its value, which does not mention it.
pub(crate) fn definition(conjunct: &Term) -> Option<(Term, Term)> {
    let (Op::Eq, [a, b]) = (conjunct.op(), conjunct.args()) else {
        return None;
    };
    let defines = |var: &Term, value: &Term| var.is_var() && !value.mentions(var);
    for (var, value) in [(a, b), (b, a)] {
        if defines(var, value) {
            return Some((var.clone(), value.clone()));
        }
    }
    if !a.is_number() {
        return None;
    }
    let difference = Poly::of(&a.sub(b));
    for monomial in difference.0.keys() {
        if let [var] = monomial.as_slice()
            && let Some(value) = difference.solve_for(var)
            && defines(var, &value)
        {
            return Some((var.clone(), value));
        }
    }
    None
}

/// A variable in a sum that a conjunct says is a multiple of a constant, in terms of a new one: how many times it is.
/// `named` are the new variables so far, which are not solved for in their turn.
fn multiple(formula: &Term, next_fresh: &mut u32, named: &mut TermSet) -> Option<(Term, Term)> {
    for conjunct in formula.conjuncts() {
        let Some((sum, modulus)) = conjunct.as_divisibility() else {
            continue;
        };
        if conjunct.has(has::PRODUCT | has::WRAP | has::ITE) {
            continue;
        }
        let (poly, modulus) = (Poly::of(sum), Term::int(modulus.clone()));
        for var in sum.free_vars() {
            if named.contains(&var)
                || poly
                    .solve_for(&var)
                    .is_none_or(|value| value.mentions(&var))
            {
                continue;
            }
            let times = Term::fresh(next_fresh, sum.div(&modulus).sort().clone());
            named.insert(times.clone());
            let value = poly
                .minus(&Poly::of(&modulus.mul(&times)))
                .solve_for(&var)?;
            return Some((var, value));
        }
    }
    None
}
