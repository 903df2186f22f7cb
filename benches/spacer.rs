//! Decides the tasks in `benches/loops` with prhl, and with Z3's Spacer on the same Horn clauses.
//!
//! `cargo bench --bench spacer`

#[path = "../tests/support/mod.rs"]
mod support;

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use support::{Compiled, Project, Row, in_parallel, median, report_rows, sources};

/// More than prhl takes for any of the tasks.
const SPACER_SECONDS: u32 = 5;

/// How long each took, in milliseconds, if it gave the right verdict.
struct Task {
    ours: Option<f64>,
    spacer: Option<f64>,
}

fn z3(script: &Path) -> (String, f64) {
    let (start, mut z3) = (
        Instant::now(),
        Command::new(std::env::var_os("PRHL_Z3").unwrap_or("z3".into())),
    );
    let output = z3
        .args(["-smt2", &format!("-T:{SPACER_SECONDS}"), "fp.engine=spacer"])
        .arg(script)
        .output()
        .expect("z3 runs");
    (
        String::from_utf8_lossy(&output.stdout).trim().into(),
        start.elapsed().as_secs_f64() * 1e3,
    )
}

fn task(row: &Row, start_up: f64) -> Task {
    let (verdict, answer) = if row.name.ends_with("_wrong") {
        ("refuted", "unsat")
    } else {
        ("proved", "sat")
    };
    assert!(
        [verdict, "undecided"].contains(&&*row.verdict),
        "{} is {}",
        row.name,
        row.verdict
    );
    let clauses = row.folder.join("clauses.horn");
    assert!(clauses.exists(), "{} has no Horn clauses", row.name);
    let (reply, time) = z3(&clauses);
    if row.verdict != verdict {
        println!("prhl leaves `{}` undecided. Spacer says: {reply}", row.name);
    }
    Task {
        ours: (row.verdict == verdict).then_some(row.milliseconds),
        spacer: (reply == answer).then_some((time - start_up).max(1.0)),
    }
}

fn line(family: &str, tasks: &[&Task]) -> String {
    let count = |wanted: fn(&Task) -> bool| tasks.iter().filter(|task| wanted(task)).count();
    let ratios: Vec<_> = tasks
        .iter()
        .filter_map(|task| Some(task.ours? / task.spacer?))
        .collect();
    format!(
        "| {family} | {} | {} | {} | {} | {} of {} | {} |",
        tasks.len(),
        count(|task| task.ours.is_some()),
        count(|task| task.spacer.is_some()),
        count(|task| task.ours.is_none() && task.spacer.is_some()),
        count(|task| task.ours.is_some() && task.spacer.is_none()),
        count(|task| task.spacer.is_none()),
        if ratios.is_empty() {
            "none".into()
        } else {
            format!("{:.2}", median(ratios))
        }
    )
}

fn main() {
    // prhl starts its solver once for all the tasks, so Spacer is not charged for starting either.
    let empty = Project::new(&[("empty.smt2", "(assert true)")]);
    let start_up = median((0..9).map(|_| z3(&empty.path("empty.smt2")).1).collect());
    let families = in_parallel(&sources("benches/loops"), |(path, source)| {
        let project = Project::of(source);
        Compiled::by(project.check().env("PRHL_REPORT", "report"));
        let tasks: Vec<_> = report_rows(&project.path("report"))
            .iter()
            .map(|row| task(row, start_up))
            .collect();
        (
            path.file_stem().unwrap().to_string_lossy().into_owned(),
            tasks,
        )
    });
    println!(
        "| Family | Tasks | prhl decides | Spacer decides | Spacer alone | prhl, of the rest | Median time, prhl / Spacer |"
    );
    println!("|---|---|---|---|---|---|---|");
    families
        .iter()
        .for_each(|(name, tasks)| println!("{}", line(name, &Vec::from_iter(tasks))));
    println!(
        "{}",
        line(
            "all",
            &Vec::from_iter(families.iter().flat_map(|(_, tasks)| tasks))
        )
    );
}
