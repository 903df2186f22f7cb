//! For each rule, a sound use of it is accepted, and each way of spoiling that use is rejected.

use crate::parse;
use prhl_core::Rule::{self, *};
use prhl_core::kernel::{Flaw, check};
use prhl_core::{Cmd, Node, Proof, Solver, Sort, System, Term, Triple, Verdict, block_wpr, prove};

pub fn proof(system: System, nodes: &[(&str, Rule, &[usize])]) -> Proof {
    let node = |&(triple, rule, premises): &(&str, Rule, &[usize])| Node {
        triple: parse(triple),
        rule,
        premises: premises.into(),
    };
    Proof {
        system,
        nodes: nodes.iter().map(node).collect(),
    }
}

pub fn flaw(proof: &Proof) -> Option<(usize, Flaw)> {
    let goal = &proof.nodes.last().unwrap().triple;
    check(proof.clone(), goal, &mut Solver::new())
        .err()
        .map(|rejection| (rejection.node, rejection.flaw))
}

/// A leaf that concludes `[pre] program [post]` in two steps, for use as a premise.
fn given(proof: &mut Proof, triple: &str) -> usize {
    let prhl_core::Triple { pre, program, post } = parse(triple);
    let exact = prhl_core::Triple::new(&block_wpr(&program, 2, &post), &program, &post);
    let end = (proof.system == System::Cyclic).then(|| {
        proof.add(
            prhl_core::Triple::new(&post, &Cmd::skip(), &post),
            Axiom,
            &[],
        )
    });
    let block = match end {
        Some(end) if program.parts().is_empty() => end,
        _ => proof.add(exact, Block { rounds: 2 }, end.as_slice()),
    };
    proof.weaken(block, &pre, &post)
}

/// The rule must accept the conclusion from the premises, and reject a change to any part of any of them.
fn is_exact(system: System, rule: Rule, premises: &[&str], conclusion: &str) {
    let build = |premises: &[String], conclusion: &str| {
        let mut proof = Proof::new(system);
        let premises: Vec<_> = premises
            .iter()
            .map(|premise| given(&mut proof, premise))
            .collect();
        proof.add(parse(conclusion), rule, &premises);
        proof
    };
    let premises: Vec<String> = premises.iter().map(ToString::to_string).collect();
    assert_eq!(flaw(&build(&premises, conclusion)), None, "{rule}");
    // These leave a triple valid, so the premises are still proved and only the rule is left to object.
    let changes = |triple: &str| {
        let prhl_core::Triple { pre, program, post } = parse(triple);
        [
            format!("[({pre}) ∨ z = 9] {program} [{post}]"),
            format!("[{pre}] {program}; z := 1 [{post}]"),
            format!("[{pre}] {program} [({post}) ∧ z = 9]"),
        ]
    };
    let mut spoiled: Vec<_> = changes(conclusion)
        .iter()
        .map(|changed| build(&premises, changed))
        .collect();
    for at in 0..premises.len() {
        spoiled.extend(changes(&premises[at]).map(|changed| {
            build(
                &[&premises[..at], &[changed], &premises[at + 1..]].concat(),
                conclusion,
            )
        }));
        spoiled.push(build(
            &[&premises[..at], &premises[at + 1..]].concat(),
            conclusion,
        ));
    }
    spoiled.push(build(
        &[&premises[..], &["[x = 0] ε [x = 0]".into()]].concat(),
        conclusion,
    ));
    for proof in spoiled {
        let (node, flaw) = flaw(&proof).unwrap_or_else(|| panic!("{rule} accepted\n{proof}"));
        assert!(
            node == proof.nodes.len() - 1 && flaw != Flaw::Entailment,
            "{flaw:?} at {node} in\n{proof}"
        );
    }
}

const LOOP: &str = "while x = 1 do x := 2 od";

