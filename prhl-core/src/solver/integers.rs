//! Numbers as SMT-LIB integers.

use super::script::Writer;
use crate::language::{Int, Interval, Machine, Op, Term};

pub(super) fn numeral(n: &Int) -> String {
    if n.is_negative() {
        format!("(- {})", -n)
    } else {
        n.to_string()
    }
}

pub(super) fn within(name: &str, bounds: &Interval) -> String {
    match (&bounds.low, &bounds.high) {
        (Some(low), Some(high)) => format!("(<= {} {name} {})", numeral(low), numeral(high)),
        (Some(low), None) => format!("(<= {} {name})", numeral(low)),
        (None, Some(high)) => format!("(<= {name} {})", numeral(high)),
        (None, None) => "true".into(),
    }
}

impl Writer {
    pub fn compare_integers(&mut self, op: &Op, a: &Term, b: &Term) -> Option<String> {
        Some(format!(
            "({} {} {})",
            if *op == Op::Eq { "=" } else { "<=" },
            self.integer(a)?,
            self.integer(b)?
        ))
    }

    fn integer(&mut self, term: &Term) -> Option<String> {
        match term.op() {
            Op::Int(n) => Some(numeral(n)),
            Op::Var(_) => Some(self.name(term)),
            _ => self.shared(term, 0, &|this| this.operation(term)),
        }
    }

    fn operation(&mut self, term: &Term) -> Option<String> {
        let (a, b) = match (term.op(), term.args()) {
            (Op::Ite, [condition, a, b]) => {
                return Some(format!(
                    "(ite {} {} {})",
                    self.truth(condition)?,
                    self.integer(a)?,
                    self.integer(b)?
                ));
            }
            (Op::Wrap(ty), [a]) => return Some(wrap(*ty, &self.integer(a)?, a.bounds())),
            (Op::BitAnd | Op::BitOr | Op::BitXor, _) => return self.integer(&masked(term)?),
            (Op::Shl | Op::Shr, [_, amount]) if amount.as_int().is_none() => {
                return self.integer(&by_amount(term)?);
            }
            (_, [a, b]) => (a, b),
            _ => return None,
        };
        let (x, y) = (self.integer(a)?, self.integer(b)?);
        // SMT-LIB's division is Euclidean, and is unspecified at zero.
        let truncated = |name: &str, by_zero: &str| {
            let mut text = format!("({name} {x} {y})");
            if !a.bounds().is_natural() {
                text = format!("(ite (<= 0 {x}) {text} (- ({name} (- {x}) {y})))");
            }
            if b.bounds().contains(&Int::ZERO) {
                format!("(ite (= {y} 0) {by_zero} {text})")
            } else {
                text
            }
        };
        Some(match term.op() {
            Op::Add => format!("(+ {x} {y})"),
            Op::Sub => format!("(- {x} {y})"),
            Op::Mul => format!("(* {x} {y})"),
            Op::Div => truncated("div", "0"),
            Op::Rem => truncated("mod", &x),
            Op::Min => format!("(ite (<= {x} {y}) {x} {y})"),
            Op::Max => format!("(ite (<= {x} {y}) {y} {x})"),
            Op::Shl => format!("(* {x} {})", Int::pow2(b.as_int()?.to()?)),
            Op::Shr => format!("(div {x} {})", Int::pow2(b.as_int()?.to()?)),
            _ => return None,
        })
    }
}

/// A number that is at most one lap out of range wraps by a case split, which solvers take better than `mod`.
fn wrap(ty: Machine, x: &str, bounds: &Interval) -> String {
    let (min, max, lap) = (ty.min(), ty.max(), Int::pow2(ty.bits));
    match bounds.ends() {
        Some((low, high)) if *low >= &min - &lap && *high <= &max + &lap => {
            let mut text = x.to_string();
            if *high > max {
                text = format!("(ite (<= {x} {max}) {x} (- {x} {lap}))");
            }
            if *low < min {
                format!("(ite (<= {} {x}) {text} (+ {x} {lap}))", numeral(&min))
            } else {
                text
            }
        }
        _ if ty.signed => format!("(- (mod (+ {x} {half}) {lap}) {half})", half = -&min),
        _ => format!("(mod {x} {lap})"),
    }
}

/// A bitwise operation with a constant, as arithmetic on each run of ones in it.
pub(super) fn masked(term: &Term) -> Option<Term> {
    let [a, b] = term.args() else { return None };
    let (x, mask) = a
        .as_int()
        .map(|mask| (b, mask))
        .or(b.as_int().map(|mask| (a, mask)))?;
    let ones = if mask.is_negative() {
        &Int::from(-1) - mask
    } else {
        mask.clone()
    };
    let (mut kept, mut start) = (Term::int(0), None);
    for bit in 0..=Some(ones.bits()).filter(|&bits| bits < 256)? {
        match (start, (&ones & &Int::pow2(bit)).is_zero()) {
            (None, false) => start = Some(bit),
            (Some(low), true) => {
                let run = x.shr(&Term::int(low)).wrap(Machine {
                    bits: bit - low,
                    signed: false,
                });
                (kept, start) = (kept.add(&run.shl(&Term::int(low))), None);
            }
            _ => {}
        }
    }
    let common = if mask.is_negative() {
        x.sub(&kept)
    } else {
        kept
    };
    Some(match term.op() {
        Op::BitAnd => common,
        Op::BitOr => a.add(b).sub(&common),
        _ => a.add(b).sub(&Term::int(2).mul(&common)),
    })
}

/// A shift, as a table of shifts by constants.
fn by_amount(term: &Term) -> Option<Term> {
    let [value, amount] = term.args() else {
        return None;
    };
    let (low, high) = amount.bounds().ends()?;
    let by = |n: u32| term.with_args(vec![value.clone(), Term::int(n)]);
    let (low, high) = (low.to()?, high.to()?);
    Some((low..high).rev().fold(by(high), |others, n| {
        amount.equals(&Term::int(n)).ite(&by(n), &others)
    }))
}
