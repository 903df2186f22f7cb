//! Decides a formula by trying encodings and case splits in turn, cheapest first.

use super::cases::shortest_list;
use super::ground::{Grounder, Instances};
use super::prepare::{
    name_quotients, name_steps, next_wrap, propagate, relax, solve_equations, split, with_constants,
};
use super::script::{Script, Theory};
use super::{Answer, Fault, Solver};
use crate::language::{Evaluator, Int, Op, Sort, State, Term, TermMap, TermSet, Value, has};
use std::collections::BTreeSet;

/// The work that a first attempt may take. Most queries need far less.
const FIRST_TRY: u64 = 40_000;

/// One way to put a ground formula to the solver.
#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    /// Integers, with products of variables relaxed.
    Linear,
    Integers,
    /// Integers, with bitwise operators on bytes put exactly.
    Bytes,
    BitVectors,
    /// Bit-vectors, with every variable kept near zero. It finds the small models of products quickly.
    Small,
}

/// How a ground formula came about, and what is wanted of it.
#[derive(Clone, Copy)]
struct Task {
    /// The budget at which to stop.
    floor: u64,
    /// Whether it had arrays. Their lengths and indices are wide, and suit integers better than bits.
    had_arrays: bool,
    /// Whether to give up on products after one short try.
    hasty: bool,
}

impl Solver {
    /// Whether the formula has a model, with at most `effort` work.
    pub(crate) fn solve(&mut self, formula: &Term, effort: u64) -> Result<Answer<State>, Fault> {
        let floor = self.budget.saturating_sub(effort);
        // A search whose length is known can be written out.
        let formula = &if formula.has(has::FUNCTION) {
            with_constants(formula)
        } else {
            formula.clone()
        };
        let leading = [3, 12, 70, 300].map(Instances::Leading);
        let ladder = [
            Instances::Matching,
            leading[0],
            Instances::Lean,
            leading[1],
            Instances::Quantified,
            leading[2],
            leading[3],
        ];
        for instances in ladder {
            if self.budget <= floor && instances != Instances::Matching {
                break;
            }
            let mut grounder = Grounder::new(instances, formula.next_fresh());
            let ground = grounder.formula(formula);
            self.charge(0);
            let Some(ground) = ground else { continue };
            // Half is kept back where another way to ground the formula might do better.
            let share =
                if grounder.relaxed || grounder.restricted || instances != Instances::Matching {
                    2
                } else {
                    1
                };
            let own_floor = self.budget - self.budget.saturating_sub(floor) / share;
            match self.decide(
                &ground,
                Task {
                    floor: own_floor,
                    had_arrays: formula.has(has::FUNCTION),
                    hasty: false,
                },
            )? {
                Answer::Unsat if !grounder.restricted => return Ok(Answer::Unsat),
                Answer::Sat(model) => {
                    let model = grounder.complete(model);
                    if !grounder.relaxed || model.eval(formula) == Some(Value::Bool(true)) {
                        return Ok(Answer::Sat(model));
                    }
                }
                _ if share == 1 => break,
                _ => {}
            }
        }
        Ok(Answer::Unknown)
    }

    /// Like [`Solver::solve`], but a model may be wrong about searches. It comes with the values that it gives to the
    /// `watched` terms, under which the formula is true.
    pub(crate) fn probe(
        &mut self,
        formula: &Term,
        watched: &[Term],
        effort: u64,
    ) -> Result<Answer<(State, Vec<Value>)>, Fault> {
        let next_fresh = watched
            .iter()
            .map(Term::next_fresh)
            .fold(formula.next_fresh(), u32::max);
        let mut grounder = Grounder::new(Instances::Matching, next_fresh);
        let watched: Option<Vec<Term>> =
            watched.iter().map(|term| grounder.watched(term)).collect();
        let (Some(watched), Some(ground)) = (watched, grounder.formula(formula)) else {
            return Ok(Answer::Unknown);
        };
        let task = Task {
            floor: self.budget.saturating_sub(effort),
            had_arrays: formula.has(has::FUNCTION),
            hasty: true,
        };
        Ok(match self.decide(&ground, task)? {
            Answer::Sat(model) => {
                let mut evaluator = Evaluator::new(model.clone());
                let values: Option<_> = watched.iter().map(|term| evaluator.eval(term)).collect();
                values.map_or(Answer::Unknown, |values| {
                    Answer::Sat((grounder.complete(model), values))
                })
            }
            Answer::Unsat => Answer::Unsat,
            Answer::Unknown => Answer::Unknown,
        })
    }

