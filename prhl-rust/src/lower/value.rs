//! Rust values as trees of terms, and slots as trees of variables.

use super::Frame;
use super::iter::Stream;
use crate::elaborate::form;
use crate::ty::Ty;
use prhl_core::{Sort, Term, Value};
use std::rc::Rc;

/// The parts of an enum's record. Those of its variants follow the tag.
const TAG: usize = 0;
/// The parts of a sequence's record.
const CELLS: usize = 0;
const START: usize = 1;
const LEN: usize = 2;

/// The variants of `Option` and `Result`, as the library declares them.
pub const NONE: usize = 0;
pub const SOME: usize = 1;
pub const OK: usize = 0;
pub const ERR: usize = 1;

/// A shared reference or an owning pointer is the value that it points to, since nothing else can change that.
#[derive(Clone)]
pub enum Val {
    /// The fields of a variant that the value certainly is not.
    Absent,
    /// A number, a truth value or an opaque value's identity. Inside a sequence it is an array of them.
    Scalar(Term),
    /// A tuple or a struct, an enum's tag and variants, or a sequence's cells, its start among them and its length.
    /// A closure that is an input is the record of the one value that it returns.
    Record(Vec<Val>),
    /// A `&mut` that leads to one known slot.
    Mut(Rc<Loan>),
    /// A closure and its captures.
    Closure(Rc<Code>, Vec<Val>),
    /// An iterator, and the indices at which what is left of it starts and ends.
    Iter(Rc<Stream>, [Term; 2]),
    /// A value of which nothing is remembered, with the site that it came from. Whatever it could change has escaped.
    Untracked(Option<usize>),
}

pub struct Loan {
    pub slot: Slot,
    /// The type of what is in the slot.
    pub ty: Ty,
}

/// A closure's code, and the frame that it was made in, of which it uses no local.
pub struct Code {
    pub(super) closure: Rc<form::Closure>,
    pub(super) origin: Frame,
}

/// Where a value is kept.
#[derive(Clone)]
pub struct Slot {
    pub tree: Val,
    /// The indices that select this slot in the tree's arrays, outermost first.
    pub indices: Vec<Term>,
    /// For a part of a sequence, its start and its length.
    pub window: Option<(Term, Term)>,
    /// If it can be written, the name of the variable that it is in.
    pub owner: Option<Rc<str>>,
}

impl Val {
    pub const UNIT: Val = Val::Record(Vec::new());

    pub fn truth(holds: bool) -> Val {
        Val::Scalar(Term::bool(holds))
    }

    pub fn sequence(cells: Val, start: Term, len: Term) -> Val {
        Val::Record(vec![cells, Val::Scalar(start), Val::Scalar(len)])
    }

    pub fn of_enum(tag: Term, variants: Vec<Val>) -> Val {
        Val::Record([vec![Val::Scalar(tag)], variants].concat())
    }

    /// One of `count` variants, with its fields.
    pub fn of_variant(index: usize, count: usize, fields: Vec<Val>) -> Val {
        let mut variants = vec![Val::Absent; count];
        variants[index] = Val::Record(fields);
        Val::of_enum(Term::int(index), variants)
    }

    pub fn loan(slot: Slot, ty: &Ty) -> Val {
        Val::Mut(Rc::new(Loan {
            slot,
            ty: ty.clone(),
        }))
    }

    pub fn term(&self) -> &Term {
        let Val::Scalar(term) = self else {
            panic!("a scalar was expected")
        };
        term
    }

    /// A field of a tuple, a struct or a variant, or a closure's capture.
    pub fn field(&self, index: usize) -> &Val {
        match self {
            Val::Record(parts) | Val::Closure(_, parts) => &parts[index],
            Val::Absent => self,
            _ => panic!("a record was expected"),
        }
    }

    pub fn tag(&self) -> &Term {
        self.field(TAG).term()
    }

    /// The record of a variant's fields.
    pub fn variant(&self, index: usize) -> &Val {
        self.field(TAG + 1 + index)
    }

    /// Whether an enum is a variant. One whose fields are absent it cannot be.
    pub fn is_variant(&self, index: usize) -> Term {
        if let Val::Absent = self.variant(index) {
            return Term::bool(false);
        }
        // A tag with two values is tested in one way only, so that the two tests are each other's negation.
        if index == 1 && Sort::between(0, 1).includes(self.tag().sort()) {
            return self.tag().equals(&Term::int(0)).not();
        }
        self.tag().equals(&Term::int(index))
    }

    pub fn cells(&self) -> &Val {
        self.field(CELLS)
    }

    pub fn start(&self) -> &Term {
        self.field(START).term()
    }

    pub fn length(&self) -> &Term {
        self.field(LEN).term()
    }

    /// The element of a sequence at an index from its start.
    pub fn element(&self, index: &Term) -> Val {
        let at = self.start().add(index);
        self.cells().map(&mut |cells| cells.select(&at))
    }

    /// What is left of an iterator, and the index at which that starts.
    pub(super) fn stream(&self) -> Option<(Rc<Stream>, &Term)> {
        let Val::Iter(stream, [start, end]) = self else {
            return None;
        };
        if stream.end == *end {
            return Some((stream.clone(), start));
        }
        Some((
            Rc::new(Stream {
                end: end.clone(),
                ..(**stream).clone()
            }),
            start,
        ))
    }

