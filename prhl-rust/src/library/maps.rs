// The model of the standard library: sets and maps. `numbers.rs` says how to read it.
//
// They are modelled only for keys whose `==` is std's or derived, and agrees with their hash or their order. An input may
// list a key twice, and then its last entry counts. The `Hash` types are read a second time as the `BTree` ones.

#[derive(Clone, Default)]
struct HashSet<K> { keys: Vec<K> }

impl<K> HashSet<K> {
    fn new() -> HashSet<K> { default() }
    fn with_capacity(capacity: usize) -> HashSet<K> { default() }
    fn is_empty(&self) -> bool { self.keys.is_empty() }
    #[cost = 1] fn len(&self) -> usize { (0..self.keys.len()).filter(|at| self.place(&self.keys[*at]) == Some(*at)).count() }
    #[private] fn place<Borrowed>(&self, key: &Borrowed) -> Option<usize> { (0..self.keys.len()).rev().find(|at| same_key(&self.keys[*at], key)) }
    fn contains<Borrowed>(&self, key: &Borrowed) -> bool where K: Key<Borrowed> { self.keys.iter().any(|own| same_key(own, key)) }
    fn get<Borrowed>(&self, key: &Borrowed) -> Option<&K> where K: Key<Borrowed> { Some(&self.keys[self.place(key)?]) }
    fn insert(&mut self, key: K) -> bool { let is_new = !self.contains(&key); if is_new { self.keys.push(key); } is_new }
    fn replace(&mut self, key: K) -> Option<K> { (!self.insert(key)).then_some(key) }
    fn remove<Borrowed>(&mut self, key: &Borrowed) -> bool where K: Key<Borrowed> { self.take(key).is_some() }
    fn take<Borrowed>(&mut self, key: &Borrowed) -> Option<K> where K: Key<Borrowed> { let own = *self.get(key)?; self.keys.retain(|other| !same_key(other, key)); Some(own) }
    fn retain(&mut self, f: impl FnMut(&K) -> bool) { require(is_harmless(f)); self.keys.retain(f) }
    fn clear(&mut self) { self.keys.clear() }
    fn is_subset(&self, other: &HashSet<K>) -> bool { self.keys.iter().all(|key| other.contains(key)) }
    fn is_superset(&self, other: &HashSet<K>) -> bool { other.is_subset(self) }
    fn is_disjoint(&self, other: &HashSet<K>) -> bool { !self.keys.iter().any(|key| other.contains(key)) }
    fn iter(&self) -> Iter<&K> { if is_same::<Self, BTreeSet<K>>() && affords(2) { in_order(self.keys.iter()) } else { require_input(&self.keys); self.keys.iter() } }
}

impl<K> IntoIterator for &HashSet<K> { type Item = &K; type IntoIter = Iter<&K>; fn into_iter(self) -> Iter<&K> { self.iter() } }
impl<K> IntoIterator for HashSet<K> { type Item = K; type IntoIter = Iter<K>; fn into_iter(self) -> Iter<K> { require(clones_plainly::<K>()); self.iter().map(|key| *key) } }
impl<K, const N: usize> From<[K; N]> for HashSet<K> { fn from(keys: [K; N]) -> HashSet<K> { HashSet { keys: owned(&keys) } } }
impl<K> Collection<K> for HashSet<K> { #[private] fn collect(all: Iter<K>) -> HashSet<K> { HashSet { keys: all.listed::<Vec<K>>() } } }
impl<K> Extend<K> for HashSet<K> { fn extend<I: IntoIterator<Item = K>>(&mut self, more: I) { self.keys.extend(more) } }

#[derive(Clone, Default)]
struct HashMap<K, V> { entries: Vec<(K, V)> }

impl<K, V> HashMap<K, V> {
    fn new() -> HashMap<K, V> { default() }
    fn with_capacity(capacity: usize) -> HashMap<K, V> { default() }
    #[private] fn place<Borrowed>(&self, key: &Borrowed) -> Option<usize> { (0..self.entries.len()).rev().find(|at| same_key(&self.entries[*at].0, key)) }
    fn is_empty(&self) -> bool { self.entries.is_empty() }
    #[cost = 1] fn len(&self) -> usize { (0..self.entries.len()).filter(|at| self.place(&self.entries[*at].0) == Some(*at)).count() }
    fn contains_key<Borrowed>(&self, key: &Borrowed) -> bool where K: Key<Borrowed> { self.place(key).is_some() }
    fn get<Borrowed>(&self, key: &Borrowed) -> Option<&V> where K: Key<Borrowed> { Some(&self.entries[self.place(key)?].1) }
    fn get_key_value<Borrowed>(&self, key: &Borrowed) -> Option<(&K, &V)> where K: Key<Borrowed> { let (key, value) = &self.entries[self.place(key)?]; Some((key, value)) }
    fn get_mut<Borrowed>(&mut self, key: &Borrowed) -> Option<&mut V> where K: Key<Borrowed> { let at = self.place(key)?; Some(&mut self.entries[at].1) }
    fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.place(&key) { Some(at) => Some(replace(&mut self.entries[at].1, value)), None => { self.entries.push((key, value)); None } }
    }
    fn entry(&mut self, key: K) -> Entry<K, V> {
        let at = self.place(&key);
        // std makes room, which may change the order. Entries that have been written are no longer an input's listing.
        if at.is_none() { self.entries.push(blank()); self.entries.set_len(self.entries.len() - 1); }
        Entry { at, key, entries: &mut self.entries }
    }
    fn remove<Borrowed>(&mut self, key: &Borrowed) -> Option<V> where K: Key<Borrowed> { Some(self.remove_entry(key)?.1) }
    fn remove_entry<Borrowed>(&mut self, key: &Borrowed) -> Option<(K, V)> where K: Key<Borrowed> {
        let entry = self.entries[self.place(key)?];
        self.entries.retain(|other| !same_key(&other.0, key));
        Some(entry)
    }
    fn clear(&mut self) { self.entries.clear() }
    fn iter(&self) -> Iter<(&K, &V)> {
        if is_same::<Self, BTreeMap<K, V>>() && affords(2) {
            return in_order(self.entries.iter().map(|(key, _)| key)).map(|key| (key, self.get(key).unwrap()));
        }
        require_input(&self.entries);
        self.entries.iter().map(|(key, value)| (key, value))
    }
    fn keys(&self) -> Iter<&K> { self.iter().map(|(key, _)| key) }
    fn values(&self) -> Iter<&V> { self.iter().map(|(_, value)| value) }
}

impl<K, V> IntoIterator for &HashMap<K, V> { type Item = (&K, &V); type IntoIter = Iter<(&K, &V)>; fn into_iter(self) -> Iter<(&K, &V)> { self.iter() } }
impl<K, V, const N: usize> From<[(K, V); N]> for HashMap<K, V> { fn from(entries: [(K, V); N]) -> HashMap<K, V> { HashMap { entries: owned(&entries) } } }
impl<K, V> Collection<(K, V)> for HashMap<K, V> { #[private] fn collect(all: Iter<(K, V)>) -> HashMap<K, V> { HashMap { entries: all.listed::<Vec<(K, V)>>() } } }
impl<K, V> Extend<(K, V)> for HashMap<K, V> { fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, more: I) { self.entries.extend(more) } }
impl<K, V, Borrowed: ?Sized> Index<&Borrowed> for HashMap<K, V> { type Output = V; fn index(&self, key: &Borrowed) -> &V { &self.entries[self.place(key).unwrap()].1 } }
