//! Proof search. It proposes, and the kernel decides.

mod algebra;
mod construct;
mod cross_check;
mod draw;
mod forced;
mod guess;
mod hull;
mod infer;
mod prune;
mod readable;
mod refute;
mod sample;
mod strategy;
mod system;
mod translate;
mod vocabulary;

pub use forced::Forced;
pub use refute::{Counterexample, Input};
pub use translate::{to_cyclic, to_ordinary};

use crate::kernel::{self, Flaw, Theorem};
use crate::kernel::{Execution, Proof, System, block_wpr};
use crate::language::{Cmd, Int, Kind, Sort, State, Term, Triple, has};
use crate::solver::script::Theory;
use crate::solver::{Answer, Fault, Solver};
use construct::{Grain, Passage, by_cases, construct, unrolled};
use refute::{Polisher, Unrolling};
use strategy::{Finding, Judge, Search};

/// The work that deciding one triple may take.
const BUDGET: u64 = 20_000_000;

/// A triple to decide, and what a front end knows about it.
#[derive(Clone)]
pub struct Goal {
    /// What to decide.
    pub triple: Triple,
    /// What the user says of its loops.
    pub hints: Vec<Hint>,
    /// What to make small in a counterexample, in this order.
    pub inputs: Vec<Input>,
    /// The labels of the `havoc`s that stand for a value which is unknown, and not free.
    pub unseen: Vec<usize>,
    /// Sets of labelled `if`s that a counterexample should not take, if it can help it.
    pub avoid: Vec<Vec<usize>>,
    /// The multiple of the default effort to spend.
    pub budget: u32,
}

/// A claim about the states in which a loop's body starts.
#[derive(Clone)]
pub struct Hint {
    /// The loop's label.
    pub site: usize,
    /// The claim.
    pub claim: Term,
    /// Whether it is claimed only of the states from which the program can still end in the postcondition.
    pub reverse: bool,
}

/// What a proof is built from.
#[derive(Clone)]
pub enum Plan {
    /// No loop goes round more often than this.
    Unroll(u32),
    /// For each loop, in the order of the text, what is true at the start of its body in any run from `¬P`.
    Invariants(Vec<Term>),
}

/// The result of deciding a [`Goal`]. The cache puts its own evidence in the place of a theorem.
#[derive(Clone)]
pub enum Outcome<Evidence = Theorem> {
    /// The kernel accepted the plan's proof.
    Proved {
        /// That it did.
        evidence: Evidence,
        /// See [`Goal::proof`].
        plan: Plan,
        /// No run ends in the postcondition.
        post_impossible: bool,
        /// The precondition is true in every state.
        pre_trivial: bool,
    },
    /// The interpreter confirmed this run. It may rest on the unseen value with the given label.
    Refuted(Counterexample, Option<usize>),
    /// The hint at this place is false in a run from the given state, or was not confirmed.
    BadHint(usize, Option<State>),
    /// The budget ran out, on the loop with this label if there is one.
    Undecided(Option<usize>),
}

/// The result of [`prove`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The triple is valid.
    Proved(Theorem),
    /// It is not.
    Refuted(Counterexample),
    /// The search ran out of budget.
    Undecided,
}

/// Decides a triple, with a proof in the given system that takes one command at a time.
///
/// # Errors
/// If the solver fails.
pub fn prove(triple: &Triple, system: System, solver: &mut Solver) -> Result<Verdict, Fault> {
    if triple.has(has::EMPTY_SORT) {
        return Ok(Verdict::Undecided);
    }
    let (goal, mut theorem) = (Goal::new(triple.clone()), None);
    let judge = &mut |plan: &Plan, solver: &mut Solver| {
        theorem = checked(goal.build(plan, system, Grain::Commands), triple, solver)?;
        if let (None, Plan::Unroll(rounds)) = (&theorem, plan) {
            let proof = unrolled(triple, *rounds);
            theorem = checked(
                if system == System::Cyclic {
                    translate::cyclic_form(&proof)
                } else {
                    proof
                },
                triple,
                solver,
            )?;
        }
        Ok(theorem.is_some())
    };
    goal.begin(solver);
    Ok(match find(triple, &[], &[], solver, judge)?.0 {
        Finding::Refutation(run, trace) => Verdict::Refuted(goal.polish(run, trace, solver)?.0),
        _ => match theorem {
            Some(_) if let Some(run) = cross_check::violation(&goal) => Verdict::Refuted(run),
            Some(theorem) => Verdict::Proved(theorem),
            None => Verdict::Undecided,
        },
    })
}

