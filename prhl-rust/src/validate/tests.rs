use super::validate;
use crate::elaborate::form::{Expr, Function, Kind};
use crate::tests::stages::elaborated;
use crate::ty::{Comparison, IntTy, Ty};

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

#[test]
fn a_mutable_borrow_that_is_lost_without_escaping_is_refused() {
    let look_only = |function: &mut Function| {
        let Kind::Block(_, Some(call)) = &mut innermost(&mut function.value).kind else {
            panic!("the body is a block")
        };
        let Kind::Unseen(_, arguments) = std::mem::replace(&mut call.kind, Kind::Panic) else {
            panic!("the call is unseen")
        };
        let [left, right] = arguments.try_into().ok().expect("it has two arguments");
        call.kind = Kind::Compare(Comparison::Eq, Box::new(left), Box::new(right));
    };
    let text = "fn f(a: &mut u8, b: &mut u8) -> bool { outside::both(a, b) }";
    assert_eq!(refusal(text, |_| {}), None);
    assert!(
        refusal(text, look_only)
            .unwrap()
            .contains("do not give a `bool`")
    );
}

/// The expression inside the labels of a function's body.
fn innermost(expr: &mut Expr) -> &mut Expr {
    if !matches!(expr.kind, Kind::Labelled(..)) {
        return expr;
    }
    let Kind::Labelled(_, inner) = &mut expr.kind else {
        unreachable!()
    };
    innermost(inner)
}
