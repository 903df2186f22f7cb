//! Writes terms over a function's inputs in the spec language.

use crate::elaborate::Program;
use crate::lower::{Lowered, Val};
use crate::ty::Ty;
use prhl_core::{Machine, Op, Term};
use std::collections::HashMap;

/// A larger term is not worth offering.
const MAX_SIZE: u32 = 3000;

/// Precedences, loosest first.
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARE: u8 = 3;
const SHIFT: u8 = 7;
const SUM: u8 = 8;
const PRODUCT: u8 = 9;
const CAST: u8 = 10;
const PREFIX: u8 = 11;
const ATOM: u8 = 12;

/// Some text, and how tightly it binds.
type Text = (String, u8);

enum Input {
    /// How to write a scalar, and its type.
    Scalar(String, Ty),
    /// What stands before and after the index of a cell, and the cell's type.
    Cells(String, String, Ty),
    /// An enum, and a test for each of its variants.
    Tag(Vec<String>),
}

pub struct Printer {
    inputs: HashMap<Term, Input>,
}

fn within((text, own): Text, needed: u8) -> String {
    if own < needed {
        format!("({text})")
    } else {
        text
    }
}

fn type_name(ty: Machine) -> Option<String> {
    (ty.bits.is_power_of_two() && (8..=128).contains(&ty.bits))
        .then(|| format!("{}{}", if ty.signed { 'i' } else { 'u' }, ty.bits))
}

impl Printer {
    pub fn new(program: &Program, lowered: &Lowered) -> Printer {
        let mut printer = Printer {
            inputs: HashMap::new(),
        };
        for (name, value, ty) in &lowered.parameters {
            let name = if syn::parse_str::<syn::Ident>(name).is_ok() || name == "self" {
                name.clone()
            } else {
                format!("r#{name}")
            };
            printer.name(program, &name, None, value, ty, matches!(ty, Ty::Ref(..)));
        }
        printer
    }

    /// Names the inputs in a value. Inside a sequence, `path` follows the index, and `sequence` stands before it.
    fn name(
        &mut self,
        program: &Program,
        path: &str,
        sequence: Option<&str>,
        value: &Val,
        ty: &Ty,
        is_reference: bool,
    ) {
        let (value, ty) = (
            if let Val::Mut(place) = value {
                &place.slot.get()
            } else {
                value
            },
            ty.peeled(),
        );
        match (ty, sequence) {
            (_, Some(sequence)) if ty.is_scalar() => {
                _ = self.inputs.insert(
                    value.term().clone(),
                    Input::Cells(sequence.into(), path.into(), ty.clone()),
                )
            }
            _ if ty.is_scalar() => {
                _ = self.inputs.insert(
                    value.term().clone(),
                    Input::Scalar(
                        format!("{}{path}", if is_reference { "*" } else { "" }),
                        ty.clone(),
                    ),
                )
            }
            (_, None) if let Some(element) = ty.element() => {
                self.inputs.insert(
                    value.length().clone(),
                    Input::Scalar(format!("{path}.len()"), program.definitions.usize()),
                );
                self.name(
                    program,
                    "",
                    Some(&format!(
                        "{path}{}",
                        if *ty == Ty::Str { ".as_bytes()" } else { "" }
                    )),
                    value.field(0),
                    element,
                    false,
                );
            }
            (Ty::Adt(adt, args), None) if adt.is_enum() => {
                let test = |(ident, fields): (&syn::Ident, &syn::Fields)| match adt.std_name() {
                    Some("Option" | "Result") => {
                        format!("{path}.is_{}()", ident.to_string().to_lowercase())
                    }
                    _ => format!(
                        "matches!({path}, {}::{ident}{})",
                        adt.0.name,
                        if fields.is_empty() { "" } else { " { .. }" }
                    ),
                };
                self.inputs.insert(
                    value.field(0).term().clone(),
                    Input::Tag(adt.0.variants().into_iter().map(test).collect()),
                );
                if let (Some("Option"), Ty::Int(_) | Ty::Bool) =
                    (adt.std_name(), args.first().unwrap_or(&Ty::Unknown))
                {
                    self.name(
                        program,
                        &format!("{path}.unwrap_or_default()"),
                        None,
                        value.variant(1).field(0),
                        &args[0],
                        false,
                    );
                }
            }
            (Ty::Adt(adt, _), _) if adt.is_enum() => {}
            // The fields of the library's other types are its own.
            (Ty::Adt(adt, _), _)
                if adt.0.in_library()
                    && (!adt.0.name.starts_with("Range") || adt.0.name == "RangeInclusive") =>
            {
                let getter = [("Duration", "as_nanos"), ("NonZero", "get")]
                    .into_iter()
                    .find(|(name, _)| adt.0.name == *name);
                if let Some((_, getter)) = getter {
                    self.name(
                        program,
                        &format!("{path}.{getter}()"),
                        sequence,
                        value.field(0),
                        &program.layout(ty).variants[0].types()[0],
                        false,
                    );
                }
            }
            (Ty::Adt(..) | Ty::Tuple(_), _) => {
                for (index, field) in program.layout(ty).variants[0].types().iter().enumerate() {
                    let member = if let Ty::Adt(adt, _) = ty {
                        adt.0.variants()[0]
                            .1
                            .iter()
                            .nth(index)
                            .and_then(|field| field.ident.as_ref())
                    } else {
                        None
                    };
                    self.name(
                        program,
                        &format!(
                            "{path}.{}",
                            member.map_or(index.to_string(), ToString::to_string)
                        ),
                        sequence,
                        value.field(index),
                        field,
                        false,
                    );
                }
            }
            _ => {}
        }
    }

