//! Blocks and statements.

use super::control::Targets;
use super::{Checker, coerce, conditional, expr, macros, pattern, require_plain};
use crate::failure::{Failure, Result};
use crate::infer::typed::{Expr, Kind, Label, LocalId};
use crate::resolve::Attribute;
use crate::resolve::{ItemKind, Module, Namespace, Res};
use crate::tokens::{Loc, idents};
use crate::ty::Ty;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Stmt;

#[derive(Default)]
pub struct Deferred {
    pub hints: Vec<PendingHint>,
    conditionals: Vec<(Stmt, Context)>,
    /// How many closures are around the code that is being read.
    pub closures: usize,
}

pub struct PendingHint {
    pub label: Label,
    pub is_reverse: bool,
    pub tokens: TokenStream,
    pub at: Loc,
    pub context: Context,
}

/// What is in scope at some point.
#[derive(Clone)]
pub struct Context {
    visible: Vec<LocalId>,
    module: &'static Module,
    targets: Targets,
}

impl Deferred {
    /// Whether a statement that is still to be read may leave a loop.
    pub fn may_break(&self) -> bool {
        self.conditionals.iter().any(|(stmt, _)| {
            idents(stmt.to_token_stream())
                .iter()
                .any(|word| word == "break")
        })
    }
}

impl Context {
    pub(super) fn of(cx: &Checker) -> Context {
        Context {
            visible: cx.locals.visible.clone(),
            module: cx.scope.module,
            targets: cx.targets.clone(),
        }
    }

    pub(super) fn restore(&self, cx: &mut Checker) {
        cx.locals.visible = self.visible.clone();
        cx.targets.restore(&self.targets);
        cx.enter(self.module);
    }
}

pub fn braces(block: &syn::Block) -> Loc {
    Loc(
        block.brace_token.span.open(),
        block.brace_token.span.close(),
    )
}

pub fn block(cx: &mut Checker, block: &syn::Block, expected: Option<&Ty>) -> Result<Expr> {
    block_in(cx, block, cx.scope.module.block(block), expected)
}

/// Checks a block whose items are those of `inner`.
pub fn block_in(
    cx: &mut Checker,
    block: &syn::Block,
    inner: Option<&'static Module>,
    expected: Option<&Ty>,
) -> Result<Expr> {
    statements(cx, &block.stmts, inner, expected, braces(block))
}

pub fn unsafe_block(
    cx: &mut Checker,
    written: &syn::ExprUnsafe,
    expected: Option<&Ty>,
) -> Result<Expr> {
    let outer = std::mem::replace(&mut cx.in_unsafe, true);
    let inner = block(cx, &written.block, expected);
    cx.in_unsafe = outer;
    let inner = inner?;
    let ty = inner.ty.clone();
    Ok(inner.wrap(Kind::Unsafe, ty))
}

pub fn statements(
    cx: &mut Checker,
    stmts: &[Stmt],
    inner: Option<&'static Module>,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let (outer, count) = (cx.scope.module, cx.locals.visible.len());
    let hidden = inner.map(|_| cx.locals.visible.clone());
    if let Some(inner) = inner {
        enter_items(cx, inner, at)?;
    }
    let (mut statements, mut tail) = (Vec::new(), None);
    let last = stmts
        .iter()
        .rposition(|stmt| !matches!(stmt, Stmt::Item(_)));
    for (index, stmt) in stmts
        .iter()
        .enumerate()
        .filter(|(_, stmt)| !matches!(stmt, Stmt::Item(_)))
    {
        let is_tail = Some(index) == last && !has_semicolon(stmt);
        if !conditions(stmt).is_empty() {
            statements.push(deferred(cx, stmt, is_tail, expected, at)?);
        } else if is_tail {
            tail = Some(statement(cx, stmt, expected)?);
        } else {
            statements.push(statement(cx, stmt, None)?);
        }
    }
    cx.enter(outer);
    match hidden {
        Some(visible) => cx.locals.visible = visible,
        None => cx.locals.visible.truncate(count),
    }
    if tail.is_none()
        && statements
            .iter()
            .any(|statement| cx.shallow(&statement.ty) == Ty::Never)
    {
        tail = Some(Expr::new(Kind::Panic, Ty::Never, at));
    }
    if let Some(expected) = expected {
        tail = tail
            .map(|tail| coerce::coerce(cx, tail, expected))
            .transpose()?;
    }
    let ty = tail.as_ref().map_or(Ty::UNIT, |tail| tail.ty.clone());
    Ok(Expr::new(
        Kind::Block(statements, tail.map(Box::new)),
        ty,
        at,
    ))
}

