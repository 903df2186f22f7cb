//@ expect: refuted
//@ says: `is_due(n)` gives false
//@ given: let n = 1;
//@ call: f(n)

fn is_due(n: u8) -> bool {
    f32::from(n).sqrt() > 2.0
}

#[prhl::reverse_spec(pre = n == 0, post = result == 1, pure(is_due))]
pub fn f(mut n: u8) -> u8 {
    while is_due(n) {
        n = 0;
    }
    n
}
