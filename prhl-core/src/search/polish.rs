//! Makes a counterexample small, and finds what it rests on.

use super::counterexample::{Counterexample, Trace};
use super::goal::Goal;
use super::problem::Input;
use super::short;
use super::unrolling::Unrolling;
use crate::language::{
    Cmd, Evaluator, Int, Kind, Op, Sort, State, Term, TermSet, Triple, Value, has,
};
use crate::solver::{Answer, Fault, Solver};

/// How many cells of a sequence are made small.
const MAX_CELLS: u32 = 40;

/// Turns a confirmed counterexample into the one that is best to show.
pub(super) struct Polisher<'a> {
    goal: &'a Goal,
    solver: &'a mut Solver,
    /// The goal's triple, less the runs that could be avoided.
    triple: Triple,
    best: Counterexample,
    trace: Trace,
}

impl<'a> Polisher<'a> {
    const EFFORT: u64 = 300_000;
    /// A deeper run is shrunk by replaying it, without the solver.
    const MAX_ROUNDS: u32 = 12;

    pub fn new(
        goal: &'a Goal,
        best: Counterexample,
        trace: Trace,
        solver: &'a mut Solver,
    ) -> Polisher<'a> {
        Polisher {
            goal,
            solver,
            triple: goal.triple.clone(),
            best,
            trace,
        }
    }

    /// The counterexample, and the label of an unseen value that it rests on.
    pub fn finish(mut self) -> Result<(Counterexample, Option<usize>), Fault> {
        for sites in [&self.goal.unseen].into_iter().chain(&self.goal.avoid) {
            self.avoid(sites)?;
        }
        self.shrink()?;
        let blamed = self.blame()?;
        Ok((self.best, blamed))
    }

    fn offer(&mut self, candidate: Counterexample, triple: &Triple) -> Result<bool, Fault> {
        let Some(trace) = candidate.confirm(triple, 2 * self.trace.steps + 5000, self.solver)?
        else {
            return Ok(false);
        };
        (self.best, self.trace) = (candidate, trace);
        Ok(true)
    }

    /// Rules out the runs through `sites`, if a counterexample is left.
    fn avoid(&mut self, sites: &[usize]) -> Result<(), Fault> {
        let program = self.triple.program.map(&mut |cmd| match cmd.kind() {
            _ if !cmd.site().is_some_and(|site| sites.contains(&site)) => cmd,
            Kind::If(condition, ..) => Cmd::assume(&condition.not()).then(&cmd),
            _ => Cmd::assume(&Term::bool(false)),
        });
        let narrower = Triple {
            program,
            ..self.triple.clone()
        };
        let mut avoidable = !sites.iter().any(|site| self.trace.sites.contains(site));
        if !avoidable && self.solver.budget() > 0 {
            avoidable = self.find_in(&narrower)?;
        }
        if avoidable {
            self.triple = narrower;
        }
        Ok(())
    }

    /// Looks for a counterexample to a narrower triple, to take the place of the best. Returns whether there is one.
    fn find_in(&mut self, triple: &Triple) -> Result<bool, Fault> {
        let rounds = self.trace.rounds.clamp(4, Self::MAX_ROUNDS);
        let unrolling = Unrolling::new(triple, rounds, self.solver);
        match self.solver.solve(&unrolling.refutes, Self::EFFORT)? {
            Answer::Sat(model) => return self.offer(unrolling.run(model), triple),
            Answer::Unsat => return Ok(false),
            Answer::Unknown => {}
        }
        let inputs = &self.goal.inputs;
        let Some(len) = inputs.iter().filter_map(|input| self.len(input)).max() else {
            return Ok(false);
        };
        match short::refutation(
            triple,
            inputs,
            len.max(4),
            true,
            3 * Self::EFFORT,
            self.solver,
        )? {
            Answer::Sat(run) => self.offer(run, triple),
            _ => Ok(false),
        }
    }

    /// How many cells of a sequence are shown, in the best counterexample so far.
    fn len(&self, input: &Input) -> Option<u32> {
        let len = self.best.initial.eval(input.len.as_ref()?)?.int();
        Some(len.to().unwrap_or(MAX_CELLS).min(MAX_CELLS))
    }

    fn shrink(&mut self) -> Result<(), Fault> {
        let depths = [0, 1, 2, 4, self.trace.rounds.min(Self::MAX_ROUNDS)];
        for (at, &rounds) in depths.iter().enumerate() {
            if rounds <= self.trace.rounds
                && self.solver.budget() > 0
                && !depths[..at].contains(&rounds)
                && self.shrink_within(rounds)?
            {
                return Ok(());
            }
        }
        self.solver.allow(self.solver.budget().max(Self::EFFORT));
        for input in self.goal.inputs.iter().filter(|input| input.term.is_var()) {
            if input.term.is_number() {
                self.shrink_number(&input.term)?;
            }
            for at in 0..self.len(input).unwrap_or(0) {
                self.shrink_cell(input, at)?;
            }
        }
        Ok(())
    }

    /// Makes each input in turn as small as it can be. The result does not depend on which models the solver picks.
    /// Returns whether there was a counterexample within so many rounds.
    fn shrink_within(&mut self, rounds: u32) -> Result<bool, Fault> {
        let unrolling = Unrolling::new(&self.triple, rounds, self.solver);
        let Answer::Sat(model) = self.solver.solve(&unrolling.refutes, Self::EFFORT)? else {
            return Ok(false);
        };
        let mut least = Least {
            formula: unrolling.refutes.clone(),
            model,
            fixed: Vec::new(),
            solver: self.solver,
        };
        for input in &self.goal.inputs {
            least.input(input)?;
        }
        for choice in &unrolling.execution.choices {
            if !matches!(choice.symbol.sort(), Sort::Array(_)) {
                least.number(&choice.symbol, &Int::ZERO)?;
            }
        }
        let run = unrolling.run(least.model);
        self.offer(run, &self.triple.clone())
    }

    /// Offers the best counterexample with another value for one variable.
    fn offer_with(&mut self, var: &Term, value: Value) -> Result<bool, Fault> {
        let mut candidate = self.best.clone();
        candidate.initial.set(var, value);
        self.offer(candidate, &self.triple.clone())
    }

    /// Bisects towards zero, by replaying.
    fn shrink_number(&mut self, var: &Term) -> Result<(), Fault> {
        const ATTEMPTS: u32 = 40;
        let is_negative = self.best.initial.get(var).int().is_negative();
        let mut low = Int::ZERO;
        for attempt in 0..ATTEMPTS {
            let high = self.best.initial.get(var).int().abs();
            let size = match attempt {
                _ if low >= high || self.solver.budget() == 0 => break,
                0 => Int::ZERO,
                1 => &high - &Int::ONE,
                _ => &(&low + &high) / &Int::from(2),
            };
            let value = var
                .bounds()
                .clamp(if is_negative { -&size } else { size.clone() });
            if !self.offer_with(var, Value::Int(value))? {
                low = &size + &Int::ONE;
            }
        }
        Ok(())
    }

    fn shrink_cell(&mut self, input: &Input, at: u32) -> Result<(), Fault> {
        let cell = input.term.select(&Term::int(at));
        if self.solver.budget() > 0 && !matches!(cell.sort(), Sort::Array(_)) {
            let mut cells = self.best.initial.get(&input.term);
            cells.set(&[at.into()], nearest(&cell, &input.ideal));
            self.offer_with(&input.term, cells)?;
        }
        Ok(())
    }

    /// The best counterexample, as values for an unrolling's variables.
    fn best_in(&self, unrolling: &Unrolling) -> Evaluator {
        let mut run = Evaluator::new(self.best.initial.clone());
        let mut made = self.best.choices.iter();
        for choice in &unrolling.execution.choices {
            let mut value = Value::default_of(choice.symbol.sort());
            if run.holds(&choice.reached) == Some(true) {
                value = made.next().cloned().unwrap_or(value);
            }
            run.set(&choice.symbol, value);
        }
        run
    }

    /// An unseen value that could be other than the counterexample supposes, so that the run would not refute the spec.
    fn blame(&mut self) -> Result<Option<usize>, Fault> {
        let relevant = relevant_sites(&self.goal.triple);
        let suspect = |site: &&usize| self.trace.sites.contains(site) && relevant.contains(site);
        let Some(&last) = self.goal.unseen.iter().rfind(suspect) else {
            return Ok(None);
        };
        let unrolling = Unrolling::new(
            &self.goal.triple,
            self.trace.rounds.min(Self::MAX_ROUNDS),
            self.solver,
        );
        let mut run = self.best_in(&unrolling);
        let mut unseen = unrolling.execution.choices.clone();
        unseen.retain(|choice| {
            choice
                .site
                .is_some_and(|site| self.goal.unseen.contains(&site))
        });
        let free: TermSet = unseen.iter().map(|choice| choice.symbol.clone()).collect();
        let fixed = unrolling
            .refutes
            .map_vars(&|var| (!free.contains(var)).then(|| run.state().get(var).term()));
        let mut question = fixed.not();
        fixed.walk(&mut TermSet::default(), &mut |term| {
            if let (Op::Apply(_), true, Some(value)) =
                (term.op(), term.free_vars().is_empty(), run.eval(term))
                && !matches!(term.sort(), crate::Sort::Array(_))
            {
                question = question.and(&term.equals(&value.term()));
            }
            term.has(has::FUNCTION)
        });
        self.solver.allow(self.solver.budget().max(Self::EFFORT));
        Ok(match self.solver.solve(&question, Self::EFFORT)? {
            Answer::Unsat => None,
            Answer::Unknown => Some(last),
            Answer::Sat(other) => {
                // The first unseen value whose change, with the earlier ones', ends the refutation.
                let decisive = unseen.iter().find(|choice| {
                    run.set(&choice.symbol, other.get(&choice.symbol));
                    run.holds(&unrolling.refutes) != Some(true)
                });
                decisive.and_then(|choice| choice.site).or(Some(last))
            }
        })
    }
}

