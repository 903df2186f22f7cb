//! Reduces a formula to plain arithmetic: no arrays, functions or searches, and as few quantifiers as can be.
//!
//! Each cell, application and search becomes a fresh variable, with axioms that are true of it. So a model of the
//! formula is a model of the result, and an unsatisfiable result refutes the formula. The converse can fail, since a
//! search's "no earlier index" is stated only for some indices.

mod cells;
mod demand;
mod likely;
mod needs;
mod searches;

use super::equations::propagate;
use crate::language::{Evaluator, Op, Sort, State, Term, TermMap, has, work};
use cells::{Call, Cell};
use needs::{Needs, Pull};
use searches::Search;
use std::collections::BTreeMap;

/// For which indices a search's "no earlier index" is stated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Instances {
    /// Those at which the formula reads the same arrays.
    Matching,
    /// The same, but none for a search that is only asked to find something. That keeps nested searches small, and loses
    /// the arguments by induction, in which it matters that the witness is the least.
    /// The searches are gone through so many times.
    Lean(usize),
    /// The first so many, with longer searches ruled out.
    Leading(u32),
    /// All, by a quantifier, where the search reads no array.
    Quantified,
    /// None, and no two cells are related either, until [`Grounder::broken_by`] is asked.
    OnDemand,
}

pub(crate) struct Grounder {
    instances: Instances,
    pub next_fresh: u32,
    done: TermMap<Term>,
    axioms: Vec<Term>,
    /// The cells of each array variable that are read.
    cells: BTreeMap<Term, Vec<Cell>>,
    reads: BTreeMap<(Term, Vec<Term>), Term>,
    calls: Vec<Call>,
    searches: Vec<Search>,
    needs: Needs,
    /// Whether a fold's last step is being written out, which is done to a depth of one.
    unfolding: bool,
    spare_instances: usize,
    /// The count of work at which no more instances are made.
    deadline: u64,
    /// That at which it gives up altogether.
    last_deadline: u64,
    /// How many of the searches stand in the formula itself, and not in another's body.
    outermost: usize,
    /// Whether models were ruled out, so that "unsatisfiable" proves nothing.
    pub restricted: bool,
    /// Whether axioms were left out, so that a model may be spurious.
    pub relaxed: bool,
    /// Whether it ran out of instances or of work.
    pub crowded: bool,
}

impl Grounder {
    const LEADING_INSTANCES: usize = 3000;
    const OTHER_INSTANCES: usize = 400;

    /// `next_fresh` must be above the fresh variables of all that it is given.
    pub fn new(instances: Instances, next_fresh: u32, effort: u64) -> Grounder {
        Grounder {
            instances,
            next_fresh,
            done: TermMap::default(),
            axioms: Vec::new(),
            cells: BTreeMap::new(),
            reads: BTreeMap::new(),
            calls: Vec::new(),
            searches: Vec::new(),
            needs: Needs::default(),
            unfolding: false,
            spare_instances: match instances {
                Instances::Leading(_) => Self::LEADING_INSTANCES,
                _ => Self::OTHER_INSTANCES,
            },
            deadline: work::done().saturating_add(effort),
            last_deadline: work::done().saturating_add(effort.saturating_mul(3)),
            outermost: 0,
            restricted: false,
            relaxed: false,
            crowded: false,
        }
    }

    /// The formula with the axioms for everything grounded so far. `None` if a quantifier is over something with no
    /// arithmetic form.
    pub fn formula(&mut self, formula: &Term) -> Option<Term> {
        let formula = self.with_witnesses(formula);
        let ground = self.pulled(&formula, Pull::Up)?;
        self.instantiate()?;
        Some(Term::all(std::mem::take(&mut self.axioms)).and(&ground))
    }

    /// A formula with the same models, but for a new variable for each witness that a quantifier asks for.
    pub fn with_witnesses(&mut self, formula: &Term) -> Term {
        assert!(formula.next_fresh() <= self.next_fresh);
        if !formula.has(has::QUANTIFIER) {
            return formula.clone();
        }
        propagate(&self.skolemize(formula, true, &mut Default::default()))
    }

    /// A number or a truth value, in plain arithmetic, whose value will be read from a model.
    pub fn watched(&mut self, term: &Term) -> Option<Term> {
        assert!(term.next_fresh() <= self.next_fresh);
        self.pulled(term, Pull::Both)
    }

    /// Adds the arrays and functions to a model of the ground formula.
    pub fn complete(&self, model: State) -> State {
        let mut model = Evaluator::new(model);
        self.complete_arrays(&mut model);
        self.complete_functions(&mut model);
        std::mem::take(model.state_mut())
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
            (Op::And | Op::Or, [a, b], _) => {
                let a = self.skolemize(a, positive, done);
                let b = self.skolemize(b, positive, done);
                term.with_args(vec![a, b])
            }
            (Op::Exists, [vars @ .., _], true) | (Op::Forall, [vars @ .., _], false) => {
                let witnesses: Vec<_> = vars.iter().map(|var| self.fresh(var.sort())).collect();
                self.skolemize(&term.body_at(&witnesses), positive, done)
            }
            _ => term.clone(),
        };
        done[usize::from(positive)].insert(term.clone(), result.clone());
        result
    }

    /// Grounds a term that is no part of one that was grounded before.
    fn pulled(&mut self, term: &Term, pull: Pull) -> Option<Term> {
        self.needs.note(term, pull);
        self.term(term)
    }

    fn term(&mut self, term: &Term) -> Option<Term> {
        if !term.has(has::FUNCTION) {
            return Some(term.clone());
        }
        if let Some(result) = self.done.get(term) {
            return Some(result.clone());
        }
        let result = match term.op() {
            Op::Select => self.read(term, &[])?,
            Op::Apply(name) => {
                let function = Term::apply(name, Vec::new(), term.sort().clone());
                self.call(term, function, term.args())?
            }
            Op::First => self.search(term)?,
            Op::Fold => self.fold(term)?,
            Op::Forall | Op::Exists => self.under_quantifier(term, &[])?,
            _ => {
                let mut args = Vec::new();
                for arg in term.args() {
                    args.push(self.term(arg)?);
                }
                term.with_args(args)
            }
        };
        self.done.insert(term.clone(), result.clone());
        Some(result)
    }

    /// Grounds the parts of a term that do not depend on the `bound` variables. What they become has only their own
    /// variables and fresh ones, and neither kind is bound here.
    fn under_quantifier(&mut self, term: &Term, bound: &[Term]) -> Option<Term> {
        let is_quantifier = matches!(term.op(), Op::Forall | Op::Exists);
        if !term.has(has::FUNCTION)
            || !(is_quantifier || bound.iter().any(|var| term.mentions(var)))
        {
            return self.term(term);
        }
        match (term.op(), term.args()) {
            (Op::Le, [high, first]) if *first.op() == Op::First && first.args()[2] == *high => {
                self.under_quantifier(&searches::none_before(first, high), bound)
            }
            (Op::Select | Op::Apply(_) | Op::First | Op::Fold, _) => None,
            (_, args) => {
                let bound = [bound, term.binds()].concat();
                let mut ground = Vec::new();
                for arg in args {
                    ground.push(self.under_quantifier(arg, &bound)?);
                }
                Some(term.with_args(ground))
            }
        }
    }
}
