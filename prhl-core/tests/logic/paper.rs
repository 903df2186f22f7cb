//! The paper's examples and definitions, with the corrections that `docs/paper.md` lists.

use crate::kernel::{flaw, proof};
use crate::{ends, holds, nat, parse, state, theorem};
use prhl_core::Rule::*;
use prhl_core::kernel::{Flaw, check};
use prhl_core::{
    Cmd, Int, Machine, Op, Solver, State, System, Term, Triple, Value, Verdict, prove, to_cyclic,
    to_ordinary, wpr,
};
use std::collections::BTreeSet;

const SUM: &str = "while i < 5 do x := x + i; i := i + 1 od";

#[test]
fn correction_1_the_cyclic_assignment_rule_substitutes() {
    let steps = proof(
        System::Cyclic,
        &[
            ("[x = 1] ε [x = 1]", Axiom, &[]),
            ("[x + 1 = 1] x := x + 1 [x = 1]", Assign, &[0]),
            ("[x = 0] x := x + 1 [x = 1]", Cons, &[1]),
        ],
    );
    assert_eq!(flaw(&steps), None);
}

#[test]
fn correction_2_the_cyclic_example_is_invalid_as_printed() {
    let (printed, solver): (Triple, _) = (
        parse(&format!("[x = 0 ∧ i = 0] {SUM} [x = 10 ∧ i = 5]")),
        &mut Solver::new(),
    );
    assert!(matches!(
        prove(&printed, System::Cyclic, solver).unwrap(),
        Verdict::Refuted(_)
    ));
    let refutes = |&(x, i): &(i32, i32)| {
        let initial = state(&[("x", x), ("i", i)]);
        !holds(&printed.pre, &initial)
            && holds(&printed.post, &ends(&printed.program, &initial, 0)[0])
    };
    let failures: Vec<_> = (0..12)
        .flat_map(|x| (0..7).map(move |i| (x, i)))
        .filter(refutes)
        .collect();
    assert_eq!(failures, [(0, 1), (1, 2), (3, 3), (6, 4), (10, 5)]);
    theorem(
        &Triple {
            pre: parse("i = 0 → x = 0"),
            ..printed
        },
        System::Cyclic,
        solver,
    );
}

/// `n` and `m` whose β values start with `sequence`, by the Chinese remainder theorem.
fn witnesses(sequence: &[Int]) -> [Int; 2] {
    let most = sequence
        .iter()
        .map(|value| value.to::<i32>().unwrap())
        .fold(sequence.len() as i32, i32::max);
    let m = (1..=most).fold(Int::ONE, |product, factor| &product * &Int::from(factor));
    let (mut n, mut step) = (Int::ZERO, Int::ONE);
    for (value, index) in sequence.iter().zip(1..) {
        let modulus = &(&m * &Int::from(index)) + &Int::ONE;
        // Euclid's algorithm gives the inverse of `step`.
        let (mut a, mut b) = ((step.clone(), Int::ONE), (modulus.clone(), Int::ZERO));
        while !b.0.is_zero() {
            let quotient = &a.0 / &b.0;
            (a, b) = (
                b.clone(),
                (&a.0 - &(&quotient * &b.0), &a.1 - &(&quotient * &b.1)),
            );
        }
        let times = &(&(&(&(value - &n) * &a.1) % &modulus) + &modulus) % &modulus;
        (n, step) = (&n + &(&step * &times), &step * &modulus);
    }
    [n, m]
}

/// Whether the β formula of a loop is true with the witnesses that code these states, of which the first is current.
fn formula_accepts(program: &Cmd, post: &Term, states: &[State]) -> bool {
    let (formula, vars) = (wpr(program, post).unwrap(), program.vars());
    let (Op::Exists, [k, m, n, body]) = (formula.op(), formula.args()) else {
        panic!("{formula}")
    };
    let sequence: Vec<_> = states
        .iter()
        .flat_map(|state| vars.iter().map(|var| state.get(var).int()))
        .collect();
    let ([code, modulus], mut here) = (witnesses(&sequence), states[0].clone());
    for (var, value) in [
        (k, Int::from(states.len() as i32 - 1)),
        (m, modulus),
        (n, code),
    ] {
        here.set(var, Value::Int(value));
    }
    holds(body, &here)
}

#[test]
fn the_beta_formula_accepts_exactly_the_runs_of_a_loop() {
    let body: Cmd = parse("either x := x + i or x := x + 2 ro; i := i + 1");
    let (program, post): (_, Term) = (
        Cmd::while_do(&parse("i < 3"), body.clone()),
        parse("x % 2 = 1"),
    );
    let mut runs: Vec<_> = (0..3)
        .flat_map(|x| (0..4).map(move |i| vec![state(&[("x", x), ("i", i)])]))
        .collect();
    while let Some(run) = runs.pop() {
        let last = run.last().unwrap();
        let goes_on = holds(&parse("i < 3"), last);
        assert_eq!(
            formula_accepts(&program, &post, &run),
            !goes_on && holds(&post, last),
            "{run:?}"
        );
        if goes_on {
            runs.extend(
                ends(&body, last, 1)
                    .into_iter()
                    .map(|next| [&run[..], &[next]].concat()),
            );
            assert!(
                !formula_accepts(
                    &program,
                    &post,
                    &[&run[..], &[state(&[("x", 11), ("i", 3)])]].concat()
                ),
                "a jump is no round"
            );
        }
    }
}

