//! Loops. A `for` that is short is written out, and one that only searches becomes a closed form.

use super::code::{Stmt, always_exits, program};
use super::iter::{self, Round, Stream};
use super::scan::{self, Rounds};
use super::shape::CHAR;
use super::site::{self, SiteKind};
use super::spec::SPEC_ROUNDS;
use super::value::{Slot, Val};
use super::variables::machine_of;
use super::{Flow, Lowerer, Stop, control, expr, machine, pattern, spec, storage, validity};
use crate::elaborate::form::{Expr, Label, LocalId, Pat};
use crate::ty::Ty;
use prhl_core::frontend::{Execution, Hint};
use prhl_core::{Cmd, Sort, Term};

/// A loop with at most this many rounds is written out, while there are few enough copies in all.
const SHORT: usize = 8;
const MAX_COPIES: usize = 64;

/// What a loop does with each item.
type Consumer<'a> = &'a mut dyn FnMut(&mut Lowerer, Val) -> Flow<()>;

/// A run through the items of a stream.
struct Iteration<'a> {
    stream: &'a Stream,
    start: &'a Term,
    /// The iterator's own slot, if it is to be moved on.
    cursor: Option<Slot>,
    /// What to call the loop's counter.
    name: &'a str,
    /// The loop's site, if it has hints, which need it to stay a loop.
    hinted: Option<usize>,
}

/// The body of a loop over a stream, for any index.
struct Body {
    index: Term,
    code: Vec<Stmt>,
    /// How many variables there were before it.
    variables: usize,
}

/// Lowers the hints of the loop with a label. `before` is what runs between the loop's test and its body.
fn hints(cx: &mut Lowerer, label: Label, site: usize, before: &[Stmt]) -> Flow<()> {
    if !has_hints(cx, label) {
        return Ok(());
    }
    let frame = cx.frame.for_spec();
    for hint in frame
        .function
        .hints
        .iter()
        .filter(|hint| hint.label == label)
    {
        let mut claim = cx
            .in_frame(frame.clone(), |cx| spec::clause(cx, &hint.claim))?
            .is_true();
        let start = Execution::new(&program(before).0, 0, &[&claim]);
        if let Some(at_start) = start.value(&claim).filter(|_| start.choices.is_empty()) {
            claim = start.ends_in(&Term::bool(true)).not().or(&at_start);
        }
        cx.findings.hints.push((
            Hint {
                site,
                claim,
                reverse: hint.is_reverse,
            },
            hint.at,
        ));
    }
    Ok(())
}

fn has_hints(cx: &Lowerer, label: Label) -> bool {
    cx.calls.is_empty()
        && cx
            .frame
            .function
            .hints
            .iter()
            .any(|hint| hint.label == label)
}

/// `while`, or `loop`.
pub fn while_loop(
    cx: &mut Lowerer,
    label: Label,
    condition: Option<&Expr>,
    body: &Expr,
) -> Flow<Val> {
    let (count, site) = (cx.variables.count(), site::add(cx, SiteKind::Loop));
    let (mut code, holds) = cx.block(|cx| {
        condition.map_or(Ok(Term::bool(true)), |condition| expr::test(cx, condition))
    })?;
    let Some(holds) = holds else {
        cx.code.extend(code);
        return Err(Stop::Diverged);
    };
    // A test with no effect is the loop's own condition. Where it would panic, it does so again in the body.
    let (test, exits) = program(&code);
    let run = Execution::new(&test, 0, &[&holds]);
    let is_pure = exits.is_empty()
        && run.choices.is_empty()
        && !test.has_loop()
        && cx.variables.assigned_among(&test, count).is_empty();
    let guard = if is_pure {
        run.ends_in(&holds.not()).not()
    } else {
        Term::bool(true)
    };
    let test_supposes = supposes_since(cx, site);
    let never_runs = holds.as_bool() == Some(false);
    if !never_runs {
        hints(cx, label, site, if is_pure { &code } else { &[] })?;
    }
    let (round, _) = cx.block(|cx| {
        if !is_pure || never_runs {
            site::note_on_loop(cx, &holds.not(), SiteKind::TestFails);
            control::exit_if(cx, &holds.not(), control::find_scope(cx, label))?;
        }
        expr::fleeting(cx, body)
    })?;
    code.extend(round);
    let at_start = run.value(&holds).filter(|_| is_pure);
    let at_start = at_start.unwrap_or(Term::bool(true));
    let may_be_scan = !has_hints(cx, label) && !supposes_since(cx, site);
    if may_be_scan && scan::skip_ahead(cx, &at_start, &code, count).is_some() {
        code.push(Stmt::Fact(Term::bool(false)));
        cx.code
            .push(Stmt::If(guard.clone(), code, Vec::new(), None));
        // No later stage is to take this for a loop.
        cx.findings.sites[site].kind = SiteKind::Branch;
    } else {
        cx.code.push(Stmt::While(guard.clone(), code, site));
    }
    if guard.as_bool() == Some(true) {
        return Err(Stop::Diverged);
    }
    // The test that fails is made once more, for a replay to see what it supposes.
    if test_supposes {
        cx.emit(test);
    }
    Ok(Val::UNIT)
}

