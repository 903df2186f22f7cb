//! Makes a failing module smaller, while it fails in the same way.

use super::judge::{Judgement, judge};
use super::module::Module;

pub fn reduce(mut failure: Judgement) -> Judgement {
    let fault = failure.worst();
    loop {
        let branches = failure.module.written().branches;
        let singly: Vec<_> = branches.chunks(1).collect();
        let mut needless = Vec::new();
        let mut smaller = None;
        for (branch, judgement) in branches.iter().zip(cutting(&failure.module, &singly)) {
            if judgement.worst() == fault {
                needless.push(*branch);
                smaller.get_or_insert(judgement);
            }
        }
        let Some(smaller) = smaller else {
            return failure;
        };
        // Cuts that are harmless alone may not be so together, so all of them are tried, then half, and so on.
        let counts = std::iter::successors(Some(needless.len()), |count| Some(count / 2));
        let counts = counts.take_while(|&count| count > 1);
        let together: Vec<_> = counts.map(|count| &needless[..count]).collect();
        let mut judgements = cutting(&failure.module, &together).into_iter();
        failure = judgements
            .find(|one| one.worst() == fault)
            .unwrap_or(smaller);
    }
}

/// Judges the module without each of these sets of branches.
fn cutting(module: &Module, cuts: &[&[usize]]) -> Vec<Judgement> {
    let mut candidates = vec![module.clone(); cuts.len()];
    for (candidate, cut) in candidates.iter_mut().zip(cuts) {
        candidate.cut.extend(*cut);
    }
    judge(&candidates)
}
