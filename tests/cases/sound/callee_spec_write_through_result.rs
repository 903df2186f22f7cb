//@ expect: rejected
//@ call: f([1])
#[prhl::reverse_spec(pre = false, post = result)]
pub fn f(mut all: [u8; 1]) -> bool {
    *zeroed(&mut all) = 7;
    all[0] == 7
}
#[prhl::reverse_spec(pre = false, post = *result != 0)]
fn zeroed(all: &mut [u8; 1]) -> &mut u8 {
    while all[0] > 0 {
        all[0] -= 1;
    }
    &mut all[0]
}
