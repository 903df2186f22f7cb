// An inherent method whose impl's bounds are not met gives way to a trait's.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

pub struct W<T>(T);

impl<T: Copy> W<T> {
    fn ok(&self, x: u8) -> bool {
        x == 1
    }
}

trait Fallback {
    fn ok(&self, _: u8) -> bool {
        true
    }
}

impl<T> Fallback for W<T> {}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let w = W(String::new());
    let r = &w;
    r.ok(x)
}
