//! Facts about every cell of a slice or a vector.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::reverse_spec;

#[reverse_spec(pre = false, post = result && (0..a.len()).any(|i| sums[i] != a[i] + b[i]), overflow = "panic")]
pub fn sums_of_cells(a: &[i32], b: &[i32], sums: &mut [i32]) -> bool {
    if a.len() != b.len() || a.len() != sums.len() {
        return false;
    }
    let mut i = 0;
    while i < a.len() {
        sums[i] = a[i] + b[i];
        i += 1;
    }
    true
}

#[reverse_spec(pre = false, post = cells.iter().any(|&cell| cell != 0))]
pub fn cleared_from_the_end(cells: &mut [u32]) {
    let mut i = cells.len();
    while i > 0 {
        i -= 1;
        cells[i] = 0;
    }
}

#[reverse_spec(pre = false, post = (0..cells.len()).any(|i| cells[i] != old(cells[cells.len() - 1 - i])))]
pub fn turned_round(cells: &mut [u8]) {
    let n = cells.len();
    let mut i = 0;
    while i < n / 2 {
        let kept = cells[i];
        cells[i] = cells[n - 1 - i];
        cells[n - 1 - i] = kept;
        i += 1;
    }
}

#[reverse_spec(pre = false, post = result.len() != a.len() + b.len() || (0..b.len()).any(|i| result[a.len() + i] != b[i]))]
pub fn joined(a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut out = Vec::new();
    let mut i = 0;
    while i < a.len() {
        out.push(a[i]);
        i += 1;
    }
    i = 0;
    while i < b.len() {
        out.push(b[i]);
        i += 1;
    }
    out
}

#[reverse_spec(pre = n < 0 || n as usize != cells.len(), post = (0..cells.len()).any(|k| cells[k] != 5), overflow = "panic")]
pub fn signed_counter(cells: &mut Vec<i32>, n: i32) {
    let mut i = 0;
    while i < n as usize {
        cells[i] = 1;
        i += 1;
    }
    i = 0;
    while i < n as usize {
        if cells[i] == 1 {
            cells[i] = cells[i] + 4;
        } else {
            cells[i] = cells[i] - 1;
        }
        i += 1;
    }
}

#[reverse_spec(pre = n <= 0 || n as usize != cells.len(), post = total[0] > 3 * n, overflow = "panic")]
pub fn total_in_a_cell(cells: &mut Vec<i32>, total: &mut Vec<i32>, n: i32) {
    let mut i: usize = 0;
    while i < n as usize {
        cells[i] = if i % 3 == 0 { 3 } else { 0 };
        i += 1;
    }
    i = 0;
    while i < n as usize {
        if i == 0 {
            total[0] = 0;
        } else {
            total[0] = total[0] + cells[i];
        }
        i += 1;
    }
}

#[reverse_spec(pre = false, post = result.iter().any(|&cell| cell % 2 != 0) || result.len() > cells.len())]
pub fn only_even(cells: &[u32]) -> Vec<u32> {
    let mut out = Vec::new();
    for &cell in cells {
        if cell % 2 == 0 {
            out.push(cell);
        }
    }
    out
}

#[reverse_spec(pre = false, post = cells.iter().any(|cell| *cell > 9 && !result.contains(cell)))]
pub fn keeps_every_large_one(cells: &[u32]) -> Vec<u32> {
    let mut out = Vec::new();
    for &cell in cells {
        if cell > 9 {
            out.push(cell);
        }
    }
    out
}

#[reverse_spec(pre = false, post = (0..cells.len()).any(|i| i % 2 == 0 && cells[i] != 7))]
pub fn every_second_cell(cells: &mut [u8]) {
    let mut i = 0;
    while i < cells.len() {
        cells[i] = 7;
        i += 2;
    }
}

#[reverse_spec(pre = false, post = (0..cells.len()).any(|i| result[2 * i] != cells[i] || result[2 * i + 1] != 0))]
pub fn widened(cells: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for &cell in cells {
        out.push(cell);
        out.push(0);
    }
    out
}

#[reverse_spec(pre = false, post = cells.iter().any(|&cell| cell < result.0 || cell > result.1))]
pub fn both_ends(cells: &[i64]) -> (i64, i64) {
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for &cell in cells {
        low = low.min(cell);
        high = high.max(cell);
    }
    (low, high)
}

