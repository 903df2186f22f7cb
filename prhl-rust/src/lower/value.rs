//! Rust values as trees of terms, and places as trees of variables.

use super::iter::Stream;
use super::{Flow, Frame, Lowerer, Stop};
use crate::hir::Closure;
use prhl_core::{Sort, Term, Value};
use std::rc::Rc;

/// A shared reference or an owning pointer is the value that it points to, since nothing else can change that.
#[derive(Clone)]
pub enum Val {
    /// The fields of a variant that the value certainly is not.
    Absent,
    /// A number, a truth value or an opaque value's identity. Inside a sequence it is an array of them.
    Scalar(Term),
    /// A tuple or a struct. An enum is its tag followed by a record for each variant, and a sequence is its cells, the
    /// index at which it starts in them, and its length.
    Record(Vec<Val>),
    /// A `&mut`, which always leads to one known place.
    Mut(Rc<Place>),
    Closure(Rc<Closure>, Rc<Frame>),
    /// An iterator, and how far it has got.
    Iter(Rc<Stream>, Term),
}

#[derive(Clone)]
pub struct Place {
    pub tree: Val,
    /// The indices that select this place in the tree's arrays, outermost first.
    pub indices: Vec<Term>,
    /// For a part of a sequence, its start and its length.
    pub window: Option<(Term, Term)>,
    /// If it can be written, the name of the variable that it is in.
    pub owner: Option<Rc<str>>,
}

impl Val {
    pub const UNIT: Val = Val::Record(Vec::new());

    pub fn sequence(cells: Val, start: Term, len: Term) -> Val {
        Val::Record(vec![cells, Val::Scalar(start), Val::Scalar(len)])
    }

    /// One of `count` variants, with its fields.
    pub fn variant(index: usize, count: usize, fields: Vec<Val>) -> Val {
        let mut parts = vec![Val::Absent; count + 1];
        (parts[0], parts[index + 1]) = (Val::Scalar(Term::int(index)), Val::Record(fields));
        Val::Record(parts)
    }

    pub fn term(&self) -> &Term {
        let Val::Scalar(term) = self else {
            panic!("a scalar was expected")
        };
        term
    }

    pub fn part(&self, index: usize) -> &Val {
        match self {
            Val::Record(parts) => &parts[index],
            Val::Absent => self,
            _ => panic!("a record was expected"),
        }
    }

    /// A sequence's start and length.
    pub fn bounds(&self) -> (&Term, &Term) {
        (self.part(1).term(), self.part(2).term())
    }

    /// Where a range of numbers starts. An inclusive one that has been iterated over starts after its end.
    pub fn range_start(&self) -> Term {
        match self {
            Val::Record(parts) if let [start, end, is_used_up] = &parts[..] => is_used_up
                .term()
                .and(&start.term().equals(end.term()))
                .ite(&start.term().plus(1), start.term()),
            _ => self.part(0).term().clone(),
        }
    }

    /// The element of a sequence at an index from its start.
    pub fn element(&self, index: &Term) -> Val {
        let at = self.bounds().0.add(index);
        self.part(0).map(&mut |cells| cells.select(&at))
    }

    /// Whether an enum is a variant. One whose fields are absent it cannot be.
    pub fn is_variant(&self, index: usize) -> Term {
        if let Val::Absent = self.part(index + 1) {
            Term::bool(false)
        } else {
            is_tag(self.part(0).term(), index)
        }
    }

    pub fn map(&self, f: &mut dyn FnMut(&Term) -> Term) -> Val {
        match self {
            Val::Scalar(term) => Val::Scalar(f(term)),
            Val::Record(parts) => Val::Record(parts.iter().map(|part| part.map(f)).collect()),
            Val::Iter(stream, position) => Val::Iter(stream.clone(), f(position)),
            Val::Absent | Val::Mut(_) | Val::Closure(..) => self.clone(),
        }
    }

    /// Whether it holds an iterator that may go on after it has ended.
    pub fn may_resume(&self) -> bool {
        match self {
            Val::Iter(stream, _) => stream.may_resume,
            Val::Record(parts) => parts.iter().any(Val::may_resume),
            _ => false,
        }
    }

    pub fn leaves(&self) -> Vec<Term> {
        let mut leaves = Vec::new();
        self.map(&mut |leaf| {
            leaves.push(leaf.clone());
            leaf.clone()
        });
        leaves
    }

