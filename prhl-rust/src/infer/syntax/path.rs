//! What a path in an expression or a pattern means.

use super::call::{self, Found};
use super::probe::{self, Member, Probe};
use super::spec::Clause;
use super::{Checker, closure, confirm, field, locals, pure};
use crate::failure::{Result, Verdict, did_you_mean};
use crate::infer::definitions::{
    Scope, front_of, is_modelled, module_of, parameter_names, trait_named, trait_ref,
};
use crate::infer::promise::{PureKey, Subject};
use crate::infer::typed::{Callee, Expr, Kind, LocalId};
use crate::resolve::{Item, ItemKind, Module, Namespace, Res, library};
use crate::tokens::{Loc, name};
use crate::ty::{Adt, Dialect, Owner, Trait, Ty};
use quote::ToTokens;

pub enum Meaning {
    Local(LocalId),
    /// A constant parameter's value and its type.
    ConstParam(Ty, Ty),
    /// A struct or a variant, by its type and its index there.
    Constructor(Ty, usize),
    Item(Found),
    Choose,
    Unread(Unread),
}

/// A function or a constant that cannot be read.
pub struct Unread {
    pub key: PureKey,
    name: String,
    origin: Origin,
}

enum Origin {
    Path(Vec<String>),
    Member(Ty),
    Unresolved,
}

impl Unread {
    pub fn subject(&self) -> Subject<'_> {
        match &self.origin {
            Origin::Path(path) => Subject::Path(path),
            Origin::Member(ty) => Subject::Member(ty, &self.name),
            Origin::Unresolved => Subject::Name(&self.name),
        }
    }
}

pub fn meaning(
    cx: &mut Checker,
    qself: Option<&syn::QSelf>,
    path: &syn::Path,
    at: Loc,
) -> Result<Meaning> {
    let last = path.segments.last().expect("a path has a segment");
    let meaning = match qself {
        Some(qself) => qualified(cx, qself, path, at)?,
        None if path.segments.len() == 1 && path.leading_colon.is_none() => single(cx, path, at)?,
        None => unqualified(cx, path, at)?,
    };
    // As in `None::<u8>`.
    if let Meaning::Constructor(Ty::Adt(adt, args), _) = &meaning
        && adt.is_enum()
    {
        for (arg, written) in args
            .iter()
            .zip(cx.read(|reader| reader.arguments(&last.arguments, Some(adt.0))))
        {
            cx.unify(arg, &written, at)?;
        }
    }
    Ok(meaning)
}

/// `Cow::Borrowed` and `Cow::Owned` are modelled where the type that they make is known.
pub fn as_expected(cx: &Checker, meaning: Meaning, expected: Option<&Ty>) -> Meaning {
    if let Meaning::Unread(Unread {
        origin: Origin::Path(path),
        ..
    }) = &meaning
        && let [krate, _, owner, variant] = &path[..]
        && krate == "std"
        && owner == "Cow"
        && variant.starts_with(char::is_uppercase)
        && let Some(ty @ Ty::Owned(Owner::Cow, _)) = expected.map(|ty| cx.resolve(ty))
        && let Some(item) = probe::library_member(cx, &ty, variant)
    {
        return Meaning::Item(Found {
            item,
            owner_args: vec![ty],
        });
    }
    meaning
}

fn last_name(path: &syn::Path) -> String {
    name(&path.segments.last().expect("a path has a segment").ident)
}

fn single(cx: &mut Checker, path: &syn::Path, at: Loc) -> Result<Meaning> {
    if let Some(local) = locals::lookup(cx, &path.segments[0].ident)? {
        return Ok(Meaning::Local(local));
    }
    let wanted = last_name(path);
    match (
        cx.scope.generics.get(&wanted),
        const_parameter_type(cx, &wanted),
    ) {
        (Some(ty @ Ty::Adt(..)), _) if wanted == "Self" => Ok(Meaning::Constructor(ty.clone(), 0)),
        (Some(value), Some(ty)) => Ok(Meaning::ConstParam(value.clone(), ty)),
        _ => resolved(cx, path, at),
    }
}

