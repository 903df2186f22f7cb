//! Recursive helpers that depend on nothing but their arguments. Each is unfolded once, and from there on is a fold
//! if it is a [recurrence], or else a symbol.

use super::shape::{self, Source};
use super::site;
use super::value::Val;
use super::{Flow, Lowerer, Stop, recurrence, validity};
use crate::elaborate::form::Instance;
use crate::ty::Ty;

/// The value of a call of a helper from inside itself, if it is such a function.
pub fn applied(cx: &mut Lowerer, instance: &Instance, args: &[Val]) -> Flow<Option<Val>> {
    let Some(symbol) = cx.program().symbol(instance) else {
        return Ok(None);
    };
    if let Some(value) = recurrence::probed(cx, instance, &symbol, args)? {
        return Ok(Some(value));
    }
    if !is_function(cx, instance, &symbol)? {
        return Ok(None);
    }
    if let Some(value) = recurrence::as_fold(cx, instance, &symbol, args)? {
        return Ok(Some(value));
    }
    let terms = shape::all_argument_terms(cx, args, &instance.signature.params)?;
    // It may panic or never end, which makes a spec undefined.
    let returns = shape::fresh(
        cx,
        &Ty::Bool,
        &format!("{symbol} returns"),
        Source::Function(&terms),
    )?;
    cx.assume(returns.term());
    site::approximate(
        cx,
        &format!("what the recursive helper `{}` gives", instance.item.name),
    );
    shape::fresh(
        cx,
        &instance.signature.result,
        &symbol,
        Source::Function(&terms),
    )
    .map(Some)
}

/// Whether its body has no unknown in it, whatever its arguments are, given that its calls of itself have none.
fn is_function(cx: &mut Lowerer, instance: &Instance, symbol: &str) -> Flow<bool> {
    if let Some(&known) = cx.findings.functions.get(symbol) {
        return Ok(known);
    }
    let signature = &instance.signature;
    let has_handle = |ty: &Ty| ty.any(&|part| validity::carries_handle(cx, part));
    if signature
        .params
        .iter()
        .chain([&signature.result])
        .any(has_handle)
    {
        return Ok(false);
    }
    let earlier = cx.findings.functions.clone();
    cx.findings.functions.insert(symbol.into(), true);
    let anything = site::unseen(cx, "an argument");
    let unfolded = cx.block(|cx| {
        let mut args = Vec::new();
        for ty in &signature.params {
            args.push(shape::fresh(cx, ty, "argument", Source::Unknown(anything))?);
        }
        recurrence::outermost_call(cx, instance, &args)
    });
    let is_unknown =
        |at: usize| Some(at) != cx.findings.approximation && cx.findings.sites[at].is_unknown();
    let is_function = match unfolded {
        Ok(_) => !(anything + 1..cx.findings.sites.len()).any(is_unknown),
        Err(Stop::Refused(_)) => false,
        Err(stop) => return Err(stop),
    };
    if !is_function {
        // What was found meanwhile may rest on this one being a function.
        cx.findings.functions = earlier;
        cx.findings.functions.insert(symbol.into(), false);
    }
    Ok(is_function)
}
