//! Calls of which all that is known is a spec: the function's own, or a callee's.

use super::shape::{self, Source};
use super::spec::{self, Clause};
use super::value::{Slot, Val};
use super::{Flow, Lowerer, Stop, escape, storage};
use crate::elaborate::Contract;
use crate::elaborate::form::Pat;
use crate::ty::Ty;
use crate::validate::Valid;
use prhl_core::Term;

/// The call returns after fewer calls than its caller does, so by induction its specs hold of it, even where the two
/// call each other.
pub fn call(
    cx: &mut Lowerer,
    contracts: &[Contract<Valid>],
    args: &[Val],
    ty: &Ty,
    site: usize,
) -> Flow<Val> {
    let before: Vec<Val> = args
        .iter()
        .map(|arg| storage::frozen(cx, arg.clone()))
        .collect::<Flow<_>>()?;
    let result = escape::call(cx, args, ty, site)?;
    let is_usable = |contract: &&Contract<Valid>| {
        contract
            .pre
            .params
            .iter()
            .all(|(pat, _)| only_takes_apart(pat))
    };
    for contract in contracts.iter().filter(is_usable) {
        match cx.block(|cx| assume(cx, contract, [&before, args], &result, site)) {
            Ok((code, Some(()))) => cx.code.extend(code),
            Err(again @ Stop::Again(_)) => return Err(again),
            // A spec that cannot be stated here says nothing.
            Ok((_, None)) | Err(_) => {}
        }
    }
    // The result may borrow from an argument, which can then be written through it. A callee that keeps one argument
    // in another lets it escape, and so has no spec about its final value.
    if result.any(&|part| part.is_handle() || matches!(part, Val::Untracked(_)))
        || may_hide_a_borrow(cx, ty)
    {
        escape::all(cx, args, site)?;
    }
    Ok(result)
}

/// Whether a parameter's pattern binds just the parts of its argument. Otherwise matching it again after the call would not
/// give the final values of its variables.
fn only_takes_apart(pat: &Pat) -> bool {
    match pat {
        Pat::Wild => true,
        Pat::Bind { by_ref, also, .. } => by_ref.is_none() && matches!(**also, Pat::Wild),
        Pat::Fields { fields, .. } => fields.iter().all(|(_, field)| only_takes_apart(field)),
        _ => false,
    }
}

fn assume(
    cx: &mut Lowerer,
    contract: &Contract<Valid>,
    [before, after]: [&[Val]; 2],
    result: &Val,
    site: usize,
) -> Flow<()> {
    let mut finals = spec::on_entry(cx, &contract.post, after)?.to_vec();
    for (local, slot) in contract.post.locals.iter().zip(&mut finals) {
        if local.is_mutable {
            *slot = Some(Slot::of(shape::fresh(
                cx,
                &local.ty,
                "unknown",
                Source::Unknown(site),
            )?));
        }
    }
    let pre = spec::precondition(cx, Some(&contract.pre), before)?;
    let entry = spec::on_entry(cx, &contract.post, before)?;
    let post = spec::postcondition(cx, &contract.post, entry, &finals, result)?;
    cx.fact(
        &post
            .may_be_true()
            .not()
            .or(&Term::all(pre.iter().map(Clause::is_true))),
    );
    Ok(())
}

fn may_hide_a_borrow(cx: &Lowerer, ty: &Ty) -> bool {
    match ty {
        Ty::Foreign(..) | Ty::Projection(_) => true,
        Ty::Adt(..) => cx
            .program()
            .layout(ty)
            .field_types()
            .any(|field| may_hide_a_borrow(cx, field)),
        _ => ty
            .parts()
            .into_iter()
            .any(|part| may_hide_a_borrow(cx, part)),
    }
}
