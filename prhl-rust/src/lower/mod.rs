//! The last stage: turns the explicit form into a triple in the paper's language. The kernel cannot check this step.
//!
//! Evaluating an expression emits commands and gives a [`Val`], a tree of terms. A panic is `assume false`, helpers are
//! inlined, and what is not seen is a `havoc`. Each file has one family of constructs, as functions over a [`Lowerer`].

mod arithmetic;
mod built_in;
mod call;
mod closure;
mod code;
mod compare;
mod configuration;
mod contract;
mod control;
mod convert;
mod escape;
mod expr;
mod iter;
mod loops;
mod merge;
mod pattern;
mod place;
mod pointers;
mod recurrence;
mod recursion;
mod scan;
mod sequence;
mod shape;
mod site;
mod spec;
mod storage;
#[cfg(test)]
mod tests;
mod validity;
mod value;
mod variables;

pub use call::PROMISED;
pub use configuration::Condition;
pub use site::{Site, SiteKind, Unseen};
pub use spec::{Clause, Lowered, Mode, Subject, constant, lower};
pub use value::Val;

use crate::elaborate::Program;
use crate::elaborate::form::LocalId;
use crate::failure::Failure;
use crate::limits;
use crate::resolve::Item;
use crate::tokens::Loc;
use crate::ty::{Dialect, IntTy, Ty};
use crate::validate::{Valid, Validated};
use code::Stmt;
use prhl_core::frontend::{Hint, Input};
use prhl_core::{Cmd, Machine, Term};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use value::Slot;

/// Why an expression gives no value.
enum Stop {
    /// No run gets past it.
    Diverged,
    /// It cannot be modelled. A call that it is in becomes an unseen one.
    Refused(Failure),
    /// A limit was passed, or the spec is at fault.
    Fatal(Failure),
    /// A variable turns out to need another kind of storage, so lowering must start again.
    Again(storage::Need),
}

type Flow<T> = Result<T, Stop>;

/// One activation of a function or of a closure in it.
struct Frame {
    function: Valid,
    dialect: Dialect,
    locals: RefCell<Vec<Option<Slot>>>,
    /// The parameters as they were on entry, for `old`.
    entry: Rc<[Option<Slot>]>,
    /// Whether it is the annotated function's.
    is_annotated: bool,
    in_unsafe: Cell<bool>,
    /// The calls that led to its function, with that one. A closure's are those of the function that made it.
    callers: Rc<[&'static Item]>,
}

/// What the goal has besides its triple.
#[derive(Default)]
struct Findings {
    sites: Vec<Site>,
    hints: Vec<(Hint, Loc)>,
    inputs: Vec<Input>,
    configuration: Vec<Condition>,
    /// See [`Lowered::left_out`].
    left_out: Option<u8>,
    uses_contract: bool,
    recurs: bool,
    /// How many operations may have written through a raw pointer.
    pointer_uses: usize,
    /// The variables of the sets and maps among the inputs.
    listings: Vec<Term>,
    /// How often the library has called one of the user's impls, such as a `clone`.
    impl_calls: usize,
    /// The site that every counterexample hangs on, since the model has values that Rust may not.
    approximation: Option<usize>,
    /// By their symbols, whether recursive helpers depend on their arguments alone.
    functions: HashMap<String, bool>,
}

struct Lowerer<'a> {
    validated: &'a Validated<'a>,
    /// The function whose spec is being lowered, unless this is a constant.
    subject: Option<&'a Subject>,
    mode: Mode,
    frame: Rc<Frame>,
    /// The statements of the innermost block so far.
    code: Vec<Stmt>,
    scopes: Vec<control::Scope>,
    /// The functions that are being inlined.
    calls: Vec<&'static Item>,
    /// The user's expression that is being lowered, and the annotated function's that led to it.
    at: Loc,
    anchor: Loc,
    in_spec: bool,
    /// How many copies of the current code are being made, by unrolling the loops around it.
    copies: usize,
    expressions: usize,
    /// The outermost call into another crate that is being inlined, and the count of expressions before it.
    foreign_call: Option<(&'static Item, usize)>,
    variables: variables::Variables,
    storage: storage::Storage,
    /// What the operands so far have scrambled, and must [again](escape::scramble_again).
    scrambled: Vec<escape::Scrambled>,
    probe: Option<recurrence::Probe>,
    findings: Findings,
}

fn machine(ty: IntTy) -> Machine {
    Machine {
        bits: ty.bits,
        signed: ty.signed,
    }
}

impl Frame {
    fn new(function: &Valid) -> Frame {
        Frame {
            function: function.clone(),
            dialect: function.dialect,
            locals: RefCell::new(vec![None; function.locals.len()]),
            entry: Rc::new([]),
            is_annotated: false,
            in_unsafe: Cell::new(false),
            callers: Rc::new([]),
        }
    }

