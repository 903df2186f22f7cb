//! Turns what can be iterated over into the one kind of iterator that the library models.

use super::builder::Builder;
use super::form::{Definition, Expr, Instance, Kind, PlaceKind};
use super::{call, expr, instance, place};
use crate::failure::Result;
use crate::infer::definitions::Receiver;
use crate::infer::typed::{self, Callee};
use crate::resolve::ItemKind;
use crate::tokens::Loc;
use crate::ty::{Generics, Mutability, Trait, Ty};

/// The provided methods that get their items from `next`, whichever others a type defines on stable Rust.
const BY_NEXT_ALONE: &[&str] = &["all", "any", "find", "find_map", "position", "try_for_each"];

/// An expression in the form that was asked for, or else as it was.
type Attempt = std::result::Result<Expr, Box<Expr>>;

/// The iterator that a `for` loop runs through.
pub fn of_loop(cx: &Builder, source: Expr, item: &Ty) -> Expr {
    let erased = Ty::Iter(item.clone().into());
    if source.ty == erased.clone().mutable() {
        return source;
    }
    // A loop calls nothing but `next`, so it does not matter what else the iterator defines.
    let source = match stream(cx, source, false) {
        Ok(iterator) => return iterator.converted(&erased),
        Err(source) => *source,
    };
    let at = source.at;
    let iterator = match call::std_method(cx, "IntoIterator", "into_iter", vec![source.ty.clone()])
    {
        Some(instance) if instance.definition != Definition::Unseen => {
            stream(cx, call::of_instance(instance, vec![source], at), false)
        }
        _ => Err(source.into()),
    };
    iterator
        .unwrap_or_else(|source| unknown(*source, item))
        .converted(&erased)
}

/// An iterator as an `impl Iterator`.
pub fn erased(cx: &Builder, iterator: Expr, item: &Ty) -> Expr {
    stream(cx, iterator, true).unwrap_or_else(|iterator| unknown(*iterator, item))
}

fn unknown(source: Expr, item: &Ty) -> Expr {
    let what = format!("what `{}` yields", source.at.brief());
    source.wrap(
        |source| Kind::Unseen(what, vec![*source]),
        Ty::Iter(item.clone().into()),
    )
}

/// An iterator of any type as the library's, or else the expression as it was. With `for_methods`, that is only right
/// if the type leaves all the provided methods as std has them.
fn stream(cx: &Builder, iterator: Expr, for_methods: bool) -> Attempt {
    match (&iterator.ty, iterator.ty.as_std()) {
        (Ty::Iter(_), _) => return Ok(iterator),
        (_, Some(("Range" | "RangeInclusive" | "RangeFrom", [bound]))) if bound.is_number() => {
            let ty = Ty::Iter(bound.clone().into());
            return Ok(iterator.wrap(Kind::Iterate, ty));
        }
        _ => {}
    }
    let driven = if let Ty::Ref(Mutability::Mutable, pointee) = &iterator.ty {
        pointee
    } else {
        &iterator.ty
    };
    let has_std_methods = || overrides(cx, driven).is_some_and(|names| names.is_empty());
    let Some(next) = next(cx, driven).filter(|_| !for_methods || has_std_methods()) else {
        return Err(iterator.into());
    };
    let Some(("Option", [item])) = next.signature.result.as_std() else {
        return Err(iterator.into());
    };
    let ty = Ty::Iter(item.clone().into());
    Ok(iterator.wrap(|source| Kind::Drive { source, next }, ty))
}

/// The type's `next`, if that can be seen into.
fn next(cx: &Builder, ty: &Ty) -> Option<Instance> {
    let next = match ty {
        Ty::Iter(_) => cx.program.model_method(ty, "next"),
        Ty::Adt(..) => call::std_method(cx, "Iterator", "next", vec![ty.clone()])?,
        _ => return None,
    };
    (next.definition == Definition::Body && next.signature.params == [ty.clone().mutable()])
        .then_some(next)
}

/// The provided methods that a type's impl of `Iterator` defines for itself, other than its hint of a size.
fn overrides(cx: &Builder, ty: &Ty) -> Option<Vec<&'static str>> {
    let (header, _) =
        instance::chosen_impl(&cx.traits, &Trait::std("Iterator").of(vec![ty.clone()]))?;
    let methods = header
        .item
        .members()
        .iter()
        .filter(|member| member.kind == ItemKind::Fn);
    let names = methods
        .map(|member| member.name.as_str())
        .filter(|name| !["next", "size_hint"].contains(name));
    instance::is_whole(header.item).then(|| names.collect())
}

