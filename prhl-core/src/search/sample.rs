//! Runs the program on concrete inputs, to see states that an invariant must allow and to stumble on counterexamples.

use super::counterexample::choices_made;
use super::draw::{Dice, Draw};
use super::system::{Edge, Point, System};
use crate::language::{Evaluator, Sort, State, Term, Value, work};

/// How many indices the searches in one term may try, in a sampled state.
pub(super) const FUEL: u32 = 1200;
/// The work of starting a run, and of taking an edge, beyond that of evaluating.
const RUN_WORK: u64 = 200;
const EDGE_WORK: u64 = 4;
/// A run that may take more edges than this is watched for near misses.
const LONG_RUN: u32 = 1000;

/// A state in which a run came to a point.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Visit {
    pub point: usize,
    /// Of the point's variables.
    pub values: Vec<Value>,
    /// Whether anything had wrapped before.
    pub wrapped: bool,
}

#[derive(Default)]
pub(super) struct Run {
    /// The first few at each point, then ever fewer.
    pub visits: Vec<Visit>,
    /// The choices with which the run reaches the goal.
    pub goal: Option<Vec<Value>>,
    /// The start of the last round after which the run would have reached the goal, had its loop ended there.
    pub near_miss: Option<Visit>,
    /// How many edges it took.
    pub length: u32,
    /// The choices that it made.
    made: Vec<Value>,
}

/// An edge to take, with its updates' values and the choices that lead along it.
struct Move<'a> {
    edge: &'a Edge,
    values: Vec<Value>,
    choices: Vec<Value>,
}

pub(super) struct Sampler<'a> {
    system: &'a System,
    pub dice: Dice,
    /// See [`Evaluator::ideal`].
    pub ideal: bool,
}

impl<'a> Sampler<'a> {
    pub fn new(system: &'a System) -> Sampler<'a> {
        let terms = system.points.iter().flat_map(Point::terms);
        Sampler {
            system,
            dice: Dice::new(terms.chain([&system.start])),
            ideal: false,
        }
    }

    /// An initial state. Most have the values that the way into a loop asks for.
    pub fn inputs(&mut self, draw: Draw) -> State {
        let state = self.dice.state(&self.system.points[0].vars, draw);
        let has_pins = self.system.points[0]
            .edges
            .iter()
            .any(|edge| !edge.pins.is_empty());
        if has_pins && self.dice.rng.u8(..8) > 0 {
            return self.pinned(state);
        }
        state
    }

    /// The state, with the pins of the first edge from the entry that has any.
    pub fn pinned(&self, mut state: State) -> State {
        let edges = &self.system.points[0].edges;
        for (var, term) in edges
            .iter()
            .map(|edge| &edge.pins)
            .find(|pins| !pins.is_empty())
            .into_iter()
            .flatten()
        {
            if let Some(value) = state
                .eval(term)
                .filter(|value| value.belongs_to(var.sort()))
            {
                state.set(var, value);
            }
        }
        state
    }

    /// Runs from a point along at most `limit` edges, with at most about `effort` work. Where there is a choice, it
    /// tends to stay in a loop.
    pub fn run(&mut self, mut at: usize, state: State, limit: u32, effort: u64) -> Run {
        let deadline = work::done() + effort;
        work::add(RUN_WORK);
        let mut evaluator = Evaluator::new(state);
        evaluator.ideal = self.ideal;
        evaluator.max_fuel = FUEL;
        let taste = self.dice.rng.u64(..);
        let stay = self
            .dice
            .rng
            .u32(1..=limit.max(1))
            .max(limit * self.dice.rng.u32(0..2));
        let mut counts = vec![0u32; self.system.points.len()];
        let (mut run, mut is_recorded) = (Run::default(), true);
        while run.length < limit && work::done() < deadline {
            let point = &self.system.points[at];
            let wants_to_stay = at != 0 && !counts[at].is_multiple_of(stay);
            let Some(taken) = self.next_move(at, wants_to_stay, taste, &mut evaluator, &mut run)
            else {
                break;
            };
            work::add(EDGE_WORK);
            let before =
                (limit > LONG_RUN && taken.edge.to == at).then(|| self.visit(at, &evaluator));
            for ((var, _), value) in taken.edge.updates.iter().zip(taken.values) {
                evaluator.set(var, value);
            }
            run.made.extend(taken.choices);
            run.length += 1;
            at = taken.edge.to;
            counts[at] += 1;
            if before.is_some() && evaluator.holds(&point.exit[0]) == Some(true) {
                run.near_miss = before;
            }
            is_recorded = counts[at] <= 8 || counts[at].count_ones() <= 2;
            if is_recorded {
                run.visits.push(self.visit(at, &evaluator));
            }
        }
        if !is_recorded {
            run.visits.push(self.visit(at, &evaluator));
        }
        run
    }

    /// Tries some choices at a point, and notes in `run` if any of them reach the goal.
    fn next_move(
        &mut self,
        at: usize,
        wants_to_stay: bool,
        taste: u64,
        evaluator: &mut Evaluator,
        run: &mut Run,
    ) -> Option<Move<'a>> {
        let point = &self.system.points[at];
        let mut taken = None;
        for attempt in 0..if point.choices.is_empty() { 1 } else { 5 } {
            // The first choices are a probe for the goal. The later ones follow this run's taste.
            self.choose(point, if attempt % 4 == 0 { 0 } else { taste }, evaluator);
            let wrapped = evaluator.wrapped;
            if run.goal.is_none() && evaluator.holds(&point.goal) == Some(true) {
                run.goal =
                    Some([run.made.clone(), choices_made(&point.choices, evaluator)].concat());
            }
            evaluator.wrapped = wrapped;
            let Some(edge) = point
                .edges
                .iter()
                .find(|edge| evaluator.holds(&edge.guard) == Some(true))
            else {
                continue;
            };
            let is_wanted = (edge.to == at) == wants_to_stay;
            if taken.is_none() || is_wanted {
                let values: Option<_> = edge
                    .updates
                    .iter()
                    .map(|(_, value)| evaluator.eval(value))
                    .collect();
                let choices = choices_made(&point.choices, evaluator);
                taken = values.map(|values| Move {
                    edge,
                    values,
                    choices,
                });
                if attempt > 0 && is_wanted {
                    break;
                }
            }
        }
        taken
    }

