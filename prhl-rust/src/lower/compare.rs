//! Equality and order, as std and `derive` define them.

use super::arithmetic::{self, number};
use super::shape::{self, Source};
use super::value::Val;
use super::{Flow, Lowerer, Stop, site};
use crate::ty::{Comparison, Dialect, Ty};
use prhl_core::{Sort, Term};

/// A value with its type.
pub type Typed<'a> = (&'a Val, &'a Ty);

/// The same field of two values.
type FieldPair = [(Val, Ty); 2];

/// Sequences of a constant length up to this are compared element by element.
const SHORT: i32 = 8;

pub fn compare(cx: &mut Lowerer, comparison: Comparison, a: Typed, b: Typed) -> Flow<Term> {
    match comparison {
        Comparison::Eq => equal(cx, a, b),
        Comparison::Ne => Ok(equal(cx, a, b)?.not()),
        Comparison::Lt => less(cx, a, b, false),
        Comparison::Gt => less(cx, b, a, false),
        Comparison::Le => less(cx, a, b, true),
        Comparison::Ge => less(cx, b, a, true),
    }
}

fn unseen(cx: &mut Lowerer, method: &str, a: Typed, b: Typed) -> Flow<Term> {
    if let Some(symbol) = cx
        .program()
        .promised_comparison(method, a.1, b.1, cx.in_spec)
        .map_err(Stop::Fatal)?
    {
        let mut args = Vec::new();
        shape::argument_terms(cx, a.0, a.1, &mut args)?;
        shape::argument_terms(cx, b.0, b.1, &mut args)?;
        return Ok(Term::apply(&symbol, args, Sort::Bool));
    }
    let site = site::on_operands(
        cx,
        &format!("`{method}`"),
        &[a.0.clone(), b.0.clone()],
        None,
    );
    Ok(
        shape::fresh(cx, &Ty::Bool, "unknown", Source::Unknown(site))?
            .term()
            .clone(),
    )
}

/// Whether two values are compared field by field. In a spec, so are those of a type with no `==` at all.
fn is_structural(cx: &Lowerer, a: &Ty, b: &Ty) -> bool {
    let lacks_equality = || {
        cx.frame.dialect == Dialect::Spec && a.as_own().is_some() && cx.program().lacks_equality(a)
    };
    matches!(a, Ty::Tuple(_) | Ty::Adt(..))
        && a.same_head(b)
        && (cx.program().layout(a).derives("PartialEq") || lacks_equality())
}

/// The ways in which two values may be the same variant, each with their fields in pairs.
fn common_variants(cx: &Lowerer, a: Typed, b: Typed) -> Vec<(Term, Vec<FieldPair>)> {
    let (left, right) = (cx.program().layout(a.1), cx.program().layout(b.1));
    let mut found = Vec::new();
    for (index, (left, right)) in left.variants.iter().zip(&right.variants).enumerate() {
        let (both, x, y) = match a.1.is_enum() {
            true => (
                a.0.is_variant(index).and(&b.0.is_variant(index)),
                a.0.variant(index),
                b.0.variant(index),
            ),
            false => (Term::bool(true), a.0, b.0),
        };
        if both.as_bool() == Some(false) || left.fields.is_empty() {
            continue;
        }
        let mut pairs = Vec::new();
        for (left, right) in left.fields.iter().zip(&right.fields) {
            pairs.push([
                (x.field(left.index).clone(), left.ty.clone()),
                (y.field(right.index).clone(), right.ty.clone()),
            ]);
        }
        found.push((both, pairs));
    }
    found
}

/// Whether a comparison of these types can only be by the crate's own impl, since one is the crate's and the other is another.
/// A spec may mix them.
fn is_mixed<'a>(cx: &Lowerer, mut a: &'a Ty, mut b: &'a Ty) -> bool {
    while let (Some(x), Some(y)) = (a.pointee(), b.pointee())
        && (a.same_head(b) || matches!((a, b), (Ty::Ref(..), Ty::Ref(..))))
    {
        (a, b) = (x, y);
    }
    a != b
        && [a, b].iter().any(|ty| ty.peeled().as_own().is_some())
        && cx.frame.dialect != Dialect::Spec
}

