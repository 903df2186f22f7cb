//! Which parts of the lowered program a verdict can depend on.

use prhl_core::{Cmd, Kind, Op, Term, Triple};
use std::collections::HashSet;

/// The variables and the unknown functions that can sway `post`, directly or by a branch, and the commands that set them.
#[derive(Default)]
pub struct Relevance {
    terms: HashSet<Term>,
    sites: HashSet<usize>,
    counts_panics: bool,
}

impl Relevance {
    /// With `counts_panics`, what decides whether the function returns at all counts too.
    pub fn new(triple: &Triple, counts_panics: bool) -> Relevance {
        let mut relevance = Relevance {
            counts_panics,
            ..Relevance::default()
        };
        relevance.add(&triple.pre);
        relevance.add(&triple.post);
        // The walk goes backwards, so only loops make it take more than one round.
        loop {
            let before = relevance.terms.len();
            relevance.visit(&triple.program);
            if relevance.terms.len() == before {
                return relevance;
            }
        }
    }

    pub fn has_site(&self, site: usize) -> bool {
        self.sites.contains(&site)
    }

    pub fn has_term(&self, term: &Term) -> bool {
        self.terms.contains(term)
    }

    /// Whether a term calls an unknown function that counts.
    pub fn has_call_in(&self, term: &Term) -> bool {
        let is_same = |other: &Term| other.op() == term.op();
        match term.op() {
            Op::Apply(_) => self.terms.iter().any(is_same),
            _ => term.args().iter().any(|arg| self.has_call_in(arg)),
        }
    }

    fn add(&mut self, term: &Term) {
        if self.terms.insert(term.clone()) {
            for arg in term.args() {
                self.add(arg);
            }
        }
    }

    /// Adds what a command needs if it counts, and says whether it does.
    fn visit(&mut self, cmd: &Cmd) -> bool {
        let (counts, needed) = match cmd.kind() {
            Kind::Assign(var, value) => (self.terms.contains(var), Some(value)),
            Kind::Havoc(var) => (self.terms.contains(var), None),
            Kind::Assume(condition) => (self.counts_panics, Some(condition)),
            Kind::While(condition, body) => (self.visit(body), Some(condition)),
            Kind::If(condition, yes, no) => (self.visit(yes) | self.visit(no), Some(condition)),
            Kind::Either(left, right) => (self.visit(left) | self.visit(right), None),
            Kind::Seq(parts) => {
                let mut counts = false;
                for part in parts.iter().rev() {
                    counts |= self.visit(part);
                }
                (counts, None)
            }
            _ => (true, None),
        };
        if counts {
            self.sites.extend(cmd.site());
            if let Some(needed) = needed {
                self.add(needed);
            }
        }
        counts
    }
}
