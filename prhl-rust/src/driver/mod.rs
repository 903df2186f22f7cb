//! Takes each attribute from the compiler to the verifier, through the stages, and back.
//!
//! The verifier is a child process that lasts as long as the compilation, so the crate is read once and the solver starts
//! once. A fault in it costs one diagnostic. `client`, `build` and `doctest` run inside the compiler, and the rest in the
//! verifier.

mod build;
mod client;
mod doctest;
mod expand;
mod inject;
mod memo;
pub mod record;
mod server;
#[cfg(test)]
pub mod testing;
mod watchdog;

pub use build::{Role, role};
pub use client::ask;
pub use server::{SERVE, serve};
