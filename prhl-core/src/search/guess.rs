//! The strongest invariant of a fixed shape that allows a set of states.
//!
//! For each phase of the loop it holds linear equations, bounds and congruences on numbers and on their differences,
//! known bits, and the claims that never varied. Each state that is added can only weaken it, and only finitely often.

use super::hull::Hull;
use super::vocabulary::Vocabulary;
use crate::language::{Int, Term, TermSet, Value};
use crate::solver::poly::Poly;
use std::collections::BTreeSet;
use std::rc::Rc;

/// How much a guess can express.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// How many of the modes split the states into phases, each on its own.
    pub modes: usize,
    /// How many of them also do so in pairs.
    pub paired_modes: usize,
    /// Bounds on the differences of related numbers.
    pub differences: bool,
    /// Remainders by constants, which are hard on the solver.
    pub remainders: bool,
    /// Bounds on sums, and on differences by any of the program's constants.
    pub octagons: bool,
    pub bits: bool,
}

/// A number, or the sum or the difference of two.
struct Form {
    first: usize,
    second: Option<(usize, bool)>,
    term: Term,
    /// The bounds that it may have, in order.
    thresholds: Rc<[Int]>,
}

#[derive(Clone)]
struct Range {
    sample: Int,
    /// The nearest thresholds beyond the values seen.
    low: Option<Int>,
    high: Option<Int>,
    /// Divides the difference of any two values seen.
    stride: Int,
    /// The bits in which some value differs from the sample.
    varying: Int,
}

struct Summary {
    hull: Hull,
    ranges: Vec<Range>,
    claims: Vec<Option<bool>>,
}

struct Phase {
    /// The modes that select it, by their places among the observed terms, with their truth values.
    when: Vec<(usize, bool)>,
    seen: Option<Summary>,
    facts: Option<Vec<Term>>,
}

pub(super) struct Guess {
    vocabulary: Vocabulary,
    /// The terms whose values make up an observation.
    pub terms: Vec<Term>,
    forms: Vec<Form>,
    shape: Shape,
    /// The first has no condition.
    phases: Vec<Phase>,
    abandoned: TermSet,
}

impl Guess {
    pub fn new(mut vocabulary: Vocabulary, shape: Shape, constants: &[Int]) -> Guess {
        vocabulary.modes.truncate(shape.modes);
        let terms = vocabulary.terms();
        Guess {
            forms: forms(&vocabulary, shape, constants),
            phases: phases(terms.len() - vocabulary.modes.len()..terms.len(), shape),
            vocabulary,
            terms,
            shape,
            abandoned: TermSet::from_iter([Term::bool(true)]),
        }
    }

    /// The work of adding a state.
    pub fn cost(&self) -> u64 {
        (5 * self.terms.len() + self.forms.len() * (1 + self.phases.len())) as u64
    }

    /// Weakens the guess to allow a state, given the values of [`Guess::terms`] in it. Returns whether it changed.
    pub fn include(&mut self, values: &[Value]) -> bool {
        let (numbers, truths) = values.split_at(self.vocabulary.numbers.len());
        let numbers: Vec<Int> = numbers.iter().map(Value::int).collect();
        let claims = &truths[..self.vocabulary.claims.len()];
        let value = |form: &Form| match form.second {
            None => numbers[form.first].clone(),
            Some((second, true)) => &numbers[form.first] + &numbers[second],
            Some((second, false)) => &numbers[form.first] - &numbers[second],
        };
        let forms: Vec<Int> = self.forms.iter().map(value).collect();
        let mut weakened = false;
        for phase in &mut self.phases {
            if phase
                .when
                .iter()
                .any(|&(mode, holds)| values[mode].is_true() != holds)
            {
                continue;
            }
            let mut changed = phase.seen.is_none();
            let seen = phase.seen.get_or_insert_with(|| Summary {
                hull: Hull::of(&numbers),
                ranges: self
                    .forms
                    .iter()
                    .zip(&forms)
                    .map(|(form, n)| Range::of(n, &form.thresholds))
                    .collect(),
                claims: claims.iter().map(|claim| Some(claim.is_true())).collect(),
            });
            changed |= seen.hull.include(&numbers);
            for (at, form) in self.forms.iter().enumerate() {
                changed |= seen.ranges[at].include(
                    &forms[at],
                    &form.thresholds,
                    self.shape.bits && form.second.is_none(),
                );
            }
            for (known, now) in seen.claims.iter_mut().zip(claims) {
                changed |= known.take_if(|known| *known != now.is_true()).is_some();
            }
            if changed {
                (phase.facts, weakened) = (None, true);
            }
        }
        weakened
    }

