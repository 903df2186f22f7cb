//! Reads written types, and the definitions of structs and enums.

use crate::hir::Callee;
use crate::limits;
use crate::resolve::{Item, ItemKind as Kind, Module, Namespace, Res};
use crate::session::{Session, Variants};
use crate::tokens::name;
use crate::ty::{Adt, IntTy, Ty};
use prhl_core::Term;
use syn::{GenericArgument, GenericParam, PathArguments, Type};

/// Where a type is written: the module, and what the generic parameters and `Self` stand for there.
#[derive(Clone)]
pub struct Scope {
    pub module: &'static Module,
    pub generics: Vec<(String, Ty)>,
}

/// Gives a type for `_`, or for what is left out.
pub type Blank<'a> = &'a mut dyn FnMut() -> Ty;

impl Scope {
    pub fn generic(&self, name: &str) -> Option<&Ty> {
        self.generics
            .iter()
            .rfind(|(own, _)| own == name)
            .map(|(_, ty)| ty)
    }

    pub fn of(callee: &Callee) -> Scope {
        Scope {
            module: callee.item.module,
            generics: callee.generics.clone(),
        }
    }
}

/// The names of the type and constant parameters.
pub fn parameters(generics: &syn::Generics) -> impl Iterator<Item = String> {
    generics
        .params
        .iter()
        .filter_map(|parameter| match parameter {
            GenericParam::Type(parameter) => Some(name(&parameter.ident)),
            GenericParam::Const(parameter) => Some(name(&parameter.ident)),
            GenericParam::Lifetime(_) => None,
        })
}

