//! Operators. Each is the built-in one, a call of a trait's method, or unknown.

use super::builder::Builder;
use super::form::{Definition, Expr, Kind};
use super::place::{self, Access};
use super::{call, complement, expr, instance};
use crate::failure::Result;
use crate::infer::floating_point;
use crate::infer::traits::operand;
use crate::infer::typed::{self, Kind as Typed};
use crate::tokens::Loc;
use crate::ty::{BinOp, Comparison, Dialect, Mutability, Trait, Ty};

/// The scalar that a built-in operator works on, for an operand that may be a reference to it.
fn scalar<'a>(cx: &Builder, ty: &'a Ty) -> Option<&'a Ty> {
    let mut ty = operand(ty);
    while let (Ty::Ref(_, inner), true) = (ty, cx.dialect != Dialect::Rust) {
        ty = inner;
    }
    Some(ty).filter(|ty| ty.is_scalar())
}

fn is_built_in(cx: &Builder, op: BinOp, left: &Ty, right: &Ty) -> bool {
    match (scalar(cx, left), scalar(cx, right)) {
        (Some(Ty::Bool), Some(Ty::Bool)) => op.is_bitwise(),
        (Some(a), Some(b)) => {
            a.is_number()
                && b.is_number()
                && (a == b || op.is_shift() || cx.dialect != Dialect::Rust)
        }
        _ => false,
    }
}

/// The call of an operator's trait.
fn overloaded(
    cx: &mut Builder,
    (name, method): (&str, &str),
    types: Vec<Ty>,
    operands: Vec<Expr>,
    ty: &Ty,
    at: Loc,
) -> Result<Expr> {
    if cx.dialect == Dialect::Spec && types.iter().any(|ty| ty.peeled().is_float()) {
        return Err(floating_point(at));
    }
    let may_divide = cx.dialect != Dialect::Spec && may_divide_integers(name, &types);
    Ok(match call::std_method(cx, name, method, types) {
        Some(instance)
            if instance.definition != Definition::Unseen
                || cx.program.may_be_promised(&instance) =>
        {
            call::of_instance(instance, operands, at)
        }
        _ if may_divide => after_possible_panic(expr::unknown(operands, ty, at)),
        _ => expr::unknown(operands, ty, at),
    })
}

/// Whether an operator that is not understood may be a division of integers, which panics on zero.
fn may_divide_integers(name: &str, operands: &[Ty]) -> bool {
    let may_be_integer = |ty: &Ty| ty.peeled().is_number() || ty.peeled().is_unsure();
    (name.starts_with("Div") || name.starts_with("Rem")) && operands.iter().all(may_be_integer)
}

/// Keeps a counterexample from resting on the operation returning.
fn after_possible_panic(operation: Expr) -> Expr {
    let (ty, at) = (operation.ty.clone(), operation.at);
    let panics = Expr::new(
        Kind::Unseen(format!("whether `{}` panics", at.brief()), Vec::new()),
        Ty::Bool,
        at,
    );
    let panic = Expr::new(Kind::Panic, Ty::UNIT, at);
    let check = Expr::new(Kind::If(panics.into(), panic.into(), None), Ty::UNIT, at);
    Expr::new(Kind::Block(vec![check], Some(operation.into())), ty, at)
}

/// `!`, or with a flag for strictness `-`.
pub fn unary(
    cx: &mut Builder,
    negation: Option<bool>,
    inner: &typed::Expr,
    ty: &Ty,
    at: Loc,
) -> Result<Expr> {
    if negation.is_none() && complement::is_exact(cx, inner) {
        return complement::of(cx, inner, at);
    }
    let inner = expr::value(cx, inner)?;
    match (negation, scalar(cx, &inner.ty).cloned()) {
        (None, Some(own)) if own != Ty::Char => Ok(Expr::new(
            Kind::Not(expr::dereferenced(inner).into()),
            own,
            at,
        )),
        (Some(is_strict), Some(own)) if own.is_number() => {
            let own = if cx.dialect == Dialect::Rust {
                own
            } else {
                Ty::Exact
            };
            Ok(Expr::new(
                Kind::Neg {
                    operand: expr::dereferenced(inner).into(),
                    is_strict,
                },
                own,
                at,
            ))
        }
        (None, _) => overloaded(
            cx,
            ("Not", "not"),
            vec![inner.ty.clone()],
            vec![inner],
            ty,
            at,
        ),
        (Some(_), _) => overloaded(
            cx,
            ("Neg", "neg"),
            vec![inner.ty.clone()],
            vec![inner],
            ty,
            at,
        ),
    }
}

