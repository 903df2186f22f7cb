//! The kinds of fragment: which tokens each can start with, and how far it then reaches.

use super::token::{self, is_keyword};
use super::{Reason, opaque};
use crate::limits;
use crate::source::tree::{self, is_punct, is_word, starts_with_pair};
use crate::source::{Visibility, item_length};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Block,
    Expr,
    Expr2021,
    Ident,
    Item,
    Lifetime,
    Literal,
    Meta,
    Pat,
    PatParam,
    Path,
    Stmt,
    Tt,
    Ty,
    Vis,
}

const NAMES: [(&str, Kind); 15] = [
    ("block", Kind::Block),
    ("expr", Kind::Expr),
    ("expr_2021", Kind::Expr2021),
    ("ident", Kind::Ident),
    ("item", Kind::Item),
    ("lifetime", Kind::Lifetime),
    ("literal", Kind::Literal),
    ("meta", Kind::Meta),
    ("pat", Kind::Pat),
    ("pat_param", Kind::PatParam),
    ("path", Kind::Path),
    ("stmt", Kind::Stmt),
    ("tt", Kind::Tt),
    ("ty", Kind::Ty),
    ("vis", Kind::Vis),
];

const NOT_UNDERSTOOD: Reason = "whose arguments are not understood";

/// The keywords and the operators that each kind can start with, as rustc lists them.
const EXPR_STARTS: &[&str] = &[
    "box", "break", "continue", "do", "false", "for", "if", "loop", "match", "move", "return",
    "static", "true", "unsafe", "while", "yield", "!", "-", "*", "|", "||", "&", "&&", "..", "...",
    "..=", "<", "<<", "::", "#",
];
const TYPE_STARTS: &[&str] = &[
    "_", "extern", "fn", "for", "impl", "typeof", "unsafe", "!", "*", "&", "&&", "?", "<", "<<",
    "::",
];
const PATTERN_STARTS: &[&str] = &["&", "&&", "-", "..", "...", "::", "<", "<<"];

