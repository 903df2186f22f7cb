//! The library's functions that cannot be written in Rust.

mod adaptors;
mod integers;
mod sequences;
mod traits;
mod unicode;

pub(super) use traits::clones_plainly;

use super::site::{self, SiteKind};
use super::value::Val;
use super::{Flow, Lowerer, closure, compare, machine, validity};
use crate::elaborate::BuiltIn::{self, *};
use crate::elaborate::form::Instance;
use crate::failure::MOVE_IT_OUT;
use crate::source::Config;
use crate::ty::{Owner, Ty};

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

    match built_in {
        Clone => traits::clone(cx, &args[0], call.result),
        Default => traits::default(cx, call.result),
        From => traits::from(cx, call),
        TryFrom => traits::try_from(cx, call),
        Cmp | Min | Max => traits::order(cx, built_in, call),
        SameKey if !borrows_plainly(generic("K"), generic("Borrowed")) => unmodelled(cx),
        SameKey => {
            let [own, key] = [0, 1].map(|index| (&args[index], call.params[index].peeled()));
            Ok(Val::Scalar(compare::equal(cx, own, key)?))
        }
        Relabel => Ok(args[0].clone()),
        Blank => super::shape::zeroed(cx, call.result),
        Generate => adaptors::generate(cx, call),
        SizeOf => traits::size_of(cx, generic("T")),
        Discriminant if call.params[0].pointee().is_some_and(Ty::is_enum) => {
            Ok(Val::Scalar(args[0].tag().wrap(cx.usize())))
        }
        Discriminant => unmodelled(cx),
        Require | RequireOrder | RequireNumbers | RequirePlainClone | RequireStorable
        | RequireUnusedRange => {
            if holds(cx, built_in, instance, args)? {
                Ok(Val::UNIT)
            } else {
                unmodelled(cx)
            }
        }
        IsInteger | IsOwn | IsSame | IsString | IsVec | ClonesPlainly | IsHarmless
        | HasHarmlessImpls | HasUnixPaths | Affords => {
            Ok(Val::truth(holds(cx, built_in, instance, args)?))
        }
        ReadThroughPointer => super::pointers::read(cx, &args[0], call.result),
        RequireInput => sequences::require_input(cx, &args[0]),
        WrapsIf => {
            site::note(cx, args[0].term(), SiteKind::Overflow);
            Ok(Val::UNIT)
        }
        Unicode => Ok(Val::Scalar(unicode::has_property(
            cx,
            args[0].term(),
            args[1].term(),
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
        Len | Elements | ToVec | SetLen | HasRoom | HasIndex | MutableArray | StartOfRange
        | TextOf | BytesOf => sequences::method(cx, built_in, call),
        IsText | Encoded | IsOneByte | OneByte | Accepts => sequences::pattern(cx, built_in, call),
        Map | FilterMap | MapWhile | Enumerate | Zip | Chain | Rev | Skip | Take | StepBy
        | Remaining | Cursor | IsPlain | IsEager | Shorten | RequireRepeatable | HasEffects
        | CanPanic | HasPlainClone | WithoutClone | WithoutResuming => {
            adaptors::method(cx, built_in, call)
        }
    }
}

/// The answer to a question that the model asks while it is being lowered.
fn holds(cx: &mut Lowerer, question: BuiltIn, instance: &Instance, args: &[Val]) -> Flow<bool> {
    let generic = |name: &str| {
        instance
            .generics
            .get(name)
            .expect("the library declares it")
    };
    Ok(match question {
        Require => args[0].term().as_bool() == Some(true),
        RequireOrder => compare::is_ordered(cx, generic("T"), TOTAL_ORDER),
        RequireNumbers => generic("T")
            .parts()
            .iter()
            .all(|ty| ty.peeled().is_number()),
        RequirePlainClone | ClonesPlainly => clones_plainly(cx, generic("T")),
        RequireStorable => !generic("T").any(&|ty| validity::carries_handle(cx, ty)),
        RequireUnusedRange => match generic("R").as_std() {
            Some(("RangeInclusive", _)) => args[0].field(2).term().as_bool() == Some(false),
            Some(_) => true,
            // The model indexes with it, where std asks it for its bounds.
            None => matches!(generic("R"), Ty::Tuple(_)),
        },
        IsInteger => matches!(generic("T"), Ty::Int(_)),
        IsOwn => generic("T").as_own().is_some(),
        IsString => *generic("T").peeled() == Ty::Str,
        IsVec => matches!(generic("T"), Ty::Owned(Owner::Vec, _)),
        IsSame => generic("A") == generic("B"),
        IsHarmless => closure::probe(cx, &args[0])?.are_none(),
        HasHarmlessImpls => {
            let effects = closure::probe(cx, &args[0])?;
            !effects.calls_impls || effects.are_none()
        }
        HasUnixPaths => has_unix_paths(),
        Affords => {
            let cost = args[0].term().as_int().and_then(|cost| cost.to());
            super::call::affords(cx, cost.expect("the library gives a small constant"))
        }
        _ => unreachable!("it is a question"),
    })
}

/// Whether the impl by which a key is borrowed must be std's.
fn borrows_plainly(key: &Ty, borrowed: &Ty) -> bool {
    let is_own = |ty: &Ty| ty.peeled().as_own().is_some();
    key == borrowed || key.pointee() == Some(borrowed) || !(is_own(key) || is_own(borrowed))
}

/// Cygwin counts as Unix, and has the prefixes of Windows.
fn has_unix_paths() -> bool {
    let condition = quote::quote!(all(unix, not(target_os = "cygwin")));
    // The library's own tests run under no compiler.
    let is_known = Config::default().holds(&Vec::from_iter(condition));
    is_known.unwrap_or(cfg!(all(test, unix)))
}
