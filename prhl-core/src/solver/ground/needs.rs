//! Which of a search's axioms can matter. Leaving one out never makes a formula unsatisfiable, so no proof rests on this.
//!
//! A formula that asks for a search to find something needs the witness, and one that asks for it to find nothing needs
//! the instances. Most need only one of the two, and in nested searches each breeds more.

use crate::language::{Op, Term, TermMap, has};

/// Which way a model gains by getting a term's value wrong, with true above false.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pull {
    Up,
    Down,
    Both,
}

impl Pull {
    fn reversed(self) -> Pull {
        match self {
            Pull::Up => Pull::Down,
            Pull::Down => Pull::Up,
            Pull::Both => Pull::Both,
        }
    }
}

#[derive(Default)]
pub(super) struct Needs(TermMap<Pull>);

impl Needs {
    /// Records a pull on a term, and so on its parts.
    pub fn note(&mut self, term: &Term, mut pull: Pull) {
        if !term.has(has::FUNCTION) {
            return;
        }
        match self.0.get(term) {
            Some(&known) if known == pull || known == Pull::Both => return,
            Some(_) => pull = Pull::Both,
            None => {}
        }
        self.0.insert(term.clone(), pull);
        for (at, arg) in term.args().iter().enumerate() {
            match (term.op(), at) {
                // The body is noted at each index where it is used.
                (Op::First, 3) | (Op::Fold, 5) => {}
                (Op::Not | Op::Implies | Op::Le, 0) | (Op::Sub, 1) => {
                    self.note(arg, pull.reversed())
                }
                (Op::And | Op::Or | Op::Implies | Op::Le | Op::Add | Op::Sub, _) => {
                    self.note(arg, pull)
                }
                (Op::Ite, 1 | 2) => self.note(arg, pull),
                _ => self.note(arg, Pull::Both),
            }
        }
    }

    /// Whether it matters that the search finds something at its result.
    pub fn witness(&self, search: &Term) -> bool {
        self.0.get(search) != Some(&Pull::Up)
    }

    /// Whether it matters that the search finds nothing before its result.
    pub fn instances(&self, search: &Term) -> bool {
        self.0.get(search) != Some(&Pull::Down)
    }
}
