// A run in which a destructor panics is no counterexample.
//@ expect: unrefuted

struct Bomb(bool);

impl Drop for Bomb {
    fn drop(&mut self) {
        assert!(self.0);
    }
}

#[prhl::reverse_spec(pre = x == 1, post = true)]
pub fn f(x: u8) {
    let _b = Bomb(x == 1);
}
