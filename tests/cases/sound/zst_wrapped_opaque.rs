//@ expect: rejected
//@ given: let xs: &[Option<W>] = &[None; usize::MAX];
//@ call: f(xs)

#[derive(Clone, Copy)] pub struct W(std::mem::ManuallyDrop<std::convert::Infallible>);
#[prhl::reverse_spec(pre = xs.len() <= isize::MAX as usize, post = result)]
pub fn f(xs: &[Option<W>]) -> bool { !xs.is_empty() }
