//! Patterns, `let` and `match`.

use super::shape::Source;
use super::site::SiteKind;
use super::value::{Place, Val};
use super::{Flow, Lowerer, Stop};
use crate::hir::{Arm, Dialect, Expr, Pat};
use crate::limits;
use crate::ty::Ty;
use prhl_core::Term;

/// One way in which a pattern can match: when it does, and what it binds.
#[derive(Clone)]
struct Way {
    condition: Term,
    bindings: Vec<(usize, Val)>,
}

impl Way {
    fn when(condition: Term) -> Vec<Way> {
        if condition.as_bool() == Some(false) {
            Vec::new()
        } else {
            vec![Way {
                condition,
                bindings: Vec::new(),
            }]
        }
    }
}

/// Whether a pattern may borrow a part of the matched place mutably, and not only what a reference in it leads to.
fn borrows_mutably(pat: &Pat) -> bool {
    match pat {
        Pat::Bind(_, by_ref, also) => *by_ref == Some(true) || borrows_mutably(also),
        Pat::Fields(_, fields) => fields.iter().any(|(_, field)| borrows_mutably(field)),
        Pat::Slice(front, rest, back) => front
            .iter()
            .chain(rest.as_deref())
            .chain(back)
            .any(borrows_mutably),
        Pat::Or(cases) => cases.iter().any(borrows_mutably),
        Pat::Unseen(_, lends) => *lends,
        Pat::Wild | Pat::Deref(_) | Pat::Compare(_) => false,
    }
}

