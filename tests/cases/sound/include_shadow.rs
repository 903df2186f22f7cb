// An item from `include!` hides one from a glob.
//@ expect: rejected
//@ given: let x = 2;
//@ call: f(x)

mod defaults {
    pub const LIMIT: u8 = 1;
}
use defaults::*;
include!("include_shadow.in");

fn g(x: u8) -> bool {
    x == LIMIT
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    g(x)
}
