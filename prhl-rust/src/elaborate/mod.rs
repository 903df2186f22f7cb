//! The fourth stage: puts generic arguments into inferred code, and writes out all that was implicit in it.
//!
//! A function is elaborated when it is first asked for, so only the code that a spec reaches is ever read.

mod builder;
mod built_in;
mod call;
mod capture;
mod complement;
mod contract;
mod expr;
pub mod form;
mod instance;
mod iterator;
mod layout;
mod operator;
mod pattern;
mod place;
#[cfg(test)]
mod tests;
mod walk;
mod witness;

pub use built_in::BuiltIn;
pub use contract::{Contract, contracts};
pub use layout::Layout;
pub use witness::witnesses;

use crate::failure::Result;
use crate::infer::definitions::{Definitions, Predicate, Scope};
use crate::infer::promise::{Promises, PureKey, Subject};
use crate::infer::traits::{Answer, Traits};
use crate::infer::typed::Body;
use crate::infer::{Unit, infer};
use crate::resolve::Item;
use crate::ty::{Generics, Trait, Ty};
use form::{Function, Instance, Signature};
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

/// The code that one spec can reach.
pub struct Program<'a> {
    pub definitions: &'a Definitions<'a>,
    pub promises: &'a Promises,
    /// The scope of the annotated function, whose generics stay opaque.
    scope: &'a Scope,
    assumptions: Rc<[Predicate]>,
    /// The annotated function as it is compiled, which may differ from its source in how it overflows.
    annotated: OnceCell<Rc<Body>>,
    /// The helpers, each inferred once, however many instances it has.
    helpers: RefCell<HashMap<usize, Result<Rc<Body>>>>,
    layouts: RefCell<HashMap<Ty, Rc<Layout>>>,
    symbols: RefCell<HashMap<Symbol, String>>,
    /// The callee of each call that was written, for comparing with rustc's.
    #[cfg(test)]
    pub callees: RefCell<Vec<Instance>>,
    /// How many calls were left with no callee, for the same.
    #[cfg(test)]
    pub unseen_calls: std::cell::Cell<usize>,
}

/// What tells one uninterpreted function from another.
#[derive(PartialEq, Eq, Hash)]
enum Symbol {
    Item(usize, Generics),
    /// With its result type, if that may be what settles a generic argument.
    Unread(PureKey, Option<Ty>),
    /// One that cannot be told to be the same as any other.
    Unique(usize),
}

