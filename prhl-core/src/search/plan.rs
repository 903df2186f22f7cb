//! Turns a plan into a proof.

use super::construct::{Grain, Passage, by_cases, construct, unrolled};
use super::goal::Goal;
use super::problem::Plan;
use super::{slice, system};
use crate::kernel::{Proof, System, block_wpr};
use crate::language::{Cmd, Kind, Term};

impl Goal {
    /// The proof that a plan stands for. It is cyclic, unless no loop is without a hint.
    pub fn proof(&self, plan: &Plan) -> Proof {
        let hinted =
            |(cmd, _): &(Cmd, Cmd)| self.hints.iter().any(|hint| Some(hint.site) == cmd.site());
        match plan {
            Plan::Unroll(rounds) => unrolled(&self.triple, *rounds),
            _ if system::loops(&self.triple.program).iter().all(hinted) => {
                self.build(plan, System::Ordinary, Grain::Blocks)
            }
            _ => self.build(plan, System::Cyclic, Grain::Blocks),
        }
    }

    pub(super) fn build(&self, plan: &Plan, system: System, grain: Grain) -> Proof {
        let loops = system::loops(&self.triple.program);
        let guide = |cmd: &Cmd, after: &Cmd, exit: &Term| {
            let Kind::While(condition, _) = cmd.kind() else {
                unreachable!("the guide is asked about loops")
            };
            let inside = match plan {
                Plan::Unroll(rounds) => {
                    block_wpr(&system::from_body(cmd, after), *rounds, &self.triple.post)
                }
                // Two branches may hold the same loop. A proof cannot tell them apart, so it takes both their facts.
                Plan::Invariants(facts) => {
                    let here = loops
                        .iter()
                        .zip(facts)
                        .filter(|((other, rest), _)| other == cmd && rest == after);
                    let fact = Term::any(here.map(|(_, fact)| fact.clone()));
                    // What is needed after an idle loop is true all through it.
                    if fact.as_bool() == Some(true)
                        && slice::is_idle(cmd, after.parts(), &self.triple.post)
                    {
                        return Passage::Head(exit.clone());
                    }
                    fact.not()
                }
            };
            Passage::Head(by_cases(condition, &inside, exit))
        };
        construct(&self.triple, system, grain, &guide)
    }
}
