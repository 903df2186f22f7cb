//! The axioms of searches and folds.

use super::needs::Pull;
use super::{Grounder, Instances, likely};
use crate::language::{Name, Op, Sort, Term, TermSet, work};

/// How often the searches are gone through, since the instances of one read cells that suggest instances of another.
const ROUNDS: usize = 2;

/// A search that reads neighbouring cells breeds more with each instance. Likely indices may double an
/// array's cells, and add this many.
const MAX_NEW_CELLS: usize = 24;

/// A search with no more indices than this is stated for them all.
const SHORT: u32 = 6;

pub(super) struct Search {
    pub term: Term,
    /// These three are ground.
    pub low: Term,
    pub high: Term,
    pub result: Term,
    has_witness: bool,
    is_quantified: bool,
    /// The indices at which it is stated to find nothing.
    tried: TermSet,
}

impl Search {
    pub fn has_tried(&self, index: &Term) -> bool {
        self.tried.contains(index)
    }
}

impl Grounder {
    pub(super) fn search(&mut self, term: &Term) -> Option<Term> {
        let low = self.term(&term.args()[1])?;
        let high = self.term(&term.args()[2])?;
        let result = self.fresh(term.sort());
        let inside = low.at_most(&result).and(&result.below(&high));
        self.axioms.push(result.equals(&high).or(&inside));
        self.searches.push(Search {
            term: term.clone(),
            low,
            high,
            result: result.clone(),
            has_witness: false,
            is_quantified: false,
            tried: TermSet::default(),
        });
        Some(result)
    }

    /// States of each search that something is found at its result, and nothing before it.
    pub(super) fn instantiate(&mut self) -> Option<()> {
        self.outermost = self.searches.len();
        self.state_witnesses()?;
        let cell_limit = 2 * self.most_cells() + MAX_NEW_CELLS;
        let (rounds, is_lean) = match self.instances {
            Instances::Lean(rounds) => (rounds, true),
            Instances::OnDemand => {
                self.relaxed = true;
                return Some(());
            }
            _ => (ROUNDS, false),
        };
        for round in 0..rounds {
            let mut at = 0;
            while at < self.searches.len() {
                let for_induction = !is_lean && at < self.outermost;
                if for_induction || self.needs.instances(&self.searches[at].term) {
                    self.state_instances(at, round, cell_limit)?;
                    self.state_witnesses()?;
                }
                at += 1;
            }
        }
        Some(())
    }

    pub(super) fn state_witnesses(&mut self) -> Option<()> {
        let is_due =
            |this: &Self, search: &Search| !search.has_witness && this.needs.witness(&search.term);
        while let Some(at) = self.searches.iter().position(|search| is_due(self, search)) {
            let search = &mut self.searches[at];
            search.has_witness = true;
            let finds_nothing = search.result.equals(&search.high);
            let found = search.term.body_at(std::slice::from_ref(&search.result));
            let found = self.pulled(&found, Pull::Up)?;
            self.axioms.push(finds_nothing.or(&found));
        }
        Some(())
    }

    fn state_instances(&mut self, at: usize, round: usize, cell_limit: usize) -> Option<()> {
        if self.instances == Instances::Quantified && self.quantify(at) {
            return Some(());
        }
        let Search {
            term, low, result, ..
        } = &self.searches[at];
        let (term, low, result) = (term.clone(), low.clone(), result.clone());
        let count = match self.instances {
            Instances::Leading(count) => {
                self.restrict(result.at_most(&low.offset(count.into())));
                Some(count)
            }
            _ => short_length(&term, &low),
        };
        if let Some(count) = count {
            for offset in 0..count {
                self.exclude(at, low.offset(offset.into()))?;
            }
            return Some(());
        }
        self.relaxed = true;
        if self.crowded {
            return Some(());
        }
        let breeds = likely::reads_neighbours(&term);
        let mut indices = self.likely_indices(at, round);
        if round == 0 {
            for start in self.covering_pieces(at) {
                indices.push(self.pulled(&start, Pull::Both)?);
            }
        }
        for index in indices {
            // Running out of instances only weakens the axioms.
            if (breeds && self.most_cells() >= cell_limit) || self.exclude(at, index).is_none() {
                break;
            }
        }
        Some(())
    }

    /// States with a quantifier that nothing is found before the result. Returns whether that can be done.
    fn quantify(&mut self, at: usize) -> bool {
        let search = &self.searches[at];
        if !search.is_quantified {
            let axiom = none_before(&search.term, &search.result);
            self.needs.note(&axiom, Pull::Both);
            if let Some(axiom) = self.under_quantifier(&axiom, &[]) {
                self.axioms.push(axiom);
                self.searches[at].is_quantified = true;
            }
        }
        self.searches[at].is_quantified
    }