    /// Gives up a fact that the solver cannot settle.
    pub fn abandon(&mut self, fact: &Term) {
        self.abandoned.insert(fact.clone());
    }

    /// The guess, as conjuncts.
    pub fn facts(&mut self) -> Vec<Term> {
        for at in 0..self.phases.len() {
            if self.phases[at].facts.is_none() {
                self.phases[at].facts = Some(
                    self.phases[at]
                        .seen
                        .as_ref()
                        .map_or(vec![Term::bool(false)], |seen| self.describe(seen)),
                );
            }
        }
        let own = |phase: &'_ Phase| phase.facts.clone().unwrap_or_default();
        let mut facts = own(&self.phases[0]);
        let always: TermSet = facts.iter().cloned().collect();
        for phase in self.phases[1..]
            .iter()
            .filter(|_| self.phases[0].seen.is_some())
        {
            let when: Vec<_> = phase
                .when
                .iter()
                .map(|&(mode, holds)| self.terms[mode].equals(&Term::bool(holds)))
                .collect();
            let parents = self.phases[1..].iter().filter(|other| {
                phase.when.len() > other.when.len() && phase.when.contains(&other.when[0])
            });
            let inherited: TermSet = parents.flat_map(own).chain(when.iter().cloned()).collect();
            let news = Term::all(
                own(phase)
                    .into_iter()
                    .filter(|fact| !always.contains(fact) && !inherited.contains(fact)),
            );
            facts.push(Term::all(when).not().or(&news));
        }
        let mut seen = self.abandoned.clone();
        facts.retain(|fact| seen.insert(fact.clone()));
        facts.retain(|fact| {
            !self.vocabulary.stand_ins.iter().any(|(own, exact)| {
                own == fact && always.contains(exact) && !self.abandoned.contains(exact)
            })
        });
        facts
    }

    fn describe(&self, seen: &Summary) -> Vec<Term> {
        let mut facts = Vec::new();
        for (claim, holds) in self.vocabulary.claims.iter().zip(&seen.claims) {
            if let Some(holds) = holds {
                facts.push(claim.equals(&Term::bool(*holds)));
            }
        }
        let equations = seen.hull.equations(&self.vocabulary.numbers);
        facts.extend(equations.into_iter().map(Poly::into_equation));
        for (form, range) in self.forms.iter().zip(&seen.ranges) {
            // A form that never varied is among the equations.
            if !range.stride.is_zero() {
                self.describe_form(form, range, &seen.hull, &mut facts);
            }
        }
        facts
    }

    fn describe_form(&self, form: &Form, range: &Range, hull: &Hull, facts: &mut Vec<Term>) {
        let sides = |bound: &Int| match form.second {
            Some((second, false)) => (
                &self.terms[form.first],
                self.terms[second].offset(bound.clone()),
            ),
            _ => (&form.term, Term::int(bound.clone())),
        };
        if let Some((own, low)) = range.low.as_ref().map(sides) {
            facts.push(low.at_most(own));
        }
        if let Some((own, high)) = range.high.as_ref().map(sides) {
            facts.push(own.at_most(&high));
        }
        // Remainders are costly for the solver, so one that adds nothing is left out.
        if self.shape.remainders
            && range.stride > Int::ONE
            && range.stride.bits() <= 16
            && !hull.settles(&|at| form.coefficient(at), &range.stride)
        {
            let shifted = form.term.offset(-&range.sample.modulo(&range.stride));
            facts.push(
                shifted
                    .rem(&Term::int(range.stride.clone()))
                    .equals(&Term::int(0)),
            );
        }
        if self.shape.bits
            && form.second.is_none()
            && let Some(ty) = form.term.bounds().machine()
        {
            let known = &(&Int::pow2(ty.bits) - &Int::ONE) & &(&Int::from(-1) - &range.varying);
            let bits = Term::int(&range.sample & &known);
            facts.push(form.term.bit_and(&Term::int(known)).equals(&bits));
        }
    }
}

