//! What is known of std's own impls, and of derives, without a declaration of each.

use super::{Answer, Traits, same};
use crate::infer::definitions::{parameter_names, std_names};
use crate::resolve::Attribute;
use crate::ty::{Adt, Mutability, Owner, Projection, Trait, Ty};

/// A type has one of these if all its parts do.
const STRUCTURAL: &[&str] = &[
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Eq",
    "Hash",
    "Ord",
    "PartialEq",
    "PartialOrd",
];
/// Any type may have one of these without an impl of its own, by a rule that is not modelled.
const UNDECLARED: &[&str] = &[
    "Any",
    "AsyncFn",
    "AsyncFnMut",
    "AsyncFnOnce",
    "BorrowMut",
    "CloneToUninit",
    "Freeze",
    "IntoFuture",
    "Receiver",
    "RefUnwindSafe",
    "Send",
    "Sync",
    "Unpin",
    "UnwindSafe",
];
const BINARY: &[&str] = &[
    "Add", "BitAnd", "BitOr", "BitXor", "Div", "Mul", "Rem", "Shl", "Shr", "Sub",
];

/// An operand of a built-in operator may be a reference to its type.
pub fn operand(ty: &Ty) -> &Ty {
    match ty {
        Ty::Ref(Mutability::Shared, inner) => inner,
        _ => ty,
    }
}

pub fn is_sized(traits: &Traits, ty: &Ty) -> Answer {
    match ty {
        Ty::Str | Ty::Slice(_) => Answer::No,
        _ if ty.is_std("Path") => Answer::No,
        Ty::Param(name) if !name.starts_with("impl ") => traits.has(ty, "Sized"),
        Ty::Foreign(foreign, _) if !ty.is_unsure() => {
            Answer::of(!["OsStr", "CStr", "ByteStr"].contains(&foreign.name()))
        }
        Ty::Adt(adt, args) if !adt.0.in_library() && !adt.is_enum() => {
            let variants = traits.definitions.variants(*adt, args);
            match variants[0].fields.last() {
                Some(last) if !last.ty.is_unsure() => is_sized(traits, &last.ty),
                _ => Answer::Yes,
            }
        }
        _ => Answer::Yes,
    }
}

/// Whether the types have one of std's traits, other than by an impl that can be read.
pub fn holds(traits: &Traits, name: &str, args: &[Ty]) -> Answer {
    let ty = &args[0];
    if Trait::std(name)
        .declaration()
        .is_some_and(|item| item.has_attribute("complete"))
    {
        return Answer::No;
    }
    match name {
        "Sized" if ty.is_unsure() || matches!(ty, Ty::Param(_) | Ty::Projection(_)) => {
            Answer::Maybe
        }
        "Sized" => is_sized(traits, ty),
        "Step" if ty.is_integer() || *ty == Ty::Char => Answer::Yes,
        "Own" if ty.is_unsure() || matches!(ty, Ty::Param(_)) => Answer::Maybe,
        "Own" => Answer::of(ty.as_own().is_some()),
        _ if ty.is_unsure() || UNDECLARED.contains(&name) => Answer::Maybe,
        _ if matches!(ty, Ty::Param(_) | Ty::Projection(_)) => Answer::No,
        _ if STRUCTURAL.contains(&name) => structural(traits, name, args),
        _ if let Some(adt) = ty.as_own() => by_derive(adt, name),
        "Display" if ty.is_scalar() || ty.is_integer() || *ty == Ty::Str => Answer::Yes,
        "Display"
            if let Some(inner) = ty.pointee().filter(|inner| !matches!(inner, Ty::Slice(_))) =>
        {
            traits.has(inner, name)
        }
        "Deref" if ty.pointee().is_some() => Answer::Yes,
        "DerefMut" if let Ty::Ref(mutability, _) = ty => Answer::of(mutability.is_mutable()),
        _ if project(&Projection {
            of: Trait::std(name).of(args.to_vec()),
            name: "Output".into(),
        })
        .is_some() =>
        {
            Answer::Yes
        }
        _ => listed(traits, name, args),
    }
}

