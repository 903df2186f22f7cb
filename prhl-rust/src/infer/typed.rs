//! The output of inference: code in which every name is resolved and every expression has a type.
//!
//! It is as generic as its source. So what an operator, an index or a trait's method does is still open.

use super::definitions::Signature;
use super::promise::PureKey;
use super::types::Table;
use crate::resolve::Item;
use crate::tokens::Loc;
use crate::ty::{BinOp, Comparison, Dialect, Generics, Int, Mutability, Ty};

/// A function, a constant or a clause of a spec.
pub struct Body {
    pub dialect: Dialect,
    pub params: Vec<(Pat, Ty)>,
    pub value: Expr,
    pub locals: Vec<Local>,
    /// How many of the first locals the parameters bind.
    pub parameter_locals: usize,
    pub hints: Vec<Hint>,
    /// The statements that only some builds have.
    pub conditionals: Vec<Expr>,
    /// Resolves the types in all of these.
    pub table: Table,
    pub module: &'static crate::resolve::Module,
}

pub type LocalId = usize;
/// Names a scope that `return`, `break` or `continue` leaves.
pub type Label = usize;

#[derive(Clone)]
pub struct Local {
    pub name: String,
    pub ty: Ty,
    pub is_mutable: bool,
    pub at: Loc,
}

pub struct Hint {
    /// The label of its loop.
    pub label: Label,
    pub is_reverse: bool,
    pub claim: Expr,
    pub at: Loc,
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
    Local(LocalId),
    ConstParam(Ty),
    /// A tuple, a struct or a variant: its fields by index in the order written, and the value after `..`.
    Construct {
        variant: usize,
        fields: Vec<(usize, Expr)>,
        rest: Option<Box<Expr>>,
    },
    Array(Vec<Expr>),
    /// An array or a `Vec` of one value. The `Vec` has its length here.
    Repeat(Box<Expr>, Option<Box<Expr>>),
    Field(Box<Expr>, usize),
    Deref(Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    /// A place somewhere in or behind a value that is not modelled.
    Inside(Box<Expr>),
    /// The same, for a field that is known to be one, and so is a function of the value.
    ForeignField(Box<Expr>, PureKey),
    Borrow(Mutability, Box<Expr>),
    /// An argument that is borrowed mutably if it can be, for a method whose signature is not known.
    Receiver(Box<Expr>),
    Coerce(Box<Expr>),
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
    AssignOp {
        op: BinOp,
        place: Box<Expr>,
        value: Box<Expr>,
        is_strict: bool,
    },
    Compare(Comparison, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    /// The statements and the value.
    Block(Vec<Expr>, Option<Box<Expr>>),
    Unsafe(Box<Expr>),
    /// One of the body's conditionals.
    Conditional(usize),
    Let {
        pat: Pat,
        value: Option<Box<Expr>>,
        otherwise: Option<Box<Expr>>,
    },
    /// A `let` in a condition.
    Test(Pat, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    /// What an `Exit` to this label leaves. A loop is in one for `break`, and its body in one for `continue`.
    Labelled(Label, Box<Expr>),
    Exit(Label, Option<Box<Expr>>),
    /// `while`, or with no condition `loop`. Its label is the one that `break` leaves.
    Loop {
        label: Label,
        condition: Option<Box<Expr>>,
        body: Box<Expr>,
    },
    For {
        label: Label,
        pat: Pat,
        item: Ty,
        source: Box<Expr>,
        body: Box<Expr>,
    },
    /// `?`, with the label that it leaves and the type that it returns there.
    Try {
        operand: Box<Expr>,
        label: Label,
    },
    Closure(Box<Closure>),
    Call(Callee, Vec<Expr>),
    /// A method of `Iterator`. The callee is the library's, and the first argument is the receiver as it is.
    IteratorCall(Callee, Vec<Expr>),
    /// A call of an `async fn` that is not awaited on the spot.
    Future {
        call: Box<Expr>,
        is_unsafe: bool,
    },
    /// A call of a closure, which `is_once` uses up.
    Invoke {
        function: Box<Expr>,
        args: Vec<Expr>,
        is_once: bool,
    },
    /// A call that cannot be seen into, described for messages.
    Unseen(String, Vec<Expr>),
    /// A call that cannot be seen into and that the user vouches for, or a constant that cannot be seen.
    Pure(PureKey, Vec<Expr>),
    /// Evaluates any of the expressions, in any order.
    Maybe(Vec<Expr>),
    Choose,
    /// Whether a `cfg` condition holds.
    Cfg(String),
    Panic,
    Old(Box<Expr>),
    /// `forall` or `exists`, over the type of a local.
    Quantifier {
        is_universal: bool,
        local: LocalId,
        body: Box<Expr>,
    },
}

pub struct Arm {
    pub pat: Pat,
    pub guard: Option<Expr>,
    pub body: Expr,
    pub at: Loc,
}

pub struct Closure {
    pub params: Vec<(Pat, Ty)>,
    pub body: Expr,
    pub is_move: bool,
    /// Whether rustc may have made it an `FnOnce` because of a bound, so that each call is made on a copy.
    pub may_be_once: bool,
    /// The locals that are declared inside it.
    pub locals: std::ops::Range<LocalId>,
}

/// A function or a constant, with all its generic arguments. It may be a trait's declaration.
#[derive(Clone)]
pub struct Callee {
    pub item: &'static Item,
    pub generics: Generics,
    pub signature: Signature,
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
    /// A tuple, a struct or a variant of this type, with patterns for fields by their indices.
    Fields {
        ty: Ty,
        variant: usize,
        fields: Vec<(usize, Pat)>,
    },
    /// The patterns before `..`, that for the rest if there is a `..`, and those after.
    Slice {
        front: Vec<Pat>,
        rest: Option<Box<Pat>>,
        back: Vec<Pat>,
    },
    Or(Vec<Pat>),
    /// A pattern that may or may not match, with the locals that it binds, and whether one is a `ref mut`.
    Unseen {
        locals: Vec<LocalId>,
        lends: bool,
    },
}

impl Expr {
    pub fn new(kind: Kind, ty: Ty, at: Loc) -> Expr {
        Expr { kind, ty, at }
    }

    pub fn truth(value: bool, at: Loc) -> Expr {
        Expr::new(Kind::Literal(u8::from(value).into()), Ty::Bool, at)
    }

    /// An expression of another kind and type around this one, at the same place in the source.
    pub fn wrap(self, kind: impl FnOnce(Box<Expr>) -> Kind, ty: Ty) -> Expr {
        let at = self.at;
        Expr::new(kind(Box::new(self)), ty, at)
    }

    pub fn borrow(self, mutability: Mutability) -> Expr {
        let ty = self.ty.clone().reference(mutability);
        self.wrap(|place| Kind::Borrow(mutability, place), ty)
    }

    pub fn lend(self) -> Expr {
        self.wrap(Kind::Receiver, Ty::Unknown)
    }

    pub fn is_place(&self) -> bool {
        matches!(
            self.kind,
            Kind::Local(_)
                | Kind::Field(..)
                | Kind::Deref(_)
                | Kind::Index(..)
                | Kind::Inside(_)
                | Kind::ForeignField(..)
        )
    }
}

impl Pat {
    pub fn binding(local: LocalId) -> Pat {
        Pat::Bind {
            local,
            by_ref: None,
            also: Box::new(Pat::Wild),
        }
    }
}
