//! The state of elaboration for one body.

use super::form::{
    Expr, Function, Hint, Kind, Label, Local, LocalId, Pat, Place, PlaceKind, Signature,
};
use super::{Program, expr, pattern};
use crate::failure::Result;
use crate::infer::traits::Traits;
use crate::infer::typed::Body;
use crate::tokens::Loc;
use crate::ty::{Dialect, Generics, Ty};

pub struct Builder<'a> {
    pub program: &'a Program<'a>,
    pub traits: Traits<'a>,
    pub body: &'a Body,
    /// The arguments for the body's generics.
    generics: Generics,
    /// The body's own locals, and then those that are added here.
    pub locals: Vec<Local>,
    /// The scopes that can be left from here, with the types of their values.
    pub labels: Vec<(Label, Ty)>,
    /// The body's, or a hint's inside it.
    pub dialect: Dialect,
    /// Whether this is inside `old(..)`.
    pub in_old: bool,
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a Program<'a>, body: &'a Body, generics: Generics) -> Builder<'a> {
        let traits = program.traits();
        if !body.module.is_library() {
            traits.module.set(body.module);
        }
        let mut builder = Builder {
            program,
            traits,
            body,
            generics,
            locals: Vec::new(),
            labels: Vec::new(),
            dialect: body.dialect,
            in_old: false,
        };
        for local in &body.locals {
            let ty = builder.ty(&local.ty);
            // The library calls its closures and moves its iterators on without declaring them `mut`.
            let is_used_up =
                body.dialect == Dialect::Library && matches!(ty, Ty::Fn(_) | Ty::Iter(_));
            builder.locals.push(Local {
                ty,
                is_mutable: local.is_mutable || is_used_up,
                ..local.clone()
            });
        }
        builder
    }

    /// One of the body's types, at the generic arguments.
    pub fn ty(&self, ty: &Ty) -> Ty {
        let ty = self.body.table.resolve(ty);
        if ty.is_scalar() {
            return ty;
        }
        let is_generic = ty.any(&|part| matches!(part, Ty::Param(_)));
        self.program.concrete(
            &self.traits,
            &if is_generic {
                self.generics.substitute(&ty)
            } else {
                ty
            },
        )
    }

    /// Whether one of the body's types is generic as it is written, whatever it is here.
    pub fn is_generic(&self, ty: &Ty) -> bool {
        self.body
            .table
            .resolve(ty)
            .any(&|part| matches!(part, Ty::Param(_)))
    }

    pub fn label_type(&self, label: Label) -> Ty {
        let (_, ty) = self
            .labels
            .iter()
            .rfind(|(own, _)| *own == label)
            .expect("inference found the label");
        ty.clone()
    }

    pub fn declare(&mut self, name: &str, ty: Ty, is_mutable: bool, at: Loc) -> LocalId {
        self.locals.push(Local {
            name: name.into(),
            ty,
            is_mutable,
            at,
        });
        self.locals.len() - 1
    }

    pub fn local(&self, local: LocalId, at: Loc) -> Place {
        Place::new(PlaceKind::Local(local), self.locals[local].ty.clone(), at)
    }

    /// The whole body. If its callers know it by a signature, it takes and gives just those types.
    pub fn function(mut self, signature: Option<&Signature>) -> Result<Function> {
        let (body, at) = (self.body, self.body.value.at);
        let (mut params, mut prologue) = (Vec::new(), Vec::new());
        for (index, (pat, ty)) in body.params.iter().enumerate() {
            let own = self.ty(ty);
            let pat = pattern::pattern(&mut self, pat, &own)?;
            match signature
                .and_then(|signature| signature.params.get(index))
                .filter(|given| **given != own)
            {
                None => params.push((pat, own)),
                Some(given) => {
                    let argument = self.declare("argument", given.clone(), false, at);
                    let value = self
                        .local(argument, at)
                        .read()
                        .converted(&own)
                        .temporary(crate::ty::Mutability::Mutable);
                    prologue.push(Expr::new(
                        Kind::Let {
                            pat,
                            value: Some(value),
                            otherwise: None,
                        },
                        Ty::UNIT,
                        at,
                    ));
                    params.push((Pat::binding(argument), given.clone()));
                }
            }
        }
        let mut value = expr::value(&mut self, &body.value)?;
        if !prologue.is_empty() {
            let ty = value.ty.clone();
            value = value.wrap(|value| Kind::Block(prologue, Some(value)), ty);
        }
        if let Some(signature) = signature {
            value = value.converted(&signature.result);
        }
        self.dialect = Dialect::Spec;
        let mut hints = Vec::new();
        for hint in body.hints.iter().filter(|_| signature.is_none()) {
            let claim = expr::value(&mut self, &hint.claim)?;
            hints.push(Hint {
                label: hint.label,
                is_reverse: hint.is_reverse,
                claim,
                at: hint.at,
            });
        }
        Ok(Function {
            module: body.module,
            dialect: body.dialect,
            params,
            value,
            locals: self.locals,
            hints,
        })
    }
}
