//! What is read besides the annotated function: the configuration, included files and other crates.

use crate::support::{Compiled, Package, Project, ROOT, report_specs, succeed};

const SPEC: &str = "#[prhl::reverse_spec(pre = x == 1, post = result)]";

#[test]
fn the_command_line_decides_each_condition_also_for_the_cache() {
    let cases = [
        ("feature = \"lax\"", "--cfg=feature=\"lax\""),
        ("test", "--test"),
        ("panic = \"abort\"", "-Cpanic=abort"),
    ];
    for (condition, flag) in cases {
        let project = Project::of(&format!(
            "#[cfg({condition})] const K: u8 = 2; #[cfg(not({condition}))] const K: u8 = 1;
            {SPEC} pub fn f(x: u8) -> bool {{ x == K }}"
        ));
        let verdict = |flags: &[&str]| {
            Compiled::by(project.check().args(flags).env("PRHL_CACHE", "cache")).verdict()
        };
        assert_eq!(
            [verdict(&[]), verdict(&[flag])],
            ["proved", "refuted"],
            "{condition}"
        );
    }
}

#[test]
fn an_included_file_is_read_and_an_edit_there_brings_a_new_verdict() {
    let project = Project::of(&format!(
        "mod defaults {{ pub const K: u8 = 1; }} use defaults::*; include!(concat!(env!(\"FOLDER\"), \"/k.rs\"));
        fn g(x: u8) -> bool {{ x == K }} {SPEC} pub fn f(x: u8) -> bool {{ g(x) }}"
    ));
    let verdict = |folder: &str, file: &str, text: &str| {
        project.write(&format!("{folder}/{file}"), text);
        Compiled::by(
            project
                .check()
                .env("FOLDER", folder)
                .env("PRHL_CACHE", "cache"),
        )
        .verdict()
    };
    assert_eq!(verdict("a", "k.rs", ""), "proved");
    assert_eq!(verdict("b", "k.rs", "const K: u8 = 2;"), "refuted");
    project.write("a/m.rs", "pub const K: u8 = 1;");
    assert_eq!(verdict("a", "k.rs", "mod m; use m::K;"), "proved");
    assert_eq!(verdict("a", "m.rs", "pub const K: u8 = 2;"), "refuted");
}

