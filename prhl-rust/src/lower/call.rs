//! Calls. A function is inlined if it can be, and is otherwise an unseen call or, if the user vouches for it, a symbol.

use super::code::{Stmt, can_block, program};
use super::shape::{self, Source};
use super::site::{self, SiteKind};
use super::value::Val;
use super::{
    Flow, Frame, Lowerer, Stop, Subject, built_in, contract, escape, expr, iter, pattern, place,
    recursion, storage,
};
use crate::elaborate::Contract;
use crate::elaborate::form::{Definition, Expr, Instance, Kind, PlaceKind, Signature};
use crate::failure::{Failure, MOVE_IT_OUT};
use crate::limits;
use crate::resolve::{Item, ItemKind};
use crate::ty::{Dialect, Mutability, Ty};
use prhl_core::frontend::Execution;
use prhl_core::{Sort, Term};
use std::rc::Rc;

/// How many rounds of each loop are run to work out a constant.
const CONSTANT_ROUNDS: u32 = 1100;
/// The cost of running a pure function's body beside its symbol. It is above those in the library.
pub const PROMISED: u8 = 3;
/// The cost of lowering the loops of a callee that has a spec.
const CONTRACT: u8 = 1;

pub fn call(cx: &mut Lowerer, instance: &Instance, args: &[Expr]) -> Flow<Val> {
    let is_of_iterator =
        instance.item.in_library() && matches!(instance.generics.get("Self"), Some(Ty::Iter(_)));
    let values = escape::scramble_again(cx, |cx| {
        let mut values = Vec::new();
        for arg in args {
            let is_asked_for_items =
                is_of_iterator && values.is_empty() && instance.item.name != "by_ref";
            values.push(if is_asked_for_items {
                iterator_receiver(cx, arg)?
            } else {
                expr::value(cx, arg)?
            });
        }
        Ok(values)
    })?;
    // An iterator that is not followed may be of a type that defines the method for itself.
    if is_of_iterator
        && values
            .first()
            .is_some_and(|receiver| !matches!(receiver.peeled(), Val::Iter(..)))
        && !(instance.item.has_attribute("private") && is_part_of_a_model(cx, instance.item))
    {
        return apply(
            cx,
            &Instance {
                definition: Definition::Unseen,
                ..instance.clone()
            },
            values,
        );
    }
    apply(cx, instance, values)
}

/// A temporary is asked for items by this one call alone, so it does not matter what it would do once it has ended.
fn iterator_receiver(cx: &mut Lowerer, receiver: &Expr) -> Flow<Val> {
    let Kind::Borrow(Mutability::Mutable, borrowed) = &receiver.kind else {
        return expr::value(cx, receiver);
    };
    let PlaceKind::Temporary(_, iterator) = &*borrowed.kind else {
        return expr::value(cx, receiver);
    };
    cx.located(iterator.at, |cx| {
        let value = expr::value(cx, iterator)?;
        let slot = storage::store(cx, "temporary", &iterator.ty, &value)?;
        place::borrow(cx, slot, Mutability::Mutable, &iterator.ty)
    })
}

/// Whether one model calls another. An unknown in the callee's place would not cover what std's method does there, so what
/// is refused in it, or in a closure that it is handed, is refused for the caller too.
fn is_part_of_a_model(cx: &Lowerer, item: &Item) -> bool {
    let is_called_by_a_model =
        item.has_attribute("private") || cx.frame.dialect == Dialect::Library;
    item.in_library() && is_called_by_a_model && (item.has_body() || item.has_attribute("built_in"))
}

