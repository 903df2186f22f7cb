//! Writes the result of a rule. Its own tokens get new spans each time, which is their hygiene.

use super::matcher::Capture;
use super::token::{self, Repetition};
use super::{Fuel, MALFORMED, Reason, opaque};
use crate::source::origin::{self, Expansion};
use crate::source::tree::is_punct;
use proc_macro2::{Delimiter, Group, Ident, LineColumn, Span, TokenStream, TokenTree};
use std::cell::OnceCell;
use std::rc::Rc;

/// What a rule's result depends on, besides the arguments.
pub struct Site<'a> {
    pub call: Span,
    /// The edition of the macro's crate, and the name that stands for that crate.
    pub edition: u32,
    pub dollar_crate: &'a str,
    pub has_local_inner_macros: bool,
    /// Whether a name of the definition keeps its span, since it means a variable that is declared around that.
    pub is_captured: &'a dyn Fn(&Ident) -> bool,
    pub fuel: &'a Fuel,
}

pub struct Template {
    body: Group,
    prepared: OnceCell<Option<Prepared>>,
}

struct Prepared {
    nodes: Vec<Node>,
    /// Lexes to the same tokens as the body.
    text: String,
    originals: Rc<[(LineColumn, Span)]>,
}

/// Each has the place of its span among those of the text.
enum Node {
    Token(TokenTree, usize),
    Group(Delimiter, Vec<Node>, Option<usize>),
    /// `$name`, with the tokens that it stands for if the matcher has no such variable.
    Variable(String, usize, Vec<Node>),
    Repetition {
        body: Vec<Node>,
        separator: Vec<Node>,
    },
}

/// The spans of all the visible tokens and groups, in the order of their starts.
fn spans(tokens: TokenStream, found: &mut Vec<Span>) {
    for tree in tokens {
        match tree {
            TokenTree::Group(group) => {
                if group.delimiter() != Delimiter::None {
                    found.push(group.span());
                }
                spans(group.stream(), found);
            }
            leaf => found.push(leaf.span()),
        }
    }
}

fn lexed_spans(text: &str) -> Option<Vec<Span>> {
    let mut found = Vec::new();
    spans(text.parse().ok()?, &mut found);
    Some(found)
}

impl Template {
    pub fn new(body: Group) -> Template {
        Template {
            body,
            prepared: OnceCell::new(),
        }
    }

    fn prepare(&self) -> Option<Prepared> {
        let mut originals = Vec::new();
        spans(TokenTree::from(self.body.clone()).into(), &mut originals);
        // The text as it is written makes for better messages, but another macro may have filled it in.
        let is_written = origin::expansion(self.body.span()).is_none();
        let written = self.body.span().source_text().filter(|_| is_written);
        let fitting = |text: String| {
            let spans = lexed_spans(&text)?;
            (spans.len() == originals.len()).then_some((text, spans))
        };
        let (text, spans) = written
            .and_then(fitting)
            .or_else(|| fitting(self.body.to_string()))?;
        Some(Prepared {
            nodes: nodes(&Vec::from_iter(self.body.stream()), &mut 1)?,
            text,
            originals: spans.iter().map(Span::start).zip(originals).collect(),
        })
    }

    pub fn write(
        &self,
        names: &[String],
        captures: &[Capture],
        site: &Site,
    ) -> Result<TokenStream, Reason> {
        let prepared = self
            .prepared
            .get_or_init(|| self.prepare())
            .as_ref()
            .ok_or(MALFORMED)?;
        site.fuel.spend(prepared.originals.len())?;
        let spans = lexed_spans(&prepared.text).ok_or(MALFORMED)?;
        let expansion = Expansion {
            call: site.call,
            edition: site.edition,
            macros_from: site
                .has_local_inner_macros
                .then(|| site.dollar_crate.into()),
            originals: prepared.originals.clone(),
        };
        origin::expanded_from(spans[0], expansion);
        let mut writer = Writer {
            names,
            captures,
            site,
            spans,
            rounds: Vec::new(),
        };
        writer.stream(&prepared.nodes)
    }
}

