//! Calls: of known functions with their generics filled in, of closures, and of what cannot be seen.

use super::coerce::Constraint;
use super::method::is_family;
use super::operator::unwrapped;
use super::path::Meaning;
use super::traits::{is_own_bound, is_plain_bound};
use super::types::{Scope, parameters};
use super::{Checker, Clause, Doubt};
use crate::failure::{Result, Verdict};
use crate::hir::{Callee, Dialect, Expr, Kind};
use crate::resolve::Item;
use crate::session::Session;
use crate::tokens::{Loc, idents, name};
use crate::ty::Ty;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::TypeParamBound;

pub(super) fn parameter_type(session: &Session, input: &syn::FnArg, scope: &Scope) -> Ty {
    let own = || scope.generic("Self").cloned().unwrap_or(Ty::Unknown);
    match input {
        syn::FnArg::Typed(syn::PatType { ty, .. })
        | syn::FnArg::Receiver(syn::Receiver {
            kind: syn::ReceiverKind::Typed(_, ty),
            ..
        }) => session.ty(ty, scope, &mut || Ty::Unknown),
        syn::FnArg::Receiver(syn::Receiver {
            kind: syn::ReceiverKind::Reference(.., mutable),
            ..
        }) => Ty::Ref(mutable.is_some(), own().into()),
        syn::FnArg::Receiver(_) => own(),
    }
}

pub(super) fn result_type(session: &Session, output: &syn::ReturnType, scope: &Scope) -> Ty {
    if let syn::ReturnType::Type(_, ty) = output {
        session.ty(ty, scope, &mut || Ty::Unknown)
    } else {
        Ty::UNIT
    }
}

/// Each bound in some generics, with what it bounds if that is one of their parameters.
fn bounds(generics: &syn::Generics) -> Vec<(Option<String>, &TypeParamBound)> {
    let inline = generics.type_params().flat_map(|parameter| {
        parameter
            .bounds
            .iter()
            .map(|bound| (Some(name(&parameter.ident)), bound))
    });
    let predicates = generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates);
    let typed = predicates.filter_map(|predicate| {
        if let syn::WherePredicate::Type(typed) = predicate {
            Some(typed)
        } else {
            None
        }
    });
    let subject = |ty: &syn::Type| {
        if let syn::Type::Path(path) = ty {
            path.path.get_ident().map(name)
        } else {
            None
        }
    };
    inline
        .chain(typed.flat_map(|typed| {
            typed
                .bounds
                .iter()
                .map(move |bound| (subject(&typed.bounded_ty), bound))
        }))
        .collect()
}

