//! What a path in an expression means.

use super::method::Member;
use super::{Checker, Clause, Doubt};
use crate::failure::{Failure, Result, Verdict, did_you_mean};
use crate::hir::{Dialect, Expr, Kind};
use crate::resolve::{Item, ItemKind, Module, Namespace, Res, library};
use crate::tokens::{Loc, name};
use crate::ty::{Adt, Ty};
use proc_macro2::Span;
use quote::ToTokens;

pub(super) enum Meaning {
    Local(usize),
    Generic(Ty),
    /// A struct or a variant, by its type and its place there.
    Constructor(Ty, usize),
    /// A function or a constant, with its `Self`.
    Item(&'static Item, Option<Ty>),
    Choose,
    /// Something foreign or doubtful: a name that tells it from others, and the type or the module that it is in.
    Unknown(String, Option<String>),
}

/// The library's free functions, by their modules in std.
const STD_FUNCTIONS: &[(&str, &[&str])] = &[
    ("cmp", &["min", "max"]),
    ("convert", &["identity"]),
    ("hint", &["black_box"]),
    ("mem", &["drop", "replace", "size_of", "swap", "take"]),
    ("process", &["abort", "exit"]),
    ("str", &["from_utf8"]),
];

impl Checker<'_> {
    pub(super) fn hygiene(&self, span: Span) -> u32 {
        self.session
            .tokens
            .mark(span)
            .map_or(0, |mark| mark.hygiene)
    }

    /// The local that a name means. Where a macro wrote some of the code, variables of one name may be different ones.
    fn local(&self, ident: &proc_macro2::Ident) -> Result<Option<usize>> {
        let wanted = name(ident);
        let mut named = self
            .visible
            .iter()
            .rev()
            .copied()
            .filter(|&local| self.locals[local].name == wanted);
        let Some(nearest) = named.next() else {
            return Ok(None);
        };
        if self.hygiene(self.locals[nearest].at.0) == self.hygiene(ident.span())
            && self.dialect == Dialect::Rust
        {
            return Ok(Some(nearest));
        }
        let is_ambiguous = match self.dialect {
            Dialect::Rust => {
                named.next().is_some()
                    || !matches!(
                        self.scope
                            .module
                            .resolve(std::slice::from_ref(&wanted), Namespace::Value),
                        Res::Ambient(_)
                    )
            }
            _ => nearest < self.parameters && named.next().is_some(),
        };
        if is_ambiguous {
            return Err(Failure::unsupported(
                ident.span(),
                format!("`{wanted}`, which a macro has given more than one meaning here"),
                "rename one of them",
            ));
        }
        Ok(Some(nearest))
    }

    /// The type that all but the last segment of a path name, if they name one.
    fn qualifier(&mut self, qself: Option<&syn::QSelf>, path: &syn::Path) -> Option<Ty> {
        if let Some(qself) = qself {
            return Some(if qself.position == 0 && path.segments.len() == 1 {
                self.ty(&qself.ty)
            } else {
                Ty::Unknown
            });
        }
        let front = syn::Path {
            leading_colon: path.leading_colon,
            segments: path
                .segments
                .iter()
                .take(path.segments.len() - 1)
                .cloned()
                .collect(),
        };
        let segments = Module::segments(&front);
        if front.segments.is_empty()
            || (self.scope.generic(&segments[0]).is_none()
                && matches!(
                    self.scope.module.resolve(&segments, Namespace::Type),
                    Res::Module(_)
                ))
        {
            return None;
        }
        Some(self.ty(&syn::Type::Path(syn::TypePath {
            attrs: Vec::new(),
            qself: None,
            path: front,
        })))
    }

    pub(super) fn meaning(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        at: Loc,
    ) -> Result<Meaning> {
        let meaning = self.bare_meaning(qself, path, at)?;
        // As in `None::<u8>`.
        if let (Meaning::Constructor(Ty::Adt(adt, args), _), Some(last)) =
            (&meaning, path.segments.last())
            && adt.is_enum()
        {
            let written = self
                .session
                .arguments(&last.arguments, &self.scope, &mut || {
                    self.table.fresh(Doubt::None)
                });
            args.iter()
                .zip(&written)
                .try_for_each(|(arg, written)| self.unify(arg, written, at))?;
        }
        Ok(meaning)
    }

