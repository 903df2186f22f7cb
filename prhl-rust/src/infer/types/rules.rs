//! What rustc infers from std's impls of operators, comparisons, indices and conversions.
//!
//! Each rule stands for a family of impls that is too large to declare in the library. It applies only where the
//! orphan rule leaves no room for another crate's.

use super::{Doubt, Inference, Progress, Table, collections};
use crate::failure::Result;
use crate::infer::definitions::Predicate;
use crate::infer::traits::operand;
use crate::tokens::Loc;
use crate::ty::{Dialect, IntTy, Trait, Ty};

/// `None` if no rule applies.
pub(super) type Outcome = Result<Option<Progress>>;

pub(super) const DONE: Outcome = Ok(Some(Progress::Done));
const WAITING: Outcome = Ok(Some(Progress::Waiting));

pub(super) fn apply(cx: &mut Inference, predicate: &Predicate, at: Loc) -> Outcome {
    let (bound, output) = match predicate {
        Predicate::Implements(bound) => (bound, None),
        Predicate::Equals(projection, output) => (&projection.of, Some(output)),
        Predicate::Callable(..) => return Ok(None),
    };
    let Some(name) = bound.name.std_name() else {
        return Ok(None);
    };
    match (name.strip_suffix("Assign").unwrap_or(name), &bound.args[..]) {
        (
            op @ ("Add" | "Sub" | "Mul" | "Div" | "Rem" | "BitAnd" | "BitOr" | "BitXor" | "Shl"
            | "Shr"),
            [left, right],
        ) => arithmetic(cx, op, [left, right], output, at),
        ("Not" | "Neg", [ty]) => unary(cx, ty, output, at),
        ("PartialEq" | "PartialOrd", [left, right]) => comparison(cx, name, left, right, at),
        ("Key", [key, borrowed]) => lookup(cx, key, borrowed, at),
        ("SliceIndex", [index, sequence]) => slice_index(cx, index, sequence, output, at),
        ("Total", [total, item]) => sum(cx, total, item, at),
        ("FromIterator", [target, item]) => collections::collect(cx, target, item, at),
        ("Extend", [target, item]) => collections::extend(cx, target, item, at),
        ("Index" | "IndexMut", [container, index]) => {
            collections::index(cx, container, index, output, at)
        }
        ("From" | "TryFrom", [target, source])
            if source.is_blank() && has_many_sources(name, target) =>
        {
            wait(cx, &[source, output.unwrap_or(&Ty::UNIT)])
        }
        ("From" | "TryFrom", [target, source]) if output.is_none() => {
            conversion(cx, name, target, source, at)
        }
        _ => Ok(None),
    }
}

/// A spec may leave out any number of `*`s.
fn operand_of(cx: &Inference, ty: &Ty) -> Ty {
    let ty = cx.table.resolve(ty);
    if cx.table.is_lenient && matches!(ty, Ty::Ref(..)) {
        ty.peeled().clone()
    } else {
        operand(&ty).clone()
    }
}

/// In a spec, takes a pure function's result to be of the scalar type that it meets. rustc confirms that.
fn guess(cx: &Inference, a: &Ty, b: &Ty) {
    for (guessed, other) in [(a, b), (b, a)] {
        let is_pure = guessed.is_blank() && cx.table.doubt_of(guessed) == Some(Doubt::Pure);
        if cx.dialect == Dialect::Spec
            && is_pure
            && matches!(other, Ty::Bool | Ty::Char | Ty::Int(_))
        {
            cx.table.unify(guessed, other);
        }
    }
}

/// What a type that may never be known takes part in may never be known either.
pub(super) fn wait(cx: &Inference, types: &[&Ty]) -> Outcome {
    if types.iter().any(|ty| cx.table.is_foreign(ty)) {
        for ty in types {
            cx.table.doubt(ty);
        }
    }
    WAITING
}

