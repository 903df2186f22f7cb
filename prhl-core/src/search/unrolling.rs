//! The runs of a triple's program up to a depth, as a formula.

use super::counterexample::{Counterexample, choices_made};
use crate::kernel::{Execution, SymbolicState};
use crate::language::{Evaluator, State, Term, Triple};
use crate::solver::Solver;

/// The work of executing one command, beyond that on its terms.
pub(super) const COMMAND_WORK: u64 = 40;

pub(super) struct Unrolling {
    pub execution: Execution,
    /// That the run is a counterexample.
    pub refutes: Term,
}

impl Unrolling {
    pub fn new(triple: &Triple, rounds: u32, solver: &mut Solver) -> Unrolling {
        let next_fresh = triple.pre.next_fresh().max(triple.post.next_fresh());
        let next_fresh = next_fresh.max(triple.program.next_fresh());
        Unrolling::from(SymbolicState::default(), triple, rounds, next_fresh, solver)
    }

    pub fn from(
        start: SymbolicState,
        triple: &Triple,
        rounds: u32,
        next_fresh: u32,
        solver: &mut Solver,
    ) -> Unrolling {
        let starts = start.value(&triple.pre.not());
        let execution = Execution::from(start, &triple.program, rounds, next_fresh);
        solver.charge(COMMAND_WORK * execution.steps);
        Unrolling {
            refutes: starts.and(&execution.ends_in(&triple.post)),
            execution,
        }
    }

    /// The run that a model of [`Unrolling::refutes`] stands for.
    pub fn run(&self, model: State) -> Counterexample {
        let choices = choices_made(&self.execution.choices, &mut Evaluator::new(model.clone()));
        Counterexample::new(model, choices)
    }
}
