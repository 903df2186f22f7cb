//! Writes the notation.

use crate::kernel::{Proof, Rule};
use crate::language::{Cmd, Int, Kind, Name, Op, Term, Triple};
use std::fmt::{self, Debug, Display, Formatter};

/// A term's graph may stand for a text of exponential length, so printing stops after this many nodes.
const MAX_NODES: usize = 1500;

struct Printer<'a, 'b> {
    out: &'a mut Formatter<'b>,
    spare_nodes: usize,
}

impl Printer<'_, '_> {
    /// Writes a term, in brackets unless it binds at least as tightly as `context`.
    fn term(&mut self, term: &Term, context: u8) -> fmt::Result {
        let Some(spare) = self.spare_nodes.checked_sub(1) else {
            return self.out.write_str("…");
        };
        self.spare_nodes = spare;
        let natural = |a: &Term, b: &Term| a.bounds().is_natural() && b.bounds().is_natural();
        match (term.op(), term.args()) {
            (Op::Bool(value), _) => self.out.write_str(if *value { "⊤" } else { "⊥" }),
            (Op::Int(n), _) => Display::fmt(n, self.out),
            (Op::Var(Name::Given(name) | Name::Flag(name)), _) => self.out.write_str(name),
            (Op::Var(Name::Fresh(n)), _) => write!(self.out, "_{n}"),
            (Op::Var(Name::Bound(n)), _) => write!(self.out, "_b{n}"),
            (Op::Not, [a]) => match (a.op(), a.args()) {
                (Op::Eq, [x, y]) => self.infix(context, 5, x, "≠", y),
                (Op::Le, [x, y]) if y.as_int().is_some() => self.infix(context, 5, x, ">", y),
                (Op::Le, [x, y]) => self.infix(context, 5, y, "<", x),
                _ => self.out.write_str("¬").and_then(|()| self.term(a, 8)),
            },
            (Op::Implies, [a, b]) => self.infix(context, 1, a, "→", b),
            (Op::Or, [a, b]) => self.infix(context, 2, a, "∨", b),
            (Op::And, [a, b]) => self.infix(context, 3, a, "∧", b),
            (Op::Eq, [a, b]) => self.infix(context, 5, a, "=", b),
            (Op::Le, [a, b]) if a.as_int().is_some() => self.infix(context, 5, b, "≥", a),
            (Op::Le, [a, b]) => self.infix(context, 5, a, "≤", b),
            (Op::Add, [a, b]) => self.infix(context, 6, a, "+", b),
            // The notation's minus stops at zero. The one that does not is written with the longer sign.
            (Op::Max, [a, zero])
                if *a.op() == Op::Sub
                    && zero.as_int() == Some(&Int::ZERO)
                    && natural(&a.args()[0], &a.args()[1]) =>
            {
                self.infix(context, 6, &a.args()[0], "-", &a.args()[1])
            }
            (Op::Sub, [a, b]) => self.infix(
                context,
                6,
                a,
                if term.bounds().is_natural() {
                    "-"
                } else {
                    "−"
                },
                b,
            ),
            (Op::Mul, [a, b]) => self.infix(context, 7, a, "*", b),
            (Op::Div, [a, b]) => self.infix(context, 7, a, "/", b),
            (Op::Rem, [a, b]) => self.infix(context, 7, a, "%", b),
            (Op::Select, [array, index]) => {
                self.term(array, 8)?;
                self.list("[", std::slice::from_ref(index), "]")
            }
            (op @ (Op::Forall | Op::Exists), [vars @ .., body]) => {
                vars.iter().try_for_each(|var| {
                    write!(
                        self.out,
                        "{}{var} ",
                        if *op == Op::Forall { '∀' } else { '∃' }
                    )
                })?;
                self.list("(", std::slice::from_ref(body), ")")
            }
            (Op::Wrap(ty), args) => self.list(
                &format!("{}{}(", if ty.signed { 'i' } else { 'u' }, ty.bits),
                args,
                ")",
            ),
            (Op::Apply(name), args) => self.list(&format!("{name}("), args, ")"),
            (op, args) => self.list(&format!("{op:?}(").to_lowercase(), args, ")"),
        }
    }

