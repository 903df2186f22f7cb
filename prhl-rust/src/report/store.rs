//! The report's folder, which all the compilations of a workspace share.
//!
//! A macro never learns that it has been called for the last time, so the report is whole after each spec. Each spec has
//! a folder with its [`Record`]. The first spec of a compilation drops the records that are out of date, and writes the
//! page and `specs.json` from the rest. Later ones are appended.

use super::Spec;
use super::page::{self, Build};
use crate::compiler::compiler;
use crate::failure::Verdict;
use crate::resolve::{self, invocation};
use nanoserde::{DeBin, SerBin, SerJson};
use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

const PAGE: &str = "index.html";
const LIST: &str = "specs.json";
const LIST_START: &str = "{\"format\": 1, \"specs\": [";
const LIST_END: &str = "\n]}\n";
/// In each spec's folder. The verifier's build is in the name, since another's may have another form.
const RECORD: &str = concat!("record-", env!("PRHL_BUILD"));
/// The folder of the specs' folders. Nothing outside it is ever deleted.
const SPECS: &str = "prhl-specs";

thread_local! {
    /// How many specs this verifier has added with each description. A macro may write several that look the same.
    static ADDED: RefCell<HashMap<u64, u32>> = RefCell::default();
}

/// A spec as the report lists it.
#[derive(SerBin, DeBin)]
struct Record {
    /// Which crate it is in, and whether that was built for its tests.
    unit: String,
    /// When the compilation started.
    build: u64,
    /// The files that had been read for the verdict, each with its [`version`].
    sources: Vec<(String, u64)>,
    row: Row,
    section: String,
}

/// A spec in `specs.json`.
#[derive(SerBin, DeBin, SerJson)]
struct Row {
    #[nserde(rename = "crate")]
    krate: String,
    function: String,
    path: String,
    file: String,
    line: usize,
    pre: String,
    post: String,
    promises: Vec<String>,
    verdict: String,
    message: String,
    milliseconds: f64,
    built: String,
    folder: String,
}

/// Where the report goes, if one is wanted.
pub fn folder() -> Option<PathBuf> {
    let folder = std::env::var_os("PRHL_REPORT")?;
    (!folder.is_empty()).then(|| folder.into())
}

/// An empty file in the report. A crate that includes it is built again when the report has been deleted.
pub fn stamp() -> Option<String> {
    let path = std::path::absolute(stamp_of(&folder()?, &unit())).ok()?;
    if !path.exists() {
        // Cargo takes a file that is newer than the start of the build for one that has changed since.
        let long_ago = UNIX_EPOCH + Duration::from_secs(1_000_000_000);
        File::create(&path).ok()?.set_modified(long_ago).ok()?;
    }
    path.into_os_string().into_string().ok()
}

fn stamp_of(root: &Path, unit: &str) -> PathBuf {
    root.join(SPECS).join(format!("{unit}.stamp"))
}

/// Adds a spec to the report in `root`.
pub fn add(root: &Path, spec: &Spec) -> io::Result<()> {
    let is_first = ADDED.with_borrow(HashMap::is_empty);
    let folder = folder_of(spec);
    let mut files = Vec::new();
    let record = Record::new(spec, &folder, &mut files);

    fs::create_dir_all(root.join(SPECS))?;
    // Other crates may be compiling at the same time.
    let lock = File::create(root.join(SPECS).join("lock"))?;
    lock.lock()?;
    if is_first {
        drop_stale(root)?;
    }
    // The library and its tests are two compilations with the same specs.
    let folder = root.join(folder);
    let listed = Record::read(&folder);
    if listed.is_some() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    for (name, text) in files {
        fs::write(folder.join(name), text)?;
    }
    fs::write(folder.join(RECORD), record.serialize_bin())?;
    match listed {
        _ if is_first => rewrite(root),
        Some(listed) if listed.row.message == record.row.message => Ok(()),
        Some(_) => rewrite(root),
        None => append(root, &record).or_else(|_| rewrite(root)),
    }
}

impl Record {
    fn new(spec: &Spec, folder: &str, files: &mut Vec<(String, String)>) -> Record {
        let build = Build {
            krate: &invocation().crate_name,
            time: date(compiler().started / 1_000_000),
        };
        let mut sources = Vec::new();
        for file in resolve::files()
            .into_iter()
            .chain([PathBuf::from(&spec.file)])
        {
            if let Some(file) = file.canonicalize().ok().as_deref().and_then(Path::to_str) {
                sources.push((file.into(), version(file)));
            }
        }
        Record {
            unit: unit(),
            build: compiler().started,
            sources,
            section: page::section(spec, &build, folder, files).into_string(),
            row: Row::new(spec, build, folder),
        }
    }

    fn read(folder: &Path) -> Option<Record> {
        Record::deserialize_bin(&fs::read(folder.join(RECORD)).ok()?).ok()
    }

    /// Whether it is from an earlier build of what is now being built, or its source has changed since.
    fn is_stale(&self) -> bool {
        let has_changed = |(file, then): &(String, u64)| version(file) != *then;
        (self.unit == unit() && self.build != compiler().started)
            || self.sources.iter().any(has_changed)
    }
}