impl<'a> Program<'a> {
    pub fn new(
        definitions: &'a Definitions<'a>,
        promises: &'a Promises,
        scope: &'a Scope,
    ) -> Program<'a> {
        Program {
            definitions,
            promises,
            scope,
            assumptions: Traits::assume(definitions, scope),
            annotated: OnceCell::new(),
            helpers: RefCell::default(),
            layouts: RefCell::default(),
            symbols: RefCell::default(),
            #[cfg(test)]
            callees: RefCell::default(),
            #[cfg(test)]
            unseen_calls: Default::default(),
        }
    }

    /// A body whose generics stay as they are: the annotated function, a clause of its spec, or a constant.
    pub fn elaborate(&self, body: &Body) -> Result<Function> {
        self.elaborate_at(body, &Generics::default())
    }

    /// The same, with types for some of its generics.
    pub fn elaborate_at(&self, body: &Body, generics: &Generics) -> Result<Function> {
        builder::Builder::new(self, body, generics.clone()).function(None)
    }

    /// Says that calls of the annotated function go to this body.
    pub fn set_annotated(&self, body: Rc<Body>) {
        self.annotated.get_or_init(|| body);
    }

    /// The body of a function or a constant.
    pub fn function(&self, instance: &Instance) -> Result<Function> {
        let Instance {
            item,
            generics,
            signature,
            ..
        } = instance;
        if item.in_library() {
            let (body, _) = infer(self.definitions, self.promises, Unit::Model(item, generics))?;
            return builder::Builder::new(self, &body, Generics::default())
                .function(Some(signature));
        }
        let body = self.helper(item)?;
        builder::Builder::new(self, &body, generics.clone()).function(Some(signature))
    }

    fn helper(&self, item: &'static Item) -> Result<Rc<Body>> {
        if let Some(body) = self.annotated.get().filter(|_| self.is_annotated(item)) {
            return Ok(body.clone());
        }
        if let Some(known) = self.helpers.borrow().get(&item.address()) {
            return known.clone();
        }
        let body = infer(self.definitions, self.promises, Unit::Helper(item))
            .map(|(body, _)| Rc::new(body));
        self.helpers
            .borrow_mut()
            .insert(item.address(), body.clone());
        body
    }

    pub fn is_annotated(&self, item: &Item) -> bool {
        self.definitions.home.item.is_some_and(|own| own.is(item))
    }

    /// Whether a call is of the annotated function at its own generic arguments, so that its spec is about the call.
    pub fn is_self_call(&self, instance: &Instance) -> bool {
        let own = |(name, ty): (&str, &Ty)| {
            self.scope.generics.get(name) == Some(ty) && ty.is_identified()
        };
        self.is_annotated(instance.item) && instance.generics.iter().all(own)
    }

    fn traits(&self) -> Traits<'a> {
        Traits::new(
            self.definitions,
            self.scope.module,
            self.assumptions.clone(),
        )
    }

    /// What a struct, an enum or a tuple holds.
    pub fn layout(&self, ty: &Ty) -> Rc<Layout> {
        if let Some(known) = self.layouts.borrow().get(ty) {
            return known.clone();
        }
        let layout = Rc::new(Layout::of(self, ty));
        self.layouts.borrow_mut().insert(ty.clone(), layout.clone());
        layout
    }

    /// Whether code that is not modelled may run when a value of the type is dropped, and use a `&mut` in it.
    pub fn may_have_destructor(&self, ty: &Ty) -> bool {
        layout::destructor(self, ty).is_some()
    }

    /// The destructors that dropping a value of the type may run.
    pub fn destructors(&self, ty: &Ty) -> Vec<Instance> {
        let mut found = Vec::from_iter(layout::destructor(self, ty).flatten());
        let parts: Vec<Ty> = match ty {
            Ty::Ref(..) => Vec::new(),
            _ if ty.as_own().is_some() => self.layout(ty).field_types().cloned().collect(),
            _ => ty.parts().into_iter().cloned().collect(),
        };
        for part in parts {
            found.extend(self.destructors(&part));
        }
        found
    }

    /// Whether a type certainly has no `==` with itself.
    pub fn lacks_equality(&self, ty: &Ty) -> bool {
        self.traits()
            .holds(&Trait::std("PartialEq").of(vec![ty.clone(); 2]))
            == Answer::No
    }

    /// Whether a derived `clone` may copy the value, in place of cloning each field.
    pub fn may_be_copied_bitwise(&self, ty: &Ty) -> bool {
        ty.as_own().is_some_and(|adt| adt.0.derives("Copy"))
    }

    /// A method of one of std's traits, at `Self` and the trait's arguments.
    pub fn trait_method(&self, name: &str, method: &str, args: Vec<Ty>) -> Option<Instance> {
        instance::of_std_trait(self, &self.traits(), name, method, args)
    }

    /// A private method of the library's model of a type.
    pub fn model_method(&self, ty: &Ty, name: &str) -> Instance {
        instance::of_model(self, ty, name)
    }

    /// Whether the user may have promised that a function is pure.
    pub fn may_be_promised(&self, instance: &Instance) -> bool {
        self.promises.mention(subject(instance))
    }

    /// Whether the user has, which is then relied on.
    pub fn is_promised(&self, instance: &Instance, in_spec: bool) -> Result<bool> {
        self.promises.cover(subject(instance), in_spec)
    }

    /// The name of the function that an instance is, unless its generic arguments are not all known.
    pub fn symbol(&self, instance: &Instance) -> Option<String> {
        let is_identified = instance.generics.types().all(Ty::is_identified);
        is_identified.then(|| {
            self.intern(
                &instance.item.name,
                Symbol::Item(instance.item.address(), instance.generics.clone()),
            )
        })
    }

    /// The name of a comparison that cannot be seen into, if the user vouches for it.
    pub fn promised_comparison(
        &self,
        method: &str,
        a: &Ty,
        b: &Ty,
        in_spec: bool,
    ) -> Result<Option<String>> {
        if !self.promises.cover(Subject::Member(a, method), in_spec)? {
            return Ok(None);
        }
        let key = PureKey {
            name: format!(".{method}"),
            types: Vec::new(),
            params: vec![a.clone(), b.clone()],
        };
        Ok(Some(self.intern(
            method,
            Symbol::Unread(key.map(&mut Ty::clone), None),
        )))
    }

    /// The name of a function that cannot be read.
    fn unread_symbol(&self, key: PureKey, result: &Ty) -> String {
        let name = key
            .name
            .rsplit([':', '.'])
            .next()
            .unwrap_or_default()
            .split(' ')
            .next()
            .unwrap_or_default()
            .to_string();
        // A call that stands in the spec has no context to infer a type argument from, so its result settles none.
        let is_in_spec = self.promises.results.borrow().contains_key(&key);
        let symbol = match key.types.iter().all(Ty::is_identified) {
            true if is_in_spec => Symbol::Unread(key, None),
            true if result.is_identified() => Symbol::Unread(key, Some(result.clone())),
            _ => Symbol::Unique(self.symbols.borrow().len()),
        };
        self.intern(&name, symbol)
    }

    fn intern(&self, name: &str, symbol: Symbol) -> String {
        let mut symbols = self.symbols.borrow_mut();
        let fresh = format!("{name}#{}", symbols.len());
        symbols.entry(symbol).or_insert(fresh).clone()
    }

    /// A type with no associated type left to look up, in which a set is modelled only if its keys allow it.
    fn concrete(&self, traits: &Traits, ty: &Ty) -> Ty {
        layout::without_odd_collections(self, &traits.normalize(ty))
    }

    fn signature(
        &self,
        traits: &Traits,
        item: &'static Item,
        generics: &Generics,
    ) -> Option<Signature> {
        Some(
            Signature::of(self.definitions, item, generics)?
                .map(&mut |ty| self.concrete(traits, ty)),
        )
    }
}

fn subject(instance: &Instance) -> Subject<'_> {
    Subject::Item(instance.item, instance.generics.get("Self"))
}
