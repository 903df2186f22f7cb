//! Resolves names and infers types as rustc does, turning syntax into [HIR](crate::hir).
//!
//! What it cannot tell becomes an unknown, and what it cannot over-approximate it refuses. It knows nothing of the
//! paper's language.

mod block;
mod call;
mod coerce;
mod confirm;
mod expr;
mod macros;
mod method;
mod operator;
mod path;
mod pattern;
mod std_types;
mod table;
mod traits;
mod types;

pub use confirm::{Confirmation, spelled};
pub use expr::floating_point;
pub use macros::{Arguments, matches_arguments};
pub use operator::StrictSite;
pub use table::Table;
pub use types::Scope;

use crate::failure::{Failure, MOVE_IT_OUT, Result, Verdict};
use crate::hir::{Body, Callee, Dialect, Expr, Hint, Kind, Local, RETURN};
use crate::resolve::{Attribute, Module};
use crate::session::Session;
use crate::tokens::{Loc, name};
use crate::ty::Ty;
use prhl_core::Term;
use proc_macro2::{Ident, LineColumn, TokenStream};
use quote::ToTokens;
use table::Doubt;

/// What the emitted function must have, for the model to be true of it.
#[derive(Default)]
pub struct Demands {
    pub confirmations: Vec<Confirmation>,
    /// The operators that must panic on overflow.
    pub strict: Vec<StrictSite>,
    /// The literals that were taken to be `i32`s because nothing says otherwise.
    pub defaulted: Vec<LineColumn>,
}

impl Demands {
    /// Takes on what some checked code demands, and gives the code back.
    pub fn add(&mut self, Function { body, demands }: Function) -> std::rc::Rc<Body> {
        self.confirmations.extend(demands.confirmations);
        self.strict.extend(demands.strict);
        self.defaulted.extend(demands.defaulted);
        body.into()
    }
}

/// The annotated function or a clause of its spec, checked.
pub struct Function {
    pub body: Body,
    pub demands: Demands,
}

/// The annotated function's parameters, result and generics.
pub struct Signature {
    pub scope: Scope,
    pub params: Vec<Ty>,
    pub result: Ty,
}

/// Somewhere that `break`, `continue` or `return` can go.
struct Target {
    label: usize,
    name: Option<String>,
    kind: TargetKind,
    /// The type of the value that it takes, and whether anything has left to it.
    ty: Ty,
    used: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum TargetKind {
    Function,
    Loop,
    Block,
}

/// A hint, which is checked after the function, since rustc does not see it and it must not sway inference.
struct PendingHint {
    label: usize,
    reverse: bool,
    tokens: TokenStream,
    at: Loc,
    visible: Vec<usize>,
    module: &'static Module,
}

/// Which part of a spec is being checked.
#[derive(Clone, Copy, PartialEq)]
enum Clause {
    Pre,
    Post,
    Hint,
    Old,
}

struct Checker<'a> {
    session: &'a Session<'a>,
    dialect: Dialect,
    clause: Option<Clause>,
    scope: Scope,
    table: Table,
    locals: Vec<Local>,
    /// How many of the locals are parameters.
    parameters: usize,
    /// The first of the locals that a spec or a hint binds itself.
    spec_locals: usize,
    /// The locals in scope, innermost last.
    visible: Vec<usize>,
    targets: Vec<Target>,
    labels: usize,
    pending: Vec<coerce::Pending>,
    hints: Vec<PendingHint>,
    /// Whether arithmetic panics on overflow.
    strict: bool,
    /// Whether the body is that of a generic helper, in which methods are chosen by bounds and not by types.
    generic: bool,
    /// The scope in which confirmations will stand, if this is the annotated function or its spec.
    confirming: Option<&'static Module>,
    confirmations: Vec<Confirmation>,
    confirmed: std::collections::HashSet<String>,
    strict_sites: Vec<StrictSite>,
    /// The integer literals, with their types, and whether each can be given a suffix.
    literals: Vec<(prhl_core::Int, Ty, Loc, bool)>,
    in_macro: bool,
    /// The calls of foreign pure functions in a spec.
    pure_calls: Vec<(String, Ty, Option<TokenStream>)>,
}

pub fn attribute(attribute: &syn::Attribute) -> Attribute {
    Attribute::new(attribute.meta.to_token_stream())
}