#[test]
fn ordinary_rules() {
    let exact = |rule, premises: &[&str], conclusion: &str| {
        is_exact(System::Ordinary, rule, premises, conclusion)
    };
    exact(Axiom, &[], "[x = 1] ε [x = 1]");
    exact(Assign, &[], "[y + 1 = 2] x := y + 1 [x = 2]");
    exact(
        Seq,
        &["[w = 1] y := w [y = 1]", "[y = 1] x := y [x = 1]"],
        "[w = 1] y := w; x := y [x = 1]",
    );
    exact(
        Or,
        &["[y > 0] x := y [x = 2]", "[y > 0] x := 2 * y [x = 2]"],
        "[y > 0] either x := y or x := 2 * y ro [x = 2]",
    );
    exact(
        While,
        &["[x = 1 → x > 0] x := 2 * x [x > 0]"],
        "[x > 0] while x = 1 do x := 2 * x od [¬(x = 1) → x > 0]",
    );
    exact(
        If,
        &[
            "[y = 0 → w = 1] x := w + y * 0 [x = 1]",
            "[¬(y = 0) → w = 1] x := w [x = 1]",
        ],
        "[w = 1] if y = 0 then x := w + y * 0 else x := w fi [x = 1]",
    );
    exact(
        Block { rounds: 0 },
        &[],
        "[w = 1 ∧ z = 0] y := w; x := y [x = 1 ∧ z = 0]",
    );
}

#[test]
fn cyclic_rules() {
    let exact = |rule, premises: &[&str], conclusion: &str| {
        is_exact(System::Cyclic, rule, premises, conclusion)
    };
    exact(Axiom, &[], "[x = 1] ε [x = 1]");
    exact(
        Assign,
        &["[y = 1] x := y [x = 1]"],
        "[w = 1] y := w; x := y [x = 1]",
    );
    exact(
        Or,
        &[
            "[y > 0] w := y; x := w [x = 2]",
            "[y > 0] w := 0; x := w [x = 2]",
        ],
        "[y > 0] either w := y or w := 0 ro; x := w [x = 2]",
    );
    exact(
        While,
        &[
            "[¬(x = 1) → y = 1] w := y [w = 1]",
            &format!("[x = 1 → y = 1] x := 2; {LOOP}; w := y [w = 1]"),
        ],
        &format!("[y = 1] {LOOP}; w := y [w = 1]"),
    );
    exact(
        If,
        &[
            "[y = 0 → w = 1] y := 1; x := w [x = 1]",
            "[¬(y = 0) → w = 1] y := 2; x := w [x = 1]",
        ],
        "[w = 1] if y = 0 then y := 1 else y := 2 fi; x := w [x = 1]",
    );
    exact(
        Block { rounds: 0 },
        &["[y = 1] x := y [x = 1]"],
        "[v = 1] w := v; y := w; x := y [x = 1]",
    );
}

#[test]
fn cons_needs_both_entailments_and_the_same_program() {
    for system in [System::Ordinary, System::Cyclic] {
        let from_axiom = |conclusion| {
            flaw(&proof(
                system,
                &[("[x = 1] ε [x = 1]", Axiom, &[]), (conclusion, Cons, &[0])],
            ))
        };
        assert_eq!(from_axiom("[x > 0] ε [x = 1 ∧ y = 0]"), None);
        assert_eq!(from_axiom("[x > 1] ε [x = 1]"), Some((1, Flaw::Entailment)));
        assert_eq!(from_axiom("[x = 1] ε [x > 0]"), Some((1, Flaw::Entailment)));
        assert_eq!(
            from_axiom("[x = 1] x := 1 [x = 1]"),
            Some((1, Flaw::Program))
        );
    }
}

#[test]
fn the_root_must_be_the_goal() {
    let (axiom, goal) = (
        proof(System::Ordinary, &[("[x = 1] ε [x = 1]", Axiom, &[])]),
        parse("[x = 2] ε [x = 1]"),
    );
    for proof in [axiom, Proof::new(System::Cyclic)] {
        assert_eq!(
            check(proof, &goal, &mut Solver::new()).unwrap_err().flaw,
            Flaw::Goal
        );
    }
}

