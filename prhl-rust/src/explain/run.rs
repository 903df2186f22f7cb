//! The message for a run that breaks the spec, or that would if something unseen behaved as supposed.

use super::read::Reader;
use super::relevance::Relevance;
use super::trace::{Event, EventKind, Trace};
use super::{Explainer, Trial, section};
use crate::attribute::Spec;
use crate::failure::{Failure, Verdict};
use crate::lower::{Clause, Condition, SiteKind};
use prhl_core::{Configuration, Counterexample, State, Term};

/// How many steps of a run's path a message lists.
const PATH: usize = 10;
/// How many overflows it lists.
const OVERFLOWS: usize = 3;

impl Explainer<'_> {
    pub(super) fn refuted(
        &self,
        spec: &Spec,
        run: &Counterexample,
        blamed: Option<usize>,
        trial: Trial,
    ) -> Failure {
        let Trace {
            events, mut end, ..
        } = self.trace(run);
        let broken = self.broken_part(&run.initial);
        let claim = self.claim(spec, broken, &run.initial);
        let (inputs, are_real) = self.inputs(&run.initial);
        let suppositions = self.suppositions(&events, &run.initial);
        let mut details = section("types:", self.types())
            + &section("inputs:", [inputs])
            + &section("returns:", self.returned(&mut end))
            + &section("leaves:", self.finals(&mut end))
            + &section("path:", self.path(&events))
            + &section("supposing:", suppositions);

        if let Some(site) = blamed {
            return self.hangs_on(site, &claim, &details, trial);
        }
        if let Some(constant) = events.iter().find(|event| is_supposed_constant(event)) {
            return self.hangs_on_constant(constant.site, &claim, &details);
        }
        if !are_real {
            let text = format!(
                "the only counterexample found has an input that is no value of its type, such as a string that is not UTF-8{details}"
            );
            return Verdict::Undecided.at(broken.at, text);
        }
        let defined = end.eval(&self.lowered.post.defined);
        if defined.is_some_and(|defined| !defined.is_true()) {
            details += "\nnote: `post` is undefined here (it would panic), which counts as true";
        }
        details += &self.overflows(&events);
        if let Some(profile) = self.profile(&events, &run.initial)
            && let Some(test) = self.test(spec, &run.initial, &mut end)
        {
            details += &offer(&test, profile);
        }
        Verdict::Refuted.at(broken.at, format!("{claim}{details}"))
    }

    /// The part of `pre` that is false in a state, or else one that could not be evaluated.
    fn broken_part(&self, state: &State) -> &Clause {
        let value = |part: &Clause| state.eval(&part.is_true()).map(|value| value.is_true());
        let parts = &self.lowered.pre;
        let false_part = parts.iter().find(|part| value(part) == Some(false));
        let other = || parts.iter().find(|part| value(part).is_none());
        false_part.or_else(other).expect("`pre` is false")
    }

    fn claim(&self, spec: &Spec, broken: &Clause, state: &State) -> String {
        let claim = format!("`{}` can return with `post` true", self.function.sig.ident);
        if super::is_literal(&spec.pre, false) {
            return claim;
        }
        let is_undefined = state
            .eval(&broken.defined)
            .is_some_and(|defined| !defined.is_true());
        let value = if is_undefined {
            "undefined, which counts as false"
        } else {
            "false"
        };
        format!("{claim} although `{}` is {value}", broken.at.brief())
    }

    /// The types that were picked for generics. A closure or an iterator shows among the inputs.
    fn types(&self) -> Option<String> {
        let named = self
            .lowered
            .generics
            .iter()
            .filter(|(name, ty)| !name.starts_with("impl ") && !ty.is_handle());
        let types = Vec::from_iter(named.map(|(name, ty)| format!("{name} = {ty}")));
        (!types.is_empty()).then(|| types.join(", "))
    }

    /// The parameters that can change, as the run leaves them.
    fn finals(&self, end: &mut Configuration) -> Option<String> {
        let eval = &mut |term: &Term| end.eval(term);
        let mut reader = Reader::new(self.program, eval, &|_| true);
        let mut finals = Vec::new();
        for (name, value, ty) in &self.lowered.finals {
            let value = reader.read(value, ty).brief();
            if value != "_" {
                finals.push(format!("{name} = {value}"));
            }
        }
        (!finals.is_empty()).then(|| finals.join(", "))
    }

    fn line(&self, event: &Event) -> String {
        format!("{}: {}", self.place(event.site.at), event.text)
    }

    fn path(&self, events: &[Event]) -> Vec<String> {
        let steps = events.iter().filter(|event| event.kind == EventKind::Path);
        let mut path = Vec::from_iter(steps.map(|event| self.line(event)));
        if path.len() > PATH {
            path.splice(PATH / 2..path.len() - PATH / 2 + 1, ["…".to_string()]);
        }
        path
    }

    fn suppositions(&self, events: &[Event], state: &State) -> Vec<String> {
        let relevance = Relevance::new(&self.lowered.goal.triple, true);
        let overflows = events.iter().any(|event| event.kind == EventKind::Overflow);
        let mut lines = Vec::new();
        for Condition {
            text,
            module,
            holds,
        } in &self.lowered.configuration
        {
            lines.push(match (text.as_str(), state.get(holds).is_true()) {
                _ if !relevance.has_term(holds) => continue,
                ("debug_assertions", true) if !overflows => continue,
                (text, holds) if !module.is_local() => {
                    format!("`cfg({text})` is {holds} in a dependency")
                }
                ("debug_assertions", true) => {
                    "this build has debug assertions, but no overflow checks".into()
                }
                ("debug_assertions", false) => {
                    "this is a release build, which has no `debug_assert!`".into()
                }
                (condition, holds) => format!("`cfg({condition})` is {holds}"),
            });
        }
        for event in events {
            if event.kind == EventKind::Supposition && event.matters && lines.len() < PATH {
                lines.push(self.line(event));
            }
        }
        lines
    }

    /// What `cargo test` must be given to repeat a run. `None` if no test could make it go that way.
    fn profile(&self, events: &[Event], state: &State) -> Option<&'static str> {
        let is_free = |event: &Event| match event.site.kind {
            SiteKind::Choose => true,
            SiteKind::Pure(..) => event.matters,
            _ => false,
        };
        if events.iter().any(is_free) {
            return None;
        }
        let relevance = Relevance::new(&self.lowered.goal.triple, true);
        let mut is_release = events.iter().any(|event| event.kind == EventKind::Overflow);
        let mut is_debug = false;
        for Condition { text, holds, .. } in &self.lowered.configuration {
            match (text.as_str(), state.get(holds).is_true()) {
                _ if !relevance.has_term(holds) => {}
                ("debug_assertions", false) => is_release = true,
                ("debug_assertions", true) => is_debug = true,
                _ => return None,
            }
        }
        match (is_debug, is_release) {
            (true, true) => None,
            (_, true) => Some(" --release"),
            (_, false) => Some(""),
        }
    }

    fn overflows(&self, events: &[Event]) -> String {
        let overflows = Vec::from_iter(
            events
                .iter()
                .filter(|event| event.kind == EventKind::Overflow),
        );
        let mut text = String::new();
        for event in overflows.iter().take(OVERFLOWS) {
            text += &format!(
                "\nnote: {} ({}). A debug build panics there, but in release builds it wraps around",
                event.text,
                self.place(event.site.at)
            );
        }
        if !overflows.is_empty() {
            text += "\nhelp: use a `checked_` method there";
        }
        // The option does not reach into helpers.
        if overflows.iter().any(|event| self.is_own(event.site.at)) {
            text += ", or add `overflow = \"panic\"` to the attribute to make this function's own arithmetic panic in every build";
        }
        text
    }
}

/// A constant that cannot be seen has one real value, which need not be the one that the run supposes.
fn is_supposed_constant(event: &Event) -> bool {
    event.matters
        && matches!(&event.site.kind, SiteKind::Pure(_, ty) if !ty.peeled().is_opaque())
        && syn::parse_str::<syn::ExprPath>(&event.site.at.text()).is_ok()
}

fn offer(test: &[String], profile: &str) -> String {
    let mut text = format!(
        "\nhelp: this test fails in `PRHL_WARN=1 cargo test{profile}` while the bug is there"
    );
    if test.iter().any(|line| line.contains("todo!()")) {
        text += ". Give each `todo!()` a value";
    }
    text += ":";
    for line in test {
        text += &format!("\n    {line}");
    }
    text
}
