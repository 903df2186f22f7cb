//! The crate's traits and impls: which method one of them gives to a type.

use super::Checker;
use super::method::{Member, UNIVERSAL, may_be};
use super::types::{Scope, parameters};
use crate::resolve::{Item, ItemKind, Module, Namespace, Res};
use crate::session::Session;
use crate::ty::Ty;
use std::collections::HashSet;
use syn::{TraitBound, TypeParamBound};

/// std's traits that do not steer inference, and whose methods are all among [`UNIVERSAL`] and [`FROM_BOUNDS`].
const PLAIN_BOUNDS: &[&str] = &[
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Display",
    "Eq",
    "Hash",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Send",
    "Sized",
    "Sync",
];

/// More methods of std's traits that generic code may call on any type which has only plain bounds.
const FROM_BOUNDS: &[&str] = &[
    "borrow_mut",
    "clone_from",
    "clone_into",
    "default",
    "fmt",
    "from",
    "hash",
    "hash_slice",
    "try_from",
    "type_id",
];

/// Supertraits may form a cycle in code that is wrong.
const MAX_SUPERTRAITS: usize = 8;

pub(super) fn is_plain_bound(module: &'static Module, bound: &TraitBound) -> bool {
    let name = module.std_name(&Module::segments(&bound.path), Namespace::Type);
    name.is_some_and(|name| PLAIN_BOUNDS.contains(&name.as_str()))
        && bound
            .path
            .segments
            .iter()
            .all(|segment| segment.arguments.is_none())
}

/// Whether a bound is a trait of the crate's, all of whose methods can be found.
pub(super) fn is_own_bound(module: &'static Module, bound: &TraitBound, depth: usize) -> bool {
    let is_bare = bound
        .path
        .segments
        .iter()
        .all(|segment| segment.arguments.is_none());
    is_bare
        && matches!(module.resolve(&Module::segments(&bound.path), Namespace::Type), Res::Item(item) if is_self_contained(item, depth))
}

fn is_self_contained(item: &'static Item, depth: usize) -> bool {
    let Some(syn::Item::Trait(declaration)) = item.syntax().filter(|_| depth < MAX_SUPERTRAITS)
    else {
        return false;
    };
    let is_known = |bound: &TypeParamBound| match bound {
        TypeParamBound::Trait(bound) => {
            is_plain_bound(item.module, bound) || is_own_bound(item.module, bound, depth + 1)
        }
        _ => true,
    };
    declaration.generics.params.is_empty()
        && declaration.generics.where_clause.is_none()
        && declaration.supertraits.iter().all(is_known)
}

/// The crate's trait that an impl is of, or `Some(None)` if it may be any.
fn implemented(owner: &'static Item) -> Option<Option<&'static Item>> {
    match owner.module.resolve(
        &Module::segments(&owner.header()?.trait_.as_ref()?.0),
        Namespace::Type,
    ) {
        Res::Item(item) => Some(Some(item)),
        Res::Unknown => Some(None),
        _ => None,
    }
}

impl Session<'_> {
    /// The scope inside an impl whose generics are unknown, and its `Self`.
    pub(super) fn impl_scope(&self, owner: &'static Item) -> Option<(Scope, Ty)> {
        let header = owner.header()?;
        let scope = Scope {
            module: owner.module,
            generics: parameters(&header.generics)
                .map(|name| (name, Ty::Unknown))
                .collect(),
        };
        let own = self.ty(&header.self_ty, &scope, &mut || Ty::Unknown);
        Some((scope, own))
    }

    /// The crate's impls of one of std's traits for a type, with the trait's arguments.
    pub(super) fn std_impls(&self, name: &str, ty: &Ty) -> Vec<(&'static Item, Vec<Ty>)> {
        let mentions = |item: &&Item| item.kind == ItemKind::Impl && item.header_mentions(name);
        let matching = |owner: &'static Item| {
            let (path, (mut scope, own)) =
                (&owner.header()?.trait_.as_ref()?.0, self.impl_scope(owner)?);
            scope.generics.push(("Self".into(), own.clone()));
            let is_std = owner
                .module
                .std_name(&Module::segments(path), Namespace::Type)
                .as_deref()
                == Some(name);
            (is_std && own == *ty).then(|| {
                (
                    owner,
                    self.arguments(
                        &path.segments[path.segments.len() - 1].arguments,
                        &scope,
                        &mut || Ty::Unknown,
                    ),
                )
            })
        };
        self.home
            .module
            .crate_items()
            .filter(mentions)
            .filter_map(matching)
            .collect()
    }

    /// A method of the crate's one impl of one of std's traits, if that is certain and has no generics. `args` are the
    /// trait's, where leaving one out means `ty`.
    pub fn own_impl(
        &self,
        name: &str,
        method: &str,
        ty: &Ty,
        args: &[Ty],
    ) -> Option<&'static Item> {
        let mut impls = self.std_impls(name, ty);
        impls
            .retain(|(_, own)| own == args || (own.is_empty() && args == std::slice::from_ref(ty)));
        let [(owner, _)] = impls[..] else { return None };
        let is_known = !args
            .iter()
            .chain([ty])
            .any(|ty| ty.any(&|part| part.is_opaque() || matches!(part, Ty::Var(_))));
        let is_generic = owner
            .generics()
            .is_some_and(|generics| parameters(generics).next().is_some());
        owner
            .member(method)
            .next()
            .filter(|item| is_known && !is_generic && item.is_plain())
    }
}

