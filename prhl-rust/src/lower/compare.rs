//! Equality and order, as std and `derive` define them.

use super::arithmetic::number;
use super::value::Val;
use super::{Flow, Lowerer, Stop};
use crate::hir::{Comparison, Dialect};
use crate::ty::{Owner, Ty};
use prhl_core::{Interval, Sort, Term};

/// A value with its type.
pub type Typed<'a> = (&'a Val, &'a Ty);

/// Sequences of a constant length up to this are compared element by element.
const SHORT: i32 = 8;

/// A variable to bind over the numbers in `low..high`.
pub fn bound_variable(low: &Term, high: &Term) -> Term {
    let (low, high) = (
        low.bounds().low.clone(),
        high.bounds().high.as_ref().map(|high| high - &1.into()),
    );
    Term::var(
        "i#",
        Sort::Int(Interval {
            high: high.map(|high| low.clone().map_or(high.clone(), |low| low.max(high))),
            low,
        }),
    )
}

/// The same field of two values.
type FieldPair = [(Val, Ty); 2];

impl Lowerer<'_> {
    pub(super) fn compare(&mut self, comparison: Comparison, a: Typed, b: Typed) -> Flow<Term> {
        match comparison {
            Comparison::Eq | Comparison::Ne => {
                let equal = self
                    .own_equality(a, b)?
                    .map_or_else(|| self.equal(a, b), Ok)?;
                Ok(if comparison == Comparison::Eq {
                    equal
                } else {
                    equal.not()
                })
            }
            Comparison::Lt => self.less(a, b, false),
            Comparison::Gt => self.less(b, a, false),
            Comparison::Le => self.less(a, b, true),
            Comparison::Ge => self.less(b, a, true),
        }
    }

    /// The result of a type's own `eq`, if it has one that can be seen into.
    fn own_equality(&mut self, a: Typed, b: Typed) -> Flow<Option<Term>> {
        let ty = a.1.peeled();
        // Two `Rc`s that share their value are equal, whatever its `eq` would say.
        let is_direct = a.1 == b.1
            && !a
                .1
                .any(&|part| matches!(part, Ty::Owned(Owner::Shared(_), _)));
        let is_crates = is_direct
            && matches!(ty, Ty::Adt(adt, _) if !adt.0.in_library() && !adt.0.derives("PartialEq"));
        let item = is_crates
            .then(|| {
                self.session
                    .own_impl("PartialEq", "eq", ty, std::slice::from_ref(ty))
            })
            .flatten();
        // Anything else in the impl may be a `ne`.
        let Some(item) =
            item.filter(|item| item.owner.is_some_and(|owner| owner.members().len() == 1))
        else {
            return Ok(None);
        };
        let args = [a.0, b.0]
            .map(|value| self.peel(value))
            .map(|value| (self.keep_all(&value), ty.clone().shared()));
        Ok(Some(
            self.call_own(item, ty, args.into(), &Ty::Bool)?
                .term()
                .clone(),
        ))
    }

    fn unseen_comparison(&mut self, method: &str, a: Typed, b: Typed) -> Flow<Term> {
        if self.session.is_pure(None, method) {
            let mut args = Vec::new();
            [a, b]
                .into_iter()
                .try_for_each(|(value, ty)| self.argument_terms(value, ty, &mut args))?;
            return Ok(Term::apply(
                &format!("{method} of {} and {}", a.1, b.1),
                args,
                Sort::Bool,
            ));
        }
        if self.in_spec
            && [a.1, b.1]
                .iter()
                .any(|ty| matches!(ty, Ty::Opaque(name) if ["f32", "f64"].contains(&&**name)))
        {
            return Err(Stop::Refused(crate::check::floating_point(self.anchor)));
        }
        Ok(self
            .unknown(&Ty::Bool, &format!("`{method}`"))?
            .term()
            .clone())
    }

    /// Whether the two are one of std's types, or have a derived impl of a trait. In a spec, a type with no impl in
    /// sight is compared as if it had.
    fn is_structural(&self, a: &Ty, b: &Ty, name: &str) -> bool {
        match (a, b) {
            (Ty::Adt(adt, _), _) if a.same_head(b) => {
                adt.0.derives(name)
                    || (self.frame.dialect == Dialect::Spec
                        && name == "PartialEq"
                        && !adt.0.in_library()
                        && !self.session.home.module.crate_items().any(|item| {
                            item.header_mentions(name) && item.header_mentions(&adt.0.name)
                        }))
            }
            _ => matches!(a, Ty::Tuple(_)) && a.same_head(b),
        }
    }

    /// The fields of one variant of each of two values, in pairs. `None` if either cannot be that variant.
    fn paired_fields(
        &self,
        a: Typed,
        b: Typed,
        variant: Option<usize>,
    ) -> Option<Vec<[(Val, Ty); 2]>> {
        let fields = |(value, ty): Typed| {
            let Val::Record(parts) = variant.map_or(value, |variant| value.part(variant + 1))
            else {
                return None;
            };
            Some(
                parts
                    .clone()
                    .into_iter()
                    .zip(self.session.field_types(ty, variant.unwrap_or(0))),
            )
        };
        Some(fields(a)?.zip(fields(b)?).map(|(a, b)| [a, b]).collect())
    }

    /// The ways in which two values may be the same variant, each with their fields.
    fn common_variants(&self, a: Typed, b: Typed) -> Vec<(Term, Vec<FieldPair>)> {
        match a.1 {
            Ty::Adt(adt, _) if adt.is_enum() => {
                let both = |variant| {
                    Some((
                        a.0.is_variant(variant).and(&b.0.is_variant(variant)),
                        self.paired_fields(a, b, Some(variant))?,
                    ))
                };
                (0..adt.0.variants().len())
                    .filter_map(both)
                    .filter(|(both, fields)| both.as_bool() != Some(false) && !fields.is_empty())
                    .collect()
            }
            _ => self
                .paired_fields(a, b, None)
                .map(|fields| (Term::bool(true), fields))
                .into_iter()
                .collect(),
        }
    }

    fn equal(&mut self, a: Typed, b: Typed) -> Flow<Term> {
        let (x, y) = (self.peel(a.0), self.peel(b.0));
        let (a, b) = ((&x, a.1.peeled()), (&y, b.1.peeled()));
        if a.1.is_scalar() && (a.1 == b.1 || (a.1.is_number() && b.1.is_number())) {
            return Ok(x.term().equals(y.term()));
        }
        if let (Some(left), Some(right)) = (a.1.element(), b.1.element()) {
            let ((_, len), (_, other)) = (x.bounds(), y.bounds());
            let shorter = [len, other]
                .into_iter()
                .find(|len| len.as_int().is_some())
                .unwrap_or(len);
            let literal = [&x, &y]
                .iter()
                .any(|side| side.leaves().iter().all(|leaf| leaf.free_vars().is_empty()));
            let same = |this: &mut Self, index: &Term| {
                this.equal((&x.element(index), left), (&y.element(index), right))
            };
            return Ok(len.equals(other).and(&match shorter
                .as_int()
                .and_then(|len| len.to::<i32>())
                .filter(|&len| literal || len <= SHORT)
            {
                Some(len) => Term::all(
                    (0..len)
                        .map(|index| same(self, &Term::int(index)))
                        .collect::<Flow<Vec<_>>>()?,
                ),
                None => {
                    match self.first_index(shorter, |this, index| Ok(same(this, index)?.not()))? {
                        Some(first) => shorter.at_most(&first),
                        None => self.unseen_comparison("eq", a, b)?,
                    }
                }
            }));
        }
        if !self.is_structural(a.1, b.1, "PartialEq") {
            return self.unseen_comparison("eq", a, b);
        }
        let mut equal = if matches!(a.1, Ty::Adt(adt, _) if adt.is_enum()) {
            x.part(0).term().equals(y.part(0).term())
        } else {
            Term::bool(true)
        };
        for (both, fields) in self.common_variants(a, b) {
            for [a, b] in fields {
                equal = equal.and(&both.not().or(&self.equal((&a.0, &a.1), (&b.0, &b.1))?));
            }
        }
        Ok(equal)
    }

    /// The first index below `len` with a property, or else `len`. `None` if the property is not a plain term.
    fn first_index(
        &mut self,
        len: &Term,
        property: impl FnOnce(&mut Self, &Term) -> Flow<Term>,
    ) -> Flow<Option<Term>> {
        let (zero, bound) = (Term::int(0), bound_variable(&Term::int(0), len));
        let index = self.variable("index", bound.sort().clone());
        let (code, found) = self.block(|this| property(this, &index))?;
        Ok(found
            .filter(|_| code.is_empty())
            .map(|found| Term::first(&bound, &zero, len, &found.replace(&index, &bound))))
    }

    /// Whether the order on a type is std's or is derived, all the way down, so that it is total and agrees with `==`.
    pub(super) fn is_ordered(&self, ty: &Ty, traits: &[&str]) -> bool {
        match ty.peeled() {
            Ty::Adt(adt, args) => {
                traits.iter().all(|name| adt.0.derives(name))
                    && self
                        .session
                        .variants(*adt, args)
                        .iter()
                        .flatten()
                        .all(|field| self.is_ordered(field, traits))
            }
            Ty::Tuple(parts) => parts.iter().all(|part| self.is_ordered(part, traits)),
            ty => {
                ty.is_scalar()
                    || ty
                        .element()
                        .is_some_and(|element| self.is_ordered(element, traits))
            }
        }
    }

    /// `a < b`, or with `or_equal` `a <= b`.
    pub(super) fn less(&mut self, a: Typed, b: Typed, or_equal: bool) -> Flow<Term> {
        let (x, y) = (self.peel(a.0), self.peel(b.0));
        let (a, b) = ((&x, a.1.peeled()), (&y, b.1.peeled()));
        let alike = a.1.same_head(b.1)
            || (a.1.is_number() && b.1.is_number())
            || (a.1.element().is_some() && b.1.element().is_some());
        let order = if alike
            && self.is_ordered(a.1, &["PartialOrd"])
            && self.is_ordered(b.1, &["PartialOrd"])
        {
            self.lexicographic(a, b, Term::bool(or_equal))?
        } else {
            None
        };
        order.map_or_else(
            || self.unseen_comparison(if or_equal { "le" } else { "lt" }, a, b),
            Ok,
        )
    }

    /// Whether `a` comes before `b`, or `tie` if neither does.
    fn lexicographic(&mut self, a: Typed, b: Typed, tie: Term) -> Flow<Option<Term>> {
        let numbers = |x: &Term, y: &Term, tie: &Term| tie.ite(&x.at_most(y), &x.below(y));
        let (x, y) = (self.peel(a.0), self.peel(b.0));
        let (a, b) = ((&x, a.1.peeled()), (&y, b.1.peeled()));
        if a.1.is_scalar() {
            return Ok(Some(numbers(&number(x.term()), &number(y.term()), &tie)));
        }
        if let (Some(left), Some(right)) = (a.1.element(), b.1.element()) {
            let ((_, len), (_, other)) = (x.bounds(), y.bounds());
            let (common, mut known) = (len.least(other), true);
            let mut before = |this: &mut Self, index: &Term, tie: bool| {
                let order = this.lexicographic(
                    (&x.element(index), left),
                    (&y.element(index), right),
                    Term::bool(tie),
                )?;
                known &= order.is_some();
                Ok(order.unwrap_or(Term::bool(false)))
            };
            let differs = |this: &mut Self, index: &Term| {
                Ok(before(this, index, false)?.equals(&before(this, index, true)?))
            };
            let Some(first) = self.first_index(&common, differs)? else {
                return Ok(None);
            };
            let order = first
                .below(&common)
                .ite(&before(self, &first, false)?, &numbers(len, other, &tie));
            return Ok(known.then_some(order));
        }
        let mut within = tie.clone();
        for (both, fields) in self.common_variants(a, b) {
            let mut order = tie.clone();
            for [a, b] in fields.iter().rev() {
                let Some(earlier) = self.lexicographic((&a.0, &a.1), (&b.0, &b.1), order)? else {
                    return Ok(None);
                };
                order = earlier;
            }
            within = both.ite(&order, &within);
        }
        Ok(match a.1 {
            Ty::Adt(adt, _) if adt.is_enum() => {
                let ranks = self
                    .discriminant(*adt, x.part(0).term())
                    .zip(self.discriminant(*adt, y.part(0).term()));
                ranks.map(|(x, y)| numbers(&x, &y, &within))
            }
            _ => Some(within),
        })
    }
}
