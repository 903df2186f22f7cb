//@ expect: unrefuted
#[allow(unconditional_panic)]
#[prhl::reverse_spec(pre = false, post = true)]
pub fn f(a: u8) -> u8 {
    Some(a).into_iter().nth_back(1).unwrap_or(77) / 0u8
}
