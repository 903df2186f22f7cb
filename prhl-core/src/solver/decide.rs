//! Decides a ground formula by trying encodings and case splits in turn, cheapest first.

use super::cases::{shortest_list, split_products};
use super::equations::{propagate, solve_equations};
use super::relax::{Relax, name_quotients, name_steps, relax};
use super::script::{Script, Theory};
use super::{Answer, Fault, Solver};
use crate::language::{Int, Op, Sort, State, Term, TermMap, TermSet, Value, has};
use std::collections::BTreeSet;

/// The work that a first attempt may take. Most queries need far less.
const FIRST_TRY: u64 = 40_000;
/// How often a formula with products is split.
const MAX_SPLITS: u32 = 40;
/// How many of its wraps are looked at, to see if they change anything.
const MAX_WRAPS: usize = 8;

type Decided = Result<Answer<State>, Fault>;

/// One way to put a ground formula to the solver.
#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Integers(Relax),
    BitVectors,
}

const LINEAR: Encoding = Encoding::Integers(Relax::Products);
const INTEGERS: Encoding = Encoding::Integers(Relax::Bits);
const BYTES: Encoding = Encoding::Integers(Relax::WideBits);
const VECTORS: Encoding = Encoding::BitVectors;

/// How a ground formula came about, and what is wanted of it.
#[derive(Clone, Copy)]
pub(super) struct Task {
    /// The budget at which to stop.
    pub floor: u64,
    /// Whether it had arrays. Their lengths and indices are wide, and suit integers better than bits.
    pub had_arrays: bool,
    /// Whether to give up on products after one short try.
    pub hasty: bool,
}

impl Task {
    pub fn new(before_grounding: &Term, floor: u64) -> Task {
        Task {
            floor,
            had_arrays: before_grounding.has(has::FUNCTION),
            hasty: false,
        }
    }
}

impl Solver {
    /// Decides a ground formula whose numbers are mostly narrow, and so suit bit-vectors.
    pub(super) fn decide_narrow(&mut self, formula: &Term, task: Task) -> Decided {
        let effort = self.budget().saturating_sub(task.floor);
        if !formula.has(has::PRODUCT)
            && let answer @ (Answer::Sat(_) | Answer::Unsat) =
                self.attempt(formula, VECTORS, effort, task.floor)?
        {
            return Ok(answer);
        }
        self.decide(formula, task)
    }

    /// Decides a ground formula that is mostly about indices. It is known to be large, so there is no short first try.
    pub(super) fn decide_as_integers(&mut self, formula: &Term, task: Task) -> Decided {
        if formula.has(has::PRODUCT | has::BITS) {
            return self.decide(formula, task);
        }
        self.attempt(formula, INTEGERS, self.budget(), task.floor)
    }

    pub(super) fn decide(&mut self, formula: &Term, task: Task) -> Decided {
        if formula.has(has::PRODUCT) {
            return self.decide_nonlinear(formula, task);
        }
        let mut order = [INTEGERS, VECTORS];
        if formula.has(has::BITS) && !task.had_arrays {
            order.reverse();
        }
        let mut first = self.attempt(formula, order[0], FIRST_TRY, task.floor)?;
        if matches!(first, Answer::Unknown) && task.had_arrays && shifts_by_a_variable(formula) {
            let most = self.budget().saturating_sub(task.floor) * 3 / 4;
            first = self.attempt(formula, VECTORS, most, task.floor)?;
        }
        if !matches!(first, Answer::Unknown) || self.budget() <= task.floor {
            return Ok(first);
        }
        match shortest_list(formula) {
            Some((var, values)) if values.len() > 1 => {
                self.decide_each(formula, &var, values, task)
            }
            _ if task.had_arrays && formula.has(has::BITS) => {
                self.escalate(&[formula], &[BYTES, VECTORS, INTEGERS], task.floor)
            }
            _ => self.escalate(&[&solve_equations(formula), formula], &order, task.floor),
        }
    }

