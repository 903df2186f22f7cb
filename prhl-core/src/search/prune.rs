//! Cuts a proof's invariants down to those that it needs, for people to read.

use super::goal::{Goal, checked};
use super::problem::Plan;
use crate::language::Term;
use crate::solver::{Fault, Solver};

/// The work that pruning one proof may take. What is left when that runs out stays.
const BUDGET: u64 = 8_000_000;
/// The work that checking one proof may take. Most that take longer are wrong.
const EFFORT: u64 = 600_000;

/// A conjunct, and the number of its loop.
type Fact = (usize, Term);

struct Pruner<'a> {
    goal: &'a Goal,
    solver: &'a mut Solver,
    loops: usize,
    kept: Vec<Fact>,
}

impl Goal {
    /// Invariants with fewer conjuncts, whose proof the kernel still accepts.
    pub(crate) fn prune(
        &self,
        invariants: &[Term],
        solver: &mut Solver,
    ) -> Result<Vec<Term>, Fault> {
        let mut kept = Vec::new();
        for (number, invariant) in invariants.iter().enumerate() {
            kept.extend(invariant.conjuncts().into_iter().map(|fact| (number, fact)));
        }
        solver.forget();
        solver.allow(BUDGET);
        solver.scale = 1;
        let mut pruner = Pruner {
            goal: self,
            solver,
            loops: invariants.len(),
            kept,
        };
        let pruned = pruner.prune();
        solver.for_entailments = None;
        solver.forget();
        pruned
    }
}

impl Pruner<'_> {
    fn prune(&mut self) -> Result<Vec<Term>, Fault> {
        // A fact may be needed only to keep up another, which goes later in the same pass.
        loop {
            let mut facts = self.kept.clone();
            facts.sort_by_key(|(_, fact)| std::cmp::Reverse(fact.size()));
            self.drop_some(&facts)?;
            if self.kept.len() == facts.len() {
                return Ok(self.invariants(&self.kept));
            }
        }
    }

    /// Drops all of some facts if that can be done, and otherwise tries each half.
    fn drop_some(&mut self, facts: &[Fact]) -> Result<(), Fault> {
        if facts.is_empty() || self.solver.budget() == 0 {
            return Ok(());
        }
        let mut rest = self.kept.clone();
        rest.retain(|fact| !facts.contains(fact));
        let proof = self.goal.proof(&Plan::Invariants(self.invariants(&rest)));
        self.solver.for_entailments = Some(EFFORT);
        if checked(proof, &self.goal.triple, self.solver)?.is_some() {
            self.kept = rest;
        } else if facts.len() > 1 {
            let (first, second) = facts.split_at(facts.len() / 2);
            self.drop_some(first)?;
            self.drop_some(second)?;
        }
        Ok(())
    }

    fn invariants(&self, facts: &[Fact]) -> Vec<Term> {
        let mut invariants = vec![Term::bool(true); self.loops];
        for (number, fact) in facts {
            invariants[*number] = invariants[*number].and(fact);
        }
        invariants
    }
}
