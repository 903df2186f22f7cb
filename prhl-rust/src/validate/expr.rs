//! Expressions: the type of each, from those of its parts.

use super::{Checker, pattern, place, require, same};
use crate::elaborate::form::{Arm, Closure, Expr, Kind, Pat, Place};
use crate::failure::Result;
use crate::tokens::Loc;
use crate::ty::{BinOp, Dialect, Field, Mutability, Ty};

pub fn expect(cx: &mut Checker, expr: &Expr, ty: &Ty) -> Result<()> {
    check(cx, expr)?;
    same(&expr.ty, ty, expr.at)
}

pub fn check_all(cx: &mut Checker, exprs: &[Expr]) -> Result<()> {
    exprs.iter().try_for_each(|expr| check(cx, expr))
}

fn expect_each(cx: &mut Checker, args: &[Expr], types: &[Ty], at: Loc) -> Result<()> {
    require(args.len() == types.len(), at, || {
        format!("{} arguments stand for {}", args.len(), types.len())
    })?;
    args.iter()
        .zip(types)
        .try_for_each(|(arg, ty)| expect(cx, arg, ty))
}

pub fn check(cx: &mut Checker, expr: &Expr) -> Result<()> {
    let (ty, at) = (&expr.ty, expr.at);
    let fits = |holds: bool| require(holds, at, || format!("`{}` cannot be a `{ty}`", at.brief()));
    match &expr.kind {
        Kind::Literal(_) | Kind::ConstParam(_) => fits(ty.is_scalar()),
        Kind::Bytes(_) => {
            fits(matches!(ty, Ty::Ref(Mutability::Shared, text) if text.element() == Some(&Ty::U8)))
        }
        Kind::Choose | Kind::Cfg(_) => same(&Ty::Bool, ty, at),
        Kind::Panic => Ok(()),
        Kind::Read(inner) => place::check_read(cx, inner).and_then(|()| same(&inner.ty, ty, at)),
        Kind::Surrender(inner) => {
            place::check_written(cx, inner).and_then(|()| same(&inner.ty, ty, at))
        }
        Kind::Borrow(Mutability::Shared, inner) => {
            place::check(cx, inner).and_then(|_| same(&inner.ty.clone().shared(), ty, at))
        }
        Kind::Borrow(Mutability::Mutable, inner) | Kind::Lend(inner) => {
            place::check_written(cx, inner)?;
            same(&inner.ty.clone().mutable(), ty, at)
        }
        Kind::Convert(inner) => {
            check(cx, inner)?;
            require(cx.converts(&inner.ty, ty), at, || {
                format!("a `{}` is taken for a `{ty}`", inner.ty)
            })
        }
        Kind::Dropped(inner, _) | Kind::Unsafe(inner) => expect(cx, inner, ty),
        Kind::Construct {
            variant,
            fields,
            rest,
        } => construct(cx, *variant, fields, rest.as_deref(), ty, at),
        Kind::Array(_) | Kind::Repeat(..) => sequence(cx, &expr.kind, ty, at),
        Kind::Cast(_)
        | Kind::Not(_)
        | Kind::Neg { .. }
        | Kind::Binary { .. }
        | Kind::AssignOp { .. }
        | Kind::Compare(..) => operator(cx, expr),
        Kind::Assign(target, value) => {
            place::check_written(cx, target)?;
            expect(cx, value, &target.ty)?;
            same(&Ty::UNIT, ty, at)
        }
        Kind::Iterate(_)
        | Kind::Drive { .. }
        | Kind::Closure(..)
        | Kind::Call(..)
        | Kind::Invoke(..) => call(cx, expr),
        Kind::Unseen(_, args) | Kind::Pure(_, args) => check_all(cx, args),
        _ => control(cx, expr),
    }
}

