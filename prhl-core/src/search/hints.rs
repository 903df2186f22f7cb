//! Checks each hint on its own terms, to tell the user of a wrong one. A proof needs none of this: it trusts no hint.

use super::goal::{Goal, find};
use super::induction::{Candidate, Induction};
use super::normalise;
use super::problem::{Problem, Stop};
use super::schedule::BUDGET;
use crate::language::{Cmd, Kind, Sort, State, Term, Triple};
use crate::solver::{Fault, Solver};

/// A claim about the states in which a loop's body starts.
#[derive(Clone)]
pub struct Hint {
    /// The loop's label.
    pub site: usize,
    /// The claim.
    pub claim: Term,
    /// Whether it is claimed only of the states from which the program can still end in the postcondition.
    pub reverse: bool,
}

/// A hint's place, and a state from which a run breaks it, if one is known.
type BadHint = (usize, Option<State>);

impl Hint {
    /// The loop's label, and what the hint suggests is true there of runs from `¬P`.
    pub(super) fn suggestion(&self) -> (usize, Term) {
        (self.site, self.claim.equals(&Term::bool(!self.reverse)))
    }
}

impl Goal {
    /// The first hint that is false, or else the first that could not be confirmed.
    pub(super) fn bad_hint(&self, solver: &mut Solver) -> Result<Option<BadHint>, Fault> {
        if self.hints.is_empty() {
            return Ok(None);
        }
        solver.allow(BUDGET / 16 * solver.scale);
        let confirmed = self.inductive_hints(solver)?;
        let open: Vec<usize> = (0..self.hints.len())
            .filter(|at| !confirmed.contains(at))
            .collect();
        let mut unconfirmed = None;
        for &at in &open {
            solver.allow(BUDGET / 6 * solver.scale / open.len() as u64);
            match find(&self.breaking(&self.hints[at]), solver, &mut |_, _| {
                Ok(true)
            })?
            .stop
            {
                Stop::Proved(_) => {}
                Stop::Refuted(run, _) => return Ok(Some((at, Some(run.initial)))),
                Stop::Forbidden(initial) => return Ok(Some((at, Some(initial)))),
                _ => unconfirmed = unconfirmed.or(Some((at, None))),
            }
        }
        Ok(unconfirmed)
    }

    /// The problem of all the program's runs, with nothing to be reached.
    fn all_runs(&self) -> Problem<'_> {
        let never = Term::bool(false);
        Problem {
            triple: Triple::new(&never, &self.triple.program, &never),
            ..self.problem()
        }
    }

    /// The places of the hints that plain induction confirms together.
    fn inductive_hints(&self, solver: &mut Solver) -> Result<Vec<usize>, Fault> {
        let Some(system) = normalise::system(&self.all_runs(), BUDGET * solver.scale) else {
            return Ok(Vec::new());
        };
        let own = |hints: &[Term]| hints.iter().cloned().map(Candidate::new).collect();
        let candidates = system
            .points
            .iter()
            .map(|point| own(&point.hints))
            .collect();
        let mut induction = Induction::new(&system, system.tests(), candidates, 0);
        if !induction.run(solver)? {
            return Ok(Vec::new());
        }
        let mut confirmed: Vec<usize> = (0..self.hints.len())
            .filter(|&at| !self.hints[at].reverse)
            .collect();
        for (number, point) in system.points.iter().enumerate().skip(1) {
            let standing = induction.standing(number);
            let places =
                (0..self.hints.len()).filter(|&at| Some(self.hints[at].site) == point.cmd.site());
            for (at, claim) in places.zip(&point.hints) {
                confirmed.retain(|&other| other != at || standing.contains(claim));
            }
        }
        Ok(confirmed)
    }

    /// The problem whose counterexamples are the runs that break a hint.
    fn breaking(&self, hint: &Hint) -> Problem<'_> {
        let mut problem = self.all_runs();
        if !hint.reverse {
            problem.forbidden.push((hint.site, hint.claim.not()));
            return problem;
        }
        let broken = Term::fresh(&mut self.problem().next_fresh(), Sort::Bool);
        let note = Cmd::assign(&broken, &broken.or(&hint.claim.not()));
        let noting = self.triple.program.map(&mut |cmd| match cmd.kind() {
            Kind::While(condition, body) if cmd.site() == Some(hint.site) => {
                Cmd::while_do(condition, note.then(body)).at(hint.site)
            }
            _ => cmd,
        });
        problem.triple.program = Cmd::assign(&broken, &Term::bool(false)).then(&noting);
        problem.triple.post = broken.and(&self.triple.post);
        problem
    }
}
