//! The expansion draws no lint, in any edition, and what only a spec uses counts as used.

use crate::support::{Compiled, Package, Project, ROOT, in_parallel, succeed};

/// Code that is clean without its attributes, but for the items and variables that only they use.
const CLEAN: &str = r#"
pub mod limits {
    pub const MAX: u8 = 3;
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Role { Guest, Admin }
    #[derive(Clone, Copy, Debug)]
    pub struct Lock { pub tries: u8, pub spare: u8 }
}
use limits::{Lock, Role};

#[prhl::reverse_spec(pre = role == Role::Admin && lock.tries < limits::MAX, post = result.is_some())]
pub fn open(lock: Lock, role: Role) -> Option<u8> {
    assert!(lock.tries < 200, "too many");
    if matches!(role, Role::Admin) && lock.tries < limits::MAX { Some(1) } else { None }
}

#[prhl::reverse_spec(pre = count == 7, post = result == 14, overflow = "panic")]
pub fn twice(count: u32) -> u64 {
    let mut total = 0;
    for round in 0..count {
        prhl::invariant!(total == 2 * round);
        total += 2;
    }
    total
}

#[prhl::reverse_spec(pre = ghost > 3 ==> value < ghost, post = result)]
pub fn small(value: u8, ghost: u8) -> bool { value < 3 }

mod rules {
    pub const FLOOR: u8 = 1;
    pub const TABLE: [u8; 2] = [1, 2];
    pub trait Fresh { fn is_fresh(&self) -> bool; }
    impl Fresh for super::Lock { fn is_fresh(&self) -> bool { self.tries == 0 } }
    pub fn is_odd(number: u8) -> bool { number % 2 == 1 }
}
use rules::{Fresh, TABLE, is_odd};

#[derive(Clone, Copy, Debug)]
struct Hinge { wear: u8 }
#[derive(Clone, Copy, Debug)]
pub struct Door { hinge: Hinge, code: u8 }

impl Door {
    pub fn new(code: u8) -> Self { Self { hinge: Hinge { wear: 0 }, code } }
    fn is_set(self) -> bool { self.code > 0 }

    #[prhl::reverse_spec(pre = (self.is_set() && TABLE.contains(&self.code) && is_odd(self.code)) || self.hinge.wear > 9, post = result)]
    #[prhl::reverse_spec(pre = lock.is_fresh(), post = result)]
    pub fn opens(self, lock: Lock) -> bool {
        let mut rounds = 0_u8;
        while rounds < 2 {
            prhl::invariant!(rounds <= rules::FLOOR);
            rounds += 1;
        }
        self.code == 1 && lock.tries == 0
    }
}
"#;

const GROUPS: &str = "warnings, unused, unused_must_use, nonstandard_style, future_incompatible, let_underscore, \
    unused_qualifications, unused_results, trivial_casts, trivial_numeric_casts, unreachable_code, unsafe_code, redundant_imports";

#[test]
fn it_compiles_under_forbid_in_each_edition() {
    in_parallel(&["2015", "2018", "2021", "2024"], |edition| {
        let compile = |source: &str| {
            let arguments = [
                "--crate-type=lib",
                "--emit=metadata",
                &format!("--edition={edition}"),
            ];
            Compiled::by(&mut Project::of(source).rustc(&arguments))
        };
        assert_eq!(
            compile(&format!("#![forbid({GROUPS})] {CLEAN}")).text(),
            "",
            "{edition}"
        );
        let aged = CLEAN.replace("pub spare", "#[deprecated] pub spare");
        assert_eq!(
            compile(&format!("#![deny(warnings)] {aged}")).text(),
            "",
            "{edition}"
        );
        assert_eq!(
            compile(&CLEAN.replace("== 7", "== 8")).verdict(),
            "refuted",
            "{edition}"
        );
    });
}

#[test]
fn a_generic_function_that_only_a_spec_uses_counts_as_used() {
    let source = "#![deny(warnings)]
        const _: () = {};
        fn has<T: PartialEq, const N: usize>(all: [T; N], wanted: impl Into<T>) -> bool { all.contains(&wanted.into()) }
        #[prhl::reverse_spec(pre = has([1u8, 2], x), post = matches!(result, Some(_)))]
        pub fn f(x: u8) -> Option<u8> { (x == 1).then_some(x) }";
    let project = Project::of(source);
    let compiled = Compiled::by(&mut project.rustc(&["--crate-type=lib", "--emit=metadata"]));
    assert_eq!(compiled.text(), "");
}

#[test]
fn what_only_older_editions_allow_is_read() {
    let functions = [
        (
            "2018",
            "fn f(a: u8, _: &Fn(u8), _: Box<std::ops::FnMut() -> u8 + Send>) -> bool { a < N }",
        ),
        (
            "2015",
            "const K: u8 = N; fn f(a: u8) -> bool { let (async, try, dyn) = (a, ::K, 0); async + dyn < try }",
        ),
    ];
    in_parallel(&functions, |(edition, function)| {
        let verdicts = ["4", "5"].map(|limit| {
            let source = function
                .replace('N', limit)
                .replace("fn f", "#[prhl::reverse_spec(a < 4, result)] fn f");
            Compiled::by(&mut Project::of(&source).rustc(&[
                "--crate-type=lib",
                "--emit=metadata",
                "-Awarnings",
                &format!("--edition={edition}"),
            ]))
            .verdict()
        });
        assert_eq!(verdicts, ["proved", "refuted"], "{function}");
    });
}

#[test]
fn clippy_has_nothing_to_say_with_or_without_verify() {
    // These object to the fixture's own code.
    let own =
        "clippy::must_use_candidate, clippy::missing_panics_doc, clippy::missing_const_for_fn";
    let source = format!(
        "#![forbid(warnings, clippy::all, clippy::let_underscore_untyped, clippy::let_underscore_must_use, clippy::allow_attributes, \
        clippy::empty_loop, clippy::infinite_loop, clippy::absolute_paths, clippy::as_conversions)]
        #![deny(clippy::pedantic, clippy::nursery)] #![allow({own})] {CLEAN}"
    );
    let user = Package::new("", &[("src/lib.rs", &source)]);
    for verify in [true, false] {
        user.write(
            "Cargo.toml",
            &format!("[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\nprhl = {{ path = {ROOT:?}, default-features = {verify} }}"),
        );
        succeed(&mut user.cargo("clippy"));
    }
}
