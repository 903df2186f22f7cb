// The model of the standard library: integers, characters, and free functions.
//
// This is not compiled. It is read as the body of a helper is, with these differences:
// - `+ - * / %` are exact, as in a spec, and `as` wraps.
// - `impl Int` is for every integer type, `impl Ascii` for `u8` and `char`, and `impl Exact` for a spec's numbers.
//   `Unsigned` and `Signed` are the types of `Self`'s width, and `Bytes` is its array of bytes.
// - Bodies are templates. Each is read at the types of a call, and needs no bounds but those that steer inference.
// - A free function is std's in the module that `#[module(..)]` names.
// - A function marked `#[built_in(..)]` is lowered by hand. Any other without a body returns an unknown value.
// - A function marked `#[private]` is not one of std's, and only this model can call it. If it is refused, so is its caller.
// - One marked `#[cost = N]` burdens the solver. It is left unknown until a proof turns out to need it, the cheapest first.
//   If its result is a scalar, it is meanwhile an unknown function of its arguments, so it must be one at every type.
// - In one marked `#[closed]`, a loop that keeps one total becomes a fold, as it does in a spec.
// - One marked `#[promisable]` has an unknown in it at some types, which `pure(..)` can name it for.
// - `assert!` ends the run, as a panic does.

#[module(cmp)] #[built_in(Min)] fn min<T>(a: T, b: T) -> T;
#[module(cmp)] #[built_in(Max)] fn max<T>(a: T, b: T) -> T;
#[private] #[built_in(Default)] fn default<T>() -> T;
/// Some value, for a place that is about to be written or a type that is not looked into.
#[private] #[built_in(Blank)] fn blank<T>() -> T;
#[module(mem)] #[built_in(SizeOf)] fn size_of<T>() -> usize;
#[module(cmp)] fn min_by<T>(a: T, b: T, f: impl FnOnce(&T, &T) -> Ordering) -> T { if f(&a, &b).is_le() { a } else { b } }
#[module(cmp)] fn max_by<T>(a: T, b: T, f: impl FnOnce(&T, &T) -> Ordering) -> T { if f(&a, &b).is_gt() { a } else { b } }
#[module(cmp)] fn min_by_key<T, F, K>(a: T, b: T, f: impl FnMut(&T) -> K) -> T { require(is_harmless(f)); if ordering(&f(&b), &f(&a)).is_lt() { b } else { a } }
#[module(cmp)] fn max_by_key<T, F, K>(a: T, b: T, f: impl FnMut(&T) -> K) -> T { require(is_harmless(f)); if ordering(&f(&b), &f(&a)).is_lt() { a } else { b } }
#[module(mem)] fn drop<T>(value: T) {}
#[module(mem)] fn replace<T>(place: &mut T, value: T) -> T { let old = *place; *place = value; old }
#[module(mem)] fn swap<T>(a: &mut T, b: &mut T) { *a = replace(b, *a); }
#[module(mem)] fn take<T>(place: &mut T) -> T { replace(place, default()) }
#[module(mem)] fn discriminant<T>(value: &T) -> Discriminant { Discriminant { tag: tag(value) } }
#[module(mem)] fn size_of_val<T>(value: &T) -> usize { size_of::<T>() }
#[module(hint)] fn black_box<T>(value: T) -> T { value }
// These take a raw pointer, and are modelled where a reference is given for it.
#[module(ptr)] #[built_in(ReadThroughPointer)] fn read<T>(source: &T) -> T;
#[module(ptr)] #[built_in(ReadThroughPointer)] fn read_volatile<T>(source: &T) -> T;
#[module(convert)] fn identity<T>(value: T) -> T { value }
#[module(process)] fn exit(code: i32) -> ! { panic!() }
#[module(process)] fn abort() -> ! { panic!() }

#[derive(Clone, PartialEq)]
struct Discriminant { tag: usize }
#[private] #[built_in(Discriminant)] fn tag<T>(value: &T) -> usize;

