// `lt` on an integer may come from the crate's impl for another right-hand type.
//@ expect: rejected
//@ given: let x = 255;
//@ call: f(x)

pub struct Big(u32);

impl PartialEq<Big> for u8 {
    fn eq(&self, o: &Big) -> bool {
        *self as u32 == o.0
    }
}

impl PartialOrd<Big> for u8 {
    fn partial_cmp(&self, o: &Big) -> Option<std::cmp::Ordering> {
        (*self as u32).partial_cmp(&o.0)
    }
}

#[prhl::reverse_spec(pre = x != 255, post = result)]
pub fn f(x: u8) -> bool {
    x.lt(&Big(1000))
}
