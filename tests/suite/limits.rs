//! Large code is proved, and code past a limit is refused. Neither overflows a stack.

use crate::support::{Compiled, in_parallel};

fn function(items: &str, body: &str) -> String {
    format!("#![recursion_limit = \"9999\"] {items}
        #[prhl::reverse_spec(pre = a < 9, post = result)] fn f(a: u32, b: u32) -> bool {{ let (mut x, mut y) = (a, b); {body} a < 9 }}")
}

fn numbered(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

fn nested(depth: usize) -> String {
    function(
        "",
        &format!(
            "{} x = 1; {}",
            "if x > y {".repeat(depth),
            "}".repeat(depth)
        ),
    )
}

fn helpers(depth: usize, calls: &str) -> String {
    let each = |n: usize| {
        format!(
            "fn h{n}(x: u32) -> u32 {{ {} }}\n",
            calls.replace('h', &format!("h{}", n + 1))
        )
    };
    function(
        &format!(
            "{} fn h{depth}(x: u32) -> u32 {{ x }}",
            numbered(depth, each)
        ),
        "if h0(a) < 9 { return true; }",
    )
}

#[test]
fn long_functions_are_proved_and_their_near_misses_are_refuted() {
    for test in ["prhl::choose()", "b > N", "y % 2 == 0"] {
        let steps = numbered(200, |n| {
            format!(
                "if {} {{ x += 1; y = y / 2 + {n}; }} else {{ x += 2; }}\n",
                test.replace('N', &n.to_string())
            )
        });
        let with = |bound| {
            Compiled::of(&format!(
                "#[prhl::reverse_spec(pre = a < 100, post = result < {bound})]
                fn f(a: u8, b: u32) -> u32 {{ let (mut x, mut y) = (a as u32, b / 2); {steps} x }}"
            ))
        };
        assert_eq!(with(300).text(), "", "{test}");
        assert_eq!(with(700).verdict(), "refuted", "{test}");
    }
}

#[test]
fn code_just_inside_the_limits_is_proved() {
    let large = [
        nested(190),
        function("", &format!("x = x{};", " ^ y".repeat(2900))),
        function("", &"x ^= y; y += 1;\n".repeat(4000)),
        function(
            "",
            &format!(
                "let table = [{}]; x = table[y as usize];",
                numbered(4096, |n| format!("{n}, "))
            ),
        ),
        function(
            "",
            "let mut buffer = [0u8; 1 << 24]; buffer[x as usize] = 1;",
        ),
        function(
            "",
            &format!(
                "match x {{ {} _ => {{}} }}",
                numbered(1000, |n| format!("{n} => y = {n},"))
            ),
        ),
        helpers(30, "h(x)"),
    ];
    in_parallel(&large, |source| {
        assert_eq!(Compiled::of(source).text(), "", "{}", &source[..200])
    });
}

#[test]
fn code_past_a_limit_is_refused_by_name() {
    let too_large = [
        (nested(250), "nested more than 200 deep"),
        (
            function("", &format!("x = x{};", " ^ y".repeat(3100))),
            "6000 tokens in a row",
        ),
        (function("", &"x = y;\n".repeat(26_000)), "100000 tokens"),
        (
            function(
                "",
                &format!(
                    "if [{}][x as usize] == 0 {{ return true; }}",
                    numbered(4100, |n| format!("{n}, "))
                ),
            ),
            "4096",
        ),
        (helpers(40, "h(x)"), "32"),
        (helpers(25, "h(h(x))"), "200000"),
    ];
    in_parallel(&too_large, |(source, limit)| {
        let compiled = Compiled::of(source);
        assert!(
            ["unsupported", "undecided"].contains(&compiled.verdict())
                && compiled.text().contains(limit),
            "{limit}: {}",
            compiled.text()
        );
    });
}
