//! Patterns, against the types of the places that they match.

use super::place::Rights;
use super::{Checker, expr, require};
use crate::elaborate::form::{LocalId, Pat};
use crate::failure::Result;
use crate::tokens::Loc;
use crate::ty::{Dialect, Mutability, Ty};

/// Checks a pattern on a value of its own. `must_match` if nothing happens when it does not.
pub fn check(cx: &mut Checker, pat: &Pat, ty: &Ty, must_match: bool, at: Loc) -> Result<()> {
    check_in(cx, pat, ty, Rights::of_value(true), must_match, at)
}

pub fn check_in(
    cx: &mut Checker,
    pat: &Pat,
    ty: &Ty,
    rights: Rights,
    must_match: bool,
    at: Loc,
) -> Result<()> {
    let unfit = || format!("a pattern does not fit the `{ty}` that it matches");
    let mut parts: Vec<(&Pat, Ty)> = Vec::new();
    match pat {
        Pat::Wild => {}
        Pat::Bind {
            local,
            by_ref,
            also,
        } => {
            check_binding(cx, *local, *by_ref, ty, rights, at)?;
            parts.push((also, ty.clone()));
        }
        Pat::Deref(inner) => {
            let Ty::Ref(_, pointee) = ty else {
                return require(false, at, unfit);
            };
            return check_in(cx, inner, pointee, rights.behind(ty), must_match, at);
        }
        Pat::Compare(tests) => {
            for (_, constant) in tests {
                expr::check(cx, constant)?;
                require(
                    expr::are_comparable(cx, ty, &constant.ty) && !ty.is_handle(),
                    at,
                    unfit,
                )?;
            }
        }
        Pat::Fields { variant, fields } => {
            for (field, part) in fields {
                parts.push((part, expr::field_type(cx, ty, *variant, field, at)?));
            }
        }
        Pat::Slice { front, rest, back } => {
            let (Ty::Slice(element) | Ty::Array(element, _)) = ty else {
                return require(false, at, unfit);
            };
            for part in front.iter().chain(back) {
                parts.push((part, (**element).clone()));
            }
            if let Some(rest) = rest {
                parts.push((rest, ty.without_elements(front.len() + back.len())));
            }
        }
        Pat::Or(cases) => {
            for case in cases {
                check_in(cx, case, ty, rights, false, at)?;
            }
        }
        Pat::Unseen { locals, .. } => {
            // With no variable to take it, the `&mut` would not escape. No constant always matches one.
            let is_lost = must_match && locals.is_empty() && ty.is_handle();
            require(!is_lost, at, || {
                format!("a `{ty}` is neither bound nor given up")
            })?;
            for local in locals {
                cx.bind(*local);
            }
        }
    }
    for (part, ty) in parts {
        check_in(cx, part, &ty, rights, must_match, at)?;
    }
    Ok(())
}

fn check_binding(
    cx: &mut Checker,
    local: LocalId,
    by_ref: Option<Mutability>,
    ty: &Ty,
    rights: Rights,
    at: Loc,
) -> Result<()> {
    let declared = cx.bind(local);
    let found = by_ref.map_or(ty.clone(), |mutability| ty.clone().reference(mutability));
    require(cx.converts(&found, &declared), at, || {
        format!("a `{found}` is bound to a variable of type `{declared}`")
    })?;
    let is_lost =
        by_ref == Some(Mutability::Mutable) && !rights.write && cx.dialect != Dialect::Spec;
    require(!is_lost, at, || {
        "a place that cannot be written is bound by `ref mut`".into()
    })
}
