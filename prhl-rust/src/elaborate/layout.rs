//! What the later stages need to know of a struct, an enum or a tuple.

use super::Program;
use super::form::Instance;
use crate::infer::definitions::Scope;
use crate::infer::traits::Answer;
use crate::tokens::{idents, is_named};
use crate::ty::{Adt, Foreign, Int, IntTy, Trait, Ty, Variant};
use std::cell::OnceCell;

/// How deeply the types in a set's keys may nest.
const KEY_DEPTH: usize = 4;

/// How many structs and enums a field may lead to, if its type is an associated one.
const PROJECTED_TYPES: usize = 32;
/// The traits whose derives are modelled.
const DERIVABLE: &[&str] = &["Clone", "Default", "Hash", "Ord", "PartialEq", "PartialOrd"];

pub struct Layout {
    pub variants: Vec<Variant>,
    adt: Option<Adt>,
    derived: Vec<&'static str>,
    discriminants: OnceCell<Option<Vec<Int>>>,
}

impl Layout {
    pub(super) fn of(program: &Program, ty: &Ty) -> Layout {
        let (adt, variants) = match ty {
            Ty::Adt(adt, args) => {
                let traits = program.traits();
                let mut variants = program.definitions.variants(*adt, args).to_vec();
                for field in variants.iter_mut().flat_map(|variant| &mut variant.fields) {
                    // An associated type could lead back to this type, unseen by the check for that.
                    let is_projected = field.ty.any(&|part| matches!(part, Ty::Projection(_)));
                    field.ty = program.concrete(&traits, &field.ty);
                    if is_projected && !is_small(program, &field.ty, &mut { PROJECTED_TYPES }) {
                        field.ty = Ty::Unknown;
                    }
                }
                (Some(*adt), variants)
            }
            Ty::Tuple(parts) => (None, vec![Variant::tuple(parts)]),
            _ => panic!("`{ty}` has no fields"),
        };
        Layout {
            variants,
            adt,
            derived: DERIVABLE
                .iter()
                .copied()
                .filter(|name| derives(program, ty, name))
                .collect(),
            discriminants: OnceCell::new(),
        }
    }

    /// Whether it has std's trait of this name by `derive`, or as a tuple does.
    pub fn derives(&self, name: &str) -> bool {
        self.derived.contains(&name)
    }

    pub fn field_types(&self) -> impl Iterator<Item = &Ty> {
        self.variants
            .iter()
            .flat_map(|variant| &variant.fields)
            .map(|field| &field.ty)
    }

    /// Whether builds differ in its variants.
    fn is_conditional(&self) -> bool {
        self.variants
            .iter()
            .any(|variant| !variant.conditions.is_empty())
    }

    /// The variant that a derived `Default` gives.
    pub fn default_variant(&self) -> Option<usize> {
        let syn::Item::Enum(definition) = self.adt?.0.syntax()? else {
            return None;
        };
        if self.is_conditional() {
            return None;
        }
        definition.variants.iter().position(|variant| {
            variant
                .attrs
                .iter()
                .any(|attribute| is_named(attribute.path(), "default"))
        })
    }

    /// The discriminant of each of an enum's variants, if all can be worked out.
    pub fn discriminants(&self, program: &Program) -> Option<&[Int]> {
        self.discriminants
            .get_or_init(|| discriminants(program, self.adt.filter(|_| !self.is_conditional())?))
            .as_deref()
    }
}

/// A derive on a generic type has bounds, and where they fail a written impl may apply.
fn derives(program: &Program, ty: &Ty, name: &str) -> bool {
    let Ty::Adt(adt, args) = ty else { return true };
    let count = if name.starts_with("Partial") { 2 } else { 1 };
    let has_no_rival = || {
        program
            .traits()
            .lookup(&Trait::std(name).of(vec![ty.clone(); count]))
            .candidates
            .is_empty()
    };
    adt.0.derives(name) && (args.is_empty() || adt.0.in_library() || has_no_rival())
}

