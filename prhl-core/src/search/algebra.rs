//! Finds the polynomial equations that sampled states satisfy, by linear algebra modulo a prime.

use crate::language::{Int, Machine, Term};
use crate::solver::poly::Poly;

const PRIME: u64 = (1 << 61) - 1;
const MAX_BASIS: usize = 170;

fn mul(a: u64, b: u64) -> u64 {
    let product = a as u128 * b as u128;
    let sum = (product as u64 & PRIME) + (product >> 61) as u64;
    if sum >= PRIME { sum - PRIME } else { sum }
}

fn inverse(a: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| {
        mul(
            mul(power, power),
            if (PRIME - 2) >> bit & 1 == 1 { a } else { 1 },
        )
    })
}

/// The fraction with small terms that is congruent to `n`.
fn fraction(n: u64) -> Option<(i128, i128)> {
    let (mut a, mut b, mut x, mut y) = (i128::from(PRIME), i128::from(n), 0i128, 1i128);
    while b >= 1 << 30 {
        (a, b, x, y) = (b, a % b, y, x - a / b * y);
    }
    (y.abs() < 1 << 16).then_some((b * y.signum(), y.abs()))
}

/// The span of some monomials' values on the samples.
#[derive(Clone, Default)]
struct Span {
    /// As lists of variables in order.
    monomials: Vec<Vec<usize>>,
    /// A pivot, and a row: a combination's values on the samples, followed by its coefficients.
    rows: Vec<(usize, Vec<u64>)>,
    work: u64,
}

impl Span {
    /// Adds a monomial, or returns the coefficients with which it and the earlier ones sum to zero.
    fn add(&mut self, monomial: Vec<usize>, columns: &[Vec<u64>]) -> Option<Vec<u64>> {
        let samples = columns[0].len();
        let mut row: Vec<u64> = (0..samples)
            .map(|at| {
                monomial
                    .iter()
                    .fold(1, |product, &var| mul(product, columns[var][at]))
            })
            .collect();
        row.resize(samples + self.rows.len(), 0);
        row.push(1);
        for (pivot, other) in &self.rows {
            let (factor, row, other) = (PRIME - row[*pivot], row.as_mut_slice(), other.as_slice());
            // An index loop is several times faster than an iterator in an unoptimised build.
            let mut at = if factor == PRIME { other.len() } else { *pivot };
            self.work += (other.len() - at) as u64;
            while at < other.len() {
                let sum = row[at] + mul(factor, other[at]);
                row[at] = if sum >= PRIME { sum - PRIME } else { sum };
                at += 1;
            }
        }
        let Some(pivot) = row[..samples].iter().position(|&value| value != 0) else {
            return Some(row.split_off(samples));
        };
        let scale = inverse(row[pivot]);
        self.rows
            .push((pivot, row.iter().map(|&value| mul(value, scale)).collect()));
        self.monomials.push(monomial);
        None
    }

    fn relation(&self, last: &[usize], coefficients: &[u64], numbers: &[Term]) -> Option<Poly> {
        let fractions = coefficients
            .iter()
            .map(|&n| fraction(n))
            .collect::<Option<Vec<_>>>()?;
        let scale = fractions.iter().fold(Int::ONE, |scale, &(_, below)| {
            &(&scale * &below.into()) / &scale.gcd(&below.into())
        });
        let mut poly = Poly::default();
        for (monomial, (above, below)) in self
            .monomials
            .iter()
            .map(Vec::as_slice)
            .chain([last])
            .zip(fractions)
        {
            let mut factors: Vec<Term> = monomial.iter().map(|&var| numbers[var].clone()).collect();
            factors.sort();
            poly.add_term(factors, &(&(&scale * &above.into()) / &below.into()));
        }
        Some(poly)
    }
}

