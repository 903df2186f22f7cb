//! Takes out of a system what is only a matter of phrasing, before anything is guessed.
//!
//! A parameter that a guard pins to a value is as good as a variable that starts with it, and a copy of a variable is
//! that variable. Both become equations in the invariants, so the kernel checks them with the rest.
//! Arithmetic that panics on overflow is as good as exact.

use super::problem::Problem;
use super::system::{Edge, Equations, Point, System};
use crate::language::{Cmd, Kind, Op, Sort, Term, TermMap, has, work};
use crate::solver::equations::definition;

/// The largest term that an input may be pinned to, and the largest that a copy may stand for.
const MAX_PIN: u32 = 30;
const MAX_COPY: u32 = 7;

/// `None` if that takes more than `effort` work.
pub(super) fn system(problem: &Problem, effort: u64) -> Option<System> {
    let deadline = work::done() + effort;
    let mut problem = problem.clone();
    problem.triple.program = without_checked_wraps(&problem.triple.program, Vec::new());
    let pinned = System::with(&problem, &[], &pins, deadline)?;
    let copies = copies(&pinned, deadline)?;
    if copies.iter().all(Vec::is_empty) {
        return Some(pinned);
    }
    System::with(&problem, &copies[1..], &pins, deadline)
}

/// A program that does the same, without the wraps whose operands it has just `assumed` to be in range.
fn without_checked_wraps(program: &Cmd, mut assumed: Vec<Term>) -> Cmd {
    /// A check stands just before what it checks, so few need be remembered.
    const RECENT: usize = 12;
    let mut parts = Vec::new();
    for cmd in program.parts() {
        let bare = |term: &Term| unwrapped(term, &assumed, &mut TermMap::default());
        let inner = |inner: &Cmd| without_checked_wraps(inner, assumed.clone());
        parts.push(cmd.with_kind(match cmd.kind() {
            Kind::Assign(var, value) => Kind::Assign(var.clone(), bare(value)),
            Kind::Assume(condition) => Kind::Assume(bare(condition)),
            Kind::If(condition, yes, no) => Kind::If(bare(condition), inner(yes), inner(no)),
            Kind::Either(left, right) => Kind::Either(inner(left), inner(right)),
            Kind::While(condition, body) => {
                Kind::While(condition.clone(), without_checked_wraps(body, Vec::new()))
            }
            other => other.clone(),
        }));
        if let Kind::Assume(condition) = cmd.kind() {
            assumed.extend(condition.conjuncts());
            assumed.drain(..assumed.len().saturating_sub(RECENT));
        } else if !assumed.is_empty() {
            let changed = cmd.assigned();
            assumed.retain(|fact| !changed.iter().any(|var| fact.mentions(var)));
        }
    }
    Cmd::seq(parts)
}

fn unwrapped(term: &Term, assumed: &[Term], done: &mut TermMap<Term>) -> Term {
    if !term.has(has::WRAP) || assumed.is_empty() || !term.binds().is_empty() {
        return term.clone();
    }
    if let Some(result) = done.get(term) {
        return result.clone();
    }
    let mut args: Vec<Term> = term
        .args()
        .iter()
        .map(|arg| unwrapped(arg, assumed, done))
        .collect();
    let result = match term.op() {
        Op::Wrap(ty)
            if term.args()[0]
                .fits(*ty)
                .conjuncts()
                .iter()
                .all(|bound| assumed.contains(bound)) =>
        {
            args.remove(0)
        }
        _ => term.with_args(args),
    };
    done.insert(term.clone(), result.clone());
    result
}

/// The variables that a condition on the entry gives in terms of others.
fn pins(condition: &Term, entry: &Point) -> Equations {
    let chooses = |term: &Term| {
        entry
            .choices
            .iter()
            .any(|choice| term.mentions(&choice.symbol))
    };
    let mut pins: Equations = Vec::new();
    for conjunct in condition.conjuncts() {
        if conjunct.size() > MAX_PIN
            || conjunct.has(has::FUNCTION | has::QUANTIFIER)
            || chooses(&conjunct)
        {
            continue;
        }
        if let Some((var, value)) = definition(&conjunct.substitute(&pins)) {
            for (_, other) in &mut pins {
                *other = other.replace(&var, &value);
            }
            pins.push((var, value));
        }
    }
    pins
}

/// By point, the equations that the first edge into it sets up, and that every edge plainly keeps.
fn copies(system: &System, deadline: u64) -> Option<Vec<Equations>> {
    let mut copies = vec![Vec::new(); system.points.len()];
    for at in 1..system.points.len() {
        let Some(&(from, edge)) = system.edges_into(at).first() else {
            continue;
        };
        if work::done() > deadline {
            return None;
        }
        let point = &system.points[at];
        copies[at] = set_up(point, edge, &copies[from]);
        // The later points start from these, so the obvious losses come first.
        let changes = |(var, value): &(Term, Term)| point.changes(var) != point.changes(value);
        copies[at].retain(|copy| !changes(copy));
    }
    let mut shrank = true;
    while std::mem::take(&mut shrank) {
        for (from, point) in system.points.iter().enumerate() {
            for edge in &point.edges {
                if work::done() > deadline {
                    return None;
                }
                let known = copies[from].clone();
                let after = |term: &Term| edge.after(term).substitute(&known);
                let before = copies[edge.to].len();
                copies[edge.to].retain(|(var, value)| after(var) == after(value));
                shrank |= copies[edge.to].len() < before;
            }
        }
    }
    Some(copies)
}

/// The equations that hold after an edge, from a point at which those that are `known` do.
fn set_up(point: &Point, edge: &Edge, known: &Equations) -> Equations {
    let after = |term: &Term| edge.after(term).substitute(known);
    let mut vars = point.vars.clone();
    vars.retain(|var| !matches!(var.sort(), Sort::Array(_)) && after(var) != *var);
    let mut copies = Vec::new();
    let mut originals: Vec<(Term, Term)> = Vec::new();
    for var in vars {
        let value = after(&var);
        let is_plain = value.size() <= MAX_COPY && !value.has(!has::WRAP);
        let stays = |part: &Term| point.vars.contains(part) && after(part) == *part;
        let is_twin = |(other, same): &&(Term, Term)| {
            *same == value && point.changes(other) == point.changes(&var)
        };
        if is_plain && value.free_vars().iter().all(stays) {
            copies.push((var, value));
        } else if let Some((original, _)) = originals.iter().find(is_twin) {
            copies.push((var, original.clone()));
        } else {
            originals.push((var, value));
        }
    }
    copies
}
