//! The program as a graph: a point for its entry and one for the start of each loop's body, joined by loop-free edges.
//!
//! Search reasons forwards. `[P] C [Q]` is valid exactly when no run from `¬P` reaches `Q`, so it looks for a fact at
//! each point that such runs keep, and that keeps them from `Q`. The fact's negation is the paper's assertion.

use super::problem::Problem;
use super::unrolling::COMMAND_WORK;
use crate::kernel::{Choice, Execution, SymbolicState};
use crate::language::{Cmd, Kind, Op, Term, TermSet, work};
use crate::solver::horn::{Clause, Horn};

/// Variables, each with a term that mentions none of them.
pub(super) type Equations = Vec<(Term, Term)>;

pub(super) struct Edge {
    pub to: usize,
    pub guard: Term,
    state: SymbolicState,
    /// The variables at the source that the guard fixes.
    pub pins: Equations,
    /// The target's variables that change, with their new values.
    pub updates: Vec<(Term, Term)>,
}

pub(super) struct Point {
    /// The loop, or for the entry the whole program.
    pub cmd: Cmd,
    /// The variables that the rest of the run depends on, and the inputs.
    pub vars: Vec<Term>,
    /// Those that the loop may change.
    pub changing: Vec<Term>,
    /// The variables that are always copies of others here, and so appear in nothing else at this point.
    pub copies: Equations,
    /// The loop's condition, or for the entry `¬P`.
    pub test: Term,
    /// What the user expects to be true here.
    pub hints: Vec<Term>,
    /// They exclude one another.
    pub edges: Vec<Edge>,
    pub choices: Vec<Choice>,
    /// When the run goes from here to what must not be reached.
    pub goal: Term,
    /// The conditions on what follows the loop, in terms of the state in which it ends.
    pub exit: Vec<Term>,
}

pub(super) struct System {
    /// The entry comes first, then the loops in the order of the text.
    pub points: Vec<Point>,
    /// `¬P`
    pub start: Term,
    /// The flags, none of which is raised wherever a loop's body starts.
    flags: Vec<Term>,
    /// The variables that nothing assigns.
    pub inputs: Vec<Term>,
    /// The inputs that only the spec and the code after the last loop look at.
    pub idle_inputs: Vec<Term>,
    /// The [`indexings`] of the program.
    pub indexings: Vec<((Term, usize), Term)>,
}

