//! Each modelled operator and method against std itself, as a release build runs it.

/// Compares expressions over `a` and `b`, and methods of `a` that take `b` or nothing.
macro_rules! compare {
    ($way:ident, |$a:ident: $A:ty, $b:ident: $B:ty| $($body:expr),* $(,)?) => {$(
        #[allow(unused, deprecated, dropping_copy_types, clippy::all, reason = "each method is tried, whether or not there is a better one")]
        $way.compare(stringify!($body), |$a: $A, $b: $B| $body);
    )*};
    ($way:ident, $A:ty, $B:ty: $($method:ident)*) => {$(
        $way.compare(concat!("a.", stringify!($method), "(b)"), |a: $A, b: $B| a.$method(b));
    )*};
    ($way:ident, $A:ty: $($method:ident)*) => {$(
        $way.compare(concat!("a.", stringify!($method), "()"), |a: $A, _: ()| a.$method());
    )*};
}

/// Compares what each operation gives, and what can be seen afterwards of a value that was made of the bytes `a`.
macro_rules! changed {
    ($way:ident, |$value:ident: $Type:ty, $a:ident, $b:ident| $made:expr, $seen:expr; $($operation:expr),*) => {
        compare!($way, |$a: &'static [u8], $b: usize| $({ let mut $value: $Type = $made; let result = $operation; (result, $seen) }),*);
    };
}

/// A test for each of the ways in which a group of comparisons is made.
macro_rules! tests {
    ($($name:ident [$($(#[$attribute:meta])* $test:ident)*] |$way:ident| $body:block)*) => {$(
        mod $name {
            use super::*;

            fn agree($way: &mut Way) $body

            $(
                #[test]
                $(#[$attribute])*
                fn $test() {
                    let thread = std::thread::Builder::new().stack_size(crate::limits::STACK);
                    thread.spawn(|| agree(&mut Way::$test())).unwrap().join().unwrap();
                }
            )*
        }
    )*};
}

mod collections;
mod integers;
mod iterators;
mod options;
mod others;
mod sample;
mod sequences;
mod system;
mod text;

use crate::driver::testing::guarded;
use crate::lower::Lowered;
use crate::resolve::{ItemKind as Kind, library};
use prhl_core::frontend::Execution;
use prhl_core::{Configuration, Halt, Int, Op, Solver, Sort, State, Term, Value};
use sample::{Leaves, Sample};
use std::any::type_name;

enum Way {
    Interpreted,
    /// As a part of `pre`, where loops become terms.
    InSpec,
    /// By proving the results, and with `true` by also failing to disprove each.
    Solved(Solver, bool),
    /// By having Z3 evaluate each SMT-LIB encoding.
    Encoded(Solver),
}

/// The operands, and the result unless std panics.
type Row<A, B, R> = (A, B, Option<R>);

impl Way {
    fn interpreted() -> Way {
        Way::Interpreted
    }

    fn in_spec() -> Way {
        Way::InSpec
    }

    fn solved() -> Way {
        Way::Solved(Solver::new(), false)
    }

    fn solved_both_ways() -> Way {
        Way::Solved(Solver::new(), true)
    }

    fn encoded() -> Way {
        Way::Encoded(Solver::new())
    }

    fn compare<A: Sample + Copy, B: Sample + Copy, R: Sample + PartialEq>(
        &mut self,
        body: &str,
        function: fn(A, B) -> R,
    ) {
        let [a, b, result] = [type_name::<A>(), type_name::<B>(), type_name::<R>()]
            .map(|name| name.replace("'_ ", ""));
        let text = match self {
            Way::InSpec => format!("(r == ({body}), true) fn f(a: {a}, b: {b}, r: {result}) {{}}"),
            _ => format!("(false, true) fn f(a: {a}, b: {b}) -> {result} {{ {body} }}"),
        };
        let lowered = super::lowered(&text)
            .unwrap()
            .unwrap_or_else(|failure| panic!("{text}: {}", failure.text));
        let (lefts, rights) = (
            A::values(!matches!(self, Way::Solved(..))),
            B::values(!matches!(self, Way::Solved(..))),
        );
        let rows = lefts.iter().flat_map(|&a| {
            rights
                .iter()
                .map(move |&b| (a, b, guarded(|| function(a, b)).ok()))
        });
        let table = Table {
            text,
            lowered,
            rows: rows.collect(),
        };
        match self {
            Way::Interpreted => table.interpret(),
            Way::InSpec => table.evaluate_spec(),
            Way::Solved(solver, both_ways) => table.solve(solver, *both_ways),
            Way::Encoded(solver) => table.evaluate_encodings(solver),
        }
    }
}

struct Table<A, B, R> {
    text: String,
    lowered: Lowered,
    rows: Vec<Row<A, B, R>>,
}

fn holds(leaves: Leaves) -> Term {
    Term::all(
        leaves
            .iter()
            .map(|(term, value)| term.equals(&value.term())),
    )
}

fn state(leaves: Leaves) -> State {
    let mut state = State::default();
    for (term, value) in leaves {
        match (term.op(), term.args()) {
            (Op::Select, [cells, at]) => state.set(
                cells,
                state
                    .eval(&state.get(cells).term().store(at, &value.term()))
                    .unwrap(),
            ),
            _ if term.is_var() => state.set(&term, value),
            _ => {}
        }
    }
    state
}

impl<A: Sample, B: Sample, R: Sample + PartialEq> Table<A, B, R> {
    /// The operands, and this machine's `cfg`s.
    fn inputs(&self, (a, b, _): &Row<A, B, R>) -> Leaves {
        let mut leaves = a.leaves(&self.lowered.parameters[0].1);
        b.describe(&self.lowered.parameters[1].1, &mut leaves);
        let is_set =
            |name: &str| Value::Bool(cfg!(target_endian = "big") && name.contains("target_endian"));
        leaves.extend(
            self.lowered
                .configuration
                .iter()
                .map(|condition| (condition.holds.clone(), is_set(&condition.text))),
        );
        leaves
    }

    fn interpret(&self) {
        let text = &self.text;
        for row in &self.rows {
            let mut run =
                Configuration::new(&self.lowered.goal.triple.program, state(self.inputs(row)));
            let halt = run.run(100_000, &mut |_| {
                panic!("{text} has an unknown in it at {row:?}")
            });
            assert_eq!(
                halt,
                if row.2.is_some() {
                    Halt::Finished
                } else {
                    Halt::Blocked
                },
                "{text} at {row:?}"
            );
            for (term, value) in row
                .2
                .iter()
                .flat_map(|result| result.leaves(&self.lowered.result.0))
            {
                assert_eq!(run.eval(&term), Some(value), "{text} at {row:?}");
            }
        }
    }

    /// The spec must accept std's result, and none of a few others.
    fn evaluate_spec(&self) {
        let others = Vec::from_iter(
            self.rows
                .iter()
                .flat_map(|row| &row.2)
                .step_by(1 + self.rows.len() / 3),
        );
        for row in &self.rows {
            for claimed in others.iter().copied().chain(&row.2) {
                let state = state(
                    [
                        self.inputs(row),
                        claimed.leaves(&self.lowered.parameters[2].1),
                    ]
                    .concat(),
                );
                let is_right = Value::Bool(row.2.as_ref() == Some(claimed));
                assert_eq!(
                    state.eval(&self.lowered.goal.triple.pre),
                    Some(is_right),
                    "{} at {row:?}",
                    self.text
                );
            }
        }
    }

    fn execution(&self) -> Execution {
        const ROUNDS: u32 = 8;
        let (program, result) = (
            &self.lowered.goal.triple.program,
            self.lowered.result.0.leaves(),
        );
        Execution::new(program, ROUNDS, &Vec::from_iter(&result))
    }

    fn solve(&self, solver: &mut Solver, both_ways: bool) {
        let (execution, mut cases, mut claims) = (self.execution(), Vec::new(), Vec::new());
        for row in &self.rows {
            let claim = match &row.2 {
                Some(result) => execution.ends_in(&holds(result.leaves(&self.lowered.result.0))),
                None => execution.ends_in(&Term::bool(true)).not(),
            };
            let case = holds(self.inputs(row));
            if both_ways {
                let proved = [&claim, &claim.not()].map(|claim| solver.entails(&case, claim));
                assert_eq!(proved, [Ok(true), Ok(false)], "{} at {row:?}", self.text);
            } else {
                claims.push(case.implies(&claim));
                cases.push(case);
            }
        }
        assert_eq!(
            solver.entails(&Term::any(cases), &Term::all(claims)),
            Ok(true),
            "{}",
            self.text
        );
    }

    /// For scalars. The formula's arguments are the operands, the result's scalars, and how many of those matter.
    fn evaluate_encodings(&self, solver: &mut Solver) {
        let results = |row: &Row<A, B, R>| {
            row.2
                .as_ref()
                .map(|result| result.leaves(&self.lowered.result.0))
        };
        let scalars = self
            .rows
            .iter()
            .filter_map(results)
            .max_by_key(Vec::len)
            .expect("std returns for some operands");
        let mut vars = Vec::from_iter(self.inputs(&self.rows[0]).into_iter().map(|(var, _)| var));
        let (count, mut agrees) = (Term::var("count", Sort::between(0, 2)), Term::bool(true));
        for (at, (term, _)) in scalars.iter().enumerate() {
            let sort = if term.is_bool() {
                Sort::Bool
            } else {
                term.sort().hull(&Sort::between(0, 1))
            };
            vars.push(Term::var(&format!("result{at}"), sort));
            agrees = agrees.and(
                &count
                    .at_most(&Term::int(at))
                    .or(&vars[vars.len() - 1].equals(term)),
            );
        }
        let (execution, panics) = (self.execution(), count.equals(&Term::int(0)));
        let formula = panics.ite(
            &execution.ends_in(&Term::bool(true)).not(),
            &execution.ends_in(&agrees),
        );
        vars.push(count);
        // The fields of a variant that was not chosen are variables with no value.
        let idle = formula
            .free_vars()
            .into_iter()
            .filter(|var| !vars.contains(var));
        let formula = formula.substitute(&Vec::from_iter(
            idle.map(|var| (var.clone(), Value::default_of(var.sort()).term())),
        ));
        let arguments = |row: &Row<A, B, R>| {
            let result = results(row).unwrap_or_default();
            let (count, rest) = (
                Value::Int(Int::from(result.len())),
                &scalars[result.len()..],
            );
            let leaves = self
                .inputs(row)
                .into_iter()
                .chain(result)
                .chain(rest.iter().cloned());
            Vec::from_iter(leaves.map(|(_, value)| value).chain([count]))
        };
        let rows = Vec::from_iter(self.rows.iter().map(arguments));
        assert_eq!(
            solver.misencoded(&formula, &vars, &rows),
            Ok(None),
            "{}",
            self.text
        );
    }
}

#[test]
fn every_method_with_a_model_is_compared() {
    let tests = [
        include_str!("collections.rs"),
        include_str!("integers.rs"),
        include_str!("iterators.rs"),
        include_str!("system.rs"),
        include_str!("text.rs"),
        include_str!("options.rs"),
        include_str!("others.rs"),
        include_str!("sequences.rs"),
    ]
    .concat();
    let words = Vec::from_iter(tests.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let items = library()
        .items()
        .iter()
        .flat_map(|item| item.members().iter().chain([item]));
    let modelled = items.filter(|item| {
        item.kind == Kind::Fn && (item.has_body() || item.has_attribute("built_in"))
    });
    let public = modelled
        .filter(|item| !item.has_attribute("private"))
        .map(|item| item.name.as_str());
    // These two would end the tests.
    assert_eq!(
        Vec::from_iter(public.filter(|name| !words.contains(name))),
        ["exit", "abort"]
    );
}
