//@ expect: rejected
//@ given: let n = 4usize;
//@ call: f(n)

#[prhl::reverse_spec(pre = n != 4, post = result)]
pub fn f(n: usize) -> bool {
    let base = [1u8, 2, 3].iter();
    let (mut a, mut b) = (base.clone().skip(0), base.skip(n));
    std::mem::swap(&mut a, &mut b);
    a.next().is_none()
}
