//! A triple with what a front end knows about it, and all that is asked of search to decide it.

use super::counterexample::{Counterexample, Trace};
use super::hints::Hint;
use super::polish::Polisher;
use super::problem::{Finding, Input, Judge, Plan, Problem, Stop};
use super::schedule::{BUDGET, LAST_RESERVE};
use super::slice::Slice;
use super::system::{self, System};
use super::{cross_check, stages};
use crate::kernel::{self, Execution, Flaw, Proof, Theorem};
use crate::language::{Int, State, Term, Triple, has};
use crate::solver::script::Theory;
use crate::solver::{Answer, Fault, Solver};

/// Work is reported in whole steps, so that the goals after an easy one are the same as they would be alone.
const STEP: u64 = 1_000_000;

/// A triple to decide, and what a front end knows about it.
#[derive(Clone)]
pub struct Goal {
    /// What to decide.
    pub triple: Triple,
    /// What the user says of its loops.
    pub hints: Vec<Hint>,
    /// What to make small in a counterexample, in this order.
    pub inputs: Vec<Input>,
    /// The labels of the `havoc`s that stand for a value which is unknown, and not free.
    pub unseen: Vec<usize>,
    /// Sets of labelled `if`s that a counterexample should not take, if it can help it.
    pub avoid: Vec<Vec<usize>>,
    /// The multiple of the default effort to spend.
    pub budget: u32,
    /// The work that has gone into other forms of the same spec, which share the budget.
    pub spent: u64,
    /// Whether a counterexample only leads to a finer form of the spec. It is then neither made small nor examined.
    pub is_draft: bool,
}

/// The result of deciding a [`Goal`]. The cache puts its own evidence in the place of a theorem.
#[derive(Clone)]
pub enum Outcome<Evidence = Theorem> {
    /// The kernel accepted the plan's proof.
    Proved {
        /// That it did.
        evidence: Evidence,
        /// See [`Goal::proof`].
        plan: Plan,
        /// No run ends in the postcondition.
        post_impossible: bool,
        /// The precondition is true in every state.
        pre_trivial: bool,
    },
    /// The interpreter confirmed this run. It may rest on the unseen value with the given label.
    Refuted(Counterexample, Option<usize>),
    /// The hint at this place is false in a run from the given state, or was not confirmed.
    BadHint(usize, Option<State>),
    /// The budget ran out, on the loop with this label if there is one.
    Undecided(Option<usize>),
}

/// The theorem, unless an entailment was not proved.
pub(super) fn checked(
    proof: Proof,
    triple: &Triple,
    solver: &mut Solver,
) -> Result<Option<Theorem>, Fault> {
    match kernel::check(proof, triple, solver).map_err(|rejection| rejection.flaw) {
        Ok(theorem) => Ok(Some(theorem)),
        Err(Flaw::Entailment | Flaw::EmptySort) => Ok(None),
        Err(Flaw::Solver(fault)) => Err(fault),
        Err(flaw) => unreachable!("search built a malformed proof: {flaw:?}"),
    }
}

/// Searches within the solver's budget.
pub(super) fn find(problem: &Problem, solver: &mut Solver, judge: Judge) -> Result<Finding, Fault> {
    let finding = stages::run(problem, solver, judge);
    match finding.stop {
        Stop::Fault(fault) => Err(fault),
        _ => Ok(finding),
    }
}

impl Goal {
    /// A goal with no hints and the default budget.
    pub fn new(triple: Triple) -> Goal {
        let mut inputs = Vec::new();
        for term in [
            triple.pre.free_vars(),
            triple.program.vars(),
            triple.post.free_vars(),
        ]
        .concat()
        {
            if term.is_number() || term.is_bool() {
                inputs.push(Input {
                    term,
                    len: None,
                    ideal: Int::ZERO,
                });
            }
        }
        Goal {
            triple,
            hints: Vec::new(),
            inputs,
            unseen: Vec::new(),
            avoid: Vec::new(),
            budget: 1,
            spent: 0,
            is_draft: false,
        }
    }

