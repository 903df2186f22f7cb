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
fn source(loop_free: usize, loops: usize, has_specs: bool, edit: usize) -> String {
    let mut text = String::from(
        "#[derive(PartialEq)] pub enum Role { Guest, User, Admin } pub struct Token { pub user: u32, pub expires: u64 }\n",
    );
    let mut templates = Vec::from_iter(LOOPS.iter().cycle().take(loops));
    templates.extend(LOOP_FREE.iter().cycle().take(loop_free));
    for (at, (spec, function)) in templates.iter().enumerate() {
        let mut item = format!("\npub fn f{at}{function}\n");
        if has_specs {
            item.insert_str(0, &format!("#[prhl::reverse_spec({spec})]"));
        }
        let number = at + 3 + if at + 1 == templates.len() { edit } else { 0 };
        text += &item.replace('K', &number.to_string());
    }
    text
}

/// One function with many statements.
fn statements(count: usize, each: &str) -> String {
    let mut body = String::new();
    for at in 0..count {
        body += &(each.replace('K', &at.to_string()) + "\n");
    }
    format!(
        "#![allow(unused)] #[prhl::reverse_spec(a < 100, result < {count} + 100)] pub fn f(a: u8, b: u32) -> u32 {{ let (mut x, mut y) = (a as u32, b / 2); {body} x }}"
    )
}

/// The time of a check in milliseconds, and the peak memory in MiB of rustc with the verifier, and of the solver.
struct Cost {
    time: f64,
    compiler: f64,
    solver: f64,
}

/// The peak memory so far of the process of this name that is working in a folder. It needs Linux.
fn peak(name: &str, folder: &Path) -> f64 {
    let mut most: f64 = 0.0;
    for process in std::fs::read_dir("/proc").into_iter().flatten().flatten() {
        if !std::fs::read_link(process.path().join("cwd")).is_ok_and(|cwd| cwd == folder) {
            continue;
        }
        let status = std::fs::read_to_string(process.path().join("status")).unwrap_or_default();
        let field = |key| status.split_once(key)?.1.split_whitespace().next();
        if field("Name:") == Some(name)
            && let Some(Ok(kilobytes)) = field("VmHWM:").map(str::parse::<f64>)
        {
            most = most.max(kilobytes / 1024.0);
        }
    }
    most
}

fn check(project: &Project, source: &str, is_cold: bool) -> Cost {
    if is_cold {
        for folder in ["cache", "target/debug/incremental"] {
            let _ = std::fs::remove_dir_all(project.path(folder));
        }
    }
    project.write("src/lib.rs", source);
    let folder = project.path("").canonicalize().unwrap();
    let mut command = cargo(&folder, "check -q");
    command
        .env("CARGO_TARGET_DIR", project.path("target"))
        .env("PRHL_CACHE", project.path("cache"))
        .stdout(Stdio::null());
    let start = Instant::now();
    let mut child = command.spawn().unwrap();
    let (ended, has_ended) = mpsc::channel::<()>();
    // Looking takes time from the build, so it is done seldom.
    let watcher = std::thread::spawn(move || {
        let mut peaks = [0.0; 3];
        while has_ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
            for (most, name) in peaks.iter_mut().zip(["rustc", "prhl-verifier", "prhl-z3"]) {
                *most = peak(name, &folder).max(*most);
            }
        }
        peaks
    });
    assert!(child.wait().unwrap().success());
    let time = start.elapsed().as_secs_f64() * 1e3;
    drop(ended);
    let [rustc, verifier, solver] = watcher.join().unwrap();
    Cost {
        time,
        compiler: rustc + verifier,
        solver,
    }
}

/// The median time with no cache of verdicts and no incremental state.
fn cold(project: &Project, source: &str) -> f64 {
    median((0..5).map(|_| check(project, source, true).time).collect())
}

/// The median time of a rebuild, from one version of the source to the next.
fn rebuild(project: &Project, version: impl Fn(usize) -> String) -> f64 {
    check(project, &version(0), true);
    median(
        (1..=7)
            .map(|edit| check(project, &version(edit), false).time)
            .collect(),
    )
}

fn manifest(dependencies: &str) -> String {
    format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\nprhl.path = {ROOT:?}\n{dependencies}"
    )
}

fn row(what: &str, measured: String) {
    println!("| {what} | {measured} |");
}

fn first_builds(project: &Project) {
    let first_build = |_| {
        let _ = std::fs::remove_dir_all(project.path("target"));
        check(project, &source(1, 0, true, 0), true).time / 1e3
    };
    let seconds = median((0..3).map(first_build).collect());
    row("A user's first build", format!("{seconds:.1} s"));

    let added = cold(project, &source(150, 0, true, 0)) - cold(project, &source(150, 0, false, 0));
    row(
        "A loop-free spec, cold",
        format!("{:.1} ms each", added / 150.0),
    );

    let loops = Project::of(&source(0, 50, true, 0));
    support::succeed(loops.check().env("PRHL_REPORT", "report"));
    let rows = report_rows(&loops.path("report"));
    let time = median(rows.iter().map(|row| row.milliseconds).collect());
    row("A spec with a loop, cold", format!("median {time:.0} ms"));
}

