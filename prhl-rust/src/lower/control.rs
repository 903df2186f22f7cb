//! Branches, and scopes that are left early.

use super::code::{Stmt, is_silent, program};
use super::value::Val;
use super::{Flow, Frame, Lowerer, Stop, escape, merge};
use crate::elaborate::form::Label;
use prhl_core::{Cmd, Term};
use std::cell::RefCell;
use std::rc::Rc;

/// The value of one way out, and where to put the commands that it needs if the ways differ.
struct Arrival {
    value: Val,
    commands: Rc<RefCell<Vec<Cmd>>>,
}

pub struct Scope {
    frame: Rc<Frame>,
    /// `None` for one that is not in the source.
    label: Option<Label>,
    flag: Term,
    arrivals: Vec<Arrival>,
}

impl Arrival {
    fn at_end_of(code: &mut Vec<Stmt>, value: Val) -> Arrival {
        let commands = Rc::default();
        if value.any(&|part| matches!(part, Val::Scalar(_)) || part.is_handle()) {
            code.push(Stmt::Later(Rc::clone(&commands)));
        }
        Arrival { value, commands }
    }
}

/// `if condition { yes } else { no }`. A branch that cannot be taken is not lowered. The value may mention the
/// condition, and so is fleeting.
pub fn branch(
    cx: &mut Lowerer,
    condition: &Term,
    site: Option<usize>,
    yes: impl FnOnce(&mut Lowerer) -> Flow<Val>,
    no: impl FnOnce(&mut Lowerer) -> Flow<Val>,
) -> Flow<Val> {
    if let Some(holds) = condition.as_bool() {
        return if holds { yes(cx) } else { no(cx) };
    }
    let (mut yes, a) = cx.block(yes)?;
    let (mut no, b) = cx.block(no)?;
    let value = match (a, b) {
        (Some(a), Some(b)) if is_silent(&yes) && is_silent(&no) && merge::are_alike(&[&a, &b]) => {
            Some(merge::select(cx, condition, &a, &b)?)
        }
        (Some(a), Some(b)) => Some(join(
            cx,
            vec![
                Arrival::at_end_of(&mut yes, a),
                Arrival::at_end_of(&mut no, b),
            ],
        )?),
        (a, b) => a.or(b),
    };
    if site.is_some() || !yes.is_empty() || !no.is_empty() {
        cx.code.push(Stmt::If(condition.clone(), yes, no, site));
    }
    value.ok_or(Stop::Diverged)
}

/// An enum with the same tag, and new fields. What making a variant's does happens only in the runs where it is that one.
pub fn map_variants(
    cx: &mut Lowerer,
    value: &Val,
    count: usize,
    fields: impl Fn(&mut Lowerer, usize) -> Flow<Val>,
) -> Flow<Val> {
    let mut variants = Vec::new();
    for index in 0..count {
        let is_it = value.is_variant(index);
        variants.push(branch(
            cx,
            &is_it,
            None,
            |cx| fields(cx, index),
            |_| Ok(Val::Absent),
        )?);
    }
    Ok(Val::of_enum(value.tag().clone(), variants))
}

/// One value for several ways of getting somewhere. Where they differ, each assigns to a new variable.
fn join(cx: &mut Lowerer, mut arrivals: Vec<Arrival>) -> Flow<Val> {
    if !merge::are_alike(
        &arrivals
            .iter()
            .map(|arrival| &arrival.value)
            .collect::<Vec<_>>(),
    ) {
        for arrival in &mut arrivals {
            let (code, value) = cx.block(|cx| {
                let value = cx.keep_all(&arrival.value);
                escape::give_up(cx, &value)
            })?;
            arrival.commands.borrow_mut().push(program(&code).0);
            arrival.value = value.unwrap_or(Val::Absent);
        }
    }
    let values: Vec<&Val> = arrivals.iter().map(|arrival| &arrival.value).collect();
    Ok(merge::merge(&values, &mut |leaves| {
        let first = leaves[0].1;
        if leaves.iter().all(|(_, leaf)| *leaf == first) {
            return first.clone();
        }
        let sort = leaves.iter().fold(first.sort().clone(), |sort, (_, leaf)| {
            sort.hull(leaf.sort())
        });
        let variable = cx.variables.add("out", sort);
        for (place, leaf) in leaves {
            arrivals[*place]
                .commands
                .borrow_mut()
                .push(Cmd::assign(&variable, leaf));
        }
        variable
    }))
}

/// Runs `body` only if the condition holds.
pub fn when<T>(
    cx: &mut Lowerer,
    condition: &Term,
    body: impl FnOnce(&mut Lowerer) -> Flow<T>,
) -> Flow<()> {
    branch(
        cx,
        condition,
        None,
        |cx| body(cx).map(|_| Val::UNIT),
        |_| Ok(Val::UNIT),
    )?;
    Ok(())
}

/// Lowers a scope, given its place on the stack. Its value is that of whichever way it was left.
pub fn scope(
    cx: &mut Lowerer,
    label: Option<Label>,
    body: impl FnOnce(&mut Lowerer, usize) -> Flow<Val>,
) -> Flow<Val> {
    let place = cx.scopes.len();
    let flag = Term::flag(&format!("leave{}", cx.variables.count_use("leave")));
    cx.scopes.push(Scope {
        frame: cx.frame.clone(),
        label,
        flag,
        arrivals: Vec::new(),
    });
    let lowered = cx.block(|cx| body(cx, place));
    let Scope {
        flag, mut arrivals, ..
    } = cx.scopes.pop().expect("it was pushed");
    let (mut code, value) = lowered?;
    if arrivals.is_empty() {
        cx.code.append(&mut code);
        return value.ok_or(Stop::Diverged);
    }
    if let Some(value) = value {
        arrivals.push(Arrival::at_end_of(&mut code, value));
    }
    cx.code.push(Stmt::Scope(flag, code));
    join(cx, arrivals)
}

/// The place on the stack of the current frame's scope with a label.
pub fn find_scope(cx: &Lowerer, label: Label) -> usize {
    let is_it = |scope: &Scope| scope.label == Some(label) && Rc::ptr_eq(&scope.frame, &cx.frame);
    cx.scopes
        .iter()
        .rposition(is_it)
        .expect("the validator found the label")
}

pub fn exit(cx: &mut Lowerer, scope: usize, value: Val) -> Flow<Val> {
    let arrival = Arrival::at_end_of(&mut cx.code, value);
    cx.scopes[scope].arrivals.push(arrival);
    cx.code.push(Stmt::Exit(cx.scopes[scope].flag.clone()));
    Err(Stop::Diverged)
}

/// Leaves a scope that has no value, if the condition holds.
pub fn exit_if(cx: &mut Lowerer, condition: &Term, scope: usize) -> Flow<()> {
    when(cx, condition, |cx| exit(cx, scope, Val::UNIT))
}
