//! Runs a program on one input, and notes each comparison that depends on the input as a condition on it.
//!
//! Beside each value goes its shadow, the term over the inputs that gave it. An index is taken as it is in this run, so
//! the conditions only suggest how to get another.

use crate::language::{
    Cmd, Evaluator, Int, Kind, Op, Sort, State, Term, TermMap, Triple, Value, arithmetic, work,
};

/// The work of evaluating one operator.
const STEP_WORK: u64 = 4;
/// A shadow that is larger than this is dropped.
const MAX_SHADOW: u32 = 20_000;

/// The shadows of cells of constant arrays, by the array and the index. They are costly to build.
pub(super) type Tables = std::collections::BTreeMap<(Term, Term), Term>;

/// A comparison that a run made.
pub(super) struct Decision {
    /// Which one it was, with the result in its lowest bit.
    pub key: u64,
    /// What the inputs must satisfy to give that result here.
    pub condition: Term,
}

pub(super) struct Path {
    pub decisions: Vec<Decision>,
    /// The variable that stands for each choice in the conditions, and its value.
    pub choices: Vec<(Term, Value)>,
    /// Whether the run ended in the postcondition, from a state in which the precondition was false.
    pub refutes: bool,
}

#[derive(Clone)]
struct Shadowed {
    value: Value,
    /// `None` if it does not depend on the inputs.
    shadow: Option<Term>,
}

impl Shadowed {
    fn plain(value: Value) -> Shadowed {
        Shadowed {
            value,
            shadow: None,
        }
    }

    fn new(value: Value, shadow: Term) -> Shadowed {
        let is_of_use = !shadow.is_constant() && shadow.size() <= MAX_SHADOW;
        Shadowed {
            value,
            shadow: is_of_use.then_some(shadow),
        }
    }

    fn term(&self) -> Term {
        self.shadow.clone().unwrap_or_else(|| self.value.term())
    }
}

struct Runner<'a> {
    /// It stays in the initial state.
    inputs: Evaluator,
    /// The variables that have been assigned or bound. Any other is an input.
    assigned: TermMap<Shadowed>,
    /// The values in this state of the terms without bound variables, and of those with.
    known: [TermMap<Shadowed>; 2],
    planned: &'a [Value],
    tables: &'a mut Tables,
    next_fresh: u32,
    /// The count of work at which it gives up.
    deadline: u64,
    path: Path,
}

/// Runs with at most `effort` work, making the `planned` choices first.
pub(super) fn follow(
    triple: &Triple,
    initial: &State,
    planned: &[Value],
    tables: &mut Tables,
    effort: u64,
) -> Path {
    let in_spec = triple.pre.next_fresh().max(triple.post.next_fresh());
    let mut runner = Runner {
        inputs: Evaluator::new(initial.clone()),
        assigned: TermMap::default(),
        known: Default::default(),
        planned,
        tables,
        next_fresh: in_spec.max(triple.program.next_fresh()),
        deadline: work::done() + effort,
        path: Path {
            decisions: Vec::new(),
            choices: Vec::new(),
            refutes: false,
        },
    };
    if runner.run(&triple.program).is_some() && runner.truth(&triple.post) == Some(true) {
        runner.assigned.clear();
        runner.known = Default::default();
        runner.path.refutes = runner.truth(&triple.pre) == Some(false);
    }
    runner.path
}

