//! `examples/service`: its specs prove, and each bug that is planted in it is refuted.

use crate::support::{Project, ROOT, cargo, succeed};
use std::path::Path;

const FILES: &[&str] = &[
    "Cargo.lock",
    "Cargo.toml",
    "policy/Cargo.toml",
    "policy/src/lib.rs",
    "server/Cargo.toml",
    "server/src/lib.rs",
];

/// Some code, the bug that takes its place, and the function whose spec then fails.
const BUGS: &[(&str, &str, &str)] = &[
    (
        "self.secret.ct_eq(token)",
        "self.secret[..token.len()].ct_eq(token)",
        "authenticate",
    ),
    (
        "!self.scopes.contains(needed)",
        "!self.scopes.intersects(needed)",
        "require",
    ),
    (
        "query.parse::<u16>()?",
        "query.parse::<i16>()?.unsigned_abs()",
        "page",
    ),
    (
        "fits(size)?;",
        "fits(size).map_err(|_| Denied::Scope)?;",
        "reserve",
    ),
    (
        "ensure!(body.len() <= MAX_BODY,",
        "ensure!(body.len() <= MAX_BODY + 1,",
        "upload",
    ),
    (
        "user.role == Role::Admin",
        "user.role != Role::Guest",
        "delete",
    ),
    (
        "frame.remaining() != length",
        "frame.remaining() < length",
        "payload",
    ),
];

#[test]
fn its_specs_prove_and_its_planted_bugs_are_refuted() {
    let project = Project::new(&[]);
    let write = |bugs: &[(&str, &str, &str)]| {
        for name in FILES {
            let mut text =
                std::fs::read_to_string(Path::new(ROOT).join("examples/service").join(name))
                    .unwrap();
            for (right, wrong, _) in bugs {
                text = text.replace(right, wrong);
            }
            project.write(name, &text.replace("\"../..\"", &format!("{ROOT:?}")));
        }
    };
    write(&[]);
    succeed(&mut cargo(&project.path(""), "check"));

    write(BUGS);
    let output = cargo(&project.path(""), "check")
        .env("PRHL_WARN", "1")
        .output()
        .unwrap();
    let warnings = String::from_utf8_lossy(&output.stderr);
    for (.., function) in BUGS {
        assert!(
            warnings.contains(&format!("reverse spec does not hold: `{function}`")),
            "{function}: {warnings}"
        );
    }
}
