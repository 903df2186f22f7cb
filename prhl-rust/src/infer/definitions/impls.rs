//! Reads the headers of impls, and finds the impls that are worth reading.

use super::bounds::{self, Predicate};
use super::{Definitions, Scope, parameter_names};
use crate::resolve::{Item, ItemKind, Module};
use crate::ty::{Generics, Trait, TraitRef, Ty};
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

/// An impl's header, in which its own generics are parameters.
pub struct Impl {
    pub item: &'static Item,
    pub parameters: Vec<String>,
    pub self_ty: Ty,
    pub of_trait: Option<TraitRef>,
    pub predicates: Vec<Predicate>,
    /// The parameters that must be `Sized`.
    pub sized: Vec<String>,
    /// Whether a bound has a `for<'a>`. Lifetimes are not read, and such a bound can fail by them alone.
    pub is_higher_ranked: bool,
}

impl Impl {
    pub(super) fn read(definitions: &Definitions, item: &'static Item) -> Impl {
        let Some(header) = item.header() else {
            let of_trait = Some(Trait::Foreign(None).of(vec![Ty::Unknown]));
            return Impl {
                item,
                parameters: Vec::new(),
                self_ty: Ty::Unknown,
                of_trait,
                predicates: Vec::new(),
                sized: Vec::new(),
                is_higher_ranked: false,
            };
        };
        let parameters = parameter_names(&header.generics);
        let mut scope = Scope::of_owner(item, Generics::default());
        for name in &parameters {
            scope.generics.push(name, Ty::Param(name.as_str().into()));
        }
        let self_ty = definitions.reader(&scope).ty(&header.self_ty);
        scope.generics.push("Self", self_ty.clone());
        let reader = definitions.reader(&scope);
        Impl {
            item,
            parameters,
            of_trait: header
                .trait_
                .as_ref()
                .map(|(path, _)| bounds::trait_ref(&reader, self_ty.clone(), path)),
            self_ty,
            predicates: bounds::predicates(&reader),
            sized: bounds::sized_parameters(&header.generics),
            is_higher_ranked: has_binder(&header.generics),
        }
    }

    /// `Self`, and then the trait's arguments.
    pub fn arguments(&self) -> &[Ty] {
        self.of_trait
            .as_ref()
            .map_or(std::slice::from_ref(&self.self_ty), |bound| &bound.args)
    }
}

fn has_binder(generics: &syn::Generics) -> bool {
    let clause = &generics.where_clause;
    crate::tokens::idents(quote::quote!(#generics #clause))
        .iter()
        .any(|word| word == "for")
}

/// Whether an impl of the library's stands for a family of types, and not for the type that it spells.
pub fn is_family(owner: &Item) -> bool {
    owner.in_library() && owner.has_attribute("family")
}

/// The impls of one crate. It holds no types, so it serves every spec of a compilation.
pub struct ImplIndex {
    /// The crate's root, or a block in it.
    scope: &'static Module,
    all: Vec<&'static Item>,
    traits: OnceCell<HashMap<Trait, Vec<&'static Item>>>,
    members: RefCell<HashMap<String, Rc<[&'static Item]>>>,
}

impl ImplIndex {
    /// The impls that can be seen from a module.
    pub fn of(module: &'static Module) -> Rc<ImplIndex> {
        thread_local! {
            static INDEXES: RefCell<HashMap<usize, Rc<ImplIndex>>> = RefCell::default();
        }
        // Only a block can add impls to those of its crate.
        let mut scope = module;
        while let Some(parent) = scope.parent.filter(|_| !scope.is_block()) {
            scope = parent;
        }
        let address = std::ptr::from_ref(scope).addr();
        if let Some(index) = INDEXES.with_borrow(|indexes| indexes.get(&address).cloned()) {
            return index;
        }
        let index = Rc::new(ImplIndex {
            scope,
            all: scope.impls().to_vec(),
            traits: OnceCell::new(),
            members: RefCell::default(),
        });
        INDEXES.with_borrow_mut(|indexes| indexes.insert(address, index.clone()));
        index
    }

    /// Whether the other has all of this one's impls.
    pub fn is_part_of(&self, other: &ImplIndex) -> bool {
        std::iter::successors(Some(other.scope), |scope| scope.parent)
            .any(|scope| scope.is(self.scope))
    }

    pub fn all(&self) -> &[&'static Item] {
        &self.all
    }

    /// The impls of a trait. Those whose trait is not known are under `Trait::Foreign(None)`.
    pub fn of_trait(&self, name: &Trait) -> &[&'static Item] {
        let traits = self.traits.get_or_init(|| {
            let mut traits: HashMap<Trait, Vec<&'static Item>> = HashMap::new();
            for &item in &self.all {
                let name = match item.header().map(|header| &header.trait_) {
                    Some(None) => continue,
                    Some(Some((path, _))) => bounds::trait_at(item.module, path),
                    None => Trait::Foreign(None),
                };
                traits.entry(name).or_default().push(item);
            }
            traits
        });
        traits.get(name).map_or(&[], Vec::as_slice)
    }

    /// The impls that have a member of this name, or a macro call that may write one.
    pub fn with_member(&self, name: &str) -> Rc<[&'static Item]> {
        if let Some(found) = self.members.borrow().get(name) {
            return found.clone();
        }
        let has_it = |member: &&Item| member.name == name || member.kind == ItemKind::Expansion;
        let found: Rc<[_]> = self
            .all
            .iter()
            .copied()
            .filter(|item| item.members().iter().any(has_it))
            .collect();
        self.members.borrow_mut().insert(name.into(), found.clone());
        found
    }
}
