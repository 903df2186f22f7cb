//! Operators and casts on scalars.

use super::shape::{self, CHAR};
use super::site::{self, SiteKind};
use super::value::Val;
use super::{Flow, Lowerer, expr, machine};
use crate::elaborate::form::Expr;
use crate::ty::{BinOp, Dialect, Int, Ty};
use prhl_core::{Machine, Term};

/// A scalar as a number.
pub fn number(term: &Term) -> Term {
    if term.is_bool() {
        term.ite(&Term::int(1), &Term::int(0))
    } else {
        term.clone()
    }
}

/// Brings an exact result into its type: by a panic if the operator is strict, and else by wrapping.
fn overflow(cx: &mut Lowerer, exact: &Term, ty: Machine, is_strict: bool) -> Term {
    check_overflow(cx, &exact.fits(ty), is_strict);
    exact.wrap(ty)
}

fn check_overflow(cx: &mut Lowerer, fine: &Term, is_strict: bool) {
    if is_strict {
        cx.assume(fine);
    } else if cx.frame.dialect == Dialect::Rust {
        site::note(cx, &fine.not(), SiteKind::Overflow);
    }
}

pub fn not(cx: &mut Lowerer, operand: &Expr) -> Flow<Val> {
    let x = expr::test(cx, operand)?;
    Ok(Val::Scalar(match operand.ty {
        Ty::Bool => x.not(),
        Ty::Int(ty) if !ty.signed => Term::int(machine(ty).max()).sub(&x),
        _ => Term::int(-1).sub(&x),
    }))
}

pub fn negate(cx: &mut Lowerer, operand: &Expr, is_strict: bool, ty: &Ty) -> Flow<Val> {
    let exact = Term::int(0).sub(&expr::test(cx, operand)?);
    Ok(Val::Scalar(if let Ty::Int(ty) = ty {
        overflow(cx, &exact, machine(*ty), is_strict)
    } else {
        exact
    }))
}

pub fn operate(cx: &mut Lowerer, op: BinOp, x: &Term, y: &Term, is_strict: bool, ty: &Ty) -> Term {
    let own = if let Ty::Int(ty) = ty {
        Some(machine(*ty))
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
            let mut panics = y.equals(&Term::int(0));
            if let Some(own) = own.filter(|own| own.signed) {
                panics = panics.or(&x
                    .equals(&Term::int(own.min()))
                    .and(&y.equals(&Term::int(-1))));
            }
            cx.assume(&panics.not());
            if op == BinOp::Div { x.div(y) } else { x.rem(y) }
        }
        BinOp::Shl | BinOp::Shr => {
            let amounts = Machine {
                bits: own.map_or(8, |own| own.bits.ilog2()),
                signed: false,
            };
            check_overflow(cx, &y.fits(amounts), is_strict || own.is_none());
            if op == BinOp::Shl {
                x.shl(&y.wrap(amounts))
            } else {
                x.shr(&y.wrap(amounts))
            }
        }
    };
    match own {
        Some(own) if matches!(op, BinOp::Add | BinOp::Sub | BinOp::Mul) => {
            overflow(cx, &exact, own, is_strict)
        }
        Some(own) => exact.wrap(own),
        None => exact,
    }
}

pub fn cast(cx: &mut Lowerer, operand: &Expr, ty: &Ty) -> Flow<Val> {
    let value = expr::fleeting(cx, operand)?;
    let n = if operand.ty.is_enum() {
        discriminant(cx, &operand.ty, value.tag())
    } else {
        Some(number(value.term()))
    };
    match (n, ty) {
        (Some(n), Ty::Int(ty)) => Ok(Val::Scalar(n.wrap(machine(*ty)))),
        (Some(n), _) => Ok(Val::Scalar(
            n.wrap(Machine {
                bits: 21,
                signed: false,
            })
            .least(&Term::int(CHAR.1)),
        )),
        (None, _) => shape::unknown(cx, ty, &format!("the value of `{}`", cx.at.brief())),
    }
}

/// The discriminant of the variant with a tag, if all the enum's can be worked out.
pub fn discriminant(cx: &Lowerer, ty: &Ty, tag: &Term) -> Option<Term> {
    let layout = cx.program().layout(ty);
    let values = layout.discriminants(cx.program())?;
    let (last, others) = values.split_last()?;
    if values
        .iter()
        .enumerate()
        .all(|(index, value)| *value == &values[0] + &Int::from(index))
    {
        return Some(tag.add(&Term::int(values[0].clone())));
    }
    let mut chosen = Term::int(last.clone());
    for (index, value) in others.iter().enumerate().rev() {
        chosen = tag
            .equals(&Term::int(index))
            .ite(&Term::int(value.clone()), &chosen);
    }
    Some(chosen)
}