    fn decide(&mut self, formula: &Term, task: Task) -> Result<Answer<State>, Fault> {
        use Encoding::*;
        let order: &[_] = match (
            formula.has(has::PRODUCT),
            formula.has(has::BITS) && !task.had_arrays,
        ) {
            (true, _) => return self.decide_nonlinear(formula, task),
            (false, true) => &[BitVectors, Integers],
            (false, false) => &[Integers, BitVectors],
        };
        let mut first = self.attempt(formula, order[0], FIRST_TRY, task.floor)?;
        if matches!(first, Answer::Unknown) && task.had_arrays && shifts_by_a_variable(formula) {
            first = self.attempt(
                formula,
                BitVectors,
                self.budget.saturating_sub(task.floor) * 3 / 4,
                task.floor,
            )?;
        }
        match first {
            Answer::Unknown
                if let Some(list) =
                    shortest_list(formula).filter(|(_, values)| values.len() > 1) =>
            {
                self.decide_each(formula, list, task)
            }
            Answer::Unknown if task.had_arrays && formula.has(has::BITS) => {
                self.escalate(&[formula], &[Bytes, BitVectors, Integers], task.floor)
            }
            Answer::Unknown => {
                self.escalate(&[&solve_equations(formula), formula], order, task.floor)
            }
            answer => Ok(answer),
        }
    }

    /// Decides a formula for each of the values that a variable may have in it.
    fn decide_each(
        &mut self,
        formula: &Term,
        (var, values): (Term, BTreeSet<Int>),
        task: Task,
    ) -> Result<Answer<State>, Fault> {
        for value in values
            .into_iter()
            .filter(|value| var.bounds().clamp(value.clone()) == *value)
            .map(Value::Int)
        {
            let case = propagate(&formula.replace(&var, &value.term()));
            self.charge(0);
            let answer = match shortest_list(&case) {
                _ if self.budget <= task.floor => Answer::Unknown,
                Some(list) => self.decide_each(&case, list, task)?,
                None => self.decide(&case, task)?,
            };
            match answer {
                Answer::Sat(mut model) => {
                    model.set(&var, value);
                    return Ok(Answer::Sat(model));
                }
                Answer::Unknown => return Ok(Answer::Unknown),
                Answer::Unsat => {}
            }
        }
        Ok(Answer::Unsat)
    }

    /// Tries each encoding of each of the equivalent formulas, with more work each time round.
    fn escalate(
        &mut self,
        forms: &[&Term],
        order: &[Encoding],
        floor: u64,
    ) -> Result<Answer<State>, Fault> {
        let mut hopeful: Vec<_> = forms
            .iter()
            .flat_map(|form| order.iter().map(move |way| (*form, *way)))
            .collect();
        hopeful.dedup_by(|a, b| a == b);
        let mut limit = 2 * FIRST_TRY;
        while !hopeful.is_empty() && self.budget > floor {
            for (formula, encoding) in std::mem::take(&mut hopeful) {
                let before = self.budget;
                match self.attempt(formula, encoding, limit, floor)? {
                    // An attempt that gave up early would give up again.
                    Answer::Unknown if before - self.budget >= limit / 2 => {
                        hopeful.push((formula, encoding))
                    }
                    Answer::Unknown => {}
                    answer => return Ok(answer),
                }
            }
            limit *= 5;
        }
        Ok(Answer::Unknown)
    }

    /// Solvers are erratic on products. Split into cases, in most of which multiplying out leaves a linear problem.
    fn decide_nonlinear(&mut self, formula: &Term, task: Task) -> Result<Answer<State>, Fault> {
        let Task { floor, hasty, .. } = task;
        for encoding in [Encoding::Linear, Encoding::Small] {
            match self.attempt(formula, encoding, FIRST_TRY, floor)? {
                Answer::Unknown => {}
                answer => return Ok(answer),
            }
        }
        if let Some(list) = shortest_list(formula).filter(|(_, values)| values.len() > 1) {
            return self.decide_each(formula, list, task);
        }
        let order = [Encoding::Integers, Encoding::BitVectors];
        let mut cases = vec![name_quotients(
            &propagate(formula),
            &mut formula.next_fresh(),
        )];
        let (mut open, mut spare_splits) = (Vec::new(), 40u32);
        while let Some(case) = cases.pop() {
            if self.budget <= floor {
                return Ok(Answer::Unknown);
            }
            let mut case = solve_equations(&case);
            if spare_splits == 0 || split(&case).is_none() {
                case = self.drop_idle_wraps(case, floor)?;
            }
            match self.attempt(&case, Encoding::Linear, FIRST_TRY, floor)? {
                Answer::Unknown => {}
                Answer::Unsat => continue,
                model => return Ok(model),
            }
            if let Some(parts) = split(&case).filter(|_| spare_splits > 0) {
                spare_splits -= 1;
                cases.extend(parts.into_iter().rev());
                continue;
            }
            match self.attempt(&case, Encoding::Integers, FIRST_TRY, floor)? {
                Answer::Unknown if hasty && !formula.has(has::BITS) => return Ok(Answer::Unknown),
                Answer::Unknown => open.push(case),
                Answer::Unsat => {}
                model => return Ok(model),
            }
        }
        match open.as_slice() {
            [] => Ok(Answer::Unsat),
            _ => self.escalate(&[&Term::any(open), formula], &order, floor),
        }
    }