// These refuse the types whose own impl of a trait may do something else in place of the model.
#[private] #[built_in(RequireOrder)] fn require_order<T>();
#[private] #[built_in(RequireNumbers)] fn require_numbers<T>();

/// Refuses the call unless the condition is known to hold while it is lowered.
#[private] #[built_in(Require)] fn require(holds: bool);
#[private] #[built_in(ClonesPlainly)] fn clones_plainly<T>() -> bool;
/// Whether a closure changes nothing, and always returns, so that it does not matter how often it is called.
#[private] #[built_in(IsHarmless)] fn is_harmless<F>(f: F) -> bool;
/// The same of one of this model's closures, if it calls any of the user's impls.
#[private] #[built_in(HasHarmlessImpls)] fn has_harmless_impls<F>(f: F) -> bool;
#[private] #[built_in(IsSame)] fn is_same<A, B>() -> bool;
/// Whether to take a detailed form that has this cost. See `#[cost]`.
#[private] #[built_in(Affords)] fn affords(cost: u8) -> bool;

/// Marks where a build with overflow checks would panic.
#[private] #[built_in(WrapsIf)] fn wraps_if(overflows: bool);
/// `base` to a power: exactly, or else some number that is as far out of the range of `T`.
#[private] #[built_in(CappedPower)] fn power<T>(base: T, exponent: u32) -> Exact;

impl Exact {
    fn abs(self) -> Exact { max(self, -self) }
    fn abs_diff(self, other: Exact) -> Exact { max(self - other, other - self) }
    fn signum(self) -> Exact { (self > 0) as i8 - (self < 0) as i8 }
    fn rem_euclid(self, by: Exact) -> Exact { if self % by < 0 { self % by + by.abs() } else { self % by } }
    fn div_euclid(self, by: Exact) -> Exact { if self % by < 0 { self / by - by.signum() } else { self / by } }
    #[built_in(ExactPower)] fn pow(self, exponent: u32) -> Exact;
}

#[family(Int)]
impl Int {
    #[built_in(Least)] const MIN: Self = 0;
    #[built_in(Greatest)] const MAX: Self = 0;
    #[built_in(Bits)] const BITS: u32 = 0;
    fn min_value() -> Self { Self::MIN }
    fn max_value() -> Self { Self::MAX }

    // Four ways to bring an exact number into the type.
    #[private] fn fits(n: Exact) -> bool { Self::MIN <= n && n <= Self::MAX }
    #[private] fn checked(n: Exact) -> Option<Self> { if Self::fits(n) { Some(n as Self) } else { None } }
    #[private] fn strict(n: Exact) -> Self { assert!(Self::fits(n)); n as Self }
    #[private] fn saturating(n: Exact) -> Self { min(max(n, Self::MIN + 0), Self::MAX + 0) as Self }
    #[private] fn overflowing(n: Exact) -> (Self, bool) { (n as Self, !Self::fits(n)) }

    fn wrapping_add(self, rhs: Self) -> Self { (self + rhs) as Self }
    fn wrapping_sub(self, rhs: Self) -> Self { (self - rhs) as Self }
    fn wrapping_mul(self, rhs: Self) -> Self { (self * rhs) as Self }
    fn wrapping_div(self, rhs: Self) -> Self { (self / rhs) as Self }
    fn wrapping_rem(self, rhs: Self) -> Self { (self % rhs) as Self }
    fn wrapping_div_euclid(self, rhs: Self) -> Self { (self + 0).div_euclid(rhs) as Self }
    fn wrapping_rem_euclid(self, rhs: Self) -> Self { (self + 0).rem_euclid(rhs) as Self }
    fn wrapping_neg(self) -> Self { (-self) as Self }
    fn wrapping_abs(self) -> Self { (self + 0).abs() as Self }
    fn wrapping_shl(self, by: u32) -> Self { self << by }
    fn wrapping_shr(self, by: u32) -> Self { self >> by }
    fn wrapping_add_signed(self, rhs: Signed) -> Self { (self + rhs) as Self }
    fn wrapping_sub_signed(self, rhs: Signed) -> Self { (self - rhs) as Self }
    fn wrapping_add_unsigned(self, rhs: Unsigned) -> Self { (self + rhs) as Self }
    fn wrapping_sub_unsigned(self, rhs: Unsigned) -> Self { (self - rhs) as Self }
    #[built_in(WrappingPower)] fn wrapping_pow(self, exponent: u32) -> Self;