    fn infix(
        &mut self,
        context: u8,
        own: u8,
        left: &Term,
        symbol: &str,
        right: &Term,
    ) -> fmt::Result {
        let (open, close) = if own < context { ("(", ")") } else { ("", "") };
        self.out.write_str(open)?;
        self.term(left, own + u8::from(matches!(own, 1 | 5)))?;
        write!(self.out, " {symbol} ")?;
        self.term(right, own + u8::from(own != 1))?;
        self.out.write_str(close)
    }

    fn list(&mut self, open: &str, items: &[Term], close: &str) -> fmt::Result {
        self.out.write_str(open)?;
        for (at, item) in items.iter().enumerate() {
            self.out.write_str(if at == 0 { "" } else { ", " })?;
            self.term(item, 0)?;
        }
        self.out.write_str(close)
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        Printer {
            out,
            spare_nodes: MAX_NODES,
        }
        .term(self, 0)
    }
}

/// With `{:#}`, each command has a line of its own.
impl Display for Cmd {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let lines = f.alternate();
        let inner = |cmd: &Cmd| {
            if lines {
                format!("\n{cmd:#}").replace('\n', "\n  ") + "\n"
            } else {
                format!(" {cmd} ")
            }
        };
        match self.kind() {
            Kind::Seq(parts) => {
                let Some((first, rest)) = parts.split_first() else {
                    return f.write_str("ε");
                };
                Display::fmt(first, f)?;
                rest.iter().try_for_each(|part| {
                    if lines {
                        write!(f, ";\n{part:#}")
                    } else {
                        write!(f, "; {part}")
                    }
                })
            }
            Kind::Assign(var, value) => write!(f, "{var} := {value}"),
            Kind::While(condition, body) => write!(f, "while {condition} do{}od", inner(body)),
            Kind::Either(left, right) => write!(f, "either{}or{}ro", inner(left), inner(right)),
            Kind::If(condition, yes, no) if no.parts().is_empty() => {
                write!(f, "if {condition} then{}else ε fi", inner(yes))
            }
            Kind::If(condition, yes, no) => {
                write!(f, "if {condition} then{}else{}fi", inner(yes), inner(no))
            }
            Kind::Assume(condition) => write!(f, "assume {condition}"),
            Kind::Havoc(var) => write!(f, "havoc {var}"),
        }
    }
}

impl Display for Triple {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "[{}] {} [{}]", self.pre, self.program, self.post)
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Rule::Assign => f.write_str(":="),
            Rule::Block { rounds: 0 } => f.write_str("Block"),
            Rule::Block { rounds } => write!(f, "Block, unrolled {rounds} times"),
            Rule::Bud { companion } => write!(f, "back to {companion}"),
            named => Debug::fmt(named, f),
        }
    }
}

/// One numbered line for each node, with its premises indented below it.
impl Display for Proof {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut shown = vec![false; self.nodes.len()];
        let mut pending: Vec<_> = self
            .nodes
            .len()
            .checked_sub(1)
            .map(|root| (root, 0))
            .into_iter()
            .collect();
        while let Some((at, indent)) = pending.pop() {
            let Some(node) = self.nodes.get(at) else {
                continue;
            };
            writeln!(
                f,
                "{at:>3}  {:indent$}{}   ({})",
                "", node.triple, node.rule
            )?;
            if !std::mem::replace(&mut shown[at], true) {
                pending.extend(
                    node.premises
                        .iter()
                        .rev()
                        .map(|&premise| (premise, indent + 2)),
                );
            }
        }
        Ok(())
    }
}

macro_rules! debug_as_display {
    ($($ty:ty)*) => {$(
        impl Debug for $ty {
            fn fmt(&self, f: &mut Formatter) -> fmt::Result {
                write!(f, "{self}")
            }
        }
    )*};
}

debug_as_display!(Term Cmd Triple);
