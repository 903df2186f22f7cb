//! The indices at which a search is worth stating. Its axiom is true at any index, so no proof rests on this.

use super::Grounder;
use crate::language::{Int, Op, Sort, Term, TermSet, has};
use crate::solver::poly::Poly;

/// How many of the searches' results are tried as indices of the others.
const MAX_RESULTS: usize = 8;
const MAX_PIECES: usize = 2;

impl Grounder {
    /// The indices at which a search would look at a cell that the formula reads or writes, and other searches' results.
    pub(super) fn likely_indices(&self, at: usize, round: usize) -> Vec<Term> {
        let search = &self.searches[at];
        let var = &search.term.args()[0];
        let mut indices = Vec::new();
        for read in moving_reads(var, &search.term.args()[3]) {
            let pattern = Poly::of(&read.args()[1].without_wraps());
            for place in self.places(&read.args()[0]) {
                indices.extend(solve(pattern.clone().minus(&Poly::of(&place)), var));
            }
        }
        // An index may mention the variable of a search inside this one.
        indices.retain(|index| index.open_bits() == 0);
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

    /// For a search through the pieces of a text, where the pieces start that hold other searches' witnesses.
    ///
    /// Such a search passes over the indices that fail a test, and from each of the others it searches on. The piece that
    /// holds a cell starts at the last index up to there that passes the test.
    pub(super) fn covering_pieces(&self, at: usize) -> Vec<Term> {
        let search = &self.searches[at];
        let [var, _, _, found] = search.term.args() else {
            unreachable!("a search has four operands")
        };
        let (tests, inner): (Vec<_>, Vec<_>) = found
            .conjuncts()
            .into_iter()
            .partition(|part| !part.has(has::SEARCH));
        let test = Term::all(tests);
        let reads = moving_reads(var, &test);
        let (Some(read), true) = (reads.first(), inner.iter().any(|part| part.mentions(var)))
        else {
            return Vec::new();
        };
        let mut offset = Poly::of(&read.args()[1].without_wraps().sub(var));
        offset.0.remove(&Vec::new());
        let mut starts = Vec::new();
        for cell in self
            .witnessed_cells(&read.args()[0])
            .iter()
            .take(MAX_PIECES)
        {
            let last = Poly::of(cell).minus(&offset).term();
            if last.open_bits() == 0 {
                let back = Term::var("back", Sort::INT);
                let passes = test.replace(var, &last.sub(&back));
                let room = last.sub(&search.low).plus(1);
                starts.push(last.sub(&Term::first(&back, &Term::int(0), &room, &passes)));
            }
        }
        starts
    }

    /// The cells of an array at which the formula's own searches are asked to find something.
    fn witnessed_cells(&self, array: &Term) -> Vec<Term> {
        let mut cells = Vec::new();
        for search in &self.searches[..self.outermost] {
            let [var, _, _, found] = search.term.args() else {
                continue;
            };
            if self.needs.instances(&search.term) || found.has(has::SEARCH) {
                continue;
            }
            if let Some(read) = moving_reads(var, found)
                .iter()
                .find(|read| read.args()[0] == *array)
            {
                cells.push(read.args()[1].replace(var, &search.result));
            }
        }
        cells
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

/// The value of `var` that makes a polynomial zero, or else nearly so: an index that goes in strides is rounded down.
fn solve(mut zero: Poly, var: &Term) -> Option<Term> {
    let stride = zero.0.get(std::slice::from_ref(var))?.clone();
    if stride <= Int::ONE {
        return zero.solve_for(var);
    }
    // A cell that came of rounding would only suggest the same index again, in a form that is harder on the solver.
    if zero.0.keys().flatten().any(|atom| *atom.op() == Op::Div) {
        return None;
    }
    zero.0.remove(std::slice::from_ref(var));
    let mut value = Poly::default().minus(&zero);
    if value
        .0
        .iter()
        .any(|(monomial, factor)| !monomial.is_empty() && !(factor % &stride).is_zero())
    {
        return Some(value.term().div(&Term::int(stride)));
    }
    for factor in value.0.values_mut() {
        *factor = factor.div_floor(&stride);
    }
    Some(value.term())
}

/// The reads in a search's body whose indices depend on its variable.
fn moving_reads(var: &Term, body: &Term) -> Vec<Term> {
    let mut reads = Vec::new();
    body.walk(&mut TermSet::default(), &mut |part| {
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
    let reads = moving_reads(&search.args()[0], &search.args()[3]);
    reads
        .iter()
        .any(|read| !arrays.insert(read.args()[0].clone()))
}
