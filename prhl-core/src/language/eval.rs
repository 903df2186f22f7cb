//! Values, states, and the value of a term in a state.

use super::TermMap;
use crate::language::{Int, Op, Sort, Term, work};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The value of a variable or a term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// A number.
    Int(Int),
    /// An array: the cells that are listed, and one value for all the others.
    Array(Rc<(BTreeMap<Int, Value>, Value)>),
}

impl Value {
    /// The value of a sort that is nearest to zero.
    pub fn default_of(sort: &Sort) -> Value {
        match sort {
            Sort::Bool => Value::Bool(false),
            Sort::Int(bounds) => Value::Int(bounds.clamp(Int::ZERO)),
            Sort::Array(cell) => Value::default_of(cell).fill(),
        }
    }

    /// Zero or false, whatever the sort's bounds.
    fn zero_like(sort: &Sort) -> Value {
        match sort {
            Sort::Int(_) => Value::Int(Int::ZERO),
            Sort::Array(cell) => Value::zero_like(cell).fill(),
            Sort::Bool => Value::Bool(false),
        }
    }

    /// Whether this is the value true.
    pub fn is_true(&self) -> bool {
        matches!(self, Value::Bool(true))
    }

    /// The number, with false and true as 0 and 1.
    ///
    /// # Panics
    /// On an array.
    pub fn int(&self) -> Int {
        match self {
            Value::Int(n) => n.clone(),
            Value::Bool(b) => Int::from(u8::from(*b)),
            Value::Array(_) => panic!("an array is not a number"),
        }
    }

    pub(crate) fn belongs_to(&self, sort: &Sort) -> bool {
        match (self, sort) {
            (Value::Bool(_), Sort::Bool) => true,
            (Value::Int(n), Sort::Int(bounds)) => bounds.contains(n),
            (Value::Array(array), Sort::Array(cell)) => array
                .0
                .values()
                .chain([&array.1])
                .all(|v| v.belongs_to(cell)),
            _ => false,
        }
    }

    pub(crate) fn fill(self) -> Value {
        Value::Array(Rc::new((BTreeMap::new(), self)))
    }

    pub(crate) fn select(&self, index: &Int) -> Value {
        let Value::Array(array) = self else {
            panic!("only an array has cells")
        };
        array.0.get(index).unwrap_or(&array.1).clone()
    }

    /// Replaces the cell that the indices lead to, or the whole value if there are none.
    pub(crate) fn set(&mut self, indices: &[Int], value: Value) {
        match (indices, &mut *self) {
            ([index, inner @ ..], Value::Array(array)) => {
                let (cells, other) = Rc::make_mut(array);
                let mut cell = cells.remove(index).unwrap_or_else(|| other.clone());
                cell.set(inner, value);
                // Equal arrays must be equal values, since a function may be applied to them.
                if cell != *other {
                    cells.insert(index.clone(), cell);
                }
            }
            _ => *self = value,
        }
    }

    /// A constant with this value.
    pub fn term(&self) -> Term {
        match self {
            Value::Bool(b) => Term::bool(*b),
            Value::Int(n) => Term::int(n.clone()),
            Value::Array(array) => {
                let store = |array: Term, (at, cell): (&Int, &Value)| {
                    array.store(&Term::int(at.clone()), &cell.term())
                };
                array.0.iter().fold(array.1.term().fill(), store)
            }
        }
    }
}

/// A value for each variable. Those that were never set have their sort's [default](Value::default_of).
#[derive(Clone, Default)]
pub struct State {
    /// By the variable's slot, which holding the variable keeps its own.
    vars: Vec<Option<(Term, Value)>>,
    /// The uninterpreted functions, by name and arguments. An entry with no arguments is for all that are not listed.
    pub(crate) functions: BTreeMap<(Rc<str>, Vec<Value>), Value>,
}

impl State {
    /// The value of a variable.
    pub fn get(&self, var: &Term) -> Value {
        match self.vars.get(var.slot()) {
            Some(Some((_, value))) => value.clone(),
            _ => Value::default_of(var.sort()),
        }
    }

