//! Tests that drive the verifier without a compiler around it.

mod fuzz;
mod std_model;

use crate::attribute::Spec;
use crate::failure::Result;
use crate::lower::{Lowered, Mode, Subject, lower};
use crate::protocol::Input;
use crate::session::Session;
use crate::tokens::Tokens;
use crate::{check, resolve};
use std::rc::Rc;

/// Lowers `(spec) function`. `None` if that is not even tokens.
fn lowered(text: &str) -> Option<Result<Lowered>> {
    let tokens = Tokens::new(Input {
        text: text.into(),
        ..Input::default()
    })?;
    let function: syn::ItemFn = syn::parse2(tokens.item.clone()).ok()?;
    let lower = || {
        let spec = Spec::parse(tokens.arguments.stream(), tokens.arguments.span())?;
        let session = &Session::new(
            &tokens,
            resolve::locate(None, 0, 0),
            usize::BITS,
            &spec.options,
        );
        let signature = &check::signature(session, &function.sig);
        let clause = |expr, is_post| {
            check::clause(session, signature, &function.sig, expr, is_post)
                .map(|clause| Rc::new(clause.body))
        };
        let (pre, post) = (Some(clause(&spec.pre, false)?), clause(&spec.post, true)?);
        let body = Rc::new(check::function(session, signature, &function, false)?.body);
        lower(
            session,
            &Subject {
                signature,
                pre,
                post,
                body,
                budget: 1,
            },
            Mode::default(),
        )
    };
    Some(lower())
}
