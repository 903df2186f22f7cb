//! Expressions: the dispatch, data and control.

use super::builder::Builder;
use super::form::{Arm, Expr, Kind};
use super::place::{self, Access};
use super::{call, capture, iterator, layout, operator, pattern};
use crate::failure::Result;
use crate::infer::typed::{self, Kind as Typed};
use crate::tokens::Loc;
use crate::ty::{Mutability, Ty};

/// An expression's value, at just the type that was inferred for it.
pub fn value(cx: &mut Builder, expr: &typed::Expr) -> Result<Expr> {
    let ty = cx.ty(&expr.ty);
    Ok(natural(cx, expr, &ty)?.converted(&ty))
}

pub fn value_as(cx: &mut Builder, expr: &typed::Expr, ty: &Ty) -> Result<Expr> {
    Ok(value(cx, expr)?.converted(ty))
}

pub fn values(cx: &mut Builder, exprs: &[typed::Expr]) -> Result<Vec<Expr>> {
    exprs.iter().map(|expr| value(cx, expr)).collect()
}

fn boxed(cx: &mut Builder, expr: &typed::Expr, ty: &Ty) -> Result<Box<Expr>> {
    value_as(cx, expr, ty).map(Box::new)
}

fn optional(
    cx: &mut Builder,
    expr: &Option<Box<typed::Expr>>,
    ty: &Ty,
) -> Result<Option<Box<Expr>>> {
    expr.as_ref().map(|expr| boxed(cx, expr, ty)).transpose()
}

/// A value that cannot be worked out, whose operands escape.
pub fn unknown(operands: Vec<Expr>, ty: &Ty, at: Loc) -> Expr {
    Expr::new(
        Kind::Unseen(format!("the value of `{}`", at.brief()), operands),
        ty.clone(),
        at,
    )
}

/// An expression's value, at the type that its parts give it. That differs from `ty` where one of the two is opaque.
fn natural(cx: &mut Builder, expr: &typed::Expr, ty: &Ty) -> Result<Expr> {
    let at = expr.at;
    let kind = match &expr.kind {
        Typed::Local(_)
        | Typed::Field(..)
        | Typed::Deref(_)
        | Typed::Index(..)
        | Typed::Inside(_)
        | Typed::ForeignField(..) => {
            return Ok(place::place(cx, expr, Access::Read)?.read());
        }
        Typed::Borrow(mutability, inner) => {
            return Ok(Expr {
                at,
                ..place::borrow(cx, inner, *mutability)?
            });
        }
        Typed::Receiver(inner) => return place::lend(cx, inner),
        Typed::Coerce(inner) => return coercion(cx, inner, ty),
        Typed::Literal(n) if ty.is_scalar() => Kind::Literal(n.clone()),
        Typed::Literal(_) => Kind::Unseen("a number whose type is not known".into(), Vec::new()),
        Typed::Bytes(bytes) => Kind::Bytes(bytes.clone()),
        Typed::ConstParam(argument) => match cx.ty(argument) {
            Ty::Const(n) if ty.is_scalar() => Kind::Literal(n),
            Ty::Param(name) if ty.is_scalar() => Kind::ConstParam(name),
            _ => Kind::Unseen("a constant argument".into(), Vec::new()),
        },
        Typed::Construct {
            variant,
            fields,
            rest,
        } => return construct(cx, *variant, fields, rest, ty, at),
        Typed::Array(_) | Typed::Repeat(..) => sequence(cx, &expr.kind, ty)?,
        Typed::Cast(_)
        | Typed::Not(_)
        | Typed::Neg { .. }
        | Typed::Binary { .. }
        | Typed::AssignOp { .. }
        | Typed::Compare(..) => return operation(cx, expr, ty),
        Typed::Assign(target, assigned) => {
            let assigned = value(cx, assigned)?;
            let target = place::place(cx, target, Access::Write)?;
            let assigned = assigned.converted(&target.ty);
            Kind::Assign(target, assigned.into())
        }
        Typed::Closure(closure) => return capture::closure(cx, closure, at),
        Typed::Call(callee, args) => return call::call(cx, callee, args, at),
        Typed::IteratorCall(callee, args) => return iterator::method(cx, callee, args, at),
        Typed::Invoke {
            function,
            args,
            is_once,
        } => return call::invoke(cx, function, args, *is_once, ty, at),
        Typed::Future { call, is_unsafe } => return call::future(cx, call, *is_unsafe, ty),
        Typed::Unseen(what, args) => {
            #[cfg(test)]
            cx.program
                .unseen_calls
                .update(|count| count + usize::from(what.starts_with('`')));
            Kind::Unseen(what.clone(), call::unseen_arguments(cx, args)?)
        }
        Typed::Pure(key, args) => call::pure(cx, key, args, ty)?,
        Typed::Conditional(index) => return value(cx, &cx.body.conditionals[*index]),
        _ => return control(cx, expr, ty),
    };
    Ok(Expr::new(kind, ty.clone(), at))
}

