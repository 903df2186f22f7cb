//! A solver in a child process, which can be capped and killed.

use super::Fault;
use prhl_worker::Worker;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, Stdio};
use std::sync::LazyLock;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

pub(super) use prhl_worker::MEMORY_CAP;

const END: &str = "prhl-done";
const MAX_REPLY: u64 = 16 << 20;
/// The oldest Z3 that has every option which the solver sets.
pub(super) const OLDEST_Z3: &str = "4.8.12";

/// A question whose answer is known.
const GREETING: &str = "(simplify (* 6 7))(simplify (< 7 6))(get-info :version)";
/// Z3's complete procedure for products can run for minutes without counting any work.
const OPTIONS: &str = "(set-option :smt.arith.nl.nra false)(set-option :smt.arith.nl.delay 4000000000)(reset)(push)(pop)";

/// The worker that this crate's build script leaves in the target folder.
pub(crate) fn built_in_worker() -> &'static Path {
    static WORKER: LazyLock<PathBuf> = LazyLock::new(|| {
        let nearby = Vec::from_iter(std::env::current_exe());
        prhl_worker::find(env!("PRHL_WORKER"), &nearby)
    });
    &WORKER
}

/// A thread does the reading, so that a child that writes nothing cannot block the caller.
pub(super) struct Process {
    worker: Worker,
    replies: Receiver<Result<String, String>>,
    /// Replies to requests that nobody waited for.
    unread: usize,
    /// Whether the reply to [`GREETING`] has been checked.
    is_trusted: bool,
}

impl Process {
    /// Does not wait for it to be ready.
    pub fn start(program: &Path) -> Result<Process, Fault> {
        let missing = |error: std::io::Error| {
            Fault::Missing(format!("`{}` did not start: {error}", program.display()))
        };
        let mut command = Command::new(program);
        command.arg("-in").stderr(Stdio::null());
        let (worker, output) = Worker::start(command).map_err(missing)?;
        let (received, replies) = mpsc::channel();
        thread::Builder::new()
            .spawn(move || read_replies(output, &received))
            .map_err(missing)?;
        let mut process = Process {
            worker,
            replies,
            unread: 0,
            is_trusted: false,
        };
        process.tell(GREETING);
        process.tell(OPTIONS);
        Ok(process)
    }

    /// Refuses a program that gets [`GREETING`] wrong, and a Z3 that says it is too old.
    pub fn check_greeting(&mut self, patience: Duration) -> Result<(), Fault> {
        if std::mem::replace(&mut self.is_trusted, true) {
            return Ok(());
        }
        let reply = self.read(1, patience)?;
        let (answer, about) = reply.split_once("(:version").unwrap_or((&reply, ""));
        if !answer.split_whitespace().eq(["42", "false"]) {
            return Err(Fault::nonsense(&reply));
        }
        match about.split('"').nth(1) {
            Some(version) if numbers(version) < numbers(OLDEST_Z3) => {
                Err(Fault::TooOld(version.into()))
            }
            _ => Ok(()),
        }
    }

    /// Sends commands without waiting. A fault in them shows at the next [`Process::ask`].
    pub fn tell(&mut self, commands: &str) {
        let batch = format!("{commands}\n(echo \"{END}\")\n");
        self.worker.send(batch.into_bytes());
        self.unread += 1;
    }

    pub fn ask(&mut self, commands: &str, patience: Duration) -> Result<String, Fault> {
        self.tell(commands);
        self.read(self.unread, patience)
    }

    /// The replies to the next few requests.
    fn read(&mut self, count: usize, patience: Duration) -> Result<String, Fault> {
        self.unread -= count;
        let mut reply = String::new();
        for _ in 0..count {
            match self.replies.recv_timeout(patience) {
                Ok(Ok(text)) => reply.push_str(&text),
                Ok(Err(last_words)) => return Err(self.cause_of_death(&last_words)),
                Err(RecvTimeoutError::Disconnected) => return Err(self.cause_of_death("")),
                Err(RecvTimeoutError::Timeout) => return Err(Fault::Hung(patience.as_secs())),
            }
        }
        if reply.contains("out of memory") {
            return Err(Fault::OutOfMemory);
        }
        Ok(reply)
    }

    fn cause_of_death(&mut self, last_words: &str) -> Fault {
        /// Z3's exit code when an allocation fails.
        const Z3_OUT_OF_MEMORY: i32 = 101;
        match last_words.strip_prefix("no-library").map(str::trim) {
            Some("") => return Fault::NoLibrary,
            Some(complaints) => return Fault::Unloadable(complaints.into()),
            None => {}
        }
        if last_words.contains("out of memory") {
            return Fault::OutOfMemory;
        }
        if last_words.len() as u64 >= MAX_REPLY {
            return Fault::nonsense(last_words);
        }
        match self.worker.status() {
            Some(status) if status.code() == Some(Z3_OUT_OF_MEMORY) => Fault::OutOfMemory,
            Some(status) if last_words.is_empty() || !status.success() => {
                Fault::Crashed(status.to_string())
            }
            _ => Fault::nonsense(last_words),
        }
    }
}

/// The numbers in a version, which compare as versions do.
fn numbers(version: &str) -> Vec<u32> {
    let parts = version.split(|c: char| !c.is_ascii_digit());
    parts.filter_map(|part| part.parse().ok()).collect()
}

/// Sends each whole reply, and then as an error whatever came before the output ended.
fn read_replies(output: ChildStdout, replies: &Sender<Result<String, String>>) {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut output = BufReader::new(output);
    let mut reply = Vec::new();
    loop {
        let start = reply.len();
        let mut room = output.by_ref().take(MAX_REPLY - start as u64);
        if !matches!(room.read_until(b'\n', &mut reply), Ok(1..)) {
            let _ = replies.send(Err(text(&reply)));
            return;
        }
        if reply[start..].trim_ascii() == END.as_bytes() {
            if replies.send(Ok(text(&reply[..start]))).is_err() {
                return;
            }
            reply.clear();
        }
    }
}
