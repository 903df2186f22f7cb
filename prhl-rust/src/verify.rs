//! One spec: checks it, lowers it, has it decided, and says what came of it.

use crate::attribute::{self, Spec};
use crate::driver::record;
use crate::elaborate::Program;
use crate::explain::{self, Explainer};
use crate::failure::{Failure, Result, Verdict, did_you_mean};
use crate::infer::Demands;
use crate::lower::{Lowered, Mode, PROMISED, SiteKind, Subject, lower};
use crate::pipeline::{self, Annotated, Pipeline};
use crate::protocol::Settings;
use crate::resolve::Home;
use crate::tokens::{Loc, Tokens, idents};
use prhl_core::frontend::{Cache, Evidence, Outcome};
use prhl_core::{Fault, Solver};
use std::cell::RefCell;
use std::time::Instant;

/// How deep recursive calls are inlined in search of a counterexample.
const RECURSION: usize = 6;

thread_local! {
    static BACK_END: RefCell<(Cache, Solver)> = {
        let solver = Solver::new();
        RefCell::new((Cache::from_env(&solver), solver))
    };
}

pub fn with_cache<T>(work: impl FnOnce(&Cache) -> T) -> T {
    BACK_END.with_borrow(|(cache, _)| work(cache))
}

pub struct Task<'a> {
    pub tokens: &'a Tokens,
    pub home: Home,
    pub function: &'a syn::ItemFn,
    pub settings: Settings,
    pub strict: bool,
}

pub struct Decision {
    pub lowered: Lowered,
    pub outcome: Outcome,
    pub cached: bool,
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
        let annotated = Annotated {
            tokens: self.tokens,
            home: self.home,
            function: self.function,
            pointer_width: self.settings.pointer_width,
            is_strict: self.strict,
        };
        pipeline::with(annotated, spec, |pipeline| {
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
            task: self,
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
            let inferred = pipeline.infer_function(demands);
            demands.confirmations.clear();
            return inferred.map(|_| Silence::NotVerifying);
        }
        let subject = pipeline.subject(demands)?;
        if spec.has_hole() {
            return Err(self.fill_hole(pipeline, subject, spec)?);
        }
        let decided = decision.insert(self.decide(pipeline, &subject)?);
        self.check_promises(pipeline)?;
        let explainer = Explainer::new(pipeline.program(), self.function, &decided.lowered);
        Ok(Silence::Proved {
            _evidence: explainer.verdict(&decided.outcome, spec)?,
        })
    }

    fn fault(&self, fault: Fault) -> Failure {
        Verdict::Undecided.at(self.function.sig.ident.span(), fault.to_string())
    }

    fn attempt(&self, pipeline: &Pipeline, subject: &Subject, mode: Mode) -> Result<Decision> {
        let lowered = lower(pipeline.validated, subject, mode)?;
        let (outcome, cached) = BACK_END
            .with_borrow_mut(|(cache, solver)| cache.decide(&lowered.goal, solver))
            .map_err(|fault| self.fault(fault))?;
        Ok(Decision {
            lowered,
            outcome,
            cached,
        })
    }

    /// Tries again where the first counterexample may not be a real run.
    fn decide(&self, pipeline: &Pipeline, subject: &Subject) -> Result<Decision> {
        let (mut mode, mut decision) =
            (Mode::COARSE, self.attempt(pipeline, subject, Mode::COARSE)?);
        while let (Some(cost), Outcome::Refuted(..) | Outcome::BadHint(..)) =
            (decision.lowered.left_out, &decision.outcome)
        {
            mode.too_costly = Some(cost + 1);
            let finer = self.attempt(pipeline, subject, mode);
            // A promised function was looked into only in the hope of a proof.
            let is_better = |finer: &Decision| {
                matches!(
                    finer.outcome,
                    Outcome::Proved { .. } | Outcome::Refuted(_, None)
                )
            };
            if cost == PROMISED && !finer.as_ref().is_ok_and(is_better) {
                mode.too_costly = Some(cost);
                break;
            }
            decision = finer?;
        }
        let explainer = Explainer::new(pipeline.program(), self.function, &decision.lowered);
        if matches!(&decision.outcome, Outcome::Refuted(run, _) if !explainer.are_real(&run.initial))
        {
            mode.validity = true;
            decision = self.attempt(pipeline, subject, mode)?;
        }
        let recurs = decision
            .lowered
            .sites
            .iter()
            .any(|site| matches!(site.kind, SiteKind::Recursion));
        if recurs
            && matches!(
                decision.outcome,
                Outcome::Refuted(_, Some(_)) | Outcome::Undecided(_)
            )
            && let Ok(
                inlined @ Decision {
                    outcome: Outcome::Refuted(_, None),
                    ..
                },
            ) = self.attempt(
                pipeline,
                subject,
                Mode {
                    recursion: Some(RECURSION),
                    too_costly: None,
                    ..mode
                },
            )
        {
            return Ok(inlined);
        }
        Ok(decision)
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

    /// The message for `pre = _`. What it offers is read back as a spec and proved, as it will be once it is pasted.
    fn fill_hole(&self, pipeline: &Pipeline, subject: Subject, spec: &Spec) -> Result<Failure> {
        let lowered = lower(pipeline.validated, &subject, Mode::COARSE)?;
        let printer = explain::Printer::new(pipeline.program(), &lowered);
        let usable = &|term: &prhl_core::Term| printer.rust(term).is_some();
        let forced = BACK_END
            .with_borrow_mut(|(cache, solver)| cache.forced(&lowered.goal, usable, solver))
            .map_err(|fault| self.fault(fault))?;
        let proved = |text: &String| self.proves(pipeline, &subject, text).unwrap_or(false);
        let offer = printer.rust(&forced.pre).filter(proved);
        let is_exact = forced.exact
            && offer.is_some()
            && lowered.left_out.is_none()
            && !lowered.goal.triple.program.has_loop()
            && lowered.goal.inputs.iter().all(|input| input.len.is_none())
            && !lowered
                .sites
                .iter()
                .any(|site| matches!(site.kind, SiteKind::Unseen(..) | SiteKind::Recursion));
        Ok(explain::hole(
            Loc::expr(&spec.pre),
            offer.as_deref().unwrap_or("true"),
            is_exact,
        ))
    }

    fn proves(&self, pipeline: &Pipeline, subject: &Subject, pre: &str) -> Option<bool> {
        let claim = attribute::claim(pre.parse().ok()?).ok()?;
        let subject = Subject {
            pre: Some(pipeline.precondition(&claim).ok()?),
            ..subject.clone()
        };
        Some(matches!(
            self.decide(pipeline, &subject).ok()?.outcome,
            Outcome::Proved { .. }
        ))
    }
}
