//@ expect: rejected
//@ given: let b = 1u128 << 64;
//@ call: f(b)

#[prhl::reverse_spec(pre = b != 1u128 << 64, post = !result)]
pub fn f(b: u128) -> bool { (0..b).eq(0..0u128) }
