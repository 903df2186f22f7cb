//! Modules and blocks, and the files that they are in.

use super::fill::Table;
use super::item::Place;
use super::krate::Crate;
use super::textual::Textual;
use super::{Attribute, Item, ItemKind, Namespace, Res, Visibility};
use crate::source::{File, split, tree};
use proc_macro2::TokenStream;
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// A module, or a block that has items.
pub struct Module {
    pub name: String,
    pub parent: Option<&'static Module>,
    pub(super) krate: &'static Crate,
    pub(super) is_block: bool,
    /// Whether it stands for a scope that was not found.
    pub(super) is_unread: bool,
    /// The macros that are defined before it.
    pub(super) macros: Textual,
    declaration: Option<&'static Item>,
    file: Option<&'static File>,
    /// Where the files of its modules are, and where a `#[path]` in it starts from.
    folders: [PathBuf; 2],
    /// Its inner attributes. `None` if they remove it.
    attributes: OnceCell<Option<Vec<Attribute>>>,
    written: OnceCell<&'static [&'static Item]>,
    pub(super) lazy: Lazy,
}

/// What is worked out about a module on demand.
#[derive(Default)]
pub(super) struct Lazy {
    pub table: RefCell<Table>,
    pub resolved: RefCell<HashMap<(String, Namespace), Res>>,
    pub traits: OnceCell<Vec<(Res, bool)>>,
    items: OnceCell<Vec<&'static Item>>,
    by_name: OnceCell<HashMap<&'static str, Vec<&'static Item>>>,
    below: OnceCell<Vec<&'static Item>>,
}

impl Module {
    fn empty(krate: &'static Crate) -> Module {
        Module {
            name: String::new(),
            parent: None,
            krate,
            is_block: false,
            is_unread: false,
            macros: Textual::Start,
            declaration: None,
            file: None,
            folders: Default::default(),
            attributes: OnceCell::new(),
            written: OnceCell::new(),
            lazy: Lazy::default(),
        }
    }

