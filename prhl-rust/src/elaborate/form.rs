//! The explicit form: code at known types, in which nothing is left to the reader.
//!
//! Each call names one callee with all its generic arguments. Each read, borrow, dereference and conversion is a node.
//! The operators are the built-in ones. A closure is a record of its captures and a body that uses nothing else.

use super::built_in::BuiltIn;
pub use crate::infer::definitions::Signature;
pub use crate::infer::typed::{Label, Local, LocalId};
use crate::resolve::{Item, Module};
use crate::tokens::Loc;
use crate::ty::{BinOp, Comparison, Dialect, Field, Generics, Int, Mutability, Ty};
use std::rc::Rc;

/// A function, a constant or a clause of a spec.
pub struct Function {
    pub module: &'static Module,
    pub dialect: Dialect,
    pub params: Vec<(Pat, Ty)>,
    pub value: Expr,
    /// Those of its closures too.
    pub locals: Vec<Local>,
    pub hints: Vec<Hint>,
}

pub struct Hint {
    /// The label of its loop.
    pub label: Label,
    pub is_reverse: bool,
    pub claim: Expr,
    pub at: Loc,
}

/// A function or a constant at all its generic arguments.
#[derive(Clone)]
pub struct Instance {
    pub item: &'static Item,
    pub generics: Generics,
    pub signature: Signature,
    pub definition: Definition,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Definition {
    Body,
    BuiltIn(BuiltIn),
    /// It has no body, or it is a trait's and the impl is not known.
    Unseen,
}

pub struct Expr {
    pub kind: Kind,
    pub ty: Ty,
    pub at: Loc,
}

pub enum Kind {
    /// A number, a character or a truth value.
    Literal(Int),
    Bytes(Vec<u8>),
    /// A constant parameter of the annotated function.
    ConstParam(Rc<str>),
    /// A copy or a move of what is in a place.
    Read(Place),
    Borrow(Mutability, Place),
    /// A mutable borrow for code that is not seen, which may really take a shared one, or the value itself.
    Lend(Place),
    /// A copy of what is in a place, after which the place may hold anything.
    Surrender(Place),
    /// The same value, at a type that differs only in what is not modelled, in being unsized, or in a spec's integers.
    Convert(Box<Expr>),
    /// A tuple, a struct or a variant: its fields in the order written, and the value after `..`.
    Construct {
        variant: usize,
        fields: Vec<(Field, Expr)>,
        rest: Option<Box<Expr>>,
    },
    /// A value that will be dropped, with the destructors that may run. They may use any `&mut` in it, and may panic.
    Dropped(Box<Expr>, Vec<Instance>),
    Array(Vec<Expr>),
    /// An array or a `Vec` of one value. The `Vec` has its length here.
    Repeat(Box<Expr>, Option<Box<Expr>>),
    Cast(Box<Expr>),
    Not(Box<Expr>),
    /// Here and in the next two, `is_strict` makes overflow panic.
    Neg {
        operand: Box<Expr>,
        is_strict: bool,
    },
    Binary {
        op: BinOp,
        left: Box<Expr>,
        right: Box<Expr>,
        is_strict: bool,
    },
    /// The value is worked out before the place.
    AssignOp {
        op: BinOp,
        place: Place,
        value: Box<Expr>,
        is_strict: bool,
    },
    /// A comparison as std and `derive` make it. Of any other type, its result is unknown.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Assign(Place, Box<Expr>),
    /// The statements and the value.
    Block(Vec<Expr>, Option<Box<Expr>>),
    Unsafe(Box<Expr>),
    Let {
        pat: Pat,
        value: Option<Place>,
        otherwise: Option<Box<Expr>>,
    },
    /// A `let` in a condition.
    Test(Pat, Place),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Place, Vec<Arm>),
    /// What an `Exit` to this label leaves.
    Labelled(Label, Box<Expr>),
    Exit(Label, Box<Expr>),
    /// `while`, or with no condition `loop`. Its label is the one that `break` leaves.
    Loop {
        label: Label,
        condition: Option<Box<Expr>>,
        body: Box<Expr>,
    },
    /// The source is an iterator, or a `&mut` to one.
    For {
        label: Label,
        pat: Pat,
        source: Box<Expr>,
        body: Box<Expr>,
    },
    /// `?`. If the operand fails, any error is bound to the local, and `exit` leaves.
    Try {
        operand: Box<Expr>,
        error: Option<LocalId>,
        exit: Box<Expr>,
    },
    /// A range of numbers as an iterator.
    Iterate(Box<Expr>),
    /// A value, or a `&mut` to one, as the iterator that calls `next` on it.
    Drive {
        source: Box<Expr>,
        next: Instance,
    },
    /// The values of the captures, and the closure that they belong to.
    Closure(Vec<Expr>, Rc<Closure>),
    Call(Instance, Vec<Expr>),
    Invoke(Place, Vec<Expr>),
    /// A call that cannot be seen into, described for messages. Its arguments escape.
    Unseen(String, Vec<Expr>),
    /// A function of which all that is known is that it is one, by a symbol that no other has.
    Pure(String, Vec<Expr>),
    /// Evaluates any of the expressions, in any order.
    Maybe(Vec<Expr>),
    Choose,
    /// Whether a `cfg` condition holds.
    Cfg(String),
    Panic,
    /// `forall` or `exists`, over the type of a local.
    Quantifier {
        is_universal: bool,
        local: LocalId,
        body: Box<Expr>,
    },
}

