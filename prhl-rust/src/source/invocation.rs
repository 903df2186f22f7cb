//! What the command line of the compiler that loaded this macro says about the crate.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

#[derive(Default, Hash)]
pub struct Invocation {
    /// The crate's root file.
    pub root: Option<PathBuf>,
    pub crate_name: String,
    /// The name under which the crate knows each dependency, and the dependency's own.
    pub externs: Vec<(String, String)>,
    pub edition: u32,
    pub is_test: bool,
    /// Whether the host is rust-analyzer's macro server.
    pub in_editor: bool,
    pub in_clippy: bool,
    /// Of all the above.
    pub digest: u64,
}

pub fn invocation() -> &'static Invocation {
    static INVOCATION: LazyLock<Invocation> = LazyLock::new(|| {
        let invocation = Invocation::new(&crate::compiler::compiler().arguments);
        Invocation {
            digest: BuildHasherDefault::<DefaultHasher>::new().hash_one(&invocation),
            ..invocation
        }
    });
    &INVOCATION
}

impl Invocation {
    fn new(arguments: &[String]) -> Invocation {
        let values = |flag: &'static str| {
            let value =
                move |(at, argument): (usize, &'_ String)| match argument.strip_prefix(flag)? {
                    "" => arguments.get(at + 1).cloned(),
                    rest => rest.strip_prefix('=').map(String::from),
                };
            arguments.iter().enumerate().filter_map(value)
        };
        let stem = |path: &str| {
            Path::new(path)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let dependency = |value: String| {
            let (name, path) = value.split_once('=').unwrap_or((&value, &value));
            let file = stem(path);
            let own = file
                .strip_prefix("lib")
                .unwrap_or(&file)
                .split('-')
                .next()
                .unwrap_or_default()
                .to_string();
            (name.rsplit(':').next().unwrap_or(name).to_string(), own)
        };
        let root = arguments
            .iter()
            .skip(1)
            .find(|argument| argument.ends_with(".rs") && Path::new(argument).is_file());
        let program = stem(arguments.first().map_or("", String::as_str));
        Invocation {
            root: root.map(PathBuf::from),
            crate_name: values("--crate-name")
                .next()
                .or(root.map(|root| stem(root)))
                .unwrap_or_default(),
            externs: values("--extern").map(dependency).collect(),
            edition: values("--edition")
                .next()
                .and_then(|year| year.parse().ok())
                .unwrap_or(if root.is_some() { 2015 } else { 2024 }),
            is_test: arguments.iter().any(|argument| argument == "--test"),
            in_editor: program.contains("rust-analyzer") || program.contains("proc-macro-srv"),
            in_clippy: program.contains("clippy"),
            digest: 0,
        }
    }
}
