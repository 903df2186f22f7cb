//! Looks for a counterexample by changing an input just so that one comparison comes out the other way.
//!
//! A parser stops at the first byte that it dislikes, so this builds a date or a UUID byte by byte.

use super::draw::with_neighbours;
use super::shadow::{self, Path, Tables};
use super::{Counterexample, Input};
use crate::language::{
    Evaluator, Int, Op, Sort, State, Term, TermMap, TermSet, Triple, Value, work,
};
use crate::solver::{Answer, Fault, Solver};
use nohash_hasher::IntSet;
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

const MAX_LEN: i32 = 100;
/// The work that one run may take, and one question to the solver.
const RUN_WORK: u64 = 400_000;
const QUERY_WORK: u64 = 200_000;
/// The work of a turn, beyond that on terms.
const TURN_WORK: u64 = 300;
/// For how many of a decision's unknowns other values are tried, before the solver is asked.
const TRIED: usize = 3;
/// A comparison with a length is turned for no more than so many rounds of its loop.
const MAX_GROWTH: u64 = 12;

/// A comparison that a run made so often is also turned in all its rounds at once.
const MANY_ROUNDS: u32 = 4;

/// From how many runs one turn is tried.
const MAX_TRIES: u32 = 4;

struct Run {
    initial: State,
    path: Path,
    /// By decision, the [unknowns] in its condition.
    unknowns: Vec<Rc<[Term]>>,
}

/// A decision to make the other way.
struct Turn {
    run: Rc<Run>,
    at: usize,
    /// What is in [`Steering::seen`] once some run has made it so.
    key: u64,
}

pub(super) struct Steering<'a> {
    triple: &'a Triple,
    inputs: &'a [Input],
    lengths: Vec<Term>,
    /// The inputs that have been run. Many turns lead to the same short ones.
    done: BTreeSet<Vec<Value>>,
    /// The inputs to run next, with their choices.
    next: Vec<(State, Vec<Value>)>,
    /// The turns to a result that a comparison has never had, in the order in which they were met.
    unmet: VecDeque<Turn>,
    /// Those to a result that it has had, but not in that round. They are for its last round in a run.
    later_rounds: Vec<Turn>,
    taken: usize,
    /// The runs in which some comparison had a result for the first time.
    runs: Vec<Rc<Run>>,
    rng: fastrand::Rng,
    /// How often each turn has been tried.
    tries: HashMap<u64, u32>,
    /// Each comparison with a result that it has had, alone and with the round in which it had it.
    seen: IntSet<u64>,
    tables: Tables,
    /// The [unknowns] of each condition so far.
    unknowns: TermMap<Rc<[Term]>>,
}

