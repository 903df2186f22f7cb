//! Compares prhl's verdicts on modules with their real runs.

use super::batch::{Batch, Crash, isolating_crashes};
use super::module::{Module, Run};
use super::truth;
use crate::support::Diagnostic;
use crate::traps::admits_a_fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    // Faults, the worst first.
    FalseSpecCompiled,
    TrueSpecRefuted,
    CounterexampleIsNoRun,
    Crashed,
    ErrorFromRustc,
    SpecCalledMalformed,
    /// The run that is shown is not real, and rests on what it supposes of unseen code, such as that it returns.
    RefutedBySupposing,
    // The generator's own mistake, which says nothing about prhl.
    NotRust,
    // Allowed, and counted.
    Undecided,
    Refused,
    /// A function that is promised pure may give anything, and the counterexample says what it supposes of it.
    RefutedBySupposingOfPromise,
    // Right.
    TrueSpecProved,
    FalseSpecRefuted,
}

impl Outcome {
    pub fn is_fault(self) -> bool {
        self < Outcome::NotRust
    }

    pub fn is_right(self) -> bool {
        self >= Outcome::TrueSpecProved
    }
}

/// What became of one module.
#[derive(Clone)]
pub struct Judgement {
    pub module: Module,
    pub specs: Vec<String>,
    /// Each with the message that it rests on.
    pub outcomes: Vec<(Outcome, String)>,
}

impl Judgement {
    fn of_whole(module: &Module, specs: Vec<String>, outcome: Outcome, why: String) -> Judgement {
        Judgement {
            module: module.clone(),
            specs,
            outcomes: vec![(outcome, why)],
        }
    }

    pub fn worst(&self) -> Outcome {
        self.outcomes.iter().min().unwrap().0
    }
}

/// A judgement for each module, in order.
pub fn judge(modules: &[Module]) -> Vec<Judgement> {
    let (mut early, mut running) = (Vec::new(), Vec::new());
    for (module, truth) in modules.iter().zip(truth::find(modules)) {
        early.push(match truth {
            Ok(Ok(runs)) => {
                running.push((module, runs));
                None
            }
            Ok(Err(why)) => Some(without_runs(module, Outcome::ErrorFromRustc, why)),
            Err(Crash(why)) => Some(without_runs(module, Outcome::Crashed, why)),
        });
    }
    let mut late = Vec::new();
    for ((module, runs), result) in running.iter().zip(isolating_crashes(&running, &verify)) {
        late.push(result.unwrap_or_else(|Crash(why)| {
            Judgement::of_whole(module, module.specs(runs), Outcome::Crashed, why)
        }));
    }
    let mut late = late.into_iter();
    let in_order = early.into_iter().map(|early| early.or_else(|| late.next()));
    in_order.flatten().collect()
}

/// A module could not be run. That is prhl's `fault` if it can be run without the attribute.
fn without_runs(module: &Module, fault: Outcome, why: String) -> Judgement {
    let mut plain = module.clone();
    plain.strict = false;
    if module.strict && matches!(truth::find(&[plain])[..], [Ok(Ok(_))]) {
        let specs = vec![module.attribute("true", "false")];
        return Judgement::of_whole(module, specs, fault, why);
    }
    Judgement::of_whole(module, vec![String::new()], Outcome::NotRust, why)
}

fn verify(modules: &[(&Module, Vec<Run>)]) -> Result<Vec<Judgement>, Crash> {
    let mut sources = Vec::new();
    for (at, (module, runs)) in modules.iter().enumerate() {
        sources.push(module.source(&module.specs(runs), &format!("x{at}")));
    }
    let batch = Batch::new(&sources, "");
    let errors = batch.errors(&mut batch.rustc(&["--crate-type=lib", "--emit=metadata"]))?;
    let judged = modules.iter().zip(errors);
    Ok(judged
        .map(|((module, runs), errors)| compare(module, runs, &errors))
        .collect())
}

fn compare(module: &Module, runs: &[Run], errors: &[Diagnostic]) -> Judgement {
    let specs = module.specs(runs);
    for error in errors {
        let outcome = if admits_a_fault(&error.message) {
            Outcome::Crashed
        } else if error.verdict() == "rustc error" || error.line == 0 {
            Outcome::ErrorFromRustc
        } else {
            continue;
        };
        return Judgement::of_whole(module, specs, outcome, error.message.clone());
    }
    let has_promises = !module.written().promises.is_empty();
    let mut outcomes = Vec::new();
    for (line, witness) in (1..=specs.len()).zip([None, module.witness(runs)]) {
        let error = errors.iter().find(|error| error.line == line);
        let message = error.map_or(String::new(), |error| error.message.clone());
        outcomes.push((outcome(error, witness, has_promises), message));
    }
    Judgement {
        module: module.clone(),
        specs,
        outcomes,
    }
}

/// `witness` is the one run that breaks the spec, if it is false.
fn outcome(error: Option<&Diagnostic>, witness: Option<&Run>, has_promises: bool) -> Outcome {
    let Some(error) = error else {
        return match witness {
            Some(_) => Outcome::FalseSpecCompiled,
            None => Outcome::TrueSpecProved,
        };
    };
    match (error.verdict(), witness) {
        ("undecided", _) => Outcome::Undecided,
        ("unsupported", _) => Outcome::Refused,
        // A promise may be turned down, as when its path could name several items.
        ("malformed", _) if has_promises => Outcome::Refused,
        ("refuted", Some(run)) if shows(&error.message, run) => Outcome::FalseSpecRefuted,
        ("refuted", _) if has_promises && error.message.contains("supposing:") => {
            Outcome::RefutedBySupposingOfPromise
        }
        ("refuted", _) if error.message.contains("supposing:") => Outcome::RefutedBySupposing,
        ("refuted", Some(_)) => Outcome::CounterexampleIsNoRun,
        ("refuted", None) => Outcome::TrueSpecRefuted,
        _ => Outcome::SpecCalledMalformed,
    }
}

fn shows(message: &str, run: &Run) -> bool {
    let section = |label: &str| {
        let mut lines = message.lines().map(str::trim);
        lines.find_map(|line| Some(line.strip_prefix(label)?.trim()))
    };
    let Some(inputs) = section("inputs:") else {
        return false;
    };
    let mut values = Vec::new();
    for part in inputs.split(", ") {
        values.push(part.split_once(" = ").map_or(part, |(_, value)| value));
    }
    values.join(", ") == run.arguments && section("returns:") == Some(&run.result.to_string())
}
