//! The cache saves the solver's time, and can never change a verdict.

#![cfg(unix)]

use crate::support::{Compiled, Project, in_parallel};
use std::path::PathBuf;

const LIB: &str = "mod policy;
    #[prhl::reverse_spec(pre = tries < 3, post = result)] fn f(tries: u8) -> bool { policy::allows(tries) }
    #[prhl::reverse_spec(pre = n % 2 == 0, post = result == 0)] fn g(mut n: u32) -> u32 { while n > 1 { n -= 2; } n }";
const POLICY: &str = "const LIMIT: u8 = 3; pub fn allows(tries: u8) -> bool { tries / 2 * 2 + tries % 2 < LIMIT }";

fn project() -> Project {
    let project = Project::new(&[("lib.rs", LIB), ("policy.rs", POLICY)]);
    project.script("solver", "touch started\nexec z3 -in");
    project
}

/// The verdict, and whether a solver was started for it.
fn build(project: &Project) -> (&'static str, bool) {
    let compiled = Compiled::by(project.check().env("PRHL_CACHE", "cache").env("PRHL_Z3", project.path("solver")));
    (compiled.verdict(), std::fs::remove_file(project.path("started")).is_ok())
}

fn entries(project: &Project) -> Vec<PathBuf> {
    std::fs::read_dir(project.path("cache")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_cached_build_starts_no_solver_and_an_edit_elsewhere_brings_a_new_verdict() {
    let project = project();
    assert_eq!([build(&project), build(&project)], [("proved", true), ("proved", false)]);
    project.write("lib.rs", &format!("// The lines move.\n{LIB}"));
    assert_eq!(build(&project), ("proved", false));
    for edited in [POLICY.replace("= 3", "= 4"), POLICY.replace("< LIMIT", "!= LIMIT")] {
        project.write("policy.rs", &edited);
        assert_eq!([build(&project), build(&project)], [("refuted", true), ("refuted", false)]);
    }
    project.write("policy.rs", POLICY);
    project.write("lib.rs", &LIB.replace("post = result)", "post = result, budget = 2)"));
    assert_eq!(build(&project), ("proved", true));
}

#[test]
fn a_damaged_entry_only_costs_time() {
    let project = project();
    project.write("policy.rs", &POLICY.replace("= 3", "= 4"));
    build(&project);
    let damages: [fn(&mut Vec<u8>); 4] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() - 2),
        |bytes| *bytes.iter_mut().nth_back(1).unwrap() ^= 1,
        |bytes| bytes.fill(0xff),
    ];
    for damage in damages {
        for entry in entries(&project) {
            let mut bytes = std::fs::read(&entry).unwrap();
            damage(&mut bytes);
            std::fs::write(entry, bytes).unwrap();
        }
        assert_eq!([build(&project), build(&project)], [("refuted", true), ("refuted", false)]);
    }
    // The proof of one spec, under the name of the other.
    let [first, second] = &entries(&project)[..] else { panic!("there are two specs") };
    let contents = [first, second].map(|entry| std::fs::read(entry).unwrap());
    [second, first].into_iter().zip(contents).for_each(|(entry, bytes)| std::fs::write(entry, bytes).unwrap());
    assert_eq!(build(&project), ("refuted", true));
}

#[test]
fn a_cache_that_cannot_be_written_only_costs_time() {
    // Permissions do not stop root, but something else in the way stops anyone.
    let project = project();
    build(&project);
    for entry in entries(&project) {
        std::fs::remove_file(&entry).and_then(|()| std::fs::create_dir(entry)).unwrap();
    }
    assert_eq!((build(&project), entries(&project).len()), (("proved", true), 2));
    std::fs::remove_dir_all(project.path("cache")).unwrap();
    project.write("cache", "a file");
    assert_eq!([build(&project), build(&project)], [("proved", true); 2]);
}

#[test]
fn builds_can_share_a_cache() {
    let shared = project();
    let verdicts = in_parallel(&[3, 4, 3, 4, 4, 3], |limit| {
        let own = Project::new(&[("lib.rs", LIB), ("policy.rs", &POLICY.replace("= 3", &format!("= {limit}")))]);
        Compiled::by(own.check().env("PRHL_CACHE", shared.path("cache"))).verdict()
    });
    assert_eq!(verdicts, ["proved", "refuted", "proved", "refuted", "refuted", "proved"]);
    assert_eq!(entries(&shared).len(), 3);
}

#[test]
fn an_editors_macro_server_gets_the_function_back_at_once() {
    use std::os::unix::process::CommandExt;
    let project = project();
    project.write("policy.rs", &POLICY.replace("= 3", "= 4"));
    // Past rustup's proxy, which would take the name for that of a tool.
    let sysroot = crate::support::succeed(std::process::Command::new("rustc").arg("--print=sysroot"));
    let mut server = project.check();
    server.env("PATH", format!("{}/bin", sysroot.trim()));
    assert!(Compiled::by(server.arg0("rust-analyzer-proc-macro-srv").env("PRHL_Z3", project.path("solver"))).succeeded);
    assert!(!project.path("started").exists());
}
