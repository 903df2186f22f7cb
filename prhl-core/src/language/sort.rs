//! What a variable or an expression ranges over.

use crate::language::Int;
use std::rc::Rc;

/// A set of values.
///
/// There is one kind of number. A machine integer, a length, a variant's tag and a natural number differ only in their
/// bounds. A record is a variable for each field, a variant adds a tag, and a slice of records is an array for each
/// field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// True and false.
    Bool,
    /// The integers of an interval.
    Int(Interval),
    /// Total maps from the integers to a sort.
    Array(Rc<Sort>),
}

/// The integers between two inclusive bounds, where `None` is no bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The least member.
    pub low: Option<Int>,
    /// The greatest member.
    pub high: Option<Int>,
}

/// A two's complement machine integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Machine {
    /// The width, with the sign bit.
    pub bits: u32,
    /// Whether it has negative values.
    pub signed: bool,
}

impl Sort {
    /// All integers.
    pub const INT: Sort = Sort::Int(Interval::ALL);
    /// The natural numbers, over which the paper's variables range.
    pub const NAT: Sort = Sort::Int(Interval {
        low: Some(Int::ZERO),
        high: None,
    });

    /// The integers from `low` to `high`, inclusive. If there are none, nothing is proved of a variable of this sort.
    pub fn between(low: impl Into<Int>, high: impl Into<Int>) -> Sort {
        Sort::Int(Interval::new(low.into(), high.into()))
    }

    /// Arrays of this sort.
    pub fn array(self) -> Sort {
        Sort::Array(Rc::new(self))
    }

    /// Whether it has no value, as `Sort::between(1, 0)` has none.
    pub(crate) fn is_empty(&self) -> bool {
        match self {
            Sort::Bool => false,
            Sort::Int(bounds) => bounds.ends().is_some_and(|(low, high)| low > high),
            Sort::Array(cell) => cell.is_empty(),
        }
    }

    /// Whether every value of `other` is one of `self`.
    pub fn includes(&self, other: &Sort) -> bool {
        match (self, other) {
            (Sort::Bool, Sort::Bool) => true,
            (Sort::Int(a), Sort::Int(b)) => a.includes(b),
            (Sort::Array(a), Sort::Array(b)) => a.includes(b),
            _ => false,
        }
    }

    /// The least sort that includes both.
    ///
    /// # Panics
    /// If they are of different kinds.
    pub fn hull(&self, other: &Sort) -> Sort {
        match (self, other) {
            (Sort::Bool, Sort::Bool) => Sort::Bool,
            (Sort::Int(a), Sort::Int(b)) => Sort::Int(a.hull(b)),
            (Sort::Array(a), Sort::Array(b)) => a.hull(b).array(),
            _ => panic!("{self:?} and {other:?} have no value in common"),
        }
    }
}

impl Machine {
    /// The least value.
    pub fn min(self) -> Int {
        if self.signed {
            -&Int::pow2(self.bits - 1)
        } else {
            Int::ZERO
        }
    }

    /// The greatest value.
    pub fn max(self) -> Int {
        &Int::pow2(self.bits - u32::from(self.signed)) - &Int::ONE
    }

    /// Its values.
    pub fn sort(self) -> Sort {
        Sort::between(self.min(), self.max())
    }

    /// The value of this type that is congruent to `n`.
    pub fn wrap(self, n: &Int) -> Int {
        let min = self.min();
        &(n - &min).modulo(&Int::pow2(self.bits)) + &min
    }
}

/// Applies `f` if both bounds exist.
fn both(a: &Option<Int>, b: &Option<Int>, f: fn(&Int, &Int) -> Int) -> Option<Int> {
    Some(f(a.as_ref()?, b.as_ref()?))
}

fn least(a: &Int, b: &Int) -> Int {
    a.min(b).clone()
}

fn greatest(a: &Int, b: &Int) -> Int {
    a.max(b).clone()
}

impl Interval {
    pub(crate) const ALL: Interval = Interval {
        low: None,
        high: None,
    };
    /// Longer bounds are dropped, so that repeated squaring stays cheap.
    const MAX_BITS: u32 = 1100;

    pub(crate) fn new(low: Int, high: Int) -> Interval {
        Interval {
            low: Some(low),
            high: Some(high),
        }
    }

    pub(crate) fn ends(&self) -> Option<(&Int, &Int)> {
        Some((self.low.as_ref()?, self.high.as_ref()?))
    }

    /// Whether `n` is a member.
    pub fn contains(&self, n: &Int) -> bool {
        self.low.as_ref().is_none_or(|low| low <= n)
            && self.high.as_ref().is_none_or(|high| n <= high)
    }

