//! Rewrites that make a ground formula easier for the solver.

use super::integers::masked;
use crate::language::{Int, Op, Sort, Term, TermMap, TermSet, has};
use crate::solver::poly::Poly;

/// An equivalent formula, in which each conjunct is used to simplify the others.
pub(super) fn propagate(formula: &Term) -> Term {
    let mut formula = formula.clone();
    for _ in 0..6 {
        let conjuncts = formula.conjuncts();
        let mut known = TermMap::default();
        for conjunct in &conjuncts {
            let (atom, holds) = literal(conjunct);
            if known.insert(atom.clone(), Term::bool(holds)).is_some() {
                return Term::bool(false);
            }
        }
        let mut done = known.clone();
        let mut recall = |term: Term| known.get(&term).cloned().unwrap_or(term);
        let simplified = Term::all(conjuncts.iter().map(|conjunct| match literal(conjunct) {
            (atom, _) if !atom.binds().is_empty() => conjunct.clone(),
            (atom, holds) => {
                let args = atom
                    .args()
                    .iter()
                    .map(|arg| arg.rewrite(&mut done, &mut recall))
                    .collect();
                atom.with_args(args).equals(&Term::bool(holds))
            }
        }));
        if simplified == formula {
            break;
        }
        formula = simplified;
    }
    formula
}

/// An equivalent formula, in which a variable that a conjunct equates with a number is that number everywhere else.
pub(super) fn with_constants(formula: &Term) -> Term {
    let constant = |(_, value): &(Term, Term)| value.as_int().is_some();
    let is_simple = |conjunct: &&Term| conjunct.size() == 3;
    let known: Vec<_> = formula
        .conjuncts()
        .iter()
        .filter(is_simple)
        .filter_map(definition)
        .filter(constant)
        .collect();
    Term::all(known.iter().map(|(var, value)| var.equals(value))).and(&formula.substitute(&known))
}

fn literal(conjunct: &Term) -> (&Term, bool) {
    if *conjunct.op() == Op::Not {
        (&conjunct.args()[0], false)
    } else {
        (conjunct, true)
    }
}

/// The formula with its equations solved and its arithmetic multiplied out. It has the same models, but for new variables.
/// One that was solved for stays in its equation alone, which keeps its bounds and its value in a model.
pub(super) fn solve_equations(formula: &Term) -> Term {
    if formula.has(has::QUANTIFIER) {
        return formula.clone();
    }
    let (mut rest, mut solved) = (propagate(formula), Vec::<(Term, Term)>::new());
    let (mut next_fresh, mut multiples) = (formula.next_fresh(), TermSet::default());
    for _ in 0..6 {
        let mut progress = false;
        while let Some((var, value)) = rest
            .conjuncts()
            .iter()
            .find_map(definition)
            .or_else(|| multiple(&rest, &mut next_fresh, &mut multiples))
        {
            rest = rest.replace(&var, &value);
            solved
                .iter_mut()
                .for_each(|(_, other)| *other = other.replace(&var, &value));
            solved.push((var, value));
            progress = true;
        }
        let normal = propagate(&with_tight_bounds(&reduced(&without_checked_wraps(
            &rest.normalized(),
        ))));
        progress |= normal != rest;
        rest = normal;
        if !progress {
            break;
        }
    }
    Term::all(solved.iter().map(|(var, value)| var.equals(value))).and(&rest)
}

/// Settles the equations and wraps in a normalized formula that differ by a constant from a multiple of one equation.
fn reduced(formula: &Term) -> Term {
    let conjuncts = formula.conjuncts();
    let difference = |term: &Term| match (term.op(), term.args()) {
        (Op::Eq, [a, b]) if a.is_number() && term.has(has::PRODUCT) => Some(Poly::of(&a.sub(b))),
        _ => None,
    };
    let equations = conjuncts
        .iter()
        .filter_map(|conjunct| Some((conjunct, difference(conjunct)?)));
    let Some((own, zero)) = equations.min_by_key(|(_, zero)| zero.degree()) else {
        return formula.clone();
    };
    let constant = |poly: Poly| poly.modulo(&zero).filter(|rest| rest.degree() == 0);
    let reduce = &mut |term: Term| match (term.op(), term.args()) {
        (Op::Wrap(ty), [operand]) => {
            constant(Poly::of(operand)).map_or(term.clone(), |rest| rest.term().wrap(*ty))
        }
        _ => difference(&term)
            .and_then(constant)
            .map_or(term, Poly::into_equation),
    };
    let mut done = TermMap::default();
    own.and(&Term::all(
        conjuncts
            .iter()
            .filter(|other| *other != own)
            .map(|other| other.rewrite(&mut done, reduce)),
    ))
}

