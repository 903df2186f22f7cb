//! Operators, casts, control flow and the spec language, on scalars.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = a + b <= 255, post = result >= a)]
fn add(a: u8, b: u8) -> u8 {
    a + b
}

#[reverse_spec(pre = a + b < 255, post = result >= a)]
fn add_wrong(a: u8, b: u8) -> u8 {
    a + b
}

#[reverse_spec(pre = a >= b, post = true, overflow = "panic")]
fn strict_subtraction(a: u8, b: &u8) -> u8 {
    a - b
}

#[reverse_spec(pre = a > b, post = true, overflow = "panic")]
fn strict_subtraction_wrong(a: u8, b: &u8) -> u8 {
    a - b
}

#[reverse_spec(pre = x < 64 && by < 8, post = true, overflow = "panic")]
fn strict_compound(x: u8, by: i64) -> [u8; 2] {
    let mut pair = [x, 1];
    pair[0] *= 4;
    pair[1] <<= by;
    pair
}

#[reverse_spec(pre = x < 63 && by < 8, post = true, overflow = "panic")]
fn strict_compound_wrong(x: u8, by: i64) -> [u8; 2] {
    let mut pair = [x, 1];
    pair[0] *= 4;
    pair[1] <<= by;
    pair
}

#[reverse_spec(pre = x != -128 && y.abs() < 12, post = true, overflow = "panic")]
const fn strict_in_const(x: i8, y: i8) -> i8 {
    -x ^ y.pow(2)
}

#[reverse_spec(pre = x != -128 && y.abs() < 11, post = true, overflow = "panic")]
const fn strict_in_const_wrong(x: i8, y: i8) -> i8 {
    -x ^ y.pow(2)
}

#[reverse_spec(pre = a + b < 200, post = true, overflow = "panic")]
fn strict_inside_assert(a: u8, b: u8) {
    assert!(a + b < 200, "{a} and {b} are too much");
}

#[reverse_spec(pre = a + b < 199, post = true, overflow = "panic")]
fn strict_inside_assert_wrong(a: u8, b: u8) {
    assert!(a + b < 200, "{a} and {b} are too much");
}

#[reverse_spec(pre = a + b + c <= 255, post = true, overflow = "panic")]
fn strict_sum(a: u8, b: u8, c: u8) -> u8 {
    [a, b, c].iter().sum()
}

#[reverse_spec(pre = a + b + c < 255, post = true, overflow = "panic")]
fn strict_sum_wrong(a: u8, b: u8, c: u8) -> u8 {
    [a, b, c].iter().sum()
}

#[reverse_spec(pre = b != 0 && !(a == i32::MIN && b == -1), post = true)]
fn remainder(a: i32, b: i32) -> i32 {
    a % b
}

#[reverse_spec(pre = b != 0 && a != i32::MIN, post = true)]
fn remainder_wrong(a: i32, b: i32) -> i32 {
    a % b
}

#[reverse_spec(pre = x < 0, post = result == -1)]
fn arithmetic_shift(x: i16) -> i16 {
    x >> 15
}

#[reverse_spec(pre = x == -1, post = result == -1)]
fn arithmetic_shift_wrong(x: i16) -> i16 {
    x >> 15
}

#[reverse_spec(pre = x % 256 == 255, post = result == -1)]
fn narrowing(x: u32) -> i64 {
    x as i8 as i64
}

#[reverse_spec(pre = x == 255, post = result == -1)]
fn narrowing_wrong(x: u32) -> i64 {
    x as i8 as i64
}

#[reverse_spec(pre = flag && c == 'a', post = result == 98 && c <= 'a')]
fn conversions(flag: bool, c: char) -> u64 {
    let n: u32 = c.into();
    u64::from(n) + u64::from(flag)
}

#[reverse_spec(pre = flag && c == 'b', post = result == 98 && c <= 'a')]
fn conversions_wrong(flag: bool, c: char) -> u64 {
    let n: u32 = c.into();
    u64::from(n) + u64::from(flag)
}

