//! The terms out of which a loop's invariant is guessed, gathered from the program and the spec.

use super::draw::{is_limit, with_neighbours};
use super::system::{Edge, Point, System};
use super::{algebra, patterns};
use crate::language::{Int, Op, Term, TermMap, TermSet, has};
use crate::solver::poly::Poly;

#[derive(Clone, Default)]
pub(super) struct Vocabulary {
    /// Numbers to relate to one another. Those that the loop changes come last.
    pub numbers: Vec<Term>,
    /// How many of the numbers every loop leaves alone.
    pub fixed: usize,
    /// Assertions that may be always true or always false.
    pub claims: Vec<Term>,
    /// Conditions that tell the loop's phases apart, the likeliest first.
    pub modes: Vec<Term>,
    /// How many of the first modes say where the loop is, relative to a cell that a search singles out.
    pub cell_modes: usize,
    /// An equation for each update on the way to the loop, which ties constants to variables.
    pub context: Vec<Term>,
    /// Variables that an equation gives in terms of the others.
    pub defined: Vec<Term>,
    /// Claims that say nothing new while another is true.
    pub stand_ins: Vec<(Term, Term)>,
}

const MAX_NUMBERS: usize = 18;
const MAX_CLAIMS: usize = 60;
const MAX_SIZE: u32 = 150;
/// What is known on the way into a loop may be larger.
const MAX_CONTEXT_SIZE: u32 = 600;
const MAX_SEARCHES: usize = 4;
const MAX_FLAGS: usize = 4;
const MAX_CURSORS: usize = 3;
const MAX_MIDDLES: usize = 4;

fn add(list: &mut Vec<Term>, term: Term) {
    let term = if *term.op() == Op::Not {
        term.not()
    } else {
        term
    };
    if (!term.args().is_empty() || term.is_var()) && !list.contains(&term) {
        list.push(term);
    }
}

/// Whether a condition has the bounds of an overflow check, which are no news.
pub(super) fn checks_overflow(condition: &Term) -> bool {
    match (condition.op(), condition.args()) {
        (Op::Le, [a, b]) => [(a, b), (b, a)]
            .iter()
            .any(|(limit, sum)| !sum.is_var() && limit.as_int().is_some_and(is_limit)),
        (Op::Not | Op::And | Op::Or, parts) => {
            condition.size() > MAX_SIZE || parts.iter().any(checks_overflow)
        }
        _ => false,
    }
}

/// Whether a term mentions a variable, other than to say which cell it reads.
fn has_value_of(term: &Term, var: &Term) -> bool {
    let mut found = false;
    term.walk(&mut TermSet::default(), &mut |part| {
        found |= part == var;
        *part.op() != Op::Select && part.binds().is_empty()
    });
    found
}

/// Whether a number is as wide as an index.
fn is_wide(number: &Term) -> bool {
    number.bounds().machine().is_none_or(|ty| ty.bits >= 63)
}

/// The vocabulary at each point.
pub(super) fn gather(system: &System) -> Vec<Vocabulary> {
    let mut all = vec![Vocabulary::default()];
    for at in 1..system.points.len() {
        let vocabulary = Gatherer::new(system, at).gather(&all);
        all.push(vocabulary);
    }
    all
}

struct Gatherer<'a> {
    system: &'a System,
    at: usize,
    point: &'a Point,
    found: Vocabulary,
}

