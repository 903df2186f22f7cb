//! Who may import whom. A layer is a folder or a file at the top of a crate's `src`.

use crate::support::{ROOT, sources};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const CRATES: [&str; 4] = ["prhl-core", "prhl-macros", "prhl-rust", "prhl-worker"];
const STAGES: [&str; 6] = [
    "source",
    "resolve",
    "infer",
    "elaborate",
    "validate",
    "lower",
];

/// For each layer, what it imports, each with a file that does so. Another crate's item is named with that crate.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

/// The paths in some tokens, with `a::{b, c}` as two. A path that is renamed with `as` comes with its new name.
fn paths(tokens: TokenStream, prefix: &[String], found: &mut Vec<(Vec<String>, Option<String>)>) {
    let mut path = prefix.to_vec();
    let mut after_colons = !prefix.is_empty();
    let mut trees = tokens.into_iter().peekable();
    while let Some(tree) = trees.next() {
        match tree {
            TokenTree::Punct(punct) if punct.as_char() == ':' => {
                let is_colon = |next: &TokenTree| next.to_string() == ":";
                after_colons = trees.next_if(is_colon).is_some();
                continue;
            }
            TokenTree::Ident(word) if word == "as" => {
                let name = trees.peek().map(TokenTree::to_string);
                found.push((std::mem::take(&mut path), name));
            }
            TokenTree::Ident(word) if after_colons => path.push(word.to_string()),
            TokenTree::Punct(punct) if after_colons && punct.as_char() == '*' => {
                path.push("*".into())
            }
            TokenTree::Group(list) if after_colons && list.delimiter() == Delimiter::Brace => {
                paths(list.stream(), &std::mem::take(&mut path), found);
            }
            other => {
                if path.len() > prefix.len() {
                    found.push((path, None));
                }
                path = prefix.to_vec();
                match other {
                    TokenTree::Ident(word) => path.push(word.to_string()),
                    TokenTree::Group(group) => paths(group.stream(), &[], found),
                    _ => {}
                }
                after_colons = !prefix.is_empty();
                continue;
            }
        }
        after_colons = false;
    }
    if path.len() > prefix.len() {
        found.push((path, None));
    }
}

fn paths_in(text: &str) -> Vec<(Vec<String>, Option<String>)> {
    // Tests may use any layer to set their input up, and stand last in a file.
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut found = Vec::new();
    paths(code.parse().unwrap(), &[], &mut found);
    found
}

/// The layer that each name at a crate's root comes from.
fn layers_by_name(root: &str, layers: &BTreeSet<&str>) -> BTreeMap<String, String> {
    let mut names = BTreeMap::new();
    for (path, new_name) in paths_in(root) {
        if let [layer, .., name] = path.as_slice()
            && layers.contains(layer.as_str())
        {
            names.insert(new_name.unwrap_or(name.clone()), layer.clone());
        }
    }
    for layer in layers {
        names.insert(layer.to_string(), layer.to_string());
    }
    names
}

/// `files` are a crate's, by their paths below `src`.
fn imports(files: &[(String, String)]) -> Imports {
    let layer_of = |file: &'_ str| file.split(['/', '.']).next().unwrap().to_string();
    let layers = Vec::from_iter(files.iter().map(|(file, _)| layer_of(file)));
    let (_, root) = files.iter().find(|(file, _)| file == "lib.rs").unwrap();
    let names = layers_by_name(root, &layers.iter().map(String::as_str).collect());
    let mut imports = Imports::new();
    for ((file, text), layer) in files.iter().zip(&layers) {
        if file == "lib.rs" || file.split(['/', '.']).any(|part| part == "tests") {
            continue;
        }
        let depth = file.trim_end_matches("/mod.rs").split('/').count();
        let own = imports.entry(layer.clone()).or_default();
        for (path, _) in paths_in(text) {
            let steps_up = path.iter().take_while(|word| *word == "super").count();
            let imported = match path.as_slice() {
                [krate, name, ..] if krate == "prhl_core" => Some(format!("{krate}::{name}")),
                [krate, name, ..] if krate == "crate" => names.get(name).cloned(),
                _ if steps_up == depth => path.get(depth).and_then(|name| names.get(name)).cloned(),
                _ => None,
            };
            if let Some(imported) = imported.filter(|imported| imported != layer) {
                own.insert(imported, file.clone());
            }
        }
    }
    imports
}

fn imports_of(krate: &str) -> Imports {
    let folder = Path::new(ROOT).join(krate).join("src");
    let mut files = Vec::new();
    for (path, text) in sources(folder.to_str().unwrap()) {
        let path = path.strip_prefix(&folder).unwrap().to_str().unwrap();
        // The model of std is text for the verifier to read, and no module.
        if !path.starts_with("library/") {
            files.push((path.replace('\\', "/"), text));
        }
    }
    imports(&files)
}

/// Everything that a layer imports, directly or not, each with the chain of files that leads there.
fn reached(imports: &Imports, start: &str) -> BTreeMap<String, String> {
    let mut reached = BTreeMap::new();
    let mut pending = vec![(start.to_string(), String::new())];
    while let Some((layer, chain)) = pending.pop() {
        for (imported, file) in imports.get(&layer).into_iter().flatten() {
            if !reached.contains_key(imported) {
                let chain = format!("{chain}{file} imports {imported}. ");
                reached.insert(imported.clone(), chain.clone());
                pending.push((imported.clone(), chain));
            }
        }
    }
    reached
}

fn cycles(imports: &Imports) -> Vec<String> {
    let cycle = |layer: &String| reached(imports, layer).remove(layer);
    imports.keys().filter_map(cycle).collect()
}

#[test]
fn no_cycle_joins_two_layers() {
    for krate in CRATES {
        assert_eq!(cycles(&imports_of(krate)), [""; 0], "in {krate}");
    }
}

#[test]
fn a_stage_imports_only_earlier_ones_and_only_the_last_knows_the_logic() {
    let imports = imports_of("prhl-rust");
    for (place, stage) in STAGES.into_iter().enumerate() {
        assert!(imports.contains_key(stage), "there is no stage {stage}");
        for (imported, chain) in reached(&imports, stage) {
            assert!(!STAGES[place..].contains(&imported.as_str()), "{chain}");
            let is_logic = imported.starts_with("prhl_core::") && imported != "prhl_core::Int";
            assert!(!is_logic || stage == "lower", "{chain}");
        }
    }
}

#[test]
fn a_cycle_is_seen_however_it_is_spelled() {
    let cycles_with = |back: &str| {
        let files = [
            (
                "lib.rs",
                "mod a; mod b; pub use a::{inner::Thing as Other};",
            ),
            ("a/mod.rs", "use crate::b;"),
            ("b/deep.rs", back),
        ];
        cycles(&imports(
            &files.map(|(file, text)| (file.into(), text.into())),
        ))
        .len()
    };
    for back in [
        "use crate::a::Thing;",
        "use crate::{b, a::{self, Thing}};",
        "fn f(x: crate::Other) {}",
        "fn f() { m!(super::super::a::g()) }",
    ] {
        assert_eq!(cycles_with(back), 2, "{back}");
    }
    assert_eq!(
        cycles_with("use super::a; /* crate::a */ const A: &str = \"crate::a\";"),
        0
    );
}
