//! A build script that is also the solver worker.
//!
//! Z3 must not run inside rustc, and Cargo gives a library no way to ship an executable. So this script copies itself
//! into `OUT_DIR`. Started with `-in`, the copy answers SMT-LIB on its standard input, as `z3 -in` does.

mod serve;

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    if env::args().any(|argument| argument == "-in") {
        return serve::serve();
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let worker = out
        .join("prhl-z3")
        .with_extension(env::consts::EXE_EXTENSION);
    // Renaming replaces a worker that is still running, which writing over it cannot.
    let staged = out.join("prhl-z3.new");
    fs::copy(env::current_exe()?, &staged)?;
    fs::rename(staged, &worker)?;

    let mut sources = DefaultHasher::new();
    hash_tree(Path::new("src"), &mut sources)?;
    println!("cargo::rustc-env=PRHL_WORKER={}", worker.display());
    println!("cargo::rustc-env=PRHL_BUILD={:016x}", sources.finish());
    println!("cargo::rerun-if-changed=src");
    Ok(())
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        hasher.write(&fs::read(path)?);
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries
        .iter()
        .try_for_each(|entry| hash_tree(entry, hasher))
}
