use prhl::reverse_spec;

#[reverse_spec(pre = pin == 1, post = result)]
fn with_a_pointer(mut pin: u32) -> bool {
    unsafe { *(&raw mut pin) = 1 };
    pin == 1
}

fn main() {}