    /// The term in the spec language, if it can be said there.
    pub fn rust(&self, term: &Term) -> Option<String> {
        Some(
            self.text(Some(term).filter(|term| term.size() <= MAX_SIZE)?, &[])?
                .0,
        )
    }

    fn type_of(&self, term: &Term) -> Option<&Ty> {
        match self.inputs.get(if *term.op() == Op::Select {
            &term.args()[0]
        } else {
            term
        })? {
            Input::Scalar(_, ty) | Input::Cells(_, _, ty) => Some(ty),
            Input::Tag(_) => None,
        }
    }

    /// `bound` are the variables of the quantifiers around the term.
    fn text(&self, term: &Term, bound: &[Term]) -> Option<Text> {
        let part = |term: &Term, needed: u8| Some(within(self.text(term, bound)?, needed));
        let infix = |a: &Term, symbol: &str, b: &Term, own: u8| {
            Some((
                format!("{} {symbol} {}", part(a, own)?, part(b, own + 1)?),
                own,
            ))
        };
        let bitwise = |a: &Term, symbol: &str, b: &Term, own: u8| {
            let mask = b
                .as_int()
                .and_then(|mask| mask.to::<u128>())
                .filter(|&mask| mask > 9)
                .map(|mask| format!("{mask:#x}"));
            Some((
                format!(
                    "{} {symbol} {}",
                    part(a, SHIFT)?,
                    mask.or_else(|| part(b, SHIFT))?
                ),
                own,
            ))
        };
        let number = |text: String, ty: &Ty| {
            if *ty == Ty::Char {
                (format!("{text} as u32"), CAST)
            } else {
                (
                    text.clone(),
                    if text.starts_with('*') { PREFIX } else { ATOM },
                )
            }
        };
        match (term.op(), term.args()) {
            (Op::Bool(value), _) => Some((value.to_string(), ATOM)),
            (Op::Int(n), _) => Some((n.to_string(), if n.is_negative() { PREFIX } else { ATOM })),
            (Op::Var(_), _) if let Some(depth) = bound.iter().rposition(|var| var == term) => {
                Some((format!("i{}", "i".repeat(depth)), ATOM))
            }
            (Op::Var(_), _) if let Input::Scalar(text, ty) = self.inputs.get(term)? => {
                Some(number(text.clone(), ty))
            }
            (Op::Select, [cells, index])
                if let Input::Cells(before, after, ty) = self.inputs.get(cells)? =>
            {
                Some(number(format!("{before}[{}]{after}", part(index, 0)?), ty))
            }
            (Op::Not, [a]) if matches!(a.op(), Op::Eq | Op::Le) => self.comparison(a, false, bound),
            (Op::Not, [a]) if matches!(a.op(), Op::And | Op::Or) => infix(
                &a.args()[0].not(),
                if *a.op() == Op::And { "||" } else { "&&" },
                &a.args()[1].not(),
                if *a.op() == Op::And { OR } else { AND },
            ),
            (Op::Not, [a]) => Some((format!("!{}", part(a, PREFIX)?), PREFIX)),
            (Op::Eq | Op::Le, _) => self.comparison(term, true, bound),
            (Op::And, [a, b]) => Some((format!("{} && {}", part(a, AND)?, part(b, AND)?), AND)),
            (Op::Or, [a, b]) => {
                // Parentheses around `&&` are not needed, but they help.
                let side = |term: &Term| {
                    self.text(term, bound).map(|(text, own)| {
                        if own == AND {
                            format!("({text})")
                        } else {
                            text
                        }
                    })
                };
                Some((format!("{} || {}", side(a)?, side(b)?), OR))
            }
            (Op::Ite, [condition, a, b]) => Some((
                format!(
                    "if {} {{ {} }} else {{ {} }}",
                    part(condition, 0)?,
                    part(a, 0)?,
                    part(b, 0)?
                ),
                0,
            )),
            (Op::Add, [a, b]) => infix(a, "+", b, SUM),
            (Op::Sub, [a, b]) => infix(a, "-", b, SUM),
            (Op::Mul, [a, b]) => infix(a, "*", b, PRODUCT),
            (Op::Div, [a, b]) => infix(a, "/", b, PRODUCT),
            (Op::Rem, [a, b]) => infix(a, "%", b, PRODUCT),
            (Op::BitAnd, [a, b]) => bitwise(a, "&", b, 6),
            (Op::BitXor, [a, b]) => bitwise(a, "^", b, 5),
            (Op::BitOr, [a, b]) => bitwise(a, "|", b, 4),
            (Op::Shl, [a, b]) if b.as_int().is_some() => {
                infix(a, "*", &Term::int(1).shl(b), PRODUCT)
            }
            (Op::Shr, [a, b]) if b.as_int().is_some() => Some((
                format!("{} >> {}", part(a, CAST + 1)?, part(b, ATOM)?),
                SHIFT,
            )),
            (op @ (Op::Shl | Op::Shr), [a, b]) => Some((
                format!(
                    "({} + 0) {} {}",
                    part(a, SUM)?,
                    if *op == Op::Shl { "<<" } else { ">>" },
                    part(b, ATOM)?
                ),
                SHIFT,
            )),
            (op @ (Op::Min | Op::Max), [a, b]) => {
                let first = if self.type_of(a).is_some() && self.type_of(a) == self.type_of(b) {
                    part(a, ATOM)?
                } else {
                    format!("({} + 0)", part(a, SUM)?)
                };
                Some((
                    format!(
                        "{first}.{}({})",
                        if *op == Op::Min { "min" } else { "max" },
                        part(b, 0)?
                    ),
                    ATOM,
                ))
            }
            (Op::Wrap(ty), [a]) => match type_name(*ty) {
                Some(name) => Some((format!("{} as {name}", part(a, PREFIX)?), CAST)),
                None if ty.signed => None,
                None => bitwise(a, "&", &Term::int(ty.max()), 6),
            },
            _ => None,
        }
    }

