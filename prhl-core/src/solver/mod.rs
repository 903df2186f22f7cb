//! Z3, in a worker process, spoken to in SMT-LIB text.
//!
//! Effort is counted in Z3's `rlimit` units and never in seconds, so a verdict does not depend on the machine's speed.
//! A clock only decides when a worker has hung.
//!
//! A formula goes from `ladder` through `ground`, which leaves plain arithmetic, and `decide`, which picks an encoding,
//! to `script`. A theorem rests on all that is here, but for `horn`, whose answers are suggestions, `table`, which is
//! for tests, and the choice of axioms in `ground/demand`, `ground/likely` and `ground/needs`.

mod cases;
mod decide;
pub(crate) mod equations;
mod ground;
pub(crate) mod horn;
mod integers;
mod ladder;
pub(crate) mod poly;
mod process;
pub(crate) mod ranges;
mod relax;
pub(crate) mod script;
mod sexp;
mod table;
#[cfg(test)]
mod tests;
mod vectors;

pub use ladder::entailment_script;
pub(crate) use process::built_in_worker;

use crate::language::{State, Term, Value, has, work};
use process::Process;
use script::{Script, Theory};
use sexp::Sexp;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

/// A connection to Z3. The worker starts at the first query, and again at the first one after a fault. It ends when
/// the solver is dropped, or when this thread does.
pub struct Solver {
    program: PathBuf,
    process: Option<Process>,
    /// The work that was left when the budget was last set.
    budget: u64,
    /// How much work had been done outside the solver when the budget was set.
    work_before: u64,
    /// All that has been [charged](Solver::charge).
    charged: u64,
    /// The multiple of the default effort that is allowed.
    pub(crate) scale: u64,
    /// The work that the entailments from now on may take together, if that is limited.
    pub(crate) for_entailments: Option<u64>,
    /// How many requests the worker has seen since it last forgot them all.
    pub(crate) seen: u32,
    _on_one_thread: std::marker::PhantomData<*const ()>,
}

/// A failure of the solver. It is never a verdict on a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The Z3 library is not installed.
    NoLibrary,
    /// The Z3 library is there, and the system's loader said this of it.
    Unloadable(String),
    /// Z3 has this version, which is too old.
    TooOld(String),
    /// The program could not be started.
    Missing(String),
    /// It ended, with this status.
    Crashed(String),
    /// It gave no reply within this many seconds.
    Hung(u64),
    /// It reached the cap on its memory.
    OutOfMemory,
    /// It replied with this, which is no answer.
    Nonsense(String),
}

pub(crate) enum Answer<Model> {
    Sat(Model),
    Unsat,
    Unknown,
}

impl Default for Solver {
    fn default() -> Solver {
        Solver::new()
    }
}

impl Solver {
    /// The work that proving one entailment may take, at the default effort.
    const ENTAILMENT: u64 = 8_000_000;
    /// How long a query of the default size may run before the worker counts as hung.
    const PATIENCE: Duration = Duration::from_secs(20);

    /// Uses the executable that `PRHL_Z3` names, or else the Z3 library through the built-in worker.
    pub fn new() -> Solver {
        let chosen = std::env::var_os("PRHL_Z3").filter(|path| !path.is_empty());
        Solver::with_program(chosen.unwrap_or(built_in_worker().into()))
    }

    /// Uses an executable that behaves as `z3 -in` does.
    pub fn with_program(program: impl Into<PathBuf>) -> Solver {
        let program = program.into();
        Solver {
            program,
            process: None,
            budget: 0,
            work_before: 0,
            charged: 0,
            scale: 1,
            for_entailments: None,
            seen: 0,
            _on_one_thread: Default::default(),
        }
    }

    /// Whether `stronger ⊨ weaker` was proved. False means that it does not hold, or that it is too hard.
    pub fn entails(&mut self, stronger: &Term, weaker: &Term) -> Result<bool, Fault> {
        if stronger.has(has::EMPTY_SORT) || weaker.has(has::EMPTY_SORT) {
            return Ok(false);
        }
        let effort = (Self::ENTAILMENT * self.scale).min(self.for_entailments.unwrap_or(u64::MAX));
        let outer = self.budget();
        let formula = equations::propagate(&stronger.and(&weaker.not()));
        self.allow(effort);
        let answer = self.solve(&formula, effort);
        let used = effort - self.budget();
        self.allow(outer.saturating_sub(used));
        if let Some(left) = &mut self.for_entailments {
            *left -= used;
        }
        Ok(matches!(answer?, Answer::Unsat))
    }

