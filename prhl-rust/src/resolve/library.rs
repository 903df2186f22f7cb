//! The model of the standard library, as a crate of its own.

use super::Module;
use super::krate::Crate;

thread_local! {
    static LIBRARY: &'static Module = {
        let hashed = include_str!("../library/maps.rs");
        let files = [
            include_str!("../library/numbers.rs"),
            include_str!("../library/options.rs"),
            include_str!("../library/sequences.rs"),
            include_str!("../library/text.rs"),
            include_str!("../library/iterators.rs"),
            include_str!("../library/quantities.rs"),
            include_str!("../library/collections.rs"),
            include_str!("../library/addresses.rs"),
            include_str!("../library/system.rs"),
            include_str!("../library/traits.rs"),
            hashed,
            &hashed.replace("Hash", "BTree"),
        ];
        Crate::library(&files.concat())
    };
}

pub fn library() -> &'static Module {
    LIBRARY.with(|library| *library)
}
