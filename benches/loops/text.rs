//! Scanners and parsers.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::reverse_spec;

#[reverse_spec(pre = !list.contains(';'), post = result)]
pub fn pieces_are_digits(list: &str) -> bool {
    list.split(',').all(|piece| piece.bytes().all(|b| b.is_ascii_digit()))
}

#[reverse_spec(pre = !name.contains('\0'), post = result)]
pub fn pieces_are_counted(name: &str) -> bool {
    let mut count = 0u32;
    for piece in name.split('.') {
        if piece.is_empty() || piece.contains('\0') || count == 9 {
            return false;
        }
        count += 1;
    }
    true
}

#[reverse_spec(pre = !pair.contains(' '), post = result)]
pub fn both_halves(pair: &str) -> bool {
    pair.split_once('=').is_some_and(|(key, value)| !key.contains(' ') && !value.contains(' '))
}

#[reverse_spec(pre = text.len() >= 2, post = result)]
pub fn trimmed_word(text: &str) -> bool {
    text.split(',').any(|piece| piece.trim() == "on")
}

#[reverse_spec(pre = !text.starts_with('/'), post = result)]
pub fn no_empty_piece(text: &str) -> bool {
    text.split('/').all(|piece| !piece.is_empty())
}

#[reverse_spec(pre = text.iter().all(|&b| b != 0), post = result)]
pub fn key_then_value(text: &[u8]) -> bool {
    let mut at = 0;
    while at < text.len() && text[at].is_ascii_alphabetic() {
        at += 1;
    }
    if at == text.len() || text[at] != b'=' {
        return false;
    }
    for &b in &text[at + 1..] {
        if b < b' ' {
            return false;
        }
    }
    true
}

#[reverse_spec(pre = text.iter().all(|&b| b >= b' '), post = result)]
pub fn by_states(text: &[u8]) -> bool {
    let mut state = 0u8;
    for &b in text {
        state = match (state, b) {
            (0, b'a'..=b'z') | (1, b'a'..=b'z') => 1,
            (1, b':') => 2,
            (2, b'0'..=b'9') | (3, b'0'..=b'9') => 3,
            _ => 4,
        };
    }
    state == 3
}

#[reverse_spec(pre = text.iter().all(|&b| b != 0), post = result)]
pub fn shrinking_slice(text: &[u8]) -> bool {
    let mut rest = text;
    while let [first, tail @ ..] = rest {
        if *first == 0 {
            return false;
        }
        rest = tail;
    }
    true
}

#[reverse_spec(pre = a == b, post = result)]
pub fn constant_time(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).fold(0, |diff, (x, y)| diff | (x ^ y)) == 0
}

#[reverse_spec(pre = text.as_bytes()[14] == b'4', post = result)]
pub fn uuid_wrong(text: &str) -> bool {
    text.len() == 36 && text.bytes().enumerate().all(|(at, b)| if matches!(at, 8 | 13 | 18 | 23) { b == b'-' } else { b.is_ascii_hexdigit() })
}

#[reverse_spec(pre = date.as_bytes()[5] <= b'1', post = result)]
pub fn date_wrong(date: &str) -> bool {
    let Some((year, rest)) = date.split_once('-') else { return false };
    let Some((month, day)) = rest.split_once('-') else { return false };
    let digits = |text: &str, len: usize| text.len() == len && text.chars().all(|c| c.is_ascii_digit());
    digits(year, 4) && digits(month, 2) && digits(day, 2)
}

#[reverse_spec(pre = text.iter().all(u8::is_ascii_hexdigit), post = result)]
pub fn is_hex(text: &[u8]) -> bool {
    text.len() % 2 == 0 && text.chunks(2).all(|pair| pair[0].is_ascii_hexdigit() && pair[1].is_ascii_hexdigit())
}

#[reverse_spec(pre = !tail.contains(':'), post = result)]
pub fn clean(tail: &str) -> bool {
    for piece in tail.split('/') {
        if piece.contains(':') { return false; }
    }
    true
}

#[reverse_spec(pre = !value.ends_with(','), post = result)]
pub fn any_coding_wrong(value: &str) -> bool { value.split(',').any(|coding| coding.trim() == "gz") }

#[reverse_spec(pre = !list.contains(';'), post = result)]
pub fn after_an_idle_loop(list: &str) -> bool {
    let mut spare = 0u32;
    while prhl::choose() {
        spare = spare.wrapping_add(3);
    }
    list.split(',').all(|piece| piece.bytes().all(|b| b.is_ascii_digit()))
}

#[reverse_spec(pre = !list.contains(';'), post = result)]
pub fn after_a_loop_that_matters_wrong(list: &str) -> bool {
    let mut spare = 0u32;
    while prhl::choose() {
        spare = spare.wrapping_add(3);
    }
    spare == 6 || list.split(',').all(|piece| piece.bytes().all(|b| b.is_ascii_digit()))
}
