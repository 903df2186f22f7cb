//! `Option`, `Result`, `Ordering`, `bool` and ranges.

use super::Way;
use std::cmp::Ordering;

type Maybe = Option<u8>;
type Either = Result<u8, i8>;

tests! {
    option [interpreted in_spec solved] |way| {
        compare!(way, Maybe: is_some is_none unwrap unwrap_or_default);
        compare!(way, Maybe, Maybe: and or xor zip min max);
        compare!(way, |a: Maybe, b: Maybe| a == b, a < b, a >= b, a.cmp(&b), a.or_else(|| b), a.and_then(|x| b.filter(|y| x < *y)),
            a.map(|_| b).flatten(), a.map(|x| b.ok_or(x)).transpose(), a.as_ref().copied(), a.as_ref().cloned(), a.expect("some"));
        compare!(way, |a: Maybe, b: u8| a.is_some_and(|x| x < b), a.is_none_or(|x| x < b), a.unwrap_or(b), a.unwrap_or_else(|| b),
            a.map(|x| x ^ b), a.map_or(b, |x| !x), a.map_or_else(|| b, |x| !x), a.ok_or(b), a.ok_or_else(|| b));
    }
    result [interpreted in_spec solved] |way| {
        compare!(way, Either: is_ok is_err ok err unwrap unwrap_err unwrap_or_default);
        compare!(way, Either, Either: and or min max);
        compare!(way, |a: Either, b: Either| a == b, a < b, a.cmp(&b), a.and_then(|x| b.map(|y| x ^ y)), a.or_else(|x| b.map_err(|y| x ^ y)));
        compare!(way, |a: Either, b: u8| a.is_ok_and(|x| x < b), a.is_err_and(|x| x < 0), a.expect("ok"), a.unwrap_or(b), a.unwrap_or_else(|x| x as u8),
            a.map_or(b, |x| !x), a.map_or_else(|x| x as u8, |x| !x), a.as_ref().copied().map_err(|x| *x));
    }
    changes [interpreted solved] |way| {
        compare!(way, |a: Maybe, b: u8| { let mut x = a; (x.take(), x) }, { let mut x = a; (x.replace(b), x) },
            { let mut x = a; if let Some(y) = x.as_mut() { *y ^= b; } x }, { let mut n = b; (a.inspect(|x| n = *x), n) },
            a.map(|x| vec![x, b]).as_deref().map(|xs| xs[1]), a.map(|_| String::new()).as_deref().map(|text| text.len()));
        compare!(way, |a: Either, b: u8| { let mut n = b; (a.inspect(|x| n = *x), n) }, { let mut n = b; (a.inspect_err(|x| n = *x as u8), n) }, *Box::new(b));
    }
    order [interpreted in_spec solved] |way| {
        compare!(way, Ordering: is_eq is_ne is_lt is_gt is_le is_ge reverse);
        compare!(way, |a: Ordering, b: Ordering| a.then(b), a.then_with(|| b), a < b);
        compare!(way, |a: bool, b: bool| a.then(|| b), a.then_some(b), a & b, a | b, a ^ b, a < b, a as u8);
        compare!(way, |a: i8, b: i8| (a..b).contains(&7), (a..=b).contains(&7), (a..).contains(&b), (..a).contains(&b), (..=a).contains(&b),
            (a..b).is_empty(), (a..=b).is_empty(), *(a..=b).start(), *(a..=b).end());
    }
}
