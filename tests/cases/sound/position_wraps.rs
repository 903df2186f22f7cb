//@ expect: rejected
//@ given: let n = 4usize;
//@ call: f(n)

#[prhl::reverse_spec(pre = n != 4, post = result)]
pub fn f(n: usize) -> bool {
    let base = [1u8, 2, 3].iter();
    let mut it = base.clone().skip(0);
    it = base.skip(n);
    it.next().is_none()
}
