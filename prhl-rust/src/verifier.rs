//! The thread on which everything but the [bridge](crate::protocol) runs. It lasts as long as the compiler.

use crate::expand::{Settings, expand};
use crate::failure::Verdict;
use crate::limits;
use crate::protocol::{Input, Output};
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender};
use std::sync::{LazyLock, Once};

type Job = Box<dyn FnOnce() + Send>;

static JOBS: LazyLock<Result<Sender<Job>, String>> = LazyLock::new(|| {
    let (jobs, queue) = mpsc::channel::<Job>();
    let thread = std::thread::Builder::new()
        .name("prhl".into())
        .stack_size(limits::STACK);
    thread
        .spawn(move || queue.into_iter().for_each(|job| job()))
        .map(|_| jobs)
        .map_err(|error| error.to_string())
});

/// The tokens to emit, or the message for a failure that leaves the item as it is.
pub fn run(input: Input, settings: Settings) -> Result<Vec<Output>, String> {
    on_thread(move || expand(input, settings))?
}

pub fn on_thread<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, String> {
    let undecided = |cause: &dyn std::fmt::Display| {
        format!(
            "{}: the verifier could not run: {cause}",
            Verdict::Undecided.opening()
        )
    };
    let (done, result) = mpsc::channel();
    let job = Box::new(move || drop(done.send(guarded(work))));
    JOBS.as_ref()
        .map_err(|cause| undecided(cause))?
        .send(job)
        .map_err(|cause| undecided(&cause))?;
    result
        .recv()
        .map_err(|cause| undecided(&cause))?
        .map_err(|text| format!("{}: {text}", Verdict::Undecided.opening()))
}

thread_local! {
    /// While a guard is up, what the last panic said.
    static PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

/// Turns a panic into the text of a message.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let outer = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match PANIC.take() {
            Some(_) => PANIC.set(Some(panic.to_string().replace('\n', " "))),
            None => outer(panic),
        }));
    });
    let outer = PANIC.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let cause = PANIC.replace(outer).unwrap_or_default();
    result.map_err(|_| {
        format!(
            "prhl has a bug, and {cause}\nhelp: please report it with this function. `PRHL_WARN=1` lets the build go on"
        )
    })
}
