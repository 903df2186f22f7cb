//! Looks for a counterexample by mutating inputs, and keeping those on which some comparison comes out in a new way.
//!
//! Most counterexamples to a parser's spec are a few of its own literals in a row. This finds them in code that is too
//! large for the solver, and at lengths that are too great for it.

use super::counterexample::Counterexample;
use super::draw::{Dice, Draw};
use super::problem::Input;
use crate::language::{
    Configuration, Evaluator, Halt, Int, Op, Sort, State, Term, TermSet, Triple, Value, work,
};
use nohash_hasher::IntSet;

const MAX_LEN: usize = 80;
/// Inputs up to this length are reached without counting how often a comparison is made.
const SHORT: usize = 8;
const MAX_STEPS: u64 = 6000;
/// How many indices the searches in one term may try.
const FUEL: u32 = 3000;
/// The work of making an input, beyond that of its cells.
const TRIAL_WORK: u64 = 150;
/// A comparison that comes out one way more often than this in a run is counted only roughly.
const EXACT_COUNTS: usize = 12;

/// Arrays that share a length, as the fields of a slice of records do.
struct Sequence {
    len: Term,
    arrays: Vec<Term>,
}

/// For each element, a cell of each of the sequence's arrays.
type Elements = Vec<Vec<Value>>;

#[derive(Clone)]
struct Trial {
    /// The inputs that are no sequences.
    others: State,
    sequences: Vec<Elements>,
    choices: Vec<Value>,
    /// Whether `pre` is false of it, or its run ends with `post` true.
    is_half_way: bool,
}

pub(super) struct Fuzzer<'a> {
    triple: &'a Triple,
    sequences: Vec<Sequence>,
    /// The other inputs, and a call of each unknown function.
    others: Vec<Term>,
    dice: Dice,
    /// The bytes that the program compares with, in the order of its text, so that a piece of this is often a word.
    text: Vec<Int>,
    /// Its string literals, as far as they can be told.
    words: Vec<Vec<Int>>,
    /// The inputs on which some comparison first came out one way.
    kept: Vec<Trial>,
    /// Those on which one only came out that way a new number of times.
    repeats: Vec<Trial>,
    /// Inputs to try before any random one.
    pending: Vec<Trial>,
    /// The fewest elements with which a run has ended in `post`.
    shortest: usize,
    /// The comparisons that were made, each with its result and how often it had it.
    seen: IntSet<u64>,
}

