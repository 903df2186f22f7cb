//! What `pure(..)` promises, and which calls each promise is about.

use super::definitions::{
    Definitions, Receiver, Scope, front_of, std_names, trait_at, trait_named,
};
use crate::failure::{Failure, Result, Verdict};
use crate::resolve::{Item, ItemKind, Module, Namespace, Res};
use crate::tokens::Loc;
use crate::ty::{Mutability, Trait, Ty};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

/// Functions and methods of std's that tell equal values apart, or that read something besides their arguments.
const IMPURE: &[&str] = &[
    "addr",
    "addr_eq",
    "as_mut_ptr",
    "as_ptr",
    "as_ptr_range",
    "capacity",
    "elapsed",
    "element_offset",
    "from_ref",
    "hasher",
    "into_raw",
    "now",
    "ptr_eq",
    "strong_count",
    "weak_count",
];
/// The methods of the hashed collections that do not depend on the order of their items.
const UNORDERED: &[&str] = &[
    "contains",
    "contains_key",
    "eq",
    "get",
    "get_key_value",
    "is_disjoint",
    "is_empty",
    "is_subset",
    "is_superset",
    "len",
    "ne",
];

/// What is called.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// A function that can be read, or a trait's declaration of one, with its `Self`.
    Item(&'static Item, Option<&'a Ty>),
    /// A function in std or in a crate that cannot be read, by its resolved path.
    Path(&'a [String]),
    /// A member of a type that was not found, or that is not modelled.
    Member(&'a Ty, &'a str),
    /// A parameter, or a name that does not resolve.
    Name(&'a str),
}

/// Identifies a function that cannot be read. Two calls are of the same function only if their keys are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PureKey {
    /// Its resolved path, or its name if `types` start with the type that it is a member of.
    pub name: String,
    /// The type and constant arguments that are written.
    pub types: Vec<Ty>,
    /// The types of the arguments, which settle those that are not written.
    pub params: Vec<Ty>,
}

#[derive(Default)]
pub struct Promises {
    all: Vec<Promise>,
    /// The functions that cannot be read and that the spec calls, with the result type that rustc confirms.
    pub results: RefCell<HashMap<PureKey, Option<Ty>>>,
}

pub struct Promise {
    pub name: String,
    pub at: Loc,
    pub is_met: Cell<bool>,
    target: Target,
    /// For a bare name, the items that the spec calls by it, and those that only the code does.
    in_spec: RefCell<Vec<Identity>>,
    in_code: RefCell<Vec<Identity>>,
}

enum Target {
    Item(&'static Item),
    /// A function that cannot be read, which may be a member of a foreign type or trait.
    Foreign(Vec<String>),
    OfTrait(Trait),
    OfType(Ty),
    /// A name that is no function in scope, and so is a method's, a parameter's or an inner function's.
    Bare,
}

#[derive(PartialEq)]
enum Identity {
    Item(usize),
    Path(String),
    /// Methods that cannot be read cannot be told apart.
    Unread,
}

impl PureKey {
    pub fn new(name: String, types: Vec<Ty>) -> PureKey {
        PureKey {
            name,
            types,
            params: Vec::new(),
        }
    }

    /// The key at other types. An argument whose type has no name is told from others by its value alone.
    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> PureKey {
        fn anonymous(ty: &Ty) -> Ty {
            match ty {
                Ty::Var(_) | Ty::Exact | Ty::Foreign(crate::ty::Foreign::Nameless(_), _) => {
                    Ty::Unknown
                }
                _ => ty.map(&mut anonymous),
            }
        }
        let types = self.types.iter().map(&mut *f).collect();
        PureKey {
            name: self.name.clone(),
            types,
            params: self.params.iter().map(|ty| anonymous(&f(ty))).collect(),
        }
    }
}

impl Subject<'_> {
    fn name(&self) -> &str {
        match self {
            Subject::Item(item, _) => &item.name,
            Subject::Path(path) => &path[path.len() - 1],
            Subject::Member(_, name) | Subject::Name(name) => name,
        }
    }

    fn self_ty(&self) -> Option<&Ty> {
        match self {
            Subject::Item(_, ty) => *ty,
            Subject::Member(ty, _) => Some(ty),
            _ => None,
        }
    }

