//! Rewrites a condition as few and as plain comparisons as will do.

use crate::language::{Evaluator, Int, Op, State, Term, TermMap, TermSet, has};
use crate::solver::poly::Poly;
use crate::solver::{Answer, Fault, Solver};

const EFFORT: u64 = 400_000;
const MAX_CUBES: usize = 24;

/// A conjunction of comparisons and their negations.
pub(super) type Cube = Vec<Term>;

pub(super) struct Rewriter<'a> {
    pub solver: &'a mut Solver,
    /// The variables that may be mentioned, in the order in which they read best.
    pub inputs: &'a [Term],
    pub usable: &'a dyn Fn(&Term) -> bool,
}

impl Rewriter<'_> {
    pub fn implies(&mut self, stronger: &Term, weaker: &Term) -> Result<bool, Fault> {
        Ok(matches!(
            self.solver.solve(&stronger.and(&weaker.not()), EFFORT)?,
            Answer::Unsat
        ))
    }

    /// Cubes of usable comparisons whose disjunction follows from `formula`, and whether it implies the formula for
    /// some values of the variables that are not usable. `None` if it would take too many.
    pub fn cover(&mut self, formula: &Term) -> Result<Option<(Vec<Cube>, bool)>, Fault> {
        let (mut cubes, mut exact) = (Vec::<Cube>::new(), true);
        loop {
            let model = match self
                .solver
                .solve(&formula.and(&any(&cubes).not()), EFFORT)?
            {
                Answer::Unsat => break,
                Answer::Sat(model) if cubes.len() < MAX_CUBES => model,
                _ => return Ok(None),
            };
            let Some(mut cube) = implicant(formula, &model) else {
                return Ok(None);
            };
            cube.retain(|literal| (self.usable)(literal));
            let hidden =
                |var: &Term| !self.inputs.contains(var) || (var.is_bool() && !(self.usable)(var));
            let target = formula
                .map_vars(&|var| hidden(var).then(|| model.get(var).term()))
                .or(&any(&cubes));
            if self.implies(&Term::all(cube.clone()), &target)? {
                cubes.push(self.shortened(cube, &target)?);
            } else {
                exact = false;
                cubes.push(self.tidied(cube)?);
            }
        }
        for at in (0..cubes.len()).rev() {
            let own = cubes.remove(at);
            if !self.implies(&Term::all(own.clone()), &any(&cubes))? {
                cubes.insert(at, own);
            }
        }
        // Now that all are known, one may be widened into the others.
        let whole = any(&cubes);
        let mut cubes = cubes
            .into_iter()
            .map(|cube| self.shortened(cube, &whole))
            .collect::<Result<Vec<_>, _>>()?;
        cubes.sort_by_cached_key(|cube| {
            (
                cube.len(),
                cube.iter()
                    .map(|literal| (self.rank(literal), literal.to_string()))
                    .collect::<Vec<_>>(),
            )
        });
        cubes.dedup();
        Ok(Some((cubes, exact)))
    }

    /// An equivalent cube with nothing to spare.
    pub fn tidied(&mut self, cube: Cube) -> Result<Cube, Fault> {
        let whole = Term::all(cube.clone());
        self.shortened(cube, &whole)
    }

    /// A cube that follows from this one and still implies `target`, with no wrap or literal that it can do without.
    fn shortened(&mut self, mut cube: Cube, target: &Term) -> Result<Cube, Fault> {
        for at in 0..cube.len() {
            let mut bare = cube.clone();
            bare[at] = cube[at].without_wraps();
            if bare != cube
                && self.implies(&Term::all(cube.clone()), &bare[at])?
                && self.implies(&Term::all(bare.clone()), target)?
            {
                cube = bare;
            }
        }
        cube = cube.iter().map(|literal| self.plain(literal)).collect();
        cube.sort_by_cached_key(|literal| (literal.size(), literal.to_string()));
        cube.dedup();
        for at in (0..cube.len()).rev() {
            let literal = cube.remove(at);
            if !self.implies(&Term::all(cube.clone()), target)? {
                cube.insert(at, literal);
            }
        }
        // A cell can be read only after its index is known to be in bounds.
        cube.sort_by_key(|literal| (literal.has(has::FUNCTION), self.rank(literal)));
        Ok(cube)
    }

    fn rank(&self, term: &Term) -> usize {
        term.free_vars()
            .iter()
            .filter_map(|var| self.inputs.iter().position(|input| input == var))
            .min()
            .unwrap_or(0)
    }

    /// A comparison with no subtraction in it, and its constant on the right.
    fn plain(&self, literal: &Term) -> Term {
        let (atom, holds) = if *literal.op() == Op::Not {
            (literal.not(), false)
        } else {
            (literal.clone(), true)
        };
        let difference = match (atom.op(), atom.args()) {
            (Op::Le, [_, search]) if *search.op() == Op::First => return literal.clone(),
            (Op::Le, [a, b]) if !holds => Poly::of(&b.plus(1).sub(a)),
            (Op::Le | Op::Eq, [a, b]) if a.is_number() => Poly::of(&a.sub(b)),
            _ => return literal.clone(),
        };
        let (left, right, constant) = difference.written_sides(&|term| self.rank(term));
        let (lone_left, lone_right) = (right.as_int().is_some(), left.as_int().is_some());
        let plain = match atom.op() {
            Op::Eq if lone_right || (!lone_left && self.rank(&right) < self.rank(&left)) => right
                .equals(&left.offset(constant))
                .equals(&Term::bool(holds)),
            Op::Eq => left
                .equals(&right.offset(-&constant))
                .equals(&Term::bool(holds)),
            _ if lone_left || lone_right => {
                if lone_left {
                    left.at_most(&Term::int(-&constant))
                } else {
                    Term::int(constant).at_most(&right)
                }
            }
            _ if constant == Int::ONE => left.below(&right),
            _ if constant.is_negative() => left.at_most(&right.offset(-&constant)),
            _ => left.offset(constant).at_most(&right),
        };
        // A literal that the user wrote with a constant reads best as it is.
        if plain.size() + 1 >= literal.size()
            && atom.args().iter().any(|side| side.as_int().is_some())
        {
            literal.clone()
        } else {
            plain
        }
    }
}

