//! What the labels on the lowered program's commands stand for in the source.

use super::Lowerer;
use super::value::Val;
use crate::failure::Failure;
use crate::hir::Dialect;
use crate::tokens::Loc;
use crate::ty::Ty;
use prhl_core::{Cmd, Term};

#[derive(Clone)]
pub struct Site {
    pub kind: SiteKind,
    /// The user's code, which may be in a helper.
    pub at: Loc,
    /// The annotated function's own tokens that lead there.
    pub anchor: Loc,
}

#[derive(Clone)]
pub enum SiteKind {
    /// An `if` on a condition.
    Branch,
    /// An `if` on whether an arm or a pattern matches.
    Match,
    Loop,
    Choose,
    /// An `if` on whether arithmetic overflows.
    Overflow,
    /// A `havoc` for what is not seen, and why it could not be, if it is a helper.
    Unseen(String, Option<Failure>),
    /// A `havoc` for the result of a call of the function itself.
    Recursion,
    /// A variable, or a pure call, and the value that it has here.
    Value(String, Val, Ty),
    Pure(Val, Ty),
}

impl Lowerer<'_> {
    pub(super) fn site(&mut self, kind: SiteKind) -> usize {
        self.sites.push(Site {
            kind,
            at: self.at,
            anchor: self.anchor,
        });
        self.sites.len() - 1
    }

    pub(super) fn unseen_site(&mut self, what: &str) -> usize {
        self.site(SiteKind::Unseen(what.into(), None))
    }

    /// A site that is worth showing only in the user's own code.
    pub(super) fn user_site(&mut self, kind: SiteKind, at: Loc) -> Option<usize> {
        let site = (self.frame.dialect == Dialect::Rust).then(|| self.site(kind))?;
        self.sites[site].at = at;
        Some(site)
    }

    /// An `if` that does nothing, for a replay to watch.
    pub(super) fn note(&mut self, condition: &Term, kind: SiteKind) {
        if condition.as_bool() != Some(false) && !self.in_spec {
            let site = self.site(kind);
            self.emit(Cmd::if_else(condition, Cmd::skip(), Cmd::skip()).at(site));
        }
    }
}