impl<'a> Gatherer<'a> {
    fn new(system: &'a System, at: usize) -> Gatherer<'a> {
        Gatherer {
            system,
            at,
            point: &system.points[at],
            found: Vocabulary::default(),
        }
    }

    fn usable(&self, term: &Term) -> bool {
        term.size() <= MAX_SIZE && self.point.knows(term)
    }

    /// Whether any loop changes it.
    fn varies(&self, term: &Term) -> bool {
        term.free_vars().iter().any(|var| {
            self.system
                .points
                .iter()
                .any(|point| point.changing.contains(var))
        })
    }

    fn claim(&mut self, claim: Term) {
        let claim = self.point.view(&claim);
        if self.point.knows(&claim) {
            add(&mut self.found.claims, claim);
        }
    }

    fn claim_parts(&mut self, claim: &Term) {
        for part in claim.conjuncts() {
            self.claim(part);
        }
    }

    fn number(&mut self, number: &Term) {
        let number = number.split_offset().0;
        if self.usable(number) {
            add(&mut self.found.numbers, number.clone());
        }
    }

    fn mode(&mut self, mode: Term) {
        if self.usable(&mode) {
            add(&mut self.found.modes, mode);
        }
    }

    fn gather(mut self, earlier: &[Vocabulary]) -> Vocabulary {
        let point = self.point;
        let start = point.view(&self.system.start);
        for hint in &point.hints {
            self.claim_parts(hint);
            self.claim(hint.clone());
            self.mode(hint.clone());
        }
        self.claim_parts(&start);
        for var in &point.vars {
            if var.is_bool() {
                self.claim(var.clone());
            } else if var.is_number() {
                self.number(var);
            }
        }
        let hinted = self.found.modes.len();
        self.cells(&start);
        if self.found.modes.len() > hinted {
            self.found.cell_modes = self.found.modes.len();
        }
        for flag in point.changing.iter().filter(|var| var.is_bool()) {
            self.mode(flag.clone());
        }
        let current = self.context(&start, earlier);
        let tests = point.terms().chain([&point.test]).chain(&point.exit);
        self.atoms(tests.chain([&start, &current]));
        for claim in earlier.iter().flat_map(|vocabulary| &vocabulary.claims) {
            self.claim(claim.clone());
        }
        self.finish()
    }

    /// Cuts the vocabulary to size, and puts the numbers in order.
    fn finish(mut self) -> Vocabulary {
        self.found.claims.truncate(MAX_CLAIMS);
        let mut numbers = std::mem::take(&mut self.found.numbers);
        numbers.truncate(MAX_NUMBERS);
        numbers.sort_by_key(|number| (self.point.changes(number), self.varies(number)));
        Vocabulary {
            fixed: numbers.iter().filter(|number| !self.varies(number)).count(),
            numbers,
            ..self.found
        }
    }

    /// Gathers what is known on the way into the loop. Returns `¬P`, said of the variables that start as the inputs.
    fn context(&mut self, start: &Term, earlier: &[Vocabulary]) -> Term {
        let mut copies = Vec::new();
        for (from, edge) in self.system.edges_into(self.at) {
            self.guard_claims(edge);
            if from < self.at {
                self.initial_values(edge, &mut copies);
            }
        }
        for number in earlier.iter().flat_map(|vocabulary| &vocabulary.numbers) {
            if number.has(has::FUNCTION) {
                self.number(number);
            }
        }
        let current = start.substitute(&copies);
        self.claim_parts(&current);
        current
    }

    /// What an edge's guard says of the values that it assigns, it says of their variables.
    fn guard_claims(&mut self, edge: &Edge) {
        let mut names = TermMap::default();
        for (var, value) in &edge.updates {
            if var.is_number() && value.size() <= MAX_SIZE {
                self.found.context.push(var.equals(value));
            }
            if value.as_int().is_none() {
                names.insert(value.clone(), var.clone());
            }
        }
        for part in edge.guard.conjuncts() {
            if part.size() > MAX_CONTEXT_SIZE {
                continue;
            }
            if edge.keeps(&part) {
                self.claim(part.clone());
            } else if checks_overflow(&part) {
                continue;
            }
            self.claim(part.rewrite(&mut names, &mut |term| term));
        }
    }

    /// Gathers what an edge into the loop assigns. `copies` gets each input with a variable that starts as it.
    fn initial_values(&mut self, edge: &Edge, copies: &mut Vec<(Term, Term)>) {
        for (var, value) in edge.updates.iter().filter(|(_, value)| edge.keeps(value)) {
            if self.point.changing.contains(var) {
                if value.is_var() && value.sort().includes(var.sort()) {
                    copies.push((value.clone(), var.clone()));
                }
                if value.is_number() {
                    self.number(value);
                }
            } else if var.is_bool() || (var.is_number() && value.size() <= MAX_CONTEXT_SIZE) {
                self.claim(var.equals(value));
            }
        }
    }

    /// Gathers the searches, folds and cells in the spec and in later code.
    fn cells(&mut self, start: &Term) {
        let (mut searches, mut folds, mut reads) = (Vec::new(), Vec::new(), Vec::new());
        let later = self.system.points[self.at..].iter().flat_map(Point::terms);
        let mut seen = TermSet::default();
        for term in [start].into_iter().chain(later) {
            term.walk(&mut seen, &mut |term| {
                match term.op() {
                    Op::First if self.point.knows(term) => searches.push(term.clone()),
                    Op::Fold if self.point.knows(term) => folds.push(term.clone()),
                    Op::Select | Op::Store if self.usable(&term.args()[1]) => {
                        reads.push(term.clone())
                    }
                    _ => {}
                }
                term.has(has::FUNCTION) || term.binds().is_empty()
            });
        }
        let mut cursors = Vec::new();
        for read in &reads {
            if self.point.changes(&read.args()[1]) {
                add(&mut cursors, read.args()[1].clone());
            }
        }
        for search in searches.iter().take(MAX_SEARCHES) {
            self.special_cell(search, &cursors, &mut reads);
        }
        for read in &reads {
            if *read.op() == Op::Select && !self.point.changes(&read.args()[1]) {
                self.value(read.clone());
            }
        }
        self.folds_so_far(&folds, cursors);
    }

    /// Gathers what each fold has come to at a cursor. A loop that reads no cell has its counter for one, which may
    /// start at 1.
    fn folds_so_far(&mut self, folds: &[Term], mut cursors: Vec<Term>) {
        if cursors.is_empty() {
            for (counter, _) in patterns::bounds(self.point) {
                cursors.extend([counter.plus(-1), counter]);
            }
        }
        let pairs = folds
            .iter()
            .flat_map(|fold| cursors.iter().map(move |cursor| (fold, cursor)));
        for (fold, cursor) in pairs.take(MAX_SEARCHES) {
            self.value(fold.over(&fold.args()[2], &cursor.least(&fold.args()[3])));
        }
    }

    /// Adds a number or a claim, however large it is.
    fn value(&mut self, term: Term) {
        if term.is_bool() {
            self.claim(term);
        } else if term.is_number() && self.point.knows(&term) {
            add(&mut self.found.numbers, term);
        }
    }

    /// A search singles out an index. The loop's phases are before and after it gets there. `reads` gets the cells there.
    fn special_cell(&mut self, search: &Term, cursors: &[Term], reads: &mut Vec<Term>) {
        let [index, _, high, found] = search.args() else {
            unreachable!("a search has four operands")
        };
        let finds_nothing = high.at_most(search);
        let changing = &self.point.changing;
        for flag in changing.iter().filter(|var| var.is_bool()).take(MAX_FLAGS) {
            self.claim(flag.and(&finds_nothing));
            self.claim(flag.not().and(&finds_nothing));
        }
        add(&mut self.found.numbers, search.clone());
        let mut targets = vec![search.clone()];
        found.walk(&mut TermSet::default(), &mut |read| {
            if *read.op() == Op::Select && read.args()[1].mentions(index) {
                add(&mut targets, read.args()[1].replace(index, search));
                reads.push(read.replace(index, search));
            }
            read.has(has::FUNCTION)
        });
        targets.retain(|target| self.point.knows(target));
        let counters = changing
            .iter()
            .filter(|var| var.is_number() && cursors.is_empty());
        for cursor in cursors.iter().chain(counters).take(MAX_CURSORS) {
            for target in &targets {
                add(&mut self.found.modes, cursor.at_most(target));
                add(&mut self.found.modes, target.at_most(cursor));
            }
        }
        add(&mut self.found.modes, finds_nothing);
    }

    /// Gathers the comparisons in `terms`, and whatever in them is not linear.
    fn atoms<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) {
        let (mut atoms, mut branches, mut middles) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = TermSet::default();
        for term in terms {
            term.walk(&mut seen, &mut |term| {
                match term.op() {
                    Op::Ite => {
                        branches.extend(term.args()[0].conjuncts());
                        middles.extend(middle_phases(term));
                    }
                    Op::Eq | Op::Le | Op::Apply(_) | Op::Select | Op::Var(_) if term.is_bool() => {
                        atoms.push(term.clone())
                    }
                    _ => {}
                }
                term.binds().is_empty()
            });
        }
        middles.truncate(MAX_MIDDLES);
        for mode in branches.into_iter().chain(middles) {
            self.mode(mode);
        }
        for atom in atoms {
            let is_tangled = atom.has(has::PRODUCT) && atom.has(has::WRAP | has::ITE);
            if self.usable(&atom) && !checks_overflow(&atom) && !is_tangled {
                self.atom(&atom);
            }
        }
    }

