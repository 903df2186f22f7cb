//! Checks for rustc to make, so that a name which was misread is a compile error and not a false proof.
//!
//! They stand first in the function's body, inside an unnamed constant or behind `if false`, and generate no code.

use super::std_types::module_of;
use super::{Checker, Scope, Signature};
use crate::hir::{Callee, Dialect};
use crate::resolve::{Item, ItemKind as Kind};
use crate::tokens::{idents, name};
use crate::ty::{IntTy, Owner, Ty};
use prhl_core::Term;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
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

/// How to write a type so that it means the same everywhere, with `_` for what has no such name.
pub fn spelled(ty: &Ty) -> TokenStream {
    let parts = || ty.parts().into_iter().map(spelled).collect::<Vec<_>>();
    match ty {
        Ty::Bool | Ty::Char | Ty::Int(_) | Ty::Str => {
            let name = Ident::new(&ty.to_string(), Span::call_site());
            quote!(::core::primitive::#name)
        }
        Ty::Tuple(_) => {
            let parts = parts();
            quote!((#(#parts,)*))
        }
        Ty::Ref(mutable, inner) => {
            let (mutable, inner) = (mutable.then(|| quote!(mut)), spelled(inner));
            quote!(&#mutable #inner)
        }
        Ty::Slice(element) => {
            let element = spelled(element);
            quote!([#element])
        }
        Ty::Array(element, len) => {
            let (element, len) = (spelled(element), spelled(len));
            quote!([#element; #len])
        }
        Ty::Len(len) if let Some(len) = len.as_int().and_then(|len| len.to()) => {
            Literal::u64_unsuffixed(len).into_token_stream()
        }
        // The rest are not in `core`.
        Ty::Adt(adt, _)
            if let Some(name) = adt.std_name()
                && module_of(name) != "collections"
                && !["Instant", "SystemTime"].contains(&name) =>
        {
            let (module, name, parts) = (
                format_ident!("{}", module_of(name)),
                format_ident!("{name}"),
                parts(),
            );
            quote!(::core::#module::#name<#(#parts),*>)
        }
        _ => quote!(_),
    }
}

impl Checker<'_> {
    /// Whether names mean here what they will where the confirmations stand.
    fn can_confirm(&self) -> bool {
        self.confirming
            .is_some_and(|scope| scope.is(self.scope.module))
    }

    /// Adds a statement that uses `written`, unless the same has been confirmed already.
    fn confirm(
        &mut self,
        kind: &str,
        written: &impl ToTokens,
        statement: impl FnOnce(&Self) -> Option<TokenStream>,
    ) {
        if !self.can_confirm() {
            return;
        }
        let tokens = written.to_token_stream();
        let text = tokens.to_string();
        if self.confirmed.insert(format!("{kind} {text}"))
            && let Some(statement) = statement(self)
        {
            let is_open = text.contains('\'')
                || idents(tokens)
                    .iter()
                    .any(|word| self.scope.generic(word).is_some());
            self.confirmations.push(if is_open {
                Confirmation::Open(statement)
            } else if text == "bool" || IntTy::named(&text, 0).is_some() {
                Confirmation::Plain(statement)
            } else {
                Confirmation::Closed(statement)
            });
        }
    }

    pub(super) fn confirm_signature(&mut self, sig: &syn::Signature, signature: &Signature) {
        for (input, ty) in sig.inputs.iter().zip(&signature.params) {
            match input {
                // The body's items hide the signature's names, so it is the parameter that is checked.
                syn::FnArg::Typed(typed)
                    if !self.can_confirm()
                        && let syn::Pat::Ident(syn::PatIdent {
                            ident,
                            by_ref: None,
                            ..
                        }) = &*typed.pat =>
                {
                    let (ty, hidden) = (
                        spelled(ty),
                        self.confirming
                            .is_some_and(|scope| !scope.named(&name(ident)).is_empty()),
                    );
                    self.confirmations.extend(
                        (!hidden).then(|| Confirmation::Open(quote!(let _: &#ty = &#ident;))),
                    );
                }
                syn::FnArg::Typed(typed) => self.confirm_type(&typed.ty),
                syn::FnArg::Receiver(_) => self.confirm_type(&syn::parse_quote!(Self)),
            }
        }
        if let syn::ReturnType::Type(_, ty) = &sig.output {
            self.confirm_type(ty);
        }
    }

    /// Confirms each name and each array length in a type.
    pub(super) fn confirm_type(&mut self, written: &syn::Type) {
        struct Names<'a, 'b>(&'a mut Checker<'b>);
        impl Visit<'_> for Names<'_, '_> {
            fn visit_type(&mut self, written: &syn::Type) {
                match written {
                    syn::Type::Path(path) if path.qself.is_none() => {
                        self.0
                            .confirm("type", written, |this| this.type_check(path))
                    }
                    syn::Type::Array(syn::TypeArray { len, .. })
                        if !matches!(len, syn::Expr::Lit(_) | syn::Expr::Infer(_)) =>
                    {
                        self.0.confirm("length", len, |this| {
                            let value =
                                spelled(&this.session.len(len, &this.scope, &mut || Ty::Unknown));
                            Some(quote!(let _: [(); #value] = [(); #len];))
                        })
                    }
                    _ => {}
                }
                syn::visit::visit_type(self, written);
            }

            fn visit_expr(&mut self, _: &syn::Expr) {}
        }
        if self.can_confirm() {
            Names(self).visit_type(written);
        }
    }

    fn type_check(&self, written: &syn::TypePath) -> Option<TokenStream> {
        let mut incomplete = false;
        let ty = self
            .session
            .named_type(&written.path, &self.scope, &mut || {
                incomplete = true;
                Ty::Unknown
            });
        let same = |expected: TokenStream| quote!(let _: ::core::option::Option<&#expected> = ::core::option::Option::None::<&#written>;);
        match &ty {
            _ if incomplete || idents(written.to_token_stream()).contains(&"impl".into()) => None,
            Ty::Opaque(_)
            | Ty::Unknown
            | Ty::Len(_)
            | Ty::Never
            | Ty::Owned(Owner::Box | Owner::Shared(_), _) => None,
            Ty::Int(own) => {
                let zero: TokenStream = format!("0{own}").parse().ok()?;
                Some(quote!(let _: #written = #zero;))
            }
            Ty::Bool => Some(quote!(let _: #written = true;)),
            // They may come from `std` or from `alloc`, of which a crate may have only one.
            Ty::Owned(_, inner) => {
                let inner = spelled(inner);
                Some(
                    quote!(let _: ::core::option::Option<&#inner> = ::core::option::Option::None::<&<#written as ::core::ops::Deref>::Target>;),
                )
            }
            Ty::Adt(adt, _) if adt.std_name().is_none() => self.shape_check(&ty, written),
            _ => Some(same(spelled(&ty))),
        }
    }

    /// An exhaustive pattern over a struct or an enum, with the type of each field.
    fn shape_check(&self, ty: &Ty, written: &syn::TypePath) -> Option<TokenStream> {
        let Ty::Adt(adt, args) = ty else { return None };
        let mut bare = written.path.clone();
        bare.segments
            .iter_mut()
            .for_each(|segment| segment.arguments = syn::PathArguments::None);
        let (types, mut arms) = (self.session.variants(*adt, args), Vec::new());
        for (variant, (ident, fields)) in adt.0.variants().into_iter().enumerate() {
            if self
                .field_names(ty, variant)
                .iter()
                .any(|(_, visible)| !visible)
            {
                return None;
            }
            let variant_name = adt.is_enum().then(|| quote!(::#ident));
            let (members, types) = (fields.members(), types[variant].iter().map(spelled));
            let names: Vec<_> = (0..fields.len())
                .map(|place| format_ident!("__field{place}"))
                .collect();
            arms.push(quote!(#bare #variant_name { #(#members: #names),* } => { #(let _: *const #types = #names;)* }));
        }
        let packed = adt.0.attributes.iter().any(|attribute| {
            attribute.name == "repr" && attribute.rest.to_string().contains("packed")
        });
        (!packed).then(|| quote!(let _ = |__value: &#written| match __value { #(#arms)* };))
    }

    /// Where a name might be a constant that is not seen, confirms that a pattern takes it for a new variable.
    pub(super) fn confirm_binding(&mut self, ident: &Ident) {
        if self.scope.module.is_open()
            && self.dialect == Dialect::Rust
            && !name(ident).starts_with("__")
        {
            self.confirm("binding", ident, |_| Some(quote!(let #ident @ _ = ();)));
        }
    }

    pub(super) fn confirm_variant(&mut self, path: &syn::Path, adt: &str, variant: usize) {
        self.confirm("variant", path, |_| {
            let (ident, fields) = crate::ty::Adt::std(adt).0.variants()[variant];
            let ty = spelled(&Ty::std(
                adt,
                vec![Ty::UNIT; [1, 2, 0][["Option", "Result", "Ordering"].iter().position(|own| *own == adt)?]],
            ));
            let (ident, fields) =
                (Ident::new(&name(ident), Span::call_site()), (!fields.is_empty()).then(|| quote!((()))));
            path.get_ident()
                .map(|path| quote!(if let #path { .. } = <#ty>::#ident #fields {} else { ::core::panic!() }))
        });
    }

    pub(super) fn confirm_constant(&mut self, written: &syn::ExprPath, constant: &Callee) {
        if constant.item.in_library() || constant.item.kind != Kind::Const {
            return;
        }
        let is_generic = constant
            .generics
            .iter()
            .any(|(name, ty)| name != "Self" || !ty.parts().is_empty());
        self.confirm("constant", written, |this| {
            let syn::Item::Const(item) = constant.item.syntax().filter(|_| !is_generic)? else { return None };
            let is_visible = this.scope.module.sees(constant.item.module, constant.item.visibility) == Some(true);
            let value = crate::lower::constant(this.session, &item.expr, &Scope::of(constant), &constant.result)
                .filter(|_| is_visible)?;
            let (value, ty) = (literal(&value, &constant.result)?, spelled(&constant.result));
            let message =
                format!("reverse spec cannot check `{}`, whose value is not the one in its source", constant.item.name);
            Some(quote!(let _: #ty = #written; const { ::core::assert!(#written == #value, #message) };))
        });
    }

    /// A function that only a spec calls is in use all the same.
    pub(super) fn confirm_function(&mut self, written: &syn::ExprPath, item: &'static Item) {
        let is_generic = |item: &Item| {
            item.generics()
                .is_some_and(|generics| super::types::parameters(generics).next().is_some())
        };
        let takes_impl = item.function().is_some_and(|function| {
            idents(function.sig.inputs.to_token_stream()).contains(&"impl".into())
        });
        if self.dialect == Dialect::Spec
            && !item.in_library()
            && !is_generic(item)
            && !item.owner.is_some_and(is_generic)
            && !takes_impl
            && self.scope.module.sees(item.module, item.visibility) == Some(true)
        {
            self.confirm("function", written, |_| Some(quote!(let _ = #written;)));
        }
    }

    pub(super) fn confirm_macro(&mut self, name: &str, written: &syn::Path) {
        const IN_STD_ALONE: &[&str] = &[
            "dbg", "eprint", "eprintln", "format", "print", "println", "vec",
        ];
        // In editions before 2021, `core`'s panicking macros take fewer kinds of argument than `std`'s.
        let differs = crate::resolve::invocation().edition < 2021
            && !name.ends_with("_eq")
            && !name.ends_with("_ne")
            && name != "matches";
        if let Some(ident) = written
            .get_ident()
            .filter(|ident| *ident == name && !IN_STD_ALONE.contains(&name) && !differs)
            && self.dialect == Dialect::Rust
            && self.confirming.is_some_and(|scope| {
                scope.own(name, crate::resolve::Namespace::Macro).is_none()
                    || scope.is(self.session.home.module)
            })
            && self.confirmed.insert(format!("macro {name}"))
        {
            self.confirmations
                .push(Confirmation::Import(quote!(use ::core::#ident;)));
        }
    }

    /// Lets the body rely on the result types that the spec gives to foreign pure functions, where rustc can confirm them.
    pub(super) fn record_pure_results(&mut self) {
        for (key, ty, call) in std::mem::take(&mut self.pure_calls) {
            let ty = self.table.resolve(&ty);
            if let Some(call) = call.filter(|_| !ty.is_opaque()) {
                let spelled = spelled(&ty);
                self.confirmations
                    .push(Confirmation::Open(quote!(let _: #spelled = #call;)));
                self.session.pure_results.borrow_mut().insert(key, ty);
            }
        }
    }
}

fn literal(value: &Term, ty: &Ty) -> Option<TokenStream> {
    match ty {
        Ty::Bool => value.as_bool().map(|value| quote!(#value)),
        Ty::Char => char::from_u32(value.as_int()?.to()?).map(|value| quote!(#value)),
        _ => format!("{}{ty}", value.as_int()?).parse().ok(),
    }
}
