//! The order in which search tries things: the cheap first, and proofs in turn with refutations.

use super::draw::Draw;
use super::guess::{Guess, Shape};
use super::hull::Hull;
use super::infer::{Inference, Progress};
use super::refute::{Counterexample, Trace, Unrolling};
use super::sample::{Sampler, Visit};
use super::system::System;
use super::vocabulary::{self, Vocabulary};
use super::{Plan, algebra};
use crate::language::{Evaluator, Int, State, Term, Triple, Value, has};
use crate::solver::{Answer, Fault, Solver};
use std::collections::BTreeSet;

pub(super) enum Finding {
    Proof(Plan),
    Refutation(Counterexample, Trace),
    /// A run comes to a forbidden state at the loop with this label.
    Forbidden(Option<usize>, State),
    /// Nothing was found. The loop with this label is where the invariants fell short.
    Nothing(Option<usize>),
}

/// Leaves the search early, with a finding or a fault.
type Stage = Result<(), Result<Finding, Fault>>;

/// Says whether a plan is good. If it is not, the search goes on.
pub(super) type Judge<'a> = &'a mut dyn FnMut(&Plan, &mut Solver) -> Result<bool, Fault>;

pub(super) struct Search<'a> {
    triple: &'a Triple,
    forbidden: &'a [(usize, Term)],
    system: &'a System,
    solver: &'a mut Solver,
    judge: Judge<'a>,
    sampler: Sampler<'a>,
    vocabularies: Vec<Vocabulary>,
    /// The states of the runs from `¬P`, which every invariant must allow.
    reachable: Vec<Visit>,
    /// The states of all runs, before anything wrapped. They show the program's algebra.
    unwrapped: BTreeSet<Visit>,
    /// States of runs that take wrapping to change nothing, in random order.
    ideal: Vec<Visit>,
    /// The strongest invariants found, by point.
    lemmas: Vec<Term>,
    /// States from which a guess let the goal be reached. Their inputs are worth a long run.
    leads: Vec<State>,
    weakest_point: usize,
    /// The most edges that a run from `¬P` has taken.
    longest: u32,
    /// Whether Spacer had to be stopped. Some versions ignore their limit on some clauses, and would do so again.
    spacer_ran_away: bool,
    /// Whether any run has ended in `Q`.
    pub post_seen: bool,
}

const LINEAR: Shape = Shape {
    modes: 0,
    paired_modes: 0,
    differences: true,
    octagons: false,
    bits: false,
};
const PHASES: Shape = Shape { modes: 8, ..LINEAR };

