//! Damaged specs are refused or lowered, and never panic.

use crate::driver::testing::on_thread;
use std::time::{Duration, Instant};

const SPECS: &[&str] = &[
    "pre = n + 1 <= xs . len ( ) ==> xs [ n ] == 0 , post = result",
    "forall ( | i : usize | i < n ==> xs [ i ] > 0 ) , | r | r && old ( * m ) < * m , budget = 2",
    "pre = \"n==1\" , post = matches ! ( o , Some ( 1 ..= 9 ) ) , overflow = \"panic\"",
    "pre = ( 0 .. n ) . all ( | i | xs . contains ( & ( i as u8 ) ) ) , post = g ( n ) == 1u8 , pure ( g )",
    "pre = if let Some ( v ) = o { v . pow ( 2 ) / 3 > - n } else { exists ( | b : bool | b ) } , post = ! result",
];
const WORDS: &str = "==> == => = , . .. ..= | || & && * - ! ? _ :: < > >> as let if else match return break loop old forall exists pure pre post result \
    budget overflow n m o xs self u8 f32 Some None () [] {} (,) 0 0u8 1.5 256u8 340282366920938463463374607431768211456 \"\" \"(\" \"é==>\" 'a' b\"x\" 'l # $ r#fn";

/// With `FUZZ_SECONDS` it goes on for that long.
#[test]
fn damaged_specs_do_not_panic() {
    let end = Instant::now()
        + Duration::from_secs(
            std::env::var("FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap()),
        );
    let (words, mut counts, mut panics): (Vec<_>, _, _) =
        (WORDS.split(' ').collect(), [0; 2], Vec::new());
    for seed in (0..).take_while(|&seed| seed < 3000 || Instant::now() < end) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut parts: Vec<_> = SPECS[rng.usize(..SPECS.len())].split(' ').collect();
        for _ in 0..rng.u8(..4) {
            let at = rng.usize(..parts.len());
            parts.splice(
                at..at + rng.usize(..2),
                rng.choice(&words).copied().filter(|_| rng.u8(..4) > 0),
            );
        }
        let spec = parts.join(" ");
        let text = format!(
            "({spec}) fn f(n: usize, m: &mut i8, o: Option<u8>, xs: &[u8]) -> bool {{ *m += 1; g(n) == 1u8 }}"
        );
        match on_thread(move || super::lowered(&text).map(|lowered| lowered.is_ok())) {
            Ok(accepted) => accepted
                .into_iter()
                .for_each(|accepted| counts[usize::from(accepted)] += 1),
            Err(message) => panics.push(format!("{spec}\n{message}\n")),
        }
    }
    println!("{} refused, {} lowered", counts[0], counts[1]);
    assert!(panics.is_empty(), "{}", panics.concat());
    assert!(counts.iter().all(|&count| count > 300));
}
