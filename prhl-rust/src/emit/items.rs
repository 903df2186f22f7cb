//! Mentions the imports, items and fields that only a spec or a hint uses, so that rustc does not call them unused.
//!
//! It goes by names, so it works without `verify` too. What might not compile is left out, which only costs a warning.

use super::confirm::disowned;
use super::lints;
use super::variables::{is_hint, parameters};
use crate::attribute::Spec;
use crate::resolve::{Home, Item, ItemKind, Module, Namespace, Res};
use crate::tokens::{each_ident, idents, name};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::collections::HashSet;
use syn::{FnArg, GenericParam, Pat, PatType, Type};

pub fn mentions(function: &syn::ItemFn, specs: &[&Spec], home: Home) -> TokenStream {
    let mut claims = TokenStream::new();
    for spec in specs {
        let (pre, post) = (&spec.pre, &spec.post);
        claims.extend(quote!(#pre; #post;));
    }
    let mut in_code = HashSet::from_iter(idents(function.sig.to_token_stream()));
    split_off_hints(function.block.to_token_stream(), &mut in_code, &mut claims);
    let mut mentions = Mentions {
        function,
        home,
        in_code,
        statements: Vec::new(),
    };
    mentions.scan(claims);
    let statements = mentions.statements;
    if statements.is_empty() {
        return TokenStream::new();
    }
    // A closure that is never called generates no code, and may do what a `const fn` may not.
    quote!(let _ = || { #(#statements)* };)
}

/// Collects the names in some code, but for those in hints, whose tokens it collects instead.
fn split_off_hints(code: TokenStream, names: &mut HashSet<String>, hints: &mut TokenStream) {
    let mut is_after_hint = false;
    for tree in code {
        match tree {
            TokenTree::Group(claim) if std::mem::take(&mut is_after_hint) => {
                hints.extend(quote!(#claim;))
            }
            TokenTree::Group(group) => split_off_hints(group.stream(), names, hints),
            TokenTree::Ident(ident) => {
                is_after_hint = is_hint(&ident);
                names.insert(name(&ident));
            }
            _ => {}
        }
    }
}

struct Mentions<'a> {
    function: &'a syn::ItemFn,
    home: Home,
    /// The names that the function's own code has. Each is used already, or means something else inside the function.
    in_code: HashSet<String>,
    statements: Vec<TokenStream>,
}

fn is_punct(tree: Option<&TokenTree>, symbol: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
}

/// The names at the start of some tokens that a separator joins.
fn chain(mut trees: &[TokenTree], separator: &str) -> Vec<Ident> {
    let mut names = Vec::new();
    while let Some(TokenTree::Ident(ident)) = trees.first() {
        names.push(ident.clone());
        if !separator
            .char_indices()
            .all(|(at, symbol)| is_punct(trees.get(1 + at), symbol))
        {
            break;
        }
        trees = &trees[1 + separator.len()..];
    }
    names
}

impl Mentions<'_> {
    fn scan(&mut self, tokens: TokenStream) {
        let trees = Vec::from_iter(tokens);
        for (at, tree) in trees.iter().enumerate() {
            let follows =
                |back: usize, symbol| is_punct(at.checked_sub(back).map(|at| &trees[at]), symbol);
            match tree {
                TokenTree::Group(group) => self.scan(group.stream()),
                TokenTree::Ident(word) if word == "_" => {}
                TokenTree::Ident(_) if follows(1, ':') && follows(2, ':') => {}
                TokenTree::Ident(member) if follows(1, '.') && !follows(2, '.') => {
                    if matches!(trees.get(at + 1), Some(TokenTree::Group(_))) {
                        self.member(member);
                    }
                }
                TokenTree::Ident(_) => {
                    self.path(&chain(&trees[at..], "::"));
                    self.place(&chain(&trees[at..], "."));
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, statement: TokenStream) {
        self.statements.push(disowned(statement, &[]));
    }

    fn is_new(&self, ident: &Ident) -> bool {
        !self.in_code.contains(&name(ident))
    }

    /// Whether a name may mean, inside the function, something that it does not mean outside.
    fn is_shadowed(&self, ident: &Ident) -> bool {
        self.is_declared_inside(ident)
            || idents(self.function.sig.generics.to_token_stream()).contains(&name(ident))
    }

    fn is_declared_inside(&self, ident: &Ident) -> bool {
        let declares = |stmt: &syn::Stmt| {
            matches!(stmt, syn::Stmt::Item(_))
                && idents(stmt.to_token_stream()).contains(&name(ident))
        };
        self.function.block.stmts.iter().any(declares)
    }

    fn is_usable(&self, item: &'static Item) -> bool {
        let is_visible = self.home.module.sees(item.module, item.visibility) == Some(true);
        let is_in_trait = item
            .owner
            .and_then(Item::header)
            .is_some_and(|header| header.trait_.is_some());
        let mut around = std::iter::successors(Some(item), |item| item.owner);
        item.is_certain()
            && item.module.is_in_crate_of(self.home.module)
            && (is_visible || is_in_trait)
            && !around.any(|item| item.has_attribute("deprecated"))
    }

    fn path(&mut self, path: &[Ident]) {
        let (first, last) = (&path[0], &path[path.len() - 1]);
        let resolve = |path: &[Ident], namespace| {
            self.home
                .module
                .resolve(&Vec::from_iter(path.iter().map(name)), namespace)
        };
        if !(self.is_new(first) || self.is_new(last)) || self.is_shadowed(first) {
            return;
        }
        let is_relative = ["self", "Self", "super", "crate"]
            .iter()
            .any(|keyword| first == keyword);
        let meanings =
            [Namespace::Type, Namespace::Value].map(|namespace| resolve(&path[..1], namespace));
        let is_known = meanings
            .iter()
            .any(|res| !matches!(res, Res::Ambient(_) | Res::Unknown));
        let is_value = match resolve(path, Namespace::Value) {
            Res::Item(item) => item.owner.is_none() && self.is_usable(item) && stands_alone(item),
            Res::Variant(item, variant) => {
                let has_names = matches!(
                    item.variants().get(variant),
                    None | Some((_, syn::Fields::Named(_)))
                );
                self.is_usable(item) && !has_type_parameters(item.generics()) && !has_names
            }
            _ => false,
        };
        if is_known && !is_relative && self.is_new(first) {
            self.add(quote!({ use #first as _; }));
        }
        if is_value {
            self.add(quote!(let _ = &#(#path)::*;));
        } else if path.len() > 1 {
            self.member(last);
        } else if let Res::Item(item) = resolve(path, Namespace::Value) {
            self.generic_function(item, first);
        }
    }

    /// A generic function can be named only with types that meet its bounds, so it is called from one with the same signature.
    fn generic_function(&mut self, item: &'static Item, ident: &Ident) {
        let is_beside = item.module.is(self.home.module) && self.is_usable(item);
        let Some(sig) = item.signature().filter(|_| is_beside) else {
            return;
        };
        let mut shadowed = false;
        each_ident(sig.to_token_stream(), &mut |word| {
            shadowed |= self.is_declared_inside(word)
        });
        if shadowed || lints::is_forbidden(lints::DEAD_CODE) {
            return;
        }
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (number, input) in sig.inputs.iter().enumerate() {
            let FnArg::Typed(PatType { ty, .. }) = input else {
                return;
            };
            let argument = format_ident!("__argument_{number}");
            parameters.push(quote!(#argument: #ty));
            arguments.push(argument);
        }
        let types = sig
            .generics
            .params
            .iter()
            .filter_map(|parameter| match parameter {
                GenericParam::Type(own) => Some(&own.ident),
                GenericParam::Const(own) => Some(&own.ident),
                GenericParam::Lifetime(_) => None,
            });
        let (generics, bounds) = (&sig.generics, &sig.generics.where_clause);
        if matches!(sig.safety, syn::Safety::Default) {
            self.add(quote!({
#[allow(dead_code)]
fn __mention #generics (#(#parameters),*) #bounds { let _ = #ident::<#(#types),*>(#(#arguments),*); }
}));
        }
    }

    /// Mentions each of the crate's methods and associated constants that has a name, and the traits that declare one.
    fn member(&mut self, member: &Ident) {
        if !self.is_new(member) {
            return;
        }
        let mut found: Vec<(String, TokenStream)> = Vec::new();
        for block in self.home.module.impls() {
            let Some(header) = block.header() else {
                continue;
            };
            let Some(item) = block.member(&name(member)).next() else {
                continue;
            };
            if self.is_usable(item)
                && stands_alone(item)
                && self.has_trait_of(block, header)
                && let Some(ty) = self.self_type(block, header)
            {
                found.push((ty.to_string(), quote!(let _ = &<#ty>::#member;)));
            }
        }
        for (ty, statement) in &found {
            // Two of one name on one type would be ambiguous.
            if found.iter().filter(|(other, _)| other == ty).count() == 1 {
                self.add(statement.clone());
            }
        }
    }

    /// Whether an impl is inherent, or of a trait without parameters that is in scope at the function.
    fn has_trait_of(&self, block: &'static Item, header: &syn::ItemImpl) -> bool {
        let Some((path, _)) = &header.trait_ else {
            return true;
        };
        let own = block
            .module
            .resolve(&Module::segments(path), Namespace::Type);
        let is_this = |(other, is_certain): &(Res, bool)| *is_certain && other.is_same(&own);
        matches!(own, Res::Item(item) if !has_type_parameters(item.generics()))
            && self.home.module.traits_in_scope().iter().any(is_this)
    }

    /// How the function can name the type of an impl.
    fn self_type(&self, block: &'static Item, header: &syn::ItemImpl) -> Option<TokenStream> {
        if self
            .home
            .item
            .and_then(|item| item.owner)
            .is_some_and(|own| own.is(block))
        {
            return Some(quote!(Self));
        }
        let item = declaration(block.module, &header.self_ty)
            .filter(|_| matches!(*header.self_ty, Type::Path(_)))?;
        if has_type_parameters(item.generics()) || !self.is_usable(item) {
            return None;
        }
        let own = [item.name.clone()];
        let mut full = vec!["crate".to_string()];
        full.extend(item.module.path().into_iter().map(String::from));
        full.push(item.name.clone());
        for path in [&own[..], &full] {
            let written: syn::Path = syn::parse_str(&path.join("::")).ok()?;
            if self
                .home
                .module
                .resolve(path, Namespace::Type)
                .is_same(&Res::Item(item))
                && !self.is_shadowed(&written.segments[0].ident)
                && self.sees_modules(&path[..path.len() - 1])
            {
                return Some(written.into_token_stream());
            }
        }
        None
    }

    /// Whether the function may name each module on a path from the crate's root.
    fn sees_modules(&self, path: &[String]) -> bool {
        (1..path.len()).all(
            |at| match self.home.module.resolve(&path[..at], Namespace::Type) {
                Res::Module(parent) => parent
                    .named(&path[at])
                    .iter()
                    .all(|item| self.is_usable(item)),
                _ => false,
            },
        )
    }

    /// Mentions the fields in `parameter.a.b`, as far as their structs are plainly written.
    fn place(&mut self, place: &[Ident]) {
        if !place[1..].iter().any(|field| self.is_new(field)) {
            return;
        }
        let Some((parameter, mut owner)) = self.parameter(&place[0]) else {
            return;
        };
        let mut fields = Vec::new();
        for wanted in &place[1..] {
            let Some(field) = owner.and_then(|item| self.field(item, wanted)) else {
                break;
            };
            fields.push(disowned(wanted.to_token_stream(), &[]));
            owner = owner.and_then(|item| declaration(item.module, &field.ty));
        }
        if !fields.is_empty() {
            self.statements
                .push(quote!(let _ = #parameter #(.#fields)*;));
        }
    }

    /// The parameter of a name, and the struct that it is or refers to.
    fn parameter(&self, wanted: &Ident) -> Option<(Ident, Option<&'static Item>)> {
        for input in &self.function.sig.inputs {
            match input {
                FnArg::Receiver(receiver) if wanted == "self" => {
                    let block = self.home.item?.owner?;
                    let ident = Ident::new("self", receiver.self_token.span);
                    return Some((ident, declaration(block.module, &block.header()?.self_ty)));
                }
                FnArg::Typed(typed) if matches!(&*typed.pat, Pat::Ident(own) if own.ident == *wanted) =>
                {
                    let ident = parameters(&self.function.sig)
                        .into_iter()
                        .find(|own| own == wanted)?;
                    return Some((ident, declaration(self.home.module, &typed.ty)));
                }
                _ => {}
            }
        }
        None
    }

    fn field(&self, item: &'static Item, wanted: &Ident) -> Option<&'static syn::Field> {
        let (_, fields) = *item
            .variants()
            .first()
            .filter(|_| item.kind == ItemKind::Struct)?;
        let field = fields
            .iter()
            .find(|field| field.ident.as_ref() == Some(wanted))?;
        let is_visible = match &field.vis {
            syn::Visibility::Public(_) => true,
            syn::Visibility::Restricted(within) if within.path.is_ident("crate") => true,
            _ => {
                self.home
                    .module
                    .sees(item.module, crate::resolve::Visibility::Private)
                    == Some(true)
            }
        };
        (is_visible
            && field
                .attrs
                .iter()
                .all(|attribute| attribute.path().is_ident("doc"))
            && item.is_certain()
            && item.module.is_in_crate_of(self.home.module))
        .then_some(field)
    }
}

/// The struct or the enum that a type names, behind any references.
fn declaration(module: &'static Module, ty: &Type) -> Option<&'static Item> {
    match ty {
        Type::Reference(reference) => declaration(module, &reference.elem),
        Type::Path(ty) if ty.qself.is_none() => match module
            .resolve(&Module::segments(&ty.path), Namespace::Type)
        {
            Res::Item(item) if matches!(item.kind, ItemKind::Struct | ItemKind::Enum) => Some(item),
            _ => None,
        },
        _ => None,
    }
}

/// Whether an item's name is an expression that leaves nothing to infer.
fn stands_alone(item: &'static Item) -> bool {
    match (item.kind, item.signature()) {
        (ItemKind::Fn, Some(sig)) => {
            !has_type_parameters(Some(&sig.generics))
                && sig.generics.where_clause.is_none()
                && !idents(sig.inputs.to_token_stream()).contains(&"impl".into())
        }
        (ItemKind::Const | ItemKind::Static, _) => true,
        _ => false,
    }
}

fn has_type_parameters(generics: Option<&syn::Generics>) -> bool {
    generics.is_some_and(|generics| generics.lifetimes().count() < generics.params.len())
}