pub(super) fn any(cubes: &[Cube]) -> Term {
    Term::any(cubes.iter().map(|cube| Term::all(cube.clone())))
}

/// The disjunction, with what all its cubes share taken out.
pub(super) fn factored(
    cubes: &[Cube],
    join: fn(Vec<Term>) -> Term,
    split: fn(Vec<Term>) -> Term,
) -> Term {
    let shared: Vec<Term> = cubes
        .first()
        .into_iter()
        .flatten()
        .filter(|literal| cubes.iter().all(|cube| cube.contains(literal)))
        .cloned()
        .collect();
    let rest = cubes
        .iter()
        .map(|cube| {
            join(
                cube.iter()
                    .filter(|literal| !shared.contains(literal))
                    .cloned()
                    .collect(),
            )
        })
        .collect();
    join([shared, vec![split(rest)]].concat())
}

/// Comparisons that are true in a model, and together imply the formula.
fn implicant(formula: &Term, model: &State) -> Option<Cube> {
    let (mut evaluator, mut pending, mut seen, mut cube) = (
        Evaluator::new(model.clone()),
        vec![formula.clone()],
        TermSet::default(),
        Vec::new(),
    );
    let mut decided = TermMap::default();
    while let Some(term) = pending.pop() {
        if !seen.insert(term.clone()) {
            continue;
        }
        let holds = evaluator.holds(&term)?;
        match (term.op(), term.args()) {
            (Op::Bool(_), _) => {}
            (Op::And | Op::Or, [a, b]) if holds == (*term.op() == Op::Or) => {
                pending.push(if evaluator.holds(a)? == holds { a } else { b }.clone())
            }
            (Op::Ite, [condition, a, b]) => pending.extend(
                [condition, if evaluator.holds(condition)? { a } else { b }].map(Term::clone),
            ),
            (Op::Not | Op::And | Op::Or | Op::Implies | Op::Eq, args) if args[0].is_bool() => {
                pending.extend_from_slice(args)
            }
            _ => cube.push(
                resolved(&term, &mut evaluator, &mut pending, &mut decided)?
                    .equals(&Term::bool(holds)),
            ),
        }
    }
    Some(cube.iter().flat_map(Term::conjuncts).collect())
}

/// A term with each conditional value replaced by the one that the model takes. The conditions are added to `pending`.
fn resolved(
    term: &Term,
    model: &mut Evaluator,
    pending: &mut Vec<Term>,
    done: &mut TermMap<Term>,
) -> Option<Term> {
    if !term.has(has::ITE) || !term.binds().is_empty() {
        return Some(term.clone());
    }
    if let Some(result) = done.get(term) {
        return Some(result.clone());
    }
    let result = match (term.op(), term.args()) {
        (Op::Ite, [condition, a, b]) => {
            pending.push(condition.clone());
            resolved(
                if model.holds(condition)? { a } else { b },
                model,
                pending,
                done,
            )?
        }
        (_, args) => term.with_args(
            args.iter()
                .map(|arg| resolved(arg, model, pending, done))
                .collect::<Option<_>>()?,
        ),
    };
    done.insert(term.clone(), result.clone());
    Some(result)
}
