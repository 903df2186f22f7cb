use super::validate;
use crate::elaborate::form::Function;
use crate::tests::stages::elaborated;
use crate::ty::{IntTy, Ty};

/// Why the function `f` is refused once it has been tampered with, if it is.
fn refusal(text: &str, tamper: impl FnOnce(&mut Function)) -> Option<String> {
    elaborated(text, |program, mut function| {
        tamper(&mut function);
        validate(program, function)
            .err()
            .map(|failure| failure.text)
    })
}

/// `scripts/mutate validate/` brings back a fault in an earlier stage for each of these, and the validator says so here.
#[test]
fn what_the_earlier_stages_make_is_accepted() {
    for text in [
        "fn f() -> u8 { let mut N = 1; N = 2; N }",
        "fn f(span: &mut std::ops::Range<u8>) -> bool { span.any(|n| n == 1) }",
        "fn f(a: u8) -> bool { let n = 200; a + n < a }",
    ] {
        assert_eq!(refusal(text, |_| {}), None, "{text}");
    }
}

#[test]
fn a_write_to_a_local_that_is_not_stored_is_refused() {
    let text = refusal("fn f(mut n: u8) { n = 2; }", |function| {
        function.locals[0].is_mutable = false
    });
    assert!(text.unwrap().contains("`n` is written, and cannot be"));
}

#[test]
fn a_local_of_another_type_than_its_uses_is_refused() {
    let retype = |function: &mut Function| function.locals[1].ty = Ty::Int(IntTy::I32);
    assert!(refusal("fn f(a: u8) -> u8 { let n = 200; a + n }", retype).is_some());
}

#[test]
fn a_parameter_that_is_not_bound_is_refused() {
    let text = refusal("fn f(n: u8) -> u8 { n }", |function| {
        function.params.clear()
    });
    assert!(text.unwrap().contains("`n` is neither bound nor captured"));
}