pub struct Place {
    pub kind: Box<PlaceKind>,
    pub ty: Ty,
    pub at: Loc,
}

pub enum PlaceKind {
    Local(LocalId),
    /// A parameter as it was on entry, which a spec names inside `old(..)`.
    Entry(LocalId),
    Field(Place, Field),
    /// Through a reference or one of std's owning pointers.
    Deref(Place),
    /// An element or a range of a sequence.
    Index(Place, Expr),
    /// Somewhere in or behind a value that is not modelled, with the operands that select it.
    Inside(Mutability, Place, Vec<Expr>),
    Temporary(Mutability, Expr),
}

pub struct Arm {
    pub pat: Pat,
    pub guard: Option<Expr>,
    pub body: Expr,
    pub at: Loc,
}

pub struct Closure {
    pub captures: Vec<Capture>,
    pub params: Vec<(Pat, Ty)>,
    pub body: Expr,
}

pub struct Capture {
    /// The local by which the body knows it.
    pub local: LocalId,
    /// Whether the body changes it, so that the closure has state of its own.
    pub is_state: bool,
}

pub enum Pat {
    Wild,
    /// A local, whether it is a reference to what matched, and a pattern that must match too.
    Bind {
        local: LocalId,
        by_ref: Option<Mutability>,
        also: Box<Pat>,
    },
    Deref(Box<Pat>),
    /// Each comparison must hold between the value and the constant.
    Compare(Vec<(Comparison, Expr)>),
    Fields {
        variant: usize,
        fields: Vec<(Field, Pat)>,
    },
    /// The patterns before `..`, that for the rest if there is a `..`, and those after.
    Slice {
        front: Vec<Pat>,
        rest: Option<Box<Pat>>,
        back: Vec<Pat>,
    },
    Or(Vec<Pat>),
    /// A pattern that may or may not match. Its locals get unknown values, and with any, what it matches escapes.
    /// With `lends`, so does the place itself.
    Unseen {
        locals: Vec<LocalId>,
        lends: bool,
    },
}

impl Expr {
    pub fn new(kind: Kind, ty: Ty, at: Loc) -> Expr {
        Expr { kind, ty, at }
    }

    pub fn unit(at: Loc) -> Expr {
        Expr::new(Kind::Block(Vec::new(), None), Ty::UNIT, at)
    }

    /// An expression of another kind and type around this one, at the same place in the source.
    pub fn wrap(self, kind: impl FnOnce(Box<Expr>) -> Kind, ty: Ty) -> Expr {
        let at = self.at;
        Expr::new(kind(Box::new(self)), ty, at)
    }

    pub fn converted(self, ty: &Ty) -> Expr {
        if self.ty == *ty {
            self
        } else {
            self.wrap(Kind::Convert, ty.clone())
        }
    }

