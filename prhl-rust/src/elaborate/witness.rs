//! Picks types for the annotated function's parameters. A spec is about every choice, so a counterexample may make one.

use super::Program;
use super::instance::{chosen_impl, is_whole};
use crate::infer::definitions::{ImplIndex, Predicate, own_trait_ref};
use crate::infer::traits::{Answer, Traits, same};
use crate::ty::{Generics, Trait, Ty};

/// Traits that give a type nothing for the function to call, and that all of std's types here have.
const MARKERS: &[&str] = &[
    "Debug",
    "RefUnwindSafe",
    "Send",
    "Sized",
    "Sync",
    "Unpin",
    "UnwindSafe",
];
/// What an iterator over a list has besides.
const OF_A_LIST: &[&str] = &[
    "Clone",
    "DoubleEndedIterator",
    "ExactSizeIterator",
    "FusedIterator",
];

/// Types that meet the bounds, for as many of the type parameters as can be given one. `None` if that is none.
pub fn witnesses(program: &Program) -> Option<Generics> {
    let traits = Traits::new(program.definitions, program.scope.module, [].into());
    let mut chosen = Generics::default();
    for (name, parameter) in program
        .scope
        .generics
        .iter()
        .filter(|(_, ty)| matches!(ty, Ty::Param(_)))
    {
        let bounds: Vec<&Predicate> = program
            .assumptions
            .iter()
            .filter(|bound| bound.types()[0] == parameter)
            .collect();
        for candidate in candidates(program, &traits, &bounds) {
            let mut trial = chosen.clone();
            trial.push(name, candidate);
            if bounds.iter().all(|bound| is_met(&traits, bound, &trial))
                && keeps_the_body(program, &traits, name, &trial)
            {
                chosen = trial;
                break;
            }
        }
    }
    let chosen = chosen.map(&mut |ty| traits.normalize(&chosen.substitute(ty)));
    let is_chosen = |ty: &Ty| matches!(ty, Ty::Param(name) if chosen.get(name).is_some());
    let is_affected = |bound: &&Predicate| bound.types().iter().any(|ty| ty.any(&is_chosen));
    let is_settled = !chosen.types().any(|ty| ty.any(&is_chosen));
    let all_hold = program
        .assumptions
        .iter()
        .filter(is_affected)
        .all(|bound| is_met(&traits, bound, &chosen));
    (chosen.types().count() > 0 && is_settled && all_hold).then_some(chosen)
}

/// The types that are worth trying for a parameter with these bounds, the plainest first.
fn candidates(program: &Program, traits: &Traits, bounds: &[&Predicate]) -> Vec<Ty> {
    let mut found = Vec::new();
    let mut has_methods = false;
    for bound in bounds {
        match bound {
            Predicate::Callable(_, parts, _) => return vec![Ty::Fn(parts.clone())],
            Predicate::Equals(projection, item)
                if projection.of.name.std_name() == Some("Iterator") =>
            {
                return vec![Ty::Iter(item.clone().into())];
            }
            Predicate::Equals(projection, item) if &*projection.name == "Item" => {
                found.push(item.clone().vec())
            }
            Predicate::Equals(..) => {}
            Predicate::Implements(bound) => {
                has_methods |= !bound
                    .name
                    .std_name()
                    .is_some_and(|name| MARKERS.contains(&name));
                found.extend(implementors(program, traits, &bound.name));
            }
        }
    }
    if has_methods {
        found.extend([
            Ty::U8,
            Ty::U8.slice().shared(),
            Ty::Str.shared(),
            Ty::U8.vec(),
            Ty::string(),
        ]);
    }
    found
}

/// The types, without generics, that have one of the crate's traits.
fn implementors(program: &Program, traits: &Traits, name: &Trait) -> Vec<Ty> {
    let Some(declaration) = name.declaration().filter(|item| !item.in_library()) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for &item in ImplIndex::of(declaration.module).of_trait(name) {
        let header = program.definitions.header(item);
        if header.parameters.is_empty()
            && header.self_ty.is_identified()
            && traits.has(&header.self_ty, "Sized") == Answer::Yes
        {
            found.push(header.self_ty.clone());
        }
    }
    found
}

fn is_met(traits: &Traits, bound: &Predicate, chosen: &Generics) -> bool {
    match bound.map(&mut |ty| traits.normalize(&chosen.substitute(ty))) {
        Predicate::Implements(bound) => {
            let is_plain = !bound.self_ty().any(&|ty| ty.as_own().is_some());
            let is_list = matches!(bound.self_ty(), Ty::Iter(_));
            let is_given = bound.name.std_name().is_some_and(|name| {
                MARKERS.contains(&name) || (is_list && OF_A_LIST.contains(&name))
            });
            (is_plain && is_given) || traits.holds(&bound) == Answer::Yes
        }
        Predicate::Equals(projection, ty) => traits
            .project(&projection)
            .is_ok_and(|own| same(&own, &ty) == Answer::Yes),
        Predicate::Callable(ty, parts, _) => ty == Ty::Fn(parts) || matches!(ty, Ty::Param(_)),
    }
}

/// A trait's provided method runs only for the types that do not define it themselves.
fn keeps_the_body(program: &Program, traits: &Traits, name: &str, chosen: &Generics) -> bool {
    let (Some(function), "Self") = (program.definitions.home.item, name) else {
        return true;
    };
    let Some(owner) = function.owner else {
        return false;
    };
    let bound = own_trait_ref(owner, &program.scope.generics).map(&mut |ty| chosen.substitute(ty));
    chosen_impl(traits, &bound).is_some_and(|(header, _)| {
        is_whole(header.item) && header.item.member(&function.name).next().is_none()
    })
}
