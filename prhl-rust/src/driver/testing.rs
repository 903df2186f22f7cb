//! Runs the stages inside a test's own process.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender};
use std::sync::{LazyLock, Once};

type Job = Box<dyn FnOnce() + Send>;

thread_local! {
    /// While a guard is up, what the last panic said.
    static PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

/// Does [`guarded`] work on one thread with the verifier's stack, where the model of std is parsed only once.
pub fn on_thread<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, String> {
    static JOBS: LazyLock<Sender<Job>> = LazyLock::new(|| {
        let (jobs, queue) = mpsc::channel::<Job>();
        let serve = move || {
            for job in queue {
                job();
            }
        };
        let thread = std::thread::Builder::new().stack_size(crate::limits::STACK);
        thread.spawn(serve).unwrap();
        jobs
    });
    let (done, result) = mpsc::channel();
    let job = move || done.send(guarded(work)).unwrap();
    JOBS.send(Box::new(job)).unwrap();
    result.recv().unwrap()
}

/// Turns a panic into its text, and prints nothing.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let outer = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match PANIC.take() {
            Some(_) => PANIC.set(Some(panic.to_string())),
            None => outer(panic),
        }));
    });
    let outer = PANIC.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let cause = PANIC.replace(outer).unwrap_or_default();
    result.map_err(|_| cause)
}