impl Row {
    fn new(spec: &Spec, build: Build, folder: &str) -> Row {
        let verdict = match spec.failure.map(|failure| failure.verdict) {
            None | Some(Verdict::Vacuous) => "proved",
            Some(Verdict::Refuted) => "refuted",
            Some(Verdict::Undecided) => "undecided",
            Some(Verdict::Unsupported) => "unsupported",
            Some(Verdict::Malformed | Verdict::Hole) => "malformed",
        };
        Row {
            krate: build.krate.into(),
            function: spec.function.clone(),
            path: format!("{}::{}", spec.owner, spec.function),
            file: spec.file.clone(),
            line: spec.line,
            pre: spec.pre.clone(),
            post: spec.post.clone(),
            promises: spec.promises.clone(),
            verdict: verdict.into(),
            message: spec
                .failure
                .map(|failure| failure.message())
                .unwrap_or_default(),
            milliseconds: spec.time.as_micros() as f64 / 1000.0,
            built: build.time,
            folder: folder.into(),
        }
    }
}

fn spec_folders(root: &Path) -> io::Result<Vec<PathBuf>> {
    let mut folders = Vec::new();
    for entry in fs::read_dir(root.join(SPECS))? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            folders.push(entry.path());
        }
    }
    Ok(folders)
}

fn drop_stale(root: &Path) -> io::Result<()> {
    for folder in spec_folders(root)? {
        match Record::read(&folder) {
            Some(record) if !record.is_stale() => continue,
            // Its crate must be built again to list it, even if Cargo does not care about the file that changed.
            Some(record) => _ = fs::remove_file(stamp_of(root, &record.unit)),
            None => {}
        }
        fs::remove_dir_all(folder)?;
    }
    Ok(())
}

/// Writes the page and the list from all the records.
fn rewrite(root: &Path) -> io::Result<()> {
    let mut records = Vec::new();
    for folder in spec_folders(root)? {
        records.extend(Record::read(&folder));
    }
    records.sort_by_cached_key(|Record { row, .. }| {
        (
            row.krate.clone(),
            row.file.clone(),
            row.line,
            row.folder.clone(),
        )
    });
    let mut page = page::head().into_string();
    let mut rows = Vec::new();
    for record in records {
        page += &record.section;
        rows.push(record.row.serialize_json());
    }
    fs::write(root.join(PAGE), page)?;
    fs::write(
        root.join(LIST),
        format!("{LIST_START}\n{}{LIST_END}", rows.join(",\n")),
    )
}

fn append(root: &Path, record: &Record) -> io::Result<()> {
    let mut page = File::options().append(true).open(root.join(PAGE))?;
    page.write_all(record.section.as_bytes())?;
    let mut list = File::options().write(true).open(root.join(LIST))?;
    list.seek(SeekFrom::End(-(LIST_END.len() as i64)))?;
    list.write_all(format!(",\n{}{LIST_END}", record.row.serialize_json()).as_bytes())
}

/// The spec's folder inside the report. It is the same in each build of the same source.
fn folder_of(spec: &Spec) -> String {
    let place = (crate_root(), &spec.file, spec.line);
    let description = digest((place, &spec.owner, &spec.function, &spec.pre, &spec.post));
    let count = ADDED.with_borrow_mut(|added| {
        let count = added.entry(description).or_default();
        *count += 1;
        *count
    });
    format!(
        "{SPECS}/{}-{:016x}",
        slug(&spec.function),
        digest((description, count))
    )
}

/// A library, its binary and their tests may all have one name.
fn unit() -> String {
    let digest = digest((crate_root(), invocation().is_test));
    format!("{}-{digest:016x}", slug(&invocation().crate_name))
}

fn crate_root() -> Option<PathBuf> {
    invocation().root.as_ref()?.canonicalize().ok()
}

/// A number that changes when a file does.
fn version(file: &str) -> u64 {
    let about = fs::metadata(file).ok();
    digest(about.map(|about| (about.len(), about.modified().ok())))
}

fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

/// Text as part of a file's name or a link.
fn slug(text: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    text.chars().map(safe).take(60).collect()
}

/// Seconds since 1970, as a date and a time.
fn date(seconds: u64) -> String {
    let (mut year, mut month, mut day) = (1970u64, 1, seconds / 86_400);
    loop {
        let is_leap =
            year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            break;
        }
        day -= length;
        (year, month) = if month == 12 {
            (year + 1, 1)
        } else {
            (year, month + 1)
        };
    }
    let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    format!(
        "{year}-{month:02}-{:02} {hour:02}:{minute:02}:{second:02} UTC",
        day + 1
    )
}

#[test]
fn dates_count_leap_days() {
    assert_eq!(date(0), "1970-01-01 00:00:00 UTC");
    assert_eq!(date(951_868_799), "2000-02-29 23:59:59 UTC");
    assert_eq!(date(4_107_542_400), "2100-03-01 00:00:00 UTC");
}