    fn bare_meaning(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        at: Loc,
    ) -> Result<Meaning> {
        let (segments, last) = (
            Module::segments(path),
            path.segments.last().expect("a path has a segment"),
        );
        let (wanted, simple) = (name(&last.ident), qself.is_none() && segments.len() == 1);
        if simple && let Some(local) = self.local(&last.ident)? {
            return Ok(Meaning::Local(local));
        }
        match self.scope.generic(&wanted).filter(|_| simple).cloned() {
            Some(ty @ Ty::Adt(..)) if wanted == "Self" => return Ok(Meaning::Constructor(ty, 0)),
            Some(value) => return Ok(Meaning::Generic(value)),
            None => {}
        }
        let owner = self.qualifier(qself, path).map(|ty| self.shallow(&ty));
        if let Some(ty) = owner.as_ref().filter(|ty| !ty.is_opaque()) {
            if let Ty::Adt(adt @ Adt(item), _) = ty
                && let Some(variant) = item
                    .variants()
                    .iter()
                    .position(|(ident, _)| adt.is_enum() && name(ident) == wanted)
            {
                return Ok(Meaning::Constructor(ty.clone(), variant));
            }
            if let Some(Member { item, self_ty, .. }) = self.associated(ty, &wanted) {
                return Ok(Meaning::Item(item, Some(self_ty)));
            }
            if *ty != Ty::Str {
                return self.unresolved(path, Some(ty), at);
            }
        }
        let res = if qself.is_some() || self.scope.generic(&segments[0]).is_some() {
            Res::Unknown
        } else {
            self.scope.module.resolve(&segments, Namespace::Value)
        };
        let in_std = match &res {
            Res::Item(item) if item.kind != ItemKind::Struct => {
                return Ok(Meaning::Item(item, None));
            }
            Res::Item(_) => {
                return Ok(self
                    .struct_type(path)
                    .map_or(Meaning::Unknown(wanted, None), |ty| {
                        Meaning::Constructor(ty, 0)
                    }));
            }
            Res::Variant(item, variant) => {
                return Ok(self
                    .enum_type(item)
                    .map_or(Meaning::Unknown(wanted, None), |ty| {
                        Meaning::Constructor(ty, *variant)
                    }));
            }
            Res::Ambient(name) => Some(("", name.as_str())),
            _ if res.within("prhl").is_some_and(|rest| rest == ["choose"]) => {
                return Ok(Meaning::Choose);
            }
            _ => res
                .within("std")
                .and_then(|rest| Some((rest.iter().nth_back(1)?.as_str(), rest.last()?.as_str()))),
        };
        let variant = |this: &mut Self, adt: &str, variant: usize| {
            this.confirm_variant(path, adt, variant);
            Ok(Meaning::Constructor(
                this.enum_type(Adt::std(adt).0)
                    .expect("the library's enums are modelled"),
                variant,
            ))
        };
        match in_std {
            Some(("" | "Option", own @ ("None" | "Some"))) => {
                variant(self, "Option", usize::from(own == "Some"))
            }
            Some(("" | "Result", own @ ("Ok" | "Err"))) => {
                variant(self, "Result", usize::from(own == "Err"))
            }
            Some(("Ordering", own @ ("Less" | "Equal" | "Greater"))) => variant(
                self,
                "Ordering",
                usize::from(own != "Less") + usize::from(own == "Greater"),
            ),
            Some(("", own @ ("drop" | "size_of")) | ("Default", own @ "default"))
                if !self.scope.module.is_open() =>
            {
                Ok(Meaning::Item(library().named(own)[0], None))
            }
            Some((module, own))
                if STD_FUNCTIONS
                    .iter()
                    .any(|(home, names)| *home == module && names.contains(&own)) =>
            {
                Ok(Meaning::Item(library().named(own)[0], None))
            }
            Some(("", _)) => self.unresolved(path, None, at),
            _ => Ok(match res {
                Res::Foreign(full) => {
                    let arguments: String = path
                        .segments
                        .iter()
                        .map(|segment| segment.arguments.to_token_stream().to_string())
                        .collect();
                    Meaning::Unknown(
                        full.join("::") + &arguments,
                        full.iter().nth_back(1).cloned(),
                    )
                }
                _ => return self.unresolved(path, owner.as_ref(), at),
            }),
        }
    }