fn has_semicolon(stmt: &Stmt) -> bool {
    !matches!(
        stmt,
        Stmt::Expr(_, None)
            | Stmt::Macro(syn::StmtMacro {
                semi_token: None,
                ..
            })
    )
}

/// Brings a block's items into scope. They hide the outer locals of the same names.
fn enter_items(cx: &mut Checker, inner: &'static Module, at: Loc) -> Result<()> {
    for item in inner.items() {
        if matches!(item.kind, ItemKind::MacroRules | ItemKind::Expansion) || !item.is_as_written()
        {
            let what = "a macro that is defined or that makes items inside the function";
            return Err(Failure::unsupported(
                item.start,
                what,
                "move it out of the function",
            ));
        }
    }
    for (name, _) in cx
        .scope
        .generics
        .iter()
        .filter(|(name, _)| *name != "Self" && !name.starts_with("impl "))
    {
        if inner
            .own(name, Namespace::Type)
            .or_else(|| inner.own(name, Namespace::Value))
            .is_some()
        {
            let what = format!(
                "a block with an item or an import that may hide the generic parameter `{name}`"
            );
            return Err(Failure::unsupported(at, what, "rename one of the two"));
        }
    }
    let mut kept = Vec::new();
    for &local in &cx.locals.visible {
        let name = &cx.locals.all[local].name;
        match inner.own(name, Namespace::Value) {
            None => kept.push(local),
            Some(Res::Item(item)) if !item.has_cfg() => {}
            Some(_) => {
                let what = format!("a block with an import that may hide the variable `{name}`");
                return Err(Failure::unsupported(at, what, "rename one of the two"));
            }
        }
    }
    cx.locals.visible = kept;
    cx.enter(inner);
    Ok(())
}

fn attributes(stmt: &Stmt) -> &[syn::Attribute] {
    match stmt {
        Stmt::Local(local) => &local.attrs,
        Stmt::Expr(expr, _) => expr::attributes(expr),
        Stmt::Macro(call) => &call.attrs,
        Stmt::Item(_) => &[],
    }
}

/// The `cfg` attributes on a statement that could not be evaluated. A `let` under one is refused with the others.
fn conditions(stmt: &Stmt) -> Vec<&syn::Attribute> {
    let is_condition = |written: &&syn::Attribute| {
        !matches!(stmt, Stmt::Local(_)) && Attribute::of(written).name == "cfg"
    };
    attributes(stmt).iter().filter(is_condition).collect()
}

fn statement(cx: &mut Checker, stmt: &Stmt, expected: Option<&Ty>) -> Result<Expr> {
    require_plain(attributes(stmt))?;
    bare_statement(cx, stmt, expected)
}

fn bare_statement(cx: &mut Checker, stmt: &Stmt, expected: Option<&Ty>) -> Result<Expr> {
    match stmt {
        Stmt::Local(local) => let_statement(cx, local),
        Stmt::Expr(written, _) => expr::check_bare(cx, written, expected),
        Stmt::Macro(call) => macros::call(cx, &call.mac, expected),
        Stmt::Item(_) => unreachable!("items are in the block's scope"),
    }
}

