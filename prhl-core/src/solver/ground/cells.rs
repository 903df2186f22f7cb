//! Cells of arrays and calls of functions. Each gets a variable, and two are equal if their indices or arguments are.

use super::{Grounder, Instances};
use crate::language::{Evaluator, Op, Sort, Term, work};
use crate::solver::poly::Poly;

/// Every two cells may need one, so there can be too many.
const MAX_AXIOMS: usize = 10_000;

/// The work of following a read past one store, beyond that on terms.
const READ_WORK: u64 = 20;

pub(super) struct Cell {
    /// Ground, and outermost first.
    pub indices: Vec<Term>,
    pub value: Term,
}

impl Cell {
    /// That two cells of one array are equal if their indices are. `None` if those plainly differ.
    pub fn congruence(&self, other: &Cell) -> Option<Term> {
        let pairs = || other.indices.iter().zip(&self.indices);
        if pairs().any(|(a, b)| a != b && a.as_int().is_some() && b.as_int().is_some()) {
            return None;
        }
        let same = Term::all(pairs().map(|(theirs, own)| same_index(theirs, own)));
        (same.as_bool() != Some(false)).then(|| same.implies(&self.value.equals(&other.value)))
    }
}

/// An application or a fold.
#[derive(Clone)]
pub(super) struct Call {
    term: Term,
    function: Term,
    args: Vec<Term>,
    result: Term,
}

impl Grounder {
    /// The cell of `array` that the indices lead to, outermost first.
    pub(super) fn read(&mut self, array: &Term, indices: &[Term]) -> Option<Term> {
        if indices.is_empty() && *array.op() != Op::Select {
            return self.term(array);
        }
        work::add(READ_WORK);
        if work::done() > self.last_deadline {
            self.crowded = true;
            return None;
        }
        let key = (array.clone(), indices.to_vec());
        if let Some(value) = self.reads.get(&key) {
            return Some(value.clone());
        }
        let value = match (array.op(), array.args()) {
            (Op::Select, [outer, index]) => {
                let index = self.index(index)?;
                self.read(outer, &[&[index], indices].concat())?
            }
            (Op::Fill, [value]) => self.read(value, &indices[1..])?,
            (Op::Ite, [condition, a, b]) => {
                let condition = self.term(condition)?;
                condition.ite(&self.read(a, indices)?, &self.read(b, indices)?)
            }
            (Op::Store, [others, index, value]) => {
                let is_here = same_index(&self.index(index)?, &indices[0]);
                let stored = self.read(value, &indices[1..])?;
                is_here.ite(&stored, &self.read(others, indices)?)
            }
            (Op::Var(_), _) => self.new_cell(array, indices)?,
            _ => return None,
        };
        self.reads.insert(key, value.clone());
        Some(value)
    }

    fn new_cell(&mut self, array: &Term, indices: &[Term]) -> Option<Term> {
        if self.axioms.len() >= MAX_AXIOMS {
            self.crowded = true;
            return None;
        }
        let mut cell = array.clone();
        for index in indices {
            cell = cell.select(index);
        }
        let value = self.fresh(cell.sort());
        let own = Cell {
            indices: indices.to_vec(),
            value: value.clone(),
        };
        let cells = self.cells.entry(array.clone()).or_default();
        if self.instances == Instances::OnDemand {
            self.relaxed = true;
        } else {
            work::add(cells.len() as u64);
            self.axioms
                .extend(cells.iter().filter_map(|other| own.congruence(other)));
        }
        cells.push(own);
        Some(value)
    }

    /// An index in a normal form, so that one cell tends to get one variable.
    fn index(&mut self, index: &Term) -> Option<Term> {
        let index = self.term(index)?;
        if index.args().is_empty() {
            return Some(index);
        }
        Some(Poly::of(&index).term())
    }

    /// A variable for `term`, which equals that of any other call of `function` on equal arguments.
    pub(super) fn call(&mut self, term: &Term, function: Term, args: &[Term]) -> Option<Term> {
        if work::done() > self.last_deadline {
            return None;
        }
        let result = self.fresh(term.sort());
        // Comparing arguments grounds them, and one of another call's may be this very term.
        self.done.insert(term.clone(), result.clone());
        let earlier = self.calls.clone();
        self.calls.push(Call {
            term: term.clone(),
            function: function.clone(),
            args: args.to_vec(),
            result: result.clone(),
        });
        for other in earlier {
            if other.function != function || other.args.len() != args.len() {
                continue;
            }
            let mut differs = Term::bool(false);
            for (own, theirs) in args.iter().zip(&other.args) {
                differs = differs.or(&self.differ(own, theirs));
            }
            let axiom = self.term(&differs)?.or(&result.equals(&other.result));
            self.axioms.push(axiom);
        }
        Some(result)
    }

    /// A formula that some values of its fresh variables satisfy if `a` and `b` differ.
    fn differ(&mut self, a: &Term, b: &Term) -> Term {
        let is_window = |term: &Term| *term.op() == Op::Window;
        match (a.sort(), b.sort()) {
            _ if a == b => Term::bool(false),
            (Sort::Bool, Sort::Bool) | (Sort::Int(_), Sort::Int(_)) => a.equals(b).not(),
            (Sort::Array(_), Sort::Array(_)) if is_window(a) && is_window(b) => {
                let (len, other_len) = (&a.args()[2], &b.args()[2]);
                let at = self.fresh(&Sort::Int(len.bounds().with_zero()));
                let cell = |window: &Term| window.args()[0].select(&window.args()[1].add(&at));
                let differs_there = at.below(len).and(&self.differ(&cell(a), &cell(b)));
                len.equals(other_len).not().or(&differs_there)
            }
            (Sort::Array(_), Sort::Array(_)) if !is_window(a) && !is_window(b) => {
                let at = self.fresh(&Sort::INT);
                self.differ(&a.select(&at), &b.select(&at))
            }
            _ => Term::bool(true),
        }
    }

    pub(super) fn complete_arrays(&self, model: &mut Evaluator) {
        for (var, cells) in &self.cells {
            let mut array = model.state().get(var);
            for cell in cells {
                let indices = cell.indices.iter().map(|at| Some(model.eval(at)?.int()));
                if let Some(indices) = indices.collect::<Option<Vec<_>>>() {
                    array.set(&indices, model.state().get(&cell.value));
                }
            }
            model.set(var, array);
        }
    }

    pub(super) fn complete_functions(&self, model: &mut Evaluator) {
        // A call's arguments may have other calls in them, which are smaller.
        let mut calls: Vec<&Call> = self.calls.iter().collect();
        calls.sort_by_key(|call| call.term.size());
        for call in calls {
            if let Op::Apply(name) = call.term.op()
                && let Some(args) = call.args.iter().map(|arg| model.eval(arg)).collect()
            {
                let result = model.state().get(&call.result);
                let functions = &mut model.state_mut().functions;
                functions.insert((name.clone(), args), result);
            }
        }
    }
}

fn same_index(a: &Term, b: &Term) -> Term {
    let (base, offset) = a.split_offset();
    let (other_base, other_offset) = b.split_offset();
    if base == other_base {
        Term::bool(offset == other_offset)
    } else {
        a.equals(b)
    }
}
