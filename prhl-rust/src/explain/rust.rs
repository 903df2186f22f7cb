//! Writes terms in Rust's syntax, over the user's names.

use super::names::{self, Named, Names};
use super::strings;
use crate::elaborate::Program;
use crate::lower::Lowered;
use crate::ty::Ty;
use prhl_core::{Machine, Op, Term};

/// A larger term is not worth showing.
const MAX_SIZE: u32 = 3000;

/// Precedences, loosest first.
const ANY: u8 = 0;
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARE: u8 = 3;
const BIT_OR: u8 = 4;
const BIT_XOR: u8 = 5;
const BIT_AND: u8 = 6;
const SHIFT: u8 = 7;
const SUM: u8 = 8;
const PRODUCT: u8 = 9;
const CAST: u8 = 10;
const PREFIX: u8 = 11;
const ATOM: u8 = 12;

/// Some text, and how tightly it binds.
type Text = (String, u8);

pub struct Printer {
    names: Names,
    /// Whether the text is only for reading, and need not be a spec that compiles.
    is_informal: bool,
}

impl Printer {
    /// For a `pre`.
    pub fn for_inputs(program: &Program, lowered: &Lowered) -> Printer {
        Printer {
            names: names::of_inputs(program, lowered),
            is_informal: false,
        }
    }

    pub fn for_invariants(program: &Program, lowered: &Lowered) -> Printer {
        Printer {
            names: names::of_variables(program, lowered),
            is_informal: true,
        }
    }

    /// The term in the spec language, if it can be said there.
    pub fn rust(&self, term: &Term) -> Option<String> {
        if term.size() > MAX_SIZE {
            return None;
        }
        let scope = Scope {
            printer: self,
            bound: Vec::new(),
        };
        scope.within(term, ANY)
    }

    /// The conjuncts of an invariant, in the paper's notation where Rust has none.
    pub fn facts(&self, invariant: &Term) -> Vec<String> {
        let mut parts = invariant.conjuncts();
        parts.retain(|part| part.as_bool() != Some(true));
        let mut facts = strings::take_comparisons(&self.names, &mut parts, true);
        for part in parts {
            facts.push(self.rust(&part).unwrap_or(part.to_string()));
        }
        // A loop's position needs its number only beside another's.
        let mut indices = invariant.free_vars();
        indices.retain(|variable| variable.to_string().split('\'').next() == Some("index"));
        if let [only] = &indices[..]
            && !self.names.contains_key(only)
        {
            for fact in &mut facts {
                *fact = fact.replace(&made_up_name(only), "index");
            }
        }
        facts
    }

    fn type_of(&self, term: &Term) -> Option<&Ty> {
        let variable = match (term.op(), term.args()) {
            (Op::Select, [cells, _]) => cells,
            _ => term,
        };
        match self.names.get(variable)? {
            Named::Scalar(_, ty) | Named::Cells(_, _, ty) => Some(ty),
            Named::Tag(_) => None,
        }
    }

    /// Whether a name is free for a closure's parameter.
    fn is_unused(&self, name: &str) -> bool {
        let has_it = |named: &Named| match named {
            Named::Scalar(text, _) | Named::Cells(text, ..) => {
                text.trim_start_matches('*').split('.').next() == Some(name)
            }
            Named::Tag(_) => false,
        };
        !self.names.values().any(has_it)
    }
}

/// A place inside a term, with the variables that are bound around it.
struct Scope<'a> {
    printer: &'a Printer,
    bound: Vec<(Term, String)>,
}

