//! Rust's types, as far as they are modelled.

use crate::resolve::{Item, ItemKind as Kind, library};
use prhl_core::{Machine, Term};
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct IntTy {
    pub machine: Machine,
    /// `usize` or `isize`, which are other types than the fixed ones of their width.
    pub is_size: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Vec,
    String,
    Box,
    /// `Rc`, `Arc` or `Cow`, through which nothing is written.
    Shared(&'static str),
}

/// A struct or an enum.
#[derive(Clone, Copy)]
pub struct Adt(pub &'static Item);

#[derive(Clone, PartialEq)]
pub enum Ty {
    Bool,
    Char,
    Int(IntTy),
    /// The unbounded integers of a spec's arithmetic.
    Exact,
    Never,
    Str,
    Tuple(Vec<Ty>),
    /// Whether it is `&mut`, and what it points to.
    Ref(bool, Rc<Ty>),
    Slice(Rc<Ty>),
    /// The element, and the length, which is a [`Ty::Len`] if it is known.
    Array(Rc<Ty>, Rc<Ty>),
    /// A constant argument.
    Len(Term),
    /// An owning pointer, and what it dereferences to.
    Owned(Owner, Rc<Ty>),
    Adt(Adt, Vec<Ty>),
    /// Any of std's iterators, by its item.
    Iter(Rc<Ty>),
    /// A closure: its parameters, then its result.
    Fn(Vec<Ty>),
    /// A generic or foreign type, whose values can only be told apart.
    Opaque(Rc<str>),
    /// A type that is not known, or whose values can change behind any reference. Nothing is remembered of them.
    Unknown,
    Var(usize),
}

impl PartialEq for Adt {
    fn eq(&self, other: &Adt) -> bool {
        self.0.is(other.0)
    }
}

impl Adt {
    /// One of the library's.
    pub fn std(name: &str) -> Adt {
        Adt(library().named(name)[0])
    }

    pub fn is_enum(self) -> bool {
        self.0.kind == Kind::Enum
    }

    /// Its name, if it is one of the library's.
    pub fn std_name(self) -> Option<&'static str> {
        self.0.in_library().then_some(self.0.name.as_str())
    }
}

impl IntTy {
    pub const U8: IntTy = IntTy::fixed(8, false);
    pub const U32: IntTy = IntTy::fixed(32, false);
    pub const I32: IntTy = IntTy::fixed(32, true);

    const fn fixed(bits: u32, signed: bool) -> IntTy {
        IntTy {
            machine: Machine { bits, signed },
            is_size: false,
        }
    }

    pub fn named(name: &str, pointer_width: u32) -> Option<IntTy> {
        let signed = match name.as_bytes().first()? {
            b'i' => true,
            b'u' => false,
            _ => return None,
        };
        match &name[1..] {
            "size" => Some(IntTy {
                machine: Machine {
                    bits: pointer_width,
                    signed,
                },
                is_size: true,
            }),
            bits @ ("8" | "16" | "32" | "64" | "128") => {
                Some(IntTy::fixed(bits.parse().ok()?, signed))
            }
            _ => None,
        }
    }

    pub fn with_sign(self, signed: bool) -> IntTy {
        IntTy {
            machine: Machine {
                signed,
                ..self.machine
            },
            ..self
        }
    }
}

impl Ty {
    pub const UNIT: Ty = Ty::Tuple(Vec::new());

    pub fn shared(self) -> Ty {
        Ty::Ref(false, self.into())
    }

    pub fn slice(self) -> Ty {
        Ty::Slice(self.into())
    }

    pub fn array(self, len: usize) -> Ty {
        Ty::Array(self.into(), Ty::Len(Term::int(len)).into())
    }

    pub fn string() -> Ty {
        Ty::Owned(Owner::String, Ty::Str.into())
    }

    pub fn std(name: &str, args: Vec<Ty>) -> Ty {
        Ty::Adt(Adt::std(name), args)
    }

    /// The library's name for this struct or enum, and its arguments.
    pub fn as_std(&self) -> Option<(&'static str, &[Ty])> {
        if let Ty::Adt(adt, args) = self {
            Some((adt.std_name()?, args))
        } else {
            None
        }
    }

    pub fn is_opaque(&self) -> bool {
        matches!(self, Ty::Opaque(_) | Ty::Unknown)
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Ty::Int(_) | Ty::Exact)
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Ty::Int(_) | Ty::Exact | Ty::Bool | Ty::Char)
    }

    /// What a built-in dereference gives.
    pub fn pointee(&self) -> Option<&Ty> {
        if let Ty::Ref(_, inner) | Ty::Owned(_, inner) = self {
            Some(inner)
        } else {
            None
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
            Ty::Str => Some(&Ty::Int(IntTy::U8)),
            _ => None,
        }
    }

    pub fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::Tuple(parts) | Ty::Adt(_, parts) | Ty::Fn(parts) => parts.iter().collect(),
            Ty::Ref(_, inner) | Ty::Slice(inner) | Ty::Owned(_, inner) | Ty::Iter(inner) => {
                vec![inner]
            }
            Ty::Array(element, len) => vec![element, len],
            _ => Vec::new(),
        }
    }

    /// The same constructor on other parts.
    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(f).collect()),
            Ty::Adt(adt, parts) => Ty::Adt(*adt, parts.iter().map(f).collect()),
            Ty::Fn(parts) => Ty::Fn(parts.iter().map(f).collect()),
            Ty::Ref(mutable, inner) => Ty::Ref(*mutable, f(inner).into()),
            Ty::Slice(inner) => Ty::Slice(f(inner).into()),
            Ty::Owned(owner, inner) => Ty::Owned(*owner, f(inner).into()),
            Ty::Iter(inner) => Ty::Iter(f(inner).into()),
            Ty::Array(element, len) => Ty::Array(f(element).into(), f(len).into()),
            leaf => leaf.clone(),
        }
    }

    /// Whether the two have the same constructor, whatever their parts.
    pub fn same_head(&self, other: &Ty) -> bool {
        match (self, other) {
            (Ty::Tuple(a), Ty::Tuple(b)) | (Ty::Fn(a), Ty::Fn(b)) => a.len() == b.len(),
            (Ty::Adt(a, _), Ty::Adt(b, _)) => a == b,
            (Ty::Ref(a, _), Ty::Ref(b, _)) => a == b,
            (Ty::Owned(a, _), Ty::Owned(b, _)) => a == b,
            (Ty::Slice(_), Ty::Slice(_))
            | (Ty::Iter(_), Ty::Iter(_))
            | (Ty::Array(..), Ty::Array(..)) => true,
            _ => self == other,
        }
    }

    pub fn any(&self, test: &dyn Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }
}

