//! Finds what modules really do, by running them.
//!
//! Overflow checks are off. With them a run either panics or gives the same result, so they would add no run.

use super::batch::{Batch, Crash, isolating_crashes};
use super::module::{Module, Run};

/// A module's runs, or rustc's reason for rejecting it.
pub type Truth = Result<Vec<Run>, String>;

const SHOW: &str = "fn show(call: fn() -> u8) {
    eprint!(\"{} \", std::panic::catch_unwind(call).map_or(-1, i32::from));
}";

/// The runs of each module, with and without debug assertions.
pub fn find(modules: &[Module]) -> Vec<Result<Truth, Crash>> {
    let mut truths = isolating_crashes(modules, &|some| run(some, "-Cdebug-assertions=off"));
    let (mut sensitive, mut known) = (Vec::new(), Vec::new());
    for (module, truth) in modules.iter().zip(&mut truths) {
        if matches!(truth, Ok(Ok(_)))
            && module.source(&[String::new()], "").contains("debug_assert")
        {
            sensitive.push(module.clone());
            known.push(truth);
        }
    }
    let asserting = isolating_crashes(&sensitive, &|some| run(some, "-Cdebug-assertions=on"));
    for (known, more) in known.into_iter().zip(asserting) {
        match (known, more) {
            (Ok(Ok(runs)), Ok(Ok(more))) => {
                runs.extend(more);
                runs.sort();
                runs.dedup();
            }
            (known, failure) => *known = failure,
        }
    }
    truths
}

fn run(modules: &[Module], assertions: &str) -> Result<Vec<Truth>, Crash> {
    let mut rejections: Vec<Option<String>> = vec![None; modules.len()];
    let batch = loop {
        let batch = program(modules, &rejections);
        let flags = ["-Coverflow-checks=off", "-Ccodegen-units=1", "-oprogram"];
        let errors = batch.errors(batch.rustc(&flags).arg(assertions).env("PRHL_WARN", "1"))?;
        if errors.iter().all(Vec::is_empty) {
            break batch;
        }
        for (rejection, errors) in rejections.iter_mut().zip(errors) {
            if let Some(error) = errors.into_iter().next() {
                *rejection = Some(error.message);
            }
        }
    };
    let printed = batch.run()?;
    let mut results = printed.split_whitespace();
    let mut truths = Vec::new();
    for (module, rejection) in modules.iter().zip(rejections) {
        truths.push(match rejection {
            Some(reason) => Err(reason),
            None => Ok(read_runs(module, &mut results)),
        });
    }
    Ok(truths)
}

/// A program that calls each module's function on each of its inputs.
fn program(modules: &[Module], rejections: &[Option<String>]) -> Batch {
    let (mut sources, mut calls) = (vec![String::new(); modules.len()], String::new());
    for (at, module) in modules.iter().enumerate() {
        if rejections[at].is_some() {
            continue;
        }
        // Where the attribute rewrites the arithmetic, it is the rewritten function that must agree.
        let attribute = if module.strict {
            module.attribute("true", "false")
        } else {
            String::new()
        };
        sources[at] = module.source(&[attribute], &format!("x{at}"));
        for arguments in module.inputs() {
            calls += &format!("show(|| m{at}::f0({arguments}));\n");
        }
    }
    let main = format!("{SHOW} fn main() {{ std::panic::set_hook(Box::new(|_| {{}})); {calls} }}");
    Batch::new(&sources, &main)
}

fn read_runs<'a>(module: &Module, results: &mut impl Iterator<Item = &'a str>) -> Vec<Run> {
    let mut runs = Vec::new();
    for arguments in module.inputs() {
        if let Ok(result) = results.next().unwrap().parse() {
            runs.push(Run { arguments, result });
        }
    }
    runs
}
