//@ expect: rejected
//@ given: let x = 2;
//@ call: f(x)

struct S;
trait Level {
    fn level(&self) -> u8 {
        1
    }
}
impl Level for S {}

fn defines() {
    #[macro_export]
    macro_rules! inherent {
        ($name:ident) => {
            impl S {
                fn $name(&self) -> u8 {
                    2
                }
            }
        };
    }
}

fn calls() {
    crate::inherent!(level);
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    x == S.level()
}
