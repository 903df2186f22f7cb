//! A map from variables to terms whose copies share structure, so a branch costs only what it changes.

use crate::language::Term;
use std::rc::Rc;

/// A binary trie on the variable's digest. A variable with no entry stands for itself.
#[derive(Clone, Default)]
pub(super) enum Env {
    #[default]
    Empty,
    /// The entries whose variables share one digest.
    Leaf(Rc<Vec<(Term, Term)>>),
    Fork(Rc<[Env; 2]>),
}

fn side(var: &Term, depth: u32) -> usize {
    (var.digest() >> depth) as usize & 1
}

impl Env {
    pub fn get(&self, var: &Term) -> Option<&Term> {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Env::Empty => return None,
                Env::Leaf(entries) => {
                    return entries
                        .iter()
                        .find(|entry| entry.0 == *var)
                        .map(|entry| &entry.1);
                }
                Env::Fork(sides) => (node, depth) = (&sides[side(var, depth)], depth + 1),
            }
        }
    }

    pub fn set(&mut self, var: &Term, value: Term) {
        self.insert(var, value, 0);
    }

    fn insert(&mut self, var: &Term, value: Term, depth: u32) {
        match self {
            Env::Empty => *self = Env::Leaf(Rc::new(vec![(var.clone(), value)])),
            Env::Leaf(entries) if entries[0].0.digest() == var.digest() => {
                let entries = Rc::make_mut(entries);
                entries.retain(|entry| entry.0 != *var);
                entries.push((var.clone(), value));
            }
            Env::Leaf(_) => {
                *self = Env::Fork(Rc::new(self.sides(depth)));
                self.insert(var, value, depth);
            }
            Env::Fork(sides) => Rc::make_mut(sides)[side(var, depth)].insert(var, value, depth + 1),
        }
    }

    fn sides(&self, depth: u32) -> [Env; 2] {
        match self {
            Env::Empty => [Env::Empty, Env::Empty],
            Env::Leaf(entries) if side(&entries[0].0, depth) == 0 => [self.clone(), Env::Empty],
            Env::Leaf(_) => [Env::Empty, self.clone()],
            Env::Fork(sides) => (**sides).clone(),
        }
    }

    /// Adds every variable whose entries may differ, some more than once.
    pub fn differences(&self, other: &Env, depth: u32, found: &mut Vec<Term>) {
        match (self, other) {
            (Env::Leaf(a), Env::Leaf(b)) if Rc::ptr_eq(a, b) => {}
            (Env::Fork(a), Env::Fork(b)) if Rc::ptr_eq(a, b) => {}
            (Env::Fork(_), _) | (_, Env::Fork(_)) => {
                for (a, b) in self.sides(depth).iter().zip(&other.sides(depth)) {
                    a.differences(b, depth + 1, found);
                }
            }
            _ => {
                for env in [self, other] {
                    if let Env::Leaf(entries) = env {
                        found.extend(entries.iter().map(|entry| entry.0.clone()));
                    }
                }
            }
        }
    }
}
