//! Generalises sampled states to an invariant, by guessing and checking.
//!
//! The solver looks for a step that leaves the guess. The state that it finds is added, with a few that follow it, and
//! so on until no step leaves. The result is the strongest inductive invariant of the guess's shape.

use super::guess::Guess;
use super::sample::{Sampler, Visit};
use super::system::{Edge, System};
use crate::language::{Evaluator, State, Term, Value, has};
use crate::solver::{Answer, Fault, Solver};

/// The work that one query may take.
const EFFORT: u64 = 900_000;

pub(super) enum Progress {
    /// A fact for each point.
    Inductive(Vec<Term>),
    /// Even the guess lets a run reach the goal, from this state at this point.
    TooWeak(usize, State),
    GaveUp,
}

pub(super) struct Inference<'a> {
    system: &'a System,
    /// By point. The entry's is not used.
    guesses: Vec<Guess>,
    /// The points whose steps have not been checked against the current guesses.
    unchecked: Vec<bool>,
    evaluator: Evaluator,
}

impl<'a> Inference<'a> {
    pub fn new(
        system: &'a System,
        guesses: Vec<Guess>,
        visits: &[Visit],
        solver: &mut Solver,
    ) -> Inference<'a> {
        let mut inference = Inference {
            system,
            unchecked: vec![true; guesses.len()],
            guesses,
            evaluator: Evaluator::default(),
        };
        inference.observe(visits, solver);
        inference
    }

    fn observe(&mut self, visits: &[Visit], solver: &mut Solver) {
        for visit in visits {
            if let Some(values) = visit.observe(
                self.system,
                &self.guesses[visit.point].terms,
                &mut self.evaluator,
            ) {
                self.include(visit.point, &values, solver);
            }
        }
    }

    fn include(&mut self, point: usize, values: &[Value], solver: &mut Solver) -> bool {
        solver.charge(self.guesses[point].cost());
        let changed = self.guesses[point].include(values);
        self.unchecked[point] |= changed;
        changed
    }

    fn fact(&mut self, point: usize) -> Term {
        if point == 0 {
            self.system.start.clone()
        } else {
            Term::all(self.guesses[point].facts())
        }
    }

    /// Weakens the guesses until they are inductive. With `to_goal`, it stops as soon as they are too weak for that.
    pub fn run(
        &mut self,
        to_goal: bool,
        allowance: u64,
        sampler: &mut Sampler,
        solver: &mut Solver,
    ) -> Result<Progress, Fault> {
        let (system, floor) = (self.system, solver.budget().saturating_sub(allowance));
        while let Some(at) = self.unchecked.iter().position(|&unchecked| unchecked) {
            if solver.budget() <= floor {
                return Ok(Progress::GaveUp);
            }
            let (point, known) = (&system.points[at], self.fact(at));
            let goal = point.goal.and(&Term::bool(to_goal));
            let leaves = Term::any(
                point
                    .edges
                    .iter()
                    .map(|edge| edge.guard.and(&edge.state.value(&self.fact(edge.to)).not())),
            );
            let mut watched = vec![goal.clone()];
            for edge in &point.edges {
                watched.push(edge.guard.clone());
                watched.extend(
                    self.guesses[edge.to]
                        .terms
                        .iter()
                        .map(|term| edge.state.value(term)),
                );
            }
            let effort = EFFORT * solver.scale;
            match solver.probe(&known.and(&leaves.or(&goal)), &watched, effort)? {
                Answer::Unsat => self.unchecked[at] = false,
                Answer::Sat((model, values)) if values[0].is_true() => {
                    return Ok(Progress::TooWeak(at, model));
                }
                Answer::Sat((model, values))
                    if self.step(at, &model, &values[1..], sampler, solver) => {}
                _ if self.abandon_hard_facts(at, &known, floor, solver)? => {}
                // Every step keeps the guess, so it is the goal that is hard.
                _ => match solver.solve(
                    &known.and(&goal),
                    effort.min(solver.budget().saturating_sub(floor)),
                )? {
                    Answer::Unsat => self.unchecked[at] = false,
                    Answer::Sat(model) => return Ok(Progress::TooWeak(at, model)),
                    Answer::Unknown => return Ok(Progress::GaveUp),
                },
            }
        }
        Ok(Progress::Inductive(
            (0..self.guesses.len())
                .map(|point| self.fact(point))
                .collect(),
        ))
    }

    /// Adds the state after the step that `model` takes. Returns whether that was news.
    fn step(
        &mut self,
        at: usize,
        model: &State,
        mut values: &[Value],
        sampler: &mut Sampler,
        solver: &mut Solver,
    ) -> bool {
        for edge in &self.system.points[at].edges {
            let (own, rest) = values.split_at(1 + self.guesses[edge.to].terms.len());
            if own[0].is_true() {
                let changed = self.include(edge.to, &own[1..], solver);
                // The model may be wrong about arrays and searches, and then so would what follows from it.
                if let Some(next) =
                    successor(edge, model).filter(|_| !self.system.has(has::FUNCTION))
                {
                    let run = sampler.run(edge.to, next, 6);
                    solver.charge(run.work);
                    self.observe(&run.visits, solver);
                }
                return changed;
            }
            values = rest;
        }
        false
    }

    /// Gives up the facts that a step from this point cannot be shown to keep. Returns whether there were any.
    fn abandon_hard_facts(
        &mut self,
        at: usize,
        known: &Term,
        floor: u64,
        solver: &mut Solver,
    ) -> Result<bool, Fault> {
        let mut abandoned = false;
        for edge in &self.system.points[at].edges {
            let facts = self.guesses[edge.to].facts();
            let mut groups = vec![facts.as_slice()];
            while let Some(group) = groups.pop().filter(|_| solver.budget() > floor) {
                let leaves = known
                    .and(&edge.guard)
                    .and(&edge.state.value(&Term::all(group.to_vec())).not());
                match (
                    solver.probe(&leaves, &[], EFFORT * solver.scale / 2)?,
                    group,
                ) {
                    (Answer::Unsat, _) => {}
                    (_, [fact]) => {
                        self.guesses[edge.to].abandon(fact);
                        (self.unchecked[edge.to], abandoned) = (true, true);
                    }
                    _ => groups.extend(group.chunks(group.len().div_ceil(3))),
                }
            }
        }
        Ok(abandoned)
    }
}

fn successor(edge: &Edge, model: &State) -> Option<State> {
    let (mut evaluator, mut next) = (Evaluator::new(model.clone()), model.clone());
    for (var, value) in &edge.updates {
        next.set(var, evaluator.eval(value)?);
    }
    Some(next)
}
