use super::krate;
use crate::resolve::{Item, Module, expand_function, hygiene};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;

/// Writes tokens without spaces, with a prime on `x` for each other hygiene that has been met.
fn write(tokens: TokenStream, met: &mut Vec<u32>, text: &mut String) {
    for tree in tokens {
        match tree {
            TokenTree::Group(group) => {
                let empty = proc_macro2::Group::new(group.delimiter(), TokenStream::new());
                let ends = empty.to_string().replace(' ', "");
                let (open, close) = ends.split_at(ends.len() / 2);
                text.push_str(open);
                write(group.stream(), met, text);
                text.push_str(close);
            }
            TokenTree::Ident(ident) if ident == "x" => {
                let own = hygiene(ident.span());
                if !met.contains(&own) {
                    met.push(own);
                }
                let primes = met.iter().position(|&other| other == own).unwrap();
                *text += &format!("x{}", "'".repeat(primes));
            }
            other => *text += &other.to_string(),
        }
    }
}

fn expanded(item: &'static Item) -> Result<syn::ItemFn, String> {
    expand_function(item.module, item.function().unwrap()).map_err(|failure| failure.text)
}

fn body(item: &'static Item) -> String {
    let mut text = String::new();
    match expanded(item) {
        Ok(function) => write(function.block.to_token_stream(), &mut vec![0], &mut text),
        Err(message) => text = message,
    }
    text
}

fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let found = body(krate(text).named("f")[0]);
        match expected.strip_prefix("refused: ") {
            Some(words) => assert!(found.contains(words), "{found}\nin: {text}"),
            None => assert_eq!(found, expected.replace(' ', ""), "{text}"),
        }
    }
}