    pub fn temporary(self, mutability: Mutability) -> Place {
        let (ty, at) = (self.ty.clone(), self.at);
        Place::new(PlaceKind::Temporary(mutability, self), ty, at)
    }

    /// Whether evaluating it certainly assigns to nothing.
    pub fn is_simple(&self) -> bool {
        match &self.kind {
            Kind::Literal(_) | Kind::ConstParam(_) | Kind::Choose => true,
            Kind::Read(place) | Kind::Borrow(Mutability::Shared, place) => place.is_simple(),
            Kind::Cast(operand) | Kind::Not(operand) | Kind::Neg { operand, .. } => {
                operand.is_simple()
            }
            Kind::Binary { left, right, .. }
            | Kind::Compare(_, left, right)
            | Kind::And(left, right)
            | Kind::Or(left, right) => right.is_simple() && left.is_simple(),
            Kind::Convert(operand) => operand.ty.is_scalar() && operand.is_simple(),
            _ => false,
        }
    }
}

impl Place {
    pub fn new(kind: PlaceKind, ty: Ty, at: Loc) -> Place {
        Place {
            kind: Box::new(kind),
            ty,
            at,
        }
    }

    pub fn read(self) -> Expr {
        let (ty, at) = (self.ty.clone(), self.at);
        Expr::new(Kind::Read(self), ty, at)
    }

    pub fn borrow(self, mutability: Mutability) -> Expr {
        let (ty, at) = (self.ty.clone().reference(mutability), self.at);
        Expr::new(Kind::Borrow(mutability, self), ty, at)
    }

    /// What the reference or the owning pointer in this place leads to.
    pub fn pointee(self) -> Place {
        let (ty, at) = (self.ty.pointee().expect("it is a pointer").clone(), self.at);
        Place::new(PlaceKind::Deref(self), ty, at)
    }

    /// Whether finding it certainly assigns to nothing.
    pub fn is_simple(&self) -> bool {
        match &*self.kind {
            PlaceKind::Local(_) | PlaceKind::Entry(_) => true,
            PlaceKind::Field(base, _) | PlaceKind::Deref(base) => base.is_simple(),
            PlaceKind::Index(base, index) => index.is_simple() && base.is_simple(),
            PlaceKind::Temporary(Mutability::Shared, value) => value.is_simple(),
            PlaceKind::Inside(..) | PlaceKind::Temporary(..) => false,
        }
    }
}

impl Pat {
    /// Whether it may borrow a part of the matched place mutably, and not only what a reference in it leads to.
    pub fn borrows_mutably(&self) -> bool {
        match self {
            Pat::Bind { by_ref, also, .. } => {
                *by_ref == Some(Mutability::Mutable) || also.borrows_mutably()
            }
            Pat::Fields { fields, .. } => fields.iter().any(|(_, field)| field.borrows_mutably()),
            Pat::Slice { front, rest, back } => front
                .iter()
                .chain(rest.as_deref())
                .chain(back)
                .any(Pat::borrows_mutably),
            Pat::Or(cases) => cases.iter().any(Pat::borrows_mutably),
            Pat::Unseen { lends, .. } => *lends,
            Pat::Wild | Pat::Deref(_) | Pat::Compare(_) => false,
        }
    }

    pub fn has_unseen_part(&self) -> bool {
        match self {
            Pat::Bind { also: inner, .. } | Pat::Deref(inner) => inner.has_unseen_part(),
            Pat::Fields { fields, .. } => fields.iter().any(|(_, field)| field.has_unseen_part()),
            Pat::Slice { front, rest, back } => front
                .iter()
                .chain(rest.as_deref())
                .chain(back)
                .any(Pat::has_unseen_part),
            Pat::Or(cases) => cases.iter().any(Pat::has_unseen_part),
            Pat::Unseen { .. } => true,
            Pat::Wild | Pat::Compare(_) => false,
        }
    }

    pub fn binding(local: LocalId) -> Pat {
        Pat::Bind {
            local,
            by_ref: None,
            also: Box::new(Pat::Wild),
        }
    }
}
