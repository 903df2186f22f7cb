//! Polynomials, as a normal form for arithmetic.

use crate::language::{Int, Machine, Op, Term, TermMap, work};
use std::collections::BTreeMap;

/// A product of terms that are not themselves sums or products, in order.
pub(crate) type Monomial = Vec<Term>;

/// A sum of monomials with coefficients, none of them zero.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Poly(pub BTreeMap<Monomial, Int>);

impl Poly {
    /// A larger sum or product is left as it stands.
    const MAX_TERMS: usize = 500;
    const MAX_DEGREE: usize = 10;

    pub fn constant(n: Int) -> Poly {
        let mut poly = Poly::default();
        poly.add_term(Vec::new(), &n);
        poly
    }

    fn atom(term: &Term) -> Poly {
        Poly(BTreeMap::from([(vec![term.clone()], Int::ONE)]))
    }

    pub fn of(term: &Term) -> Poly {
        Expander::default().expand(term, None)
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: &Int) {
        work::add(work::MONOMIAL);
        let sum = match self.0.remove(&monomial) {
            Some(old) => &old + coefficient,
            None => coefficient.clone(),
        };
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    /// `self + factor * other`
    pub fn plus(mut self, factor: &Int, other: &Poly) -> Poly {
        for (monomial, coefficient) in &other.0 {
            self.add_term(monomial.clone(), &(factor * coefficient));
        }
        self
    }

    pub fn minus(self, other: &Poly) -> Poly {
        self.plus(&Int::from(-1), other)
    }

    fn times(&self, other: &Poly) -> Option<Poly> {
        if self.0.len() * other.0.len() > Self::MAX_TERMS
            || self.degree() + other.degree() > Self::MAX_DEGREE
        {
            return None;
        }
        let mut product = Poly::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut monomial = [left.as_slice(), right].concat();
                monomial.sort();
                product.add_term(monomial, &(a * b));
            }
        }
        Some(product)
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// What is left after taking away multiples of `other`, to remove those of its highest monomial. `None` if there are
    /// none, or that monomial has a coefficient.
    pub fn modulo(&self, other: &Poly) -> Option<Poly> {
        let (highest, sign) = other
            .0
            .iter()
            .max_by_key(|(monomial, _)| monomial.len())
            .filter(|(_, n)| n.abs() == Int::ONE)?;
        let quotient = |(monomial, n): (&Monomial, &Int)| {
            let mut rest = monomial.clone();
            highest.iter().try_for_each(|factor| {
                rest.iter()
                    .position(|own| own == factor)
                    .map(|at| drop(rest.remove(at)))
            })?;
            Some(Poly(BTreeMap::from([(rest, n * sign)])))
        };
        let step = |poly: &Poly| {
            Some(
                poly.clone()
                    .minus(&poly.0.iter().find_map(quotient)?.times(other)?),
            )
        };
        std::iter::successors(step(self), step)
            .take(Self::MAX_DEGREE)
            .last()
    }

    /// The constant term, taken out.
    fn take_constant(&mut self) -> Int {
        self.0.remove(&Vec::new()).unwrap_or(Int::ZERO)
    }

    /// The terms with positive coefficients, and the others negated.
    fn sides(&self) -> (Term, Term) {
        let side = |negative: bool| {
            let own = self
                .0
                .iter()
                .filter(|(_, coefficient)| coefficient.is_negative() == negative);
            let (constant, others): (Vec<_>, Vec<_>) =
                own.partition(|(monomial, _)| monomial.is_empty());
            sum([others, constant].concat())
        };
        (side(false), side(true))
    }

    /// The two sides of `self ≤ 0` or `self = 0` as a person would write them: with the factors of least `rank` first,
    /// and the constant, which is given apart, on neither.
    pub fn written_sides(mut self, rank: &dyn Fn(&Term) -> usize) -> (Term, Term, Int) {
        let constant = self.take_constant();
        let mut terms: Vec<_> = self.0.into_iter().collect();
        for (monomial, _) in &mut terms {
            monomial.sort_by_key(rank);
        }
        terms.sort_by_key(|(monomial, _)| rank(&monomial[0]));
        let (negative, positive): (Vec<_>, Vec<_>) = terms
            .iter()
            .map(|(monomial, n)| (monomial, n))
            .partition(|(_, n)| n.is_negative());
        (sum(positive), sum(negative), constant)
    }

