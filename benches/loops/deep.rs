//! Counterexamples that take thousands of rounds.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = false, post = result == 7000)]
pub fn counts_to_wrong(n: u32) -> u32 {
    let mut i = 0;
    while i < n {
        i += 1;
    }
    i
}

#[reverse_spec(pre = false, post = result == 12_003)]
pub fn steps_of_three_wrong(n: u32) -> u32 {
    let mut total = 0;
    for _ in 0..n {
        total += 3;
    }
    total
}

#[reverse_spec(pre = false, post = result == 4321)]
pub fn chosen_rounds_wrong() -> u32 {
    let mut i = 0;
    while choose() {
        i += 1;
    }
    i
}

#[reverse_spec(pre = false, post = result == 2_001_000, overflow = "panic")]
pub fn triangle_wrong(n: u32) -> u32 {
    let mut total = 0;
    for i in 0..=n {
        total += i;
    }
    total
}

#[reverse_spec(pre = n < 65_536, post = result < 100)]
pub fn counter_wraps_wrong(n: u32) -> u16 {
    let mut seen = 0u16;
    for _ in 0..n {
        seen += 1;
    }
    seen
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn late_switch_wrong(n: u32) -> bool {
    let (mut x, mut y) = (0, 0);
    for _ in 0..n {
        x += 1;
        if x <= 3000 {
            y += 1;
        }
    }
    x != y
}

#[reverse_spec(pre = false, post = result)]
pub fn fixed_length_wrong() -> bool {
    let (mut a, mut b) = (0u32, 0u32);
    while a < 20_000 {
        a += 1;
        b += if a == 12_345 { 3 } else { 2 };
    }
    b != 2 * a
}

#[reverse_spec(pre = false, post = result == 2500)]
pub fn second_loop_wrong(a: u16, b: u16) -> i32 {
    let mut level = 0;
    for _ in 0..a {
        level -= 1;
    }
    for _ in 0..b {
        level += 2;
    }
    level
}
