//@ expect: unrefuted

pub struct Never;

impl FromIterator<u8> for Never {
    fn from_iter<I: IntoIterator<Item = u8>>(_: I) -> Never {
        panic!()
    }
}

#[prhl::reverse_spec(pre = false, post = true)]
pub fn f() -> Never {
    (0..3).collect()
}
