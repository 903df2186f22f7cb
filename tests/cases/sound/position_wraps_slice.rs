//@ expect: rejected
//@ given: let n = 1usize << 63;
//@ call: f(&[1], n)

#[prhl::reverse_spec(pre = n != 1usize << 63, post = result)]
pub fn f(xs: &[u8], n: usize) -> bool {
    let base = xs.iter();
    let mut it = base.clone().skip(1);
    it = base.skip(n);
    !xs.is_empty() && it.next().is_none()
}
