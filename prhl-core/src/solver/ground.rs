//! Reduces a formula to plain arithmetic: no arrays, functions or searches, and as few quantifiers as can be.
//!
//! Each cell, application and search becomes a fresh variable, with axioms that are true of it. So a model of the
//! formula is a model of the result, and an unsatisfiable result refutes the formula. The converse can fail, since a
//! search's "no earlier index" is stated only for some indices.

use super::prepare::propagate;
use crate::language::{Evaluator, Int, Op, Sort, State, Term, TermMap, TermSet, has};
use crate::solver::poly::Poly;
use std::collections::BTreeMap;

/// For which indices a search's "no earlier index" is stated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Instances {
    /// Those at which the formula reads the same arrays.
    Matching,
    /// The first so many, with longer searches ruled out.
    Leading(u32),
    /// All, by a quantifier, where the search reads no array.
    Quantified,
}

/// Every two cells may need one, so there can be too many.
const MAX_AXIOMS: usize = 10_000;

/// A search that reads neighbouring cells breeds more with each instance. Likely indices may double an
/// array's cells, and add this many.
const MAX_NEW_CELLS: usize = 24;

struct Search {
    term: Term,
    low: Term,
    result: Term,
    tried: TermSet,
}

pub(crate) struct Grounder {
    instances: Instances,
    pub next_fresh: u32,
    done: TermMap<Term>,
    axioms: Vec<Term>,
    /// For each array variable, the indices of the cells that are read, and their variables.
    cells: BTreeMap<Term, Vec<(Vec<Term>, Term)>>,
    reads: BTreeMap<(Term, Vec<Term>), Term>,
    /// Each application or fold, with its arguments and its variable.
    calls: Vec<(Term, Vec<Term>, Term)>,
    searches: Vec<Search>,
    unfolding: bool,
    spare_instances: usize,
    /// Whether models were ruled out, so that "unsatisfiable" proves nothing.
    pub restricted: bool,
    /// Whether axioms were left out, so that a model may be spurious.
    pub relaxed: bool,
}

impl Grounder {
    pub fn new(instances: Instances, next_fresh: u32) -> Grounder {
        let (done, axioms, cells, reads, calls, searches, unfolding, restricted, relaxed) =
            Default::default();
        let spare_instances = if let Instances::Leading(_) = instances {
            3000
        } else {
            400
        };
        Grounder {
            instances,
            next_fresh,
            done,
            axioms,
            cells,
            reads,
            calls,
            searches,
            unfolding,
            spare_instances,
            restricted,
            relaxed,
        }
    }

    /// The formula with the axioms for everything grounded so far. `None` if a quantifier is over something with no
    /// arithmetic form.
    pub fn formula(&mut self, formula: &Term) -> Option<Term> {
        let mut formula = formula.clone();
        if formula.has(has::QUANTIFIER) {
            formula = propagate(&self.skolemize(&formula, true, &mut Default::default()));
        }
        let ground = self.term(&formula)?;
        self.instantiate()?;
        Some(Term::all(std::mem::take(&mut self.axioms)).and(&ground))
    }

    fn fresh(&mut self, sort: &Sort) -> Term {
        Term::fresh(&mut self.next_fresh, sort.clone())
    }

    /// Frees the variables of the quantifiers that only ask for a witness.
    fn skolemize(&mut self, term: &Term, positive: bool, done: &mut [TermMap<Term>; 2]) -> Term {
        if !term.has(has::QUANTIFIER) {
            return term.clone();
        }
        if let Some(result) = done[usize::from(positive)].get(term) {
            return result.clone();
        }
        let result = match (term.op(), term.args(), positive) {
            (Op::Not, [a], _) => self.skolemize(a, !positive, done).not(),
            (Op::Implies, [a, b], _) => self.skolemize(&a.not().or(b), positive, done),
            (Op::And | Op::Or, args, _) => term.with_args(
                args.iter()
                    .map(|arg| self.skolemize(arg, positive, done))
                    .collect(),
            ),
            (Op::Exists, [vars @ .., body], true) | (Op::Forall, [vars @ .., body], false) => {
                let witnesses: Vec<_> = vars
                    .iter()
                    .map(|var| (var.clone(), self.fresh(var.sort())))
                    .collect();
                let body = body.substitute(&witnesses);
                self.next_fresh = self.next_fresh.max(body.next_fresh());
                self.skolemize(&body, positive, done)
            }
            _ => term.clone(),
        };
        done[usize::from(positive)].insert(term.clone(), result.clone());
        result
    }

