//! Whether types are the same, in four degrees.

use crate::ty::{Foreign, Generics, Ty};

/// The answer to a question about types. They are ordered from the most to the least true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    Yes,
    /// It hangs on a type that is still to be inferred.
    Later,
    /// It hangs on something that cannot be seen.
    Maybe,
    No,
}

impl Answer {
    pub fn of(holds: bool) -> Answer {
        if holds { Answer::Yes } else { Answer::No }
    }

    pub fn and(self, other: Answer) -> Answer {
        self.max(other)
    }

    pub fn or(self, other: Answer) -> Answer {
        self.min(other)
    }

    pub fn all(answers: impl IntoIterator<Item = Answer>) -> Answer {
        let mut all = Answer::Yes;
        for answer in answers {
            all = all.and(answer);
            if all == Answer::No {
                break;
            }
        }
        all
    }
}

/// The answer if the outermost constructors settle it, and `None` if it is up to the parts.
fn by_heads(a: &Ty, b: &Ty) -> Option<Answer> {
    let is_nameless = |ty: &Ty| matches!(ty, Ty::Unknown | Ty::Foreign(Foreign::Nameless(_), _));
    match (a, b) {
        (Ty::Var(x), Ty::Var(y)) => Some(if x == y { Answer::Yes } else { Answer::Later }),
        _ if a.is_blank() || b.is_blank() => Some(Answer::Later),
        _ if is_nameless(a) || is_nameless(b) => Some(Answer::Maybe),
        // An alias may ignore its arguments, so different ones do not make different types.
        _ if a.is_unsure() || b.is_unsure() => Some(if a == b && a.is_identified() {
            Answer::Yes
        } else {
            Answer::Maybe
        }),
        (Ty::Var(_), other) | (other, Ty::Var(_)) => Some(if other.is_number() {
            Answer::Later
        } else {
            Answer::No
        }),
        _ if a.same_head(b) => None,
        (Ty::Exact, Ty::Int(_)) | (Ty::Int(_), Ty::Exact) => Some(Answer::Maybe),
        // std has some types under several paths, and lets arguments be left out.
        (Ty::Foreign(x, _), Ty::Foreign(y, _)) if x.name() == y.name() => Some(Answer::Maybe),
        (Ty::Foreign(foreign, _), other) | (other, Ty::Foreign(foreign, _)) => {
            let is_namesake = match other {
                Ty::Adt(adt, _) => adt.std_name() == Some(foreign.name()),
                Ty::Owned(owner, _) => owner.name() == foreign.name(),
                _ => matches!(other, Ty::Iter(_)),
            };
            Some(if is_namesake {
                Answer::Maybe
            } else {
                Answer::No
            })
        }
        _ => Some(Answer::No),
    }
}

pub fn same(a: &Ty, b: &Ty) -> Answer {
    by_heads(a, b).unwrap_or_else(|| {
        Answer::all(
            a.parts()
                .into_iter()
                .zip(b.parts())
                .map(|(a, b)| same(a, b)),
        )
    })
}

/// Whether a type is an instance of one in an impl's header. The header's parameters are bound on the way.
pub fn matches(pattern: &Ty, ty: &Ty, bindings: &mut Generics) -> Answer {
    match pattern {
        Ty::Param(name) => {
            if let Some(bound) = bindings.get(name) {
                return same(bound, ty);
            }
            bindings.push(name, ty.clone());
            Answer::Yes
        }
        Ty::Projection(_) => Answer::Maybe,
        Ty::Foreign(Foreign::Path(_), _)
            if pattern.any(&|part| matches!(part, Ty::Param(_))) && !ty.is_blank() =>
        {
            Answer::Maybe
        }
        _ => by_heads(pattern, ty).unwrap_or_else(|| {
            let pairs = pattern.parts().into_iter().zip(ty.parts());
            Answer::all(pairs.map(|(pattern, ty)| matches(pattern, ty, bindings)))
        }),
    }
}
