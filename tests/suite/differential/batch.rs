//! Compiles and runs many modules as one crate, since starting rustc costs more than a module does.

use super::module::PRELUDE;
use crate::support::{Diagnostic, Project, ROOT, cargo, command, succeed};
use serde_json::Value;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// Only a hang takes this long, even on a loaded machine.
const PATIENCE: Duration = Duration::from_secs(300);

/// The folder with the `prhl` of the checkout that `CHECKOUT` names. Nothing is written into that checkout.
static OTHER_PRHL: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let checkout = PathBuf::from(std::env::var_os("CHECKOUT")?);
    let target = Path::new(ROOT).join("target/other");
    succeed(cargo(&checkout, "build --locked -p prhl").env("CARGO_TARGET_DIR", &target));
    Some(target.join("debug"))
});

/// What went wrong with a batch as a whole.
pub struct Crash(pub String);

pub struct Batch {
    project: Project,
    /// The line on which each module starts, and then the line after the last.
    starts: Vec<usize>,
}

impl Batch {
    /// The modules are named `m0`, `m1` and so on.
    pub fn new(modules: &[String], main: &str) -> Batch {
        let mut source = PRELUDE.to_string();
        let mut starts = vec![source.lines().count() + 1];
        for (at, module) in modules.iter().enumerate() {
            source += &format!("mod m{at} {{ {module} }}\n");
            starts.push(starts[at] + module.split('\n').count());
        }
        Batch {
            project: Project::of(&(source + main)),
            starts,
        }
    }

    pub fn rustc(&self, arguments: &[&str]) -> Command {
        let arguments = [arguments, &["--cap-lints=allow"]].concat();
        let Some(folder) = &*OTHER_PRHL else {
            return self.project.rustc(&arguments);
        };
        let mut rustc = command("rustc");
        rustc
            .current_dir(self.project.path(""))
            .env("PRHL_CACHE", "off")
            .args(["lib.rs", "--error-format=json", "--edition=2024"])
            .args(arguments)
            .arg(format!("--extern=prhl={}/libprhl.rlib", folder.display()))
            .arg(format!("-Ldependency={}/deps", folder.display()));
        rustc
    }

    /// Each module's errors, with its first line counted as 0.
    pub fn errors(&self, rustc: &mut Command) -> Result<Vec<Vec<Diagnostic>>, Crash> {
        let (code, printed) = self.finish(rustc)?;
        let mut errors: Vec<Vec<_>> = self.starts[1..].iter().map(|_| Vec::new()).collect();
        for line in printed.lines() {
            let json: Value = serde_json::from_str(line).map_err(|_| Crash(line.into()))?;
            let message = json["message"].as_str().unwrap_or_default();
            if json["level"] != "error" || message.starts_with("aborting") {
                continue;
            }
            let line = line_of(&json["spans"][0]);
            let after = self.starts.partition_point(|&start| start <= line);
            if after == 0 || after == self.starts.len() {
                return Err(Crash(message.into()));
            }
            errors[after - 1].push(Diagnostic {
                is_error: true,
                message: message.into(),
                line: line - self.starts[after - 1],
            });
        }
        if code != i32::from(errors.iter().any(|errors| !errors.is_empty())) {
            return Err(Crash(format!("rustc ended with status {code}")));
        }
        Ok(errors)
    }

    /// What the program that was built as `program` prints.
    pub fn run(&self) -> Result<String, Crash> {
        match self.finish(&mut Command::new(self.project.path("program")))? {
            (0, printed) => Ok(printed),
            (code, _) => Err(Crash(format!("the program ended with status {code}"))),
        }
    }

    /// A command's exit code and standard error.
    fn finish(&self, command: &mut Command) -> Result<(i32, String), Crash> {
        let log = self.project.path("log");
        let mut child = command.stderr(File::create(&log).unwrap()).spawn().unwrap();
        let start = Instant::now();
        while child.try_wait().unwrap().is_none() {
            if start.elapsed() > PATIENCE {
                child.kill().unwrap();
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        let status = child.wait().unwrap();
        let Some(code) = status.code() else {
            return Err(Crash(format!("it ended with {status}")));
        };
        let printed = std::fs::read(log).unwrap();
        Ok((code, String::from_utf8_lossy(&printed).into()))
    }
}

/// Where a span is in the batch, looking through std's macros, or 0.
fn line_of(mut span: &Value) -> usize {
    while !span.is_null() && span["file_name"] != "lib.rs" {
        span = &span["expansion"]["span"];
    }
    span["line_start"].as_u64().unwrap_or(0) as usize
}

/// Works on all the items at once. After a crash it works on fewer, until the crash is pinned on single items.
pub fn isolating_crashes<T, R>(
    items: &[T],
    work: &impl Fn(&[T]) -> Result<Vec<R>, Crash>,
) -> Vec<Result<R, Crash>> {
    if items.is_empty() {
        return Vec::new();
    }
    match work(items) {
        Ok(results) => results.into_iter().map(Ok).collect(),
        Err(crash) if items.len() == 1 => vec![Err(crash)],
        Err(_) => {
            let parts = items.chunks(items.len().div_ceil(4));
            parts
                .flat_map(|part| isolating_crashes(part, work))
                .collect()
        }
    }
}
