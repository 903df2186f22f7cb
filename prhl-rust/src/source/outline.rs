//! Tells whether an edit can have changed what a function's check saw of the crate.
//!
//! The outline is the text of all the crate's files, less the specs and the bodies of functions. No check reads another
//! function's spec, and a body that is left out is read only through [`Item::syntax`], which leaves a record here.

use super::{Item, Kind, Module};
use proc_macro2::TokenTree;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

#[derive(Default)]
struct Outline {
    hasher: DefaultHasher,
    /// The text of each function's body, by its number.
    bodies: Vec<&'static str>,
    /// `impl`, and the macros that may write one. An impl counts for the whole crate, so a body with one is kept.
    impl_words: Vec<String>,
    kept: Vec<&'static Item>,
    /// The tokens of the modules that are not read, since an attribute may rewrite them or pick their file.
    unread: Vec<Vec<TokenTree>>,
}

thread_local! {
    static OUTLINE: Outline = {
        let mut outline = Outline::default();
        if let Some(root) = super::locate::root() {
            outline.impl_words = [vec!["impl".into()], super::hidden::macros_with("impl", root)].concat();
            outline.add_file(root);
        }
        outline
    };
    /// While a record is kept, the numbers of the functions that were parsed.
    static READ: RefCell<Option<BTreeSet<usize>>> = const { RefCell::new(None) };
}

impl Outline {
    fn add_file(&mut self, module: &'static Module) {
        let (text, mut gaps, mut from) =
            (module.text.expect("it is a file's module"), Vec::new(), 0);
        self.add_items(module.items(), text, &mut gaps);
        for gap in gaps {
            text[from..gap.start].hash(&mut self.hasher);
            from = gap.end;
        }
        text[from..].hash(&mut self.hasher);
    }

    fn add_unread(&mut self, module: &Item) {
        self.unread.push(module.tokens.clone());
        for (text, tokens) in module
            .possible_files()
            .iter()
            .filter_map(|path| super::read(path))
        {
            text.hash(&mut self.hasher);
            self.unread.push(tokens.into_iter().collect());
        }
    }

    fn may_have_impl(&self, text: &str) -> bool {
        // Other spellings of a name are the same name.
        self.impl_words
            .iter()
            .any(|word| text.contains(word) || !word.is_ascii())
    }

    fn add_items(
        &mut self,
        items: &[&'static Item],
        text: &'static str,
        gaps: &mut Vec<Range<usize>>,
    ) {
        for &item in items {
            match item.kind {
                Kind::Impl | Kind::Trait => self.add_items(item.members(), text, gaps),
                Kind::Mod => {
                    item.inner().is_some().hash(&mut self.hasher);
                    match item.inner() {
                        Some(inner) if inner.text.is_some() => self.add_file(inner),
                        Some(inner) => self.add_items(inner.items(), text, gaps),
                        None => self.add_unread(item),
                    }
                }
                Kind::Fn if let Some(body) = item.body().map(|body| body.span().byte_range()) => {
                    let specs = item
                        .attributes
                        .iter()
                        .filter(|attribute| attribute.name == "reverse_spec");
                    gaps.extend(
                        specs
                            .flat_map(|spec| spec.rest.clone())
                            .map(|tree| tree.span().byte_range()),
                    );
                    item.number.set(Some(self.bodies.len()));
                    self.bodies.push(&text[body.clone()]);
                    if self.may_have_impl(&text[body.clone()]) {
                        self.kept.push(item)
                    } else {
                        gaps.push(body)
                    }
                }
                Kind::Const | Kind::Static
                    if item
                        .tokens
                        .iter()
                        .any(|tree| self.may_have_impl(&text[tree.span().byte_range()])) =>
                {
                    self.kept.push(item)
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
        bodies.iter().try_for_each(|&number| {
            outline
                .bodies
                .get(number)
                .map(|body| body.hash(&mut hasher))
        })?;
        Some(hasher.finish())
    })
}

/// The functions and constants that may have an impl inside, and the tokens of the modules that are not read.
pub(super) fn out_of_sight() -> (Vec<&'static Item>, Vec<Vec<TokenTree>>) {
    OUTLINE.with(|outline| (outline.kept.clone(), outline.unread.clone()))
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
