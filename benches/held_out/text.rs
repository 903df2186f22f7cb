//! Scanners and parsers, after the classic string benchmarks. The search is never tuned on these.
//!
//! A function's spec is true unless its name ends in `_wrong`.

use prhl::reverse_spec;

#[reverse_spec(pre = false, post = text[..result].contains(&0))]
pub fn length_to_nul(text: &[u8]) -> usize {
    let mut n = 0;
    while n < text.len() && text[n] != 0 {
        n += 1;
    }
    n
}

#[reverse_spec(pre = text.starts_with(prefix), post = result)]
pub fn has_prefix(text: &[u8], prefix: &[u8]) -> bool {
    let mut i = 0;
    while i < prefix.len() {
        if i >= text.len() || text[i] != prefix[i] {
            return false;
        }
        i += 1;
    }
    true
}

#[reverse_spec(pre = false, post = result.contains(&b'<') || result.contains(&b'>'))]
pub fn escaped(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for &byte in text {
        if byte == b'<' || byte == b'>' {
            out.push(b'&');
            out.push(b'#');
        } else {
            out.push(byte);
        }
    }
    out
}

#[reverse_spec(pre = false, post = text.iter().any(u8::is_ascii_uppercase))]
pub fn lower_in_place(text: &mut [u8]) {
    for byte in text.iter_mut() {
        if *byte >= b'A' && *byte <= b'Z' {
            *byte += 32;
        }
    }
}

#[reverse_spec(pre = text.iter().all(|b| b.is_ascii_digit() || *b == b'.' || *b == b'-'), post = result)]
pub fn is_decimal(text: &[u8]) -> bool {
    let mut at = 0;
    if at < text.len() && text[at] == b'-' {
        at += 1;
    }
    while at < text.len() && text[at].is_ascii_digit() {
        at += 1;
    }
    if at < text.len() && text[at] == b'.' {
        at += 1;
        while at < text.len() && text[at].is_ascii_digit() {
            at += 1;
        }
    }
    at == text.len()
}

#[reverse_spec(pre = text.iter().filter(|&&b| b == b'(').count() == text.iter().filter(|&&b| b == b')').count(), post = result)]
pub fn is_balanced(text: &[u8]) -> bool {
    let mut depth = 0usize;
    for &byte in text {
        if byte == b'(' {
            depth += 1;
        } else if byte == b')' {
            if depth == 0 {
                return false;
            }
            depth -= 1;
        }
    }
    depth == 0
}

#[reverse_spec(pre = !(1..path.len()).any(|i| path[i - 1] == b'.' && path[i] == b'.'), post = result)]
pub fn has_no_double_dot(path: &[u8]) -> bool {
    let mut after_dot = false;
    for &byte in path {
        if byte == b'.' && after_dot {
            return false;
        }
        after_dot = byte == b'.';
    }
    true
}

#[reverse_spec(pre = !host.contains('/'), post = result)]
pub fn is_host(host: &str) -> bool {
    host.split('.').all(|label| !label.is_empty() && label.bytes().all(|b| b.is_ascii_alphanumeric()))
}

#[reverse_spec(pre = !line.contains('\n'), post = result)]
pub fn is_header(line: &str) -> bool {
    let Some((name, value)) = line.split_once(':') else {
        return false;
    };
    name.bytes().all(|b| b.is_ascii_alphabetic()) && value.bytes().all(|b| b >= b' ')
}

#[reverse_spec(pre = text.iter().all(|b| b.is_ascii_graphic()), post = result)]
pub fn is_percent_encoded(text: &[u8]) -> bool {
    let mut at = 0;
    while at < text.len() {
        if text[at] == b'%' {
            if at + 2 >= text.len() || !text[at + 1].is_ascii_hexdigit() || !text[at + 2].is_ascii_hexdigit() {
                return false;
            }
            at += 3;
        } else if text[at].is_ascii_alphanumeric() {
            at += 1;
        } else {
            return false;
        }
    }
    true
}

#[reverse_spec(pre = !text.is_empty() && text.iter().all(u8::is_ascii_digit), post = result.is_some())]
pub fn port(text: &[u8]) -> Option<u16> {
    let mut value: Option<u16> = None;
    for &byte in text {
        if !byte.is_ascii_digit() {
            return None;
        }
        value = Some(value.unwrap_or(0).checked_mul(10)?.checked_add((byte - b'0') as u16)?);
    }
    value
}

#[reverse_spec(pre = text.len() >= 2 && text[text.len() - 1] == b'"', post = result)]
pub fn is_quoted(text: &[u8]) -> bool {
    if text.first() != Some(&b'"') {
        return false;
    }
    let mut at = 1;
    while at < text.len() {
        match text[at] {
            b'\\' => at += 2,
            b'"' => return at + 1 == text.len(),
            _ => at += 1,
        }
    }
    false
}

#[reverse_spec(pre = !path.contains(".."), post = result)]
pub fn stays_inside_wrong(path: &str) -> bool {
    !path.starts_with('/') && path.split('/').all(|part| part.trim() != "..")
}

#[reverse_spec(pre = !query.contains("a=="), post = result)]
pub fn has_pairs_wrong(query: &str) -> bool {
    query.split('&').all(|pair| pair.split_once('=').is_some_and(|(key, value)| !key.is_empty() && !value.is_empty()))
}

#[reverse_spec(pre = text.as_bytes()[3] < b'6', post = result)]
pub fn is_time_wrong(text: &str) -> bool {
    let mut fields = 0;
    for field in text.split(':') {
        if field.len() != 2 || !field.bytes().all(|b| b.is_ascii_digit()) {
            return false;
        }
        fields += 1;
    }
    fields == 3
}

#[reverse_spec(pre = !line.ends_with(b"\r\n") || !line.starts_with(b"Content-Length: "), post = result)]
pub fn is_plain_line_wrong(line: &[u8]) -> bool {
    let mut colons = 0;
    for &byte in line {
        if byte == b':' {
            colons += 1;
        } else if byte == 0 {
            return false;
        }
    }
    colons == 1
}

#[reverse_spec(pre = !text.contains(&b'<'), post = result)]
pub fn markup_is_quoted_wrong(text: &[u8]) -> bool {
    let mut quoted = false;
    for &byte in text {
        if byte == b'"' {
            quoted = !quoted;
        } else if byte == b'<' && !quoted {
            return false;
        }
    }
    !quoted
}
