//! Gives each version of the sources a number, so that none takes another's expansions from the cache.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::{fs, io};

fn main() -> io::Result<()> {
    let (mut pending, mut hasher) = (vec![PathBuf::from("src")], DefaultHasher::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(
                fs::read_dir(path)?
                    .map(|entry| Ok(entry?.path()))
                    .collect::<io::Result<Vec<_>>>()?,
            );
            pending.sort();
        } else {
            fs::read(path)?.hash(&mut hasher);
        }
    }
    println!(
        "cargo::rustc-env=PRHL_MACROS_BUILD={:016x}",
        hasher.finish()
    );
    println!("cargo::rerun-if-changed=src");
    Ok(())
}
