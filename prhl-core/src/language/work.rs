//! Counts the work that is done outside the solver, so that a budget can bound time without looking at a clock.
//!
//! A unit is about as long as one of Z3's. The count depends on the computation alone.

use std::cell::Cell;

/// Asking for a term, whether it is new or not.
pub const BUILD: u64 = 12;
/// Coming to a term on a walk through another.
pub const VISIT: u64 = 2;
/// Adding a monomial to a polynomial.
pub const MONOMIAL: u64 = 6;
/// Running a command, beyond evaluating its term.
pub const COMMAND: u64 = 2;
/// Giving one variable its value where two ways through a program meet, beyond building that.
pub const MERGE: u64 = 30;
/// How many operators are evaluated for one unit.
pub const STEPS_PER_UNIT: u64 = 2;

thread_local!(static DONE: Cell<u64> = const { Cell::new(0) });

pub fn add(units: u64) {
    DONE.with(|done| done.set(done.get() + units));
}

/// All the work of this thread so far.
pub fn done() -> u64 {
    DONE.get()
}
