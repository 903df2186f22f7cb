//@ expect: rejected
//@ given: let x = 7u8;
//@ call: f(x)

#[prhl::reverse_spec(pre = x == 0, post = result)]
pub fn f(x: u8) -> bool { let mut y = x; g(&mut y, 3); y == 0 }
#[prhl::reverse_spec(pre = x == 0, post = x == 0)]
fn g(r @ &mut x: &mut u8, n: u8) { *r = 0; let mut i = 0; while i < n { i += 1; } }