#[test]
fn correction_3_each_state_can_reach_the_next() {
    let [zero, one] = [0, 1].map(|x| state(&[("x", x)]));
    assert!(formula_accepts(
        &parse("while x > 0 do x := 0 od"),
        &Term::bool(true),
        &[one.clone(), zero.clone()]
    ));
    for run in [
        vec![zero.clone()],
        vec![zero.clone(), one],
        vec![zero.clone(), zero],
    ] {
        assert!(!formula_accepts(
            &parse("while x = 0 do x := 0 od"),
            &Term::bool(true),
            &run
        ));
    }
}

#[test]
fn correction_4_both_translations_are_accepted() {
    let (triple, solver): (Triple, _) = (
        parse("[x = y] while x > 0 ∧ y > 0 do x := x - 1; y := y - 1 od [x = 0 ∧ y = 0]"),
        &mut Solver::new(),
    );
    let cyclic = theorem(&triple, System::Cyclic, solver);
    let ordinary = check(to_ordinary(&cyclic), &triple, solver).unwrap();
    let [(_, invariant)] = &ordinary.proof().invariants()[..] else {
        panic!("there is one loop")
    };
    assert!(
        holds(invariant, &state(&[("x", 3), ("y", 3)]))
            && !holds(invariant, &state(&[("x", 3), ("y", 2)]))
    );
    let again = check(to_cyclic(&ordinary), &triple, solver).unwrap();
    assert!(
        again
            .proof()
            .nodes
            .iter()
            .any(|node| matches!(node.rule, Bud { .. }))
    );
}

#[test]
fn correction_5_the_ordinary_example_needs_one_more_cons() {
    let example = |joined: &'static [usize]| {
        proof(
            System::Ordinary,
            &[
                ("[x + i ≥ i] x := x + i [x ≥ i]", Assign, &[]),
                ("[⊤] x := x + i [⊤]", Assign, &[]),
                ("[⊤] i := i + 1 [⊤]", Assign, &[]),
                ("[⊤] x := x + i; i := i + 1 [⊤]", Seq, joined),
                ("[i < 5 → ⊤] x := x + i; i := i + 1 [⊤]", Cons, &[3]),
                (&format!("[⊤] {SUM} [¬(i < 5) → ⊤]"), While, &[4]),
                (&format!("[⊤] {SUM} [x > 0 ∧ i ≥ 5]"), Cons, &[5]),
            ],
        )
    };
    assert_eq!(flaw(&example(&[1, 2])), None);
    // Seq takes no notice of entailment: the assertion in the middle must be the same on both sides.
    assert_eq!(flaw(&example(&[0, 2])).map(|(node, _)| node), Some(3));
    assert_ne!(flaw(&example(&[0, 2])).unwrap().1, Flaw::Entailment);
}

#[test]
fn derived_forms_do_what_their_expansions_do() {
    let values = |program: &Cmd, initial: &State| -> BTreeSet<_> {
        ends(program, initial, 12)
            .iter()
            .map(|end| ["x", "y"].map(|name| end.get(&nat(name)).int()))
            .collect()
    };
    for text in [
        "if x > 1 then x := 0 else y := y + 1 fi",
        "if x = 0 then if y = 0 then y := 5 else x := 7 fi else x := 0 fi",
        "assume x < y; x := 9",
    ] {
        let program: Cmd = parse(text);
        assert!(
            !["if", "assume"]
                .iter()
                .any(|word| program.expand().to_string().contains(word))
        );
        for initial in (0..9).map(|n| state(&[("x", n / 3), ("y", n % 3)])) {
            assert_eq!(
                values(&program, &initial),
                values(&program.expand(), &initial),
                "{text} from {initial:?}"
            );
        }
    }
    let small = Term::var(
        "small",
        Machine {
            bits: 2,
            signed: true,
        }
        .sort(),
    );
    let reached: BTreeSet<_> = ends(&Cmd::havoc(&small).expand(), &State::default(), 7)
        .iter()
        .map(|end| end.get(&small).int())
        .collect();
    assert_eq!(reached, (-2..2).map(Int::from).collect());
}

#[test]
fn substitution_does_not_capture() {
    let claim = parse::<Term>("∃y (y < 4 ∧ x = y + 1 ∧ y > 1)").replace(&nat("x"), &nat("y"));
    assert_eq!(claim.free_vars(), [nat("y")]);
    assert!(
        Solver::new()
            .entails(&claim, &parse("y = 3 ∨ y = 4"))
            .unwrap()
    );
    assert!(Solver::new().entails(&parse("y = 3"), &claim).unwrap());
}
