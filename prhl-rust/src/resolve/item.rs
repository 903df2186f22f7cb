//! An item in its place, parsed when it is first needed.

use super::attributes::Derive;
use super::rules::{Reason, Rules};
use super::textual::Textual;
use super::{Attribute, ItemKind, Module, Visibility, outline};
use crate::source::{Declaration, File, Part, split, strip, tree};
use proc_macro2::{Delimiter, Group, LineColumn, Span, TokenStream, TokenTree};
use std::cell::{Cell, OnceCell};

/// The attribute that tells an item of an expanded block which macros it sees: see [`Textual::label`].
pub const LABEL: &str = "__prhl_macros";

pub struct Item {
    pub kind: ItemKind,
    pub name: String,
    pub module: &'static Module,
    /// The `impl` or the trait that it is in.
    pub owner: Option<&'static Item>,
    pub visibility: Visibility,
    /// With `cfg_attr` applied. A `cfg` or a `cfg_attr` that is left may go either way.
    pub attributes: Vec<Attribute>,
    /// The start of its first attribute.
    pub start: Span,
    /// From the visibility on. In a file, a body is a hole until it is needed.
    pub(super) tokens: Vec<TokenTree>,
    /// The macros that are defined before it, and the same without the macro calls just before it.
    pub(super) macros: Textual,
    pub(super) written_macros: Textual,
    /// The call that it is in the expansion of.
    pub(super) written_by: Option<&'static Item>,
    pub(super) lazy: Lazy,
}

/// What is worked out about an item on demand.
#[derive(Default)]
pub(super) struct Lazy {
    pub inner: OnceCell<Option<&'static Module>>,
    /// For a macro call, once it is expanded.
    pub expansion: OnceCell<&'static [&'static Item]>,
    /// For a call of `include!`.
    pub included: OnceCell<&'static File>,
    pub rules: OnceCell<Result<Rules, Reason>>,
    pub is_as_written: OnceCell<bool>,
    pub is_in_question: Cell<bool>,
    pub derived: OnceCell<Vec<Derive>>,
    pub derived_impls: OnceCell<&'static [&'static Item]>,
    pub is_macro_use: OnceCell<Option<bool>>,
    written_members: OnceCell<&'static [&'static Item]>,
    members: OnceCell<Vec<&'static Item>>,
    syntax: OnceCell<Option<syn::Item>>,
    signature: OnceCell<Option<syn::Signature>>,
}

/// Where some items are to stand.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub module: &'static Module,
    pub owner: Option<&'static Item>,
    pub macros: Textual,
    pub written_by: Option<&'static Item>,
}

impl Place {
    pub fn items(self, tokens: TokenStream) -> &'static [&'static Item] {
        self.declare(split(tokens, self.module.krate.config()).declarations)
    }

    pub fn declare(mut self, declarations: Vec<Declaration>) -> &'static [&'static Item] {
        let mut items = Vec::new();
        for declaration in declarations {
            let item = self.item(declaration);
            if matches!(
                item.kind,
                ItemKind::MacroRules | ItemKind::Expansion | ItemKind::Mod
            ) {
                self.macros = Textual::After(item);
            }
            if item.kind == ItemKind::MacroRules && item.is_exported() {
                self.module.krate.export(item);
            }
            items.push(item);
        }
        items.leak()
    }

    fn item(self, declaration: Declaration) -> &'static Item {
        let mut attributes = declaration.attributes;
        let label = attributes
            .extract_if(.., |attribute| attribute.is(LABEL))
            .last();
        let macros = label
            .and_then(|label| Textual::labelled(&label))
            .unwrap_or(self.macros);
        if let Some(call) = self.written_by {
            attributes.extend(call.attributes.iter().filter(|own| own.is_cfg()).cloned());
        }
        Box::leak(Box::new(Item {
            kind: declaration.kind,
            name: declaration.name,
            module: self.module,
            owner: self.owner,
            visibility: declaration.visibility,
            attributes,
            start: declaration.start,
            tokens: declaration.tokens,
            macros,
            written_macros: macros.without_calls(),
            written_by: self.written_by,
            lazy: Lazy::default(),
        }))
    }
}

impl Item {
    pub fn is(&self, other: &Item) -> bool {
        std::ptr::eq(self, other)
    }

    /// What tells it from every other item, as a key.
    pub fn address(&'static self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub fn in_library(&self) -> bool {
        self.module.is_library()
    }

    pub fn has_body(&self) -> bool {
        self.body().is_some()
    }

