//! Runs the stages of a schedule, and keeps what they learn.

mod bounded;
mod invariants;
mod runs;

use super::counterexample::Counterexample;
use super::fuzz::Fuzzer;
use super::normalise;
use super::problem::{Finding, Judge, Plan, Problem, Step, Stop};
use super::sample::{Sampler, Visit};
use super::schedule::{self, Action, When};
use super::steer::Steering;
use super::system::System;
use super::vocabulary::{self, Vocabulary};
use crate::language::{State, Term, has};
use crate::solver::Solver;
use std::collections::BTreeSet;

/// A run with fewer edges than this is short.
const SHORT_RUN: u32 = 70;
/// The work that the judge may do on a plan of invariants, however little is left of the budget.
const LEAST_JUDGING: u64 = 2_000_000;

/// What every stage needs. Those for a program without loops need nothing more.
struct Search<'a> {
    problem: &'a Problem<'a>,
    solver: &'a mut Solver,
    judge: Judge<'a>,
    /// The length of inputs that proved too hard to go through, if any has.
    too_long: u32,
    /// The same for a depth of unrolling, where there are products.
    too_deep: u32,
    /// The work that one round of unrolling has taken, at the most.
    work_per_round: u64,
    fuzzer: Option<Fuzzer<'a>>,
    steering: Option<Steering<'a>>,
}

struct LoopSearch<'a> {
    search: Search<'a>,
    system: &'a System,
    sampler: Sampler<'a>,
    vocabularies: Vec<Vocabulary>,
    /// The states of the runs from `¬P`, which every invariant must allow.
    reachable: Vec<Visit>,
    /// The states of all runs, before anything wrapped. They show the program's algebra.
    unwrapped: BTreeSet<Visit>,
    /// States of runs that take wrapping to change nothing, in random order.
    ideal: Vec<Visit>,
    /// By point, the strongest linear invariants over the variables, once they are needed.
    linear: Option<Vec<Term>>,
    /// The same, over the whole vocabulary.
    for_spacer: Option<Vec<Term>>,
    /// By point, what induction has shown, where that was too weak for a proof.
    lemmas: Option<Vec<Term>>,
    /// States from which a guess let the goal be reached. Their inputs are worth a long run.
    leads: Vec<State>,
    weakest_point: usize,
    /// The most edges that a run from `¬P` has taken.
    longest: u32,
    /// How often inference has found the formulas too hard.
    give_ups: u32,
    /// Whether Spacer had to be stopped. Some versions ignore their limit on some clauses, and would do so again.
    spacer_ran_away: bool,
    post_seen: bool,
}

/// Searches within the solver's budget.
pub(super) fn run(problem: &Problem, solver: &mut Solver, judge: Judge) -> Finding {
    let mut search = Search {
        problem,
        solver,
        judge,
        too_long: u32::MAX,
        too_deep: u32::MAX,
        work_per_round: 0,
        fuzzer: None,
        steering: None,
    };
    let ended = |stop| Finding {
        stop,
        post_seen: false,
        weakest_loop: None,
    };
    if let Err(stop) = search.stages(schedule::FIRST) {
        return ended(stop);
    }
    if !problem.triple.program.has_loop() {
        return ended(
            search
                .stages(schedule::WITHOUT_LOOPS)
                .err()
                .unwrap_or(Stop::OutOfStages),
        );
    }
    let Some(system) = normalise::system(problem, search.solver.budget() / 2) else {
        return ended(Stop::OutOfBudget);
    };
    let mut search = LoopSearch::new(search, &system);
    Finding {
        stop: search.stages().err().unwrap_or(Stop::OutOfStages),
        post_seen: search.post_seen,
        weakest_loop: system.points[search.weakest_point].cmd.site(),
    }
}

