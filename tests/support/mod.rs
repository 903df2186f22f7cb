//! Runs rustc and Cargo on code that uses `prhl`, for the tests and the benchmarks.

#![allow(dead_code, reason = "each test and benchmark uses a part")]

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A command with none of the variables that `prhl` reads, but for the choice of solver.
pub fn command(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command
        .env_remove("PRHL_REPORT")
        .env_remove("PRHL_WARN")
        .env_remove("PRHL_DEPENDENCIES")
        .env_remove("PRHL_CACHE");
    command
}

/// Cargo in a folder. All the crates that tests make share one target folder, so `prhl` is built once for them.
pub fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut cargo = command(env!("CARGO"));
    cargo
        .current_dir(folder)
        .args(arguments.split(' '))
        .env("CARGO_TARGET_DIR", Path::new(ROOT).join("target/users"));
    cargo
}

/// The target folder of [`BUILT`]. Having its own keeps it from being rebuilt under the tests that are using it.
fn facade_target() -> PathBuf {
    Path::new(ROOT).join("target/facade")
}

/// The files of `prhl` and its dependencies, built as a user's are: unoptimised, with their own features alone.
/// `PRHL_TEST_FEATURE` names one more feature.
static BUILT: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let features = Vec::from_iter(std::env::var("PRHL_TEST_FEATURE"));
    let user = Project::new(&[("src/lib.rs", "")]);
    user.make_package(&format!(
        "[dependencies]\nprhl = {{ path = {ROOT:?}, features = {features:?} }}"
    ));
    let mut build = cargo(&user.path(""), "build -p prhl --message-format=json");
    let built = succeed(
        build
            .env("CARGO_TARGET_DIR", facade_target())
            .env_remove("PRHL_Z3"),
    );
    let mut files = Vec::new();
    for line in built.lines() {
        let event: Value = serde_json::from_str(line).unwrap();
        for file in event["filenames"].as_array().into_iter().flatten() {
            files.push(file.as_str().unwrap().into());
        }
        for variable in event["env"].as_array().into_iter().flatten() {
            if variable[0] == "PRHL_WORKER" {
                files.push(variable[1].as_str().unwrap().into());
            }
        }
    }
    files
});

fn built(name: &str) -> &'static Path {
    BUILT
        .iter()
        .find(|file| file.file_name().unwrap().to_string_lossy().contains(name))
        .unwrap()
}

pub fn macros() -> &'static Path {
    built("prhl_macros")
}

pub fn solver_worker() -> &'static Path {
    built("prhl-z3")
}

/// The standard output of a command that must succeed.
pub fn succeed(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The standard error of a command that must fail.
pub fn fail(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(!output.status.success(), "{command:?} succeeded");
    String::from_utf8(output.stderr).unwrap()
}

/// A temporary folder of source files.
pub struct Project(TempDir);

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(TempDir::new().unwrap());
        for (name, text) in files {
            project.write(name, text);
        }
        project
    }

    /// One whose `lib.rs` is `source`.
    pub fn of(source: &str) -> Project {
        Project::new(&[("lib.rs", source)])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Makes it a package named `user`, whose manifest ends with `rest`.
    fn make_package(&self, rest: &str) {
        self.write(
            "Cargo.toml",
            &format!("[package]\nname = \"user\"\nedition = \"2024\"\n{rest}\n"),
        );
        // The same versions as the checkout's, so that they are built only once.
        std::fs::copy(Path::new(ROOT).join("Cargo.lock"), self.path("Cargo.lock")).unwrap();
    }

    #[cfg(unix)]
    pub fn script(&self, name: &str, body: &str) {
        // A child writes it. A file that this process had open for writing, while another thread forked, could not be run.
        let write = [
            "-c",
            "printf '#!/bin/sh\\n%s\\n' \"$1\" > \"$0\" && chmod +x \"$0\"",
            name,
            body,
        ];
        succeed(Command::new("sh").args(write).current_dir(self.0.path()));
    }

    /// rustc on `lib.rs`, with no cache.
    pub fn rustc(&self, arguments: &[&str]) -> Command {
        let mut rustc = command("rustc");
        rustc
            .current_dir(self.0.path())
            .env("PRHL_CACHE", "off")
            .args(["lib.rs", "--error-format=json"])
            .args(arguments);
        if !arguments
            .iter()
            .any(|argument| argument.starts_with("--edition"))
        {
            rustc.arg("--edition=2024");
        }
        rustc
            .arg(format!("--extern=prhl={}", built("libprhl.rlib").display()))
            .arg(format!(
                "-Ldependency={}",
                built("libprhl.rlib").with_file_name("deps").display()
            ));
        rustc
    }

    /// rustc on `lib.rs` as a library, without generating code.
    pub fn check(&self) -> Command {
        self.rustc(&["--crate-type=lib", "--emit=metadata", "-Aunused"])
    }

    /// Builds `lib.rs` as a program, runs it, and returns what it prints.
    pub fn run(&self, arguments: &[&str]) -> String {
        let built = Compiled::by(
            self.rustc(arguments)
                .args(["--cap-lints=allow", "-o", "program"])
                .env("PRHL_WARN", "1"),
        );
        assert!(built.succeeded, "{}", built.text());
        succeed(&mut Command::new(self.path("program")))
    }
}

