//! The `cfg` conditions that may go either way. Each is an input of the run.

use super::Lowerer;
use crate::resolve::Module;
use crate::ty::Int;
use prhl_core::frontend::Input;
use prhl_core::{Sort, Term};

/// A condition in one crate. Cargo can give each crate other features and another profile.
#[derive(Clone)]
pub struct Condition {
    pub text: String,
    pub module: &'static Module,
    pub holds: Term,
}

/// Whether a condition holds in the crate of a module.
pub fn holds(cx: &mut Lowerer, text: &str, module: &'static Module) -> Term {
    let negated = text
        .strip_prefix("not")
        .and_then(|rest| rest.trim_start().strip_prefix('(')?.strip_suffix(')'));
    if let Some(inner) = negated {
        return holds(cx, inner.trim(), module).not();
    }
    let known = &cx.findings.configuration;
    let is_same = |other: &&Condition| other.text == text && other.module.is_in_crate_of(module);
    if let Some(condition) = known.iter().find(is_same) {
        return condition.holds.clone();
    }
    let name = if module.is_local() {
        format!("cfg({text})")
    } else {
        format!("cfg({text})#{}", known.len())
    };
    let holds = Term::var(&name, Sort::Bool);
    cx.findings.configuration.push(Condition {
        text: text.into(),
        module,
        holds: holds.clone(),
    });
    let input = Input {
        term: holds.clone(),
        len: None,
        ideal: Int::from(u8::from(text == "debug_assertions")),
    };
    cx.findings.inputs.insert(0, input);
    holds
}
