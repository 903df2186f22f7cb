//! Options, results, structs, enums, constants and calls.

use prhl::reverse_spec;
use std::cmp::Ordering;

const LIMIT: u32 = 1 << limits::BITS;
const TABLE: [u8; 4] = [3, 1, 4, 1];
static FLOOR: i64 = -factorial(4);

mod limits {
    pub const BITS: u32 = 4;
    pub type Level = u8;
}

const fn factorial(n: i64) -> i64 {
    let (mut product, mut i) = (1, 1);
    while i <= n {
        product *= i;
        i += 1;
    }
    product
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    High = 9,
    #[default]
    Low = 1,
    Middle = 5,
}

#[derive(Clone, Debug, PartialEq)]
enum Error {
    Empty,
    TooLong { by: usize },
    Parse(u8),
    Other(String),
}

impl From<u8> for Error {
    fn from(code: u8) -> Self {
        Error::Parse(code)
    }
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Version {
    major: u8,
    minor: u8,
}

struct Account<T> {
    owner: T,
    level: limits::Level,
    rate: f64,
    opened: std::time::Instant,
    parent: Option<Box<Account<T>>>,
}

struct Loose(u8);

impl PartialEq for Loose {
    fn eq(&self, other: &Self) -> bool {
        self.0 / 10 == other.0 / 10
    }
}

trait Policy {
    fn allows(&self, level: u8) -> bool;
}

impl Policy for Version {
    fn allows(&self, level: u8) -> bool {
        level >= self.major
    }
}

impl Version {
    const CURRENT: Self = Self { major: 2, minor: 7 };
    fn new(major: u8) -> Self {
        Self { major, ..Default::default() }
    }
    fn bump(&mut self) {
        self.minor += 1;
    }
}

fn digit(byte: u8) -> Result<u8, u8> {
    if byte.is_ascii_digit() { Ok(byte - b'0') } else { Err(byte) }
}

fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { b } else { a }
}

fn holds(test: impl Fn(u8) -> bool, x: u8) -> bool {
    test(x)
}

fn is_small(x: u32) -> bool {
    x < LIMIT
}

#[reverse_spec(pre = a.is_some() && b.is_some(), post = result.is_some())]
fn question_mark(a: Option<u8>, b: Option<u8>) -> Option<u8> {
    a?.checked_add(b?)
}

#[reverse_spec(pre = a == b, post = result.is_some())]
fn question_mark_wrong(a: Option<u8>, b: Option<u8>) -> Option<u8> {
    a?.checked_add(b?)
}

#[reverse_spec(pre = byte == b'x', post = result == Err(Error::Parse(b'x')))]
fn converted_error(byte: u8) -> Result<u8, Error> {
    Ok(digit(byte)? * 2)
}

#[reverse_spec(pre = false, post = result == Err(Error::Parse(b'x')))]
fn converted_error_wrong(byte: u8) -> Result<u8, Error> {
    Ok(digit(byte)? * 2)
}

#[reverse_spec(pre = x.is_some_and(|n| n > 4 && n < 100), post = result.is_ok())]
fn combinators(x: Option<u8>) -> Result<u16, Error> {
    x.filter(|&n| n > 4).map(u16::from).and_then(|n| (n < 100).then(|| n * 2)).ok_or_else(|| Error::Empty)
}

#[reverse_spec(pre = x.is_some_and(|n| n > 5), post = result.is_ok())]
fn combinators_wrong(x: Option<u8>) -> Result<u16, Error> {
    x.filter(|&n| n > 4).map(u16::from).and_then(|n| (n < 100).then(|| n * 2)).ok_or_else(|| Error::Empty)
}

#[reverse_spec(pre = matches!(x, Ok(7) | Err(_)), post = result == 7)]
fn fallback(x: Result<u8, Error>) -> u8 {
    x.map_err(|_| ()).unwrap_or(7)
}

#[reverse_spec(pre = x == Ok(7), post = result == 7)]
fn fallback_wrong(x: Result<u8, Error>) -> u8 {
    x.map_err(|_| ()).unwrap_or(7)
}

#[reverse_spec(pre = slot.is_some(), post = result && slot.is_none())]
fn taken(slot: &mut Option<u8>) -> bool {
    slot.take().is_some()
}

#[reverse_spec(pre = *slot == Some(1), post = result && slot.is_none())]
fn taken_wrong(slot: &mut Option<u8>) -> bool {
    slot.take().is_some()
}

