//! Remembers outcomes between builds.
//!
//! An entry holds its whole key, which is compared in full, and a checksum. So a file that is damaged, or is another
//! version's, or has a colliding name, is a miss. A folder that cannot be written only costs time. A fault of the
//! solver is never stored.

mod answer;
mod evidence;
mod wire;

pub use evidence::{Evidence, Outcome};

use crate::search::{Forced, Goal};
use crate::solver::built_in_worker;
use crate::{Fault, Solver, Term};
use answer::{Answer, Pruned};
use nanoserde::{DeBin, SerBin};
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};
use wire::{Node, Reader, Writer};

/// These start the two kinds of key, so that a front end cannot write an outcome.
const FRONT_END: &[u8] = b"f";
const ANSWER: &[u8] = b"a";

/// A folder of entries, or none.
pub struct Cache {
    folder: Option<PathBuf>,
    /// The build and the solver, with which every key starts.
    stamp: String,
}

/// What came of a goal.
pub struct Decided {
    /// The verdict.
    pub outcome: Outcome,
    /// The work that its search took, in whichever build that was.
    pub work: u64,
    /// Whether it was remembered.
    pub cached: bool,
}

impl Cache {
    /// The folder that `PRHL_CACHE` names, or else one beside the worker, which is inside Cargo's target folder.
    pub fn from_env(solver: &Solver) -> Cache {
        let folder = match std::env::var_os("PRHL_CACHE") {
            Some(folder) if folder == "off" => None,
            Some(folder) if !folder.is_empty() => Some(folder.into()),
            _ => Some(built_in_worker().with_file_name("cache")),
        };
        let stamp = format!(
            "{} {} {}\n",
            env!("CARGO_PKG_VERSION"),
            env!("PRHL_BUILD"),
            solver.identity()
        );
        Cache { folder, stamp }
    }

    /// Whether there is a folder.
    pub fn is_on(&self) -> bool {
        self.folder.is_some()
    }

    /// The value that was last stored under a key. The key must determine the value's type.
    pub fn load<T: DeBin>(&self, key: &[u8]) -> Option<T> {
        self.load_entry(&[FRONT_END, key].concat())
    }

    /// Stores a value, if that can be done.
    pub fn store(&self, key: &[u8], value: &impl SerBin) {
        self.store_entry(&[FRONT_END, key].concat(), value);
    }

    fn load_entry<T: DeBin>(&self, key: &[u8]) -> Option<T> {
        let (path, head) = self.place(key)?;
        let entry = fs::read(path).ok()?;
        let (checksum, body) = entry.strip_prefix(head.as_slice())?.split_first_chunk()?;
        if u64::from_le_bytes(*checksum) != digest(body) {
            return None;
        }
        T::deserialize_bin(body).ok()
    }

    fn store_entry(&self, key: &[u8], value: &impl SerBin) {
        let Some((path, mut entry)) = self.place(key) else {
            return;
        };
        let body = value.serialize_bin();
        entry.extend_from_slice(&digest(&body).to_le_bytes());
        entry.extend_from_slice(&body);
        // Renaming makes the entry appear whole to any other build that is running.
        let draft = path.with_extension(std::process::id().to_string());
        if write(&draft, &entry).is_err() || fs::rename(&draft, path).is_err() {
            let _ = fs::remove_file(draft);
        }
    }

    /// [`Goal::decide`].
    ///
    /// # Errors
    /// If the solver fails.
    pub fn decide(&self, goal: &Goal, solver: &mut Solver) -> Result<Decided, Fault> {
        let ((outcome, work), cached) = self.remember(goal, || {
            let (outcome, work) = goal.decide(solver)?;
            Ok((evidence::attach(goal, outcome), work))
        })?;
        Ok(Decided {
            outcome,
            work,
            cached,
        })
    }

    /// [`Goal::forced`]. `usable` must depend on the goal alone.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn forced(
        &self,
        goal: &Goal,
        usable: &dyn Fn(&Term) -> bool,
        solver: &mut Solver,
    ) -> Result<Forced, Fault> {
        let (forced, _) = self.remember(goal, || goal.forced(usable, solver))?;
        Ok(forced)
    }

    /// The invariants of the goal's proof, cut down to those that it needs.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn pruned(
        &self,
        goal: &Goal,
        invariants: &[Term],
        solver: &mut Solver,
    ) -> Result<Vec<Term>, Fault> {
        let (Pruned(needed), _) =
            self.remember(goal, || goal.prune(invariants, solver).map(Pruned))?;
        Ok(needed)
    }

    fn remember<T: Answer>(
        &self,
        goal: &Goal,
        find: impl FnOnce() -> Result<T, Fault>,
    ) -> Result<(T, bool), Fault> {
        if !self.is_on() {
            return Ok((find()?, false));
        }
        let key = [ANSWER, &answer::key(T::QUESTION, goal)].concat();
        if let Some((nodes, wire)) = self.load_entry::<(Vec<Node>, T::Wire)>(&key)
            && let Some(terms) = Reader::new(&nodes)
            && let Some(stored) = T::read(&wire, &terms, goal)
        {
            return Ok((stored, true));
        }
        let found = find()?;
        let mut out = Writer::default();
        let wire = found.write(&mut out);
        self.store_entry(&key, &(out.nodes, wire));
        Ok((found, false))
    }

    /// The file for a key, and the bytes with which it starts.
    fn place(&self, key: &[u8]) -> Option<(PathBuf, Vec<u8>)> {
        let length = (key.len() as u64).to_le_bytes();
        let head = [self.stamp.as_bytes(), &length, key].concat();
        let name = format!("{:016x}", digest(&head));
        Some((self.folder.as_ref()?.join(name), head))
    }
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

/// Writes a file, and makes its folder if that is missing.
fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if fs::write(path, bytes).is_ok() {
        return Ok(());
    }
    fs::create_dir_all(path.with_file_name(""))?;
    fs::write(path, bytes)
}