fn rebuilds(project: &Project) {
    let plain = rebuild(project, |edit| source(150, 50, false, edit));
    let annotated = rebuild(project, |edit| source(150, 50, true, edit));
    let (each, ratio) = ((annotated - plain) / 199.0, annotated / plain);
    row(
        "A rebuild of 200 functions with one edited",
        format!(
            "{each:.2} ms more for each other function, {ratio:.1} times the plain crate's {plain:.0} ms"
        ),
    );
    let with_constant =
        |edit| source(150, 50, true, 0) + &format!("pub const EDIT: usize = {edit};");
    let each = (rebuild(project, with_constant) - plain) / 200.0;
    row(
        "The same, with a constant edited",
        format!("{each:.2} ms more for each function"),
    );
}

fn growth(project: &Project) {
    let small = check(project, &source(150, 50, true, 0), true);
    let large = check(project, &source(1500, 500, true, 0), true);
    let ratio = large.time / cold(project, &source(150, 50, true, 0));
    row(
        "2,000 functions against 200",
        format!(
            "{ratio:.1} times the time. The solver peaks at {:.0} MiB against {:.0}",
            large.solver, small.solver
        ),
    );
    for (what, test) in [("`if`s", "b > K"), ("`choose()`s", "prhl::choose()")] {
        let source = statements(
            200,
            &format!("if {test} {{ x += 1; y = y / 2 + K; }} else {{ x += 2; }}"),
        );
        let seconds = cold(project, &source) / 1e3;
        row(
            &format!("A function of 200 {what} in a row"),
            format!("{seconds:.2} s"),
        );
    }
    let [short, long] =
        [500, 5000].map(|count| check(project, &statements(count, "x += 1; y ^= x + K;"), true));
    row(
        "10,000 statements against 1,000",
        format!(
            "{:.1} times the time, {:.1} times the memory of rustc and the verifier",
            long.time / short.time,
            long.compiler / short.compiler
        ),
    );
}

/// A thousand lines of structs, methods and calls into one dependency.
fn module(number: usize) -> String {
    let mut text = format!("use dependency{number}::LIMIT;\n");
    for at in 0..50 {
        text += &format!(
            "/// A record.\n#[derive(Clone, Debug)]\npub struct Record{at} {{\n    pub id: u32,\n    pub name: String,\n}}\n\n\
             impl Record{at} {{\n    pub fn fits(&self, extra: u32) -> bool {{\n        let mut total = self.id;\n        \
             for byte in self.name.bytes() {{\n            if byte == b'/' {{\n                return false;\n            }}\n            \
             total += u32::from(byte);\n        }}\n        total + extra < LIMIT + {at}\n    }}\n}}\n\n"
        );
    }
    text
}

fn one_spec_in_a_large_crate(project: &Project) {
    let (mut dependencies, mut modules) = (String::new(), String::new());
    for number in 0..100 {
        let name = format!("dependency{number}");
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
        project.write(&format!("{name}/Cargo.toml"), &package);
        project.write(&format!("{name}/src/lib.rs"), "pub const LIMIT: u32 = 900;");
        project.write(&format!("src/module{number}.rs"), &module(number));
        dependencies += &format!("{name}.path = \"{name}\"\n");
        modules += &format!("pub mod module{number};\n");
    }
    project.write("Cargo.toml", &manifest(&dependencies));
    let version = |spec: &str, edit: usize| {
        format!(
            "{modules}{spec} pub fn f(r: &module7::Record3) -> bool {{ r.id.min(u32::MAX - {edit}) < dependency7::LIMIT }}"
        )
    };
    let plain = rebuild(project, |edit| version("", edit));
    let annotated = rebuild(project, |edit| {
        version("#[prhl::reverse_spec(r.id < 900, result)]", edit)
    });
    row(
        "One spec, edited, in a crate of 100,000 lines with 100 dependencies",
        format!(
            "{:.0}% more than the plain crate's rebuild of {plain:.0} ms",
            100.0 * (annotated / plain - 1.0)
        ),
    );
}

fn main() {
    let project = &Project::new(&[("Cargo.toml", &manifest("")), ("src/lib.rs", "")]);
    support::succeed(&mut cargo(&project.path(""), "fetch"));
    println!("| What | Measured |\n|---|---|");
    first_builds(project);
    rebuilds(project);
    growth(project);
    one_spec_in_a_large_crate(project);
}
