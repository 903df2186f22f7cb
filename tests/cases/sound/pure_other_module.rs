// A promise covers one function, and not another of the same name.
//@ expect: rejected
//@ given: let x = 2;
//@ call: f(x)

mod math {
    pub fn step(x: u8) -> u8 {
        x
    }
}

mod state {
    pub fn step(x: &mut u8) {
        while *x > 1 {
            *x -= 1;
        }
    }
}

#[prhl::reverse_spec(pre = x == 1, post = result, pure(math::step))]
pub fn f(x: u8) -> bool {
    let mut y = math::step(x);
    state::step(&mut y);
    y == 1
}