    /// Removes the wraps that cannot change their operands in any model of the formula.
    fn drop_idle_wraps(&mut self, mut formula: Term, floor: u64) -> Result<Term, Fault> {
        let mut kept = TermSet::default();
        while let Some((wrap, overflows)) = next_wrap(&formula, &kept).filter(|_| kept.len() < 8) {
            if let Answer::Unsat = self.attempt(
                &propagate(&formula.and(&overflows)),
                Encoding::Linear,
                FIRST_TRY,
                floor,
            )? {
                let mut bare = TermMap::from_iter([(wrap.clone(), wrap.args()[0].clone())]);
                formula = solve_equations(
                    &formula
                        .rewrite(&mut bare, &mut |term| term)
                        .and(&overflows.not()),
                );
            }
            kept.insert(wrap);
        }
        Ok(formula)
    }

    fn attempt_small(
        &mut self,
        formula: &Term,
        limit: u64,
        floor: u64,
    ) -> Result<Answer<State>, Fault> {
        let mut next = formula.next_fresh();
        let mut narrow = |var: &Term| {
            Term::fresh(
                &mut next,
                Sort::between(
                    var.bounds().clamp((-16).into()),
                    var.bounds().clamp(15.into()),
                ),
            )
        };
        let pairs: Vec<_> = formula
            .free_vars()
            .into_iter()
            .filter(Term::is_number)
            .map(|var| (var.clone(), narrow(&var)))
            .collect();
        let Answer::Sat(mut model) = self.attempt(
            &formula.substitute(&pairs),
            Encoding::BitVectors,
            limit,
            floor,
        )?
        else {
            return Ok(Answer::Unknown);
        };
        pairs
            .iter()
            .for_each(|(var, small)| model.set(var, model.get(small)));
        Ok(Answer::Sat(model))
    }

    /// One query. A model of a relaxed formula counts only if it is a model of the formula itself.
    fn attempt(
        &mut self,
        formula: &Term,
        encoding: Encoding,
        limit: u64,
        floor: u64,
    ) -> Result<Answer<State>, Fault> {
        match formula.as_bool() {
            Some(true) => return Ok(Answer::Sat(State::default())),
            Some(false) => return Ok(Answer::Unsat),
            None if self.budget <= floor => return Ok(Answer::Unknown),
            None => {}
        }
        let (relaxed, theory) = match encoding {
            Encoding::Small => return self.attempt_small(formula, limit, floor),
            Encoding::BitVectors => (formula.clone(), Theory::BitVectors),
            _ => {
                let next_fresh = &mut formula.next_fresh();
                let relaxed = relax(
                    formula,
                    encoding == Encoding::Linear,
                    encoding == Encoding::Bytes,
                    next_fresh,
                );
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
        let (quantified, nonlinear) = (relaxed.has(has::QUANTIFIER), relaxed.has(has::PRODUCT));
        Ok(
            match self.query(
                &script,
                quantified,
                nonlinear,
                (limit + 4 * script.body.len() as u64).min(self.budget.saturating_sub(floor)),
            )? {
                Answer::Sat(model) => match model.eval(formula) {
                    Some(Value::Bool(true)) => Answer::Sat(model),
                    _ if relaxed != *formula => Answer::Unknown,
                    Some(_) => {
                        return Err(
                            self.fail(Fault::nonsense("a model that does not satisfy the formula"))
                        );
                    }
                    None => Answer::Sat(model),
                },
                answer => answer,
            },
        )
    }
}

/// Integers can say that only with a division for each amount.
fn shifts_by_a_variable(formula: &Term) -> bool {
    let mut found = false;
    formula.walk(&mut TermSet::default(), &mut |term| {
        found |= matches!((term.op(), term.args()), (Op::Shl | Op::Shr, [_, amount]) if amount.as_int().is_none());
        term.has(has::BITS)
    });
    found
}

/// A standard SMT-LIB script that is unsatisfiable only if `stronger` entails `weaker`.
pub fn entailment_script(stronger: &Term, weaker: &Term) -> Option<String> {
    let formula = propagate(&stronger.and(&weaker.not()));
    let ground = Grounder::new(Instances::Quantified, formula.next_fresh()).formula(&formula)?;
    let order = [Theory::Integers, Theory::BitVectors];
    let first = usize::from(ground.has(has::BITS));
    let script = Script::new(&ground, &[], order[first])
        .or_else(|| Script::new(&ground, &[], order[1 - first]))?;
    Some(format!(
        "(set-logic ALL)\n(set-info :status unsat)\n{}(check-sat)\n",
        script.commands()
    ))
}
