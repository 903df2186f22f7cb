//! Random values, from a fixed seed, that favour the numbers which a program is written with.

use crate::language::{Int, Sort, State, Term, TermSet, Value};
use fastrand::Rng;
use std::collections::BTreeSet;

/// How many cells [`Draw::Cells`] draws.
const CELLS: usize = 14;

/// Where numbers are drawn from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Draw {
    /// From the numbers up to this.
    Small(i32),
    /// Also from around the program's constants and the ends of their sorts.
    Wild,
    /// From numbers that keep a counting loop going.
    Large,
    /// Small numbers, and arrays whose first cells are all drawn.
    Cells,
}

pub(super) struct Dice {
    pub rng: Rng,
    /// The program's constants and their neighbours, in order.
    pub constants: Vec<Int>,
}

impl Dice {
    pub fn new<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Dice {
        let mut constants = vec![Int::ZERO];
        let mut seen = TermSet::default();
        for term in terms {
            term.walk(&mut seen, &mut |part| {
                constants.extend(part.as_int().filter(|n| !is_limit(n)).cloned());
                true
            });
        }
        Dice {
            rng: Rng::with_seed(1),
            constants: with_neighbours(&constants),
        }
    }

    pub fn value(&mut self, sort: &Sort, draw: Draw) -> Value {
        let bounds = match sort {
            Sort::Bool => return Value::Bool(self.rng.bool()),
            Sort::Int(bounds) => bounds,
            Sort::Array(cell) if draw == Draw::Cells => return self.cells(cell),
            Sort::Array(cell) => {
                let mut array = self.value(cell, draw).fill();
                for _ in 0..self.rng.u32(0..4) {
                    array.set(&[self.rng.i32(0..6).into()], self.value(cell, draw));
                }
                return array;
            }
        };
        let n = match (draw, self.rng.u32(0..8)) {
            (Draw::Small(most), 0) => self.rng.i32(-most..=most).into(),
            (Draw::Small(most), _) => self.rng.i32(0..=most).into(),
            (Draw::Cells, 0) => self.rng.i32(-3..=11).into(),
            (Draw::Cells, _) => self.rng.i32(0..=7).into(),
            (Draw::Large, _) => self.rng.i32(30_000..60_000).into(),
            (Draw::Wild, 0) => {
                let end = [&bounds.low, &bounds.high][self.rng.usize(0..2)];
                end.clone().unwrap_or(Int::ONE)
            }
            (Draw::Wild, 1) => self.rng.i32(-300..=1000).into(),
            (Draw::Wild, 2..=5) => self.constants[self.rng.usize(0..self.constants.len())].clone(),
            (Draw::Wild, _) => self.rng.i32(-2..=9).into(),
        };
        Value::Int(bounds.clamp(if bounds.contains(&n) { n } else { n.abs() }))
    }

    /// Cells from a few values or from many, and sometimes in order, since loops stop early at the wrong kind.
    fn cells(&mut self, sort: &Sort) -> Value {
        if matches!(sort, Sort::Array(_)) {
            let mut rows = self.value(sort, Draw::Cells).fill();
            for at in 0..3 {
                rows.set(&[at.into()], self.value(sort, Draw::Cells));
            }
            return rows;
        }
        let draw = if self.rng.u8(..3) == 0 {
            Draw::Small(9)
        } else {
            Draw::Wild
        };
        let count = [2, 3, CELLS, CELLS][self.rng.usize(..4)];
        let values: Vec<Value> = (0..count).map(|_| self.value(sort, draw)).collect();
        let mut cells: Vec<Value> = (0..CELLS)
            .map(|_| values[self.rng.usize(..count)].clone())
            .collect();
        if self.rng.u8(..4) == 0 {
            cells = values.iter().cycle().take(CELLS).cloned().collect();
            cells.sort();
        }
        let mut array = self.value(sort, draw).fill();
        for (at, cell) in cells.into_iter().enumerate() {
            array.set(&[at.into()], cell);
        }
        array
    }

    /// A value for each variable. Some repeat an earlier one, since specs are so often about equality.
    pub fn state(&mut self, vars: &[Term], draw: Draw) -> State {
        let mut state = State::default();
        for (at, var) in vars.iter().enumerate() {
            let value = match vars[..at].iter().rfind(|other| other.sort() == var.sort()) {
                Some(twin) if self.rng.u32(0..5) == 0 => state.get(twin),
                _ => self.value(var.sort(), draw),
            };
            state.set(var, value);
        }
        state
    }
}

/// The numbers and those next to them, in order.
pub(super) fn with_neighbours(numbers: &[Int]) -> Vec<Int> {
    let mut all = BTreeSet::new();
    for n in numbers {
        all.extend([n - &Int::ONE, n.clone(), n + &Int::ONE]);
    }
    Vec::from_iter(all)
}

/// Whether a number is the least or the greatest of a wide type, and so says nothing about this program.
pub(super) fn is_limit(n: &Int) -> bool {
    n.bits() >= 31 && (&n.abs() + &Int::ONE).modulo(&Int::pow2(31)) <= Int::ONE
}
