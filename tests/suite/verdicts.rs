//! Files of specs whose verdicts are known.

use crate::support::{Compiled, Project, in_parallel, report_rows, sources};

/// A function whose name ends in `_wrong` has a false spec. The others are true.
fn wrong_verdicts(folder: &str) -> Vec<String> {
    let check = |(_, source): &(_, String)| {
        let project = Project::of(source);
        let compiled = Compiled::by(project.check().env("PRHL_REPORT", "report"));
        let rows = report_rows(&project.path("report"));
        assert_eq!(rows.len(), source.matches("#[reverse_spec(").count());
        assert!(
            compiled
                .errors()
                .all(|error| error.verdict() != "rustc error"),
            "{}",
            compiled.text()
        );
        let expected = |name: &str| {
            if name.ends_with("_wrong") {
                "refuted"
            } else {
                "proved"
            }
        };
        let wrong = rows
            .into_iter()
            .filter(|row| row.verdict != expected(&row.name));
        wrong
            .map(|row| format!("{} is {}", row.name, row.verdict))
            .collect::<Vec<_>>()
    };
    in_parallel(&sources(folder), check).concat()
}

#[test]
fn each_construct_has_a_true_spec_and_a_near_miss() {
    assert_eq!(wrong_verdicts("tests/specs"), [""; 0]);
}

#[test]
fn each_loop_task_gets_its_verdict() {
    assert_eq!(wrong_verdicts("benches/loops"), [""; 0]);
}

#[test]
fn a_verdict_is_the_same_alone_in_company_and_under_load() {
    let hard = "#[prhl::reverse_spec(pre = n < 700, post = result % 7 == 3)]
        fn f(n: u32) -> u32 { let (mut i, mut x) = (0, 1u32); while i < n { x += 2; i += 1; } x }";
    let other = "#[prhl::reverse_spec(a < b, result)] fn g(a: u8, b: u8) -> bool { a.saturating_add(1) < b }";
    let messages = in_parallel(&["", other, "", other], |before| {
        Compiled::of(&format!("{before} {hard}")).text()
    });
    assert!(
        messages[0].contains("does not hold") && messages.iter().all(|text| *text == messages[0]),
        "{messages:?}"
    );
}

#[test]
fn minus_before_a_condition_is_malformed() {
    let compiled = Compiled::of(
        "#[prhl::reverse_spec(-xs.contains(&1), result)] fn f(xs: &[u8]) -> bool { true }",
    );
    assert!(
        compiled.verdict() == "malformed" && compiled.text().contains("Use `!`"),
        "{}",
        compiled.text()
    );
}
