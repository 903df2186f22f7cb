//! The stages that run the program.

use super::{LoopSearch, SHORT_RUN};
use crate::language::{Evaluator, State, Term};
use crate::search::counterexample::Counterexample;
use crate::search::draw::Draw;
use crate::search::problem::{Step, Stop};
use crate::search::sample::{Run, Visit};
use crate::solver::Answer;
use std::collections::BTreeSet;

/// A run that is from `P`, or that meets no loop, costs little and shows little. So this many are drawn for each.
const DRAWS_PER_RUN: u32 = 6;
/// Runs from `P` are made, with so many edges, only until there are so many states of any runs.
const IDLE_EDGES: u32 = 10;
const ENOUGH_STATES: usize = 30;
/// With fewer states of runs from `¬P` than this, the solver is asked for inputs, so many times.
const FEW_STATES: usize = 8;
const SOLVED_RUNS: u32 = 6;
/// The work, in thousands, of asking the solver for inputs.
const INPUT_WORK: u64 = 50;
/// How many states of each loop the polynomials are fitted to.
pub(super) const ROWS: usize = 260;

impl LoopSearch<'_> {
    pub(super) fn sample(&mut self, runs: u32, draw: Draw, edges: u32) -> Step {
        let floor = self
            .search
            .solver
            .budget()
            .saturating_sub(self.effort_for(runs, edges));
        let mut fruitful = 0;
        for _ in 0..DRAWS_PER_RUN * runs {
            let seen = self.reachable.len();
            let inputs = self.sampler.inputs(draw);
            self.try_inputs(inputs, edges)?;
            fruitful += u32::from(self.reachable.len() > seen);
            if fruitful == runs || self.search.solver.budget() <= floor {
                break;
            }
        }
        Ok(())
    }

    /// The work that so many runs may take. One edge can take any amount, since it may have searches.
    fn effort_for(&self, runs: u32, edges: u32) -> u64 {
        const PER_EDGE: u64 = 60;
        const BESIDES: u64 = 250_000;
        let effort = BESIDES + PER_EDGE * u64::from(runs) * u64::from(edges);
        (effort * self.search.solver.scale).min(self.search.solver.budget() / 2)
    }

    pub(super) fn sample_by_solver(&mut self) -> Step {
        if self.reachable.len() >= FEW_STATES {
            return Ok(());
        }
        let entry = &self.system.points[0];
        let mut enters = entry.test.and(&Term::any(
            entry.edges.iter().map(|edge| edge.guard.clone()),
        ));
        for _ in 0..SOLVED_RUNS {
            let effort = self.search.allowance(INPUT_WORK);
            let Answer::Sat((model, _)) = self.search.solver.probe(&enters, &[], effort)? else {
                break;
            };
            let numbers = entry.vars.iter().filter(|var| var.is_number());
            enters =
                enters.and(&Term::all(numbers.map(|var| var.equals(&model.get(var).term()))).not());
            self.try_inputs(model, IDLE_EDGES)?;
        }
        Ok(())
    }

    /// An exact invariant says which inputs reach the goal, however many rounds that takes.
    pub(super) fn follow_leads(&mut self, edges: u32) -> Step {
        let chooses = self
            .system
            .points
            .iter()
            .any(|point| !point.choices.is_empty());
        for lead in self.leads.clone().into_iter().rev().take(2) {
            for _ in 0..if chooses { 3 } else { 1 } {
                self.try_inputs(self.sampler.pinned(lead.clone()), edges)?;
            }
        }
        Ok(())
    }

    fn run(&mut self, initial: &State, edges: u32) -> Run {
        let effort = self.effort_for(1, edges);
        self.sampler.run(0, initial.clone(), edges, effort)
    }

    fn try_inputs(&mut self, initial: State, edges: u32) -> Step {
        let mut start = Evaluator::new(initial.clone());
        start.max_fuel = crate::search::sample::FUEL;
        let is_relevant = start.holds(&self.system.start) == Some(true);
        if !is_relevant && self.unwrapped.len() >= ENOUGH_STATES {
            return Ok(());
        }
        let run = self.run(
            &initial,
            if is_relevant {
                edges
            } else {
                edges.min(IDLE_EDGES)
            },
        );
        self.post_seen |= run.goal.is_some();
        self.unwrapped
            .extend(run.visits.iter().filter(|visit| !visit.wrapped).cloned());
        if !is_relevant {
            return Ok(());
        }
        if let Some(choices) = &run.goal {
            self.search
                .refute(Counterexample::new(initial.clone(), choices.clone()))?;
            if !self.search.problem.forbidden.is_empty() {
                return Err(Stop::Forbidden(initial));
            }
        }
        self.follow_near_misses(&initial, &run, edges)?;
        self.reachable.extend(run.visits);
        self.longest = self.longest.max(run.length);
        Ok(())
    }

    fn follow_near_misses(&mut self, initial: &State, run: &Run, edges: u32) -> Step {
        let system = self.system;
        // A run that ended may have missed the goal only by an input that no edge looks at, such as a claimed result.
        if (5..edges).contains(&run.length)
            && edges >= SHORT_RUN
            && !system.idle_inputs.is_empty()
            && let Some(last) = run.visits.last()
        {
            self.adjust_inputs(
                initial,
                &system.idle_inputs,
                last,
                &system.points[last.point].goal,
                edges,
            )?;
        }
        // Another bound may stop the loop just there.
        if let Some(visit) = &run.near_miss {
            let point = &system.points[visit.point];
            self.adjust_inputs(
                initial,
                &system.inputs,
                visit,
                &point.test.and(&point.goal),
                edges,
            )?;
        }
        Ok(())
    }

    /// Asks for other values of the inputs in `free`, with which `reaches` would be true at a visit, and runs those.
    fn adjust_inputs(
        &mut self,
        initial: &State,
        free: &[Term],
        visit: &Visit,
        reaches: &Term,
        edges: u32,
    ) -> Step {
        let point = &self.system.points[visit.point];
        let mut known = Vec::new();
        for (var, value) in point.vars.iter().zip(&visit.values) {
            if !free.contains(var) {
                known.push((var.clone(), value.term()));
            }
        }
        let reaches = point
            .view(&self.system.start)
            .and(reaches)
            .substitute(&known);
        let effort = self.search.allowance(INPUT_WORK);
        let Answer::Sat((model, _)) = self.search.solver.probe(&reaches, &[], effort)? else {
            return Ok(());
        };
        let mut initial = initial.clone();
        for var in free {
            initial.set(var, model.get(var));
        }
        let initial = self.sampler.pinned(initial);
        match self.run(&initial, edges).goal {
            Some(choices) => self.search.refute(Counterexample::new(initial, choices)),
            None => Ok(()),
        }
    }

    /// Runs in which nothing wraps, on inputs of three sizes, until there are enough states to fit polynomials to.
    pub(super) fn ideal_visits(&mut self) -> Vec<Visit> {
        const LEAST_RUNS: usize = 40;
        /// Runs from `P` may follow other laws. They are used only if so many draws give too few of the others.
        const PICKY_RUNS: usize = 300;
        const MOST_RUNS: usize = 400;
        const WORK: u64 = 800;
        let loops = self.system.points.len() - 1;
        let floor = self.search.solver.budget() - self.search.allowance(WORK);
        let mut visits = BTreeSet::new();
        self.sampler.ideal = true;
        for run in 0..MOST_RUNS {
            if (run >= LEAST_RUNS && visits.len() > ROWS * loops)
                || self.search.solver.budget() <= floor
            {
                break;
            }
            let inputs = self.sampler.inputs(Draw::Small([9, 30, 200][run % 3]));
            if run < PICKY_RUNS
                && !inputs
                    .eval(&self.system.start)
                    .is_some_and(|value| value.is_true())
            {
                continue;
            }
            for visit in self.run(&inputs, ((4 + run % 4 * 3) * loops) as u32).visits {
                visits.insert(Visit {
                    wrapped: false,
                    ..visit
                });
            }
        }
        self.sampler.ideal = false;
        let mut visits = Vec::from_iter(visits);
        fastrand::Rng::with_seed(1).shuffle(&mut visits);
        visits
    }
}
