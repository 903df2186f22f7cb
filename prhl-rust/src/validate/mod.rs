//! The fifth stage: checks the explicit form again before it is lowered. What fails is refused.
//!
//! It infers nothing and shares no code with inference. It recomputes the type of each node from those of its parts, and
//! checks that no write can be lost: each value that can carry a `&mut` is bound, used by a modelled operation, or
//! given up as escaped, and only places that are stored are written.

mod expr;
mod pattern;
mod place;
#[cfg(test)]
mod tests;

use crate::elaborate::form::{Function, Instance, Label, LocalId, Signature};
use crate::elaborate::{Contract, Program, contracts};
use crate::failure::{Failure, Result};
use crate::tokens::Loc;
use crate::ty::{Dialect, Generics, Ty};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// A function that has passed. Only [`validate`] makes one, and `lower` takes nothing else.
#[derive(Clone)]
pub struct Valid(Rc<Function>);

impl std::ops::Deref for Valid {
    type Target = Function;

    fn deref(&self) -> &Function {
        &self.0
    }
}

type Instances = RefCell<HashMap<(usize, u32, Generics, Signature), Result<Valid>>>;

type Contracts = Rc<[Contract<Valid>]>;

/// A program, all of whose functions are validated as they are asked for.
pub struct Validated<'a> {
    pub program: &'a Program<'a>,
    instances: Instances,
    contracts: RefCell<HashMap<(usize, Generics), Contracts>>,
}

impl<'a> Validated<'a> {
    pub fn new(program: &'a Program<'a>) -> Validated<'a> {
        Validated {
            program,
            instances: RefCell::default(),
            contracts: RefCell::default(),
        }
    }

    pub fn function(&self, instance: &Instance) -> Result<Valid> {
        thread_local! {
            /// The library's functions at std's types are the same for every spec.
            static LIBRARY: Instances = RefCell::default();
        }
        let is_ours = |ty: &Ty| {
            ty.any(&|part| {
                part.as_own().is_some() || matches!(part, Ty::Param(_)) || part.is_unsure()
            })
        };
        if instance.item.in_library() && !instance.generics.types().any(is_ours) {
            return LIBRARY.with(|library| self.cached(library, instance));
        }
        self.cached(&self.instances, instance)
    }

    /// The specs of a callee that its callers may use.
    pub fn contracts(&self, instance: &Instance) -> Contracts {
        let key = (instance.item.address(), instance.generics.clone());
        if let Some(known) = self.contracts.borrow().get(&key) {
            return known.clone();
        }
        let mut valid = Vec::new();
        for Contract { pre, post } in contracts(self.program, instance) {
            if let (Ok(pre), Ok(post)) = (validate(self.program, pre), validate(self.program, post))
            {
                valid.push(Contract { pre, post });
            }
        }
        let valid: Contracts = valid.into();
        self.contracts.borrow_mut().insert(key, valid.clone());
        valid
    }

    fn cached(&self, instances: &Instances, instance: &Instance) -> Result<Valid> {
        let width = self.program.definitions.pointer_width;
        let key = (
            instance.item.address(),
            width,
            instance.generics.clone(),
            instance.signature.clone(),
        );
        if let Some(known) = instances.borrow().get(&key) {
            return known.clone();
        }
        let valid = self.program.function(instance).and_then(|function| {
            let params: Vec<Ty> = function.params.iter().map(|(_, ty)| ty.clone()).collect();
            same(
                &Ty::Tuple(params),
                &Ty::Tuple(instance.signature.params.clone()),
                function.value.at,
            )?;
            same(
                &function.value.ty,
                &instance.signature.result,
                function.value.at,
            )?;
            validate(self.program, function)
        });
        instances.borrow_mut().insert(key, valid.clone());
        valid
    }
}

pub fn validate(program: &Program, function: Function) -> Result<Valid> {
    let mut checker = Checker {
        program,
        function: &function,
        dialect: function.dialect,
        bound: vec![false; function.locals.len()],
        labels: Vec::new(),
    };
    for (pat, ty) in &function.params {
        pattern::check(&mut checker, pat, ty, true, function.value.at)?;
    }
    expr::check(&mut checker, &function.value)?;
    checker.dialect = Dialect::Spec;
    for hint in &function.hints {
        expr::expect(&mut checker, &hint.claim, &Ty::Bool)?;
    }
    Ok(Valid(Rc::new(function)))
}

struct Checker<'a> {
    program: &'a Program<'a>,
    function: &'a Function,
    dialect: Dialect,
    /// Which locals the function, or the closure that is being checked, has bound so far.
    bound: Vec<bool>,
    /// The scopes that can be left from here, with the types of their values.
    labels: Vec<(Label, Ty)>,
}

impl Checker<'_> {
    fn bind(&mut self, local: LocalId) -> Ty {
        self.bound[local] = true;
        self.function.locals[local].ty.clone()
    }

    /// Whether a value of the type can change something outside itself.
    fn carries_handle(&self, ty: &Ty) -> bool {
        match ty {
            _ if ty.is_handle() => true,
            Ty::Ref(..) => false,
            Ty::Adt(..) => self
                .program
                .layout(ty)
                .field_types()
                .any(|field| self.carries_handle(field)),
            _ => !ty.is_opaque() && ty.parts().into_iter().any(|part| self.carries_handle(part)),
        }
    }

    /// Whether a value of one type can stand as one of another, with nothing but what is not modelled forgotten.
    fn converts(&self, from: &Ty, to: &Ty) -> bool {
        match (from, to) {
            _ if from == to || *from == Ty::Never || from.is_opaque() || to.is_opaque() => true,
            (Ty::Int(_) | Ty::Exact, Ty::Int(_) | Ty::Exact) => self.dialect != Dialect::Rust,
            (Ty::Array(element, _), Ty::Slice(wanted)) => self.converts(element, wanted),
            (Ty::Ref(_, callee) | Ty::Owned(_, callee), Ty::Fn(_)) => self.converts(callee, to),
            // No value of it is ever made.
            (_, Ty::Never) => *from == Ty::UNIT,
            _ => {
                from.same_head(to)
                    && from
                        .parts()
                        .into_iter()
                        .zip(to.parts())
                        .all(|(from, to)| self.converts(from, to))
            }
        }
    }
}

fn require(holds: bool, at: Loc, what: impl FnOnce() -> String) -> Result<()> {
    if holds {
        return Ok(());
    }
    Err(Failure::unsupported(
        at,
        format!(
            "this code, which does not pass prhl's check of its own reading: {}",
            what()
        ),
        "if rustc accepts it, that is a bug in prhl. Please report it, and move the code into a helper function",
    ))
}

fn same(found: &Ty, expected: &Ty, at: Loc) -> Result<()> {
    require(found == expected, at, || {
        format!("a `{found}` stands where a `{expected}` must")
    })
}