/// Removes the wraps whose operands a normalized formula says are in range.
fn without_checked_wraps(formula: &Term) -> Term {
    if !formula.has(has::WRAP) {
        return formula.clone();
    }
    let (known, mut relied_on): (TermSet, _) =
        (formula.conjuncts().into_iter().collect(), Vec::new());
    let bare = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let (Op::Wrap(ty), [operand]) = (term.op(), term.args()) else {
            return term;
        };
        let fits = operand.fits(*ty).normalized();
        if !fits.conjuncts().iter().all(|bound| known.contains(bound)) {
            return term;
        }
        relied_on.push(fits);
        operand.clone()
    });
    Term::all(relied_on).and(&bare)
}

/// Adds an equation for each bound in a normalized formula that another meets from the other side.
fn with_tight_bounds(formula: &Term) -> Term {
    let conjuncts = formula.conjuncts();
    let tight = |conjunct: &Term| {
        let (atom, holds) = literal(conjunct);
        let (Op::Le, [a, b], false) = (atom.op(), atom.args(), atom.has(has::PRODUCT)) else {
            return None;
        };
        let excess = Poly::of(&if holds { b.sub(a) } else { a.sub(b).plus(-1) });
        let meets = excess.clone().into_inequality();
        (meets.as_bool() == Some(true) || conjuncts.contains(&meets))
            .then(|| excess.into_equation())
    };
    conjuncts
        .iter()
        .filter_map(tight)
        .fold(formula.clone(), |formula, equation| formula.and(&equation))
}

/// A variable that a conjunct fixes, and its value, which does not mention it.
fn definition(conjunct: &Term) -> Option<(Term, Term)> {
    let (Op::Eq, [a, b]) = (conjunct.op(), conjunct.args()) else {
        return None;
    };
    let defines = |var: &Term, value: &Term| {
        (var.is_var() && !value.mentions(var)).then(|| (var.clone(), value.clone()))
    };
    defines(a, b).or_else(|| defines(b, a)).or_else(|| {
        let difference = a.is_number().then(|| Poly::of(&a.sub(b)))?;
        let mut vars = difference
            .0
            .keys()
            .filter(|monomial| monomial.len() == 1)
            .map(|monomial| &monomial[0]);
        vars.find_map(|var| defines(var, &difference.solve_for(var)?))
    })
}

/// A variable in a sum that a conjunct says is a multiple of a constant, in terms of a new one: how many times it is.
/// `named` are the new variables so far, which are not solved for in their turn.
fn multiple(formula: &Term, next_fresh: &mut u32, named: &mut TermSet) -> Option<(Term, Term)> {
    formula.conjuncts().iter().find_map(|conjunct| {
        let (sum, modulus) = conjunct
            .as_divisibility()
            .filter(|_| !conjunct.has(has::PRODUCT | has::WRAP | has::ITE))?;
        let (poly, modulus) = (Poly::of(sum), Term::int(modulus.clone()));
        let is_free = |var: &&Term| {
            !named.contains(var)
                && poly
                    .solve_for(var)
                    .is_some_and(|value| !value.mentions(var))
        };
        let var = sum.free_vars().iter().find(is_free)?.clone();
        let times = Term::fresh(next_fresh, sum.div(&modulus).sort().clone());
        named.insert(times.clone());
        Some((
            var.clone(),
            poly.minus(&Poly::of(&modulus.mul(&times)))
                .solve_for(&var)?,
        ))
    })
}

