// The model of the standard library: `VecDeque`, and what `maps.rs` does not have twice. `numbers.rs` says how to read it.

#[private] #[built_in(RequireInput)] fn require_input<T>(entries: &Vec<T>);
#[private] #[built_in(SameKey)] fn same_key<K, Borrowed>(own: &K, key: &Borrowed) -> bool;

/// Stands for `Borrow` and `Eq` in a lookup's bounds.
#[private] trait Key<Borrowed> {}

/// The keys from the least to the greatest, each once.
#[private] fn in_order<K>(keys: Iter<&K>) -> Iter<&K> { let mut all = pushed::<Vec<&K>, &K>(keys); all.sort(); all.dedup(); all.into_iter() }

impl<K> BTreeSet<K> {
    fn first(&self) -> Option<&K> { self.keys.iter().min() }
    fn last(&self) -> Option<&K> { self.keys.iter().max() }
    fn pop_first(&mut self) -> Option<K> { let key = *self.first()?; self.take(&key) }
    fn pop_last(&mut self) -> Option<K> { let key = *self.last()?; self.take(&key) }
    fn append(&mut self, other: &mut BTreeSet<K>) { self.keys.append(&mut other.keys) }
    #[cost = 2] fn union(&self, other: &BTreeSet<K>) -> Iter<&K> { in_order(self.keys.iter().chain(&other.keys)) }
    #[cost = 2] fn intersection(&self, other: &BTreeSet<K>) -> Iter<&K> { in_order(self.keys.iter().filter(|key| other.contains(*key))) }
    #[cost = 2] fn difference(&self, other: &BTreeSet<K>) -> Iter<&K> { in_order(self.keys.iter().filter(|key| !other.contains(*key))) }
    #[cost = 2] fn symmetric_difference(&self, other: &BTreeSet<K>) -> Iter<&K> { self.union(other).filter(|key| self.contains(*key) != other.contains(*key)) }
}

/// A key, and its place among a map's entries if it has one. std's is an enum, whose variants are not modelled.
struct Entry<K, V> { entries: &mut Vec<(K, V)>, key: K, at: Option<usize> }

impl<K, V> Entry<K, V> {
    fn or_insert(self, value: V) -> &mut V { self.or_insert_with(|| value) }
    fn or_default(self) -> &mut V { self.or_insert_with(|| default()) }
    fn or_insert_with(self, f: impl FnOnce() -> V) -> &mut V {
        let at = match self.at { Some(at) => at, None => { let at = self.entries.len(); self.entries.push((self.key, f())); at } };
        &mut self.entries[at].1
    }
    fn and_modify(self, f: impl FnOnce(&mut V)) -> Entry<K, V> { if let Some(at) = self.at { f(&mut self.entries[at].1); } self }
}

#[derive(Clone, Default, PartialEq)]
struct VecDeque<T> { items: Vec<T> }