/// Whether a derive that is not std's gives a type one of std's traits.
fn by_derive(Adt(item): Adt, name: &str) -> Answer {
    let is_possible = match name {
        // Iterators' methods would be rivals of most others. The other three are doubted where they are used.
        "Deref" | "DerefMut" | "Drop" => false,
        _ if name.ends_with("Iterator") => false,
        "Display" | "Error" | "From" => item.has_foreign_derive(),
        _ => item.has_unknown_derive(),
    };
    if is_possible {
        Answer::Maybe
    } else {
        Answer::No
    }
}

/// std's documentation lists the traits that each type may have. A pointer may also pass on its pointee's.
fn listed(traits: &Traits, name: &str, args: &[Ty]) -> Answer {
    let through = |inner: &Ty| {
        let args = [std::slice::from_ref(inner), &args[1..]].concat();
        if traits.holds(&Trait::std(name).of(args)) == Answer::No {
            Answer::No
        } else {
            Answer::Maybe
        }
    };
    match &args[0] {
        // The library has the impl for `&mut`.
        Ty::Ref(..) if name == "Iterator" => Answer::No,
        Ty::Ref(_, inner)
            if let Some(entry) = std_names::of(inner)
                && entry.is_related_to(name) =>
        {
            Answer::Maybe
        }
        Ty::Ref(..) if ["Borrow", "From", "Pointer", "TryFrom"].contains(&name) => Answer::Maybe,
        Ty::Ref(_, inner) => through(inner),
        Ty::Owned(Owner::Box, inner) if name.ends_with("Iterator") && name != "IntoIterator" => {
            through(inner)
        }
        Ty::Fn(_) => Answer::of(name == "Pattern" || name.starts_with("Fn")).and(Answer::Maybe),
        ty => match std_names::of(ty) {
            Some(entry) if !entry.is_related_to(name) && !["From", "TryFrom"].contains(&name) => {
                Answer::No
            }
            _ => Answer::Maybe,
        },
    }
}

fn structural(traits: &Traits, name: &str, args: &[Ty]) -> Answer {
    let ty = &args[0];
    let of_itself = of_itself(traits, name, ty);
    match args.get(1).map(|other| same(ty, other)) {
        None => of_itself,
        // A derive compares a type with itself alone. std also compares some with others.
        Some(answer) if ty.as_own().is_some() => of_itself.and(answer),
        Some(answer @ (Answer::Yes | Answer::Later)) if of_itself != Answer::No => {
            of_itself.and(answer)
        }
        Some(Answer::Yes) => Answer::No,
        Some(_) if std_names::of(ty).is_some_and(|entry| !entry.is_related_to(name)) => Answer::No,
        Some(_) => Answer::Maybe,
    }
}

