// No emitted check names a lifetime outside its `for<..>`.
//@ expect: proved

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8, _g: impl for<'a> Fn(&'a str) -> Option<&'a str>) -> bool {
    x == 1
}
