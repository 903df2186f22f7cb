//! Reads the fields of structs and enums.

use super::{Definitions, Scope, parameter_names};
use crate::resolve::{Attribute, Item};
use crate::tokens::{is_named, name};
use crate::ty::{Adt, Field, Generics, Ty, Variant, Variants};
use std::collections::HashSet;

/// Whether an item is a struct or an enum in which a name means the same field or variant in every build that has it.
pub fn is_modelled(item: &Item) -> bool {
    let is_plain = |attributes: &[syn::Attribute]| {
        !attributes
            .iter()
            .any(|attribute| !attribute.path().is_ident("doc") && Attribute::of(attribute).is_cfg())
    };
    // A `cfg_attr` could add a `cfg` of its own.
    let is_understood = |attributes: &[syn::Attribute]| {
        !attributes.iter().any(|attribute| {
            is_named(attribute.path(), "cfg_attr") && Attribute::of(attribute).is_cfg()
        })
    };
    let has_fixed_places = |fields: &syn::Fields| {
        fields.iter().all(|field| {
            is_plain(&field.attrs) || (field.ident.is_some() && is_understood(&field.attrs))
        }) && are_distinct(fields.iter().filter_map(|field| field.ident.as_ref()))
    };
    match item.syntax() {
        Some(syn::Item::Struct(item)) => has_fixed_places(&item.fields),
        Some(syn::Item::Enum(item)) => {
            item.variants
                .iter()
                .all(|variant| is_understood(&variant.attrs) && has_fixed_places(&variant.fields))
                && (item.variants.iter().all(|variant| is_plain(&variant.attrs))
                    || are_distinct(item.variants.iter().map(|variant| &variant.ident)))
        }
        _ => false,
    }
}

fn are_distinct<'a>(mut names: impl Iterator<Item = &'a syn::Ident>) -> bool {
    let mut seen = HashSet::new();
    names.all(|ident| seen.insert(name(ident)))
}

/// The conditions of the `cfg` attributes. Those that are left once the source is read may go either way.
pub fn conditions(attributes: &[syn::Attribute]) -> Vec<String> {
    let mut found = Vec::new();
    for attribute in attributes {
        if let syn::Meta::List(list) = &attribute.meta
            && is_named(&list.path, "cfg")
        {
            found.push(list.tokens.to_string());
        }
    }
    found
}

/// A field that only some builds have is of an unknown type, so that no derive or size rests on it.
fn written_variants(definitions: &Definitions, adt: Adt, args: &[Ty]) -> Vec<Variant> {
    let mut generics = Generics::of_self(Ty::Adt(adt, args.to_vec()));
    for (name, ty) in adt
        .0
        .generics()
        .map(parameter_names)
        .unwrap_or_default()
        .iter()
        .zip(args)
    {
        generics.push(name, ty.clone());
    }
    let scope = Scope::of_owner(adt.0, generics);
    let reader = definitions.reader(&scope);
    let mut variants = Vec::new();
    for (place, (ident, written)) in adt.0.variants().into_iter().enumerate() {
        let mut fields = Vec::new();
        for (index, field) in written.iter().enumerate() {
            let name = field.ident.as_ref().map_or_else(|| index.to_string(), name);
            let ty = if conditions(&field.attrs).is_empty() {
                reader.ty(&field.ty)
            } else {
                Ty::Unknown
            };
            fields.push(Field { name, index, ty });
        }
        let conditions = match adt.0.syntax() {
            Some(syn::Item::Enum(item)) => conditions(&item.variants[place].attrs),
            _ => Vec::new(),
        };
        variants.push(Variant {
            name: name(ident),
            fields,
            conditions,
        });
    }
    variants
}

/// The fields of each variant. One that leads back to its own type is opaque, which keeps values finite.
pub fn variants(definitions: &Definitions, adt: Adt, args: &[Ty]) -> Variants {
    let mut variants = written_variants(definitions, adt, args);
    if adt.0.in_library() {
        return variants.into();
    }
    let blank = written_variants(definitions, adt, &vec![Ty::Unknown; args.len()]);
    for (variant, blank) in variants.iter_mut().zip(blank) {
        for (field, blank) in variant.fields.iter_mut().zip(blank.fields) {
            if holds(definitions, &blank.ty, adt, &mut Vec::new()) {
                field.ty = cut(definitions, &field.ty, adt);
            }
        }
    }
    variants.into()
}

/// Whether a value of `ty` may hold one of `target`.
fn holds(definitions: &Definitions, ty: &Ty, target: Adt, seen: &mut Vec<Adt>) -> bool {
    // What an associated type holds is checked once it is looked up.
    if let Ty::Projection(_) = ty {
        return false;
    }
    if let Some(adt) = ty.as_own().filter(|adt| !seen.contains(adt)) {
        if adt == target {
            return true;
        }
        seen.push(adt);
        for variant in written_variants(definitions, adt, &vec![Ty::Unknown; ty.parts().len()]) {
            if variant
                .fields
                .iter()
                .any(|field| holds(definitions, &field.ty, target, seen))
            {
                return true;
            }
        }
    }
    ty.parts()
        .into_iter()
        .any(|part| holds(definitions, part, target, seen))
}

fn cut(definitions: &Definitions, ty: &Ty, container: Adt) -> Ty {
    match ty.as_own() {
        _ if matches!(ty, Ty::Projection(_)) => ty.clone(),
        Some(adt) if holds(definitions, ty, container, &mut Vec::new()) => {
            Ty::nameless(&adt.0.name)
        }
        _ => ty.map(&mut |part| cut(definitions, part, container)),
    }
}
