//! Terms, states and programs as plain data. A shared subterm is written once.

use crate::language::{Name, Op, Term, TermMap};
use crate::{Cmd, Int, Interval, Kind, Machine, Sort, State, Value};
use nanoserde::{DeBin, SerBin};

/// A term's place in a list of [`Node`]s.
pub type Place = u32;

/// A term, whose operands come before it.
#[derive(SerBin, DeBin)]
pub struct Node {
    op: WireOp,
    args: Vec<Place>,
}

#[derive(SerBin, DeBin)]
enum WireOp {
    Bool(bool),
    Int(String),
    Given(String, WireSort),
    Flag(String),
    Fresh(u32, WireSort),
    Bound(u32, WireSort),
    Apply(String, WireSort),
    Wrap(u32, bool),
    /// Its place in [`Op::PLAIN`].
    Plain(usize),
}

#[derive(SerBin, DeBin)]
enum WireSort {
    Bool,
    Int(Option<String>, Option<String>),
    Array(Box<WireSort>),
}

/// Each variable, and each call of an unknown function, with its value.
#[derive(SerBin, DeBin)]
pub struct WireState(Vec<(Place, Place)>);

/// One command of a program, without the commands inside it. It is for comparing, and is never read back.
#[derive(SerBin)]
pub struct WireCmd {
    form: usize,
    site: Option<usize>,
    terms: Vec<Place>,
}

impl WireSort {
    fn new(sort: &Sort) -> WireSort {
        let end = |end: &Option<Int>| end.as_ref().map(Int::to_string);
        match sort {
            Sort::Bool => WireSort::Bool,
            Sort::Int(Interval { low, high }) => WireSort::Int(end(low), end(high)),
            Sort::Array(cell) => WireSort::Array(Box::new(WireSort::new(cell))),
        }
    }

    fn read(&self) -> Option<Sort> {
        let end = |end: &Option<String>| match end {
            Some(digits) => Int::parse(digits, 10).map(Some),
            None => Some(None),
        };
        Some(match self {
            WireSort::Bool => Sort::Bool,
            WireSort::Int(low, high) => Sort::Int(Interval {
                low: end(low)?,
                high: end(high)?,
            }),
            WireSort::Array(cell) => cell.read()?.array(),
        })
    }
}

#[derive(Default)]
pub struct Writer {
    pub nodes: Vec<Node>,
    places: TermMap<Place>,
}

impl Writer {
    pub fn term(&mut self, term: &Term) -> Place {
        if let Some(&place) = self.places.get(term) {
            return place;
        }
        let args = self.terms(term.args());
        let sort = || WireSort::new(term.sort());
        let op = match term.op() {
            Op::Bool(value) => WireOp::Bool(*value),
            Op::Int(n) => WireOp::Int(n.to_string()),
            Op::Var(Name::Given(name)) => WireOp::Given(name.to_string(), sort()),
            Op::Var(Name::Flag(name)) => WireOp::Flag(name.to_string()),
            Op::Var(Name::Fresh(n)) => WireOp::Fresh(*n, sort()),
            Op::Var(Name::Bound(n)) => WireOp::Bound(*n, sort()),
            Op::Apply(name) => WireOp::Apply(name.to_string(), sort()),
            Op::Wrap(ty) => WireOp::Wrap(ty.bits, ty.signed),
            plain => WireOp::Plain(plain.code().expect("the other operators are plain")),
        };
        let place = self.nodes.len() as Place;
        self.nodes.push(Node { op, args });
        self.places.insert(term.clone(), place);
        place
    }

    pub fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Place> {
        let mut places = Vec::new();
        for term in terms {
            places.push(self.term(term));
        }
        places
    }

    pub fn values(&mut self, values: &[Value]) -> Vec<Place> {
        self.terms(&Vec::from_iter(values.iter().map(Value::term)))
    }

    pub fn state(&mut self, state: &State) -> WireState {
        let mut pairs = Vec::new();
        for (var, value) in state.entries() {
            pairs.push((self.term(&var), self.term(&value.term())));
        }
        for ((name, args), value) in &state.functions {
            let call = Term::apply(name, args.iter().map(Value::term).collect(), Sort::Bool);
            pairs.push((self.term(&call), self.term(&value.term())));
        }
        WireState(pairs)
    }

    pub fn program(&mut self, program: &Cmd) -> Vec<WireCmd> {
        let mut commands = Vec::new();
        program.walk(&mut |cmd| {
            let form = match cmd.kind() {
                Kind::Assign(..) => 0,
                Kind::While(..) => 1,
                Kind::Either(..) => 2,
                Kind::If(..) => 3,
                Kind::Assume(_) => 4,
                Kind::Havoc(_) => 5,
                Kind::Seq(parts) => 6 + parts.len(),
            };
            commands.push(WireCmd {
                form,
                site: cmd.site(),
                terms: self.terms(cmd.terms()),
            });
        });
        commands
    }
}

/// The terms that a [`Writer`] wrote.
pub struct Reader(Vec<Term>);

impl Reader {
    pub fn new(nodes: &[Node]) -> Option<Reader> {
        let mut reader = Reader(Vec::new());
        for node in nodes {
            let args = reader.terms(&node.args)?;
            reader.0.push(match &node.op {
                WireOp::Bool(value) => Term::bool(*value),
                WireOp::Int(digits) => Term::int(Int::parse(digits, 10)?),
                WireOp::Given(name, sort) => Term::var(name, sort.read()?),
                WireOp::Flag(name) => Term::flag(name),
                WireOp::Fresh(n, sort) => Term::named(Name::Fresh(*n), sort.read()?),
                WireOp::Bound(n, sort) => Term::named(Name::Bound(*n), sort.read()?),
                WireOp::Apply(name, sort) => Term::apply(name, args, sort.read()?),
                &WireOp::Wrap(bits, signed) => Term::new(Op::Wrap(Machine { bits, signed }), args),
                WireOp::Plain(code) => Term::new(Op::PLAIN.get(*code)?.clone(), args),
            });
        }
        Some(reader)
    }

    pub fn term(&self, place: Place) -> Option<Term> {
        self.0.get(place as usize).cloned()
    }

    pub fn terms(&self, places: &[Place]) -> Option<Vec<Term>> {
        places.iter().map(|&place| self.term(place)).collect()
    }

    pub fn values(&self, places: &[Place]) -> Option<Vec<Value>> {
        self.terms(places)?.iter().map(constant).collect()
    }

    pub fn state(&self, wire: &WireState) -> Option<State> {
        let mut state = State::default();
        for &(subject, value) in &wire.0 {
            let subject = self.term(subject)?;
            let value = constant(&self.term(value)?)?;
            if let Op::Apply(name) = subject.op() {
                let args = subject.args().iter().map(constant).collect::<Option<_>>()?;
                state.functions.insert((name.clone(), args), value);
            } else {
                state.set(&subject, value);
            }
        }
        Some(state)
    }
}

fn constant(term: &Term) -> Option<Value> {
    State::default().eval(term)
}
