//! The precondition that a postcondition forces.

use super::goal::Goal;
use super::guess::{Guess, Shape};
use super::problem::Stop;
use super::readable::{Cube, Rewriter, factored};
use super::sample::Sampler;
use super::schedule::{BUDGET, PLAIN};
use super::system::System;
use super::vocabulary::Vocabulary;
use crate::kernel::Execution;
use crate::language::{Evaluator, Op, Sort, Term, TermSet, has};
use crate::solver::{Fault, Solver};

/// A precondition that is true whenever the program can end in its postcondition.
pub struct Forced {
    /// The precondition.
    pub pre: Term,
    /// Whether it is true only then.
    pub exact: bool,
}

impl Goal {
    /// The strongest precondition that search finds, out of the assertions that are `usable`. The goal's own is ignored.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn forced(
        &self,
        usable: &dyn Fn(&Term) -> bool,
        solver: &mut Solver,
    ) -> Result<Forced, Fault> {
        self.begin(solver);
        let inputs: Vec<Term> = self.inputs.iter().map(|input| input.term.clone()).collect();
        let mut rewriter = Rewriter {
            solver,
            inputs: &inputs,
            usable,
        };
        let run = Execution::new(&self.triple.program, 4, &[&self.triple.post]);
        let formula = run.ends_in(&self.triple.post);
        let found = if run.stopped.is_empty() {
            rewriter.without_loops(&formula)?
        } else {
            None
        };
        found.map_or_else(
            || {
                Ok(Forced {
                    pre: Term::all(self.generalised(&formula, &mut rewriter)?),
                    exact: false,
                })
            },
            Ok,
        )
    }

    /// Starts from the guess that no input ends in the postcondition, and weakens it by each counterexample.
    fn generalised(&self, shallow: &Term, rewriter: &mut Rewriter) -> Result<Cube, Fault> {
        let constants = Sampler::new(&System::plain(&self.problem())).dice.constants;
        let mut vocabulary = self.vocabulary(shallow, rewriter);
        vocabulary.context = vocabulary
            .numbers
            .iter()
            .flat_map(|number| {
                constants
                    .iter()
                    .map(|n| number.equals(&Term::int(n.clone())))
            })
            .collect();
        let mut guess = Guess::new(
            vocabulary,
            Shape {
                differences: true,
                ..PLAIN
            },
            &[],
        );
        let mut facts = Vec::new();
        for _ in 0..40 {
            facts = guess
                .facts()
                .into_iter()
                .filter(|fact| (rewriter.usable)(fact))
                .collect();
            match self.with_pre(&Term::all(facts.clone()), BUDGET / 16, rewriter.solver)? {
                Stop::Proved(_) => return rewriter.refreshed().tidied(facts),
                Stop::Refuted(run, _) => {
                    let mut evaluator = Evaluator::new(run.initial);
                    if !guess
                        .terms
                        .iter()
                        .map(|term| evaluator.eval(term))
                        .collect::<Option<Vec<_>>>()
                        .is_some_and(|values| guess.include(&values))
                    {
                        break;
                    }
                }
                _ => break,
            }
        }
        let mut proved = Vec::new();
        for fact in facts.into_iter().take(16) {
            if let Stop::Proved(_) = self.with_pre(&fact, BUDGET / 32, rewriter.solver)? {
                proved.push(fact);
            }
        }
        rewriter.refreshed().tidied(proved)
    }

    /// The inputs, the comparisons that the first few rounds make of them, and the equality of their arrays.
    fn vocabulary(&self, shallow: &Term, rewriter: &Rewriter) -> Vocabulary {
        let mentionable = |input: &&Term| input.is_number() && (rewriter.usable)(input);
        let (numbers, mut claims) = (
            rewriter
                .inputs
                .iter()
                .filter(mentionable)
                .take(10)
                .cloned()
                .collect(),
            Vec::new(),
        );
        for (at, a) in self.inputs.iter().enumerate() {
            for (b, len) in self.inputs[..at]
                .iter()
                .filter(|b| b.term.sort() == a.term.sort())
                .filter_map(|b| Some((b, b.len.as_ref()?)))
            {
                let index = Term::var("index", Sort::INT);
                let common = len.least(a.len.as_ref().unwrap_or(len));
                claims.push(Term::every(
                    &index,
                    &Term::int(0),
                    &common,
                    &b.term.select(&index).equals(&a.term.select(&index)),
                ));
            }
        }
        shallow.walk(&mut TermSet::default(), &mut |term| {
            let is_atom = term.is_bool()
                && (term.is_var() || matches!(term.op(), Op::Le | Op::Eq | Op::Apply(_)));
            claims.extend(
                (is_atom && term.size() < 40 && !term.has(has::ITE) && (rewriter.usable)(term))
                    .then(|| term.clone()),
            );
            term.binds().is_empty()
        });
        claims.truncate(24);
        Vocabulary {
            numbers,
            claims,
            ..Vocabulary::default()
        }
    }
}

impl Rewriter<'_> {
    fn refreshed(&mut self) -> &mut Self {
        self.solver.allow(BUDGET / 4);
        self
    }

    /// The shorter of the formula's two normal forms, or else the formula itself if it can be written.
    fn without_loops(&mut self, formula: &Term) -> Result<Option<Forced>, Fault> {
        let (all, any) = (
            |terms: Vec<Term>| Term::all(terms),
            |terms: Vec<Term>| Term::any(terms),
        );
        let mut found = self.cover(formula)?.map(|(cubes, exact)| Forced {
            pre: factored(&cubes, all, any),
            exact,
        });
        if !formula
            .free_vars()
            .iter()
            .all(|var| self.inputs.contains(var))
        {
            return Ok(found);
        }
        let mut others = Vec::new();
        if let Some((cubes, true)) = self.refreshed().cover(&formula.not())?.filter(|_| {
            formula
                .free_vars()
                .iter()
                .all(|var| !var.is_bool() || (self.usable)(var))
        }) {
            let clauses: Vec<Cube> = cubes
                .iter()
                .map(|cube| cube.iter().map(Term::not).collect())
                .collect();
            others.extend((!formula.has(has::FUNCTION)).then(|| factored(&clauses, any, all)));
        }
        others.extend(
            (found.as_ref().is_none_or(|found| !found.exact) && (self.usable)(formula))
                .then(|| formula.clone()),
        );
        for pre in others {
            if found
                .as_ref()
                .is_none_or(|found| !found.exact || pre.size() < found.pre.size())
            {
                found = Some(Forced { pre, exact: true });
            }
        }
        Ok(found)
    }
}
