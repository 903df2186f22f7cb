//@ expect: rejected
//@ given: let xs: &[E] = &[E::A; usize::MAX];
//@ call: f(xs)

#[derive(Clone, Copy)] pub enum E { A, B([std::convert::Infallible; 1]) }
#[prhl::reverse_spec(pre = xs.len() <= isize::MAX as usize, post = result)]
pub fn f(xs: &[E]) -> bool { !xs.is_empty() }
