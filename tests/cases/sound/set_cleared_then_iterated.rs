//@ expect: rejected
//@ given: let mut set = std::collections::HashSet::from([1]);
//@ call: f(&mut set)
#[prhl::reverse_spec(pre = set.is_empty(), post = result)]
pub fn f(set: &mut std::collections::HashSet<u8>) -> bool {
    set.clear();
    set.iter().next().is_none()
}
