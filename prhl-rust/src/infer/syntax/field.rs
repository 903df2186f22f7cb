//! Fields, by name and through any pointers.

use super::coerce::{self, MAX_DEREFS, Target};
use super::expr::check;
use super::{Checker, pure};
use crate::failure::{Result, did_you_mean};
use crate::infer::typed::{Expr, Kind};
use crate::resolve::Visibility;
use crate::tokens::{Loc, name};
use crate::ty::{Adt, Dialect, Field, Ty, Variant};

/// Whether a field can be used here. `None` if that is not known.
pub fn sees_field(cx: &Checker, adt: Adt, variant: usize, index: usize) -> Option<bool> {
    let variants = adt.0.variants();
    let visibility = match &variants[variant].1.iter().nth(index)?.vis {
        syn::Visibility::Inherited if !adt.is_enum() => Visibility::Private,
        syn::Visibility::Restricted(within) if within.path.is_ident("super") => Visibility::Super,
        syn::Visibility::Restricted(within) if within.path.is_ident("crate") => {
            return Some(cx.scope.module.is_in_crate_of(adt.0.module));
        }
        syn::Visibility::Restricted(_) => Visibility::Restricted,
        _ => Visibility::Public,
    };
    // A spec may speak of private fields, but for those that only the model of std has.
    if cx.in_spec() && !adt.0.in_library() {
        return Some(true);
    }
    cx.scope.module.sees(adt.0.module, visibility)
}

/// The fields of a tuple, a struct or a variant.
pub fn fields_of(cx: &mut Checker, ty: &Ty, variant: usize, at: Loc) -> Result<Vec<Field>> {
    let mut fields = match cx.resolve(ty) {
        Ty::Adt(adt, args) => cx.definitions.variants(adt, &args)[variant].fields.clone(),
        Ty::Tuple(parts) => Variant::tuple(&parts).fields,
        _ => Vec::new(),
    };
    for field in &mut fields {
        field.ty = cx.types.normalize(&field.ty, at)?;
    }
    Ok(fields)
}

fn member_name(member: &syn::Member) -> String {
    match member {
        syn::Member::Named(ident) => name(ident),
        syn::Member::Unnamed(index) => index.index.to_string(),
    }
}

/// The field that a struct expression or a pattern names. rustc checks that it is visible.
pub fn named_field(
    cx: &Checker,
    ty: &Ty,
    fields: &[Field],
    member: &syn::Member,
    at: Loc,
) -> Result<Field> {
    let wanted = member_name(member);
    if let Some(field) = fields.iter().find(|field| field.name == wanted) {
        return Ok(field.clone());
    }
    let suggestion = did_you_mean(&wanted, fields.iter().map(|field| field.name.clone()));
    cx.error(
        at,
        format!("`{}` has no field `{wanted}`{suggestion}", cx.resolve(ty)),
    )
}

pub fn field(cx: &mut Checker, written: &syn::ExprField, at: Loc) -> Result<Expr> {
    let mut base = check(cx, &written.base, None)?;
    let wanted = member_name(&written.member);
    let mut derefs = 0;
    while derefs < MAX_DEREFS {
        let ty = cx.types.known(&base.ty)?;
        let fields = if ty.is_enum() {
            Vec::new()
        } else {
            fields_of(cx, &ty, 0, at)?
        };
        if let Some(field) = fields.iter().find(|field| field.name == wanted) {
            // A field that is private here may be another's, reached through `Deref`.
            let is_visible = if let Ty::Adt(adt, _) = ty {
                sees_field(cx, adt, 0, field.index)
            } else {
                Some(true)
            };
            // So may one that only some builds have.
            let has_rival = (is_visible.is_none() || field.ty == Ty::Unknown)
                && !matches!(coerce::deref_target(cx, &ty, at)?, Target::None);
            match is_visible {
                _ if has_rival => break,
                Some(false) => {}
                _ => {
                    return Ok(Expr::new(
                        Kind::Field(base.into(), field.index),
                        field.ty.clone(),
                        at,
                    ));
                }
            }
        }
        match coerce::deref_target(cx, &ty, at)? {
            Target::Known(target) => base = base.wrap(Kind::Deref, target),
            Target::None if cx.dialect() != Dialect::Rust && !ty.is_opaque() => {
                if fields.is_empty() {
                    return cx.error(at, format!("`{ty}` has no fields"));
                }
                let others: Vec<Field> = fields
                    .into_iter()
                    .filter(|field| field.name != wanted)
                    .collect();
                return Err(named_field(cx, &ty, &others, &written.member, at)
                    .err()
                    .expect("it is not among them"));
            }
            Target::None | Target::Unsure => break,
        }
        derefs += 1;
    }
    if let Some((key, ty)) = pure::foreign_field(cx, (&base, derefs), &wanted, written) {
        return Ok(Expr::new(Kind::ForeignField(base.into(), key), ty, at));
    }
    Ok(Expr {
        at,
        ..coerce::inside(cx, base)
    })
}