    /// Decides a formula for each of the values that a variable may have in it.
    fn decide_each(
        &mut self,
        formula: &Term,
        var: &Term,
        mut values: BTreeSet<Int>,
        task: Task,
    ) -> Decided {
        values.retain(|value| var.bounds().contains(value));
        for value in values.into_iter().map(Value::Int) {
            let case = propagate(&formula.replace(var, &value.term()));
            let answer = match shortest_list(&case) {
                _ if self.budget() <= task.floor => Answer::Unknown,
                Some((next, values)) => self.decide_each(&case, &next, values, task)?,
                None => self.decide(&case, task)?,
            };
            match answer {
                Answer::Sat(mut model) => {
                    model.set(var, value);
                    return Ok(Answer::Sat(model));
                }
                Answer::Unknown => return Ok(Answer::Unknown),
                Answer::Unsat => {}
            }
        }
        Ok(Answer::Unsat)
    }

    /// Tries each encoding of each of the equivalent formulas, with more work each time round.
    fn escalate(&mut self, forms: &[&Term], order: &[Encoding], floor: u64) -> Decided {
        let mut hopeful = Vec::new();
        for &form in forms {
            for &encoding in order {
                if !hopeful.contains(&(form, encoding)) {
                    hopeful.push((form, encoding));
                }
            }
        }
        let mut limit = 2 * FIRST_TRY;
        while !hopeful.is_empty() && self.budget() > floor {
            for (formula, encoding) in std::mem::take(&mut hopeful) {
                let before = self.budget();
                match self.attempt(formula, encoding, limit, floor)? {
                    // An attempt that gave up early would give up again.
                    Answer::Unknown if before - self.budget() < limit / 2 => {}
                    Answer::Unknown => hopeful.push((formula, encoding)),
                    answer => return Ok(answer),
                }
            }
            limit *= 5;
        }
        Ok(Answer::Unknown)
    }

    fn decide_nonlinear(&mut self, formula: &Term, task: Task) -> Decided {
        let mut quick = self.attempt(formula, LINEAR, FIRST_TRY, task.floor)?;
        if matches!(quick, Answer::Unknown) {
            quick = self.attempt_near_zero(formula, task.floor)?;
        }
        if !matches!(quick, Answer::Unknown) {
            return Ok(quick);
        }
        match shortest_list(formula) {
            Some((var, values)) if values.len() > 1 => {
                self.decide_each(formula, &var, values, task)
            }
            _ => self.decide_by_cases(formula, task),
        }
    }

    /// Solvers are erratic on products. Split into cases, in most of which multiplying out leaves a linear problem.
    fn decide_by_cases(&mut self, formula: &Term, task: Task) -> Decided {
        let floor = task.floor;
        let mut cases = vec![name_quotients(
            &propagate(formula),
            &mut formula.next_fresh(),
        )];
        let (mut open, mut splits) = (Vec::new(), 0);
        while let Some(case) = cases.pop() {
            if self.budget() <= floor {
                return Ok(Answer::Unknown);
            }
            let mut case = solve_equations(&case);
            if splits == MAX_SPLITS || split_products(&case).is_none() {
                case = self.drop_idle_wraps(case, floor)?;
            }
            match self.attempt(&case, LINEAR, FIRST_TRY, floor)? {
                Answer::Unknown => {}
                Answer::Unsat => continue,
                model => return Ok(model),
            }
            if splits < MAX_SPLITS
                && let Some(parts) = split_products(&case)
            {
                splits += 1;
                cases.extend(parts.into_iter().rev());
                continue;
            }
            match self.attempt(&case, INTEGERS, FIRST_TRY, floor)? {
                Answer::Unknown if task.hasty && !formula.has(has::BITS) => {
                    return Ok(Answer::Unknown);
                }
                Answer::Unknown => open.push(case),
                Answer::Unsat => {}
                model => return Ok(model),
            }
        }
        if open.is_empty() {
            return Ok(Answer::Unsat);
        }
        self.escalate(&[&Term::any(open), formula], &[INTEGERS, VECTORS], floor)
    }

