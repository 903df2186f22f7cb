//! Puts a comparison with a string together again from its length and its bytes.

use super::names::{Named, Names};
use prhl_core::{Op, Term};

/// Takes out of the parts of an `&&` those that together say what a string is, and gives them as comparisons. For the
/// parts of an `||`, they say what it is not.
pub fn take_comparisons(names: &Names, parts: &mut Vec<Term>, is_and: bool) -> Vec<String> {
    let mut comparisons = Vec::new();
    let mut at = 0;
    while at < parts.len() {
        let equations = Vec::from_iter(
            parts
                .iter()
                .map(|part| if is_and { part.clone() } else { part.not() }),
        );
        let Some((name, text, used)) = string(names, &equations, at) else {
            at += 1;
            continue;
        };
        comparisons.push(format!(
            "{name} {} {text:?}",
            if is_and { "==" } else { "!=" }
        ));
        let mut places = 0..;
        parts.retain(|_| places.next().is_some_and(|place| !used.contains(&place)));
        at = 0;
    }
    comparisons
}

/// If the equation at a place gives a string's length and others give all its bytes: the string's name, its text, and the
/// places of those equations.
fn string<'a>(
    names: &'a Names,
    equations: &[Term],
    at: usize,
) -> Option<(&'a str, String, Vec<usize>)> {
    let (len, count) = constant(&equations[at])?;
    let Named::Scalar(len, _) = names.get(len)? else {
        return None;
    };
    let name = len.strip_suffix(".len()").filter(|_| count > 0)?;
    let is_this = |cells: &Term| matches!(names.get(cells), Some(Named::Cells(before, ..)) if before.strip_suffix(".as_bytes()") == Some(name));
    let mut used = vec![at];
    let mut bytes = Vec::new();
    for index in 0..count {
        let (place, byte) = equations.iter().enumerate().find_map(|(place, equation)| {
            let (cell, byte) = constant(equation)?;
            let [cells, own] = cell.args() else {
                return None;
            };
            (*cell.op() == Op::Select && is_this(cells) && *own == Term::int(index))
                .then_some((place, byte))
        })?;
        used.push(place);
        bytes.push(u8::try_from(byte).ok()?);
    }
    Some((name, String::from_utf8(bytes).ok()?, used))
}

/// The term that an equation sets equal to a number, and that number.
fn constant(equation: &Term) -> Option<(&Term, usize)> {
    match (equation.op(), equation.args()) {
        (Op::Eq, [term, number] | [number, term]) if number.as_int().is_some() => {
            Some((term, number.as_int()?.to()?))
        }
        _ => None,
    }
}