    /// Whether two references, closures or iterators are certainly the same one.
    pub fn is_same_handle(&self, other: &Val) -> bool {
        match (self, other) {
            (Val::Mut(a), Val::Mut(b)) => {
                Rc::ptr_eq(a, b)
                    || (a.owner == b.owner
                        && a.indices == b.indices
                        && a.window == b.window
                        && a.tree.leaves() == b.tree.leaves())
            }
            (Val::Closure(a, x), Val::Closure(b, y)) => Rc::ptr_eq(a, b) && Rc::ptr_eq(x, y),
            (Val::Iter(a, _), Val::Iter(b, _)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// A tag with two values is tested in one way only, so that the two tests are each other's negation.
fn is_tag(tag: &Term, index: usize) -> Term {
    match index {
        1 if Sort::between(0, 1).includes(tag.sort()) => tag.equals(&Term::int(0)).not(),
        _ => tag.equals(&Term::int(index)),
    }
}

pub fn default_term(sort: &Sort) -> Term {
    Value::default_of(sort).term()
}

impl Place {
    /// A place that holds a value for good.
    pub fn of(value: Val) -> Place {
        Place {
            tree: value,
            indices: Vec::new(),
            window: None,
            owner: None,
        }
    }

    pub fn part(&self, index: usize) -> Place {
        Place {
            tree: self.tree.part(index).clone(),
            indices: self.indices.clone(),
            window: None,
            owner: self.owner.clone(),
        }
    }

    /// Its value now, which may mention variables that change later.
    pub fn get(&self) -> Val {
        let value = match self.indices.as_slice() {
            [] => self.tree.clone(),
            indices => self.tree.map(&mut |leaf| {
                indices
                    .iter()
                    .fold(leaf.clone(), |array, index| array.select(index))
            }),
        };
        match &self.window {
            Some((start, len)) => Val::sequence(value.part(0).clone(), start.clone(), len.clone()),
            None => value,
        }
    }

    /// A sequence's start and length now.
    pub fn bounds(&self) -> (Term, Term) {
        self.window.clone().unwrap_or_else(|| {
            (
                self.part(1).get().term().clone(),
                self.part(2).get().term().clone(),
            )
        })
    }

    /// The element of a sequence at an index into its cells.
    pub fn cell(&self, index: Term) -> Place {
        let mut place = self.part(0);
        place.indices.push(index);
        place
    }

    pub fn read_only(self) -> Place {
        Place {
            owner: None,
            ..self
        }
    }
}

/// The same leaf of several values, each with its value's place among them.
type Leaves<'a> = &'a [(usize, &'a Term)];

impl Lowerer<'_> {
    /// Combines values of one type leaf by leaf. `combine` gets the leaves that are there, each with its value's place.
    pub(super) fn merge(
        &mut self,
        values: &[&Val],
        combine: &mut dyn FnMut(&mut Self, Leaves) -> Term,
    ) -> Flow<Val> {
        let mut present = values
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, value)| !matches!(value, Val::Absent));
        let leaves = |present: &mut dyn Iterator<Item = (usize, &'_ Val)>| -> Vec<(usize, Term)> {
            present
                .flat_map(|(at, value)| value.leaves().into_iter().map(move |leaf| (at, leaf)))
                .collect()
        };
        let Some((_, first)) = present.clone().next() else {
            return Ok(Val::Absent);
        };
        match first {
            Val::Record(parts)
                if present.clone().all(
                    |(_, value)| matches!(value, Val::Record(own) if own.len() == parts.len()),
                ) =>
            {
                let part = |index| {
                    self.merge(
                        &values
                            .iter()
                            .map(|value| value.part(index))
                            .collect::<Vec<_>>(),
                        combine,
                    )
                };
                Ok(Val::Record(
                    (0..parts.len()).map(part).collect::<Flow<_>>()?,
                ))
            }
            _ if matches!(first, Val::Scalar(_))
                || present
                    .clone()
                    .all(|(_, value)| value.is_same_handle(first)) =>
            {
                let leaves = leaves(&mut present);
                let leaves: Vec<_> = leaves.iter().map(|(at, leaf)| (*at, leaf)).collect();
                Ok(first.map(&mut |_| combine(self, &leaves)))
            }
            _ => Err(self.too_dynamic()),
        }
    }

    /// `if condition { yes } else { no }`
    pub(super) fn select(&mut self, condition: &Term, yes: &Val, no: &Val) -> Flow<Val> {
        self.merge(&[yes, no], &mut |_, leaves| {
            condition.ite(leaves[0].1, leaves[leaves.len() - 1].1)
        })
    }

    pub(super) fn too_dynamic(&self) -> Stop {
        self.refuse(
            "a `&mut`, a closure or an iterator that could be one of several",
            "keep each in a variable of its own, and use it in each branch",
        )
    }
}