/// Whether a promised function has been called since a site was added.
fn supposes_since(cx: &Lowerer, site: usize) -> bool {
    let mut later = cx.findings.sites[site..].iter();
    later.any(|own| matches!(own.kind, SiteKind::Pure(..)))
}

pub fn for_loop(
    cx: &mut Lowerer,
    label: Label,
    pat: &Pat,
    source: &Expr,
    body: &Expr,
) -> Flow<Val> {
    let item = source.ty.peeled().parts()[0];
    let (mut iterator, mut cursor) = (expr::value(cx, source)?, None);
    if let Val::Mut(loan) = iterator {
        iterator = cx.read(&loan.slot);
        cursor = Some(loan.slot.clone());
    }
    if !matches!(iterator, Val::Iter(..)) {
        iterator = cx.located(source.at, |cx| Ok(iter::unknown(cx, item)))?;
    }
    let (stream, start) = &iterator.stream().expect("it was made an iterator");
    let hinted = has_hints(cx, label).then(|| site::add(cx, SiteKind::Loop));
    let name = match pat {
        Pat::Bind { local, .. } => format!("{}.index", cx.frame.function.locals[*local].name),
        _ => "index".into(),
    };
    Iteration {
        stream,
        start,
        cursor,
        name: &name,
        hinted,
    }
    .run(cx, &mut |cx, value| {
        pattern::bind_value(cx, pat, value, item)?;
        if let Some(site) = hinted {
            let before = std::mem::take(&mut cx.code);
            let lowered = hints(cx, label, site, &before);
            cx.code = before;
            lowered?;
        }
        expr::fleeting(cx, body).map(drop)
    })
}

impl Iteration<'_> {
    fn run(&self, cx: &mut Lowerer, consume: Consumer) -> Flow<Val> {
        control::scope(cx, None, |cx, stop| {
            match self.most_rounds() {
                Some(most)
                    if most <= SHORT && cx.copies * most <= MAX_COPIES && self.hinted.is_none() =>
                {
                    self.unrolled(cx, most, stop, consume)?
                }
                _ => self.as_loop(cx, stop, consume)?,
            }
            Ok(Val::UNIT)
        })
    }

    fn most_rounds(&self) -> Option<usize> {
        let most = self.stream.end.sub(self.start).bounds().high.clone()?;
        Some(most.to::<i32>()?.max(0) as usize)
    }

    fn advance(&self, cx: &mut Lowerer, position: Term) -> Flow<()> {
        match &self.cursor {
            Some(slot) if let Val::Iter(_, [variable, _]) = &slot.tree => {
                storage::write_index(cx, slot, variable, &position)
            }
            _ => Ok(()),
        }
    }

    fn round(&self, cx: &mut Lowerer, index: &Term, stop: usize, consume: Consumer) -> Flow<Val> {
        self.advance(cx, index.plus(1))?;
        control::scope(cx, None, |cx, skip| {
            let item = (self.stream.make)(cx, index, Round { skip, stop })?;
            consume(cx, item)?;
            Ok(Val::UNIT)
        })
    }

    fn unrolled(
        &self,
        cx: &mut Lowerer,
        rounds: usize,
        stop: usize,
        consume: Consumer,
    ) -> Flow<()> {
        let is_empty = self.stream.end.at_most(self.start);
        site::note_on_loop(cx, &is_empty, SiteKind::Rounds(Term::int(0)));
        let outer = cx.copies;
        cx.copies = outer * rounds;
        let outcome = (0..rounds as i32).try_for_each(|offset| {
            let index = self.start.plus(offset);
            control::when(cx, &index.below(&self.stream.end), |cx| {
                self.round(cx, &index, stop, consume)
            })
        });
        cx.copies = outer;
        outcome
    }

    fn as_loop(&self, cx: &mut Lowerer, stop: usize, consume: Consumer) -> Flow<()> {
        let variables = cx.variables.count();
        let index = cx
            .variables
            .add(self.name, self.stream.counter_sort(self.start));
        let (code, _) = cx.block(|cx| self.round(cx, &index, stop, consume))?;
        let body = Body {
            code,
            index,
            variables,
        };
        let body = if self.hinted.is_some() {
            Some(body)
        } else {
            self.closed_form(cx, body)
        };
        if let Some(Body {
            index, mut code, ..
        }) = body
        {
            let next = machine_of(index.sort()).map_or(index.plus(1), |ty| index.plus(1).wrap(ty));
            code.push(Stmt::Do(Cmd::assign(&index, &next)));
            cx.emit(Cmd::assign(&index, self.start));
            let site = self.hinted.unwrap_or_else(|| site::add(cx, SiteKind::Loop));
            let goes_on = if self.stream.is_endless {
                Term::bool(true)
            } else {
                index.below(&self.stream.end)
            };
            cx.code.push(Stmt::While(goes_on, code, site));
        }
        if self.stream.is_endless {
            cx.unreachable()
        } else {
            self.advance(cx, self.stream.end.greatest(self.start))
        }
    }

    /// Emits the loop without a `while`, if it has a closed form. If not, gives the body back.
    ///
    /// When a round that goes on changes nothing, the loop does just what its first other round does. In a spec, a
    /// loop that only keeps one total is a fold.
    fn closed_form(&self, cx: &mut Lowerer, body: Body) -> Option<Body> {
        let Some(mut rounds) = Rounds::of(cx, &body.code, body.variables) else {
            return Some(body);
        };
        if let Some(cursor) = &self.cursor {
            let cursor = cursor.tree.leaves();
            rounds.changed.retain(|var| !cursor.contains(var));
        }
        let (start, end) = (self.start, &self.stream.end);
        match (&rounds.changed[..], &rounds.states[..]) {
            ([], _) => {
                let first = Term::first(&body.index, start, end, &rounds.goes_on.not());
                let count = first.plus(1).least(end).sub(start);
                site::note_on_loop(cx, &Term::bool(true), SiteKind::Rounds(count));
                last_round(cx, body, &first, end);
                None
            }
            ([total], [_]) if wants_fold(cx) && !rounds.chooses && can_be_total(total) => {
                self.as_fold(cx, body, &rounds)
            }
            _ => Some(body),
        }
    }

    /// Emits a loop whose rounds change one variable in one way, or gives the body back.
    fn as_fold(&self, cx: &mut Lowerer, mut body: Body, rounds: &Rounds) -> Option<Body> {
        let (start, end, index) = (self.start, &self.stream.end, body.index.clone());
        let total = &rounds.changed[0];
        let step = rounds.states[0].value(total);
        let before = |end: &Term| Term::fold([&index, total], start, end, total, &step);
        let stops = rounds.goes_on.not();
        if !rounds.exits && !stops.mentions(total) {
            cx.assume(&end.at_most(&Term::first(&index, start, end, &stops)));
        } else if self
            .most_rounds()
            .is_some_and(|most| most <= SPEC_ROUNDS as usize)
        {
            // Written out, it is far easier on the solver than a search with a fold inside.
            return Some(body);
        } else {
            let first = Term::first(&index, start, end, &stops.replace(total, &before(&index)));
            let catch_up = Cmd::assign(total, &before(&index));
            body.code.insert(0, Stmt::Do(catch_up));
            last_round(cx, body, &first, end);
        }
        cx.emit(Cmd::assign(total, &before(end)));
        None
    }
}

