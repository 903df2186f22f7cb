//! What a message names, and that the test which it offers does fail.

use crate::support::{Compiled, Project, in_parallel, sources};
use std::cell::OnceCell;
use std::process::Command;

/// The tests that the messages for some source offer, but for those with a `todo!()` to fill in.
fn offered_tests(source: &str) -> Vec<String> {
    let mut tests = Vec::new();
    for error in Compiled::of(source).errors() {
        if let Some(start) = error.message.find("this test fails")
            && !error.message.contains("todo!()")
        {
            tests.push(format!("// {}", &error.message[start..]));
        }
    }
    tests
}

/// Where a test goes: at the end, unless its function is a free one inside some module.
fn place_for(test: &str, source: &str) -> usize {
    let name = test
        .split("fn ")
        .nth(1)
        .unwrap()
        .split("_counterexample")
        .next()
        .unwrap();
    match source.find(&format!("\n    fn {name}(")) {
        Some(at) if !test.contains(&format!("::{name}(")) => source[..at].rfind("\n\n").unwrap(),
        _ => source.len(),
    }
}

/// The output of the tests, run beside the source in a release build or in a debug build.
fn run_beside(source: &str, tests: &[String], is_release: bool) -> String {
    // The counterexamples are of a build without `cfg(test)`.
    let mut text = source.replace("(test)", "(any())");
    for (number, test) in tests.iter().enumerate() {
        let module = format!("\nmod offered{number} {{ use super::*;\n{test}\n}}\n");
        text.insert_str(place_for(test, &text), &module);
    }
    let project = Project::of(&text);
    // As a dependency is compiled, so that the specs are not decided a second time.
    let flags = [
        "--test",
        "--cap-lints",
        "allow",
        &format!("-Cdebug-assertions={}", !is_release),
        "-o",
        "tests",
    ];
    let compiled = Compiled::by(&mut project.rustc(&flags));
    assert!(compiled.succeeded, "{}\n{text}", compiled.text());
    let mut run = Command::new(project.path("tests"));
    let output = run
        .arg("offered")
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap()
}

/// That each test fails by its own assertion, and not because the function panics.
fn assert_all_fail(source: &str, tests: &[String]) {
    let outputs = [OnceCell::new(), OnceCell::new()];
    for (number, test) in tests.iter().enumerate() {
        let is_release = test.contains("--release");
        let output =
            outputs[usize::from(is_release)].get_or_init(|| run_beside(source, tests, is_release));
        let is_own = |part: &&str| {
            part.split(' ')
                .next()
                .unwrap()
                .contains(&format!("offered{number}::"))
        };
        let own = output
            .split("\n---- ")
            .skip(1)
            .find(is_own)
            .unwrap_or_default();
        let expected = match test.split_once("assert!(") {
            Some((_, rest)) => format!("assertion failed: {}", &rest[..2]),
            None => "did not panic".into(),
        };
        assert!(own.contains(&expected), "{test}\n{own}");
    }
}

#[test]
fn each_counterexample_of_the_fixtures_is_a_real_run() {
    let mut files = sources("tests/specs");
    // The HMAC crates are not at hand here.
    let examples = [
        "authenticate_back_door.rs",
        "replay_window_short_tag.rs",
        "does_not_hold.rs",
    ];
    files.extend(
        sources("tests/ui/fail")
            .into_iter()
            .filter(|(path, _)| examples.iter().any(|name| path.ends_with(name))),
    );
    let counts = in_parallel(&files, |(_, source)| {
        let tests = offered_tests(source);
        assert_all_fail(source, &tests);
        (tests.len(), source.matches("_wrong").count())
    });
    let offered: usize = counts.iter().map(|(offered, _)| offered).sum();
    let refuted: usize = counts.iter().map(|(_, refuted)| refuted).sum();
    assert!(
        offered * 4 >= refuted * 3,
        "{offered} tests for {refuted} counterexamples"
    );
}

