//! Powers, bit counts and byte orders.

use super::Call;
use crate::elaborate::BuiltIn;
use crate::lower::value::Val;
use crate::lower::{Flow, Lowerer, machine, sequence};
use crate::ty::{IntTy, Ty};
use prhl_core::{Int, Machine, Term};

/// A spec's powers are undefined from this many bits on.
const EXACT_BITS: u32 = 256;

fn bit(x: &Term, index: u32) -> Term {
    x.shr(&Term::int(index)).bit_and(&Term::int(1))
}

fn is_set(x: &Term, index: u32) -> Term {
    bit(x, index).equals(&Term::int(1))
}

/// The number whose digits, each `width` bits apart, are these, from the lowest.
fn weighted(digits: impl Iterator<Item = Term>, width: u32) -> Term {
    digits.zip(0..).fold(Term::int(0), |sum, (digit, place)| {
        sum.add(&digit.shl(&Term::int(width * place)))
    })
}

/// `base` to a power of at most `bits` bits, by squaring. `limit` is applied to each product.
fn by_squaring(base: &Term, exponent: &Term, bits: u32, limit: &dyn Fn(Term) -> Term) -> Term {
    let (mut power, mut square) = (Term::int(1), base.clone());
    for index in 0..bits {
        power = is_set(exponent, index).ite(&limit(power.mul(&square)), &power);
        square = limit(square.mul(&square));
    }
    power
}

/// A small constant power, as a plain product.
fn product(base: &Term, exponent: &Term) -> Option<Term> {
    let count = exponent.as_int()?.to::<u8>().filter(|&count| count <= 8)?;
    Some((0..count).fold(Term::int(1), |power, _| power.mul(base)))
}

/// `base` to a power, if that is at most `cap` in size, and else `cap` with the power's sign.
fn capped_power(base: &Term, exponent: &Term, cap: &Int) -> Term {
    // Beyond the cap's length, only the exponent's parity matters.
    let most = Term::int(510);
    let exponent = exponent
        .below(&most)
        .ite(exponent, &most.add(&bit(exponent, 0)));
    let limit = |n: Term| n.least(&Term::int(cap.clone())).greatest(&Term::int(-cap));
    product(base, &exponent).unwrap_or_else(|| by_squaring(base, &exponent, 9, &limit))
}

pub(super) fn power(cx: &mut Lowerer, built_in: BuiltIn, call: &Call) -> Term {
    let (base, exponent) = (call.args[0].term(), call.args[1].term());
    if let (BuiltIn::CappedPower, Ty::Int(ty)) = (built_in, &call.params[0]) {
        return capped_power(base, exponent, &Int::pow2(ty.bits + 1));
    }
    let cap = Int::pow2(EXACT_BITS);
    let power = capped_power(base, exponent, &cap);
    if product(base, exponent).is_none() {
        cx.assume(
            &power
                .below(&Term::int(cap.clone()))
                .and(&Term::int(-&cap).below(&power)),
        );
    }
    power
}

pub(super) fn method(cx: &mut Lowerer, built_in: BuiltIn, ty: Machine, args: &[Val]) -> Flow<Val> {
    let bits = ty.bits;
    let unsigned = || {
        args[0].term().wrap(Machine {
            signed: false,
            ..ty
        })
    };
    let mut bytes: Vec<u32> = (0..bits / 8).collect();
    if matches!(built_in, BuiltIn::FromBigEndian | BuiltIn::ToBigEndian) {
        bytes.reverse();
    }
    Ok(Val::Scalar(match built_in {
        BuiltIn::Least => Term::int(ty.min()),
        BuiltIn::Greatest => Term::int(ty.max()),
        BuiltIn::Bits => Term::int(bits),
        BuiltIn::WrappingPower => {
            let (base, exponent) = (args[0].term(), args[1].term());
            product(base, exponent)
                .unwrap_or_else(|| by_squaring(base, exponent, 32, &|n| n.wrap(ty)))
                .wrap(ty)
        }
        BuiltIn::CountOnes => weighted((0..bits).map(|index| bit(&unsigned(), index)), 0),
        BuiltIn::LeadingZeros => (0..bits).fold(Term::int(bits), |lower, index| {
            unsigned()
                .below(&Term::int(Int::pow2(index)))
                .ite(&lower, &Term::int(bits - 1 - index))
        }),
        BuiltIn::TrailingZeros => (0..bits).rev().fold(Term::int(bits), |higher, index| {
            is_set(&unsigned(), index).ite(&Term::int(index), &higher)
        }),
        BuiltIn::ReverseBits => {
            weighted((0..bits).rev().map(|index| bit(&unsigned(), index)), 1).wrap(ty)
        }
        BuiltIn::FromBigEndian | BuiltIn::FromLittleEndian => weighted(
            bytes
                .iter()
                .map(|&index| args[0].element(&Term::int(index)).term().clone()),
            8,
        )
        .wrap(ty),
        BuiltIn::ToBigEndian | BuiltIn::ToLittleEndian => {
            let byte = |index: &u32| {
                Val::Scalar(
                    unsigned()
                        .shr(&Term::int(8 * index))
                        .wrap(machine(IntTy::U8)),
                )
            };
            return sequence::array(cx, &bytes.iter().map(byte).collect::<Vec<_>>(), &Ty::U8);
        }
        _ => unreachable!("it is a method of the integers"),
    }))
}
