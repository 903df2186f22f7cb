//! Rewrites that make a ground formula easier for the solver.

use super::integers::masked;
use crate::poly::Poly;
use crate::term::{Op, Term, TermMap, TermSet, has};
use crate::{Int, Sort};

/// An equivalent formula, in which each conjunct is used to simplify the others.
pub(super) fn propagate(formula: &Term) -> Term {
    let mut formula = formula.clone();
    for _ in 0..6 {
        let conjuncts = formula.conjuncts();
        let mut known = TermMap::default();
        for conjunct in &conjuncts {
            let (atom, holds) = literal(conjunct);
            if known.insert(atom.clone(), Term::bool(holds)).is_some() {
                return Term::bool(false);
            }
        }
        let mut done = known.clone();
        let mut recall = |term: Term| known.get(&term).cloned().unwrap_or(term);
        let simplified = Term::all(conjuncts.iter().map(|conjunct| match literal(conjunct) {
            (atom, _) if !atom.binds().is_empty() => conjunct.clone(),
            (atom, holds) => {
                let args = atom.args().iter().map(|arg| arg.rewrite(&mut done, &mut recall)).collect();
                atom.with_args(args).equals(&Term::bool(holds))
            }
        }));
        if simplified == formula {
            break;
        }
        formula = simplified;
    }
    formula
}

fn literal(conjunct: &Term) -> (&Term, bool) {
    if *conjunct.op() == Op::Not { (&conjunct.args()[0], false) } else { (conjunct, true) }
}

/// An equivalent formula with its equations solved and its arithmetic multiplied out. A variable that was solved for
/// stays in its equation alone, which keeps its bounds and its value in a model.
pub(super) fn solve_equations(formula: &Term) -> Term {
    if formula.has(has::QUANTIFIER) {
        return formula.clone();
    }
    let (mut rest, mut solved) = (propagate(formula), Vec::<(Term, Term)>::new());
    for _ in 0..4 {
        let mut progress = false;
        while let Some((var, value)) = rest.conjuncts().iter().find_map(definition) {
            rest = rest.replace(&var, &value);
            solved.iter_mut().for_each(|(_, other)| *other = other.replace(&var, &value));
            solved.push((var, value));
            progress = true;
        }
        let normal = propagate(&rest.normalized());
        progress |= normal != rest;
        rest = normal;
        if !progress {
            break;
        }
    }
    Term::all(solved.iter().map(|(var, value)| var.equals(value))).and(&rest)
}

/// A variable that a conjunct fixes, and its value, which does not mention it.
fn definition(conjunct: &Term) -> Option<(Term, Term)> {
    let (atom, holds) = literal(conjunct);
    let (Op::Eq, [a, b]) = (atom.op(), atom.args()) else { return None };
    if !holds {
        let ((low, high), excluded) = (a.is_var() && a.is_number()).then(|| a.bounds().ends().zip(b.as_int()))??;
        return (high - low == Int::ONE).then(|| (a.clone(), Term::int(&(low + high) - excluded)));
    }
    let defines =
        |var: &Term, value: &Term| (var.is_var() && !value.mentions(var)).then(|| (var.clone(), value.clone()));
    defines(a, b).or_else(|| defines(b, a)).or_else(|| {
        let difference = a.is_number().then(|| Poly::of(&a.sub(b)))?;
        let mut vars = difference.0.keys().filter(|monomial| monomial.len() == 1).map(|monomial| &monomial[0]);
        vars.find_map(|var| defines(var, &difference.solve_for(var)?))
    })
}

/// Replaces each division by a variable with its defining equation, so that it can be multiplied out.
pub(super) fn name_quotients(formula: &Term, next_fresh: &mut u32) -> Term {
    let (mut axioms, mut named) = (Vec::new(), TermMap::<[Term; 2]>::default());
    let zero = Term::int(0);
    let size = |x: &Term| if x.bounds().is_natural() { x.clone() } else { x.greatest(&zero.sub(x)) };
    let rewritten = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let (a, b, part) = match (term.op(), term.args()) {
            (Op::Div, [a, b]) => (a, b.clone(), 0),
            (Op::Rem, [a, b]) => (a, b.clone(), 1),
            (Op::Shr, [a, b]) if b.as_int().is_some() && a.bounds().is_natural() => (a, Term::int(1).shl(b), 0),
            (Op::BitAnd, [a, b]) if b.as_int() == Some(&Int::ONE) && a.bounds().is_natural() => (a, Term::int(2), 1),
            _ => return term,
        };
        let name = || {
            let [quotient, rest] = [a.div(&b), a.rem(&b)].map(|part| Term::fresh(next_fresh, part.sort().clone()));
            let signed = zero.at_most(a).ite(&zero.at_most(&rest), &rest.at_most(&zero));
            axioms.push(a.equals(&b.mul(&quotient).add(&rest)));
            axioms.push(b.equals(&zero).ite(&quotient.equals(&zero), &signed.and(&size(&rest).below(&size(&b)))));
            [quotient, rest]
        };
        named.entry(Term::apply("pair", vec![a.clone(), b.clone()], Sort::Bool)).or_insert_with(name)[part].clone()
    });
    Term::all(axioms).and(&rewritten)
}

