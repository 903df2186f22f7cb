//! Describes a spec and its verdict for the report.

use super::back_end::with_solver;
use super::decide::Decision;
use crate::attribute::Spec;
use crate::elaborate::Program;
use crate::explain::{EventKind, Explainer, Printer};
use crate::failure::Failure;
use crate::report::{self, Evidence, Invariant, Loops, Step, StepKind};
use crate::resolve::{Home, invocation};
use crate::tokens::{Loc, Tokens};
use prhl_core::Counterexample;
use prhl_core::frontend::{Outcome, Plan};
use std::time::Duration;

/// What is known of one spec.
pub struct Entry<'a> {
    pub tokens: &'a Tokens,
    pub home: Home,
    pub function: &'a syn::ItemFn,
    pub spec: Option<(&'a Spec, &'a Program<'a>)>,
    pub decision: Option<&'a Decision>,
    pub failure: Option<&'a Failure>,
    pub time: Duration,
}

/// Adds a spec to the report, if there is one.
pub fn add(entry: &Entry) -> std::io::Result<()> {
    match report::folder() {
        Some(root) => report::add(&root, &entry.describe()),
        None => Ok(()),
    }
}

impl<'a> Entry<'a> {
    fn describe(&self) -> report::Spec<'a> {
        let site = &self.tokens.input.site;
        let mut described = report::Spec {
            function: self.function.sig.ident.to_string(),
            owner: self.owner(),
            file: site.file.clone().unwrap_or_default(),
            line: site.line,
            pre: String::new(),
            post: String::new(),
            promises: Vec::new(),
            failure: self.failure,
            time: self.time,
            cached: self.decision.is_some_and(|decision| decision.cached),
            source: self.source(),
            goal: self.decision.map(|decision| &decision.lowered.goal),
            evidence: Evidence::None,
        };
        let Some((spec, program)) = self.spec else {
            return described;
        };
        described.line = self.line(spec.at.into());
        described.pre = Loc::expr(&spec.pre).text();
        described.post = Loc::expr(&spec.post).text();
        for path in &spec.options.pure {
            described.promises.push(Loc::of(path).text());
        }
        if let Some(decision) = self.decision {
            let explainer = Explainer {
                program,
                function: self.function,
                lowered: &decision.lowered,
            };
            described.evidence = match &decision.outcome {
                Outcome::Proved { plan, .. } => proof(&explainer, plan),
                Outcome::Refuted(run, _) => self.steps(&explainer, run),
                _ => Evidence::None,
            };
        }
        described
    }

    fn line(&self, at: Loc) -> usize {
        let tokens = self.tokens;
        tokens
            .mark(at.0)
            .map_or(tokens.input.site.line, |mark| mark.line)
    }

    fn owner(&self) -> String {
        let home = self.home;
        let mut path = vec![invocation().crate_name.clone()];
        path.extend(home.module.path().into_iter().map(String::from));
        if let Some(header) = home.item.and_then(|item| item.owner?.header()) {
            path.push(Loc::of(&header.self_ty).text());
        }
        path.join("::")
    }

    /// The function as it is in its file, or else as the macro was given it.
    fn source(&self) -> Vec<(usize, String)> {
        let input = &self.tokens.input;
        if let (Some(item), Some(file)) = (self.home.item, &input.site.file)
            && let Ok(text) = std::fs::read_to_string(file)
        {
            let wanted = item.extent().start.line..=item.extent().end.line;
            let lines = text
                .trim_start_matches('\u{feff}')
                .lines()
                .map(String::from);
            return (1..)
                .zip(lines)
                .filter(|(number, _)| wanted.contains(number))
                .collect();
        }
        let text = format!("#[reverse_spec]{}", input.text);
        (input.site.line..)
            .zip(text.lines().map(String::from))
            .collect()
    }

    fn steps(&self, explainer: &Explainer, run: &Counterexample) -> Evidence {
        let function = self.function;
        let mut trace = explainer.trace(run);
        let mut steps = vec![Step {
            kind: StepKind::End,
            line: self.line(function.sig.ident.span().into()),
            place: "called with".into(),
            text: format!("`{}`", explainer.inputs(&run.initial).0),
        }];
        for event in trace.events {
            let (kind, text) = match event.kind {
                EventKind::Value => (StepKind::Other, format!("`{}`", event.text)),
                EventKind::Overflow => (StepKind::Overflow, event.text),
                _ => (StepKind::Other, event.text),
            };
            steps.push(Step {
                kind,
                line: self.line(event.site.anchor),
                place: explainer.place(event.site.at),
                text,
            });
        }
        let returned = explainer.returned(&mut trace.end).unwrap_or("()".into());
        steps.push(Step {
            kind: StepKind::End,
            line: self.line(function.block.brace_token.span.close().into()),
            place: "returns".into(),
            text: format!("`{returned}`, with `post` true"),
        });
        Evidence::Run(steps, trace.omitted)
    }
}

fn proof(explainer: &Explainer, plan: &Plan) -> Evidence {
    let goal = &explainer.lowered.goal;
    let found = match plan {
        Plan::Unroll(0) => return Evidence::Proof(goal.proof(plan), Loops::None),
        Plan::Unroll(rounds) => return Evidence::Proof(goal.proof(plan), Loops::Unrolled(*rounds)),
        Plan::Invariants(found) => found,
    };
    // The verdict stands whatever becomes of the solver now.
    let needed =
        with_solver(|cache, solver| cache.pruned(goal, found, solver)).unwrap_or(found.clone());
    let printer = Printer::for_invariants(explainer.program, explainer.lowered);
    let mut invariants = Vec::new();
    for (site, invariant) in goal.loop_sites().into_iter().zip(&needed) {
        let Some(site) = site else { continue };
        let at = explainer.lowered.sites[site].at;
        let facts = printer.facts(invariant);
        invariants.push(Invariant {
            head: at.brief(),
            place: explainer.place(at),
            facts,
        });
    }
    Evidence::Proof(
        goal.proof(&Plan::Invariants(needed)),
        Loops::Invariants(invariants),
    )
}
