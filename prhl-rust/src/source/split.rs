//! Splits tokens into items without parsing them, so that only the items which a spec needs are ever parsed.

use super::skim::BEFORE_NEVER;
use super::tree::{self, group, is_punct, is_word, word};
use super::{Attribute, Config};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Fn,
    Const,
    Static,
    Struct,
    Enum,
    Alias,
    Trait,
    Impl,
    Mod,
    Use,
    ExternCrate,
    MacroRules,
    /// A macro call, an `extern` block or tokens that are not understood, any of which may stand for other items.
    Expansion,
    /// A union, a `static mut`, or what an `extern` block declares.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Visibility {
    Private,
    Super,
    Crate,
    Public,
    /// `pub(in ..)`
    Restricted,
}

/// An item as it is written.
pub struct Declaration {
    pub kind: ItemKind,
    pub name: String,
    pub visibility: Visibility,
    /// The outer and the inner ones. A `cfg` or a `cfg_attr` among them may go either way.
    pub attributes: Vec<Attribute>,
    /// From the visibility on.
    pub tokens: Vec<TokenTree>,
    /// The start of its first attribute.
    pub start: Span,
}

/// The items that a compilation has of some tokens.
pub struct Listing {
    /// The inner attributes at the top. `None` if they remove everything.
    pub attributes: Option<Vec<Attribute>>,
    pub declarations: Vec<Declaration>,
}

impl Visibility {
    pub fn of(written: &syn::Visibility) -> Visibility {
        Visibility::at_front(&tree::flatten(quote::ToTokens::to_token_stream(written))).0
    }

    /// The visibility that the trees start with, and how many of them it has.
    pub fn at_front(trees: &[TokenTree]) -> (Visibility, usize) {
        if !is_word(trees.first(), "pub") {
            return (Visibility::Private, 0);
        }
        let scope = group(trees.get(1), Delimiter::Parenthesis);
        let scope = scope.map_or(Vec::new(), |scope| tree::flatten(scope.stream()));
        match (word(scope.first()).as_deref(), scope.len()) {
            (Some("crate"), 1) => (Visibility::Crate, 2),
            (Some("super"), 1) => (Visibility::Super, 2),
            (Some("self"), 1) => (Visibility::Private, 2),
            (Some("in"), _) => (Visibility::Restricted, 2),
            _ => (Visibility::Public, 1),
        }
    }
}

pub fn split(tokens: TokenStream, config: &Config) -> Listing {
    let trees = tree::flatten(tokens);
    let (inner, mut rest) = attributes(&trees, true);
    let mut listing = Listing {
        attributes: config.apply(inner),
        declarations: Vec::new(),
    };
    while listing.attributes.is_some() && !rest.is_empty() {
        let start = rest[0].span();
        let (mut written, item) = attributes(rest, false);
        let (visibility, skipped) = Visibility::at_front(item);
        let (kind, name) = classify(&item[skipped..]);
        let tokens;
        (tokens, rest) = item.split_at(length(item, kind));
        if matches!(
            kind,
            ItemKind::Fn | ItemKind::Impl | ItemKind::Mod | ItemKind::Trait
        ) {
            written.extend(inner_attributes(tokens.last()));
        }
        if tokens
            .first()
            .is_some_and(|first| !is_punct(Some(first), ';'))
            && let Some(attributes) = config.apply(written)
        {
            listing.declarations.push(Declaration {
                kind,
                name,
                visibility,
                attributes,
                tokens: tokens.to_vec(),
                start,
            });
        }
    }
    listing
}

/// How many trees the item at the front has, with its attributes.
pub fn item_length(trees: &[TokenTree]) -> usize {
    let (_, item) = attributes(trees, false);
    let (kind, _) = classify(&item[Visibility::at_front(item).1..]);
    trees.len() - item.len() + length(item, kind)
}

