//! Counterexamples, and replaying them.

use crate::kernel::Choice;
use crate::language::{
    Cmd, Configuration, Evaluator, Halt, Kind, Sort, State, Step, Term, Triple, Value,
};
use crate::solver::{Answer, Fault, Solver};
use std::collections::BTreeSet;

/// A run that ends with a triple's postcondition true, from a state in which its precondition is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// Where the run starts.
    pub initial: State,
    /// What it chooses at each `either` and `havoc`, in order.
    pub choices: Vec<Value>,
    /// Whether the kernel had accepted a proof of the triple. That is a bug in this crate, or in the solver.
    pub contradicts_a_proof: bool,
}

impl Counterexample {
    pub(super) const MAX_STEPS: u64 = 20_000_000;

    pub(crate) fn new(initial: State, choices: Vec<Value>) -> Counterexample {
        Counterexample {
            initial,
            choices,
            contradicts_a_proof: false,
        }
    }

    /// Runs `program` in the interpreter, showing each step to `watch`. Returns the end, if the run gets there.
    pub fn replay(
        &self,
        program: &Cmd,
        watch: &mut dyn FnMut(&Step, &mut Configuration),
    ) -> Option<Configuration> {
        self.replay_within(Self::MAX_STEPS, program, watch)
    }

    fn replay_within(
        &self,
        limit: u64,
        program: &Cmd,
        watch: &mut dyn FnMut(&Step, &mut Configuration),
    ) -> Option<Configuration> {
        let (mut configuration, mut choices) = (
            Configuration::new(program, self.initial.clone()),
            self.choices.iter(),
        );
        let mut choose = |sort: &Sort| {
            choices
                .next()
                .cloned()
                .unwrap_or_else(|| Value::default_of(sort))
        };
        for _ in 0..limit {
            match configuration.step(&mut choose) {
                Ok(step) => watch(&step, &mut configuration),
                Err(halt) => return (halt == Halt::Finished).then_some(configuration),
            }
        }
        None
    }

    /// What a replay shows, if the run is a counterexample to `triple` and takes at most `limit` steps.
    pub(super) fn confirm(
        &self,
        triple: &Triple,
        limit: u64,
        solver: &mut Solver,
    ) -> Result<Option<Trace>, Fault> {
        let mut trace = Trace::default();
        let end = self.replay_within(limit, &triple.program, &mut |step, _| trace.add(step));
        let Some(end) = end else { return Ok(None) };
        let refutes = holds(&triple.post, end.state(), solver)?
            && holds(&triple.pre.not(), &self.initial, solver)?;
        Ok(refutes.then_some(trace))
    }
}

#[derive(Default)]
pub(super) struct Trace {
    pub steps: u64,
    /// The most times in a row that a loop went round.
    pub rounds: u32,
    /// The labels of the `havoc`s that ran, and of the `if`s whose conditions held.
    pub sites: BTreeSet<usize>,
    /// The loops that are running, each with its rounds so far.
    open: Vec<(Cmd, u32)>,
}

impl Trace {
    fn add(&mut self, step: &Step) {
        self.steps += 1;
        match (step.cmd.kind(), step.cmd.site()) {
            (Kind::While(..), _) => {
                let own = self.open.pop_if(|(cmd, _)| cmd.is(&step.cmd));
                let done = own.map_or(0, |(_, rounds)| rounds);
                self.rounds = self.rounds.max(done);
                if step.value.is_true() {
                    self.open.push((step.cmd.clone(), done + 1));
                }
            }
            (Kind::Havoc(_), Some(site)) => _ = self.sites.insert(site),
            (Kind::If(..), Some(site)) if step.value.is_true() => _ = self.sites.insert(site),
            _ => {}
        }
    }
}

/// Whether an assertion is certainly true in a state. A quantifier that is too wide to try goes to the solver.
fn holds(assertion: &Term, state: &State, solver: &mut Solver) -> Result<bool, Fault> {
    const EFFORT: u64 = 1_000_000;
    if let Some(value) = state.eval(assertion) {
        return Ok(value.is_true());
    }
    let closed = assertion.map_vars(&|var| Some(state.get(var).term()));
    Ok(matches!(
        solver.solve(&closed.not(), EFFORT * solver.scale)?,
        Answer::Unsat
    ))
}

/// The values of the choices that a run makes, in order.
pub(super) fn choices_made(choices: &[Choice], evaluator: &mut Evaluator) -> Vec<Value> {
    let mut made = Vec::new();
    for choice in choices {
        if evaluator.holds(&choice.reached) == Some(true) {
            made.push(evaluator.state().get(&choice.symbol));
        }
    }
    made
}