impl Kind {
    pub fn named(name: &str, edition: u32) -> Option<Kind> {
        match NAMES.iter().find(|(own, _)| *own == name)?.1 {
            Kind::Expr if edition < 2024 => Some(Kind::Expr2021),
            Kind::Pat if edition < 2021 => Some(Kind::PatParam),
            kind => Some(kind),
        }
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    /// Whether other macros cannot look into what it matches.
    pub fn is_opaque(self) -> bool {
        !matches!(self, Kind::Ident | Kind::Lifetime | Kind::Tt)
    }

    /// Whether rustc commits to parsing this kind at the front of some trees. `text` is that of the first token.
    pub fn may_start(self, trees: &[TokenTree], text: &str) -> Result<bool, Reason> {
        let Some(first) = trees.first() else {
            return Ok(false);
        };
        if matches!(self, Kind::Item | Kind::Stmt | Kind::Tt) {
            return Ok(true);
        }
        if let Some((kind, contents)) = opaque::open(Some(first)) {
            return Ok(self.may_start_with_fragment(kind, &contents));
        }
        let delimiter = match first {
            TokenTree::Group(group) => Some(group.delimiter()),
            _ => None,
        };
        let is_word = matches!(first, TokenTree::Ident(_));
        // Whether these are reserved depends on the token's edition, and they start only what is rare in a macro.
        if matches!(self, Kind::Expr | Kind::Expr2021 | Kind::Ty)
            && matches!(
                (self, text),
                (_, "await") | (Kind::Ty, "async" | "try") | (Kind::Expr | Kind::Expr2021, "dyn")
            )
            && tree::word(trees.get(1)).is_none()
        {
            return Err(NOT_UNDERSTOOD);
        }
        let is_name = is_word && !is_keyword(text);
        let is_lifetime = text.starts_with('\'') && matches!(first, TokenTree::Punct(_));
        let is_literal = matches!(first, TokenTree::Literal(_));
        let is_list = matches!(delimiter, Some(Delimiter::Parenthesis | Delimiter::Bracket));
        let starts_type = is_name || is_lifetime || is_list || TYPE_STARTS.contains(&text);
        let starts_expr = || {
            let starts_path = is_name && !(text == "dyn" && trees.len() > 1);
            starts_path
                || is_lifetime
                || is_literal
                || delimiter.is_some()
                || EXPR_STARTS.contains(&text)
        };
        Ok(match self {
            Kind::Block => delimiter == Some(Delimiter::Brace),
            Kind::Expr => starts_expr() || matches!(text, "_" | "const"),
            Kind::Expr2021 => starts_expr(),
            Kind::Ident => is_word && text != "_",
            Kind::Lifetime => is_lifetime,
            Kind::Literal => is_literal || matches!(text, "-" | "true" | "false"),
            Kind::Meta | Kind::Path => is_word || text == "::",
            Kind::Pat if text == "|" => true,
            Kind::Pat | Kind::PatParam => {
                is_word || is_literal || is_list || PATTERN_STARTS.contains(&text)
            }
            Kind::Ty => starts_type,
            Kind::Vis => is_word || starts_type || text == ",",
            Kind::Item | Kind::Stmt | Kind::Tt => true,
        })
    }

    fn may_start_with_fragment(self, other: Kind, contents: &[TokenTree]) -> bool {
        use Kind::*;
        match self {
            Block => matches!(other, Block | Expr | Expr2021 | Literal | Stmt),
            Expr | Expr2021 => matches!(other, Block | Expr | Expr2021 | Literal | Path),
            Ident | Lifetime => false,
            Literal => {
                other == Literal || (matches!(other, Expr | Expr2021) && is_literal(contents, true))
            }
            Meta | Path => !matches!(other, Block | Item | Vis),
            Pat | PatParam => !matches!(other, Block | Item | Stmt | Vis),
            Ty => matches!(other, Path | Ty),
            Item | Stmt | Tt | Vis => true,
        }
    }

    /// How many trees the fragment at the front has.
    pub fn length(self, trees: &[TokenTree]) -> Result<usize, Reason> {
        let first = opaque::open(trees.first()).map(|(kind, _)| kind);
        let is_alone =
            trees.len() == 1 || is_punct(trees.get(1), ',') || is_punct(trees.get(1), ';');
        let length = match self {
            Kind::Ident | Kind::Lifetime | Kind::Tt => Some(token::front(trees).1),
            Kind::Block => Some(1),
            Kind::Literal => Some(1 + usize::from(is_punct(trees.first(), '-'))),
            Kind::Vis if first == Some(Kind::Vis) => Some(1),
            Kind::Vis => Some(Visibility::at_front(trees).1),
            _ if is_alone && self != Kind::Item => Some(1),
            Kind::Item | Kind::Meta | Kind::Path | Kind::Stmt if first == Some(self) => Some(1),
            Kind::Ty if first == Some(self) && !is_punct(trees.get(1), '+') => Some(1),
            _ => self.parsed_length(trees),
        };
        length
            .filter(|&length| length <= trees.len())
            .ok_or(NOT_UNDERSTOOD)
    }

    /// Parses ever longer runs up to a comma or a block, so that a long list does not take quadratic time.
    fn parsed_length(self, trees: &[TokenTree]) -> Option<usize> {
        let (mut revealed, mut ends) = (Vec::new(), Vec::new());
        for at in 0..trees.len() {
            opaque::reveal_one(&trees[at..], &mut revealed);
            ends.push(revealed.len());
            let (this, rest) = (trees.get(at), &trees[at + 1..]);
            let is_last = match self {
                Kind::Item => is_punct(this, ';'),
                Kind::Stmt if is_punct(rest.first(), ';') => false,
                _ => is_punct(this, ';') || is_boundary(&trees[at], rest),
            };
            let may_end = match self {
                Kind::Item => !matches!(this, Some(TokenTree::Ident(_) | TokenTree::Punct(_))),
                _ => is_punct(rest.first(), ','),
            };
            let is_last = is_last || rest.is_empty();
            if (is_last || may_end)
                && let Some(length) = self.parse(&revealed)
                && (is_last || self != Kind::Item || is_whole_item(&revealed))
            {
                return ends.iter().position(|&end| end == length).map(|at| at + 1);
            }
            if is_last {
                break;
            }
        }
        None
    }

    fn parse(self, trees: &[TokenTree]) -> Option<usize> {
        match self {
            Kind::Item => return Some(item_length(trees)),
            Kind::Meta if let Some(length) = meta_length(trees) => return Some(length),
            Kind::Stmt => return statement_length(trees),
            _ => {}
        }
        parsed_with(trees, |input| match self {
            Kind::Meta => input.parse::<syn::Meta>().map(drop),
            Kind::Pat => syn::Pat::parse_multi_with_leading_vert(input).map(drop),
            Kind::PatParam => syn::Pat::parse_single(input).map(drop),
            // It is a path as in a type, so `Fn(u8) -> u8` is one.
            Kind::Path => input.parse::<syn::TraitBound>().map(drop),
            Kind::Ty => input.parse::<syn::Type>().map(drop),
            _ => input.parse::<syn::Expr>().map(drop),
        })
    }
}

/// Whether no expression, type or pattern goes on from a tree to those after it.
fn is_boundary(this: &TokenTree, rest: &[TokenTree]) -> bool {
    let is_operand = matches!(this, TokenTree::Group(_) | TokenTree::Literal(_));
    let next_fragment = opaque::open(rest.first());
    is_punct(rest.first(), ';')
        || starts_with_pair(rest, '=', '>')
        || (is_operand && next_fragment.is_some_and(|(kind, _)| kind != Kind::Block))
}

/// Whether the trees are an item that nothing after them could add to.
fn is_whole_item(trees: &[TokenTree]) -> bool {
    let longer = [trees, &Vec::from_iter(quote::quote!(more))].concat();
    item_length(&longer) == trees.len()
}

/// With `may_be_negated`, it may have one minus, in all its nested fragments together.
fn is_literal(expr: &[TokenTree], may_be_negated: bool) -> bool {
    match expr {
        [minus, rest @ ..] if is_punct(Some(minus), '-') => {
            may_be_negated && is_literal(rest, false)
        }
        [TokenTree::Literal(_)] => true,
        [only] => match opaque::open(Some(only)) {
            Some((_, contents)) => is_literal(&contents, may_be_negated),
            None => is_word(Some(only), "true") || is_word(Some(only), "false"),
        },
        _ => false,
    }
}

/// The common attributes need no parser: a path, and then a group or `= literal`.
fn meta_length(trees: &[TokenTree]) -> Option<usize> {
    let (_, length) = tree::path(trees);
    match &trees[length..] {
        [] | [TokenTree::Group(_)] => Some(trees.len()),
        [equals, TokenTree::Literal(_)] if is_punct(Some(equals), '=') => Some(trees.len()),
        _ => None,
    }
}

/// A statement's `;` is part of the fragment only if it ends an item.
fn statement_length(trees: &[TokenTree]) -> Option<usize> {
    let ended = [trees, &Vec::from_iter(quote::quote!(;))].concat();
    let mut is_item = false;
    let length = parsed_with(&ended, |input| {
        is_item = matches!(input.parse()?, syn::Stmt::Item(_));
        Ok(())
    })?;
    Some(length - usize::from(!is_item && is_punct(ended.get(length - 1), ';')))
}

/// How many of the trees a parser takes.
fn parsed_with(
    trees: &[TokenTree],
    parser: impl FnOnce(ParseStream) -> syn::Result<()>,
) -> Option<usize> {
    let tokens = tree::stream(trees);
    limits::check_tokens(&tokens).ok()?;
    let with_rest = |input: ParseStream| {
        parser(input)?;
        input.parse::<TokenStream>()
    };
    Some(trees.len() - with_rest.parse2(tokens).ok()?.into_iter().count())
}
