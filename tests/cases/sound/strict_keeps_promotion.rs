// `overflow = "panic"` leaves a constant expression promotable to a `'static`.
//@ expect: proved

const K: u8 = 1;

#[prhl::reverse_spec(pre = x == 1, post = *result == 2, overflow = "panic")]
pub fn f(x: u8) -> &'static u8 {
    if x == 1 { &(K + 1) } else { &0 }
}
