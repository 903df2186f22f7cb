//! One spec: checks it, lowers it, has it decided, and says what came of it.

use crate::attribute::{self, Spec};
use crate::check::{self, Demands, Signature};
use crate::driver::record;
use crate::explain::{self, Explainer};
use crate::failure::{Failure, Result, Verdict, did_you_mean};
use crate::lower::{Lowered, Mode, SiteKind, Subject, lower};
use crate::protocol::Settings;
use crate::resolve::Home;
use crate::session::Session;
use crate::tokens::{Loc, Tokens, idents};
use prhl_core::frontend::{Cache, Evidence, Outcome};
use prhl_core::{Fault, Solver};
use std::cell::RefCell;
use std::rc::Rc;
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
        let (start, mut decision) = (Instant::now(), None);
        let session = spec.as_ref().ok().map(|spec| {
            (
                spec,
                Session::new(
                    self.tokens,
                    self.home,
                    self.settings.pointer_width,
                    &spec.options,
                ),
            )
        });
        let spec_in_session = session.as_ref().map(|(spec, session)| (*spec, session));
        let failure = match spec_in_session {
            Some((spec, session)) => self.verify(session, spec, demands, &mut decision).err(),
            None => spec.as_ref().err().cloned(),
        };
        let entry = record::Entry {
            task: self,
            spec: spec_in_session,
            decision: decision.as_ref(),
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
        session: &Session,
        spec: &Spec,
        demands: &mut Demands,
        decision: &mut Option<Decision>,
    ) -> Result<Silence> {
        let signature = &check::signature(session, &self.function.sig);
        let mut checked = |expr, is_post| {
            check::clause(session, signature, &self.function.sig, expr, is_post)
                .map(|clause| demands.add(clause))
        };
        let (pre, post) = (
            (!spec.has_hole())
                .then(|| checked(&spec.pre, false))
                .transpose(),
            checked(&spec.post, true),
        );
        let body = check::function(session, signature, self.function, self.strict)
            .map(|function| demands.add(function));
        if !self.settings.verify {
            demands.confirmations.clear();
            return body.map(|_| Silence::NotVerifying);
        }
        let subject = Subject {
            signature,
            pre: pre?,
            post: post?,
            body: body?,
            budget: spec.options.budget.unwrap_or(1),
        };
        if spec.has_hole() {
            return Err(self.fill_hole(session, subject, spec)?);
        }
        let decided = decision.insert(self.decide(session, &subject)?);
        self.check_promises(session, spec)?;
        let explainer = Explainer::new(session, self.function, &decided.lowered);
        Ok(Silence::Proved {
            _evidence: explainer.verdict(&decided.outcome, spec)?,
        })
    }

    fn fault(&self, fault: Fault) -> Failure {
        Verdict::Undecided.at(self.function.sig.ident.span(), fault.to_string())
    }

    fn attempt(&self, session: &Session, subject: &Subject, mode: Mode) -> Result<Decision> {
        let lowered = lower(session, subject, mode)?;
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
    fn decide(&self, session: &Session, subject: &Subject) -> Result<Decision> {
        let (mut mode, mut decision) =
            (Mode::COARSE, self.attempt(session, subject, Mode::COARSE)?);
        while let (Some(cost), Outcome::Refuted(..) | Outcome::BadHint(..)) =
            (decision.lowered.left_out, &decision.outcome)
        {
            mode.too_costly = Some(cost + 1);
            decision = self.attempt(session, subject, mode)?;
        }
        if matches!(&decision.outcome, Outcome::Refuted(run, _) if !explain::strings_are_utf8(&decision.lowered, &run.initial))
        {
            mode.utf8 = true;
            decision = self.attempt(session, subject, mode)?;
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
                session,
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
    fn check_promises(&self, session: &Session, spec: &Spec) -> Result<()> {
        for ((path, met), written) in session.pure.iter().zip(spec.options.pure.iter()) {
            let (name, used) = (
                &path[path.len() - 1],
                if met.get() {
                    continue;
                } else {
                    idents(self.tokens.item.clone())
                },
            );
            if !used.contains(name)
                && !self
                    .home
                    .module
                    .crate_items()
                    .any(|item| item.member(name).next().is_some())
                && self.home.module.named(name).is_empty()
            {
                return Err(Verdict::Malformed.at(
                    Loc::of(written),
                    format!(
                        "`pure` names `{name}`, which is never called{}",
                        did_you_mean(name, used)
                    ),
                ));
            }
        }
        Ok(())
    }

    /// The message for `pre = _`. What it offers is read back as a spec and proved, as it will be once it is pasted.
    fn fill_hole(&self, session: &Session, subject: Subject, spec: &Spec) -> Result<Failure> {
        let lowered = lower(session, &subject, Mode::COARSE)?;
        let printer = explain::Printer::new(session, &lowered);
        let usable = &|term: &prhl_core::Term| printer.rust(term).is_some();
        let forced = BACK_END
            .with_borrow_mut(|(cache, solver)| cache.forced(&lowered.goal, usable, solver))
            .map_err(|fault| self.fault(fault))?;
        let proved = |text: &String| self.proves(session, &subject, text).unwrap_or(false);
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

    fn proves(&self, session: &Session, subject: &Subject, pre: &str) -> Option<bool> {
        let signature: &Signature = subject.signature;
        let pre = check::clause(
            session,
            signature,
            &self.function.sig,
            &attribute::claim(pre.parse().ok()?).ok()?,
            false,
        )
        .ok()?;
        let subject = Subject {
            pre: Some(Rc::new(pre.body)),
            body: subject.body.clone(),
            post: subject.post.clone(),
            ..*subject
        };
        Some(matches!(
            self.decide(session, &subject).ok()?.outcome,
            Outcome::Proved { .. }
        ))
    }
}
