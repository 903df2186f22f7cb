//! Resolves paths as rustc does, or says that it cannot tell.

use super::hidden::{ANY_NAME, Hidden};
use super::item::{is_punct, word};
use super::{Attribute, Item, Kind, Module, Visibility, invocation};
use crate::protocol::DOLLAR_CRATE;
use crate::tokens::name;
use proc_macro2::TokenTree;

#[derive(Clone, Copy, PartialEq)]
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
    /// A path into another crate, by that crate's own name. `core` and `alloc` count as `std`.
    Foreign(Vec<String>),
    /// No item or import has the name, so it is a primitive type, a crate or a name of the prelude, if anything.
    Ambient(String),
    Unknown,
}

pub(super) struct Import {
    /// `None` for a glob.
    name: Option<String>,
    path: Vec<String>,
    item: &'static Item,
}

/// Stands for a leading `::`.
const GLOBAL: &str = "";
/// Imports may form cycles.
const MAX_HOPS: usize = 24;

pub(super) fn imports(item: &'static Item, found: &mut Vec<Import>) {
    fn collect(
        tree: &syn::UseTree,
        mut path: Vec<String>,
        item: &'static Item,
        found: &mut Vec<Import>,
    ) {
        let (original, rename) = match tree {
            syn::UseTree::Path(step) => {
                path.push(name(&step.ident));
                return collect(&step.tree, path, item, found);
            }
            syn::UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| collect(tree, path.clone(), item, found));
            }
            syn::UseTree::Glob(_) => {
                return found.push(Import {
                    name: None,
                    path,
                    item,
                });
            }
            syn::UseTree::Name(leaf) => (&leaf.ident, None),
            syn::UseTree::Rename(leaf) => (&leaf.ident, Some(name(&leaf.rename))),
        };
        path.extend((original != "self" || path.is_empty()).then(|| name(original)));
        found.push(Import {
            name: rename.or(path.last().cloned()),
            path,
            item,
        });
    }
    if let Some(syn::Item::Use(import)) = item.syntax() {
        collect(
            &import.tree,
            import
                .leading_colon
                .map(|_| GLOBAL.into())
                .into_iter()
                .collect(),
            item,
            found,
        );
    }
}

impl Res {
    fn same(&self, other: &Res) -> bool {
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
        if let Res::Foreign(path) = self {
            path.split_first()
                .filter(|(first, _)| *first == name)
                .map(|(_, rest)| rest)
        } else {
            None
        }
    }
}

fn foreign_crate(name: &str) -> Res {
    let own = invocation()
        .externs
        .iter()
        .find(|(known_as, _)| known_as == name)
        .map_or(name, |(_, own)| own);
    Res::Foreign(vec![
        if ["core", "alloc"].contains(&own) {
            "std"
        } else {
            own
        }
        .into(),
    ])
}

impl Item {
    fn namespaces(&self) -> &'static [Namespace] {
        match self.kind {
            Kind::Fn | Kind::Const | Kind::Static => &[Namespace::Value],
            Kind::Struct if self.body().is_none() => &[Namespace::Type, Namespace::Value],
            Kind::Other => &[Namespace::Type, Namespace::Value],
            Kind::MacroRules => &[Namespace::Macro],
            _ => &[Namespace::Type],
        }
    }

    /// Whether no attribute can have rewritten it. After a `derive`, one of a single word is taken to be its helper.
    pub fn is_as_written(&self) -> bool {
        let derive = self
            .attributes
            .iter()
            .position(|attribute| attribute.name == "derive")
            .unwrap_or(usize::MAX);
        let helper = |at: usize, attribute: &Attribute| {
            at > derive
                && attribute.path.len() == 1
                && matches!(
                    self.module.resolve(&attribute.path, Namespace::Macro),
                    Res::Ambient(_)
                )
        };
        let harmless = |(at, attribute): (usize, &Attribute)| {
            self.module.is_inert(attribute)
                || self.module.is_spec(attribute)
                || helper(at, attribute)
                || (attribute.name == "cfg_attr"
                    && attribute.conditional().iter().all(|inner| {
                        self.module.is_inert(inner)
                            || self.module.is_spec(inner)
                            || matches!(self.kind, Kind::Struct | Kind::Enum)
                    }))
        };
        (self.in_library() || self.attributes.iter().enumerate().all(harmless))
            && self.owner.is_none_or(Item::is_as_written)
    }

    /// Whether it derives the standard trait of this name, in every configuration.
    pub fn derives(&self, name: &str) -> bool {
        let lists = self
            .attributes
            .iter()
            .filter(|attribute| attribute.name == "derive");
        let mut entries = lists.filter_map(|list| {
            if let TokenTree::Group(group) = list.rest.clone().into_iter().next()? {
                Some(group.stream())
            } else {
                None
            }
        });
        entries.any(|list| {
            let trees: Vec<_> = list.into_iter().collect();
            let paths = trees
                .split(|tree| is_punct(tree, ','))
                .map(|path| path.iter().filter_map(word).collect::<Vec<_>>());
            paths.into_iter().any(|path| {
                path.last().is_some_and(|last| last == name)
                    && self.module.std_name(&path, Namespace::Macro).as_deref() == Some(name)
            })
        })
    }
}