impl fmt::Display for IntTy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.machine.signed { 'i' } else { 'u' };
        if self.is_size {
            write!(f, "{sign}size")
        } else {
            write!(f, "{sign}{}", self.machine.bits)
        }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let list = |parts: &[Ty]| {
            parts
                .iter()
                .map(Ty::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        };
        match self {
            Ty::Bool => f.write_str("bool"),
            Ty::Char => f.write_str("char"),
            Ty::Int(ty) => ty.fmt(f),
            Ty::Exact => f.write_str("{integer}"),
            Ty::Never => f.write_str("!"),
            Ty::Str => f.write_str("str"),
            Ty::Tuple(parts) => write!(
                f,
                "({}{})",
                list(parts),
                if parts.len() == 1 { "," } else { "" }
            ),
            Ty::Ref(mutable, inner) => write!(f, "&{}{inner}", if *mutable { "mut " } else { "" }),
            Ty::Slice(element) => write!(f, "[{element}]"),
            Ty::Array(element, len) => write!(f, "[{element}; {len}]"),
            Ty::Len(len) => len.fmt(f),
            Ty::Owned(Owner::String, _) => f.write_str("String"),
            Ty::Owned(Owner::Vec, slice) => write!(f, "Vec<{}>", slice.element().unwrap_or(slice)),
            Ty::Owned(Owner::Box, inner) => write!(f, "Box<{inner}>"),
            Ty::Owned(Owner::Shared(name), inner) => write!(f, "{name}<{inner}>"),
            Ty::Adt(adt, args) if args.is_empty() => f.write_str(&adt.0.name),
            Ty::Adt(adt, args) => write!(f, "{}<{}>", adt.0.name, list(args)),
            Ty::Iter(item) => write!(f, "impl Iterator<Item = {item}>"),
            Ty::Fn(parts) => write!(
                f,
                "impl Fn({}) -> {}",
                list(&parts[..parts.len() - 1]),
                parts[parts.len() - 1]
            ),
            Ty::Opaque(name) if !name.is_empty() => f.write_str(name),
            Ty::Opaque(_) | Ty::Unknown | Ty::Var(_) => f.write_str("_"),
        }
    }
}
