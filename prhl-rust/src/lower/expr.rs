//! Expressions: the dispatch, and the simple forms.

use super::code::program;
use super::shape::{self, Source};
use super::site::{self, SiteKind};
use super::value::{ERR, NONE, OK, SOME, Slot, Val};
use super::{
    Flow, Lowerer, arithmetic, call, closure, compare, control, convert, escape, iter, loops,
    machine, pattern, place, sequence, storage,
};
use crate::elaborate::form::{Expr, Kind, LocalId, Place};
use crate::ty::{Dialect, Field, Int, Mutability, Ty};
use prhl_core::Term;

/// The value of an expression, in terms that keep it.
pub fn value(cx: &mut Lowerer, expr: &Expr) -> Flow<Val> {
    let value = fleeting(cx, expr)?;
    Ok(cx.keep_all(&value))
}

pub fn values(cx: &mut Lowerer, exprs: &[Expr]) -> Flow<Vec<Val>> {
    exprs.iter().map(|expr| value(cx, expr)).collect()
}

/// The value of an expression, in terms that may lose it at the next assignment.
pub fn fleeting(cx: &mut Lowerer, expr: &Expr) -> Flow<Val> {
    cx.located(expr.at, |cx| {
        let before = cx.scrambled.len();
        let had_loose_heap = cx.storage.has_loose_heap;
        let value = compute(cx, expr);
        super::pointers::note_value(cx, expr, had_loose_heap);
        if !may_be_late_borrow(expr) {
            cx.scrambled.truncate(before);
        }
        let value = value?;
        if expr.ty == Ty::Never {
            cx.panic()
        } else {
            Ok(value)
        }
    })
}

/// Whether an operand may be a borrow that begins only after the later operands, however it is converted.
fn may_be_late_borrow(operand: &Expr) -> bool {
    let may_be_lent = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, _)) || ty.is_unsure();
    match &operand.kind {
        Kind::Borrow(..) | Kind::Lend(_) | Kind::Surrender(_) | Kind::Convert(_) => true,
        Kind::Unseen(_, args) => {
            may_be_lent(&operand.ty) && matches!(&args[..], [only] if may_be_late_borrow(only))
        }
        _ => false,
    }
}

pub fn test(cx: &mut Lowerer, condition: &Expr) -> Flow<Term> {
    Ok(fleeting(cx, condition)?.term().clone())
}

/// Two operands, left to right.
pub fn operands(cx: &mut Lowerer, left: &Expr, right: &Expr) -> Flow<(Val, Val)> {
    let left = if right.is_simple() {
        fleeting(cx, left)?
    } else {
        value(cx, left)?
    };
    Ok((left, fleeting(cx, right)?))
}

fn compute(cx: &mut Lowerer, expr: &Expr) -> Flow<Val> {
    let ty = &expr.ty;
    match &expr.kind {
        Kind::Literal(n) => Ok(literal(n, ty)),
        Kind::Bytes(bytes) => sequence::bytes(cx, bytes),
        Kind::ConstParam(name) => Ok(Val::Scalar(shape::const_parameter(
            name,
            shape::sort_of(ty),
        ))),
        Kind::Read(inner) => {
            let slot = place::slot(cx, inner)?;
            place::get(cx, &slot, ty)
        }
        Kind::Borrow(mutability, inner) => {
            let slot = place::slot(cx, inner)?;
            place::borrow(cx, slot, *mutability, &inner.ty)
        }
        Kind::Lend(inner) => Ok(Val::loan(place::slot(cx, inner)?, &inner.ty)),
        Kind::Surrender(inner) => surrender(cx, inner),
        Kind::Convert(inner) => {
            let value = if ty.is_scalar() || matches!(inner.ty, Ty::Ref(..)) {
                fleeting(cx, inner)?
            } else {
                value(cx, inner)?
            };
            convert::convert(cx, value, &inner.ty, ty)
        }
        Kind::Construct {
            variant,
            fields,
            rest,
        } => construct(cx, ty, *variant, fields, rest.as_deref()),
        Kind::Dropped(inner, destructors) => {
            let value = value(cx, inner)?;
            call::destructors(cx, destructors)?;
            escape::give_up(cx, &value)
        }
        Kind::Array(elements) => {
            let elements = values(cx, elements)?;
            sequence::array(
                cx,
                &elements,
                ty.peeled().element().expect("it is a sequence"),
            )
        }
        Kind::Repeat(element, len) => sequence::repeat(cx, element, len.as_deref(), ty),
        Kind::Iterate(range) => Ok(iter::of_range(&value(cx, range)?, &range.ty)),
        Kind::Drive { source, next } => iter::driven(cx, source, next),
        _ => operate(cx, expr),
    }
}

