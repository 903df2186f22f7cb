// No counterexample holds a `NonZero` of 0, even in a slice.
//@ expect: proved

#[prhl::reverse_spec(pre = xs[0].get() != 0, post = result)]
pub fn f(xs: &[std::num::NonZeroU8]) -> bool {
    !xs.is_empty()
}