pub fn apply(cx: &mut Lowerer, instance: &Instance, args: Vec<Val>) -> Flow<Val> {
    let item = instance.item;
    let depth = cx
        .frame
        .callers
        .iter()
        .filter(|other| other.is(item))
        .count();
    if cx.mode.recursion.is_some_and(|limit| depth >= limit) && !cx.in_spec && !item.in_library() {
        return cx.panic();
    }
    if let Some(subject) = cx.subject
        && cx.mode.recursion.is_none()
        && !cx.in_spec
        && cx.program().is_self_call(instance)
    {
        return by_induction(cx, subject, instance, &args);
    }
    if is_left_out(cx, instance) {
        // A spec can do without the body of a function with a scalar result.
        let symbol = cx
            .program()
            .symbol(instance)
            .filter(|_| instance.signature.result.is_scalar());
        return match symbol {
            Some(symbol) => applied_instance(cx, &symbol, instance, &args),
            None => unseen(cx, instance, &args, None),
        };
    }
    let first_site = cx.findings.sites.len();
    match cx.block(|cx| inline(cx, instance, &args, depth)) {
        Ok(inlined) => use_body(cx, instance, &args, inlined, first_site),
        Err(Stop::Refused(failure)) if !is_part_of_a_model(cx, item) => {
            without_body(cx, instance, &args, depth, failure)
        }
        Err(stop) => Err(stop),
    }
}

/// A call of the annotated function, of which its own spec holds.
fn by_induction(
    cx: &mut Lowerer,
    subject: &Subject,
    instance: &Instance,
    args: &[Val],
) -> Flow<Val> {
    let own = subject.pre.clone().map(|pre| Contract {
        pre,
        post: subject.post.clone(),
    });
    cx.findings.recurs = true;
    let site = site::add(cx, SiteKind::Recursion);
    contract::call(cx, own.as_slice(), args, &instance.signature.result, site)
}

/// A call of a function whose body was refused.
fn without_body(
    cx: &mut Lowerer,
    instance: &Instance,
    args: &[Val],
    depth: usize,
    failure: Failure,
) -> Flow<Val> {
    if let Some(symbol) = symbol(cx, instance)? {
        return applied_instance(cx, &symbol, instance, args);
    }
    if depth > 0
        && !has_contract(cx, instance)
        && !instance.item.in_library()
        && let Some(value) = recursion::applied(cx, instance, args)?
    {
        return Ok(value);
    }
    unseen(cx, instance, args, Some(failure))
}

/// Puts an inlined body in place of its call, unless a value, a spec or a promise serves better.
fn use_body(
    cx: &mut Lowerer,
    instance: &Instance,
    args: &[Val],
    (code, value): (Vec<Stmt>, Option<Val>),
    first_site: usize,
) -> Flow<Val> {
    let item = instance.item;
    if item.kind != ItemKind::Fn
        && let Some(value) = value.as_ref().and_then(|value| evaluated(cx, &code, value))
    {
        return Ok(value);
    }
    let sites = &cx.findings.sites[first_site..];
    let has_loop = sites.iter().any(|site| matches!(site.kind, SiteKind::Loop));
    let has_unknown = sites
        .iter()
        .any(|site| matches!(site.kind, SiteKind::Unseen(_) | SiteKind::Choose));
    // A spec spares the search the callee's loops. If it says too little, they are lowered in the next attempt.
    if has_loop
        && !cx.program().may_be_promised(instance)
        && has_contract(cx, instance)
        && leaves_out(cx, CONTRACT)
    {
        cx.findings.uses_contract = true;
        return unseen(cx, instance, args, None);
    }
    // A model that is handed a closure or an iterator is no function of values, whatever is promised of its name.
    let can_be_promised = !item.in_library()
        || !item.has_body()
        || item.has_attribute("promisable")
        || !(args.iter().any(Val::has_handle)
            || instance.signature.result.any(&Ty::is_handle)
            || item.has_attribute("private"));
    if (has_unknown || has_loop)
        && can_be_promised
        && let Some(symbol) = symbol(cx, instance)?
    {
        return promised(cx, instance, &symbol, args, (code, value));
    }
    cx.code.extend(code);
    value.ok_or(Stop::Diverged)
}

fn applied_instance(
    cx: &mut Lowerer,
    symbol: &str,
    instance: &Instance,
    args: &[Val],
) -> Flow<Val> {
    let Signature { params, result } = &instance.signature;
    applied(cx, symbol, args.iter().zip(params), result)
}

