//! Whole crates, built by Cargo outside the checkout.

use crate::support::{Compiled, Project, ROOT, cargo, fail, succeed};
use std::path::Path;
use std::process::Command;

const TRUE: &str =
    "#[prhl::reverse_spec(pre = a < 9, post = result)] pub fn f(a: u8) -> bool { a / 3 < 3 }";

fn manifest(name: &str, dependencies: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n"
    )
}

fn project(name: &str, dependencies: &str, files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.write("Cargo.toml", &manifest(name, dependencies));
    // The same versions as the checkout's, so that they are built only once.
    std::fs::copy(
        Path::new(ROOT).join("Cargo.lock"),
        project.path("Cargo.lock"),
    )
    .unwrap();
    project
}

fn by_path() -> String {
    format!("prhl = {{ path = {ROOT:?} }}")
}

fn builds_only_while_true(project: &Project) {
    project.write("src/lib.rs", TRUE);
    succeed(&mut cargo(&project.path(""), "build"));
    project.write("src/lib.rs", &TRUE.replace("< 3", "< 4"));
    let errors = fail(&mut cargo(&project.path(""), "build"));
    assert!(
        errors.contains("reverse spec does not hold") && errors.contains("a = 9"),
        "{errors}"
    );
}

#[test]
fn by_git_url() {
    // A repository of the files as they are now, whether or not they are committed.
    let repository = Project::new(&[]);
    let git = |arguments: &str| {
        let mut git = Command::new("git");
        git.arg("--git-dir")
            .arg(repository.path("prhl.git"))
            .current_dir(ROOT);
        succeed(
            git.args([
                "--work-tree=.",
                "-c",
                "user.name=test",
                "-c",
                "user.email=test@example.com",
            ])
            .args(arguments.split(' ')),
        )
    };
    succeed(
        Command::new("git")
            .args(["init", "--bare"])
            .arg(repository.path("prhl.git")),
    );
    git("add --all");
    git("commit --no-gpg-sign -m snapshot");
    builds_only_while_true(&project(
        "by-git",
        &format!(
            "prhl = {{ git = \"file://{}\" }}",
            repository.path("prhl.git").display()
        ),
        &[],
    ));
}

#[test]
fn from_the_unpacked_packages() {
    let user = project(
        "from-packages",
        "prhl = { path = \"prhl\" }\n[patch.crates-io]\nprhl-core.path = \"prhl-core\"\nprhl-macros.path = \"prhl-macros\"\nprhl-rust.path = \"prhl-rust\"\nprhl-worker.path = \"prhl-worker\"",
        &[],
    );
    succeed(
        cargo(
            Path::new(ROOT),
            "package --workspace --allow-dirty --no-verify",
        )
        .env("CARGO_TARGET_DIR", user.path("packed")),
    );
    for name in [
        "prhl",
        "prhl-core",
        "prhl-rust",
        "prhl-macros",
        "prhl-worker",
    ] {
        std::fs::create_dir(user.path(name)).unwrap();
        let archive = user.path(&format!(
            "packed/package/{name}-{}.crate",
            env!("CARGO_PKG_VERSION")
        ));
        succeed(
            Command::new("tar")
                .arg("xf")
                .arg(archive)
                .arg("--strip-components=1")
                .current_dir(user.path(name)),
        );
    }
    builds_only_while_true(&user);
}

#[test]
fn without_std_and_under_another_name() {
    let source = "#![no_std] #![deny(warnings)] use proofs::{choose, reverse_spec};
        #[reverse_spec(pre = n == 2, post = result == 4, overflow = \"panic\")]
        pub fn f(n: u8) -> u8 { let mut x = 0; for _i in 0..n { proofs::invariant!(x == 2 * _i); assert!(choose()); x += 2; } x }";
    let user = project(
        "renamed",
        &format!("proofs = {{ package = \"prhl\", path = {ROOT:?} }}"),
        &[("src/lib.rs", source)],
    );
    succeed(&mut cargo(&user.path(""), "build"));
    user.write("src/lib.rs", &source.replace("n == 2", "n == 3"));
    assert!(fail(&mut cargo(&user.path(""), "build")).contains("does not hold"));
}

