//! Runs the program on concrete inputs, to see states that an invariant must allow and to stumble on counterexamples.

use super::draw::{Dice, Draw};
use super::system::{Point, System};
use crate::language::{Evaluator, Sort, State, Term, Value};
use fastrand::Rng;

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
    /// The choices with which the run reaches the goal, and the point from which it does.
    pub goal: Option<(Vec<Value>, usize)>,
    /// The start of the last round after which the run would have reached the goal, had its loop ended there.
    pub near_miss: Option<Visit>,
    pub work: u64,
    /// How many edges it took.
    pub length: u32,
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

    /// An initial state.
    pub fn inputs(&mut self, draw: Draw) -> State {
        self.dice.state(&self.system.points[0].vars, draw)
    }

    /// Runs from a point along at most `limit` edges. Where there is a choice, it tends to stay in a loop.
    pub fn run(&mut self, mut at: usize, state: State, limit: u32) -> Run {
        let (mut evaluator, mut run, mut made) =
            (Evaluator::new(state), Run::default(), Vec::new());
        evaluator.ideal = self.ideal;
        let (mut counts, mut last) = (vec![0u32; self.system.points.len()], None);
        let (taste, stay) = (
            self.dice.rng.u64(..),
            self.dice
                .rng
                .u32(1..=limit.max(1))
                .max(limit * self.dice.rng.u32(0..2)),
        );
        for _ in 0..limit {
            let (point, mut taken) = (&self.system.points[at], None);
            let wants_to_stay = at != 0 && counts[at] % stay != 0;
            // The first choices are a probe for the goal. The later ones follow this run's taste.
            for attempt in 0..if point.choices.is_empty() { 1 } else { 5 } {
                self.choose(
                    point,
                    if attempt % 4 == 0 { 0 } else { taste },
                    &mut evaluator,
                );
                let wrapped = evaluator.wrapped;
                if run.goal.is_none() && evaluator.holds(&point.goal) == Some(true) {
                    run.goal = Some((
                        [made.clone(), choices_made(point, &mut evaluator)].concat(),
                        at,
                    ));
                }
                evaluator.wrapped = wrapped;
                let Some(edge) = point
                    .edges
                    .iter()
                    .find(|edge| evaluator.holds(&edge.guard) == Some(true))
                else {
                    continue;
                };
                if taken.is_none() || (edge.to == at) == wants_to_stay {
                    let values: Option<Vec<_>> = edge
                        .updates
                        .iter()
                        .map(|(_, value)| evaluator.eval(value))
                        .collect();
                    taken =
                        values.map(|values| (edge, values, choices_made(point, &mut evaluator)));
                    if attempt > 0 && (edge.to == at) == wants_to_stay {
                        break;
                    }
                }
            }
            let Some((edge, values, choices)) = taken else {
                break;
            };
            made.extend(choices);
            run.length += 1;
            let before = (limit > 1000 && edge.to == at).then(|| self.visit(at, &evaluator));
            edge.updates
                .iter()
                .zip(values)
                .for_each(|((var, _), value)| evaluator.set(var, value));
            (at, counts[edge.to]) = (edge.to, counts[edge.to] + 1);
            if before.is_some() && evaluator.holds(&point.exit[0]) == Some(true) {
                run.near_miss = before;
            }
            last = Some(at).filter(|_| counts[at] > 8 && counts[at].count_ones() > 2);
            if last.is_none() {
                run.visits.push(self.visit(at, &evaluator));
            }
        }
        run.visits.extend(last.map(|at| self.visit(at, &evaluator)));
        run.work = 200 + evaluator.steps;
        run
    }

    /// `taste` gives each Boolean choice its odds for the whole run, three bits each.
    fn choose(&mut self, point: &Point, taste: u64, evaluator: &mut Evaluator) {
        for (at, choice) in point.choices.iter().enumerate() {
            let odds =
                [8, 8, 16, 16, 0, 14, 2, 8][(taste.rotate_right(3 * at as u32) & 7) as usize];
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
            evaluator.steps += 2;
        }
    }

    fn visit(&self, point: usize, evaluator: &Evaluator) -> Visit {
        let values = self.system.points[point]
            .vars
            .iter()
            .map(|var| evaluator.state().get(var))
            .collect();
        Visit {
            point,
            values,
            wrapped: evaluator.wrapped,
        }
    }
}

fn choices_made(point: &Point, evaluator: &mut Evaluator) -> Vec<Value> {
    super::refute::choices_made(&point.choices, evaluator)
}

impl Visit {
    /// The values of `terms` in this state.
    pub fn observe(
        &self,
        system: &System,
        terms: &[Term],
        evaluator: &mut Evaluator,
    ) -> Option<Vec<Value>> {
        system.points[self.point]
            .vars
            .iter()
            .zip(&self.values)
            .for_each(|(var, value)| evaluator.set(var, value.clone()));
        terms.iter().map(|term| evaluator.eval(term)).collect()
    }
}

/// Tries small values. Arithmetic that is too hard for the solver may still be easy to satisfy.
pub(super) fn guess_model(formula: &Term) -> Option<State> {
    let (mut rng, vars) = (Rng::with_seed(1), formula.free_vars());
    let mut guesses = (0..64).map(|most| {
        let mut state = State::default();
        for var in &vars {
            match var.sort() {
                Sort::Bool => state.set(var, Value::Bool(rng.bool())),
                Sort::Int(bounds) => state.set(
                    var,
                    Value::Int(bounds.clamp(rng.i32(0..=most * most).into())),
                ),
                Sort::Array(_) => {}
            }
        }
        state
    });
    guesses.find(|state| state.eval(formula) == Some(Value::Bool(true)))
}
