//@ expect: rejected
//@ given: let n = 1u8;
//@ call: f(&[], n)

fn tick() -> u8 { static mut C: u8 = 0; let p = &raw mut C; unsafe { *p += 1; *p } }
fn depth(n: u8) -> u8 { if n == 0 { 0 } else { depth(n - 1) } }
fn next(n: u8) -> u8 { if n == 0 { tick() } else { next(n - 1) } }
#[prhl::reverse_spec(pre = n == 0, post = result)]
pub fn f(xs: &[u8], n: u8) -> bool {
    let _ = xs.iter().map(|x| {  depth(*x) });
    if n == 9 {}
    next(n) != next(n)
}