impl<'a> Search<'a> {
    pub fn new(
        (triple, system): (&'a Triple, &'a System),
        hints: &[(usize, Term)],
        forbidden: &'a [(usize, Term)],
        solver: &'a mut Solver,
        judge: Judge<'a>,
    ) -> Search<'a> {
        let mut lemmas = vec![Term::bool(true); system.points.len()];
        lemmas[0] = system.start.clone();
        let (sampler, vocabularies) = (Sampler::new(system), vocabulary::gather(system, hints));
        let (reachable, unwrapped, ideal, leads, weakest_point, longest, post_seen) =
            Default::default();
        Search {
            triple,
            forbidden,
            system,
            solver,
            judge,
            sampler,
            vocabularies,
            reachable,
            unwrapped,
            ideal,
            lemmas,
            leads,
            weakest_point,
            longest,
            spacer_ran_away: false,
            post_seen,
        }
    }

    pub fn run(&mut self) -> Result<Finding, Fault> {
        self.stages().err().unwrap_or_else(|| {
            Ok(Finding::Nothing(
                self.system.points[self.weakest_point.max(1)].cmd.site(),
            ))
        })
    }

    fn stages(&mut self) -> Stage {
        let (products, bits) = (self.system.has(has::PRODUCT), self.system.has(has::BITS));
        self.sample(6, Draw::Small(7), 10)?;
        self.sample(4, Draw::Wild, 10)?;
        // A guard that no run got past may well confine the inputs so far that the loops are bounded.
        if self.reachable.is_empty() {
            self.exhaust(&[4, 12], 5000)?;
        }
        self.add_modular_equations();
        if products {
            // It is far cheaper to lose a false guess to a run than to the solver.
            self.sample(14, Draw::Small(40), 12)?;
            self.sample(3, Draw::Small(40), 70)?;
            self.polynomials(&[2, 3, 4])?;
        }
        // A search in the spec singles out a cell, and the invariant nearly always differs before and after that.
        if self
            .vocabularies
            .iter()
            .any(|vocabulary| vocabulary.cell_modes > 0)
        {
            let modes = self
                .vocabularies
                .iter()
                .map(|vocabulary| vocabulary.cell_modes)
                .max()
                .unwrap_or(0);
            self.sample(24, Draw::Wild, 10)?;
            self.infer(
                Shape {
                    modes,
                    ..Shape::default()
                },
                1500,
            )?;
        }
        self.infer(Shape::default(), 1000)?;
        self.sample(12, Draw::Wild, 16)?;
        self.infer(LINEAR, 1500)?;
        self.unroll(2, 200)?;
        self.sample(16, Draw::Wild, 70)?;
        // No run has been long, even on extreme inputs, so the loops may be bounded.
        if self.longest < 70 && !products && !self.system.has(has::FUNCTION) {
            self.unroll(self.longest.next_power_of_two() + 1, 1500)?;
        }
        if products {
            self.polynomials(&[6])?;
        }
        self.infer(Shape { modes: 3, ..PHASES }, 1000)?;
        self.infer_with_step_facts()?;
        self.follow_leads(20_000)?;
        self.sample(1, Draw::Wild, 21_000)?;
        if !self.system.inputs.is_empty() && !self.system.has(has::FUNCTION) {
            self.sample(1, Draw::Large, 8000)?;
        }
        self.spacer(300)?;
        self.unroll(9, 300)?;
        if !self.reachable.is_empty() && self.longest < 70 {
            self.exhaust(&[4, 12], 4000)?;
        }
        if bits {
            self.vocabularies
                .iter_mut()
                .for_each(Vocabulary::add_bit_facts);
            self.infer(Shape { bits, ..LINEAR }, 1500)?;
        }
        if !products {
            self.polynomials(&[2, 4])?;
        }
        self.infer(PHASES, 2000)?;
        self.sample(12, Draw::Wild, 600)?;
        self.unroll(34, 1200)?;
        self.follow_leads(70_000)?;
        self.spacer(1500)?;
        self.sample(12, Draw::Wild, 12_000)?;
        self.infer(
            Shape {
                modes: 14,
                octagons: true,
                ..PHASES
            },
            2500,
        )?;
        self.unroll(130, 2000)?;
        self.infer(
            Shape {
                paired_modes: 5,
                bits,
                ..PHASES
            },
            2500,
        )?;
        self.spacer(5000)?;
        self.follow_leads(1_100_000)?;
        self.unroll(1030, 3000)
    }

    /// An amount of work, in thousands, scaled by the user's budget.
    fn allowance(&self, thousands: u64) -> u64 {
        (thousands * 1000 * self.solver.scale).min(self.solver.budget())
    }

    fn propose(&mut self, plan: Plan) -> Stage {
        if (self.judge)(&plan, self.solver).map_err(Err)? {
            Err(Ok(Finding::Proof(plan)))
        } else {
            Ok(())
        }
    }

    fn propose_invariants(&mut self, facts: &[Term]) -> Stage {
        self.propose(Plan::Invariants(
            facts[1..]
                .iter()
                .map(|fact| self.system.calm.and(fact))
                .collect(),
        ))
    }

    fn refute(&mut self, candidate: Counterexample) -> Stage {
        match candidate
            .confirm(self.triple, u64::MAX >> 40, self.solver)
            .map_err(Err)?
        {
            Some(trace) => Err(Ok(Finding::Refutation(candidate, trace))),
            None => Ok(()),
        }
    }

    fn sample(&mut self, runs: u32, draw: Draw, limit: u32) -> Stage {
        let mut fruitful = 0;
        // A run that is from `P`, or that meets no loop, costs little and shows little.
        for _ in 0..6 * runs {
            let (inputs, seen) = (self.sampler.inputs(draw), self.reachable.len());
            self.try_inputs(inputs, limit)?;
            fruitful += u32::from(self.reachable.len() > seen);
            if fruitful == runs {
                break;
            }
        }
        Ok(())
    }

    fn try_inputs(&mut self, initial: State, limit: u32) -> Stage {
        let relevant = initial.eval(&self.system.start) == Some(Value::Bool(true));
        let limit = if relevant {
            limit.min((self.solver.budget() / 30).try_into().unwrap_or(limit))
        } else if self.unwrapped.len() < 30 {
            limit.min(10)
        } else {
            return Ok(());
        };
        let run = self.sampler.run(0, initial.clone(), limit);
        self.solver.charge(run.work);
        self.post_seen |= run.goal.is_some();
        self.unwrapped
            .extend(run.visits.iter().filter(|visit| !visit.wrapped).cloned());
        if relevant {
            if let Some((choices, point)) = run.goal {
                self.refute(Counterexample::new(initial.clone(), choices))?;
                if !self.forbidden.is_empty() {
                    return Err(Ok(Finding::Forbidden(
                        self.system.points[point].cmd.site(),
                        initial,
                    )));
                }
            }
            let system = self.system;
            // A run that ended may have missed the goal only by an input that no edge looks at, such as a claimed result.
            let ended = run.length < limit
                && run.length > 4
                && limit >= 70
                && !system.idle_inputs.is_empty();
            if let Some(last) = run.visits.last().filter(|_| ended) {
                self.adjust_inputs(
                    initial.clone(),
                    &system.idle_inputs,
                    (last, &system.points[last.point].goal),
                    limit,
                )?;
            }
            // Another bound may stop the loop just there.
            if let Some(visit) = &run.near_miss {
                let point = &system.points[visit.point];
                self.adjust_inputs(
                    initial,
                    &system.inputs,
                    (visit, &point.cmd.terms()[0].and(&point.goal)),
                    limit,
                )?;
            }
            self.reachable.extend(run.visits);
            self.longest = self.longest.max(run.length);
        }
        Ok(())
    }

    /// Asks for other values of the inputs in `free`, with which `reaches` would be true at a visit, and runs those.
    fn adjust_inputs(
        &mut self,
        mut initial: State,
        free: &[Term],
        (visit, reaches): (&Visit, &Term),
        limit: u32,
    ) -> Stage {
        let known = self.system.points[visit.point]
            .vars
            .iter()
            .zip(&visit.values)
            .filter(|(var, _)| !free.contains(var));
        let known: Vec<_> = known
            .map(|(var, value)| (var.clone(), value.term()))
            .collect();
        let reaches = self.system.start.and(reaches).substitute(&known);
        if let Answer::Sat((model, _)) = self
            .solver
            .probe(&reaches, &[], self.allowance(50))
            .map_err(Err)?
        {
            free.iter().for_each(|var| initial.set(var, model.get(var)));
            let run = self.sampler.run(0, initial.clone(), limit);
            self.solver.charge(run.work);
            run.goal.into_iter().try_for_each(|(choices, _)| {
                self.refute(Counterexample::new(initial.clone(), choices))
            })?;
        }
        Ok(())
    }

    /// An exact invariant says which inputs reach the goal, however many rounds that takes.
    fn follow_leads(&mut self, limit: u32) -> Stage {
        let attempts = if self
            .system
            .points
            .iter()
            .all(|point| point.choices.is_empty())
        {
            1
        } else {
            3
        };
        for lead in self.leads.clone().into_iter().rev().take(2) {
            (0..attempts).try_for_each(|_| self.try_inputs(lead.clone(), limit))?;
        }
        Ok(())
    }

    fn rows(
        &self,
        visits: impl IntoIterator<Item = Visit>,
        point: usize,
        numbers: &[Term],
    ) -> Vec<Vec<Int>> {
        let mut evaluator = Evaluator::default();
        let rows = visits.into_iter().filter(|visit| visit.point == point);
        let rows = rows.filter_map(|visit| visit.observe(self.system, numbers, &mut evaluator));
        rows.map(|values| values.iter().map(Value::int).collect())
            .collect()
    }

    /// An equation that holds until something wraps may go on holding modulo the word size.
    fn add_modular_equations(&mut self) {
        for point in (1..self.system.points.len()).filter(|_| self.system.has(has::WRAP)) {
            let numbers = self.vocabularies[point].numbers.clone();
            let rows = self.rows(self.unwrapped.iter().cloned(), point, &numbers);
            let Some(mut hull) = rows.first().map(|row| Hull::of(row)) else {
                continue;
            };
            for row in &rows {
                hull.include(row);
            }
            let equations = hull
                .equations(&numbers)
                .into_iter()
                .filter(|equation| equation.0.len() > 1);
            for equation in equations {
                self.vocabularies[point]
                    .add_equation(equation, &self.system.points[point].changing);
            }
        }
    }

    /// Runs in which nothing wraps, on inputs of two sizes, until there are enough states to fit polynomials to.
    fn ideal_visits(&mut self) -> Vec<Visit> {
        let (mut visits, loops) = (BTreeSet::new(), self.system.points.len() - 1);
        self.sampler.ideal = true;
        for run in 0..400 {
            if (run >= 40 && visits.len() > 260 * loops) || self.solver.budget() == 0 {
                break;
            }
            let inputs = self.sampler.inputs(Draw::Small([9, 30, 200][run % 3]));
            // Runs from `P` may follow other laws. They are used only if the others are too few.
            if run < 300 && inputs.eval(&self.system.start) != Some(Value::Bool(true)) {
                continue;
            }
            let run = self
                .sampler
                .run(0, inputs, (4 + run as u32 % 4 * 3) * loops as u32);
            self.solver.charge(run.work);
            visits.extend(run.visits.into_iter().map(|visit| Visit {
                wrapped: false,
                ..visit
            }));
        }
        self.sampler.ideal = false;
        let mut visits = Vec::from_iter(visits);
        fastrand::Rng::with_seed(1).shuffle(&mut visits);
        visits
    }

    /// Looks for polynomial equations of each degree in turn, and tries each batch that is new.
    fn polynomials(&mut self, degrees: &[usize]) -> Stage {
        if self.ideal.is_empty() {
            self.ideal = self.ideal_visits();
        }
        for &degree in degrees {
            let mut added = false;
            for point in 1..self.system.points.len() {
                let vocabulary = &self.vocabularies[point];
                let numbers: Vec<_> = vocabulary
                    .numbers
                    .iter()
                    .filter(|number| number.is_var() && !vocabulary.defined.contains(number))
                    .cloned()
                    .collect();
                let visits = self
                    .ideal
                    .iter()
                    .filter(|visit| visit.point == point)
                    .take(260)
                    .cloned();
                let (equations, work) =
                    algebra::equations(&numbers, &self.rows(visits, point, &numbers), degree);
                self.solver.charge(work / 20);
                let changing = if self.system.has(has::WRAP) {
                    self.system.points[point].changing.as_slice()
                } else {
                    &[]
                };
                for equation in equations.into_iter().filter(algebra::is_plausible).take(6) {
                    self.vocabularies[point]
                        .defined
                        .extend(algebra::defined_variable(&equation, &numbers));
                    added |= equation.degree() > 1
                        && self.vocabularies[point].add_equation(equation, changing);
                }
            }
            if added {
                let leads = self.leads.len();
                self.infer(Shape::default(), 1200)?;
                // More facts help only where these were too weak, and not too hard.
                if self.leads.len() > leads {
                    self.infer(LINEAR, 1200)?;
                }
            }
        }
        Ok(())
    }

    fn inference(&mut self, shape: Shape) -> Inference<'a> {
        let guess = |vocabulary: &Vocabulary| {
            Guess::new(vocabulary.clone(), shape, &self.sampler.dice.constants)
        };
        let stride = 1 + self.reachable.len() / 90;
        let visits: Vec<_> = self.reachable.iter().step_by(stride).cloned().collect();
        Inference::new(
            self.system,
            self.vocabularies.iter().map(guess).collect(),
            &visits,
            self.solver,
        )
    }

    fn infer(&mut self, shape: Shape, thousands: u64) -> Stage {
        if self.solver.budget() == 0 {
            return Ok(());
        }
        let allowance = self.allowance(thousands);
        match self
            .inference(shape)
            .run(true, allowance, &mut self.sampler, self.solver)
            .map_err(Err)?
        {
            Progress::Inductive(facts) => self.propose_invariants(&facts)?,
            Progress::TooWeak(point, state) => {
                self.weakest_point = point;
                self.leads.push(state);
                self.follow_leads(100)?;
            }
            Progress::GaveUp => {}
        }
        Ok(())
    }

    /// These facts are hard on the solver, so they get one try and are then dropped.
    fn infer_with_step_facts(&mut self) -> Stage {
        if self.system.has(has::PRODUCT) {
            return Ok(());
        }
        let (plain, mut added) = (self.vocabularies.clone(), false);
        for (vocabulary, point) in self
            .vocabularies
            .iter_mut()
            .zip(&self.system.points)
            .skip(1)
        {
            added |= vocabulary.add_step_facts(point);
        }
        if added {
            self.infer(Shape::default(), 1500)?;
        }
        self.vocabularies = plain;
        Ok(())
    }

    /// Spacer looks for what the guessed invariants leave open.
    fn spacer(&mut self, thousands: u64) -> Stage {
        if self.solver.budget() == 0 || self.spacer_ran_away {
            return Ok(());
        }
        if self.lemmas[1].as_bool() == Some(true) {
            let allowance = self.allowance(500);
            let progress =
                self.inference(LINEAR)
                    .run(false, allowance, &mut self.sampler, self.solver);
            if let Progress::Inductive(facts) = progress.map_err(Err)? {
                self.lemmas = facts;
            }
        }
        let parameters = |(point, vocabulary): (&super::system::Point, &Vocabulary)| {
            let cells = vocabulary
                .numbers
                .iter()
                .chain(&vocabulary.claims)
                .filter(|term| term.has(has::FUNCTION) && term.args().len() != 1);
            let vars = point
                .vars
                .iter()
                .filter(|var| var.is_bool() || var.is_number());
            vars.chain(cells.take(8)).cloned().collect()
        };
        let parameters: Vec<Vec<Term>> = self
            .system
            .points
            .iter()
            .zip(&self.vocabularies)
            .map(parameters)
            .collect();
        let horn = self.system.horn(&parameters, &self.lemmas);
        let answer = self.solver.solve_horn(&horn, self.allowance(thousands));
        self.spacer_ran_away = matches!(answer, Err(Fault::Hung(_) | Fault::OutOfMemory));
        if !self.spacer_ran_away
            && let Answer::Sat(relations) = answer.map_err(Err)?
        {
            let relations = [Term::bool(true)].into_iter().chain(relations);
            let facts: Vec<_> = self
                .lemmas
                .iter()
                .zip(relations)
                .map(|(lemma, relation)| lemma.and(&relation))
                .collect();
            self.propose_invariants(&facts)?;
        }
        Ok(())
    }

    /// If no run goes deeper than one of these depths, unrolling to it settles the matter, and is worth much work.
    fn exhaust(&mut self, depths: &[u32], thousands: u64) -> Stage {
        for &rounds in depths {
            let overruns = self.system.start.and(
                &Unrolling::new(self.triple, rounds, self.solver)
                    .execution
                    .overruns(),
            );
            if let Answer::Unsat = self
                .solver
                .probe(&overruns, &[], self.allowance(150))
                .map_err(Err)?
            {
                return self.unroll(rounds, thousands);
            }
        }
        Ok(())
    }

    /// Looks for a counterexample within a depth. If there is none and no run goes deeper, that is a proof.
    fn unroll(&mut self, rounds: u32, thousands: u64) -> Stage {
        let effort = self.allowance(thousands);
        if effort == 0 {
            return Ok(());
        }
        let unrolling = Unrolling::new(self.triple, rounds, self.solver);
        match self.solver.solve(&unrolling.refutes, effort).map_err(Err)? {
            Answer::Sat(model) => self.refute(unrolling.run(model)),
            Answer::Unsat if self.forbidden.is_empty() => {
                let overruns = self.system.start.and(&unrolling.execution.overruns());
                match self.solver.probe(&overruns, &[], effort).map_err(Err)? {
                    Answer::Unsat => self.propose(Plan::Unroll(rounds)),
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }
}
