use super::{describe, here, krate, segments};
use crate::resolve::locate::{Site, home};
use crate::resolve::{ItemKind, Namespace};
use proc_macro2::LineColumn;

#[test]
#[rustfmt::skip]
fn a_call_among_items_finds_its_macro() {
    let cases = [
        ("M(a) m!();", "a"),
        ("M(a) M(b) m!(); M(c)", "b"),
        ("M(a) mod x { M(b) } m!();", "a"),
        ("M(a) #[macro_use] mod x { #[macro_use] mod y { M(b) } } m!();", "b"),
        ("M(a) #[cfg(test)] M(b) m!();", "a"),
        ("M(a) #[cfg(debug_assertions)] M(b) m!();", "?"),
        ("crate::m!(); mod x { #[macro_export] M(a) }", "a"),
        ("m!(); use x::*; mod x { M(a) pub(crate) use m; M(b) }", "a"),
        ("macro_rules! outer { () => { M(a) } } outer!(); m!();", "a"),
        ("macro_rules! outer { () => { mod x { M(a) pub(crate) use m; } } } x::m!(); outer!();", "a"),
        ("macro_rules! outer { ($($i:item)*) => { $(#[cfg(feature = \"on\")] $i)* } } M(a) outer! { m!(); #[cfg(test)] m!(); }", "a"),
        ("macro_rules! m { () => { m!(); } } m!();", "?"),
        ("cfg_select! { test => { fn a() {} } _ => { fn b() {} } }", "b"),
    ];
    for (text, expected) in cases {
        let mut text = text.to_string();
        for name in ["a", "b", "c"] {
            text = text.replace(&format!("M({name})"), &format!("macro_rules! m {{ () => {{ fn {name}() {{}} }} }}"));
        }
        let mut found = String::new();
        for item in krate(&text).items() {
            match item.kind {
                ItemKind::Fn => found += &item.name,
                ItemKind::Expansion => found += "?",
                _ => {}
            }
        }
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn a_macro_that_doubles_for_ever_runs_out() {
    let root = krate("macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*); } } m!(a); fn f() {}");
    assert_eq!(
        describe(&root.resolve(&segments("f"), Namespace::Value)),
        "f"
    );
}

#[test]
fn impls_are_listed_wherever_macros_and_unnamed_constants_put_them() {
    let root = krate(
        "macro_rules! get { ($name:ident) => { fn $name(&self) {} } }
        macro_rules! each { ($($t:ty)*) => { $(const _: () = { impl $t { get!(a); #[cfg(test)] get!(b); } };)* } }
        mod x { each!(A B); } impl C { other::m!(); #[cfg(debug_assertions)] get!(c); }",
    );
    let members = root.impls().into_iter().flat_map(|owner| owner.members());
    let found: Vec<_> = members
        .map(|member| (member.name.as_str(), member.is_certain()))
        .collect();
    assert_eq!(found, [("a", true), ("a", true), ("", true), ("c", false)]);
    assert!(!root.may_hide_impl("a"));
}

#[test]
#[rustfmt::skip]
fn an_impl_out_of_sight_is_known_by_its_names() {
    let cases = [
        ("fn f() { impl T for S { fn k() { other() } } }", "T k"),
        ("fn f() -> impl T { let k = 1; }", ""),
        ("use a::T as U; const K: u8 = { impl U for S {} 1 };", "T"),
        ("macro_rules! m { ($n:ident) => { impl S { fn $n() {} } } } impl S { fn f() { m!(k); } }", "k"),
        ("macro_rules! m { ($n:ident) => { $n } } fn f() { m!(k); }", ""),
        ("fn f(a: impl T, b: [u8; { impl S { fn k() {} } 1 }]) { 1 }", "k"),
        ("macro_rules! m { ($i:tt) => { $i S { fn k() {} } } } fn f() { m!(impl); }", "k"),
        ("macro_rules! m { ($n:tt) => { $n!(); } } macro_rules! n { () => { impl T for S {} } } fn f() { m!(n); }", "T"),
        ("macro_rules! m { () => { fn k() {} } } fn f() { impl S { n!(); } use m as n; }", "k"),
        ("other::m!(T);", "T"),
        ("const _: () = { assert!(T::k()); let a = k(); };", ""),
        ("#[rewrite] mod a { impl S { fn k() {} } }", "k"),
    ];
    for (text, expected) in cases {
        let root = krate(text);
        let found: Vec<_> = ["T", "k", "other"].into_iter().filter(|name| root.may_hide_impl(name) && !(text.starts_with(name))).collect();
        assert_eq!(found.join(" "), expected, "{text}");
    }
    assert!(krate("other::m! { trait T { fn k(); } }").may_hide_trait("k"));
    assert!(!krate("other::m! { fn k() {} }").may_hide_trait("k"));
}

#[test]
#[rustfmt::skip]
fn an_item_is_certain_if_every_configuration_has_it_as_written() {
    let cases = [
        ("#[cfg(feature = \"on\")] struct S { #[cfg(test)] a: u8 }", true),
        ("struct S { #[cfg(debug_assertions)] a: u8 }", false),
        ("#[cfg_attr(debug_assertions, repr(u8))] enum S { A }", false),
        ("#[cfg(debug_assertions)] mod here { struct S; }", false),
        ("macro_rules! m { () => { struct S; } } #[cfg(debug_assertions)] m!();", false),
        ("#[rewrite] struct S;", false),
    ];
    for (text, expected) in cases {
        let root = krate(text);
        let item = root.below().iter().find(|item| item.name == "S").unwrap();
        assert_eq!(item.is_certain(), expected, "{text}");
    }
    let item = here("use other::Hash; #[cfg_attr(true, derive(Clone, Hash))] struct S(#[cfg(test)] u8, u16);").named("S")[0];
    assert!(item.derives("Clone") && !item.derives("Hash") && item.has_foreign_derive());
    assert_eq!(item.variants()[0].1.len(), 1);
}

#[test]
#[rustfmt::skip]
fn the_annotated_function_is_found_if_it_has_one_place() {
    let cases = [
        ("mod a { fn g() { 1 } impl S { #[inline] #[spec] fn f() { 1 } } }", "a::f"),
        ("mod a { #[cfg_attr(true, spec)] fn f() { 1 } }", "a::f"),
        ("mod a { fn g() { if x { #[spec] fn f() { 1 } } } }", "a::f"),
        ("macro_rules! m { ($($i:item)*) => { mod a { $($i)* } } } m! { #[spec] fn f() { 1 } }", "a::f"),
        ("macro_rules! m { ($n:ident) => { #[spec] fn $n() { 1 } } } mod a { m!(f); } mod b { m!(g); }", "a::f"),
        ("macro_rules! m { () => { #[spec] fn f() { 1 } } } mod a { m!(); } mod b { m!(); }", "lost"),
        ("macro_rules! m { () => { #[spec] fn f() { 1 } } } m!(); fn g() { m!(); }", "lost"),
        ("macro_rules! m { () => { #[spec] fn f() { 1 } } } m!(); other::n! { m!(); }", "lost"),
        ("macro_rules! m { ($i:item) => { mod a { $i } fn g() { $i } } } m! { #[spec] fn f() { 1 } }", "lost"),
        ("other::m! { #[spec] fn f() { 1 } }", "lost"),
    ];
    for (text, expected) in cases {
        let root = krate(text);
        let file = root.krate.listings.borrow()[0].0;
        let place = LineColumn { line: 1, column: text.find("spec").unwrap() };
        let found = home(root.krate, Some(Site { file, place }), Some("f"));
        let found = found.item.map_or("lost".into(), |item| describe(&crate::resolve::Res::Item(item)));
        assert_eq!(found, expected, "{text}");
    }
}
