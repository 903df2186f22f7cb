//! Loops and recursion that have a closed form: scans, recurrences, and folds that stop early.

use prhl::reverse_spec;

#[reverse_spec(pre = false, post = result < line.len() && line[result] == b' ')]
pub fn past_blanks(line: &[u8]) -> usize {
    let mut at = 0;
    while at < line.len() && line[at] == b' ' {
        at += 1;
    }
    at
}

#[reverse_spec(pre = false, post = result < line.len() && line[result] == b' ')]
pub fn past_blanks_wrong(line: &[u8]) -> usize {
    let mut at = 0;
    while at < line.len() && at < 9 && line[at] == b' ' {
        at += 1;
    }
    at
}

#[reverse_spec(pre = from <= line.len(), post = result <= line.len())]
pub fn starts_beyond_the_end(line: &[u8], from: usize) -> usize {
    let mut at = from;
    while at < line.len() && line[at] == b' ' {
        at += 1;
    }
    at
}

#[reverse_spec(pre = from <= line.len(), post = result >= line.len())]
pub fn starts_beyond_the_end_wrong(line: &[u8], from: usize) -> usize {
    let mut at = from;
    while at < line.len() && line[at] == b' ' {
        at += 1;
    }
    at
}

#[reverse_spec(pre = line.iter().all(|&byte| byte == b'='), post = result == 0)]
pub fn before_padding(line: &[u8]) -> usize {
    let mut end = line.len();
    while end > 0 && line[end - 1] == b'=' {
        end -= 1;
    }
    end
}

#[reverse_spec(pre = line.iter().all(|&byte| byte == b'='), post = result <= 1)]
pub fn before_padding_wrong(line: &[u8]) -> usize {
    let mut end = line.len();
    while end > 1 && line[end - 1] == b'=' {
        end -= 1;
    }
    end
}

#[reverse_spec(pre = !name.contains(&0), post = result)]
pub fn left_from_inside(name: &[u8]) -> bool {
    let mut at = 0;
    loop {
        if at >= name.len() {
            return true;
        }
        if name[at] == 0 {
            break false;
        }
        at += 1;
    }
}

#[reverse_spec(pre = !name.contains(&0), post = result)]
pub fn left_from_inside_wrong(name: &[u8]) -> bool {
    let mut at = 0;
    loop {
        if at >= name.len() {
            return true;
        }
        if name[at] == 0 {
            break at > 3;
        }
        at += 1;
    }
}

#[reverse_spec(pre = !text.windows(word.len()).any(|window| window == word), post = result)]
pub fn lacks_word(text: &[u8], word: &[u8]) -> bool {
    if word.is_empty() || word.len() > text.len() {
        return false;
    }
    for start in 0..=text.len() - word.len() {
        let mut same = 0;
        while same < word.len() && text[start + same] == word[same] {
            same += 1;
        }
        if same == word.len() {
            return false;
        }
    }
    true
}

#[reverse_spec(pre = !text.windows(word.len()).any(|window| window == word), post = result)]
pub fn lacks_word_wrong(text: &[u8], word: &[u8]) -> bool {
    if word.is_empty() || word.len() > text.len() {
        return false;
    }
    for start in 0..text.len() - word.len() {
        let mut same = 0;
        while same < word.len() && text[start + same] == word[same] {
            same += 1;
        }
        if same == word.len() {
            return false;
        }
    }
    true
}

fn backoff(base: u64, tries: u32) -> u64 {
    if tries == 0 {
        base
    } else {
        backoff(base, tries - 1).saturating_add(u64::from(tries))
    }
}

#[reverse_spec(pre = waited >= backoff(base, tries), post = result)]
pub fn may_retry(base: u64, tries: u32, waited: u64) -> bool {
    let mut delay = base;
    for round in 1..=tries {
        delay = delay.saturating_add(u64::from(round));
    }
    waited >= delay
}

#[reverse_spec(pre = waited >= backoff(base, tries), post = result)]
pub fn may_retry_wrong(base: u64, tries: u32, waited: u64) -> bool {
    let mut delay = base;
    for round in 1..tries {
        delay = delay.saturating_add(u64::from(round));
    }
    waited >= delay
}

fn checksum(bytes: &[u8], count: usize) -> u8 {
    match count {
        0 => 0,
        _ => checksum(bytes, count - 1).wrapping_add(bytes[count - 1]),
    }
}

#[reverse_spec(pre = checksum(bytes, bytes.len()) == 0, post = result)]
pub fn sums_to_zero(bytes: &[u8]) -> bool {
    let mut sum = 0u8;
    for &byte in bytes {
        sum = sum.wrapping_add(byte);
    }
    sum == 0
}

/// The helper panics on the cell past the end, so `pre` is never true.
#[reverse_spec(pre = checksum(bytes, bytes.len() / 2 * 2 + 2) >= 0, post = result)]
pub fn sums_to_zero_wrong(bytes: &[u8]) -> bool {
    bytes.is_empty()
}

#[reverse_spec(pre = false, post = !bytes.iter().filter(|byte| byte.is_ascii_digit()).eq(result.iter()))]
pub fn digits_of(bytes: &[u8]) -> Vec<u8> {
    let mut digits = Vec::new();
    for &byte in bytes {
        if byte.is_ascii_digit() {
            digits.push(byte);
        }
    }
    digits
}

#[reverse_spec(pre = false, post = !bytes.iter().filter(|byte| byte.is_ascii_digit()).eq(result.iter()))]
pub fn digits_of_wrong(bytes: &[u8]) -> Vec<u8> {
    let mut digits = Vec::new();
    for &byte in bytes {
        if byte.is_ascii_digit() && digits.len() < 3 {
            digits.push(byte);
        }
    }
    digits
}

#[reverse_spec(pre = text.len() >= 5 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.')), post = result)]
pub fn version(text: &str) -> bool {
    let mut parts = text.split('.');
    let mut is_number = || {
        parts
            .next()
            .is_some_and(|part| !part.starts_with('+') && part.parse::<u32>().is_ok())
    };
    is_number() && is_number() && is_number() && parts.next().is_none()
}

#[reverse_spec(pre = text.len() >= 5 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.')), post = result)]
pub fn version_wrong(text: &str) -> bool {
    let mut parts = text.split('.');
    let mut is_number = || parts.next().is_some_and(|part| part.parse::<u32>().is_ok());
    is_number() && is_number() && is_number() && parts.next().is_none()
}
