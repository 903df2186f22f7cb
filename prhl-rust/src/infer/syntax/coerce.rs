//! Coercions and dereferences.

use super::Checker;
use crate::failure::Result;
use crate::infer::traits::{Answer, same};
use crate::infer::typed::{Expr, Kind};
use crate::infer::types::Doubt;
use crate::tokens::Loc;
use crate::ty::{Dialect, Mutability, Owner, Ty};

/// rustc's own limit is larger, but no real code comes near either.
pub const MAX_DEREFS: usize = 16;

/// What dereferencing a type gives.
pub enum Target {
    Known(Ty),
    None,
    Unsure,
}

pub fn deref_target(cx: &mut Checker, ty: &Ty, at: Loc) -> Result<Target> {
    let ty = cx.resolve(ty);
    if let Some(pointee) = ty.pointee() {
        return Ok(Target::Known(pointee.clone()));
    }
    if ty.is_blank() {
        return Ok(Target::Unsure);
    }
    if !ty.is_opaque() && ty.as_own().is_none() {
        return Ok(Target::None);
    }
    Ok(match cx.types.traits.has(&ty, "Deref") {
        Answer::Yes => {
            let target = cx.types.project("Deref", vec![ty], "Target", at)?;
            Target::Known(cx.resolve(&target))
        }
        Answer::No => Target::None,
        Answer::Later | Answer::Maybe => Target::Unsure,
    })
}

/// `*expr`
pub fn deref(cx: &mut Checker, expr: Expr) -> Result<Expr> {
    match deref_target(cx, &expr.ty, expr.at)? {
        Target::Known(target) => Ok(expr.wrap(Kind::Deref, target)),
        Target::None | Target::Unsure => Ok(inside(cx, expr)),
    }
}

/// Somewhere in or behind a value that is not modelled.
pub fn inside(cx: &Checker, base: Expr) -> Expr {
    cx.doubt(&base.ty);
    base.wrap(Kind::Inside, cx.foreign())
}

pub fn coerce(cx: &mut Checker, expr: Expr, target: &Ty) -> Result<Expr> {
    let is_open = |cx: &Checker, ty: &Ty| cx.resolve(ty).peeled().is_blank();
    if is_open(cx, &expr.ty) || is_open(cx, target) {
        cx.types.settle()?;
    }
    let (from, to, at) = (cx.shallow(&expr.ty), cx.shallow(target), expr.at);
    match (&from, &to) {
        (Ty::Ref(own, _), Ty::Ref(needed, pointee)) if own.is_mutable() || !needed.is_mutable() => {
            return reborrow(cx, expr, *needed, pointee);
        }
        _ if from == to => return Ok(expr),
        (Ty::Never, _) => {}
        (Ty::Tuple(parts), _) if parts.is_empty() && must_diverge(cx, &expr, &to) => {
            let panic = Expr::new(Kind::Panic, to.clone(), at);
            return Ok(Expr::new(
                Kind::Block(vec![expr], Some(panic.into())),
                to,
                at,
            ));
        }
        // The other type may be any that coerces, so this says nothing about it.
        _ if (cx.is_foreign(&from) && is_coercible(&to))
            || (cx.is_foreign(&to) && is_coercible(&from)) =>
        {
            give_up(cx, &from);
            give_up(cx, &to);
        }
        (Ty::Owned(_, source), Ty::Owned(_, pointee))
            if from.same_head(&to) && is_coercible(&from) =>
        {
            unsize(cx, source, pointee, at)?;
        }
        // A bound or an `impl Trait` stands here for the type itself.
        (_, Ty::Fn(_))
            if let Some((parts, _)) = cx.types.traits.callable(cx.resolve(&from).peeled()) =>
        {
            cx.unify(&Ty::Fn(parts), &to, at)?;
        }
        (Ty::Ref(..) | Ty::Owned(..), Ty::Fn(_)) if cx.resolve(&from).peeled().is_opaque() => {
            cx.doubt(&to)
        }
        (
            Ty::Adt(..) | Ty::Param(_) | Ty::Projection(_) | Ty::Ref(..) | Ty::Owned(..),
            Ty::Iter(item),
        ) if cx.dialect() != Dialect::Spec => {
            let own = cx
                .types
                .project("Iterator", vec![from.clone()], "Item", at)?;
            cx.unify(&own, item, at)?;
        }
        // A spec may leave out a `&` or a `*`.
        (Ty::Ref(..), _) if cx.in_spec() && (to.is_scalar() || matches!(to, Ty::Adt(..))) => {
            let pointee = deref(cx, expr)?;
            return coerce(cx, pointee, target);
        }
        (_, Ty::Ref(Mutability::Shared, _)) if cx.in_spec() && !from.is_blank() => {
            return coerce(cx, expr.borrow(Mutability::Shared), target);
        }
        _ => {
            cx.unify(&from, &to, at)?;
            if cx.resolve(&from) == cx.resolve(&to) {
                return Ok(expr);
            }
        }
    }
    Ok(expr.wrap(Kind::Coerce, to))
}

/// Settles what is open in the type as not modelled.
fn give_up(cx: &Checker, ty: &Ty) {
    let table = &cx.types.table;
    match table.doubt_of(ty) {
        Some(Doubt::Pure) => _ = table.unify(ty, &Ty::nameless("_")),
        Some(Doubt::Foreign) => _ = table.unify(ty, &Ty::Unknown),
        _ => table.doubt(ty),
    }
}