/// Operators, casts and assignments.
fn operate(cx: &mut Lowerer, expr: &Expr) -> Flow<Val> {
    let ty = &expr.ty;
    match &expr.kind {
        Kind::Cast(inner) => arithmetic::cast(cx, inner, ty),
        Kind::Not(inner) => arithmetic::not(cx, inner),
        Kind::Neg { operand, is_strict } => arithmetic::negate(cx, operand, *is_strict, ty),
        Kind::Binary {
            op,
            left,
            right,
            is_strict,
        } => {
            let (left, right) = operands(cx, left, right)?;
            Ok(Val::Scalar(arithmetic::operate(
                cx,
                *op,
                left.term(),
                right.term(),
                *is_strict,
                ty,
            )))
        }
        Kind::AssignOp {
            op,
            place: target,
            value: operand,
            is_strict,
        } => {
            let (slot, operand) = assigned(cx, target, operand)?;
            let result = arithmetic::operate(
                cx,
                *op,
                slot.get().term(),
                operand.term(),
                *is_strict,
                &target.ty,
            );
            assign(cx, &slot, target, &Val::Scalar(result))
        }
        Kind::Assign(target, value) => {
            let (slot, value) = assigned(cx, target, value)?;
            assign(cx, &slot, target, &value)
        }
        Kind::Compare(comparison, left, right) => {
            let (a, b) = operands(cx, left, right)?;
            Ok(Val::Scalar(compare::compare(
                cx,
                *comparison,
                (&a, &left.ty),
                (&b, &right.ty),
            )?))
        }
        _ => apply(cx, expr),
    }
}

/// Closures and calls.
fn apply(cx: &mut Lowerer, expr: &Expr) -> Flow<Val> {
    let ty = &expr.ty;
    match &expr.kind {
        Kind::Closure(captures, code) => closure::make(cx, captures, code),
        Kind::Call(instance, args) => call::call(cx, instance, args),
        Kind::Invoke(function, args) => {
            let (slot, args) = escape::scramble_again(cx, |cx| {
                Ok((place::slot(cx, function)?, values(cx, args)?))
            })?;
            closure::invoke(cx, &slot, &function.ty, args)
        }
        Kind::Unseen(what, args) => {
            let values = escape::scramble_again(cx, |cx| values(cx, args))?;
            let site = site::on_operands(cx, what, &values, None);
            call::may_be_driven(cx, args.iter().map(|arg| &arg.ty), site)?;
            escape::call(cx, &values, ty, site)
        }
        Kind::Pure(symbol, args) => {
            let values = values(cx, args)?;
            call::applied(
                cx,
                symbol,
                values.iter().zip(args.iter().map(|arg| &arg.ty)),
                ty,
            )
        }
        _ => steer(cx, expr),
    }
}

/// The forms that decide what runs.
fn steer(cx: &mut Lowerer, expr: &Expr) -> Flow<Val> {
    match &expr.kind {
        Kind::And(left, right) => {
            let first = test(cx, left)?;
            control::branch(
                cx,
                &first,
                None,
                |cx| fleeting(cx, right),
                |_| Ok(Val::truth(false)),
            )
        }
        Kind::Or(left, right) => {
            let first = test(cx, left)?;
            control::branch(
                cx,
                &first,
                None,
                |_| Ok(Val::truth(true)),
                |cx| fleeting(cx, right),
            )
        }
        Kind::Block(statements, tail) => {
            for statement in statements {
                fleeting(cx, statement)?;
            }
            optional(cx, tail.as_deref())
        }
        Kind::Unsafe(inner) => {
            let outer = cx.frame.in_unsafe.replace(true);
            let value = fleeting(cx, inner);
            cx.frame.in_unsafe.set(outer);
            value
        }
        Kind::Let {
            pat,
            value,
            otherwise,
        } => pattern::let_statement(cx, pat, value.as_ref(), otherwise.as_deref()),
        Kind::Test(pat, matched) => {
            let slot = place::slot(cx, matched)?;
            Ok(Val::Scalar(pattern::match_and_bind(
                cx,
                pat,
                &slot,
                &matched.ty,
            )?))
        }
        Kind::If(condition, yes, no) => {
            let holds = test(cx, condition)?;
            let site = site::in_user_code(cx, SiteKind::Branch, condition.at);
            control::branch(
                cx,
                &holds,
                site,
                |cx| fleeting(cx, yes),
                |cx| optional(cx, no.as_deref()),
            )
        }
        Kind::Match(matched, arms) => {
            let slot = place::slot(cx, matched)?;
            pattern::arms(cx, arms, &slot, &matched.ty)
        }
        Kind::Maybe(parts) => maybe(cx, parts),
        Kind::Choose => {
            let site = site::add(cx, SiteKind::Choose);
            shape::fresh(cx, &Ty::Bool, "choice", Source::Unknown(site))
        }
        Kind::Cfg(condition) => {
            let module = cx.frame.function.module;
            Ok(Val::Scalar(super::configuration::holds(
                cx, condition, module,
            )))
        }
        Kind::Panic => cx.panic(),
        Kind::Quantifier {
            is_universal,
            local,
            body,
        } => loops::quantifier(cx, *is_universal, *local, body),
        _ => jump(cx, expr),
    }
}

