//@ expect: rejected
//@ given: let (a, b) = (1u8, 2u16);
//@ call: f(a, b)

#[derive(PartialEq)] pub struct W<T>(T);
impl PartialEq<W<u16>> for W<u8> { fn eq(&self, _: &W<u16>) -> bool { true } }
#[prhl::reverse_spec(pre = a as u16 == b, post = result)]
pub fn f(a: u8, b: u16) -> bool { [W(a)] == [W(b)] }