impl Checker<'_> {
    /// The crate's traits in scope that have a member of this name, each with its impls that may be for one of `types`.
    pub(super) fn rivals(
        &self,
        types: &[Ty],
        wanted: &str,
    ) -> Vec<(&'static Item, Vec<&'static Item>)> {
        let owner = self
            .session
            .home
            .item
            .and_then(|item| item.owner)
            .filter(|_| self.confirming.is_some());
        let mut traits = self.scope.module.own_traits_in_scope().to_vec();
        traits.extend(owner.and_then(implemented).flatten());
        // A bound makes a trait's methods callable though it is not in scope.
        traits.extend(
            self.scope
                .module
                .crate_items()
                .filter(|item| self.generic && item.kind == ItemKind::Trait),
        );
        let mut seen = HashSet::new();
        traits.retain(|item| seen.insert(std::ptr::from_ref(*item)));
        traits.retain(|item| {
            item.member(wanted).next().is_some()
                || item
                    .members()
                    .iter()
                    .any(|member| member.kind == ItemKind::Expansion)
        });
        let impls = |item: &'static Item| {
            let of_it = |owner: &&'static Item| {
                owner.kind == ItemKind::Impl
                    && implemented(owner).is_some_and(|own| own.is_none_or(|own| own.is(item)))
            };
            let for_it = |owner: &&'static Item| {
                self.session.impl_scope(owner).is_none_or(|(_, own)| {
                    types.iter().any(|ty| {
                        may_be(ty, own.peeled())
                            || may_be(ty, &own)
                            || matches!((ty.element(), own.peeled()), (Some(_), Ty::Slice(_)))
                    })
                })
            };
            (
                item,
                self.scope
                    .module
                    .crate_items()
                    .filter(of_it)
                    .filter(for_it)
                    .collect::<Vec<_>>(),
            )
        };
        // An impl may also be in a macro or in some function's body, where it is not looked for.
        traits
            .into_iter()
            .map(impls)
            .filter(|(item, impls)| {
                !impls.is_empty() || self.scope.module.may_have_hidden_impl(item)
            })
            .collect()
    }

    /// The one method that the crate's one impl of the one trait gives to one of the types.
    pub(super) fn trait_member(
        &self,
        rivals: &[(&'static Item, Vec<&'static Item>)],
        types: &[Ty],
        wanted: &str,
    ) -> Option<(usize, Member)> {
        let [(declaration, impls)] = rivals else {
            return None;
        };
        let [owner] = impls[..] else { return None };
        let is_callable = !self.generic
            || self
                .scope
                .module
                .own_traits_in_scope()
                .iter()
                .any(|item| item.is(declaration));
        if !is_callable
            || self.scope.module.may_have_hidden_impl(declaration)
            || self.may_be_stds(wanted)
            || UNIVERSAL.contains(&wanted)
        {
            return None;
        }
        let own = self.session.impl_scope(owner)?.1;
        let step = types.iter().position(|ty| {
            *ty == own && matches!(ty, Ty::Adt(adt, _) if adt.std_name().is_none())
        })?;
        let item = match Vec::from_iter(owner.member(wanted))[..] {
            [item] => item,
            [] => self.default_method(declaration, owner, wanted)?,
            _ => return None,
        };
        (self.is_certain(item) && !self.may_have_hidden_member(&own, wanted))
            .then_some((step, Member { item, self_ty: own }))
    }

    /// The trait's own body for a method, if its impl certainly has none.
    fn default_method(
        &self,
        declaration: &'static Item,
        owner: &'static Item,
        wanted: &str,
    ) -> Option<&'static Item> {
        let [item] = Vec::from_iter(declaration.member(wanted))[..] else {
            return None;
        };
        let is_whole = owner
            .members()
            .iter()
            .all(|member| member.kind != ItemKind::Expansion && member.is_as_written());
        let is_of_it = implemented(owner)??.is(declaration) && self.is_certain(owner);
        (is_whole && is_of_it && item.kind == ItemKind::Fn && is_self_contained(declaration, 0))
            .then_some(item)
    }

    /// Whether the code is generic, and so may mean the method of this name that one of std's traits has.
    pub(super) fn may_be_stds(&self, wanted: &str) -> bool {
        self.generic && (UNIVERSAL.contains(&wanted) || FROM_BOUNDS.contains(&wanted))
    }
}
