use super::{Crate, describe, here, segments};
use crate::resolve::Namespace::{self, Macro, Type, Value};

fn check(namespace: Namespace, cases: &[(&str, &str, &str)]) {
    for (text, path, expected) in cases {
        let found = describe(&here(text).resolve(&segments(path), namespace));
        assert_eq!(found, *expected, "`{path}` in: {text}");
    }
}

#[test]
#[rustfmt::skip]
fn globs_bring_what_is_visible_and_not_hidden() {
    check(Value, &[
        ("mod a { pub fn f() {} } use a::*;", "f", "a::f"),
        ("mod a { fn f() {} } use a::*;", "f", "ambient"),
        ("mod a { pub fn f() {} } use a::*; fn f() {}", "f", "f"),
        ("mod a { pub fn f() {} } use a::*; mod f {}", "f", "a::f"),
        ("mod a { pub fn f() {} } mod b { pub fn f() {} } use a::*; use b::*;", "f", "unknown"),
        ("mod a { pub fn f() {} } mod b { pub use crate::a::f; } use a::*; use b::*;", "f", "a::f"),
        ("mod a { pub fn f() {} } mod b { use crate::a::*; } use b::*;", "f", "ambient"),
        ("mod a { pub fn f() {} } mod b { pub use crate::a::*; fn f() {} } use b::*;", "f", "ambient"),
        ("mod a { pub use self::b::*; mod b { pub(super) fn f() {} } } use a::*;", "f", "ambient"),
        ("fn f() {} mod here { use super::*; }", "f", "f"),
        ("mod a { pub struct Some(u8); } use a::*;", "Some", "ambient"),
        ("mod a { pub struct Some(pub u8); } use a::*;", "Some", "a::Some"),
        ("use self::E::*; #[derive(Clone)] enum E { #[cfg(test)] A, B, C }", "C", "E#1"),
        ("mod a { pub use std::*; } use a::cmp;", "cmp::max", "extern std::cmp::max"),
        ("use std::cmp::*;", "max", "extern std::cmp::max"),
        ("use std::cmp::Ordering; use Ordering::*;", "Less", "extern std::cmp::Ordering::Less"),
        ("mod a { pub fn cmp() {} } use a::*; use std::cmp;", "cmp", "a::cmp"),
        ("mod a { pub fn f() {} } use a::*; use other::f;", "f", "unknown"),
    ]);
}

#[test]
#[rustfmt::skip]
fn cycles_of_imports_end() {
    check(Value, &[
        ("mod a { pub use crate::b::*; } mod b { pub use crate::a::*; pub fn f() {} } use a::*;", "f", "b::f"),
        ("mod a { pub use crate::b::*; } mod b { pub use crate::a::*; } use a::*;", "f", "ambient"),
        ("use c::*; use b::*; use a::*; mod a { pub mod b { pub mod c { pub fn f() {} } } }", "f", "a::b::c::f"),
        ("pub use a::f; mod a { pub use super::*; pub use super::b::f; } mod b { pub use super::*; pub fn f() {} }", "f", "b::f"),
        ("use E::*; #[derive(m::D)] enum E { A }", "A", "E#0"),
        ("#[E::a] enum E { A }", "E::A", "unknown"),
        ("use a::a; mod a { pub fn a() {} }", "a", "a::a"),
        ("use self::f as g; use self::g as f;", "f", "unknown"),
    ]);
}

#[test]
fn many_globs_take_little_work() {
    let mut text = String::new();
    for at in 0..150 {
        text += &format!("pub use m{at}::*; pub use std::x{at}::*; pub use E{at}::*;");
        text += &format!(
            "pub mod m{at} {{ pub use super::*; #[derive(Clone)] pub enum E{at} {{ V{at} }} }}"
        );
    }
    let root = here(&text);
    assert_eq!(describe(&root.resolve(&segments("V7"), Value)), "m7::E7#0");
    assert_eq!(describe(&root.resolve(&segments("u8"), Type)), "ambient");
    let unknown: String = (0..30).map(|at| format!("use unknown{at}::*;")).collect();
    assert_eq!(
        describe(&here(&unknown).resolve(&segments("u8"), Type)),
        "ambient"
    );
}

#[test]
#[rustfmt::skip]
fn a_name_under_an_open_condition_resolves_only_without_a_rival() {
    check(Value, &[
        ("#[cfg(debug_assertions)] fn f() {}", "f", "f"),
        ("#[cfg(debug_assertions)] fn f() {} #[cfg(not(debug_assertions))] fn f() {}", "f", "unknown"),
        ("#[cfg(debug_assertions)] fn f() {} use a::*; mod a { pub fn f() {} }", "f", "unknown"),
        ("#[cfg(debug_assertions)] fn drop() {}", "drop", "unknown"),
        ("#[cfg(debug_assertions)] use a::k; mod a { pub const k: u8 = 1; }", "k", "unknown"),
        ("#[cfg(test)] fn f() {} use a::*; mod a { pub fn f() {} }", "f", "a::f"),
        ("#[cfg(feature = \"on\")] use a as c; #[cfg(test)] use b as c; mod a { pub fn f() {} } mod b {}", "c::f", "a::f"),
        ("#[rewrite] fn f() {}", "f", "unknown"),
        ("#[cfg_attr(test, rewrite)] fn f() {}", "f", "f"),
        ("#[cfg_attr(debug_assertions, rewrite)] fn f() {}", "f", "unknown"),
        ("#[derive(other::Error)] #[error] struct S; use log::error;", "S", "S"),
        ("#[derive(Clone)] #[helper] struct S;", "S", "unknown"),
        ("use other::helper; #[derive(Other)] #[helper] struct S;", "S", "unknown"),
        ("#[rewrite] mod a { pub fn drop() {} } use a::*;", "drop", "unknown"),
    ]);
}

