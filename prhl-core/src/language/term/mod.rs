//! Expressions, conditions and assertions.
//!
//! Terms are interned, so equal terms are one object and a formula is a graph that grows linearly with the program.

mod binder;
mod build;
mod simplify;
mod slots;
mod substitute;

use crate::language::{Int, Interval, Machine, Sort, work};
use nohash_hasher::{IntMap, IntSet};
use std::cell::{OnceCell, RefCell};
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

/// An expression or an assertion. Constructors simplify, and panic on operands of the wrong sort.
#[derive(Clone)]
pub struct Term(Rc<Node>);

pub(crate) type TermMap<V> = IntMap<Term, V>;
pub(crate) type TermSet = IntSet<Term>;

/// The operator at the root of a term. Arithmetic is exact.
///
/// A binder's first operands are its variables, which are bound in its last operand alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// A truth value.
    Bool(bool),
    /// A number.
    Int(Int),
    /// A variable.
    Var(Name),
    /// `¬a`
    Not,
    /// `a ∧ b`
    And,
    /// `a ∨ b`
    Or,
    /// `a → b`
    Implies,
    /// `a = b`, on numbers or truth values.
    Eq,
    /// `a ≤ b`
    Le,
    /// `if a then b else c`
    Ite,
    /// `a + b`
    Add,
    /// `a - b`
    Sub,
    /// `a * b`
    Mul,
    /// `a / b`, as on [`Int`].
    Div,
    /// `a % b`, as on [`Int`].
    Rem,
    /// The lesser of `a` and `b`.
    Min,
    /// The greater of `a` and `b`.
    Max,
    /// `a & b`, in two's complement.
    BitAnd,
    /// `a | b`
    BitOr,
    /// `a ^ b`
    BitXor,
    /// `a` times 2 to the power `b`, which is taken modulo 256.
    Shl,
    /// `a` divided by 2 to the power `b`, which is taken modulo 256, rounded down.
    Shr,
    /// The value of a machine type that is congruent to `a`.
    Wrap(Machine),
    /// The array that is `a` everywhere.
    Fill,
    /// `a[b]`
    Select,
    /// `a`, with `c` at index `b`.
    Store,
    /// The `c` cells of `a` from index `b`, as one argument of an uninterpreted function.
    Window,
    /// An uninterpreted function, applied to the operands.
    Apply(Rc<str>),
    /// `∀a … (z)`
    Forall,
    /// `∃a … (z)`
    Exists,
    /// The least `a` in `b..c` for which `d` holds, or else `c`.
    First,
    /// The last value of `b`, which starts as `e` and becomes `f` for each `a` in `c..d`.
    Fold,
}

/// A variable's name. Two variables are the same if their names and sorts are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Name {
    /// A name from a program or an assertion.
    Given(Rc<str>),
    /// A flag that steers control flow. Symbolic execution keeps apart the states that differ in one.
    Flag(Rc<str>),
    /// A number that is greater than any in the terms from which the variable must differ.
    Fresh(u32),
    /// A binder's variable. No variable with such a name is free in a whole term.
    Bound(u32),
}

/// Kinds of operator that occur somewhere in a term, as bits.
pub(crate) mod has {
    pub const QUANTIFIER: u8 = 1;
    /// Arrays, uninterpreted functions, `First` and `Fold`.
    pub const FUNCTION: u8 = 2;
    pub const PRODUCT: u8 = 4;
    pub const BITS: u8 = 8;
    pub const WRAP: u8 = 16;
    pub const ITE: u8 = 32;
    /// A variable or a function whose sort has no value. No state exists for such a term, so nothing is proved of it.
    pub const EMPTY_SORT: u8 = 64;
    /// `First` and `Fold`.
    pub const SEARCH: u8 = 128;
}

struct Node {
    op: Op,
    args: Vec<Term>,
    sort: Sort,
    /// Depends on structure alone, so an order by it is the same in every run.
    hash: u64,
    /// Small, and unique among the live terms. It depends on history, so nothing may be ordered by it.
    slot: usize,
    kinds: u8,
    /// A bit for each variable inside, shared between variables.
    variable_bits: u64,
    /// A bit for the number of each variable from the supply that is free here. The last is for all larger numbers.
    open_bits: u8,
    /// Above the number of every fresh variable inside.
    next_fresh: u32,
    /// Nodes, counting a shared one each time, up to `u32::MAX`.
    size: u32,
    free: OnceCell<Vec<Term>>,
}

