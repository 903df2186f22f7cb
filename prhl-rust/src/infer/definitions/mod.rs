//! What the crate's items declare: their types, signatures, bounds and fields. No body is read here.

mod bounds;
mod fields;
mod impls;
mod reader;
mod signature;
mod std_iterators;
pub mod std_names;
mod std_types;

pub use bounds::{
    Predicate, bounds_on, own_trait_ref, parameter_names, predicates, sized_parameters,
    supertraits, trait_at, trait_generics, trait_named, trait_ref,
};
pub use fields::{conditions, is_modelled};
pub use impls::{Impl, ImplIndex, is_family};
pub use reader::{Reader, front_of};
pub use signature::{Receiver, Signature, generics_of, own_parameters};
pub use std_types::module_of;

use crate::limits;
use crate::resolve::{Home, Item, Module};
use crate::tokens::Tokens;
use crate::ty::{Adt, Generics, Int, IntTy, Ty, Variants};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

/// Works out a constant of a scalar type. That takes the later stages, so it is handed in.
pub type Evaluate = fn(&Definitions, &syn::Expr, &Scope, &Ty) -> Option<Int>;

/// The crate's items, as one spec sees them.
pub struct Definitions<'a> {
    /// The annotated function's tokens, and where it stands.
    pub tokens: &'a Tokens,
    pub home: Home,
    pub pointer_width: u32,
    evaluate: Evaluate,
    /// How many aliases and constants are being expanded, one inside the other.
    nesting: Cell<usize>,
    /// How many more deep questions about traits may be asked.
    questions: Cell<usize>,
    variants: RefCell<HashMap<(Adt, Vec<Ty>), Variants>>,
    impls: RefCell<HashMap<usize, Rc<Impl>>>,
}

/// Where a type is written, and what the generic parameters stand for there.
#[derive(Clone)]
pub struct Scope {
    pub module: &'static Module,
    pub generics: Generics,
    /// The impl, trait, struct or alias around it.
    pub owner: Option<&'static Item>,
    /// The function around it.
    pub function: Option<&'static syn::Signature>,
}

impl Scope {
    pub fn of_module(module: &'static Module) -> Scope {
        Scope {
            module,
            generics: Generics::default(),
            owner: None,
            function: None,
        }
    }

    /// The scope inside an impl, a trait, a struct, an enum or an alias.
    pub fn of_owner(owner: &'static Item, generics: Generics) -> Scope {
        Scope {
            module: owner.module,
            generics,
            owner: Some(owner),
            function: None,
        }
    }

    /// The scope inside a function or a constant.
    pub fn of_member(item: &'static Item, generics: Generics) -> Scope {
        Scope {
            module: item.module,
            generics,
            owner: item.owner,
            function: item.signature(),
        }
    }

    /// The lists of generics that are in force, outermost first.
    pub fn clauses(&self) -> Vec<&'static syn::Generics> {
        let mut clauses = Vec::new();
        clauses.extend(self.owner.and_then(Item::generics));
        clauses.extend(self.function.map(|function| &function.generics));
        clauses
    }
}

impl<'a> Definitions<'a> {
    pub fn new(
        tokens: &'a Tokens,
        home: Home,
        pointer_width: u32,
        evaluate: Evaluate,
    ) -> Definitions<'a> {
        Definitions {
            tokens,
            home,
            pointer_width,
            evaluate,
            nesting: Cell::new(0),
            questions: Cell::new(limits::TRAIT_QUESTIONS),
            variants: RefCell::default(),
            impls: RefCell::default(),
        }
    }

    pub fn usize(&self) -> Ty {
        Ty::Int(IntTy::usize(self.pointer_width))
    }

    /// Runs `expand` one level deeper, unless definitions refer to one another without end.
    pub fn nested<T>(&self, expand: impl FnOnce() -> Option<T>) -> Option<T> {
        let outer = self.nesting.get();
        if outer >= limits::INLINING {
            return None;
        }
        self.nesting.set(outer + 1);
        let result = expand();
        self.nesting.set(outer);
        result
    }

    /// Whether one more deep question about traits may be asked.
    pub fn spend_question(&self) -> bool {
        let left = self.questions.get();
        self.questions.set(left.saturating_sub(1));
        left > 0
    }

    /// The value of a constant expression, if it can be worked out.
    pub fn evaluate(&self, expr: &syn::Expr, scope: &Scope, ty: &Ty) -> Option<Int> {
        self.nested(|| (self.evaluate)(self, expr, scope, ty))
    }

    /// A reader of types that have no `_` in them.
    pub fn reader<'b>(&'b self, scope: &'b Scope) -> Reader<'b> {
        Reader::new(self, scope, None)
    }

    /// The fields of each variant of a struct or an enum, with any associated types as they are written.
    pub fn variants(&self, adt: Adt, args: &[Ty]) -> Variants {
        let key = (adt, args.to_vec());
        if let Some(known) = self.variants.borrow().get(&key) {
            return known.clone();
        }
        let variants = fields::variants(self, adt, args);
        self.variants.borrow_mut().insert(key, variants.clone());
        variants
    }

    /// An impl's header and bounds. The library's are the same for every spec.
    pub fn header(&self, item: &'static Item) -> Rc<Impl> {
        thread_local! {
            static LIBRARY: RefCell<HashMap<(usize, u32), Rc<Impl>>> = RefCell::default();
        }
        let address = item.address();
        let known = if item.in_library() {
            LIBRARY.with_borrow(|library| library.get(&(address, self.pointer_width)).cloned())
        } else {
            self.impls.borrow().get(&address).cloned()
        };
        if let Some(known) = known {
            return known;
        }
        let header = Rc::new(Impl::read(self, item));
        if item.in_library() {
            LIBRARY.with_borrow_mut(|library| {
                library.insert((address, self.pointer_width), header.clone())
            });
        } else {
            self.impls.borrow_mut().insert(address, header.clone());
        }
        header
    }
}