    pub fn term(&self) -> Term {
        let (positive, negative) = self.sides();
        positive.sub(&negative)
    }

    /// Whether the first coefficient is negative. Of `p` and `-p` exactly one is, unless `p` is zero.
    fn leads_negative(&self) -> bool {
        self.0.values().next().is_some_and(Int::is_negative)
    }

    /// Divides by the coefficients' greatest common divisor, with the sign that makes the first positive.
    fn make_primitive(&mut self) -> Int {
        let gcd = self
            .0
            .values()
            .fold(Int::ZERO, |gcd, coefficient| gcd.gcd(coefficient));
        let divisor = if self.leads_negative() { -&gcd } else { gcd };
        for coefficient in self.0.values_mut() {
            *coefficient = &*coefficient / &divisor;
        }
        divisor
    }

    /// `self = 0`, in a form that its multiples share.
    pub fn into_equation(mut self) -> Term {
        let constant = self.take_constant();
        let divisor = self.make_primitive();
        if divisor.is_zero() || !(&constant % &divisor).is_zero() {
            return Term::bool(constant.is_zero());
        }
        self.add_term(Vec::new(), &(&constant / &divisor));
        let (positive, negative) = self.sides();
        positive.equals(&negative)
    }

    /// `self ≤ 0`, in a form that equivalent inequalities share, and that is the negation of the opposite one.
    pub fn into_inequality(mut self) -> Term {
        let constant = self.take_constant();
        let divisor = self.make_primitive();
        if divisor.is_zero() {
            return Term::bool(constant <= Int::ZERO);
        }
        let flipped = divisor.is_negative();
        let limit = if flipped {
            &constant - &Int::ONE
        } else {
            -&constant
        }
        .div_floor(&divisor.abs());
        self.add_term(Vec::new(), &-&limit);
        let (positive, negative) = self.sides();
        if flipped {
            positive.at_most(&negative).not()
        } else {
            positive.at_most(&negative)
        }
    }

    /// `self ≡ 0` modulo 2 to the power `bits`.
    pub fn into_congruence(self, bits: u32) -> Term {
        let reduced = self.reduced(bits);
        let poly = if reduced.leads_negative() {
            Poly::default().minus(&reduced)
        } else {
            reduced
        };
        poly.term()
            .wrap(Machine {
                bits,
                signed: false,
            })
            .equals(&Term::int(0))
    }

    /// With each coefficient as near to zero as it can be, modulo 2 to the power `bits`.
    fn reduced(&self, bits: u32) -> Poly {
        let mut reduced = Poly::default();
        for (monomial, coefficient) in &self.0 {
            reduced.add_term(
                monomial.clone(),
                &Machine { bits, signed: true }.wrap(coefficient),
            );
        }
        reduced
    }

    /// What `atom` equals when `self = 0`, if its coefficient is 1 or -1.
    pub fn solve_for(&self, atom: &Term) -> Option<Term> {
        let mut rest = self.clone();
        let coefficient = rest
            .0
            .remove(std::slice::from_ref(atom))
            .filter(|coefficient| coefficient.abs() == Int::ONE)?;
        Some(Poly::default().plus(&-&coefficient, &rest).term())
    }
}

/// The sum of the terms, with their coefficients' signs dropped.
fn sum(terms: Vec<(&Monomial, &Int)>) -> Term {
    terms
        .into_iter()
        .fold(Term::int(0), |sum, (monomial, coefficient)| {
            let product = monomial
                .iter()
                .fold(Term::int(1), |product, factor| product.mul(factor));
            sum.add(&Term::int(coefficient.abs()).mul(&product))
        })
}

/// Multiplies terms out.
pub(crate) struct Expander {
    /// The count of work after which terms are left as they stand.
    deadline: u64,
    done: BTreeMap<Option<u32>, TermMap<Poly>>,
}

impl Default for Expander {
    fn default() -> Expander {
        const EFFORT: u64 = 400_000;
        Expander {
            deadline: work::done() + EFFORT,
            done: BTreeMap::new(),
        }
    }
}

