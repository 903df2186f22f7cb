//! The paper's language and what it means: numbers, sorts, terms, programs, and their interpreter.
//!
//! It is trusted, and imports nothing else in this crate.

mod cmd;
mod eval;
mod int;
mod semantics;
mod sort;
mod term;
pub(crate) mod work;

pub use cmd::{Cmd, Kind, Triple};
pub(crate) use eval::{Evaluator, arithmetic};
pub use eval::{State, Value};
pub use int::Int;
pub use semantics::{Configuration, Halt, Step};
pub use sort::{Interval, Machine, Sort};
pub use term::{Name, Op, Term};
pub(crate) use term::{TermMap, TermSet, has};