fn arithmetic(
    cx: &mut Inference,
    op: &str,
    operands: [&Ty; 2],
    output: Option<&Ty>,
    at: Loc,
) -> Outcome {
    guess(
        cx,
        &operand_of(cx, operands[0]),
        &operand_of(cx, operands[1]),
    );
    let [left, right] = operands.map(|ty| operand_of(cx, ty));
    let is_bitwise = op.starts_with("Bit");
    if left.is_blank() || (right.is_blank() && (left.is_integer() || left == Ty::Bool)) {
        return wait(cx, &[&left, &right, output.unwrap_or(&Ty::UNIT)]);
    }
    let result = match op {
        _ if is_bitwise && left == Ty::Bool && right == Ty::Bool => Ty::Bool,
        _ if is_wrapped_number(&left) && left.same_head(&right) && !op.starts_with("Sh") => {
            cx.unify(&right, &left, at)?;
            left
        }
        "Mul" | "Div" if left.is_std("Duration") && right.is_integer() => {
            cx.unify(&right, &Ty::Int(IntTy::U32), at)?;
            left
        }
        _ if !left.is_integer() || !right.is_integer() => return Ok(None),
        "Shl" | "Shr" => left,
        _ if cx.table.is_lenient && !is_bitwise => Ty::Exact,
        _ => {
            cx.unify(&right, &left, at)?;
            if cx.table.shallow(&left) == cx.table.shallow(&right) {
                left
            } else {
                Ty::Exact
            }
        }
    };
    if let Some(output) = output {
        cx.unify(&result, output, at)?;
    }
    DONE
}

fn is_wrapped_number(ty: &Ty) -> bool {
    matches!(ty.as_std(), Some(("Wrapping" | "Saturating", _)))
}

/// Whether std also compares it with some other types.
fn has_other_comparisons(ty: &Ty) -> bool {
    matches!(
        ty.as_std(),
        Some(("IpAddr" | "Ipv4Addr" | "Ipv6Addr" | "Path" | "VecDeque", _))
    )
}

fn unary(cx: &mut Inference, ty: &Ty, output: Option<&Ty>, at: Loc) -> Outcome {
    let ty = operand_of(cx, ty);
    let output = output.unwrap_or(&ty);
    guess(cx, &ty, &cx.table.shallow(output));
    match cx.table.shallow(&ty) {
        ty if ty.is_blank() => wait(cx, &[&ty, output]),
        ty if ty == Ty::Bool || ty.is_integer() => cx.unify(&ty, output, at).and(DONE),
        _ => Ok(None),
    }
}

fn comparison(cx: &mut Inference, name: &str, left: &Ty, right: &Ty, at: Loc) -> Outcome {
    let (mut a, mut b) = (left, right);
    while let (Ty::Ref(_, x), Ty::Ref(_, y)) = (a, b) {
        (a, b) = (x, y);
    }
    let bound = Trait::std(name).of(vec![a.clone(), b.clone()]);
    let is_open = bound
        .args
        .iter()
        .any(|arg| arg.any(&|part| matches!(part, Ty::Var(_))));
    let is_ours = |ty: &Ty| ty.as_own().is_some() || matches!(ty, Ty::Param(_) | Ty::Projection(_));
    if bound.args.iter().any(|arg| arg.any(&is_ours))
        && !cx.traits.lookup(&bound).candidates.is_empty()
    {
        return if is_open {
            cx.solve_bound(&bound, at).map(Some)
        } else {
            DONE
        };
    }
    guess(cx, a.peeled(), b.peeled());
    let (a, b) = (
        cx.table.resolve(a).peeled().clone(),
        cx.table.resolve(b).peeled().clone(),
    );
    match (&a, &b) {
        _ if a.is_blank() || b.is_blank() => return wait(cx, &[&a, &b]),
        (Ty::Slice(x) | Ty::Array(x, _), Ty::Slice(y) | Ty::Array(y, _)) => {
            cx.require_trait(name, vec![(**x).clone(), (**y).clone()], at)?;
        }
        (_, Ty::Slice(y) | Ty::Array(y, _)) if let Some(("VecDeque", [x])) = a.as_std() => {
            cx.require_trait(name, vec![x.clone(), (**y).clone()], at)?;
        }
        // Such a type may be compared with others, by an impl that is not seen.
        _ if [&a, &b].iter().any(|ty| {
            matches!(ty, Ty::Foreign(..)) || (has_other_comparisons(ty) && !a.same_head(&b))
        }) || (cx.dialect != Dialect::Spec
            && (is_ours(&a) || is_ours(&b))
            && !is_derived(name, &a, &b)) =>
        {
            cx.table.doubt(&a);
            cx.table.doubt(&b);
        }
        _ => cx.unify(&b, &a, at)?,
    }
    DONE
}

/// A key is looked up as if it were compared. Its own `==` says nothing of what it can be borrowed as.
fn lookup(cx: &mut Inference, key: &Ty, borrowed: &Ty, at: Loc) -> Outcome {
    let own = key.peeled().as_own();
    if own.is_some_and(|adt| !adt.0.derives("PartialEq")) {
        cx.table.doubt(borrowed);
        return DONE;
    }
    comparison(cx, "PartialEq", key, borrowed, at)
}

fn is_derived(name: &str, a: &Ty, b: &Ty) -> bool {
    a.same_head(b) && a.as_own().is_some_and(|adt| adt.0.derives(name))
}