impl Lowerer<'_> {
    /// The place that some patterns are matched against.
    pub(super) fn scrutinee(&mut self, value: &Expr, patterns: &[&Pat]) -> Flow<Place> {
        self.place(value, patterns.iter().copied().any(borrows_mutably))
    }

    /// The ways in which a pattern matches a place, in order. Unless they are wanted `apart`, there is at most one.
    fn ways(&mut self, pat: &Pat, place: &Place, ty: &Ty, apart: bool) -> Flow<Vec<Way>> {
        let mut parts: Vec<(&Pat, Place, Ty)> = Vec::new();
        let mut ways = match pat {
            Pat::Wild => Way::when(Term::bool(true)),
            Pat::Bind(local, by_ref, also) => {
                let (own, value) = match by_ref {
                    Some(true) => (
                        Ty::Ref(true, ty.clone().into()),
                        Val::Mut(place.clone().into()),
                    ),
                    Some(false) => (ty.clone().shared(), self.whole(place, ty)?),
                    None => (ty.clone(), self.whole(place, ty)?),
                };
                let value =
                    self.convert(value, &own, &self.ty(&self.frame.body.locals[*local].ty))?;
                parts.push((also, place.clone(), ty.clone()));
                vec![Way {
                    condition: Term::bool(true),
                    bindings: vec![(*local, value)],
                }]
            }
            Pat::Deref(inner) => {
                let pointee = self.pointee(place.clone(), ty)?;
                return self.ways(
                    inner,
                    &pointee,
                    ty.pointee().expect("it is a reference"),
                    apart,
                );
            }
            Pat::Compare(tests) => {
                let mut condition = Term::bool(true);
                for (comparison, constant) in tests {
                    let value = self.value(constant)?;
                    condition = condition.and(&self.compare(
                        *comparison,
                        (&place.get(), ty),
                        (&value, &self.ty(&constant.ty)),
                    )?);
                }
                Way::when(condition)
            }
            Pat::Fields(variant, fields) => {
                let is_enum = matches!(ty, Ty::Adt(adt, _) if adt.is_enum());
                let (record, types) = (
                    if is_enum {
                        place.part(variant + 1)
                    } else {
                        place.clone()
                    },
                    self.session.field_types(ty, *variant),
                );
                let ways = Way::when(if is_enum {
                    place.get().is_variant(*variant)
                } else {
                    Term::bool(true)
                });
                parts.extend(
                    fields
                        .iter()
                        .filter(|_| !ways.is_empty())
                        .map(|(index, field)| (field, record.part(*index), types[*index].clone())),
                );
                ways
            }
            Pat::Slice(front, rest, back) => {
                let ((start, len), element) =
                    (place.bounds(), ty.element().expect("it is a sequence"));
                let (start, len, count) = (
                    self.keep(&start),
                    self.keep(&len),
                    (front.len() + back.len()) as i32,
                );
                let back_start = start.add(&len).plus(-(back.len() as i32));
                for (patterns, start) in [(front, &start), (back, &back_start)] {
                    parts.extend(
                        patterns.iter().zip(0..).map(|(pat, index)| {
                            (pat, place.cell(start.plus(index)), element.clone())
                        }),
                    );
                }
                let window = (start.plus(front.len() as i32), len.plus(-count));
                let rest_ty = if let Ty::Array(element, _) = ty {
                    Ty::Array(element.clone(), Ty::Len(window.1.clone()).into())
                } else {
                    ty.clone()
                };
                parts.extend(rest.iter().map(|rest| {
                    (
                        &**rest,
                        Place {
                            window: Some(window.clone()),
                            ..place.clone()
                        },
                        rest_ty.clone(),
                    )
                }));
                Way::when(if rest.is_some() {
                    Term::int(count).at_most(&len)
                } else {
                    len.equals(&Term::int(count))
                })
            }
            Pat::Or(cases) => {
                let ways = cases
                    .iter()
                    .map(|case| self.ways(case, place, ty, apart))
                    .collect::<Flow<Vec<_>>>()?
                    .concat();
                return if apart {
                    Ok(ways)
                } else {
                    ways.into_iter()
                        .rev()
                        .try_fold(None, |later, way| self.either(way, later).map(Some))
                        .map(Vec::from_iter)
                };
            }
            Pat::Unseen(locals, _) => {
                let site =
                    self.unseen_site(&format!("which pattern matches in `{}`", self.at.brief()));
                if !locals.is_empty() {
                    self.scramble(place, ty, site)?;
                }
                let condition = self
                    .fresh(&Ty::Bool, "matches", Source::Unknown(site))?
                    .term()
                    .clone();
                let unknown = |&local: &usize| {
                    Ok((
                        local,
                        self.fresh(
                            &self.ty(&self.frame.body.locals[local].ty),
                            "unknown",
                            Source::Unknown(site),
                        )?,
                    ))
                };
                vec![Way {
                    condition,
                    bindings: locals.iter().map(unknown).collect::<Flow<_>>()?,
                }]
            }
        };
        for (pat, place, ty) in parts
            .into_iter()
            .filter(|(pat, ..)| !matches!(pat, Pat::Wild))
        {
            let inner = self.ways(pat, &place, &ty, apart)?;
            if ways.len() * inner.len() > limits::ALTERNATIVES {
                return Err(Stop::Refused(limits::exceeded(
                    self.anchor,
                    format!(
                        "a guarded pattern that can match in more than {} ways",
                        limits::ALTERNATIVES
                    ),
                )));
            }
            let both = |a: &Way, b: &Way| Way {
                condition: a.condition.and(&b.condition),
                bindings: [a.bindings.clone(), b.bindings.clone()].concat(),
            };
            ways = ways
                .iter()
                .flat_map(|a| inner.iter().map(move |b| both(a, b)))
                .collect();
        }
        Ok(ways)
    }

    /// The value in a place. The rest of an array is an array of its own.
    fn whole(&mut self, place: &Place, ty: &Ty) -> Flow<Val> {
        match (ty, &place.window) {
            (Ty::Array(element, _), Some((_, len))) => self.as_array(place, len, element),
            _ => Ok(self.read(place)),
        }
    }

    /// The first way if it matches, and else the later one.
    fn either(&mut self, first: Way, later: Option<Way>) -> Flow<Way> {
        let Some(later) = later else { return Ok(first) };
        let (condition, mut bindings) = (
            if first.bindings.is_empty() {
                first.condition
            } else {
                self.keep(&first.condition)
            },
            Vec::new(),
        );
        for (local, value) in &first.bindings {
            let other = later
                .bindings
                .iter()
                .find(|(other, _)| other == local)
                .map_or(&Val::Absent, |(_, other)| other);
            bindings.push((*local, self.select(&condition, value, other)?));
        }
        Ok(Way {
            condition: condition.or(&later.condition),
            bindings,
        })
    }

    fn bind(&mut self, bindings: &[(usize, Val)]) -> Flow<()> {
        let frame = self.frame.clone();
        for (local, value) in bindings {
            let declared = &frame.body.locals[*local];
            // The library's iterators are used up by methods that take `&mut self`, whether they are declared `mut` or not.
            let stored = (declared.mutable && frame.dialect != Dialect::Spec)
                || (frame.dialect == Dialect::Library && matches!(value, Val::Iter(..)));
            let place = if stored {
                self.allocate(&declared.name, &frame.ty(&declared.ty), value)?
            } else {
                Place::of(value.clone())
            };
            frame.locals.borrow_mut()[*local] = Some(place);
        }
        Ok(())
    }

    /// Binds a pattern's variables, and says whether it matches.
    pub(super) fn match_and_bind(&mut self, pat: &Pat, place: &Place, ty: &Ty) -> Flow<Term> {
        let Some(way) = self.ways(pat, place, ty, false)?.pop() else {
            return Ok(Term::bool(false));
        };
        self.bind(&way.bindings).map(|()| way.condition)
    }

    pub(super) fn let_statement(
        &mut self,
        pat: &Pat,
        value: Option<&Expr>,
        otherwise: Option<&Expr>,
    ) -> Flow<Val> {
        let Some(value) = value else {
            return self.declare(pat).map(|()| Val::UNIT);
        };
        let place = self.scrutinee(value, &[pat])?;
        let matches = self.match_and_bind(pat, &place, &self.ty(&value.ty))?;
        if let Some(otherwise) = otherwise {
            let site = self.user_site(SiteKind::Match, self.at);
            self.branch(
                &matches,
                site,
                |_| Ok(Val::UNIT),
                |this| this.fleeting(otherwise).and_then(|_| this.panic()),
            )?;
        } else if matches.as_bool() == Some(false) {
            return self.panic();
        }
        if let (Pat::Bind(local, ..), true, Dialect::Rust) =
            (pat, self.calls.is_empty(), self.frame.dialect)
            && let Some(place) = self.frame.place(*local)
        {
            let declared = &self.frame.body.locals[*local];
            self.note(
                &Term::bool(true),
                SiteKind::Value(declared.name.clone(), place.get(), self.ty(&declared.ty)),
            );
        }
        Ok(Val::UNIT)
    }

    /// Makes room for the variables of a `let` that has no value.
    fn declare(&mut self, pat: &Pat) -> Flow<()> {
        match pat {
            Pat::Bind(local, ..) => self.bind(&[(*local, Val::Absent)]),
            Pat::Fields(_, fields) => fields.iter().try_for_each(|(_, field)| self.declare(field)),
            _ => Ok(()),
        }
    }

    pub(super) fn arms(&mut self, arms: &[Arm], place: &Place, ty: &Ty) -> Flow<Val> {
        let Some((arm, later)) = arms.split_first() else {
            return self.panic();
        };
        let matches = match &arm.guard {
            None => self.match_and_bind(&arm.pat, place, ty)?,
            Some(guard) => self.guarded(&arm.pat, guard, place, ty)?,
        };
        // rustc has checked that the arms leave nothing out.
        let is_sure = later.is_empty() && arm.guard.is_none() && matches.as_bool() != Some(false);
        let site = self.user_site(SiteKind::Match, arm.at);
        if is_sure {
            self.code.extend(site.map(|site| {
                super::code::Stmt::If(Term::bool(true), Vec::new(), Vec::new(), Some(site))
            }));
            return self.fleeting(&arm.body);
        }
        self.branch(
            &matches,
            site,
            |this| this.fleeting(&arm.body),
            |this| this.arms(later, place, ty),
        )
    }

    /// A guard is tried once for each way in which its pattern matches, until it holds.
    fn guarded(&mut self, pat: &Pat, guard: &Expr, place: &Place, ty: &Ty) -> Flow<Term> {
        let (ways, mut taken) = (self.ways(pat, place, ty, true)?, Vec::<Way>::new());
        let conditions: Vec<Term> = ways.iter().map(|way| self.keep(&way.condition)).collect();
        for (way, condition) in ways.iter().zip(conditions) {
            let is_tried = Term::any(taken.iter().map(|way| way.condition.clone()))
                .not()
                .and(&condition);
            let is_tried = self.keep(&is_tried);
            let holds = self.branch(
                &is_tried,
                None,
                |this| this.bind(&way.bindings).and_then(|()| this.value(guard)),
                |_| Ok(Val::Scalar(Term::bool(false))),
            )?;
            taken.push(Way {
                condition: self.keep(holds.term()),
                bindings: way.bindings.clone(),
            });
        }
        let Some(way) = taken
            .into_iter()
            .rev()
            .try_fold(None, |later, way| self.either(way, later).map(Some))?
        else {
            return Ok(Term::bool(false));
        };
        if ways.len() > 1 {
            // What an `if let` guard binds would be that of the last way tried, and not of the one that was taken.
            if binds(guard) {
                return Err(self.refuse(
                    "an `if let` guard on a pattern with `|`",
                    "write an arm for each side",
                ));
            }
            self.bind(&way.bindings)?;
        }
        Ok(way.condition)
    }
}

fn binds(condition: &Expr) -> bool {
    match &condition.kind {
        crate::hir::Kind::And(a, b) => binds(a) || binds(b),
        kind => matches!(kind, crate::hir::Kind::Test(..)),
    }
}
