//! Patterns, `let` and `match`.

use super::code::program;
use super::shape::{self, Source};
use super::site::{self, SiteKind};
use super::value::{Slot, Val};
use super::{Flow, Lowerer, Stop, compare, control, convert, escape, expr, merge, place, storage};
use crate::elaborate::form::{Arm, Expr, Kind, LocalId, Pat, Place};
use crate::limits;
use crate::ty::{Comparison, Dialect, Mutability, Ty};
use prhl_core::{Op, Term};

/// One way in which a pattern can match: when it does, and what it binds.
#[derive(Clone)]
struct Way {
    condition: Term,
    bindings: Vec<(LocalId, Val)>,
}

/// A pattern that must match a part of the slot too.
type Part<'a> = (&'a Pat, Slot, Ty);

fn when(condition: Term) -> Vec<Way> {
    if condition.as_bool() == Some(false) {
        Vec::new()
    } else {
        vec![Way {
            condition,
            bindings: Vec::new(),
        }]
    }
}

/// The ways in which a pattern matches a slot, in order. Unless they are wanted `apart`, there is at most one.
fn ways(cx: &mut Lowerer, pat: &Pat, slot: &Slot, ty: &Ty, apart: bool) -> Flow<Vec<Way>> {
    let mut parts: Vec<Part> = Vec::new();
    let mut found = match pat {
        Pat::Wild => when(Term::bool(true)),
        Pat::Bind {
            local,
            by_ref,
            also,
        } => {
            parts.push((also, slot.clone(), ty.clone()));
            vec![binding(cx, *local, *by_ref, slot, ty)?]
        }
        Pat::Deref(inner) => {
            let pointee = storage::pointee(cx, slot.clone(), ty)?;
            return ways(
                cx,
                inner,
                &pointee,
                ty.pointee().expect("it is a reference"),
                apart,
            );
        }
        Pat::Compare(tests) => when(passes(cx, tests, slot, ty)?),
        Pat::Fields { variant, fields } => {
            let (found, record) = if ty.is_enum() {
                (
                    when(slot.get().is_variant(*variant)),
                    slot.variant(*variant),
                )
            } else {
                (when(Term::bool(true)), slot.clone())
            };
            for (field, part) in fields.iter().filter(|_| !found.is_empty()) {
                parts.push((part, record.field(field.index), field.ty.clone()));
            }
            found
        }
        Pat::Slice { front, rest, back } => when(slice(
            cx,
            front,
            rest.as_deref(),
            back,
            (slot, ty),
            &mut parts,
        )),
        Pat::Or(cases) => {
            let mut found = Vec::new();
            for case in cases {
                found.extend(ways(cx, case, slot, ty, apart)?);
            }
            return if apart {
                Ok(found)
            } else {
                Ok(Vec::from_iter(first_of(cx, found)?))
            };
        }
        Pat::Unseen { locals, lends } => vec![unseen(cx, locals, *lends, slot, ty)?],
    };
    for (pat, slot, ty) in parts
        .into_iter()
        .filter(|(pat, ..)| !matches!(pat, Pat::Wild))
    {
        let inner = ways(cx, pat, &slot, &ty, apart)?;
        found = product(cx, &found, &inner)?;
    }
    Ok(found)
}

fn binding(
    cx: &mut Lowerer,
    local: LocalId,
    by_ref: Option<Mutability>,
    slot: &Slot,
    ty: &Ty,
) -> Flow<Way> {
    let (value, own) = match by_ref {
        Some(mutability) => (
            place::borrow(cx, slot.clone(), mutability, ty)?,
            ty.clone().reference(mutability),
        ),
        None => (place::get(cx, slot, ty)?, ty.clone()),
    };
    let (value, declared) = (cx.keep_all(&value), cx.frame.ty(local).clone());
    Ok(Way {
        condition: Term::bool(true),
        bindings: vec![(local, convert::convert(cx, value, &own, &declared)?)],
    })
}

