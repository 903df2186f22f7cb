//! Operators and casts on scalars.

use super::code::program;
use super::shape::{CHAR, Source};
use super::site::SiteKind;
use super::value::{Place, Val};
use super::{Flow, Lowerer, Stop};
use crate::check::Scope;
use crate::hir::{BinOp, Expr, Kind};
use crate::ty::{Adt, IntTy, Ty};
use prhl_core::{Int, Machine, Term};

/// A scalar as a number.
pub fn number(term: &Term) -> Term {
    if term.is_bool() {
        term.ite(&Term::int(1), &Term::int(0))
    } else {
        term.clone()
    }
}

/// The type that a built-in operator works in, for an operand that may be a reference to it.
fn scalar(ty: &Ty) -> Option<&Ty> {
    Some(ty.peeled())
        .filter(|inner| inner.is_scalar() && !ty.any(&|part| matches!(part, Ty::Owned(..))))
}

impl Lowerer<'_> {
    /// The value behind any pointers.
    pub(super) fn peel(&mut self, value: &Val) -> Val {
        if let Val::Mut(place) = value {
            self.peel(&place.get())
        } else {
            value.clone()
        }
    }

    /// An operator of some trait's, which is not looked for.
    fn overloaded(&mut self, operands: &[(Val, Ty)], ty: &Ty) -> Flow<Val> {
        let is_float = operands.iter().any(|(_, ty)| matches!(ty.peeled(), Ty::Opaque(name) if name.starts_with('f') && name[1..].parse::<u8>().is_ok()));
        if is_float && self.in_spec {
            return Err(Stop::Refused(crate::check::floating_point(self.anchor)));
        }
        let site = self.unseen_site(&format!("the value of `{}`", self.at.brief()));
        operands
            .iter()
            .try_for_each(|(value, ty)| self.escape(value, ty, site))?;
        self.fresh(ty, "unknown", Source::Unknown(site))
    }

    /// Brings an exact result into its type: by a panic if the operator is strict, and else by wrapping.
    fn overflow(&mut self, exact: &Term, ty: IntTy, strict: bool) -> Term {
        self.check_overflow(&exact.fits(ty.machine), strict);
        exact.wrap(ty.machine)
    }

    fn check_overflow(&mut self, fine: &Term, strict: bool) {
        if strict {
            self.assume(fine);
        } else if self.frame.dialect == crate::hir::Dialect::Rust {
            self.note(&fine.not(), SiteKind::Overflow);
        }
    }

    /// `!`, or with a flag for strictness `-`.
    pub(super) fn unary(&mut self, negation: Option<bool>, operand: &Expr, ty: &Ty) -> Flow<Val> {
        let (value, from) = (self.fleeting(operand)?, self.ty(&operand.ty));
        let x = match scalar(&from) {
            Some(own) if own == ty || *ty == Ty::Exact => self.peel(&value).term().clone(),
            _ => return self.overloaded(&[(value, from)], ty),
        };
        Ok(Val::Scalar(match (negation, ty) {
            (None, Ty::Bool) => x.not(),
            (Some(_), Ty::Bool) => return self.overloaded(&[(value, from)], ty),
            (None, Ty::Int(own)) if !own.machine.signed => Term::int(own.machine.max()).sub(&x),
            (None, _) => Term::int(-1).sub(&x),
            (Some(strict), Ty::Int(own)) => self.overflow(&Term::int(0).sub(&x), *own, strict),
            (Some(_), _) => Term::int(0).sub(&number(&x)),
        }))
    }

    pub(super) fn binary(
        &mut self,
        op: BinOp,
        strict: bool,
        a: &Expr,
        b: &Expr,
        ty: &Ty,
    ) -> Flow<Val> {
        let ((x, y), types) = (self.operands(a, b)?, [self.ty(&a.ty), self.ty(&b.ty)]);
        if !is_built_in(op, &types, ty) {
            let [a, b] = types;
            return self.overloaded(&[(x, a), (y, b)], ty);
        }
        let (x, y) = (self.peel(&x), self.peel(&y));
        Ok(Val::Scalar(self.operate(
            op,
            strict,
            x.term(),
            y.term(),
            ty,
        )))
    }

    pub(super) fn compound_assignment(
        &mut self,
        op: BinOp,
        strict: bool,
        target: &Expr,
        operand: &Expr,
    ) -> Flow<Val> {
        let types = [self.ty(&target.ty), self.ty(&operand.ty)];
        // Between two primitives the right side comes first. With a trait's method, as for a reference, it comes last.
        let (place, y) = if types[0].is_scalar() && types[1].is_scalar() {
            let y = if target.is_simple() {
                self.fleeting(operand)?
            } else {
                self.value(operand)?
            };
            (self.place(target, true)?, y)
        } else if (target.is_simple() && operand.is_simple())
            || !types.iter().any(Ty::is_opaque)
            || matches!(
                (&target.kind, &operand.kind),
                (Kind::Local(_), _) | (_, Kind::Literal(_))
            )
        {
            (self.place(target, true)?, self.value(operand)?)
        } else if let Some(evaluated) = self.in_either_order(target, operand)? {
            evaluated
        } else {
            return Err(self.refuse(
                "a compound assignment whose order of evaluation depends on a type that is not known",
                "put the right side in a variable first",
            ));
        };
        if !types[0].is_scalar() || !is_built_in(op, &types, &types[0]) {
            let site = self.unseen_site(&format!("what `{}` does", self.at.brief()));
            self.escape(&y, &types[1], site)?;
            return self.scramble(&place, &types[0], site).map(|()| Val::UNIT);
        }
        let y = self.peel(&y);
        let result = self.operate(op, strict, place.get().term(), y.term(), &types[0]);
        self.assign(&place, target, &Val::Scalar(result))
    }

    /// A place to write and an operand, if that is a plain term whose value is the same before and after the place is found.
    fn in_either_order(&mut self, target: &Expr, operand: &Expr) -> Flow<Option<(Place, Val)>> {
        let (effects, value) = self.block(|this| this.fleeting(operand))?;
        let (true, Some(Val::Scalar(term)), births) =
            (effects.is_empty(), value, self.births.len())
        else {
            return Ok(None);
        };
        let (mut code, place) = self.block(|this| this.place(target, true))?;
        if self
            .assigned_before(&program(&code).0, births)
            .iter()
            .any(|var| term.mentions(var))
        {
            return Ok(None);
        }
        self.code.append(&mut code);
        Ok(Some((
            place.ok_or(Stop::Diverged)?,
            Val::Scalar(self.keep(&term)),
        )))
    }

    fn operate(&mut self, op: BinOp, strict: bool, x: &Term, y: &Term, ty: &Ty) -> Term {
        let own = if let Ty::Int(own) = ty {
            Some(*own)
        } else {
            None
        };
        let exact = match op {
            BinOp::BitAnd if x.is_bool() => return x.and(y),
            BinOp::BitOr if x.is_bool() => return x.or(y),
            BinOp::BitXor if x.is_bool() => return x.equals(y).not(),
            BinOp::Add => x.add(y),
            BinOp::Sub => x.sub(y),
            BinOp::Mul => x.mul(y),
            BinOp::BitAnd => x.bit_and(y),
            BinOp::BitOr => x.bit_or(y),
            BinOp::BitXor => x.bit_xor(y),
            BinOp::Div | BinOp::Rem => {
                let overflows = own.filter(|own| own.machine.signed).map(|own| {
                    x.equals(&Term::int(own.machine.min()))
                        .and(&y.equals(&Term::int(-1)))
                });
                self.assume(
                    &y.equals(&Term::int(0))
                        .or(&overflows.unwrap_or(Term::bool(false)))
                        .not(),
                );
                if op == BinOp::Div { x.div(y) } else { x.rem(y) }
            }
            BinOp::Shl | BinOp::Shr => {
                let amounts = Machine {
                    bits: own.map_or(8, |own| own.machine.bits.ilog2()),
                    signed: false,
                };
                self.check_overflow(&y.fits(amounts), strict || own.is_none());
                if op == BinOp::Shl {
                    x.shl(&y.wrap(amounts))
                } else {
                    x.shr(&y.wrap(amounts))
                }
            }
        };
        match own {
            Some(own) if matches!(op, BinOp::Add | BinOp::Sub | BinOp::Mul) => {
                self.overflow(&exact, own, strict)
            }
            Some(own) => exact.wrap(own.machine),
            None => exact,
        }
    }

    pub(super) fn cast(&mut self, operand: &Expr, ty: &Ty) -> Flow<Val> {
        let (value, from) = (self.fleeting(operand)?, self.ty(&operand.ty));
        let n = match from.peeled() {
            _ if from == *ty => return Ok(value),
            own if own.is_scalar() => Some(number(self.peel(&value).term())),
            Ty::Adt(adt, _) if adt.is_enum() => {
                let value = self.peel(&value);
                self.discriminant(*adt, value.part(0).term())
            }
            _ => None,
        };
        Ok(Val::Scalar(match (n, ty) {
            (Some(n), Ty::Int(ty)) => n.wrap(ty.machine),
            (Some(n), Ty::Char) => n
                .wrap(Machine {
                    bits: 21,
                    signed: false,
                })
                .least(&Term::int(CHAR.1)),
            _ => return self.overloaded(&[(value, from)], ty),
        }))
    }

    /// The discriminant of the variant with a tag, if all the enum's can be worked out.
    pub(super) fn discriminant(&self, Adt(item): Adt, tag: &Term) -> Option<Term> {
        let syn::Item::Enum(definition) = item.syntax()? else {
            return None;
        };
        if item.attributes.iter().any(|attribute| {
            attribute
                .conditional()
                .iter()
                .any(|inner| inner.name == "repr")
        }) {
            return None;
        }
        let reprs = item
            .attributes
            .iter()
            .filter(|attribute| attribute.name == "repr")
            .flat_map(|repr| crate::tokens::idents(repr.rest.clone()));
        let ty = reprs
            .filter_map(|name| IntTy::named(&name, self.session.pointer_width))
            .next()
            .unwrap_or(self.session.usize().with_sign(true));
        let (scope, mut values) = (
            Scope {
                module: item.module,
                generics: Vec::new(),
            },
            Vec::<Int>::new(),
        );
        for variant in &definition.variants {
            values.push(match &variant.discriminant {
                Some((_, value)) => self
                    .session
                    .nested(|| super::constant(self.session, value, &scope, &Ty::Int(ty)))?
                    .as_int()?
                    .clone(),
                None => values
                    .last()
                    .map_or(Int::ZERO, |previous| previous + &Int::ONE),
            });
        }
        if values
            .iter()
            .enumerate()
            .all(|(index, value)| *value == &values[0] + &index.into())
        {
            return Some(tag.add(&Term::int(values[0].clone())));
        }
        let last = Term::int(values.pop()?);
        Some(
            values
                .into_iter()
                .enumerate()
                .rev()
                .fold(last, |others, (index, value)| {
                    tag.equals(&Term::int(index))
                        .ite(&Term::int(value), &others)
                }),
        )
    }
}

fn is_built_in(op: BinOp, [a, b]: &[Ty; 2], result: &Ty) -> bool {
    match (scalar(a), scalar(b)) {
        (Some(Ty::Bool), Some(Ty::Bool)) => {
            *result == Ty::Bool && matches!(op, BinOp::BitAnd | BinOp::BitOr | BinOp::BitXor)
        }
        (Some(a), Some(b)) if a.is_number() && b.is_number() => {
            *result == Ty::Exact
                || (a == result && (a == b || matches!(op, BinOp::Shl | BinOp::Shr)))
        }
        _ => false,
    }
}
