//! Partial reverse Hoare logic, after Yukihiro Oda, "Proof systems for partial incorrectness logic (partial reverse
//! Hoare logic)", arXiv 2502.21053.
//!
//! The triple `[P] C [Q]` says that a run of `C` which ends with `Q` true began with `P` true. This crate has the
//! paper's language ([`Term`], [`Cmd`]) and [notation], its semantics ([`Configuration`]), weakest preconditions
//! ([`wpr()`]), both proof systems ([`Proof`]) with their [kernel] and translations, and a prover. It knows nothing of
//! Rust.
//!
//! ```
//! use prhl_core::{Solver, System, Triple, Verdict, kernel, prove, to_ordinary};
//!
//! let triple: Triple = "[x = y] while x > 0 ∧ y > 0 do x := x - 1; y := y - 1 od [x = 0 ∧ y = 0]".parse()?;
//! let solver = &mut Solver::new();
//! let Verdict::Proved(cyclic) = prove(&triple, System::Cyclic, solver)? else { panic!("it is valid") };
//!
//! let ordinary = kernel::check(to_ordinary(&cyclic), &triple, solver)?;
//! assert_eq!(ordinary.proof().invariants().len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod cache;
mod cmd;
mod construct;
mod eval;
mod int;
pub mod kernel;
pub mod notation;
mod poly;
mod proof;
mod search;
mod semantics;
mod solver;
mod sort;
mod symbolic;
mod term;
mod translate;
mod wpr;

pub use cmd::{Cmd, Kind, Triple};
pub use eval::{State, Value};
pub use int::Int;
pub use proof::{Node, Proof, Rule, System};
pub use search::{Counterexample, Verdict, prove};
pub use semantics::{Configuration, Halt, Step};
pub use solver::{Fault, Solver};
pub use sort::{Interval, Machine, Sort};
pub use term::{Name, Op, Term};
pub use translate::{to_cyclic, to_ordinary};
pub use wpr::{beta, block_wpr, wpr};

/// What `prhl-macros` needs beyond the paper. It is no part of the public API, and may change in any release.
#[doc(hidden)]
pub mod frontend {
    pub use crate::cache::Cache;
    pub use crate::search::{Forced, Goal, Hint, Input, Outcome, Plan};
    pub use crate::solver::entailment_script;
    pub use crate::symbolic::Execution;

    /// The program without the commands that do nothing, for showing.
    pub fn without_labels(program: &crate::Cmd) -> crate::Cmd {
        program.map(&mut |cmd| {
            if cmd.is_inert() {
                crate::Cmd::skip()
            } else {
                cmd
            }
        })
    }
}