/// The type of a field, which must be the one that its struct, its enum or its tuple has under that name.
pub fn field_type(cx: &Checker, ty: &Ty, variant: usize, field: &Field, at: Loc) -> Result<Ty> {
    require(matches!(ty, Ty::Adt(..) | Ty::Tuple(_)), at, || {
        format!("a `{ty}` has no fields")
    })?;
    let layout = cx.program.layout(ty);
    let declared = layout
        .variants
        .get(variant)
        .and_then(|variant| variant.fields.get(field.index));
    let is_same =
        declared.is_some_and(|declared| declared.name == field.name && declared.ty == field.ty);
    require(is_same, at, || {
        format!(
            "a `{ty}` has no field `{}` of type `{}`",
            field.name, field.ty
        )
    })?;
    Ok(field.ty.clone())
}

fn construct(
    cx: &mut Checker,
    variant: usize,
    fields: &[(Field, Expr)],
    rest: Option<&Expr>,
    ty: &Ty,
    at: Loc,
) -> Result<()> {
    for (field, value) in fields {
        expect(cx, value, &field_type(cx, ty, variant, field, at)?)?;
    }
    match rest {
        Some(rest) => expect(cx, rest, ty),
        None => require(
            fields.len() == cx.program.layout(ty).variants[variant].fields.len(),
            at,
            || "some fields are missing".into(),
        ),
    }
}

fn sequence(cx: &mut Checker, kind: &Kind, ty: &Ty, at: Loc) -> Result<()> {
    let Some(element) = ty.peeled().element() else {
        return require(false, at, || format!("a `{ty}` is no sequence"));
    };
    match kind {
        Kind::Array(elements) => {
            if let Ty::Array(_, len) = ty {
                same(&Ty::Const(elements.len().into()), len, at)?;
            }
            elements
                .iter()
                .try_for_each(|part| expect(cx, part, element))
        }
        Kind::Repeat(part, len) => {
            expect(cx, part, element)?;
            len.iter()
                .try_for_each(|len| expect(cx, len, &cx.program.definitions.usize()))
        }
        _ => unreachable!("it is a sequence"),
    }
}

/// The type that a built-in operator gives, if it has these operands.
fn arithmetic(cx: &Checker, op: BinOp, left: &Ty, right: &Ty) -> Option<Ty> {
    match (left, right) {
        (Ty::Bool, Ty::Bool) => op.is_bitwise().then_some(Ty::Bool),
        _ if !left.is_number() || !right.is_number() => None,
        _ if op.is_shift()
            || (left == right && (op.is_bitwise() || cx.dialect == Dialect::Rust)) =>
        {
            Some(left.clone())
        }
        _ => (cx.dialect != Dialect::Rust).then_some(Ty::Exact),
    }
}

/// Whether two scalars that are compared have the same type. Other values are compared part by part, or not at all.
pub fn are_comparable(cx: &Checker, left: &Ty, right: &Ty) -> bool {
    let (left, right) = (left.peeled(), right.peeled());
    !left.is_scalar() || !right.is_scalar() || cx.converts(left, right)
}

fn operator(cx: &mut Checker, expr: &Expr) -> Result<()> {
    let (ty, at) = (&expr.ty, expr.at);
    let result = match &expr.kind {
        Kind::Cast(inner) => {
            check(cx, inner)?;
            ((inner.ty.is_scalar() || inner.ty.is_enum()) && matches!(ty, Ty::Int(_) | Ty::Char))
                .then(|| ty.clone())
        }
        Kind::Not(inner) => {
            check(cx, inner)?;
            (inner.ty.is_number() || inner.ty == Ty::Bool).then(|| inner.ty.clone())
        }
        Kind::Neg { operand, .. } => {
            check(cx, operand)?;
            arithmetic(cx, BinOp::Sub, &operand.ty, &operand.ty)
        }
        Kind::Binary {
            op, left, right, ..
        } => {
            check(cx, left)?;
            check(cx, right)?;
            arithmetic(cx, *op, &left.ty, &right.ty)
        }
        Kind::AssignOp {
            op, place, value, ..
        } => {
            check(cx, value)?;
            place::check_written(cx, place)?;
            arithmetic(cx, *op, &place.ty, &value.ty)
                .filter(|own| *own == place.ty)
                .map(|_| Ty::UNIT)
        }
        Kind::Compare(_, left, right) => {
            check(cx, left)?;
            check(cx, right)?;
            let moves_nothing = !cx.carries_handle(&left.ty) && !cx.carries_handle(&right.ty);
            (are_comparable(cx, &left.ty, &right.ty) && moves_nothing).then_some(Ty::Bool)
        }
        _ => unreachable!("it is an operator"),
    };
    require(result.as_ref() == Some(ty), at, || {
        format!("the operands of `{}` do not give a `{ty}`", at.brief())
    })
}

