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

/// How far a state from the solver is run on.
const FOLLOWED_EDGES: u32 = 6;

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
    /// By point, what is inductive already.
    known: Vec<Term>,
    /// The points whose steps have not been checked against the current guesses.
    unchecked: Vec<bool>,
    evaluator: Evaluator,
    /// The budget at which to give up.
    floor: u64,
}

impl<'a> Inference<'a> {
    pub fn new(
        system: &'a System,
        guesses: Vec<Guess>,
        known: Vec<Term>,
        floor: u64,
    ) -> Inference<'a> {
        Inference {
            system,
            unchecked: vec![true; guesses.len()],
            guesses,
            known,
            evaluator: Evaluator::default(),
            floor,
        }
    }

    /// Weakens the guesses to allow some states, with at most half of the work that is left.
    pub fn observe<'v>(
        &mut self,
        visits: impl IntoIterator<Item = &'v Visit>,
        solver: &mut Solver,
    ) {
        let floor = self.floor.midpoint(solver.budget());
        for visit in visits {
            if solver.budget() < floor {
                break;
            }
            let terms = &self.guesses[visit.point].terms;
            if let Some(values) = visit.observe(self.system, terms, &mut self.evaluator) {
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
            return self.known[0].clone();
        }
        self.known[point].and(&Term::all(self.guesses[point].facts()))
    }

    /// Weakens the guesses until they are inductive. With `to_goal`, it stops as soon as they are too weak for that.
    pub fn run(
        &mut self,
        to_goal: bool,
        sampler: &mut Sampler,
        solver: &mut Solver,
    ) -> Result<Progress, Fault> {
        let effort = EFFORT * solver.scale;
        while let Some(at) = self.unchecked.iter().position(|&unchecked| unchecked) {
            if solver.budget() <= self.floor {
                return Ok(Progress::GaveUp);
            }
            let known = self.fact(at);
            let goal = self.system.points[at].goal.and(&Term::bool(to_goal));
            let (leaves, watched) = self.leaving(at, &goal);
            match solver.probe(&known.and(&leaves.or(&goal)), &watched, effort)? {
                Answer::Unsat => self.unchecked[at] = false,
                Answer::Sat((model, values)) if values[0].is_true() => {
                    return Ok(Progress::TooWeak(at, model));
                }
                Answer::Sat((model, values))
                    if self.step(at, &model, &values[1..], sampler, solver) => {}
                _ if self.abandon_hard_facts(at, &known, solver)? => {}
                _ if solver.budget() <= self.floor => return Ok(Progress::GaveUp),
                // Every step keeps the guess, so it is the goal that is hard.
                _ => match solver
                    .solve(&known.and(&goal), effort.min(solver.budget() - self.floor))?
                {
                    Answer::Unsat => self.unchecked[at] = false,
                    Answer::Sat(model) => return Ok(Progress::TooWeak(at, model)),
                    Answer::Unknown => return Ok(Progress::GaveUp),
                },
            }
        }
        let facts = (0..self.guesses.len()).map(|point| self.fact(point));
        Ok(Progress::Inductive(facts.collect()))
    }

    /// That a step from a point leaves the guess, and the terms whose values tell how: the goal, and then for each edge
    /// its guard and what is observed after it.
    fn leaving(&mut self, at: usize, goal: &Term) -> (Term, Vec<Term>) {
        let mut leaves = Term::bool(false);
        let mut watched = vec![goal.clone()];
        for edge in &self.system.points[at].edges {
            let guess = &mut self.guesses[edge.to];
            leaves = leaves.or(&edge.guard.and(&edge.after(&Term::all(guess.facts())).not()));
            watched.push(edge.guard.clone());
            watched.extend(guess.terms.iter().map(|term| edge.after(term)));
        }
        (leaves, watched)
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
                if !self.system.has(has::FUNCTION)
                    && let Some(next) = successor(edge, model)
                {
                    let run = sampler.run(edge.to, next, FOLLOWED_EDGES, EFFORT);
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
        solver: &mut Solver,
    ) -> Result<bool, Fault> {
        let mut abandoned = false;
        for edge in &self.system.points[at].edges {
            let facts = self.guesses[edge.to].facts();
            let mut groups = vec![facts.as_slice()];
            while let Some(group) = groups.pop().filter(|_| solver.budget() > self.floor) {
                let leaves = known
                    .and(&edge.guard)
                    .and(&edge.after(&Term::all(group.to_vec())).not());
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