pub fn const_parameter_type(cx: &Checker, wanted: &str) -> Option<Ty> {
    cx.scope.generics.get(wanted)?;
    let parameter = cx
        .scope
        .clauses()
        .into_iter()
        .flat_map(|generics| generics.const_params())
        .find(|own| name(&own.ident) == wanted)?;
    Some(
        cx.definitions
            .reader(&Scope::of_module(cx.outer_module))
            .ty(&parameter.ty),
    )
}

/// `<Type>::name` or `<Type as Trait>::name`
fn qualified(cx: &mut Checker, qself: &syn::QSelf, path: &syn::Path, at: Loc) -> Result<Meaning> {
    let ty = cx.written_type(&qself.ty)?;
    match qself.position {
        position if position + 1 != path.segments.len() => {
            Ok(unread(cx, path, Origin::Member(Ty::Unknown)))
        }
        0 => member(cx, &ty, path, at),
        _ => {
            let bound = cx.read(|reader| trait_ref(reader, ty, &front_of(path)));
            Ok(trait_member(cx, bound.name, bound.args, path))
        }
    }
}

/// A path of several segments, whose front is a module, a trait or a type.
fn unqualified(cx: &mut Checker, path: &syn::Path, at: Loc) -> Result<Meaning> {
    let front = front_of(path);
    let segments = Module::segments(&front);
    if front.segments.is_empty() {
        return resolved(cx, path, at);
    }
    let res = if cx.scope.generics.get(&segments[0]).is_some() {
        None
    } else {
        Some(cx.scope.module.resolve(&segments, Namespace::Type))
    };
    if let Some(name @ (Trait::Declared(_) | Trait::Std(_))) = res.as_ref().and_then(trait_named) {
        let arguments = &front.segments[front.segments.len() - 1].arguments;
        let mut args = vec![cx.fresh()];
        args.extend(cx.read(|reader| reader.arguments(arguments, name.declaration())));
        return Ok(trait_member(cx, name, args, path));
    }
    let ty = match &res {
        Some(Res::Module(_) | Res::Unknown) => return resolved(cx, path, at),
        _ => cx.read(|reader| reader.named(&front, true)),
    };
    if res.is_some()
        && (ty.is_unsure() || matches!(ty, Ty::Foreign(..)))
        && !matches!(res, Some(Res::Item(_)))
        && !ty.is_float()
    {
        return resolved(cx, path, at);
    }
    // `std::str` and `std::u8` are modules, whose items come before the type's members.
    if let Res::Foreign(full) = cx
        .scope
        .module
        .resolve(&Module::segments(path), Namespace::Value)
        && full.len() == 3
        && matches!(ty, Ty::Str | Ty::Char | Ty::Int(_))
    {
        return if std_function(&full[1], &full[2]).is_some() {
            resolved(cx, path, at)
        } else {
            member(cx, &ty, path, at)
        };
    }
    let ty = expression_type(cx, &front, ty, at)?;
    member(cx, &ty, path, at)
}

/// A type that a path in an expression names.
fn expression_type(cx: &mut Checker, path: &syn::Path, ty: Ty, at: Loc) -> Result<Ty> {
    if !ty.any(&|part| matches!(part, Ty::Var(_))) {
        confirm::written_type(
            cx,
            &syn::Type::Path(syn::TypePath {
                attrs: Vec::new(),
                qself: None,
                path: path.clone(),
            }),
        );
    }
    call::require_well_formed(cx, &ty, at)?;
    cx.types.normalize(&ty, at)
}

fn trait_member(cx: &Checker, name: Trait, args: Vec<Ty>, path: &syn::Path) -> Meaning {
    if let Some(Member::Item(item)) = probe::of_trait(name.clone(), &last_name(path)) {
        return Meaning::Item(Found {
            item,
            owner_args: args,
        });
    }
    let owner = match &name {
        Trait::Foreign(Some(path)) => path.to_string(),
        Trait::Foreign(None) => return unread(cx, path, Origin::Member(Ty::Unknown)),
        _ if name.std_name().is_some() => format!("std::{}", name.short_name()),
        _ => return unread(cx, path, Origin::Member(Ty::Unknown)),
    };
    let full = owner
        .split("::")
        .map(String::from)
        .chain([last_name(path)])
        .collect();
    let mut meaning = unread(cx, path, Origin::Path(full));
    if let Meaning::Unread(unread) = &mut meaning {
        unread.key.types.extend(args);
    }
    meaning
}

