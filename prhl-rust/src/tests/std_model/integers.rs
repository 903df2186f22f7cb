//! Integers and characters.

use super::Way;

macro_rules! any_integer {
    ($way:ident, $T:ty) => {
        compare!($way, |a: $T, b: $T| a + b, a - b, a * b, a / b, a % b, a & b, a | b, a ^ b, a << b, a >> b, a < b, a >= b, a == b, a.clamp(b, 100), a.cmp(&b) as i8);
        compare!($way, |a: $T, b: ()| !a, a as u8, a as i8, a as u16, a as i32, a as u64, a as i128, a as u128, u8::try_from(a).ok(), i16::try_from(a).ok(), a.to_be_bytes()[0], a.to_le_bytes()[0]);
        compare!($way, $T: to_be to_le);
        compare!($way, $T, $T: min max abs_diff midpoint div_euclid rem_euclid
            wrapping_add wrapping_sub wrapping_mul wrapping_div wrapping_rem wrapping_div_euclid wrapping_rem_euclid
            checked_add checked_sub checked_mul checked_div checked_rem checked_div_euclid checked_rem_euclid
            strict_add strict_sub strict_mul strict_div strict_rem strict_div_euclid strict_rem_euclid
            saturating_add saturating_sub saturating_mul saturating_div
            overflowing_add overflowing_sub overflowing_mul overflowing_div overflowing_rem);
        compare!($way, $T, u32: rotate_left rotate_right unbounded_shl unbounded_shr
            wrapping_shl wrapping_shr checked_shl checked_shr strict_shl strict_shr overflowing_shl overflowing_shr
            pow wrapping_pow checked_pow strict_pow saturating_pow overflowing_pow);
        compare!($way, $T: wrapping_neg checked_neg strict_neg overflowing_neg count_ones count_zeros reverse_bits
            leading_zeros leading_ones trailing_zeros trailing_ones swap_bytes ilog2 checked_ilog2);
    };
}

macro_rules! integer_tests {
    ($($unsigned:ident $U:ident $signed:ident $S:ident $ways:tt)*) => {$(
        tests! {
            $unsigned $ways |way| {
                any_integer!(way, $U);
                compare!(way, $U, $U: div_ceil is_multiple_of next_multiple_of);
                compare!(way, $U, $S: wrapping_add_signed wrapping_sub_signed checked_add_signed checked_sub_signed
                    strict_add_signed strict_sub_signed saturating_add_signed saturating_sub_signed overflowing_add_signed);
                compare!(way, $U: is_power_of_two cast_signed);
            }
            $signed $ways |way| {
                any_integer!(way, $S);
                compare!(way, |a: $S, b: ()| -a);
                compare!(way, $S, $U: wrapping_add_unsigned wrapping_sub_unsigned checked_add_unsigned checked_sub_unsigned
                    strict_add_unsigned strict_sub_unsigned saturating_add_unsigned saturating_sub_unsigned);
                compare!(way, $S: abs wrapping_abs checked_abs strict_abs saturating_abs overflowing_abs unsigned_abs
                    saturating_neg signum is_positive is_negative cast_unsigned);
            }
        }
    )*};
}

integer_tests! {
    unsigned_8 u8 signed_8 i8 [interpreted solved #[ignore = "is too long for every run"] encoded]
    unsigned_16 u16 signed_16 i16 [interpreted solved]
    unsigned_32 u32 signed_32 i32 [interpreted solved]
    unsigned_64 u64 signed_64 i64 [interpreted solved]
    unsigned_128 u128 signed_128 i128 [interpreted solved]
}

macro_rules! ascii {
    ($way:ident, $T:ty) => {
        compare!($way, $T: is_ascii is_ascii_digit is_ascii_uppercase is_ascii_lowercase is_ascii_alphabetic is_ascii_alphanumeric
            is_ascii_hexdigit is_ascii_graphic is_ascii_punctuation is_ascii_whitespace is_ascii_control to_ascii_lowercase to_ascii_uppercase);
        compare!($way, |a: $T, b: $T| a.eq_ignore_ascii_case(&b));
    };
}

tests! {
    characters [interpreted solved #[ignore = "is too long for every run"] encoded] |way| {
        ascii!(way, u8);
        ascii!(way, char);
        compare!(way, char: len_utf8 is_control is_whitespace);
        compare!(way, char, u32: is_digit to_digit);
        compare!(way, |a: char, b: ()| a as u8, a as i16, char::from_u32(a as u32 + 1));
    }
    // Beyond ASCII these are left unknown.
    properties [interpreted solved] |way| {
        compare!(way, |a: char, b: ()| a.is_ascii() && a.is_alphabetic(), a.is_ascii() && a.is_numeric(), a.is_ascii() && a.is_alphanumeric(),
            a.is_ascii() && a.is_uppercase(), a.is_ascii() && a.is_lowercase());
    }
    conversions [interpreted solved] |way| {
        compare!(way, |a: u32, b: ()| u32::from_be(a), u32::from_le(a), a.to_ne_bytes(), u64::from(a), i32::from_be_bytes(a.to_le_bytes()),
            i32::from_le_bytes(a.to_le_bytes()), i32::from_ne_bytes(a.to_be_bytes()), a == u32::max_value(), a as i8 == i8::min_value(),
            a.wrapping_add(u32::default()), std::mem::size_of::<i16>(), { let wide: i64 = a.into(); wide }, { let narrow: Option<i8> = a.try_into().ok(); narrow });
        compare!(way, |a: i16, b: i16| a.eq(&b), a.ne(&b), a.lt(&b), a.le(&b), a.gt(&b), a.ge(&b), std::cmp::min(a, b), std::cmp::max(a, b),
            std::convert::identity(a), std::hint::black_box(a), { std::mem::drop(a); b.clone() },
            { let mut x = a; (std::mem::replace(&mut x, b), x) }, { let mut x = a; (std::mem::take(&mut x), x) },
            { let (mut x, mut y) = (a, b); std::mem::swap(&mut x, &mut y); (x, y) });
    }
}
