//! The impls of `From` that thiserror's derive writes for `#[from]`, in its versions 1 and 2.

use super::item::Place;
use super::{Item, ItemKind};
use crate::tokens::is_named;
use proc_macro2::TokenStream;
use quote::quote;

impl Item {
    /// The impls that its derives write, as far as those are modelled.
    pub(super) fn derived_impls(&'static self) -> &'static [&'static Item] {
        let is_type = matches!(self.kind, ItemKind::Struct | ItemKind::Enum);
        if !is_type || !self.derives_thiserror() || !self.is_certain() {
            return &[];
        }
        self.lazy.derived_impls.get_or_init(|| {
            let place = Place {
                module: self.module,
                owner: None,
                macros: self.macros,
                written_by: None,
            };
            place.items(self.syntax().map(conversions).unwrap_or_default())
        })
    }
}

fn conversions(definition: &syn::Item) -> TokenStream {
    let mut impls = TokenStream::new();
    match definition {
        syn::Item::Struct(own) => {
            let constructor = quote!(Self);
            impls.extend(conversion(
                &own.ident,
                &own.generics,
                constructor,
                &own.fields,
            ));
        }
        syn::Item::Enum(own) => {
            for syn::Variant { ident, fields, .. } in &own.variants {
                let constructor = quote!(Self::#ident);
                impls.extend(conversion(&own.ident, &own.generics, constructor, fields));
            }
        }
        _ => {}
    }
    impls
}

/// `None` also where the derive does more than wrap the value: for an `Option`, and beside a backtrace.
fn conversion(
    name: &syn::Ident,
    generics: &syn::Generics,
    constructor: TokenStream,
    fields: &syn::Fields,
) -> Option<TokenStream> {
    let [field] = Vec::from_iter(fields)[..] else {
        return None;
    };
    let is_source = field.attrs.iter().any(|own| is_named(own.path(), "from"));
    if !is_source || is_spelt_option(&field.ty) {
        return None;
    }
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (source, member) = (&field.ty, fields.members().next()?);
    Some(quote! {
        impl #parameters ::core::convert::From<#source> for #name #arguments #bounds {
            fn from(__source: #source) -> Self {
                #constructor { #member: __source }
            }
        }
    })
}

/// The derive goes by how the type is written.
fn is_spelt_option(ty: &syn::Type) -> bool {
    let syn::Type::Path(written) = ty else {
        return false;
    };
    let last = written.path.segments.last();
    last.is_some_and(|last| last.ident == "Option")
}
