// Pure calls of a trait's function differ if `Self` does.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

pub trait Rule {
    fn ok(x: u8) -> bool;
}

pub struct Strict;

pub struct Lax;

impl Rule for Strict {
    fn ok(x: u8) -> bool {
        x == 1
    }
}

impl Rule for Lax {
    fn ok(_: u8) -> bool {
        true
    }
}

#[prhl::reverse_spec(pre = <Strict as Rule>::ok(x), post = result, pure(ok))]
pub fn f(x: u8) -> bool {
    <Lax as Rule>::ok(x)
}
