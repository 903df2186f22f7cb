//! Which traits are in scope, so that their methods can be called.

use super::found::{Viewer, common, is_visible};
use super::import::Import;
use super::{Item, ItemKind, Module, Namespace, Res, foreign};
use crate::source::tree::GLOBAL;
use std::collections::HashSet;

impl Module {
    /// Each trait that may be in scope, besides the prelude's, and whether it certainly is. A foreign path may name
    /// something else. It ends in `*` for a glob, and starts with an empty segment if it cannot be resolved.
    pub fn traits_in_scope(&'static self) -> &'static [(Res, bool)] {
        self.lazy.traits.get_or_init(|| {
            let mut search = Search {
                scope: self,
                visited: HashSet::new(),
                found: Vec::new(),
            };
            search.module(self, Some(self), true);
            if self.is_unread {
                search.add_crates(self, &|_| true);
            }
            if let Some(around) = self.parent.filter(|_| self.is_block) {
                for (res, is_certain) in around.traits_in_scope() {
                    search.add(res.clone(), *is_certain);
                }
            }
            search.found
        })
    }
}

struct Search {
    scope: &'static Module,
    visited: HashSet<(*const Module, Option<*const Module>, bool)>,
    found: Vec<(Res, bool)>,
}

impl Search {
    fn add(&mut self, res: Res, is_certain: bool) {
        match self.found.iter_mut().find(|(known, _)| known.is_same(&res)) {
            Some((_, known)) => *known |= is_certain,
            None => self.found.push((res, is_certain)),
        }
    }

    /// Adds, as uncertain, the traits of a module's crate that have certain names.
    fn add_crates(&mut self, module: &'static Module, is_wanted: &dyn Fn(&str) -> bool) {
        for item in module.items_around() {
            if item.kind == ItemKind::Trait && is_wanted(&item.name) {
                self.add(Res::Item(item), false);
            }
        }
    }

    /// `is_certain` says that the globs which lead here are there in every configuration.
    fn module(&mut self, module: &'static Module, viewer: Viewer, is_certain: bool) {
        if !self
            .visited
            .insert((module, viewer.map(std::ptr::from_ref), is_certain))
        {
            return;
        }
        let certainty = |item: &Item| match is_visible(module, item.visibility, viewer) {
            Some(false) => None,
            seen => Some(is_certain && seen.is_some() && !item.has_cfg()),
        };
        for &item in module.items() {
            if item.kind == ItemKind::Trait
                && let Some(is_certain) = certainty(item)
            {
                self.named(
                    &item.name,
                    Res::Item(item),
                    is_certain && item.is_as_written(),
                );
            }
        }
        let (imports, unread) = {
            let table = module.lazy.table.borrow();
            (table.imports.clone(), table.unread.clone())
        };
        for import in imports {
            if let Some(is_certain) = certainty(import.item) {
                self.import(import, common(viewer, module), is_certain);
            }
        }
        for call in unread
            .iter()
            .filter(|call| call.words.contains("use") || call.is_anything)
        {
            self.add_crates(module, &|name| {
                call.has_glob || call.is_anything || call.words.contains(name)
            });
        }
    }

    fn import(&mut self, import: &'static Import, viewer: Viewer, is_certain: bool) {
        let Some(found) = import.target(Namespace::Type) else {
            return;
        };
        let is_certain = is_certain && found.is_certain;
        match (&import.name, found.res) {
            (None, Res::Module(inner)) => self.module(inner, viewer, is_certain),
            (None, Res::Foreign(path)) if foreign::glob_may_have_trait(&path) => {
                self.add(Res::Foreign([path, vec!["*".into()]].concat()), is_certain);
            }
            (Some(name), Res::Item(item)) if item.kind == ItemKind::Trait => {
                self.named(name, Res::Item(item), is_certain && item.is_as_written());
            }
            (Some(name), Res::Foreign(path)) if foreign::may_be_trait(&path) => {
                self.named(name, Res::Foreign(path), is_certain);
            }
            (_, Res::Unknown) => self.unresolved(import),
            _ => {}
        }
    }

    /// A trait that a glob brings is out of scope if something else has taken its name.
    fn named(&mut self, name: &str, res: Res, is_certain: bool) {
        if name == "_" {
            return self.add(res, is_certain);
        }
        match self.scope.lookup_here(name, Namespace::Type).0 {
            Some(found) if found.res.is_same(&res) => self.add(res, is_certain && found.is_certain),
            Some(found) if found.is_definite() => {}
            _ => self.add(res, false),
        }
    }

    fn unresolved(&mut self, import: &'static Import) {
        let mut path = [&[GLOBAL.into()], &import.path[..]].concat();
        if import.name.is_none() {
            path.push("*".into());
        }
        self.add(Res::Foreign(path), false);
        self.add_crates(import.item.module, &|_| true);
    }
}
