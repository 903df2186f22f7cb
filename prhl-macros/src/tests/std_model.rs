//! Each modelled operator and integer method against std itself, as a release build runs it.

use crate::lower::{Lowered, Val};
use crate::verifier::guarded;
use prhl_core::frontend::Execution;
use prhl_core::{Configuration, Halt, Int, Solver, State, Term, Value};
use std::any::type_name;

/// A value as the scalars that the lowering uses for it. `None` stands for one that does not matter.
trait Flat: Copy {
    fn flat(self) -> Vec<Option<Int>>;
    /// All the values at 8 bits if `exhaustive`, and otherwise those at the boundaries.
    fn values(_exhaustive: bool) -> Vec<Self> {
        Vec::new()
    }
}

macro_rules! flat_integers {
    ($($ty:ty)*) => {$(
        impl Flat for $ty {
            fn flat(self) -> Vec<Option<Int>> {
                vec![Some(Int::from(self as i128)).map(|n| if self > 0 && n.is_negative() { &n + &Int::pow2(128) } else { n })]
            }

            fn values(exhaustive: bool) -> Vec<$ty> {
                let (min, max) = (<$ty>::MIN, <$ty>::MAX);
                let mut values = vec![min, min + 1, !0, 0, 1, 7, 64, max / 2 + 1, max];
                if exhaustive {
                    values.extend((0..if <$ty>::BITS == 8 { 256 } else { 18 }).map(|n: i32| n as $ty));
                    values.extend([!6, 31, 32, 33, 63, 127, max / 2, max - 1, max.isqrt(), max.isqrt() + 1]);
                }
                values.sort();
                values.dedup();
                values
            }
        }
    )*};
}
flat_integers!(u8 i8 u16 i16 u32 i32 u64 i64 u128 i128 usize);

impl Flat for bool {
    fn flat(self) -> Vec<Option<Int>> {
        u8::from(self).flat()
    }

    fn values(_: bool) -> Vec<bool> {
        vec![false]
    }
}

impl Flat for char {
    fn flat(self) -> Vec<Option<Int>> {
        u32::from(self).flat()
    }

    fn values(exhaustive: bool) -> Vec<char> {
        let edges = "/09:@AZ[`az\u{7f}\u{80}\u{141}\u{7ff}\u{800}\u{1680}\u{200a}\u{200b}\u{3000}\u{d7ff}\u{e000}\u{ffff}\u{10000}\u{10ffff}";
        ('\0'..='ÿ').filter(|_| exhaustive).chain(edges.chars()).collect()
    }
}

impl<T: Flat> Flat for Option<T> {
    fn flat(self) -> Vec<Option<Int>> {
        [self.is_some().flat(), self.map_or(vec![None], T::flat)].concat()
    }
}

impl<T: Flat> Flat for (T, bool) {
    fn flat(self) -> Vec<Option<Int>> {
        [self.0.flat(), self.1.flat()].concat()
    }
}

fn scalars(value: &Val) -> Vec<Term> {
    match value {
        Val::Scalar(term) if term.is_bool() => vec![term.ite(&Term::int(1), &Term::int(0))],
        Val::Scalar(term) => vec![term.clone()],
        Val::Record(parts) => parts.iter().flat_map(scalars).collect(),
        _ => Vec::new(),
    }
}

/// The operands, and the result unless std panics.
type Row = ([Int; 2], Option<Vec<Option<Int>>>);

fn compare<A: Flat, B: Flat, R: Flat>(body: &str, function: fn(A, B) -> R, solver: &mut Option<Solver>) {
    let text = format!(
        "(false, true) fn f(a: {}, b: {}) -> {} {{ {body} }}",
        type_name::<A>(),
        type_name::<B>(),
        type_name::<R>()
    );
    let lowered = super::lowered(&text).unwrap().unwrap_or_else(|failure| panic!("{text}: {}", failure.text));
    let (lefts, rights) = (A::values(solver.is_none()), B::values(solver.is_none()));
    let row = |a: A, b: B| {
        ([a.flat(), b.flat()].map(|mut flat| flat.remove(0).unwrap()), guarded(|| function(a, b).flat()).ok())
    };
    let rows = lefts.iter().flat_map(|&a| rights.iter().map(move |&b| row(a, b)));
    match solver {
        None => interpret(&lowered, rows, &text),
        Some(solver) => solve(&lowered, rows, &text, solver),
    }
}