/// Replaces each division by a variable with its defining equation, so that it can be multiplied out.
pub(super) fn name_quotients(formula: &Term, next_fresh: &mut u32) -> Term {
    let (mut axioms, mut named) = (Vec::new(), TermMap::<[Term; 2]>::default());
    let zero = Term::int(0);
    let size = |x: &Term| {
        if x.bounds().is_natural() {
            x.clone()
        } else {
            x.greatest(&zero.sub(x))
        }
    };
    let rewritten = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let (a, b, part) = match (term.op(), term.args()) {
            (Op::Div, [a, b]) => (a, b.clone(), 0),
            (Op::Rem, [a, b]) => (a, b.clone(), 1),
            (Op::Shr, [a, b]) if b.as_int().is_some() && a.bounds().is_natural() => {
                (a, Term::int(1).shl(b), 0)
            }
            (Op::BitAnd, [a, b]) if b.as_int() == Some(&Int::ONE) && a.bounds().is_natural() => {
                (a, Term::int(2), 1)
            }
            _ => return term,
        };
        let name = || {
            let [quotient, rest] =
                [a.div(&b), a.rem(&b)].map(|part| Term::fresh(next_fresh, part.sort().clone()));
            let signed = zero
                .at_most(a)
                .ite(&zero.at_most(&rest), &rest.at_most(&zero));
            axioms.push(a.equals(&b.mul(&quotient).add(&rest)));
            axioms.push(b.equals(&zero).ite(
                &quotient.equals(&zero),
                &signed.and(&size(&rest).below(&size(&b))),
            ));
            [quotient, rest]
        };
        named
            .entry(Term::apply("pair", vec![a.clone(), b.clone()], Sort::Bool))
            .or_insert_with(name)[part]
            .clone()
    });
    Term::all(axioms).and(&rewritten)
}

/// Gives each step of a long sum of conditional steps a variable. Its bounds let the solver bound the sum, where it
/// would otherwise try the combinations of conditions.
pub(super) fn name_steps(formula: &Term, next_fresh: &mut u32) -> Term {
    const LONG: usize = 12;
    if !formula.has(has::ITE) || formula.has(has::QUANTIFIER) || formula.size() < 4 * LONG as u32 {
        return formula.clone();
    }
    let mut definitions = Vec::new();
    let named = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let (Op::Add, [base, step]) = (term.op(), term.args()) else {
            return term;
        };
        let (Op::Ite, [condition, yes, no]) = (step.op(), step.args()) else {
            return term;
        };
        let name = Term::fresh(next_fresh, step.sort().clone());
        definitions.push(condition.ite(&name.equals(yes), &name.equals(no)));
        base.add(&name)
    });
    if definitions.len() < LONG {
        formula.clone()
    } else {
        Term::all(definitions).and(&named)
    }
}

