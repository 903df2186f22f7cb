//! Unicode's tables. The verifier is built by the user's toolchain, so its std has the same ones.

use crate::lower::{Lowerer, call};
use prhl_core::{Sort, Term};
use std::sync::OnceLock;

/// The properties, in the order in which the library numbers them.
const PROPERTIES: [fn(char) -> bool; 4] = [
    char::is_alphabetic,
    char::is_numeric,
    char::is_uppercase,
    char::is_lowercase,
];
/// A table has hundreds of ranges, and most proofs need only that it is the same table each time.
const COST: u8 = 1;

/// Whether a character that is not ASCII has a property.
pub(super) fn has_property(cx: &mut Lowerer, property: &Term, c: &Term) -> Term {
    static EDGES: [OnceLock<Vec<u32>>; 4] = [const { OnceLock::new() }; 4];
    let property: usize = property
        .as_int()
        .and_then(|n| n.to())
        .expect("the library gives a small constant");
    if call::leaves_out(cx, COST) {
        return Term::apply(&format!("unicode {property}"), vec![c.clone()], Sort::Bool);
    }
    looked_up(
        EDGES[property].get_or_init(|| edges(PROPERTIES[property])),
        false,
        c,
    )
}

/// The characters at which the property starts or stops holding.
fn edges(property: fn(char) -> bool) -> Vec<u32> {
    let mut edges = Vec::new();
    for c in '\u{80}'..=char::MAX {
        if property(c) != (edges.len() % 2 == 1) {
            edges.push(c.into());
        }
    }
    edges
}

/// A binary search. `at_first` is the answer below the first edge.
fn looked_up(edges: &[u32], at_first: bool, c: &Term) -> Term {
    if edges.is_empty() {
        return Term::bool(at_first);
    }
    let middle = edges.len() / 2;
    let below = looked_up(&edges[..middle], at_first, c);
    let above = looked_up(&edges[middle + 1..], at_first == (middle % 2 == 1), c);
    c.below(&Term::int(edges[middle])).ite(&below, &above)
}