    fn checked_add(self, rhs: Self) -> Option<Self> { Self::checked(self + rhs) }
    fn checked_sub(self, rhs: Self) -> Option<Self> { Self::checked(self - rhs) }
    fn checked_mul(self, rhs: Self) -> Option<Self> { Self::checked(self * rhs) }
    #[private] fn divides_badly(self, rhs: Self) -> bool { Self::MIN < 0 && self == Self::MIN && rhs == -1 }
    fn checked_div(self, rhs: Self) -> Option<Self> { (rhs != 0 && !self.divides_badly(rhs)).then(|| self.wrapping_div(rhs)) }
    fn checked_rem(self, rhs: Self) -> Option<Self> { (rhs != 0 && !self.divides_badly(rhs)).then(|| self.wrapping_rem(rhs)) }
    fn checked_div_euclid(self, rhs: Self) -> Option<Self> { self.checked_div(rhs).map(|_| self.wrapping_div_euclid(rhs)) }
    fn checked_rem_euclid(self, rhs: Self) -> Option<Self> { self.checked_div(rhs).map(|_| self.wrapping_rem_euclid(rhs)) }
    fn checked_neg(self) -> Option<Self> { Self::checked(-self) }
    fn checked_abs(self) -> Option<Self> { Self::checked((self + 0).abs()) }
    fn checked_shl(self, by: u32) -> Option<Self> { (by < Self::BITS).then_some(self << by) }
    fn checked_shr(self, by: u32) -> Option<Self> { (by < Self::BITS).then_some(self >> by) }
    fn checked_pow(self, exponent: u32) -> Option<Self> { Self::checked(power(self, exponent)) }
    fn checked_add_signed(self, rhs: Signed) -> Option<Self> { Self::checked(self + rhs) }
    fn checked_sub_signed(self, rhs: Signed) -> Option<Self> { Self::checked(self - rhs) }
    fn checked_add_unsigned(self, rhs: Unsigned) -> Option<Self> { Self::checked(self + rhs) }
    fn checked_sub_unsigned(self, rhs: Unsigned) -> Option<Self> { Self::checked(self - rhs) }

    fn strict_add(self, rhs: Self) -> Self { Self::strict(self + rhs) }
    fn strict_sub(self, rhs: Self) -> Self { Self::strict(self - rhs) }
    fn strict_mul(self, rhs: Self) -> Self { Self::strict(self * rhs) }
    fn strict_div(self, rhs: Self) -> Self { assert!(!self.divides_badly(rhs)); self.wrapping_div(rhs) }
    fn strict_rem(self, rhs: Self) -> Self { assert!(!self.divides_badly(rhs)); self.wrapping_rem(rhs) }
    fn strict_div_euclid(self, rhs: Self) -> Self { self.div_euclid(rhs) }
    fn strict_rem_euclid(self, rhs: Self) -> Self { self.rem_euclid(rhs) }
    fn strict_neg(self) -> Self { Self::strict(-self) }
    fn strict_abs(self) -> Self { Self::strict((self + 0).abs()) }
    fn strict_shl(self, by: u32) -> Self { assert!(by < Self::BITS); self << by }
    fn strict_shr(self, by: u32) -> Self { assert!(by < Self::BITS); self >> by }
    fn strict_pow(self, exponent: u32) -> Self { Self::strict(power(self, exponent)) }
    fn strict_add_signed(self, rhs: Signed) -> Self { Self::strict(self + rhs) }
    fn strict_sub_signed(self, rhs: Signed) -> Self { Self::strict(self - rhs) }
    fn strict_add_unsigned(self, rhs: Unsigned) -> Self { Self::strict(self + rhs) }
    fn strict_sub_unsigned(self, rhs: Unsigned) -> Self { Self::strict(self - rhs) }

