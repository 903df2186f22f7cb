//! Slices, strings and iterators.

use super::Way;
use super::sample::{Sample, words};
use prhl_core::{Configuration, Halt, Int, Value};

type Bytes = &'static [u8];
type Text = &'static str;

tests! {
    slices [interpreted in_spec solved_both_ways] |way| {
        compare!(way, Bytes: len is_empty first last split_first split_last is_sorted is_ascii to_vec);
        compare!(way, Bytes, usize: get split_at split_at_checked);
        compare!(way, Bytes, Bytes: starts_with ends_with strip_prefix strip_suffix eq_ignore_ascii_case);
        compare!(way, |a: Bytes, b: usize| a[b], &a[b..], &a[..=b], &a[1..b], a.get(b..2), a.get(..=b), a.get(1..=b), a.contains(&(b as u8)));
        compare!(way, |a: Bytes, b: Bytes| a == b, a < b, a >= b, a.cmp(b));
        compare!(way, |a: Bytes, b: ()| a.first_chunk::<2>(), a.last_chunk::<2>(), a.split_first_chunk::<2>(), a.split_last_chunk::<2>(),
            <[u8; 2]>::try_from(a).ok(), [1u8, 0].as_slice() < a, std::str::from_utf8(a).is_ok());
    }
    changes [interpreted solved_both_ways] |way| {
        compare!(way, |a: Bytes, b: usize|
            { let mut v = a.to_vec(); v.swap(0, b); v }, { let mut v = a.to_vec(); v[..b].fill(7); v }, { let mut v = a.to_vec(); v[b..].reverse(); v },
            { let mut v = a.to_vec(); v.truncate(b); v.push(7); v }, { let mut v = a.to_vec(); (v.pop(), v) }, { let mut v = a.to_vec(); v.clear(); v },
            { let mut v = a.to_vec(); if let Some(x) = v.get_mut(b) { *x = 7; } v }, { let mut v = a.to_vec(); *v.first_mut().unwrap() = 7; *v.last_mut().unwrap() ^= 1; v },
            { let mut v = a.to_vec(); let (x, y) = v.as_mut_slice().split_at_mut(b); x[0] = y[0]; v }, { let mut v = a.to_vec(); for x in v.iter_mut().skip(b) { *x ^= 1; } v },
            { let mut v = [9u8; 4]; v[b..].copy_from_slice(a); v }, { let mut v: Vec<u8> = Vec::with_capacity(2); v.push(a[b]); v });
    }
    strings [interpreted in_spec solved_both_ways] |way| {
        compare!(way, Text: len is_empty is_ascii as_bytes to_string to_owned);
        compare!(way, Text, usize: is_char_boundary split_at split_at_checked);
        compare!(way, Text, Text: starts_with ends_with contains find strip_prefix strip_suffix split_once eq_ignore_ascii_case);
        compare!(way, |a: Text, b: Text| a == b, a < b, a.to_string().as_str() == b);
        compare!(way, |a: Text, b: usize| &a[b..], a.get(..b), a.get(1..b));
        compare!(way, |a: Text, b: ()| a.find('€'), a.starts_with(['é', ' ']), a.ends_with(|c| c > 'a'), a.strip_prefix(|c| c > 'a'), a.strip_suffix(['€', 'a']),
            a.split_once(char::is_whitespace), a.chars().next(), a.chars().rev().next(), a.chars().count(), a.bytes().last());
    }
    pieces [interpreted in_spec solved_both_ways] |way| {
        compare!(way, Text: trim trim_start trim_end);
        compare!(way, Text, Text: rfind rsplit_once);
        compare!(way, |a: Text, b: ()| a.trim_matches('a'), a.trim_start_matches(['é', ' ']), a.trim_end_matches(|c| c > 'a'), a.split(' ').next(), a.split("a").count());
    }
    searches [interpreted in_spec solved_both_ways] |way| {
        compare!(way, |a: Bytes, b: usize| a.iter().skip(b).all(|&x| x > 0), a.iter().take(b).any(|&x| x == 0), a.iter().rev().skip(b).next(),
            a.iter().step_by(b).last(), a.iter().enumerate().skip(b).find(|(_, x)| **x > 0), a.iter().skip(b).position(|&x| x == 0),
            a.iter().skip(b).len(), a.iter().take(b).rev().next(), a.windows(b).count(), a.windows(b).last(), a.chunks(b).last(), a.chunks_exact(b).last());
        compare!(way, |a: Bytes, b: ()| a.iter().find_map(|x| x.checked_sub(1)), a.iter().filter(|x| **x > 0).count(), a.iter().sum::<u8>(),
            a.iter().map(|x| x | 1).product::<u8>(), a.iter().cloned().fold(0u8, |x, y| x ^ y), a.iter().take_while(|x| **x < 200).any(|x| *x > 0),
            a.iter().next_back(), a.iter().rfind(|x| **x > 0), a.iter().skip(1).rposition(|x| *x > 0));
        compare!(way, |a: Bytes, b: Bytes| a.iter().zip(b).all(|(x, y)| x <= y), a.iter().chain(b).last(), a.iter().rev().eq(b), a.iter().skip(1).zip(b).last());
    }
    loops [interpreted solved_both_ways] |way| {
        compare!(way, |a: Bytes, b: usize| a.iter().nth(b), a.iter().filter(|x| **x > 0).skip(b).next(), a.iter().filter(|x| **x > 0).take(b).last(),
            a.iter().filter_map(|x| x.checked_sub(1)).enumerate().nth(b), a.iter().map_while(|x| x.checked_add(100)).nth(b), a.iter().skip_while(|x| **x == 0).nth(b),
            { let mut items = a.iter(); (items.nth(b), items.next()) }, { let mut items = a.iter().skip(b); (items.any(|x| *x > 0), items.len()) });
        compare!(way, |a: Bytes, b: ()| a.iter().min(), a.iter().copied().max(), a.iter().try_fold(0u8, |x, y| x.checked_add(*y)), a.iter().filter(|x| **x > 0).position(|x| *x > 200),
            a.iter().try_for_each(|x| if *x > 200 { Err(*x) } else { Ok(()) }), { let mut n = 0u8; a.iter().for_each(|x| n = n / 2 ^ x); n });
        compare!(way, |a: Text, b: usize| a.char_indices().nth(b), a.split(' ').nth(b), a.splitn(b, 'a').last(), a.splitn(b, ' ').nth(1));
        compare!(way, |a: Bytes, b: ()| a.iter().copied().reduce(|x, y| x / 2 ^ y));
    }
    // These have unknown results, of which the model says only this much.
    partly [solved_both_ways] |way| {
        compare!(way, |a: Bytes, b: Bytes| { let mut v = a.to_vec(); v.extend_from_slice(b); v.len() }, a.iter().filter(|x| **x > 0).collect::<Vec<_>>().len());
    }
    // What a closure does must happen for just the items that std makes.
    effects [interpreted] |way| {
        macro_rules! counting {
            (|$items:ident, $a:ident, $b:ident| $($use:expr),*) => {
                compare!(way, |$a: Bytes, $b: usize| $({ let mut n = 0u8; let mut $items = $a.iter().map(|x| { n += 1; *x }); ($use, n) }),*);
            };
        }
        counting!(|items, a, b| items.nth(b), items.take(b).last(), items.count(), items.last(), items.enumerate().nth(b),
            items.take(b).count(), items.position(|x| x > 0), items.take_while(|x| *x > 0).count(), items.skip_while(|x| *x > 0).next(),
            items.filter(|x| *x > 0).take(b).count(), items.filter(|x| *x > 0).skip(b).take(1).max(), items.take(b).reduce(|x, y| x ^ y), items.len());
    }
}

/// The model of `parse` leaves the result unknown, but for which texts may be integers.
#[test]
fn parse_accepts_the_integers_that_std_does() {
    let lowered =
        crate::tests::lowered("(false, true) fn f(a: &str) -> bool { a.parse::<i8>().is_ok() }")
            .unwrap()
            .ok()
            .unwrap();
    for text in words(&['+', '-', '0', '9', '/', ':', ' '], 3)
        .into_iter()
        .map(String::from_iter)
    {
        let mut run = Configuration::new(
            &lowered.goal.triple.program,
            super::state(text.leaves(&lowered.parameters[0].1)),
        );
        // The first variant is `Ok`.
        assert_eq!(
            run.run(1000, &mut |_| Value::Int(Int::ZERO)),
            Halt::Finished
        );
        assert_eq!(
            run.eval(lowered.result.0.term()),
            Some(Value::Bool(text.parse::<i128>().is_ok())),
            "{text:?}"
        );
    }
}
