//! Visits each use of a place in some code.

use super::form::{Expr, Kind, Pat, Place, PlaceKind};
use crate::ty::Mutability;

/// What is done with a place.
#[derive(Clone, Copy)]
pub enum Use<'a> {
    /// A shared borrow.
    Look,
    /// A copy or a move.
    Take,
    Write,
    /// Any of these.
    Lend,
    Call,
    Match(&'a [&'a Pat]),
}

pub type Visitor<'a> = &'a mut dyn FnMut(&mut Place, Use);

fn place(place: &mut Place, how: Use, visit: Visitor) {
    operands(place, visit);
    visit(place, how);
}

/// Visits the expressions inside a place.
fn operands(place: &mut Place, visit: Visitor) {
    match &mut *place.kind {
        PlaceKind::Local(_) | PlaceKind::Entry(_) => {}
        PlaceKind::Field(base, _) | PlaceKind::Deref(base) => operands(base, visit),
        PlaceKind::Index(base, index) => {
            operands(base, visit);
            places(index, visit);
        }
        PlaceKind::Inside(_, base, selectors) => {
            operands(base, visit);
            all(selectors, visit);
        }
        PlaceKind::Temporary(_, value) => places(value, visit),
    }
}

fn all<'a>(exprs: impl IntoIterator<Item = &'a mut Expr>, visit: Visitor) {
    for expr in exprs {
        places(expr, visit);
    }
}

/// It does not go into the bodies of closures, which use only their own captures.
pub fn places(expr: &mut Expr, visit: Visitor) {
    match &mut expr.kind {
        Kind::Literal(_)
        | Kind::Bytes(_)
        | Kind::ConstParam(_)
        | Kind::Choose
        | Kind::Cfg(_)
        | Kind::Panic => {}
        Kind::Read(inner) => place(inner, Use::Take, visit),
        Kind::Borrow(Mutability::Shared, inner) => place(inner, Use::Look, visit),
        Kind::Borrow(Mutability::Mutable, inner) => place(inner, Use::Write, visit),
        Kind::Lend(inner) | Kind::Surrender(inner) => place(inner, Use::Lend, visit),
        Kind::Convert(inner)
        | Kind::Dropped(inner, _)
        | Kind::Cast(inner)
        | Kind::Not(inner)
        | Kind::Neg { operand: inner, .. }
        | Kind::Unsafe(inner)
        | Kind::Labelled(_, inner)
        | Kind::Exit(_, inner)
        | Kind::Iterate(inner)
        | Kind::Drive { source: inner, .. }
        | Kind::Quantifier { body: inner, .. } => places(inner, visit),
        Kind::Binary { left, right, .. }
        | Kind::Compare(_, left, right)
        | Kind::And(left, right)
        | Kind::Or(left, right)
        | Kind::For {
            source: left,
            body: right,
            ..
        }
        | Kind::Try {
            operand: left,
            exit: right,
            ..
        } => all([&mut **left, &mut **right], visit),
        Kind::Array(parts)
        | Kind::Closure(parts, _)
        | Kind::Call(_, parts)
        | Kind::Unseen(_, parts)
        | Kind::Pure(_, parts)
        | Kind::Maybe(parts) => all(parts, visit),
        Kind::Construct { fields, rest, .. } => all(
            fields
                .iter_mut()
                .map(|(_, part)| part)
                .chain(rest.as_deref_mut()),
            visit,
        ),
        Kind::Repeat(first, second)
        | Kind::Loop {
            body: first,
            condition: second,
            ..
        } => {
            all(
                [&mut **first].into_iter().chain(second.as_deref_mut()),
                visit,
            );
        }
        Kind::Block(statements, tail) => {
            all(statements.iter_mut().chain(tail.as_deref_mut()), visit)
        }
        Kind::If(condition, yes, no) => all(
            [&mut **condition, &mut **yes]
                .into_iter()
                .chain(no.as_deref_mut()),
            visit,
        ),
        Kind::Assign(target, value)
        | Kind::AssignOp {
            place: target,
            value,
            ..
        } => {
            place(target, Use::Write, visit);
            places(value, visit);
        }
        Kind::Let {
            pat,
            value,
            otherwise,
        } => {
            if let Some(value) = value {
                place(value, Use::Match(&[pat]), visit);
            }
            all(otherwise.as_deref_mut(), visit);
        }
        Kind::Test(pat, value) => place(value, Use::Match(&[pat]), visit),
        Kind::Match(value, arms) => {
            place(
                value,
                Use::Match(&arms.iter().map(|arm| &arm.pat).collect::<Vec<_>>()),
                visit,
            );
            for arm in arms {
                all(arm.guard.iter_mut().chain([&mut arm.body]), visit);
            }
        }
        Kind::Invoke(function, args) => {
            place(function, Use::Call, visit);
            all(args, visit);
        }
    }
}