/// `Type::name`
fn member(cx: &mut Checker, ty: &Ty, path: &syn::Path, at: Loc) -> Result<Meaning> {
    let (ty, wanted) = (cx.resolve(ty), last_name(path));
    if let Ty::Adt(adt, _) = &ty
        && let Some(variant) = variant_named(*adt, &wanted)
    {
        return Ok(Meaning::Constructor(ty, variant));
    }
    match Probe::new(cx, &wanted)
        .associated(&ty)
        .map(|candidate| candidate.member)
    {
        Some(Member::Item(item)) => Ok(Meaning::Item(Found {
            item,
            owner_args: vec![ty],
        })),
        None if cx.in_spec()
            && !ty.is_opaque()
            && !cx.promises.mention(Subject::Member(&ty, &wanted)) =>
        {
            let suggestion = did_you_mean(&wanted, probe::member_names(cx, &ty));
            Err(Verdict::Malformed.at(
                at,
                format!("`{ty}` has nothing called `{wanted}`{suggestion}"),
            ))
        }
        _ => Ok(unread(cx, path, Origin::Member(ty))),
    }
}

fn variant_named(adt: Adt, wanted: &str) -> Option<usize> {
    adt.0
        .variants()
        .iter()
        .position(|(ident, _)| adt.is_enum() && name(ident) == wanted)
}

fn is_std_variant(owner: &str, wanted: &str) -> bool {
    matches!(library().named(owner), [item] if !module_of(owner).is_empty() && variant_named(Adt(item), wanted).is_some())
}

/// The library's model of a free function, by its module in std.
fn std_function(module: &str, wanted: &str) -> Option<&'static Item> {
    let [item] = library().named(wanted) else {
        return None;
    };
    let is_there = |attribute: &crate::resolve::Attribute| {
        attribute.name == "module" && attribute.rest.to_string() == format!("({module})")
    };
    item.attributes.iter().any(is_there).then_some(item)
}

/// A path that name resolution alone decides.
fn resolved(cx: &mut Checker, path: &syn::Path, at: Loc) -> Result<Meaning> {
    let function = |item| {
        Ok(Meaning::Item(Found {
            item,
            owner_args: Vec::new(),
        }))
    };
    let res = cx
        .scope
        .module
        .resolve(&Module::segments(path), Namespace::Value);
    let (module, wanted) = match &res {
        Res::Item(item) if item.kind == ItemKind::Struct => {
            let ty = struct_type(cx, path)?;
            return Ok(ty.map_or_else(
                || unread(cx, path, Origin::Member(Ty::Unknown)),
                |ty| Meaning::Constructor(ty, 0),
            ));
        }
        Res::Item(item) => return function(item),
        Res::Variant(item, variant) if is_modelled(item) => {
            return Ok(Meaning::Constructor(
                enum_type(cx, Adt(item), at)?,
                *variant,
            ));
        }
        Res::Variant(..) => return Ok(unread(cx, path, Origin::Member(Ty::Unknown))),
        Res::Ambient(name) => ("", name.as_str()),
        _ if res.within("prhl").is_some_and(|rest| rest == ["choose"]) => {
            return Ok(Meaning::Choose);
        }
        _ if let Some([.., module, name]) = res.within("std") => (module.as_str(), name.as_str()),
        Res::Foreign(full) => return Ok(unread(cx, path, Origin::Path(full.clone()))),
        _ => return Ok(unread(cx, path, Origin::Unresolved)),
    };
    let enum_name = match (module, wanted) {
        ("" | "Option", "None" | "Some") => "Option",
        ("" | "Result", "Ok" | "Err") => "Result",
        _ if is_std_variant(module, wanted) => module,
        ("num", "Saturating" | "Wrapping") | ("ops", "RangeFull")
            if let Some(ty) = struct_type(cx, path)? =>
        {
            return Ok(Meaning::Constructor(ty, 0));
        }
        ("", "drop" | "size_of") if !cx.scope.module.is_open() => {
            return function(std_function("mem", wanted).expect("it is modelled"));
        }
        ("", _)
            if cx.in_spec()
                && !cx.scope.module.is_open()
                && !cx.promises.mention(Subject::Name(wanted)) =>
        {
            return Err(not_found(cx, wanted, at));
        }
        ("", _) => return Ok(unread(cx, path, Origin::Unresolved)),
        _ if let Some(item) = std_function(module, wanted) => return function(item),
        _ => {
            let Res::Foreign(full) = &res else {
                unreachable!("it is in std")
            };
            return Ok(unread(cx, path, Origin::Path(full.clone())));
        }
    };
    let adt = Adt::std(enum_name);
    let variant = variant_named(adt, wanted).expect("the library has it");
    confirm::variant(cx, path, adt, variant);
    Ok(Meaning::Constructor(enum_type(cx, adt, at)?, variant))
}