impl Expander {
    /// A polynomial that is equal to `term`, or congruent to it modulo 2 to the power `bits`.
    pub fn expand(&mut self, term: &Term, bits: Option<u32>) -> Poly {
        if let Some(poly) = self.done.get(&bits).and_then(|done| done.get(term)) {
            return poly.clone();
        }
        let poly = match (term.op(), term.args()) {
            (Op::Int(n), _) => return Poly::constant(n.clone()),
            _ if work::done() > self.deadline => return Poly::atom(term),
            (Op::Add, [a, b]) => Some(self.expand(a, bits).plus(&Int::ONE, &self.expand(b, bits))),
            (Op::Sub, [a, b]) => Some(self.expand(a, bits).minus(&self.expand(b, bits))),
            (Op::Mul, [a, b]) => self.expand(a, bits).times(&self.expand(b, bits)),
            (Op::Shl, [a, b]) if b.as_int().is_some() => {
                Some(self.expand(&a.mul(&Term::int(1).shl(b)), bits))
            }
            (Op::Wrap(ty), [a]) if bits.is_some_and(|bits| bits <= ty.bits) => {
                Some(self.expand(a, bits))
            }
            (Op::Ite, [condition, a, b]) => a.as_int().zip(b.as_int()).map(|(a, b)| {
                Poly::constant(b.clone()).plus(
                    &(a - b),
                    &Poly::atom(&condition.ite(&Term::int(1), &Term::int(0))),
                )
            }),
            _ => return Poly::atom(term),
        };
        let poly = poly
            .filter(|poly| poly.0.len() <= Poly::MAX_TERMS)
            .unwrap_or_else(|| Poly::atom(term));
        self.done
            .entry(bits)
            .or_default()
            .insert(term.clone(), poly.clone());
        poly
    }

    /// An equal term whose root, if it is a comparison or a wrap, is in normal form.
    pub fn normal(&mut self, term: Term) -> Term {
        let wraps = |term: &Term| {
            if let Op::Wrap(ty) = term.op() {
                Some(*ty)
            } else {
                None
            }
        };
        match (term.op(), term.args()) {
            _ if let Some((sum, modulus)) = term.as_divisibility() => {
                // A wrap changes nothing modulo a power of two that is no wider.
                let bits = Some(modulus.bits() - 1)
                    .filter(|&bits| bits > 0 && Int::pow2(bits) == *modulus);
                let mut rest = Poly::default();
                for (monomial, n) in self.expand(sum, bits).0 {
                    rest.add_term(monomial, &(&n % modulus));
                }
                rest.term()
                    .rem(&Term::int(modulus.clone()))
                    .equals(&Term::int(0))
            }
            (Op::Le, [a, b]) => self
                .expand(a, None)
                .minus(&self.expand(b, None))
                .into_inequality(),
            (Op::Eq, [a, b]) if a.is_number() => {
                let holds_both = |ty: &Machine| ty.sort().includes(&a.sort().hull(b.sort()));
                let bits = wraps(a).or(wraps(b)).filter(holds_both).map(|ty| ty.bits);
                let difference = self.expand(a, bits).minus(&self.expand(b, bits));
                match bits {
                    Some(bits) => difference.into_congruence(bits),
                    None => difference.into_equation(),
                }
            }
            (Op::Wrap(ty), [a]) => self
                .expand(a, Some(ty.bits))
                .reduced(ty.bits)
                .term()
                .wrap(*ty),
            _ => term,
        }
    }
}

impl Term {
    /// An equal term with every comparison and wrap in normal form.
    pub(crate) fn normalized(&self) -> Term {
        let mut expander = Expander::default();
        self.rewrite(&mut TermMap::default(), &mut |term| expander.normal(term))
    }

    /// The number and the modulus, if the term says that a positive constant divides a number.
    pub(crate) fn as_divisibility(&self) -> Option<(&Term, &Int)> {
        let (Op::Eq, [rest, zero]) = (self.op(), self.args()) else {
            return None;
        };
        let (Op::Rem, [number, modulus]) = (rest.op(), rest.args()) else {
            return None;
        };
        zero.as_int()?.is_zero().then_some((
            number,
            modulus.as_int().filter(|modulus| **modulus > Int::ZERO)?,
        ))
    }

    /// The term as it would be if nothing wrapped. It is a guess, not an equal.
    pub(crate) fn without_wraps(&self) -> Term {
        let bare = &mut |term: Term| {
            if let Op::Wrap(_) = term.op() {
                term.args()[0].clone()
            } else {
                term
            }
        };
        self.rewrite(&mut TermMap::default(), bare)
    }
}
