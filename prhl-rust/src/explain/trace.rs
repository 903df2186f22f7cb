//! Replays a counterexample, and describes its steps in the user's terms.

use super::Explainer;
use super::value::Shower;
use crate::lower::{Site, SiteKind};
use prhl_core::{Configuration, Counterexample, Kind};

#[derive(Clone, Copy, PartialEq)]
pub enum EventKind {
    /// A branch, a loop or a choice.
    Path,
    /// A variable gets a value.
    Value,
    Overflow,
    /// What something that cannot be seen is supposed to give.
    Supposition,
}

pub struct Event<'a> {
    pub kind: EventKind,
    pub site: &'a Site,
    pub text: String,
}

pub struct Trace<'a> {
    /// The first and the last of them, if there are many.
    pub events: Vec<Event<'a>>,
    pub omitted: usize,
    pub end: Configuration,
}

/// How many events are kept from each end of a long run.
const KEPT: usize = 150;
/// The rounds of a loop after these show only what is rare.
const DETAILED_ROUNDS: u64 = 12;

impl<'a> Explainer<'a> {
    pub fn trace(&self, run: &Counterexample) -> Trace<'a> {
        let (mut events, mut omitted, mut rounds) =
            (Vec::<Event>::new(), 0, Vec::<(usize, u64)>::new());
        let end = run.replay(&self.lowered.goal.triple.program, &mut |step, state| {
            let Some(label) = step.cmd.site() else { return };
            let (site, holds) = (&self.lowered.sites[label], step.value.is_true());
            let is_routine = rounds.iter().any(|(_, done)| *done > DETAILED_ROUNDS);
            let mut show = |value, ty| {
                Shower {
                    program: self.program,
                    eval: &mut |term| state.eval(term),
                    matters: Some(&|_| true),
                    invalid: false,
                }
                .show(value, ty)
            };
            let (kind, text) = match (&site.kind, step.cmd.kind()) {
                (SiteKind::Loop, _) => {
                    let done = rounds
                        .pop_if(|(open, _)| *open == label)
                        .map_or(0, |(_, done)| done);
                    if holds {
                        return rounds.push((label, done + 1));
                    }
                    (
                        EventKind::Path,
                        format!(
                            "the loop starts {done} round{}",
                            if done == 1 { "" } else { "s" }
                        ),
                    )
                }
                (SiteKind::Overflow, _)
                    if holds && !events.iter().any(|event| std::ptr::eq(event.site, site)) =>
                {
                    (
                        EventKind::Overflow,
                        format!("`{}` overflows", site.at.brief()),
                    )
                }
                _ if is_routine => {
                    return omitted += usize::from(!matches!(site.kind, SiteKind::Overflow));
                }
                (SiteKind::Branch, _) if site.at.brief().ends_with('?') => (
                    EventKind::Path,
                    format!(
                        "`{}` {}",
                        site.at.brief(),
                        if holds { "goes on" } else { "returns" }
                    ),
                ),
                (SiteKind::Branch, _)
                    if site.at.brief().trim_start_matches("prhl::") == "choose()" =>
                {
                    return;
                }
                (SiteKind::Branch, Kind::If(..)) => {
                    (EventKind::Path, format!("`{}` is {holds}", site.at.brief()))
                }
                (SiteKind::Match, _) if holds => {
                    (EventKind::Path, format!("`{}` matches", site.at.brief()))
                }
                (SiteKind::Choose, _) => (EventKind::Path, format!("`choose()` gives {holds}")),
                (SiteKind::Value(name, value, ty), _) => {
                    (EventKind::Value, format!("{name} = {}", show(value, ty)))
                }
                (SiteKind::Pure(value, ty), _) => (
                    EventKind::Supposition,
                    format!("`{}` gives {}", site.at.brief(), show(value, ty)),
                ),
                (SiteKind::Unseen(..) | SiteKind::Recursion, _)
                    if events
                        .last()
                        .is_none_or(|last| !std::ptr::eq(last.site, site)) =>
                {
                    let is_truth = matches!(step.cmd.kind(), Kind::Havoc(var) if var.is_bool());
                    (
                        EventKind::Supposition,
                        format!(
                            "`{}` {}",
                            site.at.brief(),
                            if is_truth {
                                format!("gives {holds}")
                            } else {
                                "returns".into()
                            }
                        ),
                    )
                }
                _ => return,
            };
            if events.len() == 2 * KEPT {
                omitted += 1;
                events.remove(KEPT);
            }
            events.push(Event { kind, site, text });
        });
        Trace {
            events,
            omitted,
            end: end.expect("the core has replayed this run"),
        }
    }
}
