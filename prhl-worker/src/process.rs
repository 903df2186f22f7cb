//! A child process that is capped, cannot block its parent's writes, and does not outlive its parent.

use std::io::{self, Write};
#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

/// The cap on a worker's address space, in bytes.
pub const MEMORY_CAP: u64 = 4 << 30;

/// Dropping it kills the child, and all that the child has started.
pub struct Worker {
    child: Child,
    input: Sender<Vec<u8>>,
}

impl Worker {
    /// Starts any program under [`confine`], and gives its standard output.
    pub fn start(command: Command) -> io::Result<(Worker, ChildStdout)> {
        #[cfg(unix)]
        let mut command = command;
        // SAFETY: `confine` neither allocates nor takes a lock.
        #[cfg(unix)]
        unsafe {
            command.pre_exec(|| {
                confine();
                Ok(())
            });
        }
        Worker::start_trusted(command)
    }

    /// Starts a program that calls [`confine`] itself. That saves a `fork`, after which the parent would take a page
    /// fault on each page that it writes.
    pub fn start_trusted(mut command: Command) -> io::Result<(Worker, ChildStdout)> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        #[cfg(unix)]
        command.process_group(0);
        let (input, to_write) = mpsc::channel();
        let (started, outcome) = mpsc::channel();
        thread::Builder::new().spawn(move || feed(command, &started, &to_write))?;
        let mut child = outcome.recv().map_err(io::Error::other)??;
        let output = child.stdout.take().expect("it is piped");
        Ok((Worker { child, input }, output))
    }

    /// Its standard error, if the command piped that.
    pub fn take_errors(&mut self) -> Option<ChildStderr> {
        self.child.stderr.take()
    }

    /// Writes to its standard input, without waiting.
    pub fn send(&self, bytes: Vec<u8>) {
        // If the writer has stopped then the child has, and the end of its output will say so.
        let _ = self.input.send(bytes);
    }

    /// How it ended, if it has. A process closes its output a moment before its status can be read, so this waits a little.
    pub fn status(&mut self) -> Option<ExitStatus> {
        for _ in 0..100 {
            if let Ok(Some(status)) = self.child.try_wait() {
                return Some(status);
            }
            thread::sleep(Duration::from_millis(5));
        }
        None
    }
}

impl Drop for Worker {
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

/// Starts the child and writes its input. Linux ties a child's life to the thread that started it, so that is this one,
/// which lasts as long as the [`Worker`].
fn feed(mut command: Command, started: &Sender<io::Result<Child>>, to_write: &Receiver<Vec<u8>>) {
    let mut child = command.spawn();
    let input = child.as_mut().ok().and_then(|child| child.stdin.take());
    let (Ok(()), Some(mut input)) = (started.send(child), input) else {
        return;
    };
    survive_broken_pipes();
    for bytes in to_write {
        // Ending early would kill a child that has closed its input, before its own last words.
        let _ = input.write_all(&bytes);
    }
}

/// rustc lets `SIGPIPE` end it, so writing to a child that has died would end the build. This thread blocks the signal.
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

/// Caps this process's memory, and on Linux ties its life to that of the thread which started it.
pub fn confine() {
    // SAFETY: all are plain system calls on valid arguments. A lower limit that is already in force stays.
    #[cfg(unix)]
    unsafe {
        let at_most = |cap| libc::rlimit {
            rlim_cur: cap,
            rlim_max: cap,
        };
        libc::setrlimit(libc::RLIMIT_AS, &at_most((MEMORY_CAP - 1) as libc::rlim_t));
        // A crash would leave gigabytes in the folder of whichever crate is being compiled.
        libc::setrlimit(libc::RLIMIT_CORE, &at_most(0));
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
    }
}

/// How long this process has computed, where the system tells. Unlike the clock, it does not grow with the load.
pub fn processor_time() -> Option<Duration> {
    cfg_select! {
        unix => {
            // SAFETY: zeroes are a valid `timespec`, and the call writes only to it.
            let time = unsafe {
                let mut time: libc::timespec = std::mem::zeroed();
                if libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) != 0 {
                    return None;
                }
                time
            };
            Some(Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
        }
        _ => { None }
    }
}

/// Whether the process with this id, which started this one, is known to have ended.
pub fn is_orphan(parent: u32) -> bool {
    cfg_select! {
        unix => { std::os::unix::process::parent_id() != parent }
        _ => {
            let _ = parent;
            false
        }
    }
}
