//! Method calls.

use super::call::{self, Found};
use super::coerce::{self, MAX_DEREFS, Target};
use super::probe::{self, Member, Outcome, Pick, Probe};
use super::{Checker, expr, pure};
use crate::failure::{Result, Verdict, did_you_mean};
use crate::infer::definitions::{ImplIndex, Receiver};
use crate::infer::promise::{PureKey, Subject};
use crate::infer::typed::{Callee, Expr, Kind};
use crate::resolve::Item;
use crate::tokens::{Loc, name};
use crate::ty::{Mutability, Ty};
use quote::ToTokens;

/// The types that a receiver dereferences to, starting with its own.
struct Steps {
    types: Vec<Ty>,
    /// Whether it certainly goes no further.
    is_complete: bool,
}

fn steps(cx: &mut Checker, ty: &Ty, at: Loc) -> Result<Steps> {
    let mut types = vec![cx.types.known(ty)?];
    while types.len() < MAX_DEREFS {
        let last = types[types.len() - 1].clone();
        match (coerce::deref_target(cx, &last, at)?, &last) {
            (Target::Known(next), _) => types.push(next),
            (Target::None, Ty::Array(element, _)) => types.push(Ty::Slice(element.clone())),
            (Target::None, _) => {
                let is_complete = !last.as_own().is_some_and(|adt| adt.0.has_foreign_derive());
                return Ok(Steps { types, is_complete });
            }
            (Target::Unsure, _) => break,
        }
    }
    Ok(Steps {
        types,
        is_complete: false,
    })
}

/// The receiver as the method takes it.
fn adjusted(mut receiver: Expr, steps: &[Ty], pick: &Pick) -> Expr {
    for (before, ty) in steps.iter().zip(&steps[1..=pick.step]) {
        if let (Ty::Array(..), Some(mutability)) = (before, pick.autoref) {
            return receiver
                .borrow(mutability)
                .wrap(Kind::Coerce, ty.clone().reference(mutability));
        }
        receiver = receiver.wrap(Kind::Deref, ty.clone());
    }
    match (pick.autoref, &steps[pick.step]) {
        (Some(mutability), _) => receiver.borrow(mutability),
        (None, Ty::Ref(Mutability::Mutable, pointee)) => receiver
            .wrap(Kind::Deref, (**pointee).clone())
            .borrow(Mutability::Mutable),
        (None, _) => receiver,
    }
}

pub fn call(
    cx: &mut Checker,
    written: &syn::ExprMethodCall,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let receiver = expr::check(cx, &written.receiver, None)?;
    let wanted = name(&written.method);
    pure::guess_receiver(cx, &receiver.ty, &wanted);
    if cx.types.table.is_lenient && cx.types.known(&receiver.ty)?.is_integer_var() {
        cx.unify(&receiver.ty, &Ty::Exact, at)?;
    }
    let steps = steps(cx, &receiver.ty, at)?;
    let pick = match Probe::new(cx, &wanted).method(&steps.types, steps.is_complete) {
        Outcome::Found(pick) => pick,
        Outcome::Unsure { only_reads } => {
            let base = steps
                .types
                .iter()
                .find(|ty| ty.pointee().is_none())
                .unwrap_or(&Ty::Unknown);
            let receiver = if only_reads {
                receiver.borrow(Mutability::Shared)
            } else {
                receiver.lend()
            };
            return unread(cx, receiver, base, written, at);
        }
    };
    let receiver = adjusted(receiver, &steps.types, &pick);
    let self_ty = pick.candidate.self_ty;
    let found = match pick.candidate.member {
        Member::Item(item) => Some(Found {
            item,
            owner_args: vec![self_ty.clone()],
        }),
        Member::OfIterator => iterator_method(cx, &self_ty, &wanted, at)?,
        Member::Unread => None,
    };
    let takes_self =
        |found: &Found| !matches!(Receiver::of(found.item), Receiver::Other | Receiver::None);
    let Some((callee, is_strict)) = instantiate(cx, found.filter(takes_self), written, at)? else {
        return unread(cx, receiver, &self_ty, written, at);
    };
    if is_strict {
        let operand = callee.generics.get("T").unwrap_or(&callee.signature.result);
        let own_code = cx
            .own_code
            .as_mut()
            .expect("only the annotated function is strict");
        own_code.add_strict(written.method.span(), &callee.signature.result, &[operand]);
    }
    let args: Vec<&syn::Expr> = written.args.iter().collect();
    if let Member::OfIterator = pick.candidate.member {
        let args = call::arguments(cx, &callee, vec![receiver], &args, expected, at)?;
        let result = callee.signature.result.clone();
        return Ok(Expr::new(Kind::IteratorCall(callee, args), result, at));
    }
    let receiver = coerce::coerce(cx, receiver, &callee.signature.params[0])?;
    let args = call::arguments(cx, &callee, vec![receiver], &args, expected, at)?;
    Ok(call::finish(cx, callee, args, at))
}

