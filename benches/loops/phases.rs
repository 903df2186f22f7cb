//! Phases, flags, state machines, and loops in and after one another.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::{choose, reverse_spec};

#[reverse_spec(pre = false, post = result != 100, overflow = "panic")]
pub fn half_way() -> i32 {
    let (mut x, mut y) = (0, 50);
    while x < 100 {
        x += 1;
        if x > 50 {
            y += 1;
        }
    }
    y
}

#[reverse_spec(pre = false, post = result != 2_000_000, overflow = "panic")]
pub fn half_way_far() -> i32 {
    let (mut x, mut y) = (0, 1_000_000);
    while x < 2_000_000 {
        x += 1;
        if x > 1_000_000 {
            y += 1;
        }
    }
    y
}

#[reverse_spec(pre = false, post = result != 1000, overflow = "panic")]
pub fn half_way_wrong() -> i32 {
    let (mut x, mut y) = (0, 500);
    while x < 1000 {
        x += 1;
        if x >= 500 {
            y += 1;
        }
    }
    y
}

#[reverse_spec(pre = n < 0, post = result != 0, overflow = "panic")]
pub fn there_and_back(n: i32) -> i32 {
    let (mut t, mut height) = (0, 0);
    while t < 2 * n {
        height += if t < n { 1 } else { -1 };
        t += 1;
    }
    height
}

#[reverse_spec(pre = false, post = result != 6000, overflow = "panic")]
pub fn three_rates() -> u32 {
    let (mut t, mut paid) = (0, 0);
    while t < 3000 {
        paid += if t < 1000 {
            1
        } else if t < 2000 {
            2
        } else {
            3
        };
        t += 1;
    }
    paid
}

