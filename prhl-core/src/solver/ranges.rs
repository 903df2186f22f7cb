//! Simplifies the body of each search by what its range says of its index.
//!
//! A front end guards each read in a body with a check that the index is in bounds. Nearly all of those follow from the
//! range, and leaving them in makes every search need all its axioms.

use super::equations::{propagate, slack};
use super::poly::Poly;
use crate::language::{Int, Op, Sort, Term, TermMap, TermSet, has};

const MAX_FACTS: usize = 40;
/// How many bounds may be tried in showing one number not to be negative.
const MAX_STEPS: u32 = 16;

/// An equivalent formula, with the comparisons and wraps in its searches settled where they can be.
pub(super) fn simplified(formula: &Term) -> Term {
    let mut facts = formula.conjuncts();
    facts.retain(|fact| !fact.has(has::FUNCTION | has::QUANTIFIER | has::PRODUCT | has::ITE));
    Term::all(facts.clone()).and(&given(&facts, formula))
}

/// A term that is equal to this one wherever the `facts` hold.
pub(crate) fn given(facts: &[Term], term: &Term) -> Term {
    let mut ranges = Ranges {
        facts: facts.iter().filter_map(slack).take(MAX_FACTS).collect(),
        indices: Vec::new(),
        next_fresh: facts
            .iter()
            .map(Term::next_fresh)
            .fold(term.next_fresh(), u32::max),
        done: TermMap::default(),
    };
    ranges.simplify(term)
}

/// The index of a search whose body is being simplified. Each has a variable of its own, so what was found of a term
/// that mentions it stays true wherever that term is met.
struct Index {
    var: Term,
    first: Term,
    last: Term,
}

struct Ranges {
    /// None of these is negative.
    facts: Vec<Poly>,
    /// Outermost first.
    indices: Vec<Index>,
    next_fresh: u32,
    done: TermMap<Term>,
}

impl Ranges {
    fn simplify(&mut self, term: &Term) -> Term {
        if term.args().is_empty()
            || (self.indices.is_empty() && !term.has(has::FUNCTION | has::WRAP))
        {
            return term.clone();
        }
        if let Some(result) = self.done.get(term) {
            return result.clone();
        }
        let result = match term.op() {
            Op::First => self.search(term),
            Op::Fold => self.fold(term),
            Op::Forall | Op::Exists => term.clone(),
            _ => {
                let args = term.args().iter().map(|arg| self.simplify(arg)).collect();
                self.settle(term.with_args(args))
            }
        };
        self.done.insert(term.clone(), result.clone());
        result
    }

    fn search(&mut self, search: &Term) -> Term {
        let low = self.simplify(&search.args()[1]);
        let high = self.simplify(&search.args()[2]);
        if high.bounds().at_most(low.bounds()) {
            return high;
        }
        let var = Term::fresh(&mut self.next_fresh, Sort::Int(Term::range(&low, &high)));
        self.indices.push(Index {
            var: var.clone(),
            first: low.clone(),
            last: high.plus(-1),
        });
        let found = self.simplify(&search.body_at(std::slice::from_ref(&var)));
        self.indices.pop();
        Term::first(&var, &low, &high, &propagate(&found))
    }

    /// The searches in a fold must come out as they do beside it, or they would be taken for others.
    fn fold(&mut self, fold: &Term) -> Term {
        let mut closed = TermMap::default();
        fold.walk(&mut TermSet::default(), &mut |part| {
            let is_closed = part != fold && part.open_bits() == 0;
            if is_closed {
                closed.insert(part.clone(), self.simplify(part));
            }
            !is_closed && !matches!(part.op(), Op::Forall | Op::Exists)
        });
        let enters = |binder: &Term| matches!(binder.op(), Op::First | Op::Fold);
        fold.rewrite_entering(enters, &mut closed, &mut |part| part)
    }

