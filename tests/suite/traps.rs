//! Code that does not mean what it seems to. Each trap claims that `f` returns true only if `x == 1`. The compiled
//! program shows that it does so for 2 as well, and the spec must not compile.

use crate::support::{Compiled, Project, in_parallel, succeed};

const SPEC: &str = "#[prhl::reverse_spec(pre = x == 1, post = result)]";

#[test]
fn no_trap_compiles() {
    let traps: Vec<_> = include_str!("traps.txt").split("\n\n").skip(1).collect();
    let whole = |trap: &str| {
        if trap.contains("SPEC") {
            trap.to_string()
        } else {
            trap.replacen("fn f(", "SPEC pub fn f(", 1)
        }
    };
    let modules = traps
        .iter()
        .enumerate()
        .map(|(at, trap)| format!("mod m{at} {{\n{}\n}}\n", whole(trap).replace("SPEC", "")));
    let calls = (0..traps.len()).map(|at| format!("println!(\"{{}}\", m{at}::f(2));"));
    let program = format!(
        "{} fn main() {{ {} }}",
        modules.collect::<String>(),
        calls.collect::<String>()
    );
    let results = Project::of(&program).run(&["-Cdebug-assertions=off"]);
    assert_eq!(results.lines().count(), traps.len());
    traps
        .iter()
        .zip(results.lines())
        .for_each(|(trap, result)| assert_eq!(result, "true", "this is no trap:\n{trap}"));

    let complaints = in_parallel(&traps, |trap| {
        let compiled = Compiled::of(&whole(trap).replace("SPEC", SPEC));
        Some(format!("{trap}\n{}\n", not_rejected(&compiled)?))
    });
    assert_eq!(complaints.into_iter().flatten().collect::<String>(), "");
}

/// A `pre` that panics counts as false, however deep the panic is.
#[test]
fn a_recursive_helper_that_panics_makes_pre_undefined() {
    let compiled = Compiled::of(
        "fn sink(n: u8) -> u8 { if n == 0 { panic!() } else { sink(n - 1) } }
        #[prhl::reverse_spec(pre = n == 0 || sink(n) == sink(n), post = true)] pub fn f(n: u8) {}",
    );
    assert_eq!(not_rejected(&compiled), None);
}

/// A failed build is not enough: a crash fails it too.
fn not_rejected(compiled: &Compiled) -> Option<String> {
    if compiled.succeeded {
        return Some("it compiles".into());
    }
    crash(compiled)
}

/// The crashes that end with the status of an ordinary error. [`Compiled::by`] panics at the others.
pub fn crash(compiled: &Compiled) -> Option<String> {
    let text = compiled.text();
    if admits_a_fault(&text) {
        return Some(text);
    }
    if !compiled.succeeded && compiled.errors().all(|error| error.line == 0) {
        return Some(format!("rustc failed with no error in the code\n{text}"));
    }
    None
}

pub fn admits_a_fault(message: &str) -> bool {
    let admissions = ["prhl has a bug", "prhl's fault", "bug in prhl"];
    admissions.iter().any(|words| message.contains(words))
}

#[test]
fn a_crash_does_not_count_as_rejecting_a_trap() {
    let saboteur = Project::of(
        r#"extern crate proc_macro; use proc_macro::TokenStream;
        fn descend(depth: u64) -> u64 { std::hint::black_box(descend(depth + 1)) + 1 }
        #[proc_macro_attribute] pub fn fail(how: TokenStream, _: TokenStream) -> TokenStream {
            match how.to_string().as_str() {
                "overflow" => std::process::exit(descend(0) as i32),
                "abort" => std::process::abort(),
                "exit" => std::process::exit(1),
                "panic" => panic!(),
                message => format!("compile_error!({message});").parse().unwrap(),
            }
        }"#,
    );
    succeed(&mut saboteur.rustc(&[
        "--crate-type=proc-macro",
        "--crate-name=saboteur",
        "-olibsaboteur.so",
    ]));
    let dependency = format!(
        "--extern=saboteur={}",
        saboteur.path("libsaboteur.so").display()
    );
    let counts = |how: &str| {
        let project = Project::of(&format!("#[saboteur::fail({how})] fn f() {{}}"));
        let judge = || not_rejected(&Compiled::by(project.check().arg(&dependency)));
        matches!(std::panic::catch_unwind(judge), Ok(None))
    };
    assert!(counts("\"reverse spec does not hold\""));
    let admitted = "\"reverse spec could not be decided: prhl has a bug\"";
    for how in ["overflow", "abort", "exit", "panic", admitted] {
        assert!(!counts(how), "{how}");
    }
}

