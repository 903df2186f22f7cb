//! Decides tasks with loops, by prhl and by Z3's Spacer on the same Horn clauses.
//!
//! `cargo bench --bench spacer` takes those in `benches/loops`. After `--`, `held_out` or `hard` names another folder,
//! `variants` decides each task in other phrasings, and `processes` times one whole compilation against one whole `z3`.

#[path = "../../tests/support/mod.rs"]
mod support;
mod variants;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use support::{Compiled, Project, Row, in_parallel, median, report_rows, sources};
use variants::VARIANTS;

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
    // A task with arrays has no clauses.
    let (reply, time) = if clauses.exists() {
        z3(&clauses)
    } else {
        Default::default()
    };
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

/// Whether prhl decides a task by itself.
fn is_decided(task: &variants::Task) -> bool {
    let compiled = Compiled::of(&task.source());
    let verdict = if task.name.ends_with("_wrong") {
        "refuted"
    } else {
        "proved"
    };
    assert!(
        [verdict, "undecided"].contains(&compiled.verdict()),
        "{}\n{}",
        task.source(),
        compiled.text()
    );
    compiled.verdict() == verdict
}

fn by_phrasing(tasks: &[variants::Task]) {
    let mut robust = in_parallel(tasks, is_decided);
    println!("| Phrasing | Tasks | prhl decides |\n|---|---|---|");
    for (name, rephrase) in VARIANTS {
        let results = in_parallel(tasks, |task| rephrase(task).as_ref().map(is_decided));
        for (at, result) in results.iter().enumerate() {
            if *result == Some(false) {
                eprintln!("`{}` is undecided as: {name}", tasks[at].name);
                robust[at] = false;
            }
        }
        let decided = results.iter().filter(|result| **result == Some(true));
        println!(
            "| {name} | {} | {} |",
            results.iter().flatten().count(),
            decided.count()
        );
    }
    let count = robust.iter().filter(|is_robust| **is_robust).count();
    println!("| in every one | {} | {count} |", tasks.len());
}

/// The time of a whole compilation over that of a whole `z3`, if both decide the task.
fn process_ratio(task: &variants::Task) -> Option<f64> {
    let project = Project::of(&task.source());
    Compiled::by(project.check().env("PRHL_REPORT", "report"));
    let both = self::task(&report_rows(&project.path("report"))[0], 0.0);
    both.ours?;
    let start = Instant::now();
    Compiled::by(project.check().env("PRHL_CACHE", "off"));
    Some(start.elapsed().as_secs_f64() * 1e3 / both.spacer?)
}

fn main() {
    let is_asked = |word: &str| std::env::args().any(|argument| argument == word);
    let folder = ["held_out", "hard"].into_iter().find(|name| is_asked(name));
    let files = sources(&format!("benches/{}", folder.unwrap_or("loops")));
    let tasks: Vec<_> = files
        .iter()
        .flat_map(|(_, source)| variants::tasks(source))
        .collect();
    if is_asked("variants") {
        by_phrasing(&tasks);
    } else if is_asked("processes") {
        let ratios: Vec<f64> = tasks.iter().filter_map(process_ratio).collect();
        println!(
            "{} tasks, median time prhl / z3: {:.2}",
            ratios.len(),
            median(ratios)
        );
    } else {
        by_family(&files);
    }
}

fn by_family(files: &[(PathBuf, String)]) {
    // prhl starts its solver once for all the tasks, so Spacer is not charged for starting either.
    let empty = Project::new(&[("empty.smt2", "(assert true)")]);
    let start_up = median((0..9).map(|_| z3(&empty.path("empty.smt2")).1).collect());
    let families = in_parallel(files, |(path, source)| {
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
    for (name, tasks) in &families {
        println!("{}", line(name, &Vec::from_iter(tasks)));
    }
    println!(
        "{}",
        line(
            "all",
            &Vec::from_iter(families.iter().flat_map(|(_, tasks)| tasks))
        )
    );
}
