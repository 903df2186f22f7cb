//! Tests the verifier against rustc, on generated functions whose inputs are few enough to try them all.
//!
//! Each is compiled with and without overflow checks, and run. From what it returned come a spec that is true and one
//! that is false at a single input. The first must not be refuted. The second must not be proved, and its counterexample
//! must be that input.

mod generate;
mod grammar;

use crate::support::{Compiled, Project, in_parallel};
use generate::Function;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

const BATCH: u64 = 50;

#[test]
fn a_quick_batch_agrees_with_rustc() {
    agree(0..100);
}

/// `cargo test --test suite ten_thousand -- --ignored --nocapture`
#[test]
#[ignore = "is too long for every run"]
fn ten_thousand_functions_agree_with_rustc() {
    let first = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    agree(first..first + 10_000);
}

fn agree(seeds: Range<u64>) {
    let starts: Vec<u64> = seeds.clone().step_by(BATCH as usize).collect();
    let mut counts = BTreeMap::<String, usize>::new();
    for outcome in in_parallel(&starts, |&start| batch(start..start + BATCH)).concat() {
        *counts.entry(outcome).or_default() += 1;
    }
    println!("{} functions: {counts:#?}", seeds.end - seeds.start);
    assert!(
        !counts.keys().any(|outcome| outcome.starts_with("FAULT")),
        "the faults are printed above"
    );
    let decided = ["true spec proved", "false spec refuted at its input"]
        .map(|outcome| counts.get(outcome).unwrap_or(&0));
    assert!(
        100 * decided.into_iter().sum::<usize>() >= 94 * counts.values().sum::<usize>(),
        "too few were decided"
    );
}

fn attribute(function: &Function, pre: &str, post: &str) -> String {
    format!(
        "#[prhl::reverse_spec(pre = {pre}, post = {post}{})]",
        if function.strict {
            ", overflow = \"panic\""
        } else {
            ""
        }
    )
}

/// For each function and each of its inputs, what it returned in any build.
fn results(functions: &[Function]) -> Vec<Vec<BTreeSet<u8>>> {
    let (mut source, mut calls) = (grammar::PRELUDE.to_string(), String::new());
    for (at, function) in functions.iter().enumerate() {
        // Where the attribute rewrites the arithmetic, it is the rewritten function that must agree.
        let attribute = if function.strict {
            attribute(function, "true", "false")
        } else {
            String::new()
        };
        source += &format!("{attribute} fn f{at}{}\n", function.text);
        let inputs: Vec<_> = function
            .inputs
            .iter()
            .map(|[a, b, o, xs]| format!("({a}, {b}, {o}, &{xs})"))
            .collect();
        calls += &format!("run(f{at}, &[{}]);\n", inputs.join(", "));
    }
    source += &format!(
        "fn run(f: fn(u8, i8, Option<bool>, &[u8]) -> u8, inputs: &[(u8, i8, Option<bool>, &[u8])]) {{
            for &(a, b, o, xs) in inputs {{ print!(\"{{}} \", std::panic::catch_unwind(|| f(a, b, o, xs)).map_or(-1, i32::from)); }}
            println!();
        }}
        fn main() {{ std::panic::set_hook(Box::new(|_| {{}})); {calls} }}"
    );
    let project = Project::of(&source);
    let mut results: Vec<_> = functions
        .iter()
        .map(|function| vec![BTreeSet::new(); function.inputs.len()])
        .collect();
    for (assertions, checks) in [("on", "on"), ("on", "off"), ("off", "off")] {
        let printed = project.run(&[
            &format!("-Cdebug-assertions={assertions}"),
            &format!("-Coverflow-checks={checks}"),
        ]);
        assert_eq!(
            printed.split_whitespace().count(),
            results.iter().map(Vec::len).sum::<usize>()
        );
        results
            .iter_mut()
            .flatten()
            .zip(printed.split_whitespace())
            .for_each(|(seen, result)| seen.extend(result.parse::<u8>()));
    }
    results
}

fn batch(seeds: Range<u64>) -> Vec<String> {
    let functions: Vec<Function> = seeds.clone().map(generate::function).collect();
    let (mut source, mut specs) = (grammar::PRELUDE.to_string(), Vec::new());
    for ((seed, function), results) in seeds.clone().zip(&functions).zip(results(&functions)) {
        // `post` is true of every result but some that were seen, so a wrong value in the model shows.
        let mut rng = fastrand::Rng::with_seed(seed);
        let seen: BTreeSet<u8> = results.iter().flatten().copied().collect();
        let excluded: Vec<u8> = seen
            .into_iter()
            .skip(1)
            .filter(|_| rng.u8(0..4) > 0)
            .collect();
        let post = excluded
            .iter()
            .map(|result| format!("result != {result} && "))
            .collect::<String>()
            + "true";
        let reaching = function
            .inputs
            .iter()
            .zip(&results)
            .filter(|(_, results)| results.iter().any(|result| !excluded.contains(result)));
        let reaching: Vec<_> = reaching.map(|(input, _)| input).collect();
        for missing in [None]
            .into_iter()
            .chain(rng.choice(&reaching).copied().map(Some))
        {
            let cases: Vec<_> = reaching
                .iter()
                .filter(|input| Some(**input) != missing)
                .map(|input| format!("({})", input.join(", ")))
                .collect();
            let pre = if cases.is_empty() {
                "false".into()
            } else {
                format!("matches!((a, b, o, xs), {})", cases.join(" | "))
            };
            let line = format!(
                "{} fn f{}{}\n",
                attribute(function, &pre, &post),
                specs.len(),
                function.text
            );
            source += &line;
            specs.push((source.lines().count(), seed, missing, line));
        }
    }
    let compiled = Compiled::by(Project::of(&source).check().arg("--cap-lints=allow"));
    let judge = |(line, seed, missing, text): &(usize, u64, Option<&[String; 4]>, String)| {
        let error = compiled.errors().find(|error| error.line == *line);
        let (verdict, message) =
            error.map_or(("proved", ""), |error| (error.verdict(), &error.message));
        let outcome = match (missing, verdict) {
            (_, "undecided") if message.contains("prhl has a bug") => "FAULT: a panic".into(),
            (None, "proved") => return "true spec proved".into(),
            (Some([a, b, o, xs]), "refuted")
                if message.contains(&format!("({a}, {b}, {o}, &{xs})`")) =>
            {
                return "false spec refuted at its input".into();
            }
            (_, "undecided" | "unsupported") => format!("{} spec {verdict}", missing.is_none()),
            _ => format!("FAULT: {} spec {verdict}", missing.is_none()),
        };
        println!("seed {seed}: {outcome}\n{text}{message}\n");
        outcome
    };
    let outcomes = specs.iter().map(judge).collect();
    println!("seeds {seeds:?} are done");
    outcomes
}
