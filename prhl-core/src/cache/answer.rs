//! A goal as a key, and its answers as entries.

use super::wire::{Place, Reader, WireCmd, WireState, Writer};
use super::{Evidence, Outcome};
use crate::Term;
use crate::search::{Counterexample, Forced, Goal, Plan};
use nanoserde::{DeBin, SerBin};

/// What the cache can remember of a goal.
pub trait Answer: Sized {
    /// Keeps its keys apart from those of other answers.
    const QUESTION: &str;
    type Wire: SerBin + DeBin;

    fn write(&self, out: &mut Writer) -> Self::Wire;
    fn read(wire: &Self::Wire, terms: &Reader, goal: &Goal) -> Option<Self>;
}

/// Everything that an answer depends on, but the build and the solver.
#[derive(SerBin)]
struct Key {
    question: String,
    budget: u64,
    spent: u64,
    is_draft: bool,
    assertions: Vec<Place>,
    program: Vec<WireCmd>,
    hints: Vec<(usize, Place, bool)>,
    inputs: Vec<Vec<Place>>,
    unseen: Vec<usize>,
    avoid: Vec<Vec<usize>>,
}

pub fn key(question: &str, goal: &Goal) -> Vec<u8> {
    // Naming every field makes a new one an error here.
    let Goal {
        triple,
        hints,
        inputs,
        unseen,
        avoid,
        budget,
        spent,
        is_draft,
    } = goal;
    let mut out = Writer::default();
    let mut key = Key {
        question: question.into(),
        budget: (*budget).into(),
        spent: *spent,
        is_draft: *is_draft,
        assertions: out.terms([&triple.pre, &triple.post]),
        program: out.program(&triple.program),
        hints: Vec::new(),
        inputs: Vec::new(),
        unseen: unseen.clone(),
        avoid: avoid.clone(),
    };
    for hint in hints {
        let claim = out.term(&hint.claim);
        key.hints.push((hint.site, claim, hint.reverse));
    }
    for input in inputs {
        let terms = input.len.iter().chain([&input.term]);
        key.inputs.push(out.terms(terms));
    }
    (key, out.nodes).serialize_bin()
}

#[derive(SerBin, DeBin)]
pub enum WireOutcome {
    Proved {
        plan: WirePlan,
        post_impossible: bool,
        pre_trivial: bool,
    },
    Refuted {
        initial: WireState,
        choices: Vec<Place>,
        contradicts_a_proof: bool,
        blamed: Option<usize>,
    },
    BadHint(usize, Option<WireState>),
    Undecided(Option<usize>),
}

#[derive(SerBin, DeBin)]
pub enum WirePlan {
    Unroll(u32),
    Invariants(Vec<Place>),
}

impl Answer for Outcome {
    const QUESTION: &str = "outcome";
    type Wire = WireOutcome;

    fn write(&self, out: &mut Writer) -> WireOutcome {
        match self {
            Outcome::Proved {
                evidence: _,
                plan,
                post_impossible,
                pre_trivial,
            } => WireOutcome::Proved {
                plan: match plan {
                    Plan::Unroll(rounds) => WirePlan::Unroll(*rounds),
                    Plan::Invariants(facts) => WirePlan::Invariants(out.terms(facts)),
                },
                post_impossible: *post_impossible,
                pre_trivial: *pre_trivial,
            },
            Outcome::Refuted(run, blamed) => WireOutcome::Refuted {
                initial: out.state(&run.initial),
                choices: out.values(&run.choices),
                contradicts_a_proof: run.contradicts_a_proof,
                blamed: *blamed,
            },
            Outcome::BadHint(hint, state) => {
                WireOutcome::BadHint(*hint, state.as_ref().map(|state| out.state(state)))
            }
            Outcome::Undecided(site) => WireOutcome::Undecided(*site),
        }
    }

    fn read(wire: &WireOutcome, terms: &Reader, goal: &Goal) -> Option<Outcome> {
        Some(match wire {
            WireOutcome::Proved {
                plan,
                post_impossible,
                pre_trivial,
            } => Outcome::Proved {
                evidence: Evidence::remembered(&goal.triple),
                plan: match plan {
                    WirePlan::Unroll(rounds) => Plan::Unroll(*rounds),
                    WirePlan::Invariants(facts) => Plan::Invariants(terms.terms(facts)?),
                },
                post_impossible: *post_impossible,
                pre_trivial: *pre_trivial,
            },
            WireOutcome::Refuted {
                initial,
                choices,
                contradicts_a_proof,
                blamed,
            } => {
                let run = Counterexample {
                    initial: terms.state(initial)?,
                    choices: terms.values(choices)?,
                    contradicts_a_proof: *contradicts_a_proof,
                };
                Outcome::Refuted(run, *blamed)
            }
            WireOutcome::BadHint(hint, None) => Outcome::BadHint(*hint, None),
            WireOutcome::BadHint(hint, Some(state)) => {
                Outcome::BadHint(*hint, Some(terms.state(state)?))
            }
            WireOutcome::Undecided(site) => Outcome::Undecided(*site),
        })
    }
}

/// An answer, with the work that it took.
impl<T: Answer> Answer for (T, u64) {
    const QUESTION: &str = T::QUESTION;
    type Wire = (T::Wire, u64);

    fn write(&self, out: &mut Writer) -> Self::Wire {
        (self.0.write(out), self.1)
    }

    fn read((wire, work): &Self::Wire, terms: &Reader, goal: &Goal) -> Option<Self> {
        Some((T::read(wire, terms, goal)?, *work))
    }
}

impl Answer for Forced {
    const QUESTION: &str = "forced";
    type Wire = (Place, bool);

    fn write(&self, out: &mut Writer) -> (Place, bool) {
        (out.term(&self.pre), self.exact)
    }

    fn read(&(pre, exact): &(Place, bool), terms: &Reader, _: &Goal) -> Option<Forced> {
        let pre = terms.term(pre)?;
        Some(Forced { pre, exact })
    }
}

/// Invariants with no more than a proof needs.
pub struct Pruned(pub Vec<Term>);

impl Answer for Pruned {
    const QUESTION: &str = "pruned";
    type Wire = Vec<Place>;

    fn write(&self, out: &mut Writer) -> Vec<Place> {
        out.terms(&self.0)
    }

    fn read(places: &Vec<Place>, terms: &Reader, _: &Goal) -> Option<Pruned> {
        terms.terms(places).map(Pruned)
    }
}
