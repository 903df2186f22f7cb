// A constant from std in a pattern settles a literal's type, so the literal gets no other suffix.
//@ expect: proved

use std::u8::MAX;

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let n = 0;
    match n {
        MAX => false,
        _ => x == 1,
    }
}
