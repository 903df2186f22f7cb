//! Places, with the calls that overloaded dereferences and indices stand for.

use super::builder::Builder;
use super::form::{Definition, Expr, Kind, Place, PlaceKind};
use super::{call, expr};
use crate::failure::Result;
use crate::infer::traits::Answer;
use crate::infer::typed::{self, Kind as Typed};
use crate::tokens::Loc;
use crate::ty::{Mutability, Trait, Ty};

/// What is done with a place, which decides between `Deref` and `DerefMut`.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Write,
    /// It is handed to a method whose signature is not known.
    Either,
}

impl Access {
    fn mutability(self) -> Mutability {
        Mutability::of(self != Access::Read)
    }
}

/// The place that an expression names, or a temporary with its value.
pub fn place(cx: &mut Builder, expr: &typed::Expr, access: Access) -> Result<Place> {
    let at = expr.at;
    match &expr.kind {
        Typed::Local(local) if cx.in_old && *local < cx.body.parameter_locals => Ok(Place::new(
            PlaceKind::Entry(*local),
            cx.locals[*local].ty.clone(),
            at,
        )),
        Typed::Local(local) => Ok(cx.local(*local, at)),
        Typed::Field(base, index) => {
            let expected = cx.ty(&base.ty);
            let base = place(cx, base, access)?;
            if !base.ty.same_head(&expected) || base.ty.is_opaque() {
                return Ok(inside(cx, base, Vec::new(), expr, access));
            }
            let field = cx.program.layout(&base.ty).variants[0].fields[*index].clone();
            let ty = field.ty.clone();
            Ok(Place::new(PlaceKind::Field(base, field), ty, at))
        }
        Typed::Deref(pointer) => {
            let is_shared = matches!(cx.ty(&pointer.ty), Ty::Ref(Mutability::Shared, _));
            let base = place(cx, pointer, if is_shared { Access::Read } else { access })?;
            if base.ty.pointee().is_some() {
                return Ok(Place {
                    at,
                    ..base.pointee()
                });
            }
            Ok(overloaded(cx, "Deref", base, Vec::new(), expr, access))
        }
        Typed::Index(base, index) => {
            let base = place(cx, base, access)?;
            let index = expr::value(cx, index)?;
            match selected(&base.ty, &index.ty) {
                Some(ty) => Ok(Place::new(PlaceKind::Index(base, index), ty, at)),
                None => Ok(overloaded(cx, "Index", base, vec![index], expr, access)),
            }
        }
        Typed::Inside(base) => {
            let base = place(cx, base, access)?;
            Ok(inside(cx, base, Vec::new(), expr, access))
        }
        Typed::ForeignField(base, key) => {
            let base = place(cx, base, access)?;
            if access == Access::Write || (access == Access::Either && is_writable(cx, &base)) {
                return Ok(inside(cx, base, Vec::new(), expr, access));
            }
            let ty = cx.ty(&expr.ty);
            let symbol = cx.program.unread_symbol(key.map(&mut |ty| cx.ty(ty)), &ty);
            Ok(Expr::new(
                Kind::Pure(symbol, vec![base.borrow(Mutability::Shared)]),
                ty,
                at,
            )
            .temporary(Mutability::Shared))
        }
        _ => {
            let value = expr::value(cx, expr)?;
            // A reference need not be stored for what it leads to to be written.
            let mutability = if matches!(value.ty, Ty::Ref(..)) {
                Mutability::Shared
            } else {
                access.mutability()
            };
            Ok(value.temporary(mutability))
        }
    }
}

/// What a built-in index selects from a sequence.
fn selected(sequence: &Ty, index: &Ty) -> Option<Ty> {
    let element = sequence.element()?.clone();
    match index.as_std() {
        Some((name, bounds)) if name.starts_with("Range") && bounds.iter().all(Ty::is_number) => {
            Some(if *sequence == Ty::Str {
                Ty::Str
            } else {
                element.slice()
            })
        }
        _ => (index.is_number() && *sequence != Ty::Str).then_some(element),
    }
}

fn inside(
    cx: &Builder,
    base: Place,
    operands: Vec<Expr>,
    whole: &typed::Expr,
    access: Access,
) -> Place {
    Place::new(
        PlaceKind::Inside(access.mutability(), base, operands),
        cx.ty(&whole.ty),
        whole.at,
    )
}