impl Module {
    /// Like [`Attribute::is_inert`], but an import may have taken the name of `test`, `derive` or a tool.
    pub fn is_inert(&'static self, attribute: &Attribute) -> bool {
        let namespace = if attribute.path.len() == 1 {
            Namespace::Macro
        } else {
            Namespace::Type
        };
        let is_own = || match self.resolve(&attribute.path[..1], namespace) {
            Res::Ambient(_) | Res::Unknown => true,
            res => {
                res.within("std")
                    .is_some_and(|rest| rest.last() == attribute.path.first())
                    || res.within(&attribute.path[0]).is_some_and(<[_]>::is_empty)
            }
        };
        attribute.is_inert()
            && is_own()
            && attribute
                .conditional()
                .iter()
                .all(|inner| self.is_inert(inner))
    }

    pub fn is_spec(&'static self, attribute: &Attribute) -> bool {
        match self.resolve(&attribute.path, Namespace::Macro) {
            Res::Ambient(name) => name == "reverse_spec",
            res => res
                .within("prhl")
                .is_some_and(|rest| rest == ["reverse_spec"]),
        }
    }

    /// The last segment of a path that leads into the standard library or its prelude.
    pub fn std_name(&'static self, path: &[String], namespace: Namespace) -> Option<String> {
        match self.resolve(path, namespace) {
            Res::Ambient(name) => Some(name),
            res => res.within("std")?.last().cloned(),
        }
    }

    /// Whether something with this visibility, declared in `owner`, can be used here. `None` if that is not known.
    pub fn sees(&'static self, owner: &'static Module, visibility: Visibility) -> Option<bool> {
        let inside =
            |module: &'static Module| self.outwards().any(|scope| scope.is(module.enclosing()));
        match visibility {
            Visibility::Public => Some(true),
            Visibility::Private => Some(inside(owner)),
            Visibility::Super => Some(inside(owner.enclosing().parent?)),
            Visibility::Restricted => inside(owner).then_some(true),
        }
    }

