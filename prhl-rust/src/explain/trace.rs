//! Replays a counterexample, and describes its steps in the user's terms.

use super::read::Reader;
use super::relevance::Relevance;
use super::{Explainer, as_written, is_from_macro};
use crate::lower::{Site, SiteKind, Val};
use crate::ty::Ty;
use prhl_core::{Configuration, Counterexample, Kind, Step, Term};

/// How many events are kept from each end of a long run.
const KEPT: usize = 150;
/// The rounds of a loop after these show only what is rare.
const DETAILED_ROUNDS: u64 = 12;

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
    /// Whether the verdict can depend on it.
    pub matters: bool,
}

pub struct Trace<'a> {
    /// The first and the last of them, if there are many.
    pub events: Vec<Event<'a>>,
    pub omitted: usize,
    pub end: Configuration,
}

struct Narrator<'a> {
    explainer: &'a Explainer<'a>,
    relevance: Relevance,
    events: Vec<Event<'a>>,
    omitted: usize,
    /// Each loop that the run is inside, and how many rounds it has started.
    rounds: Vec<(usize, u64)>,
}

impl Explainer<'_> {
    pub fn trace(&self, run: &Counterexample) -> Trace<'_> {
        let triple = &self.lowered.goal.triple;
        let mut narrator = Narrator {
            explainer: self,
            relevance: Relevance::new(triple, true),
            events: Vec::new(),
            omitted: 0,
            rounds: Vec::new(),
        };
        let end = run.replay(&triple.program, &mut |step, state| {
            narrator.watch(step, state)
        });
        Trace {
            events: narrator.events,
            omitted: narrator.omitted,
            end: end.expect("the core has replayed this run"),
        }
    }
}

impl Narrator<'_> {
    fn watch(&mut self, step: &Step, state: &mut Configuration) {
        let Some(label) = step.cmd.site() else { return };
        let site = &self.explainer.lowered.sites[label];
        let holds = step.value.is_true();
        let is_routine = self
            .rounds
            .iter()
            .any(|(_, started)| *started > DETAILED_ROUNDS);
        let described = match &site.kind {
            SiteKind::Loop => self.round(label, holds),
            SiteKind::TestFails => {
                if let Some((_, started)) = self.rounds.last_mut().filter(|_| holds) {
                    *started -= 1;
                }
                None
            }
            SiteKind::Overflow => {
                let is_new = !self
                    .events
                    .iter()
                    .any(|event| std::ptr::eq(event.site, site));
                (holds && is_new).then(|| {
                    (
                        EventKind::Overflow,
                        format!("`{}` overflows", as_written(site.at).brief()),
                    )
                })
            }
            _ if is_routine => {
                self.omitted += 1;
                None
            }
            _ => self.describe(site, step, state),
        };
        let Some((kind, text)) = described else {
            return;
        };
        let matters = match &site.kind {
            SiteKind::Pure(value, _) => value
                .leaves()
                .iter()
                .any(|leaf| self.relevance.has_call_in(leaf)),
            _ => self.relevance.has_site(label),
        };
        if self.events.len() == 2 * KEPT {
            self.omitted += 1;
            self.events.remove(KEPT);
        }
        self.events.push(Event {
            kind,
            site,
            text,
            matters,
        });
    }

    /// Counts a loop's rounds, and tells of them when it ends.
    fn round(&mut self, label: usize, goes_on: bool) -> Option<(EventKind, String)> {
        let open = self.rounds.pop_if(|(open, _)| *open == label);
        let started = open.map_or(0, |(_, started)| started);
        if goes_on {
            self.rounds.push((label, started + 1));
            return None;
        }
        Some(rounds(started))
    }

    fn describe(
        &self,
        site: &Site,
        step: &Step,
        state: &mut Configuration,
    ) -> Option<(EventKind, String)> {
        let holds = step.value.is_true();
        let code = as_written(site.at).brief();
        if let SiteKind::Rounds(count) = &site.kind {
            let count = state.eval(count).filter(|_| holds)?.int();
            return Some(rounds(count.to().unwrap_or(0)));
        }
        let eval = &mut |term: &Term| state.eval(term);
        let mut reader = Reader::new(self.explainer.program, eval, &|_| true);
        let mut show = |value: &Val, ty: &Ty| reader.read(value, ty).brief();
        let is_repeat = self
            .events
            .last()
            .is_some_and(|last| std::ptr::eq(last.site, site));
        Some(match (&site.kind, step.cmd.kind()) {
            (SiteKind::Branch, _) if code.ends_with('?') => {
                let what = if holds { "goes on" } else { "returns" };
                (EventKind::Path, format!("`{code}` {what}"))
            }
            (SiteKind::Branch, _) if code.trim_start_matches("prhl::") == "choose()" => {
                return None;
            }
            (SiteKind::Branch, Kind::If(..)) if is_from_macro(site.at) => {
                (EventKind::Path, format!("a test in `{code}` is {holds}"))
            }
            (SiteKind::Branch, Kind::If(..)) => (EventKind::Path, format!("`{code}` is {holds}")),
            (SiteKind::Match, _) if is_from_macro(site.at) => return None,
            (SiteKind::Match, _) if holds => (EventKind::Path, format!("`{code}` matches")),
            (SiteKind::Choose, _) => (EventKind::Path, format!("`choose()` gives {holds}")),
            (SiteKind::Value(name, value, ty), _) => {
                (EventKind::Value, format!("{name} = {}", show(value, ty)))
            }
            (SiteKind::Pure(value, ty), _) => (
                EventKind::Supposition,
                format!("`{code}` gives {}", show(value, ty)),
            ),
            // One unknown may be many scalars.
            (SiteKind::Unseen(..) | SiteKind::Recursion, _) if is_repeat => return None,
            (SiteKind::Unseen(..) | SiteKind::Recursion, Kind::Havoc(var)) if var.is_bool() => {
                (EventKind::Supposition, format!("`{code}` gives {holds}"))
            }
            (SiteKind::Unseen(..) | SiteKind::Recursion, _) => {
                (EventKind::Supposition, format!("`{code}` returns"))
            }
            _ => return None,
        })
    }
}

fn rounds(started: u64) -> (EventKind, String) {
    let text = match started {
        0 => "the loop runs no rounds".into(),
        1 => "the loop starts 1 round".into(),
        _ => format!("the loop starts {started} rounds"),
    };
    (EventKind::Path, text)
}