/// The types in the annotated function's signature. Its generics are opaque, and its constant ones are inputs.
pub fn signature(session: &Session, sig: &syn::Signature) -> Signature {
    let mut scope = Scope {
        module: session.home.module,
        generics: Vec::new(),
    };
    let owner = session.home.item.and_then(|item| item.owner);
    for parameter in owner
        .and_then(|owner| owner.generics())
        .into_iter()
        .chain([&sig.generics])
        .flat_map(|generics| &generics.params)
    {
        match parameter {
            syn::GenericParam::Type(parameter) => scope.generics.push((
                name(&parameter.ident),
                Ty::Opaque(name(&parameter.ident).into()),
            )),
            syn::GenericParam::Const(parameter) => {
                let is_usize = session.ty(&parameter.ty, &scope, &mut || Ty::Unknown)
                    == Ty::Int(session.usize());
                let value = Ty::Len(Term::var(
                    &name(&parameter.ident),
                    session.usize().machine.sort(),
                ));
                scope.generics.push((
                    name(&parameter.ident),
                    if is_usize { value } else { Ty::Unknown },
                ));
            }
            syn::GenericParam::Lifetime(_) => {}
        }
    }
    let own = owner
        .and_then(|owner| owner.header())
        .map(|header| session.ty(&header.self_ty, &scope, &mut || Ty::Unknown));
    scope.generics.push((
        "Self".into(),
        own.unwrap_or(if owner.is_some() {
            Ty::Opaque("Self".into())
        } else {
            Ty::Unknown
        }),
    ));
    let params = sig
        .inputs
        .iter()
        .map(|input| call::parameter_type(session, input, &scope))
        .collect();
    Signature {
        params,
        result: call::result_type(session, &sig.output, &scope),
        scope,
    }
}

/// Checks the annotated function.
pub fn function(
    session: &Session,
    signature: &Signature,
    function: &syn::ItemFn,
    strict: bool,
) -> Result<Function> {
    if let Some(keyword) = function.sig.asyncness {
        return Err(Failure::unsupported(
            keyword.span,
            "an `async` function",
            "move the decision into an ordinary function, and put the spec on that",
        ));
    }
    let mut checker = Checker::new(session, Dialect::Rust, signature.scope.clone());
    // Confirmations stand first in the body, where the items of its outermost block are in scope.
    let inner = signature.scope.module.block(&function.block);
    (checker.strict, checker.confirming) = (strict, Some(inner.unwrap_or(signature.scope.module)));
    checker.confirm_signature(&function.sig, signature);
    checker.finish_function(function, inner, &signature.params, &signature.result)
}

/// Checks a helper, a constant, or a function of the library.
pub fn callee(session: &Session, callee: &Callee) -> Result<Body> {
    let dialect = if callee.item.in_library() {
        Dialect::Library
    } else {
        Dialect::Rust
    };
    match callee.item.syntax() {
        Some(syn::Item::Fn(function)) if callee.item.has_body() => {
            let mut checker = Checker::new(session, dialect, Scope::of(callee));
            let in_trait = callee
                .item
                .owner
                .is_some_and(|owner| owner.kind == crate::resolve::ItemKind::Trait);
            checker.generic = dialect == Dialect::Rust
                && (in_trait
                    || callee
                        .generics
                        .iter()
                        .any(|(name, _)| name != "Self" && !name.starts_with("Self::")));
            let inner = callee.item.module.block(&function.block);
            Ok(checker
                .finish_function(function, inner, &callee.params, &callee.result)?
                .body)
        }
        Some(
            syn::Item::Const(syn::ItemConst { expr, .. })
            | syn::Item::Static(syn::ItemStatic { expr, .. }),
        ) => constant(session, dialect, expr, &Scope::of(callee), &callee.result),
        _ => Err(Failure::unsupported(
            callee.item.start,
            "its body",
            MOVE_IT_OUT,
        )),
    }
}

/// Checks an expression that has no parameters.
pub fn constant(
    session: &Session,
    dialect: Dialect,
    expr: &syn::Expr,
    scope: &Scope,
    ty: &Ty,
) -> Result<Body> {
    let mut checker = Checker::new(session, dialect, scope.clone());
    let value = checker.expect(expr, ty)?;
    checker.close()?;
    Ok(checker.into_body(Vec::new(), value, Vec::new()))
}

