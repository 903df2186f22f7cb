// No emitted check names a constant that `cfg` removes.
//@ expect: proved

#[cfg(feature = "strict")]
const MAX: u8 = 9;

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    #[cfg(feature = "strict")]
    if x > MAX {
        return false;
    }
    x == 1
}
