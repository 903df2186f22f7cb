//! Matches a call against one rule as rustc does: one token at a time, along all the ways that are still open.

use super::fragment::Kind;
use super::token::{self, Repetition};
use super::{Fuel, MALFORMED, Reason, opaque};
use crate::source::origin;
use crate::source::tree::{self, is_punct};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::ops::Range;

/// What a metavariable matched.
#[derive(Clone)]
pub enum Capture {
    One(Kind, Vec<TokenTree>),
    /// One for each round of a repetition.
    Many(Vec<Capture>),
}

enum Step {
    Token(String),
    Open(Delimiter),
    Close,
    Fragment {
        kind: Kind,
        variable: usize,
        depth: usize,
    },
    /// The start of a repetition, which gives each variable in it an empty list.
    Enter {
        variables: Range<usize>,
        depth: usize,
    },
    /// Goes on both here and there.
    Fork(usize),
    Jump(usize),
}

#[derive(Default)]
pub struct Matcher {
    /// They end with the `Close` of the whole call.
    steps: Vec<Step>,
    names: Vec<String>,
}

/// One way of matching: its next step, and the last of its events.
#[derive(Clone, Copy)]
struct Way {
    step: usize,
    last: Option<usize>,
}

/// A step that captured something, the trees that it took, and the event before it.
type Event = (usize, Vec<TokenTree>, Option<usize>);

impl Matcher {
    pub fn new(tokens: TokenStream, edition: u32) -> Result<Matcher, Reason> {
        let mut matcher = Matcher::default();
        matcher.add(tokens, 0, edition).ok_or(MALFORMED)?;
        matcher.steps.push(Step::Close);
        Ok(matcher)
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    fn add(&mut self, tokens: TokenStream, depth: usize, edition: u32) -> Option<()> {
        let trees = Vec::from_iter(tokens);
        let mut rest = trees.as_slice();
        while !rest.is_empty() {
            let is_dollar = is_punct(rest.first(), '$');
            let length = match rest {
                [_, TokenTree::Ident(name), _, TokenTree::Ident(kind), ..] if is_dollar => {
                    let edition = origin::edition(kind.span()).unwrap_or(edition);
                    self.steps.push(Step::Fragment {
                        kind: Kind::named(&kind.to_string(), edition)?,
                        variable: self.names.len(),
                        depth,
                    });
                    let name = token::variable(name);
                    if self.names.contains(&name) {
                        return None;
                    }
                    self.names.push(name);
                    4
                }
                [_, TokenTree::Group(body), after @ ..] if is_dollar => {
                    let repetition = Repetition::at_front(after)?;
                    self.add_repetition(body.stream(), &repetition, depth, edition)?;
                    3 + repetition.separator.len()
                }
                [_, _, ..] if is_dollar => return None,
                // rustc ignores a doc comment here, unless another macro has made an attribute of it.
                _ if starts_with_documentation(rest) => return None,
                [TokenTree::Group(group), ..] => {
                    self.steps.push(Step::Open(group.delimiter()));
                    self.add(group.stream(), depth, edition)?;
                    self.steps.push(Step::Close);
                    (group.delimiter() != Delimiter::None).then_some(1)?
                }
                _ => {
                    let (text, length) = token::front(rest);
                    self.steps.push(Step::Token(text));
                    length
                }
            };
            rest = &rest[length..];
        }
        Some(())
    }

    fn add_repetition(
        &mut self,
        body: TokenStream,
        repetition: &Repetition,
        depth: usize,
        edition: u32,
    ) -> Option<()> {
        // The first two steps are filled in once the end is known.
        let (start, first_variable) = (self.steps.len(), self.names.len());
        self.steps
            .extend([Step::Jump(start + 1), Step::Jump(start + 2)]);
        self.add(body, depth + 1, edition)?;
        if repetition.operator != '?' {
            let separator =
                (!repetition.separator.is_empty()).then(|| token::front(repetition.separator).0);
            let end = self.steps.len() + 2 + usize::from(separator.is_some());
            self.steps.push(Step::Fork(end));
            self.steps.extend(separator.map(Step::Token));
            self.steps.push(Step::Jump(start + 2));
        }
        let variables = first_variable..self.names.len();
        self.steps[start] = Step::Enter { variables, depth };
        if repetition.operator != '+' {
            self.steps[start + 1] = Step::Fork(self.steps.len());
        }
        Some(())
    }

    /// What each variable captures, or `None` if the rule certainly does not match.
    pub fn run(
        &self,
        arguments: &[TokenTree],
        fuel: &Fuel,
    ) -> Result<Option<Vec<Capture>>, Reason> {
        let mut run = Run {
            steps: &self.steps,
            ways: vec![Way {
                step: 0,
                last: None,
            }],
            events: Vec::new(),
            fuel,
        };
        run.group(arguments)?;
        match run.ways[..] {
            [] => Ok(None),
            [way] => Ok(Some(self.captures(run.events, way))),
            _ => Err(AMBIGUOUS),
        }
    }

    fn captures(&self, mut events: Vec<Event>, way: Way) -> Vec<Capture> {
        let order: Vec<usize> = std::iter::successors(way.last, |&at| events[at].2).collect();
        let mut captures = vec![Capture::Many(Vec::new()); self.names.len()];
        for at in order.into_iter().rev() {
            match &self.steps[events[at].0] {
                Step::Enter { variables, depth } => {
                    for capture in &mut captures[variables.clone()] {
                        capture.add(*depth, Capture::Many(Vec::new()));
                    }
                }
                Step::Fragment {
                    kind,
                    variable,
                    depth,
                } => {
                    let trees = std::mem::take(&mut events[at].1);
                    captures[*variable].add(*depth, Capture::One(*kind, trees));
                }
                _ => {}
            }
        }
        captures
    }
}

/// Whether some trees start with `#[doc = ".."]` or `#![doc = ".."]`, which is what a doc comment looks like.
fn starts_with_documentation(trees: &[TokenTree]) -> bool {
    let brackets = trees.get(1 + usize::from(is_punct(trees.get(1), '!')));
    let inside = tree::inside(brackets).filter(|_| is_punct(trees.first(), '#'));
    matches!(inside.as_deref(), Some([word, _, TokenTree::Literal(_)]) if tree::is_word(Some(word), "doc"))
}

impl Capture {
    /// Puts something in the latest list at a depth.
    fn add(&mut self, depth: usize, new: Capture) {
        match (depth, self) {
            (1, Capture::Many(rounds)) => rounds.push(new),
            (2.., Capture::Many(rounds)) if !rounds.is_empty() => {
                let last = rounds.len() - 1;
                rounds[last].add(depth - 1, new)
            }
            (_, whole) => *whole = new,
        }
    }
}

const AMBIGUOUS: Reason = "whose arguments match a rule in more than one way";

struct Run<'a> {
    steps: &'a [Step],
    ways: Vec<Way>,
    events: Vec<Event>,
    fuel: &'a Fuel,
}

