//! The cache and the solver, which last for the whole compilation.

use prhl_core::Solver;
use prhl_core::frontend::Cache;
use std::cell::RefCell;

thread_local! {
    static BACK_END: RefCell<(Cache, Solver)> = {
        let solver = Solver::new();
        RefCell::new((Cache::from_env(&solver), solver))
    };
}

pub fn with_cache<T>(work: impl FnOnce(&Cache) -> T) -> T {
    BACK_END.with_borrow(|(cache, _)| work(cache))
}

pub fn with_solver<T>(work: impl FnOnce(&Cache, &mut Solver) -> T) -> T {
    BACK_END.with_borrow_mut(|(cache, solver)| work(cache, solver))
}

/// Lets the solver get ready while the function is being read.
pub fn start_solver() {
    with_solver(|_, solver| prhl_core::frontend::warm_up(solver));
}
