//! Facts about bits.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = mask & 4 != 0, post = result & 4 != 0)]
pub fn narrowing(mut mask: u32, other: u32) -> u32 {
    while choose() {
        mask &= other.rotate_left(mask);
    }
    mask
}

#[reverse_spec(pre = mask & 4 != 0, post = result & 4 != 0)]
pub fn narrowing_wrong(mut mask: u32, other: u32) -> u32 {
    while choose() {
        mask = (mask & other) | (mask >> 7);
    }
    mask
}

#[reverse_spec(pre = false, post = result & base != base)]
pub fn widening(base: u32, extra: u32) -> u32 {
    let mut all = base;
    while choose() {
        all |= extra ^ (all << 1);
    }
    all
}

#[reverse_spec(pre = a ^ b == sum, post = result)]
pub fn masked_pair(mut a: u32, mut b: u32, sum: u32) -> bool {
    while choose() {
        let pad = a >> 3;
        a ^= pad;
        b ^= pad;
    }
    a ^ b == sum
}

#[reverse_spec(pre = x & 1 == 1, post = result & 1 == 1)]
pub fn stays_even(mut x: u32) -> u32 {
    while choose() {
        x = (x << 1) ^ (x & 0xfffe) ^ 6;
    }
    x
}

#[reverse_spec(pre = false, post = result & (result - 1) != 0 && result != 0)]
pub fn single_bit() -> u32 {
    let mut bit = 1;
    while choose() {
        bit <<= 1;
    }
    bit
}

#[reverse_spec(pre = x >= 256, post = result > 8)]
pub fn bit_length(mut x: u32) -> u32 {
    let mut length = 0;
    while x != 0 {
        x >>= 1;
        length += 1;
    }
    length
}

#[reverse_spec(pre = x > 256, post = result > 8)]
pub fn bit_length_wrong(mut x: u32) -> u32 {
    let mut length = 0;
    while x != 0 {
        x >>= 1;
        length += 1;
    }
    length
}

#[reverse_spec(pre = x.count_ones() == claimed, post = result)]
pub fn population(mut x: u16, claimed: u32) -> bool {
    let mut ones = 0;
    while x != 0 {
        ones += u32::from(x & 1);
        x >>= 1;
    }
    ones == claimed
}

#[reverse_spec(pre = x.reverse_bits() == claimed, post = result)]
pub fn mirror(mut x: u16, claimed: u16) -> bool {
    let mut out = 0;
    for _ in 0..16 {
        out = out << 1 | x & 1;
        x >>= 1;
    }
    out == claimed
}

#[reverse_spec(pre = a + b == claimed || a + b == claimed + 256, post = result)]
pub fn ripple_carry(mut a: u8, mut b: u8, claimed: u8) -> bool {
    while b != 0 {
        (a, b) = (a ^ b, (a & b) << 1);
    }
    a == claimed
}

#[reverse_spec(pre = seed != 0, post = result != 0)]
pub fn shift_register(mut seed: u16) -> u16 {
    while choose() {
        seed = (seed >> 1) ^ if seed & 1 == 1 { 0xb400 } else { 0 };
    }
    seed
}
