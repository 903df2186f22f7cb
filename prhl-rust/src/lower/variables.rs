//! The variables of the lowered program.

use prhl_core::{Cmd, Machine, Sort, Term};
use std::collections::{HashMap, HashSet};

/// A larger term is given a name, so that a chain of `let`s does not grow without end.
const INLINE_SIZE: u32 = 60;

#[derive(Default)]
pub struct Variables {
    /// How often each name has been used.
    uses: HashMap<String, u32>,
    /// The order in which they were made.
    births: HashMap<Term, usize>,
    /// Those that may be assigned more than once, and some terms that mention none of them.
    mutable: HashSet<Term>,
    settled: HashSet<Term>,
}

impl Variables {
    /// How often a name has been asked for, this time included.
    pub fn count_use(&mut self, name: &str) -> u32 {
        let uses = self.uses.entry(name.into()).or_insert(0);
        *uses += 1;
        *uses
    }

    pub fn add(&mut self, name: &str, sort: Sort) -> Term {
        let variable = match self.count_use(name) {
            1 => Term::var(name, sort),
            uses => Term::var(&format!("{name}'{uses}"), sort),
        };
        self.births.insert(variable.clone(), self.births.len());
        variable
    }

    pub fn add_mutable(&mut self, name: &str, sort: Sort) -> Term {
        let variable = self.add(name, sort);
        self.mutable.insert(variable.clone());
        variable
    }

    pub fn count(&self) -> usize {
        self.births.len()
    }

    pub fn is_mutable(&self, term: &Term) -> bool {
        self.mutable.contains(term)
    }

    /// Whether a term is the same in every run, but for the function's constant arguments.
    pub fn is_constant(&self, term: &Term) -> bool {
        term.free_vars()
            .iter()
            .all(|var| !self.births.contains_key(var))
    }

    /// Whether a term should get a variable of its own, to be used later.
    pub fn must_be_copied(&mut self, term: &Term) -> bool {
        (term.size() > INLINE_SIZE && !matches!(term.sort(), Sort::Array(_)))
            || self.may_change(term)
    }

    fn may_change(&mut self, term: &Term) -> bool {
        if term.args().is_empty() {
            return term.is_var() && self.mutable.contains(term);
        }
        if self.settled.contains(term) {
            return false;
        }
        if term.args().iter().any(|arg| self.may_change(arg)) {
            return true;
        }
        self.settled.insert(term.clone());
        false
    }

    /// The variables that a program assigns, among the first `count`.
    pub fn assigned_among(&self, program: &Cmd, count: usize) -> Vec<Term> {
        let mut assigned = Vec::from_iter(program.assigned());
        assigned.retain(|var| self.births.get(var).is_some_and(|&birth| birth < count));
        assigned
    }
}

/// The narrowest machine type that holds a sort of numbers with two bounds.
pub fn machine_of(sort: &Sort) -> Option<Machine> {
    let Sort::Int(bounds) = sort else { return None };
    let signed = bounds.low.as_ref()?.is_negative();
    bounds.high.as_ref()?;
    let holds = |bits: &u32| {
        Machine {
            bits: *bits,
            signed,
        }
        .sort()
        .includes(sort)
    };
    let upper = (0..9).map(|power| 1 << power).find(holds)?;
    let widths: Vec<u32> = (upper / 2 + 1..=upper).collect();
    Some(Machine {
        bits: widths[widths.partition_point(|bits| !holds(bits))],
        signed,
    })
}
