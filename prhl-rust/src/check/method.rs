//! Finds methods and associated items, in the order in which rustc probes for them.

use super::coerce::borrow;
use super::{Checker, Doubt};
use crate::failure::{Result, Verdict, did_you_mean};
use crate::hir::{Dialect, Expr, Kind};
use crate::resolve::{Item, ItemKind, Module, library};
use crate::tokens::{Loc, name};
use crate::ty::{IntTy, Owner, Ty};
use quote::ToTokens;

pub(super) struct Member {
    pub item: &'static Item,
    pub self_ty: Ty,
}

/// The methods of std's prelude traits that nearly any type, or a reference to one, may have.
pub(super) const UNIVERSAL: &[&str] = &[
    "as_mut",
    "as_ref",
    "borrow",
    "clamp",
    "clone",
    "cmp",
    "eq",
    "ge",
    "gt",
    "into",
    "into_iter",
    "le",
    "lt",
    "max",
    "min",
    "ne",
    "partial_cmp",
    "to_owned",
    "to_string",
    "try_into",
];

/// Methods of std's types that are not modelled, and that are known not to change their receiver.
const READING: &[&str] = &[
    "as_ptr",
    "as_ref",
    "clone",
    "concat",
    "copied",
    "fmt",
    "hash",
    "join",
    "len",
    "lines",
    "partial_cmp",
    "repeat",
    "replace",
    "rfind",
    "split",
    "split_whitespace",
    "splitn",
    "to_owned",
    "to_string",
    "to_vec",
    "trim_matches",
];

/// The headers of the library's impls that may apply to a type, most specific first.
fn library_heads(ty: &Ty) -> Vec<&str> {
    match ty {
        Ty::Int(IntTy::U8) => vec!["Int", "Ascii"],
        Ty::Int(_) => vec!["Int"],
        Ty::Char => vec!["char", "Ascii"],
        Ty::Exact => vec!["Exact"],
        Ty::Bool => vec!["bool"],
        Ty::Str => vec!["str"],
        Ty::Slice(_) => vec!["[]"],
        Ty::Array(..) => vec!["[;]", "[]"],
        Ty::Iter(_) => vec!["Iter"],
        Ty::Owned(Owner::Vec, _) => vec!["Vec"],
        Ty::Owned(Owner::String, _) => vec!["String"],
        Ty::Owned(Owner::Box, _) => vec!["Box"],
        _ => ty.as_std().map(|(name, _)| name).into_iter().collect(),
    }
}

fn head(header: &syn::ItemImpl) -> String {
    match &*header.self_ty {
        syn::Type::Path(path) => name(&path.path.segments[0].ident),
        syn::Type::Array(_) => "[;]".into(),
        _ => "[]".into(),
    }
}

/// Whether the library's header stands for a family of types, and not for the type that it spells.
pub(super) fn is_family(owner: &Item) -> bool {
    owner.in_library()
        && owner
            .header()
            .is_some_and(|header| ["Any", "Int", "Ascii"].contains(&head(header).as_str()))
}

/// Whether a type could be an instance of an impl's, in which the impl's generics are unknown.
pub(super) fn may_be(ty: &Ty, pattern: &Ty) -> bool {
    let open = |ty: &Ty| ty.is_opaque() || matches!(ty, Ty::Var(_));
    open(ty)
        || open(pattern)
        || (ty.same_head(pattern)
            && ty
                .parts()
                .into_iter()
                .zip(pattern.parts())
                .all(|(a, b)| may_be(a, b)))
}