    /// Gives a variable a value.
    pub fn set(&mut self, var: &Term, value: Value) {
        if self.vars.len() <= var.slot() {
            self.vars.resize(var.slot() + 1, None);
        }
        self.vars[var.slot()] = Some((var.clone(), value));
    }

    /// The variables that were set, in an order that is the same in every run.
    pub fn entries(&self) -> BTreeMap<Term, Value> {
        self.vars.iter().flatten().cloned().collect()
    }

    /// The value of a term. `None` if it hangs on a quantifier with too many values to try.
    pub fn eval(&self, term: &Term) -> Option<Value> {
        Evaluator::new(self.clone()).eval(term)
    }
}

impl std::fmt::Debug for State {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.entries().fmt(f)
    }
}

/// The value of a constant array. It is the same in every run, so working it out counts as no work.
fn table(term: &Term) -> Option<Value> {
    thread_local!(static TABLES: RefCell<TermMap<Value>> = RefCell::default());
    if let Some(known) = TABLES.with_borrow(|tables| tables.get(term).cloned()) {
        return Some(known);
    }
    let (mut array, mut stores) = (term, Vec::new());
    while let (Op::Store, [others, index, cell]) = (array.op(), array.args()) {
        stores.push([index, cell]);
        array = others;
    }
    let mut evaluator = Evaluator::default();
    let mut constant = |term: &Term| evaluator.value(term);
    let mut value = constant(array)?;
    for [index, cell] in stores.into_iter().rev() {
        value.set(&[constant(index)?.int()], constant(cell)?);
    }
    TABLES.with_borrow_mut(|tables| tables.insert(term.clone(), value.clone()));
    Some(value)
}

/// A binary operator on numbers.
pub(crate) fn arithmetic(op: &Op, a: &Int, b: &Int) -> Int {
    let power = || {
        Int::pow2(
            b.to::<u8>()
                .expect("a shift amount lies within 0..=255")
                .into(),
        )
    };
    match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a / b,
        Op::Rem => a % b,
        Op::Min => a.min(b).clone(),
        Op::Max => a.max(b).clone(),
        Op::BitAnd => a & b,
        Op::BitOr => a | b,
        Op::BitXor => a ^ b,
        Op::Shl => a * &power(),
        Op::Shr => a.div_floor(&power()),
        _ => panic!("{op:?} is not arithmetic"),
    }
}

/// Evaluates terms in a state that changes, computing each shared subterm once for each state.
pub(crate) struct Evaluator {
    state: State,
    /// By half the slot, since variables are not here: the term, the epoch in which it was computed, and its value.
    memo: Vec<Option<(Term, u64, Value)>>,
    /// Goes up whenever a variable changes.
    epoch: u64,
    /// The epoch in which the state last changed, other than in a variable from the supply.
    state_changed: u64,
    /// The same for those variables, by [their bits](Term::open_bits). A search need not compute again, at each index,
    /// what does not depend on the index.
    bound_changed: [u64; 8],
    /// The values of bound variables that one evaluation may still try.
    fuel: u32,
    /// How many it may try in all.
    pub max_fuel: u32,
    /// Nodes evaluated.
    pub steps: u64,
    /// Whether a `Wrap` has changed a number.
    pub wrapped: bool,
    /// Takes `Wrap` as the identity, which shows the algebra that a wrapping program follows.
    pub ideal: bool,
    /// If it is kept, a digest of each comparison that is made, with the result in its lowest bit.
    pub comparisons: Option<Vec<u64>>,
}

impl Default for Evaluator {
    fn default() -> Evaluator {
        Evaluator::new(State::default())
    }
}

impl Evaluator {
    const FUEL: u32 = 5000;
    /// A quantifier with more values than this is tried on that many, in the hope of one that settles it.
    const TRIES: u32 = 300;
    const MAX_BITS: u32 = 1 << 16;

