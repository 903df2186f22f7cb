//! The first stage: from the files on disk to the items that this compilation has, as tokens.
//!
//! [`split`] turns the tokens of a [`File`] into a [`Listing`]. Nothing here knows what a name means.

mod arguments;
mod attribute;
mod cargo;
mod cfg;
mod file;
mod invocation;
mod manifest;
pub mod origin;
mod skim;
mod split;
pub mod strip;
#[cfg(test)]
mod tests;
pub mod tree;

pub use attribute::Attribute;
pub use cargo::{Build, Extern};
pub use cfg::Config;
pub use file::{File, Part, files, own_files, own_parts};
pub use invocation::invocation;
pub use split::{Declaration, ItemKind, Visibility, item_length, split};
