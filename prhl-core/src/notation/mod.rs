//! The paper's own notation, over the natural numbers.
//!
//! ```text
//! triple     [P] C [Q]
//! C          ε | x := E | C; C | while B do C od | either C or C ro | if B then C else C fi | assume B | havoc x
//! P, Q, B    ⊤ | ⊥ | E = E | E ≠ E | E ≤ E | E < E | E ≥ E | E > E | ¬P | P ∧ P | P ∨ P | P → P | ∀x (P) | ∃x (P)
//! E          x | n | E + E | E - E | E * E | E / E | E % E
//! ```
//!
//! The symbols may be typed as `skip`, `true`, `false`, `!=`, `<=`, `>=`, `!`, `&&`, `||`, `->`, `forall` and `exists`.
//! Subtraction stops at zero, `n / 0` is `0`, and `n % 0` is `n`. `#` starts a comment.
//!
//! [`Triple`](crate::Triple) parses with `FromStr`. Terms, programs, triples and proofs print with `Display`.

mod lex;
mod parse;
mod print;

pub use lex::SyntaxError;