#[test]
#[rustfmt::skip]
fn primitive_types_and_the_prelude_give_way_to_declarations() {
    check(Type, &[
        ("use core::str;", "str", "ambient"),
        ("mod u8 {}", "u8", "mod u8"),
        ("", "core::str", "extern std::str"),
        ("type u8 = u16;", "u8", "u8"),
        ("macro_rules! m { ($n:ident) => { type $n = u16; } } m!(u8);", "u8", "u8"),
        ("macro_rules! m { () => { fn f() -> *const u8 {} } } m!();", "u8", "ambient"),
        ("other::m! { fn f(x: u8) -> Option<*const u8> {} }", "u8", "ambient"),
        ("other::m! { enum Option {} }", "Option", "unknown"),
        ("include!(\"missing.rs\");", "u8", "unknown"),
        ("use std::io::*;", "Result", "extern std::io::Result"),
        ("mod core { pub struct S; }", "core::S", "core::S"),
        ("extern crate core as renamed; mod here {}", "renamed::cmp", "extern std::cmp"),
    ]);
    check(Value, &[("use core::str;", "str::from_utf8", "extern std::str::from_utf8")]);
}

#[test]
#[rustfmt::skip]
fn a_call_that_is_left_is_stds_only_if_no_definition_may_be_meant() {
    check(Macro, &[
        ("mod a { macro_rules! assert { () => {} } }", "assert", "ambient"),
        ("#[macro_use] mod a { macro_rules! assert { () => {} } }", "assert", "unknown"),
        ("mod a { #![macro_use] macro_rules! assert { () => {} } } mod here {}", "assert", "unknown"),
        ("mod here {} macro_rules! assert { () => {} }", "assert", "ambient"),
        ("mod a { #[macro_export] macro_rules! assert { () => {} } }", "assert", "unknown"),
        ("fn f() { #[macro_export] macro_rules! assert { () => {} } }", "assert", "unknown"),
        ("use other::assert;", "assert", "unknown"),
        ("#[macro_use(assert)] extern crate other;", "assert", "extern other::assert"),
        ("#[macro_use] extern crate prhl; mod here {}", "invariant", "extern prhl::invariant"),
        ("use prhl::*;", "invariant", "extern prhl::invariant"),
    ]);
}

#[test]
fn in_2015_an_import_starts_at_the_root() {
    let text =
        "mod a { pub fn f() {} } mod b { use a::f; mod a { pub fn f() {} } pub use std::cmp; }";
    let root = Crate::sample(text, 2015, &[]);
    let inner = root.named("b")[0].inner().unwrap();
    for (path, expected) in [
        ("f", "a::f"),
        ("a::f", "b::a::f"),
        ("::a::f", "a::f"),
        ("cmp::max", "extern std::cmp::max"),
    ] {
        assert_eq!(describe(&inner.resolve(&segments(path), Value)), expected);
    }
}

#[test]
#[rustfmt::skip]
fn traits_are_in_scope_by_name_by_glob_or_unnamed() {
    let cases = [
        ("trait T {} mod here {}", ""),
        ("trait T {} mod here { use super::T as _; }", "T"),
        ("mod a { pub trait T {} trait U {} } use a::*;", "a::T"),
        ("mod a { pub trait T {} } use a::*; struct T;", ""),
        ("mod a { pub use crate::b::T as _; } mod b { pub trait T {} } use a::*; struct T;", "b::T"),
        ("mod a { pub trait T {} } #[cfg(debug_assertions)] use a::T;", "a::T?"),
        ("mod a { pub trait T {} } other::m! { use a::T; }", "a::T?"),
        ("use std::{io::Read, fmt, ops::*, cmp::Ordering::*};", "extern std::io::Read, extern std::ops::*"),
    ];
    for (text, expected) in cases {
        let traits = here(text).traits_in_scope().iter();
        let found: Vec<_> = traits.map(|(res, is_certain)| describe(res) + if *is_certain { "" } else { "?" }).collect();
        assert_eq!(found.join(", "), expected, "{text}");
    }
}

#[test]
fn a_glob_in_a_block_hides_what_it_may_bring() {
    let root = here("fn f() {} fn max() {}");
    let in_block = |import: &str, name: &str| {
        let block = syn::parse_str(&format!("{{ use {import}::*; }}")).unwrap();
        describe(&root.block(&block).unwrap().resolve(&segments(name), Value))
    };
    assert_eq!(in_block("std::cmp", "f"), "f");
    assert_eq!(in_block("std::cmp", "max"), "extern std::cmp::max");
    assert_eq!(in_block("other", "f"), "unknown");
}