    /// A number or a truth value, in plain arithmetic.
    pub fn term(&mut self, term: &Term) -> Option<Term> {
        if !term.has(has::FUNCTION) {
            return Some(term.clone());
        }
        if let Some(result) = self.done.get(term) {
            return Some(result.clone());
        }
        // Substitution may have renamed a bound variable to a number that is not yet taken.
        self.next_fresh = self.next_fresh.max(term.next_fresh());
        let result = match term.op() {
            Op::Select => self.read(term, &[])?,
            Op::Apply(name) => self.call(
                term.clone(),
                Term::apply(name, Vec::new(), term.sort().clone()),
                term.args(),
            )?,
            Op::First => self.search(term)?,
            Op::Fold => self.fold(term)?,
            Op::Forall | Op::Exists => self.under_quantifier(term, &[])?,
            _ => term.with_args(
                term.args()
                    .iter()
                    .map(|arg| self.term(arg))
                    .collect::<Option<_>>()?,
            ),
        };
        self.done.insert(term.clone(), result.clone());
        Some(result)
    }

    fn under_quantifier(&mut self, term: &Term, bound: &[Term]) -> Option<Term> {
        let quantifier = matches!(term.op(), Op::Forall | Op::Exists);
        if !term.has(has::FUNCTION) || !(quantifier || bound.iter().any(|var| term.mentions(var))) {
            return self.term(term);
        }
        match (term.op(), term.args()) {
            (Op::Le, [high, first]) if *first.op() == Op::First && first.args()[2] == *high => {
                self.under_quantifier(&none_before(first, high), bound)
            }
            (Op::Select | Op::Apply(_) | Op::First | Op::Fold, _) => None,
            (_, args) => {
                let bound = [bound, term.binds()].concat();
                Some(
                    term.with_args(
                        args.iter()
                            .map(|arg| self.under_quantifier(arg, &bound))
                            .collect::<Option<_>>()?,
                    ),
                )
            }
        }
    }

    /// The cell of `array` that the indices lead to, outermost first.
    fn read(&mut self, array: &Term, indices: &[Term]) -> Option<Term> {
        if indices.is_empty() && *array.op() != Op::Select {
            return self.term(array);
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
            (Op::Ite, [condition, a, b]) => self
                .term(condition)?
                .ite(&self.read(a, indices)?, &self.read(b, indices)?),
            (Op::Store, [others, index, value]) => same_index(&self.index(index)?, &indices[0])
                .ite(
                    &self.read(value, &indices[1..])?,
                    &self.read(others, indices)?,
                ),
            (Op::Var(_), _) => {
                let value = self.fresh(
                    indices
                        .iter()
                        .fold(array.clone(), |array, index| array.select(index))
                        .sort(),
                );
                let cells = Some(self.cells.entry(array.clone()).or_default())
                    .filter(|_| self.axioms.len() < MAX_AXIOMS)?;
                for (others, other) in cells.iter() {
                    let same = Term::all(others.iter().zip(indices).map(|(a, b)| same_index(a, b)));
                    if same.as_bool() != Some(false) {
                        self.axioms.push(same.implies(&value.equals(other)));
                    }
                }
                cells.push((indices.to_vec(), value.clone()));
                value
            }
            _ => return None,
        };
        self.reads.insert(key, value.clone());
        Some(value)
    }

    /// An index in a normal form, so that one cell tends to get one variable.
    fn index(&mut self, index: &Term) -> Option<Term> {
        let index = self.term(index)?;
        Some(if index.args().is_empty() {
            index
        } else {
            Poly::of(&index).term()
        })
    }

