//! The second stage: what the names in the source mean, and what its macros stand for.
//!
//! [`locate`] gives the [`Home`] of the annotated function, from which every [`Module`] and [`Item`] is reached, and
//! made when it is first needed. Nothing here knows about types. Whatever is in doubt resolves to [`Res::Unknown`].

mod attributes;
mod body;
mod fill;
mod foreign;
mod found;
mod hidden;
mod import;
mod item;
mod krate;
mod library;
mod locate;
mod lookup;
mod macros;
mod meaning;
mod module;
pub mod outline;
mod path;
mod rules;
#[cfg(test)]
mod tests;
mod textual;
mod thiserror;
mod traits;
mod unread;

pub use crate::source::origin::{file_of, hygiene, unquoted};
pub use crate::source::{Attribute, ItemKind, Visibility, files, invocation};
pub use body::{expand_expr, expand_function};
pub use item::Item;
pub use library::library;
pub use locate::{Home, locate, locate_named};
pub use module::Module;
pub use path::{Namespace, Res};

/// The root of a crate that has this text.
#[cfg(test)]
pub fn sample(text: &str) -> &'static Module {
    krate::Crate::sample(text, 2024, &[])
}

/// The items of all the modules of the crate that is being compiled.
#[cfg(test)]
pub fn compiled_items() -> &'static [&'static Item] {
    krate::Crate::compiled().root().below()
}
