//! Walks syntax and gives it types. Each file has one family of constructs, as functions over a [`Checker`].

mod block;
mod call;
mod closure;
mod coerce;
mod conditional;
mod confirm;
mod control;
mod expr;
mod extension;
mod field;
mod locals;
mod macro_arguments;
mod macros;
mod method;
mod operator;
mod own_code;
mod path;
mod pattern;
mod pointer;
mod probe;
mod pure;
mod spec;
mod unit;

pub use confirm::{Confirmation, spelled};
pub use expr::floating_point;
pub use macro_arguments::{Arguments, matches_arguments};
pub use own_code::{Demands, StrictSite};
pub use unit::{Unit, infer};

use super::definitions::{Definitions, Reader, Scope};
use super::promise::Promises;
use super::types::Inference;
use crate::failure::{Failure, Result};
use crate::resolve::{Attribute, Module};
use crate::tokens::Loc;
use crate::ty::{Dialect, Ty};

/// The state of inference for one body.
struct Checker<'a> {
    definitions: &'a Definitions<'a>,
    promises: &'a Promises,
    types: Inference<'a>,
    scope: Scope,
    locals: locals::Locals,
    targets: control::Targets,
    /// What is read after the rest of the body, since it must not sway inference.
    deferred: block::Deferred,
    spec: spec::SpecState,
    /// Present for the annotated function and its spec, which rustc can be asked about.
    own_code: Option<own_code::OwnCode>,
    in_unsafe: bool,
    /// Whether an `FnOnce` bound has been met that may hand its closure back.
    has_met_fn_once: bool,
    /// Where the function stands, outside all its own blocks.
    outer_module: &'static Module,
}

impl Checker<'_> {
    fn dialect(&self) -> Dialect {
        self.types.dialect()
    }

    fn in_spec(&self) -> bool {
        self.dialect() == Dialect::Spec
    }

    fn fresh(&self) -> Ty {
        self.types.table.fresh()
    }

    /// A type that code which is not seen decides.
    fn foreign(&self) -> Ty {
        self.types.table.doubted(super::types::Doubt::Foreign)
    }

    fn shallow(&self, ty: &Ty) -> Ty {
        self.types.table.shallow(ty)
    }

    fn resolve(&self, ty: &Ty) -> Ty {
        self.types.table.resolve(ty)
    }

    fn is_foreign(&self, ty: &Ty) -> bool {
        self.types.table.is_foreign(ty)
    }

    fn doubt(&self, ty: &Ty) {
        self.types.table.doubt(ty);
    }

    fn unify(&mut self, found: &Ty, expected: &Ty, at: Loc) -> Result<()> {
        self.types.unify(found, expected, at)
    }

    fn error<T>(&self, at: Loc, what: String) -> Result<T> {
        Err(self.types.error(at, what))
    }

    fn enter(&mut self, module: &'static Module) {
        self.scope.module = module;
        self.types.traits.module.set(module);
    }

    /// Reads something that has types in it, with a variable for each `_`.
    fn read<T>(&self, read: impl FnOnce(&Reader) -> T) -> T {
        read(&Reader::new(
            self.definitions,
            &self.scope,
            Some(&|| self.fresh()),
        ))
    }

    /// Reads a type that is written in the code.
    fn written_type(&mut self, written: &syn::Type) -> Result<Ty> {
        let ty = self.read(|reader| reader.ty(written));
        confirm::written_type(self, written);
        let at = if let syn::Type::Path(path) = written {
            path.path.segments[0].ident.span().into()
        } else {
            Loc::of(written)
        };
        call::require_well_formed(self, &ty, at)?;
        self.types.normalize(&ty, at)
    }

    /// Runs `inside`, and then takes what it declared out of scope.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.locals.visible.len();
        let result = inside(self);
        self.locals.visible.truncate(outer);
        result
    }
}

/// Refuses attributes that could remove or rewrite what they are on.
fn require_plain(attributes: &[syn::Attribute]) -> Result<()> {
    for written in attributes {
        let attribute = Attribute::of(written);
        if !attribute.is_inert() || attribute.is_cfg() {
            return Err(Failure::unsupported(
                Loc::of(written),
                format!("`{}` here", Loc::of(written).brief()),
                "use `if cfg!(..)`, which is checked both ways, or take the attribute off",
            ));
        }
    }
    Ok(())
}

/// An expression without the parentheses around it.
fn unwrapped(expr: &syn::Expr) -> &syn::Expr {
    match expr {
        syn::Expr::Paren(syn::ExprParen { expr, .. })
        | syn::Expr::Group(syn::ExprGroup { expr, .. }) => unwrapped(expr),
        _ => expr,
    }
}
