//! Facts that may be inductive: those that the goal and the program suggest, and that every sampled state allows.
//!
//! To add a kind of invariant that is a whole assertion, propose it in [`Sieve::plain_facts`], or as a
//! [pattern](super::patterns) if it is about a range of cells.

use super::induction::Candidate;
use super::patterns::{self, Pattern, Patterns, contains, index};
use super::sample::{FUEL, Visit};
use super::schedule::Family;
use super::system::{Point, System, indexings};
use super::vocabulary::{Vocabulary, checks_overflow};
use crate::language::{Evaluator, Int, Op, Term, TermSet, Value, has, work};
use crate::solver::equations::propagate;
use crate::solver::poly::Poly;
use crate::solver::ranges;

const MAX_STATES: usize = 40;
const MAX_CURSORS: usize = 5;
const MAX_FLAGS: usize = 3;
const MAX_PATTERNS: usize = 14;
/// How many ranges are kept for one pattern under one condition.
const MAX_RANGES: usize = 8;
const MAX_MODES: usize = 3;
const MAX_ATOMS: usize = 12;
const MAX_ATOM_SIZE: u32 = 300;
/// A pattern is tried on the indices below this.
const WINDOW: i32 = 14;

/// The candidates at each point, given the facts that are `known` there.
pub(super) fn gather(
    system: &System,
    vocabularies: &[Vocabulary],
    known: &[Term],
    visits: &[Visit],
    family: Family,
) -> Vec<Vec<Candidate>> {
    let patterns = patterns(system, known, family);
    let mut all = vec![Vec::new()];
    for (at, vocabulary) in vocabularies.iter().enumerate().skip(1) {
        let mut sieve = Sieve::new(system, at, visits);
        sieve.plain_facts(vocabulary, family);
        let own = patterns
            .iter()
            .filter_map(|pattern| seen_from(&system.points[at], pattern));
        for pattern in own.take(MAX_PATTERNS) {
            sieve.quantified_facts(&pattern);
        }
        all.push(sieve.found);
    }
    all
}

fn patterns(system: &System, known: &[Term], family: Family) -> Vec<Pattern> {
    let mut patterns = Patterns::default();
    if family == Family::Tests {
        return patterns.all;
    }
    for (point, known) in system.points.iter().zip(known).skip(1) {
        let facts = known.conjuncts();
        let cursors = |claim: &Term| cursors(system, point, claim);
        for term in [&point.view(&system.start), &point.exit[0]]
            .into_iter()
            .chain(&point.hints)
        {
            patterns.add_searches(&ranges::given(&facts, term), &cursors);
        }
    }
    if family == Family::Cells {
        for at in 1..system.points.len() {
            patterns.add_loop(system, at);
        }
        for (point, known) in system.points.iter().zip(known) {
            for term in point.edges.iter().map(|edge| &edge.guard) {
                patterns.add_searches(&ranges::given(&known.conjuncts(), term), &|_| Vec::new());
            }
        }
    }
    patterns.all
}

/// A pattern in a point's own variables, if it can be said there.
fn seen_from(point: &Point, pattern: &Pattern) -> Option<Pattern> {
    let claim = point.view(&pattern.claim);
    let is_known = |var: &Term| *var == index() || point.vars.contains(var);
    if !claim.free_vars().iter().all(is_known) {
        return None;
    }
    let ends = pattern.ends.iter().map(|end| point.view(end));
    Some(Pattern {
        claim,
        ends: ends.filter(|end| point.knows(end)).collect(),
        is_search: pattern.is_search,
    })
}