#[reverse_spec(pre = x == 0, post = result)]
fn literal_takes_the_cast_type(x: u64) -> bool {
    x + (1 << 31) as u64 == 0xffff_ffff_8000_0000 && !0 as u8 == 255 && 3_000_000_000 as u64 > 0
}

#[reverse_spec(pre = false, post = result)]
fn literal_takes_the_cast_type_wrong(x: u64) -> bool {
    x + (1 << 31) as u64 == 0xffff_ffff_8000_0000 && !0 as u8 == 255 && 3_000_000_000 as u64 > 0
}

#[reverse_spec(pre = (10..=20).contains(&x), post = result == x)]
fn clamped(x: i32) -> i32 {
    x.clamp(10, 20)
}

#[reverse_spec(pre = (10..20).contains(&x), post = result == x)]
fn clamped_wrong(x: i32) -> i32 {
    x.clamp(10, 20)
}

#[reverse_spec(pre = x.count_ones() == 1, post = result)]
fn one_bit(x: u16) -> bool {
    x != 0 && x.leading_zeros() + x.trailing_zeros() == u16::BITS - 1
}

#[reverse_spec(pre = x == 1, post = result)]
fn one_bit_wrong(x: u16) -> bool {
    x != 0 && x.leading_zeros() + x.trailing_zeros() == u16::BITS - 1
}

#[reverse_spec(pre = pair.0 > pair.1, post = result.0 < result.1)]
fn swapped(pair: (u8, u8)) -> (u8, u8) {
    let (mut a, mut b) = pair;
    (a, b) = (b, a);
    (a, b)
}

#[reverse_spec(pre = pair.0 > pair.1 + 1, post = result.0 < result.1)]
fn swapped_wrong(pair: (u8, u8)) -> (u8, u8) {
    let (mut a, mut b) = pair;
    (a, b) = (b, a);
    (a, b)
}

#[reverse_spec(pre = *a != *b, post = *a != old(*a))]
fn exchange(a: &mut u32, b: &mut u32) {
    core::mem::swap(a, b);
}

#[reverse_spec(pre = *a < *b, post = *a != old(*a))]
fn exchange_wrong(a: &mut u32, b: &mut u32) {
    core::mem::swap(a, b);
}

#[reverse_spec(pre = x > 3, post = result == 1)]
fn late_initialisation(x: u8) -> u8 {
    let y;
    if x > 3 {
        y = 1;
    } else {
        y = 2;
    }
    y
}

#[reverse_spec(pre = x > 4, post = result == 1)]
fn late_initialisation_wrong(x: u8) -> u8 {
    let y;
    if x > 3 {
        y = 1;
    } else {
        y = 2;
    }
    y
}

#[reverse_spec(pre = c.is_ascii_digit() || c == '-', post = result)]
fn character_class(c: char) -> bool {
    matches!(c, '0'..='9' | '-')
}

#[reverse_spec(pre = c.is_ascii_digit(), post = result)]
fn character_class_wrong(c: char) -> bool {
    matches!(c, '0'..='9' | '-')
}

#[reverse_spec(pre = a == 1 || b == 1, post = result == 1)]
fn guard_runs_for_each_alternative(a: u8, b: u8) -> u8 {
    match (a, b) {
        (x, _) | (_, x) if x == 1 => x,
        _ => 0,
    }
}

#[reverse_spec(pre = a == 1, post = result == 1)]
fn guard_runs_for_each_alternative_wrong(a: u8, b: u8) -> u8 {
    match (a, b) {
        (x, _) | (_, x) if x == 1 => x,
        _ => 0,
    }
}

#[reverse_spec(pre = n == 9, post = result == 18)]
fn stepped(n: u8) -> u32 {
    let mut total = 0;
    for i in (0..=9).rev().step_by(3) {
        if i <= n {
            total += u32::from(i);
        }
    }
    if n > 9 { 0 } else { total }
}

