//! Finds the function that a call goes to, now that its generic arguments are known.

use super::form::{Definition, Instance, Signature};
use super::{BuiltIn, Program};
use crate::infer::definitions::{
    Impl, ImplIndex, is_family, own_parameters, own_trait_ref, trait_generics,
};
use crate::infer::traits::{Answer, Candidate, Traits, matches};
use crate::resolve::{Item, ItemKind, library};
use crate::ty::{Generics, Trait, TraitRef, Ty};
use std::rc::Rc;

/// The instance for a function, a constant, or a trait's declaration of one.
pub fn resolve(
    program: &Program,
    traits: &Traits,
    item: &'static Item,
    generics: Generics,
    signature: Signature,
) -> Instance {
    let unseen = |generics, signature| Instance {
        item,
        generics,
        signature,
        definition: Definition::Unseen,
    };
    let Some(declaration) = item.owner.filter(|owner| owner.kind == ItemKind::Trait) else {
        if is_of_odd_collection(item, &generics) {
            return unseen(generics, signature);
        }
        return Instance {
            item,
            generics,
            signature,
            definition: definition(item),
        };
    };
    let bound = own_trait_ref(declaration, &generics);
    let Some((header, bindings)) = chosen_impl(traits, &bound) else {
        return unseen(generics, signature);
    };
    let members: Vec<&'static Item> = header
        .item
        .member(&item.name)
        .filter(|member| member.kind == item.kind)
        .collect();
    match members[..] {
        [member] if member.is_certain() => {
            let own = of_impl_member(
                program,
                traits,
                &header,
                bindings,
                member,
                (item, &generics),
            );
            own.unwrap_or_else(|| unseen(generics, signature))
        }
        [] if is_whole(header.item) => Instance {
            item,
            generics,
            signature,
            definition: definition(item),
        },
        _ => unseen(generics, signature),
    }
}

fn definition(item: &'static Item) -> Definition {
    match BuiltIn::of(item) {
        Some(built_in) => Definition::BuiltIn(built_in),
        None if item.has_body() || item.has_value() => Definition::Body,
        None => Definition::Unseen,
    }
}

/// Whether all of an impl's members can be seen.
pub fn is_whole(owner: &'static Item) -> bool {
    owner.is_certain()
        && owner
            .members()
            .iter()
            .all(|member| member.kind != ItemKind::Expansion && member.is_as_written())
}

/// Whether it is the library's model of a method of a set or a map that is not modelled at these keys.
fn is_of_odd_collection(item: &Item, generics: &Generics) -> bool {
    let is_inherent = item
        .owner
        .and_then(Item::header)
        .is_some_and(|header| header.trait_.is_none());
    item.in_library() && is_inherent && matches!(generics.get("Self"), Some(Ty::Foreign(..)))
}

/// The impl by which the types have a trait. The library has one that stands for std's and for those that are derived.
pub fn chosen_impl(traits: &Traits, bound: &TraitRef) -> Option<(Rc<Impl>, Generics)> {
    let lookup = traits.lookup(bound);
    if let Some(Candidate::Impl(header, bindings)) = lookup.chosen() {
        return Some((header.clone(), bindings.clone()));
    }
    if lookup
        .candidates
        .iter()
        .any(|(candidate, _)| matches!(candidate, Candidate::Impl(..)))
    {
        return None;
    }
    let header = traits.fallback(bound)?;
    let mut bindings = Generics::default();
    let pairs = header.arguments().iter().zip(&bound.args);
    let answer = Answer::all(pairs.map(|(pattern, ty)| matches(pattern, ty, &mut bindings)));
    (answer != Answer::No).then_some((header, bindings))
}

/// An impl's member, at the arguments that a call gave to the trait's declaration of it.
pub fn of_impl_member(
    program: &Program,
    traits: &Traits,
    header: &Impl,
    bindings: Generics,
    member: &'static Item,
    (declared, given): (&'static Item, &Generics),
) -> Option<Instance> {
    // One of the two may be `async`, and the other return a future. Then the body does not run when the call says.
    let is_async = |item: &Item| {
        item.signature()
            .is_some_and(|signature| signature.asyncness.is_some())
    };
    if is_async(member) != is_async(declared) {
        return None;
    }
    let mut generics = Generics::default();
    for name in &header.parameters {
        generics.push(
            name,
            bindings
                .get(name)
                .map_or(Ty::Unknown, |ty| program.concrete(traits, ty)),
        );
    }
    generics.push("Self", given.get("Self")?.clone());
    let (own, declared) = (
        own_parameters(member.signature()),
        own_parameters(declared.signature()),
    );
    if own.len() != declared.len() {
        return None;
    }
    for (name, declared) in own.iter().zip(&declared) {
        generics.push(name, given.get(declared)?.clone());
    }
    let signature = program.signature(traits, member, &generics)?;
    Some(Instance {
        item: member,
        generics,
        signature,
        definition: definition(member),
    })
}

/// A method of one of std's traits that has no generics of its own.
pub fn of_std_trait(
    program: &Program,
    traits: &Traits,
    name: &str,
    method: &str,
    args: Vec<Ty>,
) -> Option<Instance> {
    let bound = Trait::std(name).of(args);
    let declaration = bound.name.declaration()?;
    let item = declaration.member(method).next()?;
    let generics = trait_generics(declaration, &bound);
    let signature = program.signature(traits, item, &generics)?;
    Some(resolve(program, traits, item, generics, signature))
}

/// An inherent method of the library's that has no generics of its own.
pub fn of_model(program: &Program, ty: &Ty, name: &str) -> Instance {
    let traits = program.traits();
    for &owner in ImplIndex::of(library())
        .with_member(name)
        .iter()
        .filter(|owner| !is_family(owner))
    {
        let header = program.definitions.header(owner);
        let (answer, mut generics) = traits.applies(&header, std::slice::from_ref(ty));
        if header.of_trait.is_none() && answer != Answer::No {
            generics.push("Self", ty.clone());
            let item = owner.member(name).next().expect("the impl has it");
            let signature = program
                .signature(&traits, item, &generics)
                .expect("the library's signatures can be read");
            return Instance {
                item,
                generics,
                signature,
                definition: definition(item),
            };
        }
    }
    panic!("the library's `{ty}` has no `{name}`")
}
