//! Counterexamples: finding them by unrolling, replaying them, and making them small.

use super::Goal;
use crate::kernel::{Choice, Execution};
use crate::language::{
    Cmd, Configuration, Evaluator, Halt, Int, Kind, Op, Sort, State, Step, Term, TermSet, Triple,
    Value, has,
};
use crate::solver::{Answer, Fault, Solver};

/// A run that ends with a triple's postcondition true, from a state in which its precondition is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// Where the run starts.
    pub initial: State,
    /// What it chooses at each `either` and `havoc`, in order.
    pub choices: Vec<Value>,
    /// Whether the kernel had accepted a proof of the triple. That is a bug in this crate, or in the solver.
    pub contradicts_a_proof: bool,
}

impl Counterexample {
    const MAX_STEPS: u64 = 20_000_000;

    pub(crate) fn new(initial: State, choices: Vec<Value>) -> Counterexample {
        Counterexample {
            initial,
            choices,
            contradicts_a_proof: false,
        }
    }

    /// Runs `program` in the interpreter, showing each step to `watch`. Returns the end, if the run gets there.
    pub fn replay(
        &self,
        program: &Cmd,
        watch: &mut dyn FnMut(&Step, &mut Configuration),
    ) -> Option<Configuration> {
        self.replay_within(Self::MAX_STEPS, program, watch)
    }

    fn replay_within(
        &self,
        limit: u64,
        program: &Cmd,
        watch: &mut dyn FnMut(&Step, &mut Configuration),
    ) -> Option<Configuration> {
        let (mut configuration, mut choices) = (
            Configuration::new(program, self.initial.clone()),
            self.choices.iter(),
        );
        let mut choose = |sort: &Sort| {
            choices
                .next()
                .cloned()
                .unwrap_or_else(|| Value::default_of(sort))
        };
        for _ in 0..limit {
            match configuration.step(&mut choose) {
                Ok(step) => watch(&step, &mut configuration),
                Err(halt) => return (halt == Halt::Finished).then_some(configuration),
            }
        }
        None
    }

    /// What a replay shows, if the run is a counterexample to `triple` and takes at most `limit` steps.
    pub(super) fn confirm(
        &self,
        triple: &Triple,
        limit: u64,
        solver: &mut Solver,
    ) -> Result<Option<Trace>, Fault> {
        let (mut trace, mut open) = (Trace::default(), Vec::<(Cmd, u32)>::new());
        let end = self.replay_within(limit, &triple.program, &mut |step, _| {
            trace.steps += 1;
            match (step.cmd.kind(), step.cmd.site()) {
                (Kind::While(..), _) => {
                    let done = open
                        .pop_if(|(cmd, _)| cmd.is(&step.cmd))
                        .map_or(0, |(_, rounds)| rounds);
                    trace.rounds = trace.rounds.max(done);
                    open.extend(step.value.is_true().then(|| (step.cmd.clone(), done + 1)));
                }
                (Kind::Havoc(_), Some(site)) => _ = trace.sites.insert(site),
                (Kind::If(..), Some(site)) if step.value.is_true() => {
                    trace.sites.insert(site);
                }
                _ => {}
            }
        });
        solver.charge(4 * trace.steps);
        let Some(end) = end else { return Ok(None) };
        let refutes = holds(&triple.post, end.state(), solver)?
            && holds(&triple.pre.not(), &self.initial, solver)?;
        Ok(refutes.then_some(trace))
    }
}

#[derive(Default)]
pub(super) struct Trace {
    steps: u64,
    /// The most times in a row that a loop went round.
    rounds: u32,
    /// The labels of the `havoc`s that ran, and of the `if`s whose conditions held.
    sites: std::collections::BTreeSet<usize>,
}

/// Whether an assertion is certainly true in a state. A quantifier that is too wide to try goes to the solver.
fn holds(assertion: &Term, state: &State, solver: &mut Solver) -> Result<bool, Fault> {
    match state.eval(assertion) {
        Some(value) => Ok(value.is_true()),
        None => solver.entails(
            &Term::bool(true),
            &assertion.map_vars(&|var| Some(state.get(var).term())),
        ),
    }
}

/// The values of the choices that a run makes, in order.
pub(super) fn choices_made(choices: &[Choice], evaluator: &mut Evaluator) -> Vec<Value> {
    let made = |choice: &Choice| {
        (evaluator.holds(&choice.reached) == Some(true))
            .then(|| evaluator.state().get(&choice.symbol))
    };
    choices.iter().filter_map(made).collect()
}

/// The runs of a triple's program up to a depth.
pub(super) struct Unrolling {
    pub execution: Execution,
    /// That the run is a counterexample.
    pub refutes: Term,
}

impl Unrolling {
    pub fn new(triple: &Triple, rounds: u32, solver: &mut Solver) -> Unrolling {
        let execution = Execution::new(&triple.program, rounds, &[&triple.pre, &triple.post]);
        solver.charge(60 * execution.steps);
        Unrolling {
            refutes: triple.pre.not().and(&execution.ends_in(&triple.post)),
            execution,
        }
    }

