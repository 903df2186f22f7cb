use prhl::reverse_spec;

macro_rules! allow_if {
    ($condition:expr) => {
        if $condition {
            return true;
        }
    };
}

#[reverse_spec(pre = pin == 1, post = result)]
fn with_a_macro(pin: u32) -> bool {
    allow_if!(pin == 2);
    pin == 1
}

#[reverse_spec(pre = pin == 1, post = result)]
fn with_a_pointer(mut pin: u32) -> bool {
    unsafe { *(&raw mut pin) = 1 };
    pin == 1
}

#[reverse_spec(pre = pin == 1, post = result)]
async fn later(pin: u32) -> bool {
    pin == 1
}

fn main() {}
