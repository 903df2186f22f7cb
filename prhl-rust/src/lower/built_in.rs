//! The library's functions that cannot be written in Rust.

use super::arithmetic::number;
use super::site::SiteKind;
use super::value::Val;
use super::{Flow, Lowerer};
use crate::failure::MOVE_IT_OUT;
use crate::hir::Callee;
use crate::ty::{IntTy, Ty};
use prhl_core::{Int, Machine, Sort, Term};

fn bit(x: &Term, index: u32) -> Term {
    x.shr(&Term::int(index)).bit_and(&Term::int(1))
}

fn is_set(x: &Term, index: u32) -> Term {
    bit(x, index).equals(&Term::int(1))
}

fn constant_char(pattern: &Val) -> Option<char> {
    if let Val::Scalar(c) = pattern {
        char::from_u32(c.as_int()?.to()?)
    } else {
        None
    }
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
    Some(
        (0..exponent.as_int()?.to::<u8>().filter(|&count| count <= 8)?)
            .fold(Term::int(1), |power, _| power.mul(base)),
    )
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

impl Lowerer<'_> {
    pub(super) fn built_in(&mut self, callee: &Callee, args: &[Val]) -> Flow<Val> {
        let (name, types, result) = (callee.item.name.as_str(), &callee.params, &callee.result);
        let own = callee.generic("Self");
        let scalar = |term: Term| Ok(Val::Scalar(term));
        match (name, own, args) {
            ("clone", Some(own), [value]) => self.cloned(value, own),
            ("into" | "from", _, [value]) => self.converted(value.clone(), &types[0], result),
            ("try_into" | "try_from", _, [value]) => {
                self.try_converted(value.clone(), &types[0], result)
            }
            ("default", ..) => self.default(result),
            ("cmp" | "min" | "max", _, [a, b])
                if self.is_ordered(&types[0], &["PartialOrd", "Ord"]) =>
            {
                if name != "cmp"
                    && result.peeled().is_number()
                    && let (Val::Scalar(a), Val::Scalar(b)) = (a, b)
                {
                    return scalar(if name == "min" {
                        a.least(b)
                    } else {
                        a.greatest(b)
                    });
                }
                let (before, after) = (
                    self.less((a, &types[0]), (b, &types[1]), false)?,
                    self.less((b, &types[1]), (a, &types[0]), false)?,
                );
                let tag = before.ite(&Term::int(0), &after.ite(&Term::int(2), &Term::int(1)));
                match name {
                    "cmp" => Ok(Val::Record(vec![
                        Val::Scalar(tag),
                        Val::UNIT,
                        Val::UNIT,
                        Val::UNIT,
                    ])),
                    "min" => self.select(&after, b, a),
                    _ => self.select(&after, a, b),
                }
            }
            ("size_of", ..) if let Some(Ty::Int(ty)) = callee.generic("T") => {
                scalar(Term::int(ty.machine.bits / 8))
            }
            ("require_order", ..)
                if callee
                    .generic("T")
                    .is_some_and(|ty| self.is_ordered(ty, &["PartialOrd", "Ord"])) =>
            {
                Ok(Val::UNIT)
            }
            ("require_numbers", ..)
                if let Some(Ty::Tuple(types)) = callee.generic("T")
                    && types.iter().all(|ty| ty.peeled().is_number()) =>
            {
                Ok(Val::UNIT)
            }
            ("is_integer", ..) => {
                scalar(Term::bool(matches!(callee.generic("T"), Some(Ty::Int(_)))))
            }
            ("wraps_if", _, [overflows]) => {
                self.note(overflows.term(), SiteKind::Overflow);
                Ok(Val::UNIT)
            }
            ("power", _, [base, exponent]) if let Ty::Int(ty) = &types[0] => scalar(capped_power(
                base.term(),
                exponent.term(),
                &Int::pow2(ty.machine.bits + 1),
            )),
            ("pow", _, [base, exponent]) => {
                let cap = Int::pow2(256);
                let power = capped_power(base.term(), exponent.term(), &cap);
                if product(base.term(), exponent.term()).is_none() {
                    self.assume(
                        &power
                            .below(&Term::int(cap.clone()))
                            .and(&Term::int(-&cap).below(&power)),
                    );
                }
                scalar(power)
            }
            ("unicode", _, [property, c]) => scalar(Term::apply(
                &format!("unicode {}", property.part(0).term()),
                vec![c.term().clone()],
                Sort::Bool,
            )),
            (_, Some(Ty::Int(ty)), _) => self.integer_built_in(name, ty.machine, args),
            ("len" | "cursor" | "is_plain", _, [Val::Iter(stream, position)]) => match name {
                "is_plain" => scalar(Term::bool(stream.is_plain() && !stream.endless)),
                "cursor" => scalar(position.clone()),
                _ if stream.dense && !stream.stops && !stream.endless => scalar(
                    stream
                        .end
                        .sub(position)
                        .greatest(&Term::int(0))
                        .wrap(self.session.usize().machine),
                ),
                _ => Err(self.refuse("this use of an iterator", MOVE_IT_OUT)),
            },
            (_, Some(Ty::Iter(_)), _) => self.adapt(name, args, types, result),
            _ => self.sequence_built_in(callee, args),
        }
    }

    fn integer_built_in(&mut self, name: &str, ty: Machine, args: &[Val]) -> Flow<Val> {
        let (bits, unsigned) = (
            ty.bits,
            Machine {
                signed: false,
                ..ty
            },
        );
        let x = || args[0].term().wrap(unsigned);
        let weighted = |parts: Vec<Term>, width: u32| {
            parts.iter().zip(0..).fold(Term::int(0), |sum, (part, at)| {
                sum.add(&part.shl(&Term::int(width * at)))
            })
        };
        let mut order: Vec<u32> = (0..bits / 8).collect();
        if name.contains("_be_") {
            order.reverse();
        }
        Ok(Val::Scalar(match name {
            "MIN" => Term::int(ty.min()),
            "MAX" => Term::int(ty.max()),
            "BITS" => Term::int(bits),
            "wrapping_pow" => product(args[0].term(), args[1].term())
                .unwrap_or_else(|| by_squaring(args[0].term(), args[1].term(), 32, &|n| n.wrap(ty)))
                .wrap(ty),
            "count_ones" => weighted((0..bits).map(|index| bit(&x(), index)).collect(), 0),
            "leading_zeros" => (0..bits).fold(Term::int(bits), |lower, index| {
                x().below(&Term::int(Int::pow2(index)))
                    .ite(&lower, &Term::int(bits - 1 - index))
            }),
            "trailing_zeros" => (0..bits).rev().fold(Term::int(bits), |higher, index| {
                is_set(&x(), index).ite(&Term::int(index), &higher)
            }),
            "reverse_bits" => {
                weighted((0..bits).rev().map(|index| bit(&x(), index)).collect(), 1).wrap(ty)
            }
            "from_be_bytes" | "from_le_bytes" => weighted(
                order
                    .iter()
                    .map(|&index| args[0].element(&Term::int(index)).term().clone())
                    .collect(),
                8,
            )
            .wrap(ty),
            "to_be_bytes" | "to_le_bytes" => {
                let bytes: Vec<_> = order
                    .iter()
                    .map(|index| {
                        Val::Scalar(x().shr(&Term::int(8 * index)).wrap(IntTy::U8.machine))
                    })
                    .collect();
                return self.array(&bytes, &Ty::Int(IntTy::U8));
            }
            _ => return Err(self.refuse("this method", MOVE_IT_OUT)),
        }))
    }

    fn sequence_built_in(&mut self, callee: &Callee, args: &[Val]) -> Flow<Val> {
        let (types, refusal) = (&callee.params, self.refuse("this method", MOVE_IT_OUT));
        let scalar = |term: Term| Ok(Val::Scalar(term));
        match (callee.item.name.as_str(), args) {
            ("len", [sequence]) => scalar(sequence.bounds().1.wrap(self.session.usize().machine)),
            ("iter" | "iter_mut", [sequence]) => Ok(self.elements(sequence, &types[0])),
            ("collect", []) if callee.generic("Target") == Some(&callee.result) => {
                self.unknown(&callee.result, "`collect`")
            }
            ("new", []) => self.default(&callee.result),
            ("new" | "as_bytes" | "to_string" | "to_owned" | "unchecked", [value]) => {
                Ok(value.clone())
            }
            ("to_vec", [value]) if self.clones_plainly(types[0].peeled()) => Ok(value.clone()),
            ("set_len", [Val::Mut(vec), len]) => {
                self.assume(
                    &len.term()
                        .fits(self.len_type(types[0].peeled().element().expect("it is a `Vec`"))),
                );
                self.write(&vec.part(2), len).map(|()| Val::UNIT)
            }
            ("has_index", [sequence, index]) => {
                let sequence = self.peel(sequence);
                scalar(
                    self.span(&sequence, types[0].peeled(), index, &types[1])?
                        .ok_or(refusal)?
                        .2,
                )
            }
            ("is_text", [pattern]) => scalar(Term::bool(
                *types[0].peeled() == Ty::Str || constant_char(pattern).is_some(),
            )),
            ("encoded", [pattern]) => match constant_char(pattern) {
                Some(c) => self.bytes(c.to_string().as_bytes()),
                None => Ok(self.peel(pattern)),
            },
            ("one_byte", [pattern]) => match constant_char(pattern) {
                Some(c) if c.is_ascii() => scalar(pattern.term().clone()),
                None if matches!(&types[0], Ty::Ref(false, text) if **text == Ty::Str)
                    && *pattern.bounds().1 == Term::int(1) =>
                {
                    Ok(pattern.element(&Term::int(0)))
                }
                _ => Err(refusal),
            },
            ("accepts", [pattern, c]) => match types[0].peeled() {
                Ty::Char => scalar(number(pattern.term()).equals(c.term())),
                ty @ Ty::Fn(_) if self.is_harmless(pattern, ty)? => {
                    self.invoke(pattern, ty, vec![c.clone()])
                }
                ty if ty.element() == Some(&Ty::Char)
                    && let Some(len) =
                        pattern.bounds().1.as_int().and_then(|len| len.to::<u16>()) =>
                {
                    scalar(Term::any((0..u32::from(len)).map(|index| {
                        pattern.element(&Term::int(index)).term().equals(c.term())
                    })))
                }
                _ => Err(refusal),
            },
            _ => Err(refusal),
        }
    }
}
