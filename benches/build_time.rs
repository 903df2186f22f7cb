//! What specs add to `cargo check`, in a crate outside the workspace, with Cargo's default profile.
//!
//! `cargo bench --bench build_time`

#[path = "../tests/support/mod.rs"]
mod support;

use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use support::{Project, ROOT, cargo, median, report_rows};

/// A spec and a function. `K` stands for a number that makes each copy a different problem.
type Template = (&'static str, &'static str);

const LOOP_FREE: &[Template] = &[
    (
        "amount + fee + K <= balance, result",
        "(balance: u64, amount: u64, fee: u64) -> bool { balance >= K && fee <= balance - K && amount <= balance - K - fee }",
    ),
    (
        "pin == secret && tries < K, result",
        "(pin: u32, secret: u32, tries: u32) -> bool { if tries >= K { return false; } pin ^ secret == 0 }",
    ),
    (
        "role == Role::Admin || owner == K, result.is_ok()",
        "(role: Role, owner: u32) -> Result<(), u8> { match role { Role::Admin => Ok(()), Role::User if owner == K => Ok(()), _ => Err(1) } }",
    ),
    (
        "token.expires > now + K, result.is_some()",
        "(token: &Token, now: u64) -> Option<u32> { let left = token.expires.checked_sub(now)?; (left > K).then_some(token.user) }",
    ),
    (
        "bytes.len() >= K + 2 && bytes[0] == 1, result.is_some()",
        "(bytes: &[u8]) -> Option<&[u8]> { let [1, len, rest @ ..] = bytes else { return None }; rest.get(K..K + *len as usize) }",
    ),
    (
        "mode & 4 != 0 && level >= K, result",
        "(mode: u32, level: u32) -> bool { let needed = if level > 2 * K { 4 } else { 6 }; level.min(K) == K && mode & needed == needed }",
    ),
];
const LOOPS: &[Template] = &[
    (
        "n % K == 0, result == 0",
        "(mut n: u32) -> u32 { while n >= K { n -= K; } n }",
    ),
    (
        "xs.iter().all(|&x| x < K), result",
        "(xs: &[u32]) -> bool { for &x in xs { if x >= K { return false; } } true }",
    ),
    (
        "a == b && a.len() > K, result",
        "(a: &[u8], b: &[u8]) -> bool { if a.len() != b.len() || a.len() <= K { return false; } let mut d = 0; for i in 0..a.len() { d |= a[i] ^ b[i]; } d == 0 }",
    ),
    (
        "n == K, result == 3 * K",
        "(n: u16) -> u32 { let mut total = 0; for _ in 0..n { total += 3; } total }",
    ),
    (
        "ids.contains(&K), result",
        "(ids: &[u32]) -> bool { let (mut found, mut i) = (false, 0); while i < ids.len() { found |= ids[i] == K; i += 1; } found }",
    ),
];

/// The last function's number is moved on by `edit`.
fn source(loop_free: usize, loops: usize, specs: bool, edit: usize) -> String {
    let templates = LOOPS
        .iter()
        .cycle()
        .take(loops)
        .chain(LOOP_FREE.iter().cycle().take(loop_free));
    let function = |(at, (spec, function)): (usize, &Template)| {
        let attribute = if specs {
            format!("#[prhl::reverse_spec({spec})]")
        } else {
            String::new()
        };
        let number = at + 3 + if at + 1 == loop_free + loops { edit } else { 0 };
        format!("{attribute}\npub fn f{at}{function}\n").replace('K', &number.to_string())
    };
    "#[derive(PartialEq)] pub enum Role { Guest, User, Admin } pub struct Token { pub user: u32, pub expires: u64 }\n"
        .to_string()
        + &templates.enumerate().map(function).collect::<String>()
}

fn statements(count: usize, each: &str) -> String {
    let body: String = (0..count)
        .map(|at| each.replace('K', &at.to_string()) + "\n")
        .collect();
    format!(
        "#![allow(unused)] #[prhl::reverse_spec(a < 100, result < {count} + 100)] pub fn f(a: u8, b: u32) -> u32 {{ let (mut x, mut y) = (a as u32, b / 2); {body} x }}"
    )
}

/// The time of a check in milliseconds, and the peak memory in MiB of the compiler and of the solver.
struct Cost {
    time: f64,
    compiler: f64,
    solver: f64,
}

/// The peak memory so far of the process of this name that is working in a folder. It needs Linux.
fn peak(name: &str, folder: &Path) -> f64 {
    let own = |process: std::fs::DirEntry| {
        std::fs::read_link(process.path().join("cwd"))
            .ok()
            .filter(|cwd| cwd == folder)?;
        let status = std::fs::read_to_string(process.path().join("status")).ok()?;
        let field = |key| status.split_once(key)?.1.split_whitespace().next();
        field("VmHWM:")
            .filter(|_| field("Name:") == Some(name))?
            .parse::<f64>()
            .ok()
    };
    std::fs::read_dir("/proc")
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(own)
        .fold(0.0, f64::max)
        / 1024.0
}

