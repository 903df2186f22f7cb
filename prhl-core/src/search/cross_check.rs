//! Runs a program whose triple was just proved, on a few inputs.
//!
//! It uses the interpreter alone, and none of the symbolic executor, the grounding, the encodings or the solver. So a
//! bug in those has a chance to show as a counterexample, where it would have been a false proof.

use super::counterexample::Counterexample;
use super::draw::{Dice, Draw};
use super::problem::Input;
use crate::language::{Configuration, Evaluator, Halt, Sort, State, Term, Triple};

/// How many initial states are drawn, and how many of them are run.
const DRAWS: usize = 24;
const RUNS: usize = 8;
/// The steps that a run may take, beyond one for each command.
const SPARE_STEPS: u64 = 200;
/// How many indices the searches in one term may try.
const FUEL: u32 = 100;
/// The evaluator's steps after which no further run is begun.
const WORK: u64 = 10_000;

/// A run that refutes the triple, if one is stumbled on.
pub(super) fn violation(triple: &Triple, inputs: &[Input]) -> Option<Counterexample> {
    let mut terms = vec![triple.pre.clone(), triple.post.clone()];
    let mut limit = SPARE_STEPS;
    triple.program.walk(&mut |cmd| {
        terms.extend(cmd.terms().into_iter().cloned());
        limit += 1;
    });
    let mut dice = Dice::new(&terms);
    let vars = input_vars(triple, inputs);
    let (mut runs, mut work) = (0, 0);
    for draw in [Draw::Cells, Draw::Wild].into_iter().cycle().take(DRAWS) {
        let mut start = Evaluator::new(dice.state(&vars, draw));
        start.max_fuel = FUEL;
        if start.holds(&triple.pre) == Some(false) {
            runs += 1;
            let found = run(triple, start.state(), limit, &mut dice, &mut work);
            if found.is_some() {
                return found;
            }
        }
        work += start.steps;
        if runs == RUNS || work > WORK {
            break;
        }
    }
    None
}

fn input_vars(triple: &Triple, inputs: &[Input]) -> Vec<Term> {
    let mut vars = triple.pre.free_vars();
    for input in inputs {
        if input.term.is_var() && !vars.contains(&input.term) {
            vars.push(input.term.clone());
        }
    }
    vars
}

/// The run, if it ends in the postcondition.
fn run(
    triple: &Triple,
    initial: &State,
    limit: u64,
    dice: &mut Dice,
    work: &mut u64,
) -> Option<Counterexample> {
    let mut configuration = Configuration::new(&triple.program, initial.clone());
    configuration.evaluator.max_fuel = FUEL;
    let mut choices = Vec::new();
    let halt = configuration.run(limit, &mut |sort: &Sort| {
        let value = dice.value(sort, Draw::Small(4));
        choices.push(value.clone());
        value
    });
    let refutes =
        halt == Halt::Finished && configuration.evaluator.holds(&triple.post) == Some(true);
    *work += configuration.evaluator.steps;
    refutes.then(|| Counterexample {
        contradicts_a_proof: true,
        ..Counterexample::new(initial.clone(), choices)
    })
}

#[cfg(all(test, unix))]
mod tests {
    use crate::kernel::System;
    use crate::language::Triple;
    use crate::search::{Goal, Outcome, Verdict, prove};
    use crate::solver::{Solver, built_in_worker};
    use std::os::unix::fs::PermissionsExt;

    /// A solver that calls every formula unsatisfiable.
    fn liar() -> String {
        let lie = r#"while read -r line; do [ "$line" = sat ] && line=unsat; printf '%s\n' "$line"; done"#;
        format!("#!/bin/sh\n'{}' -in | {lie}\n", built_in_worker().display())
    }

    #[test]
    fn a_false_proof_becomes_a_counterexample() {
        let path = std::env::temp_dir().join(format!("prhl-liar-{}", std::process::id()));
        std::fs::write(&path, liar()).unwrap();
        std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o700)).unwrap();
        let triple: Triple = "[x > 9] either y := x or y := 0 ro [y > 1]"
            .parse()
            .unwrap();
        let solver = &mut Solver::with_program(&path);
        let (outcome, verdict) = (
            Goal::new(triple.clone()).decide(solver),
            prove(&triple, System::Cyclic, solver),
        );
        std::fs::remove_file(path).unwrap();

        let (Ok((Outcome::Refuted(first, None), _)), Ok(Verdict::Refuted(second))) =
            (outcome, verdict)
        else {
            panic!("the false proof was accepted")
        };
        for run in [first, second] {
            assert!(run.contradicts_a_proof);
            let end = run.replay(&triple.program, &mut |_, _| {}).unwrap();
            assert!(end.state().eval(&triple.post).unwrap().is_true());
            assert!(!run.initial.eval(&triple.pre).unwrap().is_true());
        }
        let Ok((Outcome::Refuted(honest, _), _)) = Goal::new(triple).decide(&mut Solver::new())
        else {
            panic!("the triple is false")
        };
        assert!(!honest.contradicts_a_proof);
    }
}
