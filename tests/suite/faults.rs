//! The solver and the verifier go wrong in each way, and each time it costs one diagnostic.

#![cfg(target_os = "linux")]

use crate::support::{Compiled, Project, in_parallel, report_rows};
use std::process::{Command, Stdio};
use std::time::Duration;

const TWO_TRUE_SPECS: &str =
    "#[prhl::reverse_spec(a < b, result)] fn f(a: u8, b: u8) -> bool { a / 2 < b / 2 }
    #[prhl::reverse_spec(a < b, result)] fn g(a: u8, b: u8) -> bool { a / 3 < b / 3 }";

/// Answers the opening question as Z3 does, and each query by running `$query`.
const PLAUSIBLE: &str = r#"while read -r line; do case "$line" in
    *'(simplify (* 6'*) echo 42 false;; *check-sat*) eval "$query";; *get-value*) echo "$model";; '(echo'*) echo prhl-done;; esac; done"#;

/// The first worker runs `script`, and any later one is Z3.
fn project(script: &str) -> Project {
    let project = Project::of(TWO_TRUE_SPECS);
    project.script(
        "solver",
        &format!("[ -e started ] && exec z3 -in\necho $$ > started\n{script}"),
    );
    project
}

/// Whether something becomes true within five seconds.
fn soon(condition: impl Fn() -> bool) -> bool {
    for _ in 0..500 {
        if condition() {
            return true;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    false
}

/// Whether the process whose id is in a file has ended.
fn is_gone(project: &Project, file: &str) -> bool {
    let id = std::fs::read_to_string(project.path(file)).unwrap();
    let status = format!("/proc/{}/status", id.trim());
    soon(|| std::fs::read_to_string(&status).map_or(true, |status| status.contains("(zombie)")))
}

/// The names of the processes that are working in a project's folder.
fn processes(project: &Project) -> Vec<String> {
    let folder = project.path("").canonicalize().unwrap();
    let mut names = Vec::new();
    for process in std::fs::read_dir("/proc").unwrap().flatten() {
        if std::fs::read_link(process.path().join("cwd")).is_ok_and(|cwd| cwd == folder) {
            names.extend(std::fs::read_to_string(process.path().join("comm")));
        }
    }
    names
}

fn fails_with(script: &str, cause: &str) -> Project {
    let project = project(script);
    let compiled = Compiled::by(
        project
            .check()
            .env("PRHL_Z3", project.path("solver"))
            .env("PRHL_CACHE", "cache"),
    );
    let [only] = &compiled.diagnostics[..] else {
        panic!("only the first spec should fail:\n{}", compiled.text())
    };
    assert!(
        only.line == 1 && only.verdict() == "undecided" && only.message.contains(cause),
        "{}",
        compiled.text()
    );
    assert!(is_gone(&project, "started"));
    let again = Compiled::by(
        project
            .check()
            .env("PRHL_Z3", project.path("solver"))
            .env("PRHL_CACHE", "cache"),
    );
    assert!(again.succeeded, "a fault was remembered");
    project
}

#[test]
fn missing() {
    let compiled = Compiled::by(
        Project::of(TWO_TRUE_SPECS)
            .check()
            .env("PRHL_Z3", "./no-such-solver"),
    );
    assert_eq!(
        compiled
            .errors()
            .filter(
                |error| error.verdict() == "undecided" && error.message.contains("no-such-solver")
            )
            .count(),
        2
    );
    fails_with("echo no-library; exit 1", "`libz3-dev`");
}

#[test]
fn crashes() {
    fails_with("kill -SEGV $$", "crashed");
    fails_with(&format!("query='kill -ABRT $$'\n{PLAUSIBLE}"), "crashed");
    fails_with("exit 0", "crashed");
}

#[test]
fn hangs() {
    assert!(is_gone(
        &fails_with("sleep 600 & echo $! > child; wait", "no answer"),
        "child"
    ));
}

#[test]
fn exhausts_its_memory() {
    // Z3 itself is asked for a bit-vector that cannot fit in what is left under the cap.
    let script = "[ $(ulimit -v) -le 4194304 ] || exit 9\nulimit -v 150000\n\
        echo '(declare-const x (_ BitVec 90000)) (assert (= (bvmul x x) (bvadd x (_ bv3 90000)))) (check-sat)' | z3 -in";
    fails_with(script, "out of memory");
}

#[test]
fn replies_with_nonsense() {
    let with = |query: &str, model: &str| {
        format!("query='echo \"{query}\"'; model='{model}'\n{PLAUSIBLE}")
    };
    for script in [
        "yes unsat".into(),
        "while read -r line; do echo unsat; echo prhl-done; done".into(),
        with("unsat", ""),
        with("(:rlimit 1) (error 1) unsat (:rlimit 2)", ""),
        with("(:rlimit 1) sat (:rlimit 2)", "((true true) (v0 0) (v1 0))"),
        with("(:rlimit 1) sat (:rlimit 2)", "((((("),
    ] {
        fails_with(&script, "made no sense");
    }
}

#[test]
fn a_solver_that_is_too_old_is_refused_by_name() {
    let script = r#"while read -r line; do case "$line" in
        *get-info*) echo '42 false (:version "4.8.10")';; '(echo'*) echo prhl-done;; esac; done"#;
    fails_with(script, "Z3 4.8.10 is too old");
}

