//! Finds the member that a name means on a type, by ruling out every rival.

use super::Checker;
use super::extension::{Extension, extension, traits_in_scope};
use crate::infer::definitions::{
    ImplIndex, Predicate, Receiver, parameter_names, std_names, trait_at,
};
use crate::infer::traits::Answer;
use crate::resolve::{Item, ItemKind, library};
use crate::ty::{Dialect, IntTy, Mutability, Owner, Trait, Ty};

#[derive(Clone)]
pub enum Member {
    /// An inherent member, or a trait's declaration of one.
    Item(&'static Item),
    /// A method of one of std's iterator traits.
    OfIterator,
    /// One that exists and cannot be read.
    Unread,
}

#[derive(Clone)]
pub struct Candidate {
    pub member: Member,
    pub self_ty: Ty,
    pub receiver: Receiver,
    /// Whether rustc certainly considers it.
    pub is_certain: bool,
}

/// How a method's receiver is made from the expression before the dot.
#[derive(Clone)]
pub struct Pick {
    pub candidate: Candidate,
    /// The place among the dereferenced types of the one that is used.
    pub step: usize,
    pub autoref: Option<Mutability>,
}

impl Pick {
    /// If it is not known how a method takes `self`, it is not known at which step rustc would pick it.
    fn is_certain(&self) -> bool {
        self.candidate.is_certain && self.candidate.receiver != Receiver::Other
    }
}

pub enum Outcome {
    Found(Pick),
    /// It cannot be told which method is meant. `only_reads` if each that it could be takes `&self`.
    Unsure {
        only_reads: bool,
    },
}

pub struct Probe<'a, 'b> {
    cx: &'a Checker<'b>,
    wanted: &'a str,
    extensions: Vec<Extension>,
}

impl<'a, 'b> Probe<'a, 'b> {
    pub fn new(cx: &'a Checker<'b>, wanted: &'a str) -> Probe<'a, 'b> {
        let mut extensions = traits_in_scope(cx.scope.module, wanted).to_vec();
        // Inside an impl its trait is in scope. So it may be in a function that stands inside a method.
        let own = cx
            .scope
            .owner
            .and_then(|owner| Some((owner.module, &owner.header()?.trait_.as_ref()?.0)));
        extensions
            .extend(own.and_then(|(module, path)| extension(trait_at(module, path), wanted, true)));
        if cx.scope.owner.is_none() && cx.outer_module.is_block() {
            for item in ImplIndex::of(cx.scope.module).all() {
                let path = item.header().and_then(|header| header.trait_.as_ref());
                extensions.extend(
                    path.and_then(|(path, _)| {
                        extension(trait_at(item.module, path), wanted, false)
                    }),
                );
            }
        }
        // The library calls nothing that it does not declare.
        extensions.retain(|extension| {
            cx.dialect() != Dialect::Library || !matches!(extension.member, Member::Unread)
        });
        let mut distinct: Vec<Extension> = Vec::new();
        for extension in extensions {
            match distinct
                .iter_mut()
                .find(|other| other.name == extension.name)
            {
                Some(other) => other.is_certain |= extension.is_certain,
                None => distinct.push(extension),
            }
        }
        Probe {
            cx,
            wanted,
            extensions: distinct,
        }
    }