    fn saturating_add(self, rhs: Self) -> Self { Self::saturating(self + rhs) }
    fn saturating_sub(self, rhs: Self) -> Self { Self::saturating(self - rhs) }
    fn saturating_mul(self, rhs: Self) -> Self { Self::saturating(self * rhs) }
    fn saturating_div(self, rhs: Self) -> Self { Self::saturating(self / rhs) }
    fn saturating_neg(self) -> Self { Self::saturating(-self) }
    fn saturating_abs(self) -> Self { Self::saturating((self + 0).abs()) }
    fn saturating_pow(self, exponent: u32) -> Self { Self::saturating(power(self, exponent)) }
    fn saturating_add_signed(self, rhs: Signed) -> Self { Self::saturating(self + rhs) }
    fn saturating_sub_signed(self, rhs: Signed) -> Self { Self::saturating(self - rhs) }
    fn saturating_add_unsigned(self, rhs: Unsigned) -> Self { Self::saturating(self + rhs) }
    fn saturating_sub_unsigned(self, rhs: Unsigned) -> Self { Self::saturating(self - rhs) }

    fn overflowing_add(self, rhs: Self) -> (Self, bool) { Self::overflowing(self + rhs) }
    fn overflowing_sub(self, rhs: Self) -> (Self, bool) { Self::overflowing(self - rhs) }
    fn overflowing_mul(self, rhs: Self) -> (Self, bool) { Self::overflowing(self * rhs) }
    fn overflowing_div(self, rhs: Self) -> (Self, bool) { (self.wrapping_div(rhs), self.divides_badly(rhs)) }
    fn overflowing_rem(self, rhs: Self) -> (Self, bool) { (self.wrapping_rem(rhs), self.divides_badly(rhs)) }
    fn overflowing_neg(self) -> (Self, bool) { Self::overflowing(-self) }
    fn overflowing_abs(self) -> (Self, bool) { Self::overflowing((self + 0).abs()) }
    fn overflowing_shl(self, by: u32) -> (Self, bool) { (self << by, by >= Self::BITS) }
    fn overflowing_shr(self, by: u32) -> (Self, bool) { (self >> by, by >= Self::BITS) }
    fn overflowing_pow(self, exponent: u32) -> (Self, bool) { (self.wrapping_pow(exponent), !Self::fits(power(self, exponent))) }
    fn overflowing_add_signed(self, rhs: Signed) -> (Self, bool) { Self::overflowing(self + rhs) }

    fn abs(self) -> Self { wraps_if(self == Self::MIN); self.wrapping_abs() }
    fn pow(self, exponent: u32) -> Self { wraps_if(!Self::fits(power(self, exponent))); self.wrapping_pow(exponent) }
    fn unsigned_abs(self) -> Unsigned { (self + 0).abs() as Unsigned }
    fn abs_diff(self, other: Self) -> Unsigned { (self + 0).abs_diff(other) as Unsigned }
    fn signum(self) -> Self { (self + 0).signum() as Self }
    fn is_positive(self) -> bool { self > 0 }
    fn is_negative(self) -> bool { self < 0 }
    fn cast_signed(self) -> Signed { self as Signed }
    fn cast_unsigned(self) -> Unsigned { self as Unsigned }
    fn div_euclid(self, rhs: Self) -> Self { assert!(!self.divides_badly(rhs)); self.wrapping_div_euclid(rhs) }
    fn rem_euclid(self, rhs: Self) -> Self { assert!(!self.divides_badly(rhs)); self.wrapping_rem_euclid(rhs) }
    fn div_ceil(self, rhs: Self) -> Self { (self / rhs + (self % rhs > 0) as u8) as Self }
    fn is_multiple_of(self, rhs: Self) -> bool { if rhs == 0 { self == 0 } else { self % rhs == 0 } }
    fn next_multiple_of(self, rhs: Self) -> Self { let n = self.div_ceil(rhs) * rhs; wraps_if(!Self::fits(n)); n as Self }
    fn midpoint(self, other: Self) -> Self { ((self + other) / 2) as Self }

