//! Puts variables with laws in the place of the operators that are hard on the solver.
//!
//! Each law is true of the operator, so a model of the formula gives a model of the result.

use super::integers::masked;
use crate::language::{Int, Op, Sort, Term, TermMap, has};

/// With no more bitwise operators than this, the laws say that equal operands give equal results.
const MAX_COMPARED: usize = 8;
const MAX_ORDER_LAWS: usize = 8;

/// What is put in the place of an operator that integers cannot express.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relax {
    /// A variable for each bitwise operator.
    Bits,
    /// The same, but for those on bytes, which are put exactly.
    WideBits,
    /// A variable for each bitwise operator, and for each product, quotient and remainder of variables.
    Products,
}

/// A weaker formula, in which some operators are variables with a few laws.
pub(super) fn relax(formula: &Term, how: Relax, next_fresh: &mut u32) -> Term {
    let products = how == Relax::Products;
    if !(formula.has(has::BITS) || (products && formula.has(has::PRODUCT))) {
        return formula.clone();
    }
    let (mut laws, mut named) = (Vec::new(), Vec::new());
    let mut bytes = Bytes::default();
    let relaxed = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let [a, b] = term.args() else { return term };
        if how == Relax::WideBits
            && let Some(exact) = bytes.combine(&term, next_fresh, &mut laws)
        {
            return exact;
        }
        let is_hard = match term.op() {
            Op::BitAnd | Op::BitOr | Op::BitXor => masked(&term).is_none(),
            Op::Mul => products && a.as_int().is_none() && b.as_int().is_none(),
            Op::Div | Op::Rem => products && b.as_int().is_none(),
            _ => false,
        };
        if !is_hard {
            return term;
        }
        let result = Term::fresh(next_fresh, term.sort().clone());
        laws.push(law(term.op(), a, b, &result));
        named.push((term, result.clone()));
        result
    });
    let (bitwise, others): (Vec<_>, Vec<_>) =
        named.into_iter().partition(|(term, _)| is_bitwise(term));
    add_congruences(&bitwise, &mut laws);
    add_congruences(&others, &mut laws);
    add_order_laws(&others, &mut laws);
    Term::all(laws).and(&relaxed)
}

fn is_bitwise(term: &Term) -> bool {
    matches!(term.op(), Op::BitAnd | Op::BitOr | Op::BitXor)
}

/// What is true of `r`, if it is the operator's result on `a` and `b`.
fn law(op: &Op, a: &Term, b: &Term, r: &Term) -> Term {
    let (zero, sum) = (Term::int(0), a.add(b));
    let is_zero = |x: &Term| x.equals(&zero);
    let always = match op {
        Op::BitAnd => a.equals(b).implies(&r.equals(a)),
        Op::BitOr => is_zero(r).equals(&is_zero(a).and(&is_zero(b))),
        Op::BitXor => is_zero(r).equals(&a.equals(b)),
        Op::Mul => is_zero(r).equals(&is_zero(a).or(&is_zero(b))),
        _ => Term::bool(true),
    };
    let if_natural = match op {
        Op::BitAnd => r.at_most(a).and(&r.at_most(b)),
        Op::BitOr => a.at_most(r).and(&b.at_most(r)).and(&r.at_most(&sum)),
        Op::BitXor => Term::all([r.at_most(&sum), a.at_most(&r.add(b)), b.at_most(&r.add(a))]),
        Op::Mul => is_zero(r).or(&a.at_most(r).and(&b.at_most(r))),
        Op::Rem => Term::all([
            r.at_most(a),
            is_zero(b).or(&r.below(b)),
            b.at_most(a).or(&r.equals(a)),
        ]),
        _ => r.at_most(a),
    };
    let natural = zero.at_most(a).and(&zero.at_most(b));
    let law = always.and(&natural.implies(&zero.at_most(r).and(&if_natural)));
    if *op == Op::Mul && a == b {
        return law.and(&a.at_most(r).and(&zero.sub(a).at_most(r)));
    }
    law
}

/// Equal operands give equal results.
fn add_congruences(named: &[(Term, Term)], laws: &mut Vec<Term>) {
    if named.len() > MAX_COMPARED {
        return;
    }
    for (at, (term, result)) in named.iter().enumerate() {
        for (other, same) in &named[..at] {
            if other.op() == term.op() {
                let equal = |at: usize| term.args()[at].equals(&other.args()[at]);
                laws.push(equal(0).and(&equal(1)).implies(&result.equals(same)));
            }
        }
    }
}

/// Two multiples of one number are equal, or differ by that number, or by at least twice it.
fn add_order_laws(named: &[(Term, Term)], laws: &mut Vec<Term>) {
    let mut multiples = Vec::new();
    for (term, product) in named {
        if let (Op::Mul, [a, b]) = (term.op(), term.args()) {
            multiples.extend([(a, b, product), (b, a, product)]);
        }
    }
    multiples.dedup();
    multiples.retain(|(_, times, _)| times.is_var());
    let limit = laws.len() + MAX_ORDER_LAWS;
    for (at, &(x, b, xb)) in multiples.iter().enumerate() {
        for &(_, a, xa) in multiples[..at].iter().filter(|other| other.0 == x) {
            let unless_below = b
                .below(a)
                .ite(&ordered(x, [b, xb], [a, xa]), &xa.equals(xb));
            laws.push(a.below(b).ite(&ordered(x, [a, xa], [b, xb]), &unless_below));
        }
    }
    laws.truncate(limit);
}