/// `next` is the place of the next span.
fn nodes(mut rest: &[TokenTree], next: &mut usize) -> Option<Vec<Node>> {
    let mut found = Vec::new();
    while !rest.is_empty() {
        let is_dollar = is_punct(rest.first(), '$');
        let length = match rest {
            [_, TokenTree::Ident(variable), ..] if is_dollar => {
                found.push(Node::Variable(
                    token::variable(variable),
                    *next + 1,
                    leaves(&rest[..2], next),
                ));
                2
            }
            [_, TokenTree::Group(body), after @ ..] if is_dollar => {
                let repetition = Repetition::at_front(after)?;
                *next += 2;
                let body = nodes(&Vec::from_iter(body.stream()), next)?;
                let separator = leaves(repetition.separator, next);
                *next += 1;
                found.push(Node::Repetition { body, separator });
                3 + repetition.separator.len()
            }
            [TokenTree::Group(group), ..] => {
                let place = (group.delimiter() != Delimiter::None).then_some(*next);
                *next += usize::from(place.is_some());
                let inner = nodes(&Vec::from_iter(group.stream()), next)?;
                found.push(Node::Group(group.delimiter(), inner, place));
                1
            }
            _ => {
                let length = token::front(rest).1;
                found.extend(leaves(&rest[..length], next));
                length
            }
        };
        rest = &rest[length..];
    }
    Some(found)
}

fn leaves(trees: &[TokenTree], next: &mut usize) -> Vec<Node> {
    let places = *next..;
    *next += trees.len();
    let pairs = token::detached(trees).into_iter().zip(places);
    pairs
        .map(|(tree, place)| Node::Token(tree, place))
        .collect()
}

fn size(trees: impl IntoIterator<Item = TokenTree>) -> usize {
    let mut size = 0;
    for tree in trees {
        size += 1;
        if let TokenTree::Group(group) = tree {
            size += self::size(group.stream());
        }
    }
    size
}

struct Writer<'a> {
    names: &'a [String],
    captures: &'a [Capture],
    site: &'a Site<'a>,
    spans: Vec<Span>,
    /// The round of each repetition that is being written, from the outermost.
    rounds: Vec<usize>,
}

impl<'a> Writer<'a> {
    fn stream(&mut self, nodes: &[Node]) -> Result<TokenStream, Reason> {
        let mut written = Vec::new();
        self.write(nodes, &mut written)?;
        Ok(written.into_iter().collect())
    }

    fn write(&mut self, nodes: &[Node], written: &mut Vec<TokenTree>) -> Result<(), Reason> {
        self.site.fuel.spend(nodes.len())?;
        for node in nodes {
            match node {
                Node::Token(TokenTree::Ident(ident), _) if (self.site.is_captured)(ident) => {
                    written.push(ident.clone().into());
                }
                Node::Token(tree, place) => {
                    let mut tree = tree.clone();
                    tree.set_span(self.spans[*place]);
                    written.push(tree);
                }
                Node::Group(delimiter, inner, place) => {
                    let mut group = Group::new(*delimiter, self.stream(inner)?);
                    group.set_span(self.spans[place.unwrap_or(0)]);
                    written.push(group.into());
                }
                Node::Variable(name, place, _) if name.starts_with("crate#") => {
                    written.push(Ident::new(self.site.dollar_crate, self.spans[*place]).into());
                }
                Node::Variable(name, place, unbound) => match self.capture(name) {
                    Some(Capture::One(kind, trees)) => {
                        self.site.fuel.spend(size(trees.iter().cloned()))?;
                        match kind.is_opaque() {
                            true => written.push(opaque::wrap(*kind, trees, self.spans[*place])),
                            false => written.extend(trees.iter().cloned()),
                        }
                    }
                    Some(Capture::Many(_)) => return Err(MALFORMED),
                    None => self.write(unbound, written)?,
                },
                Node::Repetition { body, separator } => self.repeat(body, separator, written)?,
            }
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        body: &[Node],
        separator: &[Node],
        written: &mut Vec<TokenTree>,
    ) -> Result<(), Reason> {
        let mut counts = Vec::new();
        self.counts(body, &mut counts);
        counts.dedup();
        let [count] = counts[..] else {
            return Err(MALFORMED);
        };
        for round in 0..count {
            if round > 0 {
                self.write(separator, written)?;
            }
            self.rounds.push(round);
            self.write(body, written)?;
            self.rounds.pop();
        }
        Ok(())
    }

    /// How often each variable among some nodes repeats here.
    fn counts(&self, nodes: &[Node], counts: &mut Vec<usize>) {
        for node in nodes {
            match node {
                Node::Token(..) => {}
                Node::Group(_, inner, _) | Node::Repetition { body: inner, .. } => {
                    self.counts(inner, counts)
                }
                Node::Variable(name, ..) => {
                    if let Some(Capture::Many(rounds)) = self.capture(name) {
                        counts.push(rounds.len());
                    }
                }
            }
        }
    }

    fn capture(&self, name: &str) -> Option<&'a Capture> {
        let mut capture = &self.captures[self.names.iter().position(|own| own == name)?];
        for &round in &self.rounds {
            if let Capture::Many(rounds) = capture {
                capture = rounds.get(round)?;
            }
        }
        Some(capture)
    }
}