    pub fn run(&self, model: State) -> Counterexample {
        let mut evaluator = Evaluator::new(model.clone());
        Counterexample::new(model, choices_made(&self.execution.choices, &mut evaluator))
    }
}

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
        if !avoidable {
            let unrolling = Unrolling::new(
                &narrower,
                self.trace.rounds.clamp(4, Self::MAX_ROUNDS),
                self.solver,
            );
            if let Answer::Sat(model) = self.solver.solve(&unrolling.refutes, Self::EFFORT)? {
                avoidable = self.offer(unrolling.run(model), &narrower)?;
            }
        }
        if avoidable {
            self.triple = narrower;
        }
        Ok(())
    }

    /// Makes each input in turn as small as it can be. The result does not depend on which models the solver picks.
    fn shrink(&mut self) -> Result<(), Fault> {
        let triple = self.triple.clone();
        let depths = [0, 1, 2, 4, self.trace.rounds.min(Self::MAX_ROUNDS)];
        for rounds in depths
            .into_iter()
            .filter(|&rounds| rounds <= self.trace.rounds)
            .collect::<Vec<_>>()
        {
            let unrolling = Unrolling::new(&triple, rounds, self.solver);
            let Answer::Sat(model) = self.solver.solve(&unrolling.refutes, Self::EFFORT)? else {
                continue;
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
            for choice in unrolling
                .execution
                .choices
                .iter()
                .filter(|choice| !matches!(choice.symbol.sort(), Sort::Array(_)))
            {
                least.number(&choice.symbol, &Int::ZERO)?;
            }
            let model = least.model;
            if self.offer(unrolling.run(model), &triple)? {
                return Ok(());
            }
        }
        for var in self
            .goal
            .inputs
            .iter()
            .map(|input| &input.term)
            .filter(|term| term.is_var() && term.is_number())
        {
            let (mut low, negative) = (Int::ZERO, self.best.initial.get(var).int().is_negative());
            for attempt in 0..40 {
                let high = self.best.initial.get(var).int().abs();
                let size = match attempt {
                    _ if low >= high || self.solver.budget() == 0 => break,
                    0 => Int::ZERO,
                    1 => &high - &Int::ONE,
                    _ => &(&low + &high) / &Int::from(2),
                };
                let mut candidate = self.best.clone();
                candidate.initial.set(
                    var,
                    Value::Int(
                        var.bounds()
                            .clamp(if negative { -&size } else { size.clone() }),
                    ),
                );
                if !self.offer(candidate, &triple)? {
                    low = &size + &Int::ONE;
                }
            }
        }
        Ok(())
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
        let (choices, mut run) = (
            &unrolling.execution.choices,
            Evaluator::new(self.best.initial.clone()),
        );
        let mut made = self.best.choices.iter();
        for choice in choices {
            let value = if run.holds(&choice.reached) == Some(true) {
                made.next().cloned()
            } else {
                None
            };
            run.set(
                &choice.symbol,
                value.unwrap_or_else(|| Value::default_of(choice.symbol.sort())),
            );
        }
        let unseen: Vec<_> = choices
            .iter()
            .filter(|choice| {
                choice
                    .site
                    .is_some_and(|site| self.goal.unseen.contains(&site))
            })
            .collect();
        let free: TermSet = unseen.iter().map(|choice| choice.symbol.clone()).collect();
        let fixed = unrolling
            .refutes
            .map_vars(&|var| (!free.contains(var)).then(|| run.state().get(var).term()));
        let mut question = fixed.not();
        fixed.walk(&mut TermSet::default(), &mut |term| {
            if let (Op::Apply(_), true, Some(value)) =
                (term.op(), term.free_vars().is_empty(), run.eval(term))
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

/// Something to make small in a counterexample.
#[derive(Clone)]
pub struct Input {
    /// A number, a truth value, or an array of them.
    pub term: Term,
    /// How many of an array's cells matter.
    pub len: Option<Term>,
    /// The value that reads best.
    pub ideal: Int,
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
        let len = self
            .model
            .eval(len)
            .and_then(|len| len.int().to::<i32>())
            .unwrap_or(0);
        (0..len.min(40)).try_for_each(|at| self.number(&term.select(&Term::int(at)), ideal))
    }

    fn number(&mut self, term: &Term, ideal: &Int) -> Result<(), Fault> {
        // Often the ideal value will do with no other change.
        let (mut trial, wanted) = (
            self.model.clone(),
            if term.is_bool() {
                Value::Bool(!ideal.is_zero())
            } else {
                Value::Int(term.bounds().clamp(ideal.clone()))
            },
        );
        match (term.op(), term.args()) {
            (Op::Select, [array, index]) => {
                let mut cells = trial.get(array);
                cells.set(&Vec::from_iter(index.as_int().cloned()), wanted);
                trial.set(array, cells);
            }
            _ => trial.set(term, wanted),
        }
        if trial.eval(&self.formula) == Some(Value::Bool(true)) {
            self.model = trial;
        }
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
                    self.fixed
                        .iter()
                        .for_each(|(var, value)| self.model.set(var, value.clone()));
                }
                Answer::Unsat => low = &most + &Int::ONE,
                Answer::Unknown => break,
            }
        }
        if let Some(value) = self.model.eval(term).map(|value| value.term()) {
            self.formula = if term.is_var() {
                self.formula.replace(term, &value)
            } else {
                self.formula.and(&term.equals(&value))
            };
            self.fixed
                .extend(term.is_var().then(|| (term.clone(), self.model.get(term))));
        }
        Ok(())
    }
}
