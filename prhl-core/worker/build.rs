//! A build script that is also the solver worker, so that Z3 can be capped and killed.
//!
//! Started with `-in`, it answers SMT-LIB on its standard input, as `z3 -in` does.

#[cfg_attr(feature = "linked", path = "linked.rs")]
#[cfg_attr(not(feature = "linked"), path = "loaded.rs")]
mod library;
mod serve;

fn main() -> std::io::Result<()> {
    if std::env::args_os().any(|argument| argument == "-in") {
        return serve::serve();
    }
    prhl_worker::ship("prhl-z3")?;
    prhl_worker::stamp()
}
