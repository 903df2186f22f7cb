//! What a build script leaves for its crate, and how the crate finds it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Copies the running build script into `OUT_DIR`, and gives the crate the copy's path as `env!("PRHL_WORKER")`.
pub fn ship(name: &str) -> io::Result<()> {
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("`OUT_DIR` is not set"))?;
    let worker = Path::new(&out)
        .join(name)
        .with_extension(env::consts::EXE_EXTENSION);
    // Renaming replaces a worker that is still running, which writing over it cannot.
    let draft = worker.with_extension("new");
    fs::copy(env::current_exe()?, &draft)?;
    fs::rename(draft, &worker)?;
    println!("cargo::rustc-env=PRHL_WORKER={}", worker.display());
    Ok(())
}

/// Where the executable that [`ship`] left at `shipped` is now. `nearby` are paths inside the target folder in use.
///
/// Cargo rebuilds nothing when a target folder is moved or copied. The first path is the last resort, because by now
/// it may be gone or belong to another build.
pub fn find(shipped: &str, nearby: &[PathBuf]) -> PathBuf {
    let shipped = Path::new(shipped);
    let scripts = shipped.ancestors().find(|path| path.ends_with("build"));
    if let Some(profile) = scripts.and_then(Path::parent)
        && let Ok(inside) = shipped.strip_prefix(profile)
    {
        for folder in nearby.iter().flat_map(|path| path.ancestors()) {
            if folder.is_absolute() && folder.join(inside).is_file() {
                return folder.join(inside);
            }
        }
    }
    shipped.into()
}

/// Gives the crate a digest of its sources as `env!("PRHL_BUILD")`, so that no version takes another's cache entries.
pub fn stamp() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    hash_tree(Path::new("src"), &mut hasher)?;
    println!("cargo::rustc-env=PRHL_BUILD={:016x}", hasher.finish());
    println!("cargo::rerun-if-changed=src");
    Ok(())
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut entries = Vec::new();
    for entry in fs::read_dir(path)? {
        entries.push(entry?.path());
    }
    entries.sort();
    for entry in entries {
        hash_tree(&entry, hasher)?;
    }
    Ok(())
}
