//! Terms and programs as lines of text. A shared subterm is written once.

use crate::language::{Name, Op, Term, TermMap};
use crate::{Cmd, Int, Interval, Kind, Machine, Sort};
use std::fmt::Write;

/// A line that starts with `=` lists numbers. Any other defines the next term, by its operator and its operands' places.
#[derive(Default)]
pub(super) struct Writer {
    pub text: String,
    places: TermMap<usize>,
}

fn sort_text(sort: &Sort) -> String {
    let end = |end: &Option<Int>| end.as_ref().map_or(String::new(), Int::to_string);
    match sort {
        Sort::Bool => "b".into(),
        Sort::Int(Interval { low, high }) => format!("{}:{}", end(low), end(high)),
        Sort::Array(cell) => format!("a{}", sort_text(cell)),
    }
}

fn read_sort(text: &str) -> Option<Sort> {
    let end = |text: &str| {
        if text.is_empty() {
            Some(None)
        } else {
            Int::parse(text, 10).map(Some)
        }
    };
    match (text.strip_prefix('a'), text.split_once(':')) {
        (Some(cell), _) => Some(read_sort(cell)?.array()),
        (_, Some((low, high))) => Some(Sort::Int(Interval {
            low: end(low)?,
            high: end(high)?,
        })),
        _ => Some(Sort::Bool),
    }
}

impl Writer {
    /// Defines a term, and returns its place.
    pub fn term(&mut self, term: &Term) -> usize {
        if let Some(&place) = self.places.get(term) {
            return place;
        }
        let args: Vec<usize> = term.args().iter().map(|arg| self.term(arg)).collect();
        let named = |tag: &str, name: &str| {
            format!(
                "{tag} {} {}",
                sort_text(term.sort()),
                name.replace('\\', "\\b").replace('\n', "\\n")
            )
        };
        let op = match term.op() {
            Op::Bool(value) => format!("b {value}"),
            Op::Int(n) => format!("n {n}"),
            Op::Var(Name::Given(name)) => named("v", name),
            Op::Var(Name::Flag(name)) => named("f", name),
            Op::Var(Name::Fresh(n)) => named("g", &n.to_string()),
            Op::Apply(name) => named("u", name),
            Op::Wrap(ty) => format!("w {} {}", ty.bits, ty.signed),
            plain => format!("o {}", plain.code().expect("the other operators are plain")),
        };
        args.iter()
            .try_for_each(|arg| write!(self.text, "{arg},"))
            .and_then(|()| writeln!(self.text, " {op}"))
            .expect("a string takes any text");
        self.places.insert(term.clone(), self.places.len());
        self.places.len() - 1
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = usize>) {
        self.text.push('=');
        numbers
            .into_iter()
            .try_for_each(|n| write!(self.text, "{n},"))
            .expect("a string takes any text");
        self.text.push('\n');
    }

    pub fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) {
        let places: Vec<usize> = terms.into_iter().map(|term| self.term(term)).collect();
        self.numbers(places);
    }

    /// Writes a program, with its labels. It is for comparing, and is never read back.
    pub fn program(&mut self, program: &Cmd) {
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
            let terms: Vec<usize> = cmd
                .terms()
                .into_iter()
                .map(|term| self.term(term))
                .collect();
            self.numbers(
                [form, cmd.site().map_or(0, |site| site + 1)]
                    .into_iter()
                    .chain(terms),
            );
        });
    }
}

/// What a [`Writer`] wrote: its terms, and its lists of numbers.
pub(super) fn read(text: &str) -> Option<(Vec<Term>, Vec<Vec<usize>>)> {
    let numbers = |list: &str| {
        list.split_terminator(',')
            .map(|n| n.parse().ok())
            .collect::<Option<Vec<usize>>>()
    };
    let (mut terms, mut lists) = (Vec::<Term>::new(), Vec::new());
    for line in text.split_terminator('\n') {
        if let Some(list) = line.strip_prefix('=') {
            lists.push(numbers(list)?);
            continue;
        }
        let words: Vec<&str> = line.splitn(4, ' ').collect();
        let args = numbers(words[0])?
            .into_iter()
            .map(|place| terms.get(place).cloned())
            .collect::<Option<_>>()?;
        let name = |text: &str| text.replace("\\n", "\n").replace("\\b", "\\");
        terms.push(match words[1..] {
            ["b", value] => Term::bool(value.parse().ok()?),
            ["n", digits] => Term::int(Int::parse(digits, 10)?),
            ["v", sort, text] => Term::var(&name(text), read_sort(sort)?),
            ["f", _, text] => Term::flag(&name(text)),
            ["g", sort, n] => Term::named(Name::Fresh(n.parse().ok()?), read_sort(sort)?),
            ["u", sort, text] => Term::apply(&name(text), args, read_sort(sort)?),
            ["w", bits, signed] => Term::new(
                Op::Wrap(Machine {
                    bits: bits.parse().ok()?,
                    signed: signed.parse().ok()?,
                }),
                args,
            ),
            ["o", code] => Term::new(Op::PLAIN.get(code.parse::<usize>().ok()?)?.clone(), args),
            _ => return None,
        });
    }
    Some((terms, lists))
}