pub fn equal(cx: &mut Lowerer, a: Typed, b: Typed) -> Flow<Term> {
    let is_mixed = is_mixed(cx, a.1, b.1);
    let (x, y) = (a.0.peeled(), b.0.peeled());
    let (a, b) = ((&x, a.1.peeled()), (&y, b.1.peeled()));
    if is_mixed || matches!(x, Val::Untracked(_)) || matches!(y, Val::Untracked(_)) {
        return unseen(cx, "eq", a, b);
    }
    if let Some(("VecDeque", [element])) = a.1.as_std()
        && b.1.element().is_some()
    {
        return equal(cx, (x.field(0), &element.clone().slice()), b);
    }
    if a.1.is_scalar() && (a.1 == b.1 || (a.1.is_number() && b.1.is_number())) {
        return Ok(x.term().equals(y.term()));
    }
    if a.1.element().is_some() && b.1.element().is_some() {
        return Ok(x
            .length()
            .equals(y.length())
            .and(&equal_elements(cx, a, b)?));
    }
    if !is_structural(cx, a.1, b.1) {
        return unseen(cx, "eq", a, b);
    }
    let mut all = if a.1.is_enum() {
        x.tag().equals(y.tag())
    } else {
        Term::bool(true)
    };
    for (both, fields) in common_variants(cx, a, b) {
        for [a, b] in fields {
            all = all.and(&both.not().or(&equal(cx, (&a.0, &a.1), (&b.0, &b.1))?));
        }
    }
    Ok(all)
}

/// That two sequences of the same length have the same elements.
fn equal_elements(cx: &mut Lowerer, a: Typed, b: Typed) -> Flow<Term> {
    let (left, right) = (
        a.1.element().expect("it is a sequence"),
        b.1.element().expect("it is a sequence"),
    );
    let len = if a.0.length().as_int().is_none() && b.0.length().as_int().is_some() {
        b.0.length()
    } else {
        a.0.length()
    };
    let has_literal = [a.0, b.0]
        .iter()
        .any(|side| side.leaves().iter().all(|leaf| leaf.free_vars().is_empty()));
    let same = |cx: &mut Lowerer, index: &Term| {
        equal(
            cx,
            (&a.0.element(index), left),
            (&b.0.element(index), right),
        )
    };
    if let Some(len) = len
        .as_int()
        .and_then(|len| len.to::<i32>())
        .filter(|&len| has_literal || len <= SHORT)
    {
        return Ok(Term::all(
            (0..len)
                .map(|index| same(cx, &Term::int(index)))
                .collect::<Flow<Vec<_>>>()?,
        ));
    }
    match first_index(cx, len, |cx, index| Ok(same(cx, index)?.not()))? {
        Some(first) => Ok(len.at_most(&first)),
        None => unseen(cx, "eq", a, b),
    }
}

/// The first index below `len` with a property, or else `len`. `None` if the property is not a plain term.
pub fn first_index(
    cx: &mut Lowerer,
    len: &Term,
    property: impl FnOnce(&mut Lowerer, &Term) -> Flow<Term>,
) -> Flow<Option<Term>> {
    let zero = Term::int(0);
    let index = cx.variables.add("index", index_sort(&zero, len));
    let (code, found) = cx.block(|cx| property(cx, &index))?;
    Ok(found
        .filter(|_| code.is_empty())
        .map(|found| Term::first(&index, &zero, len, &found)))
}

/// The sort of the numbers in `low..high`.
pub fn index_sort(low: &Term, high: &Term) -> Sort {
    let low = low.bounds().low.clone();
    let high = high.bounds().high.as_ref().map(|high| high - &1.into());
    let high = high.map(|high| low.clone().map_or(high.clone(), |low| low.max(high)));
    Sort::Int(prhl_core::Interval { low, high })
}