#[reverse_spec(pre = n == 10, post = result == 18)]
fn stepped_wrong(n: u8) -> u32 {
    let mut total = 0;
    for i in (0..=9).rev().step_by(3) {
        if i <= n {
            total += u32::from(i);
        }
    }
    if n > 9 { 0 } else { total }
}

#[reverse_spec(pre = n < 4, post = result)]
fn labelled(n: u8) -> bool {
    'rows: for i in 0..3 {
        for j in 0..2 {
            if j > i {
                continue 'rows;
            }
            if i + j == n {
                return true;
            }
        }
    }
    false
}

#[reverse_spec(pre = n < 3, post = result)]
fn labelled_wrong(n: u8) -> bool {
    'rows: for i in 0..3 {
        for j in 0..2 {
            if j > i {
                continue 'rows;
            }
            if i + j == n {
                return true;
            }
        }
    }
    false
}

#[reverse_spec(pre = a == b && a != 3, post = true)]
fn assertions(a: u8, b: u8) {
    assert_eq!(a, b);
    assert_ne!(a, 3, "not {}", 3);
    debug_assert_ne!(a, 4);
}

#[reverse_spec(pre = a == b && a != 4, post = true)]
fn assertions_wrong(a: u8, b: u8) {
    assert_eq!(a, b);
    assert_ne!(a, 3, "not {}", 3);
    debug_assert_ne!(a, 4);
}

#[reverse_spec(pre = x < 2, post = true)]
fn panics(x: u8) -> u8 {
    match x {
        0 | 1 => x,
        2 => unreachable!(),
        3 => todo!(),
        _ => unimplemented!("{x}"),
    }
}

#[reverse_spec(pre = x < 1, post = true)]
fn panics_wrong(x: u8) -> u8 {
    match x {
        0 | 1 => x,
        2 => unreachable!(),
        3 => todo!(),
        _ => unimplemented!("{x}"),
    }
}

#[reverse_spec(pre = a || b, post = result)]
fn either_configuration(a: bool, b: bool) -> bool {
    if cfg!(unix) { a } else { b }
}

#[reverse_spec(pre = a, post = result)]
fn either_configuration_wrong(a: bool, b: bool) -> bool {
    if cfg!(unix) { a } else { b }
}

#[reverse_spec(pre = a, post = result)]
fn chosen(a: bool, b: bool) -> bool {
    a && (choose() || b)
}

#[reverse_spec(pre = a && b, post = result)]
fn chosen_wrong(a: bool, b: bool) -> bool {
    a && (choose() || b)
}

#[reverse_spec(pre = forall(|d: u8| d > 1 && d < 4 ==> x % d != 0), post = result)]
fn coprime(x: u8) -> bool {
    x % 6 == 1 || x % 6 == 5
}

#[reverse_spec(pre = forall(|d: u8| d > 1 && d < 6 ==> x % d != 0), post = result)]
fn coprime_wrong(x: u8) -> bool {
    x % 6 == 1 || x % 6 == 5
}

#[reverse_spec(pre = exists(|k: u32| x == 8 * k), post = result)]
fn aligned(x: u32) -> bool {
    x & 7 == 0
}

#[reverse_spec(pre = exists(|k: u32| x == 16 * k), post = result)]
fn aligned_wrong(x: u32) -> bool {
    x & 7 == 0
}

#[reverse_spec(pre = a ==> b ==> c, post = result)]
fn implication_associates_right(a: bool, b: bool, c: bool) -> bool {
    !a || !b || c
}

#[reverse_spec(pre = (a ==> b) ==> c, post = result)]
fn implication_associates_right_wrong(a: bool, b: bool, c: bool) -> bool {
    !a || !b || c
}

#[reverse_spec(pre = "x > 0 ==> y > 0", post = "|r| r > 0")]
fn quoted(x: u8, y: u8) -> u8 {
    if x == 0 { 1 } else { y }
}

#[reverse_spec(pre = "y > 0", post = "|r| r > 0")]
fn quoted_wrong(x: u8, y: u8) -> u8 {
    if x == 0 { 1 } else { y }
}

