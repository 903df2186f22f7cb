// `#![cfg]` inside a module removes its impls.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

pub trait Check {
    fn ok(&self) -> bool {
        true
    }
}

pub struct S(u8);

impl Check for S {}

mod strict {
    #![cfg(feature = "strict")]
    use super::S;
    impl S {
        pub fn ok(&self) -> bool {
            self.0 == 1
        }
    }
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let s = &S(x);
    s.ok()
}
