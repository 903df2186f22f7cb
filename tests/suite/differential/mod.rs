//! Tests the verifier against rustc, on generated modules whose function has few enough inputs to try them all.
//!
//! Each is compiled and run. From what it returned come a spec that is true and one that is false at a single input. The
//! first must not be refuted. The second must not compile, and its counterexample must be that run. Neither may crash
//! rustc or get an error from it.
//!
//! | Variable | Effect |
//! |---|---|
//! | `FIRST_SEED`, `SEEDS` | Where a long run starts, and how many seeds it takes. |
//! | `CHECKOUT` | The folder of another checkout, whose prhl is tested in place of this one. |
//! | `REDUCE` | How many failures are made small before they are printed. The default is 3. |
//! | `SHOW=1` | Also prints the modules that were undecided, refused or not Rust. |

mod batch;
mod generate;
mod grammar;
mod judge;
mod module;
mod reduce;
mod scope;
mod tree;
mod truth;

use crate::support::{Project, in_parallel};
use judge::{Judgement, Outcome};
use module::{Module, Style};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::process::Command;

const BATCH: usize = 50;

#[test]
fn a_quick_batch_of_functions_agrees_with_rustc() {
    agree(0..100, Style::Function, 94);
}

#[test]
fn a_quick_batch_of_modules_agrees_with_rustc() {
    agree(0..200, Style::Whole, 55);
}

/// `cargo test --test suite many_functions -- --ignored --nocapture`
#[test]
#[ignore = "is too long for every run"]
fn many_functions_agree_with_rustc() {
    agree(chosen_seeds(10_000), Style::Function, 94);
}

/// `cargo test --test suite many_modules -- --ignored --nocapture`
#[test]
#[ignore = "is too long for every run"]
fn many_modules_agree_with_rustc() {
    agree(chosen_seeds(20_000), Style::Whole, 55);
}

/// A rule whose holes can never be filled would otherwise go unnoticed.
#[test]
fn every_rule_of_the_grammar_is_used() {
    let mut unused: BTreeSet<_> = grammar::GRAMMAR.all_rules().collect();
    for seed in 0..30_000 {
        let style = [Style::Function, Style::Whole, Style::Whole][seed as usize % 3];
        let used = Module::new(seed, style).written().rules;
        unused.retain(|rule| !used.contains(rule));
        if unused.is_empty() {
            return;
        }
    }
    panic!("these were never used: {unused:#?}");
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn chosen_seeds(count: u64) -> Range<u64> {
    let first = setting("FIRST_SEED", 0);
    first..first + setting("SEEDS", count)
}

/// At least `percent` of the specs must be decided, or a verifier that gave up on everything would pass.
fn agree(seeds: Range<u64>, style: Style, percent: usize) {
    let seeds: Vec<u64> = seeds.collect();
    let batches: Vec<_> = seeds.chunks(BATCH).collect();
    let judgements = in_parallel(&batches, |seeds| judge_seeds(seeds, style)).concat();
    let mut failures: Vec<_> = judgements
        .iter()
        .filter(|one| one.worst().is_fault())
        .collect();
    failures.sort_by_key(|failure| failure.worst());
    print_failures(&failures);

    let mut counts = BTreeMap::<Outcome, usize>::new();
    for (outcome, _) in judgements.iter().flat_map(|one| &one.outcomes) {
        *counts.entry(*outcome).or_default() += 1;
    }
    println!("{} seeds: {counts:#?}", seeds.len());
    assert!(
        failures.is_empty(),
        "{} seeds failed, as printed above",
        failures.len()
    );
    let not_rust = counts.get(&Outcome::NotRust).unwrap_or(&0);
    assert!(not_rust * 50 <= seeds.len(), "too many were not Rust");
    let right = counts.iter().filter(|(outcome, _)| outcome.is_right());
    let right: usize = right.map(|(_, count)| count).sum();
    let all: usize = counts.values().sum();
    assert!(100 * right >= percent * all, "too few were decided");
}

fn judge_seeds(seeds: &[u64], style: Style) -> Vec<Judgement> {
    let modules: Vec<_> = seeds.iter().map(|&seed| Module::new(seed, style)).collect();
    let judgements = judge::judge(&modules);
    let mut faults = Vec::new();
    for judgement in &judgements {
        let worst = judgement.worst();
        if worst.is_fault() {
            faults.push((judgement.module.seed, worst));
        } else if !worst.is_right() && setting("SHOW", 0) == 1 {
            print(judgement);
        }
    }
    println!("{} seeds from {}: faults {faults:?}", seeds.len(), seeds[0]);
    judgements
}

fn print_failures(failures: &[&Judgement]) {
    let (first, rest) = failures.split_at(failures.len().min(setting("REDUCE", 3) as usize));
    rest.iter().for_each(|failure| print(failure));
    in_parallel(first, |&failure| print(&reduce::reduce(failure.clone())));
}

/// Prints a module as a crate of its own, but for what it imports from `prelude.rs`.
fn print(judgement: &Judgement) {
    let module = &judgement.module;
    let project = Project::of(&module.source(&judgement.specs, ""));
    // Without rustfmt the module is only harder to read.
    let _ = Command::new("rustfmt")
        .arg("--edition=2024")
        .arg(project.path("lib.rs"))
        .output();
    let mut text = std::fs::read_to_string(project.path("lib.rs")).unwrap();
    for (outcome, message) in &judgement.outcomes {
        text += &format!("\n// {outcome:?}: {}", message.replace('\n', "\n// "));
    }
    let rules = module.written().rules;
    let topics: BTreeSet<_> = rules.iter().map(|rule| &rule.topic).collect();
    println!(
        "// seed {}: {:?}, on {topics:?}\n{text}\n",
        module.seed,
        judgement.worst(),
    );
}
