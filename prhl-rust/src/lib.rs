//! Rust to triples, and verdicts back to Rust. Depend on `prhl`: this crate has no stable API.

mod base;
mod driver;
mod elaborate;
mod emit;
mod explain;
mod infer;
mod lower;
mod pipeline;
mod report;
mod resolve;
mod source;
#[cfg(test)]
mod tests;
mod ty;
mod validate;

pub use base::protocol;
use base::{attribute, compiler, failure, limits, tokens};
pub use driver::{Role, SERVE, ask, role, serve};
