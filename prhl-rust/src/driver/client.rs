//! The compiler's end of the line: starts the verifier, asks it, and replaces it after a fault.

use super::build;
use super::doctest::{Doctest, doctest};
use super::server::{LAST_WORDS, SERVE};
use crate::compiler::compiler;
use crate::failure::Verdict;
use crate::protocol::{self, Fault, Input, Output, Reply, Request, Settings};
use prhl_worker::{MEMORY_CAP, Worker};
use std::io::{self, BufRead, BufReader, Write};
use std::process::{ChildStderr, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};

static VERIFIER: Mutex<Option<Verifier>> = Mutex::new(None);

/// The tokens to emit, or the message for a failure that leaves the item as it is. `shipped` is where the verifier's
/// executable was when it was built.
pub fn ask(shipped: &str, mut input: Input, settings: Settings) -> Result<Vec<Output>, String> {
    let undecided = |text: &str| format!("{}: {text}", Verdict::Undecided.opening());
    let mut running = VERIFIER.lock().unwrap_or_else(PoisonError::into_inner);
    let doctest = doctest(input.site.line);
    if let Some(doctest) = doctest {
        doctest.relocate(&mut input);
    }
    let mut request = Request {
        input,
        settings,
        faults: Vec::new(),
    };
    // After a fault the next verifier words it as any other verdict, and checks the function's other specs.
    loop {
        let mut verifier = match running.take() {
            Some(verifier) => verifier,
            None => Verifier::start(shipped, doctest).map_err(|cause| undecided(&cause))?,
        };
        let mut spec = None;
        if let Ok(answer) = verifier.answer(&request, &mut spec) {
            *running = Some(verifier);
            return answer;
        }
        let text = format!(
            "the verifier {}. That is prhl's fault, and says nothing about the spec\n\
             help: please report it with this function. `PRHL_WARN=1` lets the build go on",
            verifier.cause_of_death()
        );
        if request.faults.iter().any(|fault| fault.spec == spec) {
            return Err(undecided(&text));
        }
        request.faults.push(Fault { spec, text });
    }
}

struct Verifier {
    worker: Worker,
    replies: BufReader<ChildStdout>,
    /// Ends with the verifier, and gives the cause if the verifier or its runtime named one.
    last_words: JoinHandle<Option<String>>,
}

impl Verifier {
    fn start(shipped: &str, doctest: Option<&Doctest>) -> Result<Verifier, String> {
        let program = prhl_worker::find(shipped, &build::library_folders());
        let missing = |error: io::Error| {
            format!(
                "the verifier `{}` did not start: {error}\n\
                 help: if it has been deleted, `cargo clean -p prhl-macros` has it built again",
                program.display()
            )
        };
        let mut command = Command::new(&program);
        command.arg(SERVE).stderr(Stdio::piped());
        build::anchor_folders(&mut command);
        let (mut worker, replies) = Worker::start_trusted(command).map_err(missing)?;
        let errors = worker.take_errors().expect("it is piped");
        let listener = thread::Builder::new().spawn(move || listen(errors));
        let mut compiler = compiler().clone();
        if let Some(doctest) = doctest {
            compiler.arguments.retain(|argument| argument != "-");
            compiler.arguments.push(doctest.file.clone());
        }
        worker.send(protocol::encode(&compiler));
        Ok(Verifier {
            worker,
            replies: BufReader::new(replies),
            last_words: listener.map_err(missing)?,
        })
    }

    /// Fails if the verifier does. `spec` is then the one that it was checking.
    fn answer(
        &mut self,
        request: &Request,
        spec: &mut Option<usize>,
    ) -> io::Result<Result<Vec<Output>, String>> {
        self.worker.send(protocol::encode(request));
        loop {
            match protocol::receive(&mut self.replies)? {
                Reply::Checking(number) => *spec = Some(number),
                Reply::Emitting => *spec = None,
                Reply::Expansion(outputs) => return Ok(Ok(outputs)),
                Reply::Refusal(message) => return Ok(Err(message)),
            }
        }
    }

    /// What follows "the verifier" in the message.
    fn cause_of_death(mut self) -> String {
        let status = self.worker.status();
        drop(self.worker);
        match (self.last_words.join(), status) {
            (Ok(Some(cause)), _) => cause,
            (_, Some(status)) => format!("crashed ({status})"),
            (_, None) => "gave a reply that made no sense".into(),
        }
    }
}

/// Reads the verifier's standard error up to a cause of death. Other lines, as from `dbg!`, are passed on.
fn listen(errors: ChildStderr) -> Option<String> {
    for line in BufReader::new(errors).lines().map_while(Result::ok) {
        if let Some(cause) = line.strip_prefix(LAST_WORDS) {
            return Some(cause.into());
        }
        if line.ends_with("has overflowed its stack") {
            return Some("overflowed its stack".into());
        }
        if line.starts_with("memory allocation of") {
            let cap = MEMORY_CAP >> 30;
            return Some(format!("ran out of memory (it may use {cap} GiB)"));
        }
        if !line.is_empty() {
            let _ = writeln!(io::stderr(), "{line}");
        }
    }
    None
}
