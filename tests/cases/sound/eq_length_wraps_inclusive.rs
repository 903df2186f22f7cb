//@ expect: rejected
//@ given: let hi = u64::MAX;
//@ call: f(hi, &[])

#[prhl::reverse_spec(pre = hi != u64::MAX, post = result)]
pub fn f(hi: u64, xs: &[u64]) -> bool { xs.is_empty() && !(0..=hi).eq(xs.iter().copied()) }
