//! Reads the signatures of functions and the types of constants.

use super::{Definitions, Reader, Scope, is_family, parameter_names};
use crate::resolve::{Item, ItemKind};
use crate::ty::{Generics, Mutability, Ty};
use syn::visit::Visit;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub params: Vec<Ty>,
    /// For an `async fn`, what its future gives.
    pub result: Ty,
}

/// How a function takes `self`.
#[derive(Clone, Copy, PartialEq)]
pub enum Receiver {
    None,
    Value,
    Ref(Mutability),
    /// Through a pointer such as `Pin`, or in a way that is not known.
    Other,
}

impl Receiver {
    pub fn of(item: &'static Item) -> Receiver {
        let Some(signature) = item.signature() else {
            return if item.kind == ItemKind::Fn {
                Receiver::Other
            } else {
                Receiver::None
            };
        };
        match signature.receiver().map(|receiver| &receiver.kind) {
            None => Receiver::None,
            Some(syn::ReceiverKind::Value) => Receiver::Value,
            Some(syn::ReceiverKind::Reference(.., mutable)) => {
                Receiver::Ref(Mutability::of(mutable.is_some()))
            }
            Some(syn::ReceiverKind::Typed(_, ty)) => Receiver::of_type(ty),
            Some(_) => Receiver::Other,
        }
    }

    fn of_type(written: &syn::Type) -> Receiver {
        let is_self = |ty: &syn::Type| matches!(ty, syn::Type::Path(ty) if ty.qself.is_none() && ty.path.is_ident("Self"));
        match written {
            syn::Type::Reference(reference) if is_self(&reference.elem) => {
                Receiver::Ref(Mutability::of(reference.mutability.is_some()))
            }
            _ if is_self(written) => Receiver::Value,
            _ => Receiver::Other,
        }
    }
}

impl Signature {
    /// The signature of the function that the reader's scope is inside.
    pub fn of_function(reader: &Reader, written: &syn::Signature) -> Signature {
        let self_ty = || {
            reader
                .scope
                .generics
                .get("Self")
                .cloned()
                .unwrap_or(Ty::Unknown)
        };
        let mut params = Vec::new();
        for input in &written.inputs {
            params.push(match input {
                syn::FnArg::Typed(typed) => reader.ty(&typed.ty),
                syn::FnArg::Receiver(receiver) => match &receiver.kind {
                    syn::ReceiverKind::Value => self_ty(),
                    syn::ReceiverKind::Reference(.., mutable) => {
                        self_ty().reference(Mutability::of(mutable.is_some()))
                    }
                    syn::ReceiverKind::Typed(_, ty) => reader.ty(ty),
                    _ => Ty::Unknown,
                },
            });
        }
        Signature {
            params,
            result: reader.result(&written.output),
        }
    }

    /// A constant is a function of no parameters. `None` if the parameters differ between builds.
    pub fn of(
        definitions: &Definitions,
        item: &'static Item,
        generics: &Generics,
    ) -> Option<Signature> {
        let scope = Scope::of_member(item, generics.clone());
        let reader = definitions.reader(&scope);
        if let Some(written) = item.signature() {
            let has_attributes = |input: &syn::FnArg| matches!(input, syn::FnArg::Typed(typed) if !typed.attrs.is_empty());
            if written.inputs.iter().any(has_attributes) || written.variadic.is_some() {
                return None;
            }
            return Some(Signature::of_function(&reader, written));
        }
        match item.syntax()? {
            syn::Item::Const(syn::ItemConst { ty, .. })
            | syn::Item::Static(syn::ItemStatic { ty, .. }) => Some(Signature {
                params: Vec::new(),
                result: reader.ty(ty),
            }),
            _ => None,
        }
    }

    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Signature {
        Signature {
            params: self.params.iter().map(&mut *f).collect(),
            result: f(&self.result),
        }
    }
}

/// The `impl Trait`s among a function's parameters, each with a name of its own.
pub fn anonymous_parameters(
    signature: &'static syn::Signature,
) -> Vec<(String, &'static syn::TypeImplTrait)> {
    struct Finder(Vec<(String, &'static syn::TypeImplTrait)>);
    impl Visit<'static> for Finder {
        fn visit_type_impl_trait(&mut self, written: &'static syn::TypeImplTrait) {
            self.0
                .push((format!("impl _{}", self.0.len() + 1), written));
            syn::visit::visit_type_impl_trait(self, written);
        }
    }
    let mut finder = Finder(Vec::new());
    for input in &signature.inputs {
        finder.visit_fn_arg(input);
    }
    finder.0
}

/// A function's own generic parameters: first those that are declared, and then its `impl Trait`s.
pub fn own_parameters(function: Option<&'static syn::Signature>) -> Vec<String> {
    let Some(function) = function else {
        return Vec::new();
    };
    let mut names = parameter_names(&function.generics);
    names.extend(
        anonymous_parameters(function)
            .into_iter()
            .map(|(name, _)| name),
    );
    names
}

/// The generics of an impl or a trait, and of a function in it, with `argument` of each name for its value.
pub fn generics_of(
    definitions: &Definitions,
    scope: &Scope,
    argument: &mut dyn FnMut(&str) -> Ty,
) -> Generics {
    let mut generics = Generics::default();
    if let Some(owner) = scope.owner {
        for name in owner.generics().map(parameter_names).unwrap_or_default() {
            generics.push(&name, argument(&name));
        }
        let self_ty = match owner.kind {
            ItemKind::Impl if !is_family(owner) => {
                generics.substitute(&definitions.header(owner).self_ty)
            }
            _ => argument("Self"),
        };
        generics.push("Self", self_ty);
    }
    for name in own_parameters(scope.function) {
        generics.push(&name, argument(&name));
    }
    generics
}