/// The labels of the `havoc`s whose values may reach a condition or the postcondition.
fn relevant_sites(triple: &Triple) -> Vec<usize> {
    let (mut seen, mut vars, mut sites) = (TermSet::default(), Vec::new(), Vec::new());
    triple.post.collect_free(&mut seen, &mut vars);
    loop {
        let before = vars.len();
        triple.program.walk(&mut |cmd| match cmd.kind() {
            Kind::Assign(var, value) if seen.contains(var) => {
                value.collect_free(&mut seen, &mut vars)
            }
            Kind::Havoc(var) if seen.contains(var) => sites.extend(cmd.site()),
            Kind::If(..) if cmd.is_inert() => {}
            Kind::While(test, _) | Kind::If(test, ..) | Kind::Assume(test) => {
                test.collect_free(&mut seen, &mut vars)
            }
            _ => {}
        });
        if vars.len() == before {
            return sites;
        }
    }
}

/// The value that a term can have which is nearest to `ideal`.
fn nearest(term: &Term, ideal: &Int) -> Value {
    if term.is_bool() {
        Value::Bool(!ideal.is_zero())
    } else {
        Value::Int(term.bounds().clamp(ideal.clone()))
    }
}

/// The least model of a formula, in the order in which its terms are fixed.
struct Least<'a> {
    formula: Term,
    model: State,
    /// The variables that are settled, and no longer in the formula.
    fixed: Vec<(Term, Value)>,
    solver: &'a mut Solver,
}

