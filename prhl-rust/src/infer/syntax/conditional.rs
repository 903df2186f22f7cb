//! Statements, arms and fields that only some builds have.

use super::{Checker, require_plain};
use crate::failure::{Failure, Result};
use crate::infer::definitions::conditions;
use crate::infer::typed::{Expr, Kind};
use crate::tokens::{Loc, is_named};
use crate::ty::{IntTy, Ty};

fn others(attributes: &[syn::Attribute]) -> Vec<syn::Attribute> {
    attributes
        .iter()
        .filter(|attribute| !is_named(attribute.path(), "cfg"))
        .cloned()
        .collect()
}

/// Whether the attributes can do nothing but remove what they are on.
pub fn has_only_conditions(attributes: &[syn::Attribute]) -> bool {
    require_plain(&others(attributes)).is_ok()
}

/// Reads code that has these attributes. Also gives the condition under which a build has it, unless all do.
pub fn check<T>(
    cx: &mut Checker,
    attributes: &[syn::Attribute],
    read: impl FnOnce(&mut Checker) -> Result<T>,
) -> Result<(T, Option<Expr>)> {
    require_plain(&others(attributes))?;
    let conditions = conditions(attributes);
    if conditions.is_empty() {
        return Ok((read(cx)?, None));
    }
    let at = Loc::of(&attributes[0]);
    let open = cx.types.table.open_integers();
    let outer = cx
        .own_code
        .as_mut()
        .map(|own_code| std::mem::replace(&mut own_code.is_conditional, true));
    let checked = read(cx);
    if let (Some(own_code), Some(outer)) = (&mut cx.own_code, outer) {
        own_code.is_conditional = outer;
    }
    let checked = checked?;
    cx.types.settle()?;
    if open
        .iter()
        .any(|ty| matches!(cx.shallow(ty), Ty::Int(own) if own != IntTy::I32))
    {
        let what = "code under `cfg` that settles the type of a number, which other builds may infer otherwise";
        return Err(Failure::unsupported(
            at,
            what,
            "write the number's type out",
        ));
    }
    let tests = conditions
        .into_iter()
        .map(|condition| Expr::new(Kind::Cfg(condition), Ty::Bool, at));
    Ok((checked, tests.reduce(both)))
}

pub fn both(first: Expr, second: Expr) -> Expr {
    first.wrap(|first| Kind::And(first, second.into()), Ty::Bool)
}
