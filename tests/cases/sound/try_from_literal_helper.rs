// The only `TryFrom` impl settles a literal's type in a helper.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

pub struct Level(u8);

impl TryFrom<u8> for Level {
    type Error = ();
    fn try_from(v: u8) -> Result<Level, ()> {
        Ok(Level(v))
    }
}

fn top_is_positive() -> bool {
    let top = !0;
    let _ = Level::try_from(top);
    top > 0
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    x == 1 || top_is_positive()
}