/// The variables at a point with which the program goes through the arrays that a claim is about. If there are none,
/// those that the loop counts with.
fn cursors(system: &System, point: &Point, claim: &Term) -> Vec<Term> {
    let mut arrays = indexings([claim]);
    arrays.retain(|(_, place)| place.mentions(&index()));
    let mut own = system.indexings.clone();
    own.retain(|(array, _)| arrays.iter().any(|(wanted, _)| wanted == array));
    let mut cursors = Vec::new();
    if own.is_empty() {
        cursors.extend(patterns::bounds(point).into_iter().map(|(var, _)| var));
    }
    let moves =
        |term: &Term| term.is_number() && system.points.iter().any(|point| point.changes(term));
    let places = own.iter().map(|(_, place)| point.view(place));
    // A place that goes backwards is a cursor of its own.
    let backwards = |place: &Term| {
        *place.op() == Op::Sub && moves(&place.args()[1]) && !place.has(has::FUNCTION)
    };
    for cursor in places
        .clone()
        .flat_map(|place| place.free_vars())
        .chain(places.filter(backwards))
    {
        if moves(&cursor) && point.knows(&cursor) && !cursors.contains(&cursor) {
            cursors.push(cursor);
        }
    }
    cursors.truncate(MAX_CURSORS);
    cursors
}

/// Whether a claim is only there because arithmetic may overflow.
fn is_incidental(claim: &Term) -> bool {
    checks_overflow(claim)
        || (claim.has(has::PRODUCT) && (claim.has(has::WRAP) || patterns::mentions_a_limit(claim)))
}

/// The variables that some step multiplies or divides by a constant, each with that constant.
fn scaled(system: &System) -> Vec<(Term, Int)> {
    let mut scaled = Vec::new();
    for edge in system.points.iter().flat_map(|point| &point.edges) {
        for (var, value) in &edge.updates {
            let value = value.without_wraps();
            let base = match (value.op(), value.args()) {
                (Op::Mul | Op::Div, [own, base]) | (Op::Mul, [base, own]) if own == var => {
                    base.clone()
                }
                (Op::Shl | Op::Shr, [own, amount]) if own == var => Term::int(1).shl(amount),
                _ => continue,
            };
            let pair = base
                .as_int()
                .filter(|base| **base > Int::ONE)
                .map(|base| (var.clone(), base.clone()));
            scaled.extend(pair.filter(|pair| !scaled.contains(pair)));
        }
    }
    scaled
}

/// A set of indices below [`WINDOW`] for each sampled state, as bits.
type Masks = Vec<u32>;

struct Range {
    low: Term,
    high: Term,
    masks: Masks,
    /// Whether it runs from the start up to a cursor. That is worth trying even if it was empty in every state.
    is_so_far: bool,
}

/// The sampled states at one point, and the candidates that they allow.
struct Sieve<'a> {
    system: &'a System,
    point: &'a Point,
    states: Vec<Evaluator>,
    found: Vec<Candidate>,
}

