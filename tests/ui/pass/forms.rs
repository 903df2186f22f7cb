#![deny(warnings)]

use prhl::reverse_spec;

#[reverse_spec(pre = "n < 10", post = "result")]
#[reverse_spec(n > 0 ==> n % 2 == 0, |small| small)]
const fn is_small_and_even(n: u8) -> bool {
    n < 10 && n & 1 == 0
}

#[reverse_spec(pre = false, post = *n < old(*n), overflow = "panic")]
fn bump(n: &mut u8) {
    *n += 1;
}

#[reverse_spec(pre = true, post = result)]
fn anything() -> bool {
    log::info!("asked");
    tracing::warn!(answer = true, "asked");
    true
}

fn main() {
    const { assert!(is_small_and_even(4)) };
    assert!(anything());
    std::panic::set_hook(Box::new(|_| {}));
    assert!(std::panic::catch_unwind(|| bump(&mut 255)).is_err());
}
