//! The two encodings against std's arithmetic, rewrites against the evaluator, and readers against damage.

mod formulas;
mod rewrites;
mod whole_path;

use super::cases::split_products;
use super::equations::{solve_equations, with_definitions};
use super::relax::{Relax, relax};
use super::script::{Script, Theory};
use super::{Solver, read_answer, read_model, sexp};
use crate::language::{Evaluator, Machine, Name, Op, Sort, Term, Value};
use fastrand::Rng;
use std::time::{Duration, Instant};

type Operator = (fn(&Term, &Term) -> Term, fn(i128, i128) -> Option<i128>);

/// Each operator, and what std says of it. A shift takes the low three bits of its amount.
const OPERATORS: [Operator; 15] = [
    (Term::add, i128::checked_add),
    (Term::sub, i128::checked_sub),
    (Term::mul, i128::checked_mul),
    (Term::div, i128::checked_div),
    (Term::rem, i128::checked_rem),
    (Term::least, |a, b| Some(a.min(b))),
    (Term::greatest, |a, b| Some(a.max(b))),
    (Term::bit_and, |a, b| Some(a & b)),
    (Term::bit_or, |a, b| Some(a | b)),
    (Term::bit_xor, |a, b| Some(a ^ b)),
    (
        |a, b| {
            a.shl(&b.wrap(Machine {
                bits: 3,
                signed: false,
            }))
        },
        |a, b| a.checked_mul(1 << (b & 7)),
    ),
    (
        |a, b| {
            a.shr(&b.wrap(Machine {
                bits: 3,
                signed: false,
            }))
        },
        |a, b| Some(a >> (b & 7)),
    ),
    (
        |a, b| a.at_most(b).ite(&Term::int(1), &Term::int(0)),
        |a, b| Some((a <= b).into()),
    ),
    (
        |a, b| {
            a.sub(b).wrap(Machine {
                bits: 8,
                signed: true,
            })
        },
        |a, b| Some((a.wrapping_sub(b) as i8).into()),
    ),
    (
        |a, b| {
            a.add(b).wrap(Machine {
                bits: 8,
                signed: false,
            })
        },
        |a, b| Some((a.wrapping_add(b) as u8).into()),
    ),
];

/// Has the evaluator, and Z3 in each theory that can express it, compute each operator on each pair of values. The laws
/// that stand for an operator where it is relaxed must allow those results too.
fn agree(ty: Machine, values: &[i128]) {
    let (solver, [a, b]) = (
        &mut Solver::new(),
        ["a", "b"].map(|name| Term::var(name, ty.sort())),
    );
    for (build, truth) in OPERATORS {
        let term = build(&a, &b);
        let vars = [
            a.clone(),
            b.clone(),
            Term::var("result", term.sort().clone()),
        ];
        let formula = vars[2].equals(&term);
        let row = |&x: &i128| {
            values.iter().filter_map(move |&y| {
                Some([x, y, truth(x, y)?].map(|n| Value::Int(n.into())).to_vec())
            })
        };
        let rows: Vec<_> = values.iter().flat_map(row).collect();
        assert_eq!(
            solver.misencoded(&formula, &vars, &rows),
            Ok(None),
            "{term}"
        );

        // What is made up for a relaxed operator is its result, or else the bits of its operands.
        let bit = |n: u32| {
            vars[n as usize / 8]
                .bit_and(&Term::int(1 << (n % 8)))
                .equals(&Term::int(0))
                .not()
        };
        let meaning = |var: &Term| match var.op() {
            Op::Var(Name::Fresh(n)) => Some(if var.is_bool() {
                bit(*n)
            } else {
                vars[2].clone()
            }),
            _ => None,
        };
        let relaxed = [Relax::Products, Relax::WideBits]
            .map(|how| relax(&formula, how, &mut 0).map_vars(&meaning));
        let (claim, mut evaluator) = (Term::all(relaxed).and(&formula), Evaluator::default());
        for row in rows {
            vars.iter()
                .zip(&row)
                .for_each(|(var, value)| evaluator.set(var, value.clone()));
            assert_eq!(evaluator.holds(&claim), Some(true), "{term} at {row:?}");
        }
    }
}

#[test]
fn operators_agree_with_std_on_every_u8() {
    agree(
        Machine {
            bits: 8,
            signed: false,
        },
        &Vec::from_iter(0..256),
    );
}

#[test]
fn operators_agree_with_std_on_every_i8() {
    agree(
        Machine {
            bits: 8,
            signed: true,
        },
        &Vec::from_iter(-128..128),
    );
}

#[test]
fn operators_agree_with_std_on_boundaries() {
    for ty in [16, 32, 64, 128]
        .into_iter()
        .flat_map(|bits| [true, false].map(|signed| Machine { bits, signed }))
    {
        let (min, max) = (
            ty.min().to::<i128>().unwrap(),
            ty.max().to().unwrap_or(i128::MAX),
        );
        let values = [
            min,
            min + 1,
            -256,
            -7,
            -1,
            0,
            1,
            2,
            7,
            255,
            256,
            max / 2,
            max / 2 + 1,
            max - 1,
            max,
        ];
        agree(
            ty,
            &Vec::from_iter(values.into_iter().filter(|&value| value >= min)),
        );
    }
}

