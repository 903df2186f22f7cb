//! Generic arguments, traits and associated types.

use super::Ty;
use crate::resolve::{Item, library};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// What each generic parameter in some scope stands for. `Self` is one of them.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Generics(Vec<(Rc<str>, Ty)>);

#[derive(Clone)]
pub enum Trait {
    /// A trait whose declaration can be read: the crate's, a dependency's or the library's.
    Declared(&'static Item),
    /// One of std's that the library does not declare, by its name.
    Std(Rc<str>),
    /// One that cannot be read, by its path if that is known.
    Foreign(Option<Rc<str>>),
}

/// The claim that a type has a trait.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TraitRef {
    pub name: Trait,
    /// `Self`, and then the trait's own arguments.
    pub args: Vec<Ty>,
}

/// `<T as Trait>::Name`
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Projection {
    pub of: TraitRef,
    pub name: Rc<str>,
}

impl Generics {
    pub fn of_self(ty: Ty) -> Generics {
        Generics(vec![("Self".into(), ty)])
    }

    pub fn get(&self, name: &str) -> Option<&Ty> {
        for (own, ty) in self.0.iter().rev() {
            if **own == *name {
                return Some(ty);
            }
        }
        None
    }

    pub fn push(&mut self, name: &str, ty: Ty) {
        self.0.push((name.into(), ty));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Ty)> {
        self.0.iter().map(|(name, ty)| (&**name, ty))
    }

    pub fn types(&self) -> impl Iterator<Item = &Ty> {
        self.0.iter().map(|(_, ty)| ty)
    }

    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Generics {
        Generics(
            self.0
                .iter()
                .map(|(name, ty)| (name.clone(), f(ty)))
                .collect(),
        )
    }

    /// The type with these arguments in place of their parameters.
    pub fn substitute(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Param(name) => self.get(name).unwrap_or(ty).clone(),
            _ => ty.map(&mut |part| self.substitute(part)),
        }
    }
}

impl Trait {
    /// The trait of std's that has this name.
    pub fn std(name: &str) -> Trait {
        match library().named(name) {
            [item] if item.kind == crate::resolve::ItemKind::Trait => Trait::Declared(item),
            _ => Trait::Std(name.into()),
        }
    }

    /// Its name, if it is std's.
    pub fn std_name(&self) -> Option<&str> {
        match self {
            Trait::Declared(item) if item.in_library() => Some(&item.name),
            Trait::Std(name) => Some(name),
            _ => None,
        }
    }

    pub fn declaration(&self) -> Option<&'static Item> {
        match self {
            Trait::Declared(item) => Some(item),
            _ => None,
        }
    }

    /// The last segment of its path.
    pub fn short_name(&self) -> &str {
        match self {
            Trait::Declared(item) => &item.name,
            Trait::Std(name) => name,
            Trait::Foreign(Some(path)) => path.rsplit("::").next().unwrap_or(path),
            Trait::Foreign(None) => "_",
        }
    }

    pub fn of(self, args: Vec<Ty>) -> TraitRef {
        TraitRef { name: self, args }
    }
}

impl PartialEq for Trait {
    fn eq(&self, other: &Trait) -> bool {
        match (self, other) {
            (Trait::Declared(a), Trait::Declared(b)) => a.is(b),
            (Trait::Std(a), Trait::Std(b)) => a == b,
            (Trait::Foreign(a), Trait::Foreign(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Trait {}

impl Hash for Trait {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.short_name().hash(hasher)
    }
}

impl TraitRef {
    pub fn self_ty(&self) -> &Ty {
        &self.args[0]
    }

    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> TraitRef {
        self.name.clone().of(self.args.iter().map(f).collect())
    }

    /// One of the trait's associated types.
    pub fn project(self, name: &str) -> Ty {
        Ty::Projection(Rc::new(Projection {
            of: self,
            name: name.into(),
        }))
    }
}
