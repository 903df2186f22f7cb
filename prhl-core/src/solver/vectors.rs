//! Numbers as SMT-LIB bit-vectors, each wide enough for its term's sort, so that nothing overflows.

use super::script::Writer;
use crate::language::{Int, Interval, Machine, Op, Term};

const MAX_WIDTH: u32 = 600;

fn constant(n: &Int, bits: u32) -> String {
    format!("(_ bv{} {bits})", n.modulo(&Int::pow2(bits)))
}

fn at_most(ty: Machine) -> &'static str {
    if ty.signed { "bvsle" } else { "bvule" }
}

pub(super) fn within(name: &str, bounds: &Interval) -> Option<String> {
    let (ty, (low, high)) = (bounds.machine()?, bounds.ends()?);
    if *low == ty.min() && *high == ty.max() {
        return Some("true".into());
    }
    let (le, low, high) = (at_most(ty), constant(low, ty.bits), constant(high, ty.bits));
    Some(format!("(and ({le} {low} {name}) ({le} {name} {high}))"))
}

/// The low `bits` of a number that `text` holds exactly.
fn resize(text: String, from: Machine, bits: u32) -> String {
    match bits.checked_sub(from.bits) {
        None => format!("((_ extract {} 0) {text})", bits - 1),
        Some(0) => text,
        Some(more) => format!(
            "((_ {}_extend {more}) {text})",
            if from.signed { "sign" } else { "zero" }
        ),
    }
}

/// A type that holds all the terms.
fn common(terms: &[&Term]) -> Option<Machine> {
    terms
        .iter()
        .map(|term| term.bounds().clone())
        .reduce(|a, b| a.hull(&b))?
        .machine()
}

impl Writer {
    pub fn compare_vectors(&mut self, op: &Op, a: &Term, b: &Term) -> Option<String> {
        let ty = common(&[a, b])?;
        let name = if *op == Op::Eq { "=" } else { at_most(ty) };
        Some(format!(
            "({name} {} {})",
            self.vector(a, ty.bits)?,
            self.vector(b, ty.bits)?
        ))
    }

    /// The term's value modulo 2 to the power `bits`.
    fn vector(&mut self, term: &Term, bits: u32) -> Option<String> {
        let own = term.bounds().machine();
        match (term.op(), own) {
            _ if bits > MAX_WIDTH => None,
            (Op::Int(n), _) => Some(constant(n, bits)),
            (Op::Var(_), _) => Some(resize(self.name(term), own?, bits)),
            (Op::Wrap(ty), _) => Some(resize(self.vector(&term.args()[0], ty.bits)?, *ty, bits)),
            (_, Some(own)) if own.bits < bits => {
                Some(resize(self.vector(term, own.bits)?, own, bits))
            }
            _ => self.shared(term, bits, &|this| this.low_bits(term, bits)),
        }
    }

    fn low_bits(&mut self, term: &Term, bits: u32) -> Option<String> {
        let (a, b) = match (term.op(), term.args()) {
            (Op::Ite, [condition, a, b]) => {
                let condition = self.truth(condition)?;
                return Some(format!(
                    "(ite {condition} {} {})",
                    self.vector(a, bits)?,
                    self.vector(b, bits)?
                ));
            }
            (_, [a, b]) => (a, b),
            _ => return None,
        };
        let name = match term.op() {
            Op::Add => "bvadd",
            Op::Sub => "bvsub",
            Op::Mul => {
                self.gates += 8
                    * u64::from(bits)
                    * u64::from(
                        [a, b]
                            .iter()
                            .filter_map(|factor| factor.as_int())
                            .map(Int::bits)
                            .fold(bits, u32::min),
                    );
                "bvmul"
            }
            Op::BitAnd => "bvand",
            Op::BitOr => "bvor",
            Op::BitXor => "bvxor",
            Op::Shl => {
                let wide = Machine {
                    bits: bits.max(8),
                    signed: false,
                };
                let shifted = format!(
                    "(bvshl {} {})",
                    self.vector(a, wide.bits)?,
                    self.vector(b, wide.bits)?
                );
                return Some(resize(shifted, wide, bits));
            }
            _ => return self.whole(term, a, b, bits),
        };
        Some(format!(
            "({name} {} {})",
            self.vector(a, bits)?,
            self.vector(b, bits)?
        ))
    }

    /// The operators whose low bits depend on their operands' high bits.
    fn whole(&mut self, term: &Term, a: &Term, b: &Term, bits: u32) -> Option<String> {
        let ty = common(&[term, a, b])?;
        let (x, y) = (self.vector(a, ty.bits)?, self.vector(b, ty.bits)?);
        let (sign, zero) = (
            if ty.signed { 's' } else { 'u' },
            constant(&Int::ZERO, ty.bits),
        );
        if matches!(term.op(), Op::Div | Op::Rem) {
            self.gates += 30 * u64::from(ty.bits).pow(2);
        }
        let text = match term.op() {
            Op::Div => format!("(ite (= {y} {zero}) {zero} (bv{sign}div {x} {y}))"),
            Op::Rem => format!("(ite (= {y} {zero}) {x} (bv{sign}rem {x} {y}))"),
            Op::Min => format!("(ite (bv{sign}le {x} {y}) {x} {y})"),
            Op::Max => format!("(ite (bv{sign}le {x} {y}) {y} {x})"),
            Op::Shr => format!("(bv{}shr {x} {y})", if ty.signed { 'a' } else { 'l' }),
            _ => return None,
        };
        Some(resize(self.bind(&text), ty, bits))
    }
}
