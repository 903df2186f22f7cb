//! Branches, loops, and the ways out of them.

use super::block::{self, Context, PendingHint};
use super::{Checker, coerce, conditional, expr, locals, macros, pattern, require_plain};
use crate::failure::{Failure, Result};
use crate::infer::typed::{Arm, Expr, Kind, Label, Pat};
use crate::infer::types::Doubt;
use crate::tokens::{Loc, name};
use crate::ty::Ty;
use syn::Stmt;

/// Somewhere that `break`, `continue` or `return` can go. `continue` leaves the label after a loop's.
#[derive(Clone)]
pub struct Target {
    pub label: Label,
    name: Option<syn::Lifetime>,
    kind: TargetKind,
    /// The type of the value that it takes.
    ty: Ty,
    is_used: bool,
    /// Whether it is a `while` whose condition is being read.
    is_in_condition: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TargetKind {
    Function,
    Loop,
    Block,
}

#[derive(Clone, Default)]
pub struct Targets {
    stack: Vec<Target>,
    next: Label,
}

impl Targets {
    pub fn restore(&mut self, earlier: &Targets) {
        self.stack = earlier.stack.clone();
    }

    pub fn leave_all(&mut self) {
        self.stack.clear();
    }
}

/// Runs `inside` with a new target, and returns the target as it left it.
pub fn with_target<T>(
    cx: &mut Checker,
    kind: TargetKind,
    name: Option<&syn::Label>,
    ty: Ty,
    inside: impl FnOnce(&mut Checker, Label) -> Result<T>,
) -> Result<(T, Target)> {
    let label = cx.targets.next;
    cx.targets.next += 2;
    cx.targets.stack.push(Target {
        label,
        name: name.map(|label| label.name.clone()),
        kind,
        ty,
        is_used: false,
        is_in_condition: false,
    });
    let result = cx.scoped(|cx| inside(cx, label));
    let target = cx.targets.stack.pop().expect("it was pushed");
    Ok((result?, target))
}

pub fn labelled_block(
    cx: &mut Checker,
    written: &syn::ExprBlock,
    expected: Option<&Ty>,
) -> Result<Expr> {
    if written.label.is_none() {
        return block::block(cx, &written.block, expected);
    }
    let ty = expected.cloned().unwrap_or_else(|| cx.fresh());
    let (body, target) = with_target(
        cx,
        TargetKind::Block,
        written.label.as_ref(),
        ty.clone(),
        |cx, _| {
            let body = block::block(cx, &written.block, Some(&ty))?;
            coerce::coerce(cx, body, &ty)
        },
    )?;
    Ok(body.wrap(|body| Kind::Labelled(target.label, body), ty))
}

pub fn if_else(
    cx: &mut Checker,
    written: &syn::ExprIf,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let expected = match written.else_branch {
        Some(_) => expected.filter(|ty| !cx.shallow(ty).is_blank()),
        None => Some(&Ty::UNIT),
    };
    let (condition, yes) = cx.scoped(|cx| {
        Ok((
            expr::condition(cx, &written.cond)?,
            block::block(cx, &written.then_branch, expected)?,
        ))
    })?;
    let mut branches = vec![yes];
    if let Some((_, no)) = &written.else_branch {
        branches.push(expr::check(cx, no, expected)?);
    }
    let (mut branches, ty) = coerce::join(cx, branches, expected)?;
    let yes = branches.remove(0);
    Ok(Expr::new(
        Kind::If(condition.into(), yes.into(), branches.pop().map(Box::new)),
        ty,
        at,
    ))
}

pub fn match_arms(
    cx: &mut Checker,
    written: &syn::ExprMatch,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let value = expr::check(cx, &written.expr, None)?;
    let expected = expected.filter(|ty| !cx.shallow(ty).is_blank());
    let (mut heads, mut bodies) = (Vec::new(), Vec::new());
    for arm in &written.arms {
        let read = |cx: &mut Checker| cx.scoped(|cx| match_arm(cx, arm, &value.ty, expected));
        let ((pat, guard, body), present) = conditional::check(cx, &arm.attrs, read)?;
        // Without an arm that some builds lack, the others may come to another type.
        if present.is_some()
            && expected.is_none()
            && bodies
                .iter()
                .all(|body: &Expr| !cx.shallow(&body.ty).is_scalar())
            && cx.resolve(&body.ty).any(&Ty::is_number)
        {
            require_plain(&arm.attrs)?;
        }
        heads.push((
            pat,
            present.into_iter().chain(guard).reduce(conditional::both),
            Loc::of(&arm.pat),
        ));
        bodies.push(body);
    }
    let (bodies, ty) = coerce::join(cx, bodies, expected)?;
    let mut arms = Vec::new();
    for ((pat, guard, at), body) in heads.into_iter().zip(bodies) {
        arms.push(Arm {
            pat,
            guard,
            body,
            at,
        });
    }
    Ok(Expr::new(Kind::Match(value.into(), arms), ty, at))
}

fn match_arm(
    cx: &mut Checker,
    arm: &syn::Arm,
    ty: &Ty,
    expected: Option<&Ty>,
) -> Result<(Pat, Option<Expr>, Expr)> {
    let (pat, guard) = match &arm.pat {
        syn::Pat::Guard(guarded) => (&*guarded.pat, Some(&guarded.guard)),
        pat => (pat, None),
    };
    let pat = pattern::pattern(cx, pat, ty)?;
    let guard = guard.map(|guard| expr::condition(cx, guard)).transpose()?;
    Ok((pat, guard, expr::check(cx, &arm.body, expected)?))
}

pub fn while_loop(cx: &mut Checker, written: &syn::ExprWhile, at: Loc) -> Result<Expr> {
    let (inner, target) = with_target(
        cx,
        TargetKind::Loop,
        written.label.as_ref(),
        Ty::UNIT,
        |cx, label| {
            let own = cx.targets.stack.len() - 1;
            cx.targets.stack[own].is_in_condition = true;
            let condition = expr::condition(cx, &written.cond)?;
            cx.targets.stack[own].is_in_condition = false;
            let head = Loc(at.0, condition.at.1);
            let body = loop_body(cx, &written.body, label)?;
            Ok(Expr::new(
                Kind::Loop {
                    label,
                    condition: Some(condition.into()),
                    body,
                },
                Ty::UNIT,
                head,
            ))
        },
    )?;
    Ok(Expr::new(
        Kind::Labelled(target.label, inner.into()),
        Ty::UNIT,
        at,
    ))
}

pub fn endless_loop(
    cx: &mut Checker,
    written: &syn::ExprLoop,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let ty = expected.cloned().unwrap_or_else(|| cx.fresh());
    let (inner, target) = with_target(
        cx,
        TargetKind::Loop,
        written.label.as_ref(),
        ty,
        |cx, label| {
            let body = loop_body(cx, &written.body, label)?;
            Ok(Expr::new(
                Kind::Loop {
                    label,
                    condition: None,
                    body,
                },
                Ty::Never,
                at.0.into(),
            ))
        },
    )?;
    // A `break` under `cfg` is read later.
    let may_end = target.is_used || cx.deferred.may_break();
    Ok(Expr::new(
        Kind::Labelled(target.label, inner.into()),
        if may_end { target.ty } else { Ty::Never },
        at,
    ))
}

pub fn for_loop(cx: &mut Checker, written: &syn::ExprForLoop, at: Loc) -> Result<Expr> {
    let source = expr::check(cx, &written.expr, None)?;
    let ty = cx.types.known(&source.ty)?;
    let item = cx
        .types
        .project("IntoIterator", vec![ty], "Item", source.at)?;
    let (inner, target) = with_target(
        cx,
        TargetKind::Loop,
        written.label.as_ref(),
        Ty::UNIT,
        |cx, label| {
            let head = Loc(at.0, source.at.1);
            let pat = pattern::irrefutable(cx, &written.pat, &item)?;
            let body = loop_body(cx, &written.body, label)?;
            Ok(Expr::new(
                Kind::For {
                    label,
                    pat,
                    item,
                    source: source.into(),
                    body,
                },
                Ty::UNIT,
                head,
            ))
        },
    )?;
    Ok(Expr::new(
        Kind::Labelled(target.label, inner.into()),
        Ty::UNIT,
        at,
    ))
}

fn loop_body(cx: &mut Checker, body: &syn::Block, label: Label) -> Result<Box<Expr>> {
    let mut stmts = body.stmts.as_slice();
    while let [
        Stmt::Macro(syn::StmtMacro { mac, .. })
        | Stmt::Expr(syn::Expr::Macro(syn::ExprMacro { mac, .. }), _),
        rest @ ..,
    ] = stmts
        && let Some(is_reverse) = macros::hint_kind(cx, mac)
    {
        let hint = PendingHint {
            label,
            is_reverse,
            tokens: mac.tokens.clone(),
            at: Loc::of(mac),
            context: Context::of(cx),
        };
        // A closure's body becomes a function of its own, whose loops are searched without hints.
        if cx.deferred.closures == 0 {
            cx.deferred.hints.push(hint);
        }
        stmts = rest;
    }
    let body = block::statements(
        cx,
        stmts,
        cx.scope.module.block(body),
        Some(&Ty::UNIT),
        block::braces(body),
    )?;
    Ok(body
        .wrap(|body| Kind::Labelled(label + 1, body), Ty::UNIT)
        .into())
}

/// The place on the stack of the innermost target of a kind, or with a label, within the function or closure.
fn find_target(
    cx: &Checker,
    kind: TargetKind,
    label: Option<&syn::Lifetime>,
    at: Loc,
) -> Result<usize> {
    let stack = &cx.targets.stack;
    let start = stack
        .iter()
        .rposition(|target| target.kind == TargetKind::Function)
        .unwrap_or(0);
    let hygiene = |label: &syn::Lifetime| locals::hygiene(cx, label.ident.span());
    let is_wanted = |target: &Target| match (label, &target.name) {
        (Some(wanted), Some(own)) => {
            name(&wanted.ident) == name(&own.ident) && hygiene(wanted).0 == hygiene(own).0
        }
        (Some(_), None) => false,
        (None, _) => target.kind == kind,
    };
    let found: Vec<usize> = (start..stack.len())
        .filter(|&place| is_wanted(&stack[place]))
        .collect();
    let hygiene_varies = || {
        cx.definitions
            .tokens
            .input
            .marks
            .iter()
            .any(|mark| mark.hygiene != 0)
    };
    if label.is_some() && found.len() > 1 && hygiene_varies() {
        return Err(Failure::unsupported(
            at,
            "two labels of one name in code that a macro wrote",
            "rename one of them",
        ));
    }
    match found.last() {
        Some(&place) => Ok(place),
        None => cx.error(at, format!("`{}` has nowhere to go", at.brief())),
    }
}

pub fn exit(cx: &mut Checker, written: &syn::Expr, at: Loc) -> Result<Expr> {
    let (kind, label, value) = match written {
        syn::Expr::Break(exit) => (TargetKind::Loop, exit.label.as_ref(), &exit.expr),
        syn::Expr::Return(exit) => (TargetKind::Function, None, &exit.expr),
        syn::Expr::Continue(exit) => {
            let place = find_target(cx, TargetKind::Loop, exit.label.as_ref(), at)?;
            if cx.targets.stack[place].is_in_condition {
                return Err(Failure::unsupported(
                    at,
                    "a `continue` in the condition of its own loop",
                    "write the loop as a `loop`",
                ));
            }
            return Ok(Expr::new(
                Kind::Exit(cx.targets.stack[place].label + 1, None),
                Ty::Never,
                at,
            ));
        }
        _ => unreachable!("it is an exit"),
    };
    let place = find_target(cx, kind, label, at)?;
    cx.targets.stack[place].is_used = true;
    let Target { label, ty, .. } = cx.targets.stack[place].clone();
    let value = match value {
        Some(value) => Some(expr::expect(cx, value, &ty)?.into()),
        None => {
            cx.unify(&Ty::UNIT, &ty, at)?;
            None
        }
    };
    Ok(Expr::new(Kind::Exit(label, value), Ty::Never, at))
}

pub fn question_mark(cx: &mut Checker, written: &syn::Expr, at: Loc) -> Result<Expr> {
    let operand = expr::check(cx, written, None)?;
    let from = cx.types.known(&operand.ty)?;
    let place = find_target(cx, TargetKind::Function, None, at)?;
    let Target {
        label,
        ty: returned,
        ..
    } = cx.targets.stack[place].clone();
    let to = cx.resolve(&returned);
    let carrier = [&from, &to]
        .into_iter()
        .find_map(|ty| ty.as_std().map(|(name, _)| name));
    let Some(carrier @ ("Option" | "Result")) = carrier else {
        let what = "`?` where neither type is known to be an `Option` or a `Result`";
        return Err(Failure::unsupported(
            at,
            what,
            "write the return type out, or use `match`",
        ));
    };
    let doubt = match cx.types.table.doubt_of(&from) {
        Some(doubt) => doubt,
        None if from.is_opaque() => Doubt::Foreign,
        None => Doubt::None,
    };
    let (value, error, returned_error) = (
        cx.types.table.doubted(doubt),
        cx.types.table.doubted(doubt),
        cx.fresh(),
    );
    let shape = |value: Ty, error: &Ty| match carrier {
        "Option" => Ty::std("Option", vec![value]),
        _ => Ty::std("Result", vec![value, error.clone()]),
    };
    let operand = coerce::coerce(cx, operand, &shape(value.clone(), &error))?;
    // A `Poll` takes the error of a `Result` too.
    let is_polled = matches!(to.as_std(), Some(("Poll", _)));
    if is_polled {
        cx.doubt(&error);
    } else {
        cx.unify(&shape(cx.fresh(), &returned_error), &returned, at)?;
    }
    if carrier == "Result" && !is_polled {
        cx.types
            .require_trait("From", vec![returned_error, error], at)?;
    }
    Ok(Expr::new(
        Kind::Try {
            operand: operand.into(),
            label,
        },
        value,
        at,
    ))
}
