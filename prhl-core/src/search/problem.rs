//! What one search is asked, and how it ends.

use super::counterexample::{Counterexample, Trace};
use crate::language::{Int, State, Term, Triple};
use crate::solver::{Fault, Solver};

/// Something to make small in a counterexample.
#[derive(Clone)]
pub struct Input {
    /// A number, a truth value, or an array of them.
    pub term: Term,
    /// How many of an array's cells matter.
    pub len: Option<Term>,
    /// The value that reads best.
    pub ideal: Int,
}

/// What a proof is built from.
#[derive(Clone)]
pub enum Plan {
    /// No loop goes round more often than this.
    Unroll(u32),
    /// For each loop, in the order of the text, what is true at the start of its body in any run from `¬P`.
    Invariants(Vec<Term>),
}

#[derive(Clone)]
pub(super) struct Problem<'a> {
    pub triple: Triple,
    pub inputs: &'a [Input],
    /// Facts that the user expects of the runs from `¬P`, at the loops with the given labels.
    pub hints: Vec<(usize, Term)>,
    /// States that must not be reached either, at the loops with the given labels.
    pub forbidden: Vec<(usize, Term)>,
}

/// Says whether a plan is good. If it is not, the search goes on.
pub(super) type Judge<'a> = &'a mut dyn FnMut(&Plan, &mut Solver) -> Result<bool, Fault>;

/// Why a search stopped.
pub(super) enum Stop {
    /// The judge accepted this plan.
    Proved(Plan),
    Refuted(Counterexample, Box<Trace>),
    /// A run from this state comes to a forbidden one.
    Forbidden(State),
    /// The budget was used up with stages still to run.
    OutOfBudget,
    /// Every stage has run.
    OutOfStages,
    Fault(Fault),
}

/// The end of a step of the search, after which it goes on unless it has a reason to stop.
pub(super) type Step = Result<(), Stop>;

pub(super) struct Finding {
    pub stop: Stop,
    /// Whether any run was seen to end in `Q`.
    pub post_seen: bool,
    /// The label of the loop whose invariants fell short.
    pub weakest_loop: Option<usize>,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

impl Problem<'_> {
    /// Above every fresh variable in it.
    pub fn next_fresh(&self) -> u32 {
        let claims = self
            .hints
            .iter()
            .chain(&self.forbidden)
            .map(|(_, claim)| claim);
        let terms = claims.chain([&self.triple.pre, &self.triple.post]);
        terms
            .map(Term::next_fresh)
            .fold(self.triple.program.next_fresh(), u32::max)
    }
}