    /// Whether a constant or a static has an initialiser.
    pub fn has_value(&self) -> bool {
        let is_equals =
            |tree: &TokenTree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == '=');
        self.tokens.iter().any(is_equals)
    }

    pub(super) fn body(&self) -> Option<&Group> {
        tree::group(self.tokens.last(), Delimiter::Brace)
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.attributes
            .iter()
            .any(|attribute| attribute.name == name)
    }

    /// Whether it has a `cfg` that may go either way.
    pub fn has_cfg(&self) -> bool {
        self.attributes.iter().any(Attribute::is_cfg)
    }

    /// Whether a macro's definition is in the crate's root for all to see, in some configuration.
    pub(super) fn is_exported(&self) -> bool {
        let is_in_body = self.module.outwards().any(|scope| scope.is_block);
        !is_in_body && self.attributes.iter().any(|own| own.may_be("macro_export"))
    }

    /// Whether a word stands before its body, outside any brackets.
    pub fn header_mentions(&self, wanted: &str) -> bool {
        self.tokens
            .iter()
            .any(|tree| tree::is_word(Some(tree), wanted))
    }

    /// Where it is in its file, with its attributes. For one that a macro wrote, where the call is.
    pub fn extent(&self) -> std::ops::Range<LineColumn> {
        match self.written_by {
            Some(call)
                if super::file_of(self.start) != super::file_of(super::unquoted(call.start))
                    && call.lazy.included.get().is_none() =>
            {
                call.extent()
            }
            _ => self.start.start()..self.end().end(),
        }
    }

    pub(super) fn end(&self) -> Span {
        self.tokens.last().map_or(self.start, TokenTree::span)
    }

    /// What is in an `impl` or a trait. A macro call among them is one that cannot be expanded.
    pub fn members(&'static self) -> &'static [&'static Item] {
        self.lazy.members.get_or_init(|| {
            let mut members = Vec::new();
            super::fill::expand_all(self.written_members(), &mut members);
            members
        })
    }

    pub(super) fn written_members(&'static self) -> &'static [&'static Item] {
        self.lazy.written_members.get_or_init(|| {
            let place = Place {
                module: self.module,
                owner: Some(self),
                macros: self.macros,
                written_by: None,
            };
            match (self.kind, self.body()) {
                (ItemKind::Impl | ItemKind::Trait, Some(body)) => place.items(body.stream()),
                _ => &[],
            }
        })
    }

    pub fn member(&'static self, name: &str) -> impl Iterator<Item = &'static Item> {
        let members = self.members().iter().copied();
        members.filter(move |member| member.name == name)
    }

    /// The item without its attributes, and with its macros unexpanded. An `impl` or a trait has no members, and a
    /// function or a constant that is only declared has an empty body.
    pub fn syntax(&self) -> Option<&syn::Item> {
        if !matches!(self.kind, ItemKind::Impl | ItemKind::Trait) {
            outline::note(|| Part::between(self.start, self.end()));
        }
        let parse = || match self.kind {
            ItemKind::Impl | ItemKind::Trait => self.parse(self.without_body()),
            ItemKind::Fn if !self.has_body() => self.parse(self.without_body()),
            ItemKind::Const if !self.has_value() => {
                let header = tree::stream(&self.tokens[..self.tokens.len() - 1]);
                self.parse(quote::quote!(#header = ();))
            }
            _ => self.parse(self.whole()?),
        };
        self.lazy.syntax.get_or_init(parse).as_ref()
    }

    /// A function's signature. For the cache, reading it counts as reading the function's specs, and not its body.
    pub fn signature(&self) -> Option<&syn::Signature> {
        if self.kind != ItemKind::Fn {
            return None;
        }
        outline::note(|| Part::between(self.start, self.tokens[0].span()));
        let parse = || match self.parse(self.without_body())? {
            syn::Item::Fn(function) => Some(function.sig),
            _ => None,
        };
        self.lazy.signature.get_or_init(parse).as_ref()
    }

    fn without_body(&self) -> TokenStream {
        let mut empty = Group::new(Delimiter::Brace, TokenStream::new());
        empty.set_span(self.end());
        let header = self.tokens[..self.tokens.len() - 1].iter().cloned();
        header.chain([empty.into()]).collect()
    }

    /// Its tokens, from the visibility on. For the cache this counts as reading all of it.
    pub fn tokens(&self) -> TokenStream {
        outline::note(|| Part::between(self.start, self.end()));
        self.whole().unwrap_or_default()
    }

    /// Its tokens with the hole filled.
    fn whole(&self) -> Option<TokenStream> {
        let Some((at, part)) = Part::cut_from(&self.tokens) else {
            return Some(tree::stream(&self.tokens));
        };
        let mut tokens = tree::stream(&self.tokens[..at]);
        tokens.extend([part.tokens()?, tree::stream(&self.tokens[at + 1..])]);
        Some(tokens)
    }

    fn parse(&self, tokens: TokenStream) -> Option<syn::Item> {
        crate::limits::check_tokens(&tokens).ok()?;
        let mut item = syn::parse2(tokens).ok()?;
        strip::item(self.module.krate.config(), &mut item);
        Some(item)
    }

    #[cfg(test)]
    pub fn function(&self) -> Option<&syn::ItemFn> {
        match self.syntax()? {
            syn::Item::Fn(function) => Some(function),
            _ => None,
        }
    }

    /// Whether this is the very function that [`Item::syntax`] gives.
    pub(super) fn has_syntax(&self, function: &syn::ItemFn) -> bool {
        matches!(self.lazy.syntax.get(), Some(Some(syn::Item::Fn(own))) if std::ptr::eq(own, function))
    }

    pub fn header(&self) -> Option<&syn::ItemImpl> {
        match self.syntax()? {
            syn::Item::Impl(header) => Some(header),
            _ => None,
        }
    }

    pub fn generics(&self) -> Option<&syn::Generics> {
        if self.kind == ItemKind::Fn {
            return Some(&self.signature()?.generics);
        }
        match self.syntax()? {
            syn::Item::Impl(item) => Some(&item.generics),
            syn::Item::Trait(item) => Some(&item.generics),
            syn::Item::Struct(item) => Some(&item.generics),
            syn::Item::Enum(item) => Some(&item.generics),
            syn::Item::Type(item) => Some(&item.generics),
            _ => None,
        }
    }

    /// A struct has one variant, which is named like itself.
    pub fn variants(&self) -> Vec<(&syn::Ident, &syn::Fields)> {
        if !matches!(self.kind, ItemKind::Struct | ItemKind::Enum) {
            return Vec::new();
        }
        match self.syntax() {
            Some(syn::Item::Struct(item)) => vec![(&item.ident, &item.fields)],
            Some(syn::Item::Enum(item)) => {
                let variants = item.variants.iter();
                variants
                    .map(|variant| (&variant.ident, &variant.fields))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}
