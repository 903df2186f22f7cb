//! The library's functions that cannot be written in Rust.

mod adaptors;
mod integers;
mod sequences;
mod traits;

pub(super) use traits::clones_plainly;

use super::site::{self, SiteKind};
use super::value::Val;
use super::{Flow, Lowerer, compare, machine, validity};
use crate::elaborate::BuiltIn;
use crate::elaborate::form::Instance;
use crate::failure::MOVE_IT_OUT;
use crate::ty::Ty;
use prhl_core::{Sort, Term};

const TOTAL_ORDER: &[&str] = &["PartialOrd", "Ord"];

/// A call of a built-in.
struct Call<'a> {
    args: &'a [Val],
    params: &'a [Ty],
    result: &'a Ty,
}

impl Call<'_> {
    fn typed(&self, index: usize) -> compare::Typed<'_> {
        (&self.args[index], &self.params[index])
    }
}

fn unmodelled<T>(cx: &Lowerer) -> Flow<T> {
    cx.refuse("this method", MOVE_IT_OUT)
}

pub(super) fn lower(
    cx: &mut Lowerer,
    built_in: BuiltIn,
    instance: &Instance,
    args: &[Val],
) -> Flow<Val> {
    use BuiltIn::*;
    let call = &Call {
        args,
        params: &instance.signature.params,
        result: &instance.signature.result,
    };
    let generic = |name: &str| {
        instance
            .generics
            .get(name)
            .expect("the library declares it")
    };
    let require = |cx: &Lowerer, holds: bool| if holds { Ok(Val::UNIT) } else { unmodelled(cx) };
    match built_in {
        Clone => traits::clone(cx, &args[0], call.result),
        Default => traits::default(cx, call.result),
        From => traits::from(cx, call),
        TryFrom => traits::try_from(cx, call),
        Cmp | Min | Max => traits::order(cx, built_in, call),
        SameKey => Ok(Val::Scalar(compare::equal(
            cx,
            call.typed(0),
            call.typed(1),
        )?)),
        ToString
            if *call.params[0].peeled() == Ty::Str
                && !args[0].has_handle()
                && !matches!(args[0], Val::Untracked(_)) =>
        {
            Ok(args[0].clone())
        }
        ToString => unmodelled(cx),
        Relabel => Ok(args[0].clone()),
        SizeOf => traits::size_of(cx, generic("T")),
        Discriminant if call.params[0].pointee().is_some_and(Ty::is_enum) => {
            Ok(Val::Scalar(args[0].tag().wrap(cx.usize())))
        }
        Discriminant => unmodelled(cx),
        RequireOrder => require(cx, compare::is_ordered(cx, generic("T"), TOTAL_ORDER)),
        RequireNumbers => require(
            cx,
            generic("T")
                .parts()
                .iter()
                .all(|ty| ty.peeled().is_number()),
        ),
        IsInteger => Ok(Val::truth(matches!(generic("T"), Ty::Int(_)))),
        IsOwn => Ok(Val::truth(generic("T").as_own().is_some())),
        IsSame => Ok(Val::truth(generic("A") == generic("B"))),
        Affords => {
            let cost = args[0]
                .term()
                .as_int()
                .and_then(|cost| cost.to())
                .expect("the library gives a small constant");
            Ok(Val::truth(super::call::affords(cx, cost)))
        }
        RequirePlainClone => require(cx, clones_plainly(cx, generic("T"))),
        RequireStorable => require(
            cx,
            !generic("T").any(&|ty| validity::carries_handle(cx, ty)),
        ),
        RequireInput => sequences::require_input(cx, &args[0]),
        WrapsIf => {
            site::note(cx, args[0].term(), SiteKind::Overflow);
            Ok(Val::UNIT)
        }
        Unicode => Ok(Val::Scalar(Term::apply(
            &format!("unicode {}", args[0].cells().term()),
            vec![args[1].term().clone()],
            Sort::Bool,
        ))),
        CappedPower | ExactPower => Ok(Val::Scalar(integers::power(cx, built_in, call))),
        Least | Greatest | Bits | WrappingPower | CountOnes | LeadingZeros | TrailingZeros
        | ReverseBits | FromBigEndian | FromLittleEndian | ToBigEndian | ToLittleEndian => {
            let Ty::Int(ty) = generic("Self") else {
                return unmodelled(cx);
            };
            integers::method(cx, built_in, machine(*ty), args)
        }
        // An unknown `&mut` would not be the one that was collected.
        UnknownVec
            if generic("Target") == call.result
                && !call.result.any(&|ty| validity::carries_handle(cx, ty)) =>
        {
            super::shape::unknown(cx, call.result, "`collect`")
        }
        UnknownVec => unmodelled(cx),
        Len | Elements | ToVec | SetLen | HasIndex => sequences::method(cx, built_in, call),
        IsText | Encoded | OneByte | Accepts => sequences::pattern(cx, built_in, call),
        Map | FilterMap | MapWhile | Enumerate | Zip | Chain | Rev | Skip | Take | StepBy
        | Remaining | Cursor | IsPlain | RequireRepeatable | HasEffects | CanPanic => {
            adaptors::method(cx, built_in, call)
        }
    }
}
