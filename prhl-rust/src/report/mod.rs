//! The report that `PRHL_REPORT` asks for: a page, `specs.json`, and each proof's entailments as SMT-LIB.
//!
//! It knows nothing of the stages. A [`Spec`] says all that is shown, in the user's terms.

mod html;
mod page;
mod proof;
mod store;

pub use store::{add, folder, stamp};

use crate::failure::Failure;
use prhl_core::Proof;
use prhl_core::frontend::Goal;
use std::time::Duration;

/// What is known of one spec.
pub struct Spec<'a> {
    pub function: String,
    /// What stands before the function's name in its path: the crate, the modules and the type.
    pub owner: String,
    pub file: String,
    /// That of the attribute.
    pub line: usize,
    /// As they are written. Both are empty if the attribute could not be read.
    pub pre: String,
    pub post: String,
    /// The names in `pure(..)` that the verdict may rest on.
    pub promises: Vec<String>,
    pub failure: Option<&'a Failure>,
    pub time: Duration,
    pub cached: bool,
    /// The function's lines, each with its number.
    pub source: Vec<(usize, String)>,
    /// The lowered program with its assertions, if it got that far.
    pub goal: Option<&'a Goal>,
    pub evidence: Evidence,
}

pub enum Evidence {
    None,
    Proof(Proof, Loops),
    /// A run's steps, and how many more were left out.
    Run(Vec<Step>, usize),
}

/// How a proof deals with loops.
pub enum Loops {
    None,
    /// None goes round more often than this.
    Unrolled(u32),
    Invariants(Vec<Invariant>),
}

/// What is true whenever one loop's body starts, in a run that began with `pre` false.
pub struct Invariant {
    /// How the loop starts, as it is written.
    pub head: String,
    pub place: String,
    /// Conditions in Rust's syntax.
    pub facts: Vec<String>,
}

pub struct Step {
    pub kind: StepKind,
    /// The line of the function to point at.
    pub line: usize,
    pub place: String,
    /// With code between backticks.
    pub text: String,
}

#[derive(Clone, Copy)]
pub enum StepKind {
    /// The call, or the return.
    End,
    Overflow,
    Other,
}