    /// Tells this solver's executable from others, and from other versions of itself.
    pub(crate) fn identity(&self) -> String {
        let file = std::fs::metadata(&self.program)
            .ok()
            .filter(|_| self.program != built_in_worker());
        format!(
            "{:?} {:?}",
            self.program.file_name(),
            file.map(|file| (file.len(), file.modified().ok()))
        )
    }

    /// Allows this much work from now on.
    pub(crate) fn allow(&mut self, budget: u64) {
        self.budget = budget;
        self.work_before = work::done();
    }

    /// The work that may still be done.
    pub(crate) fn budget(&self) -> u64 {
        self.budget.saturating_sub(work::done() - self.work_before)
    }

    /// Counts work against the budget, beyond that on terms, which counts by itself.
    pub(crate) fn charge(&mut self, work: u64) {
        self.budget = self.budget.saturating_sub(work);
        self.charged += work;
    }

    /// A count of all the work so far, under whichever budget.
    pub(crate) fn total_work(&self) -> u64 {
        self.charged + work::done()
    }

    /// Clears the worker's memory of past queries, so that they cannot sway later ones. The worker does it while the
    /// caller goes on.
    pub(crate) fn forget(&mut self) {
        if let (1.., Some(process)) = (std::mem::take(&mut self.seen), &mut self.process) {
            process.tell("(reset)(push)(pop)");
        }
    }

    fn fail(&mut self, fault: Fault) -> Fault {
        self.process = None;
        fault
    }

    fn ask(&mut self, commands: &str) -> Result<String, Fault> {
        let patience = Self::PATIENCE * self.scale.try_into().unwrap_or(u32::MAX);
        let mut process = match self.process.take() {
            Some(process) => process,
            None => Process::start(&self.program)?,
        };
        process.check_greeting(Self::PATIENCE / 2)?;
        let reply = process.ask(commands, patience)?;
        (self.process, self.seen) = (Some(process), self.seen.saturating_add(1));
        Ok(reply)
    }

    /// Starts the worker, which gets ready while the caller goes on. If that fails, the first query says why.
    pub(crate) fn warm_up(&mut self) {
        if self.process.is_none() {
            self.process = Process::start(&self.program).ok();
        }
    }

    /// Runs `check` after `setup`. Each of its `rlimit` units costs `weight` of the `limit` and of the budget.
    fn check_sat(
        &mut self,
        setup: &str,
        check: &str,
        limit: u64,
        weight: u64,
    ) -> Result<Answer<()>, Fault> {
        const COUNT: &str = "(get-info :rlimit)";
        let units = (limit / weight).clamp(1, u32::MAX.into());
        let commands = format!(
            "{setup}{COUNT}(set-option :rlimit {units}){check}(set-option :rlimit 0){COUNT}"
        );
        let reply = self.ask(&commands)?;
        let Some((answer, units)) = read_answer(&reply) else {
            return Err(self.fail(Fault::nonsense(&reply)));
        };
        self.charge(units.saturating_mul(weight).min(limit) + commands.len() as u64 + 1000);
        Ok(answer)
    }

    fn query(
        &mut self,
        script: &Script,
        quantified: bool,
        nonlinear: bool,
        limit: u64,
    ) -> Result<Answer<State>, Fault> {
        let (check, weight) = match script.theory {
            Theory::BitVectors if quantified => ("(check-sat-using bv)", 4),
            // Z3 flattens nested products without counting the work, and repeated squaring makes that exponential.
            Theory::BitVectors if nonlinear && script.body.matches("bvmul").count() > 12 => (
                "(set-option :rewriter.flat false)(check-sat-using (then simplify bit-blast sat))(set-option :rewriter.flat true)",
                2,
            ),
            Theory::BitVectors => (
                "(check-sat-using (then simplify solve-eqs bit-blast sat))",
                2,
            ),
            // A unit of work on integers takes longer with products, and much longer with many divisions.
            Theory::Integers => (
                "(check-sat)",
                if nonlinear { 5 } else { 2 } + 3 * script.divisions.saturating_sub(3).min(12),
            ),
        };
        let answer = match self.check_sat(
            &format!("(push){}", script.commands()),
            check,
            limit,
            weight,
        )? {
            Answer::Sat(()) => Answer::Sat(self.model(script)?),
            Answer::Unsat => Answer::Unsat,
            Answer::Unknown => Answer::Unknown,
        };
        if let Some(process) = &mut self.process {
            process.tell("(pop)");
        }
        Ok(answer)
    }

