//@ expect: rejected
//@ given: let n = 1;
//@ call: f(n)
#[prhl::reverse_spec(pre = n == 0, post = true)]
pub fn f(n: u8) {
    count_down(n)
}
#[prhl::reverse_spec(pre = false, post = n != 0)]
fn count_down(mut n: u8) {
    while n > 0 {
        n -= 1;
    }
}
