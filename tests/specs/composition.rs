//! Callees' specs, recursive helpers, and models that stand on other models.

use prhl::reverse_spec;
use std::collections::{HashMap, HashSet};

#[reverse_spec(pre = n % 2 == 0, post = result)]
pub fn even(n: u32) -> bool {
    n == 0 || (n != 1 && even(n - 2))
}

#[reverse_spec(pre = n % 2 == 0 && n > 9, post = result)]
pub fn large_and_even(n: u32) -> bool {
    n > 9 && even(n)
}

#[reverse_spec(pre = n % 4 == 0, post = result)]
pub fn large_and_even_wrong(n: u32) -> bool {
    n == 2 || (n % 4 == 0 && even(n))
}

#[reverse_spec(pre = true, post = result)]
pub fn has(set: &[u8], wanted: u8) -> bool {
    for &member in set {
        if member == wanted {
            return true;
        }
    }
    false
}

#[reverse_spec(pre = set.contains(&7), post = result)]
pub fn body_says_more_than_its_spec(set: &[u8]) -> bool {
    has(set, 7)
}

#[reverse_spec(pre = set.contains(&8), post = result)]
pub fn body_says_more_than_its_spec_wrong(set: &[u8]) -> bool {
    has(set, 7)
}

fn depth(n: u32) -> u32 {
    if n == 0 { 0 } else { 1 + depth(n / 2) }
}

#[reverse_spec(pre = depth(n) < 8, post = result)]
pub fn shallow(n: u32) -> bool {
    depth(n) < 7
}

#[reverse_spec(pre = !text.starts_with('-') && !text.is_empty(), post = result.is_some())]
pub fn port(text: &str) -> Option<u16> {
    text.parse().ok()
}

#[reverse_spec(pre = text.bytes().all(|byte| byte.is_ascii_digit()), post = result.is_some())]
pub fn port_wrong(text: &str) -> Option<u16> {
    text.parse().ok()
}

#[reverse_spec(pre = text.parse::<u16>().is_ok_and(|port| port > 1023), post = result)]
pub fn unprivileged(text: &str) -> bool {
    matches!(text.parse::<u16>(), Ok(1024..))
}

pub struct Flag(bool);

impl std::str::FromStr for Flag {
    type Err = ();

    fn from_str(text: &str) -> Result<Flag, ()> {
        match text {
            "on" | "yes" => Ok(Flag(true)),
            "off" => Ok(Flag(false)),
            _ => Err(()),
        }
    }
}

#[reverse_spec(pre = text == "on" || text == "yes", post = result)]
pub fn switched_on(text: &str) -> bool {
    text.parse::<Flag>().is_ok_and(|flag| flag.0)
}

#[reverse_spec(pre = text == "on", post = result)]
pub fn switched_on_wrong(text: &str) -> bool {
    text.parse::<Flag>().is_ok_and(|flag| flag.0)
}

#[reverse_spec(pre = bytes.len() > 1 && bytes[0] == b'-', post = result)]
pub fn signed(bytes: &[u8]) -> bool {
    let mut rest = bytes.iter().peekable();
    rest.next_if(|byte| **byte == b'-').is_some() && rest.peek().is_some()
}

#[reverse_spec(pre = bytes.len() > 1, post = result)]
pub fn signed_wrong(bytes: &[u8]) -> bool {
    let mut rest = bytes.iter().peekable();
    rest.peek() == Some(&&b'-') && rest.peek().is_some()
}

#[reverse_spec(pre = name.ends_with("png"), post = result)]
pub fn picture(name: &str) -> bool {
    name.rsplit('.').next() == Some("png")
}

#[reverse_spec(pre = name.ends_with(".png"), post = result)]
pub fn picture_wrong(name: &str) -> bool {
    name.rsplit('.').next() == Some("png")
}

#[reverse_spec(pre = !needed.contains(&7), post = result)]
pub fn needs_no_badge(needed: &HashSet<u8>) -> bool {
    for need in needed {
        if *need == 7 {
            return false;
        }
    }
    true
}

#[reverse_spec(pre = quotas.get(&1).is_none_or(|quota| *quota < 9), post = result)]
pub fn modest(quotas: &HashMap<u8, u8>) -> bool {
    quotas.keys().all(|key| *key < 9) && quotas.values().all(|quota| *quota < 9)
}

#[reverse_spec(pre = a == 7, post = result)]
pub fn collected(a: u8, b: u8) -> bool {
    let all: Vec<u8> = [a, b].iter().map(|x| x ^ 1).collect();
    all[0] == 6
}

#[reverse_spec(pre = b == 7, post = result)]
pub fn collected_wrong(a: u8, b: u8) -> bool {
    let all: Vec<u8> = [a, b].iter().map(|x| x ^ 1).collect();
    all[0] == 6
}
