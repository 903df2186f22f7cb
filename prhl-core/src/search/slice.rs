//! Leaves out the loops that nothing after them depends on.

use super::problem::Plan;
use super::system::loops;
use crate::language::{Cmd, Kind, Term, Triple};

/// Whether a command is a loop, and all that it assigns is overwritten or never looked at again.
pub(super) fn is_idle(cmd: &Cmd, after: &[Cmd], post: &Term) -> bool {
    if !matches!(cmd.kind(), Kind::While(_, body) if !body.has_loop()) {
        return false;
    }
    let mut assigned = cmd.assigned();
    for next in after {
        let (read, written) = match next.kind() {
            Kind::Assign(var, value) => (value.free_vars(), Some(var)),
            _ => (next.vars(), None),
        };
        if read.iter().any(|var| assigned.contains(var)) {
            return false;
        }
        assigned.retain(|var| Some(var) != written);
    }
    !assigned.iter().any(|var| post.mentions(var))
}

/// A triple without its outermost idle loops. It has all the runs of the whole, and perhaps more.
pub(super) struct Slice {
    pub triple: Triple,
    /// For each loop of the whole, in the order of the text, whether it was left out.
    left_out: Vec<bool>,
}

impl Slice {
    /// `None` if there is nothing to leave out.
    pub fn of(whole: &Triple) -> Option<Slice> {
        let parts = whole.program.parts();
        let (mut kept, mut left_out) = (Vec::new(), Vec::new());
        for (at, part) in parts.iter().enumerate() {
            if is_idle(part, &parts[at + 1..], &whole.post) {
                left_out.push(true);
            } else {
                left_out.extend(loops(part).iter().map(|_| false));
                kept.push(part.clone());
            }
        }
        left_out.contains(&true).then(|| Slice {
            triple: Triple::new(&whole.pre, &Cmd::seq(kept), &whole.post),
            left_out,
        })
    }

    /// The plan for the whole, in which nothing is claimed of the idle loops. There is none if another loop is unrolled.
    pub fn widen(&self, plan: &Plan) -> Option<Plan> {
        let mut own = match plan {
            Plan::Invariants(facts) => facts.iter(),
            Plan::Unroll(_) => [].iter(),
        };
        let mut facts = Vec::new();
        for &is_left_out in &self.left_out {
            facts.push(if is_left_out {
                Term::bool(true)
            } else {
                own.next()?.clone()
            });
        }
        Some(Plan::Invariants(facts))
    }
}
