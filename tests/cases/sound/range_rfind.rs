// `rfind` moves a range's end.
//@ expect: rejected
//@ given: let x = 2;
//@ call: f(x)

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let mut r = 0..x;
    r.rfind(|i| *i == 1);
    r.end == 1
}
