//! A crate whose source is read: the one that is being compiled, a dependency, or the model of std.

use super::hidden::Hidden;
use super::rules::Fuel;
use super::{Item, Module, Res, foreign};
use crate::protocol::DOLLAR_CRATE;
use crate::source::{Build, Config, Extern, File, invocation};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

/// The tokens that all the macros in a crate's item positions may match and write.
const FUEL: usize = 5_000_000;

enum Role {
    Compiled,
    Dependency(Build),
    Library,
    /// Made from a string, for a test.
    #[cfg(test)]
    Sample(Config),
}

pub struct Crate {
    pub edition: u32,
    /// What `$crate` is written as in the expansions of its macros.
    pub dollar_name: String,
    pub fuel: Fuel,
    role: Role,
    root: OnceCell<&'static Module>,
    externs: RefCell<HashMap<String, Option<Res>>>,
    /// The items that are written in each file, once for each time that the file is used.
    pub listings: RefCell<Vec<(&'static File, &'static [&'static Item])>>,
    /// The macros with `#[macro_export]`, and the names of all items, as far as they have been met.
    exported: RefCell<HashMap<String, Vec<&'static Item>>>,
    pub names: RefCell<HashSet<&'static str>>,
    search: Cell<Search>,
    macro_names: OnceCell<HashSet<&'static str>>,
    pub hidden: OnceCell<Hidden>,
}

/// How far the modules have been searched for exported macros.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Search {
    NotAtAll,
    AsWritten,
    Expanded,
}

thread_local! {
    static CRATES: RefCell<Vec<&'static Crate>> = RefCell::default();
    /// By their artifacts, without the ending, so that two ways to one dependency lead to the same items.
    static DEPENDENCIES: RefCell<HashMap<PathBuf, Option<&'static Module>>> = RefCell::default();
    static COMPILED: &'static Crate = {
        let krate = Crate::new(Role::Compiled, invocation().edition);
        let file = invocation().root.as_ref().and_then(|root| File::open(root, true));
        let root = file.and_then(|file| Module::root_of(krate, file));
        krate.root.get_or_init(|| root.unwrap_or_else(|| Module::unread(krate)));
        krate
    };
}

