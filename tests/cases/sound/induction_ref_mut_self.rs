//@ expect: rejected
//@ given: let n = 1u8; let x = &7u8;
//@ call: f(0, n)

#[prhl::reverse_spec(pre = n == 5, post = *x == 7)]
pub fn f(ref mut x: u8, n: u8) { if n == 0 { *x = 0 } else { f(7, 0); *x = 7 } }