    /// A variable for `term`, which equals that of any other call of `function` on equal arguments.
    fn call(&mut self, term: Term, function: Term, args: &[Term]) -> Option<Term> {
        let result = self.fresh(term.sort());
        let key = [&[function], args].concat();
        for (_, other_key, other) in self.calls.clone() {
            if other_key[0] == key[0] && other_key.len() == key.len() {
                let differences: Vec<_> = args
                    .iter()
                    .zip(&other_key[1..])
                    .map(|(a, b)| self.differ(a, b))
                    .collect();
                let axiom = self
                    .term(&Term::any(differences))?
                    .or(&result.equals(&other));
                self.axioms.push(axiom);
            }
        }
        self.calls.push((term, key, result.clone()));
        Some(result)
    }

    /// A formula that some values of its fresh variables satisfy exactly if `a` and `b` differ.
    fn differ(&mut self, a: &Term, b: &Term) -> Term {
        let window = |term: &Term| *term.op() == Op::Window;
        match (a.sort(), b.sort()) {
            _ if a == b => Term::bool(false),
            (Sort::Bool, Sort::Bool) | (Sort::Int(_), Sort::Int(_)) => a.equals(b).not(),
            (Sort::Array(_), Sort::Array(_)) if window(a) && window(b) => {
                let (len, other_len) = (&a.args()[2], &b.args()[2]);
                let at = self.fresh(&Sort::Int(len.bounds().with_zero()));
                let cell = |window: &Term| window.args()[0].select(&window.args()[1].add(&at));
                len.equals(other_len)
                    .not()
                    .or(&at.below(len).and(&self.differ(&cell(a), &cell(b))))
            }
            (Sort::Array(_), Sort::Array(_)) if !window(a) && !window(b) => {
                let at = self.fresh(&Sort::INT);
                self.differ(&a.select(&at), &b.select(&at))
            }
            _ => Term::bool(true),
        }
    }

    /// A binder's body, with `values` for its variables. They need be in range only where the result is used.
    fn body_at(&mut self, binder: &Term, values: &[Term]) -> Option<Term> {
        let body = binder.args().last()?;
        let mut nested = false;
        body.walk(&mut TermSet::default(), &mut |term| {
            nested |= !term.binds().is_empty();
            term.has(has::FUNCTION)
        });
        let fit = |(var, value): (&Term, &Term)| match var.sort() {
            Sort::Int(bounds) if nested => {
                let value = bounds.low.iter().fold(value.clone(), |value, low| {
                    value.greatest(&Term::int(low.clone()))
                });
                (
                    var.clone(),
                    bounds
                        .high
                        .iter()
                        .fold(value, |value, high| value.least(&Term::int(high.clone()))),
                )
            }
            _ => (var.clone(), value.clone()),
        };
        self.term(
            &body.substitute(
                &binder
                    .binds()
                    .iter()
                    .zip(values)
                    .map(fit)
                    .collect::<Vec<_>>(),
            ),
        )
    }

    fn search(&mut self, term: &Term) -> Option<Term> {
        let (low, high) = (self.term(&term.args()[1])?, self.term(&term.args()[2])?);
        let result = self.fresh(term.sort());
        let found = self.body_at(term, std::slice::from_ref(&result))?;
        self.axioms.push(
            result
                .equals(&high)
                .or(&low.at_most(&result).and(&result.below(&high)).and(&found)),
        );
        self.searches.push(Search {
            term: term.clone(),
            low,
            result: result.clone(),
            tried: TermSet::default(),
        });
        Some(result)
    }

    fn restrict(&mut self, condition: Term) {
        self.restricted |= condition.as_bool() != Some(true);
        self.axioms.push(condition);
    }

