//! Reads the fields of structs and enums.

use super::{Definitions, Scope, parameter_names};
use crate::resolve::{Attribute, Item};
use crate::tokens::name;
use crate::ty::{Adt, Field, Generics, Ty, Variant, Variants};

/// Whether an item is a struct or an enum whose fields are the same in every build.
pub fn is_modelled(item: &Item) -> bool {
    let is_conditional = |attributes: &[syn::Attribute]| {
        attributes
            .iter()
            .any(|attribute| !attribute.path().is_ident("doc") && Attribute::of(attribute).is_cfg())
    };
    let is_plain = |fields: &syn::Fields| !fields.iter().any(|field| is_conditional(&field.attrs));
    match item.syntax() {
        Some(syn::Item::Struct(item)) => is_plain(&item.fields),
        Some(syn::Item::Enum(item)) => item
            .variants
            .iter()
            .all(|variant| !is_conditional(&variant.attrs) && is_plain(&variant.fields)),
        _ => false,
    }
}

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
    for (ident, written) in adt.0.variants() {
        let mut fields = Vec::new();
        for (index, field) in written.iter().enumerate() {
            let name = field.ident.as_ref().map_or_else(|| index.to_string(), name);
            fields.push(Field {
                name,
                index,
                ty: reader.ty(&field.ty),
            });
        }
        variants.push(Variant {
            name: name(ident),
            fields,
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
        Some(adt) if holds(definitions, ty, container, &mut Vec::new()) => {
            Ty::nameless(&adt.0.name)
        }
        _ => ty.map(&mut |part| cut(definitions, part, container)),
    }
}