    /// The method for a receiver that dereferences to each of `steps` in turn. `is_complete` if it goes no further.
    pub fn method(&self, steps: &[Ty], is_complete: bool) -> Outcome {
        let inherent: Vec<Candidate> = steps.iter().flat_map(|ty| self.inherent(ty)).collect();
        let mut possible: Vec<Pick> = Vec::new();
        for (step, ty) in steps.iter().enumerate() {
            for autoref in [None, Some(Mutability::Shared), Some(Mutability::Mutable)] {
                let receiver =
                    autoref.map_or(ty.clone(), |mutability| ty.clone().reference(mutability));
                let own = inherent
                    .iter()
                    .filter(|candidate| takes(candidate, &receiver))
                    .cloned()
                    .collect();
                for is_inherent in [true, false] {
                    let group: Vec<Candidate> = if is_inherent {
                        Vec::clone(&own)
                    } else {
                        self.extensions_for(&receiver)
                    };
                    let mut picks = group.into_iter().map(|candidate| Pick {
                        candidate,
                        step,
                        autoref,
                    });
                    let (certain, others): (Vec<Pick>, Vec<Pick>) =
                        picks.by_ref().partition(Pick::is_certain);
                    // If a second one in the same group applied, rustc would call the call ambiguous.
                    if let ([only], []) = (&certain[..], &possible[..]) {
                        return Outcome::Found(only.clone());
                    }
                    possible.extend(others);
                    if !certain.is_empty() {
                        possible.extend(certain);
                        return unsure(&possible, true);
                    }
                }
            }
        }
        // A `&mut` to an iterator has just the traits that the iterator has, and passes their methods on.
        if possible.iter().all(|pick| {
            matches!(pick.candidate.member, Member::OfIterator)
                && matches!(pick.candidate.self_ty.peeled(), Ty::Iter(_))
        }) {
            possible.retain(|pick| {
                pick.candidate.receiver == Receiver::Value
                    || matches!(pick.candidate.self_ty, Ty::Iter(_))
            });
            possible.truncate(1);
        }
        match &possible[..] {
            [only] if is_complete && only.candidate.receiver != Receiver::Other => {
                Outcome::Found(only.clone())
            }
            _ => unsure(&possible, is_complete),
        }
    }

    /// Names the traits, other than std's, that could give a member of this name here. Where they differ, so may the member.
    pub fn rivals(&self) -> String {
        let declarations = self
            .extensions
            .iter()
            .filter_map(|extension| extension.name.declaration());
        let mut addresses: Vec<usize> = declarations
            .filter(|item| !item.in_library())
            .map(Item::address)
            .collect();
        addresses.sort_unstable();
        addresses
            .iter()
            .map(|address| format!("{address} "))
            .collect()
    }

    /// What `Type::name` means.
    pub fn associated(&self, ty: &Ty) -> Option<Candidate> {
        let inherent = self.inherent(ty);
        if !inherent.is_empty() {
            return inherent
                .first()
                .filter(|first| {
                    first.is_certain
                        && inherent.iter().filter(|other| other.is_certain).count() == 1
                })
                .cloned();
        }
        let mut all: Vec<Candidate> = self
            .extensions
            .iter()
            .filter_map(|extension| self.applying(extension, ty))
            .collect();
        all.extend(self.hidden_extension(ty));
        if all.len() > 1 || ty.as_own().is_some_and(|adt| adt.0.has_foreign_derive()) {
            all.retain(|candidate| candidate.is_certain);
        }
        all.pop().filter(|_| all.is_empty())
    }

    /// The methods of the traits in scope whose `self` has this type.
    fn extensions_for(&self, receiver: &Ty) -> Vec<Candidate> {
        let mut found = Vec::new();
        for extension in self
            .extensions
            .iter()
            .filter(|extension| !self.skips(extension, receiver))
        {
            let self_ty = match (extension.receiver, receiver) {
                (Receiver::Value | Receiver::Other, _) => receiver,
                (Receiver::Ref(needed), Ty::Ref(own, pointee)) if needed == *own => pointee,
                // It may be a reference under another name.
                (Receiver::Ref(_), _) if receiver.is_unsure() => receiver,
                _ => continue,
            };
            found.extend(self.applying(extension, self_ty));
        }
        found.extend(self.hidden_extension(receiver));
        found
    }

    /// Older editions pass over `into_iter` on an array or a boxed slice itself.
    fn skips(&self, extension: &Extension, receiver: &Ty) -> bool {
        let first_edition = match receiver {
            Ty::Array(..) => 2021,
            Ty::Owned(Owner::Box, inner) if matches!(**inner, Ty::Slice(_)) => 2024,
            _ => return false,
        };
        extension.name.std_name() == Some("IntoIterator")
            && self.cx.dialect() != Dialect::Library
            && self.cx.scope.module.edition() < first_edition
    }

