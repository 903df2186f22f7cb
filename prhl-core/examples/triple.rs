//! Reads a triple in the paper's notation from a file, and prints its proof or its counterexample.
//!
//! `cargo run -p prhl-core --example triple -- [--ordinary | --cyclic] FILE`

use prhl_core::{Counterexample, Solver, State, System, Triple, Verdict, prove};
use std::error::Error;
use std::process::ExitCode;

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (system, path) = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--ordinary", path] => (System::Ordinary, path),
        ["--cyclic", path] | [path] if !path.starts_with("--") => (System::Cyclic, path),
        _ => return Err("usage: triple [--ordinary | --cyclic] FILE".into()),
    };
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let triple: Triple = text.parse().map_err(|error| format!("{path}: {error}"))?;
    match prove(&triple, system, &mut Solver::new())? {
        Verdict::Proved(theorem) => {
            print!("valid\n{}", theorem.proof());
            for (cmd, invariant) in theorem.proof().invariants() {
                println!("invariant of {cmd}:\n  {invariant}");
            }
            return Ok(ExitCode::SUCCESS);
        }
        Verdict::Refuted(run) => print_run(&triple, &run),
        _ => println!("undecided"),
    }
    Ok(ExitCode::FAILURE)
}

fn print_run(triple: &Triple, run: &Counterexample) {
    let mut vars = [
        triple.pre.free_vars(),
        triple.program.vars(),
        triple.post.free_vars(),
    ]
    .concat();
    vars.sort_by_key(ToString::to_string);
    vars.dedup();
    let show = |state: &State| {
        vars.iter()
            .map(|var| format!("{var} = {}", state.get(var).term()))
            .collect::<Vec<_>>()
    };
    println!(
        "invalid\n  from {}, where the precondition is false,",
        show(&run.initial).join(", ")
    );
    if let Some(end) = run.replay(&triple.program, &mut |_, _| {}) {
        println!(
            "  a run ends in {}, where the postcondition is true",
            show(end.state()).join(", ")
        );
    }
}
