//! Iterators that are made from others, or from nothing, and what collects them.

use super::Way;

type Bytes = &'static [u8];

tests! {
    sources [interpreted] |way| {
        compare!(way, |a: Bytes, b: usize| std::iter::empty::<u8>().nth(b), std::iter::repeat(a).nth(b % 9), std::iter::repeat_n(7u8, a.len()).nth(b),
            { let mut n = 0u8; std::iter::repeat_with(|| { n += 1; n }).nth(b % 9) }, std::iter::once_with(|| a).nth(b), std::iter::successors(a.first().copied(), |x| x.checked_add(60)).nth(b),
            { let mut n = 0; let mut items = std::iter::from_fn(move || { n += 1; a.get(n - 1).copied().filter(|x| *x > 0) }); (items.next(), items.next()) },
            std::iter::zip(a, 1u8..9).nth(b), std::iter::chain(a, &[1]).nth(b));
    }
    adaptors [interpreted] |way| {
        compare!(way, |a: Bytes, b: usize| a.iter().filter(|x| **x > 0).zip(a).nth(b), a.iter().zip(a.iter().filter(|x| **x > 0)).nth(b), a.iter().filter(|x| **x > 0).chain(a).nth(b),
            a.iter().filter(|x| **x > 0).cycle().nth(b % 9), a.iter().flat_map(|x| [*x, 1]).nth(b), a.iter().map(|x| x.checked_sub(1)).flatten().nth(b), [a, a].into_iter().flatten().nth(b),
            { let mut n = 0u8; (a.iter().inspect(|x| n ^= **x).nth(b), n) }, a.iter().scan(0u8, |sum, x| { *sum = sum.checked_add(*x)?; Some(*sum) }).nth(b), a.iter().fuse().nth(b),
            { let mut items = a.iter().peekable(); (items.next_if_eq(&&0), items.next()) });
    }
    both_ends [interpreted solved] |way| {
        compare!(way, |a: Bytes, b: usize| { let mut items = a.iter(); ((items.next_back(), items.nth(b)), (items.len(), items.last())) },
            { let mut items = a.iter().filter(|x| **x > 0); (items.nth_back(b), items.next_back()) }, { let mut items = a.iter(); (items.rfind(|x| **x == 0), items.next_back()) },
            { let mut items = a.iter().skip(b); (items.rposition(|x| *x == 0), items.len()) }, { let mut items = a.iter(); let copy = items.clone(); items.next_back(); copy.last() });
    }
    consumers [interpreted] |way| {
        compare!(way, |a: Bytes, b: Bytes| a.iter().cmp(b), a.iter().partial_cmp(b), (a.iter().lt(b), a.iter().le(b)), (a.iter().gt(b), a.iter().ge(b)), a.iter().ne(b));
        compare!(way, |a: Bytes, b: ()| (a.iter().is_sorted(), a.iter().is_sorted_by(|x, y| x > y)), a.iter().is_sorted_by_key(|x| x % 16), a.iter().rfold(0u8, |x, y| x / 2 ^ y),
            { let mut items = a.iter(); (items.try_rfold(0u8, |x, y| x.checked_add(*y)), items.len()) },
            a.iter().try_for_each(|x| if *x > 200 { std::ops::ControlFlow::Break(*x) } else { std::ops::ControlFlow::Continue(()) }).break_value(),
            a.iter().copied().partition::<Vec<u8>, _>(|x| *x > 0), { let pair: (Vec<u8>, Vec<u8>) = a.iter().map(|x| (*x, !x)).unzip(); pair },
            { let mut n = 0u8; (a.iter().map(|x| { n += 1; x.checked_sub(1) }).collect::<Option<Vec<u8>>>(), n) },
            a.iter().map(|x| x.checked_add(100).ok_or(*x)).collect::<Result<Vec<_>, _>>(), a.iter().map(|x| x.checked_sub(1).map(|_| ())).collect::<Option<()>>(),
            a.iter().copied().collect::<Box<[u8]>>().to_vec());
    }
}
