//! Iterators, as a range of indices and a way to make the item at each.

use super::memory::machine_of;
use super::shape::Source;
use super::value::{Place, Val};
use super::{Flow, Lowerer};
use crate::ty::Ty;
use prhl_core::{Int, Machine, Sort, Term};
use std::rc::Rc;

/// The scopes that making an item may leave: that of the round, to skip the item, and that of the loop.
#[derive(Clone, Copy)]
pub struct Round {
    pub skip: usize,
    pub stop: usize,
}

type Maker = Rc<dyn Fn(&mut Lowerer, &Term, Round) -> Flow<Val>>;

#[derive(Clone)]
pub struct Stream {
    /// The index after the last. The iterator's position may be beyond it.
    pub end: Term,
    pub make: Maker,
    /// Whether every index gives an item.
    pub dense: bool,
    /// Whether making an item has no effect, and does not depend on the earlier ones, so that any may be left out.
    pub pure: bool,
    /// Whether it may stop early.
    pub stops: bool,
    /// Whether std's may give more items once it has stopped, which is not modelled.
    pub may_resume: bool,
    /// Whether it never ends. Its `end` is then more rounds away than any machine can run.
    pub endless: bool,
    /// What it can change.
    pub holds: Vec<(Val, Ty)>,
    /// The least width for its counter, so that the counter wraps as its items would.
    bits: u32,
}

impl Stream {
    fn new(end: Term, make: impl Fn(&mut Lowerer, &Term, Round) -> Flow<Val> + 'static) -> Stream {
        Stream {
            end,
            make: Rc::new(make),
            dense: true,
            pure: true,
            stops: false,
            may_resume: false,
            endless: false,
            holds: Vec::new(),
            bits: 1,
        }
    }

    pub fn is_plain(&self) -> bool {
        self.dense && self.pure && !self.stops
    }

    /// A sort for a counter that goes from `start` to the end.
    pub fn counter_sort(&self, start: &Term) -> Sort {
        let sort = start.sort().hull(self.end.sort());
        machine_of(&sort).map_or(Sort::INT, |ty| {
            Machine {
                bits: ty.bits.max(self.bits),
                ..ty
            }
            .sort()
        })
    }

    /// The same items at other indices.
    fn reindexed(&self, end: Term, index: impl Fn(&Term) -> Term + 'static) -> Stream {
        let make = self.make.clone();
        Stream {
            end,
            make: Rc::new(move |this, at, round| make(this, &index(at), round)),
            ..self.clone()
        }
    }

    /// Passes each item through a step, which also gets its index.
    fn then(
        &self,
        step: impl Fn(&mut Lowerer, Val, &Term, Round) -> Flow<Val> + 'static,
    ) -> Stream {
        let make = self.make.clone();
        Stream {
            make: Rc::new(move |this, at, round| {
                make(this, at, round).and_then(|item| step(this, item, at, round))
            }),
            ..self.clone()
        }
    }

    fn from(self, position: Term) -> Val {
        Val::Iter(self.into(), position)
    }
}

