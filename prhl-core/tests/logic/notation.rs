//! The parser, the printer, and the example program that uses them.

use crate::{agreement, parse};
use fastrand::Rng;
use prhl_core::Triple;
use std::time::{Duration, Instant};

#[test]
fn ascii_and_symbols_are_the_same() {
    let ascii: Triple =
        parse("[forall y (y <= x -> !(y != 2) || true)] skip # nothing\n [false && x >= 1]");
    assert_eq!(ascii, parse("[∀y (y ≤ x → ¬(y ≠ 2) ∨ ⊤)] ε [⊥ ∧ x ≥ 1]"));
}

#[test]
fn a_syntax_error_has_its_line_and_column() {
    let place = |text: &str| {
        text.parse::<Triple>()
            .map_err(|error| (error.line, error.column))
            .unwrap_err()
    };
    assert_eq!(place("[⊤]\r\n  x := 1 +\n [⊤]"), (3, 2));
    assert_eq!(place("[x ≤ 1 ∧ $] ε [⊤]"), (1, 10));
    assert_eq!(place(&format!("[{}", "(".repeat(100_000))).0, 1);
}

/// Whatever is typed, there is no panic, and what parses prints as text that parses to the same. With `FUZZ_SECONDS`
/// it goes on for that long.
#[test]
fn damaged_triples_are_refused_or_round_trip() {
    let end = Instant::now()
        + Duration::from_secs(
            std::env::var("FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap()),
        );
    let words: Vec<_> = "( ) [ ] ; := ¬ ∧ ∨ → ∀ ∃ x y od do fi ro or - * % = ≤ ⊤ ε havoc 0 99999999999999999999999999999999999999999 é \0 #".split(' ').collect();
    let (mut accepted, mut tried) = (0, 0);
    for seed in (0..).take_while(|&seed| seed < 3000 || Instant::now() < end) {
        let rng = &mut Rng::with_seed(seed);
        let text = format!(
            "[ ∃ z ( z < x → ¬ ( y = z ) ) ] {} [ x * ( y - 1 ) > 2 ∨ ⊥ ]",
            agreement::program(rng, 2, true)
        );
        let mut parts: Vec<_> = text.split(' ').collect();
        for _ in 0..rng.u8(..3) {
            let at = rng.usize(..parts.len());
            parts.splice(
                at..at + rng.usize(..2),
                rng.choice(&words).copied().filter(|_| rng.bool()),
            );
        }
        if let Ok(triple) = parts.join(" ").parse::<Triple>() {
            assert_eq!(
                parse::<Triple>(&triple.to_string()),
                triple,
                "{}",
                parts.join(" ")
            );
            accepted += 1;
        }
        tried += 1;
    }
    println!("{accepted} of {tried} parsed");
    assert!(accepted > 1000 && accepted < tried);
}
