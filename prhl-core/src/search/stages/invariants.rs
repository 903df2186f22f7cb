//! The stages that look for invariants.

use super::LoopSearch;
use super::runs::ROWS;
use crate::language::{Evaluator, Int, Term, Value, has};
use crate::search::guess::{Guess, Shape};
use crate::search::hull::Hull;
use crate::search::induction::Induction;
use crate::search::infer::{Inference, Progress};
use crate::search::problem::{Plan, Step, Stop};
use crate::search::sample::Visit;
use crate::search::schedule::{Family, LINEAR, PLAIN};
use crate::search::system::System;
use crate::search::vocabulary::Vocabulary;
use crate::search::{algebra, candidates};
use crate::solver::{Answer, Fault};

const MAX_GIVE_UPS: u32 = 3;
/// How many of the sampled states a guess starts from.
const VISITS: usize = 90;
/// How many edges a new lead is followed for at once.
const LEAD_EDGES: u32 = 100;
/// How many polynomial equations of one degree are kept for a loop.
const EQUATIONS: usize = 6;
/// How many cells and calls Spacer's relations may have as parameters.
const SPACER_CELLS: usize = 8;
/// These are in thousands: the work of inferring with new polynomials, and of inferring facts to build on.
const POLYNOMIAL_WORK: u64 = 1200;
const BACKGROUND_WORK: u64 = 600;

