//! Gives each closure a record of its captures, taken when it is made, and has its body use only those.
//!
//! It captures the longest paths that its body names. rustc sometimes captures less finely: before edition 2021, and where a
//! path leads into a `Box`, a packed struct or one with a destructor. That shows only if it then moves the whole variable.

use super::builder::Builder;
use super::form::{Capture, Closure, Expr, Kind, LocalId, Pat, Place, PlaceKind};
use super::walk::{self, Use};
use super::{expr, pattern, place};
use crate::failure::Result;
use crate::infer::traits::Answer;
use crate::infer::typed;
use crate::tokens::Loc;
use crate::ty::{Dialect, Field, Mutability, Ty};

#[derive(Clone)]
enum Step {
    Field(Field),
    /// Through a pointer of this type.
    Deref(Ty),
}

/// A variable from outside the closure, or a part of one.
#[derive(Clone)]
struct Path {
    local: LocalId,
    steps: Vec<Step>,
}

/// What the body does with a path.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// It takes the value, or uses a `&mut` in it.
    takes: bool,
    /// It may move the value, or a part of it.
    moves: bool,
    writes: bool,
    /// It hands the place to code that may or may not write it.
    lends: bool,
}

impl Step {
    fn is(&self, other: &Step) -> bool {
        match (self, other) {
            (Step::Field(a), Step::Field(b)) => a.index == b.index,
            (Step::Deref(_), Step::Deref(_)) => true,
            _ => false,
        }
    }

    fn leaves_value(&self) -> bool {
        matches!(self, Step::Deref(Ty::Ref(..)))
    }
}

impl Path {
    /// The longest path that a place starts with, and whether that is all of the place.
    fn of(place: &Place) -> Option<(Path, bool)> {
        let (base, step) = match &*place.kind {
            PlaceKind::Local(local) => {
                return Some((
                    Path {
                        local: *local,
                        steps: Vec::new(),
                    },
                    true,
                ));
            }
            PlaceKind::Entry(_) | PlaceKind::Temporary(..) => return None,
            PlaceKind::Field(base, field) => (base, Some(Step::Field(field.clone()))),
            PlaceKind::Deref(base) => (base, Some(Step::Deref(base.ty.clone()))),
            PlaceKind::Index(base, _) | PlaceKind::Inside(_, base, _) => (base, None),
        };
        let (mut path, is_whole) = Path::of(base)?;
        let step = step.filter(|_| is_whole);
        let is_whole = step.is_some();
        path.steps.extend(step);
        Some((path, is_whole))
    }

    fn starts_with(&self, front: &Path) -> bool {
        self.local == front.local
            && front.steps.len() <= self.steps.len()
            && front.steps.iter().zip(&self.steps).all(|(a, b)| a.is(b))
    }

    fn place(&self, cx: &Builder, at: Loc) -> Place {
        let mut place = cx.local(self.local, at);
        for step in &self.steps {
            place = match step {
                Step::Field(field) => {
                    Place::new(PlaceKind::Field(place, field.clone()), field.ty.clone(), at)
                }
                Step::Deref(_) => place.pointee(),
            };
        }
        place
    }
}

impl Usage {
    fn and(self, other: Usage) -> Usage {
        Usage {
            takes: self.takes || other.takes,
            moves: self.moves || other.moves,
            writes: self.writes || other.writes,
            lends: self.lends || other.lends,
        }
    }

    /// The same use, seen from further out. What is done behind a reference does nothing to the reference.
    fn through(self, steps: &[Step]) -> Usage {
        if !steps.iter().any(Step::leaves_value) {
            return self;
        }
        Usage {
            takes: self.takes || self.writes || self.lends,
            ..Usage::default()
        }
    }
}

