//! The constructors' rewrites and bounds, and the arithmetic that stands for a mask, against plain computation.

use super::formulas::Formulas;
use crate::language::{Int, Machine, Sort, State, Term, Value, has};
use crate::solver::equations::with_definitions;
use crate::solver::integers::masked;
use crate::solver::ranges;
use fastrand::Rng;

/// A random term, and its value as std computes it.
fn computed(rng: &mut Rng, vars: &[(Term, i128)], depth: u32) -> (Term, i128) {
    if depth == 0 || rng.u8(..6) == 0 {
        let n = rng.i128(-3..=5);
        let constant = (Term::int(n), n);
        return vars
            .get(rng.usize(..vars.len() + 2))
            .cloned()
            .unwrap_or(constant);
    }
    let (a, x) = computed(rng, vars, depth - 1);
    let (b, y) = computed(rng, vars, depth - 1);
    let (bits, signed) = (rng.u32(1..6), rng.bool());
    let low_bits = x << (128 - bits);
    let wrapped = if signed {
        low_bits >> (128 - bits)
    } else {
        x & ((1 << bits) - 1)
    };
    match rng.u8(..17) {
        0 | 1 => (a.add(&b), x + y),
        2 | 3 => (a.sub(&b), x - y),
        4 => (a.mul(&b), x * y),
        5 => (a.div(&b), x.checked_div(y).unwrap_or(0)),
        6 => (a.rem(&b), x.checked_rem(y).unwrap_or(x)),
        7 => (a.least(&b), x.min(y)),
        8 => (a.greatest(&b), x.max(y)),
        9 => (a.bit_and(&b), x & y),
        10 => (a.bit_or(&b), x | y),
        11 => (a.bit_xor(&b), x ^ y),
        12 => (a.shr(&b.bit_and(&Term::int(3))), x >> (y & 3)),
        13 => (
            a.at_most(&b).ite(&Term::int(1), &b),
            if x <= y { 1 } else { y },
        ),
        14 => (
            a.equals(&b).ite(&Term::int(2), &Term::int(-1)),
            if x == y { 2 } else { -1 },
        ),
        _ => (a.wrap(Machine { bits, signed }), wrapped),
    }
}

#[test]
fn simplifying_a_term_keeps_its_value_within_its_bounds() {
    for seed in 0..20_000 {
        let rng = &mut Rng::with_seed(seed);
        let (mut state, mut vars) = (State::default(), Vec::new());
        for name in ["x", "y", "z"] {
            let low = rng.i128(-9..=4);
            let high = low + rng.i128(0..=12);
            let (var, n) = (
                Term::var(name, Sort::between(low, high)),
                rng.i128(low..=high),
            );
            state.set(&var, Value::Int(n.into()));
            vars.push((var, n));
        }
        let (term, n) = computed(rng, &vars, 3);
        assert_eq!(
            state.eval(&term),
            Some(Value::Int(n.into())),
            "seed {seed}: {term}"
        );
        assert!(term.bounds().contains(&n.into()), "seed {seed}: {term}");
    }
}

#[test]
fn a_bitwise_operator_with_a_constant_is_arithmetic() {
    let x = Term::var("x", Sort::between(-40, 40));
    let mut state = State::default();
    for mask in (-20..=20).filter(|&mask| mask != 0) {
        for operator in [Term::bit_and, Term::bit_or, Term::bit_xor] {
            let term = operator(&x, &Term::int(mask));
            let arithmetic = masked(&term).unwrap();
            for n in -40..=40 {
                state.set(&x, Value::Int(Int::from(n)));
                assert_eq!(state.eval(&arithmetic), state.eval(&term), "{term} at {n}");
            }
        }
    }
}

#[test]
fn a_table_is_read_by_its_runs() {
    let index = Term::var("index", Sort::between(-2, 70));
    let mut state = State::default();
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (mut table, mut cells, mut class) = (Term::int(0).fill(), [0; 73], 0);
        for at in 0..64 {
            if rng.u8(..8) == 0 {
                class = rng.i32(0..3);
            }
            table = table.store(&Term::int(at), &Term::int(class));
            cells[at + 2] = class;
        }
        let cell = table.select(&index);
        assert!(!cell.has(has::FUNCTION));
        for (at, class) in (-2..).zip(cells) {
            state.set(&index, Value::Int(at.into()));
            assert_eq!(
                state.eval(&cell),
                Some(Value::Int(class.into())),
                "seed {seed} at {at}"
            );
        }
    }
}

#[test]
fn ranges_and_definitions_keep_a_formula_true_or_false() {
    let mut changed = 0;
    for seed in 0..3000 {
        let mut formulas = Formulas::new(seed);
        let depth = formulas.rng.u32(..3);
        let (search, fact) = (formulas.search(depth), formulas.truth(0));
        let formula = fact.and(&search.at_most(&formulas.number(0)));
        let prepared = ranges::simplified(&with_definitions(&formula));
        changed += u32::from(prepared.size() < formula.size());
        for _ in 0..4 {
            let state = formulas.state();
            if let (Some(got), Some(wanted)) = (state.eval(&prepared), state.eval(&formula)) {
                assert_eq!(got, wanted, "seed {seed}: {formula} became {prepared}");
            }
        }
    }
    assert!(changed > 50, "{changed}");
}
