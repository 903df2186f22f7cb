//! What rustc infers of a collection's elements from std's impls that fill it, convert it and index it.

use super::Inference;
use super::rules::{DONE, Outcome, wait};
use crate::tokens::Loc;
use crate::ty::{Owner, Ty};

/// What one of std's collections is filled with.
fn entry(collection: &Ty) -> Option<Ty> {
    match (collection, collection.as_std()) {
        (Ty::Owned(_, slice), _) if let Ty::Slice(element) = &**slice => Some((**element).clone()),
        (_, Some(("VecDeque" | "HashSet" | "BTreeSet", [element]))) => Some(element.clone()),
        (_, Some(("HashMap" | "BTreeMap", pair))) => Some(Ty::Tuple(pair.to_vec())),
        _ => None,
    }
}

/// Whether the orphan rule lets another crate write an impl of std's trait for std's type, with this as its argument.
fn may_be_local(ty: &Ty) -> bool {
    ty.peeled().as_own().is_some() || ty.peeled().is_opaque()
}

pub(super) fn collect(cx: &mut Inference, target: &Ty, item: &Ty, at: Loc) -> Outcome {
    match (target.as_std(), item.as_std(), entry(target)) {
        _ if target.is_blank() => return wait(cx, &[target, item]),
        (Some(("Option" | "Result", _)), ..) if item.is_blank() => {
            return wait(cx, &[item, target]);
        }
        (Some((outer @ ("Option" | "Result"), wholes)), Some((own, parts)), _) if outer == own => {
            cx.unify(
                &Ty::Tuple(parts[1..].to_vec()),
                &Ty::Tuple(wholes[1..].to_vec()),
                at,
            )?;
            cx.require_trait(
                "FromIterator",
                vec![wholes[0].clone(), parts[0].clone()],
                at,
            )?;
        }
        (.., Some(entry))
            if matches!(target, Ty::Owned(Owner::Vec, _))
                || !may_be_local(item)
                || entry.is_blank() =>
        {
            cx.unify(item, &entry, at)?
        }
        _ => {
            cx.table.doubt(target);
            cx.table.doubt(item);
        }
    }
    DONE
}

/// A collection takes its entries, or references to them.
pub(super) fn extend(cx: &mut Inference, target: &Ty, item: &Ty, at: Loc) -> Outcome {
    let Some(entry) = entry(target).filter(|_| !may_be_local(item)) else {
        return Ok(None);
    };
    match item {
        _ if item.is_blank() => wait(cx, &[item, target]),
        Ty::Ref(_, pointee) if entry.is_integer() && pointee.is_integer() => {
            cx.unify(pointee, &entry, at).and(DONE)
        }
        _ if item.any(&|part| matches!(part, Ty::Ref(..))) => Ok(None),
        _ => cx.unify(item, &entry, at).and(DONE),
    }
}

/// A conversion from one sequence or collection to another keeps the type of the elements.
pub(super) fn convert(cx: &mut Inference, target: &Ty, source: &Ty, at: Loc) -> Outcome {
    let element = |ty: &Ty| match ty {
        Ty::Ref(_, sequence) => sequence.element().cloned(),
        _ => ty.element().cloned().or_else(|| entry(ty)),
    };
    match (element(target), element(source)) {
        (Some(made), Some(given)) => cx.unify(&given, &made, at).and(DONE),
        _ => Ok(None),
    }
}

pub(super) fn index(
    cx: &mut Inference,
    container: &Ty,
    index: &Ty,
    output: Option<&Ty>,
    at: Loc,
) -> Outcome {
    let selected = match (container.as_std(), index) {
        (Some(("VecDeque", [element])), _) if index.is_integer() => {
            cx.unify(index, &cx.traits.definitions.usize(), at)?;
            element
        }
        (Some(("HashMap" | "BTreeMap", [key, value])), Ty::Ref(_, borrowed)) => {
            cx.require_trait("PartialEq", vec![key.clone(), (**borrowed).clone()], at)?;
            value
        }
        _ => return Ok(None),
    };
    if let Some(output) = output {
        cx.unify(selected, output, at)?;
    }
    DONE
}
