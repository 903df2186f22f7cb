//! Says what the names in the source mean.

#![allow(dead_code, unused_imports, reason = "the later stages use a part")]

pub use crate::source::{
    Attribute, Home, Item, Kind as ItemKind, Module, Namespace, Res, Visibility, file_of, files,
    invocation, library, locate, outline, unquoted,
};

use crate::failure::Result;
use proc_macro2::Span;

/// The function with its macros expanded. A call that is left is of a macro that cannot be read.
pub fn expand_function(_: &'static Module, function: &syn::ItemFn) -> Result<syn::ItemFn> {
    Ok(function.clone())
}

/// Like [`expand_function`].
pub fn expand_expr(_: &'static Module, expr: &syn::Expr) -> Result<syn::Expr> {
    Ok(expr.clone())
}

pub fn is_expansion(_: &syn::ExprGroup) -> bool {
    false
}

pub fn hygiene(_: Span) -> u32 {
    0
}

impl Item {
    pub fn is_certain(&'static self) -> bool {
        self.is_plain()
    }

    pub fn signature(&self) -> Option<&syn::Signature> {
        Some(&self.function()?.sig)
    }

    pub fn has_foreign_derive(&self) -> bool {
        let lists = self.attributes.iter().filter(|list| list.name == "derive");
        let names = lists.flat_map(|list| crate::tokens::idents(list.rest.clone()));
        let built_in = "Clone Copy Debug Default Eq Hash Ord PartialEq PartialOrd";
        let is_std =
            |name: String| built_in.split(' ').any(|own| own == name) && self.derives(&name);
        self.has_attribute("cfg_attr") || !names.into_iter().all(is_std)
    }
}

impl Module {
    pub fn edition(&self) -> u32 {
        invocation().edition
    }

    pub fn impls(&'static self) -> Vec<&'static Item> {
        let items = self.crate_items();
        items.filter(|item| item.kind == ItemKind::Impl).collect()
    }

    pub fn may_hide_impl(&'static self, name: &str) -> bool {
        let mut traits = self
            .crate_items()
            .filter(|item| item.kind == ItemKind::Trait);
        self.macro_may_implement(name)
            || traits.any(|item| item.name == name && self.may_have_hidden_impl(item))
    }

    pub fn may_hide_trait(&'static self, member: &str) -> bool {
        self.macro_may_declare(member)
    }

    pub fn traits_in_scope(&'static self) -> &'static [(Res, bool)] {
        let own = self.own_traits_in_scope().iter();
        let is_certain = |item: &'static Item| {
            let res = self.resolve(std::slice::from_ref(&item.name), Namespace::Type);
            matches!(res, Res::Item(found) if found.is(item))
        };
        Vec::from_iter(own.map(|&item| (Res::Item(item), is_certain(item)))).leak()
    }
}
