//! Slices, arrays, strings and iterators.

use prhl::reverse_spec;

struct Entry {
    id: u32,
    revoked: bool,
}

fn all_digits(text: &[u8]) -> bool {
    for byte in text {
        if !byte.is_ascii_digit() {
            return false;
        }
    }
    true
}

#[reverse_spec(pre = i < xs.len() && xs[i] == 7, post = result)]
fn indexed(xs: &[u8], i: usize) -> bool {
    xs[i] == 7
}

#[reverse_spec(pre = xs[0] == 7, post = result)]
fn indexed_wrong(xs: &[u8], i: usize) -> bool {
    xs[i] == 7
}

#[reverse_spec(pre = i == j || xs[j] == 9, post = xs[j] == 9)]
fn written(xs: &mut [u8], i: usize, j: usize) {
    xs[i] = 9;
    let _ = xs[j];
}

#[reverse_spec(pre = i == j, post = xs[j] == 9)]
fn written_wrong(xs: &mut [u8], i: usize, j: usize) {
    xs[i] = 9;
    let _ = xs[j];
}

#[reverse_spec(pre = xs.len() >= 4 && xs[3] == 1, post = result)]
fn sub_slice(xs: &[u8]) -> bool {
    xs[1..][1..3].last() == Some(&1)
}

#[reverse_spec(pre = xs.len() == 4, post = result)]
fn sub_slice_wrong(xs: &[u8]) -> bool {
    xs[1..][1..3].last() == Some(&1)
}

#[reverse_spec(pre = xs.len() >= 2 && xs[0] == xs[xs.len() - 1], post = result)]
fn ends_agree(xs: &[u8]) -> bool {
    matches!(xs, [first, .., last] if first == last)
}

#[reverse_spec(pre = xs.len() == 2, post = result)]
fn ends_agree_wrong(xs: &[u8]) -> bool {
    matches!(xs, [first, .., last] if first == last)
}

#[reverse_spec(pre = xs.len() >= 4 && xs[0] == 0 && xs[3] == 1, post = result == Some(1))]
fn big_endian(xs: &[u8]) -> Option<u32> {
    Some(u32::from_be_bytes(xs.get(..4)?.try_into().ok()?))
}

#[reverse_spec(pre = xs.len() == 4, post = result == Some(1))]
fn big_endian_wrong(xs: &[u8]) -> Option<u32> {
    Some(u32::from_be_bytes(xs.get(..4)?.try_into().ok()?))
}

#[reverse_spec(pre = header.len() > 7 && header.as_bytes()[6] == b' ', post = result.is_some())]
fn bearer(header: &str) -> Option<&str> {
    header.strip_prefix("Bearer ").filter(|token| !token.is_empty())
}

#[reverse_spec(pre = header.len() > 8, post = result.is_some())]
fn bearer_wrong(header: &str) -> Option<&str> {
    header.strip_prefix("Bearer ").filter(|token| !token.is_empty())
}

#[reverse_spec(pre = name.ends_with("s") && !name.contains(".."), post = result)]
fn file_name(name: &String) -> bool {
    name.ends_with(".rs") && !name.contains("..")
}

#[reverse_spec(pre = !name.contains('.'), post = result)]
fn file_name_wrong(name: &String) -> bool {
    name.ends_with(".rs") && !name.contains("..")
}

#[reverse_spec(pre = method.len() <= 4 && !method.is_empty(), post = result)]
fn string_patterns(method: &str) -> bool {
    matches!(method, "GET" | "HEAD")
}

#[reverse_spec(pre = method == "GET", post = result)]
fn string_patterns_wrong(method: &str) -> bool {
    matches!(method, "GET" | "HEAD")
}

#[reverse_spec(pre = pin.bytes().all(|byte| byte <= b'9'), post = result)]
fn characters(pin: &str) -> bool {
    pin.chars().all(|c| c.is_ascii_digit())
}

#[reverse_spec(pre = pin.bytes().all(|byte| byte < b'9'), post = result)]
fn characters_wrong(pin: &str) -> bool {
    pin.chars().all(|c| c.is_ascii_digit())
}

