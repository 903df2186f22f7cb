//! The verifier's process: it answers requests until the compiler ends.

use super::{expand, watchdog};
use crate::compiler::Compiler;
use crate::limits;
use crate::protocol::{self, Reply, Request};
use std::backtrace::Backtrace;
use std::io::{self, Write};
use std::{panic, process, thread};

/// The argument with which the build script of `prhl-macros` is the verifier.
pub const SERVE: &str = "--verify";
/// Starts the line on its standard error in which a verifier says why it is ending.
pub const LAST_WORDS: &str = "prhl-fault: ";

pub fn serve() -> io::Result<()> {
    prhl_worker::confine();
    // A panic may leave anything half done, so it ends the process as any other fault does.
    panic::set_hook(Box::new(|panic| {
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|style| style == "full") {
            let _ = writeln!(io::stderr(), "{}", Backtrace::force_capture());
        }
        give_up(&panic.to_string())
    }));
    protocol::receive::<Compiler>(&mut io::stdin())?.adopt();
    thread::Builder::new().spawn(|| give_up(&watchdog::watch()))?;
    let work = thread::Builder::new().stack_size(limits::STACK);
    work.spawn(answer_requests)?
        .join()
        .expect("a panic ends the process");
    Ok(())
}

fn answer_requests() {
    let mut requests = io::stdin().lock();
    while let Ok(request) = protocol::receive::<Request>(&mut requests) {
        watchdog::allow(limits::TIME);
        let reply = match expand::expand(request, &send) {
            Ok(outputs) => Reply::Expansion(outputs),
            Err(failure) => Reply::Refusal(failure.message()),
        };
        watchdog::rest();
        send(reply);
    }
}

fn send(reply: Reply) {
    let mut output = io::stdout().lock();
    let written = output.write_all(&protocol::encode(&reply));
    if written.and_then(|()| output.flush()).is_err() {
        // The compiler is gone.
        process::exit(0);
    }
}

fn give_up(cause: &str) -> ! {
    let _ = writeln!(io::stderr(), "{LAST_WORDS}{}", cause.replace('\n', " "));
    process::exit(1)
}