#[test]
fn without_a_library_that_loads_the_z3_on_the_path_is_used() {
    let project = Project::of(TWO_TRUE_SPECS);
    // A script stands between, so that only the worker meets the broken libraries.
    let worker = format!("'{}'", crate::support::solver_worker().display());
    project.script(
        "solver",
        &format!("LD_LIBRARY_PATH=$PWD/lib PATH=$PWD/bin exec {worker} -in"),
    );
    project.write("lib/libz3.so", "broken");
    project.write("lib/libz3.so.4", "broken");
    let compile = || Compiled::by(project.check().env("PRHL_Z3", project.path("solver")));
    if ["/usr/local/lib", "/home/linuxbrew/.linuxbrew/lib"]
        .iter()
        .any(|folder| std::path::Path::new(folder).join("libz3.so").exists())
    {
        return eprintln!("skipped: this machine has a library that the test cannot hide");
    }
    let text = compile().text();
    assert!(text.contains("lib/libz3.so: file too short"), "{text}");

    project.write("bin/.keep", "");
    let path = std::env::var("PATH").unwrap();
    project.script(
        "bin/z3",
        &format!(": > used; LD_LIBRARY_PATH= PATH='{path}' exec z3 \"$@\""),
    );
    assert_eq!(compile().text(), "");
    assert!(project.path("used").exists());
}

#[test]
fn neither_child_outlives_a_killed_compiler() {
    let project = project("touch ready; exec sleep 600");
    let mut rustc = project.check();
    rustc.env("PRHL_Z3", project.path("solver"));
    let mut rustc = rustc.stderr(Stdio::null()).spawn().unwrap();
    while !project.path("ready").exists() && rustc.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(processes(&project).contains(&"prhl-verifier\n".into()));
    rustc.kill().unwrap();
    rustc.wait().unwrap();
    assert!(soon(|| processes(&project).is_empty()));
}

/// The fault comes at the second spec of `hit`. The specs around it are true and false by turns.
const AROUND_A_FAULT: &str =
    "#[prhl::reverse_spec(a < b, result)] fn before(a: u8, b: u8) -> bool { a / 2 < b / 2 }
    #[prhl::reverse_spec(a < b, result)]
    #[prhl::reverse_spec(a != b, result)]
    #[prhl::reverse_spec(a > b, result)]
    fn hit(a: u8, b: u8) -> bool { a / 3 < b / 3 }
    #[prhl::reverse_spec(a < b, result)] fn after(a: u8, b: u8) -> bool { a / 4 < b / 4 }
    #[prhl::reverse_spec(a < b, result)] fn last(a: u8, b: u8) -> bool { a / 4 <= b / 4 }";

fn with_fault(project: &Project, fault: &str) -> Command {
    let mut rustc = project.check();
    rustc.env("__PRHL_FAULT", fault).env("PRHL_CACHE", "cache");
    rustc
}

#[test]
fn a_fault_in_the_verifier_costs_one_spec() {
    let faults = [
        ("stack", "overflowed its stack"),
        ("panic", "as the test asked"),
        ("abort", "SIGABRT"),
        ("memory", "ran out of memory"),
        ("time", "computed for more than"),
        ("wait", "gave no answer"),
    ];
    in_parallel(&faults, |(fault, cause)| {
        let project = Project::of(AROUND_A_FAULT);
        let mut rustc = with_fault(&project, &format!("{fault} hit 1"));
        let compiled = Compiled::by(rustc.env("PRHL_REPORT", "report"));
        let verdicts = Vec::from_iter(compiled.errors().map(|error| (error.line, error.verdict())));
        assert_eq!(
            verdicts,
            [(5, "undecided"), (4, "refuted"), (7, "refuted")],
            "{}",
            compiled.text()
        );
        let message = &compiled.diagnostics[0].message;
        assert!(
            message.contains(cause) && message.contains("prhl's fault"),
            "{message}"
        );
        assert!(soon(|| processes(&project).is_empty()), "{fault}");

        let rows = report_rows(&project.path("report"));
        let mut reported = Vec::from_iter(
            rows.iter()
                .map(|row| format!("{} {}", row.name, row.verdict)),
        );
        reported.sort();
        let expected =
            "after proved, before proved, hit proved, hit refuted, hit undecided, last refuted";
        assert_eq!(reported.join(", "), expected);
    });
}

#[test]
fn a_fault_before_any_spec_can_be_a_warning_and_is_not_remembered() {
    let project = Project::of(TWO_TRUE_SPECS);
    let compiled = Compiled::by(&mut with_fault(&project, "panic f"));
    assert_eq!(
        (compiled.verdict(), compiled.diagnostics.len()),
        ("undecided", 1)
    );
    let compiled = Compiled::by(with_fault(&project, "panic f").env("PRHL_WARN", "1"));
    assert!(compiled.succeeded && compiled.text().contains("prhl's fault"));
    assert_eq!(Compiled::by(&mut with_fault(&project, "")).text(), "");
}
