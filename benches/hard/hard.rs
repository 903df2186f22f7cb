//! Tasks that are undecided, or too slow for the tests.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = false, post = (0..cells.len()).any(|j| (0..j).any(|i| cells[i] > cells[j])))]
pub fn selection_sort(cells: &mut [i32]) {
    let n = cells.len();
    for i in 0..n {
        let mut least = i;
        for j in i + 1..n {
            if cells[j] < cells[least] {
                least = j;
            }
        }
        let kept = cells[i];
        cells[i] = cells[least];
        cells[least] = kept;
    }
}

#[reverse_spec(pre = false, post = result)]
pub fn uuid_by_pieces_wrong(text: &str) -> bool {
    let mut pieces = text.split('-');
    for len in [8, 4, 4, 4, 12] {
        match pieces.next() {
            Some(piece) if piece.len() == len && piece.bytes().all(|b| b.is_ascii_hexdigit()) => {}
            _ => return false,
        }
    }
    pieces.next().is_none()
}

#[reverse_spec(pre = !line.ends_with(' '), post = result)]
pub fn bearer_wrong(line: &str) -> bool {
    line.split_once(':').is_some_and(|(name, value)| name.eq_ignore_ascii_case("authorization") && value.trim().starts_with("Bearer "))
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn root_by_shifts(n: i32, mut p: i32, mut q: i32, mut r: i32) -> bool {
    if n < 0 || p != 0 || q != 1 || r != n {
        return false;
    }
    while q <= n {
        q *= 4;
    }
    while q != 1 {
        q /= 4;
        let h = p + q;
        p /= 2;
        if r >= h {
            p += q;
            r -= h;
        }
    }
    p * p + r != n
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn hardware_division(a: i32, b: i32, mut r: i32, mut d: i32, mut p: i32, mut q: i32) -> bool {
    if a < 0 || b < 1 || r != a || d != b || p != 1 || q != 0 {
        return false;
    }
    while r >= d {
        d *= 2;
        p *= 2;
    }
    while p != 1 {
        d /= 2;
        p /= 2;
        if r >= d {
            r -= d;
            q += p;
        }
    }
    a != q * b + r
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn series_in_closed_form(z: i32, k: i32, mut x: i32, mut y: i32, mut c: i32) -> bool {
    if z < 2 || x != 1 || y != z || c != 1 {
        return false;
    }
    while c < k {
        c += 1;
        x = x * z + 1;
        y *= z;
    }
    x != (y - 1) / (z - 1)
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn even_by_products(mut x: i32, mut y: i32) -> bool {
    if x % 2 != 0 || x < 0 || y < 0 {
        return false;
    }
    while choose() {
        x += y * (y + 1);
        y += 1;
    }
    x % 2 != 0
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn factorial_is_divisible(n: i32, mut i: i32, mut product: i32) -> bool {
    if n < 1 || i != 0 || product != 1 {
        return false;
    }
    while i < n {
        i += 1;
        product *= i;
    }
    product < n || product % n != 0
}
