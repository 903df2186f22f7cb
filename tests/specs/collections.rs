//! Sets, maps and queues that are made and changed, and what is collected into them.

use prhl::reverse_spec;
use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

#[reverse_spec(pre = port == 80 || port == 443, post = result)]
pub fn listed(port: u16) -> bool {
    HashSet::from([80, 443]).contains(&port)
}

#[reverse_spec(pre = port == 443, post = result)]
pub fn listed_wrong(port: u16) -> bool {
    HashSet::from([80, 443]).contains(&port)
}

#[reverse_spec(pre = sessions.len() < 100, post = result)]
pub fn has_room(sessions: &HashMap<u32, u8>) -> bool {
    sessions.len() < 100
}

#[reverse_spec(pre = sessions.len() < 2, post = result)]
pub fn has_room_wrong(sessions: &HashMap<u32, u8>) -> bool {
    sessions.len() <= 2
}

#[reverse_spec(pre = tickets.contains(&id), post = result)]
pub fn redeem(tickets: &mut HashSet<u64>, id: u64) -> bool {
    tickets.remove(&id)
}

#[reverse_spec(pre = tickets.contains(&id), post = result)]
pub fn redeem_wrong(tickets: &mut HashSet<u64>, id: u64) -> bool {
    tickets.insert(7);
    tickets.remove(&id)
}

#[reverse_spec(pre = tries.get(&user).is_none_or(|n| *n < 3), post = result)]
pub fn attempt(tries: &mut HashMap<u32, u8>, user: u32) -> bool {
    let count = tries.entry(user).or_insert(0);
    *count = count.saturating_add(1);
    *count <= 3
}

#[reverse_spec(pre = tries.get(&user).is_none_or(|n| *n < 3), post = result)]
pub fn attempt_wrong(tries: &mut HashMap<u32, u8>, user: u32) -> bool {
    let count = tries.entry(user).or_default();
    *count = count.wrapping_add(1);
    *count <= 3
}

#[reverse_spec(pre = needed.is_subset(held), post = result)]
pub fn covers(needed: &BTreeSet<u8>, held: &BTreeSet<u8>) -> bool {
    needed.iter().all(|scope| held.contains(scope))
}

#[reverse_spec(pre = needed.is_subset(held), post = result)]
pub fn covers_wrong(needed: &BTreeSet<u8>, held: &BTreeSet<u8>) -> bool {
    needed.iter().any(|scope| held.contains(scope))
}

#[reverse_spec(pre = queue.len() >= 2 && queue[1] == id, post = result)]
pub fn is_second(queue: &mut VecDeque<u8>, id: u8) -> bool {
    queue.pop_front();
    queue.front() == Some(&id)
}

#[reverse_spec(pre = queue.len() >= 2 && queue[1] == id, post = result)]
pub fn is_second_wrong(queue: &mut VecDeque<u8>, id: u8) -> bool {
    queue.pop_back();
    queue.front() == Some(&id)
}

#[reverse_spec(pre = digits.iter().all(|digit| *digit >= b'0'), post = result.is_some())]
pub fn values(digits: &[u8]) -> Option<Vec<u8>> {
    digits.iter().map(|digit| digit.checked_sub(b'0')).collect()
}

#[reverse_spec(pre = digits.iter().all(|digit| *digit >= b'0'), post = result.is_some())]
pub fn values_wrong(digits: &[u8]) -> Option<Vec<u8>> {
    digits
        .iter()
        .skip(1)
        .map(|digit| digit.checked_sub(b'0'))
        .collect()
}

#[reverse_spec(pre = body.len() <= 6, post = result)]
pub fn framed(body: &[u8]) -> bool {
    let mut frame = vec![0, 0];
    frame.extend(body);
    frame.len() <= 8
}

#[reverse_spec(pre = body.len() <= 6, post = result)]
pub fn framed_wrong(body: &[u8]) -> bool {
    let mut frame = vec![0];
    frame.extend(body);
    frame.len() <= 8
}

#[reverse_spec(pre = a <= b, post = result)]
pub fn stays_first(a: u8, b: u8) -> bool {
    let mut pair = [a, b];
    pair.sort();
    pair[0] == a
}

#[reverse_spec(pre = a < b, post = result)]
pub fn stays_first_wrong(a: u8, b: u8) -> bool {
    let mut pair = [a, b];
    pair.sort();
    pair[0] == a
}

#[reverse_spec(pre = xs.len() >= 2 && xs[0] == xs[xs.len() - 1], post = result)]
pub fn same_ends(xs: &[u8]) -> bool {
    let mut items = xs.iter();
    let last = items.next_back();
    items.next().is_some_and(|first| Some(first) == last)
}

#[reverse_spec(pre = xs.len() >= 2 && xs[0] == xs[xs.len() - 1], post = result)]
pub fn same_ends_wrong(xs: &[u8]) -> bool {
    let mut items = xs.iter();
    let last = items.clone().next_back();
    items.next().is_some_and(|first| Some(first) == last)
}

pub struct Lexer<'a> {
    pub chars: std::iter::Peekable<std::str::Chars<'a>>,
}

impl Lexer<'_> {
    fn digit(&mut self) -> Option<char> {
        self.chars.next_if(char::is_ascii_digit)
    }
}

#[reverse_spec(pre = text.len() >= 2, post = result)]
pub fn two_digits(text: &str) -> bool {
    let mut lexer = Lexer {
        chars: text.chars().peekable(),
    };
    lexer.digit().is_some() && lexer.digit().is_some()
}

#[reverse_spec(pre = text.len() >= 2, post = result)]
pub fn two_digits_wrong(text: &str) -> bool {
    let mut lexer = Lexer {
        chars: text.chars().peekable(),
    };
    lexer.digit().is_some() || lexer.digit().is_some()
}

#[reverse_spec(pre = bytes.len() >= 2, post = result.is_some())]
pub fn pair(bytes: &mut std::slice::Iter<u8>) -> Option<(u8, u8)> {
    Some((*bytes.next()?, *bytes.next()?))
}

#[reverse_spec(pre = bytes.len() >= 2, post = result.is_some())]
pub fn pair_wrong(bytes: &mut std::slice::Iter<u8>) -> Option<(u8, u8)> {
    Some((*bytes.clone().next()?, *bytes.next()?))
}

#[reverse_spec(pre = low <= wanted && wanted <= high, post = result.is_some())]
pub fn in_span(low: u64, high: u64, wanted: u64) -> Option<u64> {
    let mut span = low..=high;
    span.find(|&step| step == wanted)
}

#[reverse_spec(pre = low <= wanted && wanted < high, post = result.is_some())]
pub fn in_span_wrong(low: u64, high: u64, wanted: u64) -> Option<u64> {
    let mut span = low..=high;
    span.find(|&step| step == wanted)
}

/// Compared without regard to case, and looked up as a string.
pub struct Name(String);

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

impl Eq for Name {}

impl std::hash::Hash for Name {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

#[reverse_spec(pre = level > 2, post = result)]
pub fn beside_an_own_lookup(
    level: u8,
    names: &std::collections::HashSet<Name>,
    name: &str,
) -> bool {
    level > 2 && names.contains(name)
}

#[reverse_spec(pre = level > 2, post = result)]
pub fn beside_an_own_lookup_wrong(
    level: u8,
    names: &std::collections::HashSet<Name>,
    name: &str,
) -> bool {
    level == 0 || names.contains(name)
}
