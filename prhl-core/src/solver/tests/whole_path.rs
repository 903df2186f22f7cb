//! The whole way from a formula to the solver's answer, against the evaluator.
//!
//! Each formula is made true in a known state, so "unsatisfiable" is always wrong.

use super::formulas::Formulas;
use crate::language::{Evaluator, Int, Op, Sort, State, Term, TermSet, Value, has};
use crate::solver::{Answer, Solver, entailment_script};

const EFFORT: u64 = 300_000;

fn value(term: &Term, state: &State) -> Option<Value> {
    let mut evaluator = Evaluator::new(state.clone());
    evaluator.max_fuel = 200_000;
    evaluator.eval(term)
}

/// That a term has the value which it has in the state.
fn pinned(term: &Term, state: &State) -> Option<Term> {
    Some(term.equals(&value(term, state)?.term()))
}

/// A formula that is true in the state. The more it pins, the likelier a wrong axiom is to contradict it.
fn planted(formulas: &mut Formulas, state: &State) -> Option<Term> {
    let depth = formulas.rng.u32(..3);
    let mut formula = pinned(&formulas.search(depth), state)?;
    formula = formula.and(&pinned(&formulas.truth(2), state)?);
    formula = formula.and(&pinned(&formulas.number(2), state)?);
    let mut closed = Vec::new();
    formula.walk(&mut TermSet::default(), &mut |part| {
        if part.is_number() && (part.is_var() || matches!(part.op(), Op::Select | Op::Apply(_))) {
            closed.push(part.clone());
        }
        part.binds().is_empty()
    });
    closed.extend(formula.free_vars().into_iter().filter(Term::is_number));
    for part in closed {
        if formulas.rng.u8(..4) > 0 {
            formula = formula.and(&pinned(&part, state)?);
        }
    }
    Some(formula)
}

/// Whether the script that the report exports for `formula ⊨ ⊥` is unsatisfiable.
fn export_refutes(formula: &Term, solver: &mut Solver) -> bool {
    let Some(script) = entailment_script(formula, &Term::bool(false)) else {
        return false;
    };
    let start = script
        .find("(declare-const")
        .or(script.find("(assert"))
        .unwrap();
    let setup = format!("(push){}", script[start..].replace("(check-sat)", ""));
    let answer = solver
        .check_sat(&setup, "(check-sat)", EFFORT / 10, 1)
        .unwrap();
    solver.ask("(pop)").unwrap();
    matches!(answer, Answer::Unsat)
}

/// `SEEDS` sets how many formulas are tried.
#[test]
fn a_formula_that_has_a_model_is_never_refuted() {
    let seeds = std::env::var("SEEDS").map_or(300, |text| text.parse().unwrap());
    let solver = &mut Solver::new();
    let (mut solved, mut far) = (0, 0);
    for seed in 0..seeds {
        let mut formulas = Formulas::new(seed);
        let state = formulas.state();
        let Some(formula) = planted(&mut formulas, &state) else {
            continue;
        };
        formula.walk(&mut TermSet::default(), &mut |part| {
            far += u64::from(
                *part.op() == Op::First && value(part, &state) > Some(Value::Int(12.into())),
            );
            part.binds().is_empty()
        });
        solver.allow(EFFORT);
        match solver.solve(&formula, EFFORT).unwrap() {
            Answer::Unsat => panic!("seed {seed}: {formula} is true in {state:?}"),
            Answer::Sat(model) => {
                assert_ne!(
                    value(&formula, &model),
                    Some(Value::Bool(false)),
                    "seed {seed}: {formula} in {model:?}"
                );
                solved += 1;
            }
            Answer::Unknown => {}
        }
        solver.allow(EFFORT);
        assert_eq!(
            solver.refutes(&formula, EFFORT),
            Ok(false),
            "seed {seed}: {formula}"
        );
        solver.allow(EFFORT);
        let on_demand = solver.decide_on_demand(&formula, 0).unwrap();
        assert!(
            !matches!(on_demand, Answer::Unsat),
            "seed {seed}: {formula}"
        );
        assert!(
            !export_refutes(&formula, solver),
            "seed {seed}: the script for {formula}"
        );
    }
    assert!(
        solved > seeds / 2 && far > seeds / 10,
        "{solved} solved, {far} far"
    );
}

