//! The compiler that is expanding the attribute. The verifier is another process, so it has to be told.
//!
//! The verifier inherits the compiler's working folder and environment.

use nanoserde::{DeBin, SerBin};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};

static COMPILER: OnceLock<Compiler> = OnceLock::new();

#[derive(Clone, SerBin, DeBin)]
pub struct Compiler {
    /// The running executable: rustc itself, clippy-driver or rustdoc, and never rustup's proxy.
    #[nserde(proxy = "PathText")]
    pub executable: PathBuf,
    /// Its command line, from its own name on, with each `@file` replaced by that file's lines.
    pub arguments: Vec<String>,
    pub process: u32,
    /// When it first expanded the attribute, in microseconds since 1970.
    pub started: u64,
}

/// The compiler that the verifier was told of, or else this process.
pub fn compiler() -> &'static Compiler {
    COMPILER.get_or_init(Compiler::this_process)
}

impl Compiler {
    fn this_process() -> Compiler {
        let mut arguments = Vec::new();
        for argument in std::env::args_os() {
            let argument = argument.to_string_lossy().into_owned();
            match argument.strip_prefix('@').map(std::fs::read_to_string) {
                Some(Ok(text)) => arguments.extend(text.lines().map(String::from)),
                _ => arguments.push(argument),
            }
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH);
        Compiler {
            executable: std::env::current_exe().unwrap_or_default(),
            arguments,
            process: std::process::id(),
            started: now.unwrap_or_default().as_micros() as u64,
        }
    }

    /// Makes this the one that [`compiler`] gives.
    pub fn adopt(self) {
        assert!(COMPILER.set(self).is_ok(), "a verifier has one compiler");
    }

    /// The name by which it was started, such as `rustdoc`.
    pub fn name(&self) -> &str {
        let program = Path::new(self.arguments.first().map_or("", String::as_str));
        let name = program.file_stem().and_then(|name| name.to_str());
        name.unwrap_or_default()
    }

    /// What is given for a flag, as in `--edition 2024`, `--edition=2024` or `-Lfolder`.
    pub fn values(&self, flag: &str) -> Vec<&str> {
        let mut values = Vec::new();
        let mut arguments = self.arguments.iter();
        while let Some(argument) = arguments.next() {
            match argument.strip_prefix(flag) {
                Some("") => values.extend(arguments.next().map(String::as_str)),
                Some(rest) if flag.starts_with("--") => values.extend(rest.strip_prefix('=')),
                Some(rest) => values.push(rest),
                None => {}
            }
        }
        values
    }
}

/// A path on its way to the verifier. One that is not Unicode arrives as a path to nothing.
#[derive(SerBin, DeBin)]
struct PathText(String);

impl From<&PathBuf> for PathText {
    fn from(path: &PathBuf) -> PathText {
        PathText(path.to_str().unwrap_or_default().into())
    }
}

impl From<&PathText> for PathBuf {
    fn from(text: &PathText) -> PathBuf {
        PathBuf::from(&text.0)
    }
}