pub fn closure(cx: &mut Builder, written: &typed::Closure, at: Loc) -> Result<Expr> {
    let first_added = cx.locals.len();
    let mut params = Vec::new();
    for (pat, ty) in &written.params {
        let ty = cx.ty(ty);
        params.push((pattern::pattern(cx, pat, &ty)?, ty));
    }
    let mut body = expr::value(cx, &written.body)?;
    let is_outer = |local: LocalId| !written.locals.contains(&local) && local < first_added;
    let mut paths = captured_paths(cx, &mut body, written.is_move, &is_outer);
    // An inner `move` closure of an older edition moves a variable whatever it does with it.
    let may_move_anything = cx.body.module.edition() < 2021
        && cx.locals.len() > first_added
        && cx.dialect == Dialect::Rust;
    allow_for_whole_moves(&mut paths, may_move_anything);
    let (mut values, mut captures) = (Vec::new(), Vec::new());
    for (path, usage) in &paths {
        let (value, is_state) = capture(cx, path, *usage, written.is_move, at);
        let name = cx.locals[path.local].name.clone();
        captures.push(Capture {
            local: cx.declare(&name, value.ty.clone(), is_state, at),
            is_state,
        });
        values.push(value);
    }
    walk::places(&mut body, &mut |place, _| {
        for (((path, _), capture), value) in paths.iter().zip(&captures).zip(&values) {
            let mut own = cx.local(capture.local, place.at);
            if matches!(value.kind, Kind::Borrow(..)) {
                own = own.pointee();
            }
            if Path::of(place).is_some_and(|(found, _)| found.starts_with(path)) {
                return replace(place, path.steps.len(), own);
            }
        }
    });
    let parts = params
        .iter()
        .map(|(_, ty)| ty.clone())
        .chain([body.ty.clone()])
        .collect();
    let may_be_copied = || {
        values
            .iter()
            .all(|value| cx.traits.has(&value.ty, "Copy") != Answer::No)
    };
    if written.may_be_once && captures.iter().any(|capture| capture.is_state) && may_be_copied() {
        return Ok(expr::unknown(values, &Ty::Fn(parts), at));
    }
    Ok(Expr::new(
        Kind::Closure(
            values,
            Closure {
                captures,
                params,
                body,
            }
            .into(),
        ),
        Ty::Fn(parts),
        at,
    ))
}

/// The paths to capture, none of which starts with another.
fn captured_paths(
    cx: &Builder,
    body: &mut Expr,
    is_move: bool,
    is_outer: &dyn Fn(LocalId) -> bool,
) -> Vec<(Path, Usage)> {
    let mut uses: Vec<(Path, Usage)> = Vec::new();
    walk::places(body, &mut |place, how| {
        let Some((mut path, _)) = Path::of(place).filter(|(path, _)| is_outer(path.local)) else {
            return;
        };
        let mut usage = usage(cx, place, &path, how);
        // A `move` closure takes a pointer, and not what it leads to.
        if let Some(end) = path
            .steps
            .iter()
            .position(|step| is_move && matches!(step, Step::Deref(_)))
        {
            usage = usage.through(&path.steps.split_off(end));
        }
        uses.push((path, usage));
    });
    uses.sort_by_key(|(path, _)| path.steps.len());
    let mut paths: Vec<(Path, Usage)> = Vec::new();
    for (path, usage) in uses {
        match paths.iter_mut().find(|(front, _)| path.starts_with(front)) {
            Some((front, own)) => *own = own.and(usage.through(&path.steps[front.steps.len()..])),
            None => paths.push((path, usage)),
        }
    }
    paths
}

/// Where one part of a variable is moved, rustc may move it all, and then a write to another part goes to the closure's copy.
fn allow_for_whole_moves(paths: &mut [(Path, Usage)], may_move_anything: bool) {
    let moved: Vec<LocalId> = paths
        .iter()
        .filter(|(_, usage)| usage.moves)
        .map(|(path, _)| path.local)
        .collect();
    for (path, usage) in paths {
        let is_owned_part = !path.steps.is_empty() && !path.steps.iter().any(Step::leaves_value);
        usage.lends |=
            usage.writes && is_owned_part && (may_move_anything || moved.contains(&path.local));
    }
}

fn usage(cx: &Builder, place: &Place, path: &Path, how: Use) -> Usage {
    // Generic code moves a value even at a type that could be copied.
    let is_generic = cx
        .body
        .locals
        .get(path.local)
        .is_some_and(|local| cx.is_generic(&local.ty));
    let is_owned = !path.steps.iter().any(Step::leaves_value);
    let take = |ty: &Ty| {
        let is_copied = !is_generic
            && (ty.is_scalar()
                || cx.dialect != Dialect::Rust
                || cx.traits.has(ty, "Copy") == Answer::Yes);
        Usage {
            takes: !ty.is_scalar(),
            moves: is_owned && !is_copied,
            ..Usage::default()
        }
    };
    let write = Usage {
        writes: true,
        ..Usage::default()
    };
    let lend = Usage {
        lends: true,
        ..take(&place.ty)
    };
    let usage = match how {
        _ if is_written_inside(place) => lend,
        Use::Look => Usage::default(),
        Use::Take => take(&place.ty),
        Use::Write => write,
        Use::Lend => lend,
        Use::Call if place::is_writable(cx, place) => write,
        Use::Call => Usage {
            takes: true,
            ..Usage::default()
        },
        Use::Match(patterns) => patterns.iter().fold(Usage::default(), |all, pat| {
            all.and(pattern_usage(cx, pat, &take))
        }),
    };
    // The rest of the place may go through a reference, in a sequence of them.
    if (usage.writes || usage.lends) && !place::is_writable(cx, &path.place(cx, place.at)) {
        return Usage {
            takes: true,
            moves: usage.moves,
            ..Usage::default()
        };
    }
    usage
}

