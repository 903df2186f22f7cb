//! The stage's entry points: puts a function and its spec together as a goal, or works out a constant.

use super::call;
use super::code::program;
use super::shape::{self, Source};
use super::site::{Site, SiteKind};
use super::storage::{self, Need, Storage};
use super::value::{Slot, Val};
use super::{Condition, Flow, Frame, Lowerer, Stop, control, escape, expr, pattern, validity};
use crate::elaborate::Program;
use crate::elaborate::form::{Expr, Kind, Pat};
use crate::failure::{Failure, Result, Verdict};
use crate::infer::definitions::{Definitions, Scope};
use crate::infer::promise::Promises;
use crate::infer::{Unit, infer};
use crate::tokens::Loc;
use crate::ty::{Generics, Int, Mutability, Ty};
use crate::validate::{Valid, Validated, validate};
use prhl_core::frontend::{Execution, Goal};
use prhl_core::{Term, Triple};
use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

/// How many rounds of a loop in a spec are run before it is refused.
pub(super) const SPEC_ROUNDS: u32 = 300;

/// Reading and lowering so many expressions takes about as long as a million units of search. Fewer are not charged.
const CHARGED_EXPRESSIONS: usize = 4000;

/// A function and one of its specs.
#[derive(Clone)]
pub struct Subject {
    pub function: Valid,
    /// `None` for a hole.
    pub pre: Option<Valid>,
    pub post: Valid,
    /// The types that some of its generics were given, if any. That can refute, but never prove.
    pub generics: Generics,
    pub budget: u32,
    /// What earlier attempts have learnt, so that each need not find it out again.
    pub needs: RefCell<HashSet<Need>>,
}

/// What a later attempt at a spec may change.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// Tell the solver that all that is inside the inputs' sequences is valid, such as that strings are UTF-8.
    pub validity: bool,
    /// Inline recursive calls to this depth, and drop the runs that go deeper. That can refute, but never prove.
    pub recursion: Option<usize>,
    /// Leave out what has this cost or more. That can prove, but never refute.
    pub too_costly: Option<u8>,
}

