//! Reads bounds and `where` clauses.

use super::{Definitions, Reader, Scope, signature, std_names};
use crate::resolve::{Item, ItemKind, Module, Namespace, Res};
use crate::tokens::name;
use crate::ty::{Generics, Projection, Trait, TraitRef, Ty};
use syn::punctuated::Punctuated;
use syn::{GenericArgument, GenericParam, PathArguments, Token, TypeParamBound};

/// Supertraits form a cycle only in code that is wrong.
const MAX_SUPERTRAITS: usize = 12;

type Bounds = Punctuated<TypeParamBound, Token![+]>;

#[derive(Clone, PartialEq)]
pub enum Predicate {
    Implements(TraitRef),
    Equals(Projection, Ty),
    /// A type can be called: its parameters and then its result, and whether a call uses it up.
    Callable(Ty, Vec<Ty>, bool),
}

impl Predicate {
    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Predicate {
        match self {
            Predicate::Implements(bound) => Predicate::Implements(bound.map(f)),
            Predicate::Equals(Projection { of, name }, ty) => Predicate::Equals(
                Projection {
                    of: of.map(f),
                    name: name.clone(),
                },
                f(ty),
            ),
            Predicate::Callable(ty, parts, is_once) => {
                Predicate::Callable(f(ty), parts.iter().map(f).collect(), *is_once)
            }
        }
    }

    /// The types in it, starting with the one that it is about.
    pub fn types(&self) -> Vec<&Ty> {
        match self {
            Predicate::Implements(bound) => bound.args.iter().collect(),
            Predicate::Equals(projection, ty) => projection.of.args.iter().chain([ty]).collect(),
            Predicate::Callable(ty, parts, _) => [ty].into_iter().chain(parts).collect(),
        }
    }
}

/// The names of the type and constant parameters.
pub fn parameter_names(generics: &syn::Generics) -> Vec<String> {
    let mut names = Vec::new();
    for parameter in &generics.params {
        match parameter {
            GenericParam::Type(parameter) => names.push(name(&parameter.ident)),
            GenericParam::Const(parameter) => names.push(name(&parameter.ident)),
            GenericParam::Lifetime(_) => {}
        }
    }
    names
}

/// The trait that a name resolves to, or `None` if it is certainly something else.
pub fn trait_named(res: &Res) -> Option<Trait> {
    match res {
        Res::Item(item) if item.kind == ItemKind::Trait => Some(Trait::Declared(item)),
        Res::Ambient(name) => std_names::of_trait(name).map(|_| Trait::std(name)),
        Res::Foreign(path) if path[0] == "std" => {
            let name = &path[path.len() - 1];
            let is_there = std_names::of_trait(name)?.is_related_to(path.get(1)?)
                || path.iter().any(|part| part == "prelude");
            is_there.then(|| Trait::std(name))
        }
        Res::Foreign(path) => Some(Trait::Foreign(Some(path.join("::").into()))),
        Res::Unknown => Some(Trait::Foreign(None)),
        _ => None,
    }
}

pub fn trait_at(module: &'static Module, path: &syn::Path) -> Trait {
    trait_named(&module.resolve(&Module::segments(path), Namespace::Type))
        .unwrap_or(Trait::Foreign(None))
}

/// That `self_ty` has the trait at a path, with the trait's default arguments filled in.
pub fn trait_ref(reader: &Reader, self_ty: Ty, path: &syn::Path) -> TraitRef {
    let name = trait_at(reader.scope.module, path);
    let last = path.segments.last().expect("a path has a segment");
    let given = reader.arguments(&last.arguments, name.declaration());
    if let Some(declaration) = name.declaration()
        && let Some(generics) = reader.completed(
            declaration,
            Generics::of_self(self_ty.clone()),
            given.clone(),
            false,
        )
    {
        return name.of(generics.types().cloned().collect());
    }
    name.of([vec![self_ty], given].concat())
}

/// What `Self` and the parameters of a trait's declaration stand for.
pub fn trait_generics(declaration: &Item, bound: &TraitRef) -> Generics {
    let mut generics = Generics::of_self(bound.self_ty().clone());
    let names = declaration
        .generics()
        .map(parameter_names)
        .unwrap_or_default();
    for (index, name) in names.iter().enumerate() {
        generics.push(
            name,
            bound.args.get(index + 1).cloned().unwrap_or(Ty::Unknown),
        );
    }
    generics
}

