// Pure calls differ if their inferred type arguments do.
//@ expect: rejected
//@ given: let s = "300";
//@ call: f(s)

fn parses<T: std::str::FromStr>(s: &str) -> Option<T> {
    s.parse().ok()
}

#[prhl::reverse_spec(pre = false, post = result, pure(parses))]
pub fn f(s: &str) -> bool {
    let small: Option<u8> = parses(s);
    let big: Option<u64> = parses(s);
    big.is_some() && small.is_none()
}
