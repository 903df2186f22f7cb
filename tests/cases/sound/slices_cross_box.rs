//@ expect: rejected
//@ given: let (a, b) = (1u8, 2u8);
//@ call: f(a, b)

#[derive(PartialEq)] pub struct W(u8);
impl PartialEq<Box<W>> for W { fn eq(&self, _: &Box<W>) -> bool { true } }
#[prhl::reverse_spec(pre = a == b, post = result)]
pub fn f(a: u8, b: u8) -> bool { vec![W(a)] == vec![Box::new(W(b))] }