#[reverse_spec(pre = address.as_bytes().contains(&b'@'), post = result)]
fn split(address: &str) -> bool {
    address.split_once('@').is_some_and(|(user, host)| !user.is_empty() && !host.is_empty())
}

#[reverse_spec(pre = address.len() > 3, post = result)]
fn split_wrong(address: &str) -> bool {
    address.split_once('@').is_some_and(|(user, host)| !user.is_empty() && !host.is_empty())
}

#[reverse_spec(pre = all_digits(text), post = result)]
fn predicate_with_a_loop(text: &[u8]) -> bool {
    !text.iter().any(|byte| !(b'0'..=b'9').contains(byte))
}

#[reverse_spec(pre = all_digits(text) && text.len() < 3, post = result)]
fn predicate_with_a_loop_wrong(text: &[u8]) -> bool {
    !text.iter().any(|byte| !(b'0'..=b'9').contains(byte))
}

#[reverse_spec(pre = xs.len() > 2 && xs[2] == 0 && xs[1] != 0, post = result == Some(2))]
fn position(xs: &[u8]) -> Option<usize> {
    xs.iter().position(|&x| x == 0)
}

#[reverse_spec(pre = xs.len() == 3, post = result == Some(2))]
fn position_wrong(xs: &[u8]) -> Option<usize> {
    xs.iter().position(|&x| x == 0)
}

#[reverse_spec(pre = entries.iter().any(|entry| entry.id == id && !entry.revoked), post = result)]
fn found(entries: &Vec<Entry>, id: u32) -> bool {
    entries.iter().rev().find(|entry| entry.id == id).is_some_and(|entry| !entry.revoked)
}

#[reverse_spec(pre = entries.iter().all(|entry| !entry.revoked), post = result)]
fn found_wrong(entries: &Vec<Entry>, id: u32) -> bool {
    entries.iter().rev().find(|entry| entry.id == id).is_some_and(|entry| !entry.revoked)
}

#[reverse_spec(pre = xs.len() < 3 || xs[2] > 0, post = result)]
fn window_of_items(xs: &[u8]) -> bool {
    xs.iter().copied().skip(1).take(2).all(|x| x > 0)
}

#[reverse_spec(pre = xs.len() < 4 || xs[3] > 0, post = result)]
fn window_of_items_wrong(xs: &[u8]) -> bool {
    xs.iter().copied().skip(1).take(2).all(|x| x > 0)
}

#[reverse_spec(pre = xs.len() >= 3, post = result)]
fn counted(xs: &[u8]) -> bool {
    xs.iter().filter(|&&x| x > 0).count() >= 3
}

#[reverse_spec(pre = xs.len() > 3, post = result)]
fn counted_wrong(xs: &[u8]) -> bool {
    xs.iter().filter(|&&x| x > 0).count() >= 3
}

#[reverse_spec(pre = votes.iter().filter(|vote| **vote).count() >= 2, post = result)]
fn counted_in_the_spec(votes: &[bool]) -> bool {
    let mut yes = 0usize;
    for &vote in votes {
        if vote {
            yes += 1;
        }
    }
    yes >= 2
}

#[reverse_spec(pre = votes.iter().filter(|vote| **vote).count() >= 3, post = result)]
fn counted_in_the_spec_wrong(votes: &[bool]) -> bool {
    let mut yes = 0usize;
    for &vote in votes {
        if vote {
            yes += 1;
        }
    }
    yes >= 2
}

#[reverse_spec(pre = xs.iter().any(|&x| x > 0), post = result > 0)]
fn summed(xs: &[u8]) -> u64 {
    xs.iter().map(|&x| u64::from(x)).sum()
}

#[reverse_spec(pre = xs.iter().all(|&x| x > 0), post = result > 0)]
fn summed_wrong(xs: &[u8]) -> u64 {
    xs.iter().map(|&x| u64::from(x)).sum()
}

