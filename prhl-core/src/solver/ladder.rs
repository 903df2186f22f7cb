//! Decides any formula, by grounding it in one way after another.

use super::cases::split_searches;
use super::decide::Task;
use super::equations::{propagate, propagate_throughout, with_definitions};
use super::ground::{Grounder, Instances};
use super::script::{Script, Theory};
use super::{Answer, Fault, Solver, ranges};
use crate::language::{Evaluator, Op, State, Term, TermSet, Value, has};

const LADDER: [Instances; 6] = [
    Instances::Matching,
    Instances::Leading(3),
    Instances::Leading(12),
    Instances::Quantified,
    Instances::Leading(70),
    Instances::Leading(300),
];

const LEAN_ROUNDS: [usize; 2] = [1, 3];

/// A formula with more searches than this is first taken in cases.
const FEW_SEARCHES: usize = 1;
/// One with more than this gets its axioms on demand before that.
const MANY_SEARCHES: usize = 5;
/// The work that grounding one case may take before it is split further.
const CASE: u64 = 250_000;
/// The work that grounding may take whatever the budget, so that the easiest formulas are always decided.
const LEAST_GROUNDING: u64 = 40_000;

impl Solver {
    /// Whether the formula has a model, with at most `effort` work.
    pub(crate) fn solve(&mut self, formula: &Term, effort: u64) -> Result<Answer<State>, Fault> {
        let floor = self.budget().saturating_sub(effort);
        if searches(formula) > MANY_SEARCHES {
            let kept = effort / 4;
            match self.decide_on_demand(formula, floor + kept)? {
                Answer::Unknown => {}
                answer => return Ok(answer),
            }
        }
        let effort = self.budget().saturating_sub(floor);
        if searches(formula) > FEW_SEARCHES && self.refutes(formula, effort / 2)? {
            return Ok(Answer::Unsat);
        }
        let formula = &prepared(formula);
        for instances in LADDER {
            let is_first = instances == LADDER[0];
            if self.budget() <= floor && !is_first {
                break;
            }
            let mut grounder = self.grounder(instances, formula.next_fresh(), floor);
            let Some(ground) = grounder.formula(formula) else {
                continue;
            };
            // Half is kept back where another way to ground the formula might do better.
            let is_last = is_first && !grounder.relaxed && !grounder.restricted;
            let kept = if is_last {
                0
            } else {
                self.budget().saturating_sub(floor) / 2
            };
            match self.decide(&ground, Task::new(formula, floor + kept))? {
                Answer::Unsat if !grounder.restricted => return Ok(Answer::Unsat),
                Answer::Sat(model) => {
                    let model = grounder.complete(model);
                    let holds = model.eval(formula).map(|value| value.is_true());
                    if holds.unwrap_or(!grounder.relaxed) {
                        return Ok(Answer::Sat(model));
                    }
                }
                _ if is_last => break,
                _ => {}
            }
        }
        Ok(Answer::Unknown)
    }

    /// Starts with next to no axioms, and adds those that each model breaks.
    pub(super) fn decide_on_demand(
        &mut self,
        formula: &Term,
        floor: u64,
    ) -> Result<Answer<State>, Fault> {
        let formula = &prepared(formula);
        let effort = self.budget().saturating_sub(floor);
        let mut grounder = Grounder::new(Instances::OnDemand, formula.next_fresh(), effort);
        let Some(mut ground) = grounder.formula(formula) else {
            return Ok(Answer::Unknown);
        };
        loop {
            let model = match self.decide_as_integers(&ground, Task::new(formula, floor))? {
                Answer::Sat(model) => model,
                Answer::Unsat if !grounder.restricted => return Ok(Answer::Unsat),
                _ => return Ok(Answer::Unknown),
            };
            let Some(axioms) = grounder.broken_by(&model) else {
                return Ok(Answer::Unknown);
            };
            if axioms.as_bool() != Some(true) && self.budget() > floor {
                ground = axioms.and(&ground);
                continue;
            }
            let model = grounder.complete(model);
            return Ok(match model.eval(formula) {
                Some(Value::Bool(true)) => Answer::Sat(model),
                _ => Answer::Unknown,
            });
        }
    }

    /// [`Solver::solve`], for a formula whose numbers are mostly narrow.
    pub(crate) fn solve_narrow(
        &mut self,
        formula: &Term,
        effort: u64,
    ) -> Result<Answer<State>, Fault> {
        if formula.has(has::SEARCH | has::QUANTIFIER) {
            return self.solve(formula, effort);
        }
        let floor = self.budget().saturating_sub(effort);
        let mut grounder = self.grounder(Instances::Matching, formula.next_fresh(), floor);
        let Some(ground) = grounder.formula(formula) else {
            return Ok(Answer::Unknown);
        };
        Ok(
            match self.decide_narrow(&ground, Task::new(formula, floor))? {
                Answer::Sat(model) => Answer::Sat(grounder.complete(model)),
                answer => answer,
            },
        )
    }