fn checked(proof: Proof, triple: &Triple, solver: &mut Solver) -> Result<Option<Theorem>, Fault> {
    match kernel::check(proof, triple, solver).map_err(|rejection| rejection.flaw) {
        Ok(theorem) => Ok(Some(theorem)),
        Err(Flaw::Entailment | Flaw::EmptySort) => Ok(None),
        Err(Flaw::Solver(fault)) => Err(fault),
        Err(flaw) => unreachable!("search built a malformed proof: {flaw:?}"),
    }
}

/// Searches within the solver's budget. Also says whether some run was seen to end in the postcondition.
fn find(
    triple: &Triple,
    hints: &[(usize, Term)],
    forbidden: &[(usize, Term)],
    solver: &mut Solver,
    judge: Judge,
) -> Result<(Finding, bool), Fault> {
    if triple.program.has_loop() {
        let system = system::System::new(triple, forbidden);
        let mut search = Search::new((triple, &system), hints, forbidden, solver, judge);
        return Ok((search.run()?, search.post_seen));
    }
    // Most specs are true, so the kernel's query comes first.
    if judge(&Plan::Unroll(0), solver)? {
        return Ok((Finding::Proof(Plan::Unroll(0)), false));
    }
    let unrolling = Unrolling::new(triple, 0, solver);
    let model = match solver.solve(&unrolling.refutes, solver.budget() / 2)? {
        Answer::Sat(model) => Some(model),
        Answer::Unsat => None,
        Answer::Unknown => sample::guess_model(&unrolling.refutes),
    };
    if let Some(model) = model {
        let run = unrolling.run(model);
        if let Some(trace) = run.confirm(triple, u64::MAX, solver)? {
            return Ok((Finding::Refutation(run, trace), true));
        }
    }
    Ok((Finding::Nothing(None), false))
}

impl Goal {
    /// A goal with no hints and the default budget.
    pub fn new(triple: Triple) -> Goal {
        let mut vars = [
            triple.pre.free_vars(),
            triple.program.vars(),
            triple.post.free_vars(),
        ]
        .concat();
        vars.retain(|var| var.is_number() || var.is_bool());
        let inputs = vars
            .into_iter()
            .map(|term| Input {
                term,
                len: None,
                ideal: Int::ZERO,
            })
            .collect();
        Goal {
            triple,
            hints: Vec::new(),
            inputs,
            unseen: Vec::new(),
            avoid: Vec::new(),
            budget: 1,
        }
    }

    pub(crate) fn begin(&self, solver: &mut Solver) {
        solver.forget();
        solver.scale = self.budget.into();
        solver.allow(BUDGET * solver.scale);
    }

