// Comparing iterators runs their closures.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let mut y = x;
    let _ = [1u8]
        .into_iter()
        .map(|v| {
            y = v;
            v
        })
        .ne(std::iter::repeat_n(1u8, 1).filter(|_| true));
    y == 1
}
