use crate::tests::stages::{function_f, inferred};

/// The type that is inferred for the local `x` of the function `f`, or why that is refused.
fn type_of_x(text: &str) -> String {
    inferred(function_f(text), |_, body| match body {
        Ok(body) => {
            let x = body.locals.iter().find(|local| local.name == "x").unwrap();
            body.table.resolve(&x.ty).to_string()
        }
        Err(failure) => failure.text,
    })
}

#[test]
fn a_literal_takes_its_type_from_a_later_use_or_else_is_an_i32() {
    assert_eq!(type_of_x("fn f() -> u16 { let x = 1; x }"), "u16");
    assert_eq!(type_of_x("fn f() { let x = 1; }"), "i32");
    assert_eq!(
        type_of_x("fn f(a: &[u8]) -> u8 { let x = 1; a[x] }"),
        "usize"
    );
}

#[test]
fn a_literal_that_unseen_code_may_constrain_has_no_known_type() {
    assert_eq!(
        type_of_x("fn f() { let x = 1; std::thread::sleep_ms(x); }"),
        "_"
    );
}

#[test]
fn a_method_that_takes_the_receiver_as_it_is_comes_before_an_inherent_one_that_borrows_it() {
    let items = "struct S; impl S { fn m(&self) -> u8 { 0 } } trait T { fn m(self) -> i64; } impl T for S { fn m(self) -> i64 { 0 } }";
    assert_eq!(
        type_of_x(&format!("{items} fn f(s: S) {{ let x = s.m(); }}")),
        "i64"
    );
    assert_eq!(
        type_of_x(&format!("{items} fn f(s: &S) {{ let x = s.m(); }}")),
        "u8"
    );
}

#[test]
fn an_associated_type_is_looked_up_or_taken_from_a_bound() {
    let text = "fn f<I: Iterator<Item = u32>>(mut all: I) { let x = all.next(); }";
    assert_eq!(type_of_x(text), "Option<u32>");
}

#[test]
fn a_pattern_behind_a_reference_binds_references() {
    assert_eq!(
        type_of_x("fn f(pair: &mut (u8, bool)) { let (_, x) = pair; }"),
        "&mut bool"
    );
}

#[test]
fn code_with_a_type_error_is_refused() {
    assert!(type_of_x("fn f() { let x: u8 = true; }").contains("expected `u8`, found `bool`"));
}