fn check(project: &Project, source: &str, cold: bool) -> Cost {
    if cold {
        ["cache", "target/debug/incremental"]
            .iter()
            .for_each(|folder| drop(std::fs::remove_dir_all(project.path(folder))));
    }
    project.write("src/lib.rs", source);
    let (folder, mut command) = (
        project.path("").canonicalize().unwrap(),
        cargo(&project.path(""), "check -q"),
    );
    command
        .env("CARGO_TARGET_DIR", project.path("target"))
        .env("PRHL_CACHE", project.path("cache"))
        .stdout(Stdio::null());
    let (start, mut child) = (Instant::now(), command.spawn().unwrap());
    let (ended, has_ended) = mpsc::channel::<()>();
    // Looking takes time from the build, so it is done seldom.
    let watcher = std::thread::spawn(move || {
        let mut peaks = [0.0, 0.0];
        while has_ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
            peaks = [
                peak("rustc", &folder).max(peaks[0]),
                peak("prhl-z3", &folder).max(peaks[1]),
            ];
        }
        peaks
    });
    assert!(child.wait().unwrap().success());
    let time = start.elapsed().as_secs_f64() * 1e3;
    drop(ended);
    let [compiler, solver] = watcher.join().unwrap();
    Cost {
        time,
        compiler,
        solver,
    }
}

fn main() {
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\nprhl.path = {ROOT:?}\n"
    );
    let project = &Project::new(&[("Cargo.toml", &manifest), ("src/lib.rs", "")]);
    support::succeed(&mut cargo(&project.path(""), "fetch"));
    println!("| What | Measured |\n|---|---|");
    let first_build = |_| {
        drop(std::fs::remove_dir_all(project.path("target")));
        check(project, &source(1, 0, true, 0), true).time / 1e3
    };
    println!(
        "| A user's first build | {:.1} s |",
        median((0..3).map(first_build).collect())
    );

    let cold = |source: &str| median((0..5).map(|_| check(project, source, true).time).collect());
    println!(
        "| A loop-free spec, cold | {:.1} ms each |",
        (cold(&source(150, 0, true, 0)) - cold(&source(150, 0, false, 0))) / 150.0
    );

    let loops = Project::of(&source(0, 50, true, 0));
    support::succeed(loops.check().env("PRHL_REPORT", "report"));
    let times = report_rows(&loops.path("report"))
        .iter()
        .map(|row| row.milliseconds)
        .collect();
    println!(
        "| A spec with a loop, cold | median {:.0} ms |",
        median(times)
    );

    let rebuild = |specs| {
        let whole = check(project, &source(150, 50, specs, 0), true);
        (
            median(
                (1..=7)
                    .map(|edit| check(project, &source(150, 50, specs, edit), false).time)
                    .collect(),
            ),
            whole,
        )
    };
    let ((plain, _), (annotated, small)) = (rebuild(false), rebuild(true));
    let (each, ratio) = ((annotated - plain) / 199.0, annotated / plain);
    println!(
        "| A rebuild of 200 functions with one edited | {each:.2} ms more for each other function, {ratio:.1} times the plain crate's {plain:.0} ms |"
    );

    let outline =
        |edit: usize| source(150, 50, true, 0) + &format!("pub const EDIT: usize = {edit};");
    let relowered = median(
        (1..=7)
            .map(|edit| check(project, &outline(edit), false).time)
            .collect(),
    );
    println!(
        "| The same, with a constant edited | {:.2} ms more for each function |",
        (relowered - plain) / 200.0
    );

    let large = check(project, &source(1500, 500, true, 0), true);
    let ratio = large.time / cold(&source(150, 50, true, 0));
    println!(
        "| 2,000 functions against 200 | {ratio:.1} times the time. The solver peaks at {:.0} MiB against {:.0} |",
        large.solver, small.solver
    );

    for (what, test) in [("`if`s", "b > K"), ("`choose()`s", "prhl::choose()")] {
        let source = statements(
            200,
            &format!("if {test} {{ x += 1; y = y / 2 + K; }} else {{ x += 2; }}"),
        );
        println!(
            "| A function of 200 {what} in a row | {:.2} s |",
            cold(&source) / 1e3
        );
    }
    let [short, long] =
        [500, 5000].map(|count| check(project, &statements(count, "x += 1; y ^= x + K;"), true));
    println!(
        "| 10,000 statements against 1,000 | {:.1} times the time, {:.1} times the compiler's memory |",
        long.time / short.time,
        long.compiler / short.compiler
    );
}
