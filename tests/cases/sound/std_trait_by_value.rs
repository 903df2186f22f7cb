// `Add::add` takes `self`, and so comes before an inherent `add` that takes `&self`.
//@ expect: rejected
//@ given: let (a, b) = (200, 100);
//@ call: f(a as u8, b as u8)

use std::ops::Add;

#[derive(Clone, Copy)]
pub struct Money(u8);

impl Add for Money {
    type Output = Money;
    fn add(self, o: Money) -> Money {
        Money(self.0.wrapping_add(o.0))
    }
}

impl Money {
    pub fn add(&self, o: Money) -> Money {
        Money(self.0.saturating_add(o.0))
    }
}

#[prhl::reverse_spec(pre = a + b <= 100, post = result)]
pub fn f(a: u8, b: u8) -> bool {
    Money(a).add(Money(b)).0 <= 100
}
