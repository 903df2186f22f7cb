//! Polynomial equalities.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::reverse_spec;

#[reverse_spec(pre = 2 * claimed == n * (n - 1), post = result, overflow = "panic")]
pub fn sum_below(n: u32, claimed: u32) -> bool {
    let mut total = 0;
    for i in 0..n {
        total += i;
    }
    total == claimed
}

#[reverse_spec(pre = 2 * claimed == n * (n + 1), post = result, overflow = "panic")]
pub fn sum_below_wrong(n: u32, claimed: u32) -> bool {
    let mut total = 0;
    for i in 0..n {
        total += i;
    }
    total == claimed
}

#[reverse_spec(pre = claimed == n * n, post = result, overflow = "panic")]
pub fn odd_numbers(n: u32, claimed: u32) -> bool {
    let (mut i, mut total) = (0, 0);
    while i < n {
        total += 2 * i + 1;
        i += 1;
    }
    total == claimed
}

#[reverse_spec(pre = claimed == (n * n) as u32, post = result)]
pub fn odd_numbers_wrapping(n: u32, claimed: u32) -> bool {
    let (mut i, mut total) = (0, 0);
    while i < n {
        total += 2 * i + 1;
        i += 1;
    }
    total == claimed
}

#[reverse_spec(pre = 4 * claimed == n * n * (n + 1) * (n + 1), post = result, overflow = "panic")]
pub fn sum_of_cubes(n: u64, claimed: u64) -> bool {
    let mut total = 0;
    for i in 1..=n {
        total += i * i * i;
    }
    total == claimed
}

#[reverse_spec(pre = k < 0 || 30 * claimed == 6 * k.pow(2) * k * k * k + 15 * k * k * k * k + 10 * k * k * k - k, post = result, overflow = "panic")]
pub fn sum_of_fourth_powers(k: i32, claimed: i32) -> bool {
    let (mut y, mut x) = (0, 0);
    while y < k {
        y += 1;
        x += y * y * y * y;
    }
    x == claimed
}

#[reverse_spec(pre = k < 0, post = result, overflow = "panic")]
pub fn sum_of_fifth_powers(k: i64) -> bool {
    let (mut c, mut y, mut x) = (0, 0, 0);
    while c < k {
        c += 1;
        y += 1;
        x += y * y * y * y * y;
    }
    12 * x != 2 * y * y * y * y * y * y + 6 * y * y * y * y * y + 5 * y * y * y * y - y * y
}

#[reverse_spec(pre = a < 0 || claimed == a * a * a, post = result, overflow = "panic")]
pub fn cube_by_differences(a: i32, claimed: i32) -> bool {
    let (mut n, mut x, mut y, mut z) = (0, 0, 1, 6);
    while n < a {
        n += 1;
        x += y;
        y += z;
        z += 6;
    }
    x == claimed
}

#[reverse_spec(pre = a < 0 || claimed == a * a * a, post = result, overflow = "panic")]
pub fn cube_by_differences_wrong(a: i32, claimed: i32) -> bool {
    let (mut n, mut x, mut y, mut z) = (0, 0, 1, 6);
    while n < a {
        n += 1;
        x += y;
        y += z;
        z += if n == 11 { 5 } else { 6 };
    }
    x == claimed
}

#[reverse_spec(pre = claimed == a * b * c, post = result, overflow = "panic")]
pub fn volume(a: u32, b: u32, c: u32, claimed: u32) -> bool {
    let mut total = 0;
    for _ in 0..c {
        total += a * b;
    }
    total == claimed
}

#[reverse_spec(pre = claimed == a * b, post = result, overflow = "panic")]
pub fn area_by_cells(a: u32, b: u32, claimed: u32) -> bool {
    let mut total = 0;
    for _ in 0..a {
        for _ in 0..b {
            total += 1;
        }
    }
    total == claimed
}

#[reverse_spec(pre = claimed == (a * b) as u32, post = result)]
pub fn product_wrapping(a: u32, b: u32, claimed: u32) -> bool {
    let (mut total, mut left) = (0, b);
    while left != 0 {
        total += a;
        left -= 1;
    }
    total == claimed
}

#[reverse_spec(pre = claimed == a * b, post = result)]
pub fn product_wrapping_wrong(a: u32, b: u32, claimed: u32) -> bool {
    let (mut total, mut left) = (0, b);
    while left != 0 {
        total += a;
        left -= 1;
    }
    total == claimed
}

