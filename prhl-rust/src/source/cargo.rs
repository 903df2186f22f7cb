//! What Cargo's files say about how a dependency was compiled. If any of it is missing, the dependency is not read.
//!
//! Beside `deps/libname-HASH.rmeta` stands `deps/name-HASH.d`, which lists the sources. The features, the flags and
//! the dependencies are in `.fingerprint/package-HASH/lib-name.json`. The edition is in the package's manifest.

use super::Config;
use super::arguments::values;
use super::manifest::Manifest;
use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

thread_local! {
    /// How many more times to wait for Cargo. It starts a crate when the dependencies have their metadata, but writes
    /// their fingerprints only when they have their code.
    static PATIENCE: Cell<u32> = const { Cell::new(1000) };
}

/// Waits a moment, unless that has been done too often.
fn wait() -> Option<()> {
    PATIENCE.set(PATIENCE.get().checked_sub(1)?);
    std::thread::sleep(Duration::from_millis(20));
    Some(())
}

/// A dependency, as the crate that has it knows it.
#[derive(Clone)]
pub struct Extern {
    pub known_as: String,
    /// The dependency's own name.
    pub name: String,
    /// Its compiled file.
    pub artifact: Option<PathBuf>,
}

/// How a dependency was compiled.
pub struct Build {
    /// Its source files, starting with the root.
    pub files: Vec<PathBuf>,
    pub edition: u32,
    pub config: Config,
    /// The variables that it read with `env!`.
    pub environment: Vec<(String, String)>,
    /// The name under which it knows each dependency, and the fingerprint of that.
    dependencies: Vec<(String, String)>,
    /// The folder of the profile, such as `target/debug`.
    profile: PathBuf,
}

/// A file's length and time, which change when it is written.
pub fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl Extern {
    /// From the value of an `--extern` flag.
    pub fn from_argument(value: &str) -> Extern {
        let (name, path) = match value.split_once('=') {
            Some((name, path)) => (name, Some(PathBuf::from(path))),
            None => (value, None),
        };
        let known_as = name.rsplit(':').next().unwrap_or(name);
        let unit = path.as_deref().and_then(unit).unwrap_or(known_as);
        Extern {
            known_as: known_as.into(),
            name: unit.split('-').next().unwrap_or(unit).into(),
            artifact: path.clone(),
        }
    }

    /// Whether it is a crate of procedural macros, which has nothing else.
    pub fn is_proc_macro(&self) -> bool {
        let ending = self.artifact.as_deref().and_then(Path::extension);
        ending.is_some_and(|ending| ending == std::env::consts::DLL_EXTENSION)
    }

    /// The `repository` in its manifest, or an empty text if that has none. `None` if it has no manifest.
    pub fn repository(&self) -> Option<String> {
        let (files, _) = dep_info(self.artifact.as_ref()?)?;
        let manifest = Manifest::above(files.first()?, "package")?;
        Some(
            manifest
                .get("package.repository")
                .unwrap_or_default()
                .into(),
        )
    }

    pub fn build(&self) -> Option<Build> {
        let artifact = self.artifact.as_ref().filter(|_| !self.is_proc_macro())?;
        let (files, environment) = dep_info(artifact)?;
        let profile = artifact.parent()?.parent()?;
        let (_, hash) = unit(artifact)?.rsplit_once('-')?;
        let mut folders = fingerprint_folders(profile).into_iter();
        let folder = folders.find(|folder| hash_of(folder) == Some(hash))?;
        let fingerprint = finished_fingerprint(&folder.join(format!("lib-{}", self.name)))?;

        let mut settings = Vec::new();
        for feature in strings(
            &strings(field(&fingerprint, "features")?)
                .into_iter()
                .next()?,
        ) {
            settings.push(format!("feature={feature:?}"));
        }
        let flags = strings(list(field(&fingerprint, "rustflags")?)?);
        if flags.iter().any(|flag| flag.starts_with('@')) {
            return None;
        }
        settings.extend(values(&flags, "--cfg").into_iter().map(String::from));
        let mut dependencies = dependencies(field(&fingerprint, "deps")?)?;
        let is_script = |(name, _): &mut (String, String)| name.starts_with("build_script_");
        for (_, script) in dependencies.extract_if(.., is_script) {
            settings.extend(script_settings(profile, &folder, &script)?);
        }
        Some(Build {
            edition: Manifest::above(files.first()?, "package")?.edition_of(&self.name)?,
            files,
            config: Config::of_dependency(settings),
            environment,
            dependencies,
            profile: profile.into(),
        })
    }
}

impl Build {
    /// Its dependency of this name. That has no artifact if its files are not found.
    pub fn dependency(&self, known_as: &str) -> Option<Extern> {
        let mut dependencies = self.dependencies.iter();
        let (_, fingerprint) = dependencies.find(|(name, _)| name == known_as)?;
        let mut found = Extern::from_argument(known_as);
        loop {
            if let Some((name, hash)) = self.unit_with(fingerprint) {
                let (deps, library) = (self.profile.join("deps"), std::env::consts::DLL_EXTENSION);
                let path = |ending| deps.join(format!("lib{name}-{hash}.{ending}"));
                found.artifact = [library, "rmeta"]
                    .map(path)
                    .into_iter()
                    .find(|path| path.exists());
                found.name = name;
                return Some(found);
            }
            if wait().is_none() {
                return Some(found);
            }
        }
    }

