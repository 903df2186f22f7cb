//! A `while` or a `loop` that only moves a cursor over cells. Like a `for` that only searches, it has a closed form.

use super::Lowerer;
use super::code::{Stmt, program};
use super::site::{self, SiteKind};
use super::variables::machine_of;
use prhl_core::frontend::{Execution, SymbolicState};
use prhl_core::{Cmd, Op, Sort, Term};

/// The rounds of a loop that neither leave it nor panic.
pub struct Rounds {
    /// The states in which they end.
    pub states: Vec<SymbolicState>,
    /// The condition, at its start, that a round is one of them.
    pub goes_on: Term,
    /// The variables from before the loop that they change.
    pub changed: Vec<Term>,
    /// Whether any round can leave the loop, other than by a panic.
    pub exits: bool,
    pub chooses: bool,
}

impl Rounds {
    /// `variables` is how many there were before the loop. `None` if the body has a loop, or if a choice decides whether
    /// a round goes on. One that decides nothing, such as for a message, does not matter.
    pub fn of(cx: &Lowerer, body: &[Stmt], variables: usize) -> Option<Rounds> {
        let (round, exits) = program(body);
        if round.has_loop() {
            return None;
        }
        let run = Execution::new(&round, 0, &[]);
        let mut states = run.finished;
        states.retain(|state| {
            let is_lowered = |flag| state.value(flag).as_bool() == Some(false);
            exits.iter().all(is_lowered)
        });
        let mut changed = cx.variables.assigned_among(&round, variables);
        changed.retain(|var| states.iter().any(|state| state.value(var) != *var));
        let goes_on = Term::any(states.iter().map(SymbolicState::guard));
        let mut choices = run.choices.iter();
        if choices.any(|choice| goes_on.mentions(&choice.symbol)) {
            return None;
        }
        Some(Rounds {
            states,
            goes_on,
            changed,
            exits: !exits.is_empty(),
            chooses: !run.choices.is_empty(),
        })
    }
}

/// Moves the cursor to the first round that does not go on, if the loop is a scan. `holds` is its test, at a round's start.
pub fn skip_ahead(cx: &mut Lowerer, holds: &Term, body: &[Stmt], variables: usize) -> Option<()> {
    let rounds = Rounds::of(cx, body, variables)?;
    let ([cursor], [state]) = (&rounds.changed[..], &rounds.states[..]) else {
        return None;
    };
    let ty = machine_of(cursor.sort()).filter(|ty| ty.sort() == *cursor.sort())?;
    let goes_on = holds.and(&rounds.goes_on);
    let is_array = |var: &Term| matches!(var.sort(), Sort::Array(_));
    if !goes_on.free_vars().iter().any(is_array) {
        return None;
    }
    let moves_by = |step| state.value(cursor) == cursor.plus(step).wrap(ty);
    let is_upwards = moves_by(1);
    if !is_upwards && !moves_by(-1) {
        return None;
    }
    // The cursor stays short of a value of its own type, so it does not wrap.
    let mut conjuncts = goes_on.conjuncts().into_iter();
    let bound = conjuncts.find_map(|conjunct| strict_bound(&conjunct, cursor, is_upwards))?;
    let index = cx.variables.add("index", Sort::INT);
    let stops_at = |place: &Term| goes_on.not().replace(cursor, place);
    let (end, count) = if is_upwards {
        let end = Term::first(&index, cursor, &bound, &stops_at(&index)).greatest(cursor);
        (end.clone(), end.sub(cursor))
    } else {
        let (zero, room) = (Term::int(0), cursor.sub(&bound));
        let count = Term::first(&index, &zero, &room, &stops_at(&cursor.sub(&index)));
        let count = count.greatest(&zero);
        (cursor.sub(&count).wrap(ty), count)
    };
    let last = holds
        .replace(cursor, &end)
        .ite(&Term::int(1), &Term::int(0));
    site::note_on_loop(cx, &Term::bool(true), SiteKind::Rounds(count.add(&last)));
    cx.emit(Cmd::assign(cursor, &end));
    Some(())
}

/// What a condition says that the cursor is below, or else above, if that is fixed and of the cursor's type.
fn strict_bound(condition: &Term, cursor: &Term, is_upwards: bool) -> Option<Term> {
    let (Op::Not, [inner]) = (condition.op(), condition.args()) else {
        return None;
    };
    let (Op::Le, [greater, lesser]) = (inner.op(), inner.args()) else {
        return None;
    };
    let (own, bound) = if is_upwards {
        (lesser, greater)
    } else {
        (greater, lesser)
    };
    let is_bound = own == cursor && !bound.mentions(cursor) && cursor.sort().includes(bound.sort());
    is_bound.then(|| bound.clone())
}
