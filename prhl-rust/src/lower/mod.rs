//! Lowers [HIR](crate::hir) to a triple in the paper's language. The kernel cannot check this step, so it is trusted.
//!
//! Evaluating an expression emits commands and gives a [`Val`] whose terms keep their values from then on. A panic is
//! `assume false`, helpers are inlined, and what is not seen is a `havoc`.

mod arithmetic;
mod built_in;
mod call;
mod code;
mod compare;
mod control;
mod convert;
mod expr;
mod iter;
mod loops;
mod memory;
mod pattern;
mod sequence;
mod shape;
mod site;
mod spec;
mod value;

pub use site::{Site, SiteKind};
pub use spec::{Lowered, Mode, Subject, constant, lower};
pub use value::Val;

use crate::failure::Failure;
use crate::hir::{Body, Dialect, Expr};
use crate::limits;
use crate::resolve::Item;
use crate::session::Session;
use crate::tokens::Loc;
use crate::ty::Ty;
use code::Stmt;
use prhl_core::frontend::{Hint, Input};
use prhl_core::{Cmd, Term};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use value::Place;

/// Why an expression gives no value.
pub enum Stop {
    /// No run gets past it.
    Diverged,
    /// It cannot be modelled. A call that it is in becomes an unseen one.
    Refused(Failure),
    /// A limit was passed.
    Fatal(Failure),
    /// The variable with this name turns out to be volatile, so lowering must start again.
    Again(String),
}

pub type Flow<T> = Result<T, Stop>;

/// One activation of a body.
pub struct Frame {
    body: Rc<Body>,
    dialect: Dialect,
    locals: RefCell<Vec<Option<Place>>>,
    /// The parameters as they were on entry, for `old`.
    entry: Vec<Option<Place>>,
}

impl Frame {
    fn new(body: &Rc<Body>, entry: Vec<Option<Place>>) -> Rc<Frame> {
        Rc::new(Frame {
            body: body.clone(),
            dialect: body.dialect,
            locals: vec![None; body.locals.len()].into(),
            entry,
        })
    }

    /// A copy for evaluating a spec in.
    fn for_spec(&self) -> Rc<Frame> {
        Rc::new(Frame {
            body: self.body.clone(),
            dialect: Dialect::Spec,
            locals: self.locals.clone(),
            entry: self.entry.clone(),
        })
    }

    fn ty(&self, ty: &Ty) -> Ty {
        self.body.table.resolve(ty)
    }

    fn place(&self, local: usize) -> Option<Place> {
        self.locals.borrow()[local].clone()
    }
}

pub struct Lowerer<'a> {
    session: &'a Session<'a>,
    /// The function whose spec is being lowered, unless this is a constant.
    subject: Option<(&'a Subject<'a>, Mode)>,
    frame: Rc<Frame>,
    /// The statements of the innermost block so far.
    code: Vec<Stmt>,
    scopes: Vec<control::Scope>,
    /// The helpers that are being inlined.
    calls: Vec<&'static Item>,
    /// The user's expression that is being lowered, and the annotated function's that led to it.
    at: Loc,
    anchor: Loc,
    in_spec: bool,
    /// How many copies of the current code are being made, by unrolling the loops around it.
    copies: usize,
    expressions: usize,

    /// How often each name has been used, and the order in which the variables were made.
    names: HashMap<String, u32>,
    births: HashMap<Term, usize>,
    /// The variables that may be assigned more than once, and some terms that mention none of them.
    mutable: HashSet<Term>,
    settled: HashSet<Term>,
    /// The variables whose arrays are written, or that hold an iterator which code that is not seen can move on.
    volatile: HashSet<String>,
    /// The positions of such iterators.
    forgotten: HashSet<Term>,

    sites: Vec<Site>,
    hints: Vec<(Hint, Loc)>,
    inputs: Vec<Input>,
    /// The strings among the inputs.
    strings: Vec<Val>,
    /// Each `cfg` condition, and the input that says whether it holds.
    configuration: Vec<(String, Term)>,
    /// See [`Lowered::left_out`].
    left_out: Option<u8>,
}

impl<'a> Lowerer<'a> {
    fn new(session: &'a Session<'a>, frame: Rc<Frame>, volatile: HashSet<String>) -> Lowerer<'a> {
        let at = frame.body.value.at;
        Lowerer {
            session,
            subject: None,
            frame,
            code: Vec::new(),
            scopes: Vec::new(),
            calls: Vec::new(),
            at,
            anchor: at,
            in_spec: false,
            copies: 1,
            expressions: 0,
            names: HashMap::new(),
            births: HashMap::new(),
            mutable: HashSet::new(),
            settled: HashSet::new(),
            volatile,
            forgotten: HashSet::new(),
            sites: Vec::new(),
            hints: Vec::new(),
            inputs: Vec::new(),
            strings: Vec::new(),
            configuration: Vec::new(),
            left_out: None,
        }
    }

    fn ty(&self, ty: &Ty) -> Ty {
        self.frame.ty(ty)
    }

    fn emit(&mut self, cmd: Cmd) {
        self.code.push(Stmt::Do(cmd));
    }

    /// Ends the runs in which the condition is false, as a panic does.
    fn assume(&mut self, condition: &Term) {
        if condition.as_bool() != Some(true) {
            self.emit(Cmd::assume(condition));
        }
    }

    fn panic<T>(&mut self) -> Flow<T> {
        self.assume(&Term::bool(false));
        Err(Stop::Diverged)
    }

    fn refuse(&self, construct: &str, help: &str) -> Stop {
        Stop::Refused(Failure::unsupported(self.anchor, construct, help))
    }

    /// Lowers an expression, which messages then point at if it is the user's.
    fn located<T>(&mut self, expr: &Expr, lower: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.expressions += 1;
        if self.expressions > limits::EXPRESSIONS {
            let what = format!(
                "a function that comes to more than {} expressions with its helpers",
                limits::EXPRESSIONS
            );
            return Err(Stop::Fatal(limits::exceeded(self.anchor, what)));
        }
        let outer = (self.at, self.anchor);
        if self.frame.dialect != Dialect::Library {
            self.at = expr.at;
            self.anchor = if self.calls.iter().all(|item| item.in_library()) {
                expr.at
            } else {
                self.anchor
            };
        }
        let result = lower(self);
        (self.at, self.anchor) = outer;
        result
    }

    fn in_frame<T>(&mut self, frame: Rc<Frame>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame, frame);
        let result = lower(self);
        self.frame = outer;
        result
    }

    /// Lowers something into a block of its own. The value is `None` if no run gets to the block's end.
    fn block<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<(Vec<Stmt>, Option<T>)> {
        let outer = std::mem::take(&mut self.code);
        let result = lower(self);
        let code = std::mem::replace(&mut self.code, outer);
        match result {
            Ok(value) => Ok((code, Some(value))),
            Err(Stop::Diverged) => Ok((code, None)),
            Err(stop) => Err(stop),
        }
    }

    /// The variables that a program assigns, among those made before the `births`th.
    fn assigned_before(&self, program: &Cmd, births: usize) -> Vec<Term> {
        program
            .assigned()
            .into_iter()
            .filter(|var| self.births.get(var).is_some_and(|&birth| birth < births))
            .collect()
    }
}
