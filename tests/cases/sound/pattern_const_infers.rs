// A constant in a pattern settles a literal's type, also if it has `cfg` twins.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

#[cfg(test)]
const FULL: u8 = 3;

#[cfg(not(test))]
const FULL: u8 = 255;

fn g() -> bool {
    let n = !0;
    let _full = matches!(n, FULL);
    n > 0
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    x == 1 || g()
}
