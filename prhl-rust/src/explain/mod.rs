//! Turns outcomes into messages for someone who has never heard of Hoare logic.
//!
//! Each `help` is plainly true, or has been tried.

mod names;
mod read;
mod relevance;
mod run;
mod rust;
mod strings;
mod test;
mod trace;
mod undecided;
mod value;

pub use rust::Printer;
pub use trace::EventKind;

use crate::attribute::Spec;
use crate::elaborate::Program;
use crate::failure::{Failure, Result, Verdict};
use crate::lower::Lowered;
use crate::resolve;
use crate::tokens::Loc;
use crate::ty::Ty;
use prhl_core::frontend::{Evidence, Outcome};
use prhl_core::{Configuration, State, Term};
use read::Reader;
use std::collections::HashSet;
use std::path::Path;

/// Decides the spec again, with one more name in `pure(..)`. Gives whether it then holds, if that is decided.
pub type Trial<'a> = &'a dyn Fn(&str) -> Option<bool>;

pub struct Explainer<'a> {
    pub program: &'a Program<'a>,
    pub function: &'a syn::ItemFn,
    pub lowered: &'a Lowered,
}

impl Explainer<'_> {
    pub fn verdict(&self, outcome: &Outcome, spec: &Spec, trial: Trial) -> Result<Evidence> {
        Err(match outcome {
            Outcome::Proved {
                post_impossible: true,
                ..
            } if !is_literal(&spec.pre, false) => {
                let text = format!(
                    "`post` can never be true when `{}` returns, so any `pre` would pass\n\
                     help: check `post` and the code. If that is what you mean, write `pre = false`",
                    self.function.sig.ident
                );
                Verdict::Vacuous.at(Loc::expr(&spec.post), text)
            }
            Outcome::Proved {
                pre_trivial: true, ..
            } if !is_literal(&spec.pre, true) => {
                let text = "`pre` is always true, so any function would pass. It can never be false for these types\n\
                     help: check `pre`. If that is what you mean, write `pre = true`";
                Verdict::Vacuous.at(Loc::expr(&spec.pre), text)
            }
            Outcome::Proved { evidence, .. } => return Ok(evidence.clone()),
            Outcome::Refuted(run, _) if run.contradicts_a_proof => {
                let mut failure = self.refuted(spec, run, None, trial);
                failure.text += "\nnote: this spec was proved before this run was found, which is a bug in prhl or in its solver. Please report it";
                failure
            }
            Outcome::Refuted(run, blamed) => self.refuted(spec, run, *blamed, trial),
            Outcome::BadHint(hint, state) => self.bad_hint(*hint, state.as_ref()),
            Outcome::Undecided(site) => self.out_of_budget(*site),
        })
    }

    /// The line of some code, with its file if that is not the function's.
    pub fn place(&self, at: Loc) -> String {
        let tokens = self.program.definitions.tokens;
        let span = resolve::unquoted(at.0);
        let line = tokens
            .mark(span)
            .map_or(span.start().line, |mark| mark.line);
        let own = tokens
            .input
            .site
            .file
            .as_ref()
            .and_then(|file| Path::new(file).canonicalize().ok());
        match resolve::file_of(span) {
            Some(file) if file.canonicalize().ok() != own => {
                format!("{}:{line}", file.file_name().unwrap_or_default().display())
            }
            _ => format!("line {line}"),
        }
    }

    /// Whether some code is written in the annotated function, and not in a helper.
    fn is_own(&self, at: Loc) -> bool {
        self.program.definitions.tokens.origin(at.0).is_some()
    }

    /// The parameters with their values, and whether they are all values that Rust has.
    pub fn inputs(&self, state: &State) -> (String, bool) {
        let triple = &self.lowered.goal.triple;
        let mut used: HashSet<Term> = triple.program.vars().into_iter().collect();
        used.extend(triple.pre.free_vars());
        used.extend(triple.post.free_vars());
        let eval = &mut |term: &Term| state.eval(term);
        let matters = &|leaf: &Term| {
            used.contains(leaf) || leaf.free_vars().iter().any(|var| used.contains(var))
        };
        let mut reader = Reader::new(self.program, eval, matters);
        let mut shown = Vec::new();
        for (name, value, ty) in &self.lowered.parameters {
            shown.push(format!("{name} = {}", reader.read(value, ty).brief()));
        }
        if shown.is_empty() {
            shown.push("none".into());
        }
        (shown.join(", "), !reader.met_invalid)
    }

    /// What a run returns, unless that is `()`.
    pub fn returned(&self, end: &mut Configuration) -> Option<String> {
        let (value, ty) = &self.lowered.result;
        if *ty == Ty::UNIT {
            return None;
        }
        let eval = &mut |term: &Term| end.eval(term);
        Some(
            Reader::new(self.program, eval, &|_| true)
                .read(value, ty)
                .brief(),
        )
    }
}

/// The message for `pre = _`.
pub fn hole(at: Loc, pre: &str, is_exact: bool) -> Failure {
    let strength = match (is_exact, pre) {
        (true, "false") => "the function can never return with `post` true",
        (true, _) => "it is exact: the function can return with `post` true for just these inputs",
        (false, _) => "it is the strongest one found. A stronger one may hold too",
    };
    let text = format!(
        "`post` forces this one, which has been proved:\n    pre = {pre}\nnote: {strength}\n\
         help: if it is what you meant, paste it in place of `pre = _`"
    );
    Verdict::Hole.at(at, text)
}

/// Whether a macro's definition has either end of some code.
fn is_from_macro(at: Loc) -> bool {
    resolve::hygiene(at.0) != 0 || resolve::hygiene(at.1) != 0
}

/// The code itself, or the call of the macro that wrote it.
fn as_written(at: Loc) -> Loc {
    if is_from_macro(at) {
        Loc(resolve::unquoted(at.0), resolve::unquoted(at.1))
    } else {
        at
    }
}

fn is_literal(expr: &syn::Expr, value: bool) -> bool {
    matches!(expr, syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Bool(own), .. }) if own.value == value)
}

/// Lines under a label, aligned with those under the others.
fn section(mut label: &str, lines: impl IntoIterator<Item = String>) -> String {
    let mut text = String::new();
    for line in lines {
        text += &format!("\n  {label:<10} {line}");
        label = "";
    }
    text
}
