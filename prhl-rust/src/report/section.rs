//! One spec's section of the page.

use super::{Entry, escaped, proof};
use crate::explain::{EventKind, Explainer, Trace};
use crate::failure::Verdict;
use crate::session::Session;
use crate::source::invocation;
use crate::tokens::Loc;
use crate::verify::Decision;
use prhl_core::frontend::{Outcome, Plan, without_labels};
use prhl_core::{Counterexample, Op, Term};
use std::collections::HashSet;

/// A longer program is cut short.
const MAX_LINES: usize = 400;

/// The section's HTML, and the files that it links to in `folder`.
pub fn section(entry: &Entry, folder: &str) -> (String, Vec<(String, String)>) {
    let (mut body, mut files) = (String::new(), Vec::new());
    if let Some(failure) = entry.failure {
        body += &format!(
            "<pre class=\"message\">{}</pre>",
            escaped(failure.message())
        );
    }
    if let Some(promises) = promises(entry) {
        body += &format!(
            "<p class=\"promise\">This rests on your promise that these depend only on their arguments and change nothing: {promises}.</p>"
        );
    }
    let (mut right, mut below) = (String::new(), String::new());
    if let (Some(decision), Some((_, session))) = (entry.decision, entry.spec) {
        let goal = &decision.lowered.goal;
        let text = format!(
            "[{}]\n{:#}\n[{}]",
            goal.triple.pre,
            without_labels(&goal.triple.program),
            goal.triple.post
        );
        let mut lines: Vec<_> = text.lines().take(MAX_LINES + 1).collect();
        lines
            .iter_mut()
            .skip(MAX_LINES)
            .for_each(|line| *line = "…");
        right = format!(
            "<div><h3>Lowered program</h3><pre>{}</pre></div>",
            escaped(lines.join("\n"))
        );
        files.extend(
            goal.horn_script()
                .filter(|_| goal.triple.program.has_loop())
                .map(|script| ("clauses.horn".into(), script)),
        );
        below = match &decision.outcome {
            Outcome::Proved { plan, .. } => {
                invariants(entry, session, decision, plan)
                    + &proof::tree(&goal.proof(plan), folder, &mut files)
            }
            Outcome::Refuted(run, _) => steps(entry, session, decision, run),
            _ => String::new(),
        };
    }
    let is_run = matches!(
        entry.decision,
        Some(Decision {
            outcome: Outcome::Refuted(..),
            ..
        })
    );
    let (beside, below) = if is_run {
        (below, right)
    } else {
        (right, below)
    };
    (
        format!(
            "{}{body}<div class=\"pair\">{}{beside}</div>{below}</details>\n",
            heading(entry, folder),
            source(entry)
        ),
        files,
    )
}

fn promises(entry: &Entry) -> Option<String> {
    let met = entry.spec?.1.pure.iter().filter(|(_, met)| met.get());
    Some(
        met.map(|(path, _)| format!("<code>{}</code>", escaped(path.join("::"))))
            .collect::<Vec<_>>()
            .join(", "),
    )
    .filter(|list| !list.is_empty())
}

fn heading(entry: &Entry, folder: &str) -> String {
    let (class, verdict) = match entry.failure.map(|failure| failure.verdict) {
        None => ("proved", "proved"),
        Some(Verdict::Vacuous) => ("vacuous", "proved, but empty"),
        Some(Verdict::Refuted) => ("refuted", "does not hold"),
        Some(Verdict::Undecided) => ("undecided", "not decided"),
        Some(Verdict::Unsupported) => ("unsupported", "cannot check"),
        Some(Verdict::Malformed) => ("malformed", "malformed"),
        Some(Verdict::Hole) => ("hole", "needs a pre"),
    };
    let task = entry.task;
    let owner = task
        .home
        .item
        .and_then(|item| item.owner?.header())
        .map(|header| Loc::of(&header.self_ty).text());
    let path: Vec<String> = [invocation().crate_name.as_str()]
        .into_iter()
        .chain(task.home.module.path())
        .map(String::from)
        .chain(owner)
        .collect();
    let (path, name, ms) = (
        escaped(path.join("::")),
        escaped(&task.function.sig.ident),
        entry.time.as_secs_f64() * 1000.0,
    );
    let claim = entry.spec.map_or(String::new(), |(spec, _)| {
        format!(
            "<code>{}</code> only if <code>{}</code>",
            escaped(Loc::expr(&spec.post).text()),
            escaped(Loc::expr(&spec.pre).text())
        )
    });
    let pure = promises(entry).map_or(String::new(), |list| {
        format!(" <span class=\"tag\">pure: {list}</span>")
    });
    let cached = if entry.decision.is_some_and(|decision| decision.cached) {
        ", cached"
    } else {
        ""
    };
    format!(
        "<details class=\"spec {class}\" id=\"{folder}\" data-name=\"{name}\" data-verdict=\"{class}\" data-ms=\"{ms:.3}\"><summary>\
         <span class=\"verdict\">{verdict}</span><span class=\"name\"><span class=\"path\">{path}::</span>{name}</span>\
         <span class=\"claim\">{claim}{pure}</span><span class=\"time\">{ms:.0} ms{cached}</span></summary>"
    )
}

