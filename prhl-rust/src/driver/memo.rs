//! Remembers the expansion of a function whose specs were proved, so that a rebuild need not even parse it.
//!
//! An expansion is used again only for the same tokens, in a crate with the same [outline](crate::resolve::outline), and
//! with the same text in each body that was read. Otherwise the function is lowered, and its triple may still be cached.

use super::back_end::with_cache;
use crate::protocol::{Input, Mark, Output, Settings};
use crate::resolve::{Home, Item, invocation, outline};
use crate::{emit, report};
use nanoserde::{DeBin, SerBin};
use std::sync::LazyLock;

pub struct Memo {
    key: String,
    function: &'static Item,
}

#[derive(SerBin, DeBin)]
struct Entry {
    /// The numbers of the bodies that were read to make the expansion.
    bodies: Vec<usize>,
    /// Of the outline and those bodies.
    digest: u64,
    outputs: Vec<Output>,
}

impl Memo {
    /// `None` if the function must be checked each time: for the report, or because a macro wrote some of it.
    pub fn new(input: &Input, home: Home, settings: Settings) -> Option<Memo> {
        let is_from_macro = |mark: &Mark| mark.hygiene != 0 || mark.invisible;
        if !with_cache(|cache| cache.is_on())
            || report::folder().is_some()
            || input.marks.iter().any(is_from_macro)
        {
            return None;
        }
        // Looking through the command line for each function would show in a rebuild.
        static FORBIDS: LazyLock<[bool; 2]> = LazyLock::new(emit::forbidden_by_options);
        let key = format!(
            "expansion {} {} {} {:?} {:x} {}\n{}",
            env!("PRHL_BUILD"),
            settings.verify,
            settings.pointer_width,
            *FORBIDS,
            invocation().digest,
            home.module.path().join("::"),
            input.text
        );
        let function = home.item?;
        Some(Memo { key, function })
    }

    pub fn recall(&self) -> Option<Vec<Output>> {
        let entry: Entry = with_cache(|cache| cache.load(self.key.as_bytes()))?;
        if outline::digest(self.function, &entry.bodies)? != entry.digest {
            return None;
        }
        Some(entry.outputs)
    }

    /// Whether these tokens have not been met before, so that the cache is unlikely to have their verdicts.
    pub fn is_first_meeting(&self) -> bool {
        let key = format!("met {}", self.key);
        with_cache(|cache| {
            cache.load::<Entry>(self.key.as_bytes()).is_none()
                && cache.load::<bool>(key.as_bytes()).is_none()
        })
    }

    /// Notes that these tokens were met, though their expansion cannot be kept.
    pub fn keep_meeting(&self) {
        with_cache(|cache| cache.store(format!("met {}", self.key).as_bytes(), &true));
    }

    /// Stores an expansion, for which these bodies were read, and gives it back.
    pub fn keep(&self, outputs: Vec<Output>, bodies: Vec<usize>) -> Vec<Output> {
        let Some(digest) = outline::digest(self.function, &bodies) else {
            return outputs;
        };
        let entry = Entry {
            bodies,
            digest,
            outputs,
        };
        with_cache(|cache| cache.store(self.key.as_bytes(), &entry));
        entry.outputs
    }
}