/// Whether the value in a slot compares with each constant as it must.
fn passes(cx: &mut Lowerer, tests: &[(Comparison, Expr)], slot: &Slot, ty: &Ty) -> Flow<Term> {
    let mut condition = Term::bool(true);
    for (comparison, constant) in tests {
        let value = expr::value(cx, constant)?;
        let (own, other) = ((&slot.get(), ty.peeled()), (&value, constant.ty.peeled()));
        condition = condition.and(&compare::compare(cx, *comparison, own, other)?);
    }
    Ok(condition)
}

/// The ways in which both of two patterns match.
fn product(cx: &Lowerer, outer: &[Way], inner: &[Way]) -> Flow<Vec<Way>> {
    if outer.len() * inner.len() > limits::ALTERNATIVES {
        let what = format!(
            "a guarded pattern that can match in more than {} ways",
            limits::ALTERNATIVES
        );
        return Err(Stop::Refused(limits::exceeded(cx.anchor, what)));
    }
    // The Reference does not say in what order a guard is tried for the combinations of two `|`s.
    if may_overlap(outer)
        && may_overlap(inner)
        && outer
            .iter()
            .chain(inner)
            .any(|way| !way.bindings.is_empty())
    {
        return cx.refuse(
            "a guard on a pattern with two `|`s whose sides can both match",
            "write an arm for each side",
        );
    }
    let mut all = Vec::new();
    for a in outer {
        for b in inner {
            all.push(Way {
                condition: a.condition.and(&b.condition),
                bindings: [a.bindings.clone(), b.bindings.clone()].concat(),
            });
        }
    }
    Ok(all)
}

fn may_overlap(ways: &[Way]) -> bool {
    let is_apart = |a: &Way, b: &Way| excludes(&a.condition, &b.condition);
    (0..ways.len()).any(|at| {
        ways[..at]
            .iter()
            .any(|earlier| !is_apart(earlier, &ways[at]))
    })
}

/// Whether two conditions set one term, such as a tag, equal to different numbers.
fn excludes(a: &Term, b: &Term) -> bool {
    match (a.op(), a.args(), b.op(), b.args()) {
        (Op::And, parts, ..) => parts.iter().any(|part| excludes(part, b)),
        (.., Op::And, parts) => parts.iter().any(|part| excludes(a, part)),
        (Op::Eq, [x, m], Op::Eq, [y, n]) => x == y && m.equals(n).as_bool() == Some(false),
        _ => *a == b.not(),
    }
}

/// Adds the parts of a slice pattern, and says whether the length fits.
fn slice<'a>(
    cx: &mut Lowerer,
    front: &'a [Pat],
    rest: Option<&'a Pat>,
    back: &'a [Pat],
    (slot, ty): (&Slot, &Ty),
    parts: &mut Vec<Part<'a>>,
) -> Term {
    let element = ty.element().expect("it is a sequence");
    let (start, len) = slot.bounds();
    let (start, len) = (cx.keep(&start), cx.keep(&len));
    let count = Term::int(front.len() + back.len());
    let back_start = start.add(&len).sub(&Term::int(back.len()));
    for (patterns, start) in [(front, &start), (back, &back_start)] {
        for (pat, index) in patterns.iter().zip(0..) {
            parts.push((pat, slot.cell(start.plus(index)), element.clone()));
        }
    }
    let Some(rest) = rest else {
        return len.equals(&count);
    };
    let window = Some((start.add(&Term::int(front.len())), len.sub(&count)));
    parts.push((
        rest,
        Slot {
            window,
            ..slot.clone()
        },
        ty.without_elements(front.len() + back.len()),
    ));
    count.at_most(&len)
}

