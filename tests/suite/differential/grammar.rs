//! The Rust that is generated, as templates.
//!
//! `«Ty»` is a hole for an expression of a type, and `«Ty; x: Other»` has one more variable in scope. `«=Ty»` is a place
//! that can be assigned, `«lit Ty»` a literal with no suffix, and `«block»` some statements. `T` and `U` stand for two
//! integer types, and `#` for a number that is the same throughout one use of a template and makes names unique.

pub const INTEGERS: &[&str] = &[
    "u8", "u8", "u8", "i8", "i8", "u16", "i16", "u32", "i32", "i32", "u64", "i64", "usize",
    "isize", "u128", "i128",
];

pub const PRELUDE: &str = r#"
use std::collections::{BTreeSet, HashMap};
use std::time::Duration;
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Point { x: u8, y: i16 }
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shape { Empty, Dot(u8), Line { from: Point, closed: bool } }
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level { High = 200, Low = -3, Next }
type Byte = u8;
const BASE: Byte = consts::SEED * 3 + 1;
const TABLE: [u8; 4] = [9, 0, 255, BASE];
mod consts { pub const SEED: u8 = 41; }
impl Point {
    const ORIGIN: Point = Point { x: 0, y: -1 };
    fn shift(&mut self, by: u8) -> bool { self.x += by; if self.x > 100 { return true; } self.y -= 1; false }
    fn sum(self) -> i32 { self.x as i32 + i32::from(self.y) }
}
impl From<bool> for Shape { fn from(on: bool) -> Shape { if on { Shape::Dot(1) } else { Shape::Empty } } }
trait Weigh { fn weight(&self) -> u8; fn twice(&self) -> u8 { self.weight() << 1 } }
impl Weigh for Point { fn weight(&self) -> u8 { self.x } }
impl Weigh for Level { fn weight(&self) -> u8 { 1 } fn twice(&self) -> u8 { *self as u8 } }
fn weigh<W: Weigh>(item: W) -> u8 { item.twice() ^ item.weight() }
fn set(a: u8) -> BTreeSet<u8> { let mut set = BTreeSet::<u8>::default(); set.insert(7); set.insert(a); set }
fn map(key: bool, n: u8) -> HashMap<bool, u8> { let mut map = HashMap::<bool, u8>::default(); map.insert(true, 3); map.insert(key, n); map }
fn bump(n: &mut u8, by: u8) -> u8 { let old = *n; *n = n.wrapping_add(by); old }
fn pick<T: Copy>(first: bool, a: T, b: T) -> T { if first { a } else { b } }
fn halve(n: u8) -> Result<u8, bool> { if n % 2 == 0 { Ok(n / 2) } else { Err(n > 9) } }
fn quarter(n: u8) -> Result<u8, Shape> { Ok(halve(halve(n)?)?) }
fn head(xs: &[u8]) -> Option<u8> { let [first, ..] = xs else { return None }; Some(*first) }
fn apply(f: impl Fn(u8) -> u8, n: u8) -> u8 { f(f(n)) }
"#;