    #[built_in(CountOnes)] fn count_ones(self) -> u32;
    #[built_in(LeadingZeros)] fn leading_zeros(self) -> u32;
    #[built_in(TrailingZeros)] fn trailing_zeros(self) -> u32;
    #[built_in(ReverseBits)] fn reverse_bits(self) -> Self;
    fn count_zeros(self) -> u32 { (!self).count_ones() }
    fn leading_ones(self) -> u32 { (!self).leading_zeros() }
    fn trailing_ones(self) -> u32 { (!self).trailing_zeros() }
    fn is_power_of_two(self) -> bool { self != 0 && self & (self - 1) as Self == 0 }
    fn ilog2(self) -> u32 { assert!(self > 0); (Self::BITS - 1 - self.leading_zeros()) as u32 }
    fn checked_ilog2(self) -> Option<u32> { (self > 0).then(|| self.ilog2()) }
    fn rotate_left(self, by: u32) -> Self { ((self as Unsigned) << by | (self as Unsigned) >> (-by) as u32) as Self }
    fn rotate_right(self, by: u32) -> Self { self.rotate_left((-by) as u32) }
    fn unbounded_shl(self, by: u32) -> Self { self.checked_shl(by).unwrap_or(0) }
    fn unbounded_shr(self, by: u32) -> Self { self.checked_shr(by).unwrap_or((-((self < 0) as i8)) as Self) }

    #[built_in(FromBigEndian)] fn from_be_bytes(bytes: Bytes) -> Self;
    #[built_in(FromLittleEndian)] fn from_le_bytes(bytes: Bytes) -> Self;
    #[built_in(ToBigEndian)] fn to_be_bytes(self) -> Bytes;
    #[built_in(ToLittleEndian)] fn to_le_bytes(self) -> Bytes;
    fn swap_bytes(self) -> Self { Self::from_le_bytes(self.to_be_bytes()) }
    fn from_ne_bytes(bytes: Bytes) -> Self { if cfg!(target_endian = "big") { Self::from_be_bytes(bytes) } else { Self::from_le_bytes(bytes) } }
    fn to_ne_bytes(self) -> Bytes { if cfg!(target_endian = "big") { self.to_be_bytes() } else { self.to_le_bytes() } }
    fn from_be(n: Self) -> Self { n.to_be() }
    fn from_le(n: Self) -> Self { n.to_le() }
    fn to_be(self) -> Self { if cfg!(target_endian = "big") { self } else { self.swap_bytes() } }
    fn to_le(self) -> Self { if cfg!(target_endian = "big") { self.swap_bytes() } else { self } }
    #[promisable] fn isqrt(self) -> Self { assert!(self >= 0); self.root() }
    fn checked_isqrt(self) -> Option<Self> { (self >= 0).then(|| self.root()) }
    #[private] #[cost = 1] fn root(self) -> Self {
        (0..Self::BITS / 2).rev().fold(0 as Self, |root, bit| { let next = root | (1 as Self) << bit; if next * next <= self { next } else { root } })
    }
    fn unchecked_add(self, rhs: Self) -> Self { self.strict_add(rhs) }
    fn unchecked_sub(self, rhs: Self) -> Self { self.strict_sub(rhs) }
    fn unchecked_mul(self, rhs: Self) -> Self { self.strict_mul(rhs) }
    fn carrying_add(self, rhs: Self, carry: bool) -> (Self, bool) { Self::overflowing(self + rhs + carry as u8) }
    fn borrowing_sub(self, rhs: Self, borrow: bool) -> (Self, bool) { Self::overflowing(self - rhs - borrow as u8) }
    fn carrying_mul(self, rhs: Self, carry: Self) -> (Self, Self) { self.carrying_mul_add(rhs, carry, 0 as Self) }
    fn carrying_mul_add(self, rhs: Self, carry: Self, more: Self) -> (Self, Self) { let n = self * rhs + carry + more; (n as Self, (n / (Self::MAX + 1)) as Self) }
    fn ilog(self, base: Self) -> u32 { self.checked_ilog(base).unwrap() }
    fn checked_ilog(self, base: Self) -> Option<u32> { (self > 0 && base > 1).then(|| self.logarithm(base)) }
    #[private] #[cost = 1] fn logarithm(self, base: Self) -> u32 { let (mut n, mut rest) = (0u32, self); while rest >= base { (n, rest) = ((n + 1) as u32, (rest / base) as Self); } n }
    #[cost = 1] fn ilog10(self) -> u32 { assert!(self > 0); (1u32..40).find(|n| self < 10.pow(*n)).map_or(0, |n| (n - 1) as u32) }
    fn checked_ilog10(self) -> Option<u32> { (self > 0).then(|| self.ilog10()) }
    fn checked_next_power_of_two(self) -> Option<Self> {
        if self <= 1 { Some(1 as Self) } else { (1 as Self).checked_shl((Self::BITS - ((self - 1) as Self).leading_zeros()) as u32) }
    }
    fn next_power_of_two(self) -> Self { let n = self.checked_next_power_of_two(); wraps_if(n.is_none()); n.unwrap_or(0) }
    fn checked_next_multiple_of(self, rhs: Self) -> Option<Self> { if rhs == 0 { None } else { Self::checked(self.div_ceil(rhs) * rhs) } }
    fn overflowing_sub_signed(self, rhs: Signed) -> (Self, bool) { Self::overflowing(self - rhs) }
    fn overflowing_add_unsigned(self, rhs: Unsigned) -> (Self, bool) { Self::overflowing(self + rhs) }
    fn overflowing_sub_unsigned(self, rhs: Unsigned) -> (Self, bool) { Self::overflowing(self - rhs) }
    fn overflowing_div_euclid(self, rhs: Self) -> (Self, bool) { (self.wrapping_div_euclid(rhs), self.divides_badly(rhs)) }
    fn overflowing_rem_euclid(self, rhs: Self) -> (Self, bool) { (self.wrapping_rem_euclid(rhs), self.divides_badly(rhs)) }
    fn checked_signed_diff(self, rhs: Self) -> Option<Signed> { <Signed>::checked(self - rhs) }
    fn from_str_radix(digits: &str, radix: u32) -> Result<Self, Unknown> { assert!(2 <= radix && radix <= 36); integer(digits, radix) }
}