impl Run<'_> {
    /// Takes the ways through the contents of a group and its closing delimiter.
    fn group(&mut self, mut rest: &[TokenTree]) -> Result<(), Reason> {
        while !self.ways.is_empty() {
            let waiting = self.waiting()?;
            let (text, length) = token::front(rest);
            let mut fragments = Vec::new();
            for way in waiting {
                if let Step::Fragment { kind, .. } = self.steps[way.step] {
                    if kind.may_start(rest, &text)? {
                        fragments.push((way, kind));
                    }
                } else if self.may_be_fooled_by_a_comment(way, &text) {
                    return Err("whose rules look for a particular string");
                } else if self.takes(way, rest.first(), &text) {
                    self.ways.push(Way {
                        step: way.step + 1,
                        ..way
                    });
                }
            }
            if opaque::is_rustcs(rest.first()) && !matches!(fragments[..], [(_, Kind::Tt)]) {
                return Err("which is handed a fragment of an unknown kind");
            }
            match fragments[..] {
                [] if rest.is_empty() => break,
                [] => {
                    if !self.ways.is_empty()
                        && let Some(inner) = tree::inside(rest.first())
                    {
                        self.group(&inner)?;
                    }
                    rest = &rest[length..];
                }
                [(way, kind)] if self.ways.is_empty() => {
                    let taken;
                    (taken, rest) = rest.split_at(kind.length(rest)?);
                    let way = self.record(way, token::detached(taken));
                    self.ways.push(way);
                }
                _ => return Err(AMBIGUOUS),
            }
        }
        Ok(())
    }

    /// A doc comment is handed to a macro as a string, which rustc writes raw or not by where the comment has been.
    fn may_be_fooled_by_a_comment(&self, way: Way, text: &str) -> bool {
        let value = |text: &str| {
            syn::parse_str::<syn::LitStr>(text)
                .ok()
                .map(|string| string.value())
        };
        matches!(&self.steps[way.step], Step::Token(own) if own.ends_with(['"', '#']) && value(own).is_some_and(|own| Some(own) == value(text)))
    }

    fn takes(&self, way: Way, tree: Option<&TokenTree>, text: &str) -> bool {
        match &self.steps[way.step] {
            Step::Token(own) => own == text,
            Step::Open(delimiter) => tree::group(tree, *delimiter).is_some(),
            Step::Close => tree.is_none(),
            _ => false,
        }
    }

    /// Follows each way up to a step that needs a token.
    fn waiting(&mut self) -> Result<Vec<Way>, Reason> {
        let mut waiting = Vec::new();
        while let Some(way) = self.ways.pop() {
            self.fuel.spend(1)?;
            match self.steps[way.step] {
                Step::Enter { .. } => {
                    let way = self.record(way, Vec::new());
                    self.ways.push(way);
                }
                Step::Fork(step) => {
                    self.ways.push(Way { step, ..way });
                    self.ways.push(Way {
                        step: way.step + 1,
                        ..way
                    });
                }
                Step::Jump(step) => self.ways.push(Way { step, ..way }),
                _ => waiting.push(way),
            }
        }
        Ok(waiting)
    }

    fn record(&mut self, way: Way, trees: Vec<TokenTree>) -> Way {
        self.events.push((way.step, trees, way.last));
        Way {
            step: way.step + 1,
            last: Some(self.events.len() - 1),
        }
    }
}