/// A package named `user` with a target folder of its own, so that no other test makes Cargo rebuild anything. `prhl` is
/// copied into it ready built, as a CI cache would.
pub struct Package(Project);

impl Package {
    /// `rest` is the end of its manifest.
    pub fn new(rest: &str, files: &[(&str, &str)]) -> Package {
        LazyLock::force(&BUILT);
        let project = Project::new(files);
        project.make_package(rest);
        let target = project.path("target/debug");
        std::fs::create_dir_all(&target).unwrap();
        let parts =
            [".fingerprint", "build", "deps"].map(|part| facade_target().join("debug").join(part));
        succeed(Command::new("cp").arg("-pR").args(parts).arg(target));
        Package(project)
    }

    pub fn cargo(&self, arguments: &str) -> Command {
        let mut cargo = cargo(&self.path(""), arguments);
        cargo.env("CARGO_TARGET_DIR", self.path("target"));
        cargo
    }
}

impl std::ops::Deref for Package {
    type Target = Project;

    fn deref(&self) -> &Project {
        &self.0
    }
}

pub struct Diagnostic {
    pub is_error: bool,
    pub message: String,
    /// In the file that was compiled, or 0.
    pub line: usize,
}

impl Diagnostic {
    pub fn verdict(&self) -> &'static str {
        let openings = [
            ("reverse spec does not hold", "refuted"),
            ("reverse spec could not be decided", "undecided"),
            ("reverse spec cannot check", "unsupported"),
            ("malformed reverse spec", "malformed"),
            ("reverse spec needs a `pre`", "hole"),
        ];
        openings
            .iter()
            .find(|(opening, _)| self.message.starts_with(opening))
            .map_or("rustc error", |(_, verdict)| verdict)
    }
}

pub struct Compiled {
    pub succeeded: bool,
    pub diagnostics: Vec<Diagnostic>,
}

impl Compiled {
    /// Runs rustc, which must not crash. Nor must the verifier, unless the command injects a fault.
    pub fn by(rustc: &mut Command) -> Compiled {
        let Output { status, stderr, .. } = rustc.output().unwrap();
        let stderr = String::from_utf8_lossy(&stderr);
        let is_injected = rustc.get_envs().any(|(name, _)| name == "__PRHL_FAULT");
        let has_fault = stderr.contains("panicked") || stderr.contains("prhl's fault");
        assert!(
            matches!(status.code(), Some(0 | 1)) && (is_injected || !has_fault),
            "rustc ended with {status}:\n{stderr}"
        );
        let diagnostic = |line: &str| {
            let json: Value =
                serde_json::from_str(line).unwrap_or_else(|_| panic!("stray output: {line}"));
            let line = json["spans"][0]["line_start"].as_u64().unwrap_or(0) as usize;
            Diagnostic {
                is_error: json["level"] == "error",
                message: json["message"].as_str().unwrap().into(),
                line,
            }
        };
        let mut diagnostics: Vec<_> = stderr.lines().map(diagnostic).collect();
        diagnostics.retain(|diagnostic| {
            diagnostic.line > 0
                || (diagnostic.is_error && !diagnostic.message.starts_with("aborting"))
        });
        Compiled {
            succeeded: status.success(),
            diagnostics,
        }
    }

    pub fn of(source: &str) -> Compiled {
        Compiled::by(&mut Project::of(source).check())
    }

    /// That of the first error, or "proved".
    pub fn verdict(&self) -> &'static str {
        self.errors().next().map_or("proved", Diagnostic::verdict)
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error)
    }

    pub fn text(&self) -> String {
        self.diagnostics
            .iter()
            .map(|diagnostic| format!("line {}: {}\n", diagnostic.line, diagnostic.message))
            .collect()
    }
}

/// The Rust files in a folder of the repository and below, in order, each with its text.
pub fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let mut paths: Vec<_> = std::fs::read_dir(Path::new(ROOT).join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.extend(sources(path.to_str().unwrap()));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            files.push((path, text));
        }
    }
    files
}

/// A spec's row in a report.
pub struct Row {
    pub name: String,
    pub verdict: String,
    pub milliseconds: f64,
    /// The folder of its files.
    pub folder: PathBuf,
}

/// The entries of a report's `specs.json`.
pub fn report_specs(report: &Path) -> Vec<Value> {
    let text = std::fs::read_to_string(report.join("specs.json")).unwrap();
    let list: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(list["format"], 1);
    list["specs"].as_array().unwrap().clone()
}

pub fn report_rows(report: &Path) -> Vec<Row> {
    let mut rows = Vec::new();
    for spec in report_specs(report) {
        let text = |field: &str| spec[field].as_str().unwrap().to_string();
        rows.push(Row {
            name: text("function"),
            verdict: text("verdict"),
            milliseconds: spec["milliseconds"].as_f64().unwrap(),
            folder: report.join(text("folder")),
        });
    }
    rows
}

/// Applies `work` to each item, on all the cores.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let worker = || {
        let mut results = Vec::new();
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else {
                return results;
            };
            results.push((at, work(item)));
        }
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(worker)).collect();
        threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap())
            .collect()
    });
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