/// Whether going through the fields of the type, and theirs, comes to an end within a number of types.
fn is_small(program: &Program, ty: &Ty, left: &mut usize) -> bool {
    if let Ty::Adt(adt, args) = ty
        && !adt.0.in_library()
    {
        if *left == 0 {
            return false;
        }
        *left -= 1;
        let (traits, variants) = (program.traits(), program.definitions.variants(*adt, args));
        return variants
            .iter()
            .flat_map(|variant| &variant.fields)
            .all(|field| is_small(program, &traits.normalize(&field.ty), left));
    }
    ty.parts()
        .into_iter()
        .all(|part| is_small(program, part, left))
}

fn discriminants(program: &Program, Adt(item): Adt) -> Option<Vec<Int>> {
    let syn::Item::Enum(definition) = item.syntax()? else {
        return None;
    };
    let width = program.definitions.pointer_width;
    let mut ty = IntTy::usize(width).with_sign(true);
    for attribute in &item.attributes {
        if attribute
            .conditional()
            .iter()
            .any(|inner| inner.name == "repr")
        {
            return None;
        }
        if attribute.name == "repr" {
            ty = idents(attribute.rest.clone())
                .iter()
                .find_map(|name| IntTy::named(name, width))
                .unwrap_or(ty);
        }
    }
    let mut values: Vec<Int> = Vec::new();
    for variant in &definition.variants {
        values.push(match (&variant.discriminant, values.last()) {
            (Some((_, value)), _) => {
                program
                    .definitions
                    .evaluate(value, &Scope::of_module(item.module), &Ty::Int(ty))?
            }
            (None, Some(previous)) => previous + &Int::ONE,
            (None, None) => Int::ZERO,
        });
    }
    Some(values)
}

/// The type's own destructor. `Some(None)` if it may have one that cannot be seen.
pub(super) fn destructor(program: &Program, ty: &Ty) -> Option<Option<Instance>> {
    let adt = ty.as_own()?;
    match program.traits().has(ty, "Drop") {
        Answer::No if !adt.0.has_foreign_derive() => None,
        Answer::No => Some(None),
        _ => Some(program.trait_method("Drop", "drop", vec![ty.clone()])),
    }
}

/// The type, with any set or map made opaque that does not behave as a list which is searched with `==`.
pub(super) fn without_odd_collections(program: &Program, ty: &Ty) -> Ty {
    let is_collection = |ty: &Ty| {
        ty.as_std()
            .is_some_and(|(name, _)| name.starts_with("Hash") || name.starts_with("BTree"))
    };
    if !ty.any(&is_collection) {
        return ty.clone();
    }
    let ty = ty.map(&mut |part| without_odd_collections(program, part));
    let Some((name, args)) = ty.as_std().filter(|_| is_collection(&ty)) else {
        return ty;
    };
    let traits: &[&str] = if name.starts_with("Hash") {
        &["PartialEq", "Hash"]
    } else {
        &["PartialEq", "PartialOrd", "Ord"]
    };
    if is_plain_key(program, &args[0], traits, KEY_DEPTH) {
        return ty;
    }
    Ty::Foreign(
        Foreign::Std(format!("std::collections::{name}").into()),
        args.to_vec(),
    )
}

fn is_plain_key(program: &Program, ty: &Ty, traits: &[&str], depth: usize) -> bool {
    let is_plain = |part: &Ty| depth > 0 && is_plain_key(program, part, traits, depth - 1);
    match ty {
        Ty::Adt(adt, args) => {
            let variants = program.definitions.variants(*adt, args);
            traits.iter().all(|name| derives(program, ty, name))
                && variants
                    .iter()
                    .flat_map(|variant| &variant.fields)
                    .all(|field| is_plain(&field.ty))
        }
        Ty::Tuple(parts) => parts.iter().all(is_plain),
        _ if ty.is_handle() => false,
        _ => {
            ty.is_scalar()
                || ty
                    .pointee()
                    .or(ty.element())
                    .is_some_and(|inner| is_plain_key(program, inner, traits, depth))
        }
    }
}
