//! Calls. A helper is inlined if it can be, and is otherwise an unseen call or, if the user vouches for it, a function.

use super::shape::Source;
use super::site::SiteKind;
use super::value::{Place, Val};
use super::{Flow, Frame, Lowerer, Mode, Stop};
use crate::failure::{Failure, MOVE_IT_OUT};
use crate::hir::{Body, Callee, Expr, Kind};
use crate::limits;
use crate::resolve::{Item, library};
use crate::ty::Ty;
use prhl_core::frontend::Execution;
use prhl_core::{Cmd, Term};
use std::rc::Rc;

/// How many rounds of each loop are run to work out a constant.
pub const CONSTANT_ROUNDS: u32 = 1100;

fn is_part_of_a_model(item: &Item) -> bool {
    item.in_library()
        && item.has_attribute("private")
        && (item.has_body() || item.has_attribute("built_in"))
}

impl Lowerer<'_> {
    pub(super) fn call(&mut self, callee: &Callee, args: Vec<Val>) -> Flow<Val> {
        let item = callee.item;
        let depth = self.calls.iter().filter(|other| other.is(item)).count();
        if let Some((subject, mode)) = self
            .subject
            .filter(|_| self.session.home.item.is_some_and(|own| own.is(item)) && !self.in_spec)
        {
            match mode.recursion {
                Some(limit) if depth >= limit => return self.panic(),
                None if callee.params == subject.signature.params => {
                    return self.induction(subject, callee, args);
                }
                _ => {}
            }
        }
        let owner = callee.generic("Self").and_then(|ty| {
            if let Ty::Adt(adt, _) = ty {
                Some(adt.0.name.as_str())
            } else {
                None
            }
        });
        let is_left_out = self.leaves_out(callee);
        let is_pure =
            self.session.is_pure(owner, &item.name) || (is_left_out && callee.result.is_scalar());
        let sites = self.sites.len();
        let may_recur = item.in_library()
            || self
                .subject
                .is_some_and(|(_, mode)| mode.recursion.is_some_and(|limit| depth < limit));
        let inlined = match self.calls.iter().filter(|item| !item.in_library()).count() {
            _ if is_left_out => Err(self.refuse("this method", MOVE_IT_OUT)),
            _ if depth > 0 && !may_recur => {
                Err(self.refuse("a recursive helper", "give it a spec of its own"))
            }
            limits::INLINING.. => Err(Stop::Refused(limits::exceeded(
                self.anchor,
                format!(
                    "helpers that call helpers more than {} deep",
                    limits::INLINING
                ),
            ))),
            _ => self.block(|this| this.inline(callee, &args)),
        };
        let is_opaque = |this: &Self| {
            this.sites[sites..].iter().any(|site| {
                matches!(
                    site.kind,
                    SiteKind::Unseen(..) | SiteKind::Choose | SiteKind::Loop
                )
            })
        };
        match inlined {
            Ok((mut code, value)) if !is_pure || !is_opaque(self) => {
                if item.function().is_none()
                    && let Some(value) = value
                        .as_ref()
                        .and_then(|value| self.evaluated(&code, value))
                {
                    return Ok(value);
                }
                self.code.append(&mut code);
                value.ok_or(Stop::Diverged)
            }
            Ok(_) | Err(Stop::Refused(_))
                if is_pure
                    || (item.function().is_none()
                        && !callee.result.any(&|ty| *ty == Ty::Unknown)) =>
            {
                let mut terms = Vec::new();
                args.iter()
                    .zip(&callee.params)
                    .try_for_each(|(arg, ty)| self.argument_terms(arg, ty, &mut terms))?;
                let generics = callee.generics.iter().map(|(_, ty)| ty.clone()).collect();
                self.applied(&self.session.symbol(item, generics), &terms, &callee.result)
            }
            // An unknown in one part of the model would not cover what std's method does here.
            Err(refusal @ Stop::Refused(_)) if is_part_of_a_model(item) => Err(refusal),
            Err(Stop::Refused(failure)) => {
                let site = self.site(SiteKind::Unseen(
                    format!("`{}`", item.name),
                    Some(failure).filter(|_| !item.in_library()),
                ));
                args.iter()
                    .zip(&callee.params)
                    .try_for_each(|(arg, ty)| self.escape(arg, ty, site))?;
                self.unseen_result(&callee.result, site)
            }
            other => other.map(|_| Val::Absent),
        }
    }

    /// Whether a function of the library's is too costly for this attempt. A spec can do without only a scalar result,
    /// which stays a function of the arguments. What else it needs, the code that follows gets too.
    fn leaves_out(&mut self, callee: &Callee) -> bool {
        let marks = callee
            .item
            .attributes
            .iter()
            .filter(|_| callee.item.in_library());
        let cost: Option<u8> = marks.filter(|mark| mark.name == "cost").find_map(|mark| {
            mark.rest
                .clone()
                .into_iter()
                .last()?
                .to_string()
                .parse()
                .ok()
        });
        let (
            Some(cost),
            Some((
                _,
                Mode {
                    too_costly: Some(limit),
                    ..
                },
            )),
        ) = (cost, &mut self.subject)
        else {
            return false;
        };
        if self.in_spec && !callee.result.is_scalar() {
            *limit = (cost + 1).max(*limit);
        }
        self.left_out = self
            .left_out
            .into_iter()
            .chain((cost >= *limit).then_some(cost))
            .min();
        cost >= *limit
    }

    /// What a call that is not seen returns. A run is marked as having made the call even if that has no value.
    pub(super) fn unseen_result(&mut self, ty: &Ty, site: usize) -> Flow<Val> {
        let value = self.fresh(ty, "unknown", Source::Unknown(site))?;
        if value.leaves().is_empty() && !self.in_spec {
            self.emit(Cmd::if_else(&Term::bool(true), Cmd::skip(), Cmd::skip()).at(site));
        }
        Ok(value)
    }

    fn inline(&mut self, callee: &Callee, args: &[Val]) -> Flow<Val> {
        if callee.item.in_library() && callee.item.has_attribute("built_in") {
            return self.built_in(callee, args);
        }
        if callee.item.in_library() && callee.item.function().is_some() && !callee.item.has_body() {
            return Err(self.refuse("this method", MOVE_IT_OUT));
        }
        let body: Rc<Body> = self.session.body(callee).map_err(Stop::Refused)?;
        self.calls.push(callee.item);
        let value = self.in_frame(Frame::new(&body, Vec::new()), |this| {
            this.bind_parameters(args)?;
            this.value(&body.value)
        });
        self.calls.pop();
        value
    }

    /// Binds the current body's parameters.
    pub(super) fn bind_parameters(&mut self, args: &[Val]) -> Flow<()> {
        let body = self.frame.body.clone();
        body.params
            .iter()
            .zip(args)
            .try_for_each(|((pat, ty), arg)| {
                self.match_and_bind(pat, &Place::of(arg.clone()), &self.ty(ty))
                    .map(drop)
            })
    }

    /// Calls a method of the library's, which does not name its impl's generics.
    pub(super) fn call_library(
        &mut self,
        owner: &str,
        name: &str,
        args: Vec<(Val, Ty)>,
        result: Ty,
    ) -> Flow<Val> {
        let item = library().member(owner, name).expect("the library has it");
        let own = args[0].1.peeled().clone();
        self.call_own(item, &own, args, &result)
    }

    /// Calls a closure that the caller knows by the type `ty`.
    pub(super) fn invoke(&mut self, closure: &Val, ty: &Ty, args: Vec<Val>) -> Flow<Val> {
        let (types, result) = (ty.parts(), ty.parts()[args.len()]);
        let Val::Closure(closure, frame) = closure else {
            let site = self.unseen_site(&format!("what the closure in `{}` does", self.at.brief()));
            args.iter()
                .zip(types)
                .try_for_each(|(arg, ty)| self.escape(arg, ty, site))?;
            return self.unseen_result(result, site);
        };
        let value = self.in_frame(frame.clone(), |this| {
            for (((pat, own), arg), given) in closure.params.iter().zip(args).zip(types) {
                let own = this.ty(own);
                let arg = this.convert(arg, given, &own)?;
                this.match_and_bind(pat, &Place::of(arg), &own)?;
            }
            this.value(&closure.body)
        })?;
        self.convert(value, &frame.ty(&closure.body.ty), result)
    }

    pub(super) fn foreign_pure_call(&mut self, key: &str, args: &[Expr], ty: &Ty) -> Flow<Val> {
        let (mut key, mut terms) = (key.to_string(), Vec::new());
        for arg in args {
            // The function may be generic, so what it makes of a number may depend on the number's type.
            let own = self.ty(&arg.ty);
            match &arg.kind {
                Kind::Literal(n) if matches!(own, Ty::Unknown | Ty::Exact) => {
                    terms.push(Term::int(n.clone()))
                }
                _ => {
                    let value = self.value(arg)?;
                    self.argument_terms(&value, &own, &mut terms)?;
                }
            }
            key += &match own.peeled() {
                Ty::Opaque(_) | Ty::Unknown | Ty::Exact => " _".into(),
                Ty::Array(element, _) => format!(" [{element}]"),
                own => format!(" {own}"),
            };
        }
        self.applied(&key, &terms, ty)
    }

    /// The value of an uninterpreted function.
    fn applied(&mut self, name: &str, args: &[Term], ty: &Ty) -> Flow<Val> {
        if ty.any(&|part| matches!(part, Ty::Ref(true, _) | Ty::Iter(_) | Ty::Fn(_))) {
            return Err(self.refuse(
                "a pure function that returns a `&mut`, an iterator or a closure",
                "take it out of `pure(..)`",
            ));
        }
        let value = self.fresh(ty, name, Source::Function(args))?;
        self.note(&Term::bool(true), SiteKind::Pure(value.clone(), ty.clone()));
        Ok(value)
    }

    /// Why a spec cannot use what is chosen at a site.
    pub(super) fn not_a_function(&self, site: usize) -> Failure {
        let site = &self.sites[site];
        let (what, cause) = match &site.kind {
            SiteKind::Unseen(what, cause) => (
                what.as_str(),
                cause.as_ref().and_then(|cause| cause.text.lines().next()),
            ),
            _ => ("`choose()`", None),
        };
        let cause = cause.map_or(String::new(), |cause| {
            format!("\nnote: what stands in the way is {cause}")
        });
        let help = match what
            .strip_prefix('`')
            .and_then(|name| name.strip_suffix('`'))
            .filter(|name| *name != "choose()")
        {
            Some(name) => {
                format!(
                    "if it depends only on its arguments and changes nothing, say so with `pure({name})`"
                )
            }
            None => "state the spec with values that are modelled".into(),
        };
        Failure::unsupported(
            site.anchor,
            format!("a spec that depends on {what}, which cannot be seen into{cause}"),
            &help,
        )
    }

    /// The value of a constant, if running its code leaves nothing unknown but the function's constant arguments.
    pub(super) fn evaluated(&self, code: &[super::code::Stmt], value: &Val) -> Option<Val> {
        let run = Execution::new(&super::code::program(code).0, CONSTANT_ROUNDS, &[]);
        let ([end], [], []) = (
            run.finished.as_slice(),
            run.stopped.as_slice(),
            run.choices.as_slice(),
        ) else {
            return None;
        };
        let value = value.map(&mut |leaf| end.value(leaf));
        let is_known = |leaf: &Term| {
            leaf.free_vars()
                .iter()
                .all(|var| !self.births.contains_key(var))
        };
        (end.guard().as_bool() == Some(true) && value.leaves().iter().all(is_known))
            .then_some(value)
    }
}