/// A method of `Iterator`. The callee is the library's, for which the receiver is made into one of its iterators.
pub fn method(cx: &mut Builder, callee: &Callee, args: &[typed::Expr], at: Loc) -> Result<Expr> {
    let model = call::instance(cx, callee);
    let mut args = expr::values(cx, args)?;
    let receiver = args.remove(0);
    if callee.item.name == "next"
        && let Some(next) = receiver.ty.pointee().and_then(|ty| next(cx, ty))
    {
        return Ok(call::of_instance(next, vec![receiver], at));
    }
    if let Some(own) = own_method(cx, &receiver.ty, &model) {
        args.insert(0, receiver);
        return Ok(call::of_instance(own, args, at));
    }
    match adapted(cx, receiver, &model) {
        Ok(receiver) => {
            args.insert(0, receiver);
            Ok(call::of_instance(model, args, at))
        }
        Err(receiver) => {
            // The receiver's type stands for the library's in a promise about the method.
            let self_ty = receiver.ty.clone();
            args.insert(0, *receiver);
            let params = args.iter().map(|arg| arg.ty.clone()).collect();
            let mut generics = Generics::of_self(self_ty);
            for (name, ty) in model.generics.iter().filter(|(name, _)| *name != "Self") {
                generics.push(name, ty.clone());
            }
            let signature = super::form::Signature {
                params,
                result: model.signature.result,
            };
            Ok(call::of_instance(
                Instance {
                    item: model.item,
                    generics,
                    signature,
                    definition: Definition::Unseen,
                },
                args,
                at,
            ))
        }
    }
}

/// The method, if the crate's impl of an iterator trait defines it, and it has no generics of its own.
fn own_method(cx: &Builder, receiver: &Ty, model: &Instance) -> Option<Instance> {
    let self_ty = if Receiver::of(model.item) == Receiver::Value {
        receiver
    } else {
        receiver.pointee()?
    };
    self_ty.as_own()?;
    for name in ["Iterator", "DoubleEndedIterator", "ExactSizeIterator"] {
        if let Some((header, bindings)) =
            instance::chosen_impl(&cx.traits, &Trait::std(name).of(vec![self_ty.clone()]))
            && !header.item.in_library()
            && instance::is_whole(header.item)
            && let [member] = header.item.member(&model.item.name).collect::<Vec<_>>()[..]
            && member.is_certain()
        {
            return instance::of_impl_member(
                cx.program,
                &cx.traits,
                &header,
                bindings,
                member,
                (member, &Generics::of_self(self_ty.clone())),
            );
        }
    }
    None
}

/// The receiver as the library's method takes it, or else as it was.
fn adapted(cx: &Builder, receiver: Expr, model: &Instance) -> Attempt {
    let taken = Receiver::of(model.item);

    if taken == Receiver::Value {
        return stream(cx, receiver, true);
    }
    if matches!(receiver.ty.pointee(), Some(Ty::Iter(_))) {
        return Ok(receiver);
    }
    let borrowed = |iterator: Expr| match taken {
        Receiver::Ref(mutability) => {
            place::borrow_place(iterator.temporary(mutability), mutability)
        }
        _ => iterator,
    };
    // Nothing else will see what is left of a temporary, or of what is only read.
    let (ty, at) = (receiver.ty.clone(), receiver.at);
    match receiver.kind {
        Kind::Borrow(mutability, place)
            if is_std_iterator(&place.ty)
                && (matches!(*place.kind, PlaceKind::Temporary(..))
                    || !mutability.is_mutable()) =>
        {
            let value = match *place.kind {
                PlaceKind::Temporary(_, value) => value,
                _ => {
                    let own = place.ty.clone();
                    let clone = call::std_method(cx, "Clone", "clone", vec![own])
                        .expect("the library declares it");
                    call::of_instance(clone, vec![place.borrow(Mutability::Shared)], at)
                }
            };
            stream(cx, value, true).map(borrowed).map_err(|value| {
                place::borrow_place(value.temporary(mutability), mutability).into()
            })
        }
        kind if taken == Receiver::Ref(Mutability::Mutable) => {
            let name = model.item.name.as_str();
            let is_left_alone =
                |names: Vec<&str>| !names.contains(&name) && !names.contains(&"try_fold");
            let needs_next_alone = BY_NEXT_ALONE.contains(&name)
                && ty
                    .pointee()
                    .and_then(|own| overrides(cx, own))
                    .is_some_and(is_left_alone);
            stream(cx, Expr::new(kind, ty, at), !needs_next_alone).map(borrowed)
        }
        kind => Err(Expr::new(kind, ty, at).into()),
    }
}

fn is_std_iterator(ty: &Ty) -> bool {
    matches!(ty, Ty::Iter(_)) || ty.as_std().is_some()
}
