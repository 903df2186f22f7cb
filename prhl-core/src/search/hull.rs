//! The linear equations that a set of points satisfies.

use crate::language::{Int, Term};
use crate::solver::poly::Poly;

/// Each row holds a coefficient for each coordinate and then a constant. Later coordinates are kept solved in terms of
/// earlier ones.
#[derive(Clone)]
pub(super) struct Hull(Vec<Vec<Int>>);

impl Hull {
    pub fn of(point: &[Int]) -> Hull {
        let row = |(at, value): (usize, &Int)| {
            let mut row = vec![Int::ZERO; point.len() + 1];
            (row[at], row[point.len()]) = (Int::ONE, -value);
            row
        };
        Hull(point.iter().enumerate().map(row).collect())
    }

    /// Keeps the equations that `point` satisfies too. Returns whether any was lost.
    pub fn include(&mut self, point: &[Int]) -> bool {
        let error = |row: &Vec<Int>| {
            let terms = row
                .iter()
                .zip(point)
                .filter(|(coefficient, _)| !coefficient.is_zero());
            terms.fold(row[point.len()].clone(), |sum, (coefficient, value)| {
                &sum + &(coefficient * value)
            })
        };
        let mut errors: Vec<Int> = self.0.iter().map(error).collect();
        let Some(first) = errors.iter().position(|error| !error.is_zero()) else {
            return false;
        };
        let (pivot, pivot_error) = (self.0.remove(first), errors.remove(first));
        for (row, error) in self
            .0
            .iter_mut()
            .zip(errors)
            .filter(|(_, error)| !error.is_zero())
        {
            for (a, b) in row.iter_mut().zip(&pivot) {
                *a = &(&*a * &pivot_error) - &(b * &error);
            }
            let gcd = row
                .iter()
                .fold(Int::ZERO, |gcd, coefficient| gcd.gcd(coefficient));
            for coefficient in row.iter_mut() {
                *coefficient = &*coefficient / &gcd;
            }
        }
        true
    }

    /// Huge coefficients come of too few points, and would only slow the solver.
    fn plausible(&self) -> impl Iterator<Item = &Vec<Int>> {
        self.0.iter().filter(|row| {
            row[..row.len() - 1]
                .iter()
                .all(|coefficient| coefficient.bits() <= 24)
        })
    }

    /// Whether one of the equations settles the remainder of a sum, given by the coefficient of each coordinate.
    pub fn settles(&self, sum: &dyn Fn(usize) -> i32, modulus: &Int) -> bool {
        let cancels = |row: &[Int], sign: i32| {
            row.iter()
                .enumerate()
                .all(|(at, own)| (&(own + &Int::from(sign * sum(at))) % modulus).is_zero())
        };
        self.plausible().any(|row| {
            [1, -1]
                .into_iter()
                .any(|sign| cancels(&row[..row.len() - 1], sign))
        })
    }

    /// Polynomials that are zero.
    pub fn equations(&self, coordinates: &[Term]) -> Vec<Poly> {
        let poly = |row: &Vec<Int>| {
            let mut poly = Poly::constant(row[coordinates.len()].clone());
            for (term, coefficient) in coordinates.iter().zip(row) {
                poly.add_term(vec![term.clone()], coefficient);
            }
            poly
        };
        self.plausible().map(poly).collect()
    }
}