/// The parameters that are numbers, each with its operand.
fn bind<'a>(lowered: &'a Lowered, operands: &'a [Int]) -> impl Iterator<Item = (&'a Term, Value)> {
    lowered.parameters.iter().zip(operands).filter_map(|((_, value, _), operand)| match value {
        Val::Scalar(var) if !var.is_bool() => Some((var, Value::Int(operand.clone()))),
        _ => None,
    })
}

fn interpret(lowered: &Lowered, rows: impl Iterator<Item = Row>, text: &str) {
    let result = scalars(&lowered.result.0);
    for (operands, expected) in rows {
        let mut state = State::default();
        bind(lowered, &operands).for_each(|(var, value)| state.set(var, value));
        let mut run = Configuration::new(&lowered.goal.triple.program, state);
        let halt = run.run(100_000, &mut |_| panic!("{text} has an unknown in it"));
        assert_eq!(halt, if expected.is_some() { Halt::Finished } else { Halt::Blocked }, "{text} at {operands:?}");
        for (at, expected) in expected.into_iter().flatten().enumerate().filter(|(_, expected)| expected.is_some()) {
            assert_eq!(run.eval(&result[at]).map(|value| value.int()), expected, "{text} at {operands:?}");
        }
    }
}

fn solve(lowered: &Lowered, rows: impl Iterator<Item = Row>, text: &str, solver: &mut Solver) {
    let result = scalars(&lowered.result.0);
    let execution = Execution::new(&lowered.goal.triple.program, 0, &result.iter().collect::<Vec<_>>());
    let (mut cases, mut claims) = (Vec::new(), Vec::new());
    for (operands, expected) in rows {
        let case = Term::all(bind(lowered, &operands).map(|(var, value)| var.equals(&value.term())));
        let equal = |expected: Vec<Option<Int>>| {
            Term::all(result.iter().zip(expected).filter_map(|(term, value)| Some(term.equals(&Term::int(value?)))))
        };
        claims.push(case.implies(&expected.map_or_else(
            || execution.ends_in(&Term::bool(true)).not(),
            |expected| execution.ends_in(&equal(expected)),
        )));
        cases.push(case);
    }
    assert_eq!(solver.entails(&Term::any(cases), &Term::all(claims)), Ok(true), "{text}");
}

/// Compares expressions over `a` and `b`, and methods of `a` that take `b` or nothing.
macro_rules! compare {
    ($solver:ident, |$a:ident: $A:ty, $b:ident: $B:ty| $($body:expr),*) => {$(
        #[allow(unused_variables, clippy::unnecessary_cast, reason = "the same expression is tried at every type")]
        compare(stringify!($body), |$a: $A, $b: $B| $body, $solver);
    )*};
    ($solver:ident, $A:ty, $B:ty: $($method:ident)*) => {$(
        compare(concat!("a.", stringify!($method), "(b)"), |a: $A, b: $B| a.$method(b), $solver);
    )*};
    ($solver:ident, $A:ty: $($method:ident)*) => {$(
        compare(concat!("a.", stringify!($method), "()"), |a: $A, _: bool| a.$method(), $solver);
    )*};
}