/// What a list of bounds says of a type.
pub fn bounds_on(reader: &Reader, subject: &Ty, bounds: &Bounds) -> Vec<Predicate> {
    let mut found = Vec::new();
    for bound in bounds {
        match bound {
            TypeParamBound::Trait(bound) if bound.maybe.is_none() => {
                add_bound(reader, subject, &bound.path, &mut found)
            }
            TypeParamBound::Trait(_)
            | TypeParamBound::Lifetime(_)
            | TypeParamBound::PreciseCapture(_) => {}
            _ => found.push(Predicate::Implements(
                Trait::Foreign(None).of(vec![subject.clone()]),
            )),
        }
    }
    found
}

fn add_bound(reader: &Reader, subject: &Ty, path: &syn::Path, found: &mut Vec<Predicate>) {
    let bound = trait_ref(reader, subject.clone(), path);
    let arguments = &path
        .segments
        .last()
        .expect("a path has a segment")
        .arguments;
    if let (Some(kind @ ("Fn" | "FnMut" | "FnOnce")), PathArguments::Parenthesized(call)) =
        (bound.name.std_name(), arguments)
    {
        let mut parts: Vec<Ty> = call
            .inputs
            .iter()
            .map(|input| reader.ty(&input.ty))
            .collect();
        parts.push(reader.result(&call.output));
        found.push(Predicate::Callable(
            subject.clone(),
            parts,
            kind == "FnOnce",
        ));
        return;
    }
    found.push(Predicate::Implements(bound.clone()));
    let PathArguments::AngleBracketed(arguments) = arguments else {
        return;
    };
    for argument in &arguments.args {
        match argument {
            GenericArgument::AssocType(binding) if binding.generics.is_none() => {
                let projection = projection_of(reader.definitions, &bound, &name(&binding.ident));
                found.push(Predicate::Equals(projection, reader.ty(&binding.ty)));
            }
            GenericArgument::Constraint(constraint) if constraint.generics.is_none() => {
                let projection =
                    projection_of(reader.definitions, &bound, &name(&constraint.ident));
                found.extend(bounds_on(
                    reader,
                    &Ty::Projection(projection.into()),
                    &constraint.bounds,
                ));
            }
            GenericArgument::Lifetime(_) | GenericArgument::Type(_) | GenericArgument::Const(_) => {
            }
            // Something that is not understood may constrain any of the types.
            _ => {
                let mut types = vec![subject.clone()];
                types.extend(reader.scope.generics.types().cloned());
                found.push(Predicate::Implements(Trait::Foreign(None).of(types)));
            }
        }
    }
}

/// Each list of bounds in some generics, with what it bounds.
fn written_bounds(generics: &syn::Generics) -> Vec<(syn::Type, &Bounds)> {
    let mut found = Vec::new();
    for parameter in generics.type_params() {
        let path = syn::TypePath {
            attrs: Vec::new(),
            qself: None,
            path: parameter.ident.clone().into(),
        };
        found.push((syn::Type::Path(path), &parameter.bounds));
    }
    for predicate in generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates)
    {
        if let syn::WherePredicate::Type(typed) = predicate {
            found.push((typed.bounded_ty.clone(), &typed.bounds));
        }
    }
    found
}

fn is_parameter(ty: &syn::Type, parameter: &str) -> bool {
    match ty {
        syn::Type::Group(group) => is_parameter(&group.elem, parameter),
        syn::Type::Path(path) => {
            path.qself.is_none()
                && path
                    .path
                    .get_ident()
                    .is_some_and(|ident| name(ident) == parameter)
        }
        _ => false,
    }
}

/// All that the scope's generics must satisfy, but for being `Sized`.
pub fn predicates(reader: &Reader) -> Vec<Predicate> {
    let mut found = Vec::new();
    for generics in reader.scope.clauses() {
        for (subject, bounds) in written_bounds(generics) {
            if !bounds.is_empty() {
                found.extend(bounds_on(reader, &reader.ty(&subject), bounds));
            }
        }
    }
    for (name, written) in reader
        .scope
        .function
        .map(signature::anonymous_parameters)
        .unwrap_or_default()
    {
        let subject = reader
            .scope
            .generics
            .get(&name)
            .cloned()
            .unwrap_or(Ty::Unknown);
        found.extend(bounds_on(reader, &subject, &written.bounds));
    }
    found
}

/// The type parameters that must be `Sized`, which are all that do not say otherwise.
pub fn sized_parameters(generics: &syn::Generics) -> Vec<String> {
    let mut names: Vec<String> = generics
        .type_params()
        .map(|parameter| name(&parameter.ident))
        .collect();
    for (subject, bounds) in written_bounds(generics) {
        if bounds
            .iter()
            .any(|bound| matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some()))
        {
            names.retain(|name| !is_parameter(&subject, name));
        }
    }
    names
}

