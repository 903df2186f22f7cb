//! The order in which search tries things: the cheap first, and proofs in turn with refutations.
//!
//! Each `work` is in thousands of units, and is scaled by the user's budget. All stages draw on one [`BUDGET`].

use super::draw::Draw;
use super::guess::Shape;
use Action::*;
use When::*;

/// The work that deciding one spec may take, over all the triples that stand for it.
pub(super) const BUDGET: u64 = 28_000_000;
/// What a triple gets even if the earlier ones have used that up.
pub(super) const LAST_RESERVE: u64 = 4_000_000;

pub(super) struct Stage {
    /// For whoever follows a search in a debugger, and for the test that keeps the tables in order.
    #[cfg_attr(not(test), allow(dead_code))]
    pub name: &'static str,
    pub when: &'static [When],
    pub action: Action,
}

/// A condition under which a stage is worth running.
#[derive(Clone, Copy)]
pub(super) enum When {
    Hints,
    Products,
    NoProducts,
    Bits,
    /// There are arrays, functions or searches.
    Cells,
    NoCells,
    /// There is a search, or a loop that reads cells, and some input is a sequence.
    Sequences,
    NoSequences,
    /// A search in the spec singles out a cell. The invariant nearly always differs before and after that.
    SpecialCell,
    Inputs,
    /// See [`LARGE`].
    Large,
    /// No run from `¬P` has come to a loop. The guard may well confine the inputs so far that the loops are bounded.
    NoVisits,
    /// Some have, and none has been long even on extreme inputs, so the loops may be bounded.
    ShortRuns,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Runs the program on random inputs, until so many runs have come to a loop.
    Sample {
        runs: u32,
        draw: Draw,
        edges: u32,
    },
    /// Runs it on inputs from the solver, for the loops that random ones seldom get to.
    SampleBySolver,
    /// Runs it on the inputs from which a guess let the goal be reached.
    FollowLeads {
        edges: u32,
    },
    /// Adds the linear equations that hold until something wraps.
    ModularEquations,
    /// Adds the polynomial equations of each degree in turn, and infers with each batch that is new.
    Polynomials {
        degrees: &'static [usize],
    },
    /// Weakens a guess until it is inductive.
    Infer {
        shape: Shape,
        work: u64,
    },
    InferAroundCell {
        work: u64,
    },
    InferWithStepFacts {
        work: u64,
    },
    InferWithBitFacts {
        work: u64,
    },
    /// Infers on top of what induction has shown.
    InferWithLemmas {
        shape: Shape,
        work: u64,
    },
    /// Keeps the candidates of a family that are inductive together.
    Induct {
        family: Family,
        work: u64,
    },
    /// Asks Spacer for what the guessed invariants leave open.
    Spacer {
        work: u64,
    },
    /// Asks Spacer with no help, which sometimes suits it better.
    PlainSpacer {
        work: u64,
    },
    /// Proposes a proof with no invariant, of a program with no loop.
    Direct {
        work: u64,
    },
    /// Looks for a counterexample within a depth. If there is none and no run goes deeper, that is a proof.
    Unroll {
        rounds: u32,
        work: u64,
    },
    /// The same, a little beyond the longest run so far.
    UnrollPastLongest {
        work: u64,
    },
    /// The same, to the first of these depths beyond which no run goes.
    Exhaust {
        depths: &'static [u32],
        work: u64,
    },
    /// Looks for a counterexample among all the inputs whose sequences are no longer than this.
    ShortInputs {
        len: u32,
        ascii: bool,
        work: u64,
    },
    /// Mutates inputs whose sequences are no longer than this. It goes on from where the last such stage stopped.
    Fuzz {
        len: usize,
        work: u64,
    },
    /// Turns one comparison of a run after another. It too goes on from where it stopped.
    Steer {
        work: u64,
    },
    /// The same up to so many times, for as long as that gets somewhere new.
    SteerOn {
        steps: u32,
        work: u64,
    },
    /// Tries small values in a formula that is too hard for the solver.
    GuessModel,
}

/// Where candidates for induction come from. Each family has those of the one before it too.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Family {
    /// The hints, the conditions that the program tests, and the polynomial equations found so far.
    Tests,
    /// The goal, with a loop's cursor in the place of its bound.
    Goal,
    /// What the loops test of cells and store in them.
    Cells,
}

