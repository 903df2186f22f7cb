//! The messages for a spec that has neither a proof nor a real counterexample.

use super::relevance::Relevance;
use super::{Explainer, Trial, as_written, section};
use crate::failure::{Failure, Verdict};
use crate::lower::{Site, SiteKind, Unseen};
use crate::tokens::{Loc, idents};
use prhl_core::{Cmd, Kind, State};

/// How many variables the outline of a hint names.
const HINTED: usize = 3;

impl Explainer<'_> {
    pub(super) fn bad_hint(&self, hint: usize, state: Option<&State>) -> Failure {
        let mut cause = match (state, self.lowered.goal.hints[hint].reverse) {
            (None, _) => "this hint could not be shown to hold in every round of its loop",
            (_, false) => "this hint is false in some round of its loop",
            (_, true) => "this hint is false in some round of a run that ends with `post` true",
        }
        .to_string();
        if let Some(state) = state {
            cause += &section("inputs:", [self.inputs(state).0]);
        }
        let text = format!(
            "{cause}\nhelp: correct it or take it out. Hints are checked, and most loops need none"
        );
        Verdict::Undecided.at(self.lowered.hints[hint], text)
    }

    /// `stuck_at` is the loop at which the search gave up, if any.
    pub(super) fn out_of_budget(&self, stuck_at: Option<usize>) -> Failure {
        let longer = format!(
            "search for longer, with `budget = {}`",
            (4 * self.lowered.goal.budget).min(1000)
        );
        let Some(label) = stuck_at.and_then(|label| self.loop_to_blame(label)) else {
            let text = format!(
                "the solver ran out of budget, with neither a proof nor a counterexample\n\
                 note: products and quotients of variables are the usual cause, and narrower types make them easier\n\
                 help: {longer}"
            );
            return Verdict::Undecided.at(self.function.sig.ident.span(), text);
        };
        let site = &self.lowered.sites[label];
        let is_written_out = ["for ", "while ", "loop"]
            .iter()
            .any(|start| site.at.text().starts_with(start));
        let hint = if self.is_own(site.at) && is_written_out {
            let outline = self.outline_of_hint(label);
            format!(
                "say what stays true from round to round, as the first line of the loop's body:\n    prhl::invariant!({outline});\nor"
            )
        } else {
            "write it as a `for` or a `while` in this function, with `prhl::invariant!(..)` as its first line, or".into()
        };
        let text = format!(
            "no proof and no counterexample was found for the loop `{}` ({})\nhelp: {hint} {longer}",
            as_written(site.at).brief(),
            self.place(site.at)
        );
        Verdict::Undecided.at(site.anchor, text)
    }

    /// The loop at which the search gave up, unless the verdict does not depend on it. Then it is the last on which it does.
    fn loop_to_blame(&self, stuck_at: usize) -> Option<usize> {
        let loops = Vec::from_iter(self.lowered.goal.loop_sites().into_iter().flatten());
        // A loop that can only panic seldom matters, so it is blamed last.
        for counts_panics in [false, true] {
            let relevance = Relevance::new(&self.lowered.goal.triple, counts_panics);
            let mut candidates = loops.iter().copied().chain([stuck_at]);
            if let Some(label) = candidates.rfind(|&label| relevance.has_site(label)) {
                return Some(label);
            }
        }
        None
    }

    /// With the variables that a loop assigns.
    fn outline_of_hint(&self, label: usize) -> String {
        let mut inside = Vec::new();
        sites_inside(&self.lowered.goal.triple.program, label, false, &mut inside);
        let mut parts = Vec::new();
        for site in inside.into_iter().map(|label| &self.lowered.sites[label]) {
            if let SiteKind::Value(name, ..) = &site.kind
                && self.is_own(site.at)
                && !["let ", "for "]
                    .iter()
                    .any(|start| site.at.text().starts_with(start))
            {
                let part = format!("{name} == ..");
                if parts.len() < HINTED && !parts.contains(&part) {
                    parts.push(part);
                }
            }
        }
        if parts.is_empty() {
            "..".into()
        } else {
            parts.join(" && ")
        }
    }

    /// The message for a run that breaks the spec only if what is at a site behaves as supposed.
    pub(super) fn hangs_on(
        &self,
        label: usize,
        claim: &str,
        details: &str,
        trial: Trial,
    ) -> Failure {
        let site = self.source_of(label);
        let code = as_written(site.at).brief();
        let SiteKind::Unseen(unseen) = &site.kind else {
            let text = format!(
                "all that is known of the recursive call `{code}` is this spec, and that is not enough. For all it says, {claim}{details}\n\
                 help: make the spec stronger, or write the recursion as a loop"
            );
            return Verdict::Undecided.at(site.anchor, text);
        };
        let (what, at, why) = self.culprit(site, unseen);
        let mut text = format!(
            "the verdict hangs on {what} ({}), which cannot be seen into. For all that is known of it, {claim}{details}\nnote: {why}",
            self.place(at)
        );
        if let Some(name) = callee(site, unseen)
            && unseen.could_be_pure
            && has_arguments(site.at)
            && !asks_the_system(name)
        {
            text += &promise(name, trial);
        }
        Verdict::Undecided.at(site.anchor, text)
    }

    /// The same for a run that supposes a value for a constant.
    pub(super) fn hangs_on_constant(&self, site: &Site, claim: &str, details: &str) -> Failure {
        let text = format!(
            "the verdict hangs on `{}` ({}), which cannot be seen into. For all that is known of it, {claim}{details}\n\
             note: prhl cannot work out that constant, and knows only that it is the same at each use",
            as_written(site.at).brief(),
            self.place(site.at)
        );
        Verdict::Undecided.at(site.anchor, text)
    }

    /// What is unknown at a site, where that is, and why it is unknown.
    fn culprit(&self, site: &Site, unseen: &Unseen) -> (String, Loc, String) {
        let code = as_written(site.at).brief();
        let is_operation = unseen.what.starts_with('`') && !code.is_empty();
        let what = if is_operation {
            format!("`{code}`")
        } else {
            unseen.what.clone()
        };
        if let Some(obstacle) = unseen
            .cause
            .as_ref()
            .and_then(|cause| cause.text.lines().next())
        {
            return (
                what,
                site.at,
                format!("what stands in the way is {obstacle}"),
            );
        }
        if let Some(constant) = self.unseen_constant_in(site.at) {
            let why = "prhl has no source for that constant, and so does not know its type";
            return (format!("`{}`", constant.brief()), constant, why.into());
        }
        let why = match callee(site, unseen) {
            Some(name) => format!(
                "prhl has no model of `{name}`, and no source that is certain to be what runs there"
            ),
            None => "prhl does not model that, or does not know the type of a value in it".into(),
        };
        (what, site.at, why)
    }

    /// A constant of an unknown type that some code uses, by its name or through a variable.
    fn unseen_constant_in(&self, code: Loc) -> Option<Loc> {
        let words = words(code);
        let mut text = code.text();
        for site in &self.lowered.sites {
            if matches!(&site.kind, SiteKind::Value(name, _, ty) if ty.is_opaque() && words.contains(name))
            {
                text += &site.at.text();
            }
        }
        let is_it = |site: &&Site| {
            matches!(&site.kind, SiteKind::Pure(_, ty) if ty.is_opaque())
                && syn::parse_str::<syn::ExprPath>(&site.at.text()).is_ok()
                && text.contains(&site.at.text())
        };
        Some(self.lowered.sites.iter().find(is_it)?.at)
    }

    /// Where the unknown at a site came from. An operation on an unknown is not itself to blame.
    fn source_of(&self, mut label: usize) -> &Site {
        while let SiteKind::Unseen(Unseen {
            origin: Some(origin),
            ..
        }) = self.lowered.sites[label].kind
        {
            label = origin;
        }
        &self.lowered.sites[label]
    }
}

