//! Stand-ins for the solver that go wrong in each way.

#![cfg(target_os = "linux")]

use crate::support::{Compiled, Project};
use std::process::Stdio;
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

fn is_gone(project: &Project, file: &str) -> bool {
    let status = format!(
        "/proc/{}/status",
        std::fs::read_to_string(project.path(file)).unwrap().trim()
    );
    let gone =
        || std::fs::read_to_string(&status).map_or(true, |status| status.contains("(zombie)"));
    (0..500).any(|_| gone() || (std::thread::sleep(Duration::from_millis(10)), false).1)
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
fn the_solver_does_not_outlive_a_killed_compiler() {
    let project = project("touch ready; exec sleep 600");
    let mut rustc = project
        .check()
        .env("PRHL_Z3", project.path("solver"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !project.path("ready").exists() && rustc.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    rustc.kill().and_then(|()| rustc.wait()).unwrap();
    assert!(is_gone(&project, "started"));
}
