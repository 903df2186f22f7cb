// A promise takes nothing away from what is known of a std method.
//@ expect: proved

#[prhl::reverse_spec(pre = !s.is_empty(), post = result, pure(parse))]
pub fn f(s: &str) -> bool {
    s.parse::<u32>().is_ok()
}