    /// The name and the hash of the library with a fingerprint.
    fn unit_with(&self, fingerprint: &str) -> Option<(String, String)> {
        for folder in fingerprint_folders(&self.profile) {
            for (file, text) in recorded_in(&folder) {
                if let Some(name) = file.strip_prefix("lib-")
                    && text == fingerprint
                {
                    return Some((name.into(), hash_of(&folder)?.into()));
                }
            }
        }
        None
    }
}

/// `name-HASH`
fn unit(artifact: &Path) -> Option<&str> {
    let stem = artifact.file_stem()?.to_str()?;
    Some(stem.strip_prefix("lib").unwrap_or(stem))
}

fn hash_of(folder: &Path) -> Option<&str> {
    Some(folder.file_name()?.to_str()?.rsplit_once('-')?.1)
}

fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).collect()
}

fn fingerprint_folders(profile: &Path) -> Vec<PathBuf> {
    paths_in(&profile.join(".fingerprint"))
}

/// The name and the text of each file in a unit's folder that holds a fingerprint.
fn recorded_in(folder: &Path) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for path in paths_in(folder) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if path.extension().is_none() && !name.starts_with("dep-") && !name.starts_with("output-") {
            found.push((name.into(), fs::read_to_string(&path).unwrap_or_default()));
        }
    }
    found
}

/// The JSON beside a fingerprint, once that is of the present build. Cargo empties the fingerprint until then.
fn finished_fingerprint(path: &Path) -> Option<String> {
    let details = path.with_extension("json");
    loop {
        if let (Some((1.., written)), Some((_, detailed))) = (stamp(path), stamp(&details))
            && let Ok(text) = fs::read_to_string(&details)
            && text.ends_with('}')
            // A copy of the folder may have the two in either order.
            && (written <= detailed || written.elapsed().is_ok_and(|age| age.as_millis() > 200))
        {
            return Some(text);
        }
        wait()?;
    }
}

type DepInfo = (Vec<PathBuf>, Vec<(String, String)>);

/// The files and the variables that rustc read for an artifact.
fn dep_info(artifact: &Path) -> Option<DepInfo> {
    let text =
        fs::read_to_string(artifact.with_file_name(format!("{}.d", unit(artifact)?))).ok()?;
    let (mut files, mut environment) = (Vec::new(), Vec::new());
    for line in text.lines() {
        if let Some(variable) = line.strip_prefix("# env-dep:") {
            let pair = variable.split_once('=');
            environment
                .extend(pair.map(|(name, value)| (name.into(), value.replace("\\\\", "\\"))));
        } else if let Some(file) = line.strip_suffix(':') {
            files.push(PathBuf::from(file.replace("\\ ", " ")));
        }
    }
    Some((files, environment))
}

/// What a package's build script, in the run with this fingerprint, told rustc to set.
fn script_settings(profile: &Path, library: &Path, fingerprint: &str) -> Option<Vec<String>> {
    let (package, _) = library.file_name()?.to_str()?.rsplit_once('-')?;
    let is_the_run = |folder: &PathBuf| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with(package)
            && recorded_in(folder)
                .iter()
                .any(|(_, text)| text == fingerprint)
    };
    let mut answers = Vec::new();
    for run in fingerprint_folders(profile).into_iter().filter(is_the_run) {
        let output = profile.join("build").join(run.file_name()?).join("output");
        let mut settings = Vec::new();
        for line in fs::read_to_string(output).ok()?.lines() {
            let line = line.trim();
            let order = line.strip_prefix("cargo::").or(line.strip_prefix("cargo:"));
            settings.extend(
                order
                    .and_then(|order| order.strip_prefix("rustc-cfg="))
                    .map(String::from),
            );
        }
        answers.push(settings);
    }
    // Runs for other features or profiles can have the same fingerprint.
    answers.dedup();
    answers.pop().filter(|_| answers.is_empty())
}

/// The JSON text from a field's value on.
fn field<'a>(json: &'a str, name: &str) -> Option<&'a str> {
    Some(json.split_once(&format!("\"{name}\":"))?.1)
}

/// The JSON list of strings at the front.
fn list(json: &str) -> Option<&str> {
    match json.starts_with("[]") {
        true => Some(""),
        false => Some(&json[..json.find("\"]")? + 1]),
    }
}

/// All the strings in some JSON text.
fn strings(json: &str) -> Vec<String> {
    let (mut found, mut characters) = (Vec::new(), json.chars());
    while characters.any(|character| character == '"') {
        let mut string = String::new();
        while let Some(character) = characters.next().filter(|&character| character != '"') {
            string.extend(if character == '\\' {
                characters.next()
            } else {
                Some(character)
            });
        }
        found.push(string);
    }
    found
}

/// Reads `[[package, "name", is_public, fingerprint], ..]`, and spells each fingerprint as its own file does.
fn dependencies(json: &str) -> Option<Vec<(String, String)>> {
    if json.starts_with("[]") {
        return Some(Vec::new());
    }
    let mut found = Vec::new();
    for entry in json.split_once("]]")?.0.split("],[") {
        let [_, name, _, number] = entry.split(',').collect::<Vec<_>>()[..] else {
            return None;
        };
        let fingerprint = number.parse::<u64>().ok()?.swap_bytes();
        found.push((name.trim_matches('"').into(), format!("{fingerprint:016x}")));
    }
    Some(found)
}
