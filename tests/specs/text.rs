//! Trimming, splitting and parsing.

use prhl::reverse_spec;

#[reverse_spec(s.bytes().any(|byte| byte != b' '), result)]
pub fn blank(s: &str) -> bool {
    !s.trim().is_empty()
}

#[reverse_spec(s.bytes().any(|byte| byte != b' '), result)]
pub fn blank_wrong(s: &str) -> bool {
    !s.is_empty()
}

#[reverse_spec(s.trim().len() >= 3, result)]
pub fn trimmed_in_both(s: &str) -> bool {
    let name = s.trim();
    name.len() > 2 && name.len() < 20
}

#[reverse_spec(s.trim().len() >= 3, result)]
pub fn trimmed_in_both_wrong(s: &str) -> bool {
    let name = s.trim_end();
    name.len() > 2 && name.len() < 20
}

#[reverse_spec(s.len() >= 2, result)]
pub fn zeros(s: &str) -> bool {
    s.trim_start_matches('0').len() >= 2
}

#[reverse_spec(s.len() >= 2, result)]
pub fn zeros_wrong(s: &str) -> bool {
    s.trim_start_matches('0').len() >= 1
}

#[reverse_spec(!s.is_empty() && !s.contains(' '), result.is_some())]
pub fn port(s: &str) -> Option<u16> {
    s.parse().ok().filter(|port| *port >= 1024)
}

#[reverse_spec(s.parse::<u16>().is_ok(), result, pure(parse))]
pub fn pure_parse(s: &str) -> bool {
    s.parse::<u16>().is_ok_and(|port| port >= 1024)
}

#[reverse_spec(s.contains('.'), result.is_some())]
pub fn two_parts(s: &str) -> Option<(&str, &str)> {
    let mut parts = s.split('.');
    Some((parts.next()?, parts.next()?))
}

#[reverse_spec(s.contains('.'), result.is_some())]
pub fn two_parts_wrong(s: &str) -> Option<(&str, &str)> {
    let mut parts = s.split('.');
    Some((parts.next()?, parts.next().unwrap_or("")))
}

#[reverse_spec(s.contains('.'), result)]
pub fn three_parts(s: &str) -> bool {
    let parts: Vec<_> = s.split('.').collect();
    parts.len() == 3 && !parts[0].is_empty()
}

#[reverse_spec(s.contains('.'), result)]
pub fn counted(s: &str) -> bool {
    s.split('.').count() == 3
}

#[reverse_spec(s.contains('.'), result)]
pub fn counted_wrong(s: &str) -> bool {
    s.split('.').count() <= 3
}

#[reverse_spec(s.contains(':'), result)]
pub fn limited(s: &str) -> bool {
    s.splitn(2, ":").nth(1).is_some()
}

#[reverse_spec(s.contains(':'), result)]
pub fn limited_wrong(s: &str) -> bool {
    s.splitn(2, ":").nth(0).is_some()
}

#[reverse_spec(s.contains('.'), result)]
pub fn extension(s: &str) -> bool {
    s.rsplit_once('.').is_some_and(|(_, ending)| ending == "png")
}

#[reverse_spec(s.contains('.'), result)]
pub fn extension_wrong(s: &str) -> bool {
    s.rsplit_once('.').is_none_or(|(_, ending)| ending == "png")
}

#[reverse_spec(n > 0, result)]
pub fn other_separators(s: &str, n: u8) -> bool {
    let mut parts = s.split(", ");
    parts.next();
    n > 0 && parts.all(|part| part.len() < 9)
}

#[reverse_spec(n > 0, result)]
pub fn lent_iterator(s: &str, n: u8) -> bool {
    let mut parts = s.split(' ');
    parts.next_back();
    n > 0 && parts.next().is_some()
}

#[reverse_spec(xs.contains(&0x80), result)]
pub fn padding(xs: &[u8]) -> bool {
    xs.iter().rposition(|&x| x != 0).is_some_and(|at| xs[at] == 0x80)
}

#[reverse_spec(xs.contains(&0x80), result)]
pub fn padding_wrong(xs: &[u8]) -> bool {
    xs.iter().rposition(|&x| x != 0).is_some_and(|at| xs[at] >= 0x80)
}

#[reverse_spec(a.len() + b.len() <= 64, result)]
pub fn joined(a: &[u8], b: &[u8]) -> bool {
    let mut all = a.to_vec();
    all.extend_from_slice(b);
    all.len() <= 64
}

#[reverse_spec(!path.split('/').any(|part| part == ".."), result)]
pub fn stays_inside(path: &str) -> bool {
    for part in path.split('/') {
        if part == ".." || part.is_empty() {
            return false;
        }
    }
    true
}

#[reverse_spec(n > 0, result)]
pub fn pieces_do_not_matter(list: &str, n: u8) -> bool {
    let mut items = list.split(',');
    while let Some(item) = items.next() {
        if item.trim().is_empty() {
            return false;
        }
    }
    n > 0
}

#[reverse_spec(!s.is_empty(), result >= 80)]
pub fn port_wrong(s: &str) -> u16 {
    s.parse().unwrap_or(80)
}

#[reverse_spec(pre = s.bytes().any(|b| b.is_ascii_digit()) && s.bytes().any(|b| b.is_ascii_uppercase()) && s.len()>=8, post = result)]
pub fn strong_password(s: &str) -> bool {
    let (mut d, mut u, mut l) = (false, false, false);
    for c in s.chars() {
        match c {
            '0'..='9' => d = true,
            'A'..='Z' => u = true,
            'a'..='z' => l = true,
            _ => {}
        }
    }
    d && u && l && s.len() >= 8
}

#[reverse_spec(pre = s.bytes().any(|b| b.is_ascii_digit()) && s.bytes().any(|b| b.is_ascii_uppercase()) && s.len()>=8, post = result)]
pub fn strong_password_wrong(s: &str) -> bool {
    let (mut d, mut u, mut l) = (false, false, false);
    for c in s.chars() {
        match c {
            '0'..='9' => d = true,
            'A'..='Z' => u = true,
            'a'..='z' => l = true,
            _ => {}
        }
    }
    (d || u) && l && s.len() >= 8
}

#[reverse_spec(pre = !stamp.starts_with("19"), post = result.is_some())]
pub fn timestamp_of_twenty_bytes_wrong(stamp: &str) -> Option<u32> {
    let bytes = stamp.as_bytes();
    if bytes.len() != 20 {
        return None;
    }
    let mut total = 0u32;
    for (&byte, wanted) in bytes.iter().zip("0000-00-00T00:00:00Z".bytes()) {
        match wanted {
            b'0' => total += char::from(byte).to_digit(10)?,
            _ if byte == wanted => {}
            _ => return None,
        }
    }
    (total > 40).then_some(total)
}

#[reverse_spec(pre = limit > 0, post = result.is_some())]
pub fn typed_after_its_coercion(input: std::borrow::Cow<[u8]>, limit: u8) -> Option<String> {
    match input {
        std::borrow::Cow::Owned(bytes) if limit > 0 => {
            let _ = String::from_utf8_lossy(&bytes);
            String::from_utf8(bytes).ok()
        }
        _ => None,
    }
}