    pub fn new(state: State) -> Evaluator {
        Evaluator {
            state,
            memo: Vec::new(),
            epoch: 0,
            state_changed: 0,
            bound_changed: [0; 8],
            fuel: 0,
            max_fuel: Self::FUEL,
            steps: 0,
            wrapped: false,
            ideal: false,
            comparisons: None,
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn state_mut(&mut self) -> &mut State {
        self.epoch += 1;
        self.state_changed = self.epoch;
        &mut self.state
    }

    pub fn set(&mut self, var: &Term, value: Value) {
        if var.open_bits() == 0 {
            return self.state_mut().set(var, value);
        }
        self.epoch += 1;
        self.bound_changed[var.open_bits().trailing_zeros() as usize] = self.epoch;
        self.state.set(var, value);
    }

    pub fn eval(&mut self, term: &Term) -> Option<Value> {
        self.fuel = self.max_fuel;
        let before = self.steps;
        let value = self.value(term);
        work::add(1 + (self.steps - before) / work::STEPS_PER_UNIT);
        value
    }

    pub fn holds(&mut self, term: &Term) -> Option<bool> {
        Some(self.eval(term)?.is_true())
    }

    fn value(&mut self, term: &Term) -> Option<Value> {
        match term.op() {
            Op::Int(n) => return Some(Value::Int(n.clone())),
            Op::Bool(b) => return Some(Value::Bool(*b)),
            Op::Var(_) => return Some(self.state.get(term)),
            Op::Store if term.is_constant() => return table(term),
            _ => {}
        }
        // Remembering a tiny term costs more than computing it again.
        if term.size() <= 7 {
            return self.compute(term);
        }
        let slot = term.slot() / 2;
        if let Some(Some((_, epoch, value))) = self.memo.get(slot)
            && self.is_current(term, *epoch)
        {
            return Some(value.clone());
        }
        let value = self.compute(term)?;
        if self.memo.len() <= slot {
            self.memo.resize(slot + 1, None);
        }
        self.memo[slot] = Some((term.clone(), self.epoch, value.clone()));
        Some(value)
    }

    /// Whether nothing that a term depends on has changed since an epoch.
    fn is_current(&self, term: &Term, epoch: u64) -> bool {
        let mut bits = term.open_bits();
        while bits != 0 {
            if self.bound_changed[bits.trailing_zeros() as usize] > epoch {
                return false;
            }
            bits &= bits - 1;
        }
        self.state_changed <= epoch || term.is_constant()
    }

    fn truth(&mut self, term: &Term) -> Option<bool> {
        Some(matches!(self.value(term)?, Value::Bool(true)))
    }

    fn number(&mut self, term: &Term) -> Option<Int> {
        if let Value::Int(n) = self.value(term)? {
            Some(n)
        } else {
            None
        }
    }

    fn compute(&mut self, term: &Term) -> Option<Value> {
        self.steps += 1;
        Some(match (term.op(), term.args()) {
            (Op::Not, [a]) => Value::Bool(!self.truth(a)?),
            (Op::And, [a, b]) => Value::Bool(self.truth(a)? && self.truth(b)?),
            (Op::Or, [a, b]) => Value::Bool(self.truth(a)? || self.truth(b)?),
            (Op::Implies, [a, b]) => Value::Bool(!self.truth(a)? || self.truth(b)?),
            (Op::Eq, [a, b]) => {
                let holds = self.value(a)? == self.value(b)?;
                self.compared(term, holds)
            }
            (Op::Le, [a, b]) => {
                let holds = self.number(a)? <= self.number(b)?;
                self.compared(term, holds)
            }
            (Op::Ite, [condition, a, b]) => {
                let branch = if self.truth(condition)? { a } else { b };
                self.value(branch)?
            }
            (Op::Wrap(ty), [a]) => {
                let n = self.number(a)?;
                let fits = term.bounds().contains(&n);
                self.wrapped |= !fits;
                Value::Int(if fits || self.ideal { n } else { ty.wrap(&n) })
            }
            (Op::Fill, [a]) => self.value(a)?.fill(),
            (Op::Select, [array, index]) => self.value(array)?.select(&self.number(index)?),
            (Op::Store, [array, index, value]) => {
                let mut array = self.value(array)?;
                // The state still has the old array, so storing copies it.
                if let Value::Array(cells) = &array {
                    self.steps += cells.0.len() as u64;
                }
                array.set(&[self.number(index)?], self.value(value)?);
                array
            }
            (Op::Window, [array, start, len]) => {
                let (array, start, len) =
                    (self.value(array)?, self.number(start)?, self.number(len)?);
                let len = len.max(Int::ZERO).to::<u16>()?;
                self.steps += 5 * u64::from(len);
                let mut window = Value::zero_like(term.sort());
                for at in (0..u32::from(len)).map(Int::from) {
                    let cell = array.select(&(&start + &at));
                    window.set(&[at], cell);
                }
                window
            }
            (Op::Apply(name), args) => {
                let args = args
                    .iter()
                    .map(|arg| self.value(arg))
                    .collect::<Option<_>>()?;
                let known = |args| self.state.functions.get(&(name.clone(), args));
                match known(args).or_else(|| known(Vec::new())) {
                    Some(value) if value.belongs_to(term.sort()) => value.clone(),
                    _ => Value::default_of(term.sort()),
                }
            }
            (Op::Forall, [vars @ .., body]) => Value::Bool(!self.some(vars, body, false)?),
            (Op::Exists, [vars @ .., body]) => Value::Bool(self.some(vars, body, true)?),
            (Op::First, [index, low, high, found]) => {
                let (mut at, high) = (self.number(low)?, self.number(high)?);
                while at < high
                    && !self.bound(index, Value::Int(at.clone()), |this| this.truth(found))?
                {
                    at = &at + &Int::ONE;
                }
                Value::Int(at.min(high))
            }
            (Op::Fold, [index, total, low, high, init, step]) => {
                let (mut at, high, mut value) =
                    (self.number(low)?, self.number(high)?, self.value(init)?);
                while at < high {
                    let step = |this: &mut Self| this.bound(total, value, |this| this.value(step));
                    value = self.bound(index, Value::Int(at.clone()), step)?;
                    at = &at + &Int::ONE;
                }
                value
            }
            (op, [a, b]) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                match op {
                    Op::Mul if a.bits() + b.bits() > Self::MAX_BITS => return None,
                    Op::Shl | Op::Shr if b.to::<u8>().is_none() => return None,
                    _ => Value::Int(arithmetic(op, &a, &b)),
                }
            }
            (op, _) => unreachable!("{op:?} was built with the wrong operands"),
        })
    }

    fn compared(&mut self, comparison: &Term, holds: bool) -> Value {
        if let Some(comparisons) = &mut self.comparisons {
            comparisons.push(comparison.digest() << 1 | u64::from(holds));
        }
        Value::Bool(holds)
    }

    /// Runs `body` with `var` bound to `value`.
    fn bound<T>(
        &mut self,
        var: &Term,
        value: Value,
        body: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.fuel = self.fuel.checked_sub(1)?;
        self.steps += 3;
        let outer = self.state.get(var);
        self.set(var, value);
        let result = body(self);
        self.set(var, outer);
        result
    }

    /// Whether some values of `vars` give `body` the truth value `wanted`.
    fn some(&mut self, vars: &[Term], body: &Term, wanted: bool) -> Option<bool> {
        let Some((var, rest)) = vars.split_first() else {
            return Some(self.truth(body)? == wanted);
        };
        let (values, complete): (Vec<Value>, bool) = match var.sort() {
            Sort::Bool => (vec![Value::Bool(false), Value::Bool(true)], true),
            Sort::Int(bounds) => {
                let start = bounds.clamp(Int::from(-150));
                let values = (0..Self::TRIES)
                    .map(|n| &start + &Int::from(n))
                    .take_while(|n| bounds.contains(n));
                let values: Vec<_> = values.map(Value::Int).collect();
                let complete = values.len() < Self::TRIES as usize && bounds.low == Some(start);
                (values, complete)
            }
            Sort::Array(_) => return None,
        };
        for value in values {
            if self.bound(var, value, |this| this.some(rest, body, wanted))? {
                return Some(true);
            }
        }
        complete.then_some(false)
    }
}