pub fn binary(
    cx: &mut Builder,
    op: BinOp,
    operands: [&typed::Expr; 2],
    is_strict: bool,
    ty: &Ty,
    at: Loc,
) -> Result<Expr> {
    let has_width = |operand: &&typed::Expr| complement::width(cx, operand).is_some();
    let is_masked =
        op == BinOp::BitAnd && cx.dialect == Dialect::Spec && operands.iter().any(has_width);
    let value = if is_masked {
        complement::truncated
    } else {
        expr::value
    };
    let left = value(cx, operands[0])?;
    let right = value(cx, operands[1])?;
    if !is_built_in(cx, op, &left.ty, &right.ty) {
        let (name, method) = op.overload();
        return overloaded(
            cx,
            (&name, &method),
            vec![left.ty.clone(), right.ty.clone()],
            vec![left, right],
            ty,
            at,
        );
    }
    let (left, right) = (expr::dereferenced(left), expr::dereferenced(right));
    let is_exact =
        cx.dialect != Dialect::Rust && !op.is_shift() && (!op.is_bitwise() || left.ty != right.ty);
    let own = if is_exact { Ty::Exact } else { left.ty.clone() };
    Ok(Expr::new(
        Kind::Binary {
            op,
            left: left.into(),
            right: right.into(),
            is_strict,
        },
        own,
        at,
    ))
}

/// Between two primitives the right side comes first. With a trait's method, as in generic code, it comes last.
pub fn compound(
    cx: &mut Builder,
    op: BinOp,
    target: &typed::Expr,
    value: &typed::Expr,
    is_strict: bool,
    at: Loc,
) -> Result<Expr> {
    let written = [&target.ty, &value.ty].map(|ty| cx.body.table.resolve(ty));
    let is_unordered =
        matches!(target.kind, Typed::Local(_)) || matches!(value.kind, Typed::Literal(_));
    let is_primitive = |ty: &Ty| ty.is_scalar() || ty.is_float();
    if written.iter().all(is_primitive) || is_unordered {
        return value_first(cx, op, target, value, is_strict, at);
    }
    let place_first = place_first(cx, op, target, value, is_strict, at)?;
    if !written.iter().all(|ty| is_primitive(ty) || ty.is_unsure()) {
        return Ok(place_first);
    }
    let is_primitive = Expr::new(
        Kind::Unseen(format!("what `{}` does", at.brief()), Vec::new()),
        Ty::Bool,
        at,
    );
    let value_first = value_first(cx, op, target, value, is_strict, at)?;
    Ok(Expr::new(
        Kind::If(
            is_primitive.into(),
            value_first.into(),
            Some(place_first.into()),
        ),
        Ty::UNIT,
        at,
    ))
}

fn value_first(
    cx: &mut Builder,
    op: BinOp,
    target: &typed::Expr,
    value: &typed::Expr,
    is_strict: bool,
    at: Loc,
) -> Result<Expr> {
    let value = expr::value(cx, value)?;
    let place = place::place(cx, target, Access::Write)?;
    if place.ty.is_scalar() && is_built_in(cx, op, &place.ty, &value.ty) {
        return Ok(Expr::new(
            Kind::AssignOp {
                op,
                place,
                value: expr::dereferenced(value).into(),
                is_strict,
            },
            Ty::UNIT,
            at,
        ));
    }
    let (keep, value) = call::kept(cx, value);
    let call = assigning_call(
        cx,
        op,
        place::borrow_place(place, Mutability::Mutable),
        value,
        at,
    );
    Ok(Expr::new(Kind::Block(vec![keep, call], None), Ty::UNIT, at))
}

fn place_first(
    cx: &mut Builder,
    op: BinOp,
    target: &typed::Expr,
    value: &typed::Expr,
    is_strict: bool,
    at: Loc,
) -> Result<Expr> {
    let reference = place::borrow(cx, target, Mutability::Mutable)?;
    let value = expr::value(cx, value)?;
    let pointee = reference.ty.pointee().expect("it is a reference");
    if !pointee.is_scalar() || !is_built_in(cx, op, pointee, &value.ty) {
        return Ok(assigning_call(cx, op, reference, value, at));
    }
    let (keep, reference) = call::kept(cx, reference);
    let place = place::of_value(reference, Mutability::Shared).pointee();
    let place = super::form::Place {
        at: target.at,
        ..place
    };
    let assign = Expr::new(
        Kind::AssignOp {
            op,
            place,
            value: expr::dereferenced(value).into(),
            is_strict,
        },
        Ty::UNIT,
        at,
    );
    Ok(Expr::new(
        Kind::Block(vec![keep, assign], None),
        Ty::UNIT,
        at,
    ))
}