impl<'a> Sieve<'a> {
    fn new(system: &'a System, at: usize, visits: &[Visit]) -> Sieve<'a> {
        let own: Vec<&Visit> = visits.iter().filter(|visit| visit.point == at).collect();
        let mut states = Vec::new();
        for visit in own.iter().step_by(1 + own.len() / MAX_STATES) {
            let mut state = Evaluator::default();
            state.max_fuel = FUEL;
            visit.restore(system, &mut state);
            states.push(state);
        }
        Sieve {
            system,
            point: &system.points[at],
            states,
            found: Vec::new(),
        }
    }

    fn offer(&mut self, fact: Term) {
        let is_new = fact.as_bool().is_none() && self.found.iter().all(|known| known.fact != fact);
        if is_new
            && self.point.knows(&fact)
            && self
                .states
                .iter_mut()
                .all(|state| state.holds(&fact) != Some(false))
        {
            self.found.push(Candidate::new(fact));
        }
    }

    /// Offers a claim, or else its negation.
    fn offer_either(&mut self, claim: &Term) {
        let before = self.found.len();
        self.offer(claim.clone());
        if self.found.len() == before {
            self.offer(claim.not());
        }
    }

    fn plain_facts(&mut self, vocabulary: &Vocabulary, family: Family) {
        for hint in &self.point.hints {
            for part in hint.conjuncts() {
                self.offer(part);
            }
        }
        let start = ranges::given(&[], &self.point.view(&self.system.start));
        for part in propagate(&start).conjuncts() {
            self.offer(part);
        }
        if family > Family::Tests {
            self.offer_pieces(&start);
        }
        // The linear ones are among the facts that are known already.
        for claim in &vocabulary.claims {
            if claim.has(has::FUNCTION | has::PRODUCT)
                && !self.states.is_empty()
                && !self.is_for_patterns(claim)
                && !is_incidental(claim)
            {
                self.offer_either(&ranges::given(&[], claim));
            }
        }
        if family > Family::Tests && !self.states.is_empty() {
            self.offer_powers();
            self.offer_goal(vocabulary);
        }
    }

    /// The goal's negation, and its comparisons as they are and as they would be if the loop ended now.
    fn offer_goal(&mut self, vocabulary: &Vocabulary) {
        for part in self.point.exit[0].not().conjuncts() {
            if !part.has(has::SEARCH | has::PRODUCT) && part.size() <= MAX_ATOM_SIZE {
                self.offer(part);
            }
        }
        let modes = vocabulary
            .modes
            .iter()
            .filter(|mode| !mode.has(has::FUNCTION | has::PRODUCT));
        let mut conditions: Vec<Term> = modes
            .take(MAX_MODES)
            .flat_map(|mode| [mode.clone(), mode.not()])
            .collect();
        // The first round is often a case of its own.
        conditions.splice(
            0..0,
            patterns::bounds(self.point)
                .iter()
                .map(|(cursor, _)| Term::int(0).below(cursor)),
        );
        for atom in self.goal_atoms() {
            self.offer_comparisons(&atom, &Term::bool(true));
            for moved in self.with_cursors(&atom) {
                if !self.offer_comparisons(&moved, &Term::bool(true))
                    && moved.has(has::FUNCTION | has::PRODUCT)
                {
                    for condition in &conditions {
                        if self.offer_comparisons(&moved, condition) {
                            break;
                        }
                    }
                }
            }
        }
    }

    /// For a loop that skips the indices at which no piece of a text starts: that it has yet to come to the piece which
    /// holds the cell that `start` singles out.
    fn offer_pieces(&mut self, start: &Term) {
        for (cursor, skips) in patterns::skips(self.point) {
            for witness in patterns::searches(start) {
                self.offer(Term::every(&index(), &cursor, &witness.plus(1), &skips).not());
            }
        }
    }

    /// That a variable which is multiplied or divided by a constant is a power of it, and what is a multiple of that.
    /// As a list of values, it lets the solver take products with the variable case by case.
    fn offer_powers(&mut self) {
        for (var, base) in scaled(self.system) {
            let Some(high) = var.bounds().high.clone().filter(|high| high.bits() <= 64) else {
                continue;
            };
            let powers = std::iter::successors(Some(Int::ONE), |power| Some(power * &base));
            let powers = powers.take_while(|power| *power <= high);
            let before = self.found.len();
            self.offer(Term::any(powers.map(|power| var.equals(&Term::int(power)))));
            if self.found.len() == before {
                continue;
            }
            for other in self
                .point
                .changing
                .iter()
                .filter(|other| other.is_number() && **other != var)
            {
                for divisor in [var.add(&var), var.clone()] {
                    self.offer(other.rem(&divisor).equals(&Term::int(0)));
                }
            }
        }
    }

    /// An atom with the loop's cursor, or a number next to it, in the place of its bound.
    fn with_cursors(&self, atom: &Term) -> Vec<Term> {
        let mut moved = Vec::new();
        for (cursor, bound) in patterns::bounds(self.point) {
            let bound = bound.without_wraps().split_offset().0.clone();
            if bound.is_var() && atom.mentions(&bound) {
                moved.extend([0, -1, 1].map(|by| atom.replace(&bound, &cursor.plus(by))));
            }
        }
        moved
    }

    /// Whether a claim has a search that changes, or is about the next round. The patterns say such things better.
    fn is_for_patterns(&self, claim: &Term) -> bool {
        let varies = self.system.points.iter().any(|point| point.changes(claim));
        varies
            && (contains(claim, &Op::First) || claim.has(has::ITE) || contains(claim, &Op::Store))
    }

    /// The comparisons that the loops' ends are followed by.
    fn goal_atoms(&self) -> Vec<Term> {
        let mut atoms = Vec::new();
        let mut seen = TermSet::default();
        for exit in self
            .system
            .points
            .iter()
            .rev()
            .filter_map(|point| point.exit.first())
        {
            self.point.view(exit).walk(&mut seen, &mut |part| {
                let is_comparison =
                    matches!(part.op(), Op::Le | Op::Eq) && part.args()[0].is_number();

                let is_bound = part.args().iter().any(|side| side.as_int().is_some())
                    && part.size() <= 5
                    && !part.has(has::FUNCTION | has::PRODUCT);
                if is_comparison
                    && !is_bound
                    && !contains(part, &Op::First)
                    && part.size() <= MAX_ATOM_SIZE
                    && !checks_overflow(part)
                {
                    atoms.push(part.without_wraps());
                }
                part.is_bool() && part.binds().is_empty()
            });
        }
        atoms.truncate(MAX_ATOMS);
        atoms
    }

    /// Offers the strongest comparison of an atom's two sides that the states allow under a condition, and then the
    /// weaker ones. Returns whether there was one as strong as the atom.
    fn offer_comparisons(&mut self, atom: &Term, condition: &Term) -> bool {
        let (Op::Le | Op::Eq, [a, b]) = (atom.op(), atom.args()) else {
            return false;
        };
        let is_met = self
            .states
            .iter_mut()
            .any(|state| state.holds(condition) == Some(true));
        if !is_met || Poly::of(&a.sub(b)).degree() == 0 {
            return false;
        }
        let first = self.found.len();
        let mut is_as_strong = false;
        let mut facts = vec![
            a.equals(b),
            a.below(b),
            b.below(a),
            a.at_most(b),
            b.at_most(a),
        ];
        if *atom.op() == Op::Eq {
            facts.truncate(if condition.as_bool().is_some() { 3 } else { 1 });
        }
        for fact in facts {
            let before = self.found.len();
            self.offer(condition.not().or(&fact));
            is_as_strong |= self.found.len() > before && (*atom.op() == Op::Le || fact == *atom);
            if let Some(weaker) = self.found.get_mut(before) {
                weaker.implied_by.extend(first..before);
            }
        }
        is_as_strong
    }

    /// The pattern over each range of indices at which it was always true, perhaps only while a flag has one value.
    fn quantified_facts(&mut self, pattern: &Pattern) {
        let truths = self.truths(&pattern.claim);
        let ranges = self.ranges(pattern);
        let flags = self
            .point
            .vars
            .iter()
            .rev()
            .filter(|var| var.is_bool())
            .take(MAX_FLAGS);
        let conditions = flags.flat_map(|flag| [flag.clone(), flag.not()]);
        let mut always = vec![false; ranges.len()];
        for condition in [Term::bool(true)].into_iter().chain(conditions) {
            let applies: Vec<bool> = self
                .states
                .iter_mut()
                .map(|state| state.holds(&condition) == Some(true))
                .collect();
            let mut fitting = Vec::new();
            for (range, always) in ranges.iter().zip(&mut always) {
                let masks: Masks = range
                    .masks
                    .iter()
                    .zip(&applies)
                    .map(|(mask, applies)| mask * u32::from(*applies))
                    .collect();
                let is_borne_out = masks.iter().any(|&mask| mask != 0);
                if !*always && (is_borne_out || range.is_so_far) && is_within(&masks, &truths) {
                    *always = is_borne_out && condition.as_bool().is_some();
                    fitting.push((range, masks));
                }
            }
            self.add_widest(pattern, &condition, fitting);
            if let (true, [low, high, ..]) = (
                pattern.is_search && applies.contains(&true),
                pattern.ends.as_slice(),
            ) {
                self.offer(
                    condition
                        .not()
                        .or(&Term::every(&index(), low, high, &pattern.claim).not()),
                );
            }
        }
    }

    fn add_widest(
        &mut self,
        pattern: &Pattern,
        condition: &Term,
        mut fitting: Vec<(&Range, Masks)>,
    ) {
        fitting.sort_by_key(|(_, masks)| {
            std::cmp::Reverse(masks.iter().map(|mask| mask.count_ones()).sum::<u32>())
        });
        fitting.truncate(MAX_RANGES);
        let first = self.found.len();
        for (at, (range, masks)) in fitting.iter().enumerate() {
            let every = Term::every(&index(), &range.low, &range.high, &pattern.claim);
            let mut candidate = Candidate::new(condition.not().or(&every));
            let is_borne_out = masks.iter().any(|&mask| mask != 0);
            let wider =
                (0..at).filter(|&other| is_borne_out && is_within(masks, &fitting[other].1));
            candidate
                .implied_by
                .extend(wider.map(|other| first + other));
            self.found.push(candidate);
        }
    }

    /// The indices at which a claim is true.
    fn truths(&mut self, claim: &Term) -> Masks {
        let mut truths = Vec::new();
        for state in &mut self.states {
            let mut mask = 0;
            for at in 0..WINDOW {
                state.set(&index(), Value::Int(at.into()));
                mask |= u32::from(state.holds(claim) != Some(false)) << at;
            }
            truths.push(mask);
        }
        truths
    }

    /// The indices below the value of a term.
    fn below(&mut self, end: &Term) -> Masks {
        let mut masks = Vec::new();
        for state in &mut self.states {
            let value = state.eval(end).map_or(0.into(), |value| value.int());
            masks.push(
                (1 << value
                    .clamp(0.into(), WINDOW.into())
                    .to::<u32>()
                    .unwrap_or(0))
                    - 1,
            );
        }
        masks
    }

    /// The pattern's own ends and its cursors, and then those next to them that some state tells from the rest.
    fn ends(&mut self, pattern: &Pattern, cursors: &[Term]) -> Vec<(Term, Masks)> {
        let mut ends: Vec<(Term, Masks)> = Vec::new();
        let mut plain = [&pattern.ends[..], cursors].concat();
        if !pattern.is_search {
            plain.push(Term::int(0));
        }
        for by in [0, 1, -1] {
            for end in &plain {
                // A search's own range is just what the goal needs.
                let is_exact = pattern.is_search && pattern.ends.contains(end);
                let end = end.plus(by);
                if (by != 0 && is_exact) || ends.iter().any(|(known, _)| *known == end) {
                    continue;
                }
                let masks = self.below(&end);
                if by == 0 || ends.iter().all(|(_, known)| *known != masks) {
                    ends.push((end, masks));
                }
            }
        }
        ends
    }

    /// The ranges between any two ends, the plainest first.
    fn ranges(&mut self, pattern: &Pattern) -> Vec<Range> {
        let cursors = cursors(self.system, self.point, &pattern.claim);
        let ends = self.ends(pattern, &cursors);
        let mut ranges = Vec::new();
        for (high, below_high) in &ends {
            for (low, below_low) in &ends {
                if low.split_offset().0 == high.split_offset().0
                    || high.as_int().is_some_and(|n| n.bits() < 2)
                {
                    continue;
                }
                ranges.push(Range {
                    low: low.clone(),
                    high: high.clone(),
                    masks: below_high
                        .iter()
                        .zip(below_low)
                        .map(|(high, low)| high & !low)
                        .collect(),
                    is_so_far: pattern.ends.first() == Some(low) && cursors.contains(high),
                });
            }
        }
        work::add((ranges.len() * self.states.len()) as u64);
        ranges
    }
}

fn is_within(inner: &Masks, outer: &Masks) -> bool {
    inner
        .iter()
        .zip(outer)
        .all(|(inner, outer)| inner & !outer == 0)
}
