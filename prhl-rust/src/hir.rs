//! Typed code, with every name resolved and every borrow, dereference and coercion written out.

use crate::check::Table;
use crate::resolve::Item;
use crate::tokens::Loc;
use crate::ty::Ty;
use prhl_core::Int;
use std::rc::Rc;

/// Whose rules some code follows.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Rust,
    /// Arithmetic is exact.
    Spec,
    /// The model of std: a spec's arithmetic, with statements.
    Library,
}

/// A function, a constant or a clause of a spec.
pub struct Body {
    pub dialect: Dialect,
    pub params: Vec<(Pat, Ty)>,
    pub value: Expr,
    pub locals: Vec<Local>,
    pub hints: Vec<Hint>,
    /// Resolves the types in all of these.
    pub table: Table,
}

#[derive(Clone)]
pub struct Local {
    pub name: String,
    pub ty: Ty,
    pub mutable: bool,
    pub at: Loc,
}

pub struct Hint {
    /// The label of its loop.
    pub label: usize,
    pub reverse: bool,
    pub claim: Expr,
    pub at: Loc,
}

/// The label that `return` leaves.
pub const RETURN: usize = 0;

pub struct Expr {
    pub kind: Kind,
    pub ty: Ty,
    pub at: Loc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

pub enum Kind {
    /// A number, a character or a truth value.
    Literal(Int),
    Bytes(Vec<u8>),
    Local(usize),
    /// A constant argument of the function's.
    Generic(Ty),
    /// A tuple, or a variant: the fields with their places, in the order written, and the value after `..`.
    Construct(usize, Vec<(usize, Expr)>, Option<Box<Expr>>),
    Array(Vec<Expr>),
    /// An array or a `Vec` of one value. The `Vec` has its length here.
    Repeat(Box<Expr>, Option<Box<Expr>>),
    Field(Box<Expr>, usize),
    Deref(Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    /// A place somewhere in or behind a value that is not modelled, with the operands that select it.
    Inside(Box<Expr>, Vec<Expr>),
    Borrow(bool, Box<Expr>),
    /// A borrow that is mutable if the place allows it, for a method whose signature is not known.
    Receiver(Box<Expr>),
    Coerce(Box<Expr>),
    Cast(Box<Expr>),
    Not(Box<Expr>),
    /// Here and in the next two, the flag makes overflow panic.
    Neg(bool, Box<Expr>),
    Binary(BinOp, bool, Box<Expr>, Box<Expr>),
    AssignOp(BinOp, bool, Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    /// The statements and the value.
    Block(Vec<Expr>, Option<Box<Expr>>),
    /// A `let` statement, with its value and its `else`.
    Let(Pat, Option<Box<Expr>>, Option<Box<Expr>>),
    /// A `let` in a condition.
    Test(Pat, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    /// What an `Exit` to this label leaves. A loop is in one for `break`, and its body in the next for `continue`.
    Labelled(usize, Box<Expr>),
    Exit(usize, Option<Box<Expr>>),
    /// `while`, or with no condition `loop`, with the label that `break` leaves.
    Loop(usize, Option<Box<Expr>>, Box<Expr>),
    For(usize, Pat, Box<Expr>, Box<Expr>),
    /// `?`, with the label that it leaves and the type that it returns there.
    Try(Box<Expr>, usize, Ty),
    Closure(Rc<Closure>),
    Call(Callee, Vec<Expr>),
    /// A call of a closure.
    Invoke(Box<Expr>, Vec<Expr>),
    /// A call that cannot be seen into, described for messages.
    Unseen(String, Vec<Expr>),
    /// A call of a function that the user vouches for, by a name that identifies it.
    Pure(String, Vec<Expr>),
    /// Evaluates any of the expressions, in any order.
    Maybe(Vec<Expr>),
    Choose,
    /// `cfg!`, by its condition.
    Cfg(String),
    Panic,
    Old(Box<Expr>),
    /// `forall` (true) or `exists`, over the type of a local.
    Quantifier(bool, usize, Box<Expr>),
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
    /// The outer locals that it mentions.
    pub captures: Vec<usize>,
}

/// A function or a constant, of the crate's or the library's, with its generics filled in.
#[derive(Clone)]
pub struct Callee {
    pub item: &'static Item,
    pub generics: Vec<(String, Ty)>,
    pub params: Vec<Ty>,
    pub result: Ty,
}

pub enum Pat {
    Wild,
    /// A local, whether it is a reference (and a mutable one) to what matched, and a pattern that must match too.
    Bind(usize, Option<bool>, Box<Pat>),
    Deref(Box<Pat>),
    /// Each comparison must hold between the value and the constant.
    Compare(Vec<(Comparison, Expr)>),
    /// A tuple, or a variant.
    Fields(usize, Vec<(usize, Pat)>),
    /// The patterns before `..`, that for the rest if there is a `..`, and those after.
    Slice(Vec<Pat>, Option<Box<Pat>>, Vec<Pat>),
    Or(Vec<Pat>),
    /// A pattern on a value that is not modelled, with the locals that it binds, and whether one is a `ref mut`.
    Unseen(Vec<usize>, bool),
}

impl Callee {
    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Callee {
        let generics = self
            .generics
            .iter()
            .map(|(name, ty)| (name.clone(), f(ty)))
            .collect();
        Callee {
            item: self.item,
            generics,
            params: self.params.iter().map(&mut *f).collect(),
            result: f(&self.result),
        }
    }

    pub fn generic(&self, name: &str) -> Option<&Ty> {
        self.generics
            .iter()
            .rfind(|(own, _)| own == name)
            .map(|(_, ty)| ty)
    }
}

impl Expr {
    pub fn is_place(&self) -> bool {
        matches!(
            self.kind,
            Kind::Local(_) | Kind::Field(..) | Kind::Deref(_) | Kind::Index(..) | Kind::Inside(..)
        )
    }

    /// Whether evaluating it certainly assigns to nothing.
    pub fn is_simple(&self) -> bool {
        match &self.kind {
            Kind::Literal(_) | Kind::Local(_) | Kind::Generic(_) | Kind::Choose => true,
            Kind::Field(a, _) | Kind::Deref(a) | Kind::Cast(a) | Kind::Not(a) | Kind::Neg(_, a) => {
                a.is_simple()
            }
            Kind::Binary(_, _, a, b)
            | Kind::Compare(_, a, b)
            | Kind::Index(a, b)
            | Kind::And(a, b)
            | Kind::Or(a, b) => b.is_simple() && a.is_simple(),
            Kind::Coerce(a) => a.ty.is_scalar() && a.is_simple(),
            _ => false,
        }
    }
}
