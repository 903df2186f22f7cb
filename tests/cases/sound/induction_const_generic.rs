// A recursive call's spec is about that call's const arguments.
//@ expect: rejected
//@ given: const N: usize = 4; let x = 10;
//@ call: f::<N>(x)

#[prhl::reverse_spec(pre = x < N, post = result)]
pub fn f<const N: usize>(x: usize) -> bool {
    if N < 64 {
        return f::<64>(x);
    }
    x < N
}