fn unseen(cx: &mut Lowerer, locals: &[LocalId], lends: bool, slot: &Slot, ty: &Ty) -> Flow<Way> {
    let what = format!("which pattern matches in `{}`", cx.at.brief());
    let site = site::on_operands(cx, &what, std::slice::from_ref(&slot.tree), None);
    if lends {
        escape::scramble(cx, slot, ty, site)?;
    } else if !locals.is_empty() {
        escape::escape(cx, &slot.tree, site)?;
    }
    let condition = shape::fresh(cx, &Ty::Bool, "matches", Source::Unknown(site))?
        .term()
        .clone();
    let mut bindings = Vec::new();
    for &local in locals {
        let ty = cx.frame.ty(local).clone();
        bindings.push((
            local,
            shape::fresh(cx, &ty, "unknown", Source::Unknown(site))?,
        ));
    }
    Ok(Way {
        condition,
        bindings,
    })
}

/// One way that stands for the first of several that matches.
fn first_of(cx: &mut Lowerer, mut all: Vec<Way>) -> Flow<Option<Way>> {
    let Some(mut later) = all.pop() else {
        return Ok(None);
    };
    while let Some(first) = all.pop() {
        let condition = if first.bindings.is_empty() {
            first.condition
        } else {
            cx.keep(&first.condition)
        };
        let mut bindings = Vec::new();
        for (local, value) in &first.bindings {
            let other = later
                .bindings
                .iter()
                .find(|(other, _)| other == local)
                .map_or(&Val::Absent, |(_, other)| other);
            bindings.push((*local, merge::select(cx, &condition, value, other)?));
        }
        later = Way {
            condition: condition.or(&later.condition),
            bindings,
        };
    }
    Ok(Some(later))
}

fn bind(cx: &mut Lowerer, bindings: &[(LocalId, Val)]) -> Flow<()> {
    let frame = cx.frame.clone();
    for (local, value) in bindings {
        let declared = &frame.function.locals[*local];
        let can_change = declared.is_mutable || super::pointers::may_reach(cx, &declared.ty);
        let is_stored = can_change && frame.dialect != Dialect::Spec;
        frame.bind(
            *local,
            if is_stored {
                storage::allocate(cx, &declared.name, &declared.ty, value)?
            } else {
                Slot::of(value.clone())
            },
        );
    }
    Ok(())
}

/// Binds a pattern's variables, and says whether it matches.
pub fn match_and_bind(cx: &mut Lowerer, pat: &Pat, slot: &Slot, ty: &Ty) -> Flow<Term> {
    let Some(way) = ways(cx, pat, slot, ty, false)?.pop() else {
        return Ok(Term::bool(false));
    };
    bind(cx, &way.bindings)?;
    Ok(way.condition)
}

/// Binds a pattern that always matches to a value of its own.
pub fn bind_value(cx: &mut Lowerer, pat: &Pat, value: Val, ty: &Ty) -> Flow<()> {
    let slot = if pat.borrows_mutably() && cx.frame.dialect != Dialect::Spec {
        storage::allocate(cx, "argument", ty, &value)?
    } else {
        Slot::of(value)
    };
    if match_and_bind(cx, pat, &slot, ty)?.as_bool() == Some(false) {
        return cx.unreachable();
    }
    Ok(())
}

pub fn let_statement(
    cx: &mut Lowerer,
    pat: &Pat,
    value: Option<&Place>,
    otherwise: Option<&Expr>,
) -> Flow<Val> {
    let Some(value) = value else {
        let Pat::Unseen { locals, .. } = pat else {
            unreachable!("the validator checked the pattern")
        };
        bind(
            cx,
            &locals
                .iter()
                .map(|&local| (local, Val::Absent))
                .collect::<Vec<_>>(),
        )?;
        return Ok(Val::UNIT);
    };
    let slot = place::slot(cx, value)?;
    let matches = match_and_bind(cx, pat, &slot, &value.ty)?;
    if let Some(otherwise) = otherwise {
        let site = site::in_user_code(cx, SiteKind::Match, cx.at);
        control::branch(
            cx,
            &matches,
            site,
            |_| Ok(Val::UNIT),
            |cx| expr::fleeting(cx, otherwise).and_then(|_| cx.unreachable()),
        )?;
    } else if matches.as_bool() == Some(false) {
        return cx.unreachable();
    }
    if let Pat::Bind { local, .. } = pat
        && let Some(slot) = cx
            .frame
            .slot(*local)
            .filter(|_| cx.calls.is_empty() && cx.frame.dialect == Dialect::Rust)
    {
        let declared = cx.frame.function.locals[*local].clone();
        if !declared.name.is_empty() {
            site::note(
                cx,
                &Term::bool(true),
                SiteKind::Value(declared.name, slot.get(), declared.ty),
            );
        }
    }
    Ok(Val::UNIT)
}

