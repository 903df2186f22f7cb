// Equal vectors can differ in capacity, so `capacity` cannot be promised pure.
//@ expect: rejected
//@ given: let a = &Vec::with_capacity(100);
//@ call: f(a)

#[prhl::reverse_spec(pre = a.capacity() <= 16, post = result, pure(capacity))]
pub fn f(a: &Vec<u8>) -> bool {
    let b = a.clone();
    b.capacity() <= 16
}