/// Expressions, by type.
#[rustfmt::skip]
pub const EXPRESSIONS: &[(&str, &[&str])] = &[
    ("T", &[
        "(«T» + «T»)", "(«T» - «T»)", "(«T» * «lit T»)", "(«T» / «T»)", "(«T» % «T»)", "(«T» & «T»)", "(«T» | «T»)", "(«T» ^ «T»)",
        "(«T» << «U»)", "(«T» >> «U»)", "(«T» << «lit u8» % 9)", "(!«T»)", "(«U» as T)", "(«U» as T)", "(«u8» as T)", "(«bool» as T)",
        "(«char» as T)", "(«Level» as T)", "(!«lit u8» as T)", "((«lit u8» << 3) as T)", "(&«T» + «T»)", "(«T» - &«T»)", "T::from(«bool»)",
        "«T».wrapping_add(«T»)", "«T».wrapping_sub(«lit T»)", "«T».wrapping_neg()", "«T».saturating_add(«T»)", "«T».saturating_sub(«T»)",
        "«T».min(«T»)", "std::cmp::max(«T», «lit T»)", "«T».clamp(1, 100)", "«T».rotate_left(«u32»)", "«T».rem_euclid(7)", "«T».swap_bytes()",
        "«T».strict_add(«lit T»)", "«T».overflowing_sub(«T»).0", "T::try_from(«U»).unwrap_or(«T»)", "«Option<T>».unwrap_or(«T»)",
        "«Option<T>».unwrap_or_default()", "«Option<U>».map_or(«T», |v#| «T; v#: U»)", "pick(«bool», «T», «T»)",
        "(if «bool» { «T» } else { «T» })", "({ «block» «T» })", "({ «=U» = «U»; «T» })", "({ let v# = «U»; «T; v#: U» })",
        "(match «u8» { 0 => «T», v# @ 1..=9 if «bool; v#: u8» => «T; v#: u8», 10 | 200.. => «T», BASE => «T», _ => «T» })",
        "(match («i8», «bool») { (..0, true) | (5, _) if «bool» => «T», (v#, false) => «T; v#: i8», _ => «T» })",
        "(match «Shape» { Shape::Dot(v#) | Shape::Line { from: Point { x: v#, .. }, closed: true } => «T; v#: u8», _ => «T» })",
        "(match «slice» { [] => «T», [v#] | [_, v#] => { let v# = *v#; «T; v#: u8» } [_, v# @ ..] => «T; v#: slice» })",
        "(if let Some(v#) = «Option<U>» && «bool; v#: U» { «T; v#: U» } else { «T» })",
        "('v#: { if «bool» { break 'v# «T»; } «T» })", "«slice».iter().fold(«T», |v#, &w#| «T; v#: T, w#: u8»)",
    ]),
    ("u8", &[
        "BASE", "TABLE[«usize» % 4]", "«array»[«usize» & 3]", "«slice»[«usize» % 2]", "«Point».x", "bump(&mut «=u8», 3)", "«pair».0",
        "«slice».iter().copied().sum::<u8>()", "«u8».pow(2)", "«u8».abs_diff(«u8»)", "«i8».unsigned_abs()", "«u16».to_le_bytes()[1]",
        "apply(|v#| v# / 2 + 1, «u8»)", "«u8».to_ascii_uppercase()", "std::mem::replace(&mut «=u8», 5)", "(«u8» * «u8»)",
        "«Point».twice()", "weigh(«Point»)", "weigh(«Level»)", "(«Duration».as_millis() as u8)",
    ]),
    ("i8", &["(-«i8»)", "«i8».abs()", "«i8».signum()", "«i8».wrapping_div(«i8»)", "«i8».div_euclid(«i8»)", "(«u8».cmp(&«u8») as i8)"]),
    ("i16", &["«Point».y", "i16::from_be_bytes([«u8», «u8»])", "i16::from(«i8»)"]),
    ("i32", &["«Point».sum()", "(-«i32»)", "({ let v# = «lit i32»; (v# + 1) as i32 })"]),
    ("u32", &["«u8».count_ones()", "«i16».leading_zeros()", "«u8».trailing_zeros()", "u32::from_le_bytes(«array»)", "u32::from(«char»)"]),
    ("usize", &["«slice».len()", "«str».len()", "«slice».iter().filter(|&&v#| «bool; v#: u8»).count()", "«str».chars().count()", "(«lit u8» % 3usize)", "«str».split('b').count()"]),
    ("bool", &[
        "(«U» == «U»)", "(«U» != «lit U»)", "(«U» < «U»)", "(«U» >= «U»)", "(«u8» <= «lit u8»)", "(«bool» && «bool»)", "(«bool» || «bool»)", "(«bool» ^ «bool»)",
        "(«bool» & «bool»)", "(!«bool»)", "(«bool» < «bool»)", "(«Point» < «Point»)", "(«Shape» == «Shape»)", "(«Shape» >= «Shape»)", "(«Level» > «Level»)",
        "(«Option<U>» == «Option<U>»)", "(«Option<U>» < «Option<U>»)", "(«pair» <= «pair»)", "(«array» == «array»)", "(«slice» == «slice»)",
        "(«slice» < «slice»)", "(«str» == «str»)", "«Option<U>».is_some()", "«Option<U>».is_some_and(|v#| «bool; v#: U»)", "«Result».is_ok()",
        "matches!(«i8», -128..=-100 | 0 | 7..)", "matches!(«Shape», Shape::Dot(v#) if «bool; v#: u8»)", "matches!(«str», \"\" | \"ab\")",
        "(1..«u8»).contains(&«u8»)", "«slice».contains(&«u8»)", "«slice».starts_with(«slice»)", "«slice».ends_with(&[«u8»])", "«slice».is_empty()",
        "«slice».iter().all(|&v#| «bool; v#: u8»)", "«slice».iter().rev().skip(1).any(|&v#| «bool; v#: u8»)", "«str».starts_with(«char»)",
        "«slice».iter().zip(«slice»).all(|(&v#, &w#)| «bool; v#: u8, w#: u8»)", "«str».contains(«str»)", "«u8».is_ascii_alphanumeric()",
        "«str».bytes().any(|v#| «bool; v#: u8»)", "«str».chars().all(|v#| «bool; v#: char»)", "«=Point».shift(7)", "«pair».1", "(«char» > 'a')",
        "(Point { x: «u8», y: 0 }.x > 9 && Shape::from(«bool») != Shape::Empty)", "(quarter(«u8») == Err(Shape::Empty))",
        "(«Duration» < «Duration»)", "set(«u8»).contains(&«u8»)", "set(«u8»).insert(«u8»)",
    ]),
    ("char", &["'a'", "'é'", "(«u8» as char)", "char::from_u32(«u32»).unwrap_or('\\u{141}')", "«char».to_ascii_uppercase()", "«str».chars().next().unwrap_or('z')"]),
    ("Option<T>", &[
        "Some(«T»)", "None::<T>", "«T».checked_add(«T»)", "«T».checked_sub(«lit T»)", "«T».checked_div(«T»)", "«T».checked_shl(«u32»)", "«bool».then_some(«T»)",
        "«bool».then(|| «T»)", "«Option<U>».map(|v#| «T; v#: U»)", "«Option<T>».filter(|&v#| «bool; v#: T»)", "«Option<T>».or(«Option<T>»)", "«Option<T>».xor(«Option<T>»)",
        "«Option<U>».and_then(|v#| «Option<T>; v#: U»)", "(|| -> Option<T> { let v# = «Option<U>»?; Some(«T; v#: U») })()", "«=Option<T>».take()",
    ]),
    ("Option<u8>", &[
        "head(«slice»)", "«slice».last().copied()", "«slice».get(«usize»).copied()", "«Result».ok()", "«slice».iter().copied().max()",
        "«slice».iter().take(«usize»).find(|&&v#| «bool; v#: u8»).copied()", "«slice».iter().chain(«slice»).nth(2).copied()",
        "map(«bool», «u8»).get(&«bool»).copied()", "std::num::NonZeroU8::new(«u8»).map(|v#| v#.get() - 1)", "«slice».iter().copied().reduce(|v#, w#| v# ^ w#)",
    ]),
    ("Option<usize>", &["«slice».iter().position(|&v#| «bool; v#: u8»)", "«str».find('b')", "«str».rfind('a')", "«slice».iter().rposition(|&v#| v# > 0)", "«slice».iter().skip_while(|&&v#| v# == 0).position(|&v#| v# == 0)"]),
    ("Result", &["halve(«u8»)", "«Option<u8>».ok_or(«bool»)", "«Result».map(|v#| «u8; v#: u8»)", "«Result».and_then(halve)", "«Result».map_err(|v#| !v#)"]),
    ("Point", &["Point::ORIGIN", "(Point { y: «i16», x: «u8» })", "(Point { x: «u8», ..«Point» })", "Point::default()", "«Point».max(«Point»)", "«Point».clone()"]),
    ("Shape", &["Shape::Empty", "Shape::Dot(«u8»)", "(Shape::Line { from: «Point», closed: «bool» })", "(if «bool» { «Shape» } else { «Shape» })"]),
    ("Level", &["Level::High", "Level::Next", "(if «bool» { Level::Low } else { «Level» })"]),
    ("pair", &["(«u8», «bool»)", "«u8».overflowing_mul(«u8»)"]),
    ("array", &["TABLE", "[«u8», 1, «u8», «u8»]", "[«u8»; 4]", "«u32».to_be_bytes()"]),
    ("slice", &["xs", "xs", "(&TABLE[..2])", "(&«slice»[«usize» % 2..])", "«slice».get(1..=1).unwrap_or(xs)", "«slice».split_at(1).0", "«str».as_bytes()", "(if «bool» { «slice» } else { «slice» })"]),
    ("str", &["\"ab\"", "\"\"", "\"aéb\"", "(if «bool» { «str» } else { «str» })", "(&«str»[«usize» % 3..])", "«str».strip_prefix('a').unwrap_or(\"b\")",
        "\" a b\"", "«str».trim()", "«str».trim_end_matches('b')", "«str».splitn(2, ' ').last().unwrap_or(\"\")"]),
    ("Duration", &["Duration::ZERO", "Duration::from_millis(«u64»)", "(«Duration» + «Duration»)", "«Duration».saturating_sub(«Duration»)"]),
];