/// `*Deref::deref(&base)`, `*Index::index(&base, index)`, or the same with their `Mut` traits.
fn overloaded(
    cx: &mut Builder,
    name: &str,
    base: Place,
    operands: Vec<Expr>,
    whole: &typed::Expr,
    access: Access,
) -> Place {
    let types: Vec<Ty> = [&base.ty]
        .into_iter()
        .chain(operands.iter().map(|operand| &operand.ty))
        .cloned()
        .collect();
    let mutable_name = format!("{name}Mut");
    let may_write = || {
        is_writable(cx, &base)
            && cx
                .traits
                .holds(&Trait::std(&mutable_name).of(types.clone()))
                != Answer::No
    };
    let (mutability, name, method) = match access {
        Access::Either if may_write() => return inside(cx, base, operands, whole, access),
        Access::Write => (
            Mutability::Mutable,
            &*mutable_name,
            format!("{}_mut", name.to_lowercase()),
        ),
        Access::Read | Access::Either => (Mutability::Shared, name, name.to_lowercase()),
    };
    match call::std_method(cx, name, &method, types)
        .filter(|instance| instance.signature.result.pointee().is_some())
    {
        Some(instance)
            if instance.definition != Definition::Unseen
                || cx.program.may_be_promised(&instance) =>
        {
            let args = [borrow_place(base, mutability)]
                .into_iter()
                .chain(operands)
                .collect();
            call::of_instance(instance, args, whole.at)
                .temporary(Mutability::Shared)
                .pointee()
        }
        _ => inside(cx, base, operands, whole, access),
    }
}

/// A value as a place. One that was just read from a place is that place.
pub fn of_value(value: Expr, mutability: Mutability) -> Place {
    match value.kind {
        Kind::Read(place) => place,
        _ => value.temporary(mutability),
    }
}

pub fn borrow(cx: &mut Builder, expr: &typed::Expr, mutability: Mutability) -> Result<Expr> {
    let access = if mutability.is_mutable() {
        Access::Write
    } else {
        Access::Read
    };
    Ok(borrow_place(place(cx, expr, access)?, mutability))
}

pub fn borrow_place(mut place: Place, mutability: Mutability) -> Expr {
    if let (PlaceKind::Temporary(own, _), Mutability::Mutable) = (&mut *place.kind, mutability) {
        *own = Mutability::Mutable;
    }
    place.borrow(mutability)
}

/// The receiver of a method whose signature is not known.
pub fn lend(cx: &mut Builder, expr: &typed::Expr) -> Result<Expr> {
    if !expr.is_place() {
        return expr::value(cx, expr);
    }
    let place = place(cx, expr, Access::Either)?;
    if is_writable(cx, &place) {
        let (ty, at): (Ty, Loc) = (place.ty.clone().mutable(), place.at);
        return Ok(Expr::new(Kind::Lend(place), ty, at));
    }
    // Nothing can be moved out from behind a pointer.
    Ok(if is_behind_pointer(&place) {
        place.borrow(Mutability::Shared)
    } else {
        place.read()
    })
}

fn is_behind_pointer(place: &Place) -> bool {
    match &*place.kind {
        PlaceKind::Local(_) | PlaceKind::Entry(_) | PlaceKind::Temporary(..) => false,
        PlaceKind::Deref(base) => {
            !matches!(base.ty, Ty::Owned(crate::ty::Owner::Box, _)) || is_behind_pointer(base)
        }
        PlaceKind::Field(base, _) | PlaceKind::Index(base, _) | PlaceKind::Inside(_, base, _) => {
            is_behind_pointer(base)
        }
    }
}

/// Whether the borrow checker may let a place be borrowed mutably.
pub fn is_writable(cx: &Builder, place: &Place) -> bool {
    match &*place.kind {
        // A spec changes nothing, so what it hands to a method is only read.
        _ if cx.dialect == crate::ty::Dialect::Spec => false,
        PlaceKind::Local(local) => cx.locals[*local].is_mutable,
        PlaceKind::Entry(_) => false,
        PlaceKind::Field(base, _) | PlaceKind::Index(base, _) => is_writable(cx, base),
        PlaceKind::Inside(mutability, ..) | PlaceKind::Temporary(mutability, _) => {
            mutability.is_mutable()
        }
        PlaceKind::Deref(base) => match &base.ty {
            Ty::Ref(mutability, _) => mutability.is_mutable() && !is_frozen(base),
            Ty::Owned(owner, _) => !owner.is_shared() && is_writable(cx, base),
            _ => false,
        },
    }
}

/// Whether a place is behind a shared pointer.
fn is_frozen(place: &Place) -> bool {
    match &*place.kind {
        PlaceKind::Local(_)
        | PlaceKind::Entry(_)
        | PlaceKind::Temporary(..)
        | PlaceKind::Inside(..) => false,
        PlaceKind::Field(base, _) | PlaceKind::Index(base, _) => is_frozen(base),
        PlaceKind::Deref(base) => match &base.ty {
            Ty::Ref(Mutability::Shared, _) => true,
            Ty::Owned(owner, _) if owner.is_shared() => true,
            _ => is_frozen(base),
        },
    }
}