/// The symbol for a constant, or for a function that the user vouches for.
fn symbol(cx: &Lowerer, instance: &Instance) -> Flow<Option<String>> {
    let is_function = match instance.item.kind {
        ItemKind::Fn => cx
            .program()
            .is_promised(instance, cx.in_spec)
            .map_err(Stop::Fatal)?,
        _ => !instance
            .signature
            .result
            .any(&|ty| *ty == Ty::Unknown || ty.is_handle()),
    };
    Ok(if is_function {
        cx.program().symbol(instance)
    } else {
        None
    })
}

/// A promise adds to what the body shows. Most proofs need only the promise, so the body is left out at first.
fn promised(
    cx: &mut Lowerer,
    instance: &Instance,
    symbol: &str,
    args: &[Val],
    (code, value): (Vec<Stmt>, Option<Val>),
) -> Flow<Val> {
    let ty = &instance.signature.result;
    let result = applied_instance(cx, symbol, instance, args)?;
    if cx.in_spec || instance.item.kind != ItemKind::Fn || leaves_out(cx, PROMISED) {
        return Ok(result);
    }
    cx.code.extend(code);
    let (mut computed, mut named) = (Vec::new(), Vec::new());
    shape::argument_terms(cx, &value.ok_or(Stop::Diverged)?, ty, &mut computed)?;
    shape::argument_terms(cx, &result, ty, &mut named)?;
    for (computed, named) in computed
        .iter()
        .zip(&named)
        .filter(|(term, _)| !matches!(term.sort(), Sort::Array(_)))
    {
        cx.assume(&computed.equals(named));
    }
    Ok(result)
}

fn has_contract(cx: &Lowerer, instance: &Instance) -> bool {
    !cx.in_spec
        && instance.definition == Definition::Body
        && !cx.validated.contracts(instance).is_empty()
}

fn unseen(
    cx: &mut Lowerer,
    instance: &Instance,
    args: &[Val],
    cause: Option<Failure>,
) -> Flow<Val> {
    let (item, result) = (instance.item, &instance.signature.result);
    let has_body = instance.definition == Definition::Body && !item.in_library();
    let is_refused = has_body && cause.is_some() && item.kind == ItemKind::Fn;
    let site = site::on_operands(
        cx,
        &format!("`{}`", item.name),
        args,
        cause.filter(|_| has_body),
    );
    if is_refused && item.module.is_local() {
        escape::may_panic(cx, site)?;
    }
    if item.in_library() {
        may_be_driven(cx, &instance.signature.params, site)?;
        if fills_own_collection(instance) {
            escape::may_panic(cx, site)?;
        }
    }
    if has_contract(cx, instance) {
        return contract::call(cx, &cx.validated.contracts(instance), args, result, site);
    }
    let value = escape::call(cx, args, result, site)?;
    let is_from_std = item.in_library()
        && !args
            .iter()
            .any(|arg| matches!(arg.peeled(), Val::Untracked(_)))
        && instance.definition != Definition::Unseen;
    match result {
        Ty::Iter(item) if is_from_std => Ok(iter::unknown(cx, item)),
        _ => Ok(value),
    }
}

/// Whether a function of the library's is too costly for this attempt. What a spec needs, the code gets too.
fn is_left_out(cx: &mut Lowerer, instance: &Instance) -> bool {
    let mark = instance
        .item
        .attributes
        .iter()
        .find(|mark| mark.name == "cost" && instance.item.in_library());
    let Some(cost) = mark.and_then(|mark| {
        mark.rest
            .clone()
            .into_iter()
            .last()?
            .to_string()
            .parse::<u8>()
            .ok()
    }) else {
        return false;
    };
    if cx.in_spec && !instance.signature.result.is_scalar() {
        cx.mode.too_costly = cx.mode.too_costly.map(|limit| limit.max(cost + 1));
    }
    leaves_out(cx, cost)
}

