//! Tells whether an edit can have changed what a function's check saw of the crate.
//!
//! The outline is the text of all the crate's files, less the specs and the bodies of functions. No check reads another
//! function's spec, and the only way to a body is [`Item::syntax`], which leaves a record here.

use super::{Item, Kind, Module};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

#[derive(Default)]
struct Outline {
    hasher: DefaultHasher,
    /// The text of each function's body, by its number.
    bodies: Vec<&'static str>,
}

thread_local! {
    static OUTLINE: Outline = {
        let mut outline = Outline::default();
        super::locate::root().into_iter().for_each(|root| outline.add_file(root));
        outline
    };
    /// While a record is kept, the numbers of the functions that were parsed.
    static READ: RefCell<Option<BTreeSet<usize>>> = const { RefCell::new(None) };
}

impl Outline {
    fn add_file(&mut self, module: &'static Module) {
        let (text, mut gaps, mut from) = (module.text.expect("it is a file's module"), Vec::new(), 0);
        self.add_items(module.items(), text, &mut gaps);
        for gap in gaps {
            text[from..gap.start].hash(&mut self.hasher);
            from = gap.end;
        }
        text[from..].hash(&mut self.hasher);
    }

    fn add_items(&mut self, items: &[&'static Item], text: &'static str, gaps: &mut Vec<Range<usize>>) {
        for &item in items {
            match item.kind {
                Kind::Impl | Kind::Trait => self.add_items(item.members(), text, gaps),
                Kind::Mod => {
                    item.inner().is_some().hash(&mut self.hasher);
                    match item.inner() {
                        Some(inner) if inner.text.is_some() => self.add_file(inner),
                        inner => self.add_items(inner.map_or(&[], Module::items), text, gaps),
                    }
                }
                Kind::Fn if let Some(body) = item.body().map(|body| body.span().byte_range()) => {
                    let specs = item.attributes.iter().filter(|attribute| attribute.name == "reverse_spec");
                    gaps.extend(specs.flat_map(|spec| spec.rest.clone()).map(|tree| tree.span().byte_range()));
                    item.number.set(Some(self.bodies.len()));
                    self.bodies.push(&text[body.clone()]);
                    // An impl counts for the whole crate, wherever it stands.
                    gaps.extend((!text[body.clone()].contains("impl")).then_some(body));
                }
                _ => {}
            }
        }
    }
}

/// A digest of the outline, of a function's place in it, and of the bodies with these numbers. `None` for a function
/// that is inside another's body.
pub fn digest(function: &Item, bodies: &[usize]) -> Option<u64> {
    OUTLINE.with(|outline| {
        let mut hasher = outline.hasher.clone();
        function.number.get()?.hash(&mut hasher);
        bodies.iter().try_for_each(|&number| outline.bodies.get(number).map(|body| body.hash(&mut hasher)))?;
        Some(hasher.finish())
    })
}

/// Does `work`, and gives the numbers of the bodies that it read. `None` if it looked for a file outside the outline.
pub fn recording<T>(work: impl FnOnce() -> T) -> (T, Option<Vec<usize>>) {
    OUTLINE.with(|_| READ.set(Some(BTreeSet::new())));
    (work(), READ.take().map(Vec::from_iter))
}

pub(super) fn note_body(number: usize) {
    READ.with_borrow_mut(|read| read.as_mut().map(|read| read.insert(number)));
}

/// Making the outline opens every module, so one that is opened later is declared inside a body.
pub(super) fn note_file() {
    READ.take();
}