impl Lowerer<'_> {
    /// An iterator of which nothing is known.
    pub(super) fn unknown_iterator(&mut self, item: &Ty) -> Flow<Val> {
        let (site, item) = (
            self.unseen_site(&format!("what `{}` yields", self.at.brief())),
            item.clone(),
        );
        let make = move |this: &mut Lowerer, _: &Term, round: Round| {
            let ended = this.fresh(&Ty::Bool, "ended", Source::Unknown(site))?;
            this.when(ended.term(), |this| this.exit(round.stop, Val::UNIT))?;
            this.fresh(&item, "item", Source::Unknown(site))
        };
        Ok(Stream {
            pure: false,
            stops: true,
            endless: true,
            ..Stream::new(Term::int(Int::pow2(66)), make)
        }
        .from(Term::int(0)))
    }

    /// The elements of a sequence, or mutable references to them.
    pub(super) fn elements(&mut self, sequence: &Val, ty: &Ty) -> Val {
        let place = if let Val::Mut(place) = sequence {
            (**place).clone()
        } else {
            Place::of(sequence.clone())
        };
        let (start, len) = place.bounds();
        let (start, len, lends) = (
            self.keep(&start),
            self.keep(&len),
            matches!(ty, Ty::Ref(true, _)),
        );
        let make = move |this: &mut Lowerer, index: &Term, _| {
            let cell = place.cell(start.add(index));
            Ok(if lends {
                Val::Mut(cell.into())
            } else {
                this.read(&cell)
            })
        };
        Stream {
            holds: vec![(sequence.clone(), ty.clone())],
            ..Stream::new(len, make)
        }
        .from(Term::int(0))
    }

    /// `IntoIterator::into_iter`. A `&mut` to an iterator stays one, so that the loop can move it on.
    pub(super) fn iterator(&mut self, value: Val, from: &Ty, item: &Ty) -> Flow<Val> {
        let (own, iterator) = match (from, from.as_std()) {
            (Ty::Iter(own), _) => ((**own).clone(), value),
            (Ty::Ref(true, pointee), _) if **pointee == Ty::Iter(item.clone().into()) => {
                return Ok(value);
            }
            (_, Some((name @ ("Range" | "RangeInclusive" | "RangeFrom"), [bound])))
                if bound.is_number() =>
            {
                let ty = if let Ty::Int(ty) = bound {
                    Some(ty.machine)
                } else {
                    None
                };
                let bits = ty.map_or(1, |ty| ty.bits);
                let end = match name {
                    "RangeFrom" => Term::int(Int::pow2(bits.max(64) + 2)),
                    _ => value
                        .part(1)
                        .term()
                        .plus(i32::from(name == "RangeInclusive")),
                };
                let make = move |_: &mut Lowerer, index: &Term, _| {
                    Ok(Val::Scalar(ty.map_or(index.clone(), |ty| index.wrap(ty))))
                };
                (
                    bound.clone(),
                    Stream {
                        endless: name == "RangeFrom",
                        bits,
                        ..Stream::new(end, make)
                    }
                    .from(value.range_start()),
                )
            }
            _ if *from.peeled() != Ty::Str
                && !matches!(from.pointee(), Some(Ty::Ref(..)))
                && let Some(element) = from.peeled().element() =>
            {
                (
                    if let Ty::Ref(mutable, _) = from {
                        Ty::Ref(*mutable, element.clone().into())
                    } else {
                        element.clone()
                    },
                    self.elements(&value, from),
                )
            }
            _ => {
                let site = self.unseen_site(&format!("what `{}` yields", self.at.brief()));
                self.escape(&value, from, site)?;
                return self.unknown_iterator(item);
            }
        };
        let (Val::Iter(stream, position), true) = (&iterator, own != *item) else {
            return Ok(iterator);
        };
        let item = item.clone();
        Ok(stream
            .then(move |this, value, _, _| this.convert(value, &own, &item))
            .from(position.clone()))
    }

    /// Whether calling a closure on an item changes nothing.
    pub(super) fn is_harmless(&mut self, closure: &Val, ty: &Ty) -> Flow<bool> {
        let (births, item) = (self.births.len(), ty.parts()[0].clone());
        let (code, _) = self.block(|this| {
            this.unknown(&item, "an item")
                .and_then(|item| this.invoke(closure, ty, vec![item]))
        })?;
        Ok(!item.any(&|part| matches!(part, Ty::Ref(true, _)))
            && self
                .assigned_before(&super::code::program(&code).0, births)
                .is_empty())
    }

    /// A `usize` that an adaptor keeps from one item to the next.
    fn counter(&mut self, first: &Term) -> Flow<Place> {
        self.allocate(
            "count",
            &Ty::Int(self.session.usize()),
            &Val::Scalar(first.clone()),
        )
    }

    fn count(&mut self, counter: &Place, by: i32) -> Flow<()> {
        self.write(counter, &Val::Scalar(counter.get().term().plus(by)))
    }

    /// The adaptors. `types` are those of the arguments, of which the iterator is the first.
    pub(super) fn adapt(
        &mut self,
        name: &str,
        args: &[Val],
        types: &[Ty],
        result: &Ty,
    ) -> Flow<Val> {
        let Val::Iter(stream, position) = &args[0] else {
            return Err(self.too_dynamic());
        };
        let (start, end, usize) = (
            position.clone(),
            stream.end.clone(),
            self.session.usize().machine,
        );
        let (plain, stateful) = (stream.is_plain(), |stream: Stream| Stream {
            pure: false,
            ..stream
        });
        Ok(match name {
            "map" | "filter_map" | "map_while" => {
                let (closure, ty, name) = (args[1].clone(), types[1].clone(), name.to_string());
                let mut base = Stream {
                    pure: stream.pure && self.is_harmless(&closure, &ty)?,
                    ..(**stream).clone()
                };
                base.holds.push((closure.clone(), ty.clone()));
                (base.dense, base.stops) = (
                    base.dense && name != "filter_map",
                    base.stops || name == "map_while",
                );
                base.may_resume |= name == "map_while";
                base.then(move |this, item, _, round| {
                    let mapped = this.invoke(&closure, &ty, vec![item])?;
                    let scope = if name == "map_while" {
                        round.stop
                    } else {
                        round.skip
                    };
                    if name == "map" {
                        Ok(mapped)
                    } else {
                        this.branch(
                            &mapped.is_variant(1),
                            None,
                            |_| Ok(mapped.part(2).part(0).clone()),
                            |this| this.exit(scope, Val::UNIT),
                        )
                    }
                })
            }
            "enumerate" if stream.dense => stream.then(move |_, item, index, _| {
                Ok(Val::Record(vec![
                    Val::Scalar(index.sub(&start).wrap(usize)),
                    item,
                ]))
            }),
            "enumerate" => {
                let counter = self.counter(&Term::int(0))?;
                stateful(stream.then(move |this, item, _, _| {
                    let index = this.read(&counter);
                    this.count(&counter, 1)
                        .map(|()| Val::Record(vec![index, item]))
                }))
            }
            "skip" if plain => return Ok(Val::Iter(stream.clone(), start.add(args[1].term()))),
            // Where std can index the items, it is up to std whether those that are skipped get made.
            "skip" if !stream.dense || stream.stops => {
                let left = self.counter(args[1].term())?;
                let skipping = stream.then(move |this, item, _, round| {
                    this.when(&Term::int(0).below(left.get().term()), |this| {
                        this.count(&left, -1)
                            .and_then(|()| this.exit(round.skip, Val::UNIT))
                    })
                    .map(|()| item)
                });
                Stream {
                    dense: false,
                    ..stateful(skipping)
                }
            }
            "take" if stream.dense => Stream {
                end: end.least(&start.add(args[1].term())),
                endless: false,
                ..(**stream).clone()
            },
            "take" => {
                let (left, make) = (self.counter(args[1].term())?, stream.make.clone());
                let make = move |this: &mut Lowerer, index: &Term, round: Round| {
                    this.when(&left.get().term().equals(&Term::int(0)), |this| {
                        this.exit(round.stop, Val::UNIT)
                    })?;
                    let item = make(this, index, round)?;
                    this.count(&left, -1).map(|()| item)
                };
                Stream {
                    make: Rc::new(make),
                    stops: true,
                    ..stateful((**stream).clone())
                }
            }
            "rev" if stream.pure && !stream.stops && !stream.endless => {
                let last = start.add(&end).plus(-1);
                stream.reindexed(end, move |index| last.sub(index))
            }
            "step_by" if plain && !stream.endless => {
                let step = args[1].term().clone();
                self.assume(&Term::int(0).below(&step));
                let count = end
                    .sub(&start)
                    .greatest(&Term::int(0))
                    .add(&step)
                    .plus(-1)
                    .div(&step);
                return Ok(stream
                    .reindexed(count, move |index| start.add(&index.mul(&step)))
                    .from(Term::int(0)));
            }
            "zip" | "chain" if plain => {
                let item = if name == "zip" {
                    result.parts()[0].parts()[1]
                } else {
                    result.parts()[0]
                };
                let Val::Iter(other, other_start) =
                    self.iterator(args[1].clone(), &types[1], item)?
                else {
                    return Err(self.too_dynamic());
                };
                if !other.is_plain() || (name == "chain" && (stream.endless || other.endless)) {
                    return Err(self.refuse("this use of an iterator", crate::failure::MOVE_IT_OUT));
                }
                let (holds, make, middle) = (
                    [stream.holds.clone(), other.holds.clone()].concat(),
                    stream.make.clone(),
                    end.greatest(&start),
                );
                let shift = other_start.sub(if name == "zip" { &start } else { &middle });
                let other_end = other.end.sub(&shift);
                if name == "zip" {
                    let (endless, end) = (stream.endless && other.endless, end.least(&other_end));
                    let pairs = stream.then(move |this, item, index, round| {
                        Ok(Val::Record(vec![
                            item,
                            (other.make)(this, &index.add(&shift), round)?,
                        ]))
                    });
                    Stream {
                        end,
                        endless,
                        holds,
                        ..pairs
                    }
                } else {
                    let end = other_end.greatest(&middle);
                    let either = move |this: &mut Lowerer, index: &Term, round| {
                        this.branch(
                            &index.below(&middle),
                            None,
                            |this| make(this, index, round),
                            |this| (other.make)(this, &index.add(&shift), round),
                        )
                    };
                    Stream {
                        holds,
                        ..Stream::new(end, either)
                    }
                }
            }
            _ => return Err(self.refuse("this use of an iterator", crate::failure::MOVE_IT_OUT)),
        }
        .from(position.clone()))
    }
}
