//! Remembers outcomes between builds.
//!
//! An entry holds its whole key, which is compared in full, and a checksum. So a file that is damaged, or is another
//! version's, or has a colliding name, is a miss. A folder that cannot be written only costs time. A fault of the
//! solver is never stored.

mod wire;

use crate::search::{Forced, Goal, Outcome, Plan};
use crate::{Counterexample, Fault, Op, Solver, Sort, State, Term};
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use wire::Writer;

/// A folder of outcomes, or none.
pub struct Cache {
    folder: Option<PathBuf>,
    /// The build and the solver, with which every key starts.
    stamp: String,
}

const SEPARATOR: &str = "\n\n";

fn digest(text: &str) -> String {
    let mut hasher = DefaultHasher::new();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}

impl Cache {
    /// The folder that `PRHL_CACHE` names, or else one beside the worker, which is inside Cargo's target folder.
    pub fn from_env(solver: &Solver) -> Cache {
        let folder = match std::env::var_os("PRHL_CACHE").filter(|folder| !folder.is_empty()) {
            Some(folder) => (folder != "off").then(|| folder.into()),
            None => Some(Path::new(env!("PRHL_WORKER")).with_file_name("cache")),
        };
        Cache {
            folder,
            stamp: format!(
                "{} {} {}\n",
                env!("CARGO_PKG_VERSION"),
                env!("PRHL_BUILD"),
                solver.identity()
            ),
        }
    }

    /// Whether there is a folder.
    pub fn is_on(&self) -> bool {
        self.folder.is_some()
    }

    /// The file for a key, and the text with which it starts.
    fn place(&self, key: &str) -> Option<(PathBuf, String)> {
        let head = [&self.stamp, key, SEPARATOR].concat();
        Some((self.folder.as_ref()?.join(digest(&head)), head))
    }

    /// The text that was last stored under a key.
    pub fn load(&self, key: &str) -> Option<String> {
        let (path, head) = self.place(key)?;
        let entry = std::fs::read_to_string(path).ok()?;
        let (checksum, body) = entry.strip_prefix(&head)?.split_once('\n')?;
        (digest(body) == checksum).then(|| body.into())
    }

    /// Stores a text, if that can be done.
    pub fn store(&self, key: &str, body: &str) {
        let Some((path, head)) = self.place(key) else {
            return;
        };
        // Renaming makes the entry appear whole to any other build that is running.
        let draft = path.with_extension(std::process::id().to_string());
        let entry = format!("{head}{}\n{body}", digest(body));
        let write = || std::fs::write(&draft, &entry);
        let written = write().or_else(|_| {
            self.folder
                .iter()
                .try_for_each(std::fs::create_dir_all)
                .and_then(|()| write())
        });
        if written
            .and_then(|()| std::fs::rename(&draft, &path))
            .is_err()
        {
            let _ = std::fs::remove_file(draft);
        }
    }

    /// [`Goal::decide`], and whether the outcome was remembered.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn decide(&self, goal: &Goal, solver: &mut Solver) -> Result<(Outcome, bool), Fault> {
        self.remember(
            "outcome",
            goal,
            solver,
            read_outcome,
            write_outcome,
            &|solver| goal.decide(solver),
        )
    }

    /// [`Goal::forced`]. `usable` must depend on the goal alone.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn forced(
        &self,
        goal: &Goal,
        usable: &dyn Fn(&Term) -> bool,
        solver: &mut Solver,
    ) -> Result<Forced, Fault> {
        let read = |terms: &[Term], lists: &[Vec<usize>]| {
            Some(Forced {
                pre: terms.get(*lists.first()?.first()?)?.clone(),
                exact: lists[0].len() > 1,
            })
        };
        let write = |forced: &Forced, out: &mut Writer| {
            out.terms(vec![&forced.pre; 1 + usize::from(forced.exact)])
        };
        Ok(self
            .remember("forced", goal, solver, read, write, &|solver| {
                goal.forced(usable, solver)
            })?
            .0)
    }

    fn remember<T>(
        &self,
        question: &str,
        goal: &Goal,
        solver: &mut Solver,
        read: fn(&[Term], &[Vec<usize>]) -> Option<T>,
        write: fn(&T, &mut Writer),
        answer: &dyn Fn(&mut Solver) -> Result<T, Fault>,
    ) -> Result<(T, bool), Fault> {
        if !self.is_on() {
            return Ok((answer(solver)?, false));
        }
        let key = key(question, goal);
        if let Some(stored) = self
            .load(&key)
            .and_then(|body| wire::read(&body))
            .and_then(|(terms, lists)| read(&terms, &lists))
        {
            return Ok((stored, true));
        }
        let (found, mut body) = (answer(solver)?, Writer::default());
        write(&found, &mut body);
        self.store(&key, &body.text);
        Ok((found, false))
    }
}