pub fn arms(cx: &mut Lowerer, all: &[Arm], slot: &Slot, ty: &Ty) -> Flow<Val> {
    let Some((arm, later)) = all.split_first() else {
        return cx.unreachable();
    };
    let matches = match &arm.guard {
        None => match_and_bind(cx, &arm.pat, slot, ty)?,
        Some(guard) => {
            let (count, start) = (cx.variables.count(), cx.code.len());
            let matches = guarded(cx, &arm.pat, guard, slot, ty)?;
            place::require_steady(
                cx,
                slot,
                &cx.code[start..],
                count,
                "a guard that changes what is matched",
            )?;

            matches
        }
    };
    let site = site::in_user_code(cx, SiteKind::Match, arm.at);
    // rustc has checked that the arms leave nothing out.
    if later.is_empty() && arm.guard.is_none() && matches.as_bool() != Some(false) {
        if let Some(site) = site {
            site::mark(cx, &Term::bool(true), site);
        }
        return expr::fleeting(cx, &arm.body);
    }
    control::branch(
        cx,
        &matches,
        site,
        |cx| expr::fleeting(cx, &arm.body),
        |cx| arms(cx, later, slot, ty),
    )
}

/// A guard is tried once for each way in which its pattern matches, until it holds.
fn guarded(cx: &mut Lowerer, pat: &Pat, guard: &Expr, slot: &Slot, ty: &Ty) -> Flow<Term> {
    let all = ways(cx, pat, slot, ty, true)?;
    // What an `if let` guard binds would be that of the last way tried, and not of the one that was taken.
    if all.len() > 1 && binds(guard) {
        return cx.refuse(
            "an `if let` guard on a pattern with `|`",
            "write an arm for each side",
        );
    }
    let (variables, start) = (cx.variables.count(), cx.code.len());
    let conditions: Vec<Term> = all.iter().map(|way| cx.keep(&way.condition)).collect();
    let mut taken: Vec<Way> = Vec::new();
    for (way, condition) in all.iter().zip(conditions) {
        let is_tried = cx.keep(
            &Term::any(taken.iter().map(|way| way.condition.clone()))
                .not()
                .and(&condition),
        );
        let tried =
            |cx: &mut Lowerer| bind(cx, &way.bindings).and_then(|()| expr::value(cx, guard));
        let holds = control::branch(cx, &is_tried, None, tried, |_| Ok(Val::truth(false)))?;
        taken.push(Way {
            condition: cx.keep(holds.term()),
            bindings: way.bindings.clone(),
        });
    }
    // There may be a `|` in what is not seen, and then the guard may run more than once.
    if pat.has_unseen_part()
        && !cx
            .variables
            .assigned_among(&program(&cx.code[start..]).0, variables)
            .is_empty()
    {
        return cx.refuse(
            "a guard that changes something, on a pattern of a type that is not modelled",
            "test it inside the arm",
        );
    }
    let Some(way) = first_of(cx, taken)? else {
        return Ok(Term::bool(false));
    };
    if all.len() > 1 {
        bind(cx, &way.bindings)?;
    }
    Ok(way.condition)
}

/// Whether a condition has a `let` in it.
pub fn binds(condition: &Expr) -> bool {
    match &condition.kind {
        Kind::And(left, right) => binds(left) || binds(right),
        kind => matches!(kind, Kind::Test(..)),
    }
}