    /// A frame of the same function, with no local bound.
    fn sibling(&self) -> Frame {
        let in_unsafe = self.in_unsafe.clone();
        Frame {
            dialect: self.dialect,
            entry: self.entry.clone(),
            is_annotated: self.is_annotated,
            callers: self.callers.clone(),
            in_unsafe,
            ..Frame::new(&self.function)
        }
    }

    /// A copy for evaluating a hint in.
    fn for_spec(&self) -> Rc<Frame> {
        Rc::new(Frame {
            dialect: Dialect::Spec,
            locals: self.locals.clone(),
            ..self.sibling()
        })
    }

    fn slot(&self, local: LocalId) -> Option<Slot> {
        self.locals.borrow()[local].clone()
    }

    fn bind(&self, local: LocalId, slot: Slot) {
        self.locals.borrow_mut()[local] = Some(slot);
    }

    fn ty(&self, local: LocalId) -> &Ty {
        &self.function.locals[local].ty
    }
}

impl<'a> Lowerer<'a> {
    fn new(validated: &'a Validated<'a>, frame: Frame, storage: storage::Storage) -> Lowerer<'a> {
        let at = frame.function.value.at;
        Lowerer {
            validated,
            subject: None,
            mode: Mode::default(),
            frame: Rc::new(frame),
            code: Vec::new(),
            scopes: Vec::new(),
            calls: Vec::new(),
            at,
            anchor: at,
            in_spec: false,
            copies: 1,
            expressions: 0,
            foreign_call: None,
            variables: Default::default(),
            storage,
            scrambled: Vec::new(),
            probe: None,
            findings: Findings::default(),
        }
    }

    fn program(&self) -> &'a Program<'a> {
        self.validated.program
    }

    fn usize(&self) -> Machine {
        Machine {
            bits: self.program().definitions.pointer_width,
            signed: false,
        }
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

    /// Tells the solver something that is true of every real run.
    fn fact(&mut self, fact: &Term) {
        if fact.as_bool() != Some(true) {
            self.code.push(Stmt::Fact(fact.clone()));
        }
    }

    /// Marks a point that no real run gets to.
    fn unreachable<T>(&mut self) -> Flow<T> {
        self.fact(&Term::bool(false));
        Err(Stop::Diverged)
    }

    fn panic<T>(&mut self) -> Flow<T> {
        self.assume(&Term::bool(false));
        Err(Stop::Diverged)
    }

    fn refuse<T>(&self, construct: &str, help: &str) -> Flow<T> {
        Err(Stop::Refused(Failure::unsupported(
            self.anchor,
            construct,
            help,
        )))
    }

    /// A term that keeps the value which this one has now.
    fn keep(&mut self, term: &Term) -> Term {
        if !self.variables.must_be_copied(term) {
            return term.clone();
        }
        let copy = self.variables.add("t", term.sort().clone());
        self.emit(Cmd::assign(&copy, term));
        copy
    }

    fn keep_all(&mut self, value: &Val) -> Val {
        value.map(&mut |leaf| self.keep(leaf))
    }

    fn read(&mut self, slot: &Slot) -> Val {
        self.keep_all(&slot.get())
    }

    /// Lowers some code, which messages then point at if it is the user's.
    fn located<T>(&mut self, at: Loc, lower: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.expressions += 1;
        if self.expressions > limits::EXPRESSIONS {
            let what = format!(
                "a function that comes to more than {} expressions with its helpers",
                limits::EXPRESSIONS
            );
            return Err(Stop::Fatal(limits::exceeded(self.anchor, what)));
        }
        if let Some((item, before)) = self.foreign_call
            && self.expressions - before > limits::EXPRESSIONS_IN_DEPENDENCY
        {
            return Err(Stop::Again(storage::Need::unseen(item)));
        }
        let outer = (self.at, self.anchor);
        if self.frame.dialect != Dialect::Library {
            self.at = at;
            if self.calls.iter().all(|item| item.in_library()) {
                self.anchor = at;
            }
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
}
