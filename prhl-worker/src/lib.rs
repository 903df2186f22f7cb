//! What prhl's two child processes, the verifier and the solver, have in common. Depend on `prhl`: this crate has no
//! stable API.
//!
//! Cargo gives a library no way to ship an executable, but it does build one: the build script. So each child is a
//! build script that copies itself into `OUT_DIR`, and does its real work when it is started with an argument.

mod process;
mod ship;

pub use process::{MEMORY_CAP, Worker, confine, is_orphan, processor_time};
pub use ship::{find, ship, stamp};
