//! Checks for rustc to make, so that a name which was misread is a compile error and not a false proof.
//!
//! They stand first in the function's body, inside an unnamed constant or behind `if false`, and generate no code.

use super::{Checker, field};
use crate::infer::definitions::{
    Reader, Scope, conditions, module_of, own_parameters, parameter_names,
};
use crate::infer::typed::Callee;
use crate::resolve::{Item, ItemKind, Namespace, Res};
use crate::tokens::{each_ident, idents, name};
use crate::ty::{Adt, Dialect, Int, IntTy, Owner, Ty};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::cell::Cell;
use syn::visit::Visit;

pub enum Confirmation {
    /// A statement about a primitive type, to which no lint objects.
    Plain(TokenStream),
    /// A statement that needs nothing of the function's.
    Closed(TokenStream),
    /// A statement that uses its parameters or its generics.
    Open(TokenStream),
    /// An import, which clashes with any other macro of its name.
    Import(TokenStream),
}

impl Confirmation {
    pub fn tokens(&self) -> &TokenStream {
        match self {
            Confirmation::Plain(tokens)
            | Confirmation::Closed(tokens)
            | Confirmation::Open(tokens)
            | Confirmation::Import(tokens) => tokens,
        }
    }
}

/// How to write a type so that it means the same everywhere, with `_` for what has no such name.
pub fn spelled(ty: &Ty) -> TokenStream {
    let parts: Vec<TokenStream> = ty.parts().into_iter().map(spelled).collect();
    match (ty, &parts[..]) {
        (Ty::Bool | Ty::Char | Ty::Int(_) | Ty::Str, _) => {
            let name = Ident::new(&ty.to_string(), Span::call_site());
            quote!(::core::primitive::#name)
        }
        (Ty::Tuple(_), _) => quote!((#(#parts,)*)),
        (Ty::Ref(mutability, _), [inner]) if mutability.is_mutable() => quote!(&mut #inner),
        (Ty::Ref(..), [inner]) => quote!(&#inner),
        (Ty::Slice(_), [element]) => quote!([#element]),
        (Ty::Array(..), [element, len]) => quote!([#element; #len]),
        (Ty::Const(len), _) if let Some(len) = len.to() => {
            Literal::u64_unsuffixed(len).into_token_stream()
        }
        // The rest are not in `core`.
        _ if let Some((name, _)) = ty.as_std()
            && !["collections", "io", "path", "process", ""].contains(&module_of(name))
            && !["Instant", "SystemTime"].contains(&name) =>
        {
            let (module, name) = (
                format_ident!("{}", module_of(name)),
                format_ident!("{name}"),
            );
            quote!(::core::#module::#name<#(#parts),*>)
        }
        _ => quote!(_),
    }
}

/// Whether names mean here what they will where the confirmations stand, in every build.
fn can_confirm(cx: &Checker) -> bool {
    cx.own_code
        .as_ref()
        .is_some_and(|own| own.module.is(cx.scope.module) && !own.is_conditional)
}

pub(super) fn push(cx: &mut Checker, confirmation: Confirmation) {
    if let Some(own) = &mut cx.own_code {
        own.demands.confirmations.push(confirmation);
    }
}

/// Whether some tokens can be written again at the top of the function: a macro wrote none of them.
pub(super) fn is_own(cx: &Checker, tokens: &TokenStream) -> bool {
    let mut is_own = can_confirm(cx);
    each_ident(tokens.clone(), &mut |ident| {
        is_own &= crate::resolve::hygiene(ident.span()) == 0
    });
    is_own
}

/// Adds a statement that uses `written`, unless the same has been confirmed already.
fn confirm(
    cx: &mut Checker,
    kind: &str,
    written: &impl ToTokens,
    statement: impl FnOnce(&Checker) -> Option<TokenStream>,
) {
    if !can_confirm(cx) {
        return;
    }
    let tokens = written.to_token_stream();
    let text = tokens.to_string();
    if !is_own(cx, &tokens) || !is_new(cx, format!("{kind} {text}")) {
        return;
    }
    let Some(statement) = statement(cx) else {
        return;
    };
    let is_open = text.contains('\'')
        || idents(tokens)
            .iter()
            .any(|word| cx.scope.generics.get(word).is_some());
    if is_open {
        push(cx, Confirmation::Open(statement));
    } else if text == "bool" || IntTy::named(&text, 0).is_some() {
        push(cx, Confirmation::Plain(statement));
    } else {
        push(cx, Confirmation::Closed(statement));
    }
}

fn is_new(cx: &mut Checker, key: String) -> bool {
    cx.own_code
        .as_mut()
        .is_some_and(|own| own.confirmed.insert(key))
}

pub(super) fn signature(cx: &mut Checker, written: &syn::Signature, types: &[Ty]) {
    let Some(body_scope) = cx.own_code.as_ref().map(|own| own.module) else {
        return;
    };
    for (input, ty) in written.inputs.iter().zip(types) {
        match input {
            syn::FnArg::Typed(typed) if can_confirm(cx) => written_type(cx, &typed.ty),
            // The body's items hide the signature's names, so it is the parameter that is checked.
            syn::FnArg::Typed(typed) => {
                if let syn::Pat::Ident(syn::PatIdent {
                    ident,
                    by_ref: None,
                    ..
                }) = &*typed.pat
                    && body_scope.own(&name(ident), Namespace::Value).is_none()
                {
                    let ty = spelled(ty);
                    push(cx, Confirmation::Open(quote!(let _: &#ty = &#ident;)));
                }
            }
            syn::FnArg::Receiver(_) => written_type(cx, &syn::parse_quote!(Self)),
        }
    }
    if let syn::ReturnType::Type(_, ty) = &written.output {
        written_type(cx, ty);
    }
}

/// Confirms each name and each array length in a type.
pub(super) fn written_type(cx: &mut Checker, written: &syn::Type) {
    struct Names<'a, 'b>(&'a mut Checker<'b>);
    impl Visit<'_> for Names<'_, '_> {
        fn visit_type(&mut self, written: &syn::Type) {
            match written {
                syn::Type::Path(path) if path.qself.is_none() => {
                    confirm(self.0, "type", written, |cx| type_check(cx, path))
                }
                syn::Type::Array(syn::TypeArray { len, .. })
                    if !matches!(len, syn::Expr::Lit(_) | syn::Expr::Infer(_)) =>
                {
                    confirm(self.0, "length", len, |cx| {
                        let value = spelled(&cx.definitions.reader(&cx.scope).length(len));
                        Some(quote!(let _: [(); #value] = [(); #len];))
                    });
                }
                // What is inside these is never looked at, and may use lifetimes that are bound there.
                syn::Type::FnPtr(_) | syn::Type::TraitObject(_) => return,
                _ => {}
            }
            syn::visit::visit_type(self, written);
        }

        fn visit_trait_bound(&mut self, bound: &syn::TraitBound) {
            if bound.lifetimes.is_none() {
                syn::visit::visit_trait_bound(self, bound);
            }
        }

        fn visit_expr(&mut self, _: &syn::Expr) {}
    }
    if can_confirm(cx) {
        Names(cx).visit_type(written);
    }
}

fn type_check(cx: &Checker, written: &syn::TypePath) -> Option<TokenStream> {
    let is_incomplete = Cell::new(false);
    let blank = || {
        is_incomplete.set(true);
        Ty::Unknown
    };
    let ty = Reader::new(cx.definitions, &cx.scope, Some(&blank)).named(&written.path, false);
    if is_incomplete.get() || idents(written.to_token_stream()).contains(&"impl".into()) {
        return None;
    }
    let same = |expected: TokenStream, found: TokenStream| {
        Some(
            quote!(let _: ::core::option::Option<&#expected> = ::core::option::Option::None::<&#found>;),
        )
    };
    match &ty {
        Ty::Int(own) => {
            let zero: TokenStream = format!("0{own}").parse().ok()?;
            Some(quote!(let _: #written = #zero;))
        }
        Ty::Bool => Some(quote!(let _: #written = true;)),
        // They may come from `std` or from `alloc`, of which a crate may have only one.
        Ty::Owned(Owner::Vec | Owner::String, inner) => same(
            spelled(inner),
            quote!(<#written as ::core::ops::Deref>::Target),
        ),
        Ty::Adt(adt, args) if !adt.0.in_library() => shape_check(cx, *adt, args, written),
        Ty::Const(_) | Ty::Never | Ty::Owned(..) => None,
        _ if ty.is_opaque() => None,
        _ => same(spelled(&ty), written.to_token_stream()),
    }
}

/// An exhaustive pattern over a struct or an enum, with the type of each field.
fn shape_check(
    cx: &Checker,
    adt: Adt,
    args: &[Ty],
    written: &syn::TypePath,
) -> Option<TokenStream> {
    let is_packed =
        adt.0.attributes.iter().any(|attribute| {
            attribute.name == "repr" && attribute.rest.to_string().contains("packed")
        });
    // Another crate's type may have more than a pattern here can name.
    if is_packed || !adt.0.module.is_in_crate_of(cx.scope.module) || adt.0.variants().is_empty() {
        return None;
    }
    let is_conditional = |fields: &syn::Fields| {
        fields
            .iter()
            .any(|field| !conditions(&field.attrs).is_empty())
    };
    if cx
        .definitions
        .variants(adt, args)
        .iter()
        .zip(adt.0.variants())
        .any(|(variant, (_, fields))| !variant.conditions.is_empty() || is_conditional(fields))
    {
        return None;
    }
    let mut bare = written.path.clone();
    for segment in &mut bare.segments {
        segment.arguments = syn::PathArguments::None;
    }
    let mut arms = Vec::new();
    for (index, (variant, (ident, fields))) in cx
        .definitions
        .variants(adt, args)
        .iter()
        .zip(adt.0.variants())
        .enumerate()
    {
        if variant
            .fields
            .iter()
            .any(|field| field::sees_field(cx, adt, index, field.index) != Some(true))
        {
            return None;
        }
        let variant_name = adt.is_enum().then(|| quote!(::#ident));
        let members = fields.members();
        let types = variant.fields.iter().map(|field| spelled(&field.ty));
        let names: Vec<Ident> = (0..fields.len())
            .map(|index| format_ident!("__field{index}"))
            .collect();
        arms.push(quote!(#bare #variant_name { #(#members: #names),* } => { #(let _: *const #types = #names;)* }));
    }
    Some(quote!(let _ = |__value: &#written| match __value { #(#arms)* };))
}

/// Where a name might be a constant that is not seen, confirms that a pattern takes it for a new variable.
pub(super) fn binding(cx: &mut Checker, ident: &Ident) {
    if cx.dialect() == Dialect::Rust
        && can_confirm(cx)
        && cx.scope.module.is_open()
        && !name(ident).starts_with("__")
    {
        confirm(cx, "binding", ident, |_| Some(quote!(let #ident @ _ = ();)));
    }
}

/// That a bare name is the variant of `Option`, `Result` or `Ordering` that it is taken for.
pub(super) fn variant(cx: &mut Checker, path: &syn::Path, adt: Adt, variant: usize) {
    confirm(cx, "variant", path, |_| {
        let path = path.get_ident()?;
        adt.std_name()
            .filter(|name| ["Option", "Result", "Ordering", "Poll"].contains(name))?;
        let count = parameter_names(adt.0.generics()?).len();
        let ty = spelled(&Ty::Adt(adt, vec![Ty::UNIT; count]));
        let (ident, fields) = adt.0.variants()[variant];
        let ident = Ident::new(&name(ident), Span::call_site());
        let fields = (!fields.is_empty()).then(|| quote!((())));
        Some(quote!(if let #path { .. } = <#ty>::#ident #fields {} else { ::core::panic!() }))
    });
}

pub(super) fn constant(cx: &mut Checker, written: &syn::ExprPath, constant: &Callee) {
    let Callee {
        item,
        generics,
        signature,
    } = constant;
    let is_generic = generics.types().count() > 1
        || generics
            .types()
            .any(|ty| !ty.parts().is_empty() || ty.is_opaque());
    let in_trait = item
        .owner
        .is_some_and(|owner| owner.kind == ItemKind::Trait);
    if item.in_library()
        || item.kind != ItemKind::Const
        || is_generic
        || in_trait
        || !signature.result.is_scalar()
    {
        return;
    }
    confirm(cx, "constant", written, |cx| {
        let syn::Item::Const(syntax) = item.syntax().filter(|_| is_visible(cx, item))? else {
            return None;
        };
        let value = cx.definitions.evaluate(
            &syntax.expr,
            &Scope::of_member(item, generics.clone()),
            &signature.result,
        )?;
        let (value, ty) = (
            literal(&value, &signature.result)?,
            spelled(&signature.result),
        );
        let message = format!(
            "reverse spec cannot check `{}`, whose value is not the one in its source",
            item.name
        );
        Some(
            quote!(let _: #ty = #written; const { ::core::assert!(#written == #value, #message) };),
        )
    });
}

fn is_visible(cx: &Checker, item: &'static Item) -> bool {
    item.is_certain() && cx.scope.module.sees(item.module, item.visibility) == Some(true)
}

fn literal(value: &Int, ty: &Ty) -> Option<TokenStream> {
    match ty {
        Ty::Bool => Some((!value.is_zero()).into_token_stream()),
        Ty::Char => Some(char::from_u32(value.to()?)?.into_token_stream()),
        _ => format!("{value}{ty}").parse().ok(),
    }
}

/// A function that only a spec calls is in use all the same.
pub(super) fn function(cx: &mut Checker, written: &syn::ExprPath, item: &'static Item) {
    let owner_is_generic = |owner: &'static Item| {
        owner.kind == ItemKind::Trait
            || owner
                .generics()
                .is_some_and(|generics| !parameter_names(generics).is_empty())
    };
    let is_generic =
        !own_parameters(item.signature()).is_empty() || item.owner.is_some_and(owner_is_generic);
    if cx.in_spec() && !item.in_library() && !is_generic && is_visible(cx, item) {
        confirm(cx, "function", written, |_| Some(quote!(let _ = #written;)));
    }
}

pub(super) fn std_macro(cx: &mut Checker, name: &str, written: &syn::Path) {
    const IN_STD_ALONE: &[&str] = &[
        "dbg", "eprint", "eprintln", "format", "print", "println", "vec",
    ];
    let (Some(own), Some(ident)) = (&cx.own_code, written.get_ident()) else {
        return;
    };
    // In editions before 2021, `core`'s panicking macros take fewer kinds of argument than `std`'s.
    let differs = cx.scope.module.edition() < 2021
        && !name.ends_with("_eq")
        && !name.ends_with("_ne")
        && name != "matches";
    let is_imported = own.module.is_block()
        && matches!(
            own.module.own(name, Namespace::Macro),
            Some(Res::Foreign(_) | Res::Item(_) | Res::Unknown)
        );
    let is_written_here = crate::resolve::hygiene(ident.span()) == 0;
    if ident == name
        && cx.dialect() == Dialect::Rust
        && is_written_here
        && !(IN_STD_ALONE.contains(&name) || differs || is_imported)
        && is_new(cx, format!("macro {name}"))
    {
        push(cx, Confirmation::Import(quote!(use ::core::#ident;)));
    }
}
