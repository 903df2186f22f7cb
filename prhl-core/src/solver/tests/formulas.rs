//! Random formulas with every kind of term, and random states for them.
//!
//! Cells, indices, totals and most variables have one sort, and bound variables take the names of free ones and of
//! the solver's own fresh ones. So whatever could be captured is.

use crate::language::{Int, Machine, Name, Sort, State, Term, Value};
use fastrand::Rng;

/// Its range is longer than the first depths to which a search is written out.
const WORD: Machine = Machine {
    bits: 4,
    signed: false,
};

pub struct Formulas {
    pub rng: Rng,
    /// The numbers that are in scope: the free ones, and then the bound ones.
    scope: Vec<Term>,
}

fn word(name: &str) -> Term {
    Term::var(name, WORD.sort())
}

fn arrays() -> [Term; 2] {
    ["a", "b"].map(|name| Term::var(name, WORD.sort().array()))
}

fn table() -> Term {
    Term::var("table", WORD.sort().array().array())
}

impl Formulas {
    pub fn new(seed: u64) -> Formulas {
        let signed = Term::var("z", Sort::between(-5, 6));
        Formulas {
            rng: Rng::with_seed(seed),
            scope: vec![word("x"), Term::named(Name::Fresh(1), WORD.sort()), signed],
        }
    }

    pub fn state(&mut self) -> State {
        let mut state = State::default();
        for var in &self.scope {
            let (low, high) = var.bounds().ends().unwrap();
            let n = self.rng.i32(low.to::<i32>().unwrap()..=high.to().unwrap());
            state.set(var, Value::Int(n.into()));
        }
        for array in arrays() {
            state.set(&array, self.cells());
        }
        let mut rows = self.cells().fill();
        rows.set(&[self.rng.i32(0..4).into()], self.cells());
        state.set(&table(), rows);
        for n in -8..32 {
            let result = Value::Int(self.rng.i32(0..16).into());
            let args = vec![Value::Int(n.into())];
            state.functions.insert(("f".into(), args), result);
        }
        state
    }

    /// Mostly one value, so that a search for another goes far.
    fn cells(&mut self) -> Value {
        let mut array = Value::Int(self.rng.i32(0..16).into()).fill();
        for _ in 0..self.rng.u8(..6) {
            let at = Int::from(self.rng.i32(0..16));
            array.set(&[at], Value::Int(self.rng.i32(0..16).into()));
        }
        array
    }

    pub fn truth(&mut self, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 3 } else { 11 }) {
            0 | 3 => self.number(depth).equals(&self.number(below)),
            1 | 4 => self.number(depth).at_most(&self.number(below)),
            2 => self.number(below).below(&self.number(depth)),
            5 => self.truth(below).and(&self.truth(below).not()),
            6 => self.truth(below).or(&self.truth(below)),
            7 => self.truth(below).implies(&self.truth(below)),
            8 => {
                let (low, high) = self.range(below);
                let (index, body) = self.binding(|this| this.truth(below));
                Term::every(&index, &low, &high, &body)
            }
            9 => {
                let (var, body) = self.binding(|this| this.truth(below));
                Term::forall(&[var], &body)
            }
            _ => {
                let (var, body) = self.binding(|this| this.truth(below));
                Term::exists(&[var], &body)
            }
        }
    }

    pub fn number(&mut self, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 5 } else { 15 }) {
            0 => Term::int(self.rng.i32(0..16)),
            1 | 2 => self.scope[self.rng.usize(..self.scope.len())].clone(),
            3 => self.scope[self.scope.len() - 1].clone(),
            4 => self.array(0).select(&self.number(0)),
            5 | 6 => self.array(below).select(&self.number(below)),
            7 => Term::apply("f", vec![self.number(below)], WORD.sort()),
            8 => {
                let window = self.array(below).window(&self.number(0), &self.number(0));
                Term::apply("g", vec![window], WORD.sort())
            }
            9 => self
                .truth(below)
                .ite(&self.number(below), &self.number(below)),
            10 | 11 => self.search(below),
            12 => self.fold(below),
            _ => self.arithmetic(below),
        }
    }

    pub fn search(&mut self, depth: u32) -> Term {
        let (low, high) = self.range(depth.min(1));
        let (index, found) = self.binding(|this| {
            // Like the checks that guard a read, this is often settled by the range, and often just is not.
            let index = this.scope[this.scope.len() - 1].plus(this.rng.i32(-1..=1));
            match this.rng.u8(..8) {
                0 => high.at_most(&index.plus(1)).or(&this.truth(depth)),
                1 => low.at_most(&index).and(&this.truth(depth)),
                _ => this.truth(depth),
            }
        });
        Term::first(&index, &low, &high, &found)
    }

    fn fold(&mut self, depth: u32) -> Term {
        let (low, high) = self.range(0);
        let init = self.number(0).wrap(WORD);
        let total = word("total");
        self.scope.push(total.clone());
        let (index, step) = self.binding(|this| match this.rng.u8(..4) {
            0 => total.greatest(&this.number(depth).wrap(WORD)),
            1 => this.number(depth).wrap(WORD).least(&total),
            _ => total.add(&this.number(depth)).wrap(WORD),
        });
        self.scope.pop();
        Term::fold([&index, &total], &low, &high, &init, &step)
    }

    fn arithmetic(&mut self, depth: u32) -> Term {
        let (a, b) = (self.number(depth), self.number(depth));
        match self.rng.u8(..12) {
            0 | 1 => a.add(&b),
            2 => a.sub(&b),
            3 => a.plus(self.rng.i32(-2..3)),
            4 => a.mul(&b),
            5 => a.div(&b),
            6 => a.rem(&b),
            7 => a.least(&b),
            8 => a.bit_xor(&b),
            9 => a.bit_and(&b),
            10 => a.shr(&b.wrap(Machine { bits: 2, ..WORD })),
            _ => a.add(&b).wrap(WORD),
        }
    }

    fn array(&mut self, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 4 } else { 10 }) {
            0..3 => arrays()[0].clone(),
            3 | 4 => arrays()[1].clone(),
            5 | 6 => self
                .array(below)
                .store(&self.number(below), &self.number(below).wrap(WORD)),
            7 => self
                .truth(below)
                .ite(&self.array(below), &self.array(below)),
            8 => table().select(&self.number(below)),
            _ => self.number(below).wrap(WORD).fill(),
        }
    }

    /// Two ends, between which an index has just the sort of a cell.
    fn range(&mut self, depth: u32) -> (Term, Term) {
        let low = if self.rng.bool() {
            Term::int(0)
        } else {
            self.number(0).wrap(WORD)
        };
        let high = if self.rng.u8(..3) == 0 {
            Term::int(16)
        } else {
            self.number(depth).wrap(WORD).plus(1)
        };
        (low, high)
    }

    /// A variable to bind, and a body in which it is in scope.
    pub fn binding(&mut self, body: impl FnOnce(&mut Self) -> Term) -> (Term, Term) {
        let var = match self.rng.u32(..6) {
            0 => word("x"),
            1 => word("i"),
            n => Term::named(Name::Fresh(n - 2), WORD.sort()),
        };
        self.scope.push(var.clone());
        let body = body(self);
        self.scope.pop();
        (var, body)
    }
}
