//! The small-step semantics, as an interpreter.

use crate::language::{Cmd, Evaluator, Kind, Sort, State, Term, Value, work};

/// The paper's configuration `⟨C, σ⟩`.
pub struct Configuration {
    /// What is left to run, with the next command last.
    pending: Vec<Cmd>,
    pub(crate) evaluator: Evaluator,
}

/// What one step did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The command that ran.
    pub cmd: Cmd,
    /// The value assigned, or that of the condition. For `either`, true is the left branch.
    pub value: Value,
}

/// Why a configuration takes no further step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The program is `ε`.
    Finished,
    /// An `assume` failed, so the run never ends.
    Blocked,
    /// A term could not be evaluated, or a choice was not of the sort asked for.
    Stuck,
    /// The steps allowed are used up.
    OutOfSteps,
}

impl Configuration {
    /// `⟨program, state⟩`
    pub fn new(program: &Cmd, state: State) -> Configuration {
        let mut configuration = Configuration {
            pending: Vec::new(),
            evaluator: Evaluator::new(state),
        };
        configuration.push(program);
        configuration
    }

    /// The current state.
    pub fn state(&self) -> &State {
        self.evaluator.state()
    }

    /// What is left to run.
    pub fn program(&self) -> Cmd {
        Cmd::seq(self.pending.iter().rev().cloned())
    }

    /// The value of a term in the current state. See [`State::eval`].
    pub fn eval(&mut self, term: &Term) -> Option<Value> {
        self.evaluator.eval(term)
    }

    fn push(&mut self, program: &Cmd) {
        for part in program.parts().iter().rev() {
            self.pending.push(part.clone());
        }
    }

    /// Takes one step. `choose` gives a value of the sort for each `either` and `havoc`.
    pub fn step(&mut self, choose: &mut dyn FnMut(&Sort) -> Value) -> Result<Step, Halt> {
        let cmd = self.pending.last().ok_or(Halt::Finished)?.clone();
        work::add(work::COMMAND);
        let mut choice = |sort: &Sort| Some(choose(sort)).filter(|value| value.belongs_to(sort));
        let value = match cmd.kind() {
            Kind::Assign(_, term)
            | Kind::While(term, _)
            | Kind::If(term, ..)
            | Kind::Assume(term) => self.eval(term),
            Kind::Either(..) => choice(&Sort::Bool),
            Kind::Havoc(var) => choice(var.sort()),
            Kind::Seq(_) => unreachable!("sequences are flat"),
        };
        let value = value.ok_or(Halt::Stuck)?;
        match cmd.kind() {
            Kind::Assume(_) if !value.is_true() => return Err(Halt::Blocked),
            Kind::While(_, body) if value.is_true() => self.push(body),
            kind => {
                self.pending.pop();
                match kind {
                    Kind::Assign(var, _) | Kind::Havoc(var) => {
                        self.evaluator.set(var, value.clone())
                    }
                    Kind::Either(yes, no) | Kind::If(_, yes, no) => {
                        self.push(if value.is_true() { yes } else { no })
                    }
                    _ => {}
                }
            }
        }
        Ok(Step { cmd, value })
    }

    /// Takes steps until it cannot, or has taken `limit` of them.
    pub fn run(&mut self, limit: u64, choose: &mut dyn FnMut(&Sort) -> Value) -> Halt {
        (0..=limit)
            .find_map(|_| self.step(choose).err())
            .unwrap_or(Halt::OutOfSteps)
    }
}
