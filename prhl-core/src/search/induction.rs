//! Keeps those of some candidate facts that are inductive together, by dropping each that a step may break.

use super::system::{Edge, System};
use crate::language::{Term, has};
use crate::solver::{Fault, Solver};

/// The work that one query may take.
const EFFORT: u64 = 700_000;
/// How many facts with searches are checked in one query.
const GROUP: usize = 3;

pub(super) struct Candidate {
    pub fact: Term,
    /// The places of candidates that seem to imply it. It is left out while any of them stands.
    pub implied_by: Vec<usize>,
    dropped: bool,
}

impl Candidate {
    pub fn new(fact: Term) -> Candidate {
        Candidate {
            fact,
            implied_by: Vec::new(),
            dropped: false,
        }
    }
}

pub(super) struct Induction<'a> {
    system: &'a System,
    /// By point, what is inductive already.
    known: Vec<Term>,
    candidates: Vec<Vec<Candidate>>,
    /// The budget at which to give up.
    floor: u64,
}

impl<'a> Induction<'a> {
    pub fn new(
        system: &'a System,
        known: Vec<Term>,
        candidates: Vec<Vec<Candidate>>,
        floor: u64,
    ) -> Induction<'a> {
        Induction {
            system,
            known,
            candidates,
            floor,
        }
    }

    /// The candidates at a point that are neither dropped nor implied.
    pub fn standing(&self, point: usize) -> Vec<Term> {
        let all = &self.candidates[point];
        let stands = |own: &&Candidate| {
            !own.dropped && own.implied_by.iter().all(|&other| all[other].dropped)
        };
        all.iter()
            .filter(stands)
            .map(|own| own.fact.clone())
            .collect()
    }

    fn fact(&self, point: usize) -> Term {
        self.known[point].and(&Term::all(self.standing(point)))
    }

    pub fn facts(&self) -> Vec<Term> {
        (0..self.known.len())
            .map(|point| self.fact(point))
            .collect()
    }

    pub fn rules_out_goal(&self, solver: &mut Solver) -> Result<bool, Fault> {
        for (at, point) in self.system.points.iter().enumerate().rev() {
            if !solver.refutes(&self.fact(at).and(&point.goal), 2 * EFFORT * solver.scale)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Drops candidates until the rest are inductive. Returns whether the work allowed was enough.
    pub fn run(&mut self, solver: &mut Solver) -> Result<bool, Fault> {
        let points = &self.system.points;
        // By source, the facts that each edge was shown to set up from what stands there now.
        let mut shown: Vec<Vec<(usize, Term)>> = vec![Vec::new(); points.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (from, point) in points.iter().enumerate() {
                for (number, edge) in point.edges.iter().enumerate() {
                    let mut facts = self.standing(edge.to);
                    facts.retain(|fact| !shown[from].contains(&(number, fact.clone())));
                    let Some(broken) = self.broken(from, edge, &facts, solver)? else {
                        return Ok(false);
                    };
                    shown[from].extend(facts.into_iter().map(|fact| (number, fact)));
                    if !broken.is_empty() {
                        for candidate in &mut self.candidates[edge.to] {
                            candidate.dropped |= broken.contains(&candidate.fact);
                        }
                        shown[edge.to].clear();
                        changed = true;
                    }
                }
            }
        }
        Ok(true)
    }

    /// The facts that an edge cannot be shown to set up. `None` if the work allowed runs out.
    fn broken(
        &self,
        from: usize,
        edge: &Edge,
        facts: &[Term],
        solver: &mut Solver,
    ) -> Result<Option<Vec<Term>>, Fault> {
        let before = self.fact(from).and(&edge.guard);
        let given = before.conjuncts();
        let open = facts.iter().filter(|fact| {
            !edge
                .after(fact)
                .conjuncts()
                .iter()
                .all(|part| given.contains(part))
        });
        let (hard, easy): (Vec<_>, Vec<_>) = open
            .cloned()
            .partition(|fact| fact.has(has::SEARCH | has::PRODUCT));
        let size = if hard.iter().any(|fact| fact.has(has::PRODUCT)) {
            1
        } else {
            GROUP
        };
        let mut groups: Vec<&[Term]> = hard.chunks(size).collect();
        if !easy.is_empty() {
            groups.push(&easy);
        }
        let mut broken = Vec::new();
        while let Some(group) = groups.pop() {
            if solver.budget() <= self.floor {
                return Ok(None);
            }
            let breaks = before.and(&edge.after(&Term::all(group.to_vec())).not());
            let effort = if breaks.has(has::PRODUCT) {
                2 * EFFORT
            } else {
                EFFORT
            };
            if solver.refutes(&breaks, effort * solver.scale)? {
                continue;
            }
            match group {
                [fact] => broken.push(fact.clone()),
                _ => groups.extend(group.chunks(group.len().div_ceil(3))),
            }
        }
        Ok(Some(broken))
    }
}
