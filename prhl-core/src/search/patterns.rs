//! Claims about one cell, which may be true over some range of indices: the raw material of quantified invariants.

use super::draw::is_limit;
use super::system::{Edge, Point, System};
use crate::language::{Int, Op, Sort, Term, TermMap, TermSet, has};
use crate::solver::poly::Poly;
use crate::solver::ranges;

const MAX_SIZE: u32 = 8000;

#[derive(Clone)]
pub(super) struct Pattern {
    /// It mentions [`index`].
    pub claim: Term,
    /// The two ends of the range that it was met with, and perhaps more.
    pub ends: Vec<Term>,
    /// Whether it comes from a search, which may as well be asked to find something.
    pub is_search: bool,
}

/// The variable that stands for the index in a pattern.
pub(super) fn index() -> Term {
    Term::var("#", Sort::INT)
}

#[derive(Default)]
pub(super) struct Patterns {
    pub all: Vec<Pattern>,
    /// Arrays that a loop fills, each with what it leaves at [`index`].
    filled: Vec<(Term, Term)>,
}

/// A variable that a loop moves by a constant in each round.
struct Counter {
    var: Term,
    step: Int,
    /// Its value before the loop, where that can be said inside.
    start: Option<Term>,
}

impl Patterns {
    fn add(&mut self, claim: Term, ends: &[Term], is_search: bool) {
        if !claim.has(has::FUNCTION)
            || !claim.mentions(&index())
            || claim.size() > MAX_SIZE
            || contains(&claim, &Op::Store)
        {
            return;
        }
        match self.all.iter_mut().find(|known| known.claim == claim) {
            Some(known) => known.ends.extend_from_slice(ends),
            None => self.all.push(Pattern {
                claim,
                ends: ends.to_vec(),
                is_search,
            }),
        }
    }

    /// Adds what the searches in a term pass over. One inside another is taken at each of the outer one's `cursors`.
    pub fn add_searches(&mut self, term: &Term, cursors: &dyn Fn(&Term) -> Vec<Term>) {
        for search in searches(term) {
            let passed = search.body_at(&[index()]).not();
            // The rest are checks that the index is in bounds.
            let about_cells = passed
                .conjuncts()
                .into_iter()
                .filter(|part| part.has(has::FUNCTION));
            self.add(Term::all(about_cells), &search.args()[1..3], true);
            if passed.has(has::SEARCH) {
                for cursor in cursors(&passed) {
                    self.add_searches(&passed.replace(&index(), &cursor), &|_| Vec::new());
                }
            }
        }
    }

    /// Adds what a loop tests of the cells that it goes past, and what it stores in them.
    pub fn add_loop(&mut self, system: &System, at: usize) {
        let point = &system.points[at];
        let entering = system
            .edges_into(at)
            .into_iter()
            .find(|(from, _)| *from < at);
        let start = |var: &Term| {
            let (_, edge) = entering?;
            let value = edge.after(var);
            (edge.keeps(&value) && point.knows(&value) && !point.changes(&value)).then_some(value)
        };
        for edge in point.edges.iter().filter(|edge| edge.to == at) {
            let counters = counters(point, edge, &start);
            self.add_tests(point, edge, &counters);
            for (array, value) in &edge.updates {
                if matches!(array.sort(), Sort::Array(_)) {
                    self.add_stores(point, edge, &counters, (array, value), &start);
                }
            }
        }
    }

    fn add_tests(&mut self, point: &Point, edge: &Edge, counters: &[Counter]) {
        for test in point.test.and(&edge.guard).conjuncts() {
            // The guard ends with the loop's test for the next round.
            if !test.has(has::FUNCTION)
                || test.size() > MAX_SIZE
                || edge.after(&point.test).conjuncts().contains(&test)
            {
                continue;
            }
            let Some(cursor) = point
                .changing
                .iter()
                .find(|var| var.is_number() && test.mentions(var) && is_index_in(&test, var))
            else {
                continue;
            };
            let is_beside_the_point = |atom: &Term| {
                let moves = |var: &Term| {
                    var != cursor
                        && var.is_number()
                        && !is_index_in(atom, var)
                        && atom.mentions(var)
                };
                let is_state = atom.is_var() && point.changes(atom);
                is_state || mentions_a_limit(atom) || point.changing.iter().any(moves)
            };
            let claim = weakened(&test, true, &is_beside_the_point).without_wraps();
            let claim = claim.substitute(&in_step(counters, cursor, &index()));
            self.add(claim, &ends(point, counters, cursor), false);
        }
    }