fn slice_index(
    cx: &mut Inference,
    index: &Ty,
    sequence: &Ty,
    output: Option<&Ty>,
    at: Loc,
) -> Outcome {
    let Some(element) = sequence.element() else {
        return Ok(None);
    };
    let (position, selected) = match index.as_std() {
        _ if index.is_blank() => return wait(cx, &[index, output.unwrap_or(&Ty::UNIT)]),
        Some((name, bounds)) if name.starts_with("Range") => (
            bounds.first(),
            if *sequence == Ty::Str {
                Ty::Str
            } else {
                element.clone().slice()
            },
        ),
        _ if index.is_integer() && *sequence != Ty::Str => (Some(index), element.clone()),
        _ => return Ok(None),
    };
    if let Some(position) =
        position.filter(|position| !cx.table.is_lenient || !position.is_integer())
    {
        cx.unify(position, &cx.traits.definitions.usize(), at)?;
    }
    if let Some(output) = output {
        cx.unify(&selected, output, at)?;
    }
    DONE
}

fn sum(cx: &mut Inference, total: &Ty, item: &Ty, at: Loc) -> Outcome {
    let item = operand_of(cx, item);
    if total.is_integer() && item.is_integer() {
        return cx.unify(&item, total, at).and(DONE);
    }
    if total.is_blank() || item.is_blank() {
        return wait(cx, &[total, &item]);
    }
    cx.table.doubt(total);
    cx.table.doubt(&item);
    DONE
}

/// Whether std converts several types to this one, so that the target says nothing of the source.
fn has_many_sources(name: &str, target: &Ty) -> bool {
    match target {
        Ty::Int(_) | Ty::Char | Ty::Owned(..) => true,
        _ => name == "TryFrom" && matches!(target.peeled(), Ty::Array(..)),
    }
}

/// A literal that is converted to a scalar. If std has just one impl for that, it settles the literal's type.
fn conversion(cx: &mut Inference, name: &str, target: &Ty, source: &Ty, at: Loc) -> Outcome {
    if let Some(literal) = address_part(target, source) {
        return cx.unify(source, &literal, at).and(DONE);
    }
    match target {
        _ if !source.is_integer_var() => collections::convert(cx, target, source, at),
        Ty::Exact => DONE,
        Ty::Int(ty) if name == "From" && ty.bits == 8 && !cx.table.is_lenient => {
            cx.unify(source, target, at).and(DONE)
        }
        Ty::Char if name == "From" => cx.unify(source, &Ty::U8, at).and(DONE),
        Ty::Int(_) => WAITING,
        _ => Ok(None),
    }
}

/// The one type of its shape that an IP address is made from, for a number or an array of numbers.
fn address_part(target: &Ty, source: &Ty) -> Option<Ty> {
    let (name, _) = target.as_std().filter(|(name, _)| name.starts_with("Ip"))?;
    let unsigned = |bits: u32| Ty::Int(IntTy { bits, ..IntTy::U8 });
    match source {
        Ty::Array(element, len) if element.is_integer_var() => {
            let bits = if **len == Ty::Const(8.into()) { 16 } else { 8 };
            matches!(**len, Ty::Const(_)).then(|| Ty::Array(unsigned(bits).into(), len.clone()))
        }
        _ if source.is_integer_var() && name == "Ipv4Addr" => Some(unsigned(32)),
        _ if source.is_integer_var() && name == "Ipv6Addr" => Some(unsigned(128)),
        _ => None,
    }
}

/// Whether a literal in an obligation that is still waiting is an `i32` all the same.
pub(super) fn leaves_default(predicate: &Predicate) -> bool {
    let Predicate::Implements(bound) = predicate else {
        return false;
    };
    matches!((bound.name.std_name(), &bound.args[..]), (Some("From" | "TryFrom"), [Ty::Int(_), source]) if source.is_integer_var())
}

/// Settles a type that only this obligation can have settled for rustc. Says whether it did.
pub(super) fn last_resort(table: &Table, predicate: &Predicate) -> bool {
    let Predicate::Implements(bound) = predicate else {
        return false;
    };
    match (bound.name.std_name(), &bound.args[..]) {
        (Some("Total"), [total, item]) if table.is_lenient => table.unify(item.peeled(), total),
        // With another impl to choose from, rustc would have found the type ambiguous.
        (Some("PartialEq" | "PartialOrd"), [left, right]) => {
            let is_plain = left.is_scalar() || left.is_integer() || left.as_std().is_some();
            is_plain && right.is_blank() && !table.is_doubtful(right) && table.unify(right, left)
        }
        _ => false,
    }
}