#[reverse_spec(pre = *slot == Some(1), post = *slot == Some(2))]
fn through_a_reference(slot: &mut Option<u8>) {
    if let Some(n) = slot {
        *n += 1;
    }
}

#[reverse_spec(pre = false, post = *slot == Some(2))]
fn through_a_reference_wrong(slot: &mut Option<u8>) {
    if let Some(n) = slot {
        *n += 1;
    }
}

#[reverse_spec(pre = a + b > 255, post = result.1)]
fn overflowing(a: u8, b: u8) -> (u8, bool) {
    a.overflowing_add(b)
}

#[reverse_spec(pre = a + b > 256, post = result.1)]
fn overflowing_wrong(a: u8, b: u8) -> (u8, bool) {
    a.overflowing_add(b)
}

#[reverse_spec(pre = (0..=255).contains(&x), post = result.is_ok())]
fn narrowed(x: i64) -> Result<u8, Error> {
    let small: u8 = x.try_into().map_err(|_| Error::Empty)?;
    Ok(small)
}

#[reverse_spec(pre = x > 0, post = result.is_ok())]
fn narrowed_wrong(x: i64) -> Result<u8, Error> {
    let small: u8 = x.try_into().map_err(|_| Error::Empty)?;
    Ok(small)
}

#[reverse_spec(pre = n >= 3, post = result == 3)]
fn while_let(n: u32) -> u8 {
    let (mut left, mut count) = (Some(n), 0);
    while let Some(1..) = left
        && count < 3
    {
        left = left.and_then(|n| n.checked_sub(1));
        count += 1;
    }
    count
}

#[reverse_spec(pre = n == 3, post = result == 3)]
fn while_let_wrong(n: u32) -> u8 {
    let (mut left, mut count) = (Some(n), 0);
    while let Some(1..) = left
        && count < 3
    {
        left = left.and_then(|n| n.checked_sub(1));
        count += 1;
    }
    count
}

#[reverse_spec(pre = is_small(x), post = result)]
fn constants(x: u32) -> bool {
    x < LIMIT && FLOOR == -24
}

#[reverse_spec(pre = x < 15, post = result)]
fn constants_wrong(x: u32) -> bool {
    x < LIMIT && FLOOR == -24
}

#[reverse_spec(pre = i == 1 || i == 3, post = result == 1)]
fn table(i: usize) -> u8 {
    TABLE[i]
}

#[reverse_spec(pre = i == 1, post = result == 1)]
fn table_wrong(i: usize) -> u8 {
    TABLE[i]
}

#[reverse_spec(pre = rank != Rank::Low, post = result)]
fn ordered_by_discriminant(rank: Rank) -> bool {
    rank > Rank::default() && rank as u8 >= 5
}

#[reverse_spec(pre = rank == Rank::High, post = result)]
fn ordered_by_discriminant_wrong(rank: Rank) -> bool {
    rank > Rank::default() && rank as u8 >= 5
}

#[reverse_spec(pre = v.major > 2 || (v.major == 2 && v.minor >= 7), post = result)]
fn derived_order(v: Version) -> bool {
    v >= Version::CURRENT
}

#[reverse_spec(pre = v.major >= 2 && v.minor >= 7, post = result)]
fn derived_order_wrong(v: Version) -> bool {
    v >= Version::CURRENT
}

#[reverse_spec(pre = a > b, post = result)]
fn three_way(a: u8, b: u8) -> bool {
    match a.cmp(&b) {
        Ordering::Greater => true,
        Ordering::Less | Ordering::Equal => false,
    }
}

#[reverse_spec(pre = a > b + 1, post = result)]
fn three_way_wrong(a: u8, b: u8) -> bool {
    match a.cmp(&b) {
        Ordering::Greater => true,
        Ordering::Less | Ordering::Equal => false,
    }
}

#[reverse_spec(pre = major == 2, post = result)]
fn methods(major: u8) -> bool {
    let mut v = Version::new(major);
    let before = v.clone();
    for _ in 0..7 {
        v.bump();
    }
    v == Version::CURRENT && before != v
}

#[reverse_spec(pre = false, post = result)]
fn methods_wrong(major: u8) -> bool {
    let mut v = Version::new(major);
    let before = v.clone();
    for _ in 0..7 {
        v.bump();
    }
    v == Version::CURRENT && before != v
}

#[reverse_spec(pre = level >= v.major, post = result)]
fn trait_method(v: &Version, level: u8) -> bool {
    v.allows(level)
}