    /// Removes the wraps that cannot change their operands in any model of the formula.
    fn drop_idle_wraps(&mut self, mut formula: Term, floor: u64) -> Result<Term, Fault> {
        let mut tried = TermSet::default();
        while tried.len() < MAX_WRAPS
            && let Some((wrap, overflows)) = next_wrap(&formula, &tried)
        {
            let overflowing = propagate(&formula.and(&overflows));
            if let Answer::Unsat = self.attempt(&overflowing, LINEAR, FIRST_TRY, floor)? {
                let mut bare = TermMap::from_iter([(wrap.clone(), wrap.args()[0].clone())]);
                let bare = formula.rewrite(&mut bare, &mut |term| term);
                formula = solve_equations(&bare.and(&overflows.not()));
            }
            tried.insert(wrap);
        }
        Ok(formula)
    }

    /// Looks for a model with every variable near zero. Bit-vectors find those of products quickly.
    fn attempt_near_zero(&mut self, formula: &Term, floor: u64) -> Decided {
        let mut next = formula.next_fresh();
        let mut pairs = Vec::new();
        for var in formula.free_vars().into_iter().filter(Term::is_number) {
            let [low, high] = [-16, 15].map(|end| var.bounds().clamp(end.into()));
            pairs.push((var, Term::fresh(&mut next, Sort::between(low, high))));
        }
        let Answer::Sat(mut model) =
            self.attempt(&formula.substitute(&pairs), VECTORS, FIRST_TRY, floor)?
        else {
            return Ok(Answer::Unknown);
        };
        for (var, small) in &pairs {
            model.set(var, model.get(small));
        }
        Ok(Answer::Sat(model))
    }

    /// One query. A model of a relaxed formula counts only if it is a model of the formula itself.
    fn attempt(&mut self, formula: &Term, encoding: Encoding, limit: u64, floor: u64) -> Decided {
        match formula.as_bool() {
            Some(true) => return Ok(Answer::Sat(State::default())),
            Some(false) => return Ok(Answer::Unsat),
            None if self.budget() <= floor => return Ok(Answer::Unknown),
            None => {}
        }
        let (relaxed, theory) = match encoding {
            Encoding::BitVectors => (formula.clone(), Theory::BitVectors),
            Encoding::Integers(how) => {
                let next_fresh = &mut formula.next_fresh();
                let relaxed = relax(formula, how, next_fresh);
                (name_steps(&relaxed, next_fresh), Theory::Integers)
            }
        };
        let Some(script) = Script::new(&relaxed, &[], theory) else {
            return Ok(Answer::Unknown);
        };
        if script.gates > 4 * limit {
            self.charge(limit / 2);
            return Ok(Answer::Unknown);
        }
        self.charge(script.gates);
        let limit = (limit + 4 * script.body.len() as u64).min(self.budget().saturating_sub(floor));
        let model = match self.query(
            &script,
            relaxed.has(has::QUANTIFIER),
            relaxed.has(has::PRODUCT),
            limit,
        )? {
            Answer::Sat(model) => model,
            answer => return Ok(answer),
        };
        match model.eval(formula) {
            Some(Value::Bool(true)) => Ok(Answer::Sat(model)),
            _ if relaxed != *formula => Ok(Answer::Unknown),
            Some(_) => Err(self.fail(Fault::nonsense("a model that does not satisfy the formula"))),
            None => Ok(Answer::Sat(model)),
        }
    }
}

/// The smallest wrap that was not `tried`, and the condition under which it changes its operand.
fn next_wrap(formula: &Term, tried: &TermSet) -> Option<(Term, Term)> {
    let mut wraps = Vec::new();
    formula.walk(&mut TermSet::default(), &mut |term| {
        if let Op::Wrap(ty) = term.op()
            && !tried.contains(term)
        {
            wraps.push((term.clone(), *ty));
        }
        term.has(has::WRAP) && term.binds().is_empty()
    });
    let (wrap, ty) = wraps.into_iter().min_by_key(|(wrap, _)| wrap.size())?;
    let overflows = wrap.args()[0].fits(ty).not().normalized();
    Some((wrap, overflows))
}

/// Integers can say that only with a division for each amount.
fn shifts_by_a_variable(formula: &Term) -> bool {
    let mut found = false;
    formula.walk(&mut TermSet::default(), &mut |term| {
        found |= matches!(term.op(), Op::Shl | Op::Shr) && term.args()[1].as_int().is_none();
        term.has(has::BITS)
    });
    found
}