    fn comparison(&self, atom: &Term, holds: bool, bound: &[Term]) -> Option<Text> {
        let [a, b] = atom.args() else { return None };
        if let (Op::Eq, Some(Input::Tag(tests)), Some(variant)) = (
            atom.op(),
            self.inputs.get(a),
            b.as_int().and_then(|n| n.to::<usize>()),
        ) {
            return Some(if holds || tests.len() == 2 {
                (
                    tests[if holds { variant } else { 1 - variant }].clone(),
                    ATOM,
                )
            } else {
                (format!("!{}", tests[variant]), PREFIX)
            });
        }
        if let (Op::Le, Op::First, [index, low, high, found]) = (atom.op(), b.op(), b.args())
            && high == a
        {
            let (inner, variable) = (
                [bound, std::slice::from_ref(index)].concat(),
                format!("i{}", "i".repeat(bound.len())),
            );
            let (name, body) = if holds {
                ("all", found.not())
            } else {
                ("any", found.clone())
            };
            let [low, high] =
                [low, high].map(|end| self.text(end, bound).map(|text| within(text, SUM)));
            return Some((
                format!(
                    "({}..{}).{name}(|{variable}| {})",
                    low?,
                    high?,
                    self.text(&body, &inner)?.0
                ),
                ATOM,
            ));
        }
        let flipped =
            (a.as_int().is_some() || (!holds && *atom.op() == Op::Le)) && b.as_int().is_none();
        let symbol = match (atom.op(), holds, flipped) {
            (Op::Eq, true, _) => "==",
            (Op::Eq, false, _) => "!=",
            (_, true, false) => "<=",
            (_, true, true) => ">=",
            (_, false, false) => ">",
            (_, false, true) => "<",
        };
        let (a, b) = if flipped { (b, a) } else { (a, b) };
        if let (Some(Ty::Char), Some(c)) = (
            self.type_of(a),
            b.as_int().and_then(|n| char::from_u32(n.to()?)),
        ) {
            return Some((
                format!(
                    "{} {symbol} {c:?}",
                    self.text(a, bound)?.0.strip_suffix(" as u32")?
                ),
                COMPARE,
            ));
        }
        // `x as u8 < y` would start a list of type arguments.
        let left = within(self.text(a, bound)?, COMPARE + 1);
        let left = if symbol == "<" && left.rsplit(' ').nth(1) == Some("as") {
            format!("({left})")
        } else {
            left
        };
        Some((
            format!(
                "{left} {symbol} {}",
                within(self.text(b, bound)?, COMPARE + 1)
            ),
            COMPARE,
        ))
    }
}
