// A search's bound variable is kept apart from a cell of the same type.
//@ expect: refuted
//@ given: let admin = false;
//@ call: allow(admin, 255, &[200])

#[prhl::reverse_spec(pre = admin, post = result)]
pub fn allow(admin: bool, n: u8, limits: &[u8]) -> bool {
    if admin {
        return true;
    }
    let limit = limits[0];
    for i in 0..=n {
        if i >= limit {
            return i >= 20;
        }
    }
    false
}
