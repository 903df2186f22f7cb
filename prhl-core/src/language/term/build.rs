//! Constructors, and the sort of what they build.

use super::{Name, Op, Term, TermSet, binder, has, simplify};
use crate::language::{Int, Interval, Machine, Sort};

macro_rules! binary {
    ($($(#[$doc:meta])* $name:ident $op:ident)*) => {$(
        $(#[$doc])*
        pub fn $name(&self, other: &Term) -> Term {
            Term::new(Op::$op, vec![self.clone(), other.clone()])
        }
    )*};
}

impl Term {
    /// Applies an operator that is no variable or uninterpreted function.
    pub(crate) fn new(op: Op, args: Vec<Term>) -> Term {
        if let Some(simpler) = simplify::simplify(&op, &args) {
            return simpler;
        }
        match op {
            Op::Forall | Op::Exists | Op::First | Op::Fold => binder::rebuild(op, args),
            _ => Term::intern(op, args, None),
        }
    }

    /// The same operator on other operands.
    pub(crate) fn with_args(&self, args: Vec<Term>) -> Term {
        match self.op() {
            _ if args == self.args() => self.clone(),
            Op::Apply(name) => Term::apply(name, args, self.sort().clone()),
            op => Term::new(op.clone(), args),
        }
    }

    /// `⊤` or `⊥`.
    pub fn bool(value: bool) -> Term {
        Term::intern(Op::Bool(value), Vec::new(), None)
    }

    /// A number.
    pub fn int(value: impl Into<Int>) -> Term {
        Term::intern(Op::Int(value.into()), Vec::new(), None)
    }

    /// A variable.
    pub fn var(name: &str, sort: Sort) -> Term {
        Term::named(Name::Given(name.into()), sort)
    }

    /// A Boolean variable that steers control flow. See [`Name::Flag`].
    pub fn flag(name: &str) -> Term {
        Term::named(Name::Flag(name.into()), Sort::Bool)
    }

    pub(crate) fn named(name: Name, sort: Sort) -> Term {
        Term::intern(Op::Var(name), Vec::new(), Some(sort))
    }

    /// The fresh variable numbered `next`, which moves on.
    pub(crate) fn fresh(next: &mut u32, sort: Sort) -> Term {
        *next += 1;
        Term::named(Name::Fresh(*next - 1), sort)
    }

    /// An uninterpreted function with results in `sort`, applied to `args`.
    pub fn apply(name: &str, args: Vec<Term>, sort: Sort) -> Term {
        Term::intern(Op::Apply(name.into()), args, Some(sort))
    }

    /// `¬self`
    pub fn not(&self) -> Term {
        Term::new(Op::Not, vec![self.clone()])
    }

    binary! {
        /// `self ∧ other`
        and And
        /// `self ∨ other`
        or Or
        /// `self → other`. It is kept as written, since the proof rules match on it.
        implies Implies
        /// `self = other`
        equals Eq
        /// `self ≤ other`
        at_most Le
        /// `self + other`
        add Add
        /// `self - other`, which may be negative.
        sub Sub
        /// `self * other`
        mul Mul
        /// `self / other`, truncated.
        div Div
        /// `self % other`, with the sign of `self`.
        rem Rem
        /// The lesser of the two.
        least Min
        /// The greater of the two.
        greatest Max
        /// `self & other`
        bit_and BitAnd
        /// `self | other`
        bit_or BitOr
        /// `self ^ other`
        bit_xor BitXor
        /// See [`Op::Shl`].
        shl Shl
        /// See [`Op::Shr`].
        shr Shr
        /// `self[other]`
        select Select
    }

    /// `self < other`
    pub fn below(&self, other: &Term) -> Term {
        other.at_most(self).not()
    }

    /// `self + n`
    pub fn plus(&self, n: i32) -> Term {
        self.add(&Term::int(n))
    }

    /// `if self then yes else no`
    pub fn ite(&self, yes: &Term, no: &Term) -> Term {
        Term::new(Op::Ite, vec![self.clone(), yes.clone(), no.clone()])
    }

    /// The value of `ty` that is congruent to this number.
    pub fn wrap(&self, ty: Machine) -> Term {
        Term::new(Op::Wrap(ty), vec![self.clone()])
    }

    /// Whether this number is a value of `ty`.
    pub fn fits(&self, ty: Machine) -> Term {
        Term::int(ty.min())
            .at_most(self)
            .and(&self.at_most(&Term::int(ty.max())))
    }

    /// The array that has this value everywhere.
    pub fn fill(&self) -> Term {
        Term::new(Op::Fill, vec![self.clone()])
    }

    /// This array, with `value` at `index`.
    pub fn store(&self, index: &Term, value: &Term) -> Term {
        Term::new(Op::Store, vec![self.clone(), index.clone(), value.clone()])
    }

    /// See [`Op::Window`].
    pub fn window(&self, start: &Term, len: &Term) -> Term {
        Term::new(Op::Window, vec![self.clone(), start.clone(), len.clone()])
    }

    /// The conjunction of all the terms.
    pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::join(&Vec::from_iter(terms), Term::and).unwrap_or_else(|| Term::bool(true))
    }

    /// The disjunction of all the terms.
    pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::join(&Vec::from_iter(terms), Term::or).unwrap_or_else(|| Term::bool(false))
    }

    /// Joins from the left. A long list is joined in halves, since whatever walks the result recurses as deep as it is.
    fn join(terms: &[Term], join: fn(&Term, &Term) -> Term) -> Option<Term> {
        const LONG: usize = 64;
        if terms.len() <= LONG {
            return terms.iter().cloned().reduce(|a, b| join(&a, &b));
        }
        let (front, back) = terms.split_at(terms.len() / 2);
        Some(join(&Term::join(front, join)?, &Term::join(back, join)?))
    }

    /// `∀vars (body)`
    pub fn forall(vars: &[Term], body: &Term) -> Term {
        Term::quantify(Op::Forall, vars, body)
    }

    /// `∃vars (body)`
    pub fn exists(vars: &[Term], body: &Term) -> Term {
        Term::quantify(Op::Exists, vars, body)
    }

    fn quantify(op: Op, vars: &[Term], body: &Term) -> Term {
        if vars.is_empty() {
            return body.clone();
        }
        let free: TermSet = body.free_vars().into_iter().collect();
        let mut args = vars.to_vec();
        args.retain(|var| free.contains(var));
        args.push(body.clone());
        Term::new(op, args)
    }

    /// The least `index` in `low..high` for which `found` holds, or else `high`.
    ///
    /// `index` is any variable whose sort holds every number of that range. It is bound in `found` alone, under a name
    /// of the term's own, so it may go on being used elsewhere.
    pub fn first(index: &Term, low: &Term, high: &Term, found: &Term) -> Term {
        Term::ranging(Op::First, &[index, low, high, found])
    }

    /// Whether `body` holds for every `index` in `low..high`. See [`Term::first`].
    pub fn every(index: &Term, low: &Term, high: &Term, body: &Term) -> Term {
        high.at_most(&Term::first(index, low, high, &body.not()))
    }

    /// The last value of `total`, which starts as `init` and becomes `step` for each `index` in `low..high`.
    ///
    /// The two variables are bound in `step` alone, as in [`Term::first`]. The sort of `total` must hold every value of
    /// `init` and of `step`.
    pub fn fold(
        [index, total]: [&Term; 2],
        low: &Term,
        high: &Term,
        init: &Term,
        step: &Term,
    ) -> Term {
        assert!(
            total.sort().includes(&init.sort().hull(step.sort())),
            "a fold must stay within its sort"
        );
        Term::ranging(Op::Fold, &[index, total, low, high, init, step])
    }

    /// A search or a fold, whose index is narrowed to its range.
    fn ranging(op: Op, args: &[&Term]) -> Term {
        let args: Vec<Term> = args.iter().copied().cloned().collect();
        if let Some(simpler) = simplify::simplify(&op, &args) {
            return simpler;
        }
        let vars = &args[..binder::count(&op, &args)];
        let range = Sort::Int(Term::range(&args[vars.len()], &args[vars.len() + 1]));
        assert!(
            vars[0].sort().includes(&range),
            "a bound variable must hold its whole range"
        );
        let mut sorts = vec![range];
        sorts.extend(vars[1..].iter().map(|var| var.sort().clone()));
        binder::build(op, args, sorts)
    }

    /// Whether this term's value lies in `sort`.
    pub(crate) fn within(&self, sort: &Sort) -> Term {
        let mut within = Term::bool(true);
        if let Sort::Int(Interval { low: Some(low), .. }) = sort {
            within = Term::int(low.clone()).at_most(self);
        }
        if let Sort::Int(Interval {
            high: Some(high), ..
        }) = sort
        {
            within = within.and(&self.at_most(&Term::int(high.clone())));
        }
        within
    }

    /// The value of `sort` that is nearest to this term's.
    pub(crate) fn clamped(&self, sort: &Sort) -> Term {
        let mut clamped = self.clone();
        if let Sort::Int(Interval { low: Some(low), .. }) = sort
            && !sort.includes(clamped.sort())
        {
            clamped = clamped.greatest(&Term::int(low.clone()));
        }
        if let Sort::Int(Interval {
            high: Some(high), ..
        }) = sort
            && !sort.includes(clamped.sort())
        {
            clamped = clamped.least(&Term::int(high.clone()));
        }
        clamped
    }
}

