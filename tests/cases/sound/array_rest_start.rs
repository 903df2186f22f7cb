// A rest pattern that borrows an array starts after the elements before it.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let mut a = [x, 1, 1];
    let mut copy = [0; 2];
    let [_, rest @ ..] = &mut a;
    copy = *rest;
    copy[0] == 1
}