/// A weaker formula, in which the bitwise operators that integers cannot express are variables with a few laws, and
/// with `products` so are products of variables.
pub(super) fn relax(formula: &Term, products: bool, next_fresh: &mut u32) -> Term {
    if !formula.has(has::BITS | if products { has::PRODUCT } else { 0 }) {
        return formula.clone();
    }
    let (mut laws, zero) = (Vec::new(), Term::int(0));
    let relaxed = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let [a, b] = term.args() else { return term };
        let nonlinear = products && b.as_int().is_none();
        let relaxes = match term.op() {
            Op::BitAnd | Op::BitOr | Op::BitXor => masked(&term).is_none(),
            Op::Mul => nonlinear && a.as_int().is_none(),
            Op::Div | Op::Rem => nonlinear,
            _ => false,
        };
        if !relaxes {
            return term;
        }
        let r = Term::fresh(next_fresh, term.sort().clone());
        let (natural, sum) = (zero.at_most(a).and(&zero.at_most(b)), a.add(b));
        let is_zero = |x: &Term| x.equals(&zero);
        let (always, if_natural) = match term.op() {
            Op::BitAnd => (a.equals(b).implies(&r.equals(a)), r.at_most(a).and(&r.at_most(b))),
            Op::BitOr => (
                is_zero(&r).equals(&is_zero(a).and(&is_zero(b))),
                a.at_most(&r).and(&b.at_most(&r)).and(&r.at_most(&sum)),
            ),
            Op::BitXor => (
                is_zero(&r).equals(&a.equals(b)),
                r.at_most(&sum).and(&a.at_most(&r.add(b))).and(&b.at_most(&r.add(a))),
            ),
            Op::Mul => {
                (is_zero(&r).equals(&is_zero(a).or(&is_zero(b))), is_zero(&r).or(&a.at_most(&r).and(&b.at_most(&r))))
            }
            Op::Rem => {
                (Term::bool(true), r.at_most(a).and(&is_zero(b).or(&r.below(b))).and(&b.at_most(a).or(&r.equals(a))))
            }
            _ => (Term::bool(true), r.at_most(a)),
        };
        laws.push(always.and(&natural.implies(&zero.at_most(&r).and(&if_natural))));
        r
    });
    Term::all(laws).and(&relaxed)
}

/// Formulas whose disjunction is this one, and in which more can be multiplied out.
pub(super) fn split(formula: &Term) -> Option<Vec<Term>> {
    let conjuncts = formula.conjuncts();
    for (at, conjunct) in conjuncts.iter().enumerate().filter(|(_, conjunct)| conjunct.has(has::PRODUCT)) {
        let (mut cases, linear): (Vec<_>, Vec<_>) =
            conjunct.disjuncts().into_iter().partition(|case| case.has(has::PRODUCT));
        cases.extend((!linear.is_empty()).then(|| Term::any(linear)));
        if cases.len() > 1 {
            let others = Term::all(conjuncts[..at].iter().chain(&conjuncts[at + 1..]).cloned());
            return Some(cases.iter().map(|case| others.and(case)).collect());
        }
    }
    let mut condition = None;
    formula.walk(&mut TermSet::default(), &mut |term| {
        if *term.op() == Op::Ite && condition.is_none() {
            condition = Some(term.args()[0].clone());
        }
        condition.is_none()
            && term.has(has::ITE)
            && term.binds().is_empty()
            && (term.has(has::PRODUCT) || !term.is_bool())
    });
    let condition = condition?;
    let case = |holds: bool| {
        let decided =
            formula.rewrite(&mut TermMap::from_iter([(condition.clone(), Term::bool(holds))]), &mut |term| term);
        condition.equals(&Term::bool(holds)).and(&decided)
    };
    Some(vec![case(true), case(false)])
}

/// The smallest wrap that is not in `kept`, and the condition under which it changes its operand.
pub(super) fn next_wrap(formula: &Term, kept: &TermSet) -> Option<(Term, Term)> {
    let mut wraps = Vec::new();
    formula.walk(&mut TermSet::default(), &mut |term| {
        if let (Op::Wrap(ty), false) = (term.op(), kept.contains(term)) {
            wraps.push((term.size(), term.clone(), *ty));
        }
        term.has(has::WRAP) && term.binds().is_empty()
    });
    let (_, wrap, ty) = wraps.into_iter().min_by_key(|(size, ..)| *size)?;
    let overflows = wrap.args()[0].fits(ty).not().normalized();
    Some((wrap, overflows))
}