fn call(cx: &mut Checker, expr: &Expr) -> Result<()> {
    let (ty, at) = (&expr.ty, expr.at);
    match &expr.kind {
        Kind::Call(instance, args) => {
            expect_each(cx, args, &instance.signature.params, at)?;
            same(&instance.signature.result, ty, at)
        }
        Kind::Invoke(function, args) => {
            place::check(cx, function)?;
            let Ty::Fn(parts) = &function.ty else {
                return require(false, at, || format!("a `{}` is called", function.ty));
            };
            expect_each(cx, args, &parts[..parts.len() - 1], at)?;
            same(&parts[parts.len() - 1], ty, at)
        }
        Kind::Iterate(range) => {
            check(cx, range)?;
            let Some(("Range" | "RangeFrom" | "RangeInclusive", [bound])) = range.ty.as_std()
            else {
                return require(false, at, || format!("a `{}` is no range", range.ty));
            };
            same(&Ty::Iter(bound.clone().into()), ty, at)
        }
        Kind::Drive { source, next } => {
            check(cx, source)?;
            let receiver = if matches!(source.ty, Ty::Ref(..)) {
                source.ty.clone()
            } else {
                source.ty.clone().mutable()
            };
            same(
                &Ty::Tuple(vec![receiver]),
                &Ty::Tuple(next.signature.params.clone()),
                at,
            )?;
            same(
                &next.signature.result,
                &Ty::std("Option", ty.parts().into_iter().cloned().collect()),
                at,
            )
        }
        Kind::Closure(values, definition) => closure(cx, values, definition, ty, at),
        _ => unreachable!("it is a call"),
    }
}

/// A closure's body sees its captures and its parameters, and leaves no scope outside itself.
fn closure(cx: &mut Checker, values: &[Expr], closure: &Closure, ty: &Ty, at: Loc) -> Result<()> {
    let mut inner = Checker {
        bound: vec![false; cx.bound.len()],
        labels: Vec::new(),
        ..*cx
    };
    let mut types = Vec::new();
    for capture in &closure.captures {
        types.push(inner.bind(capture.local));
        require(
            capture.is_state == cx.function.locals[capture.local].is_mutable,
            at,
            || "a capture is written, and is not stored".into(),
        )?;
    }
    for (value, ty) in values.iter().zip(&types) {
        // A capture is read where the closure is made, from a place that only the closure uses from then on.
        match &value.kind {
            Kind::Read(place) => place::check(cx, place).and_then(|_| same(&place.ty, ty, at))?,
            _ => expect(cx, value, ty)?,
        }
    }
    require(values.len() == types.len(), at, || {
        "a capture has no value".into()
    })?;
    let mut parts = Vec::new();
    for (pat, ty) in &closure.params {
        pattern::check(&mut inner, pat, ty, true, at)?;
        parts.push(ty.clone());
    }
    check(&mut inner, &closure.body)?;
    parts.push(closure.body.ty.clone());
    same(&Ty::Fn(parts), ty, at)
}