pub(super) fn sort_of(op: &Op, args: &[Term]) -> Sort {
    let cell = |array: &Term| match array.sort() {
        Sort::Array(cell) => (**cell).clone(),
        other => panic!("expected an array, found a term of sort {other:?}"),
    };
    let powers = |amount: &Term| {
        let power = |end: &Option<Int>| end.as_ref().and_then(Int::to).map(Int::pow2);
        Interval {
            low: power(&amount.bounds().low),
            high: power(&amount.bounds().high),
        }
    };
    Sort::Int(match (op, args) {
        (Op::Int(n), _) => Interval::new(n.clone(), n.clone()),
        (Op::Bool(_) | Op::Not | Op::And | Op::Or | Op::Implies, _) => {
            assert!(args.iter().all(Term::is_bool), "{op:?} takes assertions");
            return Sort::Bool;
        }
        (Op::Eq | Op::Le, [a, b]) => {
            assert!(
                (a.is_number() && b.is_number()) || (*op == Op::Eq && a.is_bool() && b.is_bool()),
                "{op:?} operands"
            );
            return Sort::Bool;
        }
        (Op::Forall | Op::Exists, [vars @ .., body]) => {
            assert!(
                vars.iter().all(Term::is_var) && body.is_bool(),
                "a quantifier takes variables and an assertion"
            );
            return Sort::Bool;
        }
        (Op::Ite, [condition, a, b]) if condition.is_bool() => return a.sort().hull(b.sort()),
        (Op::Add, [a, b]) => a.bounds().add(b.bounds()),
        (Op::Sub, [a, b]) => a.bounds().add(&b.bounds().neg()),
        (Op::Mul, [a, b]) => a.bounds().mul(b.bounds()),
        (Op::Div, [a, b]) => a.bounds().div(b.bounds()),
        (Op::Rem, [a, b]) => a.bounds().rem(b.bounds()),
        (Op::Min, [a, b]) => a.bounds().min(b.bounds()),
        (Op::Max, [a, b]) => a.bounds().max(b.bounds()),
        (Op::BitAnd, [a, b]) => a.bounds().bit_and(b.bounds()),
        (Op::BitOr | Op::BitXor, [a, b]) => a.bounds().bitwise(b.bounds()),
        (Op::Shl, [a, b]) => a.bounds().mul(&powers(b)),
        (Op::Shr, [a, b]) => {
            let powers = powers(b);
            let by = |power: &Option<Int>| {
                let shift = |end: &Option<Int>| Some(end.as_ref()?.div_floor(power.as_ref()?));
                Interval {
                    low: shift(&a.bounds().low),
                    high: shift(&a.bounds().high),
                }
            };
            by(&powers.low).hull(&by(&powers.high))
        }
        (Op::Wrap(ty), [a]) if a.is_number() => return ty.sort(),
        (Op::Fill, [value]) => return value.sort().clone().array(),
        (Op::Select, [array, index]) if index.is_number() => return cell(array),
        (Op::Store, [array, index, value]) if index.is_number() => {
            return cell(array).hull(value.sort()).array();
        }
        (Op::Window, [array, ..]) => return cell(array).array(),
        (Op::First, [_, low, high, found]) if found.is_bool() => Interval {
            high: high.bounds().high.clone(),
            ..low.bounds().hull(high.bounds())
        },
        (Op::Fold, [_, total, _, _, init, step]) => {
            assert!(
                total.sort().includes(&init.sort().hull(step.sort())),
                "a fold must stay within its sort"
            );
            return total.sort().clone();
        }
        _ => panic!("{op:?} does not apply to these operands"),
    })
}

pub(super) fn kinds_of(op: &Op, args: &[Term]) -> u8 {
    let constant = |at: usize| args[at].as_int().is_some();
    match op {
        Op::Forall | Op::Exists => has::QUANTIFIER,
        Op::Select | Op::Apply(_) => has::FUNCTION,
        Op::First | Op::Fold => has::FUNCTION | has::SEARCH,
        Op::Mul if !constant(0) && !constant(1) => has::PRODUCT,
        Op::Div | Op::Rem if !constant(1) => has::PRODUCT,
        Op::BitAnd | Op::BitOr | Op::BitXor => has::BITS,
        Op::Shl | Op::Shr if !constant(1) => has::BITS,
        Op::Wrap(_) => has::WRAP,
        Op::Ite => has::ITE,
        _ => 0,
    }
}
