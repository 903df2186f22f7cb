//! Reads the solver's replies.

use crate::language::{Int, Term, Value};

#[derive(Debug, PartialEq)]
pub(crate) enum Sexp<'a> {
    Atom(&'a str),
    List(Vec<Sexp<'a>>),
}

const MAX_DEPTH: usize = 300;

/// The expressions in `text`. `None` if they are not well formed, or nest too deeply.
pub(crate) fn parse(text: &str) -> Option<Vec<Sexp<'_>>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    let (mut open, mut current) = (Vec::new(), Vec::new());
    while at < bytes.len() {
        let start = at;
        at += 1;
        match bytes[start] {
            b' ' | b'\n' | b'\r' | b'\t' => {}
            b'(' if open.len() < MAX_DEPTH => open.push(std::mem::take(&mut current)),
            b'(' => return None,
            b')' => {
                let list = std::mem::replace(&mut current, open.pop()?);
                current.push(Sexp::List(list));
            }
            quote @ (b'"' | b'|') => {
                at += bytes[at..].iter().position(|&byte| byte == quote)? + 1;
                current.push(Sexp::Atom(&text[start..at]));
            }
            _ => {
                while at < bytes.len()
                    && !matches!(bytes[at], b' ' | b'\n' | b'\r' | b'\t' | b'(' | b')')
                {
                    at += 1;
                }
                current.push(Sexp::Atom(&text[start..at]));
            }
        }
    }
    open.is_empty().then_some(current)
}

impl<'a> Sexp<'a> {
    pub fn list(&self) -> Option<&[Sexp<'a>]> {
        if let Sexp::List(items) = self {
            Some(items)
        } else {
            None
        }
    }

    pub fn atom(&self) -> Option<&'a str> {
        if let Sexp::Atom(text) = self {
            Some(text)
        } else {
            None
        }
    }

    /// A constant. A bit-vector is read as unsigned.
    pub fn value(&self) -> Option<Value> {
        Some(match self {
            Sexp::Atom("true") => Value::Bool(true),
            Sexp::Atom("false") => Value::Bool(false),
            Sexp::Atom(text) => Value::Int(match text.split_at_checked(2) {
                Some(("#x", digits)) => Int::parse(digits, 16)?,
                Some(("#b", digits)) => Int::parse(digits, 2)?,
                _ => Int::parse(text, 10)?,
            }),
            Sexp::List(items) => match items.as_slice() {
                [Sexp::Atom("-"), Sexp::Atom(digits)] => Value::Int(-&Int::parse(digits, 10)?),
                _ => return None,
            },
        })
    }

    /// A formula of integer arithmetic over the names in `scope`.
    pub fn term(&self, scope: &mut Vec<(&'a str, Term)>) -> Option<Term> {
        if let Some(value) = self.value() {
            return Some(value.term());
        }
        if let Some(name) = self.atom() {
            return scope
                .iter()
                .rev()
                .find(|(known, _)| *known == name)
                .map(|(_, term)| term.clone());
        }
        let (head, operands) = self.list()?.split_first()?;
        if let (Sexp::Atom("let"), [Sexp::List(bindings), body]) = (head, operands) {
            let bind = |binding: &Sexp<'a>| match binding.list()? {
                [Sexp::Atom(name), value] => Some((*name, value.term(scope)?)),
                _ => None,
            };
            let bound = bindings.iter().map(bind).collect::<Option<Vec<_>>>()?;
            let outer = scope.len();
            scope.extend(bound);
            let body = body.term(scope);
            scope.truncate(outer);
            return body;
        }
        let args = operands
            .iter()
            .map(|operand| operand.term(scope))
            .collect::<Option<Vec<_>>>()?;
        apply(head.atom()?, &args)
    }
}

fn apply(name: &str, args: &[Term]) -> Option<Term> {
    let (truths, numbers) = (
        args.iter().all(Term::is_bool),
        args.iter().all(Term::is_number),
    );
    let chain = |op: fn(&Term, &Term) -> Term| args.iter().cloned().reduce(|a, b| op(&a, &b));
    let modulo = |a: &Term, b: &Term| match b.as_int().filter(|&n| *n > Int::ZERO) {
        Some(_) if a.bounds().is_natural() => Some(a.rem(b)),
        Some(_) => Some(
            a.rem(b)
                .below(&Term::int(0))
                .ite(&a.rem(b).add(b), &a.rem(b)),
        ),
        None => None,
    };
    match (name, args) {
        ("and", _) if truths => chain(Term::and),
        ("or", _) if truths => chain(Term::or),
        ("not", [a]) if truths => Some(a.not()),
        ("=>", [a, b]) if truths => Some(a.not().or(b)),
        ("=", [a, b]) if truths || numbers => Some(a.equals(b)),
        ("ite", [condition, a, b]) if condition.is_bool() && a.is_bool() == b.is_bool() => {
            Some(condition.ite(a, b))
        }
        _ if !numbers => None,
        ("<=", [a, b]) | (">=", [b, a]) => Some(a.at_most(b)),
        ("<", [a, b]) | (">", [b, a]) => Some(a.below(b)),
        ("-", [a]) => Some(Term::int(0).sub(a)),
        ("-", _) => chain(Term::sub),
        ("+", _) => chain(Term::add),
        ("*", _) => chain(Term::mul),
        ("mod", [a, b]) => modulo(a, b),
        ("div", [a, b]) => Some(a.sub(&modulo(a, b)?).div(b)),
        _ => None,
    }
}
