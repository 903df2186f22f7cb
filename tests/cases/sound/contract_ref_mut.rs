//@ expect: rejected
//@ given: let x = 7u8;
//@ call: f(x)

#[prhl::reverse_spec(pre = x != 7, post = result)]
pub fn f(x: u8) -> bool { g(x, 0); true }
#[prhl::reverse_spec(pre = n == 1, post = *x == 7)]
fn g(ref mut x: u8, n: u8) { std::hint::black_box(n); *x = 0; let mut i = 0; while i < n { i += 1; } }