    fn with(self, tokens: TokenStream) -> &'static Module {
        let module: &'static Module = Box::leak(Box::new(self));
        let listing = split(tokens, module.krate.config());
        let place = Place {
            module,
            owner: None,
            macros: module.macros,
            written_by: None,
        };
        module.attributes.get_or_init(|| listing.attributes);
        module
            .written
            .get_or_init(|| place.declare(listing.declarations));
        module.enter(module.written());
        module
    }

    /// `own_folder` is where the files of its modules are, if that is not beside it.
    fn with_file(
        self,
        file: &'static File,
        own_folder: Option<PathBuf>,
    ) -> Option<&'static Module> {
        let mut around = std::iter::successors(self.parent, |module| module.parent);
        if around.any(|module| module.file.is_some_and(|own| own.is(file))) {
            return None;
        }
        let beside = file.path.parent()?.to_path_buf();
        let module = Module {
            file: Some(file),
            folders: [own_folder.unwrap_or(beside.clone()), beside],
            ..self
        };
        let module = module.with(file.tokens()?);
        module
            .krate
            .listings
            .borrow_mut()
            .push((file, module.written()));
        Some(module)
    }

    pub(super) fn root_of(krate: &'static Crate, file: &'static File) -> Option<&'static Module> {
        Module::empty(krate).with_file(file, None)
    }

    /// A scope of a crate, of which nothing is known.
    pub(super) fn unread(krate: &'static Crate) -> &'static Module {
        let module = Module {
            is_unread: true,
            ..Module::empty(krate)
        };
        module.with(TokenStream::new())
    }

    /// The scope of an expanded block in this one, if the block has items.
    pub fn block(&'static self, block: &syn::Block) -> Option<&'static Module> {
        let items = block
            .stmts
            .iter()
            .filter(|stmt| matches!(stmt, syn::Stmt::Item(_)));
        let tokens: TokenStream = items.map(quote::ToTokens::to_token_stream).collect();
        (!tokens.is_empty()).then(|| self.nested(tokens, Textual::Anywhere(self)))
    }

    pub(super) fn nested(&'static self, tokens: TokenStream, macros: Textual) -> &'static Module {
        let module = Module {
            parent: Some(self),
            is_block: true,
            macros,
            file: self.file,
            folders: [self.folders[1].clone(), self.folders[1].clone()],
            ..Module::empty(self.krate)
        };
        module.with(tokens)
    }

    pub fn is(&self, other: &Module) -> bool {
        std::ptr::eq(self, other)
    }

    pub fn is_block(&self) -> bool {
        self.is_block
    }

    pub fn is_in_crate_of(&self, other: &Module) -> bool {
        self.krate.is(other.krate)
    }

    pub fn is_library(&self) -> bool {
        self.krate.is_library()
    }

    /// Whether it is of the crate that is being compiled, and so not of a dependency.
    pub fn is_local(&self) -> bool {
        self.krate.is_local()
    }

    pub fn edition(&self) -> u32 {
        self.krate.edition
    }

    /// Its items before any macro is expanded.
    pub(super) fn written(&self) -> &'static [&'static Item] {
        self.written.get().copied().unwrap_or_default()
    }

    pub(super) fn inner_attributes(&self) -> &[Attribute] {
        self.attributes
            .get()
            .and_then(Option::as_deref)
            .unwrap_or_default()
    }

    pub(super) fn is_configured_out(&self) -> bool {
        self.attributes.get().is_some_and(Option::is_none)
    }

    /// Whether it is there in each configuration that a proof covers.
    pub(super) fn is_certain(&self) -> bool {
        !self.inner_attributes().iter().any(Attribute::is_cfg)
            && !self.declaration.is_some_and(Item::has_cfg)
            && self.parent.is_none_or(Module::is_certain)
    }

    /// Its items, with those that macros write. A macro call among them is one that cannot be expanded.
    pub fn items(&'static self) -> &'static [&'static Item] {
        self.fill();
        self.lazy.items.get_or_init(|| self.items_so_far())
    }

    pub fn named(&'static self, name: &str) -> &'static [&'static Item] {
        let by_name = self.lazy.by_name.get_or_init(|| {
            let mut by_name = HashMap::<_, Vec<_>>::new();
            for &item in self.items() {
                by_name.entry(item.name.as_str()).or_default().push(item);
            }
            by_name
        });
        by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// Its items and those of all the modules and unnamed constants in it.
    pub(super) fn below(&'static self) -> &'static [&'static Item] {
        fn collect(module: &'static Module, found: &mut Vec<&'static Item>) {
            for &item in module.items() {
                found.push(item);
                if let Some(inner) = item.inner() {
                    collect(inner, found);
                }
            }
        }
        self.lazy.below.get_or_init(|| {
            let mut found = Vec::new();
            collect(self, &mut found);
            found
        })
    }

    /// The items of the whole crate, and of the blocks around this scope.
    pub(super) fn items_around(&'static self) -> impl Iterator<Item = &'static Item> {
        let blocks = self
            .outwards()
            .filter(|scope| scope.is_block && scope.declaration.is_none());
        let scopes = blocks.chain([self.krate.root()]);
        scopes.flat_map(|scope| scope.below().iter().copied())
    }

    /// All the impls of its crate that are outside bodies, and those of the blocks around it.
    pub fn impls(&'static self) -> Vec<&'static Item> {
        let mut impls = Vec::new();
        for item in self.items_around() {
            if item.kind == ItemKind::Impl {
                impls.push(item);
            }
            impls.extend(item.derived_impls());
        }
        impls
    }

    pub fn may_lack_prelude(&'static self) -> bool {
        self.outwards().any(|scope| {
            let outer = scope
                .declaration
                .iter()
                .flat_map(|item| item.attributes.iter());
            let mut attributes = outer.chain(scope.inner_attributes());
            attributes.any(|attribute| attribute.may_be("no_implicit_prelude"))
        })
    }

    /// This scope and those around it, out to the crate's root.
    pub(super) fn outwards(&'static self) -> impl Iterator<Item = &'static Module> {
        std::iter::successors(Some(self), |module| module.parent)
    }

    /// The scopes whose names are seen here: the blocks around, and the module that those are in.
    pub(super) fn scopes(&'static self) -> impl Iterator<Item = &'static Module> {
        std::iter::successors(Some(self), |scope| scope.parent.filter(|_| scope.is_block))
    }

    /// The module that this scope is, or is a block in.
    pub(super) fn enclosing(&'static self) -> &'static Module {
        self.scopes().last().unwrap_or(self)
    }

    pub(super) fn is_inside(&'static self, other: &Module) -> bool {
        self.outwards().any(|scope| scope.is(other))
    }

    /// Whether something with this visibility, declared in `owner`, can be used here. `None` if that is not known.
    pub fn sees(&'static self, owner: &'static Module, visibility: Visibility) -> Option<bool> {
        let in_crate = self.krate.is(owner.krate);
        match visibility {
            Visibility::Public => Some(true),
            Visibility::Crate => Some(in_crate),
            _ if !in_crate => Some(false),
            _ if self.is_inside(owner.enclosing()) => Some(true),
            _ if self.outwards().any(|scope| scope.is_unread) => None,
            Visibility::Private => Some(false),
            Visibility::Super => Some(self.is_inside(owner.enclosing().parent?.enclosing())),
            Visibility::Restricted => None,
        }
    }

    /// The names of the modules from the crate's root to this one.
    pub fn path(&'static self) -> Vec<&'static str> {
        let names = self.outwards().map(|module| module.name.as_str());
        let mut names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
        names.reverse();
        names
    }
}

impl Item {
    /// The module that a `mod` declares, or the block of an unnamed constant, if that can be read.
    pub(super) fn inner(&'static self) -> Option<&'static Module> {
        let is_unnamed = self.kind == ItemKind::Const && self.name == "_";
        if self.kind != ItemKind::Mod && !is_unnamed {
            return None;
        }
        *self.lazy.inner.get_or_init(|| {
            let may_move =
                |attribute: &Attribute| attribute.is("cfg_attr") && attribute.may_be("path");
            if self
                .attributes
                .iter()
                .any(|attribute| !attribute.is_inert() || may_move(attribute))
            {
                return None;
            }
            let module = Module {
                name: if is_unnamed {
                    String::new()
                } else {
                    self.name.clone()
                },
                parent: Some(self.module),
                is_block: is_unnamed,
                macros: self.macros,
                declaration: Some(self),
                file: self.module.file,
                folders: self.folders(),
                ..Module::empty(self.module.krate)
            };
            match is_unnamed {
                true => self.open_unnamed(module),
                false => self.open_module(module),
            }
        })
    }

    fn open_unnamed(&self, module: Module) -> Option<&'static Module> {
        let [.., equals, block, _] = &self.tokens[..] else {
            return None;
        };
        let block = tree::group(Some(block), proc_macro2::Delimiter::Brace)?;
        tree::is_punct(Some(equals), '=').then(|| module.with(block.stream()))
    }

    fn open_module(&'static self, module: Module) -> Option<&'static Module> {
        let [own, beside] = self.folders();
        let path = match self
            .attributes
            .iter()
            .find(|attribute| attribute.is("path"))
        {
            Some(attribute) => Some(beside.join(attribute.value()?)),
            None => None,
        };
        if let Some(body) = self.body() {
            let folder = path.unwrap_or(own.join(&self.name));
            let folders = [folder.clone(), folder];
            return Some(Module { folders, ..module }.with(body.stream()));
        }
        let file = self.possible_files().into_iter().next()?;
        let is_beside = path.is_some() || file.path.ends_with(Path::new(&self.name).join("mod.rs"));
        module.with_file(file, (!is_beside).then(|| own.join(&self.name)))
    }

    /// The folders of its module, or that of the file which `include!` brings it in from.
    fn folders(&self) -> [PathBuf; 2] {
        let mut calls = std::iter::successors(self.written_by, |call| call.written_by);
        match calls.find_map(|call| call.lazy.included.get()?.path.parent()) {
            Some(folder) => [folder.into(), folder.into()],
            None => self.module.folders.clone(),
        }
    }

    /// The files that a `mod` may stand for, in one configuration or another.
    pub(super) fn possible_files(&self) -> Vec<&'static File> {
        if self.kind != ItemKind::Mod || self.has_body() {
            return Vec::new();
        }
        let ([own, beside], mut paths) = (self.folders(), Vec::new());
        let mut attributes = self.attributes.clone();
        attributes.extend(self.attributes.iter().flat_map(Attribute::conditional));
        for attribute in attributes.iter().filter(|attribute| attribute.is("path")) {
            paths.extend(attribute.value().map(|path| beside.join(path)));
        }
        if !self.has_attribute("path") {
            paths.push(own.join(format!("{}.rs", self.name)));
            paths.push(own.join(&self.name).join("mod.rs"));
        }
        paths
            .iter()
            .filter_map(|path| self.module.krate.open(path))
            .collect()
    }
}
