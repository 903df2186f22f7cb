//! Rust to triples, and verdicts back to Rust. Depend on `prhl`: this crate has no stable API.

mod attribute;
mod check;
pub mod compiler;
mod emit;
mod expand;
mod explain;
mod failure;
mod hir;
mod limits;
mod lower;
mod memo;
pub mod protocol;
mod report;
mod resolve;
mod session;
mod source;
#[cfg(test)]
mod tests;
mod tokens;
mod ty;
mod verifier;
mod verify;

pub use expand::Settings;
pub use source::invocation;
pub use verifier::run;