#[family(Ascii)]
impl Ascii {
    fn is_ascii(&self) -> bool { (*self as u32) < 128 }
    fn is_ascii_digit(&self) -> bool { matches!(*self as u32, 48..=57) }
    fn is_ascii_uppercase(&self) -> bool { matches!(*self as u32, 65..=90) }
    fn is_ascii_lowercase(&self) -> bool { matches!(*self as u32, 97..=122) }
    fn is_ascii_alphabetic(&self) -> bool { matches!(*self as u32, 65..=90 | 97..=122) }
    fn is_ascii_alphanumeric(&self) -> bool { matches!(*self as u32, 48..=57 | 65..=90 | 97..=122) }
    fn is_ascii_hexdigit(&self) -> bool { matches!(*self as u32, 48..=57 | 65..=70 | 97..=102) }
    fn is_ascii_graphic(&self) -> bool { matches!(*self as u32, 33..=126) }
    fn is_ascii_punctuation(&self) -> bool { matches!(*self as u32, 33..=47 | 58..=64 | 91..=96 | 123..=126) }
    fn is_ascii_whitespace(&self) -> bool { matches!(*self as u32, 9 | 10 | 12 | 13 | 32) }
    fn is_ascii_control(&self) -> bool { matches!(*self as u32, 0..=31 | 127) }
    fn to_ascii_lowercase(&self) -> Self { if self.is_ascii_uppercase() { (*self as u8 + 32) as u8 as Self } else { *self } }
    fn to_ascii_uppercase(&self) -> Self { if self.is_ascii_lowercase() { (*self as u8 - 32) as u8 as Self } else { *self } }
    fn make_ascii_lowercase(&mut self) { *self = self.to_ascii_lowercase() }
    fn make_ascii_uppercase(&mut self) { *self = self.to_ascii_uppercase() }
    fn eq_ignore_ascii_case(&self, other: &Self) -> bool { self.to_ascii_lowercase() == other.to_ascii_lowercase() }
}

