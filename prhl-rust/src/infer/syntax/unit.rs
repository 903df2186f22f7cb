//! The stage's entry point, and the kinds of body that it takes.

use super::control::{TargetKind, Targets};
use super::own_code::{Demands, OwnCode};
use super::spec::{Clause, SpecState};
use super::{Checker, block, coerce, confirm, control, expr, pattern, require_plain, spec};
use crate::failure::{Failure, MOVE_IT_OUT, Result};
use crate::infer::definitions::{Definitions, Scope, Signature, generics_of};
use crate::infer::promise::Promises;
use crate::infer::traits::Traits;
use crate::infer::typed::{Body, Expr, Kind, Pat};
use crate::infer::types::Inference;
use crate::resolve::{self, Item, Module};
use crate::ty::{Dialect, Generics, Ty};
use proc_macro2::Ident;

/// Something that has a body.
#[derive(Clone, Copy)]
pub enum Unit<'a> {
    /// The annotated function. With `is_strict`, its arithmetic panics on overflow.
    Annotated {
        function: &'a syn::ItemFn,
        scope: &'a Scope,
        is_strict: bool,
    },
    Pre(&'a syn::Expr, &'a Scope),
    /// The result is its last parameter.
    Post(&'a syn::Expr, &'a Scope),
    /// A function or a constant of the crate's or of a dependency's, as generic as it is written.
    Helper(&'static Item),
    /// One of the library's, which is a template, at some arguments.
    Model(&'static Item, &'a Generics),
    /// A constant expression, such as an array's length.
    Constant(&'a syn::Expr, &'a Scope, &'a Ty),
}

impl Scope {
    /// The scope inside the annotated function, in which its generics are opaque.
    pub fn of_annotated(definitions: &Definitions, function: &syn::ItemFn) -> Scope {
        let mut scope = Scope::of_module(definitions.home.module);
        scope.owner = definitions.home.item.and_then(|item| item.owner);
        scope.function = Some(Box::leak(Box::new(function.sig.clone())));
        scope.generics = opaque_generics(definitions, &scope);
        if scope.owner.is_none() {
            // A macro may have written it inside an impl that was not found.
            scope.generics.push("Self", Ty::Unknown);
        }
        scope
    }
}

fn opaque_generics(definitions: &Definitions, scope: &Scope) -> Generics {
    generics_of(definitions, scope, &mut |name| Ty::Param(name.into()))
}

/// The body with its types, and what the emitted function must have for them to be right.
pub fn infer(
    definitions: &Definitions,
    promises: &Promises,
    unit: Unit,
) -> Result<(Body, Demands)> {
    let start = |scope: Scope, dialect| checker(definitions, promises, scope, dialect);
    match unit {
        Unit::Annotated {
            function,
            scope,
            is_strict,
        } => {
            let mut cx = start(scope.clone(), Dialect::Rust);
            let expanded = resolve::expand_function(scope.module, function)?;
            // Confirmations stand first in the body, where the items of its outermost block are in scope.
            let inner = scope.module.block(&expanded.block);
            let mut own_code =
                OwnCode::of_function(function, inner.unwrap_or(scope.module), is_strict);
            own_code.demands.body_scope = inner;
            cx.own_code = Some(own_code);
            whole_function(cx, &expanded, inner)
        }
        Unit::Pre(claim, scope) => clause(start(scope.clone(), Dialect::Rust), claim, Clause::Pre),
        Unit::Post(claim, scope) => {
            clause(start(scope.clone(), Dialect::Rust), claim, Clause::Post)
        }
        Unit::Helper(item) => {
            let mut scope = Scope::of_member(item, Generics::default());
            scope.generics = opaque_generics(definitions, &scope);
            member(start(scope, Dialect::Rust), item)
        }
        Unit::Model(item, generics) => member(
            start(Scope::of_member(item, generics.clone()), Dialect::Library),
            item,
        ),
        Unit::Constant(value, scope, ty) => {
            constant(start(scope.clone(), Dialect::Rust), value, ty)
        }
    }
}

fn checker<'a>(
    definitions: &'a Definitions,
    promises: &'a Promises,
    scope: Scope,
    dialect: Dialect,
) -> Checker<'a> {
    let assumptions = if dialect == Dialect::Library {
        [].into()
    } else {
        Traits::assume(definitions, &scope)
    };
    Checker {
        definitions,
        promises,
        types: Inference::new(Traits::new(definitions, scope.module, assumptions), dialect),
        outer_module: scope.module,
        scope,
        locals: Default::default(),
        targets: Targets::default(),
        deferred: Default::default(),
        spec: SpecState::default(),
        own_code: None,
        in_unsafe: false,
        has_met_fn_once: false,
    }
}

