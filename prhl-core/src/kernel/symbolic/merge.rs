//! Joins symbolic states, keeping their guards short and their counters linear.

use super::SymbolicState;
use crate::language::{Op, Term, work};
use std::rc::Rc;

/// A guard, as a list of conjuncts that shares its front with the guards that it branched from.
#[derive(Clone, Default)]
pub(super) struct Path(Option<Rc<Link>>);

struct Link {
    before: Path,
    condition: Term,
    guard: Term,
    length: usize,
}

impl Path {
    /// How far back to look for the place where two paths parted.
    const REACH: usize = 24;

    pub fn guard(&self) -> Term {
        self.0
            .as_ref()
            .map_or_else(|| Term::bool(true), |link| link.guard.clone())
    }

    pub fn and(&self, condition: &Term) -> Path {
        if condition.as_bool() == Some(true) {
            return self.clone();
        }
        let (guard, length) = (self.guard().and(condition), self.length() + 1);
        Path(Some(Rc::new(Link {
            before: self.clone(),
            condition: condition.clone(),
            guard,
            length,
        })))
    }

    fn length(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    /// A front that both paths have, and the conditions that each adds to it, the latest first.
    fn fork(&self, other: &Path) -> (Path, [Vec<Term>; 2]) {
        let (mut paths, mut added) = ([self, other], [Vec::new(), Vec::new()]);
        for _ in 0..Self::REACH {
            let longer = usize::from(paths[1].length() > paths[0].length());
            match (&paths[longer].0, &paths[1 - longer].0) {
                (Some(link), shorter)
                    if !shorter
                        .as_ref()
                        .is_some_and(|shorter| Rc::ptr_eq(link, shorter)) =>
                {
                    added[longer].push(link.condition.clone());
                    paths[longer] = &link.before;
                }
                _ => return (paths[0].clone(), added),
            }
        }
        (Path::default(), [vec![self.guard()], vec![other.guard()]])
    }
}

/// Adds `state` to `states`, merged with the one that has the same flags raised, if there is one.
pub(super) fn add(states: &mut Vec<SymbolicState>, state: SymbolicState) {
    let Some(merged) = states.iter_mut().find(|other| other.raised == state.raised) else {
        return states.push(state);
    };
    let (front, added) = merged.path.fork(&state.path);
    let [first, second] = added
        .each_ref()
        .map(|added| Term::all(added.iter().rev().cloned()));
    // The two guards exclude each other, so either tells the states apart. So does the branch at which they parted.
    let is_first = match added.each_ref().map(|added| added.last()) {
        [Some(a), Some(b)] if *a == b.not() => a.clone(),
        _ if first.size() <= second.size() => first.clone(),
        _ => second.not(),
    };
    let mut changed = Vec::new();
    merged.env.differences(&state.env, 0, &mut changed);
    changed.dedup();
    work::add(work::MERGE * changed.len() as u64);
    let before = merged.env.clone();
    for var in &changed {
        let (a, b) = (
            before.get(var).unwrap_or(var),
            state.env.get(var).unwrap_or(var),
        );
        merged.env.set(var, choose(&is_first, a, b));
    }
    merged.path = front.and(&first.or(&second));
}

/// `if condition then a else b`. Two steps from one base become one step of a conditional size, which a solver can
/// sum where it would otherwise try every combination of branches.
fn choose(condition: &Term, a: &Term, b: &Term) -> Term {
    let plain = condition.ite(a, b);
    if a == b || !a.is_number() {
        return plain;
    }
    let ty = [a, b].into_iter().find_map(|term| {
        if let Op::Wrap(ty) = term.op() {
            Some(*ty)
        } else {
            None
        }
    });
    let bare = |term: &Term| match (term.op(), ty) {
        (Op::Wrap(own), Some(ty)) if *own == ty => Some(term.args()[0].clone()),
        _ => ty
            .is_none_or(|ty| ty.sort().includes(term.sort()))
            .then(|| term.clone()),
    };
    let (Some(a), Some(b)) = (bare(a), bare(b)) else {
        return plain;
    };
    let ((base, up), (other, down)) = (a.split_offset(), b.split_offset());
    if base != other {
        return plain;
    }
    let sum = base.add(&condition.ite(&Term::int(up), &Term::int(down)));
    ty.map_or_else(|| sum.clone(), |ty| sum.wrap(ty))
}