/// The library's model of a method of `Iterator`, at the type's items.
fn iterator_method(cx: &mut Checker, self_ty: &Ty, wanted: &str, at: Loc) -> Result<Option<Found>> {
    let item = cx
        .types
        .project("Iterator", vec![self_ty.clone()], "Item", at)?;
    let erased = Ty::Iter(cx.resolve(&item).into());
    Ok(
        probe::library_member(cx, &erased, wanted).map(|item| Found {
            item,
            owner_args: vec![erased],
        }),
    )
}

/// The callee, and whether it is the strict form of the method that is written.
fn instantiate(
    cx: &mut Checker,
    found: Option<Found>,
    written: &syn::ExprMethodCall,
    at: Loc,
) -> Result<Option<(Callee, bool)>> {
    let Some(mut found) = found else {
        return Ok(None);
    };
    let strict_form = strict_form(cx, found.item, written);
    found.item = strict_form.unwrap_or(found.item);
    let callee = call::instantiate(cx, &found, &turbofish(written), at)?;
    Ok(callee.map(|callee| (callee, strict_form.is_some())))
}

fn turbofish(written: &syn::ExprMethodCall) -> syn::PathArguments {
    written
        .turbofish
        .clone()
        .map_or(syn::PathArguments::None, syn::PathArguments::AngleBracketed)
}

/// The form of one of std's methods that panics on overflow, if the function must be compiled with that.
fn strict_form(
    cx: &Checker,
    item: &'static Item,
    written: &syn::ExprMethodCall,
) -> Option<&'static Item> {
    let overflows =
        item.in_library() && ["abs", "pow", "product", "sum"].contains(&item.name.as_str());
    if !overflows
        || !cx
            .own_code
            .as_ref()?
            .can_be_strict(cx.definitions.tokens, written.method.span())
    {
        return None;
    }
    let strict = format!("strict_{}", item.name);
    let is_total = ["product", "sum"].contains(&item.name.as_str());
    if has_rival(cx, if is_total { "fold" } else { &strict }) {
        return None;
    }
    item.owner?.member(&strict).next()
}

/// Whether a method that is written into the function under this name could be another than std's.
fn has_rival(cx: &Checker, name: &str) -> bool {
    let module = cx.scope.module;
    let is_inherent = |owner: &&Item| {
        !owner.in_library() && owner.header().is_some_and(|header| header.trait_.is_none())
    };
    let extensions = super::extension::traits_in_scope(module, name);
    extensions
        .iter()
        .any(|extension| extension.name.std_name().is_none())
        || ImplIndex::of(module)
            .with_member(name)
            .iter()
            .any(is_inherent)
}

/// A call of a method that cannot be seen into. `self_ty` is the type that it is looked up on.
fn unread(
    cx: &mut Checker,
    receiver: Expr,
    self_ty: &Ty,
    written: &syn::ExprMethodCall,
    at: Loc,
) -> Result<Expr> {
    let wanted = name(&written.method);
    let args: Vec<&syn::Expr> = written.args.iter().collect();
    if cx
        .promises
        .cover(Subject::Member(self_ty, &wanted), cx.in_spec())?
    {
        let types = cx.read(|reader| reader.arguments(&turbofish(written), None));
        // It changes nothing, so it is given the value behind any references.
        let mut value = if let Kind::Receiver(place) = receiver.kind {
            *place
        } else {
            receiver
        };
        while let Ty::Ref(_, pointee) = cx.shallow(&value.ty) {
            value = value.wrap(Kind::Deref, (*pointee).clone());
        }
        let value = value.borrow(Mutability::Shared);
        return pure::promised(
            cx,
            PureKey::new(
                format!("{}.{wanted}", Probe::new(cx, &wanted).rivals()),
                types,
            ),
            vec![value],
            &args,
            written.to_token_stream(),
            at,
        );
    }
    if cx.in_spec() {
        let suggestion = did_you_mean(&wanted, probe::member_names(cx, self_ty));
        let exists = crate::infer::definitions::std_names::of(self_ty)
            .is_some_and(|entry| entry.member(&wanted).is_some());
        if !suggestion.is_empty() && !exists {
            return Err(Verdict::Malformed.at(
                written.method.span(),
                format!("`{self_ty}` has no method `{wanted}`{suggestion}"),
            ));
        }
    }
    pure::unseen(cx, format!("`{wanted}`"), vec![receiver], &args, at)
}
