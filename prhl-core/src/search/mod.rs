//! Proof search. It proposes, and the kernel decides, so nothing here is trusted.
//!
//! [`schedule`] lists what is tried, and [`stages`] runs it. [`goal`] asks all that a front end needs to know.
//!
//! A new kind of invariant goes in [`candidates`] if it is a whole assertion, in [`patterns`] if it is about a range of
//! cells, and in [`vocabulary`] if it is a number to relate to the others.

mod algebra;
mod candidates;
mod construct;
mod counterexample;
mod cross_check;
mod draw;
mod forced;
mod fuzz;
mod goal;
mod guess;
mod hints;
mod hull;
mod induction;
mod infer;
mod normalise;
mod patterns;
mod plan;
mod polish;
mod problem;
mod prune;
mod readable;
mod sample;
mod schedule;
mod shadow;
mod short;
mod slice;
mod stages;
mod steer;
mod system;
mod translate;
mod unrolling;
mod vocabulary;

pub use counterexample::Counterexample;
pub use forced::Forced;
pub use goal::{Goal, Outcome};
pub use hints::Hint;
pub use problem::{Input, Plan};
pub use translate::{to_cyclic, to_ordinary};

use crate::kernel::{System, Theorem};
use crate::language::{Triple, has};
use crate::solver::{Fault, Solver};
use construct::{Grain, unrolled};
use goal::{checked, find};
use problem::Stop;

/// The result of [`prove`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The triple is valid.
    Proved(Theorem),
    /// It is not.
    Refuted(Counterexample),
    /// The search ran out of budget.
    Undecided,
}

/// Decides a triple, with a proof in the given system that takes one command at a time.
///
/// # Errors
/// If the solver fails.
pub fn prove(triple: &Triple, system: System, solver: &mut Solver) -> Result<Verdict, Fault> {
    if triple.has(has::EMPTY_SORT) {
        return Ok(Verdict::Undecided);
    }
    let goal = Goal::new(triple.clone());
    let mut theorem = None;
    goal.begin(solver);
    let finding = find(&goal.problem(), solver, &mut |plan, solver| {
        let allowed = solver.for_entailments;
        theorem = checked(goal.build(plan, system, Grain::Commands), triple, solver)?;
        if let (None, Plan::Unroll(rounds)) = (&theorem, plan) {
            let mut proof = unrolled(triple, *rounds);
            if system == System::Cyclic {
                proof = translate::cyclic_form(&proof);
            }
            solver.for_entailments = allowed;
            theorem = checked(proof, triple, solver)?;
        }
        Ok(theorem.is_some())
    })?;
    Ok(match (finding.stop, theorem) {
        (Stop::Refuted(run, trace), _) => Verdict::Refuted(goal.polish(run, *trace, solver)?.0),
        (_, None) => Verdict::Undecided,
        (_, Some(theorem)) => match cross_check::violation(triple, &goal.inputs) {
            Some(run) => Verdict::Refuted(run),
            None => Verdict::Proved(theorem),
        },
    })
}
