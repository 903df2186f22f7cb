//! The tests that use `prhl` as a user does, through rustc and Cargo.

mod differential;
#[path = "../support/mod.rs"]
mod support;
