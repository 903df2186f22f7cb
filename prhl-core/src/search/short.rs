//! Goes through all the inputs whose sequences are short, in one query.
//!
//! Each sequence gets a variable for each of its first cells, and a length with a narrow sort. Every index then has
//! narrow bounds, so loops and searches can be written out in full, and what is left suits a SAT solver.

use super::counterexample::Counterexample;
use super::problem::Input;
use super::unrolling::Unrolling;
use crate::kernel::SymbolicState;
use crate::language::{Int, Op, Sort, Term, TermMap, TermSet, Triple, Value, has, work};
use crate::solver::{Answer, Fault, Solver, ranges};

/// A sequence of a constant length is given variables if that is at most this, and so is a search written out.
const MAX_FIXED: u32 = 70;

/// A counterexample in which no sequence among the inputs is longer than `len`. With `ascii`, no byte is above 127.
pub(super) fn refutation(
    triple: &Triple,
    inputs: &[Input],
    len: u32,
    ascii: bool,
    effort: u64,
    solver: &mut Solver,
) -> Result<Answer<Counterexample>, Fault> {
    let floor = solver.budget().saturating_sub(effort);
    let mut writer = Writer {
        done: TermMap::default(),
        deadline: work::done() + effort / 2,
    };
    let mut next_fresh = triple
        .program
        .next_fresh()
        .max(triple.pre.next_fresh())
        .max(triple.post.next_fresh());
    let values = short_values(inputs, len, ascii, &mut next_fresh);
    let mut start = SymbolicState::default();
    for (var, value) in &values {
        start.set(var, value.clone());
    }
    let unrolling = Unrolling::from(start, triple, len + 2, next_fresh, solver);
    let Some(formula) = writer.written_out(&ranges::given(&[], &unrolling.refutes)) else {
        return Ok(Answer::Unknown);
    };
    let formula = formula.and(&has_short_windows(&formula));
    Ok(
        match solver.solve_narrow(&formula, solver.budget().saturating_sub(floor))? {
            Answer::Sat(model) => {
                let mut run = unrolling.run(model.clone());
                for (var, value) in &values {
                    run.initial.set(
                        var,
                        model
                            .eval(value)
                            .expect("it is made of variables and constants"),
                    );
                }
                Answer::Sat(run)
            }
            Answer::Unsat => Answer::Unsat,
            Answer::Unknown => Answer::Unknown,
        },
    )
}

/// That the functions in a formula are applied only to sequences that the interpreter can hold.
pub(super) fn has_short_windows(formula: &Term) -> Term {
    let mut all_short = Term::bool(true);
    formula.walk(&mut TermSet::default(), &mut |part| {
        if *part.op() == Op::Window {
            all_short = all_short.and(&part.args()[2].at_most(&Term::int(MAX_FIXED)));
        }
        part.binds().is_empty()
    });
    all_short
}

/// The arrays and their lengths, each with the term that stands for it.
fn short_values(
    inputs: &[Input],
    most: u32,
    ascii: bool,
    next_fresh: &mut u32,
) -> Vec<(Term, Term)> {
    let mut values: Vec<(Term, Term)> = Vec::new();
    for input in inputs {
        let (Some(len), Sort::Array(cell), true) =
            (&input.len, input.term.sort(), input.term.is_var())
        else {
            continue;
        };
        let count = match len.as_int() {
            Some(fixed) => fixed.to().filter(|&fixed| fixed <= MAX_FIXED),
            None => len.is_var().then_some(most),
        };
        let Some(count) = count else { continue };
        if len.is_var() && values.iter().all(|(var, _)| var != len) {
            let [low, high] = [0, most].map(|end| len.bounds().clamp(end.into()));
            values.push((
                len.clone(),
                Term::fresh(next_fresh, Sort::between(low, high)),
            ));
        }
        let mut cell = (**cell).clone();
        if ascii && cell == Sort::between(0, 255) {
            cell = Sort::between(0, 127);
        }
        let mut array = Value::default_of(&cell).term().fill();
        for at in 0..count {
            array = array.store(&Term::int(at), &Term::fresh(next_fresh, cell.clone()));
        }
        values.push((input.term.clone(), array));
    }
    values
}

/// Writes searches and folds out, index by index.
struct Writer {
    done: TermMap<Term>,
    /// The count of work at which it gives up.
    deadline: u64,
}

impl Writer {
    fn written_out(&mut self, term: &Term) -> Option<Term> {
        if !term.has(has::SEARCH) || matches!(term.op(), Op::Forall | Op::Exists) {
            return Some(term.clone());
        }
        if let Some(result) = self.done.get(term) {
            return Some(result.clone());
        }
        if work::done() > self.deadline {
            return None;
        }
        let result = match (term.op(), term.args()) {
            (Op::First, _) => self.search(term)?,
            (Op::Fold, _) => self.fold(term)?,
            // That a search finds nothing is plainer without the index at which it would.
            (Op::Le, [high, first]) if *first.op() == Op::First && first.args()[2] == *high => {
                self.finds_nothing(first)?
            }
            (_, args) => {
                let args = args.iter().map(|arg| self.written_out(arg));
                term.with_args(args.collect::<Option<_>>()?)
            }
        };
        self.done.insert(term.clone(), result.clone());
        Some(result)
    }

    /// The ends of a binder's range, and the indices that it may have, unless those are too many.
    fn range(&mut self, binder: &Term) -> Option<(Term, Term, Option<Vec<Term>>)> {
        let at = binder.binds().len();
        let low = self.written_out(&binder.args()[at])?;
        let high = self.written_out(&binder.args()[at + 1])?;
        let own = binder.args()[0].bounds();
        let indices = Term::range(&low, &high).ends().and_then(|(first, last)| {
            let (first, last) = (own.clamp(first.clone()), own.clamp(last.clone()));
            let count = (&(&last - &first) + &Int::ONE).max(Int::ZERO).to::<u32>()?;
            (count <= MAX_FIXED)
                .then(|| (0..count).map(|n| Term::int(&first + &n.into())).collect())
        });
        Some((low, high, indices))
    }

    /// Whether a search would stop at an index, if it got there.
    fn stops(&mut self, search: &Term, low: &Term, high: &Term, index: &Term) -> Option<Term> {
        let inside = low.at_most(index).and(&index.below(high));
        Some(inside.and(&self.written_out(&search.body_at(std::slice::from_ref(index)))?))
    }

    fn search(&mut self, search: &Term) -> Option<Term> {
        let (low, high, Some(indices)) = self.range(search)? else {
            return Some(search.clone());
        };
        let mut result = high.clone();
        for index in indices.iter().rev() {
            result = self.stops(search, &low, &high, index)?.ite(index, &result);
        }
        Some(result)
    }

    fn finds_nothing(&mut self, search: &Term) -> Option<Term> {
        let (low, high, Some(indices)) = self.range(search)? else {
            return Some(search.args()[2].at_most(search));
        };
        let mut nothing = Term::bool(true);
        for index in &indices {
            nothing = nothing.and(&self.stops(search, &low, &high, index)?.not());
        }
        Some(nothing)
    }

    fn fold(&mut self, fold: &Term) -> Option<Term> {
        let (low, high, Some(indices)) = self.range(fold)? else {
            return Some(fold.clone());
        };
        let mut total = self.written_out(&fold.args()[4])?;
        for index in indices {
            let inside = low.at_most(&index).and(&index.below(&high));
            let next = self.written_out(&fold.body_at(&[index, total.clone()]))?;
            total = inside.ite(&next, &total);
        }
        Some(total)
    }
}