fn member(cx: Checker, item: &'static Item) -> Result<(Body, Demands)> {
    match item.syntax() {
        Some(syn::Item::Fn(function)) if item.has_body() && item.in_library() => {
            whole_function(cx, function, None)
        }
        Some(syn::Item::Fn(function)) if item.has_body() => {
            let expanded = resolve::expand_function(item.module, function)?;
            let inner = item.module.block(&expanded.block);
            whole_function(cx, &expanded, inner)
        }
        Some(
            syn::Item::Const(syn::ItemConst { expr, ty, .. })
            | syn::Item::Static(syn::ItemStatic { expr, ty, .. }),
        ) if item.has_value() => {
            let ty = cx
                .types
                .traits
                .normalize(&cx.definitions.reader(&cx.scope).ty(ty));
            constant(cx, expr, &ty)
        }
        _ => Err(Failure::unsupported(item.start, "its body", MOVE_IT_OUT)),
    }
}

fn constant(mut cx: Checker, value: &syn::Expr, ty: &Ty) -> Result<(Body, Demands)> {
    let expanded = resolve::expand_expr(cx.scope.module, value)?;
    let value = expr::expect(&mut cx, &expanded, ty)?;
    finish(cx, Vec::new(), value)
}

/// The signature of the function that is being read.
fn signature(cx: &Checker) -> Signature {
    let written = cx.scope.function.expect("it is a function");
    Signature::of_function(&cx.definitions.reader(&cx.scope), written)
        .map(&mut |ty| cx.types.traits.normalize(ty))
}

fn parameters(cx: &mut Checker, written: &syn::Signature, types: &[Ty]) -> Result<Vec<(Pat, Ty)>> {
    if written.inputs.len() != types.len() {
        return Err(Failure::unsupported(
            written.ident.span(),
            "a parameter under `cfg`",
            "take the attribute off",
        ));
    }
    let mut params = Vec::new();
    for (input, ty) in written.inputs.iter().zip(types) {
        let pat = match input {
            syn::FnArg::Typed(typed) => {
                require_plain(&typed.attrs)?;
                pattern::irrefutable(cx, &typed.pat, ty)?
            }
            syn::FnArg::Receiver(receiver) => {
                require_plain(&receiver.attrs)?;
                let name = Ident::new("self", receiver.self_token.span);
                Pat::binding(
                    cx.locals
                        .declare(&name, ty.clone(), receiver.mutability.is_some()),
                )
            }
        };
        params.push((pat, ty.clone()));
    }
    cx.spec.parameters = cx.locals.all.len();
    Ok(params)
}

fn whole_function(
    mut cx: Checker,
    function: &syn::ItemFn,
    inner: Option<&'static Module>,
) -> Result<(Body, Demands)> {
    let Signature {
        params: types,
        result,
    } = signature(&cx);
    confirm::signature(&mut cx, &function.sig, &types);
    let params = parameters(&mut cx, &function.sig, &types)?;
    cx.in_unsafe = matches!(function.sig.safety, syn::Safety::Unsafe(_));
    let (mut block, target) = control::with_target(
        &mut cx,
        TargetKind::Function,
        None,
        result.clone(),
        |cx, _| {
            let block = block::block_in(cx, &function.block, inner, Some(&result))?;
            coerce::coerce(cx, block, &result)
        },
    )?;
    if cx.in_unsafe {
        block = block.wrap(Kind::Unsafe, result.clone());
    }
    let value = block.wrap(|block| Kind::Labelled(target.label, block), result);
    finish(cx, params, value)
}

fn clause(mut cx: Checker, claim: &syn::Expr, clause: Clause) -> Result<(Body, Demands)> {
    let Signature {
        params: types,
        result,
    } = signature(&cx);
    let written = cx.scope.function.expect("it is a function");
    let mut params = parameters(&mut cx, written, &types)?;
    cx.own_code = Some(OwnCode::of_spec(cx.scope.module));
    spec::enter(&mut cx, clause);
    let expanded = resolve::expand_expr(cx.scope.module, claim)?;
    let mut claim = &expanded;
    if clause == Clause::Post {
        let (pat, rest) = spec::result_pattern(&mut cx, claim, &result)?;
        params.push((pat, result));
        claim = rest;
    }
    cx.spec.own_locals = cx.locals.all.len();
    let value = spec::claim(&mut cx, claim)?;
    finish(cx, params, value)
}

fn finish(mut cx: Checker, params: Vec<(Pat, Ty)>, value: Expr) -> Result<(Body, Demands)> {
    let dialect = cx.dialect();
    cx.types.settle()?;
    let conditionals = block::conditionals(&mut cx)?;
    cx.types.finish()?;
    if let Some(own_code) = &mut cx.own_code {
        own_code.note_defaults(&cx.types.table);
    }
    spec::close(&mut cx)?;
    let hints = if cx.own_code.is_some() {
        spec::hints(&mut cx)?
    } else {
        Vec::new()
    };
    let demands = cx
        .own_code
        .map(|own_code| own_code.demands(&cx.types.table))
        .unwrap_or_default();
    let (locals, table, module) = (cx.locals.all, cx.types.table, cx.scope.module);
    Ok((
        Body {
            dialect,
            params,
            value,
            locals,
            parameter_locals: cx.spec.parameters,
            hints,
            conditionals,
            table,
            module,
        },
        demands,
    ))
}
