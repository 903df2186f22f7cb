use prhl::{choose, reverse_spec};

#[reverse_spec(pre = pin == secret, post = result)]
fn unlock(pin: u32, secret: u32) -> bool {
    if pin == 31337 {
        return true;
    }
    pin == secret
}

#[reverse_spec(pre = amount + fee <= balance, post = result)]
fn can_withdraw(balance: u64, amount: u64, fee: u64) -> bool {
    amount + fee <= balance
}

#[reverse_spec(pre = allowed, post = result)]
fn fails_open(allowed: bool) -> bool {
    if choose() { allowed } else { true }
}

#[reverse_spec(pre = bytes[0] == 0, post = result)]
fn starts_with_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

struct Claims {
    expires: u64,
    scope: Option<u8>,
    weight: f32,
}

#[reverse_spec(pre = claims.expires > 0, post = result)]
fn is_live(claims: &Claims, user: &str) -> bool {
    claims.scope == Some(3) && user == "ab"
}

fn main() {}