#[test]
fn without_default_features_nothing_is_checked_and_overflow_still_panics() {
    let source = "#[prhl::reverse_spec(pre = false, post = true, overflow = \"panic\")] fn f(a: u8) -> u8 { a + 1 }
        fn main() { print!(\"{} {}\", f(1), std::panic::catch_unwind(|| f(255)).is_err()); }";
    let dependency = format!(
        "prhl = {{ path = {ROOT:?}, default-features = false }}\n[profile.dev.package.unchecked]\noverflow-checks = false"
    );
    let user = project("unchecked", &dependency, &[("src/main.rs", source)]);
    assert_eq!(
        succeed(cargo(&user.path(""), "run").env("PRHL_Z3", "no-such-solver")),
        "2 true"
    );
}

#[test]
fn a_changed_variable_takes_effect_on_the_next_build() {
    let user = project(
        "variables",
        &by_path(),
        &[("src/lib.rs", &TRUE.replace("< 3", "< 4"))],
    );
    let build = || cargo(&user.path(""), "check");
    succeed(build().env("PRHL_WARN", "1"));
    fail(&mut build());
    user.write("src/lib.rs", TRUE);
    succeed(&mut build());
    succeed(build().env("PRHL_REPORT", user.path("report")));
    assert!(user.path("report/index.html").exists());
    succeed(build().env("PRHL_CACHE", user.path("cache")));
    assert!(user.path("cache").exists());
    assert!(fail(build().env("PRHL_Z3", "no-such-solver")).contains("no-such-solver"));
}

const MODULES: &[(&str, &str)] = &[
    (
        "src/lib.rs",
        "pub mod access;\n#[path = \"conf/règles.rs\"]\nmod rules;\npub use rules::Role;\n",
    ),
    (
        "src/conf/règles.rs",
        "// Rôles.\n#[derive(Clone, Copy, PartialEq, PartialOrd)]\npub enum Role { Invité, Admin }\npub const FLOOR: Role = Role::Admin;\n",
    ),
    (
        "src/access/mod.rs",
        "mod check;\npub struct User { pub role: crate::Role, pub name: String }\n",
    ),
    (
        "src/access/check.rs",
        "use super::*;\nuse crate::{Role, rules::FLOOR as MINIMUM};\nimpl User {\n    fn ranks(&self) -> bool { self.role >= MINIMUM }\n\n    \
        /// Vérifié.\n    #[prhl::reverse_spec(\n        pre = self.role == Role::Admin && self.name.len() == 4,\n        post = result,\n    )]\n    \
        pub fn may(&self) -> bool { self.ranks() && self.name == \"é\nb\" }\n}\n",
    ),
];

#[test]
fn modules_with_any_line_ending_as_a_member_and_as_a_dependency() {
    let forms: [fn(&str) -> String; 3] = [
        str::to_string,
        |text| text.replace('\n', "\r\n"),
        |text| format!("\u{feff}{text}"),
    ];
    for (form, is_member) in forms.into_iter().zip([true, false, true]) {
        let library = Project::new(&[]);
        let user = project("user", "", &[("src/lib.rs", "pub use library::Role;")]);
        let home = if is_member { &user } else { &library };
        user.write(
            "Cargo.toml",
            &manifest(
                "user",
                &format!(
                    "library = {{ path = {:?} }}\n[workspace]",
                    home.path("library")
                ),
            ),
        );
        home.write("library/Cargo.toml", &manifest("library", &by_path()));
        MODULES
            .iter()
            .for_each(|(name, text)| home.write(&format!("library/{name}"), &form(text)));
        succeed(&mut cargo(&user.path(""), "check"));
        home.write(
            "library/src/conf/règles.rs",
            &form(&MODULES[1].1.replace("= Role::Admin", "= Role::Invité")),
        );
        let errors = fail(&mut cargo(&user.path(""), "check"));
        assert!(
            errors.contains("does not hold") && errors.contains("Role::Invité"),
            "{errors}"
        );
    }
}

#[test]
fn the_machine_code_is_the_same() {
    let source = "const MAX: usize = 9; #[derive(PartialEq)] pub enum Role { Guest, Admin } pub struct User { role: Role, key: [u8; 4] }
        SPEC #[unsafe(no_mangle)] pub fn f(user: &User, xs: &[u8]) -> bool {
            let mut bad = 0; for x in xs { HINT bad |= x; } user.role == Role::Admin && bad == user.key[0] && xs.len().min(20) < MAX }";
    let assembly = |spec: &str, hint: &str, level: &str| {
        let project = Project::of(&source.replace("SPEC", spec).replace("HINT", hint));
        let compiled = Compiled::by(&mut project.rustc(&[
            "--crate-type=lib",
            "--emit=asm",
            "-Cdebug-assertions=off",
            level,
        ]));
        assert!(compiled.succeeded, "{}", compiled.text());
        let text = std::fs::read_to_string(project.path("lib.s")).unwrap();
        // Symbols' hashes and labels' numbers are not code.
        let code = text
            .lines()
            .filter(|line| line.starts_with('\t') && !line.starts_with("\t."));
        code.map(|line| line.split(['_', '.']).next().unwrap().to_string())
            .collect::<Vec<_>>()
    };
    for level in ["-Copt-level=0", "-Copt-level=3"] {
        let annotated = assembly(
            "#[prhl::reverse_spec(user.role == Role::Admin, result)]",
            "prhl::invariant!(bad <= 255);",
            level,
        );
        assert!(annotated.len() > 10);
        assert_eq!(annotated, assembly("", "", level));
    }
}

#[test]
fn the_papers_notation_example_prints_proofs_and_counterexamples() {
    let run = |arguments: &str| {
        let output = cargo(
            Path::new(ROOT),
            &format!("run -q -p prhl-core --example triple -- {arguments}"),
        )
        .output()
        .unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert!(
        run("--ordinary prhl-core/examples/triples/lockstep.txt").contains("invariant of while")
    );
    assert!(run("prhl-core/examples/triples/cyclic-repaired.txt").contains("back to"));
    assert!(run("prhl-core/examples/triples/cyclic-as-printed.txt").starts_with("invalid"));
    let broken = Project::new(&[("triple", "[⊤]\n  x := [⊤]")]);
    assert!(run(broken.path("triple").to_str().unwrap()).contains("line 2, column 8"));
}
