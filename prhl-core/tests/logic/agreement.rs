//! On random small programs the interpreter, `wpr`, both proof systems and both translations agree.

use crate::{ends, holds, parse, state};
use fastrand::Rng;
use prhl_core::kernel::check;
use prhl_core::{
    Cmd, Solver, System, Term, Triple, Verdict, block_wpr, prove, to_cyclic, to_ordinary, wpr,
};

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn number(rng: &mut Rng) -> String {
    format!(
        "{} {} {}",
        pick(rng, &["x", "y", "2"]),
        pick(rng, &["+", "-", "+", "/"]),
        pick(rng, &["1", "2", "3"])
    )
}

fn condition(rng: &mut Rng) -> String {
    format!(
        "{} {} {}",
        pick(rng, &["x", "y"]),
        pick(rng, &["=", "<", "≥", "≠"]),
        number(rng)
    )
}

/// Each loop goes round at most twice, so all its runs can be tried.
pub fn program(rng: &mut Rng, depth: u32, loops: bool) -> String {
    let part = |rng: &mut Rng| program(rng, depth - 1, loops);
    match rng.u8(..if depth == 0 { 2 } else { 7 }) {
        0 => format!("x := {}", number(rng)),
        1 => format!("y := {} + x", number(rng)),
        2 => format!("either {} or {} ro", part(rng), part(rng)),
        3 => format!(
            "if {} then {} else {} fi",
            condition(rng),
            part(rng),
            part(rng)
        ),
        4 | 5 if loops => {
            format!(
                "i := 0; while i < 2 ∧ {} do {}; i := i + 1 od",
                condition(rng),
                program(rng, depth - 1, false)
            )
        }
        4 => format!("assume {}", condition(rng)),
        _ => format!("{}; {}", part(rng), part(rng)),
    }
}

#[test]
fn everything_agrees_on_random_programs() {
    let (solver, mut valid, mut cycles) = (&mut Solver::new(), 0, 0);
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let program: Cmd = parse(&format!("assume x < 3 ∧ y < 3; {}", program(rng, 2, true)));
        let (post, mut cases): (Term, _) = (parse(&condition(rng)), Vec::new());
        for (x, y) in (0..9).map(|n| (n / 3, n % 3)) {
            let initial = state(&[("x", x), ("y", y)]);
            let reaches = ends(&program, &initial, 12)
                .iter()
                .any(|end| holds(&post, end));
            assert_eq!(
                holds(&block_wpr(&program, 2, &post), &initial),
                reaches,
                "{program} to {post}"
            );
            assert!(
                program.has_loop() || holds(&wpr(&program, &post).unwrap(), &initial) == reaches,
                "{program} to {post}"
            );
            cases.extend(reaches.then(|| parse::<Term>(&format!("x = {x} ∧ y = {y}"))));
        }
        let dropped =
            (rng.bool() && !cases.is_empty()).then(|| cases.swap_remove(rng.usize(..cases.len())));
        let triple = Triple::new(&Term::any(cases), &program, &post);
        for system in [System::Ordinary, System::Cyclic] {
            match (prove(&triple, system, solver).unwrap(), &dropped) {
                (Verdict::Refuted(run), Some(case)) => {
                    assert!(holds(case, &run.initial), "{triple}")
                }
                (Verdict::Proved(theorem), None) => {
                    let other = if system == System::Cyclic {
                        to_ordinary(&theorem)
                    } else {
                        to_cyclic(&theorem)
                    };
                    assert!(theorem.proof().system == system && other.system != system);
                    check(other, &triple, solver)
                        .unwrap_or_else(|rejection| panic!("{triple}: {rejection}"));
                    (valid, cycles) = (valid + 1, cycles + u32::from(program.has_loop()));
                }
                (verdict, _) => panic!("seed {seed}: {triple}: {verdict:?}"),
            }
        }
    }
    assert!(
        valid > 40 && cycles > 10,
        "the generator has drifted: {valid} proofs, {cycles} with loops"
    );
}
