//! Calls, and the call that `?` hides.

use super::builder::Builder;
use super::form::{Expr, Instance, Kind, Label, Pat};
use super::place::{self, Access};
use super::{expr, instance};
use crate::failure::Result;
use crate::infer::promise::PureKey;
use crate::infer::typed::{self, Callee, Kind as Typed};
use crate::tokens::Loc;
use crate::ty::{Mutability, Ty};

pub fn instance(cx: &Builder, callee: &Callee) -> Instance {
    let generics = callee.generics.map(&mut |ty| cx.ty(ty));
    let signature = callee.signature.map(&mut |ty| cx.ty(ty));
    let instance = instance::resolve(cx.program, &cx.traits, callee.item, generics, signature);
    #[cfg(test)]
    cx.program.callees.borrow_mut().push(instance.clone());
    instance
}

/// A method of one of std's traits, at `Self` and the trait's arguments.
pub fn std_method(cx: &Builder, name: &str, method: &str, args: Vec<Ty>) -> Option<Instance> {
    instance::of_std_trait(cx.program, &cx.traits, name, method, args)
}

pub fn of_instance(instance: Instance, args: Vec<Expr>, at: Loc) -> Expr {
    let args = args
        .into_iter()
        .zip(&instance.signature.params)
        .map(|(arg, ty)| arg.converted(ty))
        .collect();
    let result = instance.signature.result.clone();
    Expr::new(Kind::Call(instance, args), result, at)
}

pub fn call(cx: &mut Builder, callee: &Callee, args: &[typed::Expr], at: Loc) -> Result<Expr> {
    let args = expr::values(cx, args)?;
    Ok(of_instance(instance(cx, callee), args, at))
}

/// A future may be run later, in part, or never.
pub fn future(cx: &mut Builder, call: &typed::Expr, is_unsafe: bool, ty: &Ty) -> Result<Expr> {
    if is_unsafe {
        let what = "a future that is made in `unsafe` code, and may write through a pointer at any later point";
        return Err(crate::failure::Failure::unsupported(
            call.at,
            what,
            "await it on the spot",
        ));
    }
    let Typed::Call(_, args) = &call.kind else {
        unreachable!("a future is made by a call")
    };
    Ok(expr::unknown(expr::values(cx, args)?, ty, call.at))
}

pub fn unseen_arguments(cx: &mut Builder, args: &[typed::Expr]) -> Result<Vec<Expr>> {
    let mut operands = Vec::new();
    for arg in args {
        operands.push(match &arg.kind {
            Typed::Receiver(receiver) => place::lend(cx, receiver)?,
            _ => expr::value(cx, arg)?,
        });
    }
    Ok(operands)
}

pub fn pure(cx: &mut Builder, key: &PureKey, args: &[typed::Expr], result: &Ty) -> Result<Kind> {
    let mut operands = Vec::new();
    for arg in args {
        operands.push(match &arg.kind {
            // Whatever its type is, the signature and the other arguments settle it.
            Typed::Literal(n) if !cx.ty(&arg.ty).is_scalar() => {
                Expr::new(Kind::Literal(n.clone()), Ty::Exact, arg.at)
            }
            _ => expr::value(cx, arg)?,
        });
    }
    Ok(Kind::Pure(
        cx.program
            .unread_symbol(key.map(&mut |ty| cx.ty(ty)), result),
        operands,
    ))
}

pub fn invoke(
    cx: &mut Builder,
    function: &typed::Expr,
    args: &[typed::Expr],
    is_once: bool,
    ty: &Ty,
    at: Loc,
) -> Result<Expr> {
    let Ty::Fn(parts) = cx.ty(&function.ty) else {
        let mut operands = vec![place::lend(cx, function)?];
        operands.extend(expr::values(cx, args)?);
        return Ok(Expr::new(
            Kind::Unseen(format!("`{}`", function.at.brief()), operands),
            ty.clone(),
            at,
        ));
    };
    // A call that uses a closure up is made on a copy, if the closure can be copied.
    let mut callee = if is_once {
        None
    } else {
        Some(place::place(cx, function, Access::Either)?)
    };
    if callee
        .as_ref()
        .is_none_or(|place| !matches!(place.ty, Ty::Fn(_)))
    {
        callee = Some(expr::value(cx, function)?.temporary(Mutability::Mutable));
    }
    let callee = callee.expect("it was just set");
    let parts = if let Ty::Fn(own) = &callee.ty {
        own.clone()
    } else {
        parts
    };
    let mut operands = Vec::new();
    for (arg, ty) in args.iter().zip(&parts) {
        operands.push(expr::value_as(cx, arg, ty)?);
    }
    Ok(Expr::new(
        Kind::Invoke(callee, operands),
        parts[args.len()].clone(),
        at,
    ))
}

/// A statement that evaluates a value now, and an expression that gives it later.
pub fn kept(cx: &mut Builder, value: Expr) -> (Expr, Expr) {
    let at = value.at;
    let local = cx.declare("", value.ty.clone(), false, at);
    let keep = Kind::Let {
        pat: Pat::binding(local),
        value: Some(value.temporary(Mutability::Shared)),
        otherwise: None,
    };
    (Expr::new(keep, Ty::UNIT, at), cx.local(local, at).read())
}

pub fn question_mark(
    cx: &mut Builder,
    operand: &typed::Expr,
    label: Label,
    at: Loc,
) -> Result<Expr> {
    let operand = expr::value(cx, operand)?;
    let returned = cx.label_type(label);
    let (value_ty, error) = match operand.ty.as_std() {
        Some(("Option", [value])) => (value.clone(), None),
        Some(("Result", [value, error])) => (
            value.clone(),
            Some(cx.declare("error", error.clone(), false, at)),
        ),
        _ => unreachable!("inference made it an `Option` or a `Result`"),
    };
    let cause = error.map(|local| cx.local(local, at).read());
    let failure = match (returned.as_std(), cause) {
        (Some(("Option", _)), None) => Expr::new(
            Kind::Construct {
                variant: 0,
                fields: Vec::new(),
                rest: None,
            },
            returned.clone(),
            at,
        ),
        (Some(("Result", [_, target])), Some(cause)) => {
            let field = cx.program.layout(&returned).variants[1].fields[0].clone();
            let converted = conversion(cx, cause, target, at).converted(&field.ty);
            Expr::new(
                Kind::Construct {
                    variant: 1,
                    fields: vec![(field, converted)],
                    rest: None,
                },
                returned.clone(),
                at,
            )
        }
        (_, cause) => expr::unknown(Vec::from_iter(cause), &returned, at),
    };
    let exit = failure.wrap(|failure| Kind::Exit(label, failure), Ty::Never);
    Ok(Expr::new(
        Kind::Try {
            operand: operand.into(),
            error,
            exit: exit.into(),
        },
        value_ty,
        at,
    ))
}

/// `From::from(value)`
fn conversion(cx: &Builder, value: Expr, target: &Ty, at: Loc) -> Expr {
    if value.ty == *target && target.is_identified() {
        return value;
    }
    match std_method(cx, "From", "from", vec![target.clone(), value.ty.clone()]) {
        Some(instance) if instance.definition != super::form::Definition::Unseen => {
            of_instance(instance, vec![value], at)
        }
        _ => expr::unknown(vec![value], target, at),
    }
}