/// The inner or the outer attributes at the front, and the trees after them.
fn attributes(mut trees: &[TokenTree], are_inner: bool) -> (Vec<Attribute>, &[TokenTree]) {
    let (mut found, brackets) = (Vec::new(), if are_inner { 2 } else { 1 });
    while is_punct(trees.first(), '#')
        && let Some(body) = group(trees.get(brackets), Delimiter::Bracket)
        && is_punct(trees.get(1), '!') == are_inner
    {
        found.push(Attribute {
            ends: [trees[0].span(), body.span()],
            ..Attribute::new(body.stream())
        });
        trees = &trees[brackets + 1..];
    }
    (found, trees)
}

fn inner_attributes(body: Option<&TokenTree>) -> Vec<Attribute> {
    let Some(body) = group(body, Delimiter::Brace) else {
        return Vec::new();
    };
    attributes(&Vec::from_iter(body.stream()), true).0
}

fn classify(trees: &[TokenTree]) -> (ItemKind, String) {
    let name = |at: usize| word(trees.get(at)).unwrap_or_default();
    let keyword = |at: usize| match trees.get(at) {
        Some(TokenTree::Ident(ident)) => ident.to_string(),
        _ => String::new(),
    };
    let kind = match (keyword(0).as_str(), keyword(1).as_str()) {
        ("extern", "crate") if keyword(3) == "as" => return (ItemKind::ExternCrate, name(4)),
        ("extern", "crate") => return (ItemKind::ExternCrate, name(2)),
        ("extern", "") if matches!(trees.get(1), Some(TokenTree::Literal(_))) => {
            return classify(&trees[2..]);
        }
        ("const", "fn" | "unsafe" | "async" | "extern")
        | ("unsafe" | "async" | "extern", _)
        | ("safe", "fn" | "static") => return classify(&trees[1..]),
        ("macro_rules", _) if !name(2).is_empty() => return (ItemKind::MacroRules, name(2)),
        ("static", "mut") => return (ItemKind::Other, name(2)),
        ("impl", _) => return (ItemKind::Impl, String::new()),
        ("use", _) => return (ItemKind::Use, String::new()),
        (_, "") => return (ItemKind::Expansion, String::new()),
        ("fn", _) => ItemKind::Fn,
        ("const", _) => ItemKind::Const,
        ("static", _) => ItemKind::Static,
        ("struct", _) => ItemKind::Struct,
        ("enum", _) => ItemKind::Enum,
        ("type", _) => ItemKind::Alias,
        ("trait", _) => ItemKind::Trait,
        ("mod", _) => ItemKind::Mod,
        ("union", _) => ItemKind::Other,
        _ => return (ItemKind::Expansion, String::new()),
    };
    (kind, name(1))
}

/// How many trees the item at the front has.
fn length(trees: &[TokenTree], kind: ItemKind) -> usize {
    let needs_semicolon = match kind {
        ItemKind::Const | ItemKind::Static | ItemKind::Alias | ItemKind::Use => true,
        ItemKind::Other => trees
            .iter()
            .take(3)
            .any(|tree| is_word(Some(tree), "static")),
        _ => false,
    };
    let is_call = matches!(kind, ItemKind::Expansion | ItemKind::MacroRules);
    // Braces in a header hold a constant argument, as in `Buffer<{ N + 1 }>`, or the arguments of a macro.
    let mut angles = 0usize;
    for (at, tree) in trees.iter().enumerate() {
        let before = |back: usize| trees.get(at.checked_sub(back)?);
        match tree {
            TokenTree::Punct(punct) => match punct.as_char() {
                ';' => return at + 1,
                '<' => angles += 1,
                '>' if !is_punct(before(1), '-') => angles = angles.saturating_sub(1),
                _ => {}
            },
            TokenTree::Group(group)
                if group.delimiter() == Delimiter::Brace && !needs_semicolon =>
            {
                let is_type = is_punct(before(3), '\'')
                    || BEFORE_NEVER.iter().any(|word| is_word(before(2), word));
                let follows_macro_name =
                    is_punct(before(1), '!') && word(before(2)).is_some() && !is_type;
                if is_call || (angles == 0 && !follows_macro_name) {
                    return at + 1;
                }
            }
            _ => {}
        }
    }
    trees.len()
}