fn operation(cx: &mut Builder, expr: &typed::Expr, ty: &Ty) -> Result<Expr> {
    let at = expr.at;
    match &expr.kind {
        Typed::Cast(inner) => operator::cast(cx, inner, ty, at),
        Typed::Not(inner) => operator::unary(cx, None, inner, ty, at),
        Typed::Neg { operand, is_strict } => operator::unary(cx, Some(*is_strict), operand, ty, at),
        Typed::Binary {
            op,
            left,
            right,
            is_strict,
        } => operator::binary(cx, *op, [left, right], *is_strict, ty, at),
        Typed::AssignOp {
            op,
            place,
            value,
            is_strict,
        } => operator::compound(cx, *op, place, value, *is_strict, at),
        Typed::Compare(comparison, left, right) => {
            operator::compare(cx, *comparison, left, right, at)
        }
        _ => unreachable!("it is an operator"),
    }
}

fn control(cx: &mut Builder, expr: &typed::Expr, ty: &Ty) -> Result<Expr> {
    let kind = match &expr.kind {
        Typed::And(left, right) => {
            Kind::And(boxed(cx, left, &Ty::Bool)?, boxed(cx, right, &Ty::Bool)?)
        }
        Typed::Or(left, right) => {
            Kind::Or(boxed(cx, left, &Ty::Bool)?, boxed(cx, right, &Ty::Bool)?)
        }
        Typed::Block(statements, tail) => {
            Kind::Block(values(cx, statements)?, optional(cx, tail, ty)?)
        }
        Typed::Unsafe(inner) => Kind::Unsafe(boxed(cx, inner, ty)?),
        Typed::Let {
            pat,
            value,
            otherwise,
        } => let_statement(cx, pat, value.as_deref(), otherwise.as_deref())?,
        Typed::Test(pat, value) => {
            let place = pattern::scrutinee(cx, value, &[pat])?;
            Kind::Test(pattern::pattern(cx, pat, &place.ty)?, place)
        }
        Typed::If(condition, yes, no) => Kind::If(
            boxed(cx, condition, &Ty::Bool)?,
            boxed(cx, yes, ty)?,
            optional(cx, no, ty)?,
        ),
        Typed::Match(value, arms) => match_arms(cx, value, arms, ty)?,
        Typed::Maybe(parts) => Kind::Maybe(values(cx, parts)?),
        Typed::Choose => Kind::Choose,
        Typed::Cfg(condition) => Kind::Cfg(condition.clone()),
        Typed::Panic => Kind::Panic,
        Typed::Old(inner) => {
            let outer = std::mem::replace(&mut cx.in_old, true);
            let inner = value(cx, inner);
            cx.in_old = outer;
            return inner;
        }
        Typed::Quantifier {
            is_universal,
            local,
            body,
        } => Kind::Quantifier {
            is_universal: *is_universal,
            local: *local,
            body: boxed(cx, body, &Ty::Bool)?,
        },
        _ => return jump(cx, expr, ty),
    };
    Ok(Expr::new(kind, ty.clone(), expr.at))
}

/// Loops, and the ways out of them and of other scopes.
fn jump(cx: &mut Builder, expr: &typed::Expr, ty: &Ty) -> Result<Expr> {
    let kind = match &expr.kind {
        Typed::Labelled(label, body) => {
            cx.labels.push((*label, ty.clone()));
            let body = boxed(cx, body, ty);
            cx.labels.pop();
            Kind::Labelled(*label, body?)
        }
        Typed::Exit(label, result) => {
            let result = result
                .as_ref()
                .map_or(Ok(Expr::unit(expr.at)), |result| value(cx, result))?;
            Kind::Exit(*label, result.converted(&cx.label_type(*label)).into())
        }
        Typed::Loop {
            label,
            condition,
            body,
        } => Kind::Loop {
            label: *label,
            condition: optional(cx, condition, &Ty::Bool)?,
            body: boxed(cx, body, &Ty::UNIT)?,
        },
        Typed::For {
            label,
            pat,
            item,
            source,
            body,
        } => {
            let item = cx.ty(item);
            let source = value(cx, source)?;
            let source = iterator::of_loop(cx, source, &item).into();
            Kind::For {
                label: *label,
                pat: pattern::pattern(cx, pat, &item)?,
                source,
                body: boxed(cx, body, &Ty::UNIT)?,
            }
        }
        Typed::Try { operand, label, .. } => {
            return call::question_mark(cx, operand, *label, expr.at);
        }
        _ => unreachable!("the other kinds are not about control"),
    };
    Ok(Expr::new(kind, ty.clone(), expr.at))
}

