//! Times, numbers that are not zero, sets and maps.

use super::Way;
use std::time::Duration;

/// Does some things to a set and a map of each kind.
macro_rules! collections {
    ($way:ident, $($Set:ident $Map:ident)*) => {$(
        compare!($way, |a: u8, b: u8|
            { let mut set = <std::collections::$Set<u8>>::default(); ((set.is_empty(), set.insert(a)), (set.contains(&b), set.insert(b))) },
            { let mut set = <std::collections::$Set<u8>>::default(); set.insert(a); set.clear(); set.contains(&b) },
            { let mut map = <std::collections::$Map<u8, i8>>::default(); map.insert(a, 1); (map.insert(b, 2), map.get(&a).copied()) },
            { let mut map = <std::collections::$Map<u8, i8>>::default(); map.insert(a, 1); map.insert(7, 2);
                if let Some(value) = map.get_mut(&b) { *value = 3; } (map.get(&7).copied(), map.contains_key(&b)) },
            { let mut map = <std::collections::$Map<u8, u8>>::default(); map.insert(a, b); (map.is_empty(), { map.clear(); map.is_empty() }) });
    )*};
}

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
    collections [interpreted solved] |way| {
        collections!(way, HashSet HashMap BTreeSet BTreeMap);
    }
}
