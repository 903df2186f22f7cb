//! Small crates with one spec each, in `tests/cases`. To add a case, put a file there with these lines at its top:
//!
//! | Line | Meaning |
//! |---|---|
//! | `//@ expect: proved` | Or `refuted`, `unsupported` or `malformed`. |
//! | `//@ expect: rejected` | The spec is false, and any clean error will do. |
//! | `//@ expect: unrefuted` | The spec is true, and is proved or left undecided. |
//! | `//@ says: TEXT`, `//@ never says: TEXT` | What the messages must contain, and must not. |
//! | `//@ edition: YEAR` | In place of 2024. |
//! | `//@ given: let x = 0;` and `//@ call: f(x)` | For a false spec, a run that breaks it. `this` stands for `self`. |
//!
//! That run is made, with `pre` evaluated as Rust before the call and `post` after it.

use crate::support::{Compiled, Project, in_parallel, sources};
use crate::traps::crash;
use std::path::Path;

#[test]

fn each_case_gets_its_verdict() {
    assert_all(Case::wrong_verdict);
}

#[test]
fn each_false_spec_is_broken_by_a_real_run() {
    assert_all(Case::unbroken);
}

fn assert_all(complain: fn(&Case) -> Option<String>) {
    let complaints = in_parallel(&sources("tests/cases"), |(path, source)| {
        // A case that crashes rustc must not hide the others.
        let attempt = std::panic::catch_unwind(|| complain(&Case::new(path, source)));
        let complaint = attempt.unwrap_or(Some("it failed as printed above".into()))?;
        Some(format!("{}: {complaint}\n", path.display()))
    });
    let complaints: String = complaints.into_iter().flatten().collect();
    assert!(complaints.is_empty(), "{complaints}");
}

struct Case {
    source: String,
    /// Holds the files that the case includes.
    project: Project,
}

impl Case {
    fn new(path: &Path, source: &str) -> Case {
        let project = Project::of(source);
        for entry in std::fs::read_dir(path.parent().unwrap()).unwrap() {
            let entry = entry.unwrap();
            let name = entry.file_name().into_string().unwrap();
            if source.contains(&format!("\"{name}\"")) {
                std::fs::copy(entry.path(), project.path(&name)).unwrap();
            }
        }
        Case {
            source: source.into(),
            project,
        }
    }

    fn directives(&self, name: &str) -> Vec<&str> {
        let opening = format!("//@ {name}: ");
        let lines = self.source.lines();
        lines
            .filter_map(|line| line.strip_prefix(&opening))
            .collect()
    }

    fn expected(&self) -> &str {
        self.directives("expect")
            .first()
            .unwrap_or(&"an `expect` line")
    }

    fn edition(&self) -> String {
        let years = self.directives("edition");
        format!("--edition={}", years.first().unwrap_or(&"2024"))
    }

    fn wrong_verdict(&self) -> Option<String> {
        // Some of the emitted checks fail only when code is generated.
        let mut rustc = self
            .project
            .rustc(&["--crate-type=lib", "-Aunused", &self.edition()]);
        let compiled = Compiled::by(&mut rustc);
        if let Some(crash) = crash(&compiled) {
            return Some(crash);
        }
        let (verdict, text) = (compiled.verdict(), compiled.text());
        let is_right = match self.expected() {
            "rejected" => verdict != "proved",
            "unrefuted" => matches!(verdict, "proved" | "undecided"),
            expected => verdict == expected,
        };
        if !is_right {
            return Some(format!(
                "expected {}, got {verdict}\n{text}",
                self.expected()
            ));
        }
        for (directive, wanted) in [("says", true), ("never says", false)] {
            for words in self.directives(directive) {
                if text.contains(words) != wanted {
                    return Some(format!("expected that it {directive} {words:?}\n{text}"));
                }
            }
        }
        None
    }

    fn unbroken(&self) -> Option<String> {
        if !matches!(self.expected(), "rejected" | "refuted") {
            return None;
        }
        let [call] = self.directives("call")[..] else {
            return Some("a false spec needs one `call` line".into());
        };
        let (given, (pre, post)) = (self.directives("given").concat(), self.conditions());
        // rustc lets any attribute in a tool's namespace pass, so prhl has no part in this run.
        let plain = self.source.replace("#[prhl::", "#[rustfmt::");
        let main = format!(
            "fn main() {{ {given} let pre: bool = {pre}; let result = {call}; print!(\"pre is {{}}, post is {{}}\", pre, {post}); }}"
        );
        self.project.write("lib.rs", &(plain + &main));
        let printed = self
            .project
            .run(&["-Cdebug-assertions=off", &self.edition()]);
        (printed != "pre is false, post is true").then_some(printed)
    }

    /// `pre` and `post`, which come first in the attribute.
    fn conditions(&self) -> (String, String) {
        let words: Vec<_> = self.source.split_whitespace().collect();
        let source = words.join(" ").replace("self.", "this.");
        let (_, rest) = source.split_once("reverse_spec(").unwrap();
        let (pre, rest) = rest.split_once(", post = ").unwrap();
        let ends = [", pure(", ", overflow =", ", budget =", ")]"];
        let end = ends.iter().filter_map(|end| rest.find(end)).min().unwrap();
        (pre.replacen("pre = ", "", 1), rest[..end].into())
    }
}