impl<T> VecDeque<T> {
    fn new() -> VecDeque<T> { default() }
    fn with_capacity(capacity: usize) -> VecDeque<T> { default() }
    fn len(&self) -> usize { self.items.len() }
    fn is_empty(&self) -> bool { self.items.is_empty() }
    fn get(&self, at: usize) -> Option<&T> { self.items.get(at) }
    fn get_mut(&mut self, at: usize) -> Option<&mut T> { self.items.get_mut(at) }
    fn front(&self) -> Option<&T> { self.items.first() }
    fn front_mut(&mut self) -> Option<&mut T> { self.items.first_mut() }
    fn back(&self) -> Option<&T> { self.items.last() }
    fn back_mut(&mut self) -> Option<&mut T> { self.items.last_mut() }
    fn contains(&self, x: &T) -> bool { self.items.contains(x) }
    fn iter(&self) -> Iter<&T> { self.items.iter() }
    fn iter_mut(&mut self) -> Iter<&mut T> { self.items.iter_mut() }
    fn range<R: SliceIndex<[T]>>(&self, range: R) -> Iter<&T> { require_unused(&range); self.items[range].iter() }
    fn range_mut<R: SliceIndex<[T]>>(&mut self, range: R) -> Iter<&mut T> { require_unused(&range); self.items[range].iter_mut() }
    fn make_contiguous(&mut self) -> &mut [T] { self.items.as_mut_slice() }
    fn push_back(&mut self, value: T) { self.items.push(value) }
    fn push_front(&mut self, value: T) { self.items.insert(0, value) }
    fn pop_back(&mut self) -> Option<T> { self.items.pop() }
    fn pop_front(&mut self) -> Option<T> { let first = *self.front()?; self.items = owned(&self.items[1..]); Some(first) }
    fn pop_back_if(&mut self, f: impl FnOnce(&mut T) -> bool) -> Option<T> { self.items.pop_if(f) }
    fn pop_front_if(&mut self, f: impl FnOnce(&mut T) -> bool) -> Option<T> { if f(self.front_mut()?) { self.pop_front() } else { None } }
    fn insert(&mut self, at: usize, value: T) { self.items.insert(at, value) }
    fn remove(&mut self, at: usize) -> Option<T> { (at < self.len()).then(|| self.items.remove(at)) }
    fn swap(&mut self, a: usize, b: usize) { self.items.swap(a, b) }
    fn swap_remove_back(&mut self, at: usize) -> Option<T> { (at < self.len()).then(|| self.items.swap_remove(at)) }
    fn swap_remove_front(&mut self, at: usize) -> Option<T> { if at >= self.len() { return None; } self.swap(at, 0); self.pop_front() }
    fn clear(&mut self) { self.items.clear() }
    fn truncate(&mut self, len: usize) { self.items.truncate(len) }
    fn reserve(&mut self, more: usize) { self.items.reserve(more) }
    fn resize(&mut self, len: usize, value: T) { self.items.resize(len, value) }
    fn resize_with(&mut self, len: usize, f: impl FnMut() -> T) { self.items.resize_with(len, f) }
    fn append(&mut self, other: &mut VecDeque<T>) { self.items.append(&mut other.items) }
    fn split_off(&mut self, at: usize) -> VecDeque<T> { VecDeque { items: self.items.split_off(at) } }
    fn retain(&mut self, f: impl FnMut(&T) -> bool) { self.items.retain(f) }
    fn retain_mut(&mut self, f: impl FnMut(&mut T) -> bool) { self.items.retain_mut(f) }
    fn rotate_left(&mut self, by: usize) { self.items.rotate_left(by) }
    fn rotate_right(&mut self, by: usize) { self.items.rotate_right(by) }
    fn binary_search_by(&self, f: impl FnMut(&T) -> Ordering) -> Result<usize, usize> { self.items.binary_search_by(f) }
    fn partition_point(&self, f: impl FnMut(&T) -> bool) -> usize { self.items.partition_point(f) }
}

impl<T> Index<usize> for VecDeque<T> { type Output = T; fn index(&self, at: usize) -> &T { &self.items[at] } }
impl<T> IndexMut<usize> for VecDeque<T> { fn index_mut(&mut self, at: usize) -> &mut T { &mut self.items[at] } }
impl<T> IntoIterator for VecDeque<T> { type Item = T; type IntoIter = Iter<T>; fn into_iter(self) -> Iter<T> { self.items.into_iter() } }
impl<T> IntoIterator for &VecDeque<T> { type Item = &T; type IntoIter = Iter<&T>; fn into_iter(self) -> Iter<&T> { self.iter() } }
impl<T> IntoIterator for &mut VecDeque<T> { type Item = &mut T; type IntoIter = Iter<&mut T>; fn into_iter(self) -> Iter<&mut T> { self.iter_mut() } }
impl<T> From<Vec<T>> for VecDeque<T> { fn from(items: Vec<T>) -> VecDeque<T> { VecDeque { items } } }
impl<T, const N: usize> From<[T; N]> for VecDeque<T> { fn from(items: [T; N]) -> VecDeque<T> { VecDeque { items: owned(&items) } } }
impl<T> From<VecDeque<T>> for Vec<T> { fn from(queue: VecDeque<T>) -> Vec<T> { queue.items } }
impl<T> Collection<T> for VecDeque<T> { #[private] fn collect(all: Iter<T>) -> VecDeque<T> { VecDeque { items: all.listed::<Vec<T>>() } } }
impl<T> Extend<T> for VecDeque<T> { fn extend<I: IntoIterator<Item = T>>(&mut self, more: I) { self.items.extend(more) } }
