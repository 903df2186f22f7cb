//! Branches, and scopes that are left early.

use super::code::{Stmt, is_silent};
use super::value::Val;
use super::{Flow, Frame, Lowerer, Stop};
use prhl_core::{Cmd, Term};
use std::cell::RefCell;
use std::rc::Rc;

/// The value of one way out, and where to assign it if the ways differ.
type Arrival = (Val, Rc<RefCell<Vec<Cmd>>>);

pub struct Scope {
    frame: Rc<Frame>,
    label: usize,
    pub flag: Term,
    arrivals: Vec<Arrival>,
}

/// The label of a scope that is not in the source.
pub const UNLABELLED: usize = usize::MAX;

impl Lowerer<'_> {
    /// `if condition { yes } else { no }`. A branch that cannot be taken is not lowered. The value may mention
    /// the condition, and so is fleeting.
    pub(super) fn branch(
        &mut self,
        condition: &Term,
        site: Option<usize>,
        yes: impl FnOnce(&mut Self) -> Flow<Val>,
        no: impl FnOnce(&mut Self) -> Flow<Val>,
    ) -> Flow<Val> {
        if let Some(holds) = condition.as_bool() {
            return if holds { yes(self) } else { no(self) };
        }
        let ((mut yes, a), (mut no, b)) = (self.block(yes)?, self.block(no)?);
        let value = match (a, b) {
            (Some(a), Some(b)) if is_silent(&yes) && is_silent(&no) => {
                Some(self.select(condition, &a, &b)?)
            }
            (Some(a), Some(b)) => Some(self.join(&[arrival(&mut yes, a), arrival(&mut no, b)])?),
            (a, b) => a.or(b),
        };
        if site.is_some() || !yes.is_empty() || !no.is_empty() {
            self.code.push(Stmt::If(condition.clone(), yes, no, site));
        }
        value.ok_or(Stop::Diverged)
    }

    /// One value for several ways of getting somewhere. Where they differ, each assigns to a new variable.
    fn join(&mut self, arrivals: &[Arrival]) -> Flow<Val> {
        self.merge(
            &arrivals.iter().map(|(value, _)| value).collect::<Vec<_>>(),
            &mut |this, leaves| {
                let first = leaves[0].1;
                if leaves.iter().all(|(_, leaf)| *leaf == first) {
                    return first.clone();
                }
                let variable = this.variable(
                    "out",
                    leaves.iter().fold(first.sort().clone(), |sort, (_, leaf)| {
                        sort.hull(leaf.sort())
                    }),
                );
                leaves.iter().for_each(|(at, leaf)| {
                    arrivals[*at]
                        .1
                        .borrow_mut()
                        .push(Cmd::assign(&variable, leaf))
                });
                variable
            },
        )
    }

    /// Runs `body` only if the condition holds.
    pub(super) fn when(
        &mut self,
        condition: &Term,
        body: impl FnOnce(&mut Self) -> Flow<Val>,
    ) -> Flow<()> {
        self.branch(
            condition,
            None,
            |this| body(this).map(|_| Val::UNIT),
            |_| Ok(Val::UNIT),
        )
        .map(drop)
    }

    /// Lowers a scope, given its place on the stack. Its value is that of whichever way it was left.
    pub(super) fn scope(
        &mut self,
        label: usize,
        body: impl FnOnce(&mut Self, usize) -> Flow<Val>,
    ) -> Flow<Val> {
        let (place, uses) = (
            self.scopes.len(),
            self.names.entry("leave".into()).or_insert(0),
        );
        *uses += 1;
        let flag = Term::flag(&format!("leave{uses}"));
        self.scopes.push(Scope {
            frame: self.frame.clone(),
            label,
            flag,
            arrivals: Vec::new(),
        });
        let lowered = self.block(|this| body(this, place));
        let Scope {
            flag, mut arrivals, ..
        } = self.scopes.pop().expect("it was pushed");
        let (mut code, value) = lowered?;
        if arrivals.is_empty() {
            self.code.append(&mut code);
            return value.ok_or(Stop::Diverged);
        }
        if let Some(value) = value {
            arrivals.push(arrival(&mut code, value));
        }
        self.code.push(Stmt::Scope(flag, code));
        self.join(&arrivals)
    }

    /// The place on the stack of the current body's scope with a label.
    pub(super) fn find_scope(&self, label: usize) -> usize {
        let found = self
            .scopes
            .iter()
            .rposition(|scope| scope.label == label && Rc::ptr_eq(&scope.frame, &self.frame));
        found.expect("the checker resolved the label")
    }

    pub(super) fn exit<T>(&mut self, scope: usize, value: Val) -> Flow<T> {
        self.scopes[scope]
            .arrivals
            .push(arrival(&mut self.code, value));
        self.code.push(Stmt::Exit(self.scopes[scope].flag.clone()));
        Err(Stop::Diverged)
    }
}

fn arrival(code: &mut Vec<Stmt>, value: Val) -> Arrival {
    let commands = Rc::default();
    code.extend((!value.leaves().is_empty()).then(|| Stmt::Later(Rc::clone(&commands))));
    (value, commands)
}