impl Least<'_> {
    fn input(&mut self, Input { term, len, ideal }: &Input) -> Result<(), Fault> {
        let Some(len) = len else {
            return self.number(term, ideal);
        };
        let len = self.model.eval(len).and_then(|len| len.int().to::<u32>());
        for at in 0..len.unwrap_or(0).min(MAX_CELLS) {
            self.number(&term.select(&Term::int(at)), ideal)?;
        }
        Ok(())
    }

    /// Settles a variable or a cell.
    fn number(&mut self, term: &Term, ideal: &Int) -> Result<(), Fault> {
        if self.solver.budget() == 0 {
            return Ok(());
        }
        self.try_ideal(term, ideal);
        self.approach(term, ideal)?;
        let Some(value) = self.model.eval(term) else {
            return Ok(());
        };
        if term.is_var() {
            self.formula = self.formula.replace(term, &value.term());
            self.fixed.push((term.clone(), value));
        } else {
            self.formula = self.formula.and(&term.equals(&value.term()));
        }
        Ok(())
    }

    /// Often the ideal value will do with no other change.
    fn try_ideal(&mut self, term: &Term, ideal: &Int) {
        let mut trial = self.model.clone();
        if let (Op::Select, [array, index]) = (term.op(), term.args()) {
            let mut cells = trial.get(array);
            cells.set(
                &Vec::from_iter(index.as_int().cloned()),
                nearest(term, ideal),
            );
            trial.set(array, cells);
        } else {
            trial.set(term, nearest(term, ideal));
        }
        if trial.eval(&self.formula) == Some(Value::Bool(true)) {
            self.model = trial;
        }
    }

    /// Asks the solver for values ever nearer to the ideal.
    fn approach(&mut self, term: &Term, ideal: &Int) -> Result<(), Fault> {
        let number = if term.is_bool() {
            term.ite(&Term::int(1), &Term::int(0))
        } else {
            term.clone()
        };
        // Values are ranked by their distance from the ideal, the one above before the one below.
        let rank = |model: &State| {
            let above = &model.eval(&number).map_or(Int::ZERO, |value| value.int()) - ideal;
            if above > Int::ZERO {
                &(&above + &above) - &Int::ONE
            } else {
                -&(&above + &above)
            }
        };
        let (mut low, two) = (Int::ZERO, Int::from(2));
        for attempt in 0.. {
            let high = rank(&self.model);
            let most = match attempt {
                _ if low >= high || self.solver.budget() == 0 => break,
                0 => Int::ZERO,
                1 | 3 => &high - &Int::ONE,
                _ if high.bits() > low.bits() + 2 => {
                    Int::pow2((low.bits() + 2).max((2 * low.bits()).min(high.bits() - 2)))
                }
                _ => &(&low + &high) / &two,
            };
            let near = Sort::between(
                ideal - &(&most / &two),
                ideal + &(&(&most + &Int::ONE) / &two),
            );
            match self
                .solver
                .solve(&self.formula.and(&number.within(&near)), Polisher::EFFORT)?
            {
                Answer::Sat(model) => {
                    self.model = model;
                    for (var, value) in &self.fixed {
                        self.model.set(var, value.clone());
                    }
                }
                Answer::Unsat => low = &most + &Int::ONE,
                Answer::Unknown => break,
            }
        }
        Ok(())
    }
}
