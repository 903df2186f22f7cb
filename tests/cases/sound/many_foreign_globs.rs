// Name resolution stays quick among many globs from other crates.
//@ expect: proved

use std::cmp::*;
use std::collections::*;
use std::fmt::*;
use std::io::*;
use std::iter::*;
use std::mem::*;
use std::ops::*;
use std::rc::*;

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    x == 1
}
