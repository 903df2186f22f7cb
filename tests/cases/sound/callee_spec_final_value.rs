//@ expect: rejected
//@ call: f(1)
#[prhl::reverse_spec(pre = false, post = result)]
pub fn f(mut n: u8) -> bool {
    drain(&mut n);
    n == 0
}
#[prhl::reverse_spec(pre = *n > 0, post = *n == 0)]
fn drain(n: &mut u8) {
    assert!(*n > 0);
    while *n > 0 {
        *n -= 1;
    }
}
