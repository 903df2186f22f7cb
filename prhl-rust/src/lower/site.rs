//! What the labels on the lowered program's commands stand for in the source.

use super::Lowerer;
use super::value::Val;
use crate::failure::Failure;
use crate::tokens::Loc;
use crate::ty::{Dialect, Ty};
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
    /// An `if` that stands for a loop which is no `while` here, and how many rounds that starts if the condition holds.
    Rounds(Term),
    /// An `if` on whether a loop's test fails, where the test is the start of the body.
    TestFails,
    Choose,
    /// An `if` on whether arithmetic overflows.
    Overflow,
    /// A `havoc` for what is not seen.
    Unseen(Unseen),
    /// A `havoc` for the result of a call of the function itself.
    Recursion,
    /// A variable, or a pure call, and the value that it has here.
    Value(String, Val, Ty),
    Pure(Val, Ty),
}

#[derive(Clone)]
pub struct Unseen {
    /// What it is, as a message says it. A function or a method is its name in backticks.
    pub what: String,
    /// Why it could not be seen into, if it is a helper.
    pub cause: Option<Failure>,
    /// The site that one of its operands came from, if nothing is known of that operand.
    pub origin: Option<usize>,
    /// Whether it is a call by name that is handed nothing which it could change, and so could be pure.
    pub could_be_pure: bool,
}

impl Site {
    /// Whether a value is chosen here that the function's inputs do not settle.
    pub fn is_unknown(&self) -> bool {
        matches!(
            self.kind,
            SiteKind::Unseen(_) | SiteKind::Choose | SiteKind::Recursion
        )
    }

    /// Whether it is a call that is there to panic, on a value whose type is not known.
    pub fn may_unwrap(&self) -> bool {
        matches!(&self.kind, SiteKind::Unseen(unseen) if ["`unwrap`", "`unwrap_err`", "`expect`", "`expect_err`"].contains(&unseen.what.as_str()))
    }
}

pub fn add(cx: &mut Lowerer, kind: SiteKind) -> usize {
    cx.findings.sites.push(Site {
        kind,
        at: cx.at,
        anchor: cx.anchor,
    });
    cx.findings.sites.len() - 1
}

pub fn unseen(cx: &mut Lowerer, what: &str) -> usize {
    on_operands(cx, what, &[], None)
}

/// A site for the expression that is being lowered.
pub fn unknown_value(cx: &mut Lowerer, operands: &[Val]) -> usize {
    on_operands(
        cx,
        &format!("the value of `{}`", cx.at.brief()),
        operands,
        None,
    )
}

pub fn on_operands(
    cx: &mut Lowerer,
    what: &str,
    operands: &[Val],
    cause: Option<Failure>,
) -> usize {
    let origin = operands.iter().find_map(|operand| {
        if let Val::Untracked(origin) = operand.peeled() {
            origin
        } else {
            None
        }
    });
    let could_be_pure = what.starts_with('`') && !operands.iter().any(Val::has_handle);
    add(
        cx,
        SiteKind::Unseen(Unseen {
            what: what.into(),
            cause,
            origin,
            could_be_pure,
        }),
    )
}

/// A site that is worth showing only in the user's own code.
pub fn in_user_code(cx: &mut Lowerer, kind: SiteKind, at: Loc) -> Option<usize> {
    if cx.frame.dialect != Dialect::Rust {
        return None;
    }
    let site = add(cx, kind);
    cx.findings.sites[site].at = at;
    Some(site)
}

/// An `if` that does nothing, for a replay to watch.
pub fn note(cx: &mut Lowerer, condition: &Term, kind: SiteKind) {
    if condition.as_bool() != Some(false) && !cx.in_spec {
        let site = add(cx, kind);
        mark(cx, condition, site);
    }
}

/// A [`note`] about one of the user's loops, and not of the library's.
pub fn note_on_loop(cx: &mut Lowerer, condition: &Term, kind: SiteKind) {
    if cx.frame.dialect == Dialect::Rust {
        note(cx, condition, kind);
    }
}

pub fn mark(cx: &mut Lowerer, condition: &Term, site: usize) {
    cx.emit(Cmd::if_else(condition, Cmd::skip(), Cmd::skip()).at(site));
}

/// Says that no counterexample can be trusted, even one whose run does not pass here. A spec has no run to mark.
pub fn approximate(cx: &mut Lowerer, what: &str) {
    if cx.findings.approximation.is_none() {
        cx.findings.approximation = Some(unseen(cx, what));
    }
}
