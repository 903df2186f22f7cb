//! `!` on a spec's exact number. That has no width, so the bits are those of the type that Rust would give it.

use super::builder::Builder;
use super::expr;
use super::form::{Expr, Kind};
use crate::failure::{Result, Verdict};
use crate::infer::typed::{self, Kind as Typed};
use crate::tokens::Loc;
use crate::ty::{BinOp, Dialect, Int, IntTy, Ty};

/// Whether `!` on this operand needs a width.
pub fn is_exact(cx: &Builder, operand: &typed::Expr) -> bool {
    cx.dialect == Dialect::Spec && *cx.ty(&operand.ty).peeled() == Ty::Exact
}

/// The type that Rust gives a number, if its own operands settle that.
pub fn width(cx: &Builder, number: &typed::Expr) -> Option<IntTy> {
    if let Ty::Int(ty) = cx.ty(&number.ty).peeled() {
        return Some(*ty);
    }
    match &number.kind {
        Typed::Not(inner) | Typed::Neg { operand: inner, .. } | Typed::Block(_, Some(inner)) => {
            width(cx, inner)
        }
        Typed::Binary { op, left, .. } if op.is_shift() => width(cx, left),
        Typed::Binary { left, right, .. } => match (width(cx, left), width(cx, right)) {
            (Some(left), Some(right)) if left != right => None,
            (left, right) => left.or(right),
        },
        _ => None,
    }
}

pub fn of(cx: &mut Builder, operand: &typed::Expr, at: Loc) -> Result<Expr> {
    let Some(ty) = width(cx, operand) else {
        return Err(Verdict::Malformed.at(
            at,
            format!(
                "`{}` depends on a type that the spec does not give\nhelp: add a suffix or a cast, as in `!0u32`",
                at.brief()
            ),
        ));
    };
    let number = Box::new(expr::dereferenced(expr::value(cx, operand)?));
    if ty.signed {
        return Ok(Expr::new(Kind::Not(number), Ty::Exact, at));
    }
    let all_bits = Kind::Literal(&Int::pow2(ty.bits) - &Int::ONE);
    let difference = Kind::Binary {
        op: BinOp::Sub,
        left: Expr::new(all_bits, Ty::Exact, at).into(),
        right: number,
        is_strict: false,
    };
    Ok(Expr::new(difference, Ty::Exact, at))
}

/// The value of an operand whose high bits are dropped, by a cast or a mask. A `!` at its top needs no width.
pub fn truncated(cx: &mut Builder, operand: &typed::Expr) -> Result<Expr> {
    match &operand.kind {
        Typed::Not(inner) if is_exact(cx, inner) && width(cx, inner).is_none() => {
            let number = expr::dereferenced(expr::value(cx, inner)?);
            Ok(Expr::new(Kind::Not(number.into()), Ty::Exact, operand.at))
        }
        _ => expr::value(cx, operand),
    }
}