/// Whether a model takes its detailed form. A spec has no room for the loops of those that ask.
pub fn affords(cx: &mut Lowerer, cost: u8) -> bool {
    !cx.in_spec && !leaves_out(cx, cost)
}

pub fn leaves_out(cx: &mut Lowerer, cost: u8) -> bool {
    let is_too_costly = cx.mode.too_costly.is_some_and(|limit| cost >= limit);
    if is_too_costly {
        cx.findings.left_out = Some(cx.findings.left_out.map_or(cost, |least| least.min(cost)));
    }
    is_too_costly
}

/// `depth` is how many calls of the same item are being inlined already.
pub fn inline(cx: &mut Lowerer, instance: &Instance, args: &[Val], depth: usize) -> Flow<Val> {
    let item = instance.item;
    match instance.definition {
        Definition::BuiltIn(built_in) => return built_in::lower(cx, built_in, instance, args),
        Definition::Unseen => return cx.refuse("this method", MOVE_IT_OUT),
        Definition::Body => {}
    }
    if depth > 0 && !item.in_library() && cx.mode.recursion.is_none_or(|limit| depth >= limit) {
        // A generic function may well be called again at other types, on a part of what it was given.
        let is_generic = instance.generics.types().count() > usize::from(item.owner.is_some());
        if !is_generic || depth >= limits::GENERIC_RECURSION || cx.program().is_annotated(item) {
            cx.findings.recurs = true;
            return cx.refuse("a recursive helper", "give it a spec of its own");
        }
    }
    if cx.calls.iter().filter(|item| !item.in_library()).count() >= limits::INLINING {
        let what = format!(
            "helpers that call helpers more than {} deep",
            limits::INLINING
        );
        return Err(Stop::Refused(limits::exceeded(cx.anchor, what)));
    }
    if cx.storage.needs.contains(&storage::Need::unseen(item)) {
        let most = limits::EXPRESSIONS_IN_DEPENDENCY;
        let what =
            format!("a function of another crate that comes to more than {most} expressions");
        return Err(Stop::Refused(Failure::unsupported(
            cx.anchor,
            what,
            MOVE_IT_OUT,
        )));
    }
    let function = cx.validated.function(instance).map_err(Stop::Refused)?;
    if !item.in_library() {
        cx.findings.impl_calls += usize::from(cx.frame.dialect == Dialect::Library);
        storage::lend_to_user(cx, args)?;
    }
    let outer_call = cx.foreign_call;
    if !item.in_library() && !item.module.is_local() {
        cx.foreign_call.get_or_insert((item, cx.expressions));
    }
    cx.calls.push(item);
    let callers = cx.frame.callers.iter().copied().chain([item]).collect();
    let value = cx.in_frame(
        Rc::new(Frame {
            callers,
            ..Frame::new(&function)
        }),
        |cx| {
            bind_parameters(cx, args)?;
            expr::value(cx, &function.value)
        },
    );
    cx.calls.pop();
    cx.foreign_call = outer_call;
    value
}

/// Binds the current function's parameters, or as many as there are arguments for.
pub fn bind_parameters(cx: &mut Lowerer, args: &[Val]) -> Flow<()> {
    let function = cx.frame.function.clone();
    for ((pat, ty), arg) in function.params.iter().zip(args) {
        pattern::bind_value(cx, pat, arg.clone(), ty)?;
    }
    Ok(())
}

/// Calls a private method of the library's model of a type.
pub fn model(cx: &mut Lowerer, ty: &Ty, name: &str, args: Vec<Val>) -> Flow<Val> {
    apply(cx, &cx.program().model_method(ty, name), args)
}

