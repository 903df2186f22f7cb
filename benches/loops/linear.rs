//! Linear relations, bounds and congruences.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = n <= 0 || claimed == n, post = result, overflow = "panic")]
pub fn count_up(n: i32, claimed: i32) -> bool {
    let mut i = 0;
    while i < n {
        i += 1;
    }
    i == claimed
}

#[reverse_spec(pre = claimed == n, post = result, overflow = "panic")]
pub fn count_up_wrong(n: i32, claimed: i32) -> bool {
    let mut i = 0;
    while i < n {
        i += 1;
    }
    i == claimed
}

#[reverse_spec(pre = false, post = result != 0, overflow = "panic")]
pub fn countdown() -> i32 {
    let mut x = 10_000;
    while x > 0 {
        x -= 1;
    }
    x
}

#[reverse_spec(pre = b == 3 * a, post = result, overflow = "panic")]
pub fn three_for_one(mut a: i32, mut b: i32) -> bool {
    while a > 0 {
        a -= 1;
        b -= 3;
    }
    a == 0 && b == 0
}

#[reverse_spec(pre = x == y, post = result)]
pub fn drift_together(mut x: u32, mut y: u32) -> bool {
    while choose() {
        x += 7;
        y += 7;
    }
    x == y
}

#[reverse_spec(pre = x == y, post = result)]
pub fn drift_apart_wrong(mut x: u32, mut y: u32) -> bool {
    while choose() {
        x += 7;
        y += 8;
    }
    x == y
}

#[reverse_spec(pre = x < y, post = result, overflow = "panic")]
pub fn gap_never_closes(mut x: i32, mut y: i32) -> bool {
    while choose() {
        x += 2;
        y += 1;
    }
    x < y
}