    fn add_stores(
        &mut self,
        point: &Point,
        edge: &Edge,
        counters: &[Counter],
        (array, value): (&Term, &Term),
        start: &dyn Fn(&Term) -> Option<Term>,
    ) {
        for (place, written) in writes(value) {
            let plain = Poly::of(&place.without_wraps());
            let Some(cursor) = point
                .changing
                .iter()
                .find(|var| plain.solve_for(var).is_some())
            else {
                continue;
            };
            let Some(at_index) = plain.minus(&Poly::of(&index())).solve_for(cursor) else {
                continue;
            };
            let ends: Vec<Term> = ends(point, counters, cursor)
                .iter()
                .map(|end| Poly::of(&place.without_wraps().replace(cursor, end)).term())
                .collect();
            let cell = array.select(&index());
            self.add_inherited(&cell, &written, &ends);
            let stored = ranges::given(&edge.guard.conjuncts(), &read(value, &place));
            let stored = stored.substitute(&in_step(counters, cursor, &at_index));
            let settled = self.in_terms_of_start(&stored, point, start);
            let untouched = self.in_terms_of_start(&cell, point, start);
            if matches!(cell.sort(), Sort::Array(_)) {
                continue;
            }
            self.add(cell.equals(&stored), &ends, false);
            self.add(cell.equals(&settled), &ends, false);
            // The cells of a new vector mean nothing until they are written.
            if untouched.has(has::FUNCTION) {
                self.add(cell.equals(&untouched), &ends, false);
            }
            if !point.changes(&settled) {
                self.filled.push((array.clone(), settled));
            }
        }
    }

    /// What the spec says of the cells of an array may hold of a copy of one of them.
    fn add_inherited(&mut self, cell: &Term, written: &Term, ends: &[Term]) {
        let (Op::Select, [source, _]) = (written.op(), written.args()) else {
            return;
        };
        if matches!(cell.sort(), Sort::Array(_)) {
            return;
        }
        let copy = TermMap::from_iter([(source.select(&index()), cell.clone())]);
        for pattern in self.all.clone() {
            let claim = pattern.claim.rewrite(&mut copy.clone(), &mut |part| part);
            if pattern.is_search && claim != pattern.claim {
                self.add(claim, ends, false);
            }
        }
    }

    /// A term that reads, in the place of each cell that the loop may change, what was there before the loop.
    fn in_terms_of_start(
        &self,
        term: &Term,
        point: &Point,
        start: &dyn Fn(&Term) -> Option<Term>,
    ) -> Term {
        term.rewrite(&mut TermMap::default(), &mut |part| {
            let (Op::Select, [array, at]) = (part.op(), part.args()) else {
                return part;
            };
            if !point.changing.contains(array) {
                return part;
            }
            match (
                start(array),
                self.filled.iter().rfind(|(filled, _)| filled == array),
            ) {
                (Some(before), _) => before.select(at),
                (None, Some((_, content))) => content.replace(&index(), at),
                (None, None) => part,
            }
        })
    }
}

/// The searches in a term that are in no other.
pub(super) fn searches(term: &Term) -> Vec<Term> {
    let mut searches = Vec::new();
    term.walk(&mut TermSet::default(), &mut |part| {
        if *part.op() == Op::First {
            searches.push(part.clone());
        }
        part.has(has::SEARCH) && part.binds().is_empty()
    });
    searches
}

/// A loop's cursor, with the claim about [`index`] under which a round skips the searches that the others make.
pub(super) fn skips(point: &Point) -> Vec<(Term, Term)> {
    let mut found = Vec::new();
    for test in point.edges.iter().flat_map(|edge| edge.guard.conjuncts()) {
        let mut cases = test.disjuncts();
        cases.retain(|case| test.has(has::SEARCH) && !case.has(has::SEARCH));
        let skips = Term::any(cases);
        for (cursor, _) in bounds(point) {
            let pair = (cursor.clone(), skips.replace(&cursor, &index()));
            if is_index_in(&skips, &cursor) && !found.contains(&pair) {
                found.push(pair);
            }
        }
    }
    found
}

fn counters(point: &Point, edge: &Edge, start: &dyn Fn(&Term) -> Option<Term>) -> Vec<Counter> {
    let mut counters = Vec::new();
    for var in point.changing.iter().filter(|var| var.is_number()) {
        if let Some(step) = Poly::of(&edge.after(var).without_wraps().sub(var))
            .term()
            .as_int()
        {
            counters.push(Counter {
                var: var.clone(),
                step: step.clone(),
                start: start(var),
            });
        }
    }
    counters
}