/// The lists of bounds that a trait's declaration puts on `Self`.
fn written_supertraits(declaration: &'static Item) -> Vec<&'static Bounds> {
    let Some(syn::Item::Trait(written)) = declaration.syntax() else {
        return Vec::new();
    };
    let mut lists = vec![&written.supertraits];
    for (subject, bounds) in written_bounds(&written.generics) {
        if is_parameter(&subject, "Self") {
            lists.push(bounds);
        }
    }
    lists
}

/// What follows directly from having a trait.
pub fn supertraits(definitions: &Definitions, bound: &TraitRef) -> Vec<Predicate> {
    let Some(declaration) = bound.name.declaration() else {
        return Vec::new();
    };
    let scope = Scope::of_owner(declaration, trait_generics(declaration, bound));
    let mut found = Vec::new();
    for bounds in written_supertraits(declaration) {
        let read = || {
            Some(bounds_on(
                &definitions.reader(&scope),
                bound.self_ty(),
                bounds,
            ))
        };
        found.extend(definitions.nested(read).unwrap_or_default());
    }
    found
}

fn has_own_type(name: &Trait, member: &str) -> bool {
    name.declaration().is_some_and(|item| {
        item.member(member)
            .any(|member| member.kind == ItemKind::Alias)
    })
}

/// Whether a trait or a supertrait of it has an associated type. It looks at names alone, since the arguments
/// of a bound may mention that very type.
fn has_type(name: &Trait, member: &str, depth: usize) -> bool {
    let Some(declaration) = name.declaration().filter(|_| depth < MAX_SUPERTRAITS) else {
        return false;
    };
    has_own_type(name, member)
        || written_supertraits(declaration).into_iter().flatten().any(|bound| {
            matches!(bound, TypeParamBound::Trait(bound) if has_type(&trait_at(declaration.module, &bound.path), member, depth + 1))
        })
}

/// An associated type, of the trait or the supertrait that declares it.
fn projection_of(definitions: &Definitions, bound: &TraitRef, member: &str) -> Projection {
    if !has_own_type(&bound.name, member) {
        for predicate in supertraits(definitions, bound) {
            if let Predicate::Implements(inherited) = predicate
                && has_type(&inherited.name, member, 0)
            {
                return projection_of(definitions, &inherited, member);
            }
        }
    }
    Projection {
        of: bound.clone(),
        name: member.into(),
    }
}

/// `T::Member`, where `T` is a parameter or `Self`.
pub fn associated_type(reader: &Reader, parameter: &str, member: &str) -> Ty {
    let scope = reader.scope;
    let subject = scope
        .generics
        .get(parameter)
        .cloned()
        .unwrap_or(Ty::Unknown);
    let project =
        |bound: TraitRef| Ty::Projection(projection_of(reader.definitions, &bound, member).into());
    let mut paths = Vec::new();
    if let Some(owner) = scope.owner.filter(|_| parameter == "Self") {
        if owner.kind == ItemKind::Trait && has_type(&Trait::Declared(owner), member, 0) {
            return project(own_trait_ref(owner, &scope.generics));
        }
        // An impl's own member needs no lookup, so it is found even if the trait cannot be read.
        if let [alias] = owner.member(member).collect::<Vec<_>>()[..]
            && let Some(syn::Item::Type(written)) = alias.syntax()
            && alias.is_certain()
            && parameter_names(&written.generics).is_empty()
        {
            return reader
                .definitions
                .nested(|| Some(reader.ty(&written.ty)))
                .unwrap_or(Ty::Unknown);
        }
        paths.extend(
            owner
                .header()
                .and_then(|header| header.trait_.as_ref())
                .map(|(path, _)| path),
        );
    }
    for (bounded, bounds) in scope.clauses().into_iter().flat_map(written_bounds) {
        for bound in bounds {
            if let TypeParamBound::Trait(bound) = bound
                && is_parameter(&bounded, parameter)
            {
                paths.push(&bound.path);
            }
        }
    }
    // If two of them had it, rustc would call the name ambiguous.
    let Some(path) = paths
        .into_iter()
        .find(|path| has_type(&trait_at(scope.module, path), member, 0))
    else {
        return Ty::Unknown;
    };
    reader
        .definitions
        .nested(|| Some(project(trait_ref(reader, subject, path))))
        .unwrap_or(Ty::Unknown)
}

/// That `Self` has the trait inside whose declaration these generics are in force.
pub fn own_trait_ref(declaration: &'static Item, generics: &Generics) -> TraitRef {
    let mut names = vec!["Self".to_string()];
    names.extend(
        declaration
            .generics()
            .map(parameter_names)
            .unwrap_or_default(),
    );
    let args = names
        .iter()
        .map(|name| generics.get(name).cloned().unwrap_or(Ty::Unknown));
    Trait::Declared(declaration).of(args.collect())
}
