//! Turns outcomes into messages for someone who has never heard of Hoare logic.

mod rust;
mod trace;
mod value;

pub use rust::Printer;
pub use trace::{EventKind, Trace};

use crate::attribute::Spec;
use crate::elaborate::Program;
use crate::failure::{Failure, Result, Verdict};
use crate::lower::{Lowered, SiteKind, Unseen, Val};
use crate::resolve;
use crate::tokens::Loc;
use crate::ty::Ty;
use prhl_core::frontend::{Evidence, Outcome};
use prhl_core::{Configuration, Counterexample, State, Term, Value};
use std::collections::HashSet;
use value::Shower;

/// How many steps of a run's path a message lists.
const PATH: usize = 10;

pub struct Explainer<'a> {
    program: &'a Program<'a>,
    function: &'a syn::ItemFn,
    lowered: &'a Lowered,
}

pub fn hole(at: Loc, pre: &str, is_exact: bool) -> Failure {
    let strength = match (is_exact, pre) {
        (true, "false") => "the function can never return with `post` true",
        (true, _) => "it is exact: the function can return with `post` true for just these inputs",
        (false, _) => "it is the strongest one found. A stronger one may hold too",
    };
    Verdict::Hole.at(at, format!("`post` forces this one, which has been proved:\n    pre = {pre}\nnote: {strength}\nhelp: if it is what you meant, paste it in place of `pre = _`"))
}

/// Lines under a label, aligned with those under the others.
fn section(label: &str, lines: impl IntoIterator<Item = String>) -> String {
    lines
        .into_iter()
        .enumerate()
        .map(|(at, line)| format!("\n  {:<10} {line}", if at == 0 { label } else { "" }))
        .collect()
}