    fn fold(&mut self, term: &Term) -> Option<Term> {
        let [index, total, low, high, init, step] = term.args() else {
            return None;
        };
        if let Instances::Leading(count) = self.instances {
            let (low, high, mut value) = (self.term(low)?, self.term(high)?, self.term(init)?);
            self.restrict(high.at_most(&low.offset(count.into())));
            for at in (0..count).map(|n| low.offset(n.into())) {
                self.spare_instances = self.spare_instances.checked_sub(1)?;
                value = at
                    .below(&high)
                    .ite(&self.body_at(term, &[at, value.clone()])?, &value);
            }
            return Some(value);
        }
        self.relaxed = true;
        let function = Term::apply(
            "fold",
            [index, total, low, init, step].map(Term::clone).into(),
            Sort::Bool,
        );
        let result = self.call(term.clone(), function, std::slice::from_ref(high))?;
        let empty = self.term(&high.at_most(low).implies(&result.equals(init)))?;
        self.axioms.push(empty);
        if !std::mem::replace(&mut self.unfolding, true) {
            let before = Term::fold([index, total], low, &high.plus(-1), init, step);
            let last = self.body_at(term, &[high.plus(-1), before])?;
            let axiom = self.term(&low.below(high))?.implies(&result.equals(&last));
            self.axioms.push(axiom);
            self.unfolding = false;
        }
        Some(result)
    }

    /// States of each search that nothing is found before its result.
    fn instantiate(&mut self) -> Option<()> {
        let most_cells = |this: &Self| this.cells.values().map(Vec::len).max().unwrap_or(0);
        let cell_limit = 2 * most_cells(self) + MAX_NEW_CELLS;
        for round in 0..2 {
            let mut at = 0;
            while let Some(Search {
                term, low, result, ..
            }) = self.searches.get(at)
            {
                let (term, low, result) = (term.clone(), low.clone(), result.clone());
                let quantified = (self.instances == Instances::Quantified)
                    .then(|| self.under_quantifier(&none_before(&term, &result), &[]))
                    .flatten();
                match (self.instances, quantified) {
                    (_, Some(axiom)) => self.axioms.extend((round == 0).then_some(axiom)),
                    (Instances::Leading(count), _) => {
                        self.restrict(result.at_most(&low.offset(count.into())));
                        (0..count).try_for_each(|n| self.exclude(at, low.offset(n.into())))?;
                    }
                    _ if let Some(count) = short_length(&term, &low) => {
                        (0..count).try_for_each(|n| self.exclude(at, low.offset(n.into())))?
                    }
                    _ => {
                        self.relaxed = true;
                        // Running out of instances only weakens the axioms.
                        let limit = if reads_neighbours(&term) {
                            cell_limit
                        } else {
                            usize::MAX
                        };
                        let mut indices = self.likely_indices(at, round).into_iter();
                        let _ = indices.try_for_each(|index| {
                            (most_cells(self) < limit).then(|| self.exclude(at, index))?
                        });
                    }
                }
                at += 1;
            }
        }
        Some(())
    }

    fn exclude(&mut self, at: usize, index: Term) -> Option<()> {
        let search = &mut self.searches[at];
        let earlier = search.low.at_most(&index).and(&index.below(&search.result));
        if earlier.as_bool() != Some(false) && search.tried.insert(index.clone()) {
            self.spare_instances = self.spare_instances.checked_sub(1)?;
            let found = self.body_at(&self.searches[at].term.clone(), &[index])?;
            self.axioms.push(earlier.and(&found).not());
        }
        Some(())
    }

    /// The indices at which a search would look at a cell that the formula reads or writes, and other searches' results.
    fn likely_indices(&self, at: usize, round: usize) -> Vec<Term> {
        let Search { term, low, .. } = &self.searches[at];
        let (var, mut indices) = (&term.args()[0], Vec::new());
        term.args()[3].walk(&mut TermSet::default(), &mut |read| {
            if let (Op::Select, [array, index]) = (read.op(), read.args())
                && index.mentions(var)
            {
                let depth = std::iter::successors(Some(array), |a| {
                    a.args().first().filter(|_| *a.op() == Op::Select)
                });
                let (depth, pattern) = (depth.count() - 1, Poly::of(&index.without_wraps()));
                let solve = |read: &Term| pattern.clone().minus(&Poly::of(read)).solve_for(var);
                array.walk(&mut TermSet::default(), &mut |part| {
                    if let (Op::Store, [_, written, _]) = (part.op(), part.args())
                        && written.as_int().is_none()
                    {
                        indices.extend(solve(written));
                    }
                    matches!(part.sort(), Sort::Array(_))
                });
                for cells in array
                    .free_vars()
                    .iter()
                    .filter_map(|array| self.cells.get(array))
                {
                    indices.extend(cells.iter().filter_map(|(read, _)| solve(read.get(depth)?)));
                }
            }
            read.has(has::FUNCTION)
        });
        // An index may mention the variable of a search inside this one.
        let outside = term.free_vars();
        let closed = |index: &Term| {
            index
                .free_vars()
                .iter()
                .all(|var| outside.contains(var) || !binds_within(term, var))
        };
        indices.retain(closed);
        if round == 0 || indices.is_empty() {
            indices.push(low.clone());
            indices.extend(
                self.searches
                    .iter()
                    .take(8)
                    .map(|search| search.result.clone()),
            );
        }
        indices
            .iter()
            .filter_map(|index| {
                if index.has(has::FUNCTION) {
                    self.known(index)
                } else {
                    Some(index.clone())
                }
            })
            .collect()
    }

