use prhl::reverse_spec;

#[tracing::instrument(ret)]
#[reverse_spec(pre = a < 4, post = result)]
fn above(a: u8) -> bool {
    a <= 4
}

#[reverse_spec(pre = a < 4, post = result)]
#[tracing::instrument]
fn below(a: u8) -> bool {
    a <= 4
}

// A field is code that runs before the body.
#[tracing::instrument(fields(cleared = std::mem::take(&mut a)))]
#[reverse_spec(pre = a < 4, post = result)]
fn changed_by_a_field(mut a: u8) -> bool {
    a < 4
}

fn main() {}
