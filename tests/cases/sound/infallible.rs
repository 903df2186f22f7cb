// No counterexample holds a value of an empty type.
//@ expect: proved

#[prhl::reverse_spec(pre = r.is_ok(), post = true)]
pub fn f(r: Result<u8, std::convert::Infallible>) {
    let _ = r;
}