fn is_written_inside(place: &Place) -> bool {
    match &*place.kind {
        PlaceKind::Inside(Mutability::Mutable, ..) => true,
        PlaceKind::Field(base, _)
        | PlaceKind::Deref(base)
        | PlaceKind::Index(base, _)
        | PlaceKind::Inside(_, base, _) => is_written_inside(base),
        PlaceKind::Local(_) | PlaceKind::Entry(_) | PlaceKind::Temporary(..) => false,
    }
}

fn pattern_usage(cx: &Builder, pat: &Pat, take: &dyn Fn(&Ty) -> Usage) -> Usage {
    let of_all = |parts: Vec<&Pat>| {
        parts.into_iter().fold(Usage::default(), |all, part| {
            all.and(pattern_usage(cx, part, take))
        })
    };
    match pat {
        Pat::Wild | Pat::Compare(_) => Usage::default(),
        Pat::Bind {
            local,
            by_ref,
            also,
        } => of_all(vec![also]).and(match by_ref {
            None => take(&cx.locals[*local].ty),
            Some(mutability) => Usage {
                writes: mutability.is_mutable(),
                ..Usage::default()
            },
        }),
        Pat::Deref(inner) => of_all(vec![inner]).through(&[Step::Deref(Ty::UNIT.shared())]),
        Pat::Fields { fields, .. } => of_all(fields.iter().map(|(_, field)| field).collect()),
        Pat::Slice { front, rest, back } => {
            of_all(front.iter().chain(rest.as_deref()).chain(back).collect())
        }
        Pat::Or(cases) => of_all(cases.iter().collect()),
        Pat::Unseen { locals, .. } if locals.is_empty() => Usage::default(),
        Pat::Unseen { lends, .. } => Usage {
            lends: *lends,
            ..take(&Ty::Unknown)
        },
    }
}

/// The value that a closure keeps for a path, and whether it changes that value itself.
fn capture(cx: &Builder, path: &Path, usage: Usage, is_move: bool, at: Loc) -> (Expr, bool) {
    let place = path.place(cx, at);
    let may_change = usage.writes || usage.lends;
    match usage {
        _ if is_move => (place.read(), may_change),
        Usage {
            writes: true,
            lends: false,
            moves: false,
            ..
        } => (place.borrow(Mutability::Mutable), false),
        // rustc may take it by value or by either kind of reference. A copy of its own, with the original given up, covers all three.
        _ if may_change => {
            let ty = place.ty.clone();
            (Expr::new(Kind::Surrender(place), ty, at), true)
        }
        Usage { takes: true, .. } if !is_shared(path) => (place.read(), false),
        _ => (place.borrow(Mutability::Shared), false),
    }
}

fn is_shared(path: &Path) -> bool {
    path.steps
        .iter()
        .any(|step| matches!(step, Step::Deref(Ty::Ref(Mutability::Shared, _))))
}

/// Puts `own` for the start of a place, up to the end of its first `steps` steps.
fn replace(place: &mut Place, steps: usize, own: Place) {
    if Path::of(place).is_some_and(|(path, is_whole)| is_whole && path.steps.len() == steps) {
        *place = Place {
            at: place.at,
            ..own
        };
        return;
    }
    match &mut *place.kind {
        PlaceKind::Field(base, _)
        | PlaceKind::Deref(base)
        | PlaceKind::Index(base, _)
        | PlaceKind::Inside(_, base, _) => replace(base, steps, own),
        PlaceKind::Local(_) | PlaceKind::Entry(_) | PlaceKind::Temporary(..) => {
            unreachable!("the place starts with the path")
        }
    }
}
