//! The product as its users meet it: through rustc and Cargo.

mod advice;
mod builds;
mod cache;
mod cases;
mod crates;
mod differential;
mod faults;
mod layers;
mod limits;
mod lints;
mod manual;
mod messages;
mod report;
mod service;
mod sources;
#[path = "../support/mod.rs"]
mod support;
mod traps;
mod verdicts;

#[test]
fn messages_are_as_in_the_snapshots() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/ui/pass/*.rs");
    cases.compile_fail("tests/ui/fail/*.rs");
}
