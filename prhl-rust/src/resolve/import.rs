//! Imports, each resolved once for each namespace.
//!
//! Imports may form cycles. One that is being resolved gives nothing to those that it needs. What is found all the same
//! is final, as rustc rejects two ways to different things. What is not found then is kept only until something changes.

use super::found::Found;
use super::{Item, Namespace};
use crate::source::tree::{self, is_punct, is_word};
use proc_macro2::{Delimiter, TokenTree};
use std::cell::{Cell, RefCell};

pub struct Import {
    /// `None` for a glob.
    pub name: Option<String>,
    pub path: Vec<String>,
    pub item: &'static Item,
    /// As with `use a::{self}`.
    is_type_only: bool,
    targets: [RefCell<Target>; 3],
}

#[derive(Clone, Default)]
enum Target {
    #[default]
    Untried,
    Resolving,
    /// It holds until there is progress, and whoever uses it has the same gaps.
    ForNow(Option<Found>, u64, Gaps),
    Final(Option<Found>),
}

/// How often resolution has had to do without an import, or without a part of a module.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Gaps {
    imports: u64,
    modules: u64,
}

thread_local! {
    static GAPS: Cell<Gaps> = Cell::default();
    static PROGRESS: Cell<u64> = Cell::default();
    /// The import that was started last, among those that are being resolved.
    static INNERMOST: Cell<Option<&'static Import>> = Cell::default();
    static DEPTH: Cell<usize> = Cell::default();
}

/// A chain of imports that is longer than this resolves to nothing certain.
const MAX_DEPTH: usize = 2000;

pub fn gaps() -> Gaps {
    GAPS.get()
}

fn note_gaps(more: Gaps) {
    let Gaps { imports, modules } = GAPS.get();
    GAPS.set(Gaps {
        imports: imports + more.imports.min(1),
        modules: modules + more.modules.min(1),
    });
}

pub fn note_unfinished() {
    note_gaps(Gaps {
        imports: 0,
        modules: 1,
    });
}

pub fn note_progress() {
    PROGRESS.set(PROGRESS.get() + 1);
}

/// Does work that is no part of resolving the present import, and whose gaps are not that import's.
pub fn apart<T>(work: impl FnOnce() -> T) -> T {
    let (innermost, gaps) = (INNERMOST.take(), GAPS.get());
    let result = work();
    INNERMOST.set(innermost);
    GAPS.set(gaps);
    result
}

impl Import {
    pub fn all_of(item: &'static Item) -> Vec<&'static Import> {
        let start = item
            .tokens
            .iter()
            .position(|tree| is_word(Some(tree), "use"));
        let mut found = Vec::new();
        if let Some(start) = start {
            collect(&item.tokens[start + 1..], &[], item, &mut found);
        }
        found
    }

    /// What it names in a namespace. For a glob, the module or the enum whose names it brings.
    pub fn target(&'static self, namespace: Namespace) -> Option<Found> {
        if self.is_type_only && namespace != Namespace::Type {
            return None;
        }
        let state = self.targets[namespace as usize].borrow().clone();
        match state {
            Target::Final(found) => found,
            Target::ForNow(found, progress, gaps) if progress == PROGRESS.get() => {
                note_gaps(gaps);
                found
            }
            // No import is resolved through itself.
            Target::Resolving if INNERMOST.get().is_some_and(|own| std::ptr::eq(own, self)) => None,
            Target::Resolving => {
                note_gaps(Gaps {
                    imports: 1,
                    modules: 0,
                });
                self.name.as_ref().map(|_| Found::doubtful())
            }
            _ if DEPTH.get() >= MAX_DEPTH => Some(Found::doubtful()),
            _ => self.resolve(namespace),
        }
    }

    fn resolve(&'static self, namespace: Namespace) -> Option<Found> {
        let state = &self.targets[namespace as usize];
        state.replace(Target::Resolving);
        let (before, outer) = (GAPS.get(), INNERMOST.replace(Some(self)));
        DEPTH.set(DEPTH.get() + 1);
        let found = self.item.module.follow_import(self, namespace);
        DEPTH.set(DEPTH.get() - 1);
        INNERMOST.set(outer);

        let gaps = Gaps {
            imports: GAPS.get().imports - before.imports,
            modules: GAPS.get().modules - before.modules,
        };
        let is_found = found.as_ref().is_some_and(Found::is_definite);
        if gaps.modules == 0 && (gaps.imports == 0 || is_found || DEPTH.get() == 0) {
            GAPS.set(before);
            if is_found || gaps.imports > 0 {
                note_progress();
            }
            state.replace(Target::Final(found.clone()));
        } else {
            state.replace(Target::ForNow(found.clone(), PROGRESS.get(), gaps));
        }
        found
    }
}

/// Reads a tree of imports, which has `prefix` before it.
fn collect(
    trees: &[TokenTree],
    prefix: &[String],
    item: &'static Item,
    found: &mut Vec<&'static Import>,
) {
    let (own, length) = tree::path(trees);
    let (mut path, rest) = ([prefix, &own].concat(), &trees[length..]);
    if let Some(list) = tree::group(rest.first(), Delimiter::Brace) {
        for entry in tree::entries(&Vec::from_iter(list.stream())) {
            collect(entry, &path, item, found);
        }
        return;
    }
    let is_glob = is_punct(rest.first(), '*');
    let is_self = !is_glob && path.len() > 1 && path[path.len() - 1] == "self";
    if is_self {
        path.pop();
    }
    let name = match is_word(rest.first(), "as") {
        true => tree::word(rest.get(1)),
        false => path.last().cloned(),
    };
    found.push(Box::leak(Box::new(Import {
        name: name.filter(|_| !is_glob),
        path,
        item,
        is_type_only: is_self || is_glob,
        targets: Default::default(),
    })));
}
