//! Answers SMT-LIB text with the Z3 library, or else hands over to a `z3` executable.

use crate::library::Z3;
use std::ffi::CString;
use std::io::{self, Write};
use std::process::{self, Command};
use std::sync::mpsc::{self, Sender};
use std::thread;

/// Evaluates each batch of commands when its closing `(echo ..)` line arrives.
pub fn serve() -> io::Result<()> {
    let mut z3 = match Z3::open() {
        Ok(z3) => z3,
        Err(complaints) => return fall_back(complaints),
    };
    let (sender, batches) = mpsc::channel();
    thread::spawn(move || read_batches(&sender));
    for batch in batches {
        let reply = z3.evaluate(&CString::new(batch)?);
        io::stdout().write_all(reply.to_bytes())?;
        io::stdout().flush()?;
    }
    Ok(())
}

/// Input ends when the parent does, however it dies. A query that is still running must end too.
fn read_batches(batches: &Sender<String>) {
    let mut batch = String::new();
    for line in io::stdin().lines().map_while(Result::ok) {
        batch.push_str(&line);
        batch.push('\n');
        if line.starts_with("(echo") && batches.send(std::mem::take(&mut batch)).is_err() {
            break;
        }
    }
    process::exit(0);
}

/// Becomes the `z3` on `PATH`. Nix and pip keep the library where no loader looks, and a static executable has no loader.
fn fall_back(mut complaints: Vec<String>) -> io::Result<()> {
    let mut z3 = Command::new("z3");
    z3.arg("-in");
    #[cfg(unix)]
    let error = std::os::unix::process::CommandExt::exec(&mut z3);
    #[cfg(not(unix))]
    let error = match z3.status() {
        Ok(status) => process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    };
    if error.kind() != io::ErrorKind::NotFound {
        complaints.push(format!("`z3` on `PATH`: {error}"));
    }
    complaints.dedup();
    writeln!(io::stdout(), "no-library {}", complaints.join("; "))
}