macro_rules! any_integer {
    ($solver:ident, $T:ty) => {
        compare!($solver, |a: $T, b: $T| a + b, a - b, a * b, a / b, a % b, a & b, a | b, a ^ b, a << b, a >> b, a < b, a >= b, a == b, a.clamp(b, 100), a.cmp(&b) as i8);
        compare!($solver, |a: $T, b: bool| !a, a as u8, a as i8, a as u16, a as i32, a as u64, a as i128, a as u128, u8::try_from(a).ok(), i16::try_from(a).ok(), a.to_be_bytes()[0], a.to_le_bytes()[0]);
        compare!($solver, $T, $T: min max abs_diff midpoint div_euclid rem_euclid
            wrapping_add wrapping_sub wrapping_mul wrapping_div wrapping_rem wrapping_div_euclid wrapping_rem_euclid
            checked_add checked_sub checked_mul checked_div checked_rem checked_div_euclid checked_rem_euclid
            strict_add strict_sub strict_mul strict_div strict_rem strict_div_euclid strict_rem_euclid
            saturating_add saturating_sub saturating_mul saturating_div
            overflowing_add overflowing_sub overflowing_mul overflowing_div overflowing_rem);
        compare!($solver, $T, u32: rotate_left rotate_right unbounded_shl unbounded_shr
            wrapping_shl wrapping_shr checked_shl checked_shr strict_shl strict_shr overflowing_shl overflowing_shr
            pow wrapping_pow checked_pow strict_pow saturating_pow overflowing_pow);
        compare!($solver, $T: wrapping_neg checked_neg strict_neg overflowing_neg count_ones count_zeros reverse_bits
            leading_zeros leading_ones trailing_zeros trailing_ones swap_bytes ilog2 checked_ilog2);
    };
}

/// Two tests for each type: in the interpreter, and through the solver.
macro_rules! tests {
    ($($name:ident |$solver:ident| $body:block)*) => {$(
        mod $name {
            use super::*;

            fn agree($solver: &mut Option<Solver>) $body

            #[test]
            fn interpreted() {
                agree(&mut None);
            }

            #[test]
            fn solved() {
                agree(&mut Some(Solver::new()));
            }
        }
    )*};
}

macro_rules! integer_tests {
    ($($unsigned:ident $U:ident $signed:ident $S:ident)*) => {$(
        tests! {
            $unsigned |solver| {
                any_integer!(solver, $U);
                compare!(solver, $U, $U: div_ceil is_multiple_of next_multiple_of);
                compare!(solver, $U, $S: wrapping_add_signed wrapping_sub_signed checked_add_signed checked_sub_signed
                    strict_add_signed strict_sub_signed saturating_add_signed saturating_sub_signed overflowing_add_signed);
                compare!(solver, $U: is_power_of_two cast_signed);
            }
            $signed |solver| {
                any_integer!(solver, $S);
                compare!(solver, |a: $S, b: bool| -a);
                compare!(solver, $S, $U: wrapping_add_unsigned wrapping_sub_unsigned checked_add_unsigned checked_sub_unsigned
                    strict_add_unsigned strict_sub_unsigned saturating_add_unsigned saturating_sub_unsigned);
                compare!(solver, $S: abs wrapping_abs checked_abs strict_abs saturating_abs overflowing_abs unsigned_abs
                    saturating_neg signum is_positive is_negative cast_unsigned);
            }
        }
    )*};
}

integer_tests! {
    unsigned_8 u8 signed_8 i8
    unsigned_16 u16 signed_16 i16
    unsigned_32 u32 signed_32 i32
    unsigned_64 u64 signed_64 i64
    unsigned_128 u128 signed_128 i128
}

macro_rules! ascii {
    ($solver:ident, $T:ty) => {
        compare!($solver, $T: is_ascii is_ascii_digit is_ascii_uppercase is_ascii_lowercase is_ascii_alphabetic is_ascii_alphanumeric
            is_ascii_hexdigit is_ascii_graphic is_ascii_punctuation is_ascii_whitespace is_ascii_control to_ascii_lowercase to_ascii_uppercase);
        compare!($solver, |a: $T, b: $T| a.eq_ignore_ascii_case(&b));
    };
}

tests! {
    characters |solver| {
        ascii!(solver, u8);
        ascii!(solver, char);
        compare!(solver, char: len_utf8 is_control is_whitespace);
        compare!(solver, char, u32: is_digit to_digit);
        compare!(solver, |a: char, b: bool| a as u8, a as i16, char::from_u32(a as u32 + 1));
    }
}