#[reverse_spec(pre = x < 0 || y <= 0, post = result, overflow = "panic")]
pub fn quotient_and_rest(x: i32, y: i32) -> bool {
    let (mut q, mut r) = (0, x);
    while r >= y {
        r -= y;
        q += 1;
    }
    x != q * y + r || r < 0
}

#[reverse_spec(pre = x < 0 || y <= 0, post = result, overflow = "panic")]
pub fn division_by_doubling(x: i32, y: i32) -> bool {
    let (mut q, mut r) = (0, x);
    while r >= y {
        let (mut a, mut b) = (1, y);
        while r >= 2 * b {
            a *= 2;
            b *= 2;
        }
        r -= b;
        q += a;
    }
    x != q * y + r
}

#[reverse_spec(pre = a < 0 || b <= 0, post = result, overflow = "panic")]
pub fn division_by_counting(a: i32, b: i32) -> bool {
    let (mut q, mut r, mut left) = (0, 0, a);
    while left != 0 {
        if r + 1 == b {
            q += 1;
            r = 0;
        } else {
            r += 1;
        }
        left -= 1;
    }
    q * b + r != a
}

#[reverse_spec(pre = claimed == n / d, post = result, overflow = "panic")]
pub fn quotient(n: u32, d: u32, claimed: u32) -> bool {
    assert!(d > 0);
    let (mut q, mut r) = (0, n);
    while r >= d {
        r -= d;
        q += 1;
    }
    q == claimed
}

#[reverse_spec(pre = n < 0, post = result, overflow = "panic")]
pub fn square_root(n: i32) -> bool {
    let (mut r, mut left) = (0, n);
    while left > 2 * r {
        left -= 2 * r + 1;
        r += 1;
    }
    r * r > n || (r + 1) * (r + 1) <= n
}

#[reverse_spec(pre = n < 0, post = result, overflow = "panic")]
pub fn square_root_wrong(n: i32) -> bool {
    let (mut r, mut left) = (0, n);
    while left > 2 * r + 1 {
        left -= 2 * r + 1;
        r += 1;
    }
    r * r > n || (r + 1) * (r + 1) <= n
}

#[reverse_spec(pre = x < 1 || y < 1, post = result, overflow = "panic")]
pub fn bezout(x: i32, y: i32) -> bool {
    let (mut a, mut b, mut p, mut q, mut r, mut s) = (x, y, 1, 0, 0, 1);
    while a != b {
        if a > b {
            a -= b;
            p -= q;
            r -= s;
        } else {
            b -= a;
            q -= p;
            s -= r;
        }
    }
    a != p * x + r * y
}

#[reverse_spec(pre = a < 1 || b < 1, post = result, overflow = "panic")]
pub fn gcd_and_lcm(a: i32, b: i32) -> bool {
    let (mut x, mut y, mut u, mut v) = (a, b, b, 0);
    while x != y {
        if x > y {
            x -= y;
            v += u;
        } else {
            y -= x;
            u += v;
        }
    }
    x * u + y * v != a * b
}

#[reverse_spec(pre = k < 1, post = result, overflow = "panic")]
pub fn geometric_series(z: i32, k: i32) -> bool {
    let (mut x, mut y, mut c) = (1, z, 1);
    while c < k {
        c += 1;
        x = x * z + 1;
        y *= z;
    }
    x * (z - 1) != y - 1
}

#[reverse_spec(pre = b < 0, post = result, overflow = "panic")]
pub fn halving_product(a: i32, b: i32) -> bool {
    let (mut x, mut y, mut z) = (a, b, 0);
    while y != 0 {
        if y % 2 == 1 {
            z += x;
            y -= 1;
        }
        x *= 2;
        y /= 2;
    }
    z != a * b
}

#[reverse_spec(pre = n < 0, post = result, overflow = "panic")]
pub fn pentagon_numbers(n: i32) -> bool {
    let (mut i, mut total) = (0, 0);
    while i < n {
        i += 1;
        total += 3 * i - 2;
    }
    2 * total != n * (3 * n - 1)
}

#[reverse_spec(pre = false, post = !result, overflow = "panic")]
pub fn scaled_series(z: i32, a: i32, k: i32) -> bool {
    let (mut x, mut y, mut c) = (a, 1, 1);
    while c < k {
        c += 1;
        x = x * z + a;
        y *= z;
    }
    z * x - x + a - a * z * y == 0
}