/// A weaker formula, in which the bitwise operators that integers cannot express are variables with a few laws, and
/// with `products` so are products of variables.
pub(super) fn relax(
    formula: &Term,
    products: bool,
    exact_bytes: bool,
    next_fresh: &mut u32,
) -> Term {
    if !formula.has(has::BITS | if products { has::PRODUCT } else { 0 }) {
        return formula.clone();
    }
    let (mut laws, mut multiples, zero) = (Vec::new(), Vec::new(), Term::int(0));
    let (mut bytes, mut bitwise) = (Bytes::default(), Vec::<(Term, Term)>::new());
    let relaxed = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let [a, b] = term.args() else { return term };
        if exact_bytes && let Some(exact) = bytes.combine(&term, next_fresh, &mut laws) {
            return exact;
        }
        let nonlinear = products && b.as_int().is_none();
        let relaxes = match term.op() {
            Op::BitAnd | Op::BitOr | Op::BitXor => masked(&term).is_none(),
            Op::Mul => nonlinear && a.as_int().is_none(),
            Op::Div | Op::Rem => nonlinear,
            _ => false,
        };
        if !relaxes {
            return term;
        }
        let r = Term::fresh(next_fresh, term.sort().clone());
        let (natural, sum) = (zero.at_most(a).and(&zero.at_most(b)), a.add(b));
        let is_zero = |x: &Term| x.equals(&zero);
        let (always, if_natural) = match term.op() {
            Op::BitAnd => (
                a.equals(b).implies(&r.equals(a)),
                r.at_most(a).and(&r.at_most(b)),
            ),
            Op::BitOr => (
                is_zero(&r).equals(&is_zero(a).and(&is_zero(b))),
                a.at_most(&r).and(&b.at_most(&r)).and(&r.at_most(&sum)),
            ),
            Op::BitXor => (
                is_zero(&r).equals(&a.equals(b)),
                r.at_most(&sum)
                    .and(&a.at_most(&r.add(b)))
                    .and(&b.at_most(&r.add(a))),
            ),
            Op::Mul => (
                is_zero(&r).equals(&is_zero(a).or(&is_zero(b))),
                is_zero(&r).or(&a.at_most(&r).and(&b.at_most(&r))),
            ),
            Op::Rem => (
                Term::bool(true),
                r.at_most(a)
                    .and(&is_zero(b).or(&r.below(b)))
                    .and(&b.at_most(a).or(&r.equals(a))),
            ),
            _ => (Term::bool(true), r.at_most(a)),
        };
        laws.push(always.and(&natural.implies(&zero.at_most(&r).and(&if_natural))));
        bitwise.extend(
            matches!(term.op(), Op::BitAnd | Op::BitOr | Op::BitXor)
                .then(|| (term.clone(), r.clone())),
        );
        if *term.op() == Op::Mul {
            laws.extend((a == b).then(|| a.at_most(&r).and(&zero.sub(a).at_most(&r))));
            multiples.extend([[a, b, &r], [b, a, &r]].map(|parts| parts.map(Term::clone)));
        }
        r
    });
    for (at, (term, result)) in bitwise
        .iter()
        .enumerate()
        .filter(|_| bitwise.len() <= MAX_COMPARED)
    {
        for (other, same) in bitwise[..at]
            .iter()
            .filter(|(other, _)| other.op() == term.op())
        {
            let operands = term
                .args()
                .iter()
                .zip(other.args())
                .map(|(a, b)| a.equals(b));
            laws.push(Term::all(operands).implies(&result.equals(same)));
        }
    }
    multiples.dedup();
    Term::all(
        laws.into_iter()
            .chain(order_laws(&multiples).take(MAX_ORDER_LAWS)),
    )
    .and(&relaxed)
}

/// Bytes, as their bits. A few bitwise operators on bytes can be put exactly, where wide indices keep the rest of the
/// formula from suiting bit-vectors.
#[derive(Default)]
struct Bytes(TermMap<Vec<Term>>);

impl Bytes {
    const MAX: usize = 16;

    fn number(bits: &[Term]) -> Term {
        bits.iter().zip(0..).fold(Term::int(0), |sum, (bit, at)| {
            sum.add(&bit.ite(&Term::int(1 << at), &Term::int(0)))
        })
    }

    fn combine(&mut self, term: &Term, next_fresh: &mut u32, laws: &mut Vec<Term>) -> Option<Term> {
        let combine: fn(&Term, &Term) -> Term = match term.op() {
            Op::BitAnd => Term::and,
            Op::BitOr => Term::or,
            Op::BitXor => |a, b| a.equals(b).not(),
            _ => return None,
        };
        if self.0.len() >= Self::MAX
            || !term
                .args()
                .iter()
                .all(|arg| Sort::between(0, 255).includes(arg.sort()))
        {
            return None;
        }
        let mut bits = |byte: &Term| {
            let make = || {
                let bit = |at| {
                    byte.as_int().map_or_else(
                        || Term::fresh(next_fresh, Sort::Bool),
                        |n| Term::bool(!(n & &Int::pow2(at)).is_zero()),
                    )
                };
                let bits: Vec<Term> = (0..8).map(bit).collect();
                laws.push(byte.equals(&Bytes::number(&bits)));
                bits
            };
            self.0.entry(byte.clone()).or_insert_with(make).clone()
        };
        let combined: Vec<Term> = bits(&term.args()[0])
            .iter()
            .zip(&bits(&term.args()[1]))
            .map(|(a, b)| combine(a, b))
            .collect();
        let number = Bytes::number(&combined);
        self.0.insert(number.clone(), combined);
        Some(number)
    }
}

/// With no more bitwise operators than this, the laws say that equal operands give equal results.
const MAX_COMPARED: usize = 8;
const MAX_ORDER_LAWS: usize = 8;