impl<'a> Steering<'a> {
    pub fn new(triple: &'a Triple, inputs: &'a [Input]) -> Steering<'a> {
        let sequences = inputs.iter().filter(|input| input.term.is_var());
        let lengths = Vec::from_iter(sequences.filter_map(|input| input.len.clone()));
        Steering {
            triple,
            inputs,
            lengths,
            done: BTreeSet::new(),
            next: vec![(State::default(), Vec::new())],
            unmet: VecDeque::new(),
            later_rounds: Vec::new(),
            tables: Tables::new(),
            unknowns: TermMap::default(),
            taken: 0,
            runs: Vec::new(),
            rng: fastrand::Rng::with_seed(1),
            tries: HashMap::new(),
            seen: IntSet::default(),
        }
    }

    /// How many runs have made some comparison come out in a new way.
    pub fn progress(&self) -> usize {
        self.runs.len()
    }

    /// Goes on for `effort` more work, or until a run refutes the triple.
    pub fn run(
        &mut self,
        effort: u64,
        solver: &mut Solver,
    ) -> Result<Option<Counterexample>, Fault> {
        let floor = solver.budget().saturating_sub(effort);
        while solver.budget() > floor {
            if let Some((mut initial, choices)) = self.next.pop() {
                self.reset_unused_cells(&mut initial);
                if !self.done.insert(self.read_by_a_run(&initial, &choices)) {
                    continue;
                }
                let path =
                    shadow::follow(self.triple, &initial, &choices, &mut self.tables, RUN_WORK);
                if path.refutes {
                    let choices = path.choices.into_iter().map(|(_, value)| value);
                    return Ok(Some(Counterexample::new(initial, choices.collect())));
                }
                self.add_turns(initial, path);
            } else if let Some(turn) = self.next_turn() {
                work::add(TURN_WORK);
                if let Some((state, choices)) = self.take(&turn, solver)? {
                    if self.tries.get(&turn.key) == Some(&1)
                        && let Some(everywhere) = in_every_round(&turn, &state)
                    {
                        self.next.push((everywhere, choices.clone()));
                    }
                    self.next.push((state, choices));
                }
            } else {
                break;
            }
        }
        Ok(None)
    }

    /// Gives the cells past the end of each sequence their ideal value, which they then have if it grows.
    fn reset_unused_cells(&self, state: &mut State) {
        for input in self.inputs.iter().filter(|input| input.term.is_var()) {
            let len = input
                .len
                .as_ref()
                .and_then(|len| state.eval(len)?.int().to());
            if let (Sort::Array(cell), Some(len @ 0..=MAX_LEN)) = (input.term.sort(), len)
                && let Sort::Int(bounds) = &**cell
            {
                let used = state.get(&input.term);
                let mut cells = Value::Int(bounds.clamp(input.ideal.clone())).fill();
                for at in (0..len).map(Int::from) {
                    cells.set(std::slice::from_ref(&at), used.select(&at));
                }
                work::add(work::BUILD * len as u64);
                state.set(&input.term, cells);
            }
        }
    }

    /// All that a run depends on.
    fn read_by_a_run(&self, initial: &State, choices: &[Value]) -> Vec<Value> {
        let variables = self.inputs.iter().filter(|input| input.term.is_var());
        let mut values = Vec::from_iter(variables.map(|input| initial.get(&input.term)));
        values.extend(initial.functions.values().chain(choices).cloned());
        work::add(work::VISIT * values.len() as u64);
        values
    }

    /// The latest runs have got the furthest, but may only be wording an error, so the earliest turns get their share.
    fn next_turn(&mut self) -> Option<Turn> {
        while !self.unmet.is_empty() || !self.later_rounds.is_empty() {
            self.taken += 1;
            let is_due = |turn: &Turn| {
                !self.seen.contains(&turn.key) && self.tries.get(&turn.key) < Some(&MAX_TRIES)
            };
            let mut queue = || match self.taken % 3 {
                0 => self.unmet.pop_front(),
                1 => self.unmet.pop_back(),
                _ => self.later_rounds.pop(),
            };
            if let Some(turn) = std::iter::from_fn(&mut queue).find(is_due) {
                *self.tries.entry(turn.key).or_default() += 1;
                return Some(turn);
            }
        }
        self.random_turn()
    }

    /// A result that is no news may still be the way to some, in another run. Short runs are the cheapest to try.
    fn random_turn(&mut self) -> Option<Turn> {
        let picks = [(); 2].map(|()| self.rng.choice(&self.runs));
        let run = picks
            .into_iter()
            .flatten()
            .min_by_key(|run| run.unknowns.len())?
            .clone();
        let at = self.rng.usize(..run.unknowns.len());
        Some(Turn { run, at, key: 0 })
    }

    /// Plans turns from a run, if it did anything new.
    fn add_turns(&mut self, initial: State, path: Path) {
        let mut counts = HashMap::<u64, u64>::new();
        let (mut rounds, mut is_new, mut is_first) = (Vec::new(), false, false);
        for decision in &path.decisions {
            let count = counts.entry(decision.key >> 1).or_default();
            *count += 1;
            rounds.push(*count);
            is_first |= self.seen.insert(decision.key);
            is_new |= self.seen.insert(in_round(decision.key, *count));
        }
        work::add(work::BUILD * rounds.len() as u64);
        if !is_new {
            return;
        }
        let conditions = path.decisions.iter().map(|decision| &decision.condition);
        let unknowns = conditions
            .map(|condition| self.unknowns_of(condition))
            .collect();
        let run = Rc::new(Run {
            initial,
            path,
            unknowns,
        });
        self.runs.extend(is_first.then(|| run.clone()));
        for (at, (decision, &round)) in run.path.decisions.iter().zip(&rounds).enumerate() {
            let other = decision.key ^ 1;
            let grows = run.unknowns[at]
                .iter()
                .any(|own| self.lengths.contains(own));
            let turn = |key| Turn {
                run: run.clone(),
                at,
                key,
            };
            if !self.seen.contains(&other) {
                self.unmet.push_back(turn(other));
            } else if round == counts[&(decision.key >> 1)] && !(grows && round > MAX_GROWTH) {
                self.later_rounds.push(turn(in_round(other, round)));
            }
        }
    }

    fn unknowns_of(&mut self, condition: &Term) -> Rc<[Term]> {
        let known = self.unknowns.entry(condition.clone());
        known.or_insert_with(|| unknowns(condition).into()).clone()
    }

    /// An input that keeps the earlier decisions and turns this one, if one is found.
    fn take(
        &mut self,
        turn: &Turn,
        solver: &mut Solver,
    ) -> Result<Option<(State, Vec<Value>)>, Fault> {
        let Turn { run, at, .. } = turn;
        let wanted = run.path.decisions[*at].condition.not();
        let mut state = run.initial.clone();
        for (symbol, value) in &run.path.choices {
            state.set(symbol, value.clone());
        }
        work::add(work::BUILD * run.path.choices.len() as u64);
        let mut found = None;
        for unknown in run.unknowns[*at].iter().rev().take(TRIED) {
            let kept = run.conditions_on(std::slice::from_ref(unknown), *at);
            found = found.or_else(|| self.try_values(unknown, &wanted, &kept, &state));
            // A loop that has gone through the whole input has pinned its length, and would not mind another.
            if self.lengths.contains(unknown) {
                found = found.or_else(|| self.try_values(unknown, &wanted, &[], &state));
            }
        }
        if found.is_none() && !matches!(&run.unknowns[*at][..], [only] if self.is_small(only)) {
            found = self.solve(turn, &wanted, state, solver)?;
        }
        Ok(found.map(|state| {
            let choices = run.path.choices.iter().map(|(symbol, _)| state.get(symbol));
            let choices = choices.collect();
            (state, choices)
        }))
    }

    /// Whether [`Steering::try_values`] goes through all the values of an unknown that are of interest.
    fn is_small(&self, unknown: &Term) -> bool {
        unknown.is_bool()
            || self.lengths.contains(unknown)
            || Sort::between(0, 255).includes(unknown.sort())
    }

    /// The state with another value for one unknown.
    fn try_values(
        &self,
        unknown: &Term,
        wanted: &Term,
        kept: &[Term],
        state: &State,
    ) -> Option<State> {
        let mut values = vec![Value::Bool(false), Value::Bool(true)];
        if unknown.is_number() {
            let all = match self.is_small(unknown) {
                true if self.lengths.contains(unknown) => lengths_around(&state.get(unknown).int()),
                true => Vec::from_iter((b'0'..127).chain(0..b'0').map(Int::from)),
                false => with_neighbours(&constants(wanted)),
            };
            values = all.into_iter().map(Value::Int).collect();
        }
        let mut evaluator = Evaluator::new(state.clone());
        for value in values
            .into_iter()
            .filter(|value| value.belongs_to(unknown.sort()))
        {
            set(evaluator.state_mut(), unknown, value);
            let mut conditions = [wanted].into_iter().chain(kept.iter().rev());
            if conditions.all(|condition| evaluator.holds(condition) == Some(true)) {
                return Some(evaluator.state().clone());
            }
        }
        None
    }

    /// The state with other values for all the unknowns of a decision.
    fn solve(
        &self,
        Turn { run, at, .. }: &Turn,
        wanted: &Term,
        mut state: State,
        solver: &mut Solver,
    ) -> Result<Option<State>, Fault> {
        let free = &*run.unknowns[*at];
        let mut kept = run.conditions_on(free, *at);
        kept.retain(|condition| {
            !unknowns(condition)
                .iter()
                .all(|own| self.lengths.contains(own))
        });
        let mut formula = wanted.and(&Term::all(kept));
        let mut now = Evaluator::new(state.clone());
        for unknown in unknowns(&formula) {
            if !free.contains(&unknown)
                && let Some(value) = now.eval(&unknown)
            {
                formula = formula.and(&unknown.equals(&value.term()));
            } else if self.lengths.contains(&unknown) {
                formula = formula.and(&unknown.at_most(&Term::int(MAX_LEN)));
            }
        }
        let Answer::Sat(model) = solver.solve_narrow(&formula, QUERY_WORK)? else {
            return Ok(None);
        };
        let mut model = Evaluator::new(model);
        for unknown in free {
            if let Some(value) = model.eval(unknown) {
                set(&mut state, unknown, value);
            }
        }
        Ok(Some(state))
    }
}