    fn atom(&mut self, atom: &Term) {
        self.claim(atom.clone());
        self.mode(atom.clone());
        if atom.args().iter().any(|side| side.as_int().is_some()) {
            return;
        }
        for side in atom.args() {
            if side.is_number() && side.has(has::BITS | has::FUNCTION) && !side.has(has::PRODUCT) {
                self.number(side);
            }
        }
    }
}

/// The middle of an `else if` chain is a phase of its own.
fn middle_phases(conditional: &Term) -> Vec<Term> {
    let mut phases = Vec::new();
    for (side, holds) in conditional.args()[1..].iter().zip([true, false]) {
        if *side.op() == Op::Ite {
            let outer = conditional.args()[0].equals(&Term::bool(holds));
            // Of two thresholds in one direction, the inner one's other side is the middle.
            for inner in [!holds, holds] {
                phases.push(outer.and(&side.args()[0].equals(&Term::bool(inner))));
            }
        }
    }
    phases
}

impl Vocabulary {
    /// The numbers, then the claims, then the modes.
    pub fn terms(&self) -> Vec<Term> {
        [self.numbers.as_slice(), &self.claims, &self.modes].concat()
    }

    /// The part of it that is linear in the variables.
    pub fn linear(&self) -> Vocabulary {
        let is_linear = |term: &Term| !term.has(has::FUNCTION | has::QUANTIFIER | has::PRODUCT);
        let mut linear = self.clone();
        linear.fixed = self.numbers[..self.fixed]
            .iter()
            .filter(|term| is_linear(term))
            .count();
        for terms in [&mut linear.numbers, &mut linear.claims, &mut linear.modes] {
            terms.retain(is_linear);
        }
        linear
    }

