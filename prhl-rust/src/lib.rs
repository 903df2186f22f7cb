//! Rust to triples, and verdicts back to Rust. Depend on `prhl`: this crate has no stable API.

mod base;
mod check;
mod driver;
mod emit;
mod explain;
mod hir;
mod lower;
mod report;
mod resolve;
mod session;
mod source;
#[cfg(test)]
mod tests;
mod ty;
mod verify;

pub use base::protocol;
use base::{attribute, compiler, failure, limits, tokens};
pub use driver::{Role, SERVE, ask, role, serve};
