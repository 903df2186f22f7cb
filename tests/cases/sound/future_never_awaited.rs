//@ expect: rejected
//@ call: ready(f())
#[prhl::reverse_spec(pre = false, post = result)]
pub async fn f() -> bool {
    let mut n = 0;
    let _ = set(&mut n);
    n == 0
}
pub fn ready<T>(future: impl Future<Output = T>) -> T {
    let mut context = std::task::Context::from_waker(std::task::Waker::noop());
    match std::pin::pin!(future).poll(&mut context) {
        std::task::Poll::Ready(value) => value,
        std::task::Poll::Pending => unreachable!(),
    }
}
async fn set(n: &mut u8) {
    *n = 1;
}
