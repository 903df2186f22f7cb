//! A solver in a child process, which can be capped and killed.

use super::Fault;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

const END: &str = "prhl-done";
const MAX_REPLY: u64 = 16 << 20;
/// The cap on the solver's address space, in bytes.
pub(super) const MEMORY_CAP: u64 = 4 << 30;

/// Threads do the reading and the writing, so that a child that does neither cannot block the caller.
pub(super) struct Process {
    child: Child,
    requests: Sender<String>,
    replies: Receiver<Result<String, String>>,
    /// Replies to requests that nobody waited for.
    unread: usize,
}

impl Process {
    pub fn start(program: &Path) -> Result<Process, Fault> {
        let mut command = Command::new(program);
        command
            .arg("-in")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        confine(&mut command);
        let missing = |error: std::io::Error| {
            Fault::Missing(format!("`{}` did not start: {error}", program.display()))
        };
        let mut child = command.spawn().map_err(missing)?;
        let (mut input, output) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .expect("both are piped");
        let ((requests, to_send), (received, replies)) =
            (mpsc::channel::<String>(), mpsc::channel());
        let process = Process {
            child,
            requests,
            replies,
            unread: 0,
        };
        let write = move || {
            survive_broken_pipes();
            to_send
                .iter()
                .try_for_each(|request| input.write_all(request.as_bytes()))
        };
        thread::Builder::new().spawn(write).map_err(missing)?;
        thread::Builder::new()
            .spawn(move || read_replies(output, &received))
            .map_err(missing)?;
        Ok(process)
    }

    /// Sends commands without waiting. A fault in them shows at the next [`Process::ask`].
    pub fn tell(&mut self, commands: &str) {
        // If the writer has stopped then the child has, and the reader will say so.
        let _ = self
            .requests
            .send(format!("{commands}\n(echo \"{END}\")\n"));
        self.unread += 1;
    }

    pub fn ask(&mut self, commands: &str, patience: Duration) -> Result<String, Fault> {
        self.tell(commands);
        let mut reply = String::new();
        for _ in 0..std::mem::take(&mut self.unread) {
            match self.replies.recv_timeout(patience) {
                Ok(Ok(text)) => reply.push_str(&text),
                Ok(Err(last_words)) => return Err(self.cause_of_death(&last_words)),
                Err(RecvTimeoutError::Disconnected) => return Err(self.cause_of_death("")),
                Err(RecvTimeoutError::Timeout) => return Err(Fault::Hung(patience.as_secs())),
            }
        }
        if reply.contains("out of memory") {
            Err(Fault::OutOfMemory)
        } else {
            Ok(reply)
        }
    }

    fn cause_of_death(&mut self, last_words: &str) -> Fault {
        /// Z3's exit code when an allocation fails.
        const Z3_OUT_OF_MEMORY: i32 = 101;
        // A process closes its output a moment before its status can be read.
        let exited = |_| self.child.try_wait().ok().flatten().or_else(pause);
        match (0..100)
            .find_map(exited)
            .filter(|_| (last_words.len() as u64) < MAX_REPLY)
        {
            _ if last_words.trim() == "no-library" => Fault::NoLibrary,
            _ if last_words.contains("out of memory") => Fault::OutOfMemory,
            Some(status) if status.code() == Some(Z3_OUT_OF_MEMORY) => Fault::OutOfMemory,
            Some(status) if last_words.is_empty() || !status.success() => {
                Fault::Crashed(status.to_string())
            }
            _ => Fault::nonsense(last_words),
        }
    }
}

/// rustc lets `SIGPIPE` end it, so writing to a solver that has died would end the build. This thread blocks the signal.
fn survive_broken_pipes() {
    // SAFETY: the set is initialised before it is read, and only this thread's mask changes.
    #[cfg(unix)]
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, libc::SIGPIPE);
        libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
    }
}

fn pause<T>() -> Option<T> {
    thread::sleep(Duration::from_millis(5));
    None
}

/// Sends each whole reply, and then as an error whatever came before the output ended.
fn read_replies(output: ChildStdout, replies: &Sender<Result<String, String>>) {
    let (mut output, mut reply) = (BufReader::new(output), Vec::new());
    loop {
        let start = reply.len();
        let read = output
            .by_ref()
            .take(MAX_REPLY - start as u64)
            .read_until(b'\n', &mut reply);
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        if !matches!(read, Ok(1..)) {
            return drop(replies.send(Err(text(&reply))));
        }
        if reply[start..].trim_ascii() == END.as_bytes() {
            if replies.send(Ok(text(&reply[..start]))).is_err() {
                return;
            }
            reply.clear();
        }
    }
}

/// Gives the child its own process group, caps its memory, and on Linux ties its life to this thread's.
#[cfg(unix)]
fn confine(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    let confine = || {
        let cap = (MEMORY_CAP - 1) as libc::rlim_t;
        // SAFETY: both are plain system calls on valid arguments. A lower limit that is already in force stays.
        unsafe {
            libc::setrlimit(
                libc::RLIMIT_AS,
                &libc::rlimit {
                    rlim_cur: cap,
                    rlim_max: cap,
                },
            );
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        }
        Ok(())
    };
    // SAFETY: the closure neither allocates nor takes a lock.
    unsafe { command.process_group(0).pre_exec(confine) };
}

#[cfg(not(unix))]
fn confine(_: &mut Command) {}

impl Drop for Process {
    fn drop(&mut self) {
        // SAFETY: the group is the child's own. It also holds whatever a wrapper script has started.
        #[cfg(unix)]
        unsafe {
            libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL);
        }
        // Both fail only if the child is already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
