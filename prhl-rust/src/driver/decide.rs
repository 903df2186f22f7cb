//! Has a spec decided, lowering it in more detail for as long as a counterexample may not be a real run.

use super::back_end::with_solver;
use crate::attribute;
use crate::elaborate::witnesses;
use crate::explain::{self, Explainer, Printer};
use crate::failure::{Failure, Result, Verdict};
use crate::lower::{Lowered, Mode, PROMISED, SiteKind, Subject, lower};
use crate::pipeline::Pipeline;
use crate::tokens::Loc;
use prhl_core::frontend::Outcome;
use prhl_core::{Fault, Term};
use std::cell::Cell;

/// How deep recursive calls are inlined in search of a counterexample.
const RECURSION: usize = 6;

pub struct Decider<'a> {
    pub pipeline: &'a Pipeline<'a>,
    pub function: &'a syn::ItemFn,
    /// The work of all the attempts at the spec so far.
    pub spent: &'a Cell<u64>,
}

pub struct Decision {
    pub lowered: Lowered,
    pub outcome: Outcome,
    pub cached: bool,
}

impl Decision {
    /// Whether the spec holds, if there is a proof or a counterexample that supposes nothing.
    pub fn holds(&self) -> Option<bool> {
        match self.outcome {
            Outcome::Proved { .. } => Some(true),
            Outcome::Refuted(_, None) => Some(false),
            _ => None,
        }
    }

    /// The least cost among what was left out, if it was that which may have stood in the way of a proof.
    fn too_coarse_at(&self) -> Option<u8> {
        match self.outcome {
            Outcome::Refuted(..) | Outcome::BadHint(..) => self.lowered.left_out,
            Outcome::Undecided(_) if self.lowered.uses_contract => self.lowered.left_out,
            _ => None,
        }
    }

    /// Whether it may be for want of knowing what a recursive call gives that nothing was decided.
    fn hangs_on_recursion(&self) -> bool {
        matches!(
            self.outcome,
            Outcome::Refuted(_, Some(_)) | Outcome::Undecided(_)
        ) && self.lowered.recurs
    }
}

impl Decider<'_> {
    pub fn decide(&self, subject: &Subject) -> Result<Decision> {
        let decision = self.in_enough_detail(subject)?;
        if matches!(decision.outcome, Outcome::Refuted(_, Some(_)))
            && let Some(refuted) = self.refute_at_some_types()
        {
            return Ok(refuted);
        }
        Ok(decision)
    }

    /// What a type parameter's methods do is known once it is given a type.
    fn refute_at_some_types(&self) -> Option<Decision> {
        let types = witnesses(self.pipeline.program())?;
        let subject = self
            .pipeline
            .subject_at(&types, &mut Default::default())
            .ok()?;
        self.in_enough_detail(&subject)
            .ok()
            .filter(|decision| decision.holds() == Some(false))
    }

    fn in_enough_detail(&self, subject: &Subject) -> Result<Decision> {
        let mut mode = Mode::COARSE;
        let mut decision = self.attempt(subject, mode)?;
        while let Some(cost) = decision.too_coarse_at() {
            mode.too_costly = Some(cost + 1);
            let finer = self.attempt(subject, mode);
            // A promised function was looked into only in the hope of a proof.
            if cost == PROMISED && !finer.as_ref().is_ok_and(|finer| finer.holds().is_some()) {
                mode.too_costly = Some(cost);
                break;
            }
            decision = finer?;
        }
        if let Outcome::Refuted(run, _) = &decision.outcome
            && !self.explainer(&decision.lowered).inputs(&run.initial).1
        {
            mode.validity = true;
            decision = self.attempt(subject, mode)?;
        }
        if decision.hangs_on_recursion() {
            (mode.recursion, mode.too_costly) = (Some(RECURSION), None);
            if let Ok(inlined) = self.attempt(subject, mode)
                && inlined.holds() == Some(false)
            {
                return Ok(inlined);
            }
        }
        Ok(decision)
    }

    /// The message for `pre = _`. What it offers is read back as a spec and proved, as it will be once it is pasted.
    pub fn fill_hole(&self, subject: &Subject, hole: Loc) -> Result<Failure> {
        let lowered = lower(self.pipeline.validated, subject, Mode::COARSE)?;
        let printer = Printer::for_inputs(self.pipeline.program(), &lowered);
        let usable = &|term: &Term| printer.rust(term).is_some();
        let forced = with_solver(|cache, solver| cache.forced(&lowered.goal, usable, solver))
            .map_err(|fault| self.fault(&fault))?;
        Ok(match printer.rust(&forced.pre) {
            Some(offer) if self.holds_with(subject, &offer) == Some(true) => {
                explain::hole(hole, &offer, forced.exact && is_modelled_exactly(&lowered))
            }
            _ => explain::hole(hole, "true", false),
        })
    }

    pub fn explainer<'a>(&'a self, lowered: &'a Lowered) -> Explainer<'a> {
        Explainer {
            program: self.pipeline.program(),
            function: self.function,
            lowered,
        }
    }

    fn holds_with(&self, subject: &Subject, pre: &str) -> Option<bool> {
        let claim = attribute::claim(pre.parse().ok()?).ok()?;
        let subject = Subject {
            pre: Some(self.pipeline.precondition(&claim).ok()?),
            ..subject.clone()
        };
        self.decide(&subject).ok()?.holds()
    }

    fn attempt(&self, subject: &Subject, mode: Mode) -> Result<Decision> {
        let mut lowered = lower(self.pipeline.validated, subject, mode)?;
        lowered.goal.spent = self.spent.get();
        lowered.goal.is_draft = lowered.left_out.is_some_and(|cost| cost < PROMISED);
        let decided = with_solver(|cache, solver| cache.decide(&lowered.goal, solver))
            .map_err(|fault| self.fault(&fault))?;
        self.spent
            .set(self.spent.get() + lowered.work + decided.work);
        Ok(Decision {
            lowered,
            outcome: decided.outcome,
            cached: decided.cached,
        })
    }

    fn fault(&self, fault: &Fault) -> Failure {
        Verdict::Undecided.at(self.function.sig.ident.span(), fault.to_string())
    }
}

/// Whether a function is loop-free code on scalars, all of which is seen.
fn is_modelled_exactly(lowered: &Lowered) -> bool {
    let is_unknown = |kind: &SiteKind| matches!(kind, SiteKind::Unseen(..) | SiteKind::Recursion);
    lowered.left_out.is_none()
        && !lowered.goal.triple.program.has_loop()
        && lowered.goal.inputs.iter().all(|input| input.len.is_none())
        && !lowered.sites.iter().any(|site| is_unknown(&site.kind))
}
