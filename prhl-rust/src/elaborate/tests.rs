use super::form::Definition;
use super::walk::{self, Use};
use crate::tests::stages::elaborated;

/// The types of the places that the function `f` writes or borrows mutably.
fn written(text: &str) -> Vec<String> {
    elaborated(text, |_, mut function| {
        let mut found = Vec::new();
        walk::places(&mut function.value, &mut |place, how| {
            if let Use::Write = how {
                found.push(place.ty.to_string());
            }
        });
        found
    })
}

#[test]
fn the_borrow_of_a_receiver_is_written_out() {
    assert_eq!(
        written("fn f(mut all: Vec<u8>) { all.clear(); }"),
        ["Vec<u8>"]
    );
    assert_eq!(written("fn f(all: Vec<u8>) { all.len(); }"), [""; 0]);
}

#[test]
fn a_closure_borrows_the_field_that_it_writes_where_it_is_made() {
    let text = "fn f(mut pair: (u8, bool)) { let set = || pair.1 = true; }";
    assert_eq!(written(text), ["bool"]);
}

#[test]
fn a_trait_method_goes_to_an_impl_only_where_the_type_is_known() {
    let text = "trait T { fn m(&self); } impl T for u8 { fn m(&self) {} } fn f(a: u8, b: impl T) { a.m(); b.m(); }";
    elaborated(text, |program, _| {
        let definitions: Vec<_> = program
            .callees
            .take()
            .iter()
            .map(|callee| callee.definition)
            .collect();
        assert!(definitions == [Definition::Body, Definition::Unseen]);
    });
}