#[test]
fn another_attribute_cannot_change_the_code_after_it_is_proved() {
    let rewriter = Project::of(
        "extern crate proc_macro; use proc_macro::TokenStream;
        #[proc_macro_attribute] pub fn flip(_: TokenStream, item: TokenStream) -> TokenStream {
            let mut trees: Vec<_> = item.into_iter().collect();
            let body: TokenStream = trees.pop().unwrap().to_string().replace(\"==\", \"!=\").parse().unwrap();
            trees.into_iter().chain(body).collect()
        }",
    );
    succeed(&mut rewriter.rustc(&[
        "--crate-type=proc-macro",
        "--crate-name=rewriter",
        "-o",
        "librewriter.so",
    ]));
    let verdict = |source: &str| {
        let dependency = format!(
            "--extern=rewriter={}",
            rewriter.path("librewriter.so").display()
        );
        Compiled::by(
            Project::of(&source.replace("SPEC", SPEC))
                .check()
                .arg(dependency),
        )
        .verdict()
    };
    assert_eq!(
        verdict("SPEC #[rewriter::flip] fn f(x: u8) -> bool { x == 1 }"),
        "unsupported"
    );
    assert_eq!(
        verdict("#[rewriter::flip] SPEC fn f(x: u8) -> bool { x == 1 }"),
        "refuted"
    );
    assert_eq!(
        verdict("#[rewriter::flip] SPEC fn f(x: u8) -> bool { x > 0 && x < 2 }"),
        "proved"
    );
    assert_eq!(
        verdict("use rewriter::flip as test; SPEC #[test] fn f(x: u8) -> bool { x == 1 }"),
        "unsupported"
    );
    assert_eq!(
        verdict(
            "#[rustfmt::skip] fn g(x: u8) -> bool { x == 1 } SPEC #[inline] fn f(x: u8) -> bool { g(x) }"
        ),
        "proved"
    );
    for helper in [
        "#[rewriter::flip] fn g(x: u8) -> bool { x == 1 }",
        "#[cfg_attr(all(), rewriter::flip)] fn g(x: u8) -> bool { x == 1 }",
        "#[rewriter::flip] mod m { pub fn g(x: u8) -> bool { x == 1 } } use m::g;",
        "struct S; #[rewriter::flip] impl S { fn h(x: u8) -> bool { x == 1 } } fn g(x: u8) -> bool { S::h(x) }",
        "use rewriter as rustfmt; #[rustfmt::flip] fn g(x: u8) -> bool { x == 1 }",
        "use rewriter::flip as derive; #[derive] fn g(x: u8) -> bool { x == 1 }",
        "use rewriter::flip as test; #[test] fn g(x: u8) -> bool { x == 1 }",
    ] {
        assert_eq!(
            verdict(&format!("{helper} SPEC fn f(x: u8) -> bool {{ g(x) }}")),
            "undecided",
            "{helper}"
        );
    }
}

/// The facade picks an entry point by the target's width. Here each is called directly.
#[test]
fn usize_has_the_width_of_the_target() {
    let source = "#[prhl_macros::ENTRY(pre = x == 0, post = result)] fn f(x: u64) -> bool { x as usize == 0 }";
    let compile = |source: &str| {
        Compiled::by(Project::of(source).check().arg(format!(
            "--extern=prhl_macros={}",
            crate::support::macros().display()
        )))
    };
    assert!(
        compile(&source.replace("ENTRY", "verify_32"))
            .text()
            .contains("x = 4294967296")
    );
    assert!(
        compile(&source.replace("ENTRY", "verify_16"))
            .text()
            .contains("x = 65536")
    );
    assert_eq!(
        compile(&source.replace("ENTRY", "verify_64")).succeeded,
        usize::BITS == 64
    );
}

/// Each function gives `true` only if it is compiled as it was proved, with what it names left as it is.
#[test]
fn strict_arithmetic_changes_nothing_else() {
    const STRICT: &str =
        r#"#[prhl::reverse_spec(pre = false, post = !result, overflow = "panic")]"#;
    let program = format!(
        "struct Inner {{ n: u8 }}
        struct Split {{ read: Inner, written: Inner }}
        impl std::ops::Deref for Split {{ type Target = Inner; fn deref(&self) -> &Inner {{ &self.read }} }}
        impl std::ops::DerefMut for Split {{ fn deref_mut(&mut self) -> &mut Inner {{ &mut self.written }} }}
        {STRICT} fn place() -> bool {{ let mut s = Split {{ read: Inner {{ n: 5 }}, written: Inner {{ n: 9 }} }}; s.n += 1; s.written.n == 10 }}

        trait Rival {{ fn strict_pow(self, _: u32) -> u8; }}
        impl Rival for &u8 {{ fn strict_pow(self, _: u32) -> u8 {{ 99 }} }}
        {STRICT} fn method() -> bool {{ (&2u8).pow(2) == 4 }}

        {STRICT} fn variable() -> bool {{ let (mut a, __value0) = ([0usize; 3], 0usize); a[__value0] += 2; a[0] == 2 }}

        macro_rules! dbg {{ ($a:tt $op:tt $b:tt) => {{ $a $op $b }}; ($other:expr) => {{ 0u8 }} }}
        {STRICT} fn namesake() -> bool {{ dbg!(1u8 + 2) == 3 }}

        fn main() {{ print!(\"{{:?}}\", [place(), method(), variable(), namesake()]); }}"
    );
    assert_eq!(Project::of(&program).run(&[]), "[true, true, true, true]");
}
