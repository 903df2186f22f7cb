//! The third stage: infers types and picks methods as rustc does.
//!
//! A generic function is read once, with its parameters opaque. What cannot be told for certain becomes an unknown,
//! and what cannot be over-approximated is refused.

pub mod definitions;
pub mod promise;
mod syntax;
#[cfg(test)]
mod tests;
pub mod traits;
pub mod typed;
mod types;

pub use syntax::{
    Arguments, Confirmation, Demands, StrictSite, Unit, floating_point, infer, matches_arguments,
    spelled,
};
