//! What one module calls a name: by an item, by an import, or else through its globs.

use super::import::Import;
use super::{Item, ItemKind, Module, Namespace, Res, Visibility, foreign};
use crate::source::tree::{self, is_word};
use std::collections::HashSet;

/// The module inside which a name is used, or `None` for all crates at once.
pub type Viewer = Option<&'static Module>;

#[derive(Clone)]
pub struct Found {
    pub res: Res,
    /// Whether the name has this meaning in every configuration. In the others it has none here.
    pub is_certain: bool,
    /// It can be used at least inside this module. `None` for everywhere.
    pub reach: Viewer,
}

impl Found {
    pub fn certain(res: Res) -> Found {
        Found {
            res,
            is_certain: true,
            reach: None,
        }
    }

    /// It may be anything, or nothing.
    pub fn doubtful() -> Found {
        Found {
            is_certain: false,
            ..Found::certain(Res::Unknown)
        }
    }

    pub fn is_definite(&self) -> bool {
        self.is_certain && matches!(self.res, Res::Item(_) | Res::Module(_) | Res::Variant(..))
    }

    /// The meaning for those who will read the item, which must be as it is written.
    pub fn settled(self) -> Res {
        match self.res {
            Res::Item(item) | Res::Variant(item, _)
                if item.kind == ItemKind::Other || !item.is_as_written() =>
            {
                Res::Unknown
            }
            res => res,
        }
    }

    /// The meaning of a name that is this where it is certain, and else that of something which it hides.
    pub fn over(self, hidden: Option<Found>) -> Found {
        match hidden {
            Some(hidden) if !self.is_certain => Found {
                res: if self.res.is_same(&hidden.res) {
                    self.res
                } else {
                    Res::Unknown
                },
                is_certain: hidden.is_certain,
                reach: narrower(self.reach, hidden.reach),
            },
            _ => self,
        }
    }
}

/// The meaning of a name that has several declarations, of which no configuration may have two that differ.
fn agreed(all: Vec<Found>) -> Option<Found> {
    let has_certain = all.iter().any(|found| found.is_certain);
    let mut best = all
        .into_iter()
        .filter(|found| found.is_certain || !has_certain);
    let mut agreed = best.next()?;
    for other in best {
        if !agreed.res.is_same(&other.res) {
            agreed.res = Res::Unknown;
        }
    }
    Some(agreed)
}

fn narrower(a: Viewer, b: Viewer) -> Viewer {
    match (a, b) {
        (Some(a), Some(b)) if b.is_inside(a) => Some(b),
        _ => a.or(b),
    }
}

/// The smallest module that has both inside.
pub fn common(viewer: Viewer, module: &'static Module) -> Viewer {
    let viewer = viewer?;
    module.outwards().find(|scope| viewer.is_inside(scope))
}

/// Whether what a module declares with a visibility can be used by a viewer. `None` if that is not known.
pub fn is_visible(owner: &'static Module, visibility: Visibility, viewer: Viewer) -> Option<bool> {
    match viewer {
        Some(viewer) => viewer.sees(owner, visibility),
        None => Some(visibility == Visibility::Public),
    }
}

fn reach(owner: &'static Module, visibility: Visibility) -> Viewer {
    let own = owner.enclosing();
    match visibility {
        Visibility::Public => None,
        Visibility::Crate => Some(owner.krate.root()),
        Visibility::Super => Some(own.parent.map_or(own, Module::enclosing)),
        Visibility::Private | Visibility::Restricted => Some(own),
    }
}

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
        let found = search.module(self, viewer);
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

impl Item {
    /// What its name means in a namespace, and how visible that is.
    fn meaning(&'static self, namespace: Namespace) -> Option<(Found, Visibility)> {
        let own_namespace = match self.kind {
            ItemKind::Struct if namespace == Namespace::Value => return self.constructor(),
            ItemKind::Other if self.header_mentions("union") => Namespace::Type,
            ItemKind::Fn | ItemKind::Const | ItemKind::Static | ItemKind::Other => Namespace::Value,
            _ => Namespace::Type,
        };
        if namespace != own_namespace {
            return None;
        }
        let mut found = Found::certain(Res::Item(self));
        match self.kind {
            ItemKind::ExternCrate => found.res = self.extern_crate(),
            ItemKind::Mod => match self.inner() {
                Some(inner) if inner.is_configured_out() => return None,
                Some(inner) => {
                    found.res = Res::Module(inner);
                    found.is_certain = !inner.inner_attributes().iter().any(|own| own.is_cfg());
                }
                None => found.res = Res::Unknown,
            },
            _ => {}
        }
        Some((found, self.visibility))
    }

    /// A struct's constructor is no more visible than any of its fields.
    fn constructor(&'static self) -> Option<(Found, Visibility)> {
        if self.has_body() {
            return None;
        }
        let mut limits = vec![self.visibility];
        if self.has_attribute("non_exhaustive") {
            limits.push(Visibility::Crate);
        }
        for (_, fields) in self.variants() {
            limits.extend(fields.iter().map(|field| Visibility::of(&field.vis)));
        }
        let order = [
            Visibility::Private,
            Visibility::Restricted,
            Visibility::Super,
            Visibility::Crate,
        ];
        let least = order.into_iter().find(|own| limits.contains(own));
        Some((
            Found::certain(Res::Item(self)),
            least.unwrap_or(Visibility::Public),
        ))
    }

    /// The crate that an `extern crate` names.
    pub(super) fn extern_crate(&self) -> Res {
        let keyword = self
            .tokens
            .iter()
            .position(|tree| is_word(Some(tree), "extern"));
        let krate = self.module.krate;
        match keyword.and_then(|at| tree::word(self.tokens.get(at + 2))) {
            Some(name) if name == "self" => Res::Module(krate.root()),
            Some(name) => krate
                .extern_crate(&name)
                .unwrap_or(Res::Foreign(vec![name])),
            None => Res::Unknown,
        }
    }

    /// An enum's variant of a name.
    pub(super) fn variant(&'static self, name: &str, namespace: Namespace) -> Option<Found> {
        if self.kind != ItemKind::Enum || namespace == Namespace::Macro {
            return None;
        }
        let Some(syn::Item::Enum(definition)) = self.syntax() else {
            return Some(Found::doubtful());
        };
        let mut all = Vec::new();
        for (at, variant) in definition.variants.iter().enumerate() {
            let is_record = matches!(variant.fields, syn::Fields::Named(_));
            if crate::tokens::name(&variant.ident) == name
                && !(is_record && namespace == Namespace::Value)
            {
                let is_conditional = |own: &syn::Attribute| {
                    own.path().is_ident("cfg") || own.path().is_ident("cfg_attr")
                };
                all.push(Found {
                    is_certain: !variant.attrs.iter().any(is_conditional),
                    ..Found::certain(Res::Variant(self, at))
                });
            }
        }
        agreed(all)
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
        match glob.target(Namespace::Type)?.settled() {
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
