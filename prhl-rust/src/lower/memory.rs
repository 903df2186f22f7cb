//! Variables, reads and writes, and what happens to a place that is lent to code which is not seen.
//!
//! A `&mut` that escapes gives its place an arbitrary value there and then. The borrow checker lets nothing else read
//! the place until the borrow ends, so that value stands for whatever is written through the reference meanwhile.

use super::shape::Source;
use super::value::{Place, Val};
use super::{Flow, Lowerer, Stop};
use crate::hir::{Dialect, Expr, Kind};
use crate::ty::Ty;
use prhl_core::{Cmd, Machine, Sort, Term};

/// A larger term is given a name, so that a chain of `let`s does not grow without end.
const INLINE_SIZE: u32 = 60;

/// The narrowest machine type that holds a sort of numbers with two bounds.
pub fn machine_of(sort: &Sort) -> Option<Machine> {
    let Sort::Int(bounds) = sort else { return None };
    let signed = bounds.low.as_ref()?.is_negative();
    bounds.high.as_ref()?;
    let holds = |bits: &u32| {
        Machine {
            bits: *bits,
            signed,
        }
        .sort()
        .includes(sort)
    };
    let upper = (0..9).map(|power| 1 << power).find(holds)?;
    let widths: Vec<u32> = (upper / 2 + 1..=upper).collect();
    Some(Machine {
        bits: widths[widths.partition_point(|bits| !holds(bits))],
        signed,
    })
}