impl Checker<'_> {
    fn library_member(&self, heads: &[&str], ty: &Ty, wanted: &str) -> Option<Member> {
        let ty = self.table.resolve(ty);
        heads.iter().find_map(|wanted_head| {
            let mut owners = library().items().iter().filter(|item| {
                item.header()
                    .is_some_and(|header| head(header) == *wanted_head)
            });
            let self_ty = if *wanted_head == "[]" {
                ty.element()?.clone().slice()
            } else {
                ty.clone()
            };
            owners.find_map(|owner| {
                let item = owner.member(wanted).find(|item| {
                    self.dialect == Dialect::Library || !item.has_attribute("private")
                })?;
                let applies = is_family(owner)
                    || self
                        .session
                        .impl_scope(owner)
                        .is_some_and(|(_, own)| applies_for_certain(&self_ty, &own));
                applies.then(|| Member {
                    item,
                    self_ty: self_ty.clone(),
                })
            })
        })
    }

    /// The crate's impls that have a member of this name and may be for this type.
    fn crate_members(&self, ty: &Ty, wanted: &str) -> Vec<&'static Item> {
        let impls = self
            .scope
            .module
            .crate_items()
            .filter(|item| item.kind == ItemKind::Impl);
        let applies = |member: &&'static Item| {
            member
                .owner
                .and_then(|owner| self.session.impl_scope(owner))
                .is_some_and(|(_, own)| own.same_head(ty) && may_be(ty, &own))
        };
        impls
            .flat_map(|owner| owner.member(wanted))
            .filter(applies)
            .collect()
    }

    /// Whether a member is certainly there, as it is written, wherever the code being checked is.
    pub(super) fn is_certain(&self, member: &'static Item) -> bool {
        let own = |item: &Item| {
            self.session
                .home
                .item
                .is_some_and(|home| home.is(item) || home.owner.is_some_and(|owner| owner.is(item)))
        };
        let mut modules = std::iter::successors(Some(member.module), |module| module.parent);
        let conditional = |module: &'static Module| {
            module.is_conditional()
                && self
                    .scope
                    .module
                    .sees(module, crate::resolve::Visibility::Private)
                    != Some(true)
        };
        let present = [member]
            .into_iter()
            .chain(member.owner)
            .all(|item| !item.has_cfg() || own(item))
            && !modules.any(conditional);
        present && member.is_as_written()
    }

    fn inherent(&self, ty: &Ty, wanted: &str) -> Option<Option<Member>> {
        if !matches!(ty, Ty::Adt(adt, _) if adt.std_name().is_none()) {
            return self
                .library_member(&library_heads(ty), ty, wanted)
                .map(Some);
        }
        let mut members = self.crate_members(&self.table.resolve(ty), wanted);
        members.retain(|member| {
            member
                .owner
                .and_then(Item::header)
                .is_some_and(|header| header.trait_.is_none())
        });
        let visible = |member: &Item| {
            self.dialect == Dialect::Spec
                || self.scope.module.sees(member.module, member.visibility) == Some(true)
        };
        match members[..] {
            [] => None,
            [item] if self.is_certain(item) && visible(item) && !self.may_be_stds(wanted) => {
                Some(Some(Member {
                    item,
                    self_ty: ty.clone(),
                }))
            }
            _ => Some(None),
        }
    }

    /// What `Type::name` means.
    pub(super) fn associated(&mut self, ty: &Ty, wanted: &str) -> Option<Member> {
        let types = [self.table.resolve(ty)];
        if let Some(found) = self
            .inherent(ty, wanted)
            .filter(|_| !matches!(ty, Ty::Array(..)))
        {
            // Generic code sees only the traits of a type.
            let has_rival = || {
                self.scope.module.macro_may_declare(wanted)
                    || !self.rivals(&types, wanted).is_empty()
            };
            return found.filter(|_| !self.generic || !has_rival());
        }
        match &self.rivals(&types, wanted)[..] {
            _ if self.scope.module.macro_may_declare(wanted)
                || self.may_have_hidden_member(ty, wanted) =>
            {
                None
            }
            [] => self.library_member(&["Any"], ty, wanted),
            rivals => Some(self.trait_member(rivals, &types, wanted)?.1),
        }
    }

    /// Whether one of the crate's types may get a member of this name from an impl that is not wholly seen.
    pub(super) fn may_have_hidden_member(&self, ty: &Ty, wanted: &str) -> bool {
        let (module, is_inherent) = (self.scope.module, |owner: &Item| {
            owner.header().is_some_and(|header| header.trait_.is_none())
        });
        let may_have_it = |owner: &'static Item| {
            let own = || {
                self.session
                    .impl_scope(owner)
                    .map_or(Ty::Unknown, |(_, own)| own)
            };
            let calls_macro = owner
                .members()
                .iter()
                .any(|member| member.kind == ItemKind::Expansion);
            let has_it = owner.member(wanted).next().is_some();
            (calls_macro || has_it)
                && is_inherent(owner)
                && if calls_macro {
                    may_be(ty, &own())
                } else {
                    own() == Ty::Unknown
                }
        };
        matches!(ty, Ty::Adt(adt, _) if adt.std_name().is_none())
            && (module.macro_may_implement(wanted) || module.crate_items().any(may_have_it))
    }

    pub(super) fn member_names(&self, ty: &Ty) -> Vec<String> {
        let heads = library_heads(ty);
        let own = |owner: &&'static Item| match owner.header() {
            Some(header) if owner.in_library() => heads.contains(&head(header).as_str()),
            _ => self
                .session
                .impl_scope(owner)
                .is_some_and(|(_, own)| own.same_head(ty)),
        };
        let impls = library()
            .items()
            .iter()
            .copied()
            .chain(self.scope.module.crate_items())
            .filter(own);
        let variants = if let Ty::Adt(adt, _) = ty {
            adt.0.variants()
        } else {
            Vec::new()
        };
        impls
            .flat_map(|owner| owner.members())
            .filter(|member| !member.has_attribute("private"))
            .map(|member| member.name.clone())
            .chain(variants.iter().map(|(ident, _)| name(ident)))
            .collect()
    }

    /// The method, and how often to dereference the receiver for it. `steps` are the receiver's types on the way.
    fn probe(&mut self, steps: &[Ty], wanted: &str, arity: usize) -> Option<(usize, Member)> {
        let rivals = self.rivals(steps, wanted);
        if self.scope.module.macro_may_declare(wanted) {
            return None;
        }
        let last = steps.len() - 1;
        let takes = |member: &Member| {
            member.item.function().is_some_and(|function| {
                function.sig.receiver().is_some() && function.sig.inputs.len() == arity + 1
            })
        };
        for (step, ty) in steps.iter().enumerate() {
            let Some(found) = self.inherent(ty, wanted) else {
                continue;
            };
            let member = found.filter(takes)?;
            // Nothing comes before an inherent method whose `self` is just the receiver's type.
            let receiver = &member.item.function()?.sig.receiver()?.kind;
            let exact = match (receiver, &steps[0]) {
                _ if self.generic => false,
                (syn::ReceiverKind::Value, _) => step == 0,
                (syn::ReceiverKind::Reference(.., mutable), Ty::Ref(is_mutable, _)) => {
                    step == 1 && mutable.is_some() == *is_mutable
                }
                _ => false,
            };
            let from_std = !member.item.in_library()
                && (UNIVERSAL.contains(&wanted)
                    || ["Iterator", "Read"]
                        .iter()
                        .any(|name| !self.session.std_impls(name, ty).is_empty()));
            return ((exact && member.self_ty == *ty && !matches!(ty, Ty::Iter(_)))
                || (rivals.is_empty() && !from_std))
                .then_some((step, member));
        }
        if !rivals.is_empty() {
            return self
                .trait_member(&rivals, steps, wanted)
                .filter(|(_, member)| takes(member));
        }
        if self.is_foreign(&steps[last])
            || self.may_have_hidden_member(&steps[last], wanted)
            || self.table.blank(&steps[last]).is_some()
        {
            return None;
        }
        if let (Some(item), Some(_)) = (self.item_type(&steps[last]), steps[last].as_std())
            && let Some(member) = self
                .library_member(&["Iter"], &Ty::Iter(item.into()), wanted)
                .filter(takes)
        {
            return Some((last, member));
        }
        // A trait's method that takes `&self` is first found on a reference's pointee. One that takes `self` is the reference's own.
        let by_reference = |member: &Member| {
            matches!(
                member
                    .item
                    .function()
                    .and_then(|function| function.sig.receiver()),
                Some(syn::Receiver {
                    kind: syn::ReceiverKind::Reference(..),
                    ..
                })
            )
        };
        let member = self
            .library_member(&["Any"], &steps[0], wanted)
            .filter(takes)?;
        let step = usize::from(
            by_reference(&member)
                && matches!(steps[0], Ty::Ref(..))
                && !(wanted == "clone" && matches!(steps[1], Ty::Str | Ty::Slice(_))),
        );
        let lacks_clone = matches!(&steps[step], Ty::Adt(adt, _) if wanted == "clone" && step == 1 && !adt.0.derives("Clone"));
        (!lacks_clone).then(|| {
            (
                step,
                Member {
                    self_ty: steps[step].clone(),
                    ..member
                },
            )
        })
    }

    pub(super) fn method_call(&mut self, call: &syn::ExprMethodCall, at: Loc) -> Result<Expr> {
        let (mut receiver, mut wanted) = (self.check(&call.receiver, None)?, name(&call.method));
        self.settle_if_blank(&receiver.ty)?;
        self.guess_receiver(&receiver.ty, &wanted);
        if self.table.lenient && self.table.is_integral(&receiver.ty) {
            self.table.unify(&receiver.ty, &Ty::Exact);
        }
        let mut steps = vec![self.table.resolve(&receiver.ty)];
        while let Some(pointee) = steps[steps.len() - 1].pointee() {
            steps.push(pointee.clone());
        }
        let base = steps[steps.len() - 1].clone();
        if wanted == "into_iter"
            && call.args.is_empty()
            && self.rivals(&steps, &wanted).is_empty()
            && crate::resolve::invocation().edition >= 2021
            && let Some(item) = self
                .item_type(&steps[0])
                .filter(|_| !matches!(steps[0].pointee(), Some(Ty::Iter(_))))
        {
            return Ok(Expr {
                kind: Kind::Coerce(receiver.into()),
                ty: Ty::Iter(item.into()),
                at,
            });
        }
        let Some((step, mut member)) = self.probe(&steps, &wanted, call.args.len()) else {
            return self.unseen_method(receiver, &base, call, at);
        };
        let is_total = ["sum", "product"].contains(&wanted.as_str());
        if self.strict
            && member.item.in_library()
            && (is_total || ["abs", "pow"].contains(&wanted.as_str()))
        {
            wanted = format!("strict_{wanted}");
            member.item = member
                .item
                .owner
                .and_then(|owner| owner.member(&wanted).next())
                .expect("the library has the strict forms");
        }
        for _ in 0..step {
            receiver = self.deref(receiver);
        }
        let kind = member
            .item
            .function()
            .and_then(|function| function.sig.receiver())
            .map(|receiver| &receiver.kind);
        if member.item.in_library() && member.item.has_attribute("uses_up") && receiver.is_place() {
            return self.unseen_method(receiver, &base, call, at);
        }
        if matches!(member.self_ty, Ty::Iter(_)) && !matches!(base, Ty::Iter(_)) {
            // A range in a variable is used up as it goes, which a copy of it would not show.
            if receiver.is_place()
                && matches!(kind, Some(syn::ReceiverKind::Reference(.., Some(_))))
                && self.dialect == Dialect::Rust
            {
                return self.unseen_method(receiver, &base, call, at);
            }
            receiver = Expr {
                at: receiver.at,
                kind: Kind::Coerce(receiver.into()),
                ty: member.self_ty.clone(),
            };
        }
        match kind {
            Some(syn::ReceiverKind::Reference(.., mutable)) => {
                receiver = borrow(mutable.is_some(), receiver)
            }
            Some(syn::ReceiverKind::Value) if step == 0 || !matches!(base, Ty::Iter(_)) => {}
            _ => return self.unseen_method(receiver, &base, call, at),
        }
        let turbofish = call
            .turbofish
            .clone()
            .map_or(syn::PathArguments::None, syn::PathArguments::AngleBracketed);
        let explicit = self.session.arguments(&turbofish, &self.scope, &mut || {
            self.table.fresh(Doubt::None)
        });
        let Some(callee) = self.instantiate(member.item, Some(member.self_ty), &explicit, at)?
        else {
            return self.unseen_method(receiver, &base, call, at);
        };
        if wanted.starts_with("strict_") && call.method != wanted {
            let operand = callee
                .generic("T")
                .filter(|_| is_total)
                .unwrap_or(&callee.result)
                .clone();
            self.strict_site(call.method.span(), &callee.result, &[&operand]);
        }
        let receiver = self.coerce(receiver, &callee.params[0])?;
        self.finish_call(callee, vec![receiver], call.args.iter().collect(), at)
    }

    /// In a spec, takes a pure function's result to be an `Option` or a `Result` if it is used as one. rustc confirms that.
    fn guess_receiver(&mut self, ty: &Ty, method: &str) {
        if self.dialect == Dialect::Spec && self.table.blank(ty) == Some(Doubt::Pure) {
            let mut part = || self.table.fresh(Doubt::Pure);
            let guess = match method {
                "is_ok" | "is_err" | "is_ok_and" | "is_err_and" | "ok" => {
                    Ty::std("Result", vec![part(), part()])
                }
                "is_some" | "is_none" | "is_some_and" | "is_none_or" => {
                    Ty::std("Option", vec![part()])
                }
                _ => return,
            };
            self.table.unify(ty, &guess);
        }
    }

    fn unseen_method(
        &mut self,
        receiver: Expr,
        base: &Ty,
        call: &syn::ExprMethodCall,
        at: Loc,
    ) -> Result<Expr> {
        let (wanted, args) = (name(&call.method), call.args.iter().collect());
        let owner = match base {
            Ty::Adt(adt, _) => Some(adt.0.name.clone()),
            _ => None,
        };
        if self.session.is_pure(owner.as_deref(), &wanted) {
            let receiver_ty = if self.is_foreign(base) {
                String::new()
            } else {
                base.to_string()
            };
            return self.pure_call(
                format!("{receiver_ty}.{wanted}{}", call.turbofish.to_token_stream()),
                vec![receiver],
                args,
                call.to_token_stream(),
                at,
            );
        }
        let suggestion = did_you_mean(&wanted, self.member_names(base));
        if self.dialect == Dialect::Spec && !suggestion.is_empty() {
            return Err(Verdict::Malformed.at(
                call.method.span(),
                format!("`{base}` has no method `{wanted}`{suggestion}"),
            ));
        }
        self.table.doubt(&receiver.ty, Doubt::Foreign);
        let is_std = !self.is_foreign(base)
            && !matches!(base, Ty::Iter(_) | Ty::Fn(_) | Ty::Var(_))
            && !matches!(base, Ty::Adt(adt, _) if adt.std_name().is_none() && !UNIVERSAL.contains(&wanted.as_str()));
        let only_reads = is_std
            && READING.contains(&wanted.as_str())
            && !matches!((base.as_std(), wanted.as_str()), (Some(_), "replace"))
            && !base.any(&|part| matches!(part, Ty::Ref(true, _)))
            // `BufRead` has a `split` and a `lines`, which move a `&[u8]` on.
            && !self.table.resolve(&receiver.ty).any(&|part| matches!(part, Ty::Ref(true, inner) if inner.any(&|ty| matches!(ty, Ty::Ref(..)))))
            && self.inherent(base, &wanted).is_none()
            && self.rivals(std::slice::from_ref(base), &wanted).is_empty()
            && !self.scope.module.macro_may_declare(&wanted)
            && !self.may_have_hidden_member(base, &wanted);
        let receiver = if only_reads {
            borrow(false, receiver)
        } else {
            Expr {
                at,
                kind: Kind::Receiver(receiver.into()),
                ty: Ty::Unknown,
            }
        };
        self.unseen(format!("`{wanted}`"), vec![receiver], args, at)
    }
}

/// Whether an impl of the library's is for a type, whatever is still unknown in it.
fn applies_for_certain(ty: &Ty, pattern: &Ty) -> bool {
    *pattern == Ty::Unknown
        || (ty.same_head(pattern)
            && ty
                .parts()
                .into_iter()
                .zip(pattern.parts())
                .all(|(a, b)| applies_for_certain(a, b)))
}