fn unread(cx: &Checker, path: &syn::Path, origin: Origin) -> Meaning {
    let mut types = Vec::new();
    let name = match &origin {
        Origin::Path(full) => full.join("::"),
        Origin::Member(ty) => {
            types.push(ty.clone());
            format!(
                "{}::{}",
                Probe::new(cx, &last_name(path)).rivals(),
                last_name(path)
            )
        }
        // Written alike in two scopes, it could be two things.
        Origin::Unresolved => format!(
            "{} in {:p}",
            Module::segments(path).join("::"),
            cx.scope.module
        ),
    };
    for segment in &path.segments {
        types.extend(cx.read(|reader| reader.arguments(&segment.arguments, None)));
    }
    for ty in &types {
        cx.doubt(ty);
    }
    Meaning::Unread(Unread {
        key: PureKey::new(name, types),
        name: last_name(path),
        origin,
    })
}

fn not_found(cx: &Checker, wanted: &str, at: Loc) -> crate::failure::Failure {
    let text = match (wanted, cx.spec.clause) {
        ("result", Some(Clause::Pre)) => {
            "`pre` is about the inputs, so it cannot mention `result`\nhelp: put what is true of the result in `post`".into()
        }
        ("result", Some(Clause::Old | Clause::Hint)) => "there is no `result` yet at that point".into(),
        _ => {
            let mut known: Vec<String> = cx.locals.visible.iter().map(|&local| cx.locals.all[local].name.clone()).collect();
            known.extend(cx.scope.module.items().iter().map(|item| item.name.clone()));
            known.extend(["old", "forall", "exists"].map(String::from));
            let mut help = did_you_mean(wanted, known);
            if help.is_empty() {
                help = "\nhelp: a spec can use the function's parameters and the crate's items, but not the function's local variables".into();
            }
            format!("cannot find `{}`{help}", at.brief())
        }
    };
    Verdict::Malformed.at(at, text)
}

/// An enum's type, with its arguments still to be inferred.
fn enum_type(cx: &mut Checker, adt: Adt, at: Loc) -> Result<Ty> {
    let count = adt
        .0
        .generics()
        .map_or(0, |generics| parameter_names(generics).len());
    let ty = Ty::Adt(adt, (0..count).map(|_| cx.fresh()).collect());
    call::require_well_formed(cx, &ty, at)?;
    Ok(ty)
}

fn struct_type(cx: &mut Checker, path: &syn::Path) -> Result<Option<Ty>> {
    let ty = cx.read(|reader| reader.named(path, true));
    if !matches!(ty, Ty::Adt(adt, _) if !adt.is_enum()) {
        return Ok(None);
    }
    expression_type(cx, path, ty, path.segments[0].ident.span().into()).map(Some)
}

/// What a path means where no local can hide it: in a pattern, or before `{`.
pub fn item_meaning(
    cx: &mut Checker,
    qself: Option<&syn::QSelf>,
    path: &syn::Path,
) -> Result<Meaning> {
    let visible = std::mem::take(&mut cx.locals.visible);
    let meaning = meaning(cx, qself, path, Loc::of(path));
    cx.locals.visible = visible;
    meaning
}

