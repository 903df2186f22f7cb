//! Takes each attribute from the compiler to the verifier, through the stages, and back.
//!
//! The verifier is a child process that lasts as long as the compilation, so the crate is read once and the solver starts
//! once. A fault in it costs one diagnostic. `client`, `build` and `doctest` run inside the compiler, and the rest in the
//! verifier.

mod back_end;
mod build;
mod client;
mod decide;
mod doctest;
mod editions;
mod expand;
mod inject;
mod memo;
mod record;
mod server;
mod task;
#[cfg(test)]
pub mod testing;
mod watchdog;

pub use build::{Role, role};
pub use client::ask;
pub use server::{SERVE, serve};