impl Checker<'_> {
    /// The closure type that a bound describes.
    fn closure_type(&self, bound: &TypeParamBound, scope: &Scope) -> Option<Ty> {
        let TypeParamBound::Trait(bound) = bound else {
            return None;
        };
        let last = bound
            .path
            .segments
            .last()
            .filter(|last| last.ident.to_string().starts_with("Fn"))?;
        let syn::PathArguments::Parenthesized(arguments) = &last.arguments else {
            return None;
        };
        let inputs = arguments
            .inputs
            .iter()
            .map(|input| self.session.ty(&input.ty, scope, &mut || Ty::Unknown));
        Some(Ty::Fn(
            inputs
                .chain([result_type(self.session, &arguments.output, scope)])
                .collect(),
        ))
    }

    /// A function or a constant with fresh variables for its generics. `None` if its signature cannot be trusted to say
    /// all about their types, or it cannot be called as an ordinary function.
    pub(super) fn instantiate(
        &mut self,
        item: &'static Item,
        self_ty: Option<Ty>,
        explicit: &[Ty],
        at: Loc,
    ) -> Result<Option<Callee>> {
        let mut scope = Scope {
            module: item.module,
            generics: Vec::new(),
        };
        let generics: Vec<_> = item
            .owner
            .and_then(Item::generics)
            .into_iter()
            .chain(item.generics())
            .collect();
        scope.generics.extend(
            generics
                .iter()
                .flat_map(|generics| parameters(generics))
                .map(|name| (name, self.table.fresh(Doubt::None))),
        );
        let own = scope.generics.len()
            - item
                .generics()
                .map_or(0, |generics| parameters(generics).count());
        for ((_, parameter), given) in scope.generics[own..].iter().zip(explicit) {
            self.unify(given, parameter, at)?;
        }
        if let (Some(owner), Some(self_ty)) = (item.owner, self_ty) {
            if let Some(header) = owner.header().filter(|_| !is_family(owner)) {
                self.unify(
                    &self_ty,
                    &self
                        .session
                        .ty(&header.self_ty, &scope, &mut || Ty::Unknown),
                    at,
                )?;
            }
            scope.generics.push(("Self".into(), self_ty));
            for member in owner.members().iter().filter(|member| {
                member.kind == crate::resolve::ItemKind::Alias && member.is_plain()
            }) {
                if let Some(syn::Item::Type(alias)) = member.syntax()
                    && alias.generics.params.is_empty()
                {
                    let ty = self.session.ty(&alias.ty, &scope, &mut || Ty::Unknown);
                    scope.generics.push((format!("Self::{}", member.name), ty));
                }
            }
        }
        if item.in_library() {
            self.library_constraints(item, &mut scope, at)?;
        }
        for (subject, bound) in generics
            .into_iter()
            .flat_map(bounds)
            .filter(|_| !item.in_library())
        {
            let subject = subject.and_then(|name| scope.generic(&name).cloned());
            match (subject, self.closure_type(bound, &scope), bound) {
                (Some(subject), Some(closure), _) => self.unify(&subject, &closure, at)?,
                (_, _, TypeParamBound::Trait(bound)) if is_plain_bound(item.module, bound) => {}
                (Some(subject), _, TypeParamBound::Trait(bound))
                    if is_own_bound(item.module, bound, 0) =>
                {
                    self.require(Constraint::Bounded(subject), at)?
                }
                (_, _, TypeParamBound::Trait(_)) => return Ok(None),
                _ => {}
            }
        }
        let (params, result) = match item.syntax() {
            Some(syn::Item::Fn(function))
                if function.sig.asyncness.is_none()
                    && function
                        .sig
                        .inputs
                        .iter()
                        .all(|input| !matches!(input, syn::FnArg::Typed(typed) if !typed.attrs.is_empty())) =>
            {
                let parameter = |input: &syn::FnArg| match input {
                    syn::FnArg::Typed(typed) if let syn::Type::ImplTrait(bounds) = &*typed.ty => bounds
                        .bounds
                        .iter()
                        .find_map(|bound| self.closure_type(bound, &scope))
                        .unwrap_or(Ty::Opaque("".into())),
                    _ => parameter_type(self.session, input, &scope),
                };
                (
                    function.sig.inputs.iter().map(parameter).collect(),
                    result_type(self.session, &function.sig.output, &scope),
                )
            }
            Some(syn::Item::Const(syn::ItemConst { ty, .. }) | syn::Item::Static(syn::ItemStatic { ty, .. })) => {
                (Vec::new(), self.session.ty(ty, &scope, &mut || Ty::Unknown))
            }
            _ => return Ok(None),
        };
        Ok(Some(Callee {
            item,
            generics: scope.generics,
            params,
            result,
        }))
    }

    /// What the library's signatures say with traits and associated types.
    fn library_constraints(
        &mut self,
        item: &'static Item,
        scope: &mut Scope,
        at: Loc,
    ) -> Result<()> {
        let generic = |name: &str| scope.generic(name).cloned();
        let (own, output) = (
            generic("Self").unwrap_or(Ty::Unknown),
            self.table.fresh(Doubt::None),
        );
        let constraint = match (
            item.name.as_str(),
            generic("I"),
            generic("S").zip(generic("T")),
        ) {
            ("get" | "get_mut", Some(index), _) => Constraint::Indexed(own, index, output.clone()),
            ("zip", Some(other), _) => Constraint::Item(other, output.clone()),
            ("eq", Some(other), _) => {
                self.require(
                    Constraint::Comparable(generic("T").unwrap_or(Ty::Unknown), output.clone()),
                    at,
                )?;
                Constraint::Item(other, output.clone())
            }
            ("chain", Some(other), _) => {
                Constraint::Item(other, generic("T").unwrap_or(Ty::Unknown))
            }
            (_, None, Some((total, item))) => Constraint::Total(item, total),
            _ if let Some((key, borrowed)) = generic("K").zip(generic("Borrowed")) => {
                Constraint::Comparable(key, borrowed)
            }
            ("collect", ..) if let Some((item, target)) = generic("T").zip(generic("Target")) => {
                Constraint::Collects(item, target)
            }
            ("into", ..) => Constraint::Converts(own, generic("Target").unwrap_or(Ty::Unknown)),
            ("from", ..) => Constraint::Converts(generic("Source").unwrap_or(Ty::Unknown), own),
            _ => {
                // These are chosen by impls that are not looked at.
                generic("Target")
                    .iter()
                    .chain(&generic("A").filter(|_| item.name == "try_fold"))
                    .for_each(|ty| self.table.doubt(ty, Doubt::Foreign));
                return Ok(());
            }
        };
        scope
            .generics
            .extend(["Indexed", "Item"].map(|name| (name.into(), output.clone())));
        self.require(constraint, at)
    }

    /// Checks the rest of a known function's arguments. Closures come last, when most is known of their parameters.
    pub(super) fn finish_call(
        &mut self,
        callee: Callee,
        mut args: Vec<Expr>,
        written: Vec<&syn::Expr>,
        at: Loc,
    ) -> Result<Expr> {
        if args.len() + written.len() != callee.params.len() {
            let count = callee.params.len() - args.len();
            return Err(self.type_error(
                at,
                format!(
                    "`{}` takes {count} argument{}",
                    callee.item.name,
                    if count == 1 { "" } else { "s" }
                ),
            ));
        }
        let (params, mut rest) = (&callee.params[args.len()..], Vec::new());
        let mut order: Vec<usize> = (0..written.len()).collect();
        order.sort_by_key(|&place| matches!(unwrapped(written[place]), syn::Expr::Closure(_)));
        for place in order {
            let is_function = match unwrapped(written[place]) {
                syn::Expr::Closure(_) => true,
                syn::Expr::Path(path) => {
                    path.path.segments.len() > 1
                        && !path.path.segments[path.path.segments.len() - 1]
                            .ident
                            .to_string()
                            .starts_with(char::is_uppercase)
                }
                _ => false,
            };
            if is_function
                && callee.item.in_library()
                && callee.generic("P") == Some(&params[place])
            {
                self.unify(&params[place], &Ty::Fn(vec![Ty::Char, Ty::Bool]), at)?;
            }
            rest.push((place, self.expect(written[place], &params[place])?));
        }
        rest.sort_by_key(|(place, _)| *place);
        args.extend(rest.into_iter().map(|(_, arg)| arg));
        if callee.item.in_library()
            && callee
                .generics
                .iter()
                .any(|(name, _)| name == "I" || name == "S")
        {
            self.settle(false)?;
            if callee.generic("I").is_some_and(|ty| self.is_foreign(ty)) {
                self.table.doubt(&callee.result, Doubt::Foreign);
            }
        }
        Ok(Expr {
            ty: callee.result.clone(),
            kind: Kind::Call(callee, args),
            at,
        })
    }

    pub(super) fn call(
        &mut self,
        call: &syn::ExprCall,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        let args: Vec<_> = call.args.iter().collect();
        let syn::Expr::Path(path) = unwrapped(&call.func) else {
            let function = self.check(&call.func, None)?;
            return self.invoke(function, args, at);
        };
        let last = path.path.segments.last().expect("a path has a segment");
        let wanted = name(&last.ident);
        if self.dialect == Dialect::Spec
            && path.path.get_ident().is_some()
            && ["old", "forall", "exists"].contains(&wanted.as_str())
        {
            return self.spec_form(&wanted, &args, at);
        }
        let (key, owner) =
            match self.meaning(path.qself.as_ref(), &path.path, Loc::expr(&call.func))? {
                Meaning::Choose if args.is_empty() => {
                    return Ok(Expr {
                        kind: Kind::Choose,
                        ty: Ty::Bool,
                        at,
                    });
                }
                Meaning::Local(local) => {
                    let function = Expr {
                        kind: Kind::Local(local),
                        ty: self.locals[local].ty.clone(),
                        at,
                    };
                    if self.is_foreign(&self.peeled(&function.ty))
                        && self.session.is_pure(None, &wanted)
                    {
                        return self.pure_call(
                            "call".into(),
                            vec![function],
                            args,
                            call.to_token_stream(),
                            at,
                        );
                    }
                    return self.invoke(function, args, at);
                }
                Meaning::Constructor(ty, variant) => {
                    self.adopt(&ty, expected);
                    let types = self.session.field_types(&self.table.resolve(&ty), variant);
                    if types.len() != args.len() {
                        return Err(
                            self.type_error(at, format!("`{wanted}` has {} fields", types.len()))
                        );
                    }
                    let fields = args
                        .into_iter()
                        .zip(&types)
                        .map(|(arg, ty)| self.expect(arg, ty))
                        .collect::<Result<Vec<_>>>()?;
                    return Ok(Expr {
                        kind: Kind::Construct(
                            variant,
                            fields.into_iter().enumerate().collect(),
                            None,
                        ),
                        ty,
                        at,
                    });
                }
                Meaning::Item(item, self_ty) => {
                    let explicit =
                        self.session
                            .arguments(&last.arguments, &self.scope, &mut || {
                                self.table.fresh(Doubt::None)
                            });
                    self.confirm_function(path, item);
                    if item.function().is_some()
                        && let Some(callee) = self.instantiate(item, self_ty, &explicit, at)?
                    {
                        return self.finish_call(callee, Vec::new(), args, at);
                    }
                    (
                        self.session.symbol(item, Vec::new())
                            + &last.arguments.to_token_stream().to_string(),
                        None,
                    )
                }
                Meaning::Unknown(key, owner) => (key, owner),
                Meaning::Choose | Meaning::Generic(_) => (wanted.clone(), None),
            };
        if self.session.is_pure(owner.as_deref(), &wanted) {
            return self.pure_call(key, Vec::new(), args, call.to_token_stream(), at);
        }
        self.unseen(format!("`{wanted}`"), Vec::new(), args, at)
    }

    fn invoke(&mut self, mut function: Expr, args: Vec<&syn::Expr>, at: Loc) -> Result<Expr> {
        let Ty::Fn(mut parts) = self.peeled(&function.ty) else {
            let what = format!("`{}`", function.at.brief());
            return self.unseen(
                what,
                vec![Expr {
                    at,
                    kind: Kind::Receiver(function.into()),
                    ty: Ty::Unknown,
                }],
                args,
                at,
            );
        };
        while self.shallow(&function.ty).pointee().is_some() {
            function = self.deref(function);
        }
        let result = parts.pop().expect("there is a result");
        if parts.len() != args.len() {
            return Err(
                self.type_error(at, format!("this closure takes {} arguments", parts.len()))
            );
        }
        let args = args
            .into_iter()
            .zip(&parts)
            .map(|(arg, ty)| self.expect(arg, ty))
            .collect::<Result<_>>()?;
        Ok(Expr {
            kind: Kind::Invoke(function.into(), args),
            ty: result,
            at,
        })
    }

    /// Checks arguments whose types a signature that is not seen may decide.
    fn foreign_arguments(
        &mut self,
        mut args: Vec<Expr>,
        written: Vec<&syn::Expr>,
    ) -> Result<Vec<Expr>> {
        for arg in written {
            let checked = self.check(
                arg,
                Some(&Ty::Unknown).filter(|_| matches!(unwrapped(arg), syn::Expr::Closure(_))),
            )?;
            self.table.doubt(&checked.ty, Doubt::Foreign);
            args.push(checked);
        }
        Ok(args)
    }

    pub(super) fn unseen(
        &mut self,
        what: String,
        args: Vec<Expr>,
        written: Vec<&syn::Expr>,
        at: Loc,
    ) -> Result<Expr> {
        Ok(Expr {
            kind: Kind::Unseen(what, self.foreign_arguments(args, written)?),
            ty: self.table.fresh(Doubt::Foreign),
            at,
        })
    }

    /// A call of a foreign function that the user vouches for. Its result has the type that the spec gave it.
    pub(super) fn pure_call(
        &mut self,
        key: String,
        args: Vec<Expr>,
        written: Vec<&syn::Expr>,
        call: TokenStream,
        at: Loc,
    ) -> Result<Expr> {
        fn reopened(checker: &mut Checker, ty: &Ty) -> Ty {
            if ty.is_opaque() || *ty == Ty::Exact {
                checker.table.fresh(Doubt::Pure)
            } else {
                ty.map(&mut |part| reopened(checker, part))
            }
        }
        args.iter()
            .for_each(|arg| self.table.doubt(&arg.ty, Doubt::Foreign));
        let args = self.foreign_arguments(args, written)?;
        let known = self.session.pure_results.borrow().get(&key).cloned();
        let ty = reopened(self, &known.unwrap_or(Ty::Unknown));
        if self.dialect == Dialect::Spec {
            // rustc can be asked about the call only if it is Rust that makes sense at the top of the function.
            let spec_only = |word: &String| {
                word == "old"
                    || self.locals[self.parameters..]
                        .iter()
                        .any(|local| local.name == *word)
            };
            let is_rust = !idents(call.clone()).iter().any(spec_only)
                && !args.iter().any(|arg| self.shallow(&arg.ty) == Ty::Exact);
            self.pure_calls
                .push((key.clone(), ty.clone(), is_rust.then_some(call)));
        }
        Ok(Expr {
            kind: Kind::Pure(key, args),
            ty,
            at,
        })
    }

    /// `old(..)`, `forall(..)` and `exists(..)`.
    fn spec_form(&mut self, form: &str, args: &[&syn::Expr], at: Loc) -> Result<Expr> {
        let malformed = |text: &str| Err(Verdict::Malformed.at(at, text));
        let closure = match (form, args) {
            ("old", _) if self.clause == Some(Clause::Pre) => {
                return malformed(
                    "`pre` is already about the values on entry\nhelp: leave out `old`",
                );
            }
            ("old", [inner]) => {
                let outer = self.clause.replace(Clause::Old);
                let inner = self.check(inner, None);
                self.clause = outer;
                return inner.map(|inner| Expr {
                    ty: inner.ty.clone(),
                    kind: Kind::Old(inner.into()),
                    at,
                });
            }
            ("old", _) => return malformed("`old` takes one expression"),
            (_, [syn::Expr::Closure(closure)]) => closure,
            _ => {
                return malformed(&format!(
                    "`{form}` takes a closure\nhelp: write `{form}(|x: u32| ..)`"
                ));
            }
        };
        self.scoped(|this| {
            let mut locals = Vec::new();
            for input in &closure.inputs {
                let syn::Pat::Type(syn::PatType { pat, ty, .. }) = input else {
                    return malformed("the variable needs a type, as in `|x: u32|`");
                };
                let (syn::Pat::Ident(binding), ty @ (Ty::Bool | Ty::Char | Ty::Int(_))) =
                    (&**pat, this.ty(ty))
                else {
                    return Err(crate::failure::Failure::unsupported(
                        Loc::of(input),
                        format!("`{form}` over this"),
                        "quantify over integers, characters or `bool`s, one name for each",
                    ));
                };
                locals.push(this.declare(&binding.ident, ty, false));
            }
            let quantify = |body: Expr, &local: &usize| Expr {
                kind: Kind::Quantifier(form == "forall", local, body.into()),
                ty: Ty::Bool,
                at,
            };
            Ok(locals
                .iter()
                .rev()
                .fold(this.claim(&closure.body)?, quantify))
        })
    }
}
