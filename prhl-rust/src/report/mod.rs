//! The report that `PRHL_REPORT` asks for: one page, and each proof's entailments as SMT-LIB.
//!
//! A macro never learns that it has been called for the last time. So the page has no end: each spec appends its section,
//! and the first of a compilation drops those that the same crate wrote before.

mod proof;
mod section;

use crate::attribute::Spec;
use crate::failure::Failure;
use crate::session::Session;
use crate::source::invocation;
use crate::verify::{Decision, Task};
use std::cell::Cell;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

const HEAD: &str = concat!(
    "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">",
    "<title>prhl report</title>\n<style>",
    include_str!("page.css"),
    "</style>\n<script>",
    include_str!("page.js"),
    "</script>\n<header><h1>Reverse specs</h1><p id=\"totals\"></p>",
    "<input id=\"filter\" type=\"search\" placeholder=\"Name or verdict\" aria-label=\"Filter\"></header>\n",
);
/// In each crate's folder, its part of the page.
const SECTIONS: &str = "sections.part";

thread_local!(static WRITTEN: Cell<usize> = const { Cell::new(0) });

/// What is known of one spec.
pub struct Entry<'a> {
    pub task: &'a Task<'a>,
    pub spec: Option<(&'a Spec, &'a Session<'a>)>,
    pub decision: Option<&'a Decision>,
    pub failure: Option<&'a Failure>,
    pub time: Duration,
}

/// Text as HTML, in an element or an attribute.
fn escaped(text: impl ToString) -> String {
    text.to_string()
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Text as part of a file's name or a link.
fn slug(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .take(60)
        .collect()
}

/// A library, its binary and their tests may all have one name.
fn crate_folder() -> String {
    let (invocation, mut hasher) = (invocation(), DefaultHasher::new());
    (
        invocation
            .root
            .as_ref()
            .and_then(|root| root.canonicalize().ok()),
        invocation.is_test,
    )
        .hash(&mut hasher);
    format!(
        "{}-{:08x}",
        slug(&invocation.crate_name),
        hasher.finish() as u32
    )
}

/// Where the report goes, if one is wanted.
pub fn folder() -> Option<PathBuf> {
    std::env::var_os("PRHL_REPORT")
        .filter(|root| !root.is_empty())
        .map(PathBuf::from)
}

/// Adds a spec to the report, if there is one.
pub fn add(entry: &Entry) -> io::Result<()> {
    let Some(root) = folder() else {
        return Ok(());
    };
    let (own, count) = (crate_folder(), WRITTEN.replace(WRITTEN.get() + 1));
    let folder = format!(
        "{own}/{}-{}",
        count + 1,
        slug(&crate::tokens::name(&entry.task.function.sig.ident))
    );
    let (html, files) = section::section(entry, &folder);

    fs::create_dir_all(&root)?;
    // Other crates may be compiling at the same time.
    let lock = File::create(root.join(".lock"))?;
    lock.lock()?;
    if count == 0 {
        start(&root, &own)?;
    }
    fs::create_dir_all(root.join(if files.is_empty() { &own } else { &folder }))?;
    files
        .iter()
        .try_for_each(|(name, text)| fs::write(root.join(&folder).join(name), text))?;
    [root.join(own).join(SECTIONS), root.join("index.html")]
        .iter()
        .try_for_each(|path| {
            File::options()
                .create(true)
                .append(true)
                .open(path)?
                .write_all(html.as_bytes())
        })
}

/// Starts the page again, with every crate's sections but this one's.
fn start(root: &Path, own: &str) -> io::Result<()> {
    if root.join(own).join(SECTIONS).exists() {
        fs::remove_dir_all(root.join(own))?;
    }
    let mut parts: Vec<_> = fs::read_dir(root)?
        .flatten()
        .map(|entry| entry.path().join(SECTIONS))
        .collect();
    parts.sort();
    fs::write(
        root.join("index.html"),
        [HEAD.to_string()]
            .into_iter()
            .chain(parts.iter().flat_map(fs::read_to_string))
            .collect::<String>(),
    )
}