#[test]
fn substituting_a_term_is_giving_its_value() {
    let mut under_binders = 0;
    for seed in 0..3000 {
        let mut formulas = Formulas::new(seed);
        let state = formulas.state();
        let term = formulas.number(3);
        let mut moved = state.clone();
        let mut pairs = Vec::new();
        for var in term.free_vars().into_iter().filter(Term::is_number) {
            let image = formulas.number(1).clamped(var.sort());
            moved.set(&var, value(&image, &state).unwrap());
            pairs.push((var, image));
        }
        let substituted = term.substitute(&pairs);
        under_binders += u32::from(substituted != term && term.has(has::QUANTIFIER));
        if let (Some(got), Some(wanted)) = (value(&substituted, &state), value(&term, &moved)) {
            assert_eq!(got, wanted, "seed {seed}: {term} became {substituted}");
            assert!(
                got.belongs_to(substituted.sort()),
                "seed {seed}: {substituted}"
            );
        }
    }
    assert!(under_binders > 50, "{under_binders}");
}

#[test]
fn binding_a_variable_is_trying_its_values() {
    for seed in 0..1500 {
        let mut formulas = Formulas::new(seed);
        let mut state = formulas.state();
        let (index, found) =
            formulas.binding(|formulas| formulas.search(1).at_most(&formulas.number(0)));
        let search = Term::first(&index, &Term::int(0), &Term::int(16), &found);
        let got = value(&search, &state);
        let first = (0..16).find(|&at| {
            state.set(&index, Value::Int(at.into()));
            value(&found, &state) == Some(Value::Bool(true))
        });
        assert_eq!(
            got,
            Some(Value::Int(first.unwrap_or(16).into())),
            "seed {seed}: {found} became {search}"
        );
    }
}

#[test]
fn a_search_does_not_capture_a_cell_of_its_own_sort() {
    let byte = Sort::between(0, 255);
    let [index, n] = ["i", "n"].map(|name| Term::var(name, byte.clone()));
    let limit = Term::var("limits", byte.array()).select(&Term::int(0));
    let first = Term::first(&index, &Term::int(0), &n.plus(1), &limit.at_most(&index));
    let stops_late = first.at_most(&n).and(&Term::int(20).at_most(&first));
    let solver = &mut Solver::new();
    assert_eq!(solver.entails(&stops_late, &Term::bool(false)), Ok(false));
    assert!(!export_refutes(&stops_late, solver));
    assert_eq!(
        solver.entails(&stops_late, &Term::int(20).at_most(&limit)),
        Ok(true)
    );
}

#[test]
fn calls_may_be_nested() {
    let hash = |x: &Term| Term::apply("hash", vec![x.clone()], Sort::NAT);
    let [x, y] = ["x", "y"].map(|name| Term::var(name, Sort::NAT));
    let claim = hash(&hash(&x)).equals(&hash(&y));
    let solver = &mut Solver::new();
    assert_eq!(solver.entails(&y.equals(&hash(&x)), &claim), Ok(true));
    assert_eq!(solver.entails(&claim, &y.equals(&hash(&x))), Ok(false));
}

#[test]
fn searches_that_differ_only_in_their_variables_are_one_term() {
    let cells = Term::var("cells", Sort::NAT.array());
    let sorted = |[i, j]: [&str; 2]| {
        let [i, j] = [i, j].map(|name| Term::var(name, Sort::INT));
        let inner = Term::every(
            &i,
            &Term::int(0),
            &j,
            &cells.select(&i).below(&cells.select(&j)),
        );
        Term::every(&j, &Term::int(0), &Term::int(Int::pow2(70)), &inner)
    };
    assert_eq!(sorted(["i", "j"]), sorted(["j", "i"]));
    assert_eq!(sorted(["i", "j"]).free_vars(), std::slice::from_ref(&cells));
}
