//@ expect: rejected
//@ given: let mut map = std::collections::BTreeMap::from([(1, 1)]);
//@ call: f(&mut map)
#[prhl::reverse_spec(pre = false, post = result)]
pub fn f(map: &mut std::collections::BTreeMap<u8, u8>) -> bool {
    if map.is_empty() || map.contains_key(&0) {
        return false;
    }
    map.insert(0, 0);
    map.keys().next() == Some(&0)
}