fn control(cx: &mut Checker, expr: &Expr) -> Result<()> {
    let (ty, at) = (&expr.ty, expr.at);
    let result = match &expr.kind {
        Kind::And(left, right) | Kind::Or(left, right) => {
            expect(cx, left, &Ty::Bool)?;
            expect(cx, right, &Ty::Bool)?;
            Ty::Bool
        }
        Kind::Block(statements, tail) => {
            check_all(cx, statements)?;
            return tail
                .as_ref()
                .map_or(same(&Ty::UNIT, ty, at), |tail| expect(cx, tail, ty));
        }
        Kind::Let {
            pat,
            value,
            otherwise,
        } => return let_statement(cx, pat, value.as_ref(), otherwise.as_deref(), at),
        Kind::Test(pat, value) => {
            let rights = place::check(cx, value)?;
            pattern::check_in(cx, pat, &value.ty, rights, false, at)?;
            Ty::Bool
        }
        Kind::If(condition, yes, no) => {
            expect(cx, condition, &Ty::Bool)?;
            expect(cx, yes, ty)?;
            return no
                .as_ref()
                .map_or(same(&Ty::UNIT, ty, at), |no| expect(cx, no, ty));
        }
        Kind::Match(value, arms) => return match_arms(cx, value, arms, ty),
        Kind::Maybe(parts) => check_all(cx, parts).map(|()| Ty::UNIT)?,
        Kind::Quantifier { local, body, .. } => {
            cx.bind(*local);
            expect(cx, body, &Ty::Bool)?;
            Ty::Bool
        }
        _ => return jump(cx, expr),
    };
    same(&result, ty, at)
}

/// Loops, and the ways out of them and of other scopes.
fn jump(cx: &mut Checker, expr: &Expr) -> Result<()> {
    let (ty, at) = (&expr.ty, expr.at);
    let result = match &expr.kind {
        Kind::Labelled(label, body) => {
            cx.labels.push((*label, ty.clone()));
            expect(cx, body, ty)?;
            cx.labels.pop().expect("it was pushed").1
        }
        Kind::Exit(label, value) => {
            let Some((_, own)) = cx.labels.iter().rfind(|(own, _)| own == label).cloned() else {
                return require(false, at, || "an exit has no scope to leave".into());
            };
            expect(cx, value, &own)?;
            Ty::Never
        }
        Kind::Loop {
            condition, body, ..
        } => {
            condition
                .iter()
                .try_for_each(|condition| expect(cx, condition, &Ty::Bool))?;
            expect(cx, body, &Ty::UNIT)?;
            if condition.is_some() {
                Ty::UNIT
            } else {
                Ty::Never
            }
        }
        Kind::For {
            pat, source, body, ..
        } => {
            check(cx, source)?;
            let Ty::Iter(item) = source.ty.peeled() else {
                return require(false, at, || format!("a `{}` is no iterator", source.ty));
            };
            pattern::check(cx, pat, item, true, at)?;
            expect(cx, body, &Ty::UNIT)?;
            Ty::UNIT
        }
        Kind::Try {
            operand,
            error,
            exit,
        } => {
            check(cx, operand)?;
            let error = Vec::from_iter(error.map(|local| cx.bind(local)));
            let carrier = if error.is_empty() { "Option" } else { "Result" };
            expect(cx, exit, &Ty::Never)?;
            return same(
                &operand.ty,
                &Ty::std(carrier, [vec![ty.clone()], error].concat()),
                at,
            );
        }
        _ => unreachable!("the other kinds are not about control"),
    };
    same(&result, ty, at)
}

fn let_statement(
    cx: &mut Checker,
    pat: &Pat,
    value: Option<&Place>,
    otherwise: Option<&Expr>,
    at: Loc,
) -> Result<()> {
    let Some(value) = value else {
        require(matches!(pat, Pat::Unseen { .. }), at, || {
            "a `let` with no value has a pattern".into()
        })?;
        return pattern::check(cx, pat, &Ty::UNIT, false, at);
    };
    let rights = place::check(cx, value)?;
    otherwise
        .iter()
        .try_for_each(|otherwise| check(cx, otherwise))?;
    pattern::check_in(cx, pat, &value.ty, rights, otherwise.is_none(), at)
}

fn match_arms(cx: &mut Checker, value: &Place, arms: &[Arm], ty: &Ty) -> Result<()> {
    let rights = place::check(cx, value)?;
    for arm in arms {
        pattern::check_in(cx, &arm.pat, &value.ty, rights, arms.len() == 1, arm.at)?;
        arm.guard
            .iter()
            .try_for_each(|guard| expect(cx, guard, &Ty::Bool))?;
        expect(cx, &arm.body, ty)?;
    }
    Ok(())
}