    /// The items that are left of an iterator, as a sequence, if it is an input.
    pub fn listing(&self) -> Option<Val> {
        let Val::Iter(stream, [start, end]) = self else {
            return None;
        };
        Some(Val::sequence(
            stream.cells.clone()?,
            start.clone(),
            end.sub(start).greatest(&Term::int(0)),
        ))
    }

    /// The value behind any `&mut`s.
    pub fn peeled(&self) -> Val {
        if let Val::Mut(loan) = self {
            loan.slot.get().peeled()
        } else {
            self.clone()
        }
    }

    pub fn map(&self, f: &mut dyn FnMut(&Term) -> Term) -> Val {
        match self {
            Val::Scalar(term) => Val::Scalar(f(term)),
            Val::Record(parts) => Val::Record(parts.iter().map(|part| part.map(f)).collect()),
            Val::Closure(code, captures) => Val::Closure(
                code.clone(),
                captures.iter().map(|part| part.map(f)).collect(),
            ),
            Val::Iter(stream, ends) => Val::Iter(stream.clone(), ends.each_ref().map(f)),
            Val::Absent | Val::Mut(_) | Val::Untracked(_) => self.clone(),
        }
    }

    pub fn leaves(&self) -> Vec<Term> {
        fn add(value: &Val, leaves: &mut Vec<Term>) {
            match value {
                Val::Scalar(term) => leaves.push(term.clone()),
                Val::Iter(_, ends) => leaves.extend(ends.clone()),
                Val::Record(parts) | Val::Closure(_, parts) => {
                    parts.iter().for_each(|part| add(part, leaves))
                }
                Val::Absent | Val::Mut(_) | Val::Untracked(_) => {}
            }
        }
        let mut leaves = Vec::new();
        add(self, &mut leaves);
        leaves
    }

    /// Whether it, or a field or a capture in it, passes a test.
    pub fn any(&self, test: &dyn Fn(&Val) -> bool) -> bool {
        test(self)
            || matches!(self, Val::Record(parts) | Val::Closure(_, parts) if parts.iter().any(|part| part.any(test)))
    }

    /// Whether it is a `&mut`, a closure or an iterator, which is followed as the program is lowered.
    pub fn is_handle(&self) -> bool {
        matches!(self, Val::Mut(_) | Val::Closure(..) | Val::Iter(..))
    }

    pub fn has_handle(&self) -> bool {
        self.any(&Val::is_handle)
    }

    /// Whether the two are certainly the same, term for term.
    pub fn is(&self, other: &Val) -> bool {
        let are_all =
            |a: &[Val], b: &[Val]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is(b));
        match (self, other) {
            (Val::Absent, Val::Absent) | (Val::Untracked(_), Val::Untracked(_)) => true,
            (Val::Scalar(a), Val::Scalar(b)) => a == b,
            (Val::Record(a), Val::Record(b)) => are_all(a, b),
            (Val::Mut(a), Val::Mut(b)) => {
                let (x, y) = (&a.slot, &b.slot);
                Rc::ptr_eq(a, b)
                    || (x.owner == y.owner
                        && x.indices == y.indices
                        && x.window == y.window
                        && x.tree.is(&y.tree))
            }
            (Val::Closure(a, x), Val::Closure(b, y)) => {
                Rc::ptr_eq(&a.closure, &b.closure) && are_all(x, y)
            }
            (Val::Iter(a, x), Val::Iter(b, y)) => Rc::ptr_eq(a, b) && x == y,
            _ => false,
        }
    }
}

pub fn default_term(sort: &Sort) -> Term {
    Value::default_of(sort).term()
}

impl Slot {
    /// A slot that holds a value for good.
    pub fn of(value: Val) -> Slot {
        Slot {
            tree: value,
            indices: Vec::new(),
            window: None,
            owner: None,
        }
    }

    pub fn field(&self, index: usize) -> Slot {
        Slot {
            tree: self.tree.field(index).clone(),
            indices: self.indices.clone(),
            window: None,
            owner: self.owner.clone(),
        }
    }

    pub fn variant(&self, index: usize) -> Slot {
        self.field(TAG + 1 + index)
    }

    pub fn cells(&self) -> Slot {
        self.field(CELLS)
    }

    pub fn length(&self) -> Slot {
        self.field(LEN)
    }

    /// Its value now, which may mention variables that change later.
    pub fn get(&self) -> Val {
        let value = if self.indices.is_empty() {
            self.tree.clone()
        } else {
            self.tree.map(&mut |leaf| self.select(leaf))
        };
        match &self.window {
            Some((start, len)) => Val::sequence(value.cells().clone(), start.clone(), len.clone()),
            None => value,
        }
    }

    /// This slot's cell in one of its tree's arrays.
    pub fn select(&self, leaf: &Term) -> Term {
        self.indices
            .iter()
            .fold(leaf.clone(), |array, index| array.select(index))
    }

    /// A sequence's start and length now.
    pub fn bounds(&self) -> (Term, Term) {
        self.window.clone().unwrap_or_else(|| {
            (
                self.select(self.tree.start()),
                self.select(self.tree.length()),
            )
        })
    }

    /// The element of a sequence at an index into its cells.
    pub fn cell(&self, index: Term) -> Slot {
        let mut slot = self.cells();
        slot.indices.push(index);
        slot
    }

    pub fn read_only(self) -> Slot {
        Slot {
            owner: None,
            ..self
        }
    }
}