/// Checks `pre` or `post`. The locals start with the function's parameters, and the result is the last parameter.
pub fn clause(
    session: &Session,
    signature: &Signature,
    sig: &syn::Signature,
    expr: &syn::Expr,
    is_post: bool,
) -> Result<Function> {
    let mut checker = Checker::new(session, Dialect::Rust, signature.scope.clone());
    let mut params = checker.parameters(sig, &signature.params)?;
    checker.enter_spec(if is_post { Clause::Post } else { Clause::Pre });
    checker.confirming = Some(signature.scope.module);
    let mut claim = expr;
    match expr {
        syn::Expr::Closure(closure) if is_post && closure.inputs.len() == 1 => {
            params.push((
                checker.pattern(&closure.inputs[0], &signature.result)?,
                signature.result.clone(),
            ));
            claim = &closure.body;
        }
        _ if is_post => {
            let mut mention = None;
            crate::tokens::each_ident(expr.to_token_stream(), &mut |ident| {
                mention = mention.or((ident == "result").then(|| ident.span()))
            });
            if let (Some(span), true) = (
                mention,
                checker.locals.iter().any(|local| local.name == "result"),
            ) {
                return Err(Verdict::Malformed.at(span, "`result` could be the parameter or the returned value\nhelp: name the returned value yourself, as in `post = |r| r > result`"));
            }
            let result = checker.declare(
                &Ident::new("result", proc_macro2::Span::call_site()),
                signature.result.clone(),
                false,
            );
            params.push((
                crate::hir::Pat::Bind(result, None, crate::hir::Pat::Wild.into()),
                signature.result.clone(),
            ));
        }
        _ => {}
    }
    checker.spec_locals = checker.locals.len();
    let value = checker.claim(claim)?;
    checker.close()?;
    checker.record_pure_results();
    let demands = Demands {
        confirmations: std::mem::take(&mut checker.confirmations),
        ..Demands::default()
    };
    Ok(Function {
        body: checker.into_body(params, value, Vec::new()),
        demands,
    })
}