/// Whether the order on a type is std's or is derived, all the way down, so that it is total and agrees with `==`.
pub fn is_ordered(cx: &Lowerer, ty: &Ty, traits: &[&str]) -> bool {
    match ty.peeled() {
        ty @ (Ty::Adt(..) | Ty::Tuple(_)) => {
            let layout = cx.program().layout(ty);
            traits.iter().all(|name| layout.derives(name))
                && layout
                    .field_types()
                    .all(|field| is_ordered(cx, field, traits))
        }
        ty => {
            ty.is_scalar()
                || ty
                    .element()
                    .is_some_and(|element| is_ordered(cx, element, traits))
        }
    }
}

/// `a < b`, or with `or_equal` `a <= b`.
pub fn less(cx: &mut Lowerer, a: Typed, b: Typed, or_equal: bool) -> Flow<Term> {
    let is_mixed = is_mixed(cx, a.1, b.1);
    let (x, y) = (a.0.peeled(), b.0.peeled());
    let (a, b) = ((&x, a.1.peeled()), (&y, b.1.peeled()));
    if !is_mixed
        && is_ordered(cx, a.1, &["PartialOrd"])
        && is_ordered(cx, b.1, &["PartialOrd"])
        && let Some(order) = lexicographic(cx, a, b, Term::bool(or_equal))?
    {
        return Ok(order);
    }
    unseen(cx, if or_equal { "le" } else { "lt" }, a, b)
}

fn numbers(x: &Term, y: &Term, tie: &Term) -> Term {
    tie.ite(&x.at_most(y), &x.below(y))
}

/// Whether `a` comes before `b`, or `tie` if neither does.
fn lexicographic(cx: &mut Lowerer, a: Typed, b: Typed, tie: Term) -> Flow<Option<Term>> {
    if is_mixed(cx, a.1, b.1) {
        return Ok(None);
    }
    let (x, y) = (a.0.peeled(), b.0.peeled());
    let (a, b) = ((&x, a.1.peeled()), (&y, b.1.peeled()));
    match (&x, &y) {
        (Val::Scalar(x), Val::Scalar(y)) if a.1 == b.1 || (a.1.is_number() && b.1.is_number()) => {
            return Ok(Some(numbers(&number(x), &number(y), &tie)));
        }
        (Val::Record(_), Val::Record(_)) if a.1.element().is_some() && b.1.element().is_some() => {
            return sequence_order(cx, a, b, &tie);
        }
        (Val::Record(_), Val::Record(_)) if a.1.same_head(b.1) => {}
        _ => return Ok(None),
    }
    let mut within = tie.clone();
    for (both, fields) in common_variants(cx, a, b) {
        let mut order = tie.clone();
        for [a, b] in fields.iter().rev() {
            let Some(earlier) = lexicographic(cx, (&a.0, &a.1), (&b.0, &b.1), order)? else {
                return Ok(None);
            };
            order = earlier;
        }
        within = both.ite(&order, &within);
    }
    if !a.1.is_enum() {
        return Ok(Some(within));
    }
    let ranks =
        arithmetic::discriminant(cx, a.1, x.tag()).zip(arithmetic::discriminant(cx, a.1, y.tag()));
    Ok(ranks.map(|(x, y)| numbers(&x, &y, &within)))
}

fn sequence_order(cx: &mut Lowerer, a: Typed, b: Typed, tie: &Term) -> Flow<Option<Term>> {
    let (left, right) = (
        a.1.element().expect("it is a sequence"),
        b.1.element().expect("it is a sequence"),
    );
    let common = a.0.length().least(b.0.length());
    let mut is_known = true;
    let mut before = |cx: &mut Lowerer, index: &Term, tie: bool| {
        let order = lexicographic(
            cx,
            (&a.0.element(index), left),
            (&b.0.element(index), right),
            Term::bool(tie),
        )?;
        is_known &= order.is_some();
        Ok(order.unwrap_or(Term::bool(false)))
    };
    let differs = |cx: &mut Lowerer, index: &Term| {
        Ok(before(cx, index, false)?.equals(&before(cx, index, true)?))
    };
    let Some(first) = first_index(cx, &common, differs)? else {
        return Ok(None);
    };
    let order = first.below(&common).ite(
        &before(cx, &first, false)?,
        &numbers(a.0.length(), b.0.length(), tie),
    );
    Ok(is_known.then_some(order))
}