/// What is true of `xa`, which is `x * a`, and `xb`, which is `x * b`, if `a < b`.
fn ordered(x: &Term, [a, xa]: [&Term; 2], [b, xb]: [&Term; 2]) -> Term {
    let two_more = xa.add(x).add(x);
    let far_apart = Term::int(0)
        .at_most(x)
        .ite(&two_more.at_most(xb), &xb.at_most(&two_more));
    a.plus(1).equals(b).ite(&xa.add(x).equals(xb), &far_apart)
}

/// Bytes, as their bits. A few bitwise operators on bytes can be put exactly, where wide indices keep the rest of the
/// formula from suiting bit-vectors.
#[derive(Default)]
struct Bytes(TermMap<Vec<Term>>);

impl Bytes {
    const MAX: usize = 16;

    fn number(bits: &[Term]) -> Term {
        let mut sum = Term::int(0);
        for (bit, at) in bits.iter().zip(0..) {
            sum = sum.add(&bit.ite(&Term::int(1 << at), &Term::int(0)));
        }
        sum
    }

    fn bits(&mut self, byte: &Term, next_fresh: &mut u32, laws: &mut Vec<Term>) -> Vec<Term> {
        if let Some(bits) = self.0.get(byte) {
            return bits.clone();
        }
        let mut bits = Vec::new();
        for at in 0..8 {
            bits.push(match byte.as_int() {
                Some(n) => Term::bool(!(n & &Int::pow2(at)).is_zero()),
                None => Term::fresh(next_fresh, Sort::Bool),
            });
        }
        laws.push(byte.equals(&Bytes::number(&bits)));
        self.0.insert(byte.clone(), bits.clone());
        bits
    }

    fn combine(&mut self, term: &Term, next_fresh: &mut u32, laws: &mut Vec<Term>) -> Option<Term> {
        let combine: fn(&Term, &Term) -> Term = match term.op() {
            Op::BitAnd => Term::and,
            Op::BitOr => Term::or,
            Op::BitXor => |a, b| a.equals(b).not(),
            _ => return None,
        };
        let is_byte = |arg: &Term| Sort::between(0, 255).includes(arg.sort());
        if self.0.len() >= Self::MAX || !term.args().iter().all(is_byte) {
            return None;
        }
        let left = self.bits(&term.args()[0], next_fresh, laws);
        let right = self.bits(&term.args()[1], next_fresh, laws);
        let combined: Vec<Term> = left
            .iter()
            .zip(&right)
            .map(|(a, b)| combine(a, b))
            .collect();
        let number = Bytes::number(&combined);
        self.0.insert(number.clone(), combined);
        Some(number)
    }
}

/// Replaces each division with its defining equation, so that it can be multiplied out.
pub(super) fn name_quotients(formula: &Term, next_fresh: &mut u32) -> Term {
    let mut axioms = Vec::new();
    let mut named = std::collections::BTreeMap::new();
    let rewritten = formula.rewrite(&mut TermMap::default(), &mut |term| {
        let [a, b] = term.args() else { return term };
        let (divisor, part) = match term.op() {
            Op::Div => (b.clone(), 0),
            Op::Rem => (b.clone(), 1),
            Op::Shr if b.as_int().is_some() && a.bounds().is_natural() => (Term::int(1).shl(b), 0),
            Op::BitAnd if b.as_int() == Some(&Int::ONE) && a.bounds().is_natural() => {
                (Term::int(2), 1)
            }
            _ => return term,
        };
        let parts = named.entry((a.clone(), divisor.clone()));
        parts.or_insert_with(|| divide(a, &divisor, next_fresh, &mut axioms))[part].clone()
    });
    Term::all(axioms).and(&rewritten)
}

/// Variables for a quotient and a remainder.
fn divide(a: &Term, b: &Term, next_fresh: &mut u32, axioms: &mut Vec<Term>) -> [Term; 2] {
    let zero = Term::int(0);
    let size = |x: &Term| {
        if x.bounds().is_natural() {
            x.clone()
        } else {
            x.greatest(&zero.sub(x))
        }
    };
    let quotient = Term::fresh(next_fresh, a.div(b).sort().clone());
    let rest = Term::fresh(next_fresh, a.rem(b).sort().clone());
    let has_the_sign = zero
        .at_most(a)
        .ite(&zero.at_most(&rest), &rest.at_most(&zero));
    let is_small = has_the_sign.and(&size(&rest).below(&size(b)));
    axioms.push(a.equals(&b.mul(&quotient).add(&rest)));
    axioms.push(b.equals(&zero).ite(&quotient.equals(&zero), &is_small));
    [quotient, rest]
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