    fn hidden(&'static self) -> &'static Hidden {
        let root = super::locate::root()
            .filter(|_| !self.library)
            .unwrap_or(self.root());
        root.hidden.get_or_init(|| Hidden::of(root))
    }

    /// Whether a macro of the crate's may declare a trait with a member of this name.
    pub fn macro_may_declare(&'static self, member: &str) -> bool {
        self.hidden().near_traits.contains(member)
    }

    /// Whether an impl in a macro or inside a body may be of a trait of this name, or have a member of it.
    pub fn macro_may_implement(&'static self, name: &str) -> bool {
        self.hidden().near_impls.contains(name)
    }

    /// Whether a trait may have an impl that is not among the crate's items: in a macro, or in a function's body.
    pub fn may_have_hidden_impl(&'static self, declaration: &Item) -> bool {
        self.root().blind
            || self.macro_may_implement(&declaration.name)
            || self.hidden().has_trait_impl
    }

    /// Whether `#[macro_use]` brings in the macros of `log` or `tracing`, after those of any other crate.
    pub fn uses_only_logging_macros(&'static self) -> bool {
        let used = self
            .root()
            .items()
            .iter()
            .filter(|item| item.kind == Kind::ExternCrate && item.has_attribute("macro_use"));
        let last = used
            .map(|item| item_res(item))
            .rfind(|res| res.within("std").is_none());
        last.is_some_and(|res| res.within("log").or(res.within("tracing")).is_some())
    }

    /// The segments of a path, without their arguments.
    pub fn segments(path: &syn::Path) -> Vec<String> {
        path.leading_colon
            .map(|_| GLOBAL.into())
            .into_iter()
            .chain(path.segments.iter().map(|segment| name(&segment.ident)))
            .collect()
    }

    pub fn resolve(&'static self, path: &[String], namespace: Namespace) -> Res {
        self.follow(path, namespace, &mut Vec::new())
    }

    /// What this scope itself calls `name`.
    pub fn own(&'static self, name: &str, namespace: Namespace) -> Option<Res> {
        self.lookup(name, namespace, None, &mut Vec::new())
    }

    /// `trail` holds the imports that are being resolved, none of which can resolve through itself.
    fn follow(
        &'static self,
        path: &[String],
        namespace: Namespace,
        trail: &mut Vec<&'static Import>,
    ) -> Res {
        let Some((last, front)) = path.split_last() else {
            return Res::Unknown;
        };
        let module = |module: Option<&'static Module>| {
            module
                .filter(|module| !module.blind)
                .map_or(Res::Unknown, Res::Module)
        };
        match (front, last.as_str()) {
            ([], "crate" | DOLLAR_CRATE) => module(Some(self.root())),
            ([], "self") => module(Some(self.enclosing())),
            ([], "super") => module(self.enclosing().parent.map(Module::enclosing)),
            ([], _) => self.lexical(last, namespace, trail),
            ([global], _) if global == GLOBAL && invocation().edition == 2015 => {
                self.root().lexical(last, namespace, trail)
            }
            ([global], _) if global == GLOBAL => foreign_crate(last),
            _ => match self.container(front, trail) {
                Res::Module(inner) if last == "super" => {
                    module(inner.parent.map(Module::enclosing))
                }
                Res::Module(inner) => inner
                    .lookup(last, namespace, None, trail)
                    .unwrap_or(Res::Unknown),
                Res::Item(item) => variant(item, last).unwrap_or(Res::Unknown),
                Res::Foreign(path) => Res::Foreign([path, vec![last.clone()]].concat()),
                _ => Res::Unknown,
            },
        }
    }

    fn container(&'static self, path: &[String], trail: &mut Vec<&'static Import>) -> Res {
        match self.follow(path, Namespace::Type, trail) {
            Res::Ambient(name) if ["Default", "Option", "Result"].contains(&name.as_str()) => {
                Res::Foreign(vec!["std".into(), name])
            }
            Res::Ambient(name) => foreign_crate(&name),
            res => res,
        }
    }

    fn lexical(
        &'static self,
        name: &str,
        namespace: Namespace,
        trail: &mut Vec<&'static Import>,
    ) -> Res {
        if namespace == Namespace::Macro && self.hidden().macros.contains(name) {
            return Res::Unknown;
        }
        for scope in self.outwards() {
            if let Some(res) = scope.lookup(name, namespace, None, trail) {
                return res;
            }
            if !scope.is_block {
                break;
            }
        }
        match self.root().named(name) {
            [item] if item.kind == Kind::ExternCrate && namespace == Namespace::Type => {
                item_res(item)
            }
            _ => Res::Ambient(name.into()),
        }
    }

    /// What this scope itself calls `name`. With `importer`, only what a glob there would get.
    fn lookup(
        &'static self,
        name: &str,
        namespace: Namespace,
        importer: Option<&'static Module>,
        trail: &mut Vec<&'static Import>,
    ) -> Option<Res> {
        let contents = self.contents();
        let mut found: Vec<(Res, &Item)> = Vec::new();
        found.extend(
            self.named(name)
                .iter()
                .filter(|item| item.namespaces().contains(&namespace))
                .map(|item| (item_res(item), *item)),
        );
        for import in contents
            .imports
            .iter()
            .filter(|import| import.name.as_deref() == Some(name))
        {
            // The namespaces of a foreign name are not known, but it cannot clash with an item that is here.
            let clashes = |res: &Res| {
                matches!(res, Res::Foreign(_))
                    && found
                        .iter()
                        .any(|(_, item)| item.kind != Kind::Use && !item.has_cfg())
            };
            found.extend(
                self.target(import, namespace, trail)
                    .filter(|res| !clashes(res))
                    .map(|res| (res, import.item)),
            );
        }
        let sees = |item: &Item| {
            importer.map_or(Some(true), |importer| importer.sees(self, item.visibility))
        };
        match found.as_slice() {
            [] => self.behind_globs(name, namespace, importer, trail),
            [(res, item), others @ ..] if others.iter().all(|(other, _)| other.same(res)) => {
                match sees(item) {
                    Some(false) => None,
                    Some(true)
                        if !item.has_cfg() || !self.has_stand_in(name, namespace, res, trail) =>
                    {
                        Some(res.clone())
                    }
                    _ => Some(Res::Unknown),
                }
            }
            _ => Some(Res::Unknown),
        }
    }

