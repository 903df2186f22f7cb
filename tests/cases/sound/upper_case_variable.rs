// A name in capitals is a variable if no constant has that name.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

#[prhl::reverse_spec(pre = x == 1, post = result)]
#[allow(non_snake_case)]
pub fn f(x: u8) -> bool {
    let mut y = x;
    let R = &mut y;
    *R = 1;
    y == 1
}
