//! What one module calls a name: by an item, by an import, or else through its globs.

use super::found::{Found, Viewer, agreed, common, is_visible, narrower, reach};
use super::import::Import;
use super::{Item, Module, Namespace, Res, Visibility, foreign};
use std::collections::HashSet;

/// What a module's own items and imports say of a name.
#[derive(Default)]
pub struct Declared {
    pub found: Option<Found>,
    /// Whether one that the viewer cannot use hides the globs. `None` if only in some configurations.
    hides: Option<bool>,
}

impl Module {
    /// What it calls a name, as far as a viewer can use that.
    pub(super) fn lookup(
        &'static self,
        name: &str,
        namespace: Namespace,
        viewer: Viewer,
    ) -> Option<Found> {
        let mut search = GlobSearch::new(name, namespace);
        let mut found = search.module(self, viewer);
        if !search.gaps.is_empty()
            && found
                .as_ref()
                .is_some_and(|found| !found.is_certain && !matches!(found.res, Res::Foreign(_)))
        {
            found = Some(Found::doubtful());
        }
        // The lookup is for a path, which must lead to something.
        found.or_else(|| match &search.gaps[..] {
            [Some(glob), others @ ..]
                if glob[0] == "std" && others.iter().all(|other| *other == search.gaps[0]) =>
            {
                Some(Found {
                    res: Res::Foreign([&glob[..], &[name.into()]].concat()),
                    ..Found::doubtful()
                })
            }
            gaps => (!gaps.is_empty() && namespace != Namespace::Macro).then(Found::doubtful),
        })
    }

    /// Like [`Module::lookup`], for a name that may also be found further out. Says too whether a glob of a module that
    /// is not read may bring it.
    pub(super) fn lookup_here(
        &'static self,
        name: &str,
        namespace: Namespace,
    ) -> (Option<Found>, bool) {
        let mut search = GlobSearch::new(name, namespace);
        (search.module(self, Some(self)), !search.gaps.is_empty())
    }

    /// Without expanding any macro call.
    pub(super) fn declared(
        &'static self,
        name: &str,
        namespace: Namespace,
        viewer: Viewer,
    ) -> Declared {
        let (mut visible, mut hides) = (Vec::new(), Some(false));
        for (mut found, item, visibility) in self.declarations(name, namespace) {
            found.is_certain &= !item.has_cfg();
            match is_visible(self, visibility, viewer) {
                Some(false) if found.is_certain => hides = Some(true),
                Some(false) => hides = hides.filter(|&hides| hides),
                seen => {
                    let is_in_reach = found
                        .reach
                        .is_none_or(|reach| viewer.is_some_and(|own| own.is_inside(reach)));
                    found.is_certain &= seen.is_some() && is_in_reach;
                    found.reach = narrower(found.reach, reach(self, visibility));
                    visible.push(found);
                }
            }
        }
        // The namespaces of a foreign name are only guessed, and it cannot clash with a name that is seen.
        if visible.iter().any(Found::is_definite) {
            visible.retain(Found::is_definite);
        }
        Declared {
            found: agreed(visible),
            hides,
        }
    }

    /// Each meaning that it declares for a name, with the item that does so and that meaning's visibility.
    fn declarations(
        &'static self,
        name: &str,
        namespace: Namespace,
    ) -> Vec<(Found, &'static Item, Visibility)> {
        let (items, imports) = {
            let table = self.lazy.table.borrow();
            (
                table.items.get(name).cloned(),
                table.named_imports.get(name).cloned(),
            )
        };
        let mut all = Vec::new();
        for item in items.unwrap_or_default() {
            if let Some((found, visibility)) = item.meaning(namespace) {
                all.push((found, item, visibility));
            }
        }
        if all
            .iter()
            .any(|(found, item, _)| found.is_certain && !item.has_cfg())
        {
            return all;
        }
        for import in imports.unwrap_or_default() {
            all.extend(
                import
                    .target(namespace)
                    .map(|found| (found, import.item, import.item.visibility)),
            );
        }
        if namespace == Namespace::Macro
            && self.is(self.krate.root())
            && all.iter().all(|(found, ..)| !found.is_certain)
        {
            for item in self.krate.exported(name) {
                let mut found = Found::certain(Res::Item(item));
                found.is_certain = item.module.is_certain() && item.has_attribute("macro_export");
                all.push((found, item, Visibility::Public));
            }
        }
        all
    }
}

/// Goes through the globs from one module, and visits each other module once for each viewer.
struct GlobSearch<'a> {
    name: &'a str,
    namespace: Namespace,
    visited: HashSet<(*const Module, Option<*const Module>)>,
    /// What may have the name unseen: a foreign glob, by its path, or something else.
    gaps: Vec<Option<Vec<String>>>,
}

impl GlobSearch<'_> {
    fn new(name: &str, namespace: Namespace) -> GlobSearch<'_> {
        GlobSearch {
            name,
            namespace,
            visited: HashSet::new(),
            gaps: Vec::new(),
        }
    }

    fn module(&mut self, module: &'static Module, viewer: Viewer) -> Option<Found> {
        if !self
            .visited
            .insert((module, viewer.map(std::ptr::from_ref)))
        {
            return None;
        }
        let written = module.declared(self.name, self.namespace, viewer);
        if written.found.as_ref().is_some_and(Found::is_definite) {
            return written.found;
        }
        let declared = match module.has_calls() {
            true => {
                module.fill();
                module.declared(self.name, self.namespace, viewer)
            }
            false => written,
        };
        if declared.hides == Some(true)
            || declared
                .found
                .as_ref()
                .is_some_and(|found| found.is_certain)
        {
            return declared.found;
        }
        let mut behind = self.globs(module, viewer);
        if let Some(found) = &mut behind {
            found.is_certain &= declared.hides.is_some();
        }
        let unread = module.lazy.table.borrow().unread.clone();
        if !unread.is_empty() {
            self.gaps.push(None);
        }
        if unread
            .iter()
            .any(|call| call.may_declare(self.name, self.namespace, behind.is_some()))
        {
            behind = Some(Found::doubtful().over(behind));
        }
        match declared.found {
            Some(found) => Some(found.over(behind)),
            None => behind,
        }
    }

    fn globs(&mut self, module: &'static Module, viewer: Viewer) -> Option<Found> {
        let globs = module.lazy.table.borrow().globs.clone();
        let mut all = Vec::new();
        for glob in globs {
            let is_seen = is_visible(module, glob.item.visibility, viewer);
            if is_seen != Some(false)
                && let Some(mut found) = self.glob(glob, common(viewer, module))
            {
                found.is_certain &= is_seen.is_some() && !glob.item.has_cfg();
                found.reach = narrower(found.reach, reach(module, glob.item.visibility));
                all.push(found);
            }
        }
        agreed(all)
    }

    fn glob(&mut self, glob: &'static Import, viewer: Viewer) -> Option<Found> {
        match glob.target(Namespace::Type)?.res {
            Res::Module(inner) => self.module(inner, viewer),
            Res::Item(item) if is_visible(item.module, item.visibility, viewer) == Some(false) => {
                None
            }
            Res::Item(item) => item.variant(self.name, self.namespace),
            Res::Foreign(path) => {
                let has_it = foreign::glob_has(&path, self.name, self.namespace);
                if has_it.is_none() {
                    self.gaps.push(Some(path.clone()));
                }
                has_it?
                    .then(|| Found::certain(Res::Foreign([path, vec![self.name.into()]].concat())))
            }
            _ => {
                self.gaps.push(None);
                glob.may_bring(self.name, self.namespace)
                    .then(Found::doubtful)
            }
        }
    }
}
