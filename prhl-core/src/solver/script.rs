//! Writes formulas as SMT-LIB. Every name in a script is made up here, so no text of a user's reaches the solver.

use crate::language::{Op, Sort, Term, TermMap, Value};
use std::fmt::Write;

/// How numbers are represented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Theory {
    Integers,
    BitVectors,
}

/// A formula in one theory.
pub(crate) struct Script {
    pub theory: Theory,
    /// The free variables. The one at `n` is called `vn`.
    pub vars: Vec<Term>,
    /// The formula, with the bounds of its variables.
    pub body: String,
    /// How many integer divisions and remainders it has.
    pub divisions: u64,
    /// The size of the circuits for its bit-vector products and divisions. Z3 counts next to no work for building them.
    pub gates: u64,
}

impl Script {
    /// `None` if the theory cannot express the formula. `first` are the first variables, even if they do not occur.
    pub fn new(formula: &Term, first: &[Term], theory: Theory) -> Option<Script> {
        let mut writer = Writer {
            theory,
            names: TermMap::default(),
            vars: Vec::new(),
            scope: Scope::default(),
            count: 0,
            divisions: 0,
            gates: 0,
        };
        for var in first {
            writer.name(var);
        }
        let mut conjuncts = vec![writer.truth(formula)?];
        for var in writer.vars.clone() {
            conjuncts.push(writer.bounds(&var)?);
        }
        let body = writer
            .scope
            .close(&format!("(and {} true)", conjuncts.join(" ")));
        Some(Script {
            theory,
            vars: writer.vars,
            body,
            divisions: writer.divisions,
            gates: writer.gates,
        })
    }

    /// The declarations and the assertion.
    pub fn commands(&self) -> String {
        let declare = |(at, var)| format!("(declare-const v{at} {})\n", self.theory.sort_name(var));
        self.vars
            .iter()
            .enumerate()
            .map(declare)
            .collect::<String>()
            + &format!("(assert {})\n", self.body)
    }

    /// A variable's value, from the constant that the solver gave for it.
    pub fn decode(&self, var: &Term, constant: Value) -> Option<Value> {
        let value = match (self.theory, var.sort(), constant) {
            (Theory::BitVectors, Sort::Int(bounds), Value::Int(bits)) => {
                Value::Int(bounds.machine()?.wrap(&bits))
            }
            (.., value) => value,
        };
        value.belongs_to(var.sort()).then_some(value)
    }
}

impl Theory {
    pub fn sort_name(self, term: &Term) -> String {
        match (term.sort(), self) {
            (Sort::Int(_), Theory::Integers) => "Int".into(),
            (Sort::Int(bounds), _) => {
                format!("(_ BitVec {})", bounds.machine().map_or(1, |ty| ty.bits))
            }
            _ => "Bool".into(),
        }
    }
}

/// The `let`s of the whole formula, or of one quantifier's body.
#[derive(Default)]
struct Scope {
    lets: String,
    depth: usize,
    /// The names of the terms written so far, by width for bit-vectors.
    written: TermMap<Vec<(u32, String)>>,
}

impl Scope {
    fn close(&self, body: &str) -> String {
        format!("{}{body}{}", self.lets, ")".repeat(self.depth))
    }
}

pub(super) struct Writer {
    theory: Theory,
    names: TermMap<String>,
    vars: Vec<Term>,
    scope: Scope,
    count: usize,
    divisions: u64,
    pub gates: u64,
}

impl Writer {
    pub fn name(&mut self, var: &Term) -> String {
        let declare = || {
            self.vars.push(var.clone());
            format!("v{}", self.vars.len() - 1)
        };
        self.names
            .entry(var.clone())
            .or_insert_with(declare)
            .clone()
    }

    /// Names a piece of text, so that it can be used more than once.
    pub fn bind(&mut self, text: &str) -> String {
        self.count += 1;
        self.scope.depth += 1;
        self.divisions += u64::from(text.contains("(div ") || text.contains("(mod "));
        let name = format!("t{}", self.count);
        writeln!(self.scope.lets, "(let (({name} {text}))")
            .expect("writing to a string cannot fail");
        name
    }

    /// The name of `term` at a width, which `write` spells out the first time.
    pub fn shared(
        &mut self,
        term: &Term,
        width: u32,
        write: &dyn Fn(&mut Self) -> Option<String>,
    ) -> Option<String> {
        if let Some((_, name)) = self
            .scope
            .written
            .get(term)
            .and_then(|all| all.iter().find(|one| one.0 == width))
        {
            return Some(name.clone());
        }
        let text = write(self)?;
        let name = self.bind(&text);
        self.scope
            .written
            .entry(term.clone())
            .or_default()
            .push((width, name.clone()));
        Some(name)
    }

    pub fn truth(&mut self, term: &Term) -> Option<String> {
        match term.op() {
            Op::Bool(value) => Some(value.to_string()),
            Op::Var(_) => Some(self.name(term)),
            Op::Not => Some(format!("(not {})", self.truth(&term.args()[0])?)),
            _ => self.shared(term, 0, &|this| this.compound(term)),
        }
    }

    fn compound(&mut self, term: &Term) -> Option<String> {
        let name = match (term.op(), term.args()) {
            (Op::Eq | Op::Le, [a, b]) if a.is_number() => {
                return match self.theory {
                    Theory::Integers => self.compare_integers(term.op(), a, b),
                    Theory::BitVectors => self.compare_vectors(term.op(), a, b),
                };
            }
            (Op::Forall, [vars @ .., body]) => return self.quantifier("forall", "=>", vars, body),
            (Op::Exists, [vars @ .., body]) => return self.quantifier("exists", "and", vars, body),
            (Op::And, _) => "and",
            (Op::Or, _) => "or",
            (Op::Implies, _) => "=>",
            (Op::Eq, _) => "=",
            (Op::Ite, _) => "ite",
            _ => return None,
        };
        let mut text = format!("({name}");
        for arg in term.args() {
            text.push(' ');
            text.push_str(&self.truth(arg)?);
        }
        Some(text + ")")
    }

    fn quantifier(
        &mut self,
        name: &str,
        joint: &str,
        vars: &[Term],
        body: &Term,
    ) -> Option<String> {
        let outer = std::mem::take(&mut self.scope);
        let (mut hidden, mut binders, mut bounds) = (Vec::new(), String::new(), String::new());
        for var in vars {
            self.count += 1;
            binders += &format!("(q{} {})", self.count, self.theory.sort_name(var));
            hidden.push((
                var,
                self.names.insert(var.clone(), format!("q{}", self.count)),
            ));
            bounds += &format!(" {}", self.bounds(var)?);
        }
        let body = self.truth(body)?;
        for (var, outer_name) in hidden.into_iter().rev() {
            match outer_name {
                Some(name) => self.names.insert(var.clone(), name),
                None => self.names.remove(var),
            };
        }
        let inner = std::mem::replace(&mut self.scope, outer);
        Some(format!(
            "({name} ({binders}) {})",
            inner.close(&format!("({joint} (and true{bounds}) {body})"))
        ))
    }

    /// That the variable lies in its sort.
    fn bounds(&mut self, var: &Term) -> Option<String> {
        let name = self.name(var);
        match (var.sort(), self.theory) {
            (Sort::Bool, _) => Some("true".into()),
            (Sort::Int(bounds), Theory::Integers) => Some(super::integers::within(&name, bounds)),
            (Sort::Int(bounds), Theory::BitVectors) => super::vectors::within(&name, bounds),
            (Sort::Array(_), _) => None,
        }
    }
}
