//@ expect: rejected
//@ given: let xs = [1u8];
//@ call: f(&xs)

fn depth(n: u8) -> u8 { if n == 0 { 0 } else { depth(n - 1) } }
#[prhl::reverse_spec(pre = xs.len() > 1, post = result)]
pub fn f(xs: &[u8]) -> bool { xs.iter().map(|x| depth(*x)).len() > 0 }