    /// The member nearest to `n`.
    pub(crate) fn clamp(&self, n: Int) -> Int {
        match (&self.low, &self.high) {
            (Some(low), _) if n < *low => low.clone(),
            (_, Some(high)) if n > *high => high.clone(),
            _ => n,
        }
    }

    pub(crate) fn includes(&self, other: &Interval) -> bool {
        let covers = |own: &Option<Int>, end: &Option<Int>| {
            end.as_ref().map_or(own.is_none(), |n| self.contains(n))
        };
        covers(&self.low, &other.low) && covers(&self.high, &other.high)
    }

    pub(crate) fn is_natural(&self) -> bool {
        self.low.as_ref().is_some_and(|low| !low.is_negative())
    }

    /// Whether every member is at most every member of `other`.
    pub(crate) fn at_most(&self, other: &Interval) -> bool {
        matches!((&self.high, &other.low), (Some(a), Some(b)) if a <= b)
    }

    /// Whether every member is below every member of `other`.
    pub(crate) fn below(&self, other: &Interval) -> bool {
        matches!((&self.high, &other.low), (Some(a), Some(b)) if a < b)
    }

    /// The narrowest machine type that holds it.
    pub(crate) fn machine(&self) -> Option<Machine> {
        let (low, high) = self.ends()?;
        let signed = low.is_negative();
        Some(Machine {
            bits: (low.bits().max(high.bits()) + u32::from(signed)).max(1),
            signed,
        })
    }

    pub(crate) fn hull(&self, other: &Interval) -> Interval {
        Interval {
            low: both(&self.low, &other.low, least),
            high: both(&self.high, &other.high, greatest),
        }
    }

    pub(crate) fn add(&self, other: &Interval) -> Interval {
        Interval {
            low: both(&self.low, &other.low, |a, b| a + b),
            high: both(&self.high, &other.high, |a, b| a + b),
        }
    }

    pub(crate) fn neg(&self) -> Interval {
        Interval {
            low: self.high.as_ref().map(|n| -n),
            high: self.low.as_ref().map(|n| -n),
        }
    }

    pub(crate) fn mul(&self, other: &Interval) -> Interval {
        if let (Some((a, b)), Some((c, d))) = (self.ends(), other.ends()) {
            let mut corners = [a * c, a * d, b * c, b * d];
            corners.sort();
            let [low, _, _, high] = corners;
            if low.bits().max(high.bits()) <= Self::MAX_BITS {
                return Interval::new(low, high);
            }
        }
        Interval {
            low: (self.is_natural() && other.is_natural()).then_some(Int::ZERO),
            high: None,
        }
    }

    pub(crate) fn div(&self, divisor: &Interval) -> Interval {
        match divisor.ends() {
            Some((low, high)) if low == high && *low > Int::ZERO => Interval {
                low: self.low.as_ref().map(|n| n / low),
                high: self.high.as_ref().map(|n| n / low),
            },
            _ if divisor.is_natural() => self.with_zero(),
            _ => self.hull(&self.neg()),
        }
    }

    pub(crate) fn rem(&self, divisor: &Interval) -> Interval {
        let dividend = self.with_zero();
        match divisor.ends() {
            Some((low, high)) if !divisor.contains(&Int::ZERO) => {
                let limit = &low.abs().max(high.abs()) - &Int::ONE;
                Interval::new(dividend.clamp(-&limit), dividend.clamp(limit))
            }
            _ => dividend,
        }
    }

    pub(crate) fn min(&self, other: &Interval) -> Interval {
        let high = both(&self.high, &other.high, least)
            .or_else(|| self.high.clone().or(other.high.clone()));
        Interval {
            low: both(&self.low, &other.low, least),
            high,
        }
    }

    pub(crate) fn max(&self, other: &Interval) -> Interval {
        self.neg().min(&other.neg()).neg()
    }

    /// Bounds any bitwise combination of members of the two.
    pub(crate) fn bitwise(&self, other: &Interval) -> Interval {
        self.hull(other)
            .machine()
            .map_or(Interval::ALL, |ty| Interval::new(ty.min(), ty.max()))
    }

    pub(crate) fn bit_and(&self, other: &Interval) -> Interval {
        match (self.is_natural(), other.is_natural()) {
            (true, true) => self.min(other).with_zero(),
            (true, false) => self.with_zero(),
            (false, true) => other.with_zero(),
            (false, false) => self.bitwise(other),
        }
    }

    pub(crate) fn with_zero(&self) -> Interval {
        self.hull(&Interval::new(Int::ZERO, Int::ZERO))
    }
}
