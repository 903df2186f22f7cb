//! A build script that is also the verifier, so that no fault of prhl's can take the compiler down.

fn main() -> std::io::Result<()> {
    if std::env::args_os().any(|argument| argument == prhl_rust::SERVE) {
        return prhl_rust::serve();
    }
    println!("cargo::rerun-if-changed=build.rs");
    prhl_worker::ship("prhl-verifier")
}