impl Mode {
    /// The mode to try first.
    pub const COARSE: Mode = Mode {
        validity: false,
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

impl Clause {
    /// Where `pre` is undefined, it counts as false.
    pub fn is_true(&self) -> Term {
        self.defined.and(&self.holds)
    }

    /// Where `post` is undefined, it counts as true.
    pub(super) fn may_be_true(&self) -> Term {
        self.defined.not().or(&self.holds)
    }
}

/// A name, a value and its type.
pub type Named = (String, Val, Ty);

pub struct Lowered {
    pub goal: Goal,
    pub sites: Vec<Site>,
    /// The subject's.
    pub generics: Generics,
    /// Where each of the goal's hints is.
    pub hints: Vec<Loc>,
    /// The parameters on entry.
    pub parameters: Vec<Named>,
    /// The variables of the parameters that can change, as the function leaves them.
    pub finals: Vec<Named>,
    pub result: (Val, Ty),
    /// The parts of `pre` between its outermost `&&`s.
    pub pre: Vec<Clause>,
    pub post: Clause,
    pub configuration: Vec<Condition>,
    /// The least cost among what was left out.
    pub left_out: Option<u8>,
    /// Whether that includes a callee's body, for which its spec stands.
    pub uses_contract: bool,
    /// Whether a recursive call was not inlined.
    pub recurs: bool,
    /// About what lowering has cost, in the units of the search's budget.
    pub work: u64,
}

/// Runs `attempt` until it knows what storage each variable needs. `None` if no run gets to its end.
fn with_storage<T>(
    needs: &mut HashSet<Need>,
    mut attempt: impl FnMut(Storage) -> Flow<T>,
) -> Result<Option<T>> {
    loop {
        let storage = Storage {
            needs: needs.clone(),
            ..Storage::default()
        };
        let result = attempt(storage.clone());
        let missing = storage.missing.take();
        match result {
            _ if !missing.is_empty() => needs.extend(missing),
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Diverged) => return Ok(None),
            Err(Stop::Again(need)) => _ = needs.insert(need),
            Err(Stop::Refused(failure) | Stop::Fatal(failure)) => return Err(failure),
        }
    }
}

pub fn lower(validated: &Validated, subject: &Subject, mode: Mode) -> Result<Lowered> {
    let mut needs = subject.needs.take();
    let lowered = with_storage(&mut needs, |storage| {
        let cx = Lowerer::new(validated, Frame::new(&subject.function), storage);
        function(
            Lowerer {
                subject: Some(subject),
                mode,
                ..cx
            },
            subject,
        )
    })?;
    // In more detail, what had to be given up here may be followed.
    needs.retain(|need| matches!(need, Need::Arrays(_) | Need::Unseen(_)));
    subject.needs.replace(needs);
    let uninhabited = || {
        Failure::unsupported(
            subject.function.value.at,
            "a function that can never be called",
            "take the spec off",
        )
    };
    lowered.ok_or_else(uninhabited)
}

/// The value of a constant expression of a scalar type, if it can be worked out.
pub fn constant(
    definitions: &Definitions,
    written: &syn::Expr,
    scope: &Scope,
    ty: &Ty,
) -> Option<Int> {
    let promises = Promises::default();
    let (body, _) = infer(definitions, &promises, Unit::Constant(written, scope, ty))
        .ok()
        .filter(|_| ty.is_scalar())?;
    let program = Program::new(definitions, &promises, scope);
    let function = validate(&program, program.elaborate(&body).ok()?).ok()?;
    let validated = Validated::new(&program);
    let value = with_storage(&mut HashSet::new(), |storage| {
        let mut cx = Lowerer::new(&validated, Frame::new(&function), storage);
        let value = expr::value(&mut cx, &function.value)?;
        Ok(call::evaluated(&cx, &cx.code, &value).filter(|_| cx.findings.configuration.is_empty()))
    });
    super::arithmetic::number(value.ok()???.term())
        .as_int()
        .cloned()
}

fn function(mut cx: Lowerer, subject: &Subject) -> Flow<Lowered> {
    let function = &subject.function;
    let parameters = inputs(&mut cx, function)?;
    let args = Vec::from_iter(parameters.iter().map(|(_, value, _)| value.clone()));
    let pre = precondition(&mut cx, subject.pre.as_ref(), &args)?;
    let entry = on_entry(&mut cx, &subject.post, &args)?;
    cx.frame = Rc::new(Frame {
        entry: entry.clone(),
        is_annotated: true,
        ..Frame::new(function)
    });
    enter(&mut cx, &parameters)?;
    let finals: Vec<Option<Slot>> = cx.frame.locals.borrow()[..entry.len()].to_vec();
    let result = body(&mut cx, function)?;
    let post = postcondition(&mut cx, &subject.post, entry, &finals, &result)?;
    if let Some(site) = cx.findings.approximation {
        escape::may_panic(&mut cx, site)?;
    }

    let triple = Triple::new(
        &Term::all(pre.iter().map(Clause::is_true)),
        &program(&cx.code).0,
        &post.may_be_true(),
    );
    let findings = cx.findings;
    Ok(Lowered {
        goal: goal(triple, &findings, subject.budget),
        generics: subject.generics.clone(),
        hints: findings.hints.iter().map(|(_, at)| *at).collect(),
        sites: findings.sites,
        parameters,
        finals: changeable(function, &finals),
        result: (result, function.value.ty.clone()),
        pre,
        post,
        configuration: findings.configuration,
        left_out: findings.left_out,
        uses_contract: findings.uses_contract,
        recurs: findings.recurs,
        work: (cx.expressions / CHARGED_EXPRESSIONS) as u64 * 1_000_000,
    })
}

/// Binds the annotated function's parameters to its inputs.
fn enter(cx: &mut Lowerer, parameters: &[(String, Val, Ty)]) -> Flow<()> {
    let mut stored = Vec::new();
    for (name, value, ty) in parameters {
        stored.push(lend(cx, name, value, ty)?);
        let destructors = cx.program().destructors(ty);
        call::destructors(cx, &destructors)?;
    }
    call::bind_parameters(cx, &stored)
}

/// The function's result. One that never returns gets an unknown, so that `post` can still be lowered.
fn body(cx: &mut Lowerer, function: &Valid) -> Flow<Val> {
    let (code, result) = cx.block(|cx| expr::value(cx, &function.value))?;
    cx.code.extend(code);
    match result {
        Some(result) => Ok(result),
        None => shape::unknown(cx, &function.value.ty, "the result"),
    }
}

fn goal(triple: Triple, findings: &super::Findings, budget: u32) -> Goal {
    let (mut unseen, mut overflows) = (Vec::new(), Vec::new());
    for (label, site) in findings.sites.iter().enumerate() {
        match site.kind {
            SiteKind::Unseen(_) | SiteKind::Recursion => unseen.push(label),
            SiteKind::Overflow => overflows.push(label),
            _ => {}
        }
    }
    // A counterexample is made small in this order: the build, the lengths, and the rest.
    let mut inputs = findings.inputs.clone();
    inputs.sort_by_cached_key(|input| {
        let name = input.term.to_string();
        (!name.starts_with("cfg("), !name.ends_with(".len"))
    });
    let hints = findings.hints.iter().map(|(hint, _)| hint.clone());
    Goal {
        triple,
        hints: hints.collect(),
        inputs,
        unseen,
        avoid: vec![overflows],
        budget,
        spent: 0,
        is_draft: false,
    }
}

fn inputs(cx: &mut Lowerer, function: &Valid) -> Flow<Vec<Named>> {
    let mut parameters = Vec::new();
    for (index, (pat, ty)) in function.params.iter().enumerate() {
        let name = match pat {
            Pat::Bind { local, .. } => function.locals[*local].name.clone(),
            _ => format!("argument{}", index + 1),
        };
        let value = shape::fresh(cx, ty, &name, Source::Input)?;
        let is_valid = validity::is_valid(cx, &value, ty, cx.mode.validity)?;
        cx.fact(&is_valid);
        parameters.push((name, value, ty.clone()));
    }
    Ok(parameters)
}

fn changeable(function: &Valid, slots: &[Option<Slot>]) -> Vec<Named> {
    let mut found = Vec::new();
    for (local, slot) in function.locals.iter().zip(slots) {
        if let Some(slot) = slot
            .as_ref()
            .filter(|_| local.is_mutable || matches!(local.ty, Ty::Ref(Mutability::Mutable, _)))
        {
            found.push((local.name.clone(), slot.get(), local.ty.clone()));
        }
    }
    found
}

/// Gives what each `&mut` in an input leads to a variable of its own, so that the input keeps its value.
fn lend(cx: &mut Lowerer, name: &str, value: &Val, ty: &Ty) -> Flow<Val> {
    match (value, ty) {
        _ if !value.has_handle() => Ok(value.clone()),
        (Val::Mut(loan), Ty::Ref(Mutability::Mutable, pointee)) => {
            let inner = lend(cx, name, &loan.slot.get(), pointee)?;
            Ok(Val::loan(
                storage::allocate(cx, name, pointee, &inner)?,
                pointee,
            ))
        }
        (_, Ty::Owned(_, pointee)) => lend(cx, name, value, pointee),
        (Val::Record(_), Ty::Adt(..)) if ty.is_enum() => {
            let mut variants = Vec::new();
            for (index, variant) in cx.program().layout(ty).variants.iter().enumerate() {
                variants.push(lend(cx, name, value.variant(index), &variant.as_tuple())?);
            }
            Ok(Val::of_enum(value.tag().clone(), variants))
        }
        (Val::Record(_), Ty::Adt(..) | Ty::Tuple(_)) => {
            let layout = cx.program().layout(ty);
            let fields = layout.variants[0].fields.iter().map(|field| {
                lend(
                    cx,
                    &format!("{name}.{}", field.name),
                    value.field(field.index),
                    &field.ty,
                )
            });
            Ok(Val::Record(fields.collect::<Flow<_>>()?))
        }
        _ => Ok(value.clone()),
    }
}

/// The parameters' variables, bound to values for good.
pub(super) fn on_entry(cx: &mut Lowerer, post: &Valid, args: &[Val]) -> Flow<Rc<[Option<Slot>]>> {
    let frame = Rc::new(Frame::new(post));
    cx.in_frame(frame.clone(), |cx| call::bind_parameters(cx, args))?;
    Ok(frame
        .locals
        .borrow()
        .iter()
        .take_while(|slot| slot.is_some())
        .cloned()
        .collect())
}

pub(super) fn precondition(
    cx: &mut Lowerer,
    pre: Option<&Valid>,
    args: &[Val],
) -> Flow<Vec<Clause>> {
    fn conjuncts(claim: &Expr) -> Vec<&Expr> {
        match &claim.kind {
            Kind::And(left, right) if !pattern::binds(claim) => {
                [conjuncts(left), conjuncts(right)].concat()
            }
            _ => vec![claim],
        }
    }
    let Some(pre) = pre else {
        return Ok(Vec::new());
    };
    cx.in_frame(Rc::new(Frame::new(pre)), |cx| {
        call::bind_parameters(cx, args)?;
        conjuncts(&pre.value)
            .into_iter()
            .map(|part| clause(cx, part))
            .collect()
    })
}

pub(super) fn postcondition(
    cx: &mut Lowerer,
    post: &Valid,
    entry: Rc<[Option<Slot>]>,
    finals: &[Option<Slot>],
    result: &Val,
) -> Flow<Clause> {
    let frame = Frame {
        entry,
        ..Frame::new(post)
    };
    frame.locals.borrow_mut()[..finals.len()].clone_from_slice(finals);
    let (pat, ty) = post
        .params
        .last()
        .expect("the result is a parameter of `post`");
    let clause = cx.in_frame(Rc::new(frame), |cx| {
        summary(cx, |cx| {
            let matches = pattern::match_and_bind(cx, pat, &Slot::of(result.clone()), ty)?;
            control::branch(
                cx,
                &matches,
                None,
                |cx| expr::value(cx, &post.value),
                |_| Ok(Val::truth(false)),
            )
        })
    })?;
    Ok(Clause {
        at: post.value.at,
        ..clause
    })
}

pub(super) fn clause(cx: &mut Lowerer, claim: &Expr) -> Flow<Clause> {
    cx.located(claim.at, |cx| {
        Ok(Clause {
            at: claim.at,
            ..summary(cx, |cx| expr::fleeting(cx, claim))?
        })
    })
}

/// What some code that has no effects computes, as terms.
pub(super) fn summary(
    cx: &mut Lowerer,
    lower: impl FnOnce(&mut Lowerer) -> Flow<Val>,
) -> Flow<Clause> {
    let count = cx.variables.count();
    let outer = std::mem::replace(&mut cx.in_spec, true);
    let lowered = cx.block(lower);
    cx.in_spec = outer;
    let (code, value) = lowered?;
    let value = value.map_or(Term::bool(false), |value| value.term().clone());
    let (program, _) = program(&code);
    let run = Execution::new(
        &program,
        if program.has_loop() { SPEC_ROUNDS } else { 0 },
        &[&value],
    );
    let (defined, holds) = (
        run.ends_in(&Term::bool(true)),
        run.value(&value).unwrap_or(Term::bool(false)),
    );
    if let Some(site) = run.stopped.first().and_then(|(cmd, _)| cmd.site()) {
        let help = "use `.all(..)`, `.any(..)`, `.count()` or `.sum()`, or name the helper that has the loop in `pure(..)`";
        return Err(Stop::Fatal(Failure::unsupported(
            cx.findings.sites[site].anchor,
            "this loop in a spec",
            help,
        )));
    }
    let decisive = run
        .choices
        .iter()
        .find(|choice| defined.mentions(&choice.symbol) || holds.mentions(&choice.symbol));
    if let Some(site) = decisive.and_then(|choice| choice.site) {
        return Err(Stop::Fatal(not_a_function(&cx.findings.sites[site])));
    }
    if !cx.variables.assigned_among(&program, count).is_empty() {
        return Err(Stop::Fatal(
            Verdict::Malformed.at(cx.anchor, "a spec cannot change anything"),
        ));
    }
    Ok(Clause {
        at: cx.at,
        defined,
        holds,
    })
}

/// Why a spec cannot use what is chosen at a site.
fn not_a_function(site: &Site) -> Failure {
    let mut help = "state the spec with values that are modelled".to_string();
    let SiteKind::Unseen(unseen) = &site.kind else {
        return Failure::unsupported(
            site.anchor,
            "a spec that depends on `choose()`, which cannot be seen into",
            &help,
        );
    };
    let mut what = format!(
        "a spec that depends on {}, which cannot be seen into",
        unseen.what
    );
    if let Some(cause) = unseen
        .cause
        .as_ref()
        .and_then(|cause| cause.text.lines().next())
    {
        what += &format!("\nnote: what stands in the way is {cause}");
    }
    if unseen.could_be_pure {
        help = format!(
            "if it depends only on its arguments and changes nothing, say so with `pure({})`",
            unseen.what.trim_matches('`')
        );
    }
    Failure::unsupported(site.anchor, what, &help)
}
