//! What stands behind "proved", from the kernel to the front end.

use crate::language::Triple;
use crate::search::{self, Goal};

/// The result of deciding a goal, now or in an earlier build.
pub type Outcome = search::Outcome<Evidence>;

/// That the kernel accepted a proof of a triple, now or in an earlier build.
///
/// Only the cache can make one: from a [`Theorem`](crate::kernel::Theorem), or from an entry that it wrote when it was shown one.
#[derive(Clone)]
pub struct Evidence {
    triple: Triple,
}

impl Evidence {
    /// For an entry that says "proved", and whose key holds the whole of `triple`.
    pub(super) fn remembered(triple: &Triple) -> Evidence {
        Evidence {
            triple: triple.clone(),
        }
    }

    /// Whether this is the triple that was proved.
    pub fn proves(&self, triple: &Triple) -> bool {
        self.triple == *triple
    }
}

/// Puts evidence in the place of the theorem. This is the only way from search to an entry that says "proved".
pub(super) fn attach(goal: &Goal, outcome: search::Outcome) -> Outcome {
    match outcome {
        search::Outcome::Proved {
            evidence: theorem,
            plan,
            post_impossible,
            pre_trivial,
        } => {
            let triple = theorem.triple().clone();
            assert!(triple == goal.triple, "the theorem is of another triple");
            Outcome::Proved {
                evidence: Evidence { triple },
                plan,
                post_impossible,
                pre_trivial,
            }
        }
        search::Outcome::Refuted(run, blamed) => Outcome::Refuted(run, blamed),
        search::Outcome::BadHint(hint, state) => Outcome::BadHint(hint, state),
        search::Outcome::Undecided(site) => Outcome::Undecided(site),
    }
}