impl Session<'_> {
    /// Runs `expand` one level deeper, unless definitions refer to one another without end.
    pub fn nested<T>(&self, expand: impl FnOnce() -> Option<T>) -> Option<T> {
        let outer = self.nesting.replace(self.nesting.get() + 1);
        let result = if outer < limits::INLINING {
            expand()
        } else {
            None
        };
        self.nesting.set(outer);
        result
    }

    pub fn ty(&self, written: &Type, scope: &Scope, blank: Blank) -> Ty {
        match written {
            Type::Paren(syn::TypeParen { elem, .. }) | Type::Group(syn::TypeGroup { elem, .. }) => {
                self.ty(elem, scope, blank)
            }
            Type::Never(_) => Ty::Never,
            Type::Infer(_) => blank(),
            Type::Tuple(tuple) => Ty::Tuple(
                tuple
                    .elems
                    .iter()
                    .map(|part| self.ty(part, scope, blank))
                    .collect(),
            ),
            Type::Reference(reference) => Ty::Ref(
                reference.mutability.is_some(),
                self.ty(&reference.elem, scope, blank).into(),
            ),
            Type::Slice(slice) => self.ty(&slice.elem, scope, blank).slice(),
            Type::Array(array) => Ty::Array(
                self.ty(&array.elem, scope, blank).into(),
                self.len(&array.len, scope, blank).into(),
            ),
            Type::Path(path) if path.qself.is_none() => self.named_type(&path.path, scope, blank),
            Type::ImplTrait(_) | Type::TraitObject(_) | Type::FnPtr(_) => Ty::Opaque("".into()),
            _ => Ty::Unknown,
        }
    }

    /// The value of a constant argument.
    pub fn len(&self, written: &syn::Expr, scope: &Scope, blank: Blank) -> Ty {
        match written {
            syn::Expr::Infer(_) => blank(),
            // A parameter whose value is still to be inferred.
            syn::Expr::Path(syn::ExprPath {
                qself: None, path, ..
            }) if let Some(open @ Ty::Var(_)) = path
                .get_ident()
                .and_then(|ident| scope.generic(&name(ident))) =>
            {
                open.clone()
            }
            syn::Expr::Lit(syn::ExprLit {
                lit: syn::Lit::Int(n),
                ..
            }) => n
                .base10_parse::<u64>()
                .map_or(Ty::Unknown, |n| Ty::Len(Term::int(n))),
            _ => self
                .nested(|| crate::lower::constant(self, written, scope, &Ty::Int(self.usize())))
                .map_or(Ty::Unknown, Ty::Len),
        }
    }

    /// The type and constant arguments of a path's segment.
    pub fn arguments(&self, arguments: &PathArguments, scope: &Scope, blank: Blank) -> Vec<Ty> {
        let PathArguments::AngleBracketed(arguments) = arguments else {
            return Vec::new();
        };
        let argument = |argument: &GenericArgument| match argument {
            GenericArgument::Type(ty) => Some(self.ty(ty, scope, blank)),
            GenericArgument::Const(value) => Some(self.len(value, scope, blank)),
            _ => None,
        };
        arguments.args.iter().filter_map(argument).collect()
    }

    pub fn named_type(&self, path: &syn::Path, scope: &Scope, blank: Blank) -> Ty {
        let segments = Module::segments(path);
        if scope.generic(&segments[0]).is_some() {
            // An associated type of a generic one is not known, and may be a `&mut`.
            return scope
                .generic(&segments.join("::"))
                .cloned()
                .unwrap_or(Ty::Unknown);
        }
        let last = path.segments.last().expect("a path has a segment");
        let args = self.arguments(&last.arguments, scope, blank);
        let opaque = || Ty::Opaque(name(&last.ident).into());
        match scope.module.resolve(&segments, Namespace::Type) {
            Res::Item(item) if item.kind == Kind::Alias => {
                self.alias(item, args, blank).unwrap_or(Ty::Unknown)
            }
            Res::Item(item) if is_modelled(item) => {
                self.instantiate(item, args, blank)
                    .map_or(Ty::Unknown, |scope| {
                        Ty::Adt(
                            Adt(item),
                            scope.generics.into_iter().map(|(_, ty)| ty).collect(),
                        )
                    })
            }
            Res::Ambient(name) if scope.module.is_library() => {
                self.library_type(&name, args, scope, blank)
            }
            Res::Ambient(name) => match scope.module.resolve(&segments, Namespace::Value) {
                // A constant argument may be written as a bare name.
                Res::Item(item) if item.kind == Kind::Const => {
                    self.len(&syn::parse_quote!(#path), scope, blank)
                }
                _ => self
                    .std_type(None, &name, args, blank)
                    .unwrap_or_else(opaque),
            },
            Res::Foreign(path) => match (
                path[0].as_str(),
                &path[path.len().saturating_sub(2)..],
                args.len(),
            ) {
                ("std", [module, name], 0) if module == "fmt" && name == "Result" => {
                    Ty::std("Result", vec![Ty::UNIT, opaque()])
                }
                // Other crates' aliases of this name are taken for std's, which rustc confirms.
                (_, [.., name], 1) if name == "Result" => {
                    Ty::std("Result", vec![args[0].clone(), Ty::Opaque("Error".into())])
                }
                ("std", [.., name], _) => self
                    .std_type(path.get(1).map(String::as_str), name, args, blank)
                    .unwrap_or_else(opaque),
                _ => opaque(),
            },
            Res::Item(_) => opaque(),
            _ => Ty::Unknown,
        }
    }

    /// The names that only the library has.
    fn library_type(&self, name: &str, args: Vec<Ty>, scope: &Scope, blank: Blank) -> Ty {
        match (name, scope.generic("Self")) {
            ("Exact", _) => Ty::Exact,
            ("Unknown", _) => Ty::Unknown,
            ("Iter", _) => Ty::Iter(args[0].clone().into()),
            ("Unsigned" | "Signed", Some(Ty::Int(own))) => Ty::Int(own.with_sign(name == "Signed")),
            ("Bytes", Some(Ty::Int(own))) => {
                Ty::Int(IntTy::U8).array(own.machine.bits as usize / 8)
            }
            ("Indexed" | "Item", _) => scope.generic(name).cloned().unwrap_or(Ty::Unknown),
            _ => self
                .std_type(None, name, args, blank)
                .unwrap_or(Ty::Unknown),
        }
    }

    /// The scope inside a generic definition. Arguments that are left out take their defaults.
    fn instantiate(&self, item: &'static Item, args: Vec<Ty>, blank: Blank) -> Option<Scope> {
        let (mut scope, elided, mut args) = (
            Scope {
                module: item.module,
                generics: Vec::new(),
            },
            args.is_empty(),
            args.into_iter(),
        );
        let generics = item.generics()?;
        for (name, parameter) in parameters(generics).zip(
            generics
                .params
                .iter()
                .filter(|p| !matches!(p, GenericParam::Lifetime(_))),
        ) {
            let ty = match (args.next(), parameter) {
                (Some(ty), _) => ty,
                (
                    None,
                    GenericParam::Type(syn::TypeParam {
                        default: Some((_, default)),
                        ..
                    }),
                ) => match blank() {
                    inferred @ Ty::Var(_) if elided => inferred,
                    _ => self.nested(|| Some(self.ty(default, &scope, blank)))?,
                },
                (None, _) => blank(),
            };
            scope.generics.push((name, ty));
        }
        Some(scope)
    }

    fn alias(&self, item: &'static Item, args: Vec<Ty>, blank: Blank) -> Option<Ty> {
        let syn::Item::Type(alias) = item.syntax()? else {
            return None;
        };
        let scope = self.instantiate(item, args, blank)?;
        self.nested(|| Some(self.ty(&alias.ty, &scope, blank)))
    }

    pub(super) fn written_fields(&self, Adt(item): Adt, args: &[Ty]) -> Vec<Vec<Ty>> {
        let mut generics: Vec<_> = item
            .generics()
            .into_iter()
            .flat_map(parameters)
            .zip(args.iter().cloned())
            .collect();
        generics.push(("Self".into(), Ty::Adt(Adt(item), args.to_vec())));
        let scope = Scope {
            module: item.module,
            generics,
        };
        let types = |fields: &syn::Fields| {
            fields
                .iter()
                .map(|field| self.ty(&field.ty, &scope, &mut || Ty::Unknown))
                .collect()
        };
        item.variants()
            .into_iter()
            .map(|(_, fields)| types(fields))
            .collect()
    }

    /// Whether a value of `ty` may hold one of `target`.
    fn holds(&self, ty: &Ty, target: Adt, seen: &mut Vec<Adt>) -> bool {
        if let Ty::Adt(adt, args) = ty
            && adt.std_name().is_none()
            && !seen.contains(adt)
        {
            seen.push(*adt);
            let blank = vec![Ty::Unknown; args.len()];
            if *adt == target
                || self
                    .written_fields(*adt, &blank)
                    .iter()
                    .flatten()
                    .any(|field| self.holds(field, target, seen))
            {
                return true;
            }
        }
        ty.parts()
            .into_iter()
            .any(|part| self.holds(part, target, seen))
    }

    /// The types of the fields of each variant.
    ///
    /// A field that leads back to its own type is opaque, which keeps values finite. One that can change something
    /// else is unknown, since a `Drop` or any method may use it to.
    pub fn variants(&self, adt: Adt, args: &[Ty]) -> Variants {
        let closed = !args
            .iter()
            .any(|arg| arg.any(&|part| matches!(part, Ty::Var(_))));
        if let Some((.., known)) = self
            .fields
            .borrow()
            .iter()
            .find(|(other, other_args, _)| *other == adt && other_args == args)
        {
            return known.clone();
        }
        let mut variants = self.written_fields(adt, args);
        if adt.std_name().is_none() {
            let blank = self.written_fields(adt, &vec![Ty::Unknown; args.len()]);
            for (field, blank) in variants.iter_mut().flatten().zip(blank.iter().flatten()) {
                if field.any(&|part| matches!(part, Ty::Ref(true, _) | Ty::Fn(_) | Ty::Iter(_))) {
                    *field = Ty::Unknown;
                } else if self.holds(blank, adt, &mut Vec::new()) {
                    *field = self.cut(field, adt);
                }
            }
        }
        let variants = Variants::new(variants);
        self.fields
            .borrow_mut()
            .extend(closed.then(|| (adt, args.to_vec(), variants.clone())));
        variants
    }

    fn cut(&self, ty: &Ty, container: Adt) -> Ty {
        match ty {
            Ty::Adt(adt, _)
                if adt.std_name().is_none() && self.holds(ty, container, &mut Vec::new()) =>
            {
                Ty::Opaque(adt.0.name.as_str().into())
            }
            _ => ty.map(&mut |part| self.cut(part, container)),
        }
    }

    /// The types of a tuple's parts or of a variant's fields.
    pub fn field_types(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        match ty {
            Ty::Adt(adt, args) => self.variants(*adt, args)[variant].clone(),
            _ => ty.parts().into_iter().cloned().collect(),
        }
    }
}

/// Whether an item is a struct or an enum whose fields are the same in every configuration.
pub fn is_modelled(item: &Item) -> bool {
    let conditional = |attributes: &[syn::Attribute]| {
        attributes
            .iter()
            .any(|attribute| super::attribute(attribute).is_cfg())
    };
    let plain = |fields: &syn::Fields| !fields.iter().any(|field| conditional(&field.attrs));
    match item.syntax() {
        Some(syn::Item::Struct(item)) => plain(&item.fields),
        Some(syn::Item::Enum(item)) => {
            !item.variants.is_empty()
                && item
                    .variants
                    .iter()
                    .all(|variant| !conditional(&variant.attrs) && plain(&variant.fields))
        }
        _ => false,
    }
}
