//! The cache saves the solver's time, and can never change a verdict.

#![cfg(unix)]

use crate::support::{Compiled, Project, in_parallel, succeed};
use std::path::PathBuf;
use std::process::Command;

const LIB: &str = "mod policy;
    #[prhl::reverse_spec(pre = tries < 3, post = result)] fn f(tries: u8) -> bool { policy::allows(tries) }
    #[prhl::reverse_spec(pre = n % 2 == 0, post = result == 0)] fn g(mut n: u32) -> u32 { while n > 1 { n -= 2; } n }";
const POLICY: &str =
    "const LIMIT: u8 = 3; pub fn allows(tries: u8) -> bool { tries / 2 * 2 + tries % 2 < LIMIT }";

fn project() -> Project {
    let project = Project::new(&[("lib.rs", LIB), ("policy.rs", POLICY)]);
    project.script("solver", "touch started\nexec z3 -in");
    project
}

/// The verdict, and whether a solver was started for it.
fn build(project: &Project) -> (&'static str, bool) {
    let compiled = Compiled::by(
        project
            .check()
            .env("PRHL_CACHE", "cache")
            .env("PRHL_Z3", project.path("solver")),
    );
    (
        compiled.verdict(),
        std::fs::remove_file(project.path("started")).is_ok(),
    )
}