pub(super) const PLAIN: Shape = Shape {
    modes: 0,
    paired_modes: 0,
    differences: false,
    remainders: true,
    octagons: false,
    bits: false,
};
pub(super) const LINEAR: Shape = Shape {
    differences: true,
    ..PLAIN
};
const FEW_PHASES: Shape = Shape { modes: 3, ..LINEAR };
const EASY_PHASES: Shape = Shape {
    modes: 4,
    remainders: false,
    ..LINEAR
};
const PHASES: Shape = Shape { modes: 8, ..LINEAR };
const OCTAGONS: Shape = Shape {
    modes: 14,
    octagons: true,
    ..LINEAR
};
const PAIRS: Shape = Shape {
    paired_modes: 5,
    bits: true,
    ..PHASES
};

const fn stage(name: &'static str, when: &'static [When], action: Action) -> Stage {
    Stage { name, when, action }
}

/// A program with more commands than this is [large](When::Large).
pub(super) const LARGE: usize = 250;

/// These come before a program's loops are even looked at, which for a large one takes much of the budget.
#[rustfmt::skip]
pub(super) const FIRST: &[Stage] = &[
    stage("early fuzzing",         &[Large, Sequences], Fuzz { len: 8, work: 1500 }),
    stage("early steering",        &[Large, Sequences], SteerOn { steps: 6, work: 2000 }),
];

/// Most specs are true, so the kernel's query comes first.
#[rustfmt::skip]
pub(super) const WITHOUT_LOOPS: &[Stage] = &[
    stage("proof",                 &[NoSequences], Direct { work: 8000 }),
    stage("quick proof",           &[Sequences],   Direct { work: 1200 }),
    stage("quick model",           &[Sequences],   Unroll { rounds: 0, work: 300 }),
    stage("inputs of 4",           &[Sequences],   ShortInputs { len: 4, ascii: true, work: 500 }),
    stage("fuzzing",               &[Sequences],   Fuzz { len: 8, work: 1500 }),
    stage("steering",              &[Sequences],   Steer { work: 1500 }),
    stage("proof of many scans",   &[Large, Sequences], Direct { work: 5000 }),
    stage("longer fuzzing",        &[Sequences],   Fuzz { len: 80, work: 1000 }),
    stage("inputs of 8",           &[Sequences],   ShortInputs { len: 8, ascii: true, work: 3000 }),
    stage("any bytes",             &[Sequences],   ShortInputs { len: 4, ascii: false, work: 1500 }),
    stage("long proof",            &[Sequences],   Direct { work: 8000 }),
    stage("more fuzzing",          &[Sequences],   Fuzz { len: 80, work: 1500 }),
    stage("more steering",         &[Sequences],   Steer { work: 3000 }),
    stage("inputs of 20",          &[Sequences],   ShortInputs { len: 20, ascii: true, work: 2000 }),
    stage("inputs of 40",          &[Sequences],   ShortInputs { len: 40, ascii: true, work: 3000 }),
    stage("model",                 &[],            Unroll { rounds: 0, work: 7000 }),
    stage("guessed model",         &[],            GuessModel),
];

