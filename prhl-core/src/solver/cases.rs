//! Finds a variable that a formula confines to a short list of values, as `matches!(code, 200 | 204 | 304)` does.
//! Trying each value turns hard arithmetic on the variable into constants.

use crate::language::{Int, Op, Term, TermMap};
use std::collections::BTreeSet;
use std::rc::Rc;

const MOST_VALUES: usize = 16;

/// Variables, in the order in which they were met, each with the values that it may have.
type Lists = Rc<Vec<(Term, BTreeSet<Int>)>>;

/// The variable with the fewest values, and those. In every model of the formula it has one of them.
pub(super) fn shortest_list(formula: &Term) -> Option<(Term, BTreeSet<Int>)> {
    lists(formula, true, &mut Default::default())
        .iter()
        .min_by_key(|(_, values)| values.len())
        .cloned()
}

fn lists(term: &Term, holds: bool, known: &mut [TermMap<Lists>; 2]) -> Lists {
    if let Some(lists) = known[usize::from(holds)].get(term) {
        return lists.clone();
    }
    let found = match (term.op(), term.args(), holds) {
        (Op::Not, [inner], _) => lists(inner, !holds, known),
        (Op::Eq, [a, b], true) => {
            let fixed = |(var, value): (&Term, &Term)| {
                Some((
                    var.is_var().then(|| var.clone())?,
                    [value.as_int()?.clone()].into(),
                ))
            };
            Rc::new([(a, b), (b, a)].into_iter().filter_map(fixed).collect())
        }
        (Op::And, parts, true) | (Op::Or, parts, false) => parts
            .iter()
            .map(|part| lists(part, holds, known))
            .reduce(both)
            .unwrap_or_default(),
        (Op::Or, parts, true) | (Op::And, parts, false) => parts
            .iter()
            .map(|part| lists(part, holds, known))
            .reduce(either)
            .unwrap_or_default(),
        (Op::Ite, [test, yes, no], _) => either(
            both(lists(test, true, known), lists(yes, holds, known)),
            both(lists(test, false, known), lists(no, holds, known)),
        ),
        _ => Lists::default(),
    };
    known[usize::from(holds)].insert(term.clone(), found.clone());
    found
}

fn both(mut left: Lists, right: Lists) -> Lists {
    for (var, values) in right.iter() {
        let lists = Rc::make_mut(&mut left);
        match lists.iter_mut().find(|(other, _)| other == var) {
            Some((_, own)) => own.retain(|value| values.contains(value)),
            None => lists.push((var.clone(), values.clone())),
        }
    }
    left
}

fn either(left: Lists, right: Lists) -> Lists {
    let union = |(var, values): &(Term, BTreeSet<Int>)| {
        let all = values | &right.iter().find(|(other, _)| other == var)?.1;
        (all.len() <= MOST_VALUES).then(|| (var.clone(), all))
    };
    Rc::new(left.iter().filter_map(union).collect())
}
