//! One expansion of the attribute: from the tokens that come in to those that go out.

use crate::attribute::{Overflow, Spec};
use crate::check::{self, Demands};
use crate::failure::{Failure, Result, Verdict};
use crate::memo::Memo;
use crate::protocol::{Input, MAX_DEPTH, Output};
use crate::source::{self, Home};
use crate::tokens::{Loc, Tokens, name};
use crate::verify::Task;
use crate::{emit, limits, verifier};
use proc_macro2::{Span, TokenStream};

#[derive(Clone, Copy)]
pub struct Settings {
    /// Whether specs are checked. If not, `overflow = "panic"` is all that counts.
    pub verify: bool,
    pub pointer_width: u32,
}

pub fn expand(input: Input, settings: Settings) -> std::result::Result<Vec<Output>, String> {
    if input.depth > MAX_DEPTH {
        return Err(refusal(&limits::too_deep()));
    }
    let (file, line, column) = &input.site;
    let home = source::locate(file.as_deref(), *line, *column);
    let Some(memo) = Memo::new(&input, home, settings) else {
        return Ok(afresh(input, home, settings)?.0);
    };
    if let Some(outputs) = memo.recall() {
        return Ok(outputs);
    }
    let (expanded, bodies) = source::outline::recording(|| afresh(input, home, settings));
    let (outputs, is_silent) = expanded?;
    bodies
        .iter()
        .filter(|_| is_silent)
        .for_each(|bodies| memo.keep(&outputs, bodies));
    Ok(outputs)
}

fn refusal(what: &str) -> String {
    limits::exceeded(Span::call_site(), what).message()
}

/// The expansion, and whether it has no message in it.
fn afresh(
    input: Input,
    home: Home,
    settings: Settings,
) -> std::result::Result<(Vec<Output>, bool), String> {
    let tokens = Tokens::new(input).ok_or_else(|| refusal("these tokens"))?;
    [&tokens.arguments.stream(), &tokens.item]
        .into_iter()
        .try_for_each(limits::check_tokens)
        .map_err(|failure| failure.message())?;
    let not_a_function = |_| {
        Verdict::Malformed
            .at(
                Span::call_site(),
                "`#[reverse_spec]` goes on a function that has a body",
            )
            .message()
    };
    let mut function: syn::ItemFn = syn::parse2(tokens.item.clone()).map_err(not_a_function)?;
    let home = Home {
        item: home
            .item
            .filter(|item| item.name == name(&function.sig.ident)),
        ..home
    };

    let specs = take_specs(&tokens, &mut function, home);
    let strict = specs
        .iter()
        .flatten()
        .any(|spec| spec.options.overflow == Overflow::Panic);
    let (mut failures, mut demands) = (Vec::new(), Demands::default());
    let task = Task {
        tokens: &tokens,
        home,
        function: &function,
        settings,
        strict,
    };
    for spec in &specs {
        let verified = verifier::guarded(|| task.run(spec, &mut demands));
        failures.extend(
            verified.unwrap_or_else(|text| {
                Some(Verdict::Undecided.at(function.sig.ident.span(), text))
            }),
        );
    }
    // The function's own faults are found once for each spec.
    failures.dedup_by(|a, b| a.text == b.text);
    Ok((
        emit::function(function, demands, &failures, &tokens),
        failures.is_empty(),
    ))
}

/// This attribute's spec and those of the others below it, which are taken off. They are all checked here, since one
/// that says `overflow = "panic"` changes the function for all.
fn take_specs(tokens: &Tokens, function: &mut syn::ItemFn, home: Home) -> Vec<Result<Spec>> {
    let mut written: Vec<(TokenStream, Span)> =
        vec![(tokens.arguments.stream(), Span::call_site())];
    function.attrs.retain(|attribute| {
        let is_spec =
            !attribute.path().is_ident("doc") && home.module.is_spec(&check::attribute(attribute));
        let arguments = attribute
            .meta
            .require_list()
            .map(|list| list.tokens.clone())
            .unwrap_or_default();
        written.extend(is_spec.then(|| (arguments, Loc::of(attribute.path()).0)));
        !is_spec
    });
    if let Some(other) = function
        .attrs
        .iter()
        .find(|attribute| !home.module.is_inert(&check::attribute(attribute)))
    {
        let what = format!(
            "a function that `#[{}]` may yet rewrite",
            Loc::of(other.path()).text()
        );
        return vec![Err(Failure::unsupported(
            Loc::of(other),
            what,
            "put `#[reverse_spec]` below it, so that the final code is what gets checked",
        ))];
    }
    written
        .into_iter()
        .map(|(arguments, span)| Spec::parse(arguments, span))
        .collect()
}