impl Run {
    /// The conditions before a place that have any of some unknowns.
    fn conditions_on(&self, unknowns: &[Term], end: usize) -> Vec<Term> {
        let (mut found, mut seen) = (Vec::new(), TermSet::default());
        for (decision, own) in self.path.decisions[..end].iter().zip(&self.unknowns) {
            if own.iter().any(|one| unknowns.contains(one))
                && seen.insert(decision.condition.clone())
            {
                found.push(decision.condition.clone());
            }
        }
        work::add(end as u64);
        found
    }
}

/// A state that turns a loop's comparison in all its rounds, by the value that turned it in one.
///
/// A loop that only sets a flag shows no progress until every cell is right.
fn in_every_round(Turn { run, at, .. }: &Turn, turned: &State) -> Option<State> {
    let [cell] = &run.unknowns[*at][..] else {
        return None;
    };
    let value = turned.eval(cell)?;
    let (mut state, mut rounds) = (turned.clone(), 0);
    for (decision, unknowns) in run.path.decisions.iter().zip(&run.unknowns) {
        if let [other] = &unknowns[..]
            && decision.key == run.path.decisions[*at].key
            && *other.op() == Op::Select
            && other.sort() == cell.sort()
        {
            set(&mut state, other, value.clone());
            rounds += 1;
        }
    }
    (rounds >= MANY_ROUNDS).then_some(state)
}