impl Crate {
    fn new(role: Role, edition: u32) -> &'static Crate {
        let krate = Box::leak(Box::new(Crate {
            edition,
            dollar_name: format!("{DOLLAR_CRATE}_{}", CRATES.with_borrow(Vec::len)),
            fuel: Fuel::new(FUEL),
            role,
            root: OnceCell::new(),
            externs: RefCell::default(),
            listings: RefCell::default(),
            exported: RefCell::default(),
            names: RefCell::default(),
            search: Cell::new(Search::NotAtAll),
            macro_names: OnceCell::new(),
            hidden: OnceCell::new(),
        }));
        CRATES.with_borrow_mut(|crates| crates.push(krate));
        krate
    }

    pub fn compiled() -> &'static Crate {
        COMPILED.with(|krate| *krate)
    }

    pub fn library(text: &str) -> &'static Module {
        let krate = Crate::new(Role::Library, 2024);
        let file = File::new(std::path::Path::new("library.rs"), text, false);
        krate
            .root
            .get_or_init(|| Module::root_of(krate, file).expect("the library is Rust tokens"))
    }

    /// The root of a crate that has this text, compiled with these `--cfg` settings.
    #[cfg(test)]
    pub fn sample(text: &str, edition: u32, settings: &[&str]) -> &'static Module {
        let krate = Crate::new(Role::Sample(Config::new(settings)), edition);
        let file = File::new(std::path::Path::new("sample.rs"), text, false);
        krate
            .root
            .get_or_init(|| Module::root_of(krate, file).expect("the sample is Rust tokens"))
    }

    pub fn dependency(dependency: &Extern) -> Option<&'static Module> {
        let key = dependency.artifact.as_ref()?.with_extension("");
        if let Some(known) = DEPENDENCIES.with_borrow(|known| known.get(&key).copied()) {
            return known;
        }
        let read = || {
            let build = dependency.build()?;
            let (file, edition) = (File::open(build.files.first()?, false)?, build.edition);
            let krate = Crate::new(Role::Dependency(build), edition);
            let root = Module::root_of(krate, file)?;
            Some(*krate.root.get_or_init(|| root))
        };
        let root = read();
        DEPENDENCIES.with_borrow_mut(|known| known.insert(key, root));
        root
    }

    /// The crate that a `$crate` was written for.
    pub fn by_dollar_name(name: &str) -> Option<&'static Crate> {
        let number: usize = name
            .strip_prefix(DOLLAR_CRATE)?
            .strip_prefix('_')?
            .parse()
            .ok()?;
        CRATES.with_borrow(|crates| crates.get(number).copied())
    }

    pub fn is(&self, other: &Crate) -> bool {
        std::ptr::eq(self, other)
    }

    pub fn is_library(&self) -> bool {
        matches!(self.role, Role::Library)
    }

    pub fn is_local(&self) -> bool {
        !matches!(self.role, Role::Dependency(_) | Role::Library)
    }

    pub fn root(&self) -> &'static Module {
        self.root
            .get()
            .expect("a crate gets its root as it is made")
    }

    pub fn config(&self) -> &Config {
        match &self.role {
            Role::Compiled | Role::Library => &invocation().config,
            Role::Dependency(build) => &build.config,
            #[cfg(test)]
            Role::Sample(config) => config,
        }
    }

    pub fn open(&self, path: &std::path::Path) -> Option<&'static File> {
        File::open(path, matches!(self.role, Role::Compiled))
    }

    /// What `env!` gives.
    pub fn variable(&self, name: &str) -> Option<String> {
        let Role::Dependency(build) = &self.role else {
            return std::env::var(name).ok();
        };
        let found = build.environment.iter().find(|(own, _)| own == name);
        found.map(|(_, value)| value.clone())
    }

    pub fn extern_named(&self, name: &str) -> Option<Extern> {
        match &self.role {
            Role::Dependency(build) => build.dependency(name),
            Role::Library => None,
            _ => invocation()
                .externs
                .iter()
                .find(|own| own.known_as == name)
                .cloned(),
        }
    }

    /// The root of the crate that this one knows by a name.
    pub fn extern_crate(&self, name: &str) -> Option<Res> {
        if let Some(known) = self.externs.borrow().get(name) {
            return known.clone();
        }
        let found = match self.extern_named(name) {
            Some(other)
                if foreign::is_worth_reading(&other)
                    && let Some(root) = Crate::dependency(&other) =>
            {
                Some(Res::Module(root))
            }
            Some(other) => Some(foreign::root_of(&other)),
            None => foreign::standard(name),
        };
        self.externs.borrow_mut().insert(name.into(), found.clone());
        found
    }

    pub fn export(&self, definition: &'static Item) {
        let mut exported = self.exported.borrow_mut();
        exported
            .entry(definition.name.clone())
            .or_default()
            .push(definition);
    }

    /// The macros of a name that are in its root, wherever they are defined. Opens no more modules than it must.
    pub fn exported(&self, name: &str) -> Vec<&'static Item> {
        let is_dependency = matches!(self.role, Role::Dependency(_));
        loop {
            let found = self
                .exported
                .borrow()
                .get(name)
                .cloned()
                .unwrap_or_default();
            if found.iter().any(|item| !item.has_cfg()) || !self.may_define_macro(name) {
                return found;
            }
            match self.search.get() {
                Search::NotAtAll => {
                    self.search.set(Search::AsWritten);
                    open_written_modules(self.root());
                }
                // Within its own crate, rustc gives no path to a macro that another macro exports.
                Search::AsWritten if is_dependency => {
                    self.search.set(Search::Expanded);
                    fill_modules(self.root());
                }
                _ => return found,
            }
        }
    }

    /// Goes by the text of a dependency's files, which is much cheaper than opening its modules.
    pub fn may_define_macro(&self, name: &str) -> bool {
        let Role::Dependency(build) = &self.role else {
            return true;
        };
        let names = self.macro_names.get_or_init(|| {
            let files = build
                .files
                .iter()
                .filter_map(|path| File::open(path, false));
            files.flat_map(|file| exported_names(file.text)).collect()
        });
        names.contains(name) || names.contains("")
    }
}

/// The word after each `macro_rules!` in a text that exports any. It is empty where the name is not plain to see.
fn exported_names(text: &str) -> Vec<&str> {
    if !text.contains("macro_export") {
        return Vec::new();
    }
    let mut names = Vec::new();
    for after in text.split("macro_rules").skip(1) {
        if let Some(rest) = after.trim_start().strip_prefix('!') {
            let rest = rest.trim_start().trim_start_matches("r#");
            let is_end = |letter: char| !letter.is_alphanumeric() && letter != '_';
            let name = rest.split(is_end).next().unwrap_or_default();
            if !name.is_empty() || rest.starts_with(['$', '/']) {
                names.push(name);
            }
        }
    }
    names
}

fn open_written_modules(module: &'static Module) {
    for inner in module.written().iter().filter_map(|item| item.inner()) {
        open_written_modules(inner);
    }
}

fn fill_modules(module: &'static Module) {
    module.fill();
    for inner in module.items_so_far().iter().filter_map(|item| item.inner()) {
        fill_modules(inner);
    }
}
