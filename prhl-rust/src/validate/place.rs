//! Places: their types, and whether they can be written or moved from.

use super::{Checker, expr, require, same};
use crate::elaborate::form::{Place, PlaceKind};
use crate::failure::Result;
use crate::ty::{Dialect, Mutability, Ty};

/// What can be done with a place.
#[derive(Clone, Copy)]
pub struct Rights {
    pub write: bool,
    /// Whether a `&mut` in it can be written through.
    pub write_through: bool,
    pub is_borrowed: bool,
}

impl Rights {
    pub fn of_value(write: bool) -> Rights {
        Rights {
            write,
            write_through: true,
            is_borrowed: false,
        }
    }

    /// The rights to what a pointer in this place leads to.
    pub fn behind(self, pointer: &Ty) -> Rights {
        match pointer {
            Ty::Ref(Mutability::Mutable, _) => Rights {
                write: self.write_through,
                is_borrowed: true,
                ..self
            },
            Ty::Owned(owner, _) if !owner.is_shared() => self,
            _ => Rights {
                write: false,
                write_through: false,
                is_borrowed: true,
            },
        }
    }
}

pub fn check(cx: &mut Checker, place: &Place) -> Result<Rights> {
    let at = place.at;
    let (ty, rights) = match &*place.kind {
        PlaceKind::Local(local) => {
            let declared = &cx.function.locals[*local];
            require(cx.bound[*local], at, || {
                format!("`{}` is neither bound nor captured here", declared.name)
            })?;
            (declared.ty.clone(), Rights::of_value(declared.is_mutable))
        }
        PlaceKind::Entry(local) => (
            cx.function.locals[*local].ty.clone(),
            Rights::of_value(false),
        ),
        PlaceKind::Field(base, field) => {
            let rights = check(cx, base)?;
            require(!base.ty.is_enum(), at, || {
                "an enum has no fields of its own".into()
            })?;
            (expr::field_type(cx, &base.ty, 0, field, at)?, rights)
        }
        PlaceKind::Deref(base) => {
            let rights = check(cx, base)?.behind(&base.ty);
            require(base.ty.pointee().is_some(), at, || {
                format!("a `{}` is no pointer", base.ty)
            })?;
            (base.ty.pointee().cloned().unwrap_or(Ty::Unknown), rights)
        }
        PlaceKind::Index(base, index) => {
            let rights = check(cx, base)?;
            expr::check(cx, index)?;
            let selected = selected(cx, &base.ty, &index.ty);
            require(selected.is_some(), at, || {
                format!("a `{}` is not indexed by a `{}`", base.ty, index.ty)
            })?;
            (selected.unwrap_or(Ty::Unknown), rights)
        }
        PlaceKind::Inside(mutability, base, operands) => {
            check(cx, base)?;
            expr::check_all(cx, operands)?;
            (place.ty.clone(), Rights::of_value(mutability.is_mutable()))
        }
        PlaceKind::Temporary(mutability, value) => {
            expr::check(cx, value)?;
            (value.ty.clone(), Rights::of_value(mutability.is_mutable()))
        }
    };
    same(&ty, &place.ty, at)?;
    Ok(rights)
}

fn selected(cx: &Checker, sequence: &Ty, index: &Ty) -> Option<Ty> {
    let is_position = |ty: &Ty| {
        *ty == cx.program.definitions.usize() || (cx.dialect != Dialect::Rust && ty.is_number())
    };
    match (sequence, index.as_std()) {
        (Ty::Slice(element) | Ty::Array(element, _), None) if is_position(index) => {
            Some((**element).clone())
        }
        (_, Some((name, bounds)))
            if name.starts_with("Range") && bounds.iter().all(is_position) =>
        {
            match sequence {
                Ty::Str => Some(Ty::Str),
                _ => Some(sequence.element()?.clone().slice()),
            }
        }
        _ => None,
    }
}

/// A place that is written must be one whose writes are kept.
pub fn check_written(cx: &mut Checker, place: &Place) -> Result<()> {
    let rights = check(cx, place)?;
    // A spec that writes is reported as the user's mistake, when it is lowered.
    require(
        rights.write || cx.dialect == Dialect::Spec,
        place.at,
        || format!("`{}` is written, and cannot be", place.at.brief()),
    )
}

/// A copy of a value that rustc would not copy takes the writes that were meant for the original.
pub fn check_read(cx: &mut Checker, place: &Place) -> Result<()> {
    let rights = check(cx, place)?;
    let is_never_copied = matches!(
        place.ty.as_std(),
        Some(("Range" | "RangeFrom" | "RangeInclusive", _))
    ) || matches!(place.ty, Ty::Iter(_));
    let is_moved_out = cx.dialect == Dialect::Rust && rights.is_borrowed && is_never_copied;
    require(!is_moved_out, place.at, || {
        format!("a `{}` is copied from behind a reference", place.ty)
    })
}