/// Each number that some loop changes, alone and with each earlier one that the shape relates it to.
fn forms(vocabulary: &Vocabulary, shape: Shape, constants: &[Int]) -> Vec<Form> {
    let signed: BTreeSet<Int> = constants.iter().flat_map(|n| [n.clone(), -n]).collect();
    let signed: Rc<[Int]> = signed.into_iter().collect();
    let near_zero = Rc::from([-1, 0, 1].map(Int::from));
    let mut forms = Vec::new();
    for (first, a) in vocabulary.numbers.iter().enumerate().skip(vocabulary.fixed) {
        let mut add = |second, term, thresholds: &Rc<[Int]>| {
            let thresholds = if shape.octagons { &signed } else { thresholds }.clone();
            forms.push(Form {
                first,
                second,
                term,
                thresholds,
            });
        };
        add(None, a.clone(), &vocabulary.thresholds(a).into());
        for (second, b) in vocabulary.numbers[..first].iter().enumerate() {
            if shape.octagons || (shape.differences && vocabulary.are_related(a, b)) {
                add(Some((second, false)), a.sub(b), &near_zero);
            }
            if shape.octagons {
                add(Some((second, true)), a.add(b), &near_zero);
            }
        }
    }
    forms
}

/// The phase with no condition, those with one, and those with two. `modes` are places among the observed terms.
fn phases(modes: std::ops::Range<usize>, shape: Shape) -> Vec<Phase> {
    let literals: Vec<_> = modes
        .flat_map(|mode| [(mode, true), (mode, false)])
        .collect();
    let mut conditions = vec![Vec::new()];
    conditions.extend(literals.iter().map(|literal| vec![*literal]));
    for (at, a) in literals.iter().enumerate().take(2 * shape.paired_modes) {
        for b in literals[..at].iter().filter(|b| a.0 != b.0) {
            conditions.push(vec![*b, *a]);
        }
    }
    let phase = |when| Phase {
        when,
        seen: None,
        facts: None,
    };
    conditions.into_iter().map(phase).collect()
}

fn floor(n: &Int, thresholds: &[Int]) -> Option<Int> {
    thresholds[..thresholds.partition_point(|threshold| threshold <= n)]
        .last()
        .cloned()
}

fn ceiling(n: &Int, thresholds: &[Int]) -> Option<Int> {
    thresholds
        .get(thresholds.partition_point(|threshold| threshold < n))
        .cloned()
}

impl Form {
    fn coefficient(&self, number: usize) -> i32 {
        match self.second {
            Some((second, is_sum)) if second == number => {
                if is_sum {
                    1
                } else {
                    -1
                }
            }
            _ => (number == self.first).into(),
        }
    }
}

impl Range {
    fn of(n: &Int, thresholds: &[Int]) -> Range {
        let (low, high) = (floor(n, thresholds), ceiling(n, thresholds));
        Range {
            sample: n.clone(),
            low,
            high,
            stride: Int::ZERO,
            varying: Int::ZERO,
        }
    }

    fn include(&mut self, n: &Int, thresholds: &[Int], bits: bool) -> bool {
        let mut changed = false;
        if matches!(&self.low, Some(low) if n < low) {
            (self.low, changed) = (floor(n, thresholds), true);
        }
        if matches!(&self.high, Some(high) if n > high) {
            (self.high, changed) = (ceiling(n, thresholds), true);
        }
        if self.stride != Int::ONE {
            let stride = self.stride.gcd(&(n - &self.sample));
            changed |= std::mem::replace(&mut self.stride, stride) != self.stride;
        }
        if bits {
            let varying = &self.varying | &(n ^ &self.sample);
            changed |= std::mem::replace(&mut self.varying, varying) != self.varying;
        }
        changed
    }
}
