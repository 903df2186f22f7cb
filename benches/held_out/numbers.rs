//! Loops over numbers, after the classic invariant benchmarks. The search is never tuned on these.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn either_pile(n: i32, mut i: i32, mut a: i32, mut b: i32) -> bool {
    if n < 0 || i != 0 || a != 0 || b != 0 {
        return false;
    }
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

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn climbs_out(mut x: i32, mut y: i32) -> bool {
    if x != -5000 {
        return false;
    }
    while x < 0 {
        x += y;
        y += 1;
    }
    y <= 0
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn drained_together(i: i32, j: i32) -> bool {
    let (mut x, mut y) = (i, j);
    while x != 0 {
        x -= 1;
        y -= 1;
    }
    i == j && y != 0
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn flagged_parity(flag: bool) -> bool {
    let (mut x, mut y, mut i, mut j) = (0, 0, 0, 0);
    while choose() {
        x += 1;
        y += 1;
        i += x;
        j += y;
        if flag {
            j += 1;
        }
    }
    j < i
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn odd_and_even_steps() -> bool {
    let (mut w, mut z, mut x, mut y) = (1, 0, 0, 0);
    while choose() {
        if w % 2 == 1 {
            x += 1;
            w += 1;
        }
        if z % 2 == 0 {
            y += 1;
            z += 1;
        }
    }
    x != y
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn up_then_down(n: i32) -> bool {
    let (mut x, mut y) = (0, 0);
    if n < 0 {
        return false;
    }
    while x < 2 * n {
        if x < n {
            y += 1;
        } else {
            y -= 1;
        }
        x += 1;
    }
    y != 0
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn nested_at_least(n: i32, m: i32) -> bool {
    if n < 10 || m < 10 {
        return false;
    }
    let mut k = 0;
    for _ in 0..n {
        for _ in 0..m {
            k += 1;
        }
    }
    k < 100
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn fill_twice_drain_once(n: i32, m: i32) -> bool {
    if n < 0 || m < 0 {
        return false;
    }
    let (mut k, mut i) = (0, 0);
    while i < n {
        i += 1;
        k += 1;
    }
    i = 0;
    while i < m {
        i += 1;
        k += 1;
    }
    i = 0;
    while i < n + m {
        if k <= 0 {
            return true;
        }
        i += 1;
        k -= 1;
    }
    false
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn car_speeds(mut v1: i32, v2: i32, mut v3: i32) -> bool {
    if v3 < 0 || v1 > 5 || v1 < v3 || 2 * v2 != v1 + v3 || v2 < 0 || v2 > 5 {
        return false;
    }
    let (mut x1, mut x2, mut x3, mut t) = (100, 75, -50, 0);
    while choose() {
        if 2 * x2 - x1 - x3 >= 0 {
            x1 += v1;
            x3 += v3;
            x2 += v2;
            t += 1;
        } else {
            v1 -= 1;
            v3 += 1;
        }
    }
    x2 > 75 + 5 * t
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn late_overtake_wrong(n: i32) -> bool {
    let (mut slow, mut fast, mut i) = (900, 0, 0);
    while i < n {
        slow += 2;
        fast += 5;
        i += 1;
    }
    fast > slow
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn counter_reaches_limit_wrong(n: i32) -> bool {
    if n <= 0 {
        return false;
    }
    let mut c = 0;
    while choose() {
        if c != n {
            c += 1;
        } else {
            c = 1;
        }
    }
    c == n && n > 6
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn cube_root(a: i64) -> bool {
    if a < 1 {
        return false;
    }
    let (mut x, mut r, mut s) = (a, 1, 7);
    while x - s > 0 {
        x -= s;
        s += 6 * r + 6;
        r += 1;
    }
    r * r * r + x != a + 1
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn fermat_factors(n: i64, r0: i64) -> bool {
    let (mut u, mut v, mut r) = (2 * r0 + 1, 1, r0 * r0 - n);
    while r != 0 {
        if r > 0 {
            r -= v;
            v += 2;
        } else {
            r += u;
            u += 2;
        }
    }
    4 * n != u * u - v * v - 2 * u + 2 * v
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn four_way_product(x: i32, y: i32) -> bool {
    if x < 0 || y < 1 {
        return false;
    }
    let (mut a, mut b, mut p, mut q) = (x, y, 1, 0);
    while a != 0 && b != 0 {
        if a % 2 == 0 && b % 2 == 0 {
            a /= 2;
            b /= 2;
            p *= 4;
        } else if a % 2 == 1 {
            a -= 1;
            q += b * p;
        } else {
            b -= 1;
            q += a * p;
        }
    }
    q != x * y
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn sum_of_squares(k: i32, mut x: i32, mut y: i32, mut c: i32) -> bool {
    if k < 0 || x != 0 || y != 0 || c != 0 {
        return false;
    }
    while c < k {
        c += 1;
        y += 1;
        x += y * y;
    }
    6 * x != 2 * k * k * k + 3 * k * k + k
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn scaled_powers(z: i64, a: i64, k: i64) -> bool {
    let (mut x, mut y, mut c) = (a, 1, 1);
    while c < k {
        c += 1;
        x = x * z + a;
        y *= z;
    }
    z * x - x + a != a * z * y
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn quotient_by_ticks(x1: i32, x2: i32) -> bool {
    if x1 < 0 || x2 <= 0 {
        return false;
    }
    let (mut y1, mut y2, mut y3) = (0, 0, x1);
    while y3 != 0 {
        if y2 + 1 == x2 {
            y1 += 1;
            y2 = 0;
        } else {
            y2 += 1;
        }
        y3 -= 1;
    }
    y1 != x1 / x2 || y2 != x1 % x2
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn triangle_below_square(n: i32) -> bool {
    let (mut i, mut total) = (0, 0);
    while i < n {
        i += 1;
        total += i;
    }
    total > n * n
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn root_by_bisection(n: i64) -> bool {
    if n < 0 {
        return false;
    }
    let (mut low, mut high) = (0, n + 1);
    while low + 1 < high {
        let middle = (low + high) / 2;
        if middle * middle <= n {
            low = middle;
        } else {
            high = middle;
        }
    }
    low * low > n || (low + 1) * (low + 1) <= n
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn sum_of_squares_wrong(k: i32) -> bool {
    let (mut x, mut y) = (0, 0);
    while y < k {
        y += 1;
        x += y * y;
    }
    k >= 0 && 2 * x > k * k * k + 9 * k + 12 - k * k * k / 2
}

#[reverse_spec(pre = false, post = result)]
pub fn stays_a_multiple_of_four(mut x: u32) -> bool {
    x &= !3;
    while choose() {
        x = x.wrapping_add(if choose() { 4 } else { 12 });
    }
    x % 4 != 0
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn digits_sum_at_most(n: u32) -> bool {
    let (mut rest, mut total) = (n, 0);
    while rest > 0 {
        total += rest % 10;
        rest /= 10;
    }
    total > n
}
