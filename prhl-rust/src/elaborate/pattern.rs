//! Patterns, against the types of the places that they match.

use super::builder::Builder;
use super::expr;
use super::form::{LocalId, Pat, Place, PlaceKind};
use super::place::{self, Access};
use crate::failure::Result;
use crate::infer::typed::{self, Pat as Typed};
use crate::ty::{Mutability, Ty};

fn parts(pat: &Typed) -> Vec<&Typed> {
    match pat {
        Typed::Bind { also: inner, .. } | Typed::Deref(inner) => vec![inner],
        Typed::Fields { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
        Typed::Slice { front, rest, back } => {
            front.iter().chain(rest.as_deref()).chain(back).collect()
        }
        Typed::Or(cases) => cases.iter().collect(),
        Typed::Wild | Typed::Compare(_) | Typed::Unseen { .. } => Vec::new(),
    }
}

/// Whether a pattern may borrow mutably. With `through_references`, that counts what a reference in the place leads to.
fn borrows_mutably(pat: &Typed, through_references: bool) -> bool {
    match pat {
        Typed::Bind {
            by_ref: Some(Mutability::Mutable),
            ..
        }
        | Typed::Unseen { lends: true, .. } => true,
        Typed::Deref(_) if !through_references => false,
        _ => parts(pat)
            .into_iter()
            .any(|part| borrows_mutably(part, through_references)),
    }
}

fn add_locals(pat: &Typed, found: &mut Vec<LocalId>) {
    match pat {
        Typed::Bind { local, .. } => found.push(*local),
        Typed::Unseen { locals, .. } => found.extend(locals),
        _ => {}
    }
    for part in parts(pat) {
        add_locals(part, found);
    }
}

fn locals(pat: &Typed) -> Vec<LocalId> {
    let mut found = Vec::new();
    add_locals(pat, &mut found);
    found.sort_unstable();
    found.dedup();
    found
}

/// The place that some patterns are matched against.
pub fn scrutinee(cx: &mut Builder, value: &typed::Expr, patterns: &[&Typed]) -> Result<Place> {
    let is_written = patterns
        .iter()
        .any(|pat| borrows_mutably(pat, value.is_place()));
    let mut place = place::place(
        cx,
        value,
        if is_written {
            Access::Write
        } else {
            Access::Read
        },
    )?;
    if let PlaceKind::Temporary(mutability, _) = &mut *place.kind {
        *mutability = Mutability::of(is_written);
    }
    Ok(place)
}

/// The pattern of a `let` that has no value, which only brings its locals into being.
pub fn declaration(pat: &Typed) -> Pat {
    Pat::Unseen {
        locals: locals(pat),
        lends: false,
    }
}

pub fn pattern(cx: &mut Builder, pat: &Typed, ty: &Ty) -> Result<Pat> {
    let each = |cx: &mut Builder, pats: &[Typed], ty: &Ty| {
        pats.iter()
            .map(|pat| pattern(cx, pat, ty))
            .collect::<Result<Vec<_>>>()
    };
    Ok(match (pat, ty) {
        (Typed::Wild, _) => Pat::Wild,
        (
            Typed::Bind {
                local,
                by_ref,
                also,
            },
            _,
        ) => Pat::Bind {
            local: *local,
            by_ref: *by_ref,
            also: pattern(cx, also, ty)?.into(),
        },
        (Typed::Or(cases), _) => Pat::Or(each(cx, cases, ty)?),
        (Typed::Deref(inner), Ty::Ref(_, pointee)) => {
            Pat::Deref(pattern(cx, inner, pointee)?.into())
        }
        (Typed::Compare(tests), _) if !ty.is_opaque() => {
            let mut constants = Vec::new();
            for (comparison, constant) in tests {
                constants.push((*comparison, expr::value(cx, constant)?));
            }
            Pat::Compare(constants)
        }
        (
            Typed::Fields {
                ty: own,
                variant,
                fields: given,
            },
            _,
        ) if cx.ty(own).same_head(ty) && !ty.is_opaque() => {
            let layout = cx.program.layout(ty);
            let mut fields = Vec::new();
            for (index, part) in given {
                let field = layout.variants[*variant].fields[*index].clone();
                let part = pattern(cx, part, &field.ty)?;
                fields.push((field, part));
            }
            Pat::Fields {
                variant: *variant,
                fields,
            }
        }
        (Typed::Slice { front, rest, back }, Ty::Slice(element) | Ty::Array(element, _)) => {
            let rest_ty = ty.without_elements(front.len() + back.len());
            Pat::Slice {
                front: each(cx, front, element)?,
                rest: rest
                    .as_ref()
                    .map(|rest| pattern(cx, rest, &rest_ty))
                    .transpose()?
                    .map(Box::new),
                back: each(cx, back, element)?,
            }
        }
        // At these generic arguments, less is known of the type than the pattern needs.
        _ => Pat::Unseen {
            locals: locals(pat),
            lends: borrows_mutably(pat, false),
        },
    })
}