    fn settle(&self, term: Term) -> Term {
        match (term.op(), term.args()) {
            // A search ends no later than its range does.
            (Op::Le, [first, high]) if *first.op() == Op::First && first.args()[2] == *high => {
                Term::bool(true)
            }
            (Op::Le, [a, b]) if self.indices.iter().any(|index| term.mentions(&index.var)) => {
                if self.is_natural(&b.sub(a)) {
                    Term::bool(true)
                } else if self.is_natural(&a.sub(b).plus(-1)) {
                    Term::bool(false)
                } else {
                    term
                }
            }
            (Op::Wrap(ty), [a])
                if self.is_natural(&a.sub(&Term::int(ty.min())))
                    && self.is_natural(&Term::int(ty.max()).sub(a)) =>
            {
                a.clone()
            }
            (Op::Ite, [finds_nothing, high, first])
                if *first.op() == Op::First
                    && first.args()[2] == *high
                    && *finds_nothing == high.at_most(first) =>
            {
                first.clone()
            }
            // An index that was added and is taken away again, as in the length of `cells[i..i + n]`.
            (Op::Sub, [sum, b]) if *sum.op() == Op::Add && sum.args()[0] == *b => {
                sum.args()[1].clone()
            }
            _ => term,
        }
    }

    /// Whether a number is certainly not negative.
    fn is_natural(&self, number: &Term) -> bool {
        number.bounds().is_natural() || self.bounds_natural(&Poly::of(number), &mut { MAX_STEPS })
    }

    /// Puts a bound in the place of the innermost index or search, at the end that makes the sum least, and so on out.
    fn bounds_natural(&self, sum: &Poly, steps: &mut u32) -> bool {
        if is_natural(sum) {
            return true;
        }
        let atoms = sum
            .0
            .iter()
            .filter_map(|(monomial, factor)| match monomial.as_slice() {
                [atom] => Some((atom, factor, self.limits(atom, factor.is_negative())?)),
                _ => None,
            });
        let depth = |atom: &Term| {
            self.indices
                .iter()
                .rposition(|index| atom.mentions(&index.var))
        };
        if let Some((atom, factor, limits)) =
            atoms.max_by_key(|(atom, ..)| (depth(atom), atom.size()))
        {
            let mut holds_at = |limit: &Term| {
                *steps = steps.saturating_sub(1);
                let mut moved = sum.clone();
                moved.0.remove(std::slice::from_ref(atom));
                *steps > 0 && self.bounds_natural(&moved.plus(factor, &Poly::of(limit)), steps)
            };
            let holds = match limits {
                Limits::Each(limits) => limits.iter().any(&mut holds_at),
                Limits::OneOf(limits) => limits.iter().all(&mut holds_at),
            };
            if holds {
                return true;
            }
        }
        let mut related = self
            .facts
            .iter()
            .filter(|fact| shares_a_monomial(fact, sum));
        related.any(|fact| is_natural(&sum.clone().minus(fact)))
    }

    /// What bounds a term from above, or else from below.
    fn limits<'a>(&'a self, atom: &'a Term, above: bool) -> Option<Limits<'a>> {
        Some(match (atom.op(), above) {
            (Op::First, true) => Limits::Each(&atom.args()[2..3]),
            (Op::First, false) => Limits::OneOf(&atom.args()[1..3]),
            (Op::Min, true) | (Op::Max, false) => Limits::Each(atom.args()),
            (Op::Min | Op::Max, _) => Limits::OneOf(atom.args()),
            _ => {
                let index = self.indices.iter().find(|index| index.var == *atom)?;
                Limits::Each(std::slice::from_ref(if above {
                    &index.last
                } else {
                    &index.first
                }))
            }
        })
    }
}

enum Limits<'a> {
    /// Each of these is a bound.
    Each(&'a [Term]),
    /// At least one of these is.
    OneOf(&'a [Term]),
}

fn shares_a_monomial(a: &Poly, b: &Poly) -> bool {
    a.0.keys()
        .any(|monomial| !monomial.is_empty() && b.0.contains_key(monomial))
}

/// Whether the bounds of its parts show that a linear polynomial is not negative.
fn is_natural(poly: &Poly) -> bool {
    let mut least = Int::ZERO;
    for (monomial, factor) in &poly.0 {
        let end = match monomial.as_slice() {
            [] => Some(&Int::ONE),
            [atom] if factor.is_negative() => atom.bounds().high.as_ref(),
            [atom] => atom.bounds().low.as_ref(),
            _ => None,
        };
        let Some(end) = end else { return false };
        least = &least + &(factor * end);
    }
    !least.is_negative()
}
