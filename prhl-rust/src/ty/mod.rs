//! Rust's types, as far as they are modelled. Every stage from `infer` on speaks of these.

mod display;
mod generics;
mod operator;
mod variant;

pub use generics::{Generics, Projection, Trait, TraitRef};
pub use operator::{BinOp, Comparison, Dialect};
pub use prhl_core::Int;
pub use variant::{Field, Variant, Variants};

use crate::resolve::{Item, ItemKind, library};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Ty {
    Bool,
    Char,
    Int(IntTy),
    /// The unbounded integers of a spec's arithmetic.
    Exact,
    Never,
    Str,
    Tuple(Vec<Ty>),
    Ref(Mutability, Rc<Ty>),
    Slice(Rc<Ty>),
    /// The element and the length.
    Array(Rc<Ty>, Rc<Ty>),
    /// The value of a constant argument.
    Const(Int),
    /// An owning pointer, and what it dereferences to.
    Owned(Owner, Rc<Ty>),
    Adt(Adt, Vec<Ty>),
    /// Any of std's iterators, by its item. An input of this type is finite and has no effects.
    Iter(Rc<Ty>),
    /// Any closure or function: its parameters, then its result.
    Fn(Vec<Ty>),
    /// A type or constant parameter, by its name.
    Param(Rc<str>),
    /// An associated type that has not been looked up, or that is a parameter's.
    Projection(Rc<Projection>),
    /// A type that is not looked into. Its values can only be told apart.
    Foreign(Foreign, Vec<Ty>),
    /// A type that is not known, or whose values can change behind any reference. Nothing is
    /// remembered of its values.
    Unknown,
    /// A type that is still to be inferred. None is left once `infer` is done.
    Var(Var),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mutability {
    Shared,
    Mutable,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct IntTy {
    pub bits: u32,
    pub signed: bool,
    /// `usize` or `isize`, which are other types than the fixed ones of their width.
    pub is_size: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Vec,
    String,
    PathBuf,
    Box,
    Rc,
    Arc,
    Cow,
}

/// A struct or an enum.
#[derive(Clone, Copy)]
pub struct Adt(pub &'static Item);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Foreign {
    /// One of std's structs, enums or primitives, by its path. It is no alias of another type.
    Std(Rc<str>),
    /// A path into a crate that cannot be read, which may be an alias of anything.
    Path(Rc<str>),
    /// A type with no name that identifies it, and what to call it in messages.
    Nameless(Rc<str>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Var {
    pub index: usize,
    /// Whether it is the type of an integer literal.
    pub is_integer: bool,
}

impl Mutability {
    pub fn of(is_mutable: bool) -> Mutability {
        if is_mutable {
            Mutability::Mutable
        } else {
            Mutability::Shared
        }
    }

    pub fn is_mutable(self) -> bool {
        self == Mutability::Mutable
    }
}

impl IntTy {
    pub const U8: IntTy = IntTy::fixed(8, false);
    pub const U32: IntTy = IntTy::fixed(32, false);
    pub const I32: IntTy = IntTy::fixed(32, true);

    const fn fixed(bits: u32, signed: bool) -> IntTy {
        IntTy {
            bits,
            signed,
            is_size: false,
        }
    }

    pub fn usize(pointer_width: u32) -> IntTy {
        IntTy {
            bits: pointer_width,
            signed: false,
            is_size: true,
        }
    }

    pub fn named(name: &str, pointer_width: u32) -> Option<IntTy> {
        let signed = match name.as_bytes().first()? {
            b'i' => true,
            b'u' => false,
            _ => return None,
        };
        match &name[1..] {
            "size" => Some(IntTy::usize(pointer_width).with_sign(signed)),
            bits @ ("8" | "16" | "32" | "64" | "128") => {
                Some(IntTy::fixed(bits.parse().ok()?, signed))
            }
            _ => None,
        }
    }

    pub fn with_sign(self, signed: bool) -> IntTy {
        IntTy { signed, ..self }
    }

    pub fn contains(self, n: &Int) -> bool {
        let limit = Int::pow2(self.bits - u32::from(self.signed));
        let least = if self.signed { -&limit } else { Int::ZERO };
        least <= *n && *n < limit
    }
}

impl Owner {
    pub fn name(self) -> &'static str {
        match self {
            Owner::Vec => "Vec",
            Owner::String => "String",
            Owner::PathBuf => "PathBuf",
            Owner::Box => "Box",
            Owner::Rc => "Rc",
            Owner::Arc => "Arc",
            Owner::Cow => "Cow",
        }
    }

    /// Whether nothing can be written through it.
    pub fn is_shared(self) -> bool {
        matches!(self, Owner::Rc | Owner::Arc | Owner::Cow)
    }
}

impl Adt {
    /// One of the library's.
    pub fn std(name: &str) -> Adt {
        Adt(library().named(name)[0])
    }

    pub fn is_enum(self) -> bool {
        self.0.kind == ItemKind::Enum
    }

    /// Its name, if it is one of the library's.
    pub fn std_name(self) -> Option<&'static str> {
        self.0.in_library().then_some(self.0.name.as_str())
    }
}

impl PartialEq for Adt {
    fn eq(&self, other: &Adt) -> bool {
        self.0.is(other.0)
    }
}

impl Eq for Adt {}

impl Hash for Adt {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::ptr::hash(self.0, hasher)
    }
}

impl Foreign {
    /// The last segment of its path.
    pub fn name(&self) -> &str {
        let (Foreign::Std(path) | Foreign::Path(path) | Foreign::Nameless(path)) = self;
        path.rsplit("::").next().unwrap_or(path)
    }
}

impl Ty {
    pub const UNIT: Ty = Ty::Tuple(Vec::new());
    pub const U8: Ty = Ty::Int(IntTy::U8);

    pub fn reference(self, mutability: Mutability) -> Ty {
        Ty::Ref(mutability, self.into())
    }

    pub fn shared(self) -> Ty {
        self.reference(Mutability::Shared)
    }

    pub fn mutable(self) -> Ty {
        self.reference(Mutability::Mutable)
    }

    pub fn slice(self) -> Ty {
        Ty::Slice(self.into())
    }

    pub fn array(self, len: usize) -> Ty {
        Ty::Array(self.into(), Ty::Const(len.into()).into())
    }

    pub fn vec(self) -> Ty {
        Ty::Owned(Owner::Vec, self.slice().into())
    }

    pub fn string() -> Ty {
        Ty::Owned(Owner::String, Ty::Str.into())
    }

    pub fn nameless(description: &str) -> Ty {
        Ty::Foreign(Foreign::Nameless(description.into()), Vec::new())
    }

    /// One of the library's structs or enums.
    pub fn std(name: &str, args: Vec<Ty>) -> Ty {
        Ty::Adt(Adt::std(name), args)
    }

    /// The library's name for this struct or enum, and its arguments.
    pub fn as_std(&self) -> Option<(&'static str, &[Ty])> {
        let Ty::Adt(adt, args) = self else {
            return None;
        };
        Some((adt.std_name()?, args))
    }

    /// Whether it is the library's struct or enum of this name.
    pub fn is_std(&self, name: &str) -> bool {
        self.as_std().is_some_and(|(own, _)| own == name)
    }

    /// The struct or the enum, if it is the crate's or a dependency's.
    pub fn as_own(&self) -> Option<Adt> {
        match self {
            Ty::Adt(adt, _) if !adt.0.in_library() => Some(*adt),
            _ => None,
        }
    }

    pub fn is_enum(&self) -> bool {
        matches!(self, Ty::Adt(adt, _) if adt.is_enum())
    }

    /// Whether its values cannot be looked into.
    pub fn is_opaque(&self) -> bool {
        matches!(
            self,
            Ty::Param(_) | Ty::Projection(_) | Ty::Foreign(..) | Ty::Unknown
        )
    }

    /// Whether it may be, to rustc, a type that is known here by another name.
    pub fn is_unsure(&self) -> bool {
        matches!(
            self,
            Ty::Unknown | Ty::Foreign(Foreign::Path(_) | Foreign::Nameless(_), _)
        )
    }

    /// Whether rustc's type is the same wherever this one is. Closures, iterators, and the kinds of entries and
    /// discriminants are not told apart.
    pub fn is_identified(&self) -> bool {
        !self.any(&|part| {
            matches!(
                part,
                Ty::Unknown
                    | Ty::Var(_)
                    | Ty::Fn(_)
                    | Ty::Iter(_)
                    | Ty::Foreign(Foreign::Nameless(_), _)
            ) || matches!(part.as_std(), Some(("Entry" | "Discriminant", _)))
        })
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Ty::Foreign(foreign, _) if ["f32", "f64", "{float}"].contains(&foreign.name()))
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Ty::Int(_) | Ty::Exact)
    }

    /// Whether it is some integer type, even if it is not yet known which.
    pub fn is_integer(&self) -> bool {
        self.is_number() || self.is_integer_var()
    }

    pub fn is_integer_var(&self) -> bool {
        matches!(self, Ty::Var(var) if var.is_integer)
    }

    /// Whether nothing at all has been inferred of it.
    pub fn is_blank(&self) -> bool {
        matches!(self, Ty::Var(var) if !var.is_integer)
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Ty::Int(_) | Ty::Exact | Ty::Bool | Ty::Char)
    }

    /// Whether a value of it can change something outside itself: a `&mut`, a closure or an iterator.
    pub fn is_handle(&self) -> bool {
        matches!(
            self,
            Ty::Ref(Mutability::Mutable, _) | Ty::Fn(_) | Ty::Iter(_)
        )
    }

    /// What a built-in dereference gives.
    pub fn pointee(&self) -> Option<&Ty> {
        match self {
            Ty::Ref(_, inner) | Ty::Owned(_, inner) => Some(inner),
            _ => None,
        }
    }

    /// What is behind all the pointers.
    pub fn peeled(&self) -> &Ty {
        self.pointee().map_or(self, Ty::peeled)
    }

    /// The element of a slice or an array, or a string's byte.
    pub fn element(&self) -> Option<&Ty> {
        match self {
            Ty::Slice(element) | Ty::Array(element, _) => Some(element),
            Ty::Str => Some(&Ty::U8),
            _ => None,
        }
    }

    /// The type of what is left of a slice or an array when `count` elements are taken off.
    pub fn without_elements(&self, count: usize) -> Ty {
        let Ty::Array(element, len) = self else {
            return self.clone();
        };
        let len = if let Ty::Const(len) = &**len {
            Ty::Const(len - &Int::from(count))
        } else {
            Ty::Unknown
        };
        Ty::Array(element.clone(), len.into())
    }

    /// The types that it is made of.
    pub fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::Tuple(parts) | Ty::Adt(_, parts) | Ty::Fn(parts) | Ty::Foreign(_, parts) => {
                parts.iter().collect()
            }
            Ty::Ref(_, inner) | Ty::Slice(inner) | Ty::Owned(_, inner) | Ty::Iter(inner) => {
                vec![inner]
            }
            Ty::Array(element, len) => vec![element, len],
            Ty::Projection(projection) => projection.of.args.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The same constructor on other parts.
    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(f).collect()),
            Ty::Adt(adt, parts) => Ty::Adt(*adt, parts.iter().map(f).collect()),
            Ty::Fn(parts) => Ty::Fn(parts.iter().map(f).collect()),
            Ty::Foreign(foreign, parts) => {
                Ty::Foreign(foreign.clone(), parts.iter().map(f).collect())
            }
            Ty::Ref(mutability, inner) => Ty::Ref(*mutability, f(inner).into()),
            Ty::Slice(inner) => Ty::Slice(f(inner).into()),
            Ty::Owned(owner, inner) => Ty::Owned(*owner, f(inner).into()),
            Ty::Iter(inner) => Ty::Iter(f(inner).into()),
            Ty::Array(element, len) => Ty::Array(f(element).into(), f(len).into()),
            Ty::Projection(projection) => projection.of.map(f).project(&projection.name),
            leaf => leaf.clone(),
        }
    }

    /// Whether the two have the same constructor, whatever their parts.
    pub fn same_head(&self, other: &Ty) -> bool {
        match (self, other) {
            (Ty::Tuple(a), Ty::Tuple(b)) | (Ty::Fn(a), Ty::Fn(b)) => a.len() == b.len(),
            (Ty::Adt(a, _), Ty::Adt(b, _)) => a == b,
            (Ty::Foreign(a, x), Ty::Foreign(b, y)) => a == b && x.len() == y.len(),
            (Ty::Ref(a, _), Ty::Ref(b, _)) => a == b,
            (Ty::Owned(a, _), Ty::Owned(b, _)) => a == b,
            (Ty::Projection(a), Ty::Projection(b)) => a.of.name == b.of.name && a.name == b.name,
            (Ty::Slice(_), Ty::Slice(_))
            | (Ty::Iter(_), Ty::Iter(_))
            | (Ty::Array(..), Ty::Array(..)) => true,
            _ => self == other,
        }
    }

    /// Whether it, or any type in it, passes a test.
    pub fn any(&self, test: &dyn Fn(&Ty) -> bool) -> bool {
        test(self)
            || match self {
                Ty::Tuple(parts) | Ty::Adt(_, parts) | Ty::Fn(parts) | Ty::Foreign(_, parts) => {
                    parts.iter().any(|part| part.any(test))
                }
                Ty::Ref(_, inner) | Ty::Slice(inner) | Ty::Owned(_, inner) | Ty::Iter(inner) => {
                    inner.any(test)
                }
                Ty::Array(element, len) => element.any(test) || len.any(test),
                Ty::Projection(projection) => projection.of.args.iter().any(|arg| arg.any(test)),
                _ => false,
            }
    }
}