fn of_itself(traits: &Traits, name: &str, ty: &Ty) -> Answer {
    let of_all = |parts: &[&Ty]| {
        Answer::all(
            parts
                .iter()
                .filter(|part| !matches!(part, Ty::Const(_)))
                .map(|&part| {
                    let count = if name.starts_with("Partial") { 2 } else { 1 };
                    traits.holds(&Trait::std(name).of(vec![part.clone(); count]))
                }),
        )
    };
    let copies = name == "Clone" || name == "Copy";
    match ty {
        _ if ty.is_scalar() || ty.is_integer() => Answer::Yes,
        Ty::Adt(adt, _) if !adt.0.in_library() => match adt.0.derives(name) {
            // A constant parameter is asked about as if it were a type.
            true if adt
                .0
                .generics()
                .is_some_and(|generics| generics.const_params().next().is_some()) =>
            {
                let of_arguments = of_all(&ty.parts());
                if has_further_bounds(traits, *adt) {
                    Answer::Maybe
                } else {
                    of_arguments.or(Answer::Maybe)
                }
            }
            true if has_further_bounds(traits, *adt) => of_all(&ty.parts()).and(Answer::Maybe),
            true => of_all(&ty.parts()),
            false
                if adt.0.has_attribute("cfg_attr")
                    || (adt.0.has_attribute("derive") && adt.0.module.is_open()) =>
            {
                Answer::Maybe
            }
            false => Answer::No,
        },
        Ty::Str | Ty::Slice(_) if copies || name == "Default" => Answer::No,
        _ if ty.is_std("Path") && (copies || name == "Default") => Answer::No,
        Ty::Ref(mutability, _) if copies => Answer::of(!mutability.is_mutable()),
        Ty::Owned(..) if name == "Copy" => Answer::No,
        Ty::Owned(Owner::Box, inner) if name == "Clone" && inner.is_std("Path") => Answer::Yes,
        Ty::Owned(Owner::Vec, slice) if name == "Clone" => of_all(&slice.parts()),
        Ty::Owned(Owner::Box, inner)
            if name == "Clone" && matches!(**inner, Ty::Str | Ty::Slice(_)) =>
        {
            of_all(&inner.parts())
        }
        Ty::Owned(owner, _) if name == "Clone" && *owner != Owner::Box => Answer::Yes,
        Ty::Owned(Owner::Vec | Owner::String | Owner::PathBuf, _) if name == "Default" => {
            Answer::Yes
        }
        Ty::Tuple(parts) if parts.len() <= 12 => of_all(&ty.parts()),
        _ if name == "Default" => listed(traits, name, std::slice::from_ref(ty)).or(Answer::Maybe),
        Ty::Array(element, _) => of_all(&[element]),
        Ty::Str | Ty::Slice(_) | Ty::Ref(..) | Ty::Owned(..) => of_all(&ty.parts()),
        Ty::Adt(..) if listed(traits, name, std::slice::from_ref(ty)) == Answer::No => Answer::No,
        Ty::Adt(..)
            if name.ends_with("Eq")
                && let Some(("HashSet" | "HashMap", [key, ..])) = ty.as_std() =>
        {
            let can_be_found = traits.has(key, "Eq").and(traits.has(key, "Hash"));
            of_all(&ty.parts()).and(can_be_found)
        }
        Ty::Adt(..) => of_all(&ty.parts()),
        Ty::Foreign(..) => listed(traits, name, std::slice::from_ref(ty)),
        _ => Answer::Maybe,
    }
}

/// Whether a derive may ask more of a type's arguments than that they have its trait. It asks the same of their
/// associated types in the fields, and for a packed struct that they are `Copy`.
fn has_further_bounds(traits: &Traits, adt: Adt) -> bool {
    let names = adt.0.generics().map(parameter_names).unwrap_or_default();
    if names.is_empty() {
        return false;
    }
    let is_packed = |attribute: &Attribute| {
        attribute.may_be("repr") && attribute.rest.to_string().contains("packed")
    };
    let parameters = Vec::from_iter(names.iter().map(|name| Ty::Param(name.as_str().into())));
    let variants = traits.definitions.variants(adt, &parameters);
    let may_project = |part: &Ty| matches!(part, Ty::Projection(_)) || part.is_unsure();
    let mut fields = variants.iter().flat_map(|variant| &variant.fields);
    adt.0.attributes.iter().any(is_packed) || fields.any(|field| field.ty.any(&may_project))
}

/// The associated types of the built-in operators and pointers.
pub fn project(projection: &Projection) -> Option<Ty> {
    let name = projection.of.name.std_name()?;
    let args = &projection.of.args;
    let left = operand(&args[0]);
    match (name, args.get(1).map(operand)) {
        ("Deref", None) => args[0].pointee().cloned(),
        ("Not", None) if left.is_integer() || *left == Ty::Bool => Some(left.clone()),
        ("Neg", None) if matches!(left, Ty::Int(ty) if ty.signed) => Some(left.clone()),
        ("Shl" | "Shr", Some(right)) if left.is_integer() && right.is_integer() => {
            Some(left.clone())
        }
        ("BitAnd" | "BitOr" | "BitXor", Some(Ty::Bool)) if *left == Ty::Bool => Some(Ty::Bool),
        (_, Some(right)) if BINARY.contains(&name) && left.is_integer() && left == right => {
            Some(left.clone())
        }
        _ => None,
    }
}