    /// Whether the name could mean something else here if its definition were configured out.
    fn has_stand_in(
        &'static self,
        name: &str,
        namespace: Namespace,
        res: &Res,
        trail: &mut Vec<&'static Import>,
    ) -> bool {
        const PRELUDE: &[&str] = &[
            "Box", "Err", "None", "Ok", "Option", "Result", "Some", "String", "Vec", "drop",
        ];
        let foreign_glob = self.contents().imports.iter().any(|import| {
            import.name.is_none()
                && !matches!(
                    self.target(import, Namespace::Type, trail),
                    Some(Res::Module(_) | Res::Item(_))
                )
        });
        let built_in = PRELUDE.contains(&name)
            || namespace == Namespace::Macro
            || (namespace == Namespace::Type
                && name.starts_with(char::is_lowercase)
                && !matches!(res, Res::Module(_)));
        let shadowed = self.is_block
            || foreign_glob
            || self.behind_globs(name, namespace, None, trail).is_some();
        (built_in && res.within("std").is_none() && res.within("prhl").is_none()) || shadowed
    }

    fn target(
        &'static self,
        import: &'static Import,
        namespace: Namespace,
        trail: &mut Vec<&'static Import>,
    ) -> Option<Res> {
        if trail.iter().any(|other| std::ptr::eq(*other, import)) {
            return None;
        }
        if trail.len() >= MAX_HOPS {
            return Some(Res::Unknown);
        }
        trail.push(import);
        let relative = ["self", "super"].contains(&import.path.first().map_or("", String::as_str));
        let start = if invocation().edition == 2015 && !relative {
            self.root()
        } else {
            self
        };
        let res = match import.path.split_last() {
            Some((last, front @ [first, ..]))
                if last != "super" && (front.len() > 1 || first != GLOBAL) =>
            {
                match start.container(front, trail) {
                    Res::Module(inner) => inner
                        .lookup(last, namespace, None, trail)
                        .or_else(|| inner.is_open().then_some(Res::Unknown)),
                    Res::Item(item) => {
                        variant(item, last).filter(|_| namespace != Namespace::Macro)
                    }
                    _ => Some(start.follow(&import.path, namespace, trail)),
                }
            }
            _ if namespace == Namespace::Type => Some(start.container(&import.path, trail)),
            _ => Some(start.follow(&import.path, namespace, trail))
                .filter(|res| !matches!(res, Res::Ambient(_) | Res::Module(_) | Res::Foreign(_))),
        };
        trail.pop();
        res
    }