    fn of_trait(&self) -> Option<Trait> {
        let Subject::Item(item, _) = self else {
            return None;
        };
        let owner = item.owner?;
        if owner.kind == ItemKind::Trait {
            return Some(Trait::Declared(owner));
        }
        Some(trait_at(owner.module, &owner.header()?.trait_.as_ref()?.0))
    }

    fn is_readable(&self) -> bool {
        matches!(self, Subject::Item(item, _) if !item.in_library())
    }

    /// A trait's method is one item, whichever impl a call goes to.
    fn identity(&self) -> Identity {
        match (self, self.of_trait().and_then(|name| name.declaration())) {
            (_, Some(declaration)) if !declaration.in_library() => {
                Identity::Item(declaration.address())
            }
            (Subject::Item(item, _), None) if !item.in_library() && !item.module.is_block() => {
                Identity::Item(item.address())
            }
            (Subject::Path(path), _) if path[0] != "std" => Identity::Path(path.join("::")),
            _ => Identity::Unread,
        }
    }

    /// Why it cannot be pure, if it is std's and that is known.
    fn impurity(&self) -> Option<&'static str> {
        let entry = self
            .self_ty()
            .and_then(|ty| std_names::of(ty).or_else(|| std_names::of(ty.peeled())));
        let is_std = match self {
            Subject::Item(item, _) => item.in_library(),
            Subject::Path(path) => path[0] == "std",
            Subject::Member(..) => entry.is_some(),
            Subject::Name(_) => false,
        };
        let receiver = match self {
            Subject::Item(item, _) => Some(Receiver::of(item)),
            Subject::Member(Ty::Iter(_), name) => {
                std_names::of_trait("Iterator").and_then(|entry| entry.member(name))
            }
            _ => entry.and_then(|entry| entry.member(self.name())),
        };
        let is_pointer = matches!(self, Subject::Path(path) if path.get(1).is_some_and(|module| module == "ptr"));
        let is_hashed = entry
            .is_some_and(|entry| entry.name.starts_with("Hash") || entry.name == "RandomState");
        match receiver {
            _ if !is_std => None,
            Some(Receiver::Ref(Mutability::Mutable)) => Some("it changes its receiver"),
            _ if is_pointer || IMPURE.contains(&self.name()) => {
                Some("it can give different results for equal arguments")
            }
            _ if is_hashed && !UNORDERED.contains(&self.name()) => {
                Some("equal sets and maps can list their items in different orders")
            }
            _ => None,
        }
    }
}

impl Promises {
    /// Resolves the paths in `pure(..)`, in the scope of the annotated function.
    pub fn new(definitions: &Definitions, scope: &Scope, paths: &[syn::Path]) -> Promises {
        let mut promises = Promises::default();
        for path in paths {
            promises.all.push(Promise {
                name: Module::segments(path).pop().expect("a path has a segment"),
                at: Loc::of(path),
                is_met: Cell::new(false),
                target: Target::of(definitions, scope, path),
                in_spec: RefCell::default(),
                in_code: RefCell::default(),
            });
        }
        promises
    }

    pub fn all(&self) -> &[Promise] {
        &self.all
    }

    /// Whether some promise may be about a call. It commits to nothing.
    pub fn mention(&self, subject: Subject) -> bool {
        let mut is_mentioned = false;
        for promise in self.all.iter().filter(|promise| promise.matches(subject)) {
            promise.is_met.set(true);
            is_mentioned = true;
        }
        is_mentioned
    }