/// The struct or the variant that a path before `{` names.
pub fn braced_constructor(
    cx: &mut Checker,
    is_qualified: bool,
    path: &syn::Path,
) -> Result<Option<(Ty, usize)>> {
    if is_qualified {
        return Ok(None);
    }
    if let Some(ty) = struct_type(cx, path)? {
        return Ok(Some((ty, 0)));
    }
    match item_meaning(cx, None, path)? {
        Meaning::Constructor(ty, variant) if ty.is_enum() => Ok(Some((ty, variant))),
        _ => Ok(None),
    }
}

fn is_tuple_variant(ty: &Ty, variant: usize) -> bool {
    matches!(ty, Ty::Adt(adt, _) if matches!(adt.0.variants()[variant].1, syn::Fields::Unnamed(_)))
}

/// A function's parameters and its result, unless it is `async`.
fn parts_as_closure(callee: Callee) -> Option<Vec<Ty>> {
    if callee.item.signature()?.asyncness.is_some() {
        return None;
    }
    let mut parts = callee.signature.params;
    parts.push(callee.signature.result);
    Some(parts)
}

/// A path as a value.
pub fn value(
    cx: &mut Checker,
    path: &syn::ExprPath,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let last = path.path.segments.last().expect("a path has a segment");
    let expected_parts = match expected.map(|ty| cx.shallow(ty)) {
        Some(Ty::Fn(parts)) => Some(parts),
        _ => None,
    };
    let parts = match meaning(cx, path.qself.as_ref(), &path.path, at)? {
        Meaning::Local(local) => return local_value(cx, local, at),
        Meaning::ConstParam(value, ty) => return Ok(Expr::new(Kind::ConstParam(value), ty, at)),
        Meaning::Constructor(ty, variant) => {
            let fields = field::fields_of(cx, &ty, variant, at)?;
            if !is_tuple_variant(&ty, variant) {
                let kind = Kind::Construct {
                    variant,
                    fields: Vec::new(),
                    rest: None,
                };
                return Ok(Expr::new(kind, ty, at));
            }
            Some(
                fields
                    .into_iter()
                    .map(|field| field.ty)
                    .chain([ty])
                    .collect(),
            )
        }
        Meaning::Item(found) => match call::instantiate(cx, &found, &last.arguments, at)? {
            Some(callee) if found.item.kind != ItemKind::Fn => {
                confirm::constant(cx, path, &callee);
                return Ok(call::finish(cx, callee, Vec::new(), at));
            }
            callee => callee.and_then(parts_as_closure),
        },
        // What is not a function has the same value at each use, unless `unsafe` code can write it.
        Meaning::Unread(unread)
            if expected_parts.is_none()
                && !cx.in_unsafe
                && !matches!(unread.origin, Origin::Unresolved) =>
        {
            return pure::promised(cx, unread.key, Vec::new(), &[], path.to_token_stream(), at);
        }
        Meaning::Choose | Meaning::Unread(_) => None,
    };
    match (parts, expected_parts) {
        (Some(parts), Some(expected))
            if cx.dialect() != Dialect::Rust && parts.len() == expected.len() =>
        {
            closure::of_function(cx, path, expected, at)
        }
        (Some(parts), _) | (None, Some(parts)) => closure::of_function(cx, path, parts, at),
        (None, None) => Ok(Expr::new(
            Kind::Unseen(format!("the value of `{}`", at.brief()), Vec::new()),
            cx.foreign(),
            at,
        )),
    }
}

fn local_value(cx: &Checker, local: LocalId, at: Loc) -> Result<Expr> {
    if cx.spec.clause == Some(Clause::Old)
        && (cx.spec.parameters..cx.spec.own_locals).contains(&local)
    {
        let text = format!(
            "`{}` has no value on entry, so it cannot be inside `old(..)`",
            at.brief()
        );
        return Err(Verdict::Malformed.at(at, text));
    }
    Ok(Expr::new(
        Kind::Local(local),
        cx.locals.all[local].ty.clone(),
        at,
    ))
}
