//! prhl in a team's builds: CI caches, dependencies, documentation, editions and reports, all through Cargo.

#![cfg(unix)]

use crate::support::{Package, Project, ROOT, fail, report_specs, succeed};
use std::process::Command;

const TRUE: &str =
    "#[prhl::reverse_spec(pre = a < 9, post = result)] pub fn f(a: u8) -> bool { a / 3 < 3 }";
const FALSE: &str =
    "#[prhl::reverse_spec(pre = a < 9, post = result)] pub fn g(a: u8) -> bool { a / 3 < 4 }";
/// A false spec, on a function that must panic at 255 in every build.
const STRICT: &str =
    "#[prhl::reverse_spec(false, true, overflow = \"panic\")] pub fn next(a: u8) -> u8 { a + 1 }";

fn prhl() -> String {
    format!("prhl = {{ path = {ROOT:?} }}\n")
}

/// A library outside the user's workspace.
fn library(source: &str) -> Project {
    let manifest = format!(
        "[package]\nname = \"library\"\nedition = \"2024\"\n[dependencies]\n{}",
        prhl()
    );
    Project::new(&[("Cargo.toml", &manifest), ("src/lib.rs", source)])
}

/// Each spec of a report, as `crate::function verdict`.
fn listed(user: &Package) -> Vec<String> {
    let page = std::fs::read_to_string(user.path("report/index.html")).unwrap();
    let mut listed = Vec::new();
    for spec in report_specs(&user.path("report")) {
        let [krate, function, verdict] =
            ["crate", "function", "verdict"].map(|field| spec[field].as_str().unwrap());
        listed.push(format!("{krate}::{function} {verdict}"));
    }
    assert_eq!(page.matches("<details class=\"spec").count(), listed.len());
    listed.sort();
    listed
}

fn find(folder: &std::path::Path, name: &str) -> String {
    succeed(Command::new("find").arg(folder).args(["-name", name]))
}

#[test]
fn a_restored_target_folder_in_a_renamed_project_just_works() {
    let outer = Project::new(&[]);
    let user = Package::new(
        &format!("[dependencies]\n{}", prhl()),
        &[("src/lib.rs", TRUE)],
    );
    succeed(&mut user.cargo("build"));
    std::fs::rename(user.path(""), outer.path("renamed")).unwrap();
    outer.write("renamed/src/lib.rs", FALSE);
    let mut build = user.cargo("build");
    build.current_dir(outer.path("renamed"));
    let errors = fail(build.env("CARGO_TARGET_DIR", outer.path("renamed/target")));
    assert!(
        errors.contains("a = 9") && !errors.contains("Compiling prhl-macros"),
        "{errors}"
    );
    // The cache is beside the solver, which is found from the verifier. So both were the ones in the new place.
    assert_ne!(find(&outer.path("renamed/target"), "cache"), "");
}

#[test]
fn a_git_dependency_is_not_checked_unless_that_is_asked_for() {
    let library = library(&format!("{FALSE}\n{STRICT}"));
    // A path from inside a git dependency would name another copy of prhl, which would have to be built.
    let manifest = std::fs::read_to_string(library.path("Cargo.toml")).unwrap();
    library.write("Cargo.toml", &manifest.replace(&prhl(), "prhl = \"*\""));
    for arguments in ["init", "add --all", "commit --no-gpg-sign -m first"] {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]);
        succeed(git.args(arguments.split(' ')).current_dir(library.path("")));
    }
    let manifest = format!(
        "[dependencies]\nlibrary.git = \"file://{}\"\n[profile.dev.package.library]\noverflow-checks = false\n[patch.crates-io]\n{}",
        library.path("").display(),
        prhl()
    );
    let main =
        "fn main() { print!(\"{}\", std::panic::catch_unwind(|| library::next(255)).is_err()) }";
    let user = Package::new(&manifest, &[("src/main.rs", main)]);
    let cargo = |arguments: &str| {
        let mut cargo = user.cargo(arguments);
        cargo.env("PRHL_REPORT", "report");
        cargo
    };
    assert_eq!(
        succeed(cargo("run").env("PRHL_Z3", "no-such-solver")),
        "true"
    );
    assert!(!user.path("report").exists());
    assert!(fail(cargo("build").env("PRHL_DEPENDENCIES", "1")).contains("a = 9"));
    assert_eq!(
        listed(&user),
        ["library::g refuted", "library::next refuted"]
    );
}

#[test]
fn capping_the_lints_of_ones_own_crate_does_not_skip_its_specs() {
    let user = Package::new(
        &format!("[dependencies]\n{}", prhl()),
        &[("src/lib.rs", FALSE)],
    );
    assert!(fail(&mut user.cargo("rustc -- --cap-lints allow")).contains("a = 9"));
}

#[test]
fn nothing_is_written_into_a_dependency() {
    let library = library(TRUE);
    let manifest = format!("[dependencies]\nlibrary.path = {:?}", library.path(""));
    let user = Package::new(&manifest, &[("src/lib.rs", "")]);
    let before = find(&library.path(""), "*");
    succeed(
        user.cargo("check")
            .env("PRHL_REPORT", "report")
            .env("PRHL_CACHE", "cache"),
    );
    assert_eq!(find(&library.path(""), "*"), before);
    assert_eq!(listed(&user), ["library::f proved"]);
    assert!(user.path("cache").exists());
}