    fn model(&mut self, script: &Script) -> Result<State, Fault> {
        let names: String = (0..script.vars.len()).map(|at| format!(" v{at}")).collect();
        let reply = self.ask(&format!("(get-value (true{names}))"))?;
        read_model(&reply, script).ok_or_else(|| self.fail(Fault::nonsense(&reply)))
    }
}

/// The answer between two work counts, and their difference. Z3 carries on after an error, so any error but running out
/// of work spoils the reply.
fn read_answer(reply: &str) -> Option<(Answer<()>, u64)> {
    let count = |item: &Sexp| match item.list()? {
        [Sexp::Atom(":rlimit"), Sexp::Atom(count)] => count.parse::<u64>().ok(),
        _ => None,
    };
    let exhausted = |item: &Sexp| match item.list() {
        Some([Sexp::Atom("error"), Sexp::Atom(text)]) => {
            text.contains("resource limit") || text.contains("canceled")
        }
        _ => false,
    };
    let items = sexp::parse(reply)?;
    let [before, middle @ .., after] = items.as_slice() else {
        return None;
    };
    let answer = match middle {
        [Sexp::Atom("sat")] => Answer::Sat(()),
        [Sexp::Atom("unsat")] => Answer::Unsat,
        [_, ..]
            if middle
                .iter()
                .all(|item| exhausted(item) || item.atom() == Some("unknown")) =>
        {
            Answer::Unknown
        }
        _ => return None,
    };
    // Some versions count in 32 bits.
    Some((
        answer,
        count(after)?.wrapping_sub(count(before)?) & u64::from(u32::MAX),
    ))
}

fn read_model(reply: &str, script: &Script) -> Option<State> {
    let items = sexp::parse(reply)?;
    let [Sexp::List(pairs)] = items.as_slice() else {
        return None;
    };
    let values = pairs
        .iter()
        .map(|pair| pair.list()?.get(1)?.value())
        .collect::<Option<Vec<Value>>>()?;
    let mut model = State::default();
    for (at, var) in script.vars.iter().enumerate() {
        model.set(var, script.decode(var, values.get(at + 1)?.clone())?);
    }
    Some(model)
}

impl Fault {
    fn nonsense(reply: &str) -> Fault {
        let error = reply.find("(error").map_or(reply, |start| &reply[start..]);
        Fault::Nonsense(error.trim().chars().take(120).collect())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fault::NoLibrary => f.write_str(
                "the Z3 library is not installed. Install the package `libz3-dev` (Debian, Ubuntu), `z3-devel` \
                 (Fedora) or `z3` (Arch, Homebrew), put a `z3` executable on `PATH`, or set `PRHL_Z3` to one",
            ),
            Fault::Unloadable(cause) => write!(
                f,
                "the Z3 library could not be loaded: {cause}\n\
                 help: put a `z3` executable on `PATH`, or set `PRHL_Z3` to one"
            ),
            Fault::TooOld(version) => write!(
                f,
                "Z3 {version} is too old: prhl needs {} or later\n\
                 help: `pip install z3-solver` installs a newer `z3`. Set `PRHL_Z3` to it",
                process::OLDEST_Z3
            ),
            Fault::Missing(cause) => write!(f, "the solver is missing: {cause}"),
            Fault::Crashed(status) => write!(f, "the solver crashed ({status})"),
            Fault::Hung(seconds) => write!(f, "the solver gave no answer in {seconds} s, and was stopped"),
            Fault::OutOfMemory => {
                write!(f, "the solver ran out of memory (it may use {} GiB)", process::MEMORY_CAP >> 30)
            }
            Fault::Nonsense(reply) => write!(f, "the solver's reply made no sense: {reply:?}"),
        }
    }
}

impl std::error::Error for Fault {}