/// A statement that only some builds have. It is read last, so that it cannot settle a type for those that lack it.
fn deferred(
    cx: &mut Checker,
    stmt: &Stmt,
    is_tail: bool,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    // A value under `cfg` would change what the block's value is.
    if is_tail && expected.is_some_and(|ty| cx.shallow(ty) != Ty::UNIT) {
        require_plain(attributes(stmt))?;
    }
    // A closure's locals must be declared in a row.
    if cx.deferred.closures > 0 {
        return guarded(cx, stmt);
    }
    cx.deferred
        .conditionals
        .push((stmt.clone(), Context::of(cx)));
    Ok(Expr::new(
        Kind::Conditional(cx.deferred.conditionals.len() - 1),
        Ty::UNIT,
        at,
    ))
}

/// Reads the statements that only some builds have, each as an `if` on its condition.
pub fn conditionals(cx: &mut Checker) -> Result<Vec<Expr>> {
    let outer = Context::of(cx);
    let mut all = Vec::new();
    while let Some((stmt, context)) = cx.deferred.conditionals.get(all.len()).cloned() {
        context.restore(cx);
        all.push(guarded(cx, &stmt)?);
    }
    outer.restore(cx);
    Ok(all)
}

fn guarded(cx: &mut Checker, stmt: &Stmt) -> Result<Expr> {
    let (checked, present) =
        conditional::check(cx, attributes(stmt), |cx| bare_statement(cx, stmt, None))?;
    if !has_semicolon(stmt) && ![Ty::UNIT, Ty::Never].contains(&cx.shallow(&checked.ty)) {
        require_plain(attributes(stmt))?;
    }
    let present = present.expect("it has a condition");
    let body = checked.wrap(|statement| Kind::Block(vec![*statement], None), Ty::UNIT);
    Ok(body.wrap(|body| Kind::If(present.into(), body, None), Ty::UNIT))
}

fn let_statement(cx: &mut Checker, local: &syn::Local) -> Result<Expr> {
    let (written, declared) = match &local.pat {
        syn::Pat::Type(typed) => (&*typed.pat, Some(declared_type(cx, typed, local)?)),
        pat => (pat, None),
    };
    let (mut value, mut otherwise) = (None, None);
    if let Some(init) = &local.init {
        value = Some(match &declared {
            Some(ty) => expr::expect(cx, &init.expr, ty)?,
            None => expr::check(cx, &init.expr, None)?,
        });
        if let Some((_, block)) = &init.diverge {
            otherwise = Some(expr::check(cx, block, None)?.into());
        }
    }
    let diverges = value
        .as_ref()
        .is_some_and(|value| cx.shallow(&value.ty) == Ty::Never);
    let ty = match (declared, &value) {
        (Some(ty), _) => ty,
        (None, Some(value)) if !diverges => value.ty.clone(),
        _ => cx.fresh(),
    };
    let first = cx.locals.all.len();
    let pat = if otherwise.is_some() {
        pattern::pattern(cx, written, &ty)?
    } else {
        pattern::irrefutable(cx, written, &ty)?
    };
    // A variable that gets its value later is assigned, if only once.
    for local in &mut cx.locals.all[first..] {
        local.is_mutable |= value.is_none();
    }
    if diverges {
        value = value.map(|value| value.wrap(Kind::Coerce, ty));
    }
    let at = Loc(local.let_token.span, local.semi_token.span);
    Ok(Expr::new(
        Kind::Let {
            pat,
            value: value.map(Box::new),
            otherwise,
        },
        if diverges { Ty::Never } else { Ty::UNIT },
        at,
    ))
}

/// A function pointer that is given its value on the spot is that function.
fn declared_type(cx: &mut Checker, typed: &syn::PatType, local: &syn::Local) -> Result<Ty> {
    let syn::Type::FnPtr(pointer) = &*typed.ty else {
        return cx.written_type(&typed.ty);
    };
    if local.init.is_none() {
        return cx.written_type(&typed.ty);
    }
    let mut parts: Vec<Ty> = pointer
        .inputs
        .iter()
        .map(|input| cx.read(|reader| reader.ty(&input.ty)))
        .collect();
    parts.push(cx.read(|reader| reader.result(&pointer.output)));
    cx.types
        .normalize(&Ty::Fn(parts), local.let_token.span.into())
}
