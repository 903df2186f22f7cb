// The model of the standard library: sets and maps. `numbers.rs` says how to read it.
//
// They are modelled only for keys whose `==` is std's or derived, and agrees with their hash or their order. An input may
// list a key twice, and then its last entry counts. The `Hash` types are read a second time as the `BTree` ones.

#[derive(Clone, Default)]
struct HashSet<K> { keys: Vec<K> }

impl<K> HashSet<K> {
    fn new() -> HashSet<K> { default() }
    fn is_empty(&self) -> bool { self.keys.is_empty() }
    fn contains<Borrowed>(&self, key: &Borrowed) -> bool where K: PartialEq<Borrowed> { self.keys.iter().any(|own| same_key(own, key)) }
    fn insert(&mut self, key: K) -> bool { let is_new = !self.contains(&key); if is_new { self.keys.push(key); } is_new }
    fn clear(&mut self) { self.keys.clear() }
    fn iter(&self) -> Iter<&K> { require_input(&self.keys); self.keys.iter() }
}

impl<K> IntoIterator for &HashSet<K> { type Item = &K; type IntoIter = Iter<&K>; fn into_iter(self) -> Iter<&K> { self.iter() } }

#[derive(Clone, Default)]
struct HashMap<K, V> { entries: Vec<(K, V)> }

impl<K, V> HashMap<K, V> {
    fn new() -> HashMap<K, V> { default() }
    #[private] fn place<Borrowed>(&self, key: &Borrowed) -> Option<usize> { self.entries.iter().rposition(|entry| same_key(&entry.0, key)) }
    fn is_empty(&self) -> bool { self.entries.is_empty() }
    fn contains_key<Borrowed>(&self, key: &Borrowed) -> bool where K: PartialEq<Borrowed> { self.place(key).is_some() }
    fn get<Borrowed>(&self, key: &Borrowed) -> Option<&V> where K: PartialEq<Borrowed> { Some(&self.entries[self.place(key)?].1) }
    fn get_mut<Borrowed>(&mut self, key: &Borrowed) -> Option<&mut V> where K: PartialEq<Borrowed> { let at = self.place(key)?; Some(&mut self.entries[at].1) }
    fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.place(&key) { Some(at) => Some(replace(&mut self.entries[at].1, value)), None => { self.entries.push((key, value)); None } }
    }
    fn clear(&mut self) { self.entries.clear() }
    fn iter(&self) -> Iter<(&K, &V)> { require_input(&self.entries); self.entries.iter().map(|(key, value)| (key, value)) }
    fn keys(&self) -> Iter<&K> { self.iter().map(|(key, _)| key) }
    fn values(&self) -> Iter<&V> { self.iter().map(|(_, value)| value) }
}

impl<K, V> IntoIterator for &HashMap<K, V> { type Item = (&K, &V); type IntoIter = Iter<(&K, &V)>; fn into_iter(self) -> Iter<(&K, &V)> { self.iter() } }