#[derive(Default)]
struct Interner {
    buckets: IntMap<u64, Vec<Weak<Node>>>,
    /// Variables have the even slots, and other terms the odd ones.
    slots: [slots::Slots; 2],
}

impl Interner {
    fn find(&self, hash: u64, op: &Op, args: &[Term], sort: &Option<Sort>) -> Option<Rc<Node>> {
        work::add(work::BUILD);
        for node in self.buckets.get(&hash)?.as_slice() {
            if let Some(node) = node.upgrade()
                && node.op == *op
                && node.args == args
                && sort.as_ref().is_none_or(|sort| *sort == node.sort)
            {
                return Some(node);
            }
        }
        None
    }

    fn insert(
        &mut self,
        hash: u64,
        op: Op,
        args: Vec<Term>,
        sort: Sort,
        mut kinds: u8,
    ) -> Rc<Node> {
        let (mut variable_bits, mut next_fresh) = match op {
            Op::Var(Name::Fresh(n)) => (1 << (hash % 64), n + 1),
            Op::Var(_) => (1 << (hash % 64), 0),
            _ => (0, 0),
        };
        let open_bits = binder::open_bits(&op, &args);
        let mut size = 1u32;
        for Term(arg) in args.as_slice() {
            variable_bits |= arg.variable_bits;
            kinds |= arg.kinds;
            next_fresh = next_fresh.max(arg.next_fresh);
            size = size.saturating_add(arg.size);
        }
        let parity = usize::from(!matches!(op, Op::Var(_)));
        let node = Rc::new(Node {
            op,
            args,
            sort,
            hash,
            slot: 2 * self.slots[parity].take() + parity,
            kinds,
            variable_bits,
            open_bits,
            next_fresh,
            size,
            free: OnceCell::new(),
        });
        let bucket = self.buckets.entry(hash).or_default();
        bucket.push(Rc::downgrade(&node));
        node
    }
}

thread_local!(static INTERNER: RefCell<Interner> = RefCell::default());

fn mix(hash: u64, value: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ value)
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 29)
}

impl Op {
    fn digest(&self) -> u64 {
        let text = |seed, text: &str| text.bytes().fold(seed, |hash, byte| mix(hash, byte.into()));
        match self {
            Op::Bool(b) => u64::from(*b),
            Op::Int(n) => mix(2, n.digest()),
            Op::Var(Name::Given(name) | Name::Flag(name)) => text(3, name),
            Op::Var(Name::Fresh(n)) => mix(4, (*n).into()),
            Op::Var(Name::Bound(n)) => mix(mix(4, (*n).into()), 4),
            Op::Wrap(ty) => mix(5 + u64::from(ty.signed), ty.bits.into()),
            Op::Apply(name) => text(7, name),
            plain => 8 + plain.code().expect("every other operator is plain") as u64,
        }
    }
}

macro_rules! plain_operators {
    ($($op:ident)*) => {
        impl Op {
            /// The operators that carry no data.
            pub(crate) const PLAIN: &[Op] = &[$(Op::$op),*];

            /// The operator's place in [`Op::PLAIN`].
            pub(crate) fn code(&self) -> Option<usize> {
                enum Code { $($op),* }
                match self {
                    $(Op::$op => Some(Code::$op as usize),)*
                    _ => None,
                }
            }
        }
    };
}

plain_operators! {
    Not And Or Implies Eq Le Ite Add Sub Mul Div Rem Min Max BitAnd BitOr BitXor Shl Shr
    Fill Select Store Window Forall Exists First Fold
}

impl Term {
    /// Finds or makes the node. `sort` is given for variables and applications, and is derived for the rest.
    fn intern(op: Op, args: Vec<Term>, sort: Option<Sort>) -> Term {
        let mut hash = op.digest();
        for arg in args.as_slice() {
            hash = mix(hash, arg.0.hash);
        }
        let found = INTERNER.with_borrow(|interner| interner.find(hash, &op, &args, &sort));
        if let Some(node) = found {
            return Term(node);
        }
        let mut kinds = build::kinds_of(&op, &args);
        if sort.as_ref().is_some_and(Sort::is_empty) {
            kinds |= has::EMPTY_SORT;
        }
        let sort = sort.unwrap_or_else(|| build::sort_of(&op, &args));
        if let Sort::Int(bounds) = &sort
            && let Some((low, high)) = bounds.ends()
            && low == high
            && !matches!(op, Op::Int(_) | Op::Var(_))
        {
            return Term::int(low.clone());
        }
        Term(INTERNER.with_borrow_mut(|interner| interner.insert(hash, op, args, sort, kinds)))
    }

