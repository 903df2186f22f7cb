//! Arithmetic whose variables are parameters that guards pin, with checks inside the loops as well as after them.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn euclid_by_quotients(x: i32, y: i32, mut a: i32, mut b: i32) -> bool {
    if x < 1 || y < 1 || a != x || b != y {
        return false;
    }
    let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1);
    while b != 0 {
        let (mut c, mut k) = (a, 0);
        while c >= b {
            c -= b;
            k += 1;
        }
        (a, b) = (b, c);
        (p, q) = (q, p - q * k);
        (r, s) = (s, r - s * k);
    }
    a != y * r + x * p
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn multiple_by_halving(a: i32, b: i32) -> bool {
    if a < 1 || b < 1 {
        return false;
    }
    let (mut x, mut y, mut u, mut v) = (a, b, b, 0);
    while x != y {
        while x > y {
            x -= y;
            v += u;
        }
        while x < y {
            y -= x;
            u += v;
        }
    }
    x * (u + v) != a * b
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn checked_each_round(k: i32, mut x: i32, mut y: i32, mut c: i32) -> bool {
    if x != 0 || y != 0 || c != 0 || k > 30 {
        return false;
    }
    loop {
        if -2 * y * y * y * y * y * y - 6 * y * y * y * y * y - 5 * y * y * y * y + y * y + 12 * x != 0 {
            return true;
        }
        if c >= k {
            return false;
        }
        c += 1;
        y += 1;
        x += y * y * y * y * y;
    }
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn root_is_tight(n: i32, mut a: i32, mut s: i32, mut t: i32) -> bool {
    if n < 0 || a != 0 || s != 1 || t != 1 {
        return false;
    }
    while s <= n {
        a += 1;
        t += 2;
        s += t;
    }
    !(a * a <= n && n < (a + 1) * (a + 1))
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn rest_by_a_variable(a: i32, b: i32, mut q: i32, mut r: i32) -> bool {
    if a < 0 || b <= 0 || q != 0 || r != a {
        return false;
    }
    while r >= b {
        r -= b;
        q += 1;
    }
    r != a % b || q != a / b
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn halved_in_the_goal(n: i32, mut i: i32, mut total: i32) -> bool {
    if n < 0 || i != 1 || total != 0 {
        return false;
    }
    while i <= n {
        total += i;
        i += 1;
    }
    total != n * (n + 1) / 2
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn product_stays_above(mut x: i32, mut y: i32, mut z: i32) -> bool {
    if x < 1 || y < 1 || z > x * y {
        return false;
    }
    while choose() {
        if choose() {
            x += 1;
            z += y;
        } else {
            y += 2;
            z += 1;
        }
    }
    z > x * y
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn counted_down_product(a: i32, b: i32, mut left: i32, mut total: i32) -> bool {
    if b < 0 || left != b || total != 0 {
        return false;
    }
    while left != 0 {
        total += a * a;
        left -= 1;
    }
    total != a * a * b
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn loose_start(mut x: i32, mut y: i32, z: i32) -> bool {
    if !(0 <= x && x <= 10 && 0 <= y && y <= 10) {
        return false;
    }
    while choose() {
        x += 10;
        y += 10;
    }
    x == 20 && y == 0 && z > 0
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn three_way_inequality(mut i: i32, mut j: i32, mut k: i32, n: i32) -> bool {
    if i != 0 || j < 0 || k < n || n < 0 {
        return false;
    }
    while i < n {
        i += 2;
        j += 3;
        k -= 1;
    }
    2 * k + i < 2 * n || 2 * j < 3 * i
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn doubling_stays_ahead(n: i32, mut i: i32, mut power: i32) -> bool {
    if i != 0 || power != 1 {
        return false;
    }
    while i < n {
        i += 1;
        power *= 2;
    }
    power <= i
}
