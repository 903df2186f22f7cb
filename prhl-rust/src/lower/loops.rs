//! Loops. A `for` that is short is written out, and one that only searches becomes a closed form.

use super::code::{Stmt, always_exits, program};
use super::compare::bound_variable;
use super::control::UNLABELLED;
use super::iter::{Round, Stream};
use super::memory::machine_of;
use super::shape::{CHAR, is_char};
use super::site::SiteKind;
use super::value::{Place, Val};
use super::{Flow, Lowerer};
use crate::hir::{Expr, Pat};
use crate::ty::Ty;
use prhl_core::frontend::{Execution, Hint};
use prhl_core::{Cmd, Term};

/// A loop with at most this many rounds is written out, while there are few enough copies in all.
const SHORT: i32 = 8;
const MAX_COPIES: usize = 64;

/// The body of a loop over a stream, for any index.
struct Body {
    index: Term,
    code: Vec<Stmt>,
    /// How many variables there were before it.
    births: usize,
}

impl Lowerer<'_> {
    /// Lowers the hints of the loop with a label. `before` is what runs between the loop's test and its body.
    fn loop_hints(&mut self, label: usize, site: usize, before: &[Stmt]) -> Flow<()> {
        let frame = self.frame.for_spec();
        for hint in frame
            .body
            .hints
            .iter()
            .filter(|hint| hint.label == label && self.calls.is_empty())
            .collect::<Vec<_>>()
        {
            let clause = self.in_frame(frame.clone(), |this| this.clause(&hint.claim))?;
            let claim = clause.defined.and(&clause.holds);
            let start = Execution::new(&program(before).0, 0, &[&claim]);
            let claim = start
                .value(&claim)
                .filter(|_| start.choices.is_empty())
                .map_or(claim, |claim| {
                    start.ends_in(&Term::bool(true)).not().or(&claim)
                });
            self.hints.push((
                Hint {
                    site,
                    claim,
                    reverse: hint.reverse,
                },
                hint.at,
            ));
        }
        Ok(())
    }

    fn has_hints(&self, label: usize) -> bool {
        self.calls.is_empty() && self.frame.body.hints.iter().any(|hint| hint.label == label)
    }

    /// `while`, or `loop`.
    pub(super) fn while_loop(
        &mut self,
        label: usize,
        condition: Option<&Expr>,
        body: &Expr,
    ) -> Flow<Val> {
        let (births, site) = (self.births.len(), self.site(SiteKind::Loop));
        let (mut code, holds) = self.block(|this| {
            condition.map_or(Ok(Term::bool(true)), |condition| this.test(condition))
        })?;
        let Some(holds) = holds else {
            self.code.append(&mut code);
            return Err(super::Stop::Diverged);
        };
        // A test with no effect is the loop's own condition. Where it would panic, it does so again in the body.
        let (test, exits) = program(&code);
        let run = Execution::new(&test, 0, &[&holds]);
        let is_pure = exits.is_empty()
            && run.choices.is_empty()
            && !test.has_loop()
            && self.assigned_before(&test, births).is_empty();
        let guard = if is_pure {
            run.ends_in(&holds.not()).not()
        } else {
            Term::bool(true)
        };
        if holds.as_bool() != Some(false) {
            self.loop_hints(label, site, if is_pure { &code } else { &[] })?;
        }
        let (mut round, _) = self.block(|this| {
            if !is_pure || holds.as_bool() == Some(false) {
                this.when(&holds.not(), |this| {
                    this.exit(this.find_scope(label), Val::UNIT)
                })?;
            }
            this.fleeting(body)
        })?;
        code.append(&mut round);
        self.code.push(Stmt::While(guard.clone(), code, site));
        if guard.as_bool() == Some(true) {
            Err(super::Stop::Diverged)
        } else {
            Ok(Val::UNIT)
        }
    }

    pub(super) fn for_loop(
        &mut self,
        label: usize,
        pat: &Pat,
        source: &Expr,
        body: &Expr,
    ) -> Flow<Val> {
        let (iterator, ty) = (self.value(source)?, self.ty(&source.ty));
        let cursor = if let Val::Mut(place) = &iterator {
            Some((**place).clone())
        } else {
            None
        };
        let Val::Iter(stream, start) = cursor
            .as_ref()
            .map_or(iterator.clone(), |place| self.read(place))
        else {
            return Err(self.too_dynamic());
        };
        let hinted = self.has_hints(label).then(|| self.site(SiteKind::Loop));
        let name = if let Pat::Bind(local, ..) = pat {
            format!("{}.index", self.frame.body.locals[*local].name)
        } else {
            "index".into()
        };
        self.iterate(&stream, &start, cursor, &name, hinted, &mut |this, item| {
            this.match_and_bind(pat, &Place::of(item), ty.parts()[0])?;
            if let Some(site) = hinted {
                let before = std::mem::take(&mut this.code);
                let lowered = this.loop_hints(label, site, &before);
                this.code = before;
                lowered?;
            }
            this.fleeting(body)
        })
    }

    /// Runs `consume` on each item. `cursor` is the iterator's own place, if it is to be moved on.
    fn iterate(
        &mut self,
        stream: &Stream,
        start: &Term,
        cursor: Option<Place>,
        name: &str,
        hinted: Option<usize>,
        consume: &mut dyn FnMut(&mut Self, Val) -> Flow<Val>,
    ) -> Flow<Val> {
        let advance = |this: &mut Self, position: Term| match &cursor {
            Some(place) if let Val::Iter(stream, _) = &place.tree => {
                this.write(place, &Val::Iter(stream.clone(), position))
            }
            _ => Ok(()),
        };
        self.scope(UNLABELLED, |this, stop| {
            let mut round = |this: &mut Self, index: &Term| {
                advance(this, index.plus(1))?;
                this.scope(UNLABELLED, |this, skip| {
                    let item = (stream.make)(this, index, Round { skip, stop })?;
                    consume(this, item).map(|_| Val::UNIT)
                })
            };
            let count = stream
                .end
                .sub(start)
                .bounds()
                .high
                .as_ref()
                .and_then(|count| count.to::<i32>())
                .map(|count| count.max(0));
            if let Some(count) = count.filter(|&count| {
                count <= SHORT && this.copies * count as usize <= MAX_COPIES && hinted.is_none()
            }) {
                let outer = this.copies;
                this.copies = outer * count as usize;
                let done = (0..count)
                    .map(|offset| start.plus(offset))
                    .try_for_each(|index| {
                        this.when(&index.below(&stream.end), |this| round(this, &index))
                    });
                this.copies = outer;
                return done.map(|()| Val::UNIT);
            }
            let (births, index) = (
                this.births.len(),
                this.variable(name, stream.counter_sort(start)),
            );
            let body = Body {
                code: this.block(|this| round(this, &index))?.0,
                index,
                births,
            };
            let own_cursor = cursor
                .as_ref()
                .map_or(Vec::new(), |place| place.tree.leaves());
            let body = if hinted.is_some() {
                Some(body)
            } else {
                this.closed_form(body, start, &stream.end, &own_cursor)?
            };
            if let Some(Body {
                index, mut code, ..
            }) = body
            {
                let next = index.plus(1);
                code.push(Stmt::Do(Cmd::assign(
                    &index,
                    &machine_of(index.sort()).map_or(next.clone(), |ty| next.wrap(ty)),
                )));
                this.emit(Cmd::assign(&index, start));
                let (site, goes_on) = (
                    hinted.unwrap_or_else(|| this.site(SiteKind::Loop)),
                    index.below(&stream.end),
                );
                this.code.push(Stmt::While(
                    if stream.endless {
                        Term::bool(true)
                    } else {
                        goes_on
                    },
                    code,
                    site,
                ));
            }
            if stream.endless {
                this.panic()
            } else {
                advance(this, stream.end.greatest(start)).map(|()| Val::UNIT)
            }
        })
    }

    /// Emits a loop without a `while`, if it has a closed form. If not, gives the body back.
    ///
    /// When a round that goes on changes nothing, the loop does just what its first other round does. In a spec, a
    /// loop that only keeps one total is a fold.
    fn closed_form(
        &mut self,
        mut body: Body,
        start: &Term,
        end: &Term,
        cursor: &[Term],
    ) -> Flow<Option<Body>> {
        let (round, exits) = program(&body.code);
        if round.has_loop() {
            return Ok(Some(body));
        }
        let run = Execution::new(&round, 0, &[]);
        let going_on: Vec<_> = run
            .finished
            .iter()
            .filter(|state| {
                exits
                    .iter()
                    .all(|flag| state.value(flag).as_bool() == Some(false))
            })
            .collect();
        let mut changed = self.assigned_before(&round, body.births);
        changed.retain(|var| {
            !cursor.contains(var) && going_on.iter().any(|state| state.value(var) != *var)
        });
        let (goes_on, bound) = (
            Term::any(going_on.iter().map(|state| state.guard())),
            bound_variable(start, end),
        );
        let at_bound = |term: &Term| term.replace(&body.index, &bound);
        let first = Term::first(&bound, start, end, &at_bound(&goes_on.not()));
        // A choice that decides nothing, such as one for a message, does not matter to the rounds that go on.
        let chooses = |term: &Term| {
            run.choices
                .iter()
                .any(|choice| term.mentions(&choice.symbol))
        };
        match (changed.as_slice(), going_on.as_slice()) {
            _ if chooses(&goes_on) => return Ok(Some(body)),
            ([], _) => {}
            ([total], [state])
                if self.in_spec
                    && exits.is_empty()
                    && run.choices.is_empty()
                    && !goes_on.mentions(total)
                    && (total.is_bool()
                        || machine_of(total.sort()).is_some()
                        || *total.sort() == prhl_core::Sort::INT) =>
            {
                let so_far = Term::var("total#", total.sort().clone());
                self.assume(&end.at_most(&first));
                self.emit(Cmd::assign(
                    total,
                    &Term::fold(
                        [&bound, &so_far],
                        start,
                        end,
                        total,
                        &at_bound(&state.value(total)).replace(total, &so_far),
                    ),
                ));
                return Ok(None);
            }
            _ => return Ok(Some(body)),
        }
        // The round at `first` does not go on. If its last act is to decide whether to, the answer is known.
        match body.code.pop() {
            Some(Stmt::If(_, mut yes, no, site))
                if no.is_empty() && always_exits(&yes, &|_| true) =>
            {
                body.code
                    .push(Stmt::If(Term::bool(true), Vec::new(), Vec::new(), site));
                body.code.append(&mut yes);
            }
            last => body.code.extend(
                last.into_iter()
                    .chain([Stmt::Do(Cmd::assume(&Term::bool(false)))]),
            ),
        }
        self.emit(Cmd::assign(&body.index, &first));
        self.code
            .push(Stmt::If(body.index.below(end), body.code, Vec::new(), None));
        Ok(None)
    }

    /// `forall` and `exists`, as a search through a type's values.
    pub(super) fn quantifier(&mut self, universal: bool, local: usize, body: &Expr) -> Flow<Val> {
        let ty = self.ty(&self.frame.body.locals[local].ty);
        let (low, high) = match ty {
            Ty::Int(ty) => (ty.machine.min(), ty.machine.max()),
            Ty::Char => (CHAR.0.into(), CHAR.1.into()),
            _ => (0.into(), 1.into()),
        };
        let range = Val::Record([low, high].map(|end| Val::Scalar(Term::int(end))).into());
        let Val::Iter(stream, start) = self.iterator(
            range,
            &Ty::std("RangeInclusive", vec![Ty::Exact]),
            &Ty::Exact,
        )?
        else {
            unreachable!("a range iterates")
        };
        self.scope(UNLABELLED, |this, settled| {
            this.iterate(&stream, &start, None, "index", None, &mut |this, item| {
                let n = item.term();
                let (value, exists) = match &ty {
                    Ty::Int(ty) => (n.wrap(ty.machine), Term::bool(true)),
                    Ty::Char => (n.least(&Term::int(CHAR.1)), is_char(n)),
                    _ => (n.equals(&Term::int(1)), Term::bool(true)),
                };
                this.frame.locals.borrow_mut()[local] = Some(Place::of(Val::Scalar(value)));
                this.when(&exists, |this| {
                    let holds = this.test(body)?;
                    this.when(&holds.equals(&Term::bool(!universal)), |this| {
                        this.exit(settled, Val::Scalar(Term::bool(!universal)))
                    })
                    .map(|()| Val::UNIT)
                })
                .map(|()| Val::UNIT)
            })?;
            Ok(Val::Scalar(Term::bool(universal)))
        })
    }
}
