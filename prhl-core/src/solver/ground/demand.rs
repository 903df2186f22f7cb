//! States only the axioms that a model breaks. With many searches over one text, all the likely ones are too many.
//!
//! The axioms themselves come from `cells` and `searches`, and are true whichever are picked, so no proof rests on this.

use super::Grounder;
use crate::language::{Evaluator, Int, State, Term, Value};
use std::collections::{BTreeMap, BTreeSet};

/// For how many more indices one search is stated at a time.
const INSTANCES: usize = 2;
/// The steps that testing one index may take. It may have searches of its own, over any length.
const FUEL: u32 = 2000;

impl Grounder {
    /// More axioms, which a model of those so far breaks. They are `⊤` if it breaks none that is likely to matter.
    pub fn broken_by(&mut self, model: &State) -> Option<Term> {
        let mut model = Evaluator::new(model.clone());
        model.max_fuel = FUEL;
        self.relate_coinciding_cells(&mut model);
        self.complete_arrays(&mut model);
        let mut wanted = Vec::new();
        for at in 0..self.searches.len() {
            if self.needs.instances(&self.searches[at].term) {
                let indices = self.overlooked(at, &mut model);
                wanted.extend(indices.into_iter().map(|index| (at, index)));
            }
        }
        for (at, index) in wanted {
            self.exclude(at, index)?;
        }
        self.state_witnesses()?;
        Some(Term::all(std::mem::take(&mut self.axioms)))
    }

    /// Where a model gives one place of an array two values, relates all the cells that it puts there.
    fn relate_coinciding_cells(&mut self, model: &mut Evaluator) {
        for cells in self.cells.values() {
            let mut places = BTreeMap::<Vec<Option<Value>>, Vec<_>>::new();
            for cell in cells {
                let place = cell.indices.iter().map(|index| model.eval(index));
                places.entry(place.collect()).or_default().push(cell);
            }
            for group in places.values() {
                let value = |at: usize| model.state().get(&group[at].value);
                if (1..group.len()).all(|at| value(at) == value(0)) {
                    continue;
                }
                for (at, cell) in group.iter().enumerate() {
                    let earlier = group[..at].iter();
                    self.axioms
                        .extend(earlier.filter_map(|other| cell.congruence(other)));
                }
            }
        }
    }

    /// Likely indices before a search's result at which, in a model, it would have found something.
    fn overlooked(&self, at: usize, model: &mut Evaluator) -> Vec<Term> {
        let search = &self.searches[at];
        let number = |model: &mut Evaluator, term: &Term| Some(model.eval(term)?.int());
        let (Some(low), Some(result)) = (number(model, &search.low), number(model, &search.result))
        else {
            return Vec::new();
        };
        if result <= low {
            return Vec::new();
        }
        // The searches and cells that the body depends on have the model's values, which may not be their true ones.
        let var = &search.term.args()[0];
        let body = search.term.args()[3].rewrite(&mut self.done.clone(), &mut |part| part);
        let mut indices = self.likely_indices(at, 0);
        indices.sort_by_key(Term::size);
        let (mut found, mut seen) = (Vec::new(), BTreeSet::<Int>::new());
        for index in indices {
            let Some(value) = number(model, &index) else {
                continue;
            };
            if value < low
                || result <= value
                || search.has_tried(&index)
                || !seen.insert(value.clone())
            {
                continue;
            }
            model.set(var, Value::Int(value));
            if model.holds(&body) != Some(false) && found.len() < INSTANCES {
                found.push(index);
            }
        }
        found
    }
}