#[test]
fn an_impl_in_a_file_that_another_body_includes_counts() {
    let project = Project::of(&format!(
"struct S; trait Level {{ fn level(&self) -> u8 {{ 1 }} }} impl Level for S {{}}
        static OTHER: u8 = include!(\"other.rs\"); {SPEC} pub fn f(x: u8) -> bool {{ x == S.level() }}"
));
    let verdict = |text: &str| {
        project.write("other.rs", text);
        Compiled::by(project.check().env("PRHL_CACHE", "cache")).verdict()
    };
    assert_eq!(verdict("7"), "proved");
    assert_eq!(
        verdict("{ impl S { fn level(&self) -> u8 { 2 } } 7 }"),
        "undecided"
    );
}

#[test]
fn one_attribute_in_a_macro_is_checked_in_the_module_of_each_function() {
    let verdict = |second: u8| {
        Compiled::of(&format!(
            "macro_rules! check {{ ($name:ident) => {{ {SPEC} pub fn $name(x: u8) -> bool {{ x == K }} }} }}
            mod a {{ const K: u8 = 1; check!(f); }} mod b {{ const K: u8 = {second}; check!(g); }}"
        ))
        .verdict()
    };
    assert_eq!([verdict(1), verdict(2)], ["proved", "refuted"]);
}

/// The specs whose verdict is not what their names say: `_wrong` for refuted, and `_unseen` for any but proved.
fn surprises(user: &Package, command: &str) -> Vec<String> {
    succeed(
        user.cargo(command)
            .env("PRHL_WARN", "1")
            .env("PRHL_REPORT", user.path("report")),
    );
    let specs = report_specs(&user.path("report"));
    let source = std::fs::read_to_string(user.path("src/lib.rs")).unwrap();
    assert_eq!(specs.len(), source.matches("reverse_spec(").count());
    let mut surprises = Vec::new();
    for spec in specs {
        let [name, verdict] = ["function", "verdict"].map(|field| spec[field].as_str().unwrap());
        let is_expected = match name.rsplit('_').next() {
            Some("wrong") => verdict == "refuted",
            Some("unseen") => verdict != "proved",
            _ => verdict == "proved",
        };
        if !is_expected {
            surprises.push(format!("{name} is {verdict}"));
        }
    }
    surprises.sort();
    surprises
}

const POLICY: &str = "
    #[macro_use] extern crate renamed;
    mod limits { pub const PLAIN: u8 = ::renamed::BASE + 1; }
    pub mod nested { pub use limits::PLAIN; }
    #[cfg(feature = \"lax\")] pub const BY_FEATURE: u8 = 9;
    #[cfg(not(feature = \"lax\"))] pub const BY_FEATURE: u8 = 2;
    #[cfg(from_script)] pub const BY_SCRIPT: u8 = 9;
    #[cfg(not(from_script))] pub const BY_SCRIPT: u8 = 2;
    #[cfg(debug_assertions)] pub const BY_PROFILE: u8 = 2;
    #[cfg(not(debug_assertions))] pub const BY_PROFILE: u8 = 9;
    pub fn check(x: u8) { debug_assert!(x == 1); }
    pub fn has_sse3() -> bool { cfg!(target_feature = \"sse3\") }
    pub enum Role { Guest, Admin }
    pub struct User { pub role: Role, pub tries: u8 }
    impl User { pub fn may_try(&self) -> bool { below!(self.tries, nested::PLAIN) } }
    #[macro_export] macro_rules! require { ($x:expr) => { if $x >= $crate::nested::PLAIN { return false; } } }";

const BASE: &str = "pub const BASE: u8 = 2; #[macro_export] macro_rules! below { ($a:expr, $b:expr) => { $a < $b } }
    #[macro_export] macro_rules! define { ($name:ident, $($rules:tt)*) => { macro_rules! $name { $($rules)* } } }";

const USER: &str = "
    use policy::{nested::*, Role, User};
    use prhl::reverse_spec;
    mod nested { pub const PLAIN: u8 = 1; }
    #[reverse_spec(x < 3, result)] pub fn constant(x: u8) -> bool { x < PLAIN }
    #[reverse_spec(x < 2, result)] pub fn constant_wrong(x: u8) -> bool { x < PLAIN }
    #[reverse_spec(x < 9, result)] pub fn feature(x: u8) -> bool { x < policy::BY_FEATURE }
    #[reverse_spec(x < 2, result)] pub fn feature_wrong(x: u8) -> bool { x < policy::BY_FEATURE }
    #[reverse_spec(x < 9, result)] pub fn script(x: u8) -> bool { x < policy::BY_SCRIPT }
    #[reverse_spec(x < 2, result)] pub fn script_wrong(x: u8) -> bool { x < policy::BY_SCRIPT }
    #[reverse_spec(x < 2, result)] pub fn profile_unseen(x: u8) -> bool { x < policy::BY_PROFILE }
    #[reverse_spec(x == 1, result)] pub fn own_profile_wrong(x: u8) -> bool { policy::check(x); cfg!(debug_assertions) }
    #[reverse_spec(user.tries < 3, result)] pub fn method(user: &User) -> bool { user.may_try() }
    #[reverse_spec(matches!(user.role, Role::Admin), result)] pub fn method_wrong(user: &User) -> bool { user.may_try() }
    #[reverse_spec(x < 3, result)] pub fn call(x: u8) -> bool { policy::require!(x); true }
    #[reverse_spec(x < 1, result)] pub fn call_wrong(x: u8) -> bool { policy::require!(x); true }
    #[reverse_spec(x < 1, result)] pub fn namesake_wrong(mut x: u8) -> bool { log::info!(x); x < 1 }
    base::define!(is_hole, ($e:expr) => { false }; (_) => { true });
    fn by_older_rules() -> bool { is_hole!(_) }
    #[reverse_spec(x == 1, result)] pub fn editions_unseen(x: u8) -> bool { x == 1 || by_older_rules() }";

#[test]
fn dependencies_are_read_as_they_were_compiled_and_an_edit_there_brings_a_new_verdict() {
    let manifest = format!(
        "[dependencies]\nprhl = {{ path = {ROOT:?} }}\nlog = {{ path = \"log\" }}\nbase.path = \"base\"
        policy = {{ path = \"policy\", features = [\"lax\"] }}"
    );
    let files = [
        ("src/lib.rs", USER),
        ("policy/src/lib.rs", POLICY),
        (
            "policy/build.rs",
            "fn main() { println!(\"cargo:rustc-cfg=from_script\") }",
        ),
        (
            "policy/Cargo.toml",
            "[package]\nname = \"policy\"\n[features]\nlax = []\n[dependencies]\nrenamed = { package = \"base\", path = \"../base\" }",
        ),
        ("base/src/lib.rs", BASE),
        (
            "base/Cargo.toml",
            "[package]\nname = \"base\"\nedition = \"2021\"",
        ),
        (
            "log/src/lib.rs",
            "#[macro_export] macro_rules! info { ($x:ident) => { $x = 0 } }",
        ),
        (
            "log/Cargo.toml",
            "[package]\nname = \"log\"\nedition = \"2021\"",
        ),
    ];
    let user = Package::new(&manifest, &files);
    assert_eq!(surprises(&user, "build"), [""; 0]);

    // These flags do not reach the dependency.
    if cfg!(target_arch = "x86_64") {
        user.write(
            "src/lib.rs",
            "#[prhl::reverse_spec(false, result)] pub fn f() -> bool { !policy::has_sse3() }",
        );
        let errors =
            crate::support::fail(user.cargo("rustc").args(["--", "-Ctarget-feature=+sse3"]));
        assert!(errors.contains("in a dependency"), "{errors}");
    }

    // Without a report, the expansions are cached.
    user.write("src/lib.rs", "#[prhl::reverse_spec(x < 3, result)] pub fn f(x: u8) -> bool { x < policy::nested::PLAIN }");
    succeed(&mut user.cargo("build"));
    user.write("base/src/lib.rs", &BASE.replace("= 2", "= 3"));
    let errors = crate::support::fail(&mut user.cargo("build"));
    assert!(errors.contains("reverse spec does not hold"), "{errors}");
}

const SERVER: &str = "
    use anyhow::{Result, bail, ensure};
    use prhl::reverse_spec;
    #[reverse_spec(x < 3, result.is_ok())] pub fn bails(x: u8) -> Result<()> { if x >= 3 { bail!(\"{x} tries\"); } Ok(()) }
    #[reverse_spec(x < 3, result.is_ok())] pub fn bails_wrong(x: u8) -> Result<()> { if x > 3 { bail!(\"{x} tries\"); } Ok(()) }
    #[reverse_spec(x < 3, result.is_ok())] pub fn ensures(x: u8) -> Result<()> { ensure!(x < 3, \"{} tries\", x); Ok(()) }
    #[reverse_spec(x < 3, result.is_ok())] pub fn ensures_wrong(x: u8) -> Result<()> { ensure!(x <= 3, \"tries\"); Ok(()) }
    #[reverse_spec(x < 3, result.is_ok())] pub fn ensures_bare(x: u8) -> Result<()> { ensure!(x < 3); Ok(()) }

    #[tracing::instrument(level = \"debug\", skip(x), fields(tries = %x))] fn is_low(x: u8) -> bool { x < 3 }
    #[tracing::instrument(skip(x), fields(reset = { x = 0; 1 }))] fn is_reset(mut x: u8) -> bool { x < 3 }
    #[reverse_spec(x < 3, result)] pub fn logged(x: u8) -> bool { tracing::info!({ x = 0, a.b = 1 }, \"{}\", { x }); x < 3 }
    #[reverse_spec(x < 3, result)] pub fn message_unseen(mut x: u8) -> bool { tracing::info!(\"{}\", { x = 0; 1 }); x < 3 }
    #[reverse_spec(x < 3, result)] pub fn field_unseen(mut x: u8) -> bool { tracing::info!(a = ?{ x = 0 }); x < 3 }
    #[reverse_spec(x.0 < 3, result)] pub fn joined_unseen(mut x: (u8,)) -> bool { tracing::info!(std::concat!(\"{:?}\"), x.0 = 0); x.0 < 3 }
    #[reverse_spec(x < 3, result)] pub fn traced(x: u8) -> bool { is_low(x) }
    #[reverse_spec(x < 2, result)] pub fn traced_wrong(x: u8) -> bool { is_low(x) }
    #[reverse_spec(x < 3, result)] pub fn traced_unseen(x: u8) -> bool { is_reset(x) }";

#[test]
fn the_macros_that_servers_are_written_with_are_seen_through() {
    let manifest =
        format!("[dependencies]\nprhl = {{ path = {ROOT:?} }}\nanyhow = \"1\"\ntracing = \"0.1\"");
    let user = Package::new(&manifest, &[("src/lib.rs", SERVER)]);
    assert_eq!(surprises(&user, "check"), [""; 0]);
}

/// A derive that is named like thiserror's, and converts to another variant than the marked one.
const NAMESAKE: &str = r#"
    use proc_macro::TokenStream;
    #[proc_macro_derive(Error, attributes(from))]
    pub fn derive(_: TokenStream) -> TokenStream {
        "impl From<u8> for Denied { fn from(_: u8) -> Denied { Denied::Other } }
        impl std::fmt::Display for Denied { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }"
            .parse().unwrap()
    }"#;

const USER_OF_NAMESAKE: &str = r#"
    use prhl::reverse_spec;
    #[derive(thiserror::Error)] pub enum Denied { Code(#[from] u8), Other }
    #[reverse_spec(false, matches!(result, Denied::Other))] pub fn converts_unseen(x: u8) -> Denied { x.into() }

    trait Shown: Sized { fn level(self) -> u8 { 2 } }
    impl<T: std::fmt::Display> Shown for T {}
    trait Hidden { fn level(&mut self) -> u8 { 1 } }
    impl Hidden for Denied {}
    #[reverse_spec(x == 1, result)] pub fn picks_unseen(x: u8) -> bool { let mut denied = Denied::Other; denied.level() == x }"#;

#[test]
fn a_derive_that_is_not_known_may_implement_anything() {
    let manifest =
        format!("[dependencies]\nprhl = {{ path = {ROOT:?} }}\nthiserror.path = \"thiserror\"");
    let files = [
        ("src/lib.rs", USER_OF_NAMESAKE),
        ("thiserror/src/lib.rs", NAMESAKE),
        (
            "thiserror/Cargo.toml",
            "[package]\nname = \"thiserror\"\nedition = \"2021\"\n[lib]\nproc-macro = true",
        ),
    ];
    assert_eq!(
        surprises(&Package::new(&manifest, &files), "check"),
        [""; 0]
    );
}

#[test]
fn a_field_of_a_crate_that_cannot_be_read_is_the_same_until_something_may_write_it() {
    let library = Project::of(
        "pub const MAX: usize = 9; pub struct User { pub id: u64 } impl User { pub fn renumber(&mut self) { self.id = 0 } }",
    );
    // Without Cargo's files, nothing says how it was compiled.
    succeed(&mut library.rustc(&["--crate-type=lib", "--crate-name=sealed"]));
    let dependency = format!(
        "--extern=sealed={}",
        library.path("libsealed.rlib").display()
    );
    let verdict = |body: &str| {
        let project = Project::of(&format!(
            "#[prhl::reverse_spec(user.id == owner && body.len() <= sealed::MAX, result)]
            pub fn f(user: &mut sealed::User, owner: u64, body: &[u8]) -> bool {{ {body} }}"
        ));
        Compiled::by(project.check().arg(&dependency)).verdict()
    };
    let check = "user.id == owner && body.len() <= sealed::MAX";
    assert_eq!(verdict(check), "proved");
    assert_eq!(verdict(&format!("user.renumber(); {check}")), "undecided");
    assert_eq!(verdict(&format!("user.id = owner; {check}")), "undecided");
}