#[reverse_spec(pre = xs.iter().all(|&x| x <= 100), post = result <= 100)]
fn greatest(xs: &[u32]) -> u32 {
    let mut most = 0;
    for &x in xs {
        most = most.max(x);
    }
    most
}

#[reverse_spec(pre = xs.iter().all(|&x| x < 100), post = result <= 100)]
fn greatest_wrong(xs: &[u32]) -> u32 {
    let mut most = 0;
    for &x in xs {
        most = most.max(x);
    }
    most
}

#[reverse_spec(pre = xs.windows(2).all(|pair| pair[0] <= pair[1]), post = result)]
fn sorted(xs: &[i32]) -> bool {
    let mut i = 1;
    while i < xs.len() {
        if xs[i - 1] > xs[i] {
            return false;
        }
        i += 1;
    }
    true
}

#[reverse_spec(pre = xs.windows(2).all(|pair| pair[0] < pair[1]), post = result)]
fn sorted_wrong(xs: &[i32]) -> bool {
    let mut i = 1;
    while i < xs.len() {
        if xs[i - 1] > xs[i] {
            return false;
        }
        i += 1;
    }
    true
}

#[reverse_spec(pre = !xs.contains(&0), post = result)]
fn flag_in_a_loop(xs: &[u8]) -> bool {
    let mut fine = true;
    for x in xs {
        fine &= *x != 0;
    }
    fine
}

#[reverse_spec(pre = !xs.contains(&1), post = result)]
fn flag_in_a_loop_wrong(xs: &[u8]) -> bool {
    let mut fine = true;
    for x in xs {
        fine &= *x != 0;
    }
    fine
}

#[reverse_spec(pre = xs.iter().all(|&x| x != 0), post = result)]
fn backwards(xs: &[u8]) -> bool {
    let mut i = xs.len();
    while i > 0 {
        i -= 1;
        if xs[i] == 0 {
            return false;
        }
    }
    true
}

#[reverse_spec(pre = xs.len() < 2, post = result)]
fn backwards_wrong(xs: &[u8]) -> bool {
    let mut i = xs.len();
    while i > 0 {
        i -= 1;
        if xs[i] == 0 {
            return false;
        }
    }
    true
}

#[reverse_spec(pre = xs.iter().all(|&x| x < 128), post = result)]
fn shrinking_slice(xs: &[u8]) -> bool {
    let mut rest = xs;
    while let [first, tail @ ..] = rest {
        if *first >= 128 {
            return false;
        }
        rest = tail;
    }
    true
}

#[reverse_spec(pre = xs.iter().all(|&x| x < 127), post = result)]
fn shrinking_slice_wrong(xs: &[u8]) -> bool {
    let mut rest = xs;
    while let [first, tail @ ..] = rest {
        if *first >= 128 {
            return false;
        }
        rest = tail;
    }
    true
}

#[reverse_spec(pre = xs.iter().all(|&x| x < 128), post = result)]
fn high_bits(xs: &[u8]) -> bool {
    xs.iter().fold(0, |seen, x| seen | x) & 0x80 == 0
}

#[reverse_spec(pre = xs.iter().all(|&x| x < 64), post = result)]
fn high_bits_wrong(xs: &[u8]) -> bool {
    xs.iter().fold(0, |seen, x| seen | x) & 0x80 == 0
}

#[reverse_spec(pre = a == b, post = result)]
fn equal_without_branching(a: &[u8], b: &[u8]) -> bool {
    let mut differs = (a.len() != b.len()) as u8;
    for (x, y) in a.iter().zip(b.iter()) {
        differs |= x ^ y;
    }
    differs == 0
}

#[reverse_spec(pre = a.len() < 2, post = result)]
fn equal_without_branching_wrong(a: &[u8], b: &[u8]) -> bool {
    let mut differs = (a.len() != b.len()) as u8;
    for (x, y) in a.iter().zip(b.iter()) {
        differs |= x ^ y;
    }
    differs == 0
}

#[reverse_spec(pre = false, post = xs.iter().any(|&x| x != 0))]
fn wiped(xs: &mut [u8]) {
    for x in xs.iter_mut() {
        *x = 0;
    }
}