    /// Decides the goal, and says how much work the search took. Both depend on the goal and the solver's version alone.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn decide(&self, solver: &mut Solver) -> Result<(Outcome, u64), Fault> {
        if self.triple.has(has::EMPTY_SORT) {
            return Ok((Outcome::Undecided(None), 0));
        }
        let mut work = 0;
        let outcome = match self.plain_proof(solver)? {
            Some(evidence) => Outcome::Proved {
                evidence,
                plan: Plan::Unroll(0),
                post_impossible: false,
                pre_trivial: false,
            },
            None => {
                self.begin(solver);
                let before = solver.total_work();
                let outcome = self.search(solver)?;
                work = (solver.total_work() - before) / STEP * STEP;
                solver.forget();
                outcome
            }
        };
        if let Outcome::Proved { .. } = outcome
            && let Some(run) = cross_check::violation(&self.triple, &self.inputs)
        {
            return Ok((Outcome::Refuted(run, None), work));
        }
        Ok((outcome, work))
    }

    /// Whether so much work has been spent that another search like those so far would not fit in the budget.
    pub fn is_half_spent(&self, spent: u64) -> bool {
        2 * spent > BUDGET * u64::from(self.budget)
    }

    /// The labels of the program's loops, in the order of [`Plan::Invariants`].
    pub fn loop_sites(&self) -> Vec<Option<usize>> {
        let loops = system::loops(&self.triple.program);
        loops.iter().map(|(cmd, _)| cmd.site()).collect()
    }

    /// The goal as Horn clauses in SMT-LIB, which are satisfiable exactly if the triple is valid. Numbers are integers,
    /// or bit-vectors if there are bitwise operators. `None` for a program with arrays or functions.
    pub fn horn_script(&self) -> Option<String> {
        let system = System::plain(&Problem {
            hints: Vec::new(),
            ..self.problem()
        });
        if system.has(has::FUNCTION) {
            return None;
        }
        let mut known = vec![Term::bool(true); system.points.len()];
        known[0] = system.start.clone();
        let parameters: Vec<_> = system
            .points
            .iter()
            .map(|point| point.vars.clone())
            .collect();
        let theory = if system.has(has::BITS) {
            Theory::BitVectors
        } else {
            Theory::Integers
        };
        Some(system.horn(&parameters, &known).script(theory, false)? + "(check-sat)\n")
    }

    pub(super) fn problem(&self) -> Problem<'_> {
        Problem {
            triple: self.triple.clone(),
            inputs: &self.inputs,
            hints: self.hints.iter().map(Hint::suggestion).collect(),
            forbidden: Vec::new(),
        }
    }

    pub(super) fn begin(&self, solver: &mut Solver) {
        solver.forget();
        solver.scale = self.budget.into();
        let left = (BUDGET * solver.scale).saturating_sub(self.spent);
        solver.allow(left.max(LAST_RESERVE * solver.scale));
    }

    /// Searches for a proof that the kernel accepts.
    fn find(&self, solver: &mut Solver) -> Result<(Finding, Option<Theorem>), Fault> {
        if let Some(proved) = self.find_by_slice(solver)? {
            return Ok(proved);
        }
        let mut theorem = None;
        let finding = find(&self.problem(), solver, &mut |plan, solver| {
            theorem = checked(self.proof(plan), &self.triple, solver)?;
            Ok(theorem.is_some())
        })?;
        Ok((finding, theorem))
    }

    /// Looks for a proof that passes over the idle loops, with at most a third of the budget.
    fn find_by_slice(
        &self,
        solver: &mut Solver,
    ) -> Result<Option<(Finding, Option<Theorem>)>, Fault> {
        let Some(slice) = Slice::of(&self.triple) else {
            return Ok(None);
        };
        let problem = Problem {
            triple: slice.triple.clone(),
            ..self.problem()
        };
        let kept = solver.budget() / 3 * 2;
        solver.allow(solver.budget() - kept);
        let mut proved = None;
        let mut finding = find(&problem, solver, &mut |plan, solver| {
            // The slice is true, but its proof is of no use. Searching on would find no other.
            let Some(plan) = slice.widen(plan) else {
                return Ok(true);
            };
            proved =
                checked(self.proof(&plan), &self.triple, solver)?.map(|theorem| (plan, theorem));
            Ok(proved.is_some())
        })?;
        solver.allow(kept + solver.budget());
        let Some((plan, theorem)) = proved else {
            return Ok(None);
        };
        finding.stop = Stop::Proved(plan);
        // A run of the slice need not get past the loops that were left out.
        finding.post_seen = false;
        Ok(Some((finding, Some(theorem))))
    }

    /// How a search ends, with at most `effort` work, for the same goal with the precondition `pre`.
    pub(super) fn with_pre(
        &self,
        pre: &Term,
        effort: u64,
        solver: &mut Solver,
    ) -> Result<Stop, Fault> {
        let mut goal = self.clone();
        goal.triple.pre = pre.clone();
        solver.allow(effort * solver.scale);
        Ok(goal.find(solver)?.0.stop)
    }

    fn search(&self, solver: &mut Solver) -> Result<Outcome, Fault> {
        let (finding, theorem) = self.find(solver)?;
        if let Stop::Refuted(run, trace) = finding.stop {
            if self.is_draft {
                return Ok(Outcome::Refuted(run, self.unseen.last().copied()));
            }
            let (run, blamed) = self.polish(run, *trace, solver)?;
            return Ok(Outcome::Refuted(run, blamed));
        }
        let bad_hint = self.bad_hint(solver)?;
        Ok(match (finding.stop, theorem, bad_hint) {
            (_, _, Some((at, Some(state)))) => Outcome::BadHint(at, Some(state)),
            // The proof trusts no hint, so one that could be neither confirmed nor refuted takes nothing from it.
            (Stop::Proved(plan), Some(evidence), _) => Outcome::Proved {
                evidence,
                plan,
                post_impossible: !finding.post_seen && self.post_impossible(solver)?,
                pre_trivial: matches!(self.pre_can_fail(solver)?, Answer::Unsat),
            },
            (_, _, Some((at, None))) => Outcome::BadHint(at, None),
            _ => Outcome::Undecided(finding.weakest_loop),
        })
    }

    /// The theorem for a loop-free goal that is proved, and earns no warning, with next to no work.
    ///
    /// Clearing the solver's memory takes longer than such a proof, so it is left as it is. Any other outcome comes from
    /// a second attempt with a clear one.
    fn plain_proof(&self, solver: &mut Solver) -> Result<Option<Theorem>, Fault> {
        const EFFORT: u64 = 60_000;
        /// Z3 keeps a little memory from each.
        const MAX_REQUESTS: u32 = 300;
        if self.triple.program.has_loop() || self.triple.pre.as_bool() == Some(false) {
            return Ok(None);
        }
        if solver.seen > MAX_REQUESTS {
            solver.forget();
        }
        solver.scale = 1;
        solver.for_entailments = Some(EFFORT);
        let theorem = checked(self.proof(&Plan::Unroll(0)), &self.triple, solver);
        solver.for_entailments = None;
        let Some(theorem) = theorem? else {
            return Ok(None);
        };
        let runs = self.shallow_runs();
        solver.allow(EFFORT);
        let earns_no_warning = matches!(solver.probe(&runs, &[], EFFORT)?, Answer::Sat(_))
            && matches!(self.pre_can_fail(solver)?, Answer::Sat(()));
        Ok(earns_no_warning.then_some(theorem))
    }

    pub(super) fn polish(
        &self,
        run: Counterexample,
        trace: Trace,
        solver: &mut Solver,
    ) -> Result<(Counterexample, Option<usize>), Fault> {
        solver.allow(BUDGET / 10);
        Polisher::new(self, run, trace, solver).finish()
    }

    /// That a run ends in the postcondition, with no loop going round more than twice.
    fn shallow_runs(&self) -> Term {
        Execution::new(&self.triple.program, 2, &[&self.triple.post]).ends_in(&self.triple.post)
    }

    fn post_impossible(&self, solver: &mut Solver) -> Result<bool, Fault> {
        const EFFORT: u64 = 200_000;
        if self.triple.pre.as_bool() == Some(false) {
            return Ok(true);
        }
        let runs = self.shallow_runs();
        solver.allow(EFFORT);
        if !matches!(solver.probe(&runs, &[], EFFORT)?, Answer::Unsat) {
            return Ok(false);
        }
        Ok(!self.triple.program.has_loop()
            || matches!(
                self.with_pre(&Term::bool(false), EFFORT, solver)?,
                Stop::Proved(_)
            ))
    }

    fn pre_can_fail(&self, solver: &mut Solver) -> Result<Answer<()>, Fault> {
        const EFFORT: u64 = 100_000;
        if State::default()
            .eval(&self.triple.pre)
            .is_some_and(|value| !value.is_true())
        {
            return Ok(Answer::Sat(()));
        }
        solver.allow(EFFORT);
        Ok(match solver.probe(&self.triple.pre.not(), &[], EFFORT)? {
            Answer::Sat(_) => Answer::Sat(()),
            Answer::Unsat => Answer::Unsat,
            Answer::Unknown => Answer::Unknown,
        })
    }
}