impl<'a> Checker<'a> {
    fn new(session: &'a Session<'a>, dialect: Dialect, scope: Scope) -> Checker<'a> {
        let mut table = Table::default();
        table.lenient = dialect != Dialect::Rust;
        Checker {
            session,
            dialect,
            clause: None,
            scope,
            table,
            locals: Vec::new(),
            parameters: 0,
            spec_locals: 0,
            visible: Vec::new(),
            targets: Vec::new(),
            labels: RETURN + 1,
            pending: Vec::new(),
            hints: Vec::new(),
            strict: false,
            generic: false,
            confirming: None,
            confirmations: Vec::new(),
            confirmed: Default::default(),
            strict_sites: Vec::new(),
            literals: Vec::new(),
            in_macro: false,
            pure_calls: Vec::new(),
        }
    }

    fn enter_spec(&mut self, clause: Clause) {
        (self.dialect, self.clause, self.table.lenient, self.strict) =
            (Dialect::Spec, Some(clause), true, false);
    }

    fn parameters(
        &mut self,
        sig: &syn::Signature,
        types: &[Ty],
    ) -> Result<Vec<(crate::hir::Pat, Ty)>> {
        let mut params = Vec::new();
        for (input, ty) in sig.inputs.iter().zip(types) {
            let (attributes, pat) = match input {
                syn::FnArg::Typed(typed) => (&typed.attrs, self.pattern(&typed.pat, ty)?),
                syn::FnArg::Receiver(receiver) => {
                    let local = self.declare(
                        &Ident::new("self", receiver.self_token.span),
                        ty.clone(),
                        receiver.mutability.is_some(),
                    );
                    (
                        &receiver.attrs,
                        crate::hir::Pat::Bind(local, None, crate::hir::Pat::Wild.into()),
                    )
                }
            };
            self.plain_attributes(attributes)?;
            params.push((pat, ty.clone()));
        }
        self.parameters = self.locals.len();
        Ok(params)
    }

    fn finish_function(
        mut self,
        function: &syn::ItemFn,
        inner: Option<&'static Module>,
        params: &[Ty],
        result: &Ty,
    ) -> Result<Function> {
        let params = self.parameters(&function.sig, params)?;
        self.targets.push(Target {
            label: RETURN,
            name: None,
            kind: TargetKind::Function,
            ty: result.clone(),
            used: false,
        });
        let block = self.block_in(&function.block, inner, Some(result))?;
        let block = self.coerce(block, result)?;
        let value = Expr {
            ty: result.clone(),
            at: block.at,
            kind: Kind::Labelled(RETURN, block.into()),
        };
        self.settle(true)?;
        let defaulted = self
            .literals
            .iter()
            .filter(|(_, ty, _, suffixable)| *suffixable && self.table.defaults(ty));
        let defaulted = defaulted.map(|(_, _, at, _)| at.1.start()).collect();
        self.close()?;
        let strict = std::mem::take(&mut self.strict_sites)
            .into_iter()
            .filter_map(|site| site.resolve(&self.table))
            .collect();
        let hints = if self.confirming.is_some() {
            self.check_hints()?
        } else {
            Vec::new()
        };
        let demands = Demands {
            confirmations: std::mem::take(&mut self.confirmations),
            strict,
            defaulted,
        };
        Ok(Function {
            body: self.into_body(params, value, hints),
            demands,
        })
    }

    fn check_hints(&mut self) -> Result<Vec<Hint>> {
        let mut hints = Vec::new();
        self.targets.clear();
        for PendingHint {
            label,
            reverse,
            tokens,
            at,
            visible,
            module,
        } in std::mem::take(&mut self.hints)
        {
            self.enter_spec(Clause::Hint);
            (self.visible, self.scope.module, self.spec_locals) =
                (visible, module, self.locals.len());
            let claim =
                crate::attribute::claim(tokens).map_err(|failure| Failure { at, ..failure })?;
            hints.push(Hint {
                label,
                reverse,
                claim: self.claim(&claim)?,
                at,
            });
            self.close()?;
        }
        Ok(hints)
    }

    /// Checks a condition of the spec language.
    fn claim(&mut self, expr: &syn::Expr) -> Result<Expr> {
        let mut claim = self.check(expr, None)?;
        while let Ty::Ref(..) = self.table.shallow(&claim.ty) {
            claim = self.deref(claim);
        }
        if self.table.unify(&claim.ty, &Ty::Bool) {
            return self.coerce(claim, &Ty::Bool);
        }
        let found = if self.table.is_integral(&claim.ty) {
            "a number".into()
        } else {
            format!("of type `{}`", self.table.resolve(&claim.ty))
        };
        let text = claim.at.brief();
        Err(Verdict::Malformed.at(claim.at, format!("`{text}` is {found}, and a condition is needed here\nhelp: compare it with something, as in `{text} == ..`")))
    }

    /// Settles all the types, and checks the literals of a spec against theirs.
    fn close(&mut self) -> Result<()> {
        self.settle(true)?;
        self.table.close();
        for (value, ty, at, _) in std::mem::take(&mut self.literals)
            .iter()
            .filter(|_| self.dialect == Dialect::Spec)
        {
            if let Ty::Int(ty) = self.table.shallow(ty)
                && ty.machine.wrap(value) != *value
            {
                return Err(
                    Verdict::Malformed.at(*at, format!("`{value}` does not fit the type `{ty}`"))
                );
            }
        }
        Ok(())
    }

    fn into_body(self, params: Vec<(crate::hir::Pat, Ty)>, value: Expr, hints: Vec<Hint>) -> Body {
        let dialect = if self.clause == Some(Clause::Hint) {
            Dialect::Rust
        } else {
            self.dialect
        };
        Body {
            dialect,
            params,
            value,
            locals: self.locals,
            hints,
            table: self.table,
        }
    }

    fn declare(&mut self, ident: &Ident, ty: Ty, mutable: bool) -> usize {
        self.locals.push(Local {
            name: name(ident),
            ty,
            mutable,
            at: ident.span().into(),
        });
        self.visible.push(self.locals.len() - 1);
        self.locals.len() - 1
    }

    /// Runs `inside`, and then takes what it declared out of scope.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.visible.len();
        let result = inside(self);
        self.visible.truncate(outer);
        result
    }

    /// Reads a type that is written in the code.
    fn ty(&mut self, written: &syn::Type) -> Ty {
        let ty = self
            .session
            .ty(written, &self.scope, &mut || self.table.fresh(Doubt::None));
        self.confirm_type(written);
        ty
    }

    /// Refuses attributes that could remove or rewrite what they are on.
    fn plain_attributes(&self, attributes: &[syn::Attribute]) -> Result<()> {
        match attributes
            .iter()
            .find(|written| !attribute(written).is_inert() || attribute(written).is_cfg())
        {
            Some(written) => Err(Failure::unsupported(
                Loc::of(written),
                format!("`{}` here", Loc::of(written).brief()),
                "use `if cfg!(..)`, which is checked both ways, or take the attribute off",
            )),
            None => Ok(()),
        }
    }

    /// A type error. In a spec it is the user's. In code it is either rustc's to report, or a gap in this checker.
    fn type_error(&self, at: Loc, what: String) -> Failure {
        match self.dialect {
            Dialect::Spec => Verdict::Malformed.at(at, what),
            _ => Failure::unsupported(
                at,
                format!("the types here: {what}"),
                "if rustc accepts this code, write its types out with `let`, or move it into a helper function",
            ),
        }
    }
}
