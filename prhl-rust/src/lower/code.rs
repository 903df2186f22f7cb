//! Statements with exits, and their translation into the paper's language, where an exit is a flag.

use prhl_core::{Cmd, Kind, Term};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

pub enum Stmt {
    /// One assignment, `havoc` or `assume`, or an `if` with empty branches.
    Do(Cmd),
    /// An `assume` of what is always true in Rust, which no real run fails.
    Fact(Term),
    /// Commands that are known only when all the exits to a label have been seen.
    Later(Rc<RefCell<Vec<Cmd>>>),
    If(Term, Vec<Stmt>, Vec<Stmt>, Option<usize>),
    While(Term, Vec<Stmt>, usize),
    /// What an exit with this flag leaves.
    Scope(Term, Vec<Stmt>),
    Exit(Term),
}

/// The flags that may be raised at the end of a command.
type Raised = BTreeSet<Term>;

/// Past this depth, what follows an early exit is guarded by its flag and no longer nested in an `else`.
const MAX_NESTING: usize = 24;

/// The program for some statements, and the flags of their exits to scopes outside. It starts by lowering its flags.
pub fn program(code: &[Stmt]) -> (Cmd, Raised) {
    let (cmd, raised) = sequence(&code.iter().collect::<Vec<_>>(), &[], 0);
    let flags = cmd
        .assigned()
        .into_iter()
        .filter(|var| matches!(var.op(), prhl_core::Op::Var(prhl_core::Name::Flag(_))));
    (
        Cmd::seq(flags.map(|flag| set(&flag, false)).chain([cmd])),
        raised,
    )
}

fn set(flag: &Term, value: bool) -> Cmd {
    Cmd::assign(flag, &Term::bool(value))
}

fn none(raised: &Raised) -> Term {
    Term::all(raised.iter().map(Term::not))
}

/// Whether the statements do nothing but mark a run.
pub fn is_silent(code: &[Stmt]) -> bool {
    code.iter().all(|stmt| match stmt {
        Stmt::Do(cmd) => matches!(cmd.kind(), Kind::If(..)),
        Stmt::If(_, yes, no, _) => is_silent(yes) && is_silent(no),
        _ => false,
    })
}

/// Whether the statements never end but by an exit that `accept`s, or by blocking.
pub fn always_exits(code: &[Stmt], accept: &dyn Fn(&Term) -> bool) -> bool {
    match code.last() {
        Some(Stmt::Exit(flag)) => accept(flag),
        Some(Stmt::Fact(fact)) => fact.as_bool() == Some(false),
        Some(Stmt::If(_, yes, no, _)) => always_exits(yes, accept) && always_exits(no, accept),
        Some(Stmt::Do(cmd)) => {
            matches!(cmd.kind(), Kind::Assume(condition) if condition.as_bool() == Some(false))
        }
        _ => false,
    }
}

/// `ending` are the scopes that end where these statements do, so that an exit to one at the very end needs no flag.
fn sequence(code: &[&Stmt], ending: &[Term], depth: usize) -> (Cmd, Raised) {
    let (mut done, mut pending, mut raised) = (Vec::new(), Vec::new(), Raised::new());
    for (at, stmt) in code.iter().enumerate() {
        let rest = &code[at + 1..];
        let leaves = |branch: &[Stmt]| {
            !ending.is_empty()
                && depth < MAX_NESTING
                && matches!(branch.last(), Some(Stmt::Exit(flag)) if ending.contains(flag))
        };
        let (is_last, (cmd, own)) = match stmt {
            Stmt::If(condition, yes, no, site)
                if !rest.is_empty() && (leaves(yes) || leaves(no)) =>
            {
                let [yes, no] = [yes, no].map(|own| {
                    own.iter()
                        .chain(rest.iter().copied().filter(|_| !leaves(own)))
                        .collect::<Vec<_>>()
                });
                (true, branch(condition, &yes, &no, *site, ending, depth + 1))
            }
            _ => (
                rest.is_empty(),
                statement(stmt, if rest.is_empty() { ending } else { &[] }, depth),
            ),
        };
        pending.push(cmd);
        if is_last || !own.is_empty() {
            let segment = Cmd::seq(std::mem::take(&mut pending));
            done.push(if raised.is_empty() {
                segment
            } else {
                Cmd::if_else(&none(&raised), segment, Cmd::skip())
            });
            raised.extend(own);
        }
        if is_last {
            break;
        }
    }
    (Cmd::seq(done), raised)
}

fn branch(
    condition: &Term,
    yes: &[&Stmt],
    no: &[&Stmt],
    site: Option<usize>,
    ending: &[Term],
    depth: usize,
) -> (Cmd, Raised) {
    let ((yes, mut raised), (no, more)) =
        (sequence(yes, ending, depth), sequence(no, ending, depth));
    raised.extend(more);
    let cmd = Cmd::if_else(condition, yes, no);
    (site.map_or(cmd.clone(), |site| cmd.at(site)), raised)
}

fn statement(stmt: &Stmt, ending: &[Term], depth: usize) -> (Cmd, Raised) {
    fn each(code: &[Stmt]) -> Vec<&Stmt> {
        code.iter().collect()
    }
    match stmt {
        Stmt::Do(cmd) => (cmd.clone(), Raised::new()),
        Stmt::Fact(fact) => (Cmd::assume(fact), Raised::new()),
        Stmt::Later(commands) => (Cmd::seq(commands.borrow().clone()), Raised::new()),
        Stmt::If(condition, yes, no, site) => {
            branch(condition, &each(yes), &each(no), *site, ending, depth)
        }
        Stmt::While(condition, body, site) => {
            let (body, raised) = sequence(&each(body), &[], depth);
            (
                Cmd::while_do(&none(&raised).and(condition), body).at(*site),
                raised,
            )
        }
        Stmt::Scope(flag, body) => {
            let (body, mut raised) = sequence(
                &each(body),
                &[ending, std::slice::from_ref(flag)].concat(),
                depth,
            );
            (
                if raised.remove(flag) {
                    body.then(&set(flag, false))
                } else {
                    body
                },
                raised,
            )
        }
        Stmt::Exit(flag) if ending.contains(flag) => (Cmd::skip(), Raised::new()),
        Stmt::Exit(flag) => (set(flag, true), Raised::from([flag.clone()])),
    }
}

/// Whether some run of the statements may end in a panic.
pub fn can_block(code: &[Stmt]) -> bool {
    code.iter().any(|stmt| match stmt {
        Stmt::Do(cmd) => matches!(cmd.kind(), Kind::Assume(_)),
        Stmt::If(_, yes, no, _) => can_block(yes) || can_block(no),
        Stmt::While(_, body, _) | Stmt::Scope(_, body) => can_block(body),
        Stmt::Later(_) | Stmt::Exit(_) | Stmt::Fact(_) => false,
    })
}

/// Whether the statements rule out some runs as impossible, such as those in which a `Vec` outgrows memory.
pub fn has_fact(code: &[Stmt]) -> bool {
    code.iter().any(|stmt| match stmt {
        Stmt::Fact(_) => true,
        Stmt::If(_, yes, no, _) => has_fact(yes) || has_fact(no),
        Stmt::While(_, body, _) | Stmt::Scope(_, body) => has_fact(body),
        Stmt::Do(_) | Stmt::Later(_) | Stmt::Exit(_) => false,
    })
}
