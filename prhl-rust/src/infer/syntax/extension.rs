//! The traits in scope that have a member of some name.

use super::probe::Member;
use crate::infer::definitions::{Receiver, std_names, trait_named};
use crate::resolve::{ItemKind, Module, Res};
use crate::ty::Trait;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

const PRELUDE: &[&str] = &[
    "AsMut",
    "AsRef",
    "Clone",
    "Default",
    "DoubleEndedIterator",
    "Drop",
    "ExactSizeIterator",
    "Extend",
    "From",
    "Into",
    "IntoIterator",
    "Iterator",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "ToOwned",
    "ToString",
];
const PRELUDE_2021: &[&str] = &["FromIterator", "TryFrom", "TryInto"];
const PRELUDE_2024: &[&str] = &["Future", "IntoFuture"];
const ITERATORS: &[&str] = &["DoubleEndedIterator", "ExactSizeIterator", "Iterator"];

/// A trait in scope that has a member of the wanted name.
#[derive(Clone)]
pub struct Extension {
    pub name: Trait,
    pub member: Member,
    pub receiver: Receiver,
    pub is_certain: bool,
}

/// A trait's member of a name, if it has one.
pub fn extension(name: Trait, wanted: &str, is_in_scope: bool) -> Option<Extension> {
    let declared = name.declaration().and_then(|item| {
        item.member(wanted)
            .find(|member| member.kind != ItemKind::Alias)
    });
    let listed = name
        .std_name()
        .and_then(std_names::of_trait)
        .and_then(|entry| entry.member(wanted));
    let may_hide = name.declaration().is_some_and(|item| {
        item.members()
            .iter()
            .any(|member| member.kind == ItemKind::Expansion)
    });
    let unstable = || std_names::of_trait(name.std_name()?)?.unstable_member(wanted);
    let (member, receiver, is_certain) = match (declared, listed) {
        (None, Some(Receiver::Other)) if let Some(receiver) = unstable() => {
            (Member::Unread, receiver, false)
        }
        (_, Some(receiver))
            if name
                .std_name()
                .is_some_and(|name| ITERATORS.contains(&name)) =>
        {
            (Member::OfIterator, receiver, true)
        }
        (Some(item), _) if item.is_as_written() => {
            (Member::Item(item), Receiver::of(item), item.is_certain())
        }
        (Some(_), _) => (Member::Unread, Receiver::Other, false),
        (None, Some(receiver)) => (Member::Unread, receiver, true),
        (None, None) if may_hide => (Member::Unread, Receiver::Other, false),
        (None, None) => return None,
    };
    Some(Extension {
        name,
        member,
        receiver,
        is_certain: is_certain && is_in_scope,
    })
}

/// The traits in scope in a module that have a member of a name.
pub fn traits_in_scope(module: &'static Module, wanted: &str) -> Rc<[Extension]> {
    type Known = HashMap<(usize, String), Rc<[Extension]>>;
    thread_local! {
        static KNOWN: RefCell<Known> = RefCell::default();
    }
    let key = (std::ptr::from_ref(module).addr(), wanted.to_string());
    if let Some(known) = KNOWN.with_borrow(|known| known.get(&key).cloned()) {
        return known;
    }
    let edition = if module.is_library() {
        2021
    } else {
        module.edition()
    };
    let has_prelude = !module.may_lack_prelude();
    let mut names: Vec<(Trait, bool)> = Vec::new();
    for (first_edition, prelude) in [(2015, PRELUDE), (2021, PRELUDE_2021), (2024, PRELUDE_2024)] {
        names.extend(
            prelude
                .iter()
                .filter(|_| edition >= first_edition)
                .map(|name| (Trait::std(name), has_prelude)),
        );
    }
    for (res, is_certain) in module.traits_in_scope() {
        match res {
            Res::Foreign(path) if path[0] == "std" && path[path.len() - 1] == "*" => {
                let entries = std_names::traits_in(&path[1]);
                names.extend(entries.iter().map(|entry| {
                    (
                        Trait::std(entry.name),
                        *is_certain && path.len() == 3 && path[1] != "*",
                    )
                }));
            }
            _ => names.extend(trait_named(res).map(|name| (name, *is_certain))),
        }
    }
    let found: Rc<[Extension]> = names
        .into_iter()
        .filter_map(|(name, is_certain)| extension(name, wanted, is_certain))
        .collect();
    KNOWN.with_borrow_mut(|known| known.insert(key, found.clone()));
    found
}