/// Polynomials in `numbers` that are zero on all the `samples`, and the work that it took to find them.
///
/// Variables are taken from the slowest growing up. One that is a polynomial in the earlier ones is defined by it and
/// takes no further part, which gives the solver equations that it can substitute.
pub(super) fn equations(numbers: &[Term], samples: &[Vec<Int>], degree: usize) -> (Vec<Poly>, u64) {
    let residue = |n: &Int| n.modulo(&PRIME.into()).to().unwrap_or(0);
    let columns: Vec<Vec<u64>> = (0..numbers.len())
        .map(|var| samples.iter().map(|row| residue(&row[var])).collect())
        .collect();
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by_cached_key(|&var| samples.iter().map(|row| row[var].abs()).max());
    let (mut base, mut span, mut found, mut implicit, mut work) =
        (Vec::new(), Span::default(), Vec::new(), Vec::new(), 0);
    if samples.len() < 12 || numbers.is_empty() {
        return (found, work);
    }
    span.add(Vec::new(), &columns);
    for var in order {
        let mut trial = span.clone();
        if let Some(coefficients) = trial.add(vec![var], &columns) {
            found.extend(span.relation(&[var], &coefficients, numbers));
        } else {
            base.push(var);
            (span, implicit) = vanishing(&base, &columns, degree, numbers);
            work += span.work;
        }
    }
    found.extend(implicit);
    (found, work)
}

/// The Buchberger–Möller algorithm: monomials in order of degree, skipping the multiples of those already explained.
fn vanishing(
    vars: &[usize],
    columns: &[Vec<u64>],
    degree: usize,
    numbers: &[Term],
) -> (Span, Vec<Poly>) {
    let (mut span, mut found, mut layer) = (Span::default(), Vec::new(), vec![Vec::new()]);
    span.add(Vec::new(), columns);
    for _ in 0..degree {
        let mut next: Vec<Vec<usize>> = Vec::new();
        for monomial in &layer {
            let raised = vars
                .iter()
                .filter(|&&var| monomial.last().is_none_or(|&last| last <= var));
            next.extend(raised.map(|&var| [monomial.as_slice(), &[var]].concat()));
        }
        next.retain(|monomial| {
            (0..monomial.len())
                .all(|at| layer.contains(&[&monomial[..at], &monomial[at + 1..]].concat()))
        });
        // With about as many monomials as samples, some would be related by accident.
        if span.rows.len() + next.len() > MAX_BASIS.min(columns[0].len() * 3 / 4) {
            break;
        }
        next.retain(|monomial| {
            let relation = span.add(monomial.clone(), columns);
            found.extend(
                relation
                    .as_ref()
                    .and_then(|coefficients| span.relation(monomial, coefficients, numbers)),
            );
            relation.is_none()
        });
        layer = next;
    }
    (span, found)
}

/// Whether an equation is simple enough to be no accident of the samples.
pub(super) fn is_plausible(poly: &Poly) -> bool {
    poly.0.len() <= 12
        && poly
            .0
            .iter()
            .filter(|(monomial, n)| !monomial.is_empty() && n.bits() > 7)
            .count()
            <= 1
}

/// The last of the `numbers` that an equation has in one term only, by itself.
pub(super) fn defined_variable(poly: &Poly, numbers: &[Term]) -> Option<Term> {
    let is_alone = |var: &&Term| {
        poly.0
            .keys()
            .filter(|monomial| monomial.contains(var))
            .map(Vec::len)
            .eq([1])
    };
    numbers.iter().rfind(is_alone).cloned()
}

/// What remains of `poly = 0` when the variables in `changing` wrap.
pub(super) fn modular(poly: &Poly, changing: &[Term]) -> Option<Term> {
    let whole = poly.term();
    let types = |var: &'_ Term| {
        Some((
            var.clone(),
            var.is_number().then(|| var.bounds().machine())??,
        ))
    };
    let vars: Vec<(Term, Machine)> = changing
        .iter()
        .filter(|var| whole.mentions(var))
        .filter_map(types)
        .collect();
    let bits = vars.iter().map(|(_, ty)| ty.bits).min()?;
    let solved = vars
        .iter()
        .rev()
        .filter(|(_, ty)| ty.bits == bits)
        .find_map(|(var, ty)| {
            Some(
                var.equals(
                    &poly
                        .solve_for(var)
                        .filter(|value| !value.mentions(var))?
                        .wrap(*ty),
                ),
            )
        });
    solved.or_else(|| Some(poly.clone().into_congruence(bits)))
}
