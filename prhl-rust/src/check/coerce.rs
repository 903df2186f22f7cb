//! Coercions, and the constraints that wait until more types are known.

use super::{Checker, Doubt};
use crate::failure::Result;
use crate::hir::{BinOp, Dialect, Expr, Kind};
use crate::tokens::Loc;
use crate::ty::{IntTy, Owner, Ty};

pub(super) enum Constraint {
    /// The operands and the result.
    Arithmetic(BinOp, Ty, Ty, Ty),
    /// `!` or `-`: the operand and the result.
    Unary(Ty, Ty),
    Comparable(Ty, Ty),
    /// A sequence, an index, and what it selects.
    Indexed(Ty, Ty, Ty),
    /// Something to iterate over, and its item.
    Item(Ty, Ty),
    /// An item, and the type of a sum of them.
    Total(Ty, Ty),
    /// The two sides of a `From`.
    Converts(Ty, Ty),
    /// An item, and what it is collected into.
    Collects(Ty, Ty),
    /// A type that has some trait of the crate's. Which types do may settle what is left open in it.
    Bounded(Ty),
}

pub(super) struct Pending(Constraint, Loc);

impl Checker<'_> {
    pub(super) fn shallow(&self, ty: &Ty) -> Ty {
        self.table.shallow(ty).clone()
    }

    /// The type behind all the references and owning pointers.
    pub(super) fn peeled(&self, ty: &Ty) -> Ty {
        let ty = self.table.shallow(ty);
        ty.pointee()
            .map_or_else(|| ty.clone(), |inner| self.peeled(inner))
    }

    /// Whether nothing is known of a type, and nothing need ever be.
    pub(super) fn is_foreign(&self, ty: &Ty) -> bool {
        self.table.shallow(ty).is_opaque()
            || self
                .table
                .blank(ty)
                .is_some_and(|doubt| doubt != Doubt::None)
    }

    pub(super) fn unify(&mut self, found: &Ty, expected: &Ty, at: Loc) -> Result<()> {
        if self.table.unify(found, expected) {
            return Ok(());
        }
        let show = |ty: &Ty| {
            if self.table.is_integral(ty) && !self.shallow(ty).is_number() {
                Ty::Exact
            } else {
                self.table.resolve(ty)
            }
        };
        Err(self.type_error(
            at,
            format!("expected `{}`, found `{}`", show(expected), show(found)),
        ))
    }

    pub(super) fn coerce(&mut self, expr: Expr, target: &Ty) -> Result<Expr> {
        let (from, to, at) = (self.shallow(&expr.ty), self.shallow(target), expr.at);
        let coercible = |ty: &Ty| {
            matches!(
                ty,
                Ty::Ref(..) | Ty::Owned(Owner::Box | Owner::Shared(_), _) | Ty::Fn(_)
            )
        };
        match (&from, &to) {
            _ if from == to => return Ok(expr),
            (Ty::Never, _) => {}
            // rustc takes a block with no value for another type only if it never ends.
            (Ty::Tuple(parts), _)
                if parts.is_empty()
                    && matches!(expr.kind, Kind::Block(_, None))
                    && self.dialect == Dialect::Rust
                    && !self.is_foreign(&to)
                    && !matches!(to, Ty::Var(_) if !self.table.is_integral(&to)) =>
            {
                let panic = Expr {
                    kind: Kind::Panic,
                    ty: Ty::Never,
                    at,
                };
                return Ok(Expr {
                    kind: Kind::Block(vec![expr], Some(panic.into())),
                    ty: to,
                    at,
                });
            }
            // The other type may be any that coerces, so this says nothing about it.
            _ if (self.is_foreign(&from) && coercible(&to))
                || (self.is_foreign(&to) && coercible(&from)) =>
            {
                self.give_up(&[&from, &to])
            }
            (Ty::Ref(mutable, source), Ty::Ref(needs_mutable, pointee))
                if *mutable || !needs_mutable =>
            {
                self.coerce_pointee(source, pointee, at)?
            }
            (Ty::Owned(Owner::Box | Owner::Shared(_), source), Ty::Owned(_, pointee))
                if from.same_head(&to) =>
            {
                self.coerce_pointee(source, pointee, at)?
            }
            // A spec may leave out a `&` or a `*`.
            (Ty::Ref(..), _)
                if self.dialect == Dialect::Spec
                    && (to.is_scalar() || matches!(to, Ty::Adt(..))) =>
            {
                let pointee = self.deref(expr);
                return self.coerce(pointee, target);
            }
            (_, Ty::Ref(false, _))
                if self.dialect == Dialect::Spec
                    && !matches!(from, Ty::Var(_) if !self.table.is_integral(&from)) =>
            {
                return self.coerce(borrow(false, expr), target);
            }
            _ => {
                self.unify(&from, &to, at)?;
                if self.table.resolve(&from) == self.table.resolve(&to) {
                    return Ok(expr);
                }
            }
        }
        Ok(Expr {
            kind: Kind::Coerce(expr.into()),
            ty: to,
            at,
        })
    }

    /// Settles what is open in the types as not modelled.
    fn give_up(&mut self, types: &[&Ty]) {
        for ty in types {
            match self.table.blank(ty) {
                Some(Doubt::Pure) => _ = self.table.unify(ty, &Ty::Opaque("".into())),
                Some(Doubt::Foreign) => _ = self.table.unify(ty, &Ty::Unknown),
                _ => self.table.doubt(ty, Doubt::Foreign),
            }
        }
    }

    /// Dereferences `source` until it is the `target`, or is an array and the target a slice.
    fn coerce_pointee(&mut self, source: &Ty, target: &Ty, at: Loc) -> Result<()> {
        let (source, target) = (self.shallow(source), self.shallow(target));
        match (&source, &target) {
            _ if self.is_foreign(&source) || self.is_foreign(&target) => {
                self.table.doubt(&source, Doubt::Foreign);
                self.table.doubt(&target, Doubt::Foreign);
                Ok(())
            }
            (Ty::Array(element, _), Ty::Slice(wanted)) => self.unify(element, wanted, at),
            (Ty::Ref(_, inner) | Ty::Owned(_, inner), _)
                if !source.same_head(&target) && self.table.blank(&target).is_none() =>
            {
                self.coerce_pointee(inner, &target, at)
            }
            // It may have a `Deref` of its own.
            (Ty::Adt(adt, _), _)
                if adt.std_name().is_none()
                    && self.dialect == Dialect::Rust
                    && !source.same_head(&target)
                    && self.table.blank(&target).is_none() =>
            {
                self.give_up(&[&source, &target]);
                Ok(())
            }
            _ => self.unify(&source, &target, at),
        }
    }

    /// Coerces the branches of an `if` or a `match`, or an array's elements, to one type.
    pub(super) fn join(
        &mut self,
        branches: Vec<Expr>,
        expected: Option<&Ty>,
    ) -> Result<(Vec<Expr>, Ty)> {
        let rank = |branch: &Expr| match self.shallow(&branch.ty) {
            Ty::Never => 0,
            Ty::Tuple(parts) if parts.is_empty() => 1,
            ty if self.is_foreign(&ty) => 2,
            Ty::Ref(_, pointee) if matches!(self.shallow(&pointee), Ty::Slice(_) | Ty::Str) => 4,
            Ty::Exact => 4,
            _ => 3,
        };
        let widest = branches
            .iter()
            .rev()
            .max_by_key(|branch| rank(branch))
            .map(|branch| branch.ty.clone());
        let mut ty = expected
            .filter(|ty| self.table.blank(ty).is_none())
            .cloned()
            .or(widest)
            .unwrap_or(Ty::Never);
        let differs = |branch: &Expr| {
            self.shallow(&branch.ty).is_number() && self.shallow(&branch.ty) != self.shallow(&ty)
        };
        if self.table.lenient
            && expected.is_none()
            && self.shallow(&ty).is_number()
            && branches.iter().any(differs)
        {
            ty = Ty::Exact;
        }
        Ok((
            branches
                .into_iter()
                .map(|branch| self.coerce(branch, &ty))
                .collect::<Result<_>>()?,
            ty,
        ))
    }

    pub(super) fn require(&mut self, constraint: Constraint, at: Loc) -> Result<()> {
        if !self.solve(&constraint, at)? {
            self.pending.push(Pending(constraint, at));
        }
        Ok(())
    }

    /// Solves what can be solved by now. At the `end`, the rest is left to code that is not seen.
    pub(super) fn settle(&mut self, end: bool) -> Result<()> {
        loop {
            let before = self.pending.len();
            for Pending(constraint, at) in std::mem::take(&mut self.pending) {
                self.require(constraint, at)?;
            }
            if self.pending.len() == before {
                break;
            }
        }
        for Pending(constraint, _) in std::mem::take(if end {
            &mut self.pending
        } else {
            return Ok(());
        }) {
            use Constraint::*;
            match constraint {
                // Unless something else says which integer it is, a literal that is converted is an `i32`.
                Converts(source, target)
                    if self.table.is_integral(&source) && self.shallow(&target).is_number() => {}
                Total(item, total) if self.table.lenient => {
                    _ = self.table.unify(&self.peeled(&item), &total)
                }
                Bounded(ty) => self.table.doubt(&ty, Doubt::Foreign),
                Arithmetic(_, a, b, c) | Indexed(a, b, c) => [a, b, c]
                    .iter()
                    .for_each(|ty| self.table.doubt(ty, Doubt::Foreign)),
                Unary(a, b)
                | Comparable(a, b)
                | Item(a, b)
                | Total(a, b)
                | Converts(a, b)
                | Collects(a, b) => [a, b]
                    .iter()
                    .for_each(|ty| self.table.doubt(ty, Doubt::Foreign)),
            }
        }
        Ok(())
    }

    /// An operand of a built-in operator may be a reference to its type.
    pub(super) fn operand(&self, ty: &Ty) -> Ty {
        match self.shallow(ty) {
            Ty::Ref(..) if self.table.lenient => self.peeled(ty),
            Ty::Ref(false, inner) => self.shallow(&inner),
            other => other,
        }
    }

    /// Whether the constraint is done with.
    fn solve(&mut self, constraint: &Constraint, at: Loc) -> Result<bool> {
        let blank = |this: &Self, ty: &Ty| this.table.blank(ty).is_some();
        match constraint {
            Constraint::Arithmetic(op, a, b, result) => {
                return self.solve_arithmetic(*op, &self.operand(a), &self.operand(b), result, at);
            }
            Constraint::Comparable(a, b) => return self.solve_comparison(a, b, at),
            Constraint::Unary(a, result) => match self.operand(a) {
                a if self.table.blank(&a) == Some(Doubt::Pure)
                    && self.dialect == Dialect::Spec
                    && self.shallow(result) == Ty::Bool =>
                {
                    self.unify(&a, result, at)?
                }
                a if blank(self, &a) => return Ok(false),
                a if a == Ty::Bool || self.table.is_integral(&a) => self.unify(&a, result, at)?,
                a => self.not_built_in(&[&a, result], at)?,
            },
            Constraint::Indexed(sequence, index, result) => {
                let (sequence, index, usize) = (
                    self.shallow(sequence),
                    self.shallow(index),
                    Ty::Int(self.session.usize()),
                );
                let (position, selected) = match (index.as_std(), sequence.element()) {
                    _ if blank(self, &index) => return Ok(false),
                    (Some((name, bounds)), Some(element)) if name.starts_with("Range") => (
                        bounds.first().cloned(),
                        if sequence == Ty::Str {
                            Ty::Str
                        } else {
                            element.clone().slice()
                        },
                    ),
                    (_, Some(element)) if self.table.is_integral(&index) && sequence != Ty::Str => {
                        (Some(index), element.clone())
                    }
                    _ => return self.not_built_in(&[&index, result], at).map(|()| true),
                };
                position
                    .filter(|position| !self.table.lenient || !self.table.is_integral(position))
                    .iter()
                    .try_for_each(|position| self.unify(position, &usize, at))?;
                self.unify(&selected, result, at)?;
            }
            Constraint::Item(source, item) => match self.item_type(source) {
                Some(found) => self.unify(&found, item, at)?,
                None if blank(self, source) => return Ok(false),
                None => self.not_built_in(&[source, item], at)?,
            },
            Constraint::Total(item, total) => match self.operand(item) {
                item if self.table.is_integral(total) && self.table.is_integral(&item) => {
                    self.unify(&item, total, at)?
                }
                _ => return Ok(false),
            },
            Constraint::Bounded(_) => return Ok(false),
            Constraint::Collects(item, target) => match self.shallow(target) {
                target if blank(self, &target) => return Ok(false),
                Ty::Owned(Owner::Vec, slice) => self.unify(&item.clone().slice(), &slice, at)?,
                target => [item, &target]
                    .iter()
                    .for_each(|ty| self.table.doubt(ty, Doubt::Foreign)),
            },
            Constraint::Converts(source, target) => {
                match (self.shallow(source), self.shallow(target)) {
                    (Ty::Var(_), Ty::Int(ty))
                        if self.table.is_integral(source)
                            && ty.machine.bits == 8
                            && !self.table.lenient =>
                    {
                        self.unify(source, target, at)?
                    }
                    (Ty::Var(_), Ty::Char) if self.table.is_integral(source) => {
                        self.unify(source, &Ty::Int(IntTy::U8), at)?
                    }
                    (Ty::Var(_), _) | (_, Ty::Var(_)) => return Ok(false),
                    (source, target) => [source, target]
                        .iter()
                        .for_each(|ty| self.table.doubt(ty, Doubt::Foreign)),
                }
            }
        }
        Ok(true)
    }

    /// The operation is one of a trait's, which code may use and a spec may not.
    pub(super) fn not_built_in(&mut self, types: &[&Ty], at: Loc) -> Result<()> {
        if self.dialect == Dialect::Spec
            && !types.iter().any(|ty| self.is_foreign(&self.peeled(ty)))
        {
            return Err(self.type_error(
                at,
                format!(
                    "`{}` cannot be done with a `{}`",
                    at.brief(),
                    self.table.resolve(types[0])
                ),
            ));
        }
        types
            .iter()
            .for_each(|ty| self.table.doubt(ty, Doubt::Foreign));
        Ok(())
    }

    /// What iterating over a value gives, if that is modelled.
    pub(super) fn item_type(&self, source: &Ty) -> Option<Ty> {
        let source = self.shallow(source);
        match (&source, source.as_std()) {
            (Ty::Iter(item) | Ty::Array(item, _), _) => Some((**item).clone()),
            (_, Some(("Range" | "RangeInclusive" | "RangeFrom", [bound])))
                if self.table.is_integral(bound) =>
            {
                Some(bound.clone())
            }
            (Ty::Owned(Owner::Vec, slice), _) => self.shallow(slice).element().cloned(),
            (Ty::Ref(mutable, inner), _) => match self.shallow(inner) {
                Ty::Iter(item) if *mutable => Some((*item).clone()),
                Ty::Slice(element) | Ty::Array(element, _) => Some(Ty::Ref(*mutable, element)),
                Ty::Owned(Owner::Vec, slice) => Some(Ty::Ref(
                    *mutable,
                    self.shallow(&slice).element()?.clone().into(),
                )),
                _ => None,
            },
            _ => None,
        }
    }

    /// One built-in dereference.
    pub(super) fn deref(&mut self, expr: Expr) -> Expr {
        match self.shallow(&expr.ty).pointee() {
            Some(pointee) => Expr {
                ty: pointee.clone(),
                at: expr.at,
                kind: Kind::Deref(expr.into()),
            },
            None => self.inside(expr, Vec::new()),
        }
    }

    /// Somewhere in or behind a value that is not modelled.
    pub(super) fn inside(&mut self, base: Expr, operands: Vec<Expr>) -> Expr {
        operands
            .iter()
            .chain([&base])
            .for_each(|expr| self.table.doubt(&expr.ty, Doubt::Foreign));
        Expr {
            ty: self.table.fresh(Doubt::Foreign),
            at: base.at,
            kind: Kind::Inside(base.into(), operands),
        }
    }
}

pub(super) fn borrow(mutable: bool, expr: Expr) -> Expr {
    Expr {
        ty: Ty::Ref(mutable, expr.ty.clone().into()),
        at: expr.at,
        kind: Kind::Borrow(mutable, expr.into()),
    }
}
