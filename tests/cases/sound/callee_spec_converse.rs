//@ expect: rejected
//@ given: let n = 5;
//@ call: f(n)
#[prhl::reverse_spec(pre = n >= 9, post = !result)]
pub fn f(n: u8) -> bool {
    small(n)
}
#[prhl::reverse_spec(pre = n < 9, post = result)]
fn small(mut n: u8) -> bool {
    let was = n;
    while n > 0 {
        n -= 1;
    }
    was < 5
}