impl Lowerer<'_> {
    pub(super) fn variable(&mut self, name: &str, sort: Sort) -> Term {
        let uses = self.names.entry(name.into()).or_insert(0);
        *uses += 1;
        let variable = Term::var(
            &if *uses == 1 {
                name.into()
            } else {
                format!("{name}'{uses}")
            },
            sort,
        );
        self.births.insert(variable.clone(), self.births.len());
        variable
    }

    /// Whether a term mentions a variable that may be assigned again.
    fn may_change(&mut self, term: &Term) -> bool {
        if term.args().is_empty() {
            return term.is_var() && self.mutable.contains(term);
        }
        if self.settled.contains(term) {
            return false;
        }
        term.args().iter().any(|arg| self.may_change(arg)) || !self.settled.insert(term.clone())
    }

    /// A term that keeps the value which this one has now.
    pub(super) fn keep(&mut self, term: &Term) -> Term {
        let is_large = term.size() > INLINE_SIZE && !matches!(term.sort(), Sort::Array(_));
        if !is_large && !self.may_change(term) {
            return term.clone();
        }
        let copy = self.variable("t", term.sort().clone());
        self.emit(Cmd::assign(&copy, term));
        copy
    }

    pub(super) fn keep_all(&mut self, value: &Val) -> Val {
        value.map(&mut |leaf| self.keep(leaf))
    }

    pub(super) fn read(&mut self, place: &Place) -> Val {
        self.keep_all(&place.get())
    }

    /// New storage that starts with a value.
    ///
    /// Its arrays are taken to keep their first values, as most do, since no invariant could say that a copy of an
    /// array equals it. If one is written after all, lowering starts again with that variable's arrays in storage.
    /// It also starts again if an iterator is lent to code that is not seen, and takes that one to be unknown throughout.
    pub(super) fn allocate(&mut self, name: &str, ty: &Ty, value: &Val) -> Flow<Place> {
        // The user's code could ask it for more once it has ended.
        let is_unpredictable = self.frame.dialect != Dialect::Library && value.may_resume();
        if is_unpredictable && !matches!(ty, Ty::Iter(_)) {
            return Err(self.too_dynamic());
        }
        self.store(name, ty, value, is_unpredictable)
    }

    /// The receiver of an iterator's method. A temporary is asked for items by that one call alone.
    pub(super) fn iterator_receiver(&mut self, receiver: &Expr) -> Flow<Val> {
        match &receiver.kind {
            Kind::Coerce(inner) if self.ty(&inner.ty) == self.ty(&receiver.ty) => {
                self.iterator_receiver(inner)
            }
            Kind::Borrow(true, iterator) if !iterator.is_place() => {
                self.located(iterator, |this| {
                    let value = this.value(iterator)?;
                    Ok(Val::Mut(
                        this.store("temporary", &this.ty(&iterator.ty), &value, false)?
                            .into(),
                    ))
                })
            }
            _ => self.value(receiver),
        }
    }

    fn store(&mut self, name: &str, ty: &Ty, value: &Val, is_unpredictable: bool) -> Flow<Place> {
        let is_iterator = matches!(ty, Ty::Iter(_));
        let owner = format!("{name} {:?} {is_iterator}", self.at.0.start());
        let (is_volatile, mut value) = (self.volatile.contains(&owner), value.clone());
        let is_forgotten = is_unpredictable || (is_volatile && is_iterator);
        if is_forgotten {
            let site = self.unseen_site(&format!("what `{name}` yields"));
            self.escape(&value, ty, site)?;
            value = self.unknown_iterator(ty.parts()[0])?;
        }
        let storage = self.fresh(ty, name, Source::Storage)?;
        let place = Place {
            owner: Some(owner.into()),
            ..Place::of(self.overlay(storage, &value, is_volatile))
        };
        self.write(&place, &value)?;
        self.forgotten.extend(
            is_forgotten
                .then(|| place.tree.leaves())
                .into_iter()
                .flatten(),
        );
        Ok(place)
    }

    fn overlay(&mut self, storage: Val, value: &Val, volatile: bool) -> Val {
        match (storage, value) {
            (Val::Record(parts), Val::Record(values)) => Val::Record(
                parts
                    .into_iter()
                    .zip(values)
                    .map(|(part, value)| self.overlay(part, value, volatile))
                    .collect(),
            ),
            (Val::Scalar(cells), Val::Scalar(first))
                if !volatile && matches!(cells.sort(), Sort::Array(_)) =>
            {
                Val::Scalar(first.clone())
            }
            (_, Val::Iter(stream, position)) => {
                let variable = self.variable("position", stream.counter_sort(position));
                self.mutable.insert(variable.clone());
                Val::Iter(stream.clone(), variable)
            }
            (_, Val::Mut(_) | Val::Closure(..)) => value.clone(),
            (storage, _) => storage,
        }
    }

    pub(super) fn write(&mut self, place: &Place, value: &Val) -> Flow<()> {
        if place.owner.is_none()
            && (!place.tree.leaves().is_empty() || matches!(place.tree, Val::Mut(_)))
        {
            return Err(self.refuse(
                "this assignment",
                "declare the variable `mut`, and assign to it directly",
            ));
        }
        if let Some((start, _)) = &place.window {
            // Only an array can be assigned whole, and as a part of a longer one it has a constant length.
            let len = value
                .bounds()
                .1
                .as_int()
                .and_then(|len| len.to::<i32>())
                .ok_or_else(|| self.too_dynamic())?;
            return (0..len).try_for_each(|index| {
                self.write(
                    &place.cell(start.plus(index)),
                    &value.element(&Term::int(index)),
                )
            });
        }
        match (&place.tree, value) {
            (_, Val::Absent) => Ok(()),
            (Val::Record(slots), Val::Record(parts)) if slots.len() == parts.len() => parts
                .iter()
                .enumerate()
                .try_for_each(|(index, part)| self.write(&place.part(index), part)),
            (Val::Scalar(slot), Val::Scalar(term)) => self.write_leaf(place, slot, term),
            (Val::Iter(_, slot), Val::Iter(_, position)) if place.tree.is_same_handle(value) => {
                self.write_leaf(place, slot, position)
            }
            _ if place.tree.is_same_handle(value) => Ok(()),
            _ => Err(self.too_dynamic()),
        }
    }

    fn write_leaf(&mut self, place: &Place, slot: &Term, term: &Term) -> Flow<()> {
        fn store(array: &Term, indices: &[Term], value: &Term) -> Term {
            let Some((index, inner)) = indices.split_first() else {
                return value.clone();
            };
            array.store(index, &store(&array.select(index), inner, value))
        }
        let current = place
            .indices
            .iter()
            .fold(slot.clone(), |array, index| array.select(index));
        if current == *term {
            return Ok(());
        }
        if !self.mutable.contains(slot) {
            let owner = place.owner.as_deref().unwrap_or_default();
            return match slot.sort() {
                Sort::Array(_) if !self.volatile.contains(owner) => Err(Stop::Again(owner.into())),
                // It is the start or the length of an array, which its type fixes.
                _ if slot
                    .free_vars()
                    .iter()
                    .all(|var| !self.births.contains_key(var)) =>
                {
                    Ok(())
                }
                _ => Err(self.too_dynamic()),
            };
        }
        // A length or a position is in range, though its sort may not show that.
        let sort = place.indices.iter().fold(slot.sort(), |sort, _| {
            if let Sort::Array(cell) = sort {
                cell
            } else {
                sort
            }
        });
        let fitted = if sort.includes(term.sort()) {
            term.clone()
        } else {
            term.wrap(machine_of(sort).ok_or_else(|| self.too_dynamic())?)
        };
        self.emit(Cmd::assign(slot, &store(slot, &place.indices, &fitted)));
        Ok(())
    }

    /// Gives a place an arbitrary value, if it can be written.
    pub(super) fn scramble(&mut self, place: &Place, ty: &Ty, site: usize) -> Flow<()> {
        if place.owner.is_none() {
            return self.escape(&place.get(), ty, site);
        }
        match (&place.tree, &place.owner) {
            (Val::Iter(_, position), _) if self.forgotten.contains(position) => return Ok(()),
            (Val::Iter(..), Some(owner)) if !self.volatile.contains(&**owner) => {
                return Err(Stop::Again(owner.to_string()));
            }
            _ => {}
        }
        // The code could make it lead somewhere else.
        if ty.any(&|part| matches!(part, Ty::Ref(true, _) | Ty::Iter(_)))
            && !place.tree.leaves().is_empty()
            || matches!(place.tree, Val::Mut(_))
        {
            return Err(self.refuse(
                "a `&mut` or an iterator that is itself lent to code which cannot be seen",
                crate::failure::MOVE_IT_OUT,
            ));
        }
        self.escape(&place.get(), ty, site)?;
        if let Val::Closure(..) = place.tree {
            return Ok(());
        }
        let value = self.fresh(ty, "unknown", Source::Unknown(site))?;
        match ty {
            // A slice keeps its length. The cells around it may get anything too, which only adds runs.
            _ if matches!(ty, Ty::Slice(_) | Ty::Str) || place.window.is_some() => {
                self.write(&place.part(0), value.part(0))
            }
            _ => self.write(place, &value),
        }
    }

    /// Hands a value to code that is not seen, which may change whatever the value can.
    pub(super) fn escape(&mut self, value: &Val, ty: &Ty, site: usize) -> Flow<()> {
        match (value, ty) {
            (Val::Absent | Val::Scalar(_), _) => Ok(()),
            (Val::Closure(closure, frame), _) => {
                closure
                    .captures
                    .iter()
                    .try_for_each(|&local| match frame.place(local) {
                        Some(place) => {
                            self.scramble(&place, &frame.ty(&frame.body.locals[local].ty), site)
                        }
                        None => Ok(()),
                    })
            }
            (Val::Iter(stream, _), _) => stream
                .holds
                .iter()
                .try_for_each(|(value, ty)| self.escape(value, ty, site)),
            (Val::Mut(place), Ty::Ref(true, pointee)) => self.scramble(place, pointee, site),
            (_, Ty::Ref(false, _)) if !ty.any(&|part| matches!(part, Ty::Fn(_))) => Ok(()),
            (_, Ty::Ref(_, pointee) | Ty::Owned(_, pointee)) => self.escape(value, pointee, site),
            (Val::Record(_), Ty::Adt(adt, args)) if adt.is_enum() => {
                let variants = self.session.variants(*adt, args);
                variants.iter().enumerate().try_for_each(|(index, types)| {
                    self.escape(value.part(index + 1), &Ty::Tuple(types.clone()), site)
                })
            }
            (Val::Record(parts), Ty::Adt(..) | Ty::Tuple(_)) => parts
                .iter()
                .zip(self.session.field_types(ty, 0))
                .try_for_each(|(part, ty)| self.escape(part, &ty, site)),
            (Val::Record(_), _) => Ok(()),
            (Val::Mut(_), _) => Err(self.too_dynamic()),
        }
    }

    /// The place that a pointer in `place` leads to.
    pub(super) fn pointee(&mut self, place: Place, ty: &Ty) -> Flow<Place> {
        Ok(match (ty, &place.tree) {
            (Ty::Ref(true, _), Val::Mut(target)) => (**target).clone(),
            (Ty::Ref(true, _), _) => return Err(self.too_dynamic()),
            (Ty::Ref(false, _), _) => place.read_only(),
            _ => place,
        })
    }

    /// The place that an expression names, or a temporary with its value. `writing` says that it may be changed.
    pub(super) fn place(&mut self, expr: &Expr, writing: bool) -> Flow<Place> {
        self.located(expr, |this| match &expr.kind {
            Kind::Local(local) => this.frame.place(*local).ok_or_else(|| {
                this.refuse(
                    "a variable that has no value here",
                    crate::failure::MOVE_IT_OUT,
                )
            }),
            Kind::Field(base, index) => Ok(this.place(base, writing)?.part(*index)),
            Kind::Deref(pointer) => {
                let ty = this.ty(&pointer.ty);
                let place = this.place(pointer, writing && !matches!(ty, Ty::Ref(..)))?;
                this.pointee(place, &ty)
            }
            Kind::Index(base, index) => this.indexed(base, index, writing, &this.ty(&expr.ty)),
            Kind::Inside(base, operands) => {
                let place = this.place(base, writing)?;
                this.inside(
                    &place,
                    &this.ty(&base.ty),
                    operands,
                    writing,
                    &this.ty(&expr.ty),
                )
            }
            _ => {
                let value = this.value(expr)?;
                if writing {
                    this.allocate("temporary", &this.ty(&expr.ty), &value)
                } else {
                    Ok(Place::of(value))
                }
            }
        })
    }

    /// A place of type `ty` somewhere in or behind `base`.
    pub(super) fn inside(
        &mut self,
        base: &Place,
        base_ty: &Ty,
        operands: &[Expr],
        writing: bool,
        ty: &Ty,
    ) -> Flow<Place> {
        let site = self.unseen_site(&format!("the value of `{}`", self.at.brief()));
        self.escape_all(operands, site)?;
        if writing {
            self.scramble(base, base_ty, site)?;
        }
        let value = self.fresh(ty, "unknown", Source::Unknown(site))?;
        if writing {
            self.allocate("temporary", ty, &value)
        } else {
            Ok(Place::of(value))
        }
    }

    /// Evaluates expressions and hands them to code that is not seen, which runs only when all are evaluated.
    pub(super) fn escape_all(&mut self, operands: &[Expr], site: usize) -> Flow<()> {
        let mut lent = Vec::new();
        for operand in operands {
            lent.push(match &operand.kind {
                Kind::Receiver(receiver) => (
                    self.place(receiver, receiver.is_place())?,
                    self.ty(&receiver.ty),
                ),
                _ => (Place::of(self.value(operand)?), self.ty(&operand.ty)),
            });
        }
        lent.iter()
            .try_for_each(|(place, ty)| self.scramble(place, ty, site))
    }
}
