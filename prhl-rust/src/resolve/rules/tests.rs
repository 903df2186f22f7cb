//! rustc is the oracle here: each macro is both called, and given as text to [`Rules`].

use super::{Fuel, Reason, Rules, Site, reveal};
use crate::source::tree;
use proc_macro2::{Span, TokenStream};

fn expand(rules: &str, arguments: TokenStream) -> Result<TokenStream, Reason> {
    let site = Site {
        call: Span::call_site(),
        edition: 2024,
        dollar_crate: "krate",
        has_local_inner_macros: false,
        is_captured: &|_| false,
        fuel: &Fuel::new(100_000),
    };
    Rules::new(&tree::flatten(rules.parse().unwrap()), 2024)?.expand(arguments, &site)
}

fn text(tokens: impl ToString) -> String {
    tokens.to_string().replace([' ', '\n'], "")
}

/// The rules give arrays of numbers.
macro_rules! agree {
    ($rules:tt $(($($arguments:tt)*))*) => {{
        macro_rules! tested $rules
        let rules = stringify!($rules);
        $(
            let (arguments, expected): (_, &[u8]) = (stringify!($($arguments)*), &tested!($($arguments)*));
            let found = expand(&rules[1..rules.len() - 1], arguments.parse().unwrap());
            assert_eq!(found.map(reveal).map(text), Ok(text(format!("{expected:?}"))), "{arguments}");
        )*
    }};
}