    /// The operator at the root.
    pub fn op(&self) -> &Op {
        &self.0.op
    }

    /// The operands.
    pub fn args(&self) -> &[Term] {
        self.0.args.as_slice()
    }

    /// A sort that holds the term's value in every state.
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// The bounds of a numeric term.
    ///
    /// # Panics
    /// If the term is no number.
    pub fn bounds(&self) -> &Interval {
        match &self.0.sort {
            Sort::Int(bounds) => bounds,
            other => panic!("expected a number, found a term of sort {other:?}"),
        }
    }

    /// The value of a numeric constant.
    pub fn as_int(&self) -> Option<&Int> {
        if let Op::Int(n) = &self.0.op {
            Some(n)
        } else {
            None
        }
    }

    /// The value of a Boolean constant.
    pub fn as_bool(&self) -> Option<bool> {
        if let Op::Bool(b) = self.0.op {
            Some(b)
        } else {
            None
        }
    }

    /// Whether the term is a variable.
    pub fn is_var(&self) -> bool {
        matches!(self.0.op, Op::Var(_))
    }

    /// Whether the term is a condition or an assertion.
    pub fn is_bool(&self) -> bool {
        matches!(self.0.sort, Sort::Bool)
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self.0.sort, Sort::Int(_))
    }

    pub(crate) fn is_flag(&self) -> bool {
        matches!(self.0.op, Op::Var(Name::Flag(_)))
    }

    pub(crate) fn has(&self, kinds: u8) -> bool {
        self.0.kinds & kinds != 0
    }

    pub(crate) fn kinds(&self) -> u8 {
        self.0.kinds
    }

    /// Whether it has no variable at all, and no function.
    pub(crate) fn is_constant(&self) -> bool {
        self.0.variable_bits == 0 && !self.has(has::FUNCTION)
    }

    pub(crate) fn slot(&self) -> usize {
        self.0.slot
    }

    pub(crate) fn digest(&self) -> u64 {
        self.0.hash
    }

    pub(crate) fn next_fresh(&self) -> u32 {
        self.0.next_fresh
    }

    /// The number of nodes that the term has when written out, up to `u32::MAX`.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// Calls `visit` once on each distinct subterm, parents first. Operands are visited only if it returns true.
    pub(crate) fn walk(&self, seen: &mut TermSet, visit: &mut dyn FnMut(&Term) -> bool) {
        work::add(work::VISIT);
        if seen.insert(self.clone()) && visit(self) {
            for arg in self.args() {
                arg.walk(seen, visit);
            }
        }
    }

    /// The assertions whose conjunction this is.
    pub fn conjuncts(&self) -> Vec<Term> {
        let (mut found, mut seen, mut stack) = (Vec::new(), TermSet::default(), vec![self.clone()]);
        while let Some(term) = stack.pop() {
            work::add(work::VISIT);
            if !seen.insert(term.clone()) {
                continue;
            }
            match (term.op(), term.args()) {
                (Op::Bool(true), _) => {}
                (Op::And, [a, b]) => stack.extend([b.clone(), a.clone()]),
                (Op::Not, [inner]) if *inner.op() == Op::Or => {
                    stack.extend(inner.args().iter().rev().map(Term::not))
                }
                (Op::Not, [inner]) if *inner.op() == Op::Implies => {
                    stack.extend([inner.args()[1].not(), inner.args()[0].clone()]);
                }
                _ => found.push(term),
            }
        }
        found
    }

    /// The assertions whose disjunction this is.
    pub fn disjuncts(&self) -> Vec<Term> {
        self.not().conjuncts().iter().map(Term::not).collect()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // The interner is gone only when the thread is ending, and then nothing needs tidying.
        let _ = INTERNER.try_with(|interner| {
            let interner = &mut *interner.borrow_mut();
            interner.slots[self.slot % 2].give_back(self.slot / 2);
            if let Some(mut bucket) = interner.buckets.remove(&self.hash)
                && bucket.len() > 1
            {
                bucket.retain(|node| node.strong_count() > 0);
                interner.buckets.insert(self.hash, bucket);
            }
        });
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.0.slot == other.0.slot
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl nohash_hasher::IsEnabled for Term {}

/// An arbitrary order that is the same in every run.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> std::cmp::Ordering {
        self.0
            .hash
            .cmp(&other.0.hash)
            .then(self.0.slot.cmp(&other.0.slot))
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}