#[reverse_spec(pre = false, post = rows.iter().any(|row| row.iter().any(|&cell| cell != 1)))]
pub fn filled_grid(rows: &mut [[u8; 20]]) {
    for i in 0..rows.len() {
        for j in 0..20 {
            rows[i][j] = 1;
        }
    }
}

#[reverse_spec(pre = false, post = cells[..result].iter().any(|&cell| cell == 0))]
pub fn compacted(cells: &mut [u8]) -> usize {
    let mut kept = 0;
    for i in 0..cells.len() {
        if cells[i] != 0 {
            cells[kept] = cells[i];
            kept += 1;
        }
    }
    kept
}

#[reverse_spec(pre = false, post = (0..result.len()).any(|i| result[i] != i * i), overflow = "panic")]
pub fn squares(n: usize) -> Vec<usize> {
    let mut out = Vec::new();
    let mut i = 0;
    while i < n {
        out.push(i * i);
        i += 1;
    }
    out
}

#[reverse_spec(pre = false, post = (0..cells.len()).any(|j| (0..j).any(|i| cells[i] > cells[j])) == result)]
pub fn is_sorted(cells: &[u16]) -> bool {
    let mut i = 1;
    while i < cells.len() {
        if cells[i - 1] > cells[i] {
            return false;
        }
        i += 1;
    }
    true
}

#[reverse_spec(pre = false, post = cells.iter().any(|&cell| cell < 0), overflow = "panic")]
pub fn magnitudes_wrong(cells: &mut [i32]) {
    for i in 1..cells.len() {
        if cells[i] < 0 {
            cells[i] = -cells[i];
        }
    }
}

#[reverse_spec(pre = false, post = result.as_ref().is_some_and(|ids| (0..ids.len()).any(|j| ids[..j].contains(&ids[j]))))]
pub fn extension_ids(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut ids = Vec::new();
    for &id in bytes {
        if ids.contains(&id) {
            return None;
        }
        ids.push(id);
    }
    Some(ids)
}

#[reverse_spec(pre = false, post = result > 9 * weights.len(), overflow = "panic")]
pub fn total_weight(weights: &mut [u8]) -> usize {
    for i in 0..weights.len() {
        if weights[i] > 9 {
            weights[i] = 9;
        }
    }
    let mut total = 0;
    for i in 0..weights.len() {
        total += weights[i] as usize;
    }
    total
}

#[reverse_spec(pre = false, post = result.as_ref().is_some_and(|(head, body)| head[..] != frame[..at] || body[..] != frame[at..]))]
pub fn split_frame(frame: &[u8], at: usize) -> Option<(Vec<u8>, Vec<u8>)> {
    if at > frame.len() {
        return None;
    }
    let (mut head, mut body) = (Vec::new(), Vec::new());
    for i in 0..at {
        head.push(frame[i]);
    }
    for i in at..frame.len() {
        body.push(frame[i]);
    }
    Some((head, body))
}

#[reverse_spec(pre = false, post = result && (0..offsets.len()).any(|i| offsets[i] != old(offsets[i]) + base))]
pub fn rebase(offsets: &mut [u32], base: u32) -> bool {
    for i in 0..offsets.len() {
        let Some(moved) = offsets[i].checked_add(base) else {
            return false;
        };
        offsets[i] = moved;
    }
    true
}

#[reverse_spec(pre = (0..stamps.len()).all(|j| (0..j).all(|i| stamps[i] < stamps[j])), post = result)]
pub fn in_order(stamps: &[u64]) -> bool {
    let mut at = 1;
    while at < stamps.len() {
        prhl::invariant!((0..at).all(|j| (0..j).all(|i| stamps[i] < stamps[j])));
        if stamps[at - 1] >= stamps[at] {
            return false;
        }
        at += 1;
    }
    true
}

#[reverse_spec(pre = lengths.iter().max().is_none_or(|&longest| longest <= 15), post = result)]
pub fn code_lengths_fit(lengths: &[u8]) -> bool {
    lengths.iter().all(|&n| n <= 15)
}

#[reverse_spec(pre = lengths.iter().max().is_none_or(|&longest| longest < 15), post = result)]
pub fn code_lengths_fit_wrong(lengths: &[u8]) -> bool {
    lengths.iter().all(|&n| n <= 15)
}