#[reverse_spec(pre = level > v.major, post = result)]
fn trait_method_wrong(v: &Version, level: u8) -> bool {
    v.allows(level)
}

#[reverse_spec(pre = a.0 / 10 == b.0 / 10, post = result)]
fn own_equality(a: &Loose, b: &Loose) -> bool {
    a == b
}

#[reverse_spec(pre = a.0 == b.0, post = result)]
fn own_equality_wrong(a: &Loose, b: &Loose) -> bool {
    a == b
}

#[reverse_spec(pre = a > 9 || b > 9, post = result)]
fn generic_helpers(a: u8, b: u8) -> bool {
    holds(|n| n > 9, larger(a, b))
}

#[reverse_spec(pre = a > 9, post = result)]
fn generic_helpers_wrong(a: u8, b: u8) -> bool {
    holds(|n| n > 9, larger(a, b))
}

#[reverse_spec(pre = account.level >= 3, post = result.is_some())]
fn unknown_fields<T: Clone>(account: &Account<T>) -> Option<(T, f64)> {
    let age = account.opened.elapsed();
    println!("{age:?} {}", account.parent.is_some());
    (account.level >= 3).then(|| (account.owner.clone(), account.rate * 2.0))
}

#[reverse_spec(pre = account.level > 3, post = result.is_some())]
fn unknown_fields_wrong<T: Clone>(account: &Account<T>) -> Option<(T, f64)> {
    let age = account.opened.elapsed();
    println!("{age:?} {}", account.parent.is_some());
    (account.level >= 3).then(|| (account.owner.clone(), account.rate * 2.0))
}

#[reverse_spec(pre = len > 8, post = matches!(result, Err(Error::TooLong { by: 1.. })))]
fn error_payloads(len: usize) -> Result<(), Error> {
    match len {
        0 => Err(Error::Other(format!("{len} is too short"))),
        1..=8 => Ok(()),
        _ => Err(Error::TooLong { by: len - 8 }),
    }
}

#[reverse_spec(pre = len > 9, post = matches!(result, Err(Error::TooLong { by: 1.. })))]
fn error_payloads_wrong(len: usize) -> Result<(), Error> {
    match len {
        0 => Err(Error::Other(format!("{len} is too short"))),
        1..=8 => Ok(()),
        _ => Err(Error::TooLong { by: len - 8 }),
    }
}

#[reverse_spec(pre = k == 7, post = result)]
fn formatting_has_effects(k: u8) -> bool {
    let mut seen = 0;
    println!("{}", {
        seen = k;
        0
    });
    seen == 7
}

#[reverse_spec(pre = false, post = result)]
fn formatting_has_effects_wrong(k: u8) -> bool {
    let mut seen = 0;
    println!("{}", {
        seen = k;
        0
    });
    seen == 7
}

#[reverse_spec(pre = k == 7, post = true)]
fn exits(k: u8) {
    if k != 7 {
        std::process::exit(1);
    }
}

#[reverse_spec(pre = false, post = true)]
fn exits_wrong(k: u8) {
    if k != 7 {
        std::process::exit(1);
    }
}

#[reverse_spec(pre = n % 3 == 0, post = result)]
fn recursive(n: u32) -> bool {
    n == 0 || (n >= 3 && recursive(n - 3))
}

#[reverse_spec(pre = n % 6 == 0, post = result)]
fn recursive_wrong(n: u32) -> bool {
    n == 0 || (n >= 3 && recursive_wrong(n - 3))
}

#[reverse_spec(pre = path.try_exists().is_ok() && admin, post = result.is_ok(), pure(try_exists))]
fn pure_method(path: &std::path::Path, admin: bool) -> std::io::Result<bool> {
    assert!(admin);
    let exists = path.try_exists()?;
    Ok(exists)
}

#[reverse_spec(pre = path.try_exists().is_ok() && !admin, post = result.is_ok(), pure(try_exists))]
fn pure_method_wrong(path: &std::path::Path, admin: bool) -> std::io::Result<bool> {
    assert!(admin);
    let exists = path.try_exists()?;
    Ok(exists)
}

#[reverse_spec(pre = check(token) || token.is_empty(), post = result, pure(check))]
fn pure_parameter(check: impl Fn(&[u8]) -> bool, token: &[u8]) -> bool {
    token.is_empty() || check(token)
}

