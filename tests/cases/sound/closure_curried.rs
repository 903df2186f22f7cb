// Each closure that a closure returns has captures of its own.
//@ expect: rejected
//@ given: let x = 2;
//@ call: f(x)

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let equals = |k: u8| move |v: u8| v == k;
    let is_two = equals(2);
    let _is_one = equals(1);
    is_two(x)
}