impl Scope<'_> {
    /// The scope with one more variable, and that variable's name.
    fn with(&self, variable: &Term, letters: &str) -> (Self, String) {
        let mut candidates =
            (1..).flat_map(|times| letters.chars().map(move |c| c.to_string().repeat(times)));
        let is_free = |name: &String| {
            self.printer.is_unused(name) && self.bound.iter().all(|(_, other)| other != name)
        };
        let name = candidates.find(is_free).expect("there is no end to them");
        let mut bound = self.bound.clone();
        bound.push((variable.clone(), name.clone()));
        (Scope { bound, ..*self }, name)
    }

    /// The text, in parentheses if it binds less tightly than `needed`.
    fn within(&self, term: &Term, needed: u8) -> Option<String> {
        let (text, own) = self.text(term)?;
        Some(if own < needed {
            format!("({text})")
        } else {
            text
        })
    }

    fn text(&self, term: &Term) -> Option<Text> {
        let named = |term| self.printer.names.get(term);
        match (term.op(), term.args()) {
            (Op::Bool(value), _) => Some((value.to_string(), ATOM)),
            (Op::Int(n), _) => Some((n.to_string(), if n.is_negative() { PREFIX } else { ATOM })),
            (Op::Var(_), _)
                if let Some((_, name)) = self.bound.iter().rfind(|(var, _)| var == term) =>
            {
                Some((name.clone(), ATOM))
            }
            (Op::Var(_), _) if let Some(Named::Scalar(text, ty)) = named(term) => {
                Some(scalar(text.clone(), ty))
            }
            (Op::Select, [cells, index])
                if let Some(Named::Cells(before, after, ty)) = named(cells) =>
            {
                Some(scalar(
                    format!("{before}[{}]{after}", self.within(index, ANY)?),
                    ty,
                ))
            }
            (Op::Ite, [condition, a, b]) => {
                let [condition, a, b] = [condition, a, b].map(|part| self.within(part, ANY));
                Some((
                    format!("if {} {{ {} }} else {{ {} }}", condition?, a?, b?),
                    ANY,
                ))
            }
            (Op::Not | Op::Eq | Op::Le | Op::And | Op::Or | Op::Implies, _) => self.condition(term),
            (Op::Wrap(ty), [a]) => self.wrapped(a, *ty),
            (Op::Var(_) | Op::Select | Op::Apply(_) | Op::Window | Op::First | Op::Fold, _) => {
                self.informal(term)
            }
            (op, [a, b]) => self.arithmetic(op, a, b),
            _ => None,
        }
    }

    fn infix(&self, a: &Term, symbol: &str, b: &Term, own: u8) -> Option<Text> {
        Some((
            format!(
                "{} {symbol} {}",
                self.within(a, own)?,
                self.within(b, own + 1)?
            ),
            own,
        ))
    }

    fn condition(&self, term: &Term) -> Option<Text> {
        match (term.op(), term.args()) {
            (Op::Not, [inner]) => match (inner.op(), inner.args()) {
                (Op::Eq | Op::Le, _) => self.comparison(inner, false),
                (Op::And, _) => {
                    self.junction(inner.conjuncts().iter().map(Term::not).collect(), false)
                }
                (Op::Or, _) => {
                    self.junction(inner.disjuncts().iter().map(Term::not).collect(), true)
                }
                _ => Some((format!("!{}", self.within(inner, PREFIX)?), PREFIX)),
            },
            (Op::And, _) => self.junction(term.conjuncts(), true),
            (Op::Or, _) => self.junction(term.disjuncts(), false),
            (Op::Implies, [a, b]) => self.junction(vec![a.not(), b.clone()], false),
            _ => self.comparison(term, true),
        }
    }

    /// Conditions joined by `&&`, or else by `||`.
    fn junction(&self, mut parts: Vec<Term>, is_and: bool) -> Option<Text> {
        let mut texts = strings::take_comparisons(&self.printer.names, &mut parts, is_and);
        for part in &parts {
            texts.push(match self.text(part)? {
                // Parentheses around `&&` are not needed, but they help.
                (text, own) if own < COMPARE && own != if is_and { AND } else { OR } => {
                    format!("({text})")
                }
                (text, _) => text,
            });
        }
        Some(match texts.len() {
            1 => (texts.concat(), COMPARE),
            _ if is_and => (texts.join(" && "), AND),
            _ => (texts.join(" || "), OR),
        })
    }

    fn arithmetic(&self, op: &Op, a: &Term, b: &Term) -> Option<Text> {
        match op {
            Op::Add if b.as_int().is_some_and(|n| n.is_negative()) => {
                self.infix(a, "-", &Term::int(0).sub(b), SUM)
            }
            Op::Add => self.infix(a, "+", b, SUM),
            Op::Sub => self.infix(a, "-", b, SUM),
            Op::Mul => self.infix(a, "*", b, PRODUCT),
            Op::Div => self.infix(a, "/", b, PRODUCT),
            Op::Rem => self.infix(a, "%", b, PRODUCT),
            Op::BitAnd => self.bitwise(a, "&", b, BIT_AND),
            Op::BitXor => self.bitwise(a, "^", b, BIT_XOR),
            Op::BitOr => self.bitwise(a, "|", b, BIT_OR),
            Op::Shl if b.as_int().is_some() => self.infix(a, "*", &Term::int(1).shl(b), PRODUCT),
            Op::Shr if b.as_int().is_some() => {
                Some((format!("{} >> {b}", self.within(a, PREFIX)?), SHIFT))
            }
            Op::Shl | Op::Shr => {
                let symbol = if *op == Op::Shl { "<<" } else { ">>" };
                Some((
                    format!("{} {symbol} {}", self.unbounded(a)?, self.within(b, ATOM)?),
                    SHIFT,
                ))
            }
            Op::Min | Op::Max => {
                let ty = self.printer.type_of(a);
                let is_one_type = ty.is_some() && ty == self.printer.type_of(b);
                let first = if is_one_type {
                    self.within(a, ATOM)?
                } else {
                    self.unbounded(a)?
                };
                let method = if *op == Op::Min { "min" } else { "max" };
                Some((format!("{first}.{method}({})", self.within(b, ANY)?), ATOM))
            }
            _ => None,
        }
    }

    /// A number as an atom. In a spec, adding 0 frees it from its type.
    fn unbounded(&self, term: &Term) -> Option<String> {
        if self.printer.is_informal {
            return self.within(term, ATOM);
        }
        Some(format!("({} + 0)", self.within(term, SUM)?))
    }

    fn bitwise(&self, a: &Term, symbol: &str, b: &Term, own: u8) -> Option<Text> {
        let right = match b.as_int().and_then(|mask| mask.to::<u128>()) {
            Some(mask @ 10..) => format!("{mask:#x}"),
            _ => self.within(b, CAST)?,
        };
        Some((format!("{} {symbol} {right}", self.within(a, CAST)?), own))
    }

    fn wrapped(&self, term: &Term, ty: Machine) -> Option<Text> {
        if ty.bits.is_power_of_two() && (8..=128).contains(&ty.bits) {
            let sign = if ty.signed { 'i' } else { 'u' };
            return Some((
                format!("{} as {sign}{}", self.within(term, PREFIX)?, ty.bits),
                CAST,
            ));
        }
        if ty.signed {
            return None;
        }
        self.bitwise(term, "&", &Term::int(ty.max()), BIT_AND)
    }

    fn comparison(&self, atom: &Term, holds: bool) -> Option<Text> {
        let [a, b] = atom.args() else { return None };
        let is_equality = *atom.op() == Op::Eq;
        if is_equality
            && let Some(Named::Tag(tests)) = self.printer.names.get(a)
            && let Some(variant) = b.as_int().and_then(|n| n.to::<usize>())
        {
            return Some(match (holds, tests.len()) {
                (true, _) => (tests.get(variant)?.clone(), ATOM),
                (false, 2) => (tests[usize::from(variant == 0)].clone(), ATOM),
                (false, _) => (format!("!{}", tests.get(variant)?), PREFIX),
            });
        }
        if let (false, Op::First, [index, low, high, found]) = (is_equality, b.op(), b.args())
            && high == a
        {
            let (method, body) = if holds {
                ("all", found.not())
            } else {
                ("any", found.clone())
            };
            return Some((self.search([index, low, high, &body], method)?, ATOM));
        }
        // A number reads best on the right, and `<` better than `>`.
        let is_flipped = b.as_int().is_none() && (a.as_int().is_some() || (!holds && !is_equality));
        let symbol = match (is_equality, holds, is_flipped) {
            (true, true, _) => "==",
            (true, false, _) => "!=",
            (false, true, false) => "<=",
            (false, true, true) => ">=",
            (false, false, false) => ">",
            (false, false, true) => "<",
        };
        if is_flipped {
            self.relation(b, symbol, a)
        } else {
            self.relation(a, symbol, b)
        }
    }

    fn relation(&self, a: &Term, symbol: &str, b: &Term) -> Option<Text> {
        if let (Op::Sub, [x, y]) = (a.op(), a.args())
            && *b == Term::int(0)
        {
            return self.relation(x, symbol, y);
        }
        let mut left = self.within(a, COMPARE + 1)?;
        let mut right = self.within(b, COMPARE + 1)?;
        let c = b.as_int().and_then(|n| char::from_u32(n.to()?));
        if let (Some(c), Some(Ty::Char)) = (c, self.printer.type_of(a)) {
            left = left.strip_suffix(" as u32")?.into();
            right = format!("{c:?}");
        } else if let Some(c @ ' '..='~') = c
            && *a.op() == Op::Select
            && left.contains(".as_bytes()[")
        {
            right = format!("b{c:?}");
        } else if symbol == "<" && left.rsplit(' ').nth(1) == Some("as") {
            // `x as u8 < y` would start a list of type arguments.
            left = format!("({left})");
        }
        Some((format!("{left} {symbol} {right}"), COMPARE))
    }

    fn range(&self, low: &Term, high: &Term) -> Option<String> {
        Some(format!(
            "({}..{})",
            self.within(low, SUM)?,
            self.within(high, SUM)?
        ))
    }

    fn search(&self, [index, low, high, body]: [&Term; 4], method: &str) -> Option<String> {
        let (inner, name) = self.with(index, "ijk");
        Some(format!(
            "{}.{method}(|{name}| {})",
            self.range(low, high)?,
            inner.within(body, ANY)?
        ))
    }

    /// What reads well enough, though a spec could not say it.
    fn informal(&self, term: &Term) -> Option<Text> {
        if !self.printer.is_informal {
            return None;
        }
        let text = match (term.op(), term.args()) {
            (Op::Select, [cells, index]) => format!(
                "{}[{}]",
                self.within(cells, ATOM)?,
                self.within(index, ANY)?
            ),
            (Op::First, [index, low, high, found]) => {
                let search = self.search([index, low, high, found], "find")?;
                format!("{search}.unwrap_or({})", self.within(high, ANY)?)
            }
            (Op::Fold, [index, total, low, high, start, step]) => {
                let (inner, index) = self.with(index, "ijk");
                let (inner, total) = inner.with(total, "tuv");
                let (start, step) = (self.within(start, ANY)?, inner.within(step, ANY)?);
                format!(
                    "{}.fold({start}, |{total}, {index}| {step})",
                    self.range(low, high)?
                )
            }
            (Op::Window, [cells, start, len]) => {
                let name = match self.printer.names.get(cells) {
                    Some(Named::Cells(name, ..)) => name.trim_end_matches(".as_bytes()").into(),
                    _ => self.within(cells, ATOM)?,
                };
                format!(
                    "{name}[{}..{}]",
                    self.within(start, SUM)?,
                    self.within(&start.add(len), SUM)?
                )
            }
            (Op::Apply(function), args) => {
                let args: Option<Vec<_>> = args.iter().map(|arg| self.within(arg, ANY)).collect();
                format!("{function}({})", args?.join(", "))
            }
            _ => made_up_name(term),
        };
        Some((text, ATOM))
    }
}

/// A `char` is a number in a term, and needs a cast to be one in Rust.
fn scalar(text: String, ty: &Ty) -> Text {
    match ty {
        Ty::Char => (format!("{text} as u32"), CAST),
        _ if text.starts_with('*') => (text, PREFIX),
        _ => (text, ATOM),
    }
}

/// A name for a variable that the user's code does not have.
fn made_up_name(variable: &Term) -> String {
    let name = variable.to_string();
    let name = match name.split_once(".index") {
        Some((item, count)) => format!("index_of_{item}{count}"),
        None => name,
    };
    name.replace('\'', "_")
}
