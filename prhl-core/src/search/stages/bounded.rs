//! The stages that need no invariant: they go through runs up to a depth, or inputs up to a length.

use super::Search;
use crate::language::{Evaluator, has};
use crate::search::draw::{Dice, Draw};
use crate::search::fuzz::Fuzzer;
use crate::search::problem::{Plan, Step};
use crate::search::short;
use crate::search::steer::Steering;
use crate::search::unrolling::Unrolling;
use crate::solver::{Answer, Fault};

/// The work, in thousands, of asking whether any run goes beyond a depth.
const DEPTH_WORK: u64 = 150;
/// Unrolling a few times deeper than this is tried even if this was too hard.
const SHALLOW: u32 = 9;
const GUESSES: i32 = 64;

impl Search<'_> {
    /// `None` if it looks as if making it would take more than a third of what is left. It cannot be stopped half way.
    fn unrolling(&mut self, rounds: u32) -> Option<Unrolling> {
        let before = self.solver.budget();
        if self.work_per_round * u64::from(rounds) > before / 3 {
            return None;
        }
        let unrolling = Unrolling::new(&self.problem.triple, rounds, self.solver);
        let each = (before - self.solver.budget()) / u64::from(rounds + 1);
        self.work_per_round = self.work_per_round.max(each);
        Some(unrolling)
    }

    pub(super) fn unroll(&mut self, rounds: u32, work: u64) -> Step {
        if rounds / 3 > self.too_deep {
            return Ok(());
        }
        let Some(unrolling) = self.unrolling(rounds) else {
            return Ok(());
        };
        // Where no run is cut short, the answer settles the matter, and is worth more.
        let is_complete = rounds > 0 && unrolling.execution.stopped.is_empty();
        let effort = self.allowance(if is_complete { 3 * work } else { work });
        match self.solver.solve(&unrolling.refutes, effort)? {
            Answer::Sat(model) => {
                self.refute(unrolling.run(model))?;
                // The interpreter could not follow that run, most likely because it is about too long a sequence.
                let replayable = unrolling
                    .refutes
                    .and(&short::has_short_windows(&unrolling.refutes));
                match self.solver.solve(&replayable, effort)? {
                    Answer::Sat(model) => self.refute(unrolling.run(model)),
                    _ => Ok(()),
                }
            }
            Answer::Unsat
                if self.problem.forbidden.is_empty() && self.is_bounded(&unrolling, effort)? =>
            {
                self.propose_checked(Plan::Unroll(rounds))
            }
            Answer::Unknown if unrolling.refutes.has(has::PRODUCT) => {
                self.too_deep = self.too_deep.min(rounds.max(SHALLOW));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// If no run goes deeper than one of these depths, unrolling to it settles the matter, and is worth much work.
    pub(super) fn exhaust(&mut self, depths: &[u32], work: u64) -> Step {
        for &rounds in depths {
            let Some(unrolling) = self.unrolling(rounds) else {
                break;
            };
            if self.is_bounded(&unrolling, self.allowance(DEPTH_WORK))? {
                return self.unroll(rounds, work);
            }
        }
        Ok(())
    }

    fn is_bounded(&mut self, unrolling: &Unrolling, effort: u64) -> Result<bool, Fault> {
        let overruns = self
            .problem
            .triple
            .pre
            .not()
            .and(&unrolling.execution.overruns());
        Ok(matches!(
            self.solver.probe(&overruns, &[], effort)?,
            Answer::Unsat
        ))
    }

    pub(super) fn short_inputs(&mut self, len: u32, ascii: bool, work: u64) -> Step {
        // Where all the inputs of one length are too many, one of more than twice that length is out of reach.
        if len / 2 > self.too_long {
            return Ok(());
        }
        let effort = self.allowance(work);
        let (triple, inputs) = (&self.problem.triple, self.problem.inputs);
        match short::refutation(triple, inputs, len, ascii, effort, self.solver)? {
            Answer::Sat(run) => return self.refute(run),
            Answer::Unknown if ascii => self.too_long = self.too_long.min(len),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn fuzz(&mut self, len: usize, work: u64) -> Step {
        let (effort, problem) = (self.allowance(work), self.problem);
        let fuzzer = self
            .fuzzer
            .get_or_insert_with(|| Fuzzer::new(&problem.triple, problem.inputs));
        match fuzzer.run(len, effort) {
            Some(run) => self.refute(run),
            None => Ok(()),
        }
    }

    pub(super) fn steer(&mut self, work: u64) -> Step {
        let (effort, problem) = (self.allowance(work), self.problem);
        let steering = self
            .steering
            .get_or_insert_with(|| Steering::new(&problem.triple, problem.inputs));
        match steering.run(effort, self.solver)? {
            Some(run) => self.refute(run),
            None => Ok(()),
        }
    }

    /// Steers in steps of `work`, for as long as each gets somewhere new.
    pub(super) fn steer_on(&mut self, steps: u32, work: u64) -> Step {
        for _ in 0..steps {
            let before = self.steering.as_ref().map(Steering::progress);
            self.steer(work)?;
            if self.steering.as_ref().map(Steering::progress) == before {
                break;
            }
        }
        Ok(())
    }

    /// Arithmetic that is too hard for the solver may still be easy to satisfy.
    pub(super) fn guess_model(&mut self) -> Step {
        let unrolling = Unrolling::new(&self.problem.triple, 0, self.solver);
        let vars = unrolling.refutes.free_vars();
        let mut dice = Dice::new([&unrolling.refutes]);
        for most in 0..GUESSES {
            let draw = if unrolling.refutes.has(has::SEARCH) {
                Draw::Cells
            } else {
                Draw::Small(most * most)
            };
            let state = dice.state(&vars, draw);
            if Evaluator::new(state.clone()).holds(&unrolling.refutes) == Some(true) {
                self.refute(unrolling.run(state))?;
            }
            self.check_budget()?;
        }
        Ok(())
    }
}
