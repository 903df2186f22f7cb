// What any generated module may import from its crate's root.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Point {
    x: u8,
    y: i16,
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Empty,
    Dot(u8),
    Line { from: Point, closed: bool },
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    High = 200,
    Low = -3,
    Next,
}
type Byte = u8;
const BASE: Byte = consts::SEED * 3 + 1;
const TABLE: [u8; 4] = [9, 0, 255, BASE];
mod consts {
    pub const SEED: u8 = 41;
}
impl Point {
    const ORIGIN: Point = Point { x: 0, y: -1 };
    fn shift(&mut self, by: u8) -> bool {
        self.x += by;
        if self.x > 100 {
            return true;
        }
        self.y -= 1;
        false
    }
    fn sum(self) -> i32 {
        self.x as i32 + i32::from(self.y)
    }
}
impl From<bool> for Shape {
    fn from(on: bool) -> Shape {
        if on { Shape::Dot(1) } else { Shape::Empty }
    }
}
trait Weigh {
    fn weight(&self) -> u8;
    fn twice(&self) -> u8 {
        self.weight() << 1
    }
}
impl Weigh for Point {
    fn weight(&self) -> u8 {
        self.x
    }
}
impl Weigh for Level {
    fn weight(&self) -> u8 {
        1
    }
    fn twice(&self) -> u8 {
        *self as u8
    }
}
fn weigh<W: Weigh>(item: W) -> u8 {
    item.twice() ^ item.weight()
}
fn set_of(a: u8) -> BTreeSet<u8> {
    let mut set = BTreeSet::<u8>::default();
    set.insert(7);
    set.insert(a);
    set
}
fn map_of(key: bool, n: u8) -> HashMap<bool, u8> {
    let mut map = HashMap::<bool, u8>::default();
    map.insert(true, 3);
    map.insert(key, n);
    map
}
fn bump(n: &mut u8, by: u8) -> u8 {
    let old = *n;
    *n = n.wrapping_add(by);
    old
}
fn pick<T: Copy>(first: bool, a: T, b: T) -> T {
    if first { a } else { b }
}
fn halve(n: u8) -> Result<u8, bool> {
    if n % 2 == 0 { Ok(n / 2) } else { Err(n > 9) }
}
fn quarter(n: u8) -> Result<u8, Shape> {
    Ok(halve(halve(n)?)?)
}
fn head(xs: &[u8]) -> Option<u8> {
    let [first, ..] = xs else { return None };
    Some(*first)
}
fn apply(f: impl Fn(u8) -> u8, n: u8) -> u8 {
    f(f(n))
}
