//! Sets, maps, queues, and what rearranges a `Vec`.

use super::Way;

type Bytes = &'static [u8];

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

/// The same, on ones that are made of a list, which may repeat a key.
macro_rules! listed {
    ($way:ident, $($Set:ident $Map:ident)*) => {$(
        changed!($way, |set: std::collections::$Set<u8>, a, b| a.iter().copied().collect(), (set.len(), set.contains(&(b as u8)));
            set.remove(&(b as u8)), set.take(&0), set.replace(b as u8), set.get(&(b as u8)).copied(), set.retain(|x| *x > 0), set.extend([1, b as u8]),
            set.is_subset(&std::collections::$Set::from([0, 97])), set.is_superset(&std::collections::$Set::from([0, 0])), set.is_disjoint(&std::collections::$Set::from([97])));
        changed!($way, |map: std::collections::$Map<u8, usize>, a, b| a.iter().copied().zip(1..9).collect(), (map.len(), map.get(&0).copied());
            map.remove(&(b as u8)), map.remove_entry(&97), map.get_key_value(&0).map(|(key, value)| (*key, *value)), map[&0], map.extend([(0, b)]),
            *map.entry(0).or_insert(b) ^= 1, *map.entry(0).or_default() ^= 1, *map.entry(b as u8).and_modify(|n| *n = 9).or_insert_with(|| 8),
            map = std::collections::$Map::from([(0, 1), (b as u8, 2)]));
    )*};
}

