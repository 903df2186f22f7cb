use prhl::reverse_spec;

#[reverse_spec(pre = pin == secert, post = result)]
fn typo(pin: u32, secret: u32) -> bool {
    pin == secret
}

#[reverse_spec(pre = pin + 1, post = result)]
fn not_a_condition(pin: u32) -> bool {
    pin == 1
}

#[reverse_spec(pre = true, post = result, overflow = "ignore")]
fn bad_option() -> bool {
    true
}

#[reverse_spec(pre = true, psot = result)]
fn misspelled_key() -> bool {
    true
}

#[reverse_spec(pre = true, post = result)]
fn clash(result: bool) -> bool {
    result
}

#[reverse_spec(pre = true, post = true)]
struct NotAFunction;

#[reverse_spec(pre = x >= !0 / 2, post = result)]
fn complement_without_a_type(x: u32) -> bool {
    x > 5
}

fn main() {}