#[reverse_spec(pre = x < 0 || x > 2 || y < 0 || y > 2, post = result, overflow = "panic")]
pub fn diagonal(mut x: i32, mut y: i32) -> bool {
    while choose() {
        x += 2;
        y += 2;
    }
    x == 4 && y == 0
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn fibonacci_like() -> bool {
    let (mut x, mut y) = (1, 0);
    while y < 100_000 {
        x += y;
        y += 1;
    }
    x < y
}

#[reverse_spec(pre = n < 0, post = result, overflow = "panic")]
pub fn two_purses(n: i32) -> bool {
    let (mut i, mut a, mut b) = (0, 0, 0);
    while i < n {
        if choose() {
            a += 1;
            b += 2;
        } else {
            a += 2;
            b += 1;
        }
        i += 1;
    }
    a + b != 3 * n
}

#[reverse_spec(pre = n < 0, post = result, overflow = "panic")]
pub fn two_purses_wrong(n: i32) -> bool {
    let (mut i, mut a, mut b) = (0, 0, 0);
    while i < n {
        if choose() {
            a += 1;
            b += 2;
        } else {
            a += 2;
            b += 2;
        }
        i += 1;
    }
    a + b != 3 * n
}

#[reverse_spec(pre = start % 4 == 0, post = result == 0)]
pub fn stride_four(start: u32) -> u32 {
    let mut x = start;
    while choose() {
        x += 4;
    }
    x
}

#[reverse_spec(pre = target % 6 == 1, post = result, overflow = "panic")]
pub fn stride_six(target: u32) -> bool {
    let mut at = 1;
    while at < target {
        at += if choose() { 6 } else { 12 };
    }
    at == target
}

#[reverse_spec(pre = (target - start) % 5 == 0, post = result, overflow = "panic")]
pub fn stride_from(start: u32, target: u32) -> bool {
    let mut at = start;
    while at < target {
        at += 5;
    }
    at == target
}

#[reverse_spec(pre = target % 6 == 1, post = result, overflow = "panic")]
pub fn stride_six_wrong(target: u32) -> bool {
    let mut at = 1;
    while at < target {
        at += if choose() { 6 } else { 9 };
    }
    at == target
}

#[reverse_spec(pre = false, post = result > 40 || result < 0, overflow = "panic")]
pub fn bounded_counter() -> i32 {
    let mut c = 0;
    while choose() {
        if choose() {
            if c != 40 {
                c += 1;
            }
        } else if c == 40 {
            c = 1;
        }
    }
    c
}

#[reverse_spec(pre = n <= 0, post = result, overflow = "panic")]
pub fn resetting_counter(n: i32) -> bool {
    let mut c = 0;
    while choose() {
        if choose() {
            if c != n {
                c += 1;
            }
        } else if c == n {
            c = 1;
        }
    }
    c < 0 || c > n
}

#[reverse_spec(pre = n <= 1, post = result, overflow = "panic")]
pub fn last_pick(n: i32) -> bool {
    let (mut x, mut m) = (1, 1);
    while x < n {
        if choose() {
            m = x;
        }
        x += 1;
    }
    m < 1 || m >= n
}

#[reverse_spec(pre = size < 1, post = result, overflow = "panic")]
pub fn running_minimum(size: i32, mut y: i32, z: i32) -> bool {
    let mut x = 0;
    while x < size {
        x += 1;
        if z <= y {
            y = z;
        }
    }
    z < y
}

#[reverse_spec(pre = false, post = result != 6, overflow = "panic")]
pub fn meet_in_the_middle() -> i32 {
    let (mut i, mut j) = (1, 10);
    while j >= i {
        i += 2;
        j -= 1;
    }
    j
}

#[reverse_spec(pre = false, post = result != 333_333, overflow = "panic")]
pub fn meet_far_away() -> i32 {
    let (mut i, mut j) = (0, 500_000);
    while j >= i {
        i += 2;
        j -= 1;
    }
    j
}

#[reverse_spec(pre = total == a + b + c, post = result, overflow = "panic")]
pub fn three_jugs(mut a: u32, mut b: u32, mut c: u32, total: u32) -> bool {
    while choose() {
        if a > 0 {
            a -= 1;
            b += 1;
        } else if b > 0 {
            b -= 1;
            c += 1;
        }
    }
    a + b + c == total
}

#[reverse_spec(pre = (x + y) as u8 == sum, post = result)]
pub fn bytes_conserved(mut x: u8, mut y: u8, sum: u8) -> bool {
    while x != 0 {
        x -= 1;
        y += 1;
    }
    y == sum
}

#[reverse_spec(pre = x + y == sum, post = result)]
pub fn bytes_conserved_wrong(mut x: u8, mut y: u8, sum: u8) -> bool {
    while x != 0 {
        x -= 1;
        y += 1;
    }
    y == sum
}

#[reverse_spec(pre = n >= 10, post = result >= 20)]
pub fn at_most_double(n: u16) -> u32 {
    let mut total = 0;
    for _ in 0..n {
        total += if choose() { 2 } else { 1 };
    }
    total
}

#[reverse_spec(pre = low <= high, post = result, overflow = "panic")]
pub fn bisect(low: u32, high: u32) -> bool {
    let (mut a, mut b) = (low, high);
    while a < b {
        let middle = a + (b - a) / 2;
        if choose() {
            a = middle + 1;
        } else {
            b = middle;
        }
    }
    a == b
}

#[reverse_spec(pre = n == 1000, post = result == 500)]
pub fn every_other(n: u32) -> u32 {
    let mut count = 0;
    for _ in (0..n).step_by(2) {
        count += 1;
    }
    if n % 2 == 0 { count } else { 0 }
}

#[reverse_spec(pre = n == 0, post = result == 0)]
pub fn backwards(n: u32) -> u32 {
    let mut count = 0;
    for _ in (0..n).rev() {
        count += 1;
    }
    count
}

#[reverse_spec(pre = false, post = !result, overflow = "panic")]
pub fn steps_of_any_size(k: i32) -> bool {
    if !(k >= 1 && k <= 10) {
        return true;
    }
    let mut i = 0;
    while i < 1000000 * k {
        i += k;
    }
    i == 1000000 * k
}

#[reverse_spec(pre = false, post = !result, overflow = "panic")]
pub fn one_or_two_at_a_time() -> bool {
    let (mut i, mut j) = (0, 0);
    while i < 1000 {
        let d = if choose() { 1 } else { 2 };
        i += d;
        j += 1;
    }
    j <= 1000 && j >= 500
}

#[reverse_spec(pre = false, post = !result, overflow = "panic")]
pub fn strides_add_up() -> bool {
    let (mut x, mut y, mut z) = (0, 0, 0);
    while choose() {
        x += 4;
        y += 4 * 2;
        z += x + y;
    }
    z % 4 == 0 && (x + y) % 12 == 0
}

#[reverse_spec(pre = false, post = !result)]
pub fn bounded_total(n: u8) -> bool {
    let (mut s, mut i) = (0u32, 0u8);
    while i < n {
        let v: u8 = if choose() { 255 } else { 3 };
        s += v as u32;
        i += 1;
    }
    s <= 65025
}
