//! `pre = _`, the warnings, and `PRHL_WARN`.

use crate::support::{Compiled, Project, in_parallel};

#[test]
fn what_a_hole_offers_reads_well_and_can_be_pasted() {
    let cases = [
        (
            "(balance: u64, amount: u64, fee: u64) -> bool { fee <= balance && amount <= balance - fee }",
            "amount + fee <= balance",
            true,
        ),
        (
            "(age: u8, escorted: bool) -> bool { if age >= 18 { return true; } age > 11 && escorted }",
            "escorted",
            true,
        ),
        (
            "(mode: u32) -> bool { mode & 6 == 6 }",
            "mode & 6 == 6",
            true,
        ),
        ("(c: char) -> bool { c.is_ascii_digit() }", "'9'", true),
        ("(n: i8) -> bool { n > 9 && n < 5 }", "false", true),
        (
            "(xs: &[u8], i: usize) -> bool { i < xs.len() && xs[i] == 7 }",
            "xs[i] == 7",
            false,
        ),
        (
            "(mut n: u32) -> bool { while n >= 2 { n -= 2; } n == 0 }",
            "n % 2 == 0",
            false,
        ),
        (
            "(key: &[u8]) -> bool { key.len() == 4 && key.iter().all(|&b| b != 0) }",
            "key.len() == 4",
            false,
        ),
    ];
    in_parallel(&cases, |&(function, part, is_scalar)| {
        let with = |pre: &str| {
            Compiled::of(&format!(
                "#[prhl::reverse_spec(pre = {pre}, post = result)] fn f{function}"
            ))
        };
        let asked = with("_");
        let text = asked.text();
        let offer = text
            .lines()
            .find_map(|line| line.trim().strip_prefix("pre = "))
            .unwrap_or_else(|| panic!("{text}"));
        assert!(asked.verdict() == "hole" && offer.contains(part), "{text}");
        assert!(text.contains("strongest one found") != is_scalar, "{text}");
        assert_eq!(with(offer).text(), "");
    });
}

#[test]
fn a_spec_that_says_nothing_warns_unless_it_admits_it() {
    let warnings = |spec: &str| {
        let compiled = Compiled::of(&format!(
            "#[prhl::reverse_spec({spec})] fn f(mut n: u8) -> u8 {{ while n > 9 {{ n -= 1; }} n }}"
        ));
        assert!(compiled.succeeded, "{}", compiled.text());
        compiled.text()
    };
    assert!(warnings("n == 1, result == 10").contains("can never"));
    assert!(warnings("n >= 0, result == 1").contains("always true"));
    for honest in [
        "false, result == 10",
        "true, result == 1",
        "n == 1, result == 1",
    ] {
        assert_eq!(warnings(honest), "");
    }
}

#[test]
fn with_prhl_warn_a_counterexample_can_be_run() {
    let function = "#[prhl::reverse_spec(pre = pin == 1, post = result)] fn f(pin: u32) -> bool { pin == 1 || pin * 3 == 93 }";
    let warned = Compiled::by(Project::of(function).check().env("PRHL_WARN", "1"));
    assert!(
        warned.succeeded
            && warned.text().contains("does not hold")
            && warned.text().contains("let pin = 31;"),
        "{}",
        warned.text()
    );
    assert_eq!(
        Project::of(&format!(
            "{function} fn main() {{ print!(\"{{}}\", f(31)); }}"
        ))
        .run(&[]),
        "true"
    );
    assert!(!Compiled::by(Project::of(function).check().env("PRHL_WARN", "0")).succeeded);
}
