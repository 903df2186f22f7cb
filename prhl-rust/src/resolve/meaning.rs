//! What the name of an item means in each namespace.

use super::found::{Found, agreed};
use super::{Item, ItemKind, Namespace, Res, Visibility};
use crate::source::tree::{self, is_word};
use crate::tokens::is_named;

impl Item {
    /// What its name means in a namespace, and how visible that is.
    pub(super) fn meaning(&'static self, namespace: Namespace) -> Option<(Found, Visibility)> {
        let own_namespace = match self.kind {
            ItemKind::Struct if namespace == Namespace::Value => return self.constructor(),
            ItemKind::Other if self.header_mentions("union") => Namespace::Type,
            ItemKind::Fn | ItemKind::Const | ItemKind::Static | ItemKind::Other => Namespace::Value,
            _ => Namespace::Type,
        };
        if namespace != own_namespace {
            return None;
        }
        let mut found = Found::certain(Res::Item(self));
        match self.kind {
            ItemKind::ExternCrate => found.res = self.extern_crate(),
            ItemKind::Mod => match self.inner() {
                Some(inner) if inner.is_configured_out() => return None,
                Some(inner) => {
                    found.res = Res::Module(inner);
                    found.is_certain = !inner.inner_attributes().iter().any(|own| own.is_cfg());
                }
                None => found.res = Res::Unknown,
            },
            _ => {}
        }
        Some((found, self.visibility))
    }

    /// A struct's constructor is no more visible than any of its fields.
    fn constructor(&'static self) -> Option<(Found, Visibility)> {
        if self.has_body() {
            return None;
        }
        let mut limits = vec![self.visibility];
        if self.has_attribute("non_exhaustive") {
            limits.push(Visibility::Crate);
        }
        for (_, fields) in self.variants() {
            limits.extend(fields.iter().map(|field| Visibility::of(&field.vis)));
        }
        let order = [
            Visibility::Private,
            Visibility::Restricted,
            Visibility::Super,
            Visibility::Crate,
        ];
        let least = order.into_iter().find(|own| limits.contains(own));
        Some((
            Found::certain(Res::Item(self)),
            least.unwrap_or(Visibility::Public),
        ))
    }

    /// The crate that an `extern crate` names.
    pub(super) fn extern_crate(&self) -> Res {
        let keyword = self
            .tokens
            .iter()
            .position(|tree| is_word(Some(tree), "extern"));
        let krate = self.module.krate;
        match keyword.and_then(|at| tree::word(self.tokens.get(at + 2))) {
            Some(name) if name == "self" => Res::Module(krate.root()),
            Some(name) => krate
                .extern_crate(&name)
                .unwrap_or(Res::Foreign(vec![name])),
            None => Res::Unknown,
        }
    }

    /// An enum's variant of a name.
    pub(super) fn variant(&'static self, name: &str, namespace: Namespace) -> Option<Found> {
        if self.kind != ItemKind::Enum || namespace == Namespace::Macro {
            return None;
        }
        let Some(syn::Item::Enum(definition)) = self.syntax() else {
            return Some(Found::doubtful());
        };
        let mut all = Vec::new();
        for (at, variant) in definition.variants.iter().enumerate() {
            let is_record = matches!(variant.fields, syn::Fields::Named(_));
            if crate::tokens::name(&variant.ident) == name
                && !(is_record && namespace == Namespace::Value)
            {
                let is_conditional = |own: &syn::Attribute| {
                    is_named(own.path(), "cfg") || is_named(own.path(), "cfg_attr")
                };
                all.push(Found {
                    is_certain: !variant.attrs.iter().any(is_conditional),
                    ..Found::certain(Res::Variant(self, at))
                });
            }
        }
        agreed(all)
    }
}
