//! Local variables, and which of them a name means.

use super::Checker;
use crate::failure::{Failure, Result};
use crate::infer::typed::{Local, LocalId};
use crate::resolve::{self, Namespace, Res};
use crate::tokens::{idents, name};
use crate::ty::{Dialect, Ty};
use proc_macro2::{Ident, Span};
use quote::ToTokens;

#[derive(Default)]
pub struct Locals {
    pub all: Vec<Local>,
    /// Those in scope, innermost last.
    pub visible: Vec<LocalId>,
}

impl Locals {
    pub fn declare(&mut self, ident: &Ident, ty: Ty, is_mutable: bool) -> LocalId {
        self.all.push(Local {
            name: name(ident),
            ty,
            is_mutable,
            at: ident.span().into(),
        });
        self.visible.push(self.all.len() - 1);
        self.all.len() - 1
    }

    /// Those in scope that some code may mention.
    pub fn mentioned(&self, code: &impl ToTokens) -> Vec<LocalId> {
        let names = idents(code.to_token_stream());
        self.visible
            .iter()
            .copied()
            .filter(|&local| names.contains(&self.all[local].name))
            .collect()
    }
}

/// Names that are spelled alike are the same only if they have the same hygiene. That has two parts: the expansion
/// that prhl made, and the one that rustc made if a macro wrote the annotated function.
pub fn hygiene(cx: &Checker, span: Span) -> (u32, u32) {
    if cx.dialect() == Dialect::Library {
        return (0, 0);
    }
    (
        resolve::hygiene(span),
        cx.definitions
            .tokens
            .mark(span)
            .map_or(0, |mark| mark.hygiene),
    )
}

/// The local that a name means.
pub fn lookup(cx: &Checker, ident: &Ident) -> Result<Option<LocalId>> {
    let wanted = name(ident);
    let mut named: Vec<LocalId> = cx
        .locals
        .visible
        .iter()
        .copied()
        .filter(|&local| cx.locals.all[local].name == wanted)
        .collect();
    if named.is_empty() {
        return Ok(None);
    }
    let own = hygiene(cx, ident.span());
    let hygiene_of = |local: LocalId| hygiene(cx, cx.locals.all[local].at.0);
    named.retain(|&local| hygiene_of(local).0 == own.0);
    let Some(nearest) = named.pop() else {
        return Ok(None);
    };
    // rustc does not say where its own expansions were defined, so across them only a name with no rival is certain.
    let is_ambiguous = match cx.dialect() {
        Dialect::Rust if hygiene_of(nearest) == own => false,
        Dialect::Rust => {
            let res = cx
                .scope
                .module
                .resolve(std::slice::from_ref(&wanted), Namespace::Value);
            !named.is_empty() || !matches!(res, Res::Ambient(_))
        }
        _ => nearest < cx.spec.parameters && !named.is_empty(),
    };
    if is_ambiguous {
        let what = format!("`{wanted}`, which a macro has given more than one meaning here");
        return Err(Failure::unsupported(
            ident.span(),
            what,
            "rename one of them",
        ));
    }
    Ok(Some(nearest))
}