#[reverse_spec(pre = false, post = xs.iter().any(|&x| x == 0))]
fn wiped_wrong(xs: &mut [u8]) {
    for x in xs.iter_mut() {
        *x = 0;
    }
}

#[reverse_spec(pre = text.len() >= 2 && text[0] == b'#', post = result.is_some())]
fn stepping_by_hand(text: &[u8]) -> Option<u8> {
    let mut bytes = text.iter();
    if *bytes.next()? != b'#' {
        return None;
    }
    bytes.next().copied()
}

#[reverse_spec(pre = text.len() > 2, post = result.is_some())]
fn stepping_by_hand_wrong(text: &[u8]) -> Option<u8> {
    let mut bytes = text.iter();
    if *bytes.next()? != b'#' {
        return None;
    }
    bytes.next().copied()
}

#[reverse_spec(pre = source.len() == 4 && source[1] == 5, post = result)]
fn copied(source: &[u8]) -> bool {
    let mut buffer = [0u8; 4];
    buffer.copy_from_slice(source);
    buffer[1] == 5
}

#[reverse_spec(pre = source[0] == 5, post = result)]
fn copied_wrong(source: &[u8]) -> bool {
    let mut buffer = [0u8; 4];
    buffer.copy_from_slice(source);
    buffer[1] == 5
}

#[reverse_spec(pre = stack.len() < 8, post = result && stack.len() <= 8)]
fn pushed(stack: &mut Vec<u8>) -> bool {
    stack.push(1);
    stack.last() == Some(&1)
}

#[reverse_spec(pre = stack.len() < 7, post = result && stack.len() <= 8)]
fn pushed_wrong(stack: &mut Vec<u8>) -> bool {
    stack.push(1);
    stack.last() == Some(&1)
}

#[reverse_spec(pre = names.contains(&user), post = result)]
fn list_of_strings(names: &[&str], user: &str) -> bool {
    names.iter().any(|name| *name == user)
}

#[reverse_spec(pre = names.len() == 1, post = result)]
fn list_of_strings_wrong(names: &[&str], user: &str) -> bool {
    names.iter().any(|name| *name == user)
}

#[reverse_spec(pre = grid[1][2] == 3, post = result)]
fn nested_arrays(mut grid: [[u8; 3]; 3]) -> bool {
    grid[2][1] = 3;
    grid[1][2] == grid[2][1]
}

#[reverse_spec(pre = grid[2][1] == 3, post = result)]
fn nested_arrays_wrong(mut grid: [[u8; 3]; 3]) -> bool {
    grid[2][1] = 3;
    grid[1][2] == grid[2][1]
}

#[reverse_spec(pre = !text.is_empty() && text.iter().all(u8::is_ascii_digit), post = result.is_some())]
fn parsed(text: &[u8]) -> Option<u32> {
    let mut n = 0u32;
    text.first()?;
    for &byte in text {
        if !byte.is_ascii_digit() {
            return None;
        }
        n = n.checked_mul(10)?.checked_add(u32::from(byte - b'0'))?;
    }
    Some(n)
}

#[reverse_spec(pre = text.len() < 3, post = result.is_some())]
fn parsed_wrong(text: &[u8]) -> Option<u32> {
    let mut n = 0u32;
    text.first()?;
    for &byte in text {
        if !byte.is_ascii_digit() {
            return None;
        }
        n = n.checked_mul(10)?.checked_add(u32::from(byte - b'0'))?;
    }
    Some(n)
}

#[reverse_spec(pre = password.len() >= 8 && password.iter().any(|c| c.is_ascii_digit()) && password.iter().any(|c| c.is_ascii_uppercase()), post = result)]
fn strong(password: &[u8]) -> bool {
    let (mut digit, mut upper) = (false, false);
    for c in password {
        digit |= c.is_ascii_digit();
        if c.is_ascii_uppercase() {
            upper = true;
        }
    }
    password.len() >= 8 && digit && upper
}