#[reverse_spec(pre = check(token), post = result, pure(check))]
fn pure_parameter_wrong(check: impl Fn(&[u8]) -> bool, token: &[u8]) -> bool {
    token.is_empty() || check(token)
}

#[reverse_spec(pre = secret(b), post = result, pure(secret))]
fn equal_arguments_give_equal_results(a: &str, b: &str) -> bool {
    a == b && secret(a)
}

#[reverse_spec(pre = secret(b) && a.is_empty(), post = result, pure(secret))]
fn equal_arguments_give_equal_results_wrong(a: &str, b: &str) -> bool {
    a == b && secret(a)
}

fn secret(text: &str) -> bool {
    text.to_lowercase().len() == 3
}

#[reverse_spec(pre = a == b, post = result, pure(eq))]
fn generic_equality<T: PartialEq>(a: &T, b: &T) -> bool {
    a == b
}

#[reverse_spec(pre = a != b, post = result, pure(eq))]
fn generic_equality_wrong<T: PartialEq>(a: &T, b: &T) -> bool {
    a == b
}

#[reverse_spec(pre = N > 2, post = result)]
fn constant_parameter<const N: usize>(block: &[u8; N]) -> bool {
    block.len() > 2
}

#[reverse_spec(pre = N > 3, post = result)]
fn constant_parameter_wrong<const N: usize>(block: &[u8; N]) -> bool {
    block.len() > 2
}

#[derive(Clone, Copy, PartialEq)]
struct Flags(u8);

impl std::ops::BitOr for Flags {
    type Output = Self;
    fn bitor(self, other: Self) -> Self::Output {
        Flags(self.0 | other.0)
    }
}

impl std::ops::BitOr<bool> for Flags {
    type Output = u8;
    fn bitor(self, _: bool) -> u8 {
        0
    }
}

impl std::ops::SubAssign<u8> for Flags {
    fn sub_assign(&mut self, bits: u8) {
        self.0 &= !bits;
    }
}

impl TryFrom<u8> for Flags {
    type Error = u8;
    fn try_from(bits: u8) -> Result<Self, Self::Error> {
        if bits < 8 { Ok(Flags(bits)) } else { Err(bits) }
    }
}

#[reverse_spec(pre = a.0 == 2 || a.0 == 3, post = result)]
fn own_operator(a: Flags) -> bool {
    a | Flags(1) == Flags(3) && a | true == 0
}

#[reverse_spec(pre = a.0 == 2, post = result)]
fn own_operator_wrong(a: Flags) -> bool {
    a | Flags(1) == Flags(3) && a | true == 0
}

#[reverse_spec(pre = a.0 == 2 || a.0 == 3, post = result)]
fn own_assigning_operator(mut a: Flags) -> bool {
    a -= 1u8;
    a == Flags(2)
}

#[reverse_spec(pre = a.0 == 3, post = result)]
fn own_assigning_operator_wrong(mut a: Flags) -> bool {
    a -= 1u8;
    a == Flags(2)
}

#[reverse_spec(pre = a < 8 && b < 8, post = result.is_some())]
fn own_try_from(a: u8, b: u8) -> Option<Flags> {
    let first = Flags::try_from(a).ok()?;
    let _: Flags = b.try_into().ok()?;
    Some(first)
}

#[reverse_spec(pre = a < 8 && b < 7, post = result.is_some())]
fn own_try_from_wrong(a: u8, b: u8) -> Option<Flags> {
    let first = Flags::try_from(a).ok()?;
    let _: Flags = b.try_into().ok()?;
    Some(first)
}

#[reverse_spec(pre = a > 55, post = result)]
fn variant_turbofish(a: u8) -> bool {
    Some::<u8>(200).map_or(0, |n| n + a) < 200
}

#[reverse_spec(pre = a > 56, post = result)]
fn variant_turbofish_wrong(a: u8) -> bool {
    Some::<u8>(200).map_or(0, |n| n + a) < 200
}

const HIDDEN: u8 = 2;

#[reverse_spec(pre = a == HIDDEN, post = result)]
pub fn item_of_the_body_hides_a_constant_of_the_spec(a: u8) -> bool {
    const HIDDEN: u8 = 1;
    a == HIDDEN + 1
}

#[reverse_spec(pre = a == HIDDEN, post = result)]
pub fn item_of_the_body_hides_a_constant_of_the_spec_wrong(a: u8) -> bool {
    const HIDDEN: u8 = 1;
    a == HIDDEN
}
