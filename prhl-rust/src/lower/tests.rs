use super::{Lowered, SiteKind};

fn lowered(text: &str) -> Lowered {
    let lowered = crate::tests::lowered(text).unwrap();
    lowered.unwrap_or_else(|failure| panic!("{}", failure.text))
}

fn unseen(text: &str) -> Vec<String> {
    let mut found = Vec::new();
    for site in lowered(text).sites {
        if let SiteKind::Unseen(unseen) = site.kind {
            found.push(unseen.what);
        }
    }
    found
}

#[test]
fn a_struct_of_scalars_is_one_input_for_each() {
    assert_eq!(
        lowered("(true, true) fn f(a: (u8, bool), b: char) {}")
            .goal
            .inputs
            .len(),
        3
    );
}

#[test]
fn a_search_has_a_closed_form_and_a_loop_with_state_stays_a_loop() {
    let has_loop = |text| lowered(text).goal.triple.program.has_loop();
    assert!(!has_loop(
        "(true, result) fn f(a: &[u8]) -> bool { for x in a { if *x == 0 { return false; } } true }"
    ));
    assert!(has_loop(
        "(true, result > 0) fn f(mut n: u64) -> u8 { let mut k = 0; while n > 0 { n /= 3; k += 1; } k }"
    ));
}

#[test]
fn only_what_is_not_modelled_is_unseen() {
    assert_eq!(
        unseen("(true, true) fn f(a: u8) -> u8 { a.saturating_add(1) }"),
        [""; 0]
    );
    assert_eq!(
        unseen("(true, true) fn f() -> u32 { std::process::id() }"),
        ["`id`"]
    );
}

#[test]
fn pre_is_split_at_its_outermost_ands() {
    assert_eq!(
        lowered("(a > 0 && (a < 9 || b) && b, true) fn f(a: u8, b: bool) {}")
            .pre
            .len(),
        3
    );
}