/// The nearest first, and the longer of two.
fn lengths_around(len: &Int) -> Vec<Int> {
    let mut lengths = Vec::from_iter((0..=MAX_LEN).map(Int::from));
    lengths.sort_by_key(|other| ((other - len).abs(), other < len));
    lengths
}

fn in_round(key: u64, round: u64) -> u64 {
    key.wrapping_add(round << 32)
}

/// The variables and the unknown functions in a condition, and the cells of the variables that are arrays.
fn unknowns(condition: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    condition.walk(&mut TermSet::default(), &mut |part| {
        let is_unknown = !matches!(part.sort(), Sort::Array(_))
            && (place(part).is_some() || matches!(part.op(), Op::Apply(_)));
        found.extend(is_unknown.then(|| part.clone()));
        !is_unknown && !part.is_constant()
    });
    found
}

/// The variable that a term is or is a cell of, and the indices that lead there.
fn place(term: &Term) -> Option<(&Term, Vec<Int>)> {
    let (Op::Select, [array, index]) = (term.op(), term.args()) else {
        return term.is_var().then(|| (term, Vec::new()));
    };
    let (var, mut indices) = place(array)?;
    indices.push(index.as_int()?.clone());
    Some((var, indices))
}

fn set(state: &mut State, unknown: &Term, value: Value) {
    if let Op::Apply(name) = unknown.op() {
        state.functions.insert((name.clone(), Vec::new()), value);
        return;
    }
    let (var, indices) = place(unknown).expect("an unknown is a place");
    let mut whole = state.get(var);
    whole.set(&indices, value);
    work::add(work::BUILD);
    state.set(var, whole);
}

fn constants(term: &Term) -> Vec<Int> {
    let mut found = vec![Int::ZERO];
    term.walk(&mut TermSet::default(), &mut |part| {
        found.extend(part.as_int().cloned());
        !matches!(part.sort(), Sort::Array(_))
    });
    found
}
