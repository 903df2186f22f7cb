//! Notices that the verifier has run away, or has lost its compiler.

use crate::compiler::compiler;
use prhl_worker::{is_orphan, processor_time};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// Work is timed on the processor, so that load cannot change a verdict. The clock only catches a wait that never ends,
/// and allows this many times as long.
const CLOCK_FACTOR: u32 = 20;

static ALLOWANCE: Mutex<Option<Allowance>> = Mutex::new(None);

#[derive(Clone, Copy)]
struct Allowance {
    length: Duration,
    processor_start: Option<Duration>,
    clock_start: Instant,
}

impl Allowance {
    /// What has gone wrong, if it is used up.
    fn overrun(self) -> Option<String> {
        if let (Some(start), Some(now)) = (self.processor_start, processor_time())
            && now > start + self.length
        {
            return Some(format!("computed for more than {:?}", self.length));
        }
        let patience = self.length * CLOCK_FACTOR;
        if self.clock_start.elapsed() > patience {
            return Some(format!("gave no answer in {patience:?}"));
        }
        None
    }
}

/// Lets the work that starts now take this long.
pub fn allow(length: Duration) {
    set(Some(Allowance {
        length,
        processor_start: processor_time(),
        clock_start: Instant::now(),
    }));
}

/// Stops timing, for the wait between requests.
pub fn rest() {
    set(None);
}

fn set(allowance: Option<Allowance>) {
    *ALLOWANCE.lock().expect("a panic ends the process") = allowance;
}

/// Returns when the verifier must end, with the reason.
pub fn watch() -> String {
    loop {
        std::thread::sleep(Duration::from_millis(200));
        if is_orphan(compiler().process) {
            return "lost its compiler".into();
        }
        let allowance = *ALLOWANCE.lock().expect("a panic ends the process");
        if let Some(overrun) = allowance.and_then(Allowance::overrun) {
            return overrun;
        }
    }
}