/// Dereferences a reference until it gives the `target`, or an array where that is a slice, and borrows the result.
fn reborrow(
    cx: &mut Checker,
    reference: Expr,
    mutability: Mutability,
    target: &Ty,
) -> Result<Expr> {
    let (at, wanted) = (reference.at, target.clone().reference(mutability));
    let found = cx.resolve(&reference.ty);
    if found == cx.resolve(&wanted) && !(mutability.is_mutable() && reference.is_place()) {
        return Ok(reference);
    }
    let mut place = deref(cx, reference)?;
    for _ in 0..MAX_DEREFS {
        let (source, target) = (cx.resolve(&place.ty), cx.resolve(target));
        match (&source, &target) {
            _ if target.is_blank() && !cx.is_foreign(&target) => cx.unify(&source, &target, at)?,
            _ if cx.is_foreign(&source) || cx.is_foreign(&target) => {
                cx.doubt(&source);
                cx.doubt(&target);
            }
            (Ty::Array(element, _), Ty::Slice(wanted)) => cx.unify(element, wanted, at)?,
            // A bound has made the parameter a closure type, which a reference to any callable type fits.
            (_, Ty::Fn(_)) if let Some((parts, _)) = cx.types.traits.callable(&source) => {
                cx.unify(&Ty::Fn(parts), &target, at)?
            }
            _ if same(&source, &target) != Answer::No || fits_leniently(cx, &source, &target) => {
                cx.unify(&source, &target, at)?
            }
            // rustc first tries to make the struct's last field unsized.
            (Ty::Adt(..), Ty::Adt(..))
                if source.same_head(&target)
                    && source.as_own().is_some()
                    && cx.types.traits.has(&target, "Sized") != Answer::Yes =>
            {
                cx.doubt(&source);
                cx.doubt(&target);
            }
            _ => match deref_target(cx, &source, at)? {
                Target::Known(next) => {
                    place = place.wrap(Kind::Deref, next);
                    continue;
                }
                // A derive may give it a `Deref`.
                Target::None if source.as_own().is_none() || cx.in_spec() => {
                    return cx.error(
                        at,
                        format!("expected `{}`, found `{found}`", cx.resolve(&wanted)),
                    );
                }
                Target::None | Target::Unsure => {
                    cx.doubt(&source);
                    cx.doubt(&target);
                }
            },
        }
        break;
    }
    Ok(place.borrow(mutability).wrap(Kind::Coerce, wanted))
}

/// Whether two types differ only in their integers, which a spec and the library may mix.
fn fits_leniently(cx: &Checker, a: &Ty, b: &Ty) -> bool {
    fn widened(ty: &Ty) -> Ty {
        if ty.is_number() {
            Ty::Exact
        } else {
            ty.map(&mut widened)
        }
    }
    cx.types.table.is_lenient && same(&widened(a), &widened(b)) != Answer::No
}

/// Coerces the branches of an `if` or a `match`, or an array's elements, to one type.
pub fn join(
    cx: &mut Checker,
    branches: Vec<Expr>,
    expected: Option<&Ty>,
) -> Result<(Vec<Expr>, Ty)> {
    let mut ty = match expected.filter(|ty| !cx.shallow(ty).is_blank()) {
        Some(expected) => expected.clone(),
        None => widest(cx, &branches),
    };
    let differs = |branch: &Expr| {
        cx.shallow(&branch.ty).is_number() && cx.shallow(&branch.ty) != cx.shallow(&ty)
    };
    if cx.types.table.is_lenient
        && expected.is_none()
        && cx.shallow(&ty).is_number()
        && branches.iter().any(differs)
    {
        ty = Ty::Exact;
    }
    let mut coerced = Vec::new();
    for branch in branches {
        coerced.push(coerce(cx, branch, &ty)?);
    }
    Ok((coerced, ty))
}

/// The first of the branches' types that the others are likeliest to coerce to. If they do not, that is an error.
fn widest(cx: &Checker, branches: &[Expr]) -> Ty {
    let rank = |ty: &Ty| match cx.resolve(ty) {
        Ty::Never => 0,
        Ty::Tuple(parts) if parts.is_empty() => 1,
        ty if cx.is_foreign(&ty) => 2,
        Ty::Ref(mutability, pointee) => {
            3 + 2 * u8::from(matches!(*pointee, Ty::Slice(_) | Ty::Str))
                + u8::from(!mutability.is_mutable())
        }
        Ty::Exact => 4,
        _ => 3,
    };
    let mut widest = Ty::Never;
    for branch in branches {
        if rank(&branch.ty) > rank(&widest) {
            widest = branch.ty.clone();
        }
    }
    widest
}

fn is_coercible(ty: &Ty) -> bool {
    matches!(
        ty,
        Ty::Ref(..) | Ty::Fn(_) | Ty::Owned(Owner::Box | Owner::Rc | Owner::Arc, _)
    )
}

/// rustc takes a block with no value for another type only if it never ends.
fn must_diverge(cx: &Checker, expr: &Expr, to: &Ty) -> bool {
    matches!(expr.kind, Kind::Block(_, None))
        && cx.dialect() == Dialect::Rust
        && !cx.is_foreign(to)
        && !to.is_blank()
}

/// Relates what two owning pointers of one kind lead to.
fn unsize(cx: &mut Checker, source: &Ty, pointee: &Ty, at: Loc) -> Result<()> {
    match (cx.shallow(source), cx.shallow(pointee)) {
        (Ty::Array(element, _), Ty::Slice(wanted)) => cx.unify(&element, &wanted, at),
        (source, pointee) if cx.is_foreign(&source) || cx.is_foreign(&pointee) => {
            cx.doubt(&source);
            cx.doubt(&pointee);
            Ok(())
        }
        (source, pointee) => cx.unify(&source, &pointee, at),
    }
}