    /// A name that is not found is unknown in code. In a spec it is a mistake, unless the user vouches for it.
    fn unresolved(&mut self, path: &syn::Path, owner: Option<&Ty>, at: Loc) -> Result<Meaning> {
        let segments = Module::segments(path);
        let wanted = segments.last().expect("a path has a segment");
        let owner_name = owner.map(|ty| {
            if let Ty::Adt(adt, _) = ty {
                adt.0.name.clone()
            } else {
                ty.to_string()
            }
        });
        let doubtful = owner.is_some_and(Ty::is_opaque)
            || matches!(self.scope.module.resolve(&segments, Namespace::Value), Res::Unknown if owner.is_none() && segments.len() == 1);
        if self.dialect != Dialect::Spec
            || doubtful
            || self.session.is_pure(owner_name.as_deref(), wanted)
        {
            // Written alike in two modules, it could be two things.
            return Ok(Meaning::Unknown(
                format!(
                    "{} in {:?}",
                    path.to_token_stream(),
                    self.scope.module.path()
                ),
                owner_name,
            ));
        }
        let text = match (wanted.as_str(), owner, self.clause) {
            ("result", None, Some(Clause::Pre)) => "`pre` is about the inputs, so it cannot mention `result`\nhelp: put what is true of the result in `post`".into(),
            ("result", None, Some(Clause::Old | Clause::Hint)) => "there is no `result` yet at that point".into(),
            (_, Some(ty), _) => format!("`{ty}` has nothing called `{wanted}`{}", did_you_mean(wanted, self.member_names(ty))),
            _ => {
                let locals = self.visible.iter().map(|&local| self.locals[local].name.clone());
                let known = locals.chain(self.scope.module.items().iter().map(|item| item.name.clone())).chain(["old", "forall", "exists"].map(String::from));
                let help = Some(did_you_mean(wanted, known)).filter(|help| !help.is_empty());
                format!("cannot find `{}`{}", at.brief(), help.unwrap_or("\nhelp: a spec can use the function's parameters and the crate's items, but not the function's local variables".into()))
            }
        };
        Err(Verdict::Malformed.at(at, text))
    }

    /// An enum's type, with its arguments still to be inferred.
    fn enum_type(&mut self, item: &'static Item) -> Option<Ty> {
        let args = super::types::parameters(item.generics()?)
            .map(|_| self.table.fresh(Doubt::None))
            .collect();
        super::types::is_modelled(item).then_some(Ty::Adt(Adt(item), args))
    }

    fn struct_type(&mut self, path: &syn::Path) -> Option<Ty> {
        let ty = self.ty(&syn::Type::Path(syn::TypePath {
            attrs: Vec::new(),
            qself: None,
            path: path.clone(),
        }));
        matches!(&ty, Ty::Adt(adt, _) if !adt.is_enum()).then_some(ty)
    }

    /// The struct or the variant that a path before `{` names.
    pub(super) fn braced_constructor(
        &mut self,
        qualified: bool,
        path: &syn::Path,
    ) -> Result<Option<(Ty, usize)>> {
        if qualified {
            return Ok(None);
        }
        if let Some(ty) = self.struct_type(path) {
            return Ok(Some((ty, 0)));
        }
        let visible = std::mem::take(&mut self.visible);
        let meaning = self.meaning(None, path, Loc::of(path));
        self.visible = visible;
        Ok(if let Meaning::Constructor(ty, variant) = meaning? {
            Some((ty, variant))
        } else {
            None
        })
    }

    /// A path as a value.
    pub(super) fn path(
        &mut self,
        path: &syn::ExprPath,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        let meaning = self.meaning(path.qself.as_ref(), &path.path, at)?;
        let (kind, ty) = match meaning {
            Meaning::Local(local) => {
                if self.clause == Some(Clause::Old)
                    && (self.parameters..self.spec_locals).contains(&local)
                {
                    return Err(Verdict::Malformed.at(
                        at,
                        format!(
                            "`{}` has no value on entry, so it cannot be inside `old(..)`",
                            at.brief()
                        ),
                    ));
                }
                (Kind::Local(local), self.locals[local].ty.clone())
            }
            Meaning::Generic(value @ Ty::Len(_)) => {
                (Kind::Generic(value), Ty::Int(self.session.usize()))
            }
            Meaning::Constructor(ty, variant) if self.field_names(&ty, variant).is_empty() => {
                (Kind::Construct(variant, Vec::new(), None), ty)
            }
            Meaning::Item(item, self_ty)
                if item.kind != ItemKind::Fn
                    && let Some(callee) = self.instantiate(item, self_ty.clone(), &[], at)? =>
            {
                self.confirm_constant(path, &callee);
                (Kind::Call(callee.clone(), Vec::new()), callee.result)
            }
            // A function that is passed to a combinator is the closure that calls it.
            _ if let Some(Ty::Fn(parts)) = expected.map(|ty| self.shallow(ty)) => {
                let params: Vec<_> = (1..parts.len())
                    .map(|place| quote::format_ident!("__argument{place}", span = at.1))
                    .collect();
                return self.closure(
                    &syn::parse_quote_spanned!(at.1=> |#(#params),*| #path(#(#params),*)),
                    expected,
                    at,
                );
            }
            _ => (
                Kind::Unseen(format!("the value of `{}`", at.brief()), Vec::new()),
                self.table.fresh(Doubt::Foreign),
            ),
        };
        Ok(Expr { kind, ty, at })
    }
}
