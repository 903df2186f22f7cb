// `overflow = "panic"` holds in the function's recursive calls too.
//@ expect: unrefuted

#[prhl::reverse_spec(pre = acc <= 200, post = result <= 200 || result == 201 && n == 1, overflow = "panic")]
pub fn f(n: u8, acc: u8) -> u8 {
    if n == 0 { acc } else { f(n - 1, acc + 1) }
}
