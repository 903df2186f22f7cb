use crate::{attribute::Spec, failure::Failure, verify::*};
pub fn add(
    _: &Task,
    _: Option<&Spec>,
    _: Option<&Decision>,
    _: Option<&Failure>,
    _: std::time::Duration,
) -> std::io::Result<()> {
    Ok(())
}