#[reverse_spec(pre = password.iter().any(|c| c.is_ascii_lowercase()), post = result)]
fn strong_wrong(password: &[u8]) -> bool {
    let (mut digit, mut upper) = (false, false);
    for c in password {
        digit |= c.is_ascii_digit();
        if c.is_ascii_uppercase() {
            upper = true;
        }
    }
    password.len() >= 8 && digit && upper
}

#[reverse_spec(pre = xs.iter().all(|&x| x < 10), post = result.is_ok())]
fn try_for_each(xs: &[u8]) -> Result<(), u8> {
    xs.iter().try_for_each(|&x| if x < 10 { Ok(()) } else { Err(x) })
}

#[reverse_spec(pre = xs.iter().all(|&x| x < 9), post = result.is_ok())]
fn try_for_each_wrong(xs: &[u8]) -> Result<(), u8> {
    xs.iter().try_for_each(|&x| if x < 10 { Ok(()) } else { Err(x) })
}

#[reverse_spec(pre = !xs.contains(&255), post = result.is_some())]
fn try_fold(xs: &[u8]) -> Option<u8> {
    xs.iter().try_fold(1u8, |total, &x| total.checked_add(x))
}

#[reverse_spec(pre = !xs.contains(&254), post = result.is_some())]
fn try_fold_wrong(xs: &[u8]) -> Option<u8> {
    xs.iter().try_fold(1u8, |total, &x| total.checked_add(x))
}

#[reverse_spec(pre = a.is_empty() || a[0] == b[1], post = result)]
fn iterators_equal(a: &[u8], b: &[u8]) -> bool {
    a.iter().eq(b.iter().skip(1))
}

#[reverse_spec(pre = a.is_empty() || a[0] == b[0], post = result)]
fn iterators_equal_wrong(a: &[u8], b: &[u8]) -> bool {
    a.iter().eq(b.iter().skip(1))
}

#[reverse_spec(pre = a == [7, 0] || a == [0, 7], post = result)]
fn filtered_iterators_equal(a: [u8; 2]) -> bool {
    a.into_iter().filter(|&x| x > 0).eq([7])
}

#[reverse_spec(pre = a == [7, 0], post = result)]
fn filtered_iterators_equal_wrong(a: [u8; 2]) -> bool {
    a.into_iter().filter(|&x| x > 0).eq([7])
}

#[reverse_spec(pre = xs.len() >= 2, post = result.is_some())]
fn inferred_chunk(xs: &[u8]) -> Option<u16> {
    Some(u16::from_be_bytes(*xs.first_chunk()?))
}

#[reverse_spec(pre = xs.len() >= 3, post = result.is_some())]
fn inferred_chunk_wrong(xs: &[u8]) -> Option<u16> {
    Some(u16::from_be_bytes(*xs.first_chunk()?))
}

#[reverse_spec(pre = xs.iter().fold(0u8,|a,b| a^b)==0, post = result)]
pub fn checksum(xs: &[u8]) -> bool {
    let mut c = 0;
    for b in xs {
        c ^= b;
    }
    c == 0
}

#[reverse_spec(pre = xs.iter().fold(0u8,|a,b| a^b)==0, post = result)]
pub fn checksum_wrong(xs: &[u8]) -> bool {
    let mut c = 0;
    for b in xs {
        c ^= b & 0x7f;
    }
    c == 0
}

#[reverse_spec(pre = a==b, post = result==1)]
pub fn branch_free_equality(a: &[u8; 32], b: &[u8; 32]) -> u8 {
    let mut d = 0u16;
    for i in 0..32 {
        d |= (a[i] ^ b[i]) as u16;
    }
    (d.wrapping_sub(1) >> 8) as u8 & 1
}

#[reverse_spec(pre = a==b, post = result==1)]
pub fn branch_free_equality_wrong(a: &[u8; 32], b: &[u8; 32]) -> u8 {
    let mut d = 0u16;
    for i in 0..31 {
        d |= (a[i] ^ b[i]) as u16;
    }
    (d.wrapping_sub(1) >> 8) as u8 & 1
}