/// The value of an uninterpreted function.
pub fn applied<'a>(
    cx: &mut Lowerer,
    symbol: &str,
    args: impl Iterator<Item = (&'a Val, &'a Ty)>,
    ty: &Ty,
) -> Flow<Val> {
    if ty.any(&Ty::is_handle) {
        return cx.refuse(
            "a pure function that returns a `&mut`, an iterator or a closure",
            "take it out of `pure(..)`",
        );
    }
    let mut terms = Vec::new();
    for (arg, ty) in args {
        shape::argument_terms(cx, arg, ty, &mut terms)?;
    }
    let value = shape::fresh(cx, ty, symbol, Source::Function(&terms))?;
    site::note(
        cx,
        &Term::bool(true),
        SiteKind::Pure(value.clone(), ty.clone()),
    );
    Ok(value)
}

/// Accounts for destructors that run at some later point. All that they can do to the model is to panic.
pub fn destructors(cx: &mut Lowerer, destructors: &[Instance]) -> Flow<()> {
    for destructor in destructors {
        if can_panic(cx, destructor)? {
            let owner = destructor
                .generics
                .get("Self")
                .expect("a destructor has a `Self`");
            let site = site::unseen(cx, &format!("whether dropping the `{owner}` panics"));
            escape::may_panic(cx, site)?;
        }
    }
    Ok(())
}

/// Accounts for the `next` of each of the crate's iterators that an unseen call is handed. It too may panic.
pub fn may_be_driven<'a>(
    cx: &mut Lowerer,
    types: impl IntoIterator<Item = &'a Ty>,
    site: usize,
) -> Flow<()> {
    for ty in types
        .into_iter()
        .map(Ty::peeled)
        .filter(|ty| ty.as_own().is_some_and(|adt| adt.0.module.is_local()))
    {
        let next = cx
            .program()
            .trait_method("Iterator", "next", vec![ty.clone()]);
        if let Some(next) = next
            && can_panic(cx, &next)?
        {
            escape::may_panic(cx, site)?;
        }
    }
    Ok(())
}

/// Whether one of std's methods hands its items to an impl of the crate's, such as that of `FromIterator`.
fn fills_own_collection(instance: &Instance) -> bool {
    fn is_own(ty: &Ty) -> bool {
        match ty.as_std() {
            Some(("Option" | "Result", [inside, ..])) => is_own(inside),
            _ if matches!(ty, Ty::Tuple(_)) => ty.parts().into_iter().any(is_own),
            _ => ty.as_own().is_some_and(|adt| adt.0.module.is_local()),
        }
    }
    ["collect", "partition", "product", "sum", "unzip"].contains(&instance.item.name.as_str())
        && is_own(&instance.signature.result)
}

/// Whether a method that takes nothing but its receiver can be seen to panic.
fn can_panic(cx: &mut Lowerer, method: &Instance) -> Flow<bool> {
    if method.definition != Definition::Body || cx.calls.iter().any(|item| item.is(method.item)) {
        return Ok(false);
    }
    let (_, receiver) =
        cx.block(|cx| shape::unknown(cx, &method.signature.params[0], "a receiver"))?;
    match cx.block(|cx| inline(cx, method, &[receiver.ok_or(Stop::Diverged)?], 0)) {
        Ok((code, _)) => Ok(can_block(&code)),
        Err(Stop::Refused(_)) => Ok(false),
        Err(stop) => Err(stop),
    }
}

/// The value of a constant, if running its code leaves nothing unknown but the function's constant arguments.
pub fn evaluated(cx: &Lowerer, code: &[Stmt], value: &Val) -> Option<Val> {
    if code.is_empty() {
        return value
            .leaves()
            .iter()
            .all(|leaf| cx.variables.is_constant(leaf))
            .then(|| value.clone());
    }
    let run = Execution::new(&program(code).0, CONSTANT_ROUNDS, &[]);
    let ([end], [], []) = (
        run.finished.as_slice(),
        run.stopped.as_slice(),
        run.choices.as_slice(),
    ) else {
        return None;
    };
    let value = value.map(&mut |leaf| end.value(leaf));
    let is_known = value
        .leaves()
        .iter()
        .all(|leaf| cx.variables.is_constant(leaf))
        && !value.any(&|part| matches!(part, Val::Mut(_)));
    (end.guard().as_bool() == Some(true) && is_known).then_some(value)
}