    /// Whether the user vouches for a call, which is then relied on.
    pub fn cover(&self, subject: Subject, in_spec: bool) -> Result<bool> {
        for promise in self.all.iter().filter(|promise| promise.matches(subject)) {
            promise.is_met.set(true);
            if let Some(reason) = subject.impurity() {
                let what = format!("the promise that `{}` is pure: {reason}", promise.name);
                return Err(Failure::unsupported(
                    promise.at,
                    what,
                    "take it out of `pure(..)`",
                ));
            }
            if promise.claims(subject.identity(), in_spec)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Promise {
    pub fn names_an_item(&self) -> bool {
        matches!(self.target, Target::Item(_))
    }

    fn matches(&self, subject: Subject) -> bool {
        let is_library_function = matches!(subject, Subject::Item(item, None) if item.in_library());
        match (&self.target, subject) {
            (Target::Item(item), Subject::Item(called, _)) => item.is(called),
            (Target::Item(_), _) => false,
            (Target::Foreign(path), Subject::Path(called)) => path == called,
            (Target::Foreign(path), _) if path[path.len() - 1] != subject.name() => false,
            (Target::Foreign(path), _) => match subject.self_ty().map(Ty::peeled) {
                _ if subject.is_readable() => {
                    subject.of_trait()
                        == Some(Trait::Foreign(Some(
                            path[..path.len() - 1].join("::").into(),
                        )))
                }
                None => is_library_function && path[0] == "std",
                // The qualifier may be a trait that the type has.
                Some(_) => {
                    path[0] != "std" && path.len() > 2 && matches!(subject, Subject::Member(..))
                }
            },
            _ if self.name != subject.name() => false,
            (Target::OfTrait(name), Subject::Member(..)) => name
                .declaration()
                .is_none_or(|item| item.member(&self.name).next().is_some() || item.in_library()),
            (Target::OfTrait(name), Subject::Path(path)) => {
                path[path.len().saturating_sub(2)] == name.short_name()
            }
            (Target::OfTrait(name), _) => subject.of_trait().as_ref() == Some(name),
            (Target::OfType(ty), Subject::Path(path)) => {
                ty.is_opaque()
                    && ty.to_string().split('<').next() == Some(&path[path.len().saturating_sub(2)])
            }
            (Target::OfType(ty), _) => match subject.self_ty() {
                Some(own) => {
                    is_behind(ty, own) || (own.peeled().is_unsure() && !subject.is_readable())
                }
                None => is_library_function && std_names::of(ty).is_some(),
            },
            (Target::Bare, _) => true,
        }
    }

    /// A bare name is about what the spec calls by it. If the spec calls nothing by it, there must be just one item.
    fn claims(&self, identity: Identity, in_spec: bool) -> Result<bool> {
        if !matches!(self.target, Target::Bare) {
            return Ok(true);
        }
        let (mut named, mut assumed) = (self.in_spec.borrow_mut(), self.in_code.borrow_mut());
        if named.contains(&identity) {
            return Ok(true);
        }
        if in_spec {
            named.push(identity);
        } else if !named.is_empty() {
            return Ok(false);
        } else if !assumed.contains(&identity) {
            assumed.push(identity);
        }
        if assumed.len() > 1
            || (!named.is_empty() && assumed.iter().any(|identity| !named.contains(identity)))
        {
            let name = &self.name;
            let text = format!(
                "`pure({name})` could be about more than one function\nhelp: say which, as in `pure(Type::{name})`"
            );
            return Err(Verdict::Malformed.at(self.at, text));
        }
        Ok(true)
    }
}

/// Whether a type is of the kind of `wanted`, or leads to one that is.
fn is_behind(wanted: &Ty, ty: &Ty) -> bool {
    let is_namesake =
        matches!((wanted, ty), (Ty::Foreign(a, _), Ty::Foreign(b, _)) if a.name() == b.name());
    wanted.same_head(ty)
        || is_namesake
        || ty.pointee().is_some_and(|inner| is_behind(wanted, inner))
}

impl Target {
    fn of(definitions: &Definitions, scope: &Scope, path: &syn::Path) -> Target {
        let segments = Module::segments(path);
        let front = &segments[..segments.len() - 1];
        let is_generic = scope.generics.get(&segments[0]).is_some();
        let res = if is_generic {
            Res::Unknown
        } else {
            scope.module.resolve(&segments, Namespace::Value)
        };
        if let Res::Item(item) = res {
            return Target::Item(item);
        }
        if front.is_empty() {
            return if let Res::Foreign(path) = res {
                Target::Foreign(path)
            } else {
                Target::Bare
            };
        }
        let qualifier = if is_generic {
            Res::Unknown
        } else {
            scope.module.resolve(front, Namespace::Type)
        };
        if let Some(name @ (Trait::Declared(_) | Trait::Std(_))) = trait_named(&qualifier) {
            return Target::OfTrait(name);
        }
        let ty = definitions.reader(scope).named(&front_of(path), true);
        match res {
            Res::Foreign(path) if ty.is_unsure() => Target::Foreign(path),
            _ => Target::OfType(ty),
        }
    }
}
