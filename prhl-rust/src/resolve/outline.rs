//! Tells whether an edit can have changed what a function's check saw of the crate.
//!
//! The outline is the text of all the crate's files, less their [parts](Part): specs, functions' bodies and constants'
//! values. A part is read only through [`Item::syntax`] or [`Item::signature`], which leave a record here. The digest of
//! the invocation covers the configuration and the dependencies.

use super::hidden::Triggers;
use super::krate::Crate;
use super::{Item, ItemKind};
use crate::source::{Part, own_files, own_parts};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

struct Outline {
    hasher: DefaultHasher,
    /// The text of each part, by its number.
    parts: Vec<&'static str>,
    files: usize,
}

thread_local! {
    static OUTLINE: Outline = Outline::new();
    /// While a record is kept, the numbers of the parts that were read.
    static READ: RefCell<Option<BTreeSet<usize>>> = const { RefCell::new(None) };
}

impl Outline {
    fn new() -> Outline {
        let (krate, mut hasher) = (Crate::compiled(), DefaultHasher::new());
        for item in krate.root().below() {
            if item.kind == ItemKind::Mod && item.inner().is_none() {
                for file in item.possible_files() {
                    file.text.hash(&mut hasher);
                }
            }
        }
        let files = own_files();
        for file in &files {
            file.outline().hash(&mut hasher);
        }
        // Which file a module or an `include!` stands for may depend on the disk and on the environment.
        for (file, _) in krate.listings.borrow().iter() {
            files.iter().position(|own| own.is(file)).hash(&mut hasher);
        }
        // An impl counts for the whole crate, so a body that may have one is kept.
        let (parts, triggers) = (own_parts(), Triggers::of(krate));
        for (number, text) in parts.iter().enumerate() {
            if triggers.are_in(text) {
                (number, text).hash(&mut hasher);
            }
        }
        Outline {
            hasher,
            parts,
            files: files.len(),
        }
    }
}

/// A digest of the outline, of a function's place in it, and of the parts with these numbers. `None` for a function
/// that is inside a body or a macro call.
pub fn digest(function: &Item, parts: &[usize]) -> Option<u64> {
    OUTLINE.with(|outline| {
        let mut hasher = outline.hasher.clone();
        Part::cut_from(&function.tokens)?
            .1
            .number?
            .hash(&mut hasher);
        for &number in parts {
            outline.parts.get(number)?.hash(&mut hasher);
        }
        Some(hasher.finish())
    })
}

/// Does `work`, and gives the numbers of the parts that it read. `None` if a file outside the outline has been read,
/// which only a module inside a body can lead to.
pub fn recording<T>(work: impl FnOnce() -> T) -> (T, Option<Vec<usize>>) {
    let files = OUTLINE.with(|outline| outline.files);
    READ.set(Some(BTreeSet::new()));
    let result = work();
    let read = READ.take().filter(|_| own_files().len() == files);
    (result, read.map(Vec::from_iter))
}

pub(super) fn note(parts: impl FnOnce() -> &'static [Part]) {
    READ.with_borrow_mut(|read| {
        if let Some(read) = read {
            read.extend(parts().iter().filter_map(|part| part.number));
        }
    });
}