/// The values of the counters in the round in which `cursor` has `value`.
fn in_step(counters: &[Counter], cursor: &Term, value: &Term) -> Vec<(Term, Term)> {
    let mut pairs = vec![(cursor.clone(), value.clone())];
    let Some(Counter {
        step,
        start: Some(start),
        ..
    }) = counters.iter().find(|counter| counter.var == *cursor)
    else {
        return pairs;
    };
    let rounds = value.sub(start).div(&Term::int(step.clone()));
    let rounds = if *step == Int::from(-1) {
        start.sub(value)
    } else {
        rounds
    };
    for other in counters.iter().filter(|other| other.var != *cursor) {
        if let Some(start) = &other.start {
            let moved = start.add(&rounds.mul(&Term::int(other.step.clone())));
            pairs.push((other.var.clone(), Poly::of(&moved).term()));
        }
    }
    pairs
}

/// The values between which a cursor moves: where it starts, and what the loop's test compares it with.
fn ends(point: &Point, counters: &[Counter], cursor: &Term) -> Vec<Term> {
    let own = counters.iter().find(|counter| counter.var == *cursor);
    let mut ends = vec![
        own.and_then(|own| own.start.clone())
            .unwrap_or(Term::int(0)),
    ];
    for (var, bound) in bounds(point) {
        if var == *cursor {
            ends.push(bound);
        }
    }
    ends
}

/// The variables that a loop's test compares with something that the loop leaves alone, each with that.
pub(super) fn bounds(point: &Point) -> Vec<(Term, Term)> {
    let mut bounds = Vec::new();
    point.test.walk(&mut TermSet::default(), &mut |part| {
        if let (Op::Le | Op::Eq, [a, b]) = (part.op(), part.args()) {
            for (moving, bound) in [(a, b), (b, a)] {
                let var = moving.without_wraps().split_offset().0.clone();
                if var.is_number() && point.changing.contains(&var) && !point.changes(bound) {
                    bounds.push((var, bound.clone()));
                }
            }
        }
        part.is_bool()
    });
    bounds
}

/// A condition without some of its atoms. It follows from the condition, or if that is not `positive` implies it.
fn weakened(condition: &Term, positive: bool, drops: &dyn Fn(&Term) -> bool) -> Term {
    match (condition.op(), condition.args()) {
        (Op::Not, [inner]) => weakened(inner, !positive, drops).not(),
        (Op::And | Op::Or, parts) => condition.with_args(
            parts
                .iter()
                .map(|part| weakened(part, positive, drops))
                .collect(),
        ),
        _ if drops(condition) => Term::bool(positive),
        _ => condition.clone(),
    }
}

pub(super) fn contains(term: &Term, op: &Op) -> bool {
    let mut found = false;
    term.walk(&mut TermSet::default(), &mut |part| {
        found |= part.op() == op;
        !found
    });
    found
}

/// Whether a test has the bound of a wide type in it, as a check for overflow does.
pub(super) fn mentions_a_limit(test: &Term) -> bool {
    let mut found = false;
    test.walk(&mut TermSet::default(), &mut |part| {
        found |= part.as_int().is_some_and(is_limit);
        part.binds().is_empty()
    });
    found
}

fn is_index_in(term: &Term, var: &Term) -> bool {
    let mut found = false;
    term.walk(&mut TermSet::default(), &mut |part| {
        found |= *part.op() == Op::Select && part.args()[1].mentions(var);
        part.has(has::FUNCTION)
    });
    found
}

/// The places at which an array is written, each with one value that is written there.
fn writes(array: &Term) -> Vec<(Term, Term)> {
    let mut found: Vec<(Term, Term)> = Vec::new();
    array.walk(&mut TermSet::default(), &mut |part| {
        if let (Op::Store, [_, place, value]) = (part.op(), part.args())
            && found.iter().all(|(known, _)| known != place)
        {
            found.push((place.clone(), value.clone()));
        }
        matches!(part.sort(), Sort::Array(_))
    });
    found
}

/// The cell at `place`, supposing that stores to places that look different are to other cells.
fn read(array: &Term, place: &Term) -> Term {
    match (array.op(), array.args()) {
        _ if array.size() > MAX_SIZE => array.select(place),
        (Op::Ite, [condition, a, b]) => condition.ite(&read(a, place), &read(b, place)),
        (Op::Store, [others, at, _]) if at != place => read(others, place),
        _ => array.select(place),
    }
}