    /// Whether the formula was shown to have no model. It is quicker than [`Solver::solve`], since it looks for none.
    pub(crate) fn refutes(&mut self, formula: &Term, effort: u64) -> Result<bool, Fault> {
        let floor = self.budget().saturating_sub(effort);
        let mut cases = vec![formula.clone()];
        while let Some(case) = cases.pop() {
            if self.budget() <= floor {
                return Ok(false);
            }
            let case = prepared(&propagate(&case));
            let parts = split_searches(&case);
            let own_floor = match parts {
                Some(_) => floor.max(self.budget().saturating_sub(CASE)),
                None => floor,
            };
            match (self.decide_lean(&case, own_floor, parts.is_some())?, parts) {
                (Answer::Unsat, _) => {}
                (Answer::Unknown, Some(parts)) => cases.extend(parts),
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Grounds a case with few instances, and then with more. "Satisfiable" means only that those did not refute it.
    fn decide_lean(
        &mut self,
        case: &Term,
        floor: u64,
        can_split: bool,
    ) -> Result<Answer<()>, Fault> {
        let mut last = None;
        for rounds in LEAN_ROUNDS {
            let mut grounder = self.grounder(Instances::Lean(rounds), case.next_fresh(), floor);
            let Some(ground) = grounder.formula(case) else {
                return Ok(Answer::Unknown);
            };
            if grounder.crowded && can_split {
                return Ok(Answer::Unknown);
            }
            if last.replace(ground.clone()) == Some(ground.clone()) {
                break;
            }
            match self.decide(&ground, Task::new(case, floor))? {
                Answer::Unsat if !grounder.restricted => return Ok(Answer::Unsat),
                Answer::Sat(_) if grounder.relaxed => {}
                Answer::Sat(_) => break,
                _ => return Ok(Answer::Unknown),
            }
        }
        Ok(Answer::Sat(()))
    }

    /// Like [`Solver::solve`], but a model may be wrong about searches. It comes with the values that it gives to the
    /// `watched` terms, under which the formula is true.
    pub(crate) fn probe(
        &mut self,
        formula: &Term,
        watched: &[Term],
        effort: u64,
    ) -> Result<Answer<(State, Vec<Value>)>, Fault> {
        let floor = self.budget().saturating_sub(effort);
        let next_fresh = watched
            .iter()
            .map(Term::next_fresh)
            .fold(formula.next_fresh(), u32::max);
        let mut grounder = self.grounder(Instances::Matching, next_fresh, floor);
        let watched: Option<Vec<Term>> =
            watched.iter().map(|term| grounder.watched(term)).collect();
        let (Some(watched), Some(ground)) = (watched, grounder.formula(formula)) else {
            return Ok(Answer::Unknown);
        };
        let task = Task {
            hasty: true,
            ..Task::new(formula, floor)
        };
        let model = match self.decide(&ground, task)? {
            Answer::Sat(model) => model,
            Answer::Unsat => return Ok(Answer::Unsat),
            Answer::Unknown => return Ok(Answer::Unknown),
        };
        let mut evaluator = Evaluator::new(model.clone());
        Ok(
            match watched.iter().map(|term| evaluator.eval(term)).collect() {
                Some(values) => Answer::Sat((grounder.complete(model), values)),
                None => Answer::Unknown,
            },
        )
    }

    /// A grounder that may take a third of the work that is left above `floor`.
    fn grounder(&self, instances: Instances, next_fresh: u32, floor: u64) -> Grounder {
        let effort = self.budget().saturating_sub(floor) / 3;
        Grounder::new(instances, next_fresh, effort.max(LEAST_GROUNDING))
    }
}

/// A formula that is easier to ground. It has the same models, but for new variables.
fn prepared(formula: &Term) -> Term {
    if !formula.has(has::FUNCTION) {
        return formula.clone();
    }
    let formula =
        Grounder::new(Instances::Matching, formula.next_fresh(), 0).with_witnesses(formula);
    let formula = with_definitions(&formula);
    if !formula.has(has::SEARCH) {
        return formula;
    }
    propagate(&ranges::simplified(&propagate_throughout(&formula)))
}

fn searches(formula: &Term) -> usize {
    let mut count = 0;
    formula.walk(&mut TermSet::default(), &mut |term| {
        count += usize::from(*term.op() == Op::First);
        term.has(has::SEARCH)
    });
    count
}

/// A standard SMT-LIB script that is unsatisfiable only if `stronger` entails `weaker`.
pub fn entailment_script(stronger: &Term, weaker: &Term) -> Option<String> {
    let formula = prepared(&propagate(&stronger.and(&weaker.not())));
    let mut grounder = Grounder::new(
        Instances::Quantified,
        formula.next_fresh(),
        Solver::ENTAILMENT / 8,
    );
    let ground = grounder.formula(&formula)?;
    let mut theories = [Theory::Integers, Theory::BitVectors];
    if ground.has(has::BITS) {
        theories.reverse();
    }
    let script = theories
        .into_iter()
        .find_map(|theory| Script::new(&ground, &[], theory))?;
    let commands = script.commands();
    Some(format!(
        "(set-logic ALL)\n(set-info :status unsat)\n{commands}(check-sat)\n"
    ))
}
