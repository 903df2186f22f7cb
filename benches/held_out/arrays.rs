//! Loops over slices and vectors, after the classic array benchmarks. The search is never tuned on these.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::reverse_spec;

#[reverse_spec(pre = false, post = cells.iter().any(|&cell| cell != value))]
pub fn initialise(cells: &mut [i32], value: i32) {
    let mut i = 0;
    while i < cells.len() {
        cells[i] = value;
        i += 1;
    }
}

#[reverse_spec(pre = false, post = result && (0..a.len()).any(|i| c[i] != a[i]))]
pub fn copy_twice(a: &[i32], b: &mut [i32], c: &mut [i32]) -> bool {
    if b.len() != a.len() || c.len() != a.len() {
        return false;
    }
    for i in 0..a.len() {
        b[i] = a[i];
    }
    for i in 0..a.len() {
        c[i] = b[i];
    }
    true
}

#[reverse_spec(pre = false, post = cells.iter().any(|&cell| cell > result))]
pub fn greatest(cells: &[i32]) -> i32 {
    let mut most = cells[0];
    let mut i = 1;
    while i < cells.len() {
        if cells[i] > most {
            most = cells[i];
        }
        i += 1;
    }
    most
}

#[reverse_spec(pre = false, post = !cells.contains(&result))]
pub fn least_is_a_cell(cells: &[i32]) -> i32 {
    let mut least = cells[0];
    for &cell in cells {
        if cell < least {
            least = cell;
        }
    }
    least
}

#[reverse_spec(pre = false, post = cells.iter().any(|&cell| cell > cells[result]))]
pub fn place_of_greatest(cells: &[u32]) -> usize {
    let mut best = 0;
    for i in 1..cells.len() {
        if cells[i] > cells[best] {
            best = i;
        }
    }
    best
}

#[reverse_spec(pre = false, post = (0..cells.len()).any(|i| result[i] != cells[cells.len() - 1 - i]))]
pub fn reversed(cells: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    let mut i = cells.len();
    while i > 0 {
        i -= 1;
        out.push(cells[i]);
    }
    out
}

#[reverse_spec(pre = false, post = result.0.iter().any(|&cell| cell < 0) || result.1.iter().any(|&cell| cell >= 0))]
pub fn partition(cells: &[i32]) -> (Vec<i32>, Vec<i32>) {
    let (mut high, mut low) = (Vec::new(), Vec::new());
    for &cell in cells {
        if cell >= 0 {
            high.push(cell);
        } else {
            low.push(cell);
        }
    }
    (high, low)
}

#[reverse_spec(pre = false, post = result != 2 * cells.len(), overflow = "panic")]
pub fn set_raise_and_total(cells: &mut [usize]) -> usize {
    for i in 0..cells.len() {
        cells[i] = 1;
    }
    for i in 0..cells.len() {
        cells[i] += 1;
    }
    let mut total = 0;
    for i in 0..cells.len() {
        total += cells[i];
    }
    total
}

#[reverse_spec(pre = false, post = (0..cells.len()).any(|i| cells[i] != 3 * i + 1), overflow = "panic")]
pub fn progression(cells: &mut [usize]) {
    cells[0] = 1;
    for i in 1..cells.len() {
        cells[i] = cells[i - 1] + 3;
    }
}

#[reverse_spec(pre = false, post = result && (0..a.len()).any(|i| a[i] != old(b[i]) || b[i] != old(a[i])))]
pub fn exchange(a: &mut [u16], b: &mut [u16]) -> bool {
    if a.len() != b.len() {
        return false;
    }
    for i in 0..a.len() {
        let kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
    true
}

#[reverse_spec(pre = (0..cells.len()).all(|i| cells[i] == cells[cells.len() - 1 - i]), post = result)]
pub fn is_palindrome(cells: &[u8]) -> bool {
    let mut i = 0;
    while i < cells.len() / 2 {
        if cells[i] != cells[cells.len() - 1 - i] {
            return false;
        }
        i += 1;
    }
    true
}

#[reverse_spec(pre = !cells.contains(&key) || (0..cells.len()).any(|j| (0..j).any(|i| cells[i] > cells[j])), post = result.is_none())]
pub fn bisect(cells: &[i32], key: i32) -> Option<usize> {
    let (mut low, mut high) = (0, cells.len());
    while low < high {
        let middle = low + (high - low) / 2;
        if cells[middle] == key {
            return Some(middle);
        } else if cells[middle] < key {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    None
}

#[reverse_spec(pre = (0..ids.len()).all(|j| (0..j).all(|i| ids[i] != ids[j])), post = result)]
pub fn all_differ(ids: &[u32]) -> bool {
    let mut j = 0;
    while j < ids.len() {
        let mut i = 0;
        while i < j {
            if ids[i] == ids[j] {
                return false;
            }
            i += 1;
        }
        j += 1;
    }
    true
}

#[reverse_spec(pre = false, post = (1..sums.len()).any(|i| sums[i - 1] > sums[i]), overflow = "panic")]
pub fn running_totals(sums: &mut [u64]) {
    for i in 1..sums.len() {
        sums[i] += sums[i - 1];
    }
}

#[reverse_spec(pre = false, post = cells.iter().any(|&cell| cell > cells[cells.len() - 1]))]
pub fn bubble_pass(cells: &mut [i32]) {
    for i in 1..cells.len() {
        if cells[i - 1] > cells[i] {
            let kept = cells[i];
            cells[i] = cells[i - 1];
            cells[i - 1] = kept;
        }
    }
}

#[reverse_spec(pre = false, post = result.iter().any(|cell| !a.contains(cell) || !b.contains(cell)))]
pub fn common(a: &[u8], b: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for cell in a {
        if b.contains(cell) {
            out.push(*cell);
        }
    }
    out
}

#[reverse_spec(pre = false, post = result != cells.iter().filter(|&&cell| cell > limit).count())]
pub fn count_above(cells: &[u8], limit: u8) -> usize {
    let (mut i, mut count) = (0, 0);
    while i < cells.len() {
        if cells[i] > limit {
            count += 1;
        }
        i += 1;
    }
    count
}

#[reverse_spec(pre = false, post = (0..cells.len()).any(|i| cells[i] != (i % 2 == 0)))]
pub fn stripes(cells: &mut [bool]) {
    let mut on = true;
    for i in 0..cells.len() {
        cells[i] = on;
        on = !on;
    }
}

#[reverse_spec(pre = false, post = (1..cells.len()).any(|i| cells[i - 1] != old(cells[i])))]
pub fn shift_down(cells: &mut [u32]) {
    let mut i = 1;
    while i < cells.len() {
        cells[i - 1] = cells[i];
        i += 1;
    }
}

#[reverse_spec(pre = false, post = (1..cells.len()).any(|i| cells[i] != old(cells[i - 1])))]
pub fn shift_up_wrong(cells: &mut [u32]) {
    for i in 1..cells.len() {
        cells[i] = cells[i - 1];
    }
}

#[reverse_spec(pre = false, post = (1..cells.len()).any(|i| cells[i - 1] > cells[i]))]
pub fn three_passes_sort_wrong(cells: &mut [i32]) {
    for _ in 0..3 {
        for i in 1..cells.len() {
            if cells[i - 1] > cells[i] {
                let kept = cells[i];
                cells[i] = cells[i - 1];
                cells[i - 1] = kept;
            }
        }
    }
}
