//! One spec: takes it through the stages, has it decided, and says what came of it.

use super::decide::{Decider, Decision};
use super::record;
use crate::attribute::Spec;
use crate::elaborate::Program;
use crate::failure::{Failure, Result, Verdict, did_you_mean};
use crate::infer::Demands;
use crate::pipeline::{self, Annotated, Pipeline};
use crate::protocol::Settings;
use crate::resolve::Home;
use crate::tokens::{Loc, Tokens, idents};
use prhl_core::frontend::Evidence;
use std::cell::Cell;
use std::time::Instant;

pub struct Task<'a> {
    pub tokens: &'a Tokens,
    pub home: Home,
    pub function: &'a syn::ItemFn,
    pub settings: Settings,
    pub strict: bool,
}

/// Why a spec gets no message.
enum Silence {
    /// The `verify` feature is off.
    NotVerifying,
    Proved {
        _evidence: Evidence,
    },
}

impl Task<'_> {
    /// What the user must be told, if anything. Adds to what the emitted function must have.
    pub fn run(&self, spec: &Result<Spec>, demands: &mut Demands) -> Option<Failure> {
        let start = Instant::now();
        let spec = match spec {
            Ok(spec) => spec,
            Err(failure) => return self.recorded(None, None, Some(failure.clone()), start),
        };
        pipeline::with(self.annotated(), spec, |pipeline| {
            let mut decision = None;
            let failure = self.verify(pipeline, spec, demands, &mut decision).err();
            self.recorded(
                Some((spec, pipeline.program())),
                decision.as_ref(),
                failure,
                start,
            )
        })
    }

    fn recorded(
        &self,
        spec: Option<(&Spec, &Program)>,
        decision: Option<&Decision>,
        failure: Option<Failure>,
        start: Instant,
    ) -> Option<Failure> {
        let entry = record::Entry {
            tokens: self.tokens,
            home: self.home,
            function: self.function,
            spec,
            decision,
            failure: failure.as_ref(),
            time: start.elapsed(),
        };
        if self.settings.verify
            && let Err(error) = record::add(&entry)
        {
            let text = format!("the report that `PRHL_REPORT` asks for cannot be written: {error}");
            let unwritten = Verdict::Undecided.at(self.function.sig.ident.span(), text);
            return failure
                .filter(|failure| failure.verdict != Verdict::Vacuous)
                .or(Some(unwritten));
        }
        failure
    }

    fn verify(
        &self,
        pipeline: &Pipeline,
        spec: &Spec,
        demands: &mut Demands,
        decision: &mut Option<Decision>,
    ) -> Result<Silence> {
        if !self.settings.verify {
            if !self.strict {
                return Ok(Silence::NotVerifying);
            }
            let inferred = pipeline.infer_function(demands);
            demands.confirmations.clear();
            return inferred.map(|_| Silence::NotVerifying);
        }
        let subject = pipeline.subject(demands)?;
        let spent = &Cell::new(0);
        let decider = self.decider(pipeline, spent);
        if spec.has_hole() {
            return Err(decider.fill_hole(&subject, Loc::expr(&spec.pre))?);
        }
        let decided = decision.insert(decider.decide(&subject)?);
        self.check_promises(pipeline)?;
        let trial = &|name: &str| {
            if decided.lowered.goal.is_half_spent(spent.get()) {
                return None;
            }
            self.holds_if_pure(spec, name, spent)
        };
        let explainer = decider.explainer(&decided.lowered);
        Ok(Silence::Proved {
            _evidence: explainer.verdict(&decided.outcome, spec, trial)?,
        })
    }

    /// Whether a spec holds with one more name in `pure(..)`, if that is then decided.
    fn holds_if_pure(&self, spec: &Spec, name: &str, spent: &Cell<u64>) -> Option<bool> {
        let mut spec = spec.clone();
        spec.options.pure.push(syn::parse_str(name).ok()?);
        pipeline::with(self.annotated(), &spec, |pipeline| {
            let subject = pipeline.subject(&mut Demands::default()).ok()?;
            self.decider(pipeline, spent).decide(&subject).ok()?.holds()
        })
    }

    fn annotated(&self) -> Annotated<'_> {
        Annotated {
            tokens: self.tokens,
            home: self.home,
            function: self.function,
            pointer_width: self.settings.pointer_width,
            is_strict: self.strict,
        }
    }

    fn decider<'a>(&'a self, pipeline: &'a Pipeline<'a>, spent: &'a Cell<u64>) -> Decider<'a> {
        Decider {
            pipeline,
            function: self.function,
            spent,
        }
    }

    /// A name in `pure(..)` that nothing calls is a slip.
    fn check_promises(&self, pipeline: &Pipeline) -> Result<()> {
        let used = idents(self.tokens.item.clone());
        for promise in pipeline.program().promises.all() {
            let name = &promise.name;
            if !promise.is_met.get()
                && !promise.names_an_item()
                && !used.contains(name)
                && !self.is_member_name(name)
            {
                let text = format!(
                    "`pure` names `{name}`, which is never called{}",
                    did_you_mean(name, used)
                );
                return Err(Verdict::Malformed.at(promise.at, text));
            }
        }
        Ok(())
    }

    fn is_member_name(&self, name: &str) -> bool {
        let impls = self.home.module.impls();
        impls.iter().any(|item| item.member(name).next().is_some())
    }
}