tests! {
    sets_and_maps [interpreted solved] |way| {
        collections!(way, HashSet HashMap BTreeSet BTreeMap);
    }
    from_lists [interpreted] |way| {
        listed!(way, HashSet HashMap BTreeSet BTreeMap);
        compare!(way, |a: u8, b: ()| std::collections::HashSet::<u8>::with_capacity(1).is_empty() && std::collections::HashMap::<u8, u8>::with_capacity(1).is_empty());
    }
    in_order [interpreted] |way| {
        changed!(way, |set: std::collections::BTreeSet<u8>, a, b| a.iter().copied().collect(), set.into_iter().collect::<Vec<u8>>();
            (set.first().copied(), set.last().copied()), (set.pop_first(), set.pop_last()), set.append(&mut std::collections::BTreeSet::from([b as u8])),
            set.union(&std::collections::BTreeSet::from([1, 0])).nth(b).copied(), set.intersection(&std::collections::BTreeSet::from([97, 0])).nth(b).copied(),
            set.difference(&std::collections::BTreeSet::from([97])).nth(b).copied(), set.symmetric_difference(&std::collections::BTreeSet::from([97, 1])).nth(b).copied());
        changed!(way, |map: std::collections::BTreeMap<u8, u8>, a, b| a.iter().copied().zip(1..9).collect(), (); map.keys().nth(b).copied(), map.values().nth(b).copied());
    }
    queues [interpreted] |way| {
        changed!(way, |queue: std::collections::VecDeque<u8>, a, b| std::collections::VecDeque::from(a.to_vec()), Vec::from(queue);
            (queue.len(), queue.is_empty()), queue.get(b).copied(), queue.get_mut(b).map(|x| *x = 7), (queue.front().copied(), queue.back().copied()),
            (queue.front_mut().map(|x| *x = 7), queue.back_mut().map(|x| *x ^= 1)), queue.contains(&(b as u8)), queue.iter().nth(b).copied(),
            for x in queue.iter_mut().skip(b) { *x = 7; }, queue.range(b..).last().copied(), for x in queue.range_mut(..b) { *x = 7; }, queue.make_contiguous().reverse(),
            (queue.push_back(1), queue.push_front(2)), (queue.pop_front(), queue.push_front(2)), queue.pop_back(), (queue.pop_front_if(|x| *x > 0), queue.pop_back_if(|x| *x > 0)),
            queue.insert(b, 7), queue.remove(b), queue.swap(0, b), queue.swap_remove_back(b), queue.swap_remove_front(b), queue.clear(), (queue.truncate(b), queue.reserve(1)),
            queue.resize(b % 5, 7), queue.resize_with(b % 5, || 7), queue.append(&mut std::collections::VecDeque::from([1, 2])), queue.split_off(b).len(),
            queue.retain(|x| *x > 0), queue.retain_mut(|x| { *x ^= 97; *x > 0 }), queue.rotate_left(b), queue.rotate_right(b), queue.extend(0..2), queue[b] ^= 1, queue == [0, 97],
            { queue.make_contiguous().sort(); (queue.partition_point(|x| *x < 98), queue.binary_search_by(|x| x.cmp(&1))) },
            (*std::ops::Index::index(&queue, b), *std::ops::IndexMut::index_mut(&mut queue, 0) = 7), queue = a.iter().rev().copied().collect());
    }
    vectors [interpreted] |way| {
        changed!(way, |v: Vec<u8>, a, b| a.to_vec(), v;
            v.rotate_left(b), v.rotate_right(b), v.copy_within(1.., b), v.fill_with(|| 7), v.clone_from_slice(&[1, 2]), v.swap_with_slice(&mut [1, 2]), v.repeat(b % 3),
            v.first_chunk_mut::<2>().map(|x| x[1] = 7), v.last_chunk_mut::<2>().map(|x| *x = [7, x[0]]), v.split_first_chunk_mut::<1>().map(|(x, rest)| x[0] = rest[0]),
            v.split_last_chunk_mut::<2>().map(|(_, x)| *x), v.as_array::<2>().copied(), v.get(b..).filter(|rest| rest.len() > 1).map(|rest| unsafe { *(rest as *const _ as *const [u8; 2]) }), v.as_mut_array::<2>().map(|x| x.reverse()),
            unsafe { (v.split_at_unchecked(0).1.len(), v.split_at_mut_unchecked(0).0.len()) }, for part in v.rchunks_mut(b) { part[0] = 8; },
            for part in v.rchunks_exact_mut(b) { part[0] = 8; }, v.rchunks_exact(b).last().map(|part| part[0]), v.array_windows::<2>().nth(b).copied(),
            v.sort(), v.sort_unstable(), v.sort_by_key(|x| x % 16), { v.sort(); v.dedup(); v.sort_unstable_by_key(|x| !x) }, { v.sort(); v.dedup(); v.sort_by(|x, y| y.cmp(x)); v.sort_unstable_by(|x, y| y.cmp(x)) },
            { v.sort(); v.dedup(); (v.binary_search(&97), v.binary_search_by_key(&(b as u8), |x| *x)) }, (v.is_sorted_by(|x, y| x > y), v.is_sorted_by_key(|x| x % 16)),
            (v.reserve_exact(1), v.shrink_to(0)), v.resize_with(b % 5, || 7), v.pop_if(|x| *x > 0), v.split_off(b), v.extend_from_within(b..), v.drain(b..).next(),
            v.retain(|x| *x > 0), v.retain_mut(|x| { *x ^= 97; *x > 0 }), v.dedup_by_key(|x| *x % 16), v.dedup_by(|x, y| *x < *y), v.extend(a), v.extend(a.iter().map(|x| !x)),
            v.to_ascii_uppercase(), v.to_ascii_lowercase(), [b as u8, 1].map(|x| x ^ 3), *[b as u8, 1].each_ref()[0], Vec::from(&mut v[b..]),
            { let mut cow: std::borrow::Cow<[u8]> = std::borrow::Cow::Borrowed(a); if b == 0 { cow = std::borrow::Cow::Owned(vec![1]); } cow.into_owned() });
        compare!(way, |a: Bytes, b: usize| a.split(|x| *x == 0).nth(b), a.rsplit(|x| *x == 0).nth(b), a.splitn(b, |x| *x == 0).last(), a.rsplitn(b, |x| *x == 0).last(),
            a.split_inclusive(|x| *x == 0).nth(b), a.chunk_by(|x, y| x <= y).nth(b));
    }
}