/// Everything that an answer depends on, but the build and the solver.
fn key(question: &str, goal: &Goal) -> String {
    let Goal {
        triple,
        hints,
        inputs,
        unseen,
        avoid,
        budget,
    } = goal;
    let mut out = Writer::default();
    out.text = format!("{question} {budget}\n");
    out.terms([&triple.pre, &triple.post]);
    out.program(&triple.program);
    out.terms(hints.iter().map(|hint| &hint.claim));
    out.numbers(
        hints
            .iter()
            .map(|hint| 2 * hint.site + usize::from(hint.reverse)),
    );
    out.terms(
        inputs
            .iter()
            .flat_map(|input| input.len.iter().chain([&input.term])),
    );
    [unseen]
        .into_iter()
        .chain(avoid)
        .for_each(|sites| out.numbers(sites.iter().copied()));
    out.text
}

fn write_state(state: &State, out: &mut Writer) {
    let vars = state
        .entries()
        .into_iter()
        .map(|(var, value)| [var, value.term()]);
    let call = |((name, args), value): (&(std::rc::Rc<str>, Vec<crate::Value>), &crate::Value)| {
        [
            Term::apply(
                name,
                args.iter().map(|arg| arg.term()).collect(),
                Sort::Bool,
            ),
            value.term(),
        ]
    };
    out.terms(
        &vars
            .chain(state.functions.iter().map(call))
            .flatten()
            .collect::<Vec<_>>(),
    );
}

fn read_state(pairs: &[Term]) -> Option<State> {
    let (mut state, value) = (State::default(), |term: &Term| State::default().eval(term));
    for [subject, constant] in pairs.as_chunks().0 {
        match subject.op() {
            Op::Apply(name) => {
                _ = state.functions.insert(
                    (
                        name.clone(),
                        subject.args().iter().map(value).collect::<Option<_>>()?,
                    ),
                    value(constant)?,
                )
            }
            _ => state.set(subject, value(constant)?),
        }
    }
    Some(state)
}

/// The first list is the kind of outcome and its numbers. The others are lists of terms.
fn write_outcome(outcome: &Outcome, out: &mut Writer) {
    match outcome {
        Outcome::Proved {
            plan,
            post_impossible,
            pre_trivial,
        } => {
            let rounds = if let Plan::Unroll(rounds) = plan {
                Some(*rounds as usize)
            } else {
                None
            };
            out.numbers(
                [0, usize::from(*post_impossible), usize::from(*pre_trivial)]
                    .into_iter()
                    .chain(rounds),
            );
            out.terms(if let Plan::Invariants(facts) = plan {
                facts.as_slice()
            } else {
                &[]
            });
        }
        Outcome::Refuted(run, blamed) => {
            out.numbers([1].into_iter().chain(*blamed));
            write_state(&run.initial, out);
            out.terms(
                &run.choices
                    .iter()
                    .map(|choice| choice.term())
                    .collect::<Vec<_>>(),
            );
        }
        Outcome::BadHint(hint, state) => {
            out.numbers([2, *hint]);
            state.iter().for_each(|state| write_state(state, out));
        }
        Outcome::Undecided(site) => out.numbers([3].into_iter().chain(*site)),
    }
}

fn read_outcome(terms: &[Term], lists: &[Vec<usize>]) -> Option<Outcome> {
    let list = |at: usize| {
        lists
            .get(at)?
            .iter()
            .map(|&place| terms.get(place).cloned())
            .collect::<Option<Vec<_>>>()
    };
    Some(match lists.first()?.as_slice() {
        [0, post, pre, rounds @ ..] => {
            let plan = if let [rounds] = rounds {
                Plan::Unroll((*rounds).try_into().ok()?)
            } else {
                Plan::Invariants(list(1)?)
            };
            Outcome::Proved {
                plan,
                post_impossible: *post == 1,
                pre_trivial: *pre == 1,
            }
        }
        [1, blamed @ ..] => {
            let choices = list(2)?
                .iter()
                .map(|choice| State::default().eval(choice))
                .collect::<Option<_>>()?;
            Outcome::Refuted(
                Counterexample {
                    initial: read_state(&list(1)?)?,
                    choices,
                },
                blamed.first().copied(),
            )
        }
        [2, hint] => Outcome::BadHint(*hint, list(1).and_then(|pairs| read_state(&pairs))),
        [3, site @ ..] => Outcome::Undecided(site.first().copied()),
        _ => return None,
    })
}
