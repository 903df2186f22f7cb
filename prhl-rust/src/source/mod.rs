//! The crate's own source, read from disk once for each compilation: its modules, items and names.
//!
//! Nothing here knows about types. Whatever is in doubt resolves to [`Res::Unknown`].

mod hidden;
mod invocation;
mod item;
mod locate;
pub mod outline;
mod resolve;

pub use crate::tokens::unquoted;
pub use invocation::invocation;
pub use item::{Attribute, Item, Kind, Visibility};
pub use locate::{Home, locate};
pub use resolve::{Namespace, Res};

use proc_macro2::{Span, TokenStream};
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// A module, or a block that has items.
#[derive(Default)]
pub struct Module {
    pub name: String,
    pub parent: Option<&'static Module>,
    is_block: bool,
    /// Whether it may have items that were not read.
    blind: bool,
    /// Whether it is the model of the standard library.
    library: bool,
    file: Option<PathBuf>,
    /// The text, if the module is a whole file.
    text: Option<&'static str>,
    /// Where the files of its modules are, and where a `#[path]` in it starts from.
    folders: [PathBuf; 2],
    contents: OnceCell<Contents>,
    all_items: OnceCell<Vec<&'static Item>>,
    traits: OnceCell<Vec<&'static Item>>,
    hidden: OnceCell<hidden::Hidden>,
}

#[derive(Default)]
struct Contents {
    items: Vec<&'static Item>,
    by_name: HashMap<String, Vec<&'static Item>>,
    imports: Vec<resolve::Import>,
    has_expansions: bool,
}

thread_local! {
    /// A token of each file that was read.
    static FILES: RefCell<Vec<(Span, PathBuf)>> = const { RefCell::new(Vec::new()) };
    static LIBRARY: &'static Module = {
        let hashed = include_str!("../library/collections.rs");
        let text = [
            include_str!("../library/numbers.rs"),
            include_str!("../library/options.rs"),
            include_str!("../library/sequences.rs"),
            include_str!("../library/quantities.rs"),
            hashed,
            &hashed.replace("Hash", "BTree"),
        ];
        Module { library: true, ..Module::default() }.with(text.concat().parse().expect("the library is Rust tokens"))
    };
}

/// The model of the standard library.
pub fn library() -> &'static Module {
    LIBRARY.with(|library| *library)
}

/// The files that have been read.
pub fn files() -> Vec<PathBuf> {
    FILES.with_borrow(|files| files.iter().map(|(_, path)| path.clone()).collect())
}

/// The file that a token was read from.
pub fn file_of(span: Span) -> Option<PathBuf> {
    FILES.with_borrow(|files| {
        files
            .iter()
            .find(|(token, _)| token.join(span).is_some())
            .map(|(_, path)| path.clone())
    })
}

/// Reads a file as rustc does: without its byte-order mark and its shebang, and with CRLF as LF.
fn read(path: &Path) -> Option<(&'static str, TokenStream)> {
    let text = std::fs::read_to_string(path).ok()?;
    let text = text
        .strip_prefix('\u{feff}')
        .unwrap_or(&text)
        .replace("\r\n", "\n");
    let shebang = text
        .strip_prefix("#!")
        .is_some_and(|rest| !rest.trim_start().starts_with('['));
    let start = if shebang { text.find('\n')? } else { 0 };
    // The lexer would skip a second mark, and count offsets from there.
    let text = text.leak()[start..].trim_start_matches('\u{feff}');
    let tokens: TokenStream = text.parse().ok()?;
    FILES.with_borrow_mut(|files| {
        files.extend(
            tokens
                .clone()
                .into_iter()
                .next()
                .map(|first| (first.span(), path.into())),
        )
    });
    Some((text, tokens))
}

