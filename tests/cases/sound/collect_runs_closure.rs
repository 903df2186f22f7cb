// `collect` runs the closures before it, so their panics count.
//@ expect: proved

#[prhl::reverse_spec(pre = xs.iter().all(|x| x.is_some()), post = true)]
pub fn f(xs: &[Option<u8>]) -> Vec<u8> {
    xs.iter().map(|x| x.unwrap()).collect()
}
