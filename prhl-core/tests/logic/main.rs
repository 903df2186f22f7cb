//! The logic, through the crate's public API.

mod agreement;
mod kernel;
mod notation;
mod paper;

use prhl_core::kernel::Theorem;
use prhl_core::{
    Cmd, Configuration, Halt, Solver, Sort, State, System, Term, Triple, Value, Verdict, prove,
};

fn parse<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> T {
    text.parse()
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn theorem(triple: &Triple, system: System, solver: &mut Solver) -> Theorem {
    match prove(triple, system, solver).unwrap() {
        Verdict::Proved(theorem) => theorem,
        other => panic!("{triple}: {other:?}"),
    }
}

fn nat(name: &str) -> Term {
    Term::var(name, Sort::NAT)
}

fn state(values: &[(&str, i32)]) -> State {
    let mut state = State::default();
    values
        .iter()
        .for_each(|&(name, value)| state.set(&nat(name), Value::Int(value.into())));
    state
}

fn holds(assertion: &Term, state: &State) -> bool {
    state.eval(assertion).unwrap().is_true()
}

/// The final states of the runs that make at most `choices` choices, all of which are truth values.
fn ends(program: &Cmd, initial: &State, choices: usize) -> Vec<State> {
    let (mut scripts, mut found) = (vec![Vec::new()], Vec::new());
    while let Some(script) = scripts.pop() {
        let (mut run, mut asked) = (Configuration::new(program, initial.clone()), 0);
        let halt = run.run(400, &mut |_| {
            asked += 1;
            // A number is no truth value, so the run stops where the script does.
            script
                .get(asked - 1)
                .map_or(Value::Int(0.into()), |&choice| Value::Bool(choice))
        });
        match halt {
            Halt::Finished => found.push(run.state().clone()),
            Halt::Stuck if script.len() < choices => {
                scripts.extend([true, false].map(|next| [&script[..], &[next]].concat()))
            }
            _ => {}
        }
    }
    found
}