impl Module {
    fn with(self, tokens: TokenStream) -> &'static Module {
        let module: &'static Module = Box::leak(Box::new(self));
        let (items, inner_attributes) = item::split(tokens, module, None);
        let mut contents = Contents {
            items,
            ..Contents::default()
        };
        // Without the prelude, its names could be anything.
        contents.has_expansions = inner_attributes
            .iter()
            .any(|attribute| attribute.name == "no_implicit_prelude");
        for &item in &contents.items {
            match item.kind {
                Kind::Use => resolve::imports(item, &mut contents.imports),
                Kind::Expansion => contents.has_expansions = true,
                _ => contents
                    .by_name
                    .entry(item.name.clone())
                    .or_default()
                    .push(item),
            }
        }
        module.contents.get_or_init(|| contents);
        module
    }

    /// A module in a file. `owns_folder` says that its modules are beside it, as with `lib.rs` and `mod.rs`.
    fn from_file(
        name: &str,
        parent: Option<&'static Module>,
        path: &Path,
        owns_folder: bool,
    ) -> Option<&'static Module> {
        outline::note_file();
        let file = path.canonicalize().ok()?;
        let around = std::iter::successors(parent, |module| module.parent);
        if around
            .into_iter()
            .any(|module| module.file.as_ref() == Some(&file))
        {
            return None;
        }
        let folder = path.parent()?.to_path_buf();
        let folders = [
            if owns_folder {
                folder.clone()
            } else {
                folder.join(name)
            },
            folder,
        ];
        let (text, tokens) = read(path)?;
        Some(
            Module {
                name: name.into(),
                parent,
                file: Some(file),
                text: Some(text),
                folders,
                ..Module::default()
            }
            .with(tokens),
        )
    }

    /// A scope of which nothing is known.
    fn unread() -> &'static Module {
        Module {
            blind: true,
            ..Module::default()
        }
        .with(TokenStream::new())
    }

    /// The scope of a block in this one, if the block has items.
    pub fn block(&'static self, block: &syn::Block) -> Option<&'static Module> {
        let items = block
            .stmts
            .iter()
            .filter(|stmt| matches!(stmt, syn::Stmt::Item(_)));
        let tokens: TokenStream = items.map(quote::ToTokens::to_token_stream).collect();
        (!tokens.is_empty()).then(|| self.nested(tokens))
    }

    fn nested(&'static self, tokens: TokenStream) -> &'static Module {
        let (file, folders) = (self.file.clone(), self.folders.clone());
        Module {
            parent: Some(self),
            is_block: true,
            library: self.library,
            file,
            folders,
            ..Module::default()
        }
        .with(tokens)
    }

    fn contents(&self) -> &Contents {
        self.contents
            .get()
            .expect("a module is filled as it is made")
    }

    pub fn items(&self) -> &[&'static Item] {
        &self.contents().items
    }

    pub fn named(&self, name: &str) -> &[&'static Item] {
        self.contents().by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The first member of this name, among the impls whose headers mention `owner`.
    pub fn member(&self, owner: &str, name: &str) -> Option<&'static Item> {
        self.items()
            .iter()
            .filter(|item| item.header_mentions(owner))
            .find_map(|item| item.member(name).next())
    }

    pub fn is(&self, other: &Module) -> bool {
        std::ptr::eq(self, other)
    }

    pub fn is_library(&self) -> bool {
        self.library
    }

    /// This scope and those around it, out to the crate's root.
    fn outwards(&'static self) -> impl Iterator<Item = &'static Module> {
        std::iter::successors(Some(self), |module| module.parent)
    }

    fn root(&'static self) -> &'static Module {
        self.outwards().last().unwrap_or(self)
    }

    /// The module that this scope is, or is a block in.
    fn enclosing(&'static self) -> &'static Module {
        self.outwards()
            .find(|module| !module.is_block)
            .unwrap_or(self)
    }

    /// Whether it is only there in some configurations.
    pub fn is_conditional(&self) -> bool {
        self.parent.is_some_and(|parent| {
            parent
                .named(&self.name)
                .iter()
                .any(|item| item.kind == Kind::Mod && item.has_cfg())
        })
    }

    /// The names of the modules from the crate's root to this one.
    pub fn path(&'static self) -> Vec<&'static str> {
        let mut names: Vec<_> = self
            .outwards()
            .map(|module| module.name.as_str())
            .filter(|name| !name.is_empty())
            .collect();
        names.reverse();
        names
    }

    /// The impls, traits and macros of all the crate's modules, and of the blocks around this scope.
    pub fn crate_items(&'static self) -> impl Iterator<Item = &'static Item> {
        fn collect(module: &'static Module, found: &mut Vec<&'static Item>) {
            for &item in module.items() {
                match item.kind {
                    Kind::Mod => item
                        .inner()
                        .into_iter()
                        .for_each(|inner| collect(inner, found)),
                    Kind::Impl
                    | Kind::Trait
                    | Kind::MacroRules
                    | Kind::Expansion
                    | Kind::ExternCrate => found.push(item),
                    _ => {}
                }
            }
        }
        let scopes = self
            .outwards()
            .filter(|module| module.is_block || module.parent.is_none());
        scopes.flat_map(|module| {
            let items = module.all_items.get_or_init(|| {
                let mut found = Vec::new();
                collect(module, &mut found);
                found
            });
            items.iter().copied()
        })
    }
}

impl Item {
    /// The files that a `mod` item may stand for, in one configuration or another.
    fn possible_files(&self) -> Vec<PathBuf> {
        let ([own, beside], conditional) = (
            &self.module.folders,
            Vec::from_iter(self.attributes.iter().flat_map(Attribute::conditional)),
        );
        let named = self
            .attributes
            .iter()
            .chain(&conditional)
            .filter_map(|attribute| Some(beside.join(attribute.file()?)));
        let usual = [
            own.join(format!("{}.rs", self.name)),
            own.join(&self.name).join("mod.rs"),
        ];
        named.chain(usual).filter(|_| !self.has_body()).collect()
    }

    /// The module that a `mod` item declares, if it can be read.
    pub fn inner(&'static self) -> Option<&'static Module> {
        *self.inner.get_or_init(|| {
            let (parent, name) = (self.module, self.name.as_str());
            let path = self
                .attributes
                .iter()
                .find(|attribute| attribute.name == "path");
            let path = path.map(|attribute| Some(parent.folders[1].join(attribute.file()?)));
            match (self.body(), path) {
                _ if self.kind != Kind::Mod || !self.attributes.iter().all(Attribute::is_inert) => {
                    None
                }
                (Some(body), path) => {
                    let folder = path.unwrap_or_else(|| Some(parent.folders[0].join(name)))?;
                    let (file, folders) = (parent.file.clone(), [folder.clone(), folder]);
                    Some(
                        Module {
                            name: name.into(),
                            parent: Some(parent),
                            file,
                            folders,
                            ..Module::default()
                        }
                        .with(body.stream()),
                    )
                }
                (None, Some(path)) => Module::from_file(name, Some(parent), &path?, true),
                (None, None) => Module::from_file(
                    name,
                    Some(parent),
                    &parent.folders[0].join(format!("{name}.rs")),
                    false,
                )
                .or_else(|| {
                    Module::from_file(
                        name,
                        Some(parent),
                        &parent.folders[0].join(name).join("mod.rs"),
                        true,
                    )
                }),
            }
        })
    }
}