impl LoopSearch<'_> {
    fn propose(&mut self, facts: &[Term]) -> Step {
        self.search
            .propose_checked(Plan::Invariants(self.system.in_full(facts)))
    }

    fn inference(
        &mut self,
        vocabularies: &[Vocabulary],
        shape: Shape,
        known: Vec<Term>,
        to_goal: bool,
        work: u64,
    ) -> Result<Progress, Fault> {
        // Where searches make the plainer guesses too hard, they do the same to the richer ones.
        if self.give_ups >= MAX_GIVE_UPS && self.system.has(has::SEARCH) {
            return Ok(Progress::GaveUp);
        }
        let shape = Shape {
            bits: shape.bits && self.system.has(has::BITS),
            ..shape
        };
        let constants = &self.sampler.dice.constants;
        let guesses = vocabularies
            .iter()
            .map(|vocabulary| Guess::new(vocabulary.clone(), shape, constants));
        let floor = self.search.solver.budget() - self.search.allowance(work);
        let mut inference = Inference::new(self.system, guesses.collect(), known, floor);
        let stride = 1 + self.reachable.len() / VISITS;
        inference.observe(self.reachable.iter().step_by(stride), self.search.solver);
        inference.run(to_goal, &mut self.sampler, self.search.solver)
    }

    fn infer_from(&mut self, known: Vec<Term>, shape: Shape, work: u64) -> Step {
        match self.inference(&self.vocabularies.clone(), shape, known, true, work)? {
            Progress::Inductive(facts) => self.propose(&facts),
            Progress::TooWeak(point, state) => {
                self.weakest_point = point.max(1);
                self.leads.push(state);
                self.follow_leads(LEAD_EDGES)
            }
            Progress::GaveUp => {
                self.give_ups += 1;
                Ok(())
            }
        }
    }

    pub(super) fn infer(&mut self, shape: Shape, work: u64) -> Step {
        self.infer_from(self.system.tests(), shape, work)
    }

    pub(super) fn cell_modes(&self) -> usize {
        self.vocabularies
            .iter()
            .map(|vocabulary| vocabulary.cell_modes)
            .max()
            .unwrap_or(0)
    }

    pub(super) fn infer_around_cell(&mut self, work: u64) -> Step {
        let shape = Shape {
            modes: self.cell_modes(),
            ..PLAIN
        };
        self.infer(shape, work)
    }

    /// These facts are hard on the solver, so they get one try and are then dropped.
    pub(super) fn infer_with_step_facts(&mut self, work: u64) -> Step {
        if self.system.has(has::PRODUCT) {
            return Ok(());
        }
        let plain = self.vocabularies.clone();
        let mut added = false;
        for (vocabulary, point) in self
            .vocabularies
            .iter_mut()
            .zip(&self.system.points)
            .skip(1)
        {
            added |= vocabulary.add_step_facts(point);
        }
        if added {
            self.infer(PLAIN, work)?;
        }
        self.vocabularies = plain;
        Ok(())
    }

    pub(super) fn infer_with_bit_facts(&mut self, work: u64) -> Step {
        for vocabulary in &mut self.vocabularies {
            vocabulary.add_bit_facts();
        }
        self.infer(
            Shape {
                bits: true,
                ..LINEAR
            },
            work,
        )
    }

    pub(super) fn infer_with_lemmas(&mut self, shape: Shape, work: u64) -> Step {
        match self.lemmas.clone() {
            Some(lemmas) => self.infer_from(lemmas, shape, work),
            None => Ok(()),
        }
    }

    /// The strongest linear invariants over a vocabulary, whether or not they rule out the goal.
    fn background(&mut self, vocabularies: &[Vocabulary]) -> Result<Vec<Term>, Fault> {
        let tests = self.system.tests();
        match self.inference(vocabularies, LINEAR, tests.clone(), false, BACKGROUND_WORK)? {
            Progress::Inductive(facts) => Ok(facts),
            _ => Ok(tests),
        }
    }

    /// The [background](Self::background) over the variables alone.
    fn linear_facts(&mut self) -> Result<Vec<Term>, Fault> {
        if self.linear.is_none() {
            let linear: Vec<_> = self.vocabularies.iter().map(Vocabulary::linear).collect();
            self.linear = Some(self.background(&linear)?);
        }
        Ok(self.linear.clone().unwrap_or_default())
    }

    pub(super) fn induct(&mut self, family: Family, work: u64) -> Step {
        let known = self.linear_facts()?;
        let floor = self.search.solver.budget() - self.search.allowance(work);
        let candidates = candidates::gather(
            self.system,
            &self.vocabularies,
            &known,
            &self.reachable,
            family,
        );
        let mut induction = Induction::new(self.system, known, candidates, floor);
        // Facts about cells are worth having for a later stage, even if they are too weak by themselves.
        let has_cells = self.system.has(has::FUNCTION);
        let must_suffice = family == Family::Goal && has_cells;
        if must_suffice && !induction.rules_out_goal(self.search.solver)? {
            return Ok(());
        }
        if !induction.run(self.search.solver)? {
            return Ok(());
        }
        let facts = induction.facts();
        if induction.rules_out_goal(self.search.solver)? {
            return self.propose(&facts);
        }
        self.lemmas = Some(facts);
        Ok(())
    }

    fn rows<'v>(
        &self,
        visits: impl IntoIterator<Item = &'v Visit>,
        numbers: &[Term],
    ) -> Vec<Vec<Int>> {
        let mut evaluator = Evaluator::default();
        let mut rows = Vec::new();
        for visit in visits {
            if let Some(values) = visit.observe(self.system, numbers, &mut evaluator) {
                rows.push(values.iter().map(Value::int).collect());
            }
        }
        rows
    }

    /// An equation that holds until something wraps may go on holding modulo the word size.
    pub(super) fn add_modular_equations(&mut self) {
        if !self.system.has(has::WRAP) {
            return;
        }
        for point in 1..self.system.points.len() {
            let numbers = self.vocabularies[point].numbers.clone();
            let visits = self.unwrapped.iter().filter(|visit| visit.point == point);
            let rows = self.rows(visits.take(ROWS), &numbers);
            let Some(first) = rows.first() else { continue };
            let mut hull = Hull::of(first);
            for row in &rows {
                hull.include(row);
            }
            for equation in hull.equations(&numbers) {
                if equation.0.len() > 1 {
                    self.vocabularies[point]
                        .add_equation(equation, &self.system.points[point].changing);
                }
            }
        }
    }

    pub(super) fn polynomials(&mut self, degrees: &[usize]) -> Step {
        if self.ideal.is_empty() {
            self.ideal = self.ideal_visits();
        }
        for &degree in degrees {
            self.search.check_budget()?;
            let mut added = false;
            for point in 1..self.system.points.len() {
                added |= self.add_polynomials(point, degree);
            }
            if added {
                let leads = self.leads.len();
                self.infer(PLAIN, POLYNOMIAL_WORK)?;
                // More facts help only where these were too weak, and not too hard.
                if self.leads.len() > leads {
                    self.infer(LINEAR, POLYNOMIAL_WORK)?;
                }
            }
        }
        Ok(())
    }

    /// Returns whether any equation is new and not linear.
    fn add_polynomials(&mut self, point: usize, degree: usize) -> bool {
        let mut numbers = self.vocabularies[point].numbers.clone();
        numbers
            .retain(|number| number.is_var() && !self.vocabularies[point].defined.contains(number));
        let visits = self.ideal.iter().filter(|visit| visit.point == point);
        let (equations, work) =
            algebra::equations(&numbers, &self.rows(visits.take(ROWS), &numbers), degree);
        self.search.solver.charge(work / 20);
        let mut wrapping = self.system.points[point].changing.as_slice();
        if !self.system.has(has::WRAP) {
            wrapping = &[];
        }
        let vocabulary = &mut self.vocabularies[point];
        let mut added = false;
        for equation in equations
            .into_iter()
            .filter(algebra::is_plausible)
            .take(EQUATIONS)
        {
            vocabulary
                .defined
                .extend(algebra::defined_variable(&equation, &numbers));
            added |= equation.degree() > 1 && vocabulary.add_equation(equation, wrapping);
        }
        added
    }

    pub(super) fn spacer(&mut self, work: u64) -> Step {
        if self.spacer_ran_away {
            return Ok(());
        }
        if self.for_spacer.is_none() {
            self.for_spacer = Some(self.background(&self.vocabularies.clone())?);
        }
        let mut parameters = scalars(self.system);
        for (own, vocabulary) in parameters.iter_mut().zip(&self.vocabularies) {
            let terms = vocabulary.numbers.iter().chain(&vocabulary.claims);
            let cells = terms.filter(|term| term.has(has::FUNCTION) && term.args().len() != 1);
            own.extend(cells.take(SPACER_CELLS).cloned());
        }
        self.ask_spacer(
            &parameters,
            self.for_spacer.clone().unwrap_or_default(),
            work,
        )
    }

    pub(super) fn plain_spacer(&mut self, work: u64) -> Step {
        if self.spacer_ran_away {
            return Ok(());
        }
        let mut known = vec![Term::bool(true); self.system.points.len()];
        known[0] = self.system.start.clone();
        self.ask_spacer(&scalars(self.system), known, work)
    }

    fn ask_spacer(&mut self, parameters: &[Vec<Term>], mut known: Vec<Term>, work: u64) -> Step {
        let horn = self.system.horn(parameters, &known);
        let effort = self.search.allowance(work);
        match self.search.solver.solve_horn(&horn, effort) {
            Ok(Answer::Sat(relations)) => {
                for (fact, relation) in known[1..].iter_mut().zip(relations) {
                    *fact = fact.and(&relation);
                }
                return self.propose(&known);
            }
            Ok(_) => {}
            Err(Fault::Hung(_) | Fault::OutOfMemory) => self.spacer_ran_away = true,
            Err(fault) => return Err(Stop::Fault(fault)),
        }
        Ok(())
    }
}

/// By point, the variables that are no arrays.
fn scalars(system: &System) -> Vec<Vec<Term>> {
    let mut all: Vec<_> = system
        .points
        .iter()
        .map(|point| point.vars.clone())
        .collect();
    for vars in &mut all {
        vars.retain(|var| var.is_bool() || var.is_number());
    }
    all
}
