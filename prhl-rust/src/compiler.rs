//! The compiler that is expanding the attribute. The verifier is another process, so it has to be told.
//!
//! The verifier inherits the compiler's working folder and environment.

use std::path::PathBuf;
use std::sync::OnceLock;

static COMPILER: OnceLock<Compiler> = OnceLock::new();

pub struct Compiler {
    /// The running executable: rustc itself, clippy-driver or rustdoc, and never rustup's proxy.
    pub executable: PathBuf,
    /// Its command line, from its own name on, with each `@file` replaced by that file's lines.
    pub arguments: Vec<String>,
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
        Compiler {
            executable: std::env::current_exe().unwrap_or_default(),
            arguments,
        }
    }
}
