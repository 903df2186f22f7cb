// A const parameter has its declared type.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

fn has_room<const LIMIT: i32>() -> bool {
    LIMIT - 10 < 0
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    x == 1 || has_room::<5>()
}