    /// The bounds that a number may well have: those near zero, and near the constants that it is seen with.
    pub fn thresholds(&self, number: &Term) -> Vec<Int> {
        let (vars, mut constants) = (number.free_vars(), vec![Int::ZERO]);
        let about = |term: &&Term| {
            if number.is_var() {
                has_value_of(term, number)
            } else {
                vars.iter().any(|var| term.mentions(var))
            }
        };
        self.claims
            .iter()
            .chain(&self.modes)
            .chain(&self.context)
            .filter(about)
            .for_each(|term| {
                term.walk(&mut TermSet::default(), &mut |part| {
                    constants.extend(part.as_int().filter(|n| !is_limit(n)).cloned());
                    part.binds().is_empty() || !is_wide(number)
                });
            });
        with_neighbours(&constants)
    }

    /// Whether two numbers are worth comparing. What is in a cell seldom has to do with anything but another such.
    pub fn are_related(&self, a: &Term, b: &Term) -> bool {
        let is_content = |term: &Term| {
            !term.is_var() && *term.op() != Op::First && term.has(has::FUNCTION | has::BITS)
        };
        let compared = |claim: &Term| claim.args().contains(a) && claim.args().contains(b);
        !(is_content(a) || is_content(b))
            || self.claims.iter().any(compared)
            || (a.is_var() != b.is_var() && is_wide(a) == is_wide(b))
    }

    /// Adds an equation, and what remains of it if the variables in `changing` wrap. Returns whether either is new.
    pub fn add_equation(&mut self, equation: Poly, changing: &[Term]) -> bool {
        let (before, modular, exact) = (
            self.claims.len(),
            algebra::modular(&equation, changing),
            equation.into_equation(),
        );
        self.stand_ins.extend(
            modular
                .clone()
                .filter(|modular| *modular != exact)
                .map(|modular| (modular, exact.clone())),
        );
        [exact]
            .into_iter()
            .chain(modular)
            .for_each(|claim| add(&mut self.claims, claim));
        self.claims.len() > before
    }

