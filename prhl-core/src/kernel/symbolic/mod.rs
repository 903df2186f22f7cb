//! Runs a program on all inputs at once, merging branches into conditional values.
//!
//! The kernel's Block rule rests on this, so it is trusted. The states that it returns exclude one another, and
//! together with the stopped ones they cover every run, for some values of the choice symbols.

mod env;
mod merge;

use crate::language::{Cmd, Kind, Sort, Term};
use env::Env;
use merge::Path;

/// The runs that satisfy a guard, and their variables' values in terms of the initial ones and the choices.
#[derive(Clone, Default)]
pub struct SymbolicState {
    path: Path,
    env: Env,
    /// The flags that were assigned a value other than false.
    raised: Vec<Term>,
}

impl SymbolicState {
    /// The condition under which a run reaches this state.
    pub fn guard(&self) -> Term {
        self.path.guard()
    }

    /// The value that `term` has in this state.
    pub fn value(&self, term: &Term) -> Term {
        term.map_vars(&|var| self.env.get(var).cloned())
    }

    pub(crate) fn set(&mut self, var: &Term, value: Term) {
        if var.is_flag() {
            self.raised.retain(|flag| flag != var);
            if value.as_bool() != Some(false) {
                self.raised.push(var.clone());
            }
        }
        self.env.set(var, value);
    }

    fn assuming(&self, condition: &Term) -> Option<SymbolicState> {
        (condition.as_bool() != Some(false)).then(|| SymbolicState {
            path: self.path.and(condition),
            ..self.clone()
        })
    }
}

/// The symbol that stands for one execution of an `either` or a `havoc`.
#[derive(Clone)]
pub struct Choice {
    /// The value chosen.
    pub symbol: Term,
    /// Whether the run makes this choice at all.
    pub reached: Term,
    /// The command's label.
    pub site: Option<usize>,
}

/// All the runs of a program in which no loop goes round more than a given number of times in a row.
pub struct Execution {
    /// The states at the end.
    pub finished: Vec<SymbolicState>,
    /// The runs that were about to go round once too often, each with its loop.
    pub stopped: Vec<(Cmd, SymbolicState)>,
    /// In the order in which any one run makes them.
    pub choices: Vec<Choice>,
    /// The number of commands executed.
    pub steps: u64,
    rounds: u32,
    next_fresh: u32,
}

impl Execution {
    /// Loops stop early once this many commands have been executed.
    const STEP_LIMIT: u64 = 12_000;

    /// Executes `program`, with choice symbols that are fresh for it and for the terms in `context`.
    pub fn new(program: &Cmd, rounds: u32, context: &[&Term]) -> Execution {
        let next_fresh = context
            .iter()
            .map(|term| term.next_fresh())
            .fold(program.next_fresh(), u32::max);
        Execution::from(SymbolicState::default(), program, rounds, next_fresh)
    }

    pub(crate) fn from(
        start: SymbolicState,
        program: &Cmd,
        rounds: u32,
        next_fresh: u32,
    ) -> Execution {
        let mut execution = Execution {
            finished: Vec::new(),
            stopped: Vec::new(),
            choices: Vec::new(),
            steps: 0,
            rounds,
            next_fresh,
        };
        execution.finished = execution.run(program, vec![start]);
        execution
    }

    /// Whether the run finishes with `post` true.
    pub fn ends_in(&self, post: &Term) -> Term {
        Term::any(
            self.finished
                .iter()
                .map(|state| state.guard().and(&state.value(post))),
        )
    }

    /// Whether the run was stopped.
    pub fn overruns(&self) -> Term {
        Term::any(self.stopped.iter().map(|(_, state)| state.guard()))
    }

    /// The final value of `term`, for the runs that finish. `None` if none does.
    pub fn value(&self, term: &Term) -> Option<Term> {
        let (last, others) = self.finished.split_last()?;
        Some(others.iter().fold(last.value(term), |rest, state| {
            state.guard().ite(&state.value(term), &rest)
        }))
    }

    fn run(&mut self, program: &Cmd, mut states: Vec<SymbolicState>) -> Vec<SymbolicState> {
        for cmd in program.parts() {
            let mut next = Vec::new();
            for state in states {
                self.step(cmd, state, &mut next);
            }
            states = next;
        }
        states
    }

    fn step(&mut self, cmd: &Cmd, mut state: SymbolicState, out: &mut Vec<SymbolicState>) {
        self.steps += 1;
        match cmd.kind() {
            Kind::Assign(var, value) => {
                state.set(var, state.value(value));
                merge::add(out, state);
            }
            Kind::Havoc(var) => {
                let symbol = self.choose(cmd, var.sort(), &state);
                state.set(var, symbol);
                merge::add(out, state);
            }
            Kind::Assume(condition) => {
                if let Some(state) = state.assuming(&state.value(condition)) {
                    merge::add(out, state);
                }
            }
            Kind::If(..) if cmd.is_inert() => merge::add(out, state),
            Kind::If(condition, yes, no) => {
                self.branch(&state.value(condition), yes, no, &state, out)
            }
            Kind::Either(left, right) => {
                let symbol = self.choose(cmd, &Sort::Bool, &state);
                self.branch(&symbol, left, right, &state, out);
            }
            Kind::While(condition, body) => self.unroll(cmd, condition, body, state, out),
            Kind::Seq(_) => unreachable!("sequences are flat"),
        }
    }

    fn choose(&mut self, cmd: &Cmd, sort: &Sort, state: &SymbolicState) -> Term {
        let symbol = Term::fresh(&mut self.next_fresh, sort.clone());
        self.choices.push(Choice {
            symbol: symbol.clone(),
            reached: state.guard(),
            site: cmd.site(),
        });
        symbol
    }

    fn branch(
        &mut self,
        condition: &Term,
        yes: &Cmd,
        no: &Cmd,
        state: &SymbolicState,
        out: &mut Vec<SymbolicState>,
    ) {
        let mut joined = Vec::new();
        for (condition, branch) in [(condition, yes), (&condition.not(), no)] {
            for state in self.run(branch, state.assuming(condition).into_iter().collect()) {
                merge::add(&mut joined, state);
            }
        }
        for state in joined {
            merge::add(out, state);
        }
    }

    fn unroll(
        &mut self,
        cmd: &Cmd,
        condition: &Term,
        body: &Cmd,
        state: SymbolicState,
        out: &mut Vec<SymbolicState>,
    ) {
        let (mut heads, mut exits) = (vec![state], Vec::new());
        for round in 0..=self.rounds {
            let mut entering = Vec::new();
            for state in heads {
                let condition = state.value(condition);
                exits.extend(state.assuming(&condition.not()));
                entering.extend(state.assuming(&condition));
            }
            if entering.is_empty() || round == self.rounds || self.steps > Self::STEP_LIMIT {
                self.stopped
                    .extend(entering.into_iter().map(|state| (cmd.clone(), state)));
                break;
            }
            self.steps += 1;
            heads = self.run(body, entering);
        }
        // From the last exit back, each pair of guards differs only in its end.
        for state in exits.into_iter().rev() {
            merge::add(out, state);
        }
    }
}