fn entries(project: &Project) -> Vec<PathBuf> {
    std::fs::read_dir(project.path("cache"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect()
}

#[test]
fn a_cached_build_starts_no_solver_and_an_edit_elsewhere_brings_a_new_verdict() {
    let project = project();
    assert_eq!(
        [build(&project), build(&project)],
        [("proved", true), ("proved", false)]
    );
    project.write("lib.rs", &format!("// The lines move.\n{LIB}"));
    assert_eq!(build(&project), ("proved", false));
    for edited in [
        POLICY.replace("= 3", "= 4"),
        POLICY.replace("< LIMIT", "!= LIMIT"),
    ] {
        project.write("policy.rs", &edited);
        assert_eq!(
            [build(&project), build(&project)],
            [("refuted", true), ("refuted", false)]
        );
    }
    project.write("policy.rs", POLICY);
    project.write(
        "lib.rs",
        &LIB.replace("post = result)", "post = result, budget = 2)"),
    );
    assert_eq!(build(&project), ("proved", true));
}

/// Leaves only the expansions, so that a function which is lowered again starts a solver.
fn forget_outcomes(project: &Project) {
    let is_outcome = |entry: &PathBuf| {
        String::from_utf8_lossy(&std::fs::read(entry).unwrap()).contains("\0outcome")
    };
    entries(project)
        .into_iter()
        .filter(is_outcome)
        .for_each(|entry| std::fs::remove_file(entry).unwrap());
}

#[test]
fn a_function_is_not_lowered_again_for_an_edit_that_it_cannot_see() {
    let project = project();
    project.write(
        "policy.rs",
        &format!("{POLICY} fn other() -> char {{ 'é' }}"),
    );
    build(&project);
    forget_outcomes(&project);
    project.write(
        "policy.rs",
        &format!("{POLICY} fn other() -> char {{\n'e' }}"),
    );
    assert_eq!(build(&project), ("proved", false));
    project.write("lib.rs", &LIB.replace("result == 0", "result < 1"));
    assert_eq!(build(&project), ("proved", true));
    // That was for `g` alone.
    assert_eq!(entries(&project).len(), 4);
}

#[test]
fn editing_a_constant_costs_only_the_specs_that_use_it() {
    let project = project();
    build(&project);
    forget_outcomes(&project);
    project.write("policy.rs", &POLICY.replace("= 3", "= 2"));
    assert_eq!(build(&project), ("proved", true));
    // Two expansions, and a new outcome for `f` alone.
    assert_eq!(entries(&project).len(), 3);
}

#[test]
fn every_edit_that_a_function_can_see_brings_a_new_verdict() {
    // Each is proved with what is before the `|`, and false with what is after it. `¶` starts `other.rs`.
    let edits = [
        "fn g(x: u8) -> bool { h(x) } fn h(x: u8) -> bool { x == «1|2» } F { g(x) }",
        "fn g(«x: u8, _: u8|_: u8, x: u8») -> bool { x == 1 } F { g(x, 1) }",
        "const fn one() -> u8 { «1|2» } const K: u8 = one(); F { x == K }",
        "const fn len() -> usize { «1|2» } type A = [u8; len()]; F { let a: A = [0; _]; x as usize == a.len() }",
        "struct S(u8); impl PartialEq for S { fn eq(&self, o: &S) -> bool { self.0 «==|>=» o.0 } } F { S(x) == S(1) }",
        "mod a { pub const K: u8 = 1; } use a::*; «|const K: u8 = 2;» F { x == K }",
        "mod a { pub const K: u8 = 1; pub const L: u8 = 2; } use a::«K|L» as M; F { x == M }",
        "enum E { «|Z,» A, B } F { x == E::B as u8 }",
        "struct S; trait T: Sized { fn k(self) -> u8; } trait U { fn k(&self) -> u8; } impl U for S { fn k(&self) -> u8 { 1 } }
         fn unrelated() { «|impl T for S { fn k(self) -> u8 { 2 } }» } F { x == S.k() }",
        "#[derive(Clone)] struct S(u8); macro_rules! add { ($name:ident) => { impl S { fn $name(&self) -> S { S(2) } } } }
         fn unrelated() { «|add!(clone);» } F { x == S(1).clone().0 }",
        "struct A; struct B; impl A { const K: u8 = 1; } impl B { const K: u8 = 2; } impl «A|B» { F { x == Self::K } }",
        "mod other; F { other::g(x) } ¶ // ééé\n pub fn g(x: u8) -> bool { x == «1|2» }",
        "fn g(x: u8) -> bool { #[path = \"other.rs\"] mod m; x == m::K } F { g(x) } ¶ pub const K: u8 = «1|2»;",
        "#[derive(Clone)] pub struct S(u8); #[cfg_attr(all(), path = \"other.rs\")] mod chosen; F { x == S(1).clone().0 }
         ¶ «|impl crate::S { pub fn clone(&self) -> Self { Self(2) } }»",
        "fn outer() { const K: u8 = «1|2»; F { x == K } }",
        "macro_rules! m { ($k:expr) => { #[prhl::reverse_spec(x == 1, result)] fn f(x: u8) -> bool { x == $k } } } m!(«1|2»);",
    ];
    let verdicts = in_parallel(&edits, |edit| {
        let (project, parts) = (project(), Vec::from_iter(edit.split(['«', '|', '»'])));
        [1, 1, 2].map(|version| {
            let text = [parts[0], parts[version], parts[3]].concat();
            let text = text.replace(
                "F {",
                "#[prhl::reverse_spec(x == 1, result)] fn f(x: u8) -> bool {",
            ) + "¶";
            ["lib.rs", "other.rs"]
                .iter()
                .zip(text.split('¶'))
                .for_each(|(name, text)| project.write(name, text));
            build(&project).0
        })
    });
    for (edit, verdicts) in edits.iter().zip(verdicts) {
        assert!(
            matches!(verdicts, ["proved", "proved", "refuted" | "undecided"]),
            "{edit}: {verdicts:?}"
        );
    }
}

#[test]
fn a_cached_build_gives_the_same_warnings_and_the_same_program() {
    let project = Project::of(
        r#"const K: u8 = 200;
        #[prhl::reverse_spec(pre = x < 56, post = result >= K, overflow = "panic")]
        fn f(x: u8) -> u8 { #![allow(unused_parens)] print!("a\\n\n"); (x + K) }
        #[prhl::reverse_spec(pre = x == 1, post = result)] fn never(x: u8) -> bool { false }
        fn main() { print!("{}", std::panic::catch_unwind(|| f(std::hint::black_box(56))).is_err()) }"#,
    );
    for _ in 0..2 {
        let mut rustc = project.rustc(&["-Aunused", "-Coverflow-checks=off", "-o", "program"]);
        assert!(
            Compiled::by(rustc.env("PRHL_CACHE", "cache"))
                .text()
                .contains("can never")
        );
        assert_eq!(
            succeed(&mut Command::new(project.path("program"))),
            "a\\n\ntrue"
        );
    }
}

#[test]
fn a_damaged_entry_only_costs_time() {
    let project = project();
    project.write("policy.rs", &POLICY.replace("= 3", "= 4"));
    build(&project);
    let damages: [fn(&mut Vec<u8>); 4] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() - 2),
        |bytes| *bytes.iter_mut().nth_back(1).unwrap() ^= 1,
        |bytes| bytes.fill(0xff),
    ];
    for damage in damages {
        for entry in entries(&project) {
            let mut bytes = std::fs::read(&entry).unwrap();
            damage(&mut bytes);
            std::fs::write(entry, bytes).unwrap();
        }
        assert_eq!(
            [build(&project), build(&project)],
            [("refuted", true), ("refuted", false)]
        );
    }
    // Each entry under the name of another.
    let mut contents: Vec<_> = entries(&project)
        .iter()
        .map(|entry| std::fs::read(entry).unwrap())
        .collect();
    contents.rotate_left(1);
    entries(&project)
        .into_iter()
        .zip(contents)
        .for_each(|(entry, bytes)| std::fs::write(entry, bytes).unwrap());
    assert_eq!(build(&project), ("refuted", true));
}

#[test]
fn a_cache_that_cannot_be_written_only_costs_time() {
    // Permissions do not stop root, but something else in the way stops anyone.
    let project = project();
    build(&project);
    for entry in entries(&project) {
        std::fs::remove_file(&entry)
            .and_then(|()| std::fs::create_dir(entry))
            .unwrap();
    }
    assert_eq!(
        (build(&project), entries(&project).len()),
        (("proved", true), 4)
    );
    std::fs::remove_dir_all(project.path("cache")).unwrap();
    project.write("cache", "a file");
    assert_eq!([build(&project), build(&project)], [("proved", true); 2]);
}

#[test]
fn a_remembered_counterexample_keeps_what_it_supposes_of_a_function_on_slices() {
    let project = Project::of(
        "fn verifies(tag: &[u8]) -> bool { tag.as_ptr().is_aligned() }
        #[prhl::reverse_spec(pre = verifies(tag) && now > 3, post = result, pure(verifies))]
        fn f(tag: &[u8], now: u8) -> bool { tag.len() == 2 && verifies(tag) }",
    );
    let message = || Compiled::by(project.check().env("PRHL_CACHE", "cache")).text();
    let first = message();
    assert!(first.contains("`now > 3` is false"), "{first}");
    assert_eq!(message(), first);
}

#[test]
fn builds_can_share_a_cache() {
    let shared = project();
    let verdicts = in_parallel(&[3, 4, 3, 4, 4, 3], |limit| {
        let own = Project::new(&[
            ("lib.rs", LIB),
            ("policy.rs", &POLICY.replace("= 3", &format!("= {limit}"))),
        ]);
        Compiled::by(own.check().env("PRHL_CACHE", shared.path("cache"))).verdict()
    });
    assert_eq!(
        verdicts,
        [
            "proved", "refuted", "proved", "refuted", "refuted", "proved"
        ]
    );
    assert_eq!(entries(&shared).len(), 6);
}

#[test]
fn an_editors_macro_server_gets_the_function_back_at_once() {
    use std::os::unix::process::CommandExt;
    let project = project();
    project.write("policy.rs", &POLICY.replace("= 3", "= 4"));
    // Past rustup's proxy, which would take the name for that of a tool.
    let sysroot = succeed(Command::new("rustc").arg("--print=sysroot"));
    let mut server = project.check();
    server.env("PATH", format!("{}/bin", sysroot.trim()));
    assert!(
        Compiled::by(
            server
                .arg0("rust-analyzer-proc-macro-srv")
                .env("PRHL_Z3", project.path("solver"))
        )
        .succeeded
    );
    assert!(!project.path("started").exists());
}
