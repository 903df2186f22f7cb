//! Puts a function and its spec together as a goal.

use super::call::CONSTANT_ROUNDS;
use super::code::program;
use super::shape::Source;
use super::site::{Site, SiteKind};
use super::value::{Place, Val};
use super::{Flow, Frame, Lowerer, Stop};
use crate::check::{self, Scope, Signature};
use crate::failure::{Failure, Result};
use crate::hir::{Body, Callee, Dialect, Expr, Kind, Pat};
use crate::session::Session;
use crate::tokens::Loc;
use crate::ty::Ty;
use prhl_core::frontend::{Execution, Goal};
use prhl_core::{Term, Triple};
use std::collections::HashSet;
use std::rc::Rc;

/// A function and one of its specs, checked.
pub struct Subject<'a> {
    pub signature: &'a Signature,
    pub body: Rc<Body>,
    /// `None` for a hole.
    pub pre: Option<Rc<Body>>,
    pub post: Rc<Body>,
    pub budget: u32,
}

/// What a second attempt at a spec may change.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// Tell the solver that the strings among the inputs are UTF-8, which is true but seldom matters.
    pub utf8: bool,
    /// Inline recursive calls to this depth, and drop the runs that go deeper. That can refute, but never prove.
    pub recursion: Option<usize>,
    /// Leave out the library's functions that are marked with this cost or more. That can prove, but never refute.
    pub too_costly: Option<u8>,
}

impl Mode {
    /// The mode to try first.
    pub const COARSE: Mode = Mode {
        utf8: false,
        recursion: None,
        too_costly: Some(1),
    };
}

/// A condition of the spec language.
#[derive(Clone)]
pub struct Clause {
    pub at: Loc,
    /// That evaluating it does not panic.
    pub defined: Term,
    pub holds: Term,
}

pub struct Lowered {
    pub goal: Goal,
    pub sites: Vec<Site>,
    /// Where each of the goal's hints is.
    pub hints: Vec<Loc>,
    /// Each parameter's name, its value on entry, and its type.
    pub parameters: Vec<(String, Val, Ty)>,
    /// The variables of the parameters that can change, as the function leaves them.
    pub finals: Vec<(String, Val, Ty)>,
    pub result: (Val, Ty),
    /// The parts of `pre` between its outermost `&&`s.
    pub pre: Vec<Clause>,
    pub post: Clause,
    pub configuration: Vec<(String, Term)>,
    pub strings: Vec<Val>,
    /// The least cost among the functions that were left out.
    pub left_out: Option<u8>,
}

/// Runs `attempt` until it knows which variables are volatile.
fn settled<T>(mut attempt: impl FnMut(HashSet<String>) -> Flow<T>) -> Result<Option<T>> {
    let mut volatile = HashSet::new();
    loop {
        match attempt(volatile.clone()) {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Diverged) => return Ok(None),
            Err(Stop::Again(owner)) => volatile.insert(owner),
            Err(Stop::Refused(failure) | Stop::Fatal(failure)) => return Err(failure),
        };
    }
}

pub fn lower(session: &Session, subject: &Subject, mode: Mode) -> Result<Lowered> {
    let attempt = |volatile| {
        let lowerer = Lowerer::new(session, Frame::new(&subject.body, Vec::new()), volatile);
        Lowerer {
            subject: Some((subject, mode)),
            ..lowerer
        }
        .function(subject, mode)
    };
    Ok(settled(attempt)?.expect("a function that never returns still has a goal"))
}

/// The value of a constant expression of a scalar type, if it can be worked out.
pub fn constant(session: &Session, expr: &syn::Expr, scope: &Scope, ty: &Ty) -> Option<Term> {
    let body = Rc::new(
        check::constant(session, Dialect::Rust, expr, scope, ty)
            .ok()
            .filter(|_| ty.is_scalar())?,
    );
    let attempt = |volatile| {
        let mut lowerer = Lowerer::new(session, Frame::new(&body, Vec::new()), volatile);
        let value = lowerer.value(&body.value)?;
        Ok(lowerer
            .evaluated(&lowerer.code, &value)
            .filter(|_| lowerer.configuration.is_empty()))
    };
    Some(settled(attempt).ok()???.term().clone())
}

fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    fn binds(expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Test(..))
            || matches!(&expr.kind, Kind::And(a, b) if binds(a) || binds(b))
    }
    match &expr.kind {
        Kind::And(a, b) if !binds(expr) => [conjuncts(a), conjuncts(b)].concat(),
        _ => vec![expr],
    }
}

impl Lowerer<'_> {
    fn function(mut self, subject: &Subject, mode: Mode) -> Flow<Lowered> {
        let (body, mut parameters) = (&subject.body, Vec::new());
        for (place, ((pat, _), ty)) in body
            .params
            .iter()
            .zip(&subject.signature.params)
            .enumerate()
        {
            let name = if let Pat::Bind(local, ..) = pat {
                body.locals[*local].name.clone()
            } else {
                format!("argument{}", place + 1)
            };
            parameters.push((
                name.clone(),
                self.fresh(ty, &name, Source::Input)?,
                ty.clone(),
            ));
        }
        for string in self.strings.clone().into_iter().filter(|_| mode.utf8) {
            let valid = self.summary(|this| {
                this.call_library("str", "is_utf8", vec![(string, Ty::Str.shared())], Ty::Bool)
            })?;
            self.assume(&valid.holds);
        }
        let args: Vec<Val> = parameters
            .iter()
            .map(|(_, value, _)| value.clone())
            .collect();
        let (pre, entry) = (self.pre(subject, &args)?, self.entry(subject, &args)?);
        self.frame = Frame::new(body, entry.clone());
        let stored = parameters
            .iter()
            .map(|(name, value, ty)| self.lend(name, value, ty))
            .collect::<Flow<Vec<_>>>()?;
        self.bind_parameters(&stored)?;
        let finals: Vec<_> = self.frame.locals.borrow()[..entry.len()].to_vec();
        let (mut code, result) = self.block(|this| this.value(&body.value))?;
        self.code.append(&mut code);
        let ty = subject.signature.result.clone();
        let result = result.map_or_else(|| self.unknown(&ty, "the result"), Ok)?;
        let post = self.post(subject, entry, &finals, &result)?;

        let triple = Triple::new(
            &Term::all(pre.iter().map(Clause::is_true)),
            &program(&self.code).0,
            &post.may_be_true(),
        );
        let of_kind = |test: fn(&SiteKind) -> bool| {
            (0..self.sites.len())
                .filter(|&site| test(&self.sites[site].kind))
                .collect()
        };
        let (unseen, overflows) = (
            of_kind(|kind| matches!(kind, SiteKind::Unseen(..) | SiteKind::Recursion)),
            of_kind(|kind| matches!(kind, SiteKind::Overflow)),
        );
        let (hints, places) = self.hints.into_iter().unzip();
        // Lengths are made small first.
        self.inputs.sort_by_key(|input| {
            (
                !input.term.to_string().starts_with("cfg("),
                !input.term.to_string().ends_with(".len"),
            )
        });
        let goal = Goal {
            triple,
            hints,
            inputs: self.inputs,
            unseen,
            avoid: vec![overflows],
            budget: subject.budget,
        };
        let changes = |(local, place): (&crate::hir::Local, &Option<Place>)| {
            let ty = body.table.resolve(&local.ty);
            (local.mutable || matches!(ty, Ty::Ref(true, _)))
                .then(|| Some((local.name.clone(), place.as_ref()?.get(), ty)))?
        };
        let finals = body
            .locals
            .iter()
            .zip(&finals)
            .filter_map(changes)
            .collect();
        let (sites, configuration, strings) = (self.sites, self.configuration, self.strings);
        Ok(Lowered {
            goal,
            sites,
            hints: places,
            parameters,
            finals,
            result: (result, ty),
            pre,
            post,
            configuration,
            strings,
            left_out: self.left_out,
        })
    }

    /// Gives what each `&mut` in an input leads to a variable of its own, so that the input keeps its value.
    fn lend(&mut self, name: &str, value: &Val, ty: &Ty) -> Flow<Val> {
        self.map_references(value, ty, &mut |this, place, pointee| {
            let inner = this.lend(name, &place.get(), pointee)?;
            this.allocate(name, pointee, &inner)
        })
    }

    /// A value with the place behind each outermost `&mut` in it replaced.
    fn map_references(
        &mut self,
        value: &Val,
        ty: &Ty,
        replace: &mut dyn FnMut(&mut Self, &Place, &Ty) -> Flow<Place>,
    ) -> Flow<Val> {
        let types: Vec<Ty> = match (value, ty) {
            (Val::Mut(place), Ty::Ref(true, pointee)) => {
                return Ok(Val::Mut(replace(self, place, pointee)?.into()));
            }
            (_, Ty::Ref(false, pointee) | Ty::Owned(_, pointee)) => {
                return self.map_references(value, pointee, replace);
            }
            (Val::Record(_), Ty::Adt(adt, args)) if adt.is_enum() => [Ty::Bool]
                .into_iter()
                .chain(
                    self.session
                        .variants(*adt, args)
                        .iter()
                        .cloned()
                        .map(Ty::Tuple),
                )
                .collect(),
            (Val::Record(_), Ty::Adt(..) | Ty::Tuple(_)) => self.session.field_types(ty, 0),
            _ => return Ok(value.clone()),
        };
        Ok(Val::Record(
            types
                .iter()
                .enumerate()
                .map(|(index, ty)| self.map_references(value.part(index), ty, replace))
                .collect::<Flow<_>>()?,
        ))
    }

    /// The parameters' variables, bound to values for good.
    fn entry(&mut self, subject: &Subject, args: &[Val]) -> Flow<Vec<Option<Place>>> {
        let frame = Frame::new(&subject.post, Vec::new());
        self.in_frame(frame.clone(), |this| this.bind_parameters(args))?;
        Ok(frame
            .locals
            .borrow()
            .iter()
            .take_while(|place| place.is_some())
            .cloned()
            .collect())
    }

    fn pre(&mut self, subject: &Subject, args: &[Val]) -> Flow<Vec<Clause>> {
        let Some(pre) = &subject.pre else {
            return Ok(Vec::new());
        };
        self.in_frame(Frame::new(pre, Vec::new()), |this| {
            this.bind_parameters(args)?;
            conjuncts(&pre.value)
                .into_iter()
                .map(|part| this.clause(part))
                .collect()
        })
    }

    fn post(
        &mut self,
        subject: &Subject,
        entry: Vec<Option<Place>>,
        finals: &[Option<Place>],
        result: &Val,
    ) -> Flow<Clause> {
        let frame = Frame::new(&subject.post, entry);
        frame.locals.borrow_mut()[..finals.len()].clone_from_slice(finals);
        let (pat, ty) = subject
            .post
            .params
            .last()
            .expect("the result is a parameter of `post`");
        let clause = self.in_frame(frame, |this| {
            this.summary(|this| {
                let matches = this.match_and_bind(pat, &Place::of(result.clone()), &this.ty(ty))?;
                this.branch(
                    &matches,
                    None,
                    |this| this.value(&subject.post.value),
                    |_| Ok(Val::Scalar(Term::bool(false))),
                )
            })
        });
        Ok(Clause {
            at: subject.post.value.at,
            ..clause?
        })
    }

    pub(super) fn clause(&mut self, claim: &Expr) -> Flow<Clause> {
        Ok(Clause {
            at: claim.at,
            ..self.located(claim, |this| this.summary(|this| this.fleeting(claim)))?
        })
    }

    /// What some code that has no effects computes, as terms.
    fn summary(&mut self, lower: impl FnOnce(&mut Self) -> Flow<Val>) -> Flow<Clause> {
        let (births, outer) = (
            self.births.len(),
            std::mem::replace(&mut self.in_spec, true),
        );
        let lowered = self.block(lower);
        self.in_spec = outer;
        let (code, value) = lowered?;
        let (program, value) = (
            program(&code).0,
            value.map_or(Term::bool(false), |value| value.term().clone()),
        );
        let run = Execution::new(
            &program,
            if program.has_loop() {
                CONSTANT_ROUNDS.min(300)
            } else {
                0
            },
            &[&value],
        );
        let (defined, holds) = (
            run.ends_in(&Term::bool(true)),
            run.value(&value).unwrap_or(Term::bool(false)),
        );
        if let Some(site) = run.stopped.first().and_then(|(cmd, _)| cmd.site()) {
            let help = "use `.all(..)`, `.any(..)`, `.count()` or `.sum()`, or name the helper that has the loop in `pure(..)`";
            return Err(Stop::Fatal(Failure::unsupported(
                self.sites[site].anchor,
                "this loop in a spec",
                help,
            )));
        }
        if let Some(site) = run
            .choices
            .iter()
            .find(|choice| defined.mentions(&choice.symbol) || holds.mentions(&choice.symbol))
            .and_then(|choice| choice.site)
        {
            return Err(Stop::Fatal(self.not_a_function(site)));
        }
        if !self.assigned_before(&program, births).is_empty() {
            return Err(Stop::Fatal(
                crate::failure::Verdict::Malformed.at(self.anchor, "a spec cannot change anything"),
            ));
        }
        Ok(Clause {
            at: self.at,
            defined,
            holds,
        })
    }

    /// A call of the function itself. It returns after fewer calls than this one does, so by induction its spec holds.
    pub(super) fn induction(
        &mut self,
        subject: &Subject,
        callee: &Callee,
        args: Vec<Val>,
    ) -> Flow<Val> {
        fn snapshot(this: &mut Lowerer, value: &Val, ty: &Ty) -> Flow<Val> {
            this.map_references(value, ty, &mut |this, place, pointee| {
                let now = this.read(place);
                snapshot(this, &now, pointee).map(Place::of)
            })
        }
        let before = args
            .iter()
            .zip(&callee.params)
            .map(|(arg, ty)| snapshot(self, arg, ty))
            .collect::<Flow<Vec<_>>>()?;
        let site = self.site(SiteKind::Recursion);
        args.iter()
            .zip(&callee.params)
            .try_for_each(|(arg, ty)| self.escape(arg, ty, site))?;
        let result = self.unseen_result(&callee.result, site)?;
        let mut finals = self.entry(subject, &args)?;
        for (local, place) in subject
            .body
            .locals
            .iter()
            .zip(&mut finals)
            .filter(|(local, _)| local.mutable)
        {
            *place = Some(Place::of(self.fresh(
                &subject.body.table.resolve(&local.ty),
                "unknown",
                Source::Unknown(site),
            )?));
        }
        let (pre, entry) = (self.pre(subject, &before)?, self.entry(subject, &before)?);
        let post = self.post(subject, entry, &finals, &result)?;
        self.assume(
            &post
                .may_be_true()
                .not()
                .or(&Term::all(pre.iter().map(Clause::is_true))),
        );
        Ok(result)
    }
}

impl Clause {
    /// Where `pre` is undefined, it counts as false.
    pub fn is_true(&self) -> Term {
        self.defined.and(&self.holds)
    }

    /// Where `post` is undefined, it counts as true.
    fn may_be_true(&self) -> Term {
        self.defined.not().or(&self.holds)
    }
}