    fn applying(&self, extension: &Extension, self_ty: &Ty) -> Option<Candidate> {
        let count = extension
            .name
            .declaration()
            .and_then(Item::generics)
            .map_or(0, |generics| parameter_names(generics).len());
        let mut args = vec![self_ty.clone()];
        args.extend((0..count).map(|_| self.cx.fresh()));
        let answer = self.cx.types.traits.holds(&extension.name.clone().of(args));
        let is_certain = extension.is_certain
            && extension.receiver != Receiver::Other
            && self.is_certain(answer, self_ty);
        (answer != Answer::No).then(|| Candidate {
            member: extension.member.clone(),
            self_ty: self_ty.clone(),
            receiver: extension.receiver,
            is_certain,
        })
    }

    /// rustc takes a member that may yet apply. That is certain only if it knows no more of the type than is known here.
    fn is_certain(&self, answer: Answer, ty: &Ty) -> bool {
        let is_doubtful = ty.is_blank()
            || ty.any(&|part| matches!(part, Ty::Var(_)) && self.cx.types.table.is_doubtful(part));
        answer == Answer::Yes || (answer == Answer::Later && !is_doubtful)
    }

    /// Stands for a trait that cannot be read, if it may give the type a member of this name.
    fn hidden_extension(&self, ty: &Ty) -> Option<Candidate> {
        if self.cx.dialect() == Dialect::Library {
            return None;
        }
        let traits = &self.cx.types.traits;
        let mut is_possible = self.cx.scope.module.may_hide_trait(self.wanted);
        for index in traits.indexes(None, std::slice::from_ref(ty.peeled())) {
            for &item in index
                .with_member(self.wanted)
                .iter()
                .filter(|item| !item.in_library())
            {
                let header = self.cx.definitions.header(item);
                let is_unread = header
                    .of_trait
                    .as_ref()
                    .is_some_and(|bound| matches!(bound.name, Trait::Foreign(_)));
                is_possible |= is_unread
                    && item.member(self.wanted).any(|member| {
                        let self_ty = match (Receiver::of(member), ty) {
                            (Receiver::Ref(needed), Ty::Ref(own, pointee)) if needed == *own => {
                                pointee
                            }
                            _ => ty,
                        };
                        (Receiver::of(member) != Receiver::Ref(Mutability::Shared) || self_ty != ty)
                            && traits.applies(&header, std::slice::from_ref(self_ty)).0
                                != Answer::No
                    });
            }
        }
        is_possible.then(|| unread(ty, Receiver::Other, false))
    }

    fn inherent(&self, ty: &Ty) -> Vec<Candidate> {
        match ty {
            _ if ty.is_unsure() || ty.is_blank() => vec![unread(ty, Receiver::Other, false)],
            // An associated type has its bounds' members only as any type has a trait's: if that is in scope.
            Ty::Projection(_) if self.cx.dialect() != Dialect::Library => {
                Vec::from_iter(self.of_unread_bounds(ty))
            }
            Ty::Param(_) | Ty::Projection(_) => self.of_bounds(ty),
            Ty::Adt(adt, _) if !adt.0.in_library() => self.of_own_type(ty, adt.0),
            _ => Vec::from_iter(self.of_std_type(ty)),
        }
    }

    /// A parameter's bounds give it members that count as its own.
    fn of_bounds(&self, ty: &Ty) -> Vec<Candidate> {
        let mut found = Vec::new();
        let mut seen = Vec::new();
        for predicate in self.cx.types.traits.assumed_of(ty) {
            if let Predicate::Implements(bound) = predicate
                && !seen.contains(&bound.name)
                && let Some(extension) = extension(bound.name.clone(), self.wanted, true)
            {
                seen.push(bound.name);
                let is_certain = extension.is_certain && extension.receiver != Receiver::Other;
                found.push(Candidate {
                    member: extension.member,
                    self_ty: ty.clone(),
                    receiver: extension.receiver,
                    is_certain,
                });
            }
        }
        found.extend(self.of_unread_bounds(ty));
        found
    }