/// A spec has no room for a loop. In code one is kept, unless the library says otherwise, since it may have an invariant.
fn wants_fold(cx: &Lowerer) -> bool {
    let mut calls = cx.calls.iter();
    cx.in_spec || calls.any(|item| item.in_library() && item.has_attribute("closed"))
}

fn can_be_total(var: &Term) -> bool {
    var.is_bool() || machine_of(var.sort()).is_some() || *var.sort() == Sort::INT
}

/// The round at `first`, which does not go on. If its last act is to decide whether to, the answer is known.
fn last_round(cx: &mut Lowerer, mut body: Body, first: &Term, end: &Term) {
    match body.code.pop() {
        Some(Stmt::If(_, yes, no, site)) if no.is_empty() && always_exits(&yes, &|_| true) => {
            body.code
                .push(Stmt::If(Term::bool(true), Vec::new(), Vec::new(), site));
            body.code.extend(yes);
        }
        last => body
            .code
            .extend(last.into_iter().chain([Stmt::Fact(Term::bool(false))])),
    }
    cx.emit(Cmd::assign(&body.index, first));
    cx.code
        .push(Stmt::If(body.index.below(end), body.code, Vec::new(), None));
}

/// `forall` and `exists`, as a search through a type's values.
pub fn quantifier(cx: &mut Lowerer, is_universal: bool, local: LocalId, body: &Expr) -> Flow<Val> {
    let ty = cx.frame.ty(local).clone();
    let (least, greatest) = match ty {
        Ty::Int(ty) => (machine(ty).min(), machine(ty).max()),
        Ty::Char => (CHAR.0.into(), CHAR.1.into()),
        _ => (0.into(), 1.into()),
    };
    let stream = Stream::new(Term::int(greatest).plus(1), |_, index, _| {
        Ok(Val::Scalar(index.clone()))
    });
    let iteration = Iteration {
        stream: &stream,
        start: &Term::int(least),
        cursor: None,
        name: "index",
        hinted: None,
    };
    control::scope(cx, None, |cx, settled| {
        iteration.run(cx, &mut |cx, item| {
            let n = item.term();
            let (value, exists) = match &ty {
                Ty::Int(ty) => (n.wrap(machine(*ty)), Term::bool(true)),
                Ty::Char => (n.least(&Term::int(CHAR.1)), validity::is_char(n)),
                _ => (n.equals(&Term::int(1)), Term::bool(true)),
            };
            cx.frame.bind(local, Slot::of(Val::Scalar(value)));
            control::when(cx, &exists, |cx| {
                let settles = expr::test(cx, body)?.equals(&Term::bool(!is_universal));
                control::when(cx, &settles, |cx| {
                    control::exit(cx, settled, Val::truth(!is_universal))
                })
            })
        })?;
        Ok(Val::truth(is_universal))
    })
}
