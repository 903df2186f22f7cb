//! Reads the notation, by recursive descent.

use super::lex::{SyntaxError, Token, tokens};
use crate::language::{Cmd, Int, Sort, Term, Triple, has};
use std::str::FromStr;

const KEYWORDS: [&str; 13] = [
    "while", "do", "od", "either", "or", "ro", "if", "then", "else", "fi", "assume", "havoc", "ε",
];
/// Everything that handles terms and programs is recursive, so their depth and their length have limits.
const MAX_DEPTH: usize = 100;
const MAX_TOKENS: usize = 3000;

type Parsed<T> = Result<T, SyntaxError>;

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
}

fn whole<T>(text: &str, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
    let mut parser = Parser {
        tokens: tokens(text)?,
        at: 0,
        depth: 0,
    };
    if let Some(excess) = parser.tokens.get(MAX_TOKENS) {
        return Err(excess.error(format!("the text is longer than {MAX_TOKENS} tokens")));
    }
    let parsed = parse(&mut parser)?;
    if parser.peek().text.is_empty() {
        Ok(parsed)
    } else {
        Err(parser.expected("the end"))
    }
}

impl FromStr for Triple {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Parsed<Triple> {
        whole(text, |parser| {
            Ok(Triple {
                pre: parser.bracketed()?,
                program: parser.program()?,
                post: parser.bracketed()?,
            })
        })
    }
}

impl FromStr for Cmd {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Parsed<Cmd> {
        whole(text, |parser| parser.program())
    }
}

impl FromStr for Term {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Parsed<Term> {
        whole(text, |parser| parser.term(0))
    }
}

type Build = fn(&Term, &Term) -> Term;

/// A binary operator's precedence, whether it takes assertions, and what it builds.
fn operator(symbol: &str) -> Option<(u8, bool, Build)> {
    Some(match symbol {
        "→" => (1, true, Term::implies),
        "∨" => (2, true, Term::or),
        "∧" => (3, true, Term::and),
        "=" => (5, false, Term::equals),
        "≠" => (5, false, |a, b| a.equals(b).not()),
        "≤" => (5, false, Term::at_most),
        "<" => (5, false, Term::below),
        "≥" => (5, false, |a, b| b.at_most(a)),
        ">" => (5, false, |a, b| b.below(a)),
        "+" => (6, false, Term::add),
        "-" => (6, false, |a, b| a.sub(b).greatest(&Term::int(0))),
        "*" => (7, false, Term::mul),
        "/" => (7, false, Term::div),
        "%" => (7, false, Term::rem),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.at]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> SyntaxError {
        match self.peek() {
            end @ Token { text: "", .. } => end.error(format!("expected {what}, found the end")),
            token => token.error(format!("expected {what}, found `{}`", token.text)),
        }
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    /// Parses something, and then the token that closes it.
    fn until<T>(&mut self, closer: &str, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let parsed = parse(self)?;
        self.expect(closer).map(|()| parsed)
    }

    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            Err(self
                .peek()
                .error(format!("nested more than {MAX_DEPTH} deep")))
        } else {
            Ok(())
        }
    }

    fn bracketed(&mut self) -> Parsed<Term> {
        self.expect("[")?;
        self.until("]", |parser| parser.sorted(true, 0))
    }

    fn variable(&mut self, wanted: &str) -> Parsed<Term> {
        let name = self.peek().text;
        if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') || KEYWORDS.contains(&name) {
            return Err(self.expected(wanted));
        }
        self.at += 1;
        Ok(Term::var(name, Sort::NAT))
    }

    fn program(&mut self) -> Parsed<Cmd> {
        self.descend()?;
        let mut commands = Vec::new();
        while !["", "[", "od", "or", "ro", "else", "fi"].contains(&self.peek().text) {
            commands.push(self.command()?);
            if !self.eat(";") {
                break;
            }
        }
        self.depth -= 1;
        Ok(Cmd::seq(commands))
    }

    fn command(&mut self) -> Parsed<Cmd> {
        Ok(if self.eat("ε") {
            Cmd::skip()
        } else if self.eat("while") {
            Cmd::while_do(
                &self.until("do", Self::condition)?,
                self.until("od", Self::program)?,
            )
        } else if self.eat("either") {
            Cmd::either(
                self.until("or", Self::program)?,
                self.until("ro", Self::program)?,
            )
        } else if self.eat("if") {
            let condition = self.until("then", Self::condition)?;
            Cmd::if_else(
                &condition,
                self.until("else", Self::program)?,
                self.until("fi", Self::program)?,
            )
        } else if self.eat("assume") {
            Cmd::assume(&self.condition()?)
        } else if self.eat("havoc") {
            Cmd::havoc(&self.variable("a variable")?)
        } else {
            Cmd::assign(
                &self.until(":=", |parser| parser.variable("a command"))?,
                &self.sorted(false, 0)?,
            )
        })
    }

    fn condition(&mut self) -> Parsed<Term> {
        let start = self.peek();
        Some(self.sorted(true, 0)?)
            .filter(|term| !term.has(has::QUANTIFIER))
            .ok_or(start.error("a program's condition cannot have a quantifier"))
    }

    fn sorted(&mut self, assertion: bool, precedence: u8) -> Parsed<Term> {
        let start = self.peek();
        require_sort(self.term(precedence)?, assertion, start)
    }

    /// A term whose operators bind more tightly than `precedence`.
    fn term(&mut self, precedence: u8) -> Parsed<Term> {
        let (start, outer) = (self.peek(), self.depth);
        self.descend()?;
        let mut left = self.operand()?;
        while let Some((own, assertions, build)) =
            operator(self.peek().text).filter(|(own, ..)| *own > precedence)
        {
            self.at += 1;
            self.descend()?;
            left = build(
                &require_sort(left, assertions, start)?,
                &self.sorted(assertions, if own == 1 { 0 } else { own })?,
            );
        }
        self.depth = outer;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Term> {
        let Token { text, .. } = self.peek();
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            let digits = text.len() <= 1000 && text.bytes().all(|byte| byte.is_ascii_digit());
            let n = Int::parse(text, 10)
                .filter(|_| digits)
                .ok_or_else(|| self.expected("a number of at most 1000 digits"))?;
            self.at += 1;
            return Ok(Term::int(n));
        }
        Ok(if self.eat("⊤") || self.eat("⊥") {
            Term::bool(text == "⊤")
        } else if self.eat("¬") {
            self.sorted(true, 4)?.not()
        } else if self.eat("∀") || self.eat("∃") {
            let quantify = if text == "∀" {
                Term::forall
            } else {
                Term::exists
            };
            quantify(&[self.variable("a variable")?], &self.sorted(true, 4)?)
        } else if self.eat("(") {
            self.until(")", |parser| parser.term(0))?
        } else {
            self.variable("an expression")?
        })
    }
}

fn require_sort(term: Term, assertion: bool, start: Token) -> Parsed<Term> {
    match (assertion, term.is_bool()) {
        (true, false) => Err(start.error("expected an assertion, found a number")),
        (false, true) => Err(start.error("expected a number, found an assertion")),
        _ => Ok(term),
    }
}