    /// Decides the goal. The outcome depends on the goal and the solver's version alone.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn decide(&self, solver: &mut Solver) -> Result<Outcome, Fault> {
        if self.triple.has(has::EMPTY_SORT) {
            return Ok(Outcome::Undecided(None));
        }
        let outcome = self.search(solver)?;
        if let Outcome::Proved { .. } = outcome
            && let Some(run) = cross_check::violation(self)
        {
            return Ok(Outcome::Refuted(run, None));
        }
        Ok(outcome)
    }

    fn search(&self, solver: &mut Solver) -> Result<Outcome, Fault> {
        if let Some(evidence) = self.plain_proof(solver)? {
            return Ok(Outcome::Proved {
                evidence,
                plan: Plan::Unroll(0),
                post_impossible: false,
                pre_trivial: false,
            });
        }
        self.begin(solver);
        let mut theorem = None;
        let judge = &mut |plan: &Plan, solver: &mut Solver| {
            theorem = checked(self.proof(plan), &self.triple, solver)?;
            Ok(theorem.is_some())
        };
        let (finding, post_seen) = find(&self.triple, &self.suggestions(), &[], solver, judge)?;
        let outcome = match finding {
            Finding::Refutation(run, trace) => {
                let (run, blamed) = self.polish(run, trace, solver)?;
                Outcome::Refuted(run, blamed)
            }
            Finding::Proof(plan) => match self.bad_hint(solver)? {
                Some(outcome) => outcome,
                None => {
                    let (post_impossible, pre_trivial) = (
                        !post_seen && self.post_impossible(solver)?,
                        matches!(self.pre_can_fail(solver)?, Answer::Unsat),
                    );
                    Outcome::Proved {
                        evidence: theorem.expect("the judge accepted the plan"),
                        plan,
                        post_impossible,
                        pre_trivial,
                    }
                }
            },
            Finding::Nothing(site) | Finding::Forbidden(site, _) => {
                self.bad_hint(solver)?.unwrap_or(Outcome::Undecided(site))
            }
        };
        solver.forget();
        Ok(outcome)
    }

    /// Whether a loop-free goal is proved, and earns no warning, with next to no work.
    ///
    /// Clearing the solver's memory takes longer than such a proof, so it is left as it is. Any other outcome comes from
    /// a second attempt with a clear one.
    fn plain_proof(&self, solver: &mut Solver) -> Result<Option<Theorem>, Fault> {
        const EFFORT: u64 = 40_000;
        /// Z3 keeps a little memory from each.
        const MAX_REQUESTS: u32 = 300;
        if self.triple.program.has_loop() {
            return Ok(None);
        }
        if solver.seen > MAX_REQUESTS {
            solver.forget();
        }
        (solver.scale, solver.per_entailment) = (1, EFFORT);
        let theorem = checked(self.proof(&Plan::Unroll(0)), &self.triple, solver);
        solver.per_entailment = Solver::ENTAILMENT;
        let Some(theorem) = theorem? else {
            return Ok(None);
        };
        solver.allow(EFFORT);
        let earns_no_warning = self.triple.pre.as_bool() != Some(false)
            && matches!(
                solver.probe(&self.shallow_runs(), &[], EFFORT)?,
                Answer::Sat(_)
            )
            && matches!(self.pre_can_fail(solver)?, Answer::Sat(()));
        Ok(earns_no_warning.then_some(theorem))
    }

    /// What the hints suggest is true of runs from `¬P`.
    fn suggestions(&self) -> Vec<(usize, Term)> {
        self.hints
            .iter()
            .map(|hint| {
                (
                    hint.site,
                    if hint.reverse {
                        hint.claim.not()
                    } else {
                        hint.claim.clone()
                    },
                )
            })
            .collect()
    }

    /// Searches for a proof that the kernel accepts, of this goal's program with other assertions.
    fn find(&self, triple: &Triple, solver: &mut Solver) -> Result<(Finding, bool), Fault> {
        let goal = Goal {
            triple: triple.clone(),
            ..self.clone()
        };
        let judge = &mut |plan: &Plan, solver: &mut Solver| {
            Ok(checked(goal.proof(plan), triple, solver)?.is_some())
        };
        find(triple, &self.suggestions(), &[], solver, judge)
    }

    /// Whether the goal's program is proved to have the precondition `pre`, with at most `effort` work.
    pub(crate) fn has_pre(
        &self,
        pre: &Term,
        effort: u64,
        solver: &mut Solver,
    ) -> Result<bool, Fault> {
        solver.allow(effort * solver.scale);
        Ok(matches!(
            self.find(
                &Triple {
                    pre: pre.clone(),
                    ..self.triple.clone()
                },
                solver
            )?
            .0,
            Finding::Proof(_)
        ))
    }

    fn polish(
        &self,
        run: Counterexample,
        trace: refute::Trace,
        solver: &mut Solver,
    ) -> Result<(Counterexample, Option<usize>), Fault> {
        solver.allow(BUDGET / 10);
        Polisher::new(self, run, trace, solver).finish()
    }

    /// That a run ends in the postcondition, with no loop going round more than twice.
    fn shallow_runs(&self) -> Term {
        Execution::new(&self.triple.program, 2, &[&self.triple.post]).ends_in(&self.triple.post)
    }

    fn post_impossible(&self, solver: &mut Solver) -> Result<bool, Fault> {
        const EFFORT: u64 = 150_000;
        if self.triple.pre.as_bool() == Some(false) {
            return Ok(true);
        }
        solver.allow(EFFORT);
        Ok(match solver.probe(&self.shallow_runs(), &[], EFFORT)? {
            Answer::Unsat => {
                !self.triple.program.has_loop()
                    || self.has_pre(&Term::bool(false), EFFORT, solver)?
            }
            _ => false,
        })
    }

    fn pre_can_fail(&self, solver: &mut Solver) -> Result<Answer<()>, Fault> {
        const EFFORT: u64 = 100_000;
        if State::default()
            .eval(&self.triple.pre)
            .is_some_and(|value| !value.is_true())
        {
            return Ok(Answer::Sat(()));
        }
        solver.allow(EFFORT);
        Ok(match solver.probe(&self.triple.pre.not(), &[], EFFORT)? {
            Answer::Sat(_) => Answer::Sat(()),
            Answer::Unsat => Answer::Unsat,
            Answer::Unknown => Answer::Unknown,
        })
    }

    /// Checks each hint on its own terms. A proof of the goal needs none of this, since it trusts no hint.
    fn bad_hint(&self, solver: &mut Solver) -> Result<Option<Outcome>, Fault> {
        for (at, hint) in self.hints.iter().enumerate() {
            solver.allow(BUDGET / 8 * solver.scale);
            let (mut triple, mut forbidden) = (
                Triple::new(&Term::bool(false), &self.triple.program, &Term::bool(false)),
                Vec::new(),
            );
            if hint.reverse {
                let broken = Term::fresh(
                    &mut triple.program.next_fresh().max(hint.claim.next_fresh()),
                    Sort::Bool,
                );
                let note = Cmd::assign(&broken, &broken.or(&hint.claim.not()));
                let noting = triple.program.map(&mut |cmd| match cmd.kind() {
                    Kind::While(condition, body) if cmd.site() == Some(hint.site) => {
                        Cmd::while_do(condition, note.then(body)).at(hint.site)
                    }
                    _ => cmd,
                });
                (triple.program, triple.post) = (
                    Cmd::assign(&broken, &Term::bool(false)).then(&noting),
                    broken.and(&self.triple.post),
                );
            } else {
                forbidden.push((hint.site, hint.claim.not()));
            }
            match find(
                &triple,
                &self.suggestions(),
                &forbidden,
                solver,
                &mut |_, _| Ok(true),
            )?
            .0
            {
                Finding::Proof(_) => {}
                Finding::Refutation(Counterexample { initial, .. }, _)
                | Finding::Forbidden(_, initial) => {
                    return Ok(Some(Outcome::BadHint(at, Some(initial))));
                }
                Finding::Nothing(_) => return Ok(Some(Outcome::BadHint(at, None))),
            }
        }
        Ok(None)
    }

    /// The proof that a plan stands for. It is cyclic, unless no loop is without a hint.
    pub fn proof(&self, plan: &Plan) -> Proof {
        let hinted =
            |(cmd, _): &(Cmd, Cmd)| self.hints.iter().any(|hint| Some(hint.site) == cmd.site());
        match plan {
            Plan::Unroll(rounds) => unrolled(&self.triple, *rounds),
            _ if system::loops(&self.triple.program).iter().all(hinted) => {
                self.build(plan, System::Ordinary, Grain::Blocks)
            }
            _ => self.build(plan, System::Cyclic, Grain::Blocks),
        }
    }

    fn build(&self, plan: &Plan, system: System, grain: Grain) -> Proof {
        let loops = system::loops(&self.triple.program);
        let guide = |cmd: &Cmd, after: &Cmd, exit: &Term| {
            let Kind::While(condition, _) = cmd.kind() else {
                unreachable!("the guide is asked about loops")
            };
            let inside = match plan {
                Plan::Unroll(rounds) => {
                    block_wpr(&system::from_body(cmd, after), *rounds, &self.triple.post)
                }
                // Two branches may hold the same loop. A proof cannot tell them apart, so it takes both their facts.
                Plan::Invariants(facts) => {
                    let here = loops
                        .iter()
                        .zip(facts)
                        .filter(|((other, rest), _)| other == cmd && rest == after);
                    Term::any(here.map(|(_, fact)| fact.clone())).not()
                }
            };
            Passage::Head(by_cases(condition, &inside, exit))
        };
        construct(&self.triple, system, grain, &guide)
    }

    /// The labels of the program's loops, in the order of [`Plan::Invariants`].
    pub fn loop_sites(&self) -> Vec<Option<usize>> {
        system::loops(&self.triple.program)
            .iter()
            .map(|(cmd, _)| cmd.site())
            .collect()
    }

    /// The goal as Horn clauses in SMT-LIB, which are satisfiable exactly if the triple is valid. Numbers are integers,
    /// or bit-vectors if there are bitwise operators. `None` for a program with arrays or functions.
    pub fn horn_script(&self) -> Option<String> {
        let system = Some(system::System::new(&self.triple, &[]))
            .filter(|system| !system.has(has::FUNCTION))?;
        let mut known = vec![Term::bool(true); system.points.len()];
        known[0] = system.start.clone();
        let parameters: Vec<_> = system
            .points
            .iter()
            .map(|point| point.vars.clone())
            .collect();
        let theory = if system.has(has::BITS) {
            Theory::BitVectors
        } else {
            Theory::Integers
        };
        Some(system.horn(&parameters, &known).script(theory, false)? + "(check-sat)\n")
    }
}
