//! One expansion of the attribute: from the tokens that come in to those that go out.

use super::back_end::{start_solver, with_cache};
use super::memo::Memo;
use super::task::Task;
use super::{editions, inject, watchdog};
use crate::attribute::{Overflow, Spec};
use crate::emit::Wrapper;
use crate::failure::{Failure, Result, Verdict};
use crate::infer::Demands;
use crate::protocol::{Fault, MAX_DEPTH, Output, Reply, Request};
use crate::resolve::{self, Attribute, Home};
use crate::tokens::{Loc, Tokens, name};
use crate::{emit, limits, report};
use prhl_core::frontend::Cache;
use proc_macro2::{Span, TokenStream};
use std::path::Path;

struct Expansion {
    outputs: Vec<Output>,
    /// Whether it has no message in it.
    is_silent: bool,
}

/// `progress` tells the compiler's side where the work is, so that it knows which spec a fault belongs to.
pub fn expand(request: Request, progress: &dyn Fn(Reply)) -> Result<Vec<Output>> {
    if request.input.depth > MAX_DEPTH {
        return Err(limits::exceeded(Span::call_site(), limits::too_deep()));
    }
    // A fault outside any spec may have come from reading the crate.
    if request.faults.iter().any(|fault| fault.spec.is_none()) {
        return Ok(afresh(request, resolve::locate(None, 0, 0), progress)?.outputs);
    }
    let site = &request.input.site;
    let home = resolve::locate(site.file.as_deref().map(Path::new), site.line, site.column);
    let Some(memo) = Memo::new(&request.input, home, request.settings) else {
        if request.settings.verify && !with_cache(Cache::is_on) {
            start_solver();
        }
        return Ok(afresh(request, home, progress)?.outputs);
    };
    if let Some(outputs) = memo.recall() {
        return Ok(outputs);
    }
    if request.settings.verify && memo.is_first_meeting() {
        start_solver();
    }
    let (expansion, bodies) = resolve::outline::recording(|| afresh(request, home, progress));
    let Expansion { outputs, is_silent } = expansion?;
    match bodies {
        Some(bodies) if is_silent => Ok(memo.keep(outputs, bodies)),
        _ => {
            memo.keep_meeting();
            Ok(outputs)
        }
    }
}

fn afresh(request: Request, mut home: Home, progress: &dyn Fn(Reply)) -> Result<Expansion> {
    let Some(tokens) = Tokens::new(request.input) else {
        return Err(limits::exceeded(Span::call_site(), "these tokens"));
    };
    let mut function = parse_function(&tokens)?;
    if home.item.is_none() && !request.faults.iter().any(|fault| fault.spec.is_none()) {
        // A macro may have put this attribute on several functions.
        let site = &tokens.input.site;
        let file = site.file.as_deref().map(Path::new);
        home = resolve::locate_named(file, site.line, site.column, &name(&function.sig.ident));
    }
    home.item = home
        .item
        .filter(|item| item.name == name(&function.sig.ident));
    if request.faults.is_empty() {
        inject::at(&function.sig.ident, None);
    }
    let wrapper = Wrapper::take_off(&mut function, home);
    let specs = take_specs(&tokens, &mut function, home, &request.faults);
    let is_strict = |spec: &Spec| spec.options.overflow == Overflow::Panic;
    let task = Task {
        tokens: &tokens,
        home,
        function: &function,
        settings: request.settings,
        strict: specs.iter().flatten().any(is_strict),
    };
    let mut demands = Demands::default();
    let failures = check_each(&task, &specs, &request.faults, &mut demands, progress);
    progress(Reply::Emitting);
    watchdog::allow(limits::TIME);
    let outputs = emit::function(emit::Parts {
        tokens: &tokens,
        home,
        function,
        wrapper,
        specs: specs.iter().flatten().collect(),
        demands,
        failures: &failures,
        stamp: request.settings.verify.then(report::stamp).flatten(),
    });
    Ok(Expansion {
        outputs,
        is_silent: failures.is_empty(),
    })
}

fn check_each(
    task: &Task,
    specs: &[Result<Spec>],
    faults: &[Fault],
    demands: &mut Demands,
    progress: &dyn Fn(Reply),
) -> Vec<Failure> {
    let ident = &task.function.sig.ident;
    let mut failures = Vec::new();
    for (number, spec) in specs.iter().enumerate() {
        progress(Reply::Checking(number));
        let budget = spec.as_ref().ok().and_then(|spec| spec.options.budget);
        watchdog::allow(limits::TIME * budget.unwrap_or(1));
        let is_hit = |fault: &&Fault| fault.spec.is_none_or(|spec| spec == number);
        if let Some(fault) = faults.iter().find(is_hit) {
            let failure = Verdict::Undecided.at(ident.span(), &fault.text);
            failures.extend(task.run(&Err(failure), demands));
        } else {
            inject::at(ident, Some(number));
            failures.extend(task.run(spec, demands));
        }
    }
    if !task.settings.must_succeed(&task.tokens.input) {
        failures.clear();
    }
    // The function's own faults are found once for each spec.
    failures.dedup_by(|a, b| a.text == b.text);
    failures
}

fn parse_function(tokens: &Tokens) -> Result<syn::ItemFn> {
    limits::check_tokens(&tokens.arguments.stream())?;
    limits::check_tokens(&tokens.item)?;
    let mut parsed = syn::parse2(tokens.item.clone());
    let edition = resolve::invocation().edition;
    if parsed.is_err() && edition < 2021 {
        parsed = syn::parse2(editions::modernised(tokens.item.clone(), edition));
    }
    let text = "`#[reverse_spec]` goes on a function that has a body";
    parsed.map_err(|_| Verdict::Malformed.at(Span::call_site(), text))
}

/// This attribute's spec and those of the others below it, which are taken off. They are all checked here, since one
/// that says `overflow = "panic"` changes the function for all.
fn take_specs(
    tokens: &Tokens,
    function: &mut syn::ItemFn,
    home: Home,
    faults: &[Fault],
) -> Vec<Result<Spec>> {
    let mut specs = vec![Spec::parse(tokens.arguments.stream(), Span::call_site())];
    if faults.iter().any(|fault| fault.spec.is_none()) {
        // Without the crate's source no other attribute is known for a spec, so each is left to its own expansion.
        return specs;
    }
    for attribute in std::mem::take(&mut function.attrs) {
        if attribute.path().is_ident("doc") || !home.module.is_spec(&Attribute::of(&attribute)) {
            function.attrs.push(attribute);
            continue;
        }
        let arguments = match &attribute.meta {
            syn::Meta::List(list) => list.tokens.clone(),
            _ => TokenStream::new(),
        };
        specs.push(Spec::parse(arguments, Loc::of(attribute.path()).0));
    }
    for other in &function.attrs {
        if !home.module.is_inert(&Attribute::of(other)) {
            let name = Loc::of(other.path()).text();
            return vec![Err(Failure::unsupported(
                Loc::of(other),
                format!("a function that `#[{name}]` may yet rewrite"),
                "put `#[reverse_spec]` below it, so that the final code is what gets checked",
            ))];
        }
    }
    specs
}
