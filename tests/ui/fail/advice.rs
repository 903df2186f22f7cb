#![deny(deprecated)]

use prhl::reverse_spec;

#[reverse_spec(pre = _, post = result)]
fn can_withdraw(balance: u64, amount: u64, fee: u64) -> bool {
    fee <= balance && amount <= balance - fee
}

#[reverse_spec(pre = pin == 1, post = result)]
fn never(pin: u8) -> bool {
    pin > 9 && pin < 5
}

#[reverse_spec(pre = pin <= 255, post = result)]
fn always(pin: u8) -> bool {
    pin == 1
}

fn main() {}