    fn of_unread_bounds(&self, ty: &Ty) -> Option<Candidate> {
        (self.cx.types.traits.is_open(ty) && !self.is_only_std(ty))
            .then(|| unread(ty, Receiver::Other, false))
    }

    /// Whether the bounds that cannot be read are std's, and have no supertraits with a member of this name.
    fn is_only_std(&self, ty: &Ty) -> bool {
        let is_foreign = |predicate: &Predicate| matches!(predicate, Predicate::Implements(bound) if matches!(bound.name, Trait::Foreign(_)));
        !self.cx.types.traits.assumed_of(ty).iter().any(is_foreign)
            && !std_names::is_in_some_trait(self.wanted)
    }

    fn of_own_type(&self, ty: &Ty, definition: &'static Item) -> Vec<Candidate> {
        let mut found = Vec::new();
        // The library calls only traits' methods on a type that it is given.
        if self.cx.dialect() == Dialect::Library {
            return found;
        }
        let traits = &self.cx.types.traits;
        let mut may_be_hidden = definition.module.may_hide_impl(self.wanted);
        for index in traits.indexes(None, &[Ty::Adt(crate::ty::Adt(definition), Vec::new())]) {
            for &item in index
                .with_member(self.wanted)
                .iter()
                .filter(|item| item.header().is_none_or(|header| header.trait_.is_none()))
            {
                let answer = traits
                    .applies(&self.cx.definitions.header(item), std::slice::from_ref(ty))
                    .0;
                if answer == Answer::No {
                    continue;
                }
                may_be_hidden |= item
                    .members()
                    .iter()
                    .any(|member| member.kind == ItemKind::Expansion);
                for member in item.member(self.wanted) {
                    let is_visible = if self.cx.in_spec() {
                        Some(true)
                    } else {
                        self.cx.scope.module.sees(member.module, member.visibility)
                    };
                    let is_certain = is_visible == Some(true)
                        && member.is_certain()
                        && self.is_certain(answer, ty);
                    let readable = if member.is_as_written() {
                        Member::Item(member)
                    } else {
                        Member::Unread
                    };
                    if is_visible != Some(false) {
                        found.push(Candidate {
                            member: readable,
                            self_ty: ty.clone(),
                            receiver: Receiver::of(member),
                            is_certain,
                        });
                    }
                }
            }
        }
        if may_be_hidden && !found.iter().any(|candidate| candidate.is_certain) {
            found.push(unread(ty, Receiver::Other, false));
        }
        found
    }