impl Runner<'_> {
    /// `None` if the run does not get to the end.
    fn run(&mut self, program: &Cmd) -> Option<()> {
        for cmd in program.parts() {
            work::add(work::COMMAND);
            match cmd.kind() {
                Kind::If(..) if cmd.is_inert() => {}
                Kind::Assign(var, term) => {
                    let value = self.value(term)?;
                    self.assign(var, value);
                }
                Kind::Havoc(var) => {
                    let value = self.choose(var.sort());
                    self.assign(var, value);
                }
                Kind::Assume(condition) => self.truth(condition)?.then_some(())?,
                Kind::If(condition, yes, no) => {
                    let holds = self.truth(condition)?;
                    self.run(if holds { yes } else { no })?;
                }
                Kind::Either(left, right) => {
                    let choice = self.choose(&Sort::Bool);
                    let is_left = self.decide(&choice.term(), choice).value.is_true();
                    self.run(if is_left { left } else { right })?;
                }
                Kind::While(condition, body) => {
                    while self.truth(condition)? {
                        self.run(body)?;
                    }
                }
                Kind::Seq(_) => unreachable!("sequences are flat"),
            }
        }
        Some(())
    }

    fn choose(&mut self, sort: &Sort) -> Shadowed {
        let planned = self.planned.get(self.path.choices.len());
        let planned = planned.filter(|value| value.belongs_to(sort)).cloned();
        let value = planned.unwrap_or_else(|| Value::default_of(sort));
        let symbol = Term::fresh(&mut self.next_fresh, sort.clone());
        self.path.choices.push((symbol.clone(), value.clone()));
        Shadowed::new(value, symbol)
    }

    fn assign(&mut self, var: &Term, value: Shadowed) {
        // Clearing a map takes as long as it has ever been large.
        self.known[1] = TermMap::default();
        if var.open_bits() == 0 {
            self.known[0] = TermMap::default();
        }
        self.assigned.insert(var.clone(), value);
    }

    fn truth(&mut self, term: &Term) -> Option<bool> {
        Some(self.value(term)?.value.is_true())
    }

    /// Notes a truth value that depends on the inputs, which is then taken as it is.
    fn decide(&mut self, test: &Term, result: Shadowed) -> Shadowed {
        let holds = result.value.is_true();
        if let Some(shadow) = result.shadow {
            self.path.decisions.push(Decision {
                key: test.digest() << 1 | u64::from(holds),
                condition: if holds { shadow } else { shadow.not() },
            });
        }
        Shadowed::plain(result.value)
    }

    fn value(&mut self, term: &Term) -> Option<Shadowed> {
        work::add(STEP_WORK);
        if work::done() > self.deadline {
            return None;
        }
        match term.op() {
            Op::Int(n) => return Some(Shadowed::plain(Value::Int(n.clone()))),
            Op::Bool(holds) => return Some(Shadowed::plain(Value::Bool(*holds))),
            _ => {}
        }
        let kind = usize::from(term.open_bits() != 0);
        if let Some(known) = self.known[kind].get(term) {
            return Some(known.clone());
        }
        let mut result = self.compute(term)?;
        if term.is_bool() {
            result = self.decide(term, result);
        }
        self.known[kind].insert(term.clone(), result.clone());
        Some(result)
    }

    fn compute(&mut self, term: &Term) -> Option<Shadowed> {
        let truth = |holds| Some(Shadowed::plain(Value::Bool(holds)));
        match (term.op(), term.args()) {
            (Op::Var(_), _) => Some(match self.assigned.get(term) {
                Some(value) => value.clone(),
                None => Shadowed::new(self.inputs.state().get(term), term.clone()),
            }),
            (Op::Store, _) if term.is_constant() => self.inputs.eval(term).map(Shadowed::plain),
            (Op::Not, [a]) => truth(!self.truth(a)?),
            (Op::And, [a, b]) => truth(self.truth(a)? && self.truth(b)?),
            (Op::Or, [a, b]) => truth(self.truth(a)? || self.truth(b)?),
            (Op::Implies, [a, b]) => truth(!self.truth(a)? || self.truth(b)?),
            (Op::Ite, [condition, a, b]) => {
                let branch = if self.truth(condition)? { a } else { b };
                self.value(branch)
            }
            (Op::Select, [array, index]) => self.cell(array, index),
            (Op::Store, [array, index, cell]) => self.stored(array, index, cell),
            (Op::First, _) => self.search(term),
            (Op::Fold, _) => self.fold(term),
            (Op::Forall | Op::Exists, _) => None,
            _ => self.operation(term),
        }
    }

    fn cell(&mut self, array: &Term, index: &Term) -> Option<Shadowed> {
        let (cells, at) = (self.value(array)?, self.value(index)?);
        let value = cells.value.select(&at.value.int());
        Some(match (cells.shadow, at.shadow) {
            (Some(cells), _) => Shadowed::new(value, cells.select(&at.value.term())),
            // A table of constants is a function of its index.
            (None, Some(at)) if array.is_constant() => {
                let known = self.tables.entry((array.clone(), at.clone()));
                Shadowed::new(value, known.or_insert_with(|| array.select(&at)).clone())
            }
            (None, _) => Shadowed::plain(value),
        })
    }

    fn stored(&mut self, array: &Term, index: &Term, cell: &Term) -> Option<Shadowed> {
        let (cells, at, cell) = (
            self.value(array)?,
            self.value(index)?.value,
            self.value(cell)?,
        );
        let mut value = cells.value.clone();
        value.set(&[at.int()], cell.value.clone());
        if cells.shadow.is_none() && cell.shadow.is_none() {
            return Some(Shadowed::plain(value));
        }
        Some(Shadowed::new(
            value,
            cells.term().store(&at.term(), &cell.term()),
        ))
    }

    fn operation(&mut self, term: &Term) -> Option<Shadowed> {
        let mut operands = Vec::new();
        for arg in term.args() {
            operands.push(self.value(arg)?);
        }
        let value = match (term.op(), &operands[..]) {
            (Op::Eq, [a, b]) => Value::Bool(a.value == b.value),
            (Op::Le, [a, b]) => Value::Bool(a.value.int() <= b.value.int()),
            (Op::Wrap(ty), [a]) => Value::Int(ty.wrap(&a.value.int())),
            (op @ (Op::Add | Op::Sub | Op::Min | Op::Max), [a, b]) => {
                Value::Int(arithmetic(op, &a.value.int(), &b.value.int()))
            }
            _ => {
                let constants = operands.iter().map(|operand| operand.value.term());
                self.inputs.eval(&term.with_args(constants.collect()))?
            }
        };
        // An unknown function is given one value for all its arguments.
        if let Op::Apply(name) = term.op() {
            return Some(Shadowed::new(
                value,
                Term::apply(name, Vec::new(), term.sort().clone()),
            ));
        }
        if *term.op() == Op::Window || operands.iter().all(|operand| operand.shadow.is_none()) {
            return Some(Shadowed::plain(value));
        }
        let shadows = operands.iter().map(Shadowed::term);
        Some(Shadowed::new(value, term.with_args(shadows.collect())))
    }

    /// Whether a search or a fold has an index left.
    fn goes_on(&mut self, binder: &Term, at: &Int, high: &Shadowed) -> bool {
        let holds = Value::Bool(*at < high.value.int());
        let result = match &high.shadow {
            Some(high) => Shadowed::new(holds, Term::int(at.clone()).below(high)),
            None => Shadowed::plain(holds),
        };
        self.decide(binder, result).value.is_true()
    }

    /// The value of a term while a variable is bound.
    fn with(
        &mut self,
        var: &Term,
        value: Shadowed,
        body: impl FnOnce(&mut Self) -> Option<Shadowed>,
    ) -> Option<Shadowed> {
        let outer = self.assigned.get(var).cloned();
        self.assign(var, value);
        let result = body(self);
        if let Some(outer) = outer {
            self.assign(var, outer);
        }
        result
    }

    fn search(&mut self, search: &Term) -> Option<Shadowed> {
        let [index, low, high, found] = search.args() else {
            unreachable!("a search has four operands")
        };
        let (mut at, high) = (self.value(low)?.value.int(), self.value(high)?);
        while self.goes_on(search, &at, &high) {
            let here = Shadowed::plain(Value::Int(at.clone()));
            if self
                .with(index, here.clone(), |this| this.value(found))?
                .value
                .is_true()
            {
                return Some(here);
            }
            at = &at + &Int::ONE;
        }
        Some(high)
    }

    fn fold(&mut self, fold: &Term) -> Option<Shadowed> {
        let [index, total, low, high, init, step] = fold.args() else {
            unreachable!("a fold has six operands")
        };
        let (mut at, high) = (self.value(low)?.value.int(), self.value(high)?);
        let mut result = self.value(init)?;
        while self.goes_on(fold, &at, &high) {
            let next = |this: &mut Self| this.with(total, result, |this| this.value(step));
            result = self.with(index, Shadowed::plain(Value::Int(at.clone())), next)?;
            at = &at + &Int::ONE;
        }
        Some(result)
    }
}
