//! Unbounded integers.

use num_bigint::BigInt;
use std::cmp::Ordering;
use std::rc::Rc;
use std::{fmt, ops};

/// An unbounded integer. Division truncates, and is total: `n / 0` is `0` and `n % 0` is `n`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// Nearly every number fits 128 bits, and allocating for each would dominate an unoptimised build.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i128),
    Big(Rc<BigInt>),
}

impl Int {
    /// Zero.
    pub const ZERO: Int = Int(Repr::Small(0));
    /// One.
    pub const ONE: Int = Int(Repr::Small(1));

    /// Reads digits in the given radix, with an optional minus sign.
    pub fn parse(digits: &str, radix: u32) -> Option<Int> {
        match i128::from_str_radix(digits, radix) {
            Ok(n) => Some(n.into()),
            Err(_) => BigInt::parse_bytes(digits.as_bytes(), radix).map(Int::from_big),
        }
    }

    /// Two to the given power.
    pub fn pow2(exponent: u32) -> Int {
        if exponent < 127 {
            Int::from(1i128 << exponent)
        } else {
            Int::from_big(BigInt::from(1) << exponent)
        }
    }

    /// The number as a primitive integer, if it fits.
    pub fn to<T: TryFrom<i128>>(&self) -> Option<T> {
        match self.0 {
            Repr::Small(n) => T::try_from(n).ok(),
            Repr::Big(_) => None,
        }
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n) => *n < 0,
            Repr::Big(n) => n.sign() == num_bigint::Sign::Minus,
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Int {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The length of its two's complement form, without the sign bit.
    pub(crate) fn bits(&self) -> u32 {
        match &self.0 {
            _ if self.is_negative() => (&Int::from(-1) - self).bits(),
            Repr::Small(n) => 128 - n.leading_zeros(),
            Repr::Big(n) => n.bits() as u32,
        }
    }

    /// The remainder that is not negative, for a positive modulus.
    pub(crate) fn modulo(&self, modulus: &Int) -> Int {
        let rest = self % modulus;
        if rest.is_negative() {
            &rest + modulus
        } else {
            rest
        }
    }

    pub(crate) fn div_floor(&self, divisor: &Int) -> Int {
        &(self - &self.modulo(divisor)) / divisor
    }

    pub(crate) fn gcd(&self, other: &Int) -> Int {
        let (mut a, mut b) = (self.abs(), other.abs());
        while !b.is_zero() {
            (b, a) = (&a % &b, b);
        }
        a
    }

    pub(crate) fn digest(&self) -> u64 {
        match &self.0 {
            Repr::Small(n) => *n as u64 ^ ((*n >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15),
            Repr::Big(n) => n
                .iter_u64_digits()
                .fold(n.bits(), |hash, digit| hash.rotate_left(17) ^ digit),
        }
    }

    fn from_big(n: BigInt) -> Int {
        Int(i128::try_from(&n).map_or_else(|_| Repr::Big(Rc::new(n)), Repr::Small))
    }

    fn big(&self) -> BigInt {
        match &self.0 {
            Repr::Small(n) => BigInt::from(*n),
            Repr::Big(n) => (**n).clone(),
        }
    }
}

macro_rules! operators {
    ($($Trait:ident $method:ident: |$a:ident, $b:ident| $small:expr, $big:expr;)*) => {$(
        impl ops::$Trait for &Int {
            type Output = Int;
            fn $method(self, other: &Int) -> Int {
                if let (&Repr::Small($a), &Repr::Small($b)) = (&self.0, &other.0)
                    && let Some(n) = $small
                {
                    return Int(Repr::Small(n));
                }
                let ($a, $b) = (self.big(), other.big());
                Int::from_big($big)
            }
        }
    )*};
}

operators! {
    Add add: |a, b| a.checked_add(b), a + b;
    Sub sub: |a, b| a.checked_sub(b), a - b;
    Mul mul: |a, b| a.checked_mul(b), a * b;
    Div div: |a, b| a.checked_div(b), a.checked_div(&b).unwrap_or_default();
    Rem rem: |a, b| a.checked_rem(b), if b == BigInt::ZERO { a } else { a % b };
    BitAnd bitand: |a, b| Some(a & b), a & b;
    BitOr bitor: |a, b| Some(a | b), a | b;
    BitXor bitxor: |a, b| Some(a ^ b), a ^ b;
}

impl ops::Neg for &Int {
    type Output = Int;
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

macro_rules! from_primitives {
    ($($ty:ty)*) => {$(
        impl From<$ty> for Int {
            fn from(n: $ty) -> Int {
                Int(Repr::Small(n as i128))
            }
        }
    )*};
}

from_primitives!(u8 i32 u32 i64 u64 usize i128);

impl Ord for Int {
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Repr::Small(n) => n.fmt(f),
            Repr::Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
