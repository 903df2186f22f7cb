//! The build that this compilation is a part of: whether its specs are wanted, and where its folders are.

use crate::compiler::compiler;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// Why the attribute is being expanded.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// For an editor, which shows the verdicts from its own `cargo check`.
    Editor,
    /// For rustdoc, or for a user of the crate. Only its authors need its specs checked.
    Bystander,
    Author,
}

pub fn role() -> Role {
    static ROLE: LazyLock<Role> = LazyLock::new(|| {
        let name = compiler().name();
        let wants_dependencies = env::var_os("PRHL_DEPENDENCIES").is_some_and(|value| value == "1");
        if name.contains("rust-analyzer") || name.contains("proc-macro-srv") {
            Role::Editor
        } else if name == "rustdoc" || (is_dependency() && !wants_dependencies) {
            Role::Bystander
        } else {
            Role::Author
        }
    });
    *ROLE
}

/// Whether the crate is from a registry or from git. Cargo caps the lints of just those, in two words.
///
/// `RUSTFLAGS` can say the same of every crate, and must not turn off the checks of a workspace's own.
fn is_dependency() -> bool {
    let arguments = &compiler().arguments;
    let is_capped = arguments.iter().any(|argument| argument == "--cap-lints");
    is_capped && place() != Place::Workspace
}

#[derive(PartialEq)]
enum Place {
    /// Cargo runs the compiler in the workspace's root.
    Workspace,
    /// Cargo runs it in the package's own folder, since that is outside the workspace's.
    Package,
    WithoutCargo,
}

/// Cargo names the crate's root file by a relative path just when that is inside the workspace.
fn place() -> Place {
    let by_cargo = env::var("CARGO_CRATE_NAME")
        .is_ok_and(|name| compiler().values("--crate-name") == [name.as_str()]);
    let arguments = &compiler().arguments;
    let root = arguments.iter().find(|argument| argument.ends_with(".rs"));
    match root {
        _ if !by_cargo => Place::WithoutCargo,
        Some(root) if Path::new(root).is_absolute() => Place::Package,
        _ => Place::Workspace,
    }
}

/// The folders in which the compiler looks for crates. This macro was found in one of them.
pub fn library_folders() -> Vec<PathBuf> {
    let mut folders = Vec::new();
    for value in compiler().values("-L") {
        let folder = value.strip_prefix("dependency=").unwrap_or(value);
        folders.extend(std::path::absolute(folder));
    }
    folders
}

/// Keeps the verifier from writing into a dependency's source: a relative folder is relative to the workspace's root.
/// If that cannot be found, the dependency gets the default cache and stays out of the report.
pub fn anchor_folders(verifier: &mut Command) {
    if place() != Place::Package && !is_dependency() {
        return;
    }
    for variable in ["PRHL_CACHE", "PRHL_REPORT"] {
        let folder = env::var_os(variable).unwrap_or_default();
        let is_off = folder.is_empty() || (variable == "PRHL_CACHE" && folder == "off");
        if is_off || Path::new(&folder).is_absolute() {
            continue;
        }
        match workspace_root() {
            Some(root) => verifier.env(variable, root.join(folder)),
            None => verifier.env_remove(variable),
        };
    }
}

/// Cargo does not tell a dependency where the workspace is. It is around the folder that Cargo was started in or around
/// the target folder, and its lock file lists this package.
fn workspace_root() -> Option<PathBuf> {
    let listed = format!("name = \"{}\"", env::var("CARGO_PKG_NAME").ok()?);
    let own = env::current_dir().ok()?;
    let mut starts = Vec::new();
    #[cfg(target_os = "linux")]
    starts.push(format!("/proc/{}/cwd", std::os::unix::process::parent_id()).into());
    starts.extend(env::var_os("PWD").map(PathBuf::from));
    starts.extend(compiler().values("--out-dir").iter().map(PathBuf::from));
    for start in starts.iter().flat_map(|start| start.canonicalize()) {
        // A wrapper around the compiler is in the dependency's folder too.
        if start.starts_with(&own) {
            continue;
        }
        for folder in start.ancestors() {
            let lock = std::fs::read_to_string(folder.join("Cargo.lock")).unwrap_or_default();
            if lock.lines().any(|line| line == listed) {
                return Some(folder.into());
            }
        }
    }
    None
}