    fn of_std_type(&self, ty: &Ty) -> Option<Candidate> {
        let dialect = self.cx.dialect();
        let listed = std_names::of(ty).and_then(|entry| entry.member(self.wanted));
        // The model of iterators is written as inherent methods, which in std they are not.
        let is_modelled = match dialect {
            Dialect::Library => true,
            Dialect::Spec => !matches!(ty, Ty::Iter(_)) || listed.is_some(),
            Dialect::Rust => listed.is_some_and(|receiver| receiver != Receiver::Other),
        };
        // These have some methods only within bounds that the model lacks. Outside them a trait's method would be meant.
        let has_bounds = ty.as_std().is_some_and(|(name, args)| {
            let is_plain = |arg: &Ty| {
                arg.peeled().is_integer() || arg.peeled().is_scalar() || *arg.peeled() == Ty::Str
            };
            (name.starts_with("Range") || name.starts_with("Hash"))
                && !args.first().is_none_or(is_plain)
        });
        let is_foreign = |extension: &Extension| extension.name.std_name().is_none();
        let may_give_way = has_bounds && self.extensions.iter().any(is_foreign);
        if is_modelled && let Some(item) = library_member(self.cx, ty, self.wanted) {
            return Some(Candidate {
                member: Member::Item(item),
                self_ty: ty.clone(),
                receiver: Receiver::of(item),
                // Only some of std's iterators have the method.
                is_certain: dialect == Dialect::Library
                    || !(matches!(ty, Ty::Iter(_)) || may_give_way),
            });
        }
        if let Some(receiver) = listed.and_then(|_| std_names::of(ty)?.unstable_member(self.wanted))
        {
            return Some(unread(ty, receiver, false));
        }
        // One entry stands for all iterators, and for all foreign types of one name.
        let is_own_entry =
            !matches!(ty, Ty::Iter(_) | Ty::Foreign(..) | Ty::Var(_)) && !may_give_way;
        listed.map(|receiver| unread(ty, receiver, is_own_entry && receiver != Receiver::Other))
    }
}

fn unread(ty: &Ty, receiver: Receiver, is_certain: bool) -> Candidate {
    Candidate {
        member: Member::Unread,
        self_ty: ty.clone(),
        receiver,
        is_certain,
    }
}

fn unsure(possible: &[Pick], is_complete: bool) -> Outcome {
    let reads = |pick: &Pick| pick.candidate.receiver == Receiver::Ref(Mutability::Shared);
    Outcome::Unsure {
        only_reads: is_complete && !possible.is_empty() && possible.iter().all(reads),
    }
}

/// Whether an inherent method's `self` may have this type.
fn takes(candidate: &Candidate, receiver: &Ty) -> bool {
    match (candidate.receiver, receiver) {
        (Receiver::None, _) => false,
        (Receiver::Value, _) => candidate.self_ty == *receiver,
        (Receiver::Ref(needed), Ty::Ref(own, pointee)) => {
            needed == *own && candidate.self_ty == **pointee
        }
        (Receiver::Ref(_), _) => false,
        // A slice's take it behind a `Box` or a second reference.
        (Receiver::Other, _) if matches!(candidate.self_ty, Ty::Slice(_)) => !receiver
            .any(&|ty| matches!(ty, Ty::Owned(Owner::Vec, slice) if **slice == candidate.self_ty)),
        (Receiver::Other, _) => true,
    }
}

/// The library's model of an inherent member.
pub fn library_member(cx: &Checker, ty: &Ty, wanted: &str) -> Option<&'static Item> {
    for &owner in ImplIndex::of(library()).with_member(wanted).iter() {
        let family = owner
            .attributes
            .iter()
            .find(|attribute| attribute.name == "family")
            .map(|attribute| attribute.rest.to_string());
        let applies = match family.as_deref() {
            Some("(Int)") => matches!(ty, Ty::Int(_)),
            Some(_) => matches!(ty, Ty::Int(IntTy::U8) | Ty::Char),
            None => {
                let header = cx.definitions.header(owner);
                header.of_trait.is_none()
                    && cx.types.traits.applies(&header, std::slice::from_ref(ty)).0 == Answer::Yes
            }
        };
        let member = owner
            .member(wanted)
            .find(|member| cx.dialect() == Dialect::Library || !member.has_attribute("private"));
        if applies && member.is_some() {
            return member;
        }
    }
    None
}

/// A trait's member, for a path that names the trait.
pub fn of_trait(name: Trait, wanted: &str) -> Option<Member> {
    Some(extension(name, wanted, true)?.member)
}

/// The names that a type's members have, to suggest in place of a misspelt one.
pub fn member_names(cx: &Checker, ty: &Ty) -> Vec<String> {
    let mut names = Vec::new();
    if let Ty::Adt(adt, _) = ty {
        names.extend(
            adt.0
                .variants()
                .iter()
                .map(|(ident, _)| crate::tokens::name(ident)),
        );
    }
    for index in [ImplIndex::of(library()), ImplIndex::of(cx.scope.module)] {
        for &owner in index.all() {
            let is_own = !owner.in_library() && cx.definitions.header(owner).self_ty.same_head(ty);
            for member in owner.members() {
                let slice = ty.element().map(|element| element.clone().slice());
                let is_modelled = || {
                    [Some(ty), slice.as_ref()]
                        .into_iter()
                        .flatten()
                        .any(|ty| library_member(cx, ty, &member.name).is_some())
                };
                if is_own || (owner.in_library() && is_modelled()) {
                    names.push(member.name.clone());
                }
            }
        }
    }
    names
}