/// Loops, and the ways out of them and of other scopes.
fn jump(cx: &mut Lowerer, expr: &Expr) -> Flow<Val> {
    match &expr.kind {
        Kind::Labelled(label, body) => control::scope(cx, Some(*label), |cx, _| value(cx, body)),
        Kind::Exit(label, result) => {
            let result = value(cx, result)?;
            control::exit(cx, control::find_scope(cx, *label), result)
        }
        Kind::Loop {
            label,
            condition,
            body,
        } => loops::while_loop(cx, *label, condition.as_deref(), body),
        Kind::For {
            label,
            pat,
            source,
            body,
        } => loops::for_loop(cx, *label, pat, source, body),
        Kind::Try {
            operand,
            error,
            exit,
        } => question_mark(cx, operand, *error, exit),
        _ => unreachable!("the other kinds have been dealt with"),
    }
}

fn optional(cx: &mut Lowerer, expr: Option<&Expr>) -> Flow<Val> {
    expr.map_or(Ok(Val::UNIT), |expr| fleeting(cx, expr))
}

fn literal(n: &Int, ty: &Ty) -> Val {
    match ty {
        Ty::Bool => Val::truth(!n.is_zero()),
        Ty::Int(ty) => Val::Scalar(Term::int(machine(*ty).wrap(n))),
        _ => Val::Scalar(Term::int(n.clone())),
    }
}

fn surrender(cx: &mut Lowerer, surrendered: &Place) -> Flow<Val> {
    let slot = place::slot(cx, surrendered)?;
    let value = place::get(cx, &slot, &surrendered.ty)?;
    let value = cx.keep_all(&value);
    let site = site::unseen(cx, &format!("what `{}` does", cx.at.brief()));
    escape::scramble(cx, &slot, &surrendered.ty, site)?;
    Ok(value)
}

/// The slot and the value of an assignment. The value is worked out first.
fn assigned(cx: &mut Lowerer, target: &Place, assigned: &Expr) -> Flow<(Slot, Val)> {
    let value = if assigned.ty.is_scalar() && target.is_simple() {
        fleeting(cx, assigned)?
    } else {
        value(cx, assigned)?
    };
    Ok((place::slot(cx, target)?, value))
}

fn assign(cx: &mut Lowerer, slot: &Slot, target: &Place, value: &Val) -> Flow<Val> {
    storage::write(cx, slot, value)?;
    if cx.calls.is_empty() && cx.frame.dialect == Dialect::Rust {
        site::note(
            cx,
            &Term::bool(true),
            SiteKind::Value(target.at.brief(), slot.get(), target.ty.clone()),
        );
    }
    Ok(Val::UNIT)
}

fn construct(
    cx: &mut Lowerer,
    ty: &Ty,
    variant: usize,
    given: &[(Field, Expr)],
    rest: Option<&Expr>,
) -> Flow<Val> {
    let layout = cx.program().layout(ty);
    let mut fields = vec![None; layout.variants[variant].fields.len()];
    // A tuple struct is made by a call, as far as borrows go.
    escape::scramble_again(cx, |cx| {
        for (field, part) in given {
            fields[field.index] = Some(value(cx, part)?);
        }
        Ok(())
    })?;
    let rest = rest.map_or(Ok(Val::Absent), |rest| value(cx, rest))?;
    let fields = fields
        .into_iter()
        .enumerate()
        .map(|(index, field)| field.unwrap_or_else(|| rest.field(index).clone()))
        .collect();
    Ok(if ty.is_enum() {
        Val::of_variant(variant, layout.variants.len(), fields)
    } else {
        Val::Record(fields)
    })
}

fn question_mark(
    cx: &mut Lowerer,
    operand: &Expr,
    error: Option<LocalId>,
    exit: &Expr,
) -> Flow<Val> {
    let value = value(cx, operand)?;
    let (good, bad) = if error.is_some() {
        (OK, ERR)
    } else {
        (SOME, NONE)
    };
    let site = site::in_user_code(cx, SiteKind::Branch, cx.at);
    let succeeds = if let Val::Absent = value.variant(bad) {
        Term::bool(true)
    } else {
        value.is_variant(good)
    };
    let fail = |cx: &mut Lowerer| {
        if let Some(error) = error {
            cx.frame
                .bind(error, Slot::of(value.variant(ERR).field(0).clone()));
        }
        fleeting(cx, exit)
    };
    control::branch(
        cx,
        &succeeds,
        site,
        |_| Ok(value.variant(good).field(0).clone()),
        fail,
    )
}

/// Each of the expressions that has an effect may run or not, in any order.
fn maybe(cx: &mut Lowerer, parts: &[Expr]) -> Flow<Val> {
    let mut effectful = Vec::new();
    for part in parts {
        let count = cx.variables.count();
        let (code, exits) = program(&cx.block(|cx| fleeting(cx, part))?.0);
        if !exits.is_empty() || !cx.variables.assigned_among(&code, count).is_empty() {
            effectful.push(part);
        }
    }
    for part in effectful.iter().cycle().take(effectful.len().pow(2)) {
        let is_enabled = shape::unknown(cx, &Ty::Bool, "whether this logging is enabled")?;
        control::when(cx, is_enabled.term(), |cx| fleeting(cx, part))?;
    }
    Ok(Val::UNIT)
}