impl<'a> Fuzzer<'a> {
    pub fn new(triple: &'a Triple, inputs: &[Input]) -> Fuzzer<'a> {
        let mut terms = vec![triple.pre.clone(), triple.post.clone()];
        triple
            .program
            .walk(&mut |cmd| terms.extend(cmd.terms().into_iter().cloned()));
        let sequences = sequences(inputs);
        let mut others = triple.pre.free_vars();
        others.extend(
            inputs
                .iter()
                .map(|input| input.term.clone())
                .filter(Term::is_var),
        );
        others.retain(|var| {
            sequences
                .iter()
                .all(|own| own.len != *var && !own.arrays.contains(var))
        });
        let (calls, words) = calls_and_words(&terms);
        others.extend(calls);
        let empty = Trial {
            others: State::default(),
            sequences: vec![Vec::new(); sequences.len()],
            choices: Vec::new(),
            is_half_way: false,
        };
        Fuzzer {
            triple,
            sequences,
            others,
            dice: Dice::new(&terms),
            text: literal_bytes(&terms),
            words,
            kept: vec![empty],
            repeats: Vec::new(),
            pending: Vec::new(),
            shortest: usize::MAX,
            seen: IntSet::default(),
        }
    }

    /// Goes on for `effort` more work, or until a run refutes the triple. No sequence grows beyond `max_len`.
    pub fn run(&mut self, max_len: usize, effort: u64) -> Option<Counterexample> {
        let deadline = work::done() + effort;
        while work::done() < deadline {
            let mut trial = self.pending.pop().unwrap_or_else(|| self.mutant(max_len));
            for elements in &mut trial.sequences {
                elements.truncate(max_len);
            }
            if let Some(run) = self.attempt(trial) {
                return Some(run);
            }
        }
        None
    }

    fn mutant(&mut self, max_len: usize) -> Trial {
        let mut trial = self.parent(max_len);
        for _ in 0..[1, 1, 2, 3][self.dice.rng.usize(..4)] {
            self.mutate(&mut trial);
        }
        trial
    }

    /// An input to start from. The latest have got the furthest, and those with `pre` false or `post` true are half way there.
    fn parent(&mut self, max_len: usize) -> Trial {
        let rng = &mut self.dice.rng;
        let wants_repeats = max_len > SHORT && !self.repeats.is_empty() && rng.bool();
        let kept = if wants_repeats {
            &self.repeats
        } else {
            &self.kept
        };
        let newest = kept.len().min([4, 16, usize::MAX][rng.usize(..3)]);
        let picks = [(); 3].map(|()| &kept[kept.len() - 1 - rng.usize(..newest)]);
        let best = picks.into_iter().find(|trial| trial.is_half_way);
        best.unwrap_or(picks[0]).clone()
    }

    fn attempt(&mut self, mut trial: Trial) -> Option<Counterexample> {
        let initial = self.state(&trial);
        let mut start = Evaluator::new(initial.clone());
        let mut run = Configuration::new(&self.triple.program, initial.clone());
        for evaluator in [&mut start, &mut run.evaluator] {
            evaluator.max_fuel = FUEL;
            evaluator.comparisons = Some(Vec::new());
        }
        let is_relevant = start.holds(&self.triple.pre) == Some(false);
        let mut planned = std::mem::take(&mut trial.choices).into_iter();
        let halt = run.run(MAX_STEPS, &mut |sort: &Sort| {
            let planned = planned.next().filter(|value| value.belongs_to(sort));
            let value = planned.unwrap_or_else(|| self.dice.value(sort, Draw::Cells));
            trial.choices.push(value.clone());
            value
        });
        let ends_in_post =
            halt == Halt::Finished && run.evaluator.holds(&self.triple.post) == Some(true);
        if is_relevant && ends_in_post {
            return Some(Counterexample::new(initial, trial.choices));
        }
        let made = [start.comparisons, run.evaluator.comparisons]
            .into_iter()
            .flatten()
            .flatten();
        trial.is_half_way = is_relevant || ends_in_post;
        if ends_in_post {
            self.shorten(&trial);
        }
        self.keep_if_new(
            trial,
            made.collect(),
            2 * u64::from(is_relevant) + 4 * u64::from(ends_in_post),
        );
        None
    }

    /// Takes each element in turn out of the shortest input that has got to `post`. A spec is often wrong about that one.
    fn shorten(&mut self, trial: &Trial) {
        let len = trial.sequences.iter().map(Vec::len).sum();
        if len >= self.shortest {
            return;
        }
        self.shortest = len;
        self.pending.clear();
        for (sequence, elements) in trial.sequences.iter().enumerate() {
            for at in 0..elements.len() {
                let mut shorter = trial.clone();
                shorter.sequences[sequence].remove(at);
                self.pending.push(shorter);
            }
        }
        self.kept.push(trial.clone());
    }

    /// What a run did is new again in each setting: it has to get as far with `pre` false as it did with `pre` true.
    fn keep_if_new(&mut self, trial: Trial, mut comparisons: Vec<u64>, setting: u64) {
        work::add(2 * comparisons.len() as u64);
        comparisons.sort_unstable();
        let (mut is_new, mut has_new_count) = (false, false);
        for same in comparisons.chunk_by(|a, b| a == b) {
            let count = same.len().min(EXACT_COUNTS + same.len().ilog2() as usize) as u64;
            is_new |= self.seen.insert(same[0].wrapping_add(setting));
            has_new_count |= self.seen.insert(same[0].wrapping_add(setting + 8 * count));
        }
        if is_new {
            self.kept.push(trial);
        } else if has_new_count {
            self.repeats.push(trial);
        }
    }

    fn state(&mut self, trial: &Trial) -> State {
        work::add(TRIAL_WORK);
        let mut state = trial.others.clone();
        for (sequence, elements) in self.sequences.iter().zip(&trial.sequences) {
            if sequence.len.is_var() {
                state.set(
                    &sequence.len,
                    Value::Int(sequence.len.bounds().clamp(elements.len().into())),
                );
            }
            for (column, var) in sequence.arrays.iter().enumerate() {
                let mut array = Value::default_of(var.sort());
                for (at, element) in elements.iter().enumerate() {
                    array.set(&[at.into()], element[column].clone());
                }
                work::add(10 * elements.len() as u64);
                state.set(var, array);
            }
        }
        state
    }

    fn mutate(&mut self, trial: &mut Trial) {
        let kind = self.dice.rng.usize(..8);
        if (kind < 2 || self.sequences.is_empty()) && !self.others.is_empty() {
            let var = &self.others[self.dice.rng.usize(..self.others.len())];
            let draw = [Draw::Cells, Draw::Wild][kind % 2];
            let value = self.dice.value(var.sort(), draw);
            match var.op() {
                Op::Apply(name) => {
                    _ = trial
                        .others
                        .functions
                        .insert((name.clone(), Vec::new()), value)
                }
                _ => trial.others.set(var, value),
            }
        } else if kind == 2 && !trial.choices.is_empty() {
            trial
                .choices
                .truncate(self.dice.rng.usize(..trial.choices.len()));
        } else if !self.sequences.is_empty() {
            let [own, other] = [(); 2].map(|()| self.dice.rng.usize(..self.sequences.len()));
            let sorts = |at: usize| self.sequences[at].arrays.iter().map(Term::sort);
            let donor = trial.sequences[if sorts(own).eq(sorts(other)) {
                other
            } else {
                own
            }]
            .clone();
            self.edit(own, &mut trial.sequences[own], &donor);
        }
    }

    fn edit(&mut self, sequence: usize, elements: &mut Elements, donor: &Elements) {
        // A parser that reads from the left is stuck at the end more often than anywhere else.
        let at = match self.dice.rng.u8(..4) {
            0 => elements.len().saturating_sub(self.dice.rng.usize(..2)),
            _ => self.dice.rng.usize(..=elements.len()),
        };
        let next = elements.len().min(at + 1);
        let (replaced, new) = match self.dice.rng.u8(..16) {
            0..4 => (at..next, self.word(sequence, 1)),
            4..7 => (at..at, self.word(sequence, 1)),
            7 | 8 => (elements.len()..elements.len(), self.word(sequence, 1)),
            9 | 10 => (at..next, Vec::new()),
            11 | 12 => {
                let len = self.dice.rng.usize(2..=20).min(self.dice.rng.usize(2..=20));
                let end = if self.dice.rng.bool() {
                    at
                } else {
                    elements.len().min(at + len)
                };
                (at..end, self.word(sequence, len))
            }
            13 => {
                let start = self.dice.rng.usize(..=donor.len()) * self.dice.rng.usize(..2);
                (at..at, donor[start..].to_vec())
            }
            14 => (0..elements.len(), donor.clone()),
            // A length that the program names, made up by repeating one element.
            _ => {
                let len = self
                    .dice
                    .value(&Sort::between(0, MAX_LEN), Draw::Wild)
                    .int()
                    .to()
                    .unwrap_or(0);
                let filler = self.word(sequence, 1).remove(0);
                return elements.resize(len, filler);
            }
        };
        elements.splice(replaced, new);
    }

    /// Some elements. Where they are bytes, they mostly follow one another in the program's text.
    fn word(&mut self, sequence: usize, len: usize) -> Elements {
        let start = self.dice.rng.usize(..self.text.len());
        let mut bytes = &self.text[start..self.text.len().min(start + len)];
        if len > 1 && !self.words.is_empty() && self.dice.rng.bool() {
            bytes = &self.words[self.dice.rng.usize(..self.words.len())];
        }
        let draw = [Draw::Cells, Draw::Wild][self.dice.rng.usize(..2)];
        let is_literal = self.dice.rng.u8(..16) > 0;
        let mut elements = Vec::new();
        for byte in bytes {
            let mut element = Vec::new();
            for array in &self.sequences[sequence].arrays {
                let Sort::Array(cell) = array.sort() else {
                    continue;
                };
                element.push(match **cell == Sort::between(0, 255) && is_literal {
                    true => Value::Int(byte.clone()),
                    false => self.dice.value(cell, draw),
                });
            }
            elements.push(element);
        }
        elements
    }
}

fn sequences(inputs: &[Input]) -> Vec<Sequence> {
    let mut sequences: Vec<Sequence> = Vec::new();
    for input in inputs.iter().filter(|input| input.term.is_var()) {
        let Some(len) = &input.len else { continue };
        match sequences
            .iter_mut()
            .find(|known| known.len == *len && len.is_var())
        {
            Some(known) => known.arrays.push(input.term.clone()),
            None => sequences.push(Sequence {
                len: len.clone(),
                arrays: vec![input.term.clone()],
            }),
        }
    }
    sequences
}

/// The calls of unknown functions in some terms, and their string literals.
fn calls_and_words(terms: &[Term]) -> (Vec<Term>, Vec<Vec<Int>>) {
    let (mut calls, mut words) = (Vec::new(), Vec::<Vec<Int>>::new());
    let mut seen = TermSet::default();
    for term in terms {
        term.walk(&mut seen, &mut |part| {
            let word = match part.op() {
                Op::Store if part.is_constant() => cells(part),
                Op::And => compared_word(part),
                _ => None,
            };
            words.extend(word.filter(|word| words.iter().all(|known| !known.starts_with(word))));
            if let Op::Apply(_) = part.op() {
                calls.push(part.clone());
            }
            !part.is_constant()
        });
    }
    (calls, words)
}

/// The bytes that were stored in a constant array, in that order.
fn cells(mut array: &Term) -> Option<Vec<Int>> {
    let mut bytes = Vec::new();
    while let (Op::Store, [others, _, cell]) = (array.op(), array.args()) {
        bytes.push(cell.as_int()?.to::<u8>()?.into());
        array = others;
    }
    bytes.reverse();
    (bytes.len() <= MAX_LEN).then_some(bytes)
}

/// The bytes of a short literal, which is compared cell by cell.
fn compared_word(conjunction: &Term) -> Option<Vec<Int>> {
    const LONGEST: u32 = 400;
    let mut bytes = Vec::new();
    for part in Some(conjunction)
        .filter(|all| all.size() <= LONGEST)?
        .conjuncts()
    {
        if *part.op() == Op::Eq && part.args().iter().any(|side| *side.op() == Op::Select) {
            bytes.extend(
                part.args()
                    .iter()
                    .filter_map(|side| side.as_int()?.to::<u8>())
                    .map(Int::from),
            );
        }
    }
    (bytes.len() > 1).then_some(bytes)
}

/// The ASCII characters that stand in comparisons and in constant arrays.
fn literal_bytes(terms: &[Term]) -> Vec<Int> {
    fn collect(term: &Term, seen: &mut TermSet, found: &mut Vec<Int>) {
        if !seen.insert(term.clone()) {
            return;
        }
        for arg in term.args() {
            collect(arg, seen, found);
        }
        let (operands, least) = match term.op() {
            Op::Eq => (term.args(), b'\t'),
            Op::Le => (term.args(), b' '),
            Op::Store => (&term.args()[2..], 0),
            _ => return,
        };
        let is_character = |n: &&Int| {
            n.to::<u8>()
                .is_some_and(|byte| (least..127).contains(&byte))
        };
        found.extend(
            operands
                .iter()
                .filter_map(Term::as_int)
                .filter(is_character)
                .cloned(),
        );
    }
    let mut found = vec![b'a'.into(), b'0'.into()];
    let mut seen = TermSet::default();
    for term in terms {
        collect(term, &mut seen, &mut found);
    }
    found
}