    /// Adds what a loop's steps suggest: that a variable which goes up by another is a multiple of it, how far one with
    /// steps of several sizes can get from a counter, and the quotient of one whose remainder is tested. Returns whether
    /// there was any.
    pub fn add_step_facts(&mut self, point: &Point) -> bool {
        let before = self.numbers.len() + self.claims.len();
        let mut steps = Vec::new();
        for (var, value) in point.edges.iter().flat_map(|edge| &edge.updates) {
            if var.is_number() && point.changing.contains(var) {
                steps.push((
                    var.clone(),
                    Poly::of(&value.without_wraps().sub(var)).term(),
                ));
            }
        }
        for (var, step) in &steps {
            if step.is_var() && self.numbers[..self.fixed].contains(step) {
                add(&mut self.claims, var.rem(step).equals(&Term::int(0)));
            }
        }
        self.add_rates(&steps);
        self.add_quotients(point);
        self.numbers.len() + self.claims.len() > before
    }

    fn add_rates(&mut self, steps: &[(Term, Term)]) {
        const MAX_RATES: usize = 6;
        let (mut counters, mut uneven) = (Vec::new(), Vec::new());
        for (var, step) in steps {
            match step.bounds().ends() {
                Some((low, high)) if low == high => counters.push((var, step)),
                Some((low, high)) if (high - low).bits() <= 16 => uneven.push((var, [low, high])),
                _ => {}
            }
        }
        let pairs = uneven
            .iter()
            .flat_map(|own| counters.iter().map(move |counter| (own, counter)));
        for ((var, sizes), (counter, rate)) in pairs.take(MAX_RATES) {
            for &size in sizes.iter().filter(|size| !size.is_zero()) {
                add(
                    &mut self.numbers,
                    var.mul(rate).sub(&counter.mul(&Term::int(size.clone()))),
                );
            }
        }
    }

    fn add_quotients(&mut self, point: &Point) {
        let mut seen = TermSet::default();
        for term in point.terms() {
            term.walk(&mut seen, &mut |term| {
                if let (Op::Rem, [a, b]) = (term.op(), term.args())
                    && b.as_int().is_some()
                    && let [var] = &a.free_vars()[..]
                    && point.changing.contains(var)
                    && var.is_number()
                {
                    add(&mut self.numbers, var.div(b));
                }
                term.binds().is_empty()
            });
        }
    }

    /// Adds the bitwise combinations of the variables: which is a subset of which, and where they differ.
    pub fn add_bit_facts(&mut self) {
        let (vars, fixed) = (self.numbers.clone(), self.fixed);
        let pairs = (fixed..vars.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let alike = |&(a, b): &(usize, usize)| {
            vars[a].is_var() && vars[b].is_var() && vars[a].sort() == vars[b].sort()
        };
        for (a, b) in pairs
            .filter(alike)
            .take(10)
            .map(|(a, b)| (&vars[a], &vars[b]))
        {
            self.claims.extend([
                a.bit_and(b).equals(a),
                a.bit_and(b).equals(b),
                a.bit_and(b).equals(&Term::int(0)),
            ]);
        }
        for var in vars[fixed..].iter().filter(|var| var.is_var()).take(4) {
            self.claims
                .push(var.bit_and(&var.plus(-1)).equals(&Term::int(0)));
            self.claims
                .push(var.bit_and(&var.plus(1)).equals(&Term::int(0)));
        }
        let words: Vec<_> = vars.iter().filter(|var| var.is_var()).take(6).collect();
        for mask in (0u32..1 << words.len()).filter(|mask| matches!(mask.count_ones(), 3 | 4)) {
            let chosen: Vec<_> = (0..words.len())
                .filter(|at| mask >> at & 1 == 1)
                .map(|at| words[at].clone())
                .collect();
            if chosen.iter().all(|word| word.sort() == chosen[0].sort()) {
                let (a, b) = chosen.split_at(2);
                for op in [Term::bit_xor, Term::bit_or] {
                    let join =
                        |words: &[Term]| words[1..].iter().fold(words[0].clone(), |x, y| op(&x, y));
                    self.claims.push(join(a).equals(&join(b)));
                }
            }
        }
    }
}