/// The function as it is in its file, or else as the macro was given it.
fn source(entry: &Entry) -> String {
    let (input, item) = (&entry.task.tokens.input, entry.task.home.item);
    let in_file = || {
        let (first, last) = (item?.extent().start.line, item?.extent().end.line);
        let text = std::fs::read_to_string(input.site.file.as_ref()?).ok()?;
        Some((
            first,
            text.trim_start_matches('\u{feff}')
                .lines()
                .take(last)
                .skip(first - 1)
                .map(String::from)
                .collect(),
        ))
    };
    let (first, lines): (usize, Vec<String>) = in_file().unwrap_or_else(|| {
        (
            input.site.line,
            format!("#[reverse_spec]{}", input.text)
                .lines()
                .map(String::from)
                .collect(),
        )
    });
    let lines: String = (first..)
        .zip(lines)
        .map(|(number, line)| format!("<span data-line=\"{number}\">{}\n</span>", escaped(line)))
        .collect();
    let file = input
        .site
        .file
        .as_ref()
        .map_or(String::new(), |file| escaped(file));
    format!("<div><h3>Source <small>{file}</small></h3><pre class=\"source\">{lines}</pre></div>")
}

fn invariants(entry: &Entry, session: &Session, decision: &Decision, plan: &Plan) -> String {
    let (explainer, lowered) = (
        Explainer::new(session, entry.task.function, &decision.lowered),
        &decision.lowered,
    );
    let facts = match plan {
        Plan::Unroll(0) => return String::new(),
        Plan::Unroll(rounds) => {
            return format!(
                "<h3>Loops</h3><p>No loop goes round more than {rounds} times, so each is unrolled.</p>"
            );
        }
        Plan::Invariants(facts) => facts,
    };
    let describe = |(site, fact): (Option<usize>, &Term)| {
        let at = lowered.sites[site?].at;
        let parts = fact_list(fact);
        Some(format!(
            "<h4><code>{}</code> <small>{}</small></h4><ul class=\"facts\">{parts}</ul>",
            escaped(at.brief()),
            escaped(explainer.place(at))
        ))
    };
    let loops: String = lowered
        .goal
        .loop_sites()
        .into_iter()
        .zip(facts)
        .filter_map(describe)
        .collect();
    format!(
        "<h3>Loop invariants</h3><p>In any run that starts with <code>pre</code> false, these are true whenever the loop's body starts. They keep it from ending with <code>post</code> true.</p>{loops}"
    )
}

/// A fact's conjuncts as list items. Each search for an index is long and recurs, so it gets a name.
fn fact_list(fact: &Term) -> String {
    if fact.as_bool() == Some(false) {
        return "<li>No such run enters this loop.</li>".into();
    }
    let (mut searches, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![fact]);
    while let Some(term) = pending.pop() {
        match term.op() {
            _ if !seen.insert(term) => {}
            Op::First => searches.push(term),
            _ => pending.extend(term.args()),
        }
    }
    let mut items: String = fact
        .conjuncts()
        .iter()
        .map(|part| format!("<li><code>{}</code></li>", escaped(part)))
        .collect();
    for (search, number) in searches.into_iter().zip(1..) {
        let [index, low, high, found] = search
            .args()
            .iter()
            .map(escaped)
            .collect::<Vec<_>>()
            .try_into()
            .expect("a search has four parts");
        let name = format!("k<sub>{number}</sub>");
        items = items.replace(&escaped(search), &name)
            + &format!(
                "<li class=\"where\">where <code>{name}</code> is the first <code>{index}</code> from <code>{low}</code> with <code>{found}</code>, or else <code>{high}</code></li>"
            );
    }
    items
}

fn steps(entry: &Entry, session: &Session, decision: &Decision, run: &Counterexample) -> String {
    let explainer = Explainer::new(session, entry.task.function, &decision.lowered);
    let line = |at: Loc| entry.task.tokens.mark(at.0).map_or(0, |mark| mark.line);
    let step = |class: &str, line: usize, place: &str, text: &str| {
        let text: String = escaped(text)
            .split('`')
            .enumerate()
            .map(|(at, part)| {
                if at % 2 == 1 {
                    format!("<code>{part}</code>")
                } else {
                    part.into()
                }
            })
            .collect();
        format!(
            "<li class=\"{class}\" tabindex=\"0\" data-at=\"{line}\"><span class=\"place\">{}</span><span>{text}</span></li>",
            escaped(place)
        )
    };
    let Trace {
        events,
        omitted,
        mut end,
    } = explainer.trace(run);
    let mut steps = step(
        "end",
        line(entry.task.function.sig.ident.span().into()),
        "called with",
        &format!("`{}`", explainer.inputs(&run.initial).0),
    );
    for event in &events {
        let (class, text) = match event.kind {
            EventKind::Value => ("value", format!("`{}`", event.text)),
            EventKind::Overflow => ("overflow", event.text.clone()),
            _ => ("path", event.text.clone()),
        };
        steps += &step(
            class,
            line(event.site.anchor),
            &explainer.place(event.site.at),
            &text,
        );
    }
    let returned = explainer.returned(&mut end).unwrap_or("()".into());
    steps += &step(
        "end",
        line(entry.task.function.block.brace_token.span.close().into()),
        "returns",
        &format!("`{returned}`, with `post` true"),
    );
    let omitted = if omitted > 0 {
        format!(" <small>{omitted} routine steps are left out</small>")
    } else {
        String::new()
    };
    format!(
        "<div><h3>Counterexample{omitted} <button data-by=\"-1\">‹ Back</button><button data-by=\"1\">Next ›</button></h3><ol class=\"steps\">{steps}</ol></div>"
    )
}