impl Search<'_> {
    fn stages(&mut self, stages: &[schedule::Stage]) -> Step {
        for stage in stages {
            if stage.when.iter().all(|&when| self.is(when)) {
                self.check_budget()?;
                self.act(stage.action)?;
            }
        }
        Ok(())
    }

    fn is(&self, when: When) -> bool {
        let Problem { triple, inputs, .. } = self.problem;
        let scans =
            triple.has(has::SEARCH) || (triple.program.has_loop() && triple.has(has::FUNCTION));
        let sequences = scans && inputs.iter().any(|input| input.len.is_some());
        match when {
            When::Sequences => sequences,
            When::NoSequences => !sequences,
            When::Large => {
                let mut commands = 0;
                triple.program.walk(&mut |_| commands += 1);
                commands > schedule::LARGE
            }
            _ => unreachable!("the other conditions are about loops"),
        }
    }

    fn act(&mut self, action: Action) -> Step {
        match action {
            Action::Direct { work } => self.propose(Plan::Unroll(0), self.allowance(work)),
            Action::Unroll { rounds, work } => self.unroll(rounds, work),
            Action::Exhaust { depths, work } => self.exhaust(depths, work),
            Action::ShortInputs { len, ascii, work } => self.short_inputs(len, ascii, work),
            Action::Fuzz { len, work } => self.fuzz(len, work),
            Action::Steer { work } => self.steer(work),
            Action::SteerOn { steps, work } => self.steer_on(steps, work),
            Action::GuessModel => self.guess_model(),
            _ => unreachable!("the other actions are about loops"),
        }
    }

    fn check_budget(&self) -> Step {
        if self.solver.budget() == 0 {
            return Err(Stop::OutOfBudget);
        }
        Ok(())
    }

    /// An amount of work, in thousands, scaled by the user's budget.
    fn allowance(&self, thousands: u64) -> u64 {
        (thousands * 1000 * self.solver.scale).min(self.solver.budget())
    }

    fn propose(&mut self, plan: Plan, effort: u64) -> Step {
        self.solver.for_entailments = Some(effort);
        let accepted = (self.judge)(&plan, self.solver);
        self.solver.for_entailments = None;
        if accepted? {
            return Err(Stop::Proved(plan));
        }
        Ok(())
    }

    /// Proposes a plan that search has already checked in its own way.
    fn propose_checked(&mut self, plan: Plan) -> Step {
        self.propose(plan, self.solver.budget().max(LEAST_JUDGING))
    }

    fn refute(&mut self, candidate: Counterexample) -> Step {
        match candidate.confirm(&self.problem.triple, Counterexample::MAX_STEPS, self.solver)? {
            Some(trace) => Err(Stop::Refuted(candidate, Box::new(trace))),
            None => Ok(()),
        }
    }
}

impl<'a> LoopSearch<'a> {
    fn new(search: Search<'a>, system: &'a System) -> LoopSearch<'a> {
        LoopSearch {
            search,
            system,
            sampler: Sampler::new(system),
            vocabularies: vocabulary::gather(system),
            reachable: Vec::new(),
            unwrapped: BTreeSet::new(),
            ideal: Vec::new(),
            linear: None,
            for_spacer: None,
            lemmas: None,
            leads: Vec::new(),
            weakest_point: 1,
            longest: 0,
            give_ups: 0,
            spacer_ran_away: false,
            post_seen: false,
        }
    }

    fn stages(&mut self) -> Step {
        for stage in schedule::WITH_LOOPS {
            if stage.when.iter().all(|&when| self.is(when)) {
                self.search.check_budget()?;
                self.act(stage.action)?;
            }
        }
        Ok(())
    }

    fn is(&self, when: When) -> bool {
        match when {
            When::Hints => !self.search.problem.hints.is_empty(),
            When::Products => self.system.has(has::PRODUCT),
            When::NoProducts => !self.system.has(has::PRODUCT),
            When::Bits => self.system.has(has::BITS),
            When::Cells => self.system.has(has::FUNCTION),
            When::NoCells => !self.system.has(has::FUNCTION),
            When::SpecialCell => self.cell_modes() > 0,
            When::Inputs => !self.system.inputs.is_empty(),
            When::NoVisits => self.reachable.is_empty(),
            When::ShortRuns => !self.reachable.is_empty() && self.longest < SHORT_RUN,
            When::Large | When::Sequences | When::NoSequences => self.search.is(when),
        }
    }

    fn act(&mut self, action: Action) -> Step {
        match action {
            Action::Sample { runs, draw, edges } => self.sample(runs, draw, edges),
            Action::SampleBySolver => self.sample_by_solver(),
            Action::FollowLeads { edges } => self.follow_leads(edges),
            Action::ModularEquations => {
                self.add_modular_equations();
                Ok(())
            }
            Action::Polynomials { degrees } => self.polynomials(degrees),
            Action::Infer { shape, work } => self.infer(shape, work),
            Action::InferAroundCell { work } => self.infer_around_cell(work),
            Action::InferWithStepFacts { work } => self.infer_with_step_facts(work),
            Action::InferWithBitFacts { work } => self.infer_with_bit_facts(work),
            Action::InferWithLemmas { shape, work } => self.infer_with_lemmas(shape, work),
            Action::Induct { family, work } => self.induct(family, work),
            Action::Spacer { work } => self.spacer(work),
            Action::PlainSpacer { work } => self.plain_spacer(work),
            Action::UnrollPastLongest { work } => self
                .search
                .unroll(self.longest.next_power_of_two() + 1, work),
            _ => self.search.act(action),
        }
    }
}
