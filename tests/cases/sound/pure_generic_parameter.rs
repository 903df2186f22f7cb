// Pure calls with the same text differ if a type parameter in them does.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

fn name_len<T>() -> usize {
    std::mem::align_of::<T>()
}

#[prhl::reverse_spec(pre = x == 1, post = result, pure(align_of))]
pub fn f(x: u8) -> bool {
    x == 1 || name_len::<u8>() != name_len::<u64>()
}
