#![deny(warnings)]

use prhl::reverse_spec;
use tracing::instrument;

#[instrument]
#[reverse_spec(pre = a < 4, post = result)]
fn above(a: u8) -> bool {
    const LIMIT: u8 = 4;
    a < LIMIT
}

#[reverse_spec(pre = a < 4, post = result)]
#[tracing::instrument(skip(a))]
fn below(a: u8) -> bool {
    a < 4 && above(a)
}

#[tracing::instrument(level = "debug", ret, err)]
#[reverse_spec(pre = a < 4, post = result.is_ok(), overflow = "panic")]
fn with_its_result(a: u8) -> Result<u8, u8> {
    if a + 1 > 4 {
        return Err(a);
    }
    Ok(a)
}

fn main() {
    assert!(below(3) && with_its_result(3) == Ok(3) && with_its_result(4) == Err(4));
}
