//! Times, numbers in wrappers, and the rarer methods of numbers and options.

use super::Way;
use std::time::Duration;

tests! {
    quantities [interpreted in_spec solved] |way| {
        compare!(way, Duration: is_zero as_secs as_millis as_micros as_nanos subsec_nanos);
        compare!(way, Duration, Duration: checked_add checked_sub saturating_add saturating_sub abs_diff min);
        compare!(way, Duration, u32: checked_mul saturating_mul);
        compare!(way, |a: Duration, b: Duration| a + b, a - b, a < b, a == std::time::Duration::MAX, b == std::time::Duration::ZERO);
        compare!(way, |a: u64, b: u32| std::time::Duration::new(a, b), std::time::Duration::from_hours(a), std::time::Duration::from_mins(a), std::time::Duration::from_secs(a),
            std::time::Duration::from_millis(a), std::time::Duration::from_micros(a), std::time::Duration::from_nanos(a), std::num::NonZeroU32::new(b).map(|n| n.get()));
    }
    odds_and_ends [interpreted solved] |way| {
        compare!(way, |a: Duration, b: Duration| std::ops::Add::add(a, b), std::ops::Sub::sub(a, b));
        compare!(way, |a: u8, b: u8| a.partial_cmp(&b), *std::borrow::Borrow::<u8>::borrow(&a),
            std::mem::discriminant(&a.checked_add(b)) == std::mem::discriminant(&a.checked_sub(b)),
            { let poll = if a < b { std::task::Poll::Ready(a) } else { std::task::Poll::Pending }; (poll.is_ready(), poll.is_pending()) },
            { let mut pair = [a, b]; unsafe { *pair.get_unchecked_mut(0) = 1; (*pair.get_unchecked(0), *pair.get_unchecked(1)) } },
            { let bytes = [a & 127]; unsafe { std::str::from_utf8_unchecked(&bytes) }.starts_with('a') },
            { let pair = [a, b]; let mut items = pair.iter(); (items.by_ref().any(|x| *x == 0), items.next().copied()) });
    }
    more_numbers [interpreted] |way| {
        compare!(way, u8: ilog10 checked_ilog10 next_power_of_two checked_next_power_of_two);
        compare!(way, u128: checked_ilog10 checked_next_power_of_two);
        compare!(way, u16, u16: checked_next_multiple_of checked_signed_diff);
        compare!(way, u16, i16: overflowing_sub_signed);
        compare!(way, i16, u16: overflowing_add_unsigned overflowing_sub_unsigned);
        compare!(way, i16, i16: overflowing_div_euclid overflowing_rem_euclid);
        compare!(way, |a: u32, b: u32| char::from_digit(a, b), std::mem::size_of_val(&a), std::ops::RangeInclusive::new(a, b).contains(&7));
    }
    more_options [interpreted] |way| {
        compare!(way, |a: Option<u8>, b: u8| { let mut x = a; *x.insert(b) ^= 1; x }, { let mut x = a; *x.get_or_insert(b) ^= 1; x },
            { let mut x = a; *x.get_or_insert_with(|| b) ^= 1; x }, { let mut x = a; (x.take_if(|y| { *y ^= 1; *y < b }), x) },
            unsafe { a.or(Some(b)).unwrap_unchecked() }, a.iter().last().copied(), a.ok_or(b).expect_err("none"), a.as_ref().ok_or(b).cloned(),
            { let mut x = a.ok_or(b); if let Err(y) = x.as_mut() { *y ^= 1; } x }, a.map(|x| x.checked_sub(b)).ok_or(b).transpose(),
            a.map(|x| x.checked_sub(b).ok_or(x)).ok_or(b).flatten());
    }
    wrappers [interpreted] |way| {
        compare!(way, Duration: subsec_millis subsec_micros);
        compare!(way, |a: Duration, b: u32| a.checked_div(b), std::ops::Mul::mul(a, b), std::ops::Div::div(a, b), a * 3);
        compare!(way, |a: Duration, b: Duration| { let mut x = a; std::ops::AddAssign::add_assign(&mut x, b); x }, { let mut x = a; std::ops::SubAssign::sub_assign(&mut x, b); x });
        macro_rules! wrapped {
            ($($Wrapper:ident)*) => {$(
                compare!(way, |a: i16, b: i16| (std::num::$Wrapper(a) + std::num::$Wrapper(b)).0, (std::num::$Wrapper(a) - std::num::$Wrapper(b)).0,
                    (std::num::$Wrapper(a) * std::num::$Wrapper(3)).0, (std::num::$Wrapper(a) / std::num::$Wrapper(b)).0,
                    { let mut x = std::num::$Wrapper(a); x += std::num::$Wrapper(b); x -= std::num::$Wrapper(7); std::ops::MulAssign::mul_assign(&mut x, std::num::$Wrapper(b)); x.0 });
            )*};
        }
        wrapped!(Wrapping Saturating);
    }
    roots_and_carries [interpreted] |way| {
        compare!(way, u8: isqrt);
        compare!(way, i64: isqrt checked_isqrt);
        compare!(way, i16, i16: ilog checked_ilog);
        compare!(way, |a: u16, b: u16| a.carrying_add(b, true), a.borrowing_sub(b, true), a.carrying_mul(b, a), a.carrying_mul_add(b, a, b),
            unsafe { ((a / 2).unchecked_add(b / 2), (a | b).unchecked_sub(b)) }, unsafe { (a % 256).unchecked_mul(b % 256) },
            std::cmp::min_by(a, b, |x, y| (x / 2).cmp(&(y / 2))), std::cmp::max_by(a, b, |x, y| (x / 2).cmp(&(y / 2))),
            std::cmp::min_by_key(a, b, |x| x / 2), std::cmp::max_by_key(a, b, |x| x / 2), (a..=b).into_inner(), bool::try_from(a).ok(), unsafe { (std::ptr::read(&a), std::ptr::read_volatile(&b)) }, unsafe { std::num::NonZeroU16::new_unchecked(a | 1) }.get());
        compare!(way, char: is_alphabetic is_numeric is_uppercase is_lowercase to_string);
        compare!(way, |a: char, b: ()| { let mut c = a; c.make_ascii_uppercase(); c }, { let mut c = a; c.make_ascii_lowercase(); c }, a == char::REPLACEMENT_CHARACTER,
            unsafe { char::from_u32_unchecked(a as u32) }, { let mut bytes = [0; 3]; let len = a.encode_utf8(&mut bytes).len(); (len, bytes) }, String::from(a));
    }
    options_as_lists [interpreted] |way| {
        compare!(way, |a: Option<u8>, b: u8| a.as_slice().to_vec(), a.into_iter().last(), (&a).into_iter().count(), a.zip(Some(b)).unzip(),
            { let mut x = a; for y in x.iter_mut() { *y ^= b; } x }, { let mut x = a; *x.get_or_insert_default() ^= b; x }, { let mut x = a; (x.as_mut().copied(), x.as_mut().cloned()) },
            a.map(Box::new).as_deref().copied(), { let mut x = a.map(|_| String::from("a")); x.as_deref_mut().map(|text| text.len()) });
        compare!(way, |a: Result<u8, i8>, b: u8| a.iter().last().copied(), a.into_iter().last(), { let mut x = a; for y in x.iter_mut() { *y ^= b; } x },
            unsafe { (a.or(Ok::<u8, i8>(b)).unwrap_unchecked(), a.and(Err::<u8, i8>(1)).unwrap_err_unchecked()) }, { let mut x = a; (x.as_mut().copied().ok(), x.as_mut().cloned().ok()) },
            a.map(|_| String::from("ab")).as_deref().ok().map(|text| text.len()),
            { let flow = if b < 7 { std::ops::ControlFlow::Break(b) } else { std::ops::ControlFlow::Continue(!b) }; ((flow.is_break(), flow.is_continue()), (flow.break_value(), flow.continue_value())) });
    }
}
