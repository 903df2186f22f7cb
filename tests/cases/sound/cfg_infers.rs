// A statement that `cfg` removes does not settle a literal's type.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

fn trace(_: usize) {}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let mut depth = 0;
    if x != 1 {
        depth -= 1;
    }
    #[cfg(feature = "trace")]
    trace(depth);
    x == 1 || depth < 0
}