#[reverse_spec(pre = !fast, post = result, overflow = "panic")]
pub fn chosen_speed(fast: bool, n: u32) -> bool {
    let (mut i, mut x) = (0, 0);
    while i < n {
        x += if fast { 2 } else { 1 };
        i += 1;
    }
    x != 2 * n
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn lock_discipline() -> bool {
    let (mut locked, mut old, mut new) = (true, 0, 0);
    if choose() {
        locked = false;
        new += 1;
    }
    while old != new {
        locked = true;
        old = new;
        if choose() {
            locked = false;
            new += 1;
        }
    }
    !locked
}

#[reverse_spec(pre = paid, post = result == 2)]
pub fn turnstile(paid: bool) -> u8 {
    let mut state = 0;
    while choose() {
        state = match state {
            0 if paid => 1,
            1 => 2,
            _ => 0,
        };
    }
    state
}

#[reverse_spec(pre = paid, post = result == 3)]
pub fn turnstile_wrong(paid: bool) -> u8 {
    let mut state = 0;
    while choose() {
        state = match state {
            0 if paid => 2,
            0 => 1,
            1 if choose() => 2,
            2 => 3,
            _ => 0,
        };
    }
    state
}

#[reverse_spec(pre = a && b && c, post = result == 4)]
pub fn three_gates(a: bool, b: bool, c: bool) -> u8 {
    let mut state = 0;
    while choose() {
        state = match state {
            0 if a => 5,
            5 if b => 2,
            2 if c => 4,
            4 => 4,
            _ => 0,
        };
    }
    state
}

#[reverse_spec(pre = false, post = result)]
pub fn mutual_exclusion() -> bool {
    let (mut a, mut b, mut free) = (false, false, true);
    while choose() {
        if choose() {
            if a {
                (a, free) = (false, true);
            } else if free {
                (a, free) = (true, false);
            }
        } else if b {
            (b, free) = (false, true);
        } else if free {
            (b, free) = (true, false);
        }
    }
    a && b
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn readers_or_writer() -> bool {
    let (mut readers, mut writers) = (0u32, 0u32);
    while choose() {
        if choose() {
            if writers == 0 {
                readers += 1;
            }
        } else if choose() {
            if readers == 0 && writers == 0 {
                writers += 1;
            }
        } else if readers > 0 {
            readers -= 1;
        } else {
            writers = 0;
        }
    }
    writers > 1 || (writers == 1 && readers > 0)
}

#[reverse_spec(pre = n % 3 == 0, post = result)]
pub fn round_robin(n: u32) -> bool {
    let mut turn = 0u8;
    for _ in 0..n {
        turn = if turn == 2 { 0 } else { turn + 1 };
    }
    turn == 0
}

#[reverse_spec(pre = n % 2 == 1, post = result)]
pub fn toggle(n: u64) -> bool {
    let mut on = false;
    for _ in 0..n {
        on = !on;
    }
    on
}

#[reverse_spec(pre = n >= 3, post = result)]
pub fn three_strikes(n: u32) -> bool {
    let mut strikes = 0u8;
    for _ in 0..n {
        if choose() {
            strikes += 1;
        }
        if strikes == 3 {
            return true;
        }
    }
    false
}

#[reverse_spec(pre = n >= 3, post = result)]
pub fn three_strikes_wrong(n: u32) -> bool {
    let mut strikes = 0u8;
    for i in 0..n {
        if choose() {
            strikes += if i == 1 { 2 } else { 1 };
        }
        if strikes == 3 {
            return true;
        }
    }
    false
}

#[reverse_spec(pre = rows == 7, post = result == 700)]
pub fn grid(rows: u16) -> u32 {
    let mut cells = 0;
    for _ in 0..rows {
        for _ in 0..100 {
            cells += 1;
        }
    }
    cells
}

#[reverse_spec(pre = n > 0, post = result > 0, overflow = "panic")]
pub fn staircase(n: u32) -> u32 {
    let mut total = 0;
    for i in 0..n {
        for _ in 0..=i {
            total += 1;
        }
    }
    total
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn staircase_is_long(n: u32) -> bool {
    let mut total = 0;
    for i in 0..n {
        for _ in i..n {
            total += 1;
        }
    }
    total < n
}

#[reverse_spec(pre = a + b == c, post = result, overflow = "panic")]
pub fn three_in_a_row(a: u32, b: u32, c: u32) -> bool {
    let mut level = 0i64;
    for _ in 0..a {
        level += 1;
    }
    for _ in 0..b {
        level += 1;
    }
    for _ in 0..c {
        level -= 1;
    }
    level == 0
}

#[reverse_spec(pre = a + b == c, post = result, overflow = "panic")]
pub fn three_in_a_row_wrong(a: u32, b: u32, c: u32) -> bool {
    let mut level = 0i64;
    for _ in 0..a {
        level += 1;
    }
    for _ in 0..=b {
        level += 1;
    }
    for _ in 0..c {
        level -= 1;
    }
    level == 0
}

#[reverse_spec(pre = false, post = result != 0, overflow = "panic")]
pub fn fill_and_drain() -> i32 {
    let (mut x, mut y) = (0, 0);
    while choose() {
        x += 1;
        y += 2;
    }
    while x > 0 {
        x -= 1;
        y -= 2;
    }
    y
}

#[reverse_spec(pre = limit > 0, post = result, overflow = "panic")]
pub fn labelled_search(limit: u32) -> bool {
    let mut tried = 0;
    'outer: while choose() {
        loop {
            if tried >= limit {
                break 'outer;
            }
            tried += 1;
            if choose() {
                return true;
            }
            if choose() {
                continue 'outer;
            }
        }
    }
    false
}

#[reverse_spec(pre = false, post = result, overflow = "panic")]
pub fn cube_of_loops(n: u8) -> bool {
    let (mut a, mut b) = (0u32, 0u32);
    for _ in 0..n {
        for _ in 0..n {
            for _ in 0..n {
                a += 1;
                b += 2;
            }
        }
    }
    b != 2 * a
}

#[reverse_spec(pre = false, post = !result, overflow = "panic")]
pub fn every_third_and_fifth(n: i32) -> bool {
    let (mut x, mut y, mut z) = (0, 0, 0);
    while x < n {
        x += 1;
        if x % 3 == 0 {
            y += 1;
        }
        if x % 5 == 0 {
            z += 1;
        }
    }
    n < 0 || (y == n / 3 && z == n / 5)
}

#[reverse_spec(pre = false, post = !result, overflow = "panic")]
pub fn sifting_stays_in_bounds(n: i32) -> bool {
    if n <= 0 {
        return true;
    }
    let (mut l, mut r) = (n / 2 + 1, n);
    if l > 1 {
        l -= 1
    } else {
        r -= 1
    }
    while r > 1 {
        let (mut i, mut j) = (l, 2 * l);
        while j <= r {
            if j < r {
                if !(1 <= j && j + 1 <= n) {
                    return false;
                }
                if choose() {
                    j += 1;
                }
            }
            if !(1 <= i && i <= n && j <= n) {
                return false;
            }
            if choose() {
                break;
            }
            i = j;
            j *= 2;
        }
        if l > 1 { l -= 1 } else { r -= 1 }
    }
    true
}
