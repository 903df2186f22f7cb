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

// Each folder imports only those before it in this order: `language`, `solver`, `kernel`, `search`, `cache`. A
// `Theorem` rests on the first three alone. `notation` reads and prints what they hold.
mod cache;
pub mod kernel;
mod language;
pub mod notation;
mod search;
mod solver;

pub use kernel::proof::{Node, Proof, Rule, System};
pub use kernel::wpr::{beta, block_wpr, wpr};
pub use language::{
    Cmd, Configuration, Halt, Int, Interval, Kind, Machine, Name, Op, Sort, State, Step, Term,
    Triple, Value,
};
pub use search::{Counterexample, Verdict, prove, to_cyclic, to_ordinary};
pub use solver::{Fault, Solver};

/// What `prhl-rust` needs beyond the paper. It is no part of the public API, and may change in any release.
#[doc(hidden)]
pub mod frontend {
    /// Has the solver get ready for a query that is likely to come.
    pub fn warm_up(solver: &mut crate::Solver) {
        solver.warm_up();
    }

    pub use crate::cache::{Cache, Decided, Evidence, Outcome};
    pub use crate::kernel::symbolic::{Execution, SymbolicState};
    pub use crate::search::{Forced, Goal, Hint, Input, Plan};
    pub use crate::solver::entailment_script;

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
