//! Weakest preconditions: the states from which a program can end in an assertion.

use crate::kernel::Execution;
use crate::language::{Cmd, Kind, Sort, Term};

/// The paper's `wpr(C, Q)`, which is true exactly in the states from which `program` can end with `post` true.
///
/// A loop becomes the appendix's formula, which codes the states at its head with Gödel's [`beta`]. That shows the
/// assertions to be expressive enough, but no solver can use it. `None` if a loop, or what follows it, has a variable
/// that does not range over the naturals.
pub fn wpr(program: &Cmd, post: &Term) -> Option<Term> {
    Some(match program.kind() {
        Kind::Seq(parts) => parts
            .iter()
            .rev()
            .try_fold(post.clone(), |post, part| wpr(part, &post))?,
        Kind::Assign(var, value) => post.replace(var, value),
        Kind::Either(left, right) => wpr(left, post)?.or(&wpr(right, post)?),
        Kind::While(condition, body) => while_formula(program, condition, body, post)?,
        Kind::If(condition, yes, no) => condition
            .and(&wpr(yes, post)?)
            .or(&condition.not().and(&wpr(no, post)?)),
        Kind::Assume(condition) => condition.and(post),
        Kind::Havoc(var) => Term::exists(std::slice::from_ref(var), post),
    })
}

/// Gödel's β function, `n % (1 + (1 + index) * m)`. Any finite sequence is its values for some `n` and `m`.
pub fn beta(n: &Term, m: &Term, index: &Term) -> Term {
    n.rem(&index.plus(1).mul(m).plus(1))
}

/// `∃k m n (F ∧ S ∧ T)`: `n` and `m` code `k + 1` states, of which the first is this one (`F`), each but the last
/// passes the test and can reach the next (`S`), and the last fails the test and satisfies `post` (`T`).
///
/// β is a function, so its values stand where the paper quantifies over `y`, `y'` and `y'''`.
fn while_formula(program: &Cmd, condition: &Term, body: &Cmd, post: &Term) -> Option<Term> {
    let mut vars = program.vars();
    vars.extend(
        post.free_vars()
            .into_iter()
            .filter(|var| !program.vars().contains(var)),
    );
    if vars.iter().any(|var| *var.sort() != Sort::NAT) {
        return None;
    }
    let mut next = program.next_fresh().max(post.next_fresh());
    let [k, m, n, i] = [(); 4].map(|()| Term::fresh(&mut next, Sort::NAT));
    let state = |index: &Term| -> Vec<(Term, Term)> {
        let start = index.mul(&Term::int(vars.len()));
        vars.iter()
            .zip(0..)
            .map(|(var, at)| (var.clone(), beta(&n, &m, &start.plus(at))))
            .collect()
    };
    let is =
        |state: Vec<(Term, Term)>| Term::all(state.iter().map(|(var, value)| var.equals(value)));

    let first = is(state(&Term::int(0)));
    let round = condition
        .and(&wpr(body, &is(state(&i.plus(1))))?)
        .substitute(&state(&i));
    let steps = Term::every(&i, &Term::int(0), &k, &round);
    let last = condition.not().and(post).substitute(&state(&k));
    Some(Term::exists(
        &[k.clone(), m.clone(), n.clone()],
        &first.and(&steps).and(&last),
    ))
}

/// The precondition of the Block rule: the run can end in `post`, or a loop goes round more than `rounds` times.
///
/// Without loops it is equivalent to [`wpr`], but its size is linear in the program's.
pub fn block_wpr(program: &Cmd, rounds: u32, post: &Term) -> Term {
    let execution = Execution::new(program, rounds, &[post]);
    let symbols: Vec<Term> = execution
        .choices
        .iter()
        .map(|choice| choice.symbol.clone())
        .collect();
    Term::exists(&symbols, &execution.ends_in(post).or(&execution.overruns()))
}
