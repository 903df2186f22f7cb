//! The names of all that std's types and traits have, modelled or not, so that rivals can be ruled out.
//!
//! `scripts/std-names` writes the table from the toolchain's documentation.

use super::Receiver;
use crate::ty::{Foreign, Mutability, Ty};
use std::collections::HashMap;
use std::sync::LazyLock;

/// What is known of one type or trait. Namesakes in different modules share an entry.
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    members: &'static str,
    /// The traits that a type may have, or the modules that a trait is in.
    related: &'static str,
}

struct Table {
    types: HashMap<&'static str, Entry>,
    traits: HashMap<&'static str, Entry>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table {
        types: HashMap::new(),
        traits: HashMap::new(),
    };
    for line in include_str!("../../library/names.txt").lines() {
        let (head, rest) = line.split_once('|').expect("a line has three columns");
        let (members, related) = rest.split_once('|').expect("a line has three columns");
        let (kind, name) = head
            .trim_end()
            .split_once(' ')
            .expect("a line starts with its kind");
        let entries = if kind == "type" {
            &mut table.types
        } else {
            &mut table.traits
        };
        entries.insert(
            name,
            Entry {
                name,
                members,
                related,
            },
        );
    }
    table
});

impl Entry {
    /// How its member of this name takes `self`, if it has one.
    pub fn member(self, name: &str) -> Option<Receiver> {
        let key = format!(" {name}:");
        // `contains` is much quicker than `find` in a build without optimisation.
        if !self.members.contains(&key) {
            return None;
        }
        let (_, rest) = self.members.split_once(&key)?;
        Some(match rest.split(' ').next() {
            Some("self") => Receiver::Value,
            Some("ref") => Receiver::Ref(Mutability::Shared),
            Some("mut") => Receiver::Ref(Mutability::Mutable),
            Some("none") => Receiver::None,
            _ => Receiver::Other,
        })
    }

    /// How an unstable method takes `self`. rustc passes over it for any stable one, until it is stabilised.
    pub fn unstable_member(self, name: &str) -> Option<Receiver> {
        let (_, rest) = self.members.split_once(&format!(" {name}:"))?;
        match rest.split(' ').next()? {
            "self?" => Some(Receiver::Value),
            "ref?" => Some(Receiver::Ref(Mutability::Shared)),
            "mut?" => Some(Receiver::Ref(Mutability::Mutable)),
            _ => None,
        }
    }

    pub fn is_related_to(self, name: &str) -> bool {
        self.related.contains(&format!(" {name} ")) || self.related.ends_with(&format!(" {name}"))
    }
}

pub fn of_type(name: &str) -> Option<Entry> {
    TABLE.types.get(name).copied()
}

pub fn of_trait(name: &str) -> Option<Entry> {
    TABLE.traits.get(name).copied()
}

pub fn is_in_some_trait(member: &str) -> bool {
    TABLE
        .traits
        .values()
        .any(|entry| entry.member(member).is_some())
}

/// The traits in one of std's top-level modules.
pub fn traits_in(module: &str) -> Vec<Entry> {
    let mut found: Vec<Entry> = TABLE
        .traits
        .values()
        .copied()
        .filter(|entry| entry.is_related_to(module))
        .collect();
    found.sort_by_key(|entry| entry.name);
    found
}

/// The entry for one of std's types.
pub fn of(ty: &Ty) -> Option<Entry> {
    match ty {
        Ty::Bool | Ty::Char | Ty::Int(_) | Ty::Str => of_type(&ty.to_string()),
        Ty::Exact => of_type("i32"),
        Ty::Var(var) if var.is_integer => of_type("i32"),
        Ty::Never => of_type("never"),
        Ty::Tuple(parts) if parts.is_empty() => of_type("unit"),
        Ty::Tuple(_) => of_type("tuple"),
        Ty::Slice(_) => of_type("slice"),
        Ty::Array(..) => of_type("array"),
        Ty::Owned(owner, _) => of_type(owner.name()),
        Ty::Adt(adt, _) => of_type(adt.std_name()?),
        Ty::Iter(_) => of_type("{iterator}"),
        Ty::Foreign(foreign @ Foreign::Std(_), _) => of_type(foreign.name()),
        _ => None,
    }
}