#[test]
fn a_node_is_not_its_own_premise() {
    assert_eq!(
        flaw(&proof(System::Ordinary, &[("[⊥] ε [⊤]", Cons, &[0])])),
        Some((0, Flaw::Premises))
    );
}

#[test]
fn a_cycle_of_cons_alone_proves_nothing() {
    let cycle = proof(
        System::Cyclic,
        &[
            ("[⊥] ε [⊤]", Bud { companion: 1 }, &[]),
            ("[⊥] ε [⊤]", Cons, &[0]),
        ],
    );
    assert_eq!(flaw(&cycle).unwrap().1, Flaw::ConsCycle);
    let empty_block = proof(
        System::Cyclic,
        &[
            ("[⊥] ε [⊤]", Bud { companion: 1 }, &[]),
            ("[⊥] ε [⊤]", Block { rounds: 0 }, &[0]),
        ],
    );
    assert_eq!(flaw(&empty_block), Some((1, Flaw::Program)));
}

#[test]
fn a_bud_needs_a_companion_that_is_equal_and_inner() {
    let (head, round) = (
        &format!("[y = 1] {LOOP} [y = 1]"),
        format!("x := 2; {LOOP} [y = 1]"),
    );
    let with = |rule: Rule, system| {
        flaw(&proof(
            system,
            &[
                (head, rule, &[]),
                (&format!("[y = 1] {round}"), Assign, &[0]),
                (&format!("[x = 1 → y = 1] {round}"), Cons, &[1]),
                ("[y = 1] ε [y = 1]", Axiom, &[]),
                ("[¬(x = 1) → y = 1] ε [y = 1]", Cons, &[3]),
                (head, While, &[4, 2]),
            ],
        ))
    };
    assert_eq!(with(Bud { companion: 5 }, System::Cyclic), None);
    for companion in [0, 1, 3, 99] {
        assert_eq!(
            with(Bud { companion }, System::Cyclic),
            Some((0, Flaw::Companion))
        );
    }
    assert_eq!(with(While, System::Cyclic), Some((0, Flaw::OpenLeaf)));
    assert_eq!(
        with(Bud { companion: 5 }, System::Ordinary),
        Some((0, Flaw::System))
    );
}

#[test]
fn a_block_counts_the_runs_that_it_does_not_unroll() {
    let (program, post): (Cmd, Term) = (
        parse("while x > 0 do x := x - 1; y := y + 1 od"),
        parse("y = 5"),
    );
    assert!(crate::holds(
        &block_wpr(&program, 2, &post),
        &crate::state(&[("x", 5)])
    ));
    assert!(!crate::holds(
        &block_wpr(&program, 2, &post),
        &crate::state(&[("x", 2)])
    ));
}

#[test]
fn a_variable_with_no_values_proves_nothing() {
    let (top, bottom) = (Term::bool(true), Term::bool(false));
    let goal = Triple::new(&bottom, &Cmd::skip(), &top);
    let none = Sort::between(1, 0);
    let y = Term::var("y", Sort::INT);
    let solver = &mut Solver::new();
    for nothing in [
        Term::var("x", none.clone()),
        Term::apply("f", vec![y.clone()], none.clone()),
        Term::var("cells", none.array()).select(&y),
    ] {
        let between = nothing.equals(&y);
        let mut proof = Proof::new(System::Ordinary);
        let axiom = proof.add(
            Triple::new(&between, &Cmd::skip(), &between),
            Rule::Axiom,
            &[],
        );
        proof.weaken(axiom, &bottom, &top);
        assert_eq!(
            check(proof, &goal, solver).unwrap_err().flaw,
            Flaw::EmptySort
        );
        assert_eq!(solver.entails(&between, &bottom), Ok(false));
        let triple = Triple::new(&bottom, &Cmd::assume(&between), &top);
        assert!(matches!(
            prove(&triple, System::Cyclic, solver),
            Ok(Verdict::Undecided)
        ));
    }
}