#[test]
#[rustfmt::skip]
fn calls_are_expanded_in_every_position() {
    check(&[
        ("macro_rules! m { ($e:expr) => { $e * 2 } } fn f() { 1 - m!(a + b) }", "{ 1 - ((a + b) * 2) }"),
        ("macro_rules! m { () => { true; } } fn f() { m!() }", "{ (true) }"),
        ("macro_rules! m { () => { a; b } } fn f() { m!(); m! {} }", "{ (a); (b); (a); (b) }"),
        ("macro_rules! n { () => { a; b } } macro_rules! m { () => { n!() } } fn f() { m!(); }", "{ ((a)); ((b)); }"),
        ("macro_rules! m { () => { 1 | 2 } } fn f() { let a @ m!() = b; }", "{ let a @ (1 | 2) = b; }"),
        ("macro_rules! m { () => { u8 } } fn f() { a as m!() }", "{ a as u8 }"),
        ("macro_rules! m { () => { 1 } } fn f() { assert!(m!() < 2, \"{}\", k = m!()); }", "{ assert!((1) < 2, \"{}\", k = (1)); }"),
        ("macro_rules! m { () => { 1 } } fn f() { matches!(m!(), m!() if m!()) }", "{ matches!((1), 1 if (1)) }"),
        ("macro_rules! m { () => { 1 } } fn f() { vec![m!(); m!()] }", "{ vec![(1); (1)] }"),
        ("macro_rules! m { () => { 1 } } fn f() { log::info!(k = %m!(), stringify!(m!())); }", "{ log::info!(k = %(1), stringify!(m!())); }"),
        ("macro_rules! m { ($e:expr) => { assert!($e == 2) } } fn f() { m!(a & b) }", "{ (assert!((a & b) == 2)) }"),
        ("macro_rules! m { ($($t:tt)*) => { $($t)* } } fn f() { m! { assert!(a + b); } }", "{ (assert!(a + b)); }"),
        ("macro_rules! m { () => { m!() } } fn f() { m!() }", "refused: nested too deeply"),
        ("macro_rules! m { (a) => { } } fn f() { m!(b) }", "refused: none of whose rules"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_call_means_the_definition_before_it() {
    check(&[
        ("macro_rules! m { () => { 1 } } fn f() { m!() } macro_rules! m { () => { 2 } }", "{ (1) }"),
        ("fn f() { assert!(a) } macro_rules! assert { ($e:expr) => { 2 } }", "{ assert!(a) }"),
        ("macro_rules! m { () => { 1 } } fn f() { m!(); { macro_rules! m { () => { 2 } } m!() } m!() }", "{ (1); { (2) } (1) }"),
        ("macro_rules! m { () => { 1 } } #[cfg(debug_assertions)] macro_rules! m { () => { 2 } } fn f() { m!() }", "refused: more than one"),
        ("mod a { #[macro_export(local_inner_macros)] macro_rules! m { () => { n!() } } #[macro_export] macro_rules! n { () => { 1 } } }
          macro_rules! n { () => { 2 } } fn f() { m!() }", "{ ((1)) }"),
    ]);
}

#[test]
#[rustfmt::skip]
fn each_expansion_has_variables_and_labels_of_its_own() {
    check(&[
        ("macro_rules! m { ($e:expr) => { let x = $e; x } } fn f(x: u8) { m!(x); m!(x); }", "{ let x' = (x); (x'); let x'' = (x); (x''); }"),
        ("macro_rules! m { ($l:lifetime) => { 'x: { break $l } } } fn f() { 'x: { m!('x) } }", "{ 'x: { ('x': { break 'x }) } }"),
        ("macro_rules! m { ($v:ident) => { fn f($v: u8) { let x = 1; $v } } } m!(x);", "{ let x' = 1; x }"),
        ("fn f(x: u8) { macro_rules! m { () => { x } } m!() }", "{ (x) }"),
        ("fn f() { macro_rules! m { () => { x } } let x = 1; m!() }", "{ let x = 1; (x') }"),
        ("fn f(x: u8) { macro_rules! m { () => { x } } let x = 1; m!() }", "refused: a second `x`"),
        ("fn f(x: u8) { macro_rules! m { () => { x } } assert!(g(|x| m!())) }", "refused: a second `x`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_is_configured_out_of_a_body_is_gone() {
    check(&[
        ("fn f() { #[cfg(test)] a(); #[cfg(feature = \"on\")] { b } #[cfg(test)] { c } }", "{ { b } }"),
        ("fn f() { match a { #[cfg(test)] _ => 1, S { #[cfg(test)] b, c } => [#[cfg(test)] 2, 3] } }", "{ match a { S { c } => [3] } }"),
        ("fn f() { g(#[cfg(test)] 1, S { #[cfg_attr(true, cfg(test))] a: 1 }, |#[cfg(test)] b| 2) }", "{ g(S {}, || 2) }"),
        ("fn f() { cfg!(test) || cfg!(debug_assertions) }", "{ cfg!(test) || cfg!(debug_assertions) }"),
        ("macro_rules! m { () => { a; let b; } } fn f() { #[cfg(debug_assertions)] m!(); }",
            "{ #[cfg(debug_assertions)] (a); #[cfg(debug_assertions)] let b; }"),
    ]);
}

#[test]
fn a_nested_function_sees_the_macros_of_the_body_around_it() {
    let root = krate(
        "macro_rules! m { () => { 1 } } mod a { macro_rules! n { () => { 3 } } pub(crate) use n; }
        fn f() { fn g() { m!() } macro_rules! m { () => { 2 } } fn h() { use a::n; m!() + n!() } }",
    );
    let block: &Module = root
        .block(&expanded(root.named("f")[0]).unwrap().block)
        .unwrap();
    assert_eq!(body(block.named("g")[0]), "{(1)}");
    assert!(body(block.named("h")[0]).ends_with("(2)+(3)}"));
}

#[test]
fn an_expansion_is_marked_and_its_crate_resolves() {
    let root = krate("const K: u8 = 1; macro_rules! m { () => { $crate::K } } fn f() { m!() }");
    let function = expanded(root.named("f")[0]).unwrap();
    let [syn::Stmt::Expr(syn::Expr::Group(group), None)] = &function.block.stmts[..] else {
        panic!("the body is one group");
    };
    assert_eq!(group.group_token.span.source_text().unwrap(), "m!()");
    let syn::ExprParen { expr, .. } = syn::parse2(group.expr.to_token_stream()).unwrap();
    let path = Module::segments(&syn::parse2(expr.to_token_stream()).unwrap());
    assert_eq!(
        super::describe(&root.resolve(&path, crate::resolve::Namespace::Value)),
        "K"
    );
}
