//@ expect: rejected
//@ given: let (a, b) = (&[W(1u8)], &[W(2u16)]);
//@ call: f(a, b)

#[derive(PartialEq)] pub struct W<T>(pub T);
impl PartialEq<W<u16>> for W<u8> { fn eq(&self, _: &W<u16>) -> bool { true } }
#[prhl::reverse_spec(pre = a.is_empty() || a[0].0 as u16 == b[0].0, post = result)]
pub fn f(a: &[W<u8>], b: &[W<u16>]) -> bool { a == b }
