//! The program as a graph: a point for its entry and one for the start of each loop's body, joined by loop-free edges.
//!
//! Search reasons forwards. `[P] C [Q]` is valid exactly when no run from `¬P` reaches `Q`, so it looks for a fact at
//! each point that such runs keep, and that keeps them from `Q`. The fact's negation is the paper's assertion.

use crate::kernel::{Choice, Execution, SymbolicState};
use crate::language::{Cmd, Kind, Term, TermSet, Triple};
use crate::solver::horn::{Clause, Horn};

pub(super) struct Edge {
    pub to: usize,
    pub guard: Term,
    pub state: SymbolicState,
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
    /// That no flag is raised, as is so wherever a loop's body starts.
    pub calm: Term,
    /// The variables that nothing assigns.
    pub inputs: Vec<Term>,
    /// The inputs that only the spec and the code after the last loop look at.
    pub idle_inputs: Vec<Term>,
}

/// Each loop of a program, with what runs after it.
pub(crate) fn loops(program: &Cmd) -> Vec<(Cmd, Cmd)> {
    fn collect(program: &Cmd, after: &[Cmd], found: &mut Vec<(Cmd, Cmd)>) {
        for (at, part) in program
            .parts()
            .iter()
            .enumerate()
            .filter(|(_, part)| part.has_loop())
        {
            let after = [&program.parts()[at + 1..], after].concat();
            match part.kind() {
                Kind::While(_, body) => {
                    found.push((part.clone(), Cmd::seq(after.clone())));
                    collect(body, &[std::slice::from_ref(part), &after].concat(), found);
                }
                Kind::Either(a, b) | Kind::If(_, a, b) => {
                    [a, b].iter().for_each(|side| collect(side, &after, found))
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
    /// `forbidden` adds, for the loop with a given label, states that must not be reached either.
    pub fn new(triple: &Triple, forbidden: &[(usize, Term)]) -> System {
        let program = triple.program.map(&mut |cmd| cmd);
        let (loops, assigned) = (loops(&program), program.assigned());
        let flags: Vec<_> = assigned.iter().filter(|var| var.is_flag()).collect();
        let mut calm = SymbolicState::default();
        flags
            .iter()
            .for_each(|flag| calm.set(flag, Term::bool(false)));
        let terms = [&triple.pre, &triple.post]
            .into_iter()
            .chain(forbidden.iter().map(|(_, states)| states));
        let next_fresh = terms
            .map(Term::next_fresh)
            .fold(program.next_fresh(), u32::max);

        let point = |cmd: &Cmd, start: SymbolicState, rest: &Cmd| {
            let execution = Execution::from(start, rest, 0, next_fresh);
            let edge = |(target, state): &(Cmd, SymbolicState)| {
                let to = 1 + loops
                    .iter()
                    .position(|(cmd, _)| cmd.is(target))
                    .expect("every loop has a point");
                Edge {
                    to,
                    guard: state.guard(),
                    state: state.clone(),
                    updates: Vec::new(),
                }
            };
            let (edges, goal) = (
                execution.stopped.iter().map(edge).collect(),
                execution.ends_in(&triple.post),
            );
            Point {
                cmd: cmd.clone(),
                vars: Vec::new(),
                changing: Vec::new(),
                edges,
                choices: execution.choices,
                goal,
                exit: Vec::new(),
            }
        };
        let mut points = vec![point(&program, SymbolicState::default(), &program)];
        for (cmd, after) in &loops {
            let mut point = point(cmd, calm.clone(), &from_body(cmd, after));
            let own = forbidden
                .iter()
                .filter(|(site, _)| Some(*site) == cmd.site());
            point.goal = own.fold(point.goal, |goal, (_, states)| goal.or(states));
            let exit = Execution::from(calm.clone(), after, 0, next_fresh);
            point.exit = vec![exit.ends_in(&triple.post), exit.overruns()];
            points.push(point);
        }
        let calm = Term::all(flags.iter().map(|flag| flag.not()));
        let mut system = System {
            points,
            start: triple.pre.not(),
            calm,
            inputs: Vec::new(),
            idle_inputs: Vec::new(),
        };
        system.find_live_variables(&assigned.into_iter().collect());
        system
    }

    fn find_live_variables(&mut self, assigned: &TermSet) {
        let symbols = |point: &Point| {
            point
                .choices
                .iter()
                .map(|choice| choice.symbol.clone())
                .collect()
        };
        let mut seen: Vec<TermSet> = self.points.iter().map(symbols).collect();
        self.start
            .collect_free(&mut seen[0], &mut self.points[0].vars);
        for (point, seen) in self.points.iter_mut().zip(&mut seen) {
            for term in point
                .edges
                .iter()
                .map(|edge| &edge.guard)
                .chain([&point.goal])
            {
                term.collect_free(seen, &mut point.vars);
            }
        }
        let count = |points: &[Point]| points.iter().map(|point| point.vars.len()).sum::<usize>();
        loop {
            let before = count(&self.points);
            for at in (0..self.points.len()).rev() {
                let needed = |edge: &Edge| {
                    self.points[edge.to]
                        .vars
                        .iter()
                        .map(|var| edge.state.value(var))
                        .collect()
                };
                for values in self.points[at]
                    .edges
                    .iter()
                    .map(needed)
                    .collect::<Vec<Vec<Term>>>()
                {
                    values.iter().for_each(|value| {
                        value.collect_free(&mut seen[at], &mut self.points[at].vars)
                    });
                }
            }
            if count(&self.points) == before {
                break;
            }
        }
        let inputs: Vec<Term> = self.points[0]
            .vars
            .iter()
            .filter(|var| !assigned.contains(var))
            .cloned()
            .collect();
        for point in &mut self.points[1..] {
            point.vars.retain(|var| assigned.contains(var));
            let assigned = point.cmd.assigned();
            point.changing = point
                .vars
                .iter()
                .filter(|var| assigned.contains(var))
                .cloned()
                .collect();
            point.vars.splice(0..0, inputs.clone());
        }
        let vars: Vec<_> = self.points.iter().map(|point| point.vars.clone()).collect();
        for edge in self.points.iter_mut().flat_map(|point| &mut point.edges) {
            let updates = vars[edge.to]
                .iter()
                .map(|var| (var.clone(), edge.state.value(var)));
            edge.updates = updates.filter(|(var, value)| var != value).collect();
        }
        let mut seen = TermSet::default();
        for edge in self.points.iter().flat_map(|point| &point.edges) {
            edge.terms()
                .for_each(|term| term.collect_free(&mut seen, &mut Vec::new()));
        }
        self.idle_inputs = inputs
            .iter()
            .filter(|var| !seen.contains(var))
            .cloned()
            .collect();
        self.inputs = inputs;
    }

    /// Whether any guard, update or goal has one of these [kinds](crate::language::has) of operator.
    pub fn has(&self, kinds: u8) -> bool {
        self.start.has(kinds)
            || self
                .points
                .iter()
                .any(|point| point.terms().any(|term| term.has(kinds)))
    }

    /// The clauses that an invariant over `parameters` must satisfy, given the facts in `known`. Both are by point.
    pub fn horn(&self, parameters: &[Vec<Term>], known: &[Term]) -> Horn {
        let mut clauses = Vec::new();
        for (at, point) in self.points.iter().enumerate() {
            let from = at.checked_sub(1);
            for edge in &point.edges {
                let values = parameters[edge.to]
                    .iter()
                    .map(|parameter| edge.state.value(parameter))
                    .collect();
                clauses.push(Clause {
                    from,
                    guard: known[at].and(&edge.guard),
                    to: Some((edge.to - 1, values)),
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

impl Point {
    /// The guards, the updates and the goal.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.edges.iter().flat_map(Edge::terms).chain([&self.goal])
    }
}

impl Edge {
    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.updates
            .iter()
            .map(|(_, value)| value)
            .chain([&self.guard])
    }
}