    /// States that nothing is found at `index`, if that is before the result.
    pub(super) fn exclude(&mut self, at: usize, index: Term) -> Option<()> {
        let search = &mut self.searches[at];
        let earlier = search.low.at_most(&index).and(&index.below(&search.result));
        if earlier.as_bool() != Some(false) && search.tried.insert(index.clone()) {
            let search = search.term.clone();
            self.count_instance()?;
            let found = search.body_at(&[index]);
            let found = self.pulled(&found, Pull::Down)?;
            self.axioms.push(earlier.and(&found).not());
        }
        Some(())
    }

    fn count_instance(&mut self) -> Option<()> {
        if self.spare_instances == 0 || work::done() > self.deadline {
            self.crowded = true;
            return None;
        }
        self.spare_instances -= 1;
        Some(())
    }

    fn restrict(&mut self, condition: Term) {
        self.restricted |= condition.as_bool() != Some(true);
        self.axioms.push(condition);
    }

    fn most_cells(&self) -> usize {
        self.cells.values().map(Vec::len).max().unwrap_or(0)
    }

    /// A fold is a function of its upper end. It starts as `init`, and is one step on from the fold that ends earlier.
    pub(super) fn fold(&mut self, term: &Term) -> Option<Term> {
        if let Instances::Leading(count) = self.instances {
            return self.written_out(term, count);
        }
        let [_, total, low, high, init, _] = term.args() else {
            unreachable!("a fold has six operands")
        };
        self.relaxed = true;
        // The index's sort depends on the upper end, so it is no part of which function this is.
        let any_index = Term::named(Name::Bound(u32::MAX), Sort::INT);
        let step = term.body_at(&[any_index, total.clone()]);
        let parts = [total, low, init, &step].map(Term::clone);
        let function = Term::apply("fold", parts.into(), Sort::Bool);
        let result = self.call(term, function, std::slice::from_ref(high))?;
        let empty = self.term(&high.at_most(low).implies(&result.equals(init)))?;
        self.axioms.push(empty);
        if self.instances != Instances::OnDemand && !std::mem::replace(&mut self.unfolding, true) {
            let before = term.over(low, &high.plus(-1));
            let last = self.pulled(&term.body_at(&[high.plus(-1), before]), Pull::Both)?;
            let axiom = self.term(&low.below(high))?.implies(&result.equals(&last));
            self.axioms.push(axiom);
            self.unfolding = false;
            if let Some(axiom) = self.extremum(term, &result) {
                let axiom = self.pulled(&axiom, Pull::Up)?;
                self.axioms.push(axiom);
            }
        }
        Some(result)
    }

    /// For a fold that keeps the greatest or the least: no item lies beyond its result, which is the first or an item.
    fn extremum(&mut self, fold: &Term, result: &Term) -> Option<Term> {
        let [index, total, low, high, init, step] = fold.args() else {
            return None;
        };
        let item = match (step.op(), step.args()) {
            (Op::Max | Op::Min, [a, item] | [item, a]) if a == total && !item.mentions(total) => {
                item
            }
            _ => return None,
        };
        let within = |value: &Term| match step.op() {
            Op::Max => value.at_most(result),
            _ => result.at_most(value),
        };
        let at = self.fresh(&Sort::INT);
        let item = item.replace(index, &at);
        let is_an_item = Term::every(&at, low, high, &item.equals(result).not()).not();
        let none_beyond = within(init).and(&Term::every(&at, low, high, &within(&item)));
        Some(none_beyond.and(&result.equals(init).or(&is_an_item)))
    }

    /// A fold as `count` steps, with longer ones ruled out.
    fn written_out(&mut self, fold: &Term, count: u32) -> Option<Term> {
        let low = self.term(&fold.args()[2])?;
        let high = self.term(&fold.args()[3])?;
        let mut total = self.term(&fold.args()[4])?;
        self.restrict(high.at_most(&low.offset(count.into())));
        for offset in 0..count {
            self.count_instance()?;
            let index = low.offset(offset.into());
            let next = self.pulled(&fold.body_at(&[index.clone(), total.clone()]), Pull::Both)?;
            total = index.below(&high).ite(&next, &total);
        }
        Some(total)
    }
}

/// A small number of indices that a search cannot go beyond.
fn short_length(search: &Term, low: &Term) -> Option<u32> {
    let most = search.args()[2].sub(low).bounds().high.clone()?;
    most.to().filter(|&count| count <= SHORT)
}

/// That a search finds nothing before `end`.
pub(super) fn none_before(search: &Term, end: &Term) -> Term {
    let [index, low, ..] = search.args() else {
        unreachable!("a search has four operands")
    };
    // This variable goes no further than here: the quantifier takes one from the supply in its place.
    let mut next = search.next_fresh().max(end.next_fresh());
    let at = [Term::fresh(&mut next, index.sort().clone())];
    let earlier = low.at_most(&at[0]).and(&at[0].below(end));
    Term::forall(&at, &earlier.and(&search.body_at(&at)).not())
}