#[test]
fn an_offered_test_passes_once_the_bug_is_fixed() {
    // The bug is before the `|`, and its fix after it.
    let functions = [
        "#[prhl::reverse_spec(n < 3, result)] fn f(n: u8) -> bool { n «<=|<» 3 }",
        "#[prhl::reverse_spec(n < 3, true)] fn f(n: u8) { assert!(n «<=|<» 3) }",
        "#[prhl::reverse_spec(false, |r| r + 1 > n)] fn f(n: u64) -> u8 { assert!(n > 3); «4|3» }",
        "#[prhl::reverse_spec(s.len() > 1, result == Some(\"a\"))] fn f(s: &str) -> Option<&str> { s.get(«0|1»..) }",
        "#[prhl::reverse_spec(n < 3, result)] async fn f<T: Clone>(n: u8, _: Option<T>) -> bool { n «<=|<» 3 }",
        "mod door { pub struct Lock { pub tries: u8, pub keys: Vec<std::time::Duration> } } trait Open { fn open(&mut self); }
         impl Open for door::Lock { #[prhl::reverse_spec(false, self.tries < old(self.tries))]
         fn open(&mut self) { self.tries = self.tries.«wrapping|saturating»_add(1) } }",
    ];
    in_parallel(&functions, |function| {
        let (before, rest) = function.split_once('«').unwrap();
        let (choice, after) = rest.split_once('»').unwrap();
        let (bug, fix) = choice.split_once('|').unwrap();
        let tests = offered_tests(&format!("{before}{bug}{after}"));
        assert_eq!(tests.len(), 1, "{function}");
        assert_all_fail(&format!("{before}{bug}{after}"), &tests);
        let output = run_beside(&format!("{before}{fix}{after}"), &tests, true);
        assert!(output.contains("ok. 1 passed"), "{}\n{output}", tests[0]);
    });
}

#[test]
fn a_message_says_what_matters_and_no_more() {
    let cases = [
        (
            "(false, result)] fn f(n: u8) -> bool { n == 3 }",
            "can return with `post` true\n",
            "although",
        ),
        (
            "(n > 0, result)] fn f(n: u8) -> bool { let mut odd = false; for _ in 0..n { odd = !odd; } !odd }",
            "the loop runs no rounds",
            "supposing",
        ),
        (
            "(!xs.is_empty(), result)] fn f(xs: &[u8]) -> bool { for x in xs { if *x == 0 { return false; } } true }",
            "the loop runs no rounds",
            "starts",
        ),
        (
            "(!xs.is_empty(), true)] fn f(xs: &mut Vec<u8>) { while let Some(_) = xs.pop() {} }",
            "the loop runs no rounds",
            "starts",
        ),
        (
            "(n < 3, result)] fn f(n: u32) -> bool { let limit = std::process::id(); n < limit }",
            "hangs on `std::process::id()`",
            "pure(",
        ),
        (
            "(n < 3, result)] fn f(n: u32) -> bool { let limit = f32::MANTISSA_DIGITS; n < limit }",
            "MANTISSA_DIGITS",
            "pure(",
        ),
        (
            "(n < 3, result)] fn f(n: u8) -> bool { let _logged = std::path::Path::new(\"a\").exists(); n < 4 }",
            "does not hold",
            "supposing",
        ),
        (
            "(a < 9, result)] fn f(a: u8) -> bool { g(a) < 10 } fn g(a: u8) -> u8 { a + 1 }",
            "`checked_`",
            "overflow = ",
        ),
    ];
    in_parallel(&cases, |(function, wanted, unwanted)| {
        let text = Compiled::of(&format!("#[prhl::reverse_spec{function}")).text();
        assert!(
            text.contains(wanted) && !text.contains(unwanted),
            "{function}\n{text}"
        );
    });
}

#[test]
fn a_promise_is_offered_only_if_it_decides_the_spec() {
    let with = |promise: &str, body: &str| {
        Compiled::of(&format!(
            "pub trait Oracle {{ fn knows(&self, n: u8) -> bool; fn learn(&mut self) -> bool; }}
            #[prhl::reverse_spec(n < 3, result{promise})] fn f(o: &impl Oracle, p: &mut impl Oracle, n: u8) -> bool {{ {body} }}"
        ))
        .text()
    };
    let twice = "n < 3 || o.knows(n) != o.knows(n)";
    let text = with("", twice);
    let offer = text
        .split('`')
        .find(|code| code.starts_with("pure("))
        .expect(&text);
    assert!(text.contains("then proved"), "{text}");
    assert_eq!(with(&format!(", {offer}"), twice), "");
    for body in [
        "n < 3 || p.learn()",
        "n < 3 || (o.knows(n) && p.learn())",
        "u32::from(n) < std::process::id()",
    ] {
        let text = with("", body);
        assert!(
            text.contains("could not be decided") && !text.contains("pure("),
            "{text}"
        );
    }
}
