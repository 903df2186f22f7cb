//! The page: its head, and a section for each spec.

use super::html::Html;
use super::{Evidence, Invariant, Loops, Spec, Step, StepKind, proof};
use crate::failure::Verdict;
use horrorshow::{Raw, html};

/// All that comes before the first section. The page has no end, so that sections can be appended.
pub fn head() -> Html {
    Html::new(html! {
        : Raw("<!doctype html>\n<html lang=\"en\">");
        meta(charset = "utf-8");
        meta(name = "viewport", content = "width=device-width");
        title : "prhl report";
        style : Raw(include_str!("page.css"));
        script : Raw(include_str!("page.js"));
        header {
            h1 : "Reverse specs";
            p(id = "totals") {}
            input(id = "filter", type = "search", placeholder = "Name or verdict", aria-label = "Filter");
        }
        p(id = "builds") {}
    })
}

/// The build that checked a spec.
pub struct Build<'a> {
    pub krate: &'a str,
    /// When it started, as in `2026-01-31 23:59:59 UTC`.
    pub time: String,
}

/// A spec's section. It links to the `files` that it adds, which will be in `folder`.
pub fn section(
    spec: &Spec,
    build: &Build,
    folder: &str,
    files: &mut Vec<(String, String)>,
) -> Html {
    let (class, verdict) = verdict(spec);
    let milliseconds = format!("{:.3}", spec.time.as_secs_f64() * 1000.0);
    let logic = proof::logic(spec, folder, files);
    let evidence = match &spec.evidence {
        Evidence::None => Html::default(),
        Evidence::Proof(_, loops) => reason(spec, loops),
        Evidence::Run(steps, omitted) => run(spec, steps, *omitted),
    };
    Html::new(html! {
        details(
            class = format!("spec {class}"), id = folder, data-name = &spec.function, data-verdict = class,
            data-ms = milliseconds, data-crate = build.krate, data-built = &build.time
        ) {
            : summary(spec, verdict);
            : remarks(spec);
            div(class = "pair") { : source(spec); : evidence; }
            : logic;
            p(class = "built") : format!("As of the build of {} that started at {}.", build.krate, build.time);
        }
        : "\n";
    })
}

/// The verdict as a class, and in words.
fn verdict(spec: &Spec) -> (&'static str, &'static str) {
    match spec.failure.map(|failure| failure.verdict) {
        None => ("proved", "proved"),
        Some(Verdict::Vacuous) => ("vacuous", "proved, but empty"),
        Some(Verdict::Refuted) => ("refuted", "does not hold"),
        Some(Verdict::Undecided) => ("undecided", "not decided"),
        Some(Verdict::Unsupported) => ("unsupported", "cannot check"),
        Some(Verdict::Malformed) => ("malformed", "malformed"),
        Some(Verdict::Hole) => ("hole", "needs a pre"),
    }
}

fn summary(spec: &Spec, verdict: &str) -> Html {
    let cached = if spec.cached { ", cached" } else { "" };
    Html::new(html! {
        summary {
            span(class = "verdict") : verdict;
            span(class = "name") { span(class = "path") { : &spec.owner; : "::"; } : &spec.function; }
            span(class = "claim") {
                @ if !spec.post.is_empty() { code : &spec.post; : " only if "; code : &spec.pre; }
                @ if !spec.promises.is_empty() { span(class = "tag") { : " pure: "; code : spec.promises.join(", "); } }
            }
            span(class = "time") : format!("{} ms{cached}", spec.time.as_millis());
        }
    })
}

fn remarks(spec: &Spec) -> Html {
    Html::new(html! {
        @ if let Some(failure) = spec.failure { pre(class = "message") : failure.message(); }
        @ if !spec.promises.is_empty() {
            p(class = "promise") {
                : "This rests on your promise that these depend only on their arguments and change nothing: ";
                code : spec.promises.join(", ");
            }
        }
    })
}

fn source(spec: &Spec) -> Html {
    Html::new(html! {
        div {
            h3 { : "Source"; small : &spec.file; }
            pre(class = "source") {
                @ for (number, line) in &spec.source { span(data-line = number) { : line; : "\n"; } }
            }
        }
    })
}

/// Why a spec holds.
fn reason(spec: &Spec, loops: &Loops) -> Html {
    let (pre, post) = (&spec.pre, &spec.post);
    let claim = format!("No call that starts with `{pre}` false returns with `{post}` true.");
    let (how, invariants) = match loops {
        Loops::None => ("The solver confirmed that for every path and every input.".into(), &[][..]),
        Loops::Unrolled(rounds) => (
            format!("No loop goes round more than {rounds} times, and the solver confirmed it for every path."),
            &[][..],
        ),
        Loops::Invariants(invariants) => (
            "In such a call, these invariants are true each time a loop's body starts, and they rule that result out.".into(),
            invariants.as_slice(),
        ),
    };
    Html::new(html! {
        div {
            h3 : "Why it holds";
            p { : Html::prose(&claim); : " "; : how; }
            @ for one in invariants { : invariant(one); }
        }
    })
}

fn invariant(invariant: &Invariant) -> Html {
    Html::new(html! {
        h4 { code : &invariant.head; : " "; small : &invariant.place; }
        @ if invariant.facts.is_empty() {
            p : "The proof needs to know nothing about this loop.";
        } else if invariant.facts == ["false"] {
            p : "No such call enters this loop.";
        } else {
            ul(class = "facts") { @ for fact in &invariant.facts { li { code : fact } } }
        }
        @ if invariant.facts.iter().any(|fact| fact.contains("index")) {
            p : Html::prose("An `index` that is not in the source is the position that a loop has reached.");
        }
    })
}

fn run(spec: &Spec, steps: &[Step], omitted: usize) -> Html {
    let title = match spec.failure.map(|failure| failure.verdict) {
        Some(Verdict::Refuted) => "Counterexample",
        _ => "A run that could not be ruled out",
    };
    Html::new(html! {
        div {
            h3 {
                : title;
                @ if omitted > 0 { small : format!("{omitted} routine steps are left out"); }
                button(data-by = "-1") : "‹ Back";
                button(data-by = "1") : "Next ›";
            }
            ol(class = "steps") { @ for one in steps { : step(one); } }
        }
    })
}

fn step(step: &Step) -> Html {
    let class = match step.kind {
        StepKind::End => "end",
        StepKind::Overflow => "overflow",
        StepKind::Other => "other",
    };
    Html::new(html! {
        li(class = class, tabindex = "0", data-at = step.line) {
            span(class = "place") : &step.place;
            span : Html::prose(&step.text);
        }
    })
}