    /// `taste` gives each Boolean choice its odds for the whole run, three bits each.
    fn choose(&mut self, point: &Point, taste: u64, evaluator: &mut Evaluator) {
        const SIXTEENTHS: [u32; 8] = [8, 8, 16, 16, 0, 14, 2, 8];
        for (at, choice) in point.choices.iter().enumerate() {
            let odds = SIXTEENTHS[(taste.rotate_right(3 * at as u32) & 7) as usize];
            let draw = if self.dice.rng.bool() {
                Draw::Small(4)
            } else {
                Draw::Wild
            };
            let value = match choice.symbol.sort() {
                Sort::Bool => Value::Bool(self.dice.rng.u32(0..16) < odds),
                sort => self.dice.value(sort, draw),
            };
            evaluator.set(&choice.symbol, value);
            work::add(1);
        }
    }

    fn visit(&self, point: usize, evaluator: &Evaluator) -> Visit {
        let vars = self.system.points[point].vars.iter();
        Visit {
            point,
            values: vars.map(|var| evaluator.state().get(var)).collect(),
            wrapped: evaluator.wrapped,
        }
    }
}

impl Visit {
    /// Puts an evaluator in this state.
    pub fn restore(&self, system: &System, evaluator: &mut Evaluator) {
        for (var, value) in system.points[self.point].vars.iter().zip(&self.values) {
            evaluator.set(var, value.clone());
        }
    }

    /// The values of `terms` in this state.
    pub fn observe(
        &self,
        system: &System,
        terms: &[Term],
        evaluator: &mut Evaluator,
    ) -> Option<Vec<Value>> {
        self.restore(system, evaluator);
        evaluator.max_fuel = FUEL;
        terms.iter().map(|term| evaluator.eval(term)).collect()
    }
}
