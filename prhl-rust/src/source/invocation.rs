//! What the command line of the compiler that loaded this macro says about the crate.

use super::arguments::values;
use super::cfg::{self, Config, Setting};
use super::{Extern, cargo};
use crate::compiler::compiler;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{LazyLock, OnceLock};

pub struct Invocation {
    /// The crate's root file.
    pub root: Option<PathBuf>,
    pub crate_name: String,
    pub externs: Vec<Extern>,
    pub edition: u32,
    pub is_test: bool,
    pub config: Config,
    /// Of all that the command line says, and of the files of the compiler and the dependencies.
    pub digest: u64,
    /// The flags that the target's settings depend on. `None` if the host is no compiler that can be asked.
    target_flags: Option<Vec<String>>,
    target_settings: OnceLock<Option<Vec<Setting>>>,
}

pub fn invocation() -> &'static Invocation {
    static INVOCATION: LazyLock<Invocation> = LazyLock::new(|| {
        let mut invocation = Invocation::new(&compiler().arguments);
        invocation.digest = invocation.digest();
        invocation
    });
    &INVOCATION
}

fn stem(path: &str) -> String {
    let stem = Path::new(path).file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

fn target_flags(arguments: &[String]) -> Vec<String> {
    let mut flags = Vec::new();
    for flag in [
        "--target",
        "--crate-type",
        "--sysroot",
        "--codegen",
        "-C",
        "-Z",
    ] {
        for value in values(arguments, flag) {
            // These differ from one folder to the next, and change no setting.
            let is_local = ["incremental", "metadata", "extra-filename"];
            if !is_local.iter().any(|name| value.starts_with(name)) {
                flags.extend([flag.to_string(), value.to_string()]);
            }
        }
    }
    flags
}

impl Invocation {
    pub fn new(arguments: &[String]) -> Invocation {
        let is_root =
            |argument: &&String| argument.ends_with(".rs") && Path::new(argument).is_file();
        let root = arguments.iter().skip(1).find(is_root);
        let program = stem(arguments.first().map_or("", String::as_str));
        let in_clippy = program.contains("clippy");
        let in_rustdoc = program.contains("rustdoc");
        let is_test = arguments.iter().any(|argument| argument == "--test");

        let mut settings = values(arguments, "--cfg");
        for (name, is_set) in [
            ("test", is_test),
            ("clippy", in_clippy),
            ("doc", in_rustdoc),
        ] {
            if is_set {
                settings.push(name);
            }
        }
        let crate_name = match values(arguments, "--crate-name").first() {
            Some(name) => name.to_string(),
            None => root.map(|root| stem(root)).unwrap_or_default(),
        };
        let written_edition = values(arguments, "--edition").first().copied();
        let default_edition = if root.is_some() { 2015 } else { 2024 };
        let externs = values(arguments, "--extern").into_iter();
        Invocation {
            root: root.map(PathBuf::from),
            crate_name,
            externs: externs.map(Extern::from_argument).collect(),
            edition: written_edition.map_or(default_edition, |year| year.parse().unwrap_or(2024)),
            is_test,
            config: Config::new(settings),
            digest: 0,
            target_flags: (in_clippy || program.starts_with("rustc"))
                .then(|| target_flags(arguments)),
            target_settings: OnceLock::new(),
        }
    }

    fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (&self.root, &self.crate_name, self.edition).hash(&mut hasher);
        (&self.config, &self.target_flags).hash(&mut hasher);
        cargo::stamp(&compiler().executable).hash(&mut hasher);
        for dependency in &self.externs {
            // An edit in a dependency, or in one of its own, has its file written again.
            let stamp = dependency.artifact.as_deref().map(cargo::stamp);
            (&dependency.known_as, &dependency.name, stamp).hash(&mut hasher);
        }
        // The same flags then mean other features on another machine.
        let mut flags = self.target_flags.iter().flatten();
        if flags.any(|flag| flag.ends_with("=native")) {
            self.target_settings().hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Whether the command line has an option such as `target-cpu`, which may also be spelt with `_`.
    pub fn has_codegen_flag(&self, name: &str) -> bool {
        let mut flags = self.target_flags.iter().flatten();
        flags.any(|flag| flag.replace('_', "-").contains(&format!("{name}=")))
    }

    /// What the compiler sets by itself. It is asked once, when a condition first needs that.
    pub fn target_settings(&self) -> Option<&Vec<Setting>> {
        let ask = || {
            let flags = self.target_flags.as_ref()?;
            let mut command = Command::new(&compiler().executable);
            command.args(["--print", "cfg"]).args(flags);
            // The jobserver's pipes are not handed down.
            command
                .env_remove("CARGO_MAKEFLAGS")
                .env_remove("MAKEFLAGS");
            let output = command.stdin(Stdio::null()).output().ok()?;
            let text = String::from_utf8(output.stdout).ok()?;
            let settings: Vec<_> = text.lines().filter_map(cfg::setting).collect();
            let has_target = settings.iter().any(|(name, _)| name == "target_arch");
            (output.status.success() && has_target).then_some(settings)
        };
        self.target_settings.get_or_init(ask).as_ref()
    }
}
