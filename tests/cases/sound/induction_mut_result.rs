// The `&mut` that a recursive call returns may point into its arguments.
//@ expect: rejected
//@ given: let (p, ok) = (&mut 0, false);
//@ call: *f(p, 1, ok)

#[prhl::reverse_spec(pre = ok, post = *p == 1)]
pub fn f(p: &mut u8, n: u8, ok: bool) -> &mut u8 {
    if n == 0 {
        *p = ok as u8;
        return p;
    }
    let r = f(p, n - 1, ok);
    *r = 1;
    p
}
