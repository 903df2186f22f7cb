//! The indices at which a search is worth stating. Its axiom is true at any index, so no proof rests on this.

use super::Grounder;
use crate::language::{Name, Op, Sort, Term, TermSet, has};
use crate::solver::poly::Poly;

/// How many of the searches' results are tried as indices of the others.
const MAX_RESULTS: usize = 8;

impl Grounder {
    /// The indices at which a search would look at a cell that the formula reads or writes, and other searches' results.
    pub(super) fn likely_indices(&self, at: usize, round: usize) -> Vec<Term> {
        let search = &self.searches[at];
        let var = &search.term.args()[0];
        let mut indices = Vec::new();
        for read in moving_reads(&search.term) {
            let pattern = Poly::of(&read.args()[1].without_wraps());
            for place in self.places(&read.args()[0]) {
                indices.extend(pattern.clone().minus(&Poly::of(&place)).solve_for(var));
            }
        }
        // An index may mention the variable of a search inside this one.
        let is_bound = |var: &Term| matches!(var.op(), Op::Var(Name::Bound(_)));
        indices.retain(|index| !index.free_vars().iter().any(is_bound));
        if round == 0 || indices.is_empty() {
            indices.push(search.low.clone());
            let witnessed = self
                .searches
                .iter()
                .filter(|other| self.needs.witness(&other.term));
            indices.extend(
                witnessed
                    .take(MAX_RESULTS)
                    .map(|other| other.result.clone()),
            );
        }
        indices
            .iter()
            .filter_map(|index| self.known(index))
            .collect()
    }

    /// The indices at which an array is written, or is read anywhere in the formula.
    fn places(&self, array: &Term) -> Vec<Term> {
        let mut places = Vec::new();
        array.walk(&mut TermSet::default(), &mut |part| {
            if let (Op::Store, [_, written, _]) = (part.op(), part.args())
                && written.as_int().is_none()
            {
                places.push(written.clone());
            }
            matches!(part.sort(), Sort::Array(_))
        });
        let (mut outer, mut depth) = (array, 0);
        while *outer.op() == Op::Select {
            outer = &outer.args()[0];
            depth += 1;
        }
        for var in array.free_vars() {
            for cell in self.cells.get(&var).into_iter().flatten() {
                places.extend(cell.indices.get(depth).cloned());
            }
        }
        places
    }

    /// The ground form of a term whose cells and searches have all been met already.
    fn known(&self, term: &Term) -> Option<Term> {
        if !term.has(has::FUNCTION) {
            return Some(term.clone());
        }
        if let Some(known) = self.done.get(term) {
            return Some(known.clone());
        }
        if matches!(term.op(), Op::Select | Op::Apply(_)) || !term.binds().is_empty() {
            return None;
        }
        let mut args = Vec::new();
        for arg in term.args() {
            args.push(self.known(arg)?);
        }
        Some(term.with_args(args))
    }
}

/// The reads in a search's body whose indices depend on its variable.
fn moving_reads(search: &Term) -> Vec<Term> {
    let var = &search.args()[0];
    let mut reads = Vec::new();
    search.args()[3].walk(&mut TermSet::default(), &mut |part| {
        if *part.op() == Op::Select && part.args()[1].mentions(var) {
            reads.push(part.clone());
        }
        // An inner search that does not mention the variable may use its name for its own.
        part.has(has::FUNCTION) && (part.binds().is_empty() || part.mentions(var))
    });
    reads
}

/// Whether a search reads more than one cell of some array at each index.
pub(super) fn reads_neighbours(search: &Term) -> bool {
    let mut arrays = TermSet::default();
    let reads = moving_reads(search);
    reads
        .iter()
        .any(|read| !arrays.insert(read.args()[0].clone()))
}