impl char {
    const MIN: char = '\0';
    const MAX: char = '\u{10ffff}';
    fn from_u32(n: u32) -> Option<char> { (n < 0xd800 || (0xdfff < n && n <= 0x10ffff)).then_some(n as char) }
    const REPLACEMENT_CHARACTER: char = '\u{fffd}';
    fn from_u32_unchecked(n: u32) -> char { char::from_u32(n).unwrap() }
    fn encode_utf8(self, buffer: &mut [u8]) -> &mut str { let len = self.len_utf8(); buffer[..len].copy_from_slice(of_char(self).as_bytes()); relabelled(&mut buffer[..len]) }
    fn len_utf8(self) -> usize { match self as u32 { ..0x80 => 1, ..0x800 => 2, ..0x10000 => 3, _ => 4 } }
    fn len_utf16(self) -> usize { if (self as u32) < 0x10000 { 1 } else { 2 } }
    fn from_digit(n: u32, radix: u32) -> Option<char> { assert!(radix <= 36); (n < radix).then_some((if n < 10 { n + 48 } else { n + 87 }) as u8 as char) }
    fn is_digit(self, radix: u32) -> bool { self.to_digit(radix).is_some() }
    fn to_digit(self, radix: u32) -> Option<u32> {
        assert!(2 <= radix && radix <= 36);
        let n = self as u32;
        let digit = match n { 48..=57 => n - 48, 65..=90 => n - 55, 97..=122 => n - 87, _ => n - n + 36 };
        (digit < radix).then_some(digit as u32)
    }
    fn is_control(self) -> bool { matches!(self as u32, 0..=31 | 127..=159) }
    fn is_whitespace(self) -> bool {
        matches!(self as u32, 9..=13 | 32 | 0x85 | 0xa0 | 0x1680 | 0x2000..=0x200a | 0x2028 | 0x2029 | 0x202f | 0x205f | 0x3000)
    }
    fn is_alphabetic(self) -> bool { if self.is_ascii() { self.is_ascii_alphabetic() } else { unicode(0, self) } }
    fn is_numeric(self) -> bool { if self.is_ascii() { self.is_ascii_digit() } else { unicode(1, self) } }
    fn is_uppercase(self) -> bool { if self.is_ascii() { self.is_ascii_uppercase() } else { unicode(2, self) } }
    fn is_lowercase(self) -> bool { if self.is_ascii() { self.is_ascii_lowercase() } else { unicode(3, self) } }
    fn is_alphanumeric(self) -> bool { self.is_alphabetic() || self.is_numeric() }
}

/// Whether Unicode's tables have a character as alphabetic, numeric, upper case or lower case. They have a cost of 1.
#[private] #[built_in(Unicode)] fn unicode(property: u8, c: char) -> bool;

impl bool {
    fn then<T>(self, f: impl FnOnce() -> T) -> Option<T> { if self { Some(f()) } else { None } }
    fn then_some<T>(self, value: T) -> Option<T> { if self { Some(value) } else { None } }
}

#[derive(Clone, PartialEq, PartialOrd, Ord)]
enum Ordering { Less = -1, Equal = 0, Greater = 1 }

impl Ordering {
    fn is_eq(self) -> bool { self == Ordering::Equal }
    fn is_ne(self) -> bool { self != Ordering::Equal }
    fn is_lt(self) -> bool { self == Ordering::Less }
    fn is_gt(self) -> bool { self == Ordering::Greater }
    fn is_le(self) -> bool { self != Ordering::Greater }
    fn is_ge(self) -> bool { self != Ordering::Less }
    fn reverse(self) -> Ordering { Ordering::Equal.cmp(&self) }
    fn then(self, other: Ordering) -> Ordering { if self.is_eq() { other } else { self } }
    fn then_with(self, f: impl FnOnce() -> Ordering) -> Ordering { if self.is_eq() { f() } else { self } }
}