/// Each loop of a program, with what runs after it.
pub(super) fn loops(program: &Cmd) -> Vec<(Cmd, Cmd)> {
    fn collect(program: &Cmd, after: &[Cmd], found: &mut Vec<(Cmd, Cmd)>) {
        for (at, part) in program.parts().iter().enumerate() {
            if !part.has_loop() {
                continue;
            }
            let after = [&program.parts()[at + 1..], after].concat();
            match part.kind() {
                Kind::While(_, body) => {
                    found.push((part.clone(), Cmd::seq(after.clone())));
                    collect(body, &[std::slice::from_ref(part), &after].concat(), found);
                }
                Kind::Either(a, b) | Kind::If(_, a, b) => {
                    collect(a, &after, found);
                    collect(b, &after, found);
                }
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    collect(program, &[], &mut found);
    found
}

/// What runs from the start of a loop's body on.
pub(super) fn from_body(cmd: &Cmd, after: &Cmd) -> Cmd {
    let Kind::While(_, body) = cmd.kind() else {
        unreachable!("only a loop has a body")
    };
    Cmd::seq([body.clone(), cmd.clone(), after.clone()])
}

impl System {
    /// The program as it is written.
    pub fn plain(problem: &Problem) -> System {
        System::with(problem, &[], &|_, _| Vec::new(), u64::MAX).expect("it has no deadline")
    }

    /// `copies` are by loop. `pins` finds those of an edge from the entry, given `¬P` and its guard.
    /// `None` if the count of work passes the deadline.
    pub fn with(
        problem: &Problem,
        copies: &[Equations],
        pins: &dyn Fn(&Term, &Point) -> Equations,
        deadline: u64,
    ) -> Option<System> {
        // In a copy of the program, equal loops at different places can be told apart.
        let program = problem.triple.program.map(&mut |cmd| cmd);
        let (loops, assigned) = (loops(&program), program.assigned());
        let mut system = System {
            points: Vec::new(),
            start: problem.triple.pre.not(),
            flags: assigned
                .iter()
                .filter(|var| var.is_flag())
                .cloned()
                .collect(),
            inputs: Vec::new(),
            idle_inputs: Vec::new(),
            indexings: Vec::new(),
        };
        let mut entry = Point::new(
            problem,
            &loops,
            &program,
            &program,
            &SymbolicState::default(),
        );
        entry.test = system.start.clone();
        for at in 0..entry.edges.len() {
            let pins = pins(&system.start.and(&entry.edges[at].guard), &entry);
            let edge = &mut entry.edges[at];
            edge.guard = edge.guard.and(&conjunction(&pins));
            edge.pins = pins;
        }
        system.points.push(entry);
        for at in 0..loops.len() {
            if work::done() > deadline {
                return None;
            }
            let copies = copies.get(at).cloned().unwrap_or_default();
            system
                .points
                .push(system.loop_point(problem, &loops, at, copies));
        }
        system.find_live_variables();
        system.classify_variables(&assigned.into_iter().collect());
        system.indexings = indexings(system.points.iter().flat_map(Point::terms));
        Some(system)
    }

    fn loop_point(
        &self,
        problem: &Problem,
        loops: &[(Cmd, Cmd)],
        at: usize,
        copies: Equations,
    ) -> Point {
        let (cmd, after) = &loops[at];
        let mut start = SymbolicState::default();
        for flag in &self.flags {
            start.set(flag, Term::bool(false));
        }
        for (var, value) in &copies {
            start.set(var, value.clone());
        }
        let own = |claims: &[(usize, Term)]| -> Vec<Term> {
            let own = claims.iter().filter(|(site, _)| Some(*site) == cmd.site());
            own.map(|(_, claim)| start.value(claim)).collect()
        };
        let point = Point::new(problem, loops, cmd, &from_body(cmd, after), &start);
        let exit = Execution::from(start.clone(), after, 0, problem.next_fresh());
        work::add(COMMAND_WORK * exit.steps);
        Point {
            copies,
            test: start.value(cmd.terms()[0]),
            hints: own(&problem.hints),
            goal: point.goal.or(&Term::any(own(&problem.forbidden))),
            exit: vec![exit.ends_in(&problem.triple.post), exit.overruns()],
            ..point
        }
    }

    fn find_live_variables(&mut self) {
        let mut seen = Vec::new();
        for (at, point) in self.points.iter_mut().enumerate() {
            let mut own: TermSet = point
                .choices
                .iter()
                .map(|choice| choice.symbol.clone())
                .collect();
            let start = (at == 0).then_some(&self.start);
            let guards = point.edges.iter().map(|edge| &edge.guard);
            for term in start
                .into_iter()
                .chain(guards)
                .chain([&point.goal, &point.test])
                .chain(&point.hints)
            {
                term.collect_free(&mut own, &mut point.vars);
            }
            // A copy is stated in terms of its original, which must be known here for that.
            for (_, original) in &point.copies {
                original.collect_free(&mut own, &mut point.vars);
            }
            seen.push(own);
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for at in (0..self.points.len()).rev() {
                let mut found = Vec::new();
                for edge in &self.points[at].edges {
                    for var in &self.points[edge.to].vars {
                        edge.after(var).collect_free(&mut seen[at], &mut found);
                    }
                }
                grew |= !found.is_empty();
                self.points[at].vars.append(&mut found);
            }
        }
    }

    fn classify_variables(&mut self, assigned: &TermSet) {
        self.inputs = self.points[0].vars.clone();
        self.inputs.retain(|var| !assigned.contains(var));
        for point in &mut self.points[1..] {
            point.vars.retain(|var| assigned.contains(var));
            let in_loop = point.cmd.assigned();
            point.changing = point.vars.clone();
            point.changing.retain(|var| in_loop.contains(var));
            let mut inputs = self.inputs.clone();
            inputs.retain(|input| point.copies.iter().all(|(copy, _)| copy != input));
            point.vars.splice(0..0, inputs);
        }
        let vars: Vec<_> = self.points.iter().map(|point| point.vars.clone()).collect();
        let mut seen = TermSet::default();
        for edge in self.points.iter_mut().flat_map(|point| &mut point.edges) {
            edge.updates = vars[edge.to]
                .iter()
                .map(|var| (var.clone(), edge.after(var)))
                .collect();
            edge.updates.retain(|(var, value)| var != value);
            for term in edge.terms() {
                term.collect_free(&mut seen, &mut Vec::new());
            }
        }
        self.idle_inputs = self.inputs.clone();
        self.idle_inputs.retain(|var| !seen.contains(var));
    }

    /// Whether any guard, update or goal has one of these [kinds](crate::language::has) of operator.
    pub fn has(&self, kinds: u8) -> bool {
        let mut terms = self.points.iter().flat_map(Point::terms);
        self.start.has(kinds) || terms.any(|term| term.has(kinds))
    }

    /// What is known at each point before anything is inferred.
    pub fn tests(&self) -> Vec<Term> {
        self.points.iter().map(|point| point.test.clone()).collect()
    }

    /// A fact for each loop, over all the program's variables, from one for each point over its own.
    pub fn in_full(&self, facts: &[Term]) -> Vec<Term> {
        let calm = Term::all(self.flags.iter().map(Term::not));
        let loops = self.points.iter().zip(facts).skip(1);
        loops
            .map(|(point, fact)| calm.and(&conjunction(&point.copies)).and(fact))
            .collect()
    }

    /// The edges into a point, each with its source.
    pub fn edges_into(&self, to: usize) -> Vec<(usize, &Edge)> {
        let mut found = Vec::new();
        for (from, point) in self.points.iter().enumerate() {
            found.extend(
                point
                    .edges
                    .iter()
                    .filter(|edge| edge.to == to)
                    .map(|edge| (from, edge)),
            );
        }
        found
    }

    /// The clauses that an invariant over `parameters` must satisfy, given the facts in `known`. Both are by point.
    pub fn horn(&self, parameters: &[Vec<Term>], known: &[Term]) -> Horn {
        let mut clauses = Vec::new();
        for (at, point) in self.points.iter().enumerate() {
            let from = at.checked_sub(1);
            for edge in &point.edges {
                let values = parameters[edge.to]
                    .iter()
                    .map(|parameter| edge.after(parameter));
                clauses.push(Clause {
                    from,
                    guard: known[at].and(&edge.guard),
                    to: Some((edge.to - 1, values.collect())),
                });
            }
            clauses.push(Clause {
                from,
                guard: known[at].and(&point.goal),
                to: None,
            });
        }
        Horn {
            relations: parameters[1..].to_vec(),
            clauses,
        }
    }
}

fn conjunction(equations: &Equations) -> Term {
    Term::all(equations.iter().map(|(var, value)| var.equals(value)))
}

impl Point {
    /// The point of `cmd`, from which `rest` runs.
    fn new(
        problem: &Problem,
        loops: &[(Cmd, Cmd)],
        cmd: &Cmd,
        rest: &Cmd,
        start: &SymbolicState,
    ) -> Point {
        let execution = Execution::from(start.clone(), rest, 0, problem.next_fresh());
        work::add(COMMAND_WORK * execution.steps);
        let mut edges = Vec::new();
        for (target, state) in &execution.stopped {
            let place = loops.iter().position(|(cmd, _)| cmd.is(target));
            edges.push(Edge {
                to: 1 + place.expect("every loop has a point"),
                guard: state.guard(),
                state: state.clone(),
                pins: Vec::new(),
                updates: Vec::new(),
            });
        }
        Point {
            cmd: cmd.clone(),
            vars: Vec::new(),
            changing: Vec::new(),
            copies: Vec::new(),
            test: Term::bool(true),
            hints: Vec::new(),
            edges,
            goal: execution.ends_in(&problem.triple.post),
            choices: execution.choices,
            exit: Vec::new(),
        }
    }

    /// The guards, the updates and the goal.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.edges.iter().flat_map(Edge::terms).chain([&self.goal])
    }

    /// A term without the variables that are copies here.
    pub fn view(&self, term: &Term) -> Term {
        term.substitute(&self.copies)
    }

    /// Whether all of a term's variables are known here.
    pub fn knows(&self, term: &Term) -> bool {
        term.free_vars().iter().all(|var| self.vars.contains(var))
    }

    /// Whether the loop may change a term.
    pub fn changes(&self, term: &Term) -> bool {
        term.free_vars()
            .iter()
            .any(|var| self.changing.contains(var))
    }
}

impl Edge {
    /// The value that a term has at the target, in terms of the source.
    pub fn after(&self, term: &Term) -> Term {
        self.state.value(term).substitute(&self.pins)
    }

    pub fn keeps(&self, term: &Term) -> bool {
        self.after(term) == *term
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.updates
            .iter()
            .map(|(_, value)| value)
            .chain([&self.guard])
    }
}

/// The variable that an array comes from, and how many indices in it is.
fn root(mut array: &Term) -> (Term, usize) {
    let mut depth = 0;
    while !array.args().is_empty() {
        depth += usize::from(*array.op() == Op::Select);
        array = &array.args()[usize::from(*array.op() == Op::Ite)];
    }
    (array.clone(), depth)
}

/// Each index in the terms, with the [root] of the array.
pub(super) fn indexings<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
) -> Vec<((Term, usize), Term)> {
    let mut found = Vec::new();
    let mut seen = TermSet::default();
    for term in terms {
        term.walk(&mut seen, &mut |part| {
            if matches!(part.op(), Op::Select | Op::Store) {
                let array = root(&part.args()[0]);
                found.push((array, part.args()[1].without_wraps()));
            }
            true
        });
    }
    found
}