fn assigning_call(cx: &mut Builder, op: BinOp, reference: Expr, value: Expr, at: Loc) -> Expr {
    let (name, method) = op.assigning_overload();
    let target = reference.ty.pointee().expect("it is a reference");
    let types = vec![target.clone(), value.ty.clone()];
    let may_divide = may_divide_integers(&name, &types);
    if let Some(instance) = call::std_method(cx, &name, &method, types)
        && instance.definition != Definition::Unseen
    {
        return call::of_instance(instance, vec![reference, value], at);
    }
    let what = format!("what `{}` does", at.brief());
    let unseen = Expr::new(Kind::Unseen(what, vec![reference, value]), Ty::UNIT, at);
    if may_divide {
        after_possible_panic(unseen)
    } else {
        unseen
    }
}

/// A comparison borrows its operands.
fn compared(cx: &mut Builder, operand: &typed::Expr) -> Result<Expr> {
    if cx.ty(&operand.ty).is_scalar() {
        expr::value(cx, operand)
    } else {
        place::borrow(cx, operand, Mutability::Shared)
    }
}

pub fn compare(
    cx: &mut Builder,
    comparison: Comparison,
    left: &typed::Expr,
    right: &typed::Expr,
    at: Loc,
) -> Result<Expr> {
    let (mut left, mut right) = (compared(cx, left)?, compared(cx, right)?);
    if cx.dialect == Dialect::Spec
        && [&left, &right]
            .iter()
            .any(|side| side.ty.peeled().is_float())
    {
        return Err(floating_point(at));
    }
    let built_in = |left: Expr, right: Expr| {
        Expr::new(
            Kind::Compare(comparison, left.into(), right.into()),
            Ty::Bool,
            at,
        )
    };
    if ![&left, &right]
        .iter()
        .any(|side| side.ty.any(&|part| part.as_own().is_some()))
    {
        return Ok(built_in(left, right));
    }
    for side in [&mut left, &mut right] {
        if side.ty.is_scalar() {
            *side = std::mem::replace(side, Expr::unit(at))
                .temporary(Mutability::Shared)
                .borrow(Mutability::Shared);
        }
    }
    // std compares two references by what they lead to. A spec may leave out a `*` on one side.
    let is_reference = |side: &Expr| matches!(side.ty.pointee(), Some(Ty::Ref(..)));
    let is_lenient = cx.dialect == Dialect::Spec;
    while (is_reference(&left) && is_reference(&right))
        || (is_lenient && (is_reference(&left) || is_reference(&right)))
    {
        [left, right] = [left, right].map(|side| {
            if is_reference(&side) {
                one_reference_less(side)
            } else {
                side
            }
        });
    }
    let (name, method) = comparison.overload();
    let types: Vec<Ty> = [&left, &right]
        .iter()
        .map(|side| side.ty.pointee().expect("it is borrowed").clone())
        .collect();
    Ok(
        match instance::chosen_impl(&cx.traits, &Trait::std(name).of(types.clone())) {
            Some((header, _)) if header.item.in_library() => built_in(left, right),
            _ => match call::std_method(cx, name, method, types) {
                Some(instance) => call::of_instance(instance, vec![left, right], at),
                None => expr::unknown(vec![left, right], &Ty::Bool, at),
            },
        },
    )
}

/// `&**reference`
fn one_reference_less(reference: Expr) -> Expr {
    let place = match reference.kind {
        Kind::Borrow(_, place) => place,
        _ => place::of_value(reference, Mutability::Shared).pointee(),
    };
    place.pointee().borrow(Mutability::Shared)
}

pub fn cast(cx: &mut Builder, inner: &typed::Expr, ty: &Ty, at: Loc) -> Result<Expr> {
    let mut inner = complement::truncated(cx, inner)?;
    if cx.dialect != Dialect::Rust && (inner.ty.peeled().is_scalar() || inner.ty.peeled().is_enum())
    {
        inner = expr::dereferenced(inner);
    }
    let is_built_in =
        (inner.ty.is_scalar() || inner.ty.is_enum()) && matches!(ty, Ty::Int(_) | Ty::Char);
    match &inner.ty {
        from if from == ty || *from == Ty::Never => Ok(inner),
        _ if is_built_in => Ok(Expr::new(Kind::Cast(inner.into()), ty.clone(), at)),
        from if cx.dialect == Dialect::Spec && (from.is_float() || ty.is_float()) => {
            Err(floating_point(at))
        }
        _ => Ok(expr::unknown(vec![inner], ty, at)),
    }
}