    /// Whether it may have names that cannot be seen.
    pub fn is_open(&'static self) -> bool {
        let foreign = |import: &'static Import| {
            import.name.is_none()
                && !matches!(
                    import.path.first().map(String::as_str),
                    Some("crate" | "self" | "super")
                )
        };
        let around = self.is_block && self.parent.is_some_and(Module::is_open);
        self.blind
            || around
            || self.contents().has_expansions
            || self.contents().imports.iter().any(foreign)
    }

    /// Whether a name that does not resolve for certain is a constant in some configuration or expansion.
    pub fn may_be_constant(&'static self, name: &str) -> bool {
        let is_constant = |item: &&Item| matches!(item.kind, Kind::Const | Kind::Struct);
        self.outwards()
            .any(|scope| scope.named(name).iter().any(is_constant))
            || self.hidden().constants.contains(name)
    }

    fn behind_globs(
        &'static self,
        name: &str,
        namespace: Namespace,
        importer: Option<&'static Module>,
        trail: &mut Vec<&'static Import>,
    ) -> Option<Res> {
        let (contents, mut found) = (self.contents(), None::<Res>);
        if contents.has_expansions
            && self.hidden().defined.contains(name)
            && namespace != Namespace::Macro
        {
            return Some(Res::Unknown);
        }
        for import in contents
            .imports
            .iter()
            .filter(|import| import.name.is_none())
        {
            if importer
                .is_some_and(|importer| importer.sees(self, import.item.visibility) == Some(false))
            {
                continue;
            }
            let res = match self.target(import, Namespace::Type, trail) {
                Some(Res::Module(inner)) => {
                    trail.push(import);
                    let res = inner.lookup(name, namespace, Some(self), trail);
                    trail.pop();
                    res
                }
                Some(Res::Item(item)) => variant(item, name),
                Some(Res::Foreign(path)) => foreign_glob(path, name),
                _ => None,
            };
            let Some(res) = res else { continue };
            // A macro that is given the name may define it here, over the glob.
            let overridden = contents.has_expansions
                && self.macro_may_implement(name)
                && matches!(&res, Res::Item(item) if matches!(item.kind, Kind::Fn | Kind::Const | Kind::Static));
            let doubtful = overridden
                || (import.item.has_cfg() && res.within("prhl").is_none())
                || found.as_ref().is_some_and(|other| !other.same(&res));
            found = Some(if doubtful { Res::Unknown } else { res });
        }
        found
    }

    /// The crate's traits whose methods may be called here.
    pub fn own_traits_in_scope(&'static self) -> &'static [&'static Item] {
        fn collect(
            module: &'static Module,
            seen: &mut Vec<&'static Module>,
            found: &mut Vec<&'static Item>,
        ) {
            if seen.iter().any(|other| other.is(module)) {
                return;
            }
            seen.push(module);
            found.extend(
                module
                    .items()
                    .iter()
                    .filter(|item| item.kind == Kind::Trait),
            );
            let may_be_imported = |item: &&Item| {
                [ANY_NAME, &item.name]
                    .iter()
                    .any(|name| module.hidden().defined.contains(*name))
            };
            let traits = module
                .crate_items()
                .filter(|item| module.contents().has_expansions && item.kind == Kind::Trait);
            found.extend(traits.filter(may_be_imported));
            for import in &module.contents().imports {
                match module.target(import, Namespace::Type, &mut Vec::new()) {
                    Some(Res::Item(item)) if item.kind == Kind::Trait => found.push(item),
                    Some(Res::Module(inner)) if import.name.is_none() => {
                        collect(inner, seen, found)
                    }
                    Some(Res::Unknown) => {
                        found.extend(module.crate_items().filter(|item| item.kind == Kind::Trait))
                    }
                    _ => {}
                }
            }
        }
        self.traits.get_or_init(|| {
            let (mut seen, mut found) = (Vec::new(), Vec::new());
            let blocks = self.outwards().take_while(|scope| scope.is_block);
            blocks
                .chain([self.enclosing()])
                .for_each(|scope| collect(scope, &mut seen, &mut found));
            // Where the function's own module was not found, any trait may be in scope.
            found.extend(
                super::locate::root()
                    .filter(|_| self.root().blind)
                    .into_iter()
                    .flat_map(Module::crate_items)
                    .filter(|item| item.kind == Kind::Trait),
            );
            found
        })
    }
}

fn item_res(item: &'static Item) -> Res {
    match item.kind {
        _ if !item.is_as_written() => Res::Unknown,
        Kind::Mod => item.inner().map_or(Res::Unknown, Res::Module),
        Kind::ExternCrate => match item
            .tokens
            .iter()
            .filter_map(word)
            .skip_while(|word| word != "crate")
            .nth(1)
        {
            Some(name) if name != "self" => foreign_crate(&name),
            _ => Res::Module(item.module.root()),
        },
        Kind::Other | Kind::MacroRules => Res::Unknown,
        _ => Res::Item(item),
    }
}

fn variant(item: &'static Item, wanted: &str) -> Option<Res> {
    let place = item
        .variants()
        .iter()
        .position(|(ident, _)| name(ident) == wanted && item.kind == Kind::Enum);
    place.map(|at| Res::Variant(item, at))
}

/// The names that globs of well-known foreign modules bring, among those that have a meaning here.
fn foreign_glob(path: Vec<String>, name: &str) -> Option<Res> {
    let names: &[&str] = match (path[0].as_str(), path[path.len() - 1].as_str()) {
        ("prhl", _) => &["choose", "invariant", "reverse_invariant", "reverse_spec"],
        ("log" | "tracing", "log" | "tracing") => &["trace", "debug", "info", "warn", "error"],
        ("std", "cmp") => &["min", "max", "Ordering"],
        ("std", "mem") => &["swap", "replace", "take"],
        ("std", "io" | "fmt") => &["Result"],
        ("std", "Ordering") => &["Less", "Equal", "Greater"],
        _ => &[],
    };
    names
        .contains(&name)
        .then(|| Res::Foreign([path, vec![name.into()]].concat()))
}
