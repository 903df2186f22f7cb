//! The report, and the entailments beside it.

use crate::support::{Compiled, Project, in_parallel, report_rows, sources, succeed};
use std::process::Command;

const SPECS: &str = r#"
    fn lucky(_: &str) -> bool { true }
    #[prhl::reverse_spec(pre = n % 2 == 0 && lucky(s), post = result == 0, pure(lucky))]
    fn drain(mut n: u32, s: &str) -> u32 { assert!(lucky(s)); while n > 1 { n -= 2; } n }
    #[prhl::reverse_spec(pre = s.is_empty(), post = result)]
    fn r#markup(s: &str) -> bool { s == "</pre><script>" }
"#;

#[test]
fn it_is_written_when_the_build_fails_and_when_verdicts_are_cached() {
    let project = Project::of(SPECS);
    for folder in ["cold", "warm"] {
        assert!(
            !Compiled::by(
                project
                    .check()
                    .env("PRHL_CACHE", "cache")
                    .env("PRHL_REPORT", folder)
            )
            .succeeded
        );
        let rows = report_rows(&project.path(folder));
        let verdicts: Vec<_> = rows.iter().map(|row| (&*row.name, &*row.verdict)).collect();
        assert_eq!(verdicts, [("drain", "proved"), ("r#markup", "refuted")]);
        assert!(rows[0].folder.join("entailment-1.smt2").exists());
        let page = std::fs::read_to_string(project.path(folder).join("index.html")).unwrap();
        assert!(page.contains("&lt;/pre&gt;&lt;script&gt;") && !page.contains("</pre><script>"));
        assert!(page.contains("back to") && page.contains("lucky") && page.contains("nvariant"));
        assert!(
            !page.contains("src=") && !page.contains("href=\"http") && !page.contains("@import")
        );
    }
}

#[test]
fn a_spec_that_is_gone_leaves_the_report() {
    let project = Project::of(SPECS);
    Compiled::by(project.check().env("PRHL_REPORT", "report"));
    project.write(
        "lib.rs",
        "#[prhl::reverse_spec(a, result)] fn other(a: bool) -> bool { a }",
    );
    Compiled::by(project.check().env("PRHL_REPORT", "report"));
    assert_eq!(
        report_rows(&project.path("report"))
            .iter()
            .map(|row| &*row.name)
            .collect::<Vec<_>>(),
        ["other"]
    );
}

#[test]
fn a_folder_that_cannot_be_written_is_an_error() {
    let compiled = Compiled::by(
        Project::of(SPECS)
            .check()
            .env("PRHL_REPORT", "lib.rs/report"),
    );
    assert!(
        compiled.text().contains("`PRHL_REPORT`"),
        "{}",
        compiled.text()
    );
}

#[test]
fn cvc5_confirms_the_entailments_of_the_examples() {
    let mut files = Vec::new();
    let mut examples = sources("examples");
    // Those need their dependencies, and so Cargo.
    examples.retain(|(path, _)| !path.components().any(|part| part.as_os_str() == "service"));
    let projects = in_parallel(&examples, |(_, source)| {
        // The HMAC crates are not needed for the verdicts, so rustc's errors about them do not matter.
        let project = Project::of(source);
        Compiled::by(project.check().env("PRHL_REPORT", "report"));
        project
    });
    for row in projects
        .iter()
        .flat_map(|project| report_rows(&project.path("report")))
    {
        assert_eq!(row.verdict, "proved", "{}", row.name);
        let paths = std::fs::read_dir(&row.folder)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        files.extend(paths.filter(|path| path.extension().is_some_and(|ending| ending == "smt2")));
    }
    assert!(files.len() >= 8, "{files:?}");
    in_parallel(&files, |file| {
        // Without the stated status, so that cvc5 cannot just repeat it.
        let script = std::fs::read_to_string(file)
            .unwrap()
            .replace("(set-info :status unsat)", "");
        std::fs::write(file, &script).unwrap();
        assert_eq!(
            succeed(Command::new("cvc5").arg("--tlimit=200000").arg(file)).trim(),
            "unsat",
            "{script}"
        );
    });
}

#[test]
fn it_shows_just_the_invariants_that_are_needed_in_rusts_syntax() {
    let project = Project::of(
        r#"#[prhl::reverse_spec(pre = name == "root" && n % 2 == 0, post = result)]
        fn f(name: &str, mut n: u32) -> bool {
            let (mut rounds, mut spare) = (0u64, 7u8);
            while n > 1 { n -= 2; rounds += 1; spare = spare.max(8); }
            n == 0 && name == "root"
        }"#,
    );
    assert_eq!(
        Compiled::by(project.check().env("PRHL_REPORT", "report")).text(),
        ""
    );
    let page = std::fs::read_to_string(project.path("report/index.html")).unwrap();
    let facts = page
        .split("<ul class=\"facts\">")
        .nth(1)
        .unwrap()
        .split("</ul>")
        .next()
        .unwrap();
    assert!(
        facts.contains("name != &quot;root&quot;") && facts.contains("n % 2"),
        "{facts}"
    );
    assert!(
        facts.is_ascii() && !facts.contains("rounds") && !facts.contains("spare"),
        "{facts}"
    );
    assert!(
        page.contains("<details class=\"logic\"><summary>") && page.contains("Key to the symbols")
    );
}
