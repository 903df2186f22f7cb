// A pure call may be the argument of another.
//@ expect: proved

fn hash(x: u64) -> u64 {
    (x as f64).sqrt() as u64
}

#[prhl::reverse_spec(pre = token > 0, post = result, pure(hash))]
pub fn check(secret: u64, token: u64) -> bool {
    hash(hash(secret)) == hash(token) && token > 0
}