#[test]
fn rustdoc_checks_nothing() {
    let user = Package::new(
        &format!("[dependencies]\n{}", prhl()),
        &[("src/lib.rs", &format!("{FALSE}\n{STRICT}"))],
    );
    succeed(user.cargo("doc --no-deps").env("PRHL_Z3", "no-such-solver"));
    assert!(user.path("target/doc/user/fn.next.html").exists());
}

#[test]
fn a_library_can_check_its_specs_in_its_tests_alone() {
    let source = "#[cfg_attr(test, prhl::reverse_spec(pre = a < 9, post = result))]
        pub fn f(a: u8) -> bool { g(a) }
        #[cfg_attr(test, prhl::reverse_spec(pre = a < 9, post = result))]
        #[cfg_attr(test, prhl::reverse_spec(pre = a >= 9, post = !result))]
        fn g(a: u8) -> bool { a / 3 < 3 }";
    let user = Package::new(
        &format!("[dev-dependencies]\n{}", prhl()),
        &[("src/lib.rs", source)],
    );
    succeed(&mut user.cargo("test --lib"));
    user.write("src/lib.rs", &source.replace("< 3", "< 4"));
    succeed(&mut user.cargo("build"));
    assert_eq!(
        fail(&mut user.cargo("test --lib"))
            .matches("inputs:    a = 9")
            .count(),
        2
    );
}

#[test]
fn the_report_follows_the_builds() {
    let in_tests = "#[cfg(test)] #[prhl::reverse_spec(a, result)] fn h(a: bool) -> bool { a }";
    let user = Package::new(
        &format!("[dependencies]\n{}", prhl()),
        &[
            ("src/lib.rs", &format!("{TRUE}\n{in_tests}")),
            ("src/main.rs", &format!("{FALSE} fn main() {{}}")),
        ],
    );
    // Cargo's own lines, to see what it compiled.
    let build = |arguments: &str| {
        let mut cargo = user.cargo(arguments);
        let output = cargo
            .env("PRHL_REPORT", "report")
            .env("PRHL_WARN", "1")
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stderr).unwrap()
    };
    build("build");
    assert_eq!(listed(&user), ["user::f proved", "user::g refuted"]);
    assert!(!build("build").contains("Compiling"));
    build("test --no-run");
    assert_eq!(
        listed(&user),
        ["user::f proved", "user::g refuted", "user::h proved"]
    );

    std::fs::remove_dir_all(user.path("report")).unwrap();
    build("build");
    assert_eq!(listed(&user), ["user::f proved", "user::g refuted"]);

    // The binary has no spec left, so only the library's build can notice.
    user.write("src/main.rs", "fn main() {}");
    user.write("src/lib.rs", &TRUE.replace("fn f", "fn renamed"));
    build("build");
    assert_eq!(listed(&user), ["user::renamed proved"]);
}

#[test]
fn the_documented_ci_step_fails_on_a_missing_or_unproved_spec() {
    let reference = std::fs::read_to_string(format!("{ROOT}/docs/reference.md")).unwrap();
    let step = reference
        .split("```sh\n")
        .skip(1)
        .find(|block| block.contains("specs.json"))
        .unwrap();
    let step = step.split("```").next().unwrap();
    let user = Package::new(&format!("[dependencies]\n{}", prhl()), &[]);
    for (source, passes) in [(TRUE, true), (FALSE, false), ("pub fn f() {}", false)] {
        user.write(
            "src/lib.rs",
            &source
                .replace("fn f", "fn unlock")
                .replace("fn g", "fn unlock"),
        );
        user.write("step.sh", &step.replace("my_crate", "user"));
        let mut shell = crate::support::command("sh");
        shell
            .args(["-e", "step.sh"])
            .current_dir(user.path(""))
            .env("PRHL_WARN", "1");
        let output = shell
            .env("CARGO_TARGET_DIR", user.path("target"))
            .output()
            .unwrap();
        assert_eq!(
            output.status.success(),
            passes,
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_solver_links_z3_just_with_the_feature_linked() {
    let libraries = succeed(Command::new("ldd").arg(crate::support::solver_worker()));
    let is_wanted = std::env::var("PRHL_TEST_FEATURE").is_ok_and(|feature| feature == "linked");
    assert_eq!(libraries.contains("libz3"), is_wanted, "{libraries}");
}

#[test]
fn a_doctest_sees_its_own_items() {
    let doctest = |kind: &str, limit: u8| {
        format!(
            "/// ```{kind}
            /// # #![allow(unused)]
            /// # const LIMIT: u8 = {limit};
            /// fn allows(a: u8) -> bool {{ a < LIMIT }}
            ///
            /// #[prhl::reverse_spec(pre = a < 3, post = result)]
            /// fn f(a: u8) -> bool {{ allows(a) }}
            /// #[prhl::reverse_spec(pre = a < LIMIT, post = result)]
            /// fn g(a: u8) -> bool {{ a < 3 }}
            /// assert!(f(1));
            /// ```\n"
        )
    };
    let source = |limit| {
        let kinds = ["", "standalone_crate", "edition2018"];
        kinds.map(|kind| doctest(kind, limit)).concat() + "pub fn documented() {}"
    };
    let user = Package::new(
        &format!("[dependencies]\n{}", prhl()),
        &[("src/lib.rs", &source(3))],
    );
    succeed(&mut user.cargo("test --doc"));
    user.write("src/lib.rs", &source(4));
    let output = String::from_utf8(user.cargo("test --doc").output().unwrap().stdout).unwrap();
    assert_eq!(output.matches("inputs:    a = 3").count(), 3, "{output}");
}