fn random_number(rng: &mut Rng, vars: &[Term], depth: u32) -> Term {
    let constant = Term::int(rng.i32(2..=4));
    let (kind, mut part) = (
        if depth == 0 {
            rng.u8(..3)
        } else {
            rng.u8(..11)
        },
        || random_number(rng, vars, depth.saturating_sub(1)),
    );
    match kind {
        0 | 1 => vars[rng.usize(..vars.len())].clone(),
        2 => constant.plus(-3),
        3 | 4 => part().add(&part()),
        5 => part().sub(&part()),
        6 | 7 => part().mul(&part()),
        8 => constant.mul(&part()),
        9 => part().div(&constant),
        _ => part().wrap(Machine {
            bits: 2,
            signed: depth == 1,
        }),
    }
}

#[test]
fn preparing_a_formula_keeps_its_models() {
    let (vars, mut changed) = (
        ["x", "y"].map(|name| Term::var(name, Sort::between(-3, 4))),
        0,
    );
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (a, b, factor) = (
            random_number(rng, &vars, 2),
            random_number(rng, &vars, 1),
            random_number(rng, &vars, 1),
        );
        let mut atom = || {
            let (c, d) = (random_number(rng, &vars, 2), Term::int(rng.i32(0..=4)));
            let atoms = [
                a.equals(&b),
                a.mul(&factor).equals(&b.mul(&factor).add(&d)),
                c.rem(&d).equals(&Term::int(0)),
                c.equals(&d),
                c.at_most(&a),
            ];
            atoms[rng.usize(..atoms.len())].equals(&Term::bool(rng.u8(..4) > 0))
        };
        let formula = atom().and(&atom()).and(&atom().or(&atom()));
        let cases = Term::any(split_products(&formula).unwrap_or(vec![formula.clone()]));
        for prepared in [solve_equations(&formula), with_definitions(&formula), cases] {
            let new: Vec<_> = prepared
                .free_vars()
                .into_iter()
                .filter(|var| !vars.contains(var))
                .collect();
            let (closed, mut evaluator) = (Term::exists(&new, &prepared), Evaluator::default());
            changed += usize::from(!new.is_empty());
            for values in (-3..=4).flat_map(|x| (-3..=4).map(move |y| [x, y])) {
                vars.iter()
                    .zip(values)
                    .for_each(|(var, value)| evaluator.set(var, Value::Int(value.into())));
                assert_eq!(
                    evaluator.holds(&closed),
                    evaluator.holds(&formula),
                    "{formula} became {prepared}, at {values:?}"
                );
            }
        }
    }
    assert!(changed > 20, "{changed}");
}

#[test]
fn only_a_clean_unsat_is_unsat() {
    let is_unsat = |middle| {
        matches!(
            read_answer(&format!("(:rlimit 1) {middle} (:rlimit 9)")),
            Some((super::Answer::Unsat, 8))
        )
    };
    assert!(is_unsat("unsat"));
    for middle in [
        "",
        "unknown",
        "sat",
        "unsat unsat",
        "(error \"line 1\") unsat",
        "(error \"canceled\") unsat",
        "(unsat)",
        "\"unsat\"",
    ] {
        assert!(!is_unsat(middle), "{middle}");
    }
}

/// With `FUZZ_SECONDS` it goes on for that long.
#[test]
fn damaged_replies_are_read_without_a_panic() {
    let end = Instant::now()
        + Duration::from_secs(
            std::env::var("FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap()),
        );
    let (x, flag) = (
        Term::var("x", Sort::between(-9, 9)),
        Term::var("flag", Sort::Bool),
    );
    let scripts = [Theory::Integers, Theory::BitVectors]
        .map(|theory| Script::new(&flag.and(&x.below(&Term::int(3))), &[], theory).unwrap());
    let replies = [
        "( :rlimit 1 ) sat ( :rlimit 9 )",
        "( ( true true ) ( v0 false ) ( v1 ( - 3 ) ) )",
        "( ( true true ) ( v0 true ) ( v1 #b00011 ) )",
        "( let ( ( a ( + x ( * 2 x ) ) ) ) ( and flag ( <= ( mod a 2 ) ( ite flag 1 ( - a ) ) ) ( not ( = a x ) ) ) )",
    ];
    let words: Vec<_> = "( ) ( ) \" | ; - + * div mod = <= => and not ite let exists _ bv7 #x #xg #b2 é x flag true unsat 0 99999999999999999999999".split(' ').collect();
    let (mut read, mut tried) = (0, 0);
    for seed in (0..).take_while(|&seed| seed < 20_000 || Instant::now() < end) {
        let mut rng = Rng::with_seed(seed);
        let mut parts: Vec<_> = replies[rng.usize(..replies.len())].split(' ').collect();
        for _ in 0..rng.u8(..4) {
            let at = rng.usize(..parts.len());
            parts.splice(
                at..at + rng.usize(..2),
                rng.choice(&words).copied().filter(|_| rng.bool()),
            );
        }
        let reply = parts.join(" ");
        assert!(
            !matches!(read_answer(&reply), Some((super::Answer::Unsat, _)))
                || reply.contains("unsat")
        );
        for model in scripts
            .iter()
            .filter_map(|script| read_model(&reply, script))
        {
            assert!(
                model.get(&x).belongs_to(x.sort()) && model.get(&flag).belongs_to(&Sort::Bool),
                "{reply}"
            );
        }
        let scope = &mut vec![("x", x.clone()), ("flag", flag.clone())];
        read += sexp::parse(&reply)
            .iter()
            .flatten()
            .filter_map(|item| item.term(scope))
            .count();
        tried += 1;
    }
    println!("{read} terms read from {tried} replies");
    assert!(read > 1000);
}