fn coercion(cx: &mut Builder, inner: &typed::Expr, ty: &Ty) -> Result<Expr> {
    let inner = value(cx, inner)?;
    let is_iterator = |ty: &Ty| matches!(ty, Ty::Iter(_) | Ty::Never) || ty.is_opaque();
    if let Ty::Iter(item) = ty
        && !is_iterator(&inner.ty)
    {
        return Ok(iterator::erased(cx, inner, item));
    }
    // A derive may have given it a `Deref`, or it was found to be a pointer only after the coercion was read.
    let is_late_pointer = |from: &Ty, to: &Ty| {
        from.pointee().is_some() && !to.is_opaque() && !matches!(to, Ty::Fn(_))
    };
    if let (Ty::Ref(_, from), Ty::Ref(_, to)) = (&inner.ty, ty)
        && (from.as_own().is_some() || is_late_pointer(from, to))
        && !from.same_head(to)
    {
        let at = inner.at;
        return Ok(unknown(vec![inner], ty, at));
    }
    Ok(inner)
}

fn construct(
    cx: &mut Builder,
    variant: usize,
    given: &[(usize, typed::Expr)],
    rest: &Option<Box<typed::Expr>>,
    ty: &Ty,
    at: Loc,
) -> Result<Expr> {
    let layout = cx.program.layout(ty);
    let mut fields = Vec::new();
    for (index, part) in given {
        let field = layout.variants[variant].fields[*index].clone();
        let part = value_as(cx, part, &field.ty)?;
        fields.push((field, part));
    }
    let built = Expr::new(
        Kind::Construct {
            variant,
            fields,
            rest: optional(cx, rest, ty)?,
        },
        ty.clone(),
        at,
    );
    Ok(match layout::destructor(cx.program, ty) {
        Some(destructor) => built.wrap(
            |built| Kind::Dropped(built, Vec::from_iter(destructor)),
            ty.clone(),
        ),
        None => built,
    })
}

fn sequence(cx: &mut Builder, kind: &Typed, ty: &Ty) -> Result<Kind> {
    let element = ty.peeled().element().expect("it is a sequence");
    Ok(match kind {
        Typed::Array(elements) => Kind::Array(
            elements
                .iter()
                .map(|part| value_as(cx, part, element))
                .collect::<Result<_>>()?,
        ),
        Typed::Repeat(part, len) => Kind::Repeat(
            boxed(cx, part, element)?,
            optional(cx, len, &cx.program.definitions.usize())?,
        ),
        _ => unreachable!("it is a sequence"),
    })
}

fn let_statement(
    cx: &mut Builder,
    pat: &typed::Pat,
    init: Option<&typed::Expr>,
    otherwise: Option<&typed::Expr>,
) -> Result<Kind> {
    let Some(init) = init else {
        return Ok(Kind::Let {
            pat: pattern::declaration(pat),
            value: None,
            otherwise: None,
        });
    };
    let place = pattern::scrutinee(cx, init, &[pat])?;
    let otherwise = otherwise
        .map(|otherwise| value(cx, otherwise))
        .transpose()?
        .map(Box::new);
    Ok(Kind::Let {
        pat: pattern::pattern(cx, pat, &place.ty)?,
        value: Some(place),
        otherwise,
    })
}

fn match_arms(
    cx: &mut Builder,
    scrutinee: &typed::Expr,
    written: &[typed::Arm],
    ty: &Ty,
) -> Result<Kind> {
    let patterns: Vec<&typed::Pat> = written.iter().map(|arm| &arm.pat).collect();
    let place = pattern::scrutinee(cx, scrutinee, &patterns)?;
    let mut arms = Vec::new();
    for arm in written {
        arms.push(Arm {
            pat: pattern::pattern(cx, &arm.pat, &place.ty)?,
            guard: arm
                .guard
                .as_ref()
                .map(|guard| value_as(cx, guard, &Ty::Bool))
                .transpose()?,
            body: value_as(cx, &arm.body, ty)?,
            at: arm.at,
        });
    }
    Ok(Kind::Match(place, arms))
}

/// A value without the references around it.
pub fn dereferenced(mut value: Expr) -> Expr {
    while matches!(value.ty, Ty::Ref(..)) {
        value = place::of_value(value, Mutability::Shared).pointee().read();
    }
    value
}