#[reverse_spec(pre = d == 0 || n / d == 2, post = result)]
fn undefined_pre_is_false(n: u8, d: u8) -> bool {
    d == 0 || n / d == 2
}

#[reverse_spec(pre = n / d == 2, post = result)]
fn undefined_pre_is_false_wrong(n: u8, d: u8) -> bool {
    d == 0 || n / d == 2
}

#[reverse_spec(pre = d == 0 || d > 4, post = 4 / result == 0)]
fn undefined_post_is_true(d: u8) -> u8 {
    d
}

#[reverse_spec(pre = d > 4, post = 4 / result == 0)]
fn undefined_post_is_true_wrong(d: u8) -> u8 {
    d
}

#[reverse_spec(pre = x < 0 && y == 255, post = result)]
fn spec_compares_by_value(x: i8, y: u8) -> bool {
    x == -1 && x as u8 == y
}

#[reverse_spec(pre = x == y, post = result)]
fn spec_compares_by_value_wrong(x: i8, y: u8) -> bool {
    x == -1 && x as u8 == y
}

#[reverse_spec(pre = n == 7, post = result == 14)]
fn hinted(n: u32) -> u64 {
    let mut total = 0;
    for i in 0..n {
        prhl::invariant!(total == 2 * i);
        total += 2;
    }
    total
}

#[reverse_spec(pre = n == 8, post = result == 14)]
fn hinted_wrong(n: u32) -> u64 {
    let mut total = 0;
    for i in 0..n {
        prhl::invariant!(total == 2 * i);
        total += 2;
    }
    total
}

#[reverse_spec(pre = n % 3 == 0, post = result == 0)]
fn partly_hinted(mut n: u32) -> u32 {
    while n >= 3 {
        prhl::invariant!(n <= old(n));
        prhl::reverse_invariant!(n != 4);
        n -= 3;
    }
    n
}

#[reverse_spec(pre = n % 6 == 0, post = result == 0)]
fn partly_hinted_wrong(mut n: u32) -> u32 {
    while n >= 3 {
        prhl::invariant!(n <= old(n));
        prhl::reverse_invariant!(n != 4);
        n -= 3;
    }
    n
}

#[reverse_spec(pre = x == 5, post = result, budget = 2)]
fn local_closure(x: u8) -> bool {
    let limit = 5;
    let is_limit = |n: u8| n == limit;
    is_limit(x)
}

#[reverse_spec(pre = x == 4, post = result, budget = 2)]
fn local_closure_wrong(x: u8) -> bool {
    let limit = 5;
    let is_limit = |n: u8| n == limit;
    is_limit(x)
}

const PAGE: u32 = 8;

#[reverse_spec(pre = x == !(PAGE - 1), post = result)]
pub fn complement_of_a_difference(x: u32) -> bool {
    x == 0xffff_fff8
}

#[reverse_spec(pre = x != !(PAGE - 1), post = result)]
pub fn complement_of_a_difference_wrong(x: u32) -> bool {
    x > 0
}

#[reverse_spec(pre = (x + 7) & !(8 - 1) == x && x & !(PAGE - 1) == x, post = result)]
pub fn rounded_by_a_mask(x: u32) -> bool {
    x.is_multiple_of(8)
}

#[reverse_spec(pre = (x + 7) & !(8 - 1) == x, post = result)]
pub fn rounded_by_a_mask_wrong(x: u32) -> bool {
    x.is_multiple_of(4)
}

#[reverse_spec(pre = false, post = **flag != 1)]
pub fn loop_beside_two_references(flag: &mut &mut u8, rounds: u32) {
    let mut round = 0;
    while round < rounds {
        round += 2;
    }
    **flag = 1;
}

#[reverse_spec(pre = !(x + 1) != 250, post = result)]
pub fn complement_of_a_sum_wrong(x: u8) -> bool {
    x == 4
}

#[reverse_spec(pre = x != !(1 + 1) as u8, post = result)]
pub fn complement_under_a_cast_wrong(x: u8) -> bool {
    x == 253
}