impl<'a> Explainer<'a> {
    pub fn new(
        program: &'a Program<'a>,
        function: &'a syn::ItemFn,
        lowered: &'a Lowered,
    ) -> Explainer<'a> {
        Explainer {
            program,
            function,
            lowered,
        }
    }

    /// The line of some code, with its file if that is not the function's.
    pub fn place(&self, at: Loc) -> String {
        let (own, file) = (
            self.program
                .definitions
                .tokens
                .input
                .site
                .file
                .as_deref()
                .map(std::path::Path::new),
            resolve::file_of(at.0),
        );
        let line = self
            .program
            .definitions
            .tokens
            .mark(resolve::unquoted(at.0))
            .map_or(at.0.start().line, |mark| mark.line);
        match file.filter(|file| Some(file.as_path()) != own) {
            Some(file) => format!("{}:{line}", file.file_name().unwrap_or_default().display()),
            None => format!("line {line}"),
        }
    }

    pub fn verdict(&self, outcome: &Outcome, spec: &Spec) -> Result<Evidence> {
        let is_literal = |expr: &syn::Expr, value: bool| matches!(expr, syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Bool(own), .. }) if own.value == value);
        let (name, budget) = (&self.function.sig.ident, 4 * self.lowered.goal.budget);
        Err(match outcome {
            Outcome::Proved { post_impossible: true, .. } if !is_literal(&spec.pre, false) => {
                let text = format!("`post` can never be true when `{name}` returns, so any `pre` would pass\nhelp: check `post` and the code. If that is what you mean, write `pre = false`");
                Verdict::Vacuous.at(Loc::expr(&spec.post), text)
            }
            Outcome::Proved { pre_trivial: true, .. } if !is_literal(&spec.pre, true) => {
                Verdict::Vacuous.at(Loc::expr(&spec.pre), "`pre` is always true, so any function would pass. It can never be false for these types\nhelp: check `pre`. If that is what you mean, write `pre = true`")
            }
            Outcome::Proved { evidence, .. } => return Ok(evidence.clone()),
            Outcome::Refuted(run, _) if run.contradicts_a_proof => {
                let mut failure = self.refuted(run, None);
                failure.text += "\nnote: this spec was proved before this run was found, which is a bug in prhl or in its solver. Please report it";
                failure
            }
            Outcome::Refuted(run, blamed) => self.refuted(run, *blamed),
            Outcome::BadHint(hint, state) => {
                let cause = match (state, self.lowered.goal.hints[*hint].reverse) {
                    (Some(state), false) => format!("this hint is false in some round of its loop{}", section("inputs:", [self.inputs(state).0])),
                    (Some(state), true) => format!("this hint is false in some round of a run that ends with `post` true{}", section("inputs:", [self.inputs(state).0])),
                    (None, _) => "this hint could not be shown to hold in every round of its loop".into(),
                };
                Verdict::Undecided.at(self.lowered.hints[*hint], format!("{cause}\nhelp: correct it or take it out. Hints are checked, and most loops need none"))
            }
            Outcome::Undecided(None) => Verdict::Undecided.at(name.span(), format!(
                "the solver ran out of budget, with neither a proof nor a counterexample\nhelp: products and quotients of variables are the usual cause. Try `budget = {budget}`, or narrower integer types"
            )),
            Outcome::Undecided(Some(site)) => {
                let site = &self.lowered.sites[*site];
                let help = match self.program.definitions.tokens.origin(site.at.0).is_some() && ["for ", "while ", "loop"].iter().any(|start| site.at.text().starts_with(start)) {
                    true => format!("say what stays true from round to round, as the first line of the loop's body:\n    prhl::invariant!({});\nor search", self.sample_hint(site.at)),
                    false => "write it as a `for` or a `while` in this function, with `prhl::invariant!(..)` as its first line, or search".into(),
                };
                let text = format!("no proof and no counterexample was found for the loop `{}` ({})\nhelp: {help} for longer, with `budget = {budget}`", site.at.brief(), self.place(site.at));
                Verdict::Undecided.at(site.anchor, text)
            }
        })
    }

    /// The outline of a hint, with the variables that a loop assigns.
    fn sample_hint(&self, head: Loc) -> String {
        let after = self.lowered.sites.iter().filter(|site| {
            site.at.0.start() > head.1.start()
                && self.program.definitions.tokens.origin(site.at.0).is_some()
        });
        let mut seen = HashSet::new();
        let assigned = after
            .filter(|site| !site.at.text().starts_with("let "))
            .filter_map(|site| {
                if let SiteKind::Value(name, ..) = &site.kind {
                    Some(name)
                } else {
                    None
                }
            });
        let parts: Vec<_> = assigned
            .filter(|name| seen.insert(*name))
            .take(3)
            .map(|name| format!("{name} == .."))
            .collect();
        if parts.is_empty() {
            "..".into()
        } else {
            parts.join(" && ")
        }
    }

    fn shower<'b>(
        &'b self,
        eval: &'b mut dyn FnMut(&Term) -> Option<Value>,
        matters: Option<&'b dyn Fn(&Val) -> bool>,
    ) -> Shower<'b> {
        Shower {
            program: self.program,
            eval,
            matters,
            invalid: false,
        }
    }

    /// The parameters with their values, and whether they are all values that Rust has.
    pub fn inputs(&self, state: &State) -> (String, bool) {
        let triple = &self.lowered.goal.triple;
        let used: HashSet<Term> = [
            triple.pre.free_vars(),
            triple.program.vars(),
            triple.post.free_vars(),
        ]
        .into_iter()
        .flatten()
        .collect();
        let (eval, matters) = (&mut |term: &Term| state.eval(term), &|value: &Val| {
            value.leaves().iter().any(|leaf| used.contains(leaf))
        });
        let mut shower = self.shower(eval, Some(matters));
        let shown: Vec<_> = self
            .lowered
            .parameters
            .iter()
            .map(|(name, value, ty)| format!("{name} = {}", shower.show(value, ty)))
            .collect();
        (
            if shown.is_empty() {
                "none".into()
            } else {
                shown.join(", ")
            },
            !shower.invalid,
        )
    }

    /// Whether the inputs are all values that Rust has, even in the parts that do not matter.
    pub fn are_real(&self, state: &State) -> bool {
        let eval = &mut |term: &Term| state.eval(term);
        let mut shower = self.shower(eval, None);
        for (_, value, ty) in &self.lowered.parameters {
            shower.show(value, ty);
        }
        !shower.invalid
    }

    /// What a run returns, unless that is `()`.
    pub fn returned(&self, end: &mut Configuration) -> Option<String> {
        let (value, ty) = &self.lowered.result;
        (*ty != Ty::UNIT).then(|| {
            self.shower(&mut |term| end.eval(term), Some(&|_| true))
                .show(value, ty)
        })
    }

    /// A call with these inputs.
    fn call(&self, state: &State) -> String {
        let eval = &mut |term: &Term| state.eval(term);
        let mut shower = self.shower(eval, None);
        let args: Vec<_> = self
            .lowered
            .parameters
            .iter()
            .map(|(_, value, ty)| shower.show(value, ty))
            .collect();
        let header = self
            .program
            .definitions
            .home
            .item
            .and_then(|item| item.owner?.header());
        let owner = header.and_then(|header| {
            if let syn::Type::Path(path) = &*header.self_ty {
                path.path.segments.last()
            } else {
                None
            }
        });
        format!(
            "{}{}({})",
            owner.map_or(String::new(), |owner| format!("{}::", owner.ident)),
            self.function.sig.ident,
            args.join(", ")
        )
    }

    fn refuted(&self, run: &Counterexample, blamed: Option<usize>) -> Failure {
        let (
            lowered,
            name,
            Trace {
                events, mut end, ..
            },
        ) = (self.lowered, &self.function.sig.ident, self.trace(run));
        let is = |term: &Term, value: bool| {
            run.initial
                .eval(term)
                .is_some_and(|own| own.is_true() == value)
        };
        let part = lowered
            .pre
            .iter()
            .find(|part| is(&part.is_true(), false))
            .or(lowered.pre.iter().find(|part| !is(&part.is_true(), true)))
            .expect("`pre` is false");
        let post_is_undefined = end
            .eval(&lowered.post.defined)
            .is_some_and(|defined| !defined.is_true());
        let returned = self.returned(&mut end);
        let eval = &mut |term: &Term| end.eval(term);
        let mut shower = self.shower(eval, Some(&|_| true));
        let finals: Vec<_> = lowered
            .finals
            .iter()
            .map(|(name, value, ty)| format!("{name} = {}", shower.show(value, ty)))
            .collect();

        let (inputs, are_real) = self.inputs(&run.initial);
        let lines = |kind: EventKind| {
            events
                .iter()
                .filter(move |event| event.kind == kind)
                .map(|event| format!("{}: {}", self.place(event.site.at), event.text))
        };
        let mut path: Vec<_> = lines(EventKind::Path).collect();
        if path.len() > PATH {
            path.splice(PATH / 2..path.len() - PATH / 2 + 1, ["…".to_string()]);
        }
        let configured = |(condition, holds): &(String, Term)| match (
            condition.as_str(),
            run.initial.get(holds).is_true(),
        ) {
            ("debug_assertions", true) => events
                .iter()
                .any(|event| event.kind == EventKind::Overflow)
                .then(|| "this build has debug assertions, but no overflow checks".into()),
            ("debug_assertions", false) => {
                Some("this is a release build, which has no `debug_assert!`".into())
            }
            (condition, holds) => Some(format!("`cfg({condition})` is {holds}")),
        };
        let mut details = section("inputs:", [inputs])
            + &section("returns:", returned)
            + &section("leaves:", (!finals.is_empty()).then(|| finals.join(", ")));
        details += &(section("path:", path)
            + &section(
                "supposing:",
                lowered
                    .configuration
                    .iter()
                    .filter_map(configured)
                    .chain(lines(EventKind::Supposition).take(PATH)),
            ));
        let state = if is(&part.defined, false) {
            "is undefined, which counts as false"
        } else {
            "is false"
        };
        let claim = format!(
            "`{name}` can return with `post` true although `{}` {state}",
            part.at.brief()
        );

        if let Some(site) = blamed.map(|site| &lowered.sites[site]) {
            return Verdict::Undecided.at(site.anchor, self.hangs_on(site, &claim, &details));
        }
        if !are_real {
            let text = format!(
                "the only counterexample found has a string that is not UTF-8 or a `char` that is a surrogate{details}\nhelp: state the spec on the bytes, with `.as_bytes()`"
            );
            return Verdict::Undecided.at(part.at, text);
        }
        if post_is_undefined {
            details += "\nnote: `post` is undefined here (it would panic), which counts as true";
        }
        for event in events
            .iter()
            .filter(|event| event.kind == EventKind::Overflow)
            .take(3)
        {
            details += &format!(
                "\nnote: {} ({}). A debug build panics there, but in release builds it wraps around",
                event.text,
                self.place(event.site.at)
            );
        }
        if events.iter().any(|event| event.kind == EventKind::Overflow) {
            details += "\nhelp: use a `checked_` method there, or add `overflow = \"panic\"` to the attribute to make this function's own arithmetic panic in every build";
        }
        Verdict::Refuted.at(
            part.at,
            format!(
                "{claim}{details}\nhelp: to see it, build with `PRHL_WARN=1` and call `{}` in a test",
                self.call(&run.initial)
            ),
        )
    }

    fn hangs_on(&self, site: &crate::lower::Site, claim: &str, details: &str) -> String {
        if let SiteKind::Unseen(Unseen {
            origin: Some(origin),
            ..
        }) = &site.kind
        {
            return self.hangs_on(&self.lowered.sites[*origin], claim, details);
        }
        let SiteKind::Unseen(Unseen { what, cause, .. }) = &site.kind else {
            return format!(
                "all that is known of the recursive call `{}` is this spec, and that is not enough. For all it says, {claim}{details}\nhelp: make the spec stronger, or write the recursion as a loop",
                site.at.brief()
            );
        };
        let cause = cause
            .iter()
            .map(|cause| {
                format!(
                    "\nnote: what stands in the way is {}",
                    cause.text.lines().next().unwrap_or_default()
                )
            })
            .collect::<String>();
        let help = match what
            .strip_prefix('`')
            .and_then(|name| name.strip_suffix('`'))
        {
            Some(name) => format!(
                "if `{name}` depends only on its arguments and changes nothing, add `pure({name})` to the attribute, and call it in `pre`"
            ),
            None => "give it a type that is modelled, or make the outcome not depend on it".into(),
        };
        format!(
            "the verdict hangs on {what} ({}), which cannot be seen into. For all that is known of it, {claim}{details}{cause}\nhelp: {help}",
            self.place(site.at)
        )
    }
}