    /// The ground form of a term whose cells and searches have all been met already.
    fn known(&self, term: &Term) -> Option<Term> {
        match self.done.get(term) {
            Some(known) => Some(known.clone()),
            None if !term.has(has::FUNCTION) => Some(term.clone()),
            None if matches!(term.op(), Op::Select | Op::Apply(_) | Op::First | Op::Fold) => None,
            None => Some(
                term.with_args(
                    term.args()
                        .iter()
                        .map(|arg| self.known(arg))
                        .collect::<Option<_>>()?,
                ),
            ),
        }
    }

    /// Adds the arrays and functions to a model of the ground formula.
    pub fn complete(&self, model: State) -> State {
        let mut model = Evaluator::new(model);
        for (var, cells) in &self.cells {
            let mut array = model.state().get(var);
            for (indices, value) in cells {
                let indices: Option<Vec<Int>> = indices
                    .iter()
                    .map(|index| Some(model.eval(index)?.int()))
                    .collect();
                indices
                    .into_iter()
                    .for_each(|indices| array.set(&indices, model.state().get(value)));
            }
            model.set(var, array);
        }
        for (term, _, result) in &self.calls {
            if let Op::Apply(name) = term.op()
                && let Some(args) = term.args().iter().map(|arg| model.eval(arg)).collect()
            {
                let result = model.state().get(result);
                model
                    .state_mut()
                    .functions
                    .insert((name.clone(), args), result);
            }
        }
        std::mem::take(model.state_mut())
    }
}

/// Whether a search reads more than one cell of some array at each index.
fn reads_neighbours(search: &Term) -> bool {
    let (mut arrays, mut repeats) = (TermSet::default(), false);
    search.args()[3].walk(&mut TermSet::default(), &mut |read| {
        if let (Op::Select, [array, index]) = (read.op(), read.args())
            && index.mentions(&search.args()[0])
        {
            repeats |= !arrays.insert(array.clone());
        }
        read.has(has::FUNCTION)
    });
    repeats
}

/// A small number of indices that a search cannot go beyond.
fn short_length(search: &Term, low: &Term) -> Option<u32> {
    search.args()[2]
        .sub(low)
        .bounds()
        .high
        .as_ref()?
        .to()
        .filter(|&count| count <= 6)
}

/// That a search finds nothing before `end`.
fn none_before(search: &Term, end: &Term) -> Term {
    let [index, low, _, found] = search.args() else {
        unreachable!("a search has four operands")
    };
    let mut next = search.next_fresh().max(end.next_fresh());
    let at = Term::fresh(&mut next, index.sort().clone());
    let earlier = low.at_most(&at).and(&at.below(end));
    Term::forall(
        std::slice::from_ref(&at),
        &earlier.and(&found.replace(index, &at)).not(),
    )
}

fn binds_within(term: &Term, var: &Term) -> bool {
    let mut bound = false;
    term.walk(&mut TermSet::default(), &mut |term| {
        bound |= term.binds().contains(var);
        term.has(has::FUNCTION | has::QUANTIFIER)
    });
    bound
}

fn same_index(a: &Term, b: &Term) -> Term {
    let ((base, x), (other, y)) = (a.split_offset(), b.split_offset());
    if base == other {
        Term::bool(x == y)
    } else {
        a.equals(b)
    }
}
