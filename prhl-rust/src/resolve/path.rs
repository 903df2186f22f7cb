//! Resolves paths as rustc does, or says that it cannot tell.

use super::found::Found;
use super::import::Import;
use super::krate::Crate;
use super::{Item, ItemKind, Module, foreign};
use crate::protocol::DOLLAR_CRATE;
use crate::source::tree::GLOBAL;
use crate::tokens::name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Type,
    Value,
    Macro,
}

#[derive(Clone)]
pub enum Res {
    Item(&'static Item),
    Module(&'static Module),
    Variant(&'static Item, usize),
    /// A path into a crate that is not read, by that crate's own name. `core` and `alloc` count as `std`.
    Foreign(Vec<String>),
    /// No item or import has the name, so it is a primitive type or a name of the prelude, if anything.
    Ambient(String),
    Unknown,
}

impl Res {
    /// Whether both are certainly one thing.
    pub fn is_same(&self, other: &Res) -> bool {
        match (self, other) {
            (Res::Item(a), Res::Item(b)) => a.is(b),
            (Res::Module(a), Res::Module(b)) => a.is(b),
            (Res::Variant(a, x), Res::Variant(b, y)) => a.is(b) && x == y,
            (Res::Foreign(a), Res::Foreign(b)) => a == b,
            _ => false,
        }
    }

    /// The rest of a path into the given crate.
    pub fn within(&self, name: &str) -> Option<&[String]> {
        match self {
            Res::Foreign(path) if path[0] == name => Some(&path[1..]),
            _ => None,
        }
    }
}

impl Module {
    /// The segments of a path, without their arguments.
    pub fn segments(path: &syn::Path) -> Vec<String> {
        let global = path.leading_colon.map(|_| GLOBAL.to_string());
        let names = path.segments.iter().map(|segment| name(&segment.ident));
        global.into_iter().chain(names).collect()
    }

    /// What a path in this scope means. For a macro, that is the path of a call which was left unexpanded.
    pub fn resolve(&'static self, path: &[String], namespace: Namespace) -> Res {
        let [name] = path else {
            return self.resolve_afresh(path, namespace);
        };
        let key = (name.clone(), namespace);
        if let Some(known) = self.lazy.resolved.borrow().get(&key) {
            return known.clone();
        }
        let res = self.resolve_afresh(path, namespace);
        self.lazy.resolved.borrow_mut().insert(key, res.clone());
        res
    }

    fn resolve_afresh(&'static self, path: &[String], namespace: Namespace) -> Res {
        if namespace == Namespace::Macro {
            return self.call_macro(path);
        }
        let res = self.follow(path, namespace, false);
        match path {
            // std's module of this name does not hide the primitive type, and has nothing that the type has otherwise.
            [name]
                if res.within("std") == Some(path)
                    && foreign::PRIMITIVES.contains(&name.as_str()) =>
            {
                Res::Ambient(name.clone())
            }
            _ => res,
        }
    }

    /// What this scope itself calls a name.
    pub fn own(&'static self, name: &str, namespace: Namespace) -> Option<Res> {
        let found = self.lookup_here(name, namespace).0?;
        Some(if found.is_certain {
            found.settled()
        } else {
            Res::Unknown
        })
    }

    /// `is_early` says that the path is an import's or a macro's. Its first name then cannot be a glob's or an
    /// expansion's if it is also something else.
    pub(super) fn follow(
        &'static self,
        path: &[String],
        namespace: Namespace,
        is_early: bool,
    ) -> Res {
        match (self.find(path, namespace, is_early), path) {
            (Some(found), _) => found.settled(),
            (None, [name]) => Res::Ambient(name.clone()),
            (None, _) => Res::Unknown,
        }
    }

    fn find(&'static self, path: &[String], namespace: Namespace, is_early: bool) -> Option<Found> {
        let (last, front) = path.split_last()?;
        if front.is_empty() {
            return match self.anchor(last) {
                Some(res) => (namespace == Namespace::Type).then(|| Found::certain(res)),
                None => self.lexical(last, namespace, is_early),
            };
        }
        if front == [GLOBAL] {
            return match self.edition() {
                // The root's globs hide the other crates here, but not the `std` that rustc declares there.
                2015 if let Some(found) = self.top().lexical(last, namespace, last == "std") => {
                    Some(found)
                }
                _ if namespace != Namespace::Type => None,
                2015 => Some(Found::doubtful()),
                _ => self
                    .extern_prelude(last)
                    .or(Some(Found::certain(Res::Foreign(vec![last.clone()])))),
            };
        }
        match self.container(front, is_early) {
            Res::Module(inner) if last == "super" => Some(Found::certain(inner.anchor(last)?)),
            Res::Module(inner) => inner.lookup(last, namespace, Some(self)),
            Res::Item(item) if item.kind == ItemKind::Enum => item.variant(last, namespace),
            Res::Foreign(front) => {
                let path = [front, vec![last.clone()]].concat();
                Some(Found::certain(Res::Foreign(path)))
            }
            _ => Some(Found::doubtful()),
        }
    }

    /// The crate's root, or the scope that was not found if this one is in that.
    fn top(&'static self) -> &'static Module {
        self.outwards().last().unwrap_or(self)
    }

    /// What `crate`, `self`, `super` and `$crate` mean.
    fn anchor(&'static self, name: &str) -> Option<Res> {
        let module = match name {
            "crate" | DOLLAR_CRATE => Some(self.top()),
            "self" => Some(self.enclosing()),
            "super" => self.enclosing().parent.map(Module::enclosing),
            _ => Some(Crate::by_dollar_name(name)?.root()),
        };
        Some(
            module
                .filter(|module| !module.is_unread)
                .map_or(Res::Unknown, Res::Module),
        )
    }

    /// What the front of a longer path means.
    fn container(&'static self, path: &[String], is_early: bool) -> Res {
        match self.follow(path, Namespace::Type, is_early) {
            Res::Ambient(name) if ["Default", "Option", "Result"].contains(&name.as_str()) => {
                Res::Foreign(vec!["std".into(), name])
            }
            Res::Ambient(name) => Res::Foreign(vec![name]),
            res => res,
        }
    }

    fn lexical(&'static self, name: &str, namespace: Namespace, is_early: bool) -> Option<Found> {
        if is_early && let Some(found) = self.without_globs(name, namespace) {
            return Some(found);
        }
        let mut nearest: Option<Found> = None;
        let mut may_be_hidden = false;
        for scope in self.scopes() {
            let (found, is_open) = scope.lookup_here(name, namespace);
            let found = found.map(|found| {
                if may_be_hidden {
                    Found::doubtful().over(Some(found))
                } else {
                    found
                }
            });
            nearest = match nearest {
                Some(nearer) => Some(nearer.over(found)),
                None => found,
            };
            if nearest.as_ref().is_some_and(|found| found.is_certain) {
                return nearest;
            }
            may_be_hidden |= is_open && !is_early;
        }
        let outermost = match namespace {
            Namespace::Macro => self.used_macro(name).map(Found::certain),
            Namespace::Type => self.extern_prelude(name),
            Namespace::Value => None,
        };
        let Some(nearest) = nearest else {
            return outermost;
        };
        // It is only there in some configurations. In the others a pattern of this name would bind a variable.
        let is_pattern = matches!(nearest.res, Res::Item(item) | Res::Variant(item, _)
            if namespace == Namespace::Value && item.kind != ItemKind::Fn && !is_early);
        let is_foreign = matches!(nearest.res, Res::Foreign(_));
        if is_pattern || foreign::is_built_in(name, namespace) || (may_be_hidden && !is_foreign) {
            return Some(Found::doubtful());
        }
        Some(nearest.over(outermost))
    }

    /// What the items and imports around certainly call a name, or else the crate of that name.
    fn without_globs(&'static self, name: &str, namespace: Namespace) -> Option<Found> {
        for scope in self.scopes() {
            if let Some(found) = scope.declared(name, namespace, Some(scope)).found {
                return found.is_certain.then_some(found);
            }
        }
        (namespace == Namespace::Type).then(|| self.extern_prelude(name))?
    }

    /// What an item or an import around calls a name, without a look at globs and expansions.
    pub(super) fn declared_around(&'static self, name: &str, namespace: Namespace) -> Option<Res> {
        let has_it = |scope: &&'static Module| {
            let table = scope.lazy.table.borrow();
            table.named_imports.contains_key(name) || table.items.contains_key(name)
        };
        let mut scopes = self.scopes().filter(has_it);
        scopes.find_map(|scope| Some(scope.declared(name, namespace, Some(scope)).found?.res))
    }

    /// The crate of a name. An `extern crate` in the root gives names to crates in all modules.
    fn extern_prelude(&'static self, name: &str) -> Option<Found> {
        let mut declared = self.krate.root().lazy.table.borrow().extern_crates.clone();
        declared.retain(|item| item.name == name);
        let mut found = self.krate.extern_crate(name).map(Found::certain);
        for item in declared {
            let own = Found {
                is_certain: !item.has_cfg(),
                ..Found::certain(item.extern_crate())
            };
            found = Some(own.over(found));
        }
        found
    }

    /// What an import of this module names.
    pub(super) fn follow_import(
        &'static self,
        import: &Import,
        namespace: Namespace,
    ) -> Option<Found> {
        let is_anchored = import
            .path
            .first()
            .is_some_and(|first| first == GLOBAL || self.anchor(first).is_some());
        let path = match self.edition() {
            2015 if !is_anchored => [&[GLOBAL.into()], &import.path[..]].concat(),
            _ => import.path.clone(),
        };
        let found = match &path[..] {
            [global] if global == GLOBAL => Some(Found::certain(self.anchor("crate")?)),
            [name] if namespace == Namespace::Macro => self.imported_macro(name, import),
            [name] => self
                .find(&path, namespace, true)
                .or_else(|| self.ambient_import(name, import, namespace)),
            _ => self.find(&path, namespace, true),
        };
        let Some(Found {
            res: Res::Foreign(path),
            ..
        }) = &found
        else {
            return found;
        };
        match foreign::is_in(path, namespace) {
            Some(true) => found,
            None if import.name.is_none() => found,
            None => found.map(|found| Found {
                is_certain: false,
                ..found
            }),
            Some(false) => None,
        }
    }

    /// `use name;` of a name that nothing here declares: one of the prelude, or of a glob that is not read.
    fn ambient_import(
        &'static self,
        name: &str,
        import: &Import,
        namespace: Namespace,
    ) -> Option<Found> {
        if import.name.is_none() {
            return Some(Found::certain(self.container(&[name.into()], true)));
        }
        let may_be_there = foreign::is_built_in(name, namespace)
            || self
                .scopes()
                .any(|scope| scope.lookup_here(name, namespace).1);
        may_be_there.then(Found::doubtful)
    }

    /// `use name;` gives a path to a macro in textual scope.
    fn imported_macro(&'static self, name: &str, import: &Import) -> Option<Found> {
        let by_path = || {
            let found = self.lexical(name, Namespace::Macro, true);
            let in_std = || Found::certain(Res::Foreign(vec!["std".into(), name.into()]));
            found.or_else(|| foreign::is_built_in(name, Namespace::Macro).then(in_std))
        };
        let mut textual = import.item.macros.find(name, false);
        if textual.definitions.is_empty() {
            if let Some(found) = by_path() {
                return Some(found);
            }
            textual = import.item.macros.find(name, true);
        }
        match textual.definitions[..] {
            [] => None,
            [only]
                if only.kind == ItemKind::MacroRules
                    && (textual.is_complete || by_path().is_none()) =>
            {
                Some(Found::certain(Res::Item(only)))
            }
            _ => Some(Found::certain(Res::Unknown)),
        }
    }
}