/// Statements, each with the variable that it declares, if any.
#[rustfmt::skip]
pub const STATEMENTS: &[(&str, &str)] = &[
    ("let v# = «T»;", "v#: T"),
    ("let mut v# = «T»;", "mut v#: T"),
    ("let mut v# = «lit T»; v# += «T»;", "mut v#: T"),
    ("let a = «u8»;", "a: u8"),
    ("let mut v# = «bool»;", "mut v#: bool"),
    ("let mut v# = «Option<T>»;", "mut v#: Option<T>"),
    ("let mut v# = «slice»;", "mut v#: slice"),
    ("let v# = «Shape»;", "v#: Shape"),
    ("let v#; if «bool» { v# = «T»; } else { v# = «T»; }", "v#: T"),
    ("let Some(v#) = «Option<T>» else { «leave» };", "v#: T"),
    ("let (v#, _) = «pair»;", "v#: u8"),
    ("let [_, w# @ ..] = «array»; let v# = w#[1];", "v#: u8"),
    ("«=T» = «T»;", ""), ("«=T» += «T»;", ""), ("«=T» -= «T»;", ""), ("«=T» ^= «T»;", ""), ("«=T» <<= «U»;", ""), ("«=u8» *= «u8»;", ""), ("«=i8» %= «i8»;", ""),
    ("«=bool» |= «bool»;", ""), ("«=Point» = «Point»;", ""), ("«=Point».x += «u8»;", ""), ("«=array»[«usize» % 5] = «u8»;", ""), ("«=array»[«usize» & 3] += «u8»;", ""),
    ("(«=u8», «=bool») = «pair»;", ""), ("«=array».swap(0, 3);", ""), ("«=slice» = «slice»;", ""),
    ("{ let w# = «T»; let v# = &mut «=T»; *v# = w#.wrapping_add(*v#); }", ""),
    ("if let Some(v#) = &mut «=Option<u8>» { *v# /= 2; }", ""),
    ("{ let Point { ref mut x, .. } = «=Point»; *x ^= 129; }", ""),
    ("for v# in «=array»[1..].iter_mut() { *v# = v#.wrapping_mul(3); }", ""),
    ("«slice».iter().for_each(|&v#| «=u8» ^= v#);", ""),
    ("if «bool» { «block» }", ""), ("if «bool» { «block» } else { «block» }", ""), ("if «bool» { «leave» }", ""),
    ("match «Option<T>» { Some(v#) if «bool; v#: T» => { «block; v#: T» } None => { «block» } _ => {} }", ""),
    ("assert!(«bool» || «bool» || «bool»);", ""), ("debug_assert!(«bool»);", ""), ("assert_ne!(«T», «T»);", ""),
    ("'v#: for v# in 0..«u8» % 4 { «loop; v#: u8» }", ""),
    ("'v#: for v# in (-2i8..=«i8» % 9).rev().step_by(3) { «loop; v#: i8» }", ""),
    ("'v#: for v# in 0..11u16 { «loop; v#: u16» }", ""),
    ("'v#: for (w#, &v#) in «slice».iter().enumerate() { «loop; v#: u8, w#: usize» }", ""),
    ("'v#: for v# in «array» { «loop; v#: u8» }", ""),
    ("let mut w# = 0; 'v#: while w# < 3 && «bool» { w# += 1; «loop» }", ""),
    ("let mut w# = 0u8; 'v#: loop { if w# == 2 { break; } w# += 1; «loop» }", ""),
];

/// How a function starts, so that there are places of each type to assign.
pub const OPENING: &str = "let (mut n, mut m, mut flag) = (a, b, o == Some(true)); let mut point = Point { x: a, y: b.into() }; \
    let mut cells = [a, 2, 3, 250]; let mut maybe = o.map(u8::from); let mut rest = xs;";
pub const OPENED: &str = "a: u8, b: i8, xs: slice, mut n: u8, mut m: i8, mut flag: bool, mut point: Point, mut cells: array, mut maybe: Option<u8>, mut rest: slice";