#[test]
#[rustfmt::skip]
fn each_fragment_starts_and_ends_where_rustc_says() {
    agree!({ ($x:expr) => { [1] }; ($x:expr, $y:expr) => { [2] }; ($x:expr => $y:expr) => { [3] }; ($($t:tt)*) => { [0] } }
        (a + b) (|a, b| a) (f::<A, B>(), c) (a < b, c > d) (a as B<C, D>) (_) (const { 1 }) (let a = b) (a b) (S { a } => ..)
        (fn) (-1) ('a: loop {}) (,) () (if a { b } else { c }.d()) (a = b;) (struct) (r#fn) (a..) (&mut a, !b) (a.0.1));
    agree!({ ($x:expr_2021) => { [1] }; ($($t:tt)*) => { [0] } } (_) (const { 1 }) (a));
    agree!({ ($x:ty) => { [1] }; (<$x:ty>) => { [2] }; ($x:ty, $y:ty) => { [3] }; ($($t:tt)*) => { [0] } }
        (A<B, C>) (dyn A + B) (fn(u8) -> u8, !) (1) (&'a [u8]) (u8 u8) ({}) (_) (<A as B>::C) (impl A));
    agree!({ (a<$x:ty>) => { [1] }; ($($t:tt)*) => { [0] } } (a<B<C>>) (a<B>>));
    agree!({ ($x:pat_param) => { [1] }; ($x:pat) => { [2] }; ($($t:tt)*) => { [0] } }
        (a @ 1..=2) (A | B) (| A) (..=3) (..) (&mut a) (S { a, .. }) (-1) ({}) (a if b) (ref mut a));
    agree!({ ($x:literal) => { [1] }; ($x:lifetime) => { [2] }; ($x:ident) => { [3] }; ($x:block) => { [4] }; ($x:tt) => { [5] }; ($($t:tt)*) => { [0] } }
        (-1) (true) ("a") ('a) ('a') (fn) (_) ({}) (=>) (= >) (..=) (<<=) (&&&) (::) (<-) ([]) (1 1));
    agree!({ ($x:path) => { [1] }; ($x:meta) => { [2] }; ($($t:tt)*) => { [0] } } (a::B<C>) (Fn(u8) -> u8) (a = 1 + 2) (a[b]) (1));
    agree!({ ($v:vis a) => { [1] }; ($v:vis, b) => { [2] }; ($v:vis (u8)) => { [3] }; ($($t:tt)*) => { [0] } }
        (a) (pub a) (pub(in a::b) a) (, b) (pub (u8)) (1) ());
    agree!({ ($x:item) => { [1] }; ($x:item $y:item) => { [2] } }
        (#[a] pub struct A(u8);) (fn a() -> B<{ 1 }> {} use c::{d};) (const A: B = B {};) (m!(); m! {}) (impl A for () {}));
    agree!({ ($x:stmt) => { [1] }; ($x:stmt;) => { [2] }; ($x:stmt; $y:stmt) => { [3] }; ($x:stmt, $y:stmt) => { [4] } }
        (let a = 1) (let a = 1;) (struct A;) (a += 1; if a {}) (let a: B<C, D>, b) (fn a() {};));
}

#[test]
#[rustfmt::skip]
fn repetitions_nest_and_take_separators() {
    agree!({ ($($a:literal: $($b:literal)*);* $(;)?) => { [$($($a, $b,)*)* 0] } } () (1: 2 3; 4: ; 5: 6;));
    agree!({ ($($a:literal)=>+ $(, $b:literal)?) => { [$($a),+ $(, $b)?] }; () => { [0] } } (1) (1 => 2, 3) ());
    agree!({ ($(a)* b) => { [1] }; ($([$($x:tt)*])++) => { [2] } } (a a b) (b) ([] [a] +));
    agree!({ ($($t:ty)*) => { [1] } } (u8 &str [u8; 2]));
}

#[test]
fn a_fragment_is_opaque_to_the_next_macro() {
    let forwarded = |kind: &str, argument: &str, rules: &str| {
        let wrapped = expand(
            &format!("($x:{kind}) => {{ $x }}"),
            argument.parse().unwrap(),
        );
        text(
            expand(
                &format!("{rules}; ($($t:tt)*) => {{ no }}"),
                wrapped.unwrap(),
            )
            .unwrap(),
        )
    };
    assert_eq!(forwarded("expr", "3", "(3) => { yes }"), "no");
    assert_eq!(forwarded("tt", "3", "(3) => { yes }"), "yes");
    assert_eq!(forwarded("expr", "a", "($x:ident) => { yes }"), "no");
    assert_eq!(forwarded("expr", "a + b", "($x:tt) => { yes }"), "yes");
    assert_eq!(forwarded("expr", "-3", "($x:literal) => { yes }"), "yes");
    assert_eq!(forwarded("expr", "a", "($x:literal) => { yes }"), "no");
    assert_eq!(forwarded("ty", "u8", "(u8) => { yes }"), "no");
    assert_eq!(forwarded("ty", "u8", "($x:expr) => { yes }"), "no");
    assert_eq!(forwarded("vis", "pub", "($x:vis) => { yes }"), "yes");
}

#[test]
fn a_fragment_stays_whole_when_it_is_revealed() {
    let cases = [
        ("($x:expr) => { $x * 2 }", "1 + 1", "(1+1)*2"),
        ("($x:expr) => { $x() }", "a.b", "(a.b)()"),
        (
            "($x:expr) => { for a in 0..$x {} }",
            "{ 1 }",
            "forain0..({1}){}",
        ),
        ("($x:expr) => { $x *a = 1 }", "if b {}", "ifb{}*a=1"),
        (
            "($x:literal) => { $x.abs() + ($x..=0) }",
            "-1",
            "(-1).abs()+(-1..=0)",
        ),
        ("($x:pat) => { a @ $x }", "1 | 2", "a@(1|2)"),
        ("($x:ty) => { &$x }", "dyn A + B", "&(dynA+B)"),
        ("($x:path) => { f($x(1)) }", "A<B, C>", "f(A::<B,C>(1))"),
        ("($x:stmt) => { $x $x }", "a += 1", "a+=1;a+=1"),
        ("($x:tt) => { $crate::f($y, -$x) }", "-", "krate::f($y,--)"),
    ];
    for (rules, argument, expected) in cases {
        let expansion = expand(rules, argument.parse().unwrap()).unwrap();
        assert_eq!(text(reveal(expansion)), expected);
    }
}

#[test]
fn what_rustc_rejects_never_falls_through_to_the_next_rule() {
    for (rules, argument) in [
        ("($x:expr) => {}; ($($t:tt)*) => {}", "a +"),
        ("($($a:ident)* $b:ident) => {}; ($($t:tt)*) => {}", "a"),
        ("($($v:vis)*) => {}", "a"),
        ("($($a:tt)*) => { $a }", "a"),
        ("($($a:ident)*; $($b:ident)*) => { $($a $b)* }", "a; b c"),
    ] {
        assert!(expand(rules, argument.parse().unwrap()).is_err(), "{rules}");
    }
}
