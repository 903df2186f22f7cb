//! rustc has compiled these crates, so each of their imports names something, and each macro call matches a rule.

use crate::compiler::Compiler;
use crate::resolve::krate::Crate;
use crate::resolve::macros::Meaning;
use crate::resolve::{Item, ItemKind, Module, Namespace, Res, expand_function};
use crate::source::Extern;
use std::path::{Path, PathBuf};

#[derive(Debug, Default)]
struct Survey {
    imports: usize,
    functions: usize,
    /// What rustc has and is not found, or is found and not understood.
    faults: Vec<String>,
    /// What is rightly left unknown, or may be.
    doubts: Vec<String>,
}

impl Survey {
    fn of(root: &'static Module) -> Survey {
        let mut survey = Survey::default();
        for item in root.below() {
            survey.item(item);
            for member in item.members() {
                survey.item(member);
            }
        }
        root.may_hide_impl("");
        survey
    }

    fn item(&mut self, item: &'static Item) {
        let at = format!(
            "{} at line {}",
            item.module.path().join("::"),
            item.extent().start.line
        );
        match item.kind {
            ItemKind::Use => self.imports(item, &at),
            ItemKind::Expansion if let Some((path, _)) = item.call() => {
                match item.module.macro_at(&path, item.start, item.macros) {
                    Meaning::Rules(_) => {
                        self.faults.push(format!("{at}: {path:?} is not expanded"))
                    }
                    Meaning::Std(_) => {}
                    _ => self.doubts.push(format!("{at}: {path:?} is not found")),
                }
            }
            ItemKind::Expansion | ItemKind::MacroRules | ItemKind::Mod | ItemKind::Other => {}
            _ if item.syntax().is_none() => self
                .doubts
                .push(format!("{at}: `{}` is not parsed", item.name)),
            ItemKind::Fn => {
                self.functions += 1;
                if let Err(failure) = expand_function(item.module, item.function().unwrap()) {
                    self.doubts
                        .push(format!("{at}: {}", failure.text.lines().next().unwrap()));
                }
            }
            _ => {}
        }
    }

    fn imports(&mut self, item: &'static Item, at: &str) {
        let imports = item.module.lazy.table.borrow().imports.clone();
        for import in imports.into_iter().filter(|import| import.item.is(item)) {
            self.imports += 1;
            let namespaces = [Namespace::Type, Namespace::Value, Namespace::Macro];
            let targets: Vec<_> = namespaces
                .into_iter()
                .filter_map(|own| import.target(own))
                .collect();
            if targets.is_empty() {
                self.faults
                    .push(format!("{at}: {:?} names nothing", import.path));
            } else if targets
                .iter()
                .all(|found| matches!(found.res, Res::Unknown))
            {
                self.doubts
                    .push(format!("{at}: {:?} is unknown", import.path));
            }
        }
    }
}

/// The libraries in one of Cargo's `deps` folders.
fn libraries(folder: &Path) -> Vec<Extern> {
    let mut paths: Vec<PathBuf> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "rmeta"));
    paths.sort();
    let library = |path: &PathBuf| Extern::from_argument(&format!("library={}", path.display()));
    paths.iter().map(library).collect()
}

#[test]
fn our_own_dependencies_are_read_without_a_fault() {
    let folder = std::env::current_exe().unwrap().with_file_name("");
    let libraries = libraries(&folder);
    for name in ["num_traits", "quote"] {
        let mut builds = libraries.iter().filter(|library| library.name == name);
        let survey = Survey::of(builds.find_map(Crate::dependency).unwrap());
        assert!(
            survey.faults.is_empty() && survey.imports > 20 && survey.functions > 100,
            "{survey:#?}"
        );
    }
}

/// `SURVEY=project/target/debug/deps cargo test -p prhl-rust any_crates -- --ignored --nocapture`
#[test]
#[ignore = "it needs the crates of another project"]
fn any_crates_are_read_without_a_fault() {
    // The target's settings come from the compiler, which this process is not.
    let rustc = Compiler {
        executable: "rustc".into(),
        arguments: vec!["rustc".into()],
        process: 0,
        started: 0,
    };
    rustc.adopt();
    let mut faults = 0;
    for library in libraries(Path::new(&std::env::var("SURVEY").unwrap())) {
        let Some(root) = Crate::dependency(&library) else {
            println!("{}: not read", library.name);
            continue;
        };
        let survey = Survey::of(root);
        let counts = (
            survey.imports,
            survey.functions,
            survey.faults.len(),
            survey.doubts.len(),
        );
        println!(
            "{}: (imports, functions, faults, doubts) = {counts:?}",
            library.name
        );
        for line in survey
            .faults
            .iter()
            .take(5)
            .chain(survey.doubts.iter().take(5))
        {
            println!("    {line}");
        }
        faults += survey.faults.len();
    }
    assert_eq!(faults, 0);
}
