// A default type parameter settles a literal's type.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

struct Counter<T = u8>(T);

fn g() -> bool {
    let c: Counter = Counter(!0);
    c.0 > 0
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    x == 1 || g()
}
