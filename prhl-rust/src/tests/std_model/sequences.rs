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
    growth [interpreted] |way| {
        compare!(way, |a: Bytes, b: Bytes| { let mut v = a.to_vec(); v.extend_from_slice(b); v }, a.iter().copied().filter(|x| *x > 0).collect::<Vec<_>>(),
            { let (mut v, mut w) = (a.to_vec(), b.to_vec()); v.append(&mut w); (v, w) }, a.to_vec().into_boxed_slice().len(), String::from_utf8(a.to_vec()).ok());
        compare!(way, |a: Bytes, b: usize| { let mut v = a.to_vec(); v.insert(b, 7); v }, { let mut v = a.to_vec(); (v.remove(b), v) },
            { let mut v = a.to_vec(); (v.swap_remove(b), v) }, { let mut v = a.to_vec(); v.resize(b % 5, 7); v.reserve(1); v.shrink_to_fit(); v },
            { let mut v = a.to_vec(); if let Some((x, rest)) = v.split_first_mut() { *x = 7; rest[b] = 8; } v },
            { let mut v = a.to_vec(); if let Some((x, rest)) = v.split_last_mut() { *x = 7; rest[b] = 8; } v },
            { let mut v = a.to_vec(); if let Some((_, rest)) = v.split_at_mut_checked(b) { rest[0] = 8; } v },
            { let mut v = a.to_vec(); for part in v.chunks_mut(b) { part[0] = 8; } v }, { let mut v = a.to_vec(); for part in v.chunks_exact_mut(b) { part[0] = 8; } v },
            a.rchunks(b).last());
        compare!(way, |a: Text, b: Text| { let mut s = String::with_capacity(1); s.push_str(a); s.push_str(b); s }, a.chars().rev().collect::<String>(),
            { let mut s = a.to_string(); (s.pop(), s.into_bytes()) }, { let mut s = a.to_string(); s.clear(); s.into_boxed_str().len() });
        compare!(way, |a: Text, b: usize| { let mut s = a.to_string(); s.truncate(b); s });
        compare!(way, |a: char, b: ()| { let mut s = String::new(); s.push(a); s }, a.len_utf16());
        compare!(way, |a: Text, b: ()| { let mut v = a.as_bytes().to_vec(); v.make_ascii_uppercase(); v },
            { let mut v = [b'A', b'[']; v.make_ascii_lowercase(); v });
    }
    more_pieces [interpreted] |way| {
        compare!(way, Text: trim_ascii trim_ascii_start trim_ascii_end);
        compare!(way, |a: Text, b: usize| a.rsplit(' ').nth(b), a.split_terminator(' ').nth(b), a.split_ascii_whitespace().nth(b),
            "a\r\n\n\rb\r".lines().nth(b), "\r\na\n".lines().nth(b));
        compare!(way, |a: Text, b: u32| u8::from_str_radix(a, b).ok(), <i8 as std::str::FromStr>::from_str("-7").ok());
        compare!(way, |a: Bytes, b: ()| a.iter().min_by_key(|x| **x / 2), a.iter().max_by_key(|x| **x / 2), a.iter().min_by(|x, y| (**x / 2).cmp(&(**y / 2))),
            a.iter().max_by(|x, y| (**x / 2).cmp(&(**y / 2))), std::iter::once(a).last(),
            { let mut items = a.iter().peekable(); (items.peek().copied(), (items.next_if(|x| **x > 0), items.next())) });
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

#[test]
fn parse_gives_the_integers_that_std_does() {
    let text = "(false, true) fn f(a: &str) -> i16 { a.parse::<i8>().map_or(999, i16::from) }";
    let lowered = crate::tests::lowered(text).unwrap().ok().unwrap();
    for text in words(&['+', '-', '0', '1', '2', '8', ':'], 4)
        .into_iter()
        .map(String::from_iter)
    {
        let mut run = Configuration::new(
            &lowered.goal.triple.program,
            super::state(text.leaves(&lowered.parameters[0].1)),
        );
        assert_eq!(
            run.run(10_000, &mut |_| unreachable!("nothing is unknown")),
            Halt::Finished
        );
        let expected = text.parse::<i8>().map_or(999, i32::from);
        assert_eq!(
            run.eval(lowered.result.0.term()),
            Some(Value::Int(Int::from(expected))),
            "{text:?}"
        );
    }
}