/// Two multiples of one number are equal, or differ by that number, or by at least twice it. Each multiple is given as
/// the number, what it is multiplied by, and the product.
fn order_laws(multiples: &[[Term; 3]]) -> impl Iterator<Item = Term> {
    let pairs = multiples
        .iter()
        .enumerate()
        .flat_map(|(at, second)| multiples[..at].iter().map(move |first| (first, second)));
    pairs
        .filter(|(first, second)| first[0] == second[0] && first[1].is_var() && second[1].is_var())
        .map(|([x, a, xa], [_, b, xb])| {
            let above = |a: &Term, xa: &Term, b: &Term, xb: &Term| {
                let two_more = xa.add(x).add(x);
                a.plus(1).equals(b).ite(
                    &xa.add(x).equals(xb),
                    &Term::int(0)
                        .at_most(x)
                        .ite(&two_more.at_most(xb), &xb.at_most(&two_more)),
                )
            };
            a.below(b).ite(
                &above(a, xa, b, xb),
                &b.below(a).ite(&above(b, xb, a, xa), &xa.equals(xb)),
            )
        })
}

/// Formulas whose disjunction is this one, and in which more can be multiplied out.
pub(super) fn split(formula: &Term) -> Option<Vec<Term>> {
    let conjuncts = formula.conjuncts();
    for (at, conjunct) in conjuncts
        .iter()
        .enumerate()
        .filter(|(_, conjunct)| conjunct.has(has::PRODUCT))
    {
        let (mut cases, linear): (Vec<_>, Vec<_>) = conjunct
            .disjuncts()
            .into_iter()
            .partition(|case| case.has(has::PRODUCT));
        cases.extend((!linear.is_empty()).then(|| Term::any(linear)));
        if cases.len() > 1 {
            let others = Term::all(conjuncts[..at].iter().chain(&conjuncts[at + 1..]).cloned());
            return Some(cases.iter().map(|case| others.and(case)).collect());
        }
    }
    let mut condition = None;
    formula.walk(&mut TermSet::default(), &mut |term| {
        if *term.op() == Op::Ite && condition.is_none() {
            condition = Some(term.args()[0].clone());
        }
        condition.is_none()
            && term.has(has::ITE)
            && term.binds().is_empty()
            && (term.has(has::PRODUCT) || !term.is_bool())
    });
    let Some(condition) = condition else {
        return by_values(formula);
    };
    let case = |holds: bool| {
        let decided = formula.rewrite(
            &mut TermMap::from_iter([(condition.clone(), Term::bool(holds))]),
            &mut |term| term,
        );
        condition.equals(&Term::bool(holds)).and(&decided)
    };
    Some(vec![case(true), case(false)])
}

/// A case for each value of a factor that has only a few, as a remainder may.
fn by_values(formula: &Term) -> Option<Vec<Term>> {
    let mut narrow = None;
    formula.walk(&mut TermSet::default(), &mut |term| {
        let values = |var: &Term| {
            let (low, high) = var.bounds().ends().filter(|_| var.is_var())?;
            let count = (high - low).to::<u8>().filter(|&count| count <= 3)?;
            Some(
                (0..=count)
                    .map(|step| formula.and(&var.equals(&Term::int(low + &step.into()))))
                    .collect(),
            )
        };
        if *term.op() == Op::Mul
            && narrow.is_none()
            && term.args().iter().all(|factor| factor.as_int().is_none())
        {
            narrow = term.args().iter().find_map(values);
        }
        term.has(has::PRODUCT)
    });
    narrow
}

/// The smallest wrap that is not in `kept`, and the condition under which it changes its operand.
pub(super) fn next_wrap(formula: &Term, kept: &TermSet) -> Option<(Term, Term)> {
    let mut wraps = Vec::new();
    formula.walk(&mut TermSet::default(), &mut |term| {
        if let (Op::Wrap(ty), false) = (term.op(), kept.contains(term)) {
            wraps.push((term.size(), term.clone(), *ty));
        }
        term.has(has::WRAP) && term.binds().is_empty()
    });
    let (_, wrap, ty) = wraps.into_iter().min_by_key(|(size, ..)| *size)?;
    let overflows = wrap.args()[0].fits(ty).not().normalized();
    Some((wrap, overflows))
}
