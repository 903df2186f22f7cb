//! Reads written types.

use super::bounds::{self, Predicate};
use super::{Definitions, Scope, is_modelled, signature, std_types};
use crate::resolve::{Item, ItemKind, Module, Namespace, Res};
use crate::tokens::name;
use crate::ty::{Adt, Foreign, Generics, Int, Mutability, Ty};
use syn::{GenericArgument, GenericParam, PathArguments, Type};

pub struct Reader<'a> {
    pub definitions: &'a Definitions<'a>,
    pub scope: &'a Scope,
    /// Makes a variable for each `_`, if this is code in which types are inferred.
    fresh: Option<&'a dyn Fn() -> Ty>,
}

impl<'a> Reader<'a> {
    pub fn new(
        definitions: &'a Definitions<'a>,
        scope: &'a Scope,
        fresh: Option<&'a dyn Fn() -> Ty>,
    ) -> Reader<'a> {
        Reader {
            definitions,
            scope,
            fresh,
        }
    }

    /// The type for `_`, or for an argument that is left out.
    pub fn blank(&self) -> Ty {
        self.fresh.map_or(Ty::Unknown, |fresh| fresh())
    }

    pub fn ty(&self, written: &Type) -> Ty {
        match written {
            Type::Paren(syn::TypeParen { elem, .. }) | Type::Group(syn::TypeGroup { elem, .. }) => {
                self.ty(elem)
            }
            Type::Never(_) => Ty::Never,
            Type::Infer(_) => self.blank(),
            Type::Tuple(tuple) => Ty::Tuple(tuple.elems.iter().map(|part| self.ty(part)).collect()),
            Type::Reference(reference) => self
                .ty(&reference.elem)
                .reference(Mutability::of(reference.mutability.is_some())),
            Type::Slice(slice) => self.ty(&slice.elem).slice(),
            Type::Array(array) => {
                Ty::Array(self.ty(&array.elem).into(), self.length(&array.len).into())
            }
            Type::Path(syn::TypePath {
                qself: Some(qself),
                path,
                ..
            }) => self.qualified(qself, path),
            Type::Path(path) => self.named(&path.path, false),
            Type::ImplTrait(bounds) => self.impl_trait(bounds),
            Type::TraitObject(_) => Ty::nameless("dyn _"),
            Type::FnPtr(_) => Ty::nameless("fn(..)"),
            _ => Ty::Unknown,
        }
    }

    pub fn result(&self, output: &syn::ReturnType) -> Ty {
        match output {
            syn::ReturnType::Type(_, ty) => self.ty(ty),
            syn::ReturnType::Default => Ty::UNIT,
        }
    }

    pub fn length(&self, written: &syn::Expr) -> Ty {
        self.constant(written, &self.definitions.usize())
    }

    /// The value of a constant argument of type `ty`.
    fn constant(&self, written: &syn::Expr, ty: &Ty) -> Ty {
        match written {
            syn::Expr::Infer(_) => return self.blank(),
            syn::Expr::Group(syn::ExprGroup { expr, .. })
            | syn::Expr::Paren(syn::ExprParen { expr, .. }) => {
                return self.constant(expr, ty);
            }
            syn::Expr::Block(block)
                if let [syn::Stmt::Expr(only, None)] = &block.block.stmts[..] =>
            {
                return self.constant(only, ty);
            }
            syn::Expr::Path(syn::ExprPath {
                qself: None, path, ..
            }) if let Some(argument) = path
                .get_ident()
                .and_then(|ident| self.scope.generics.get(&name(ident))) =>
            {
                return argument.clone();
            }
            syn::Expr::Lit(syn::ExprLit {
                lit: syn::Lit::Int(n),
                ..
            }) if let (Ok(n), Ty::Int(ty)) = (n.base10_parse::<u64>().map(Int::from), ty)
                && ty.contains(&n) =>
            {
                return Ty::Const(n);
            }
            _ => {}
        }
        self.definitions
            .evaluate(written, self.scope, ty)
            .map_or(Ty::Unknown, Ty::Const)
    }

    /// The type and constant arguments of a path's segment. `declared` gives the constants' types.
    pub fn arguments(&self, arguments: &PathArguments, declared: Option<&'static Item>) -> Vec<Ty> {
        let PathArguments::AngleBracketed(arguments) = arguments else {
            return Vec::new();
        };
        let mut parameters = declared_parameters(declared).into_iter();
        let mut types = Vec::new();
        for argument in &arguments.args {
            if !matches!(
                argument,
                GenericArgument::Type(_) | GenericArgument::Const(_)
            ) {
                continue;
            }
            let constant_ty = match (parameters.next(), declared) {
                (Some(GenericParam::Const(parameter)), Some(item)) => Some(
                    self.definitions
                        .reader(&Scope::of_module(item.module))
                        .ty(&parameter.ty),
                ),
                _ => None,
            };
            types.push(match (argument, constant_ty) {
                (GenericArgument::Const(value), Some(ty)) => self.constant(value, &ty),
                // The parser cannot tell the name of a constant from that of a type.
                (GenericArgument::Type(Type::Path(path)), Some(ty)) => {
                    self.constant(&syn::parse_quote!(#path), &ty)
                }
                (GenericArgument::Type(ty), _) => self.ty(ty),
                _ => Ty::Unknown,
            });
        }
        types
    }

    /// `<T as Trait>::Name`
    fn qualified(&self, qself: &syn::QSelf, path: &syn::Path) -> Ty {
        let last = path.segments.last().expect("a path has a segment");
        if qself.position == 0
            || qself.position + 1 != path.segments.len()
            || !last.arguments.is_none()
        {
            return Ty::Unknown;
        }
        bounds::trait_ref(self, self.ty(&qself.ty), &front_of(path)).project(&name(&last.ident))
    }

    /// In a parameter it is a generic of its own. In a result, all that is known of it is its bounds.
    fn impl_trait(&self, written: &syn::TypeImplTrait) -> Ty {
        for (name, parameter) in self
            .scope
            .function
            .map(signature::anonymous_parameters)
            .unwrap_or_default()
        {
            if std::ptr::eq(parameter, written) {
                return self
                    .scope
                    .generics
                    .get(&name)
                    .cloned()
                    .unwrap_or(Ty::Unknown);
            }
        }
        let mut found = Ty::nameless("impl _");
        let predicates = bounds::bounds_on(self, &found, &written.bounds);
        let is_copy = predicates.iter().any(|predicate| matches!(predicate, Predicate::Implements(bound) if bound.name.std_name() == Some("Copy")));
        for predicate in predicates {
            match predicate {
                // Using one of these up leaves a copy behind, with a state of its own.
                Predicate::Callable(_, _, true) | Predicate::Equals(..) if is_copy => {
                    return Ty::nameless("impl _");
                }
                Predicate::Callable(_, parts, _) => found = Ty::Fn(parts),
                Predicate::Equals(projection, item)
                    if projection.of.name.std_name() == Some("Iterator") =>
                {
                    found = Ty::Iter(item.into());
                }
                Predicate::Implements(bound) if bound.name.std_name().is_none() => {
                    return Ty::nameless("impl _");
                }
                _ => {}
            }
        }
        found
    }

    /// The type that a path names. In an expression, arguments that are left out are inferred, and do not
    /// take their defaults.
    pub fn named(&self, path: &syn::Path, in_expression: bool) -> Ty {
        let segments = Module::segments(path);
        let last = path.segments.last().expect("a path has a segment");
        if let Some(ty) = self.scope.generics.get(&segments[0]) {
            return match &segments[..] {
                [_] => ty.clone(),
                [parameter, member] if last.arguments.is_none() => {
                    bounds::associated_type(self, parameter, member)
                }
                _ => Ty::Unknown,
            };
        }
        match self.scope.module.resolve(&segments, Namespace::Type) {
            Res::Item(item) => self
                .item(item, &last.arguments, in_expression)
                .unwrap_or(Ty::Unknown),
            Res::Ambient(name) => {
                std_types::ambient(self, &name, self.arguments(&last.arguments, None))
            }
            // After `use std::i8 as u16`, the name is a module's, and still the primitive type's.
            Res::Foreign(path)
                if path.len() == 2
                    && path[0] == "std"
                    && segments.len() == 1
                    && path[1] != segments[0] =>
            {
                Ty::Unknown
            }
            Res::Foreign(path) => {
                std_types::foreign(self, &path, self.arguments(&last.arguments, None))
            }
            // A module does not hide the primitive type of its name.
            Res::Module(_) if segments.len() == 1 => {
                std_types::primitive(self, &segments[0]).unwrap_or(Ty::Unknown)
            }
            _ => Ty::Unknown,
        }
    }

    fn item(
        &self,
        item: &'static Item,
        arguments: &PathArguments,
        in_expression: bool,
    ) -> Option<Ty> {
        let given = self.arguments(arguments, Some(item));
        let is_inferred = in_expression && given.is_empty();
        let generics = self.completed(item, Generics::default(), given, is_inferred)?;
        if let syn::Item::Type(alias) = item.syntax()? {
            let scope = Scope::of_owner(item, generics);
            return self
                .definitions
                .nested(|| Some(self.definitions.reader(&scope).ty(&alias.ty)));
        }
        let args = generics.types().cloned().collect();
        match item.kind {
            _ if is_modelled(item) => Some(Ty::Adt(Adt(item), args)),
            ItemKind::Struct | ItemKind::Enum => Some(Ty::Foreign(
                Foreign::Nameless(item.name.as_str().into()),
                args,
            )),
            // Before edition 2021, a trait's name alone is its object type.
            _ => Some(Ty::nameless(&item.name)),
        }
    }

    /// Adds an item's parameters to `generics`, with the arguments that are given and then the defaults.
    pub fn completed(
        &self,
        item: &'static Item,
        mut generics: Generics,
        given: Vec<Ty>,
        is_inferred: bool,
    ) -> Option<Generics> {
        let mut given = given.into_iter();
        for (name, parameter) in bounds::parameter_names(item.generics()?)
            .iter()
            .zip(declared_parameters(Some(item)))
        {
            let ty = match given.next() {
                Some(ty) => ty,
                None if is_inferred => self.blank(),
                None => {
                    self.default_argument(parameter, &Scope::of_owner(item, generics.clone()))?
                }
            };
            generics.push(name, ty);
        }
        Some(generics)
    }

    fn default_argument(&self, parameter: &GenericParam, scope: &Scope) -> Option<Ty> {
        let reader = self.definitions.reader(scope);
        self.definitions.nested(|| {
            Some(match parameter {
                GenericParam::Type(syn::TypeParam {
                    default: Some((_, default)),
                    ..
                }) => reader.ty(default),
                GenericParam::Const(syn::ConstParam {
                    default: Some((_, default)),
                    ty,
                    ..
                }) => reader.constant(default, &reader.ty(ty)),
                _ => self.blank(),
            })
        })
    }
}

/// A path without its last segment.
pub fn front_of(path: &syn::Path) -> syn::Path {
    let segments = path
        .segments
        .iter()
        .take(path.segments.len() - 1)
        .cloned()
        .collect();
    syn::Path {
        leading_colon: path.leading_colon,
        segments,
    }
}

fn declared_parameters(item: Option<&'static Item>) -> Vec<&'static GenericParam> {
    let generics = match item {
        Some(item) if item.kind == ItemKind::Fn => {
            item.signature().map(|signature| &signature.generics)
        }
        Some(item) => item.generics(),
        None => None,
    };
    let mut parameters = Vec::new();
    for parameter in generics.iter().flat_map(|generics| &generics.params) {
        if !matches!(parameter, GenericParam::Lifetime(_)) {
            parameters.push(parameter);
        }
    }
    parameters
}
