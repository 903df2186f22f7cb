//! Tests that drive the verifier without a compiler around it.

mod facts;
mod fuzz;
pub mod stages;
mod std_model;

use crate::attribute::Spec;
use crate::failure::Result;
use crate::lower::{Lowered, Mode, lower};
use crate::pipeline::{self, Annotated};
use crate::protocol::Input;
use crate::resolve;
use crate::tokens::Tokens;

/// Lowers `(spec) function`. `None` if that is not even tokens.
pub fn lowered(text: &str) -> Option<Result<Lowered>> {
    let tokens = Tokens::new(Input {
        text: text.into(),
        ..Input::default()
    })?;
    let function: syn::ItemFn = syn::parse2(tokens.item.clone()).ok()?;
    let lower = || {
        let spec = Spec::parse(tokens.arguments.stream(), tokens.arguments.span())?;
        let annotated = Annotated {
            tokens: &tokens,
            home: resolve::locate(None, 0, 0),
            function: &function,
            pointer_width: usize::BITS,
            is_strict: false,
        };
        pipeline::with(annotated, &spec, |pipeline| {
            lower(
                pipeline.validated,
                &pipeline.subject(&mut Default::default())?,
                Mode::default(),
            )
        })
    };
    Some(lower())
}