#[rustfmt::skip]
pub(super) const WITH_LOOPS: &[Stage] = &[
    stage("small runs",            &[],            Sample { runs: 6, draw: Draw::Small(7), edges: 10 }),
    stage("wild runs",             &[],            Sample { runs: 4, draw: Draw::Wild, edges: 10 }),
    stage("runs on cells",         &[Cells],       Sample { runs: 24, draw: Draw::Cells, edges: 24 }),
    stage("hints",                 &[Hints],       Induct { family: Family::Tests, work: 4000 }),
    stage("narrow guard",          &[NoVisits],    Exhaust { depths: &[4, 12], work: 5000 }),
    stage("solved runs",           &[],            SampleBySolver),
    stage("modular equations",     &[],            ModularEquations),
    // It is far cheaper to lose a false guess to a run than to the solver.
    stage("runs for products",     &[Products],    Sample { runs: 14, draw: Draw::Small(40), edges: 12 }),
    stage("more for products",     &[Products],    Sample { runs: 3, draw: Draw::Small(40), edges: 70 }),
    stage("low polynomials",       &[Products, NoSequences], Polynomials { degrees: &[2, 3, 4] }),
    stage("products by induction", &[Products, NoCells], Induct { family: Family::Tests, work: 2500 }),
    stage("one round",             &[Cells],       Unroll { rounds: 1, work: 100 }),
    stage("goal on cells",         &[Cells],       Induct { family: Family::Goal, work: 2000 }),
    stage("inputs of 4",           &[Sequences],   ShortInputs { len: 4, ascii: true, work: 500 }),
    stage("quick fuzzing",         &[Sequences],   Fuzz { len: 8, work: 600 }),
    stage("steering",              &[Sequences],   Steer { work: 1200 }),
    stage("runs around a cell",    &[SpecialCell], Sample { runs: 24, draw: Draw::Wild, edges: 10 }),
    stage("around a cell",         &[SpecialCell], InferAroundCell { work: 1500 }),
    stage("every cell",            &[Cells],       Induct { family: Family::Cells, work: 4000 }),
    stage("fuzzing",               &[Sequences],   Fuzz { len: 80, work: 1200 }),
    stage("equations and bounds",  &[],            Infer { shape: PLAIN, work: 1000 }),
    stage("inputs of 8",           &[Sequences],   ShortInputs { len: 8, ascii: true, work: 3000 }),
    stage("more steering",         &[Sequences],   Steer { work: 4000 }),
    stage("more runs",             &[],            Sample { runs: 12, draw: Draw::Wild, edges: 16 }),
    stage("differences",           &[],            Infer { shape: LINEAR, work: 1500 }),
    stage("two rounds",            &[],            Unroll { rounds: 2, work: 200 }),
    stage("runs of 70",            &[],            Sample { runs: 16, draw: Draw::Wild, edges: 70 }),
    stage("bounded loops",         &[ShortRuns, NoProducts, NoCells], UnrollPastLongest { work: 1500 }),
    stage("goal on numbers",       &[NoCells],     Induct { family: Family::Goal, work: 6000 }),
    stage("on top of lemmas",      &[],            InferWithLemmas { shape: LINEAR, work: 1500 }),
    stage("products of cells",     &[Products, Sequences], Polynomials { degrees: &[2, 3] }),
    stage("high polynomials",      &[Products],    Polynomials { degrees: &[6] }),
    stage("easy phases",           &[],            Infer { shape: EASY_PHASES, work: 700 }),
    stage("few phases",            &[],            Infer { shape: FEW_PHASES, work: 1000 }),
    stage("steps",                 &[],            InferWithStepFacts { work: 1500 }),
    stage("leads",                 &[],            FollowLeads { edges: 20_000 }),
    stage("a long run",            &[],            Sample { runs: 1, draw: Draw::Wild, edges: 21_000 }),
    stage("a large input",         &[Inputs, NoCells], Sample { runs: 1, draw: Draw::Large, edges: 8000 }),
    stage("quick Spacer",          &[],            Spacer { work: 300 }),
    stage("9 rounds",              &[],            Unroll { rounds: 9, work: 300 }),
    stage("any bytes",             &[Sequences],   ShortInputs { len: 4, ascii: false, work: 800 }),
    stage("inputs of 20",          &[Sequences],   ShortInputs { len: 20, ascii: true, work: 1500 }),
    stage("more fuzzing",          &[Sequences],   Fuzz { len: 80, work: 1500 }),
    stage("short loops",           &[ShortRuns],   Exhaust { depths: &[4, 12], work: 4000 }),
    stage("bits",                  &[Bits],        InferWithBitFacts { work: 1500 }),
    stage("hidden polynomials",    &[NoProducts],  Polynomials { degrees: &[2, 4] }),
    stage("phases",                &[],            Infer { shape: PHASES, work: 2000 }),
    stage("runs of 600",           &[],            Sample { runs: 12, draw: Draw::Wild, edges: 600 }),
    stage("34 rounds",             &[],            Unroll { rounds: 34, work: 1200 }),
    stage("inputs of 40",          &[Sequences],   ShortInputs { len: 40, ascii: true, work: 2000 }),
    stage("longer leads",          &[],            FollowLeads { edges: 70_000 }),
    stage("Spacer",                &[],            Spacer { work: 1500 }),
    stage("plain Spacer",          &[NoCells, NoProducts], PlainSpacer { work: 2500 }),
    stage("runs of 12,000",        &[],            Sample { runs: 12, draw: Draw::Wild, edges: 12_000 }),
    stage("octagons",              &[],            Infer { shape: OCTAGONS, work: 2500 }),
    stage("130 rounds",            &[],            Unroll { rounds: 130, work: 2000 }),
    stage("pairs of phases",       &[],            Infer { shape: PAIRS, work: 2500 }),
    stage("long Spacer",           &[NoProducts],  Spacer { work: 4000 }),
    stage("longest leads",         &[],            FollowLeads { edges: 1_100_000 }),
    stage("1,030 rounds",          &[],            Unroll { rounds: 1030, work: 3000 }),
];

#[test]
fn each_stage_has_a_name_of_its_own() {
    for stages in [FIRST, WITHOUT_LOOPS, WITH_LOOPS] {
        let names = std::collections::BTreeSet::from_iter(stages.iter().map(|stage| stage.name));
        assert_eq!(names.len(), stages.len());
    }
}