fn words(code: Loc) -> Vec<String> {
    idents(
        code.text()
            .parse::<proc_macro2::TokenStream>()
            .unwrap_or_default(),
    )
}

/// The function or method that is called at a site, if the code names it. An operator has only its trait's name for it.
fn callee<'a>(site: &Site, unseen: &'a Unseen) -> Option<&'a str> {
    let name = unseen.what.strip_prefix('`')?.strip_suffix('`')?;
    let last = name.rsplit("::").next()?;
    words(site.at)
        .iter()
        .any(|word| word == last)
        .then_some(name)
}

/// Collects the labels inside the loop that has one.
fn sites_inside(cmd: &Cmd, label: usize, is_inside: bool, found: &mut Vec<usize>) {
    found.extend(cmd.site().filter(|_| is_inside));
    let inner = match cmd.kind() {
        Kind::Seq(parts) => parts.iter().collect(),
        Kind::While(_, body) => vec![body],
        Kind::If(_, first, second) | Kind::Either(first, second) => vec![first, second],
        _ => Vec::new(),
    };
    for part in inner {
        sites_inside(part, label, is_inside || cmd.site() == Some(label), found);
    }
}

/// A function with no arguments that is worth calling, such as a clock, is not pure.
fn has_arguments(call: Loc) -> bool {
    !matches!(syn::parse_str(&call.text()), Ok(syn::Expr::Call(call)) if call.args.is_empty())
}

/// Whether it has the name of one of std's functions that look at files, the environment or a clock.
fn asks_the_system(name: &str) -> bool {
    const NAMES: &str = "canonicalize elapsed exists is_dir is_file is_symlink metadata read_dir read_link read_to_string \
symlink_metadata try_exists var var_os";
    let last = name.rsplit("::").next();
    NAMES.split(' ').any(|own| Some(own) == last)
}

/// The advice to promise that a function is pure, if that has been found to decide the spec.
fn promise(name: &str, trial: Trial) -> String {
    let then = match trial(name) {
        Some(true) => "The spec is then proved",
        Some(false) => "The spec then has a counterexample, unless `pre` says what the call gives",
        None => return String::new(),
    };
    format!(
        "\nhelp: if `{name}` depends only on its arguments and changes nothing, add `pure({name})` to the attribute. {then}"
    )
}
