//! Splits tokens into items without parsing them, so that only the items which a spec needs are ever parsed.

use super::Module;
use crate::tokens::name;
use proc_macro2::{Delimiter, Group, LineColumn, TokenStream, TokenTree};
use std::cell::{Cell, OnceCell};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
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
    /// A macro call or an `extern` block, either of which may define any name in it.
    Expansion,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Visibility {
    Private,
    Super,
    Public,
    /// `pub(in ..)`
    Restricted,
}

/// An attribute, split into the last segment of its path and what follows that.
pub struct Attribute {
    pub name: String,
    pub path: Vec<String>,
    pub rest: TokenStream,
}

pub struct Item {
    pub kind: Kind,
    pub name: String,
    pub module: &'static Module,
    /// The `impl` or the trait that it is in.
    pub owner: Option<&'static Item>,
    pub visibility: Visibility,
    pub attributes: Vec<Attribute>,
    /// From the visibility on.
    pub(super) tokens: Vec<TokenTree>,
    /// The start of its first attribute.
    pub start: proc_macro2::Span,
    /// A function's place in the [outline](super::outline).
    pub(super) number: Cell<Option<usize>>,
    pub(super) inner: OnceCell<Option<&'static Module>>,
    members: OnceCell<Vec<&'static Item>>,
    syntax: OnceCell<Option<syn::Item>>,
}

/// The built-in attributes that leave an item's meaning as it is written.
const INERT: &[&str] = &[
    "allow",
    "automatically_derived",
    "cfg",
    "cold",
    "deny",
    "deprecated",
    "derive",
    "doc",
    "expect",
    "export_name",
    "forbid",
    "ignore",
    "inline",
    "link_section",
    "macro_export",
    "macro_use",
    "must_use",
    "no_mangle",
    "non_exhaustive",
    "path",
    "repr",
    "should_panic",
    "target_feature",
    "test",
    "track_caller",
    "unsafe",
    "used",
    "warn",
];

impl Attribute {
    pub fn new(tokens: TokenStream) -> Attribute {
        let (mut trees, mut path) = (flatten(tokens).into_iter().peekable(), Vec::new());
        while let Some(tree) =
            trees.next_if(|tree| matches!(tree, TokenTree::Ident(_)) || is_punct(tree, ':'))
        {
            path.extend(word(&tree));
        }
        Attribute {
            name: path.last().cloned().unwrap_or_default(),
            path,
            rest: trees.collect(),
        }
    }

    /// The attributes that a `cfg_attr` may turn on.
    pub fn conditional(&self) -> Vec<Attribute> {
        let Some(TokenTree::Group(group)) = self
            .rest
            .clone()
            .into_iter()
            .next()
            .filter(|_| self.name == "cfg_attr")
        else {
            return Vec::new();
        };
        let trees: Vec<_> = group.stream().into_iter().collect();
        trees
            .split(|tree| is_punct(tree, ','))
            .skip(1)
            .filter(|part| !part.is_empty())
            .map(|part| Attribute::new(part.iter().cloned().collect()))
            .collect()
    }

    /// Whether it is certainly no macro that could rewrite its item. It may still remove it.
    pub fn is_inert(&self) -> bool {
        match self.path.as_slice() {
            [only] if only == "cfg_attr" => self
                .conditional()
                .iter()
                .all(|inner| inner.is_inert() && inner.name != "path"),
            [only] => INERT.contains(&only.as_str()),
            [tool, ..] => ["clippy", "diagnostic", "rustfmt"].contains(&tool.as_str()),
            [] => false,
        }
    }

    /// What a `#[path]` says.
    pub(super) fn file(&self) -> Option<String> {
        let text = self
            .rest
            .clone()
            .into_iter()
            .nth(1)
            .filter(|_| self.name == "path")?;
        Some(syn::parse2::<syn::LitStr>(text.into()).ok()?.value())
    }

    pub fn is_cfg(&self) -> bool {
        self.name == "cfg"
            || self.name == "test"
            || self.conditional().iter().any(Attribute::is_cfg)
    }
}

/// Opens the invisible groups at the top level.
fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::new();
    for tree in tokens {
        match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                trees.extend(flatten(group.stream()))
            }
            tree => trees.push(tree),
        }
    }
    trees
}

pub(super) fn is_punct(tree: &TokenTree, symbol: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub(super) fn word(tree: &TokenTree) -> Option<String> {
    if let TokenTree::Ident(ident) = tree {
        Some(name(ident))
    } else {
        None
    }
}

fn group(tree: Option<&TokenTree>, delimiter: Delimiter) -> Option<&Group> {
    if let Some(TokenTree::Group(group)) = tree {
        Some(group).filter(|group| group.delimiter() == delimiter)
    } else {
        None
    }
}

/// The items in `tokens`, and the inner attributes before them.
pub(super) fn split(
    tokens: TokenStream,
    module: &'static Module,
    owner: Option<&'static Item>,
) -> (Vec<&'static Item>, Vec<Attribute>) {
    let (trees, mut items, mut inner) = (flatten(tokens), Vec::new(), Vec::new());
    let (mut rest, mut attributes, mut start) = (trees.as_slice(), Vec::new(), None);
    while let [first, after @ ..] = rest {
        let bang = usize::from(after.first().is_some_and(|tree| is_punct(tree, '!')));
        if let Some(body) =
            group(after.get(bang), Delimiter::Bracket).filter(|_| is_punct(first, '#'))
        {
            start = start.or((bang == 0).then(|| first.span()));
            if bang == 0 {
                &mut attributes
            } else {
                &mut inner
            }
            .push(Attribute::new(body.stream()));
            rest = &after[bang + 1..];
            continue;
        }
        let (visibility, skip) = match (
            word(first).as_deref(),
            group(after.first(), Delimiter::Parenthesis),
        ) {
            (Some("pub"), Some(scope)) => match scope.stream().to_string().as_str() {
                "crate" => (Visibility::Public, 2),
                "super" => (Visibility::Super, 2),
                "self" => (Visibility::Private, 2),
                _ => (Visibility::Restricted, 2),
            },
            (Some("pub"), None) => (Visibility::Public, 1),
            _ => (Visibility::Private, 0),
        };
        let (kind, name) = classify(&rest[skip..]);
        let (tokens, after) = rest.split_at(length(rest, kind));
        let (number, inner, members, syntax) = Default::default();
        let (attributes, start) = (
            std::mem::take(&mut attributes),
            start.take().unwrap_or(first.span()),
        );
        let item = Item {
            kind,
            name,
            module,
            owner,
            visibility,
            attributes,
            tokens: tokens.to_vec(),
            start,
            number,
            inner,
            members,
            syntax,
        };
        items.push(&*Box::leak(Box::new(item)));
        rest = after;
    }
    (items, inner)
}

fn classify(trees: &[TokenTree]) -> (Kind, String) {
    let at = |index: usize| trees.get(index).and_then(word).unwrap_or_default();
    let kind = match (at(0).as_str(), at(1).as_str()) {
        ("extern", "crate") => {
            return (Kind::ExternCrate, if at(3) == "as" { at(4) } else { at(2) });
        }
        ("const", "fn" | "unsafe" | "async" | "extern")
        | ("unsafe" | "async" | "extern" | "safe", _) => {
            return classify(&trees[1..]);
        }
        ("", _) if matches!(trees.first(), Some(TokenTree::Literal(_))) => {
            return classify(&trees[1..]);
        }
        ("macro_rules", _) => return (Kind::MacroRules, at(2)),
        ("static", "mut") => return (Kind::Other, at(2)),
        ("fn", _) => Kind::Fn,
        ("const", _) => Kind::Const,
        ("static", _) => Kind::Static,
        ("struct", _) => Kind::Struct,
        ("enum", _) => Kind::Enum,
        ("type", _) => Kind::Alias,
        ("trait", _) => Kind::Trait,
        ("mod", _) => Kind::Mod,
        ("union", name) if !name.is_empty() => Kind::Other,
        ("impl", _) => return (Kind::Impl, String::new()),
        ("use", _) => return (Kind::Use, String::new()),
        _ => return (Kind::Expansion, String::new()),
    };
    (kind, at(1))
}

/// How many tokens the item at the front has.
fn length(trees: &[TokenTree], kind: Kind) -> usize {
    let braces_end_it = !matches!(kind, Kind::Const | Kind::Static | Kind::Alias | Kind::Use);
    // Braces also hold constant arguments, as in `Buffer<{ N + 1 }>`.
    let is_argument = |at: usize| {
        trees
            .get(at + 1)
            .is_some_and(|next| is_punct(next, '>') || is_punct(next, ','))
    };
    let ends = |&at: &usize| {
        is_punct(&trees[at], ';')
            || (braces_end_it
                && group(trees.get(at), Delimiter::Brace).is_some()
                && !is_argument(at))
    };
    (0..trees.len())
        .find(ends)
        .map_or(trees.len(), |last| last + 1)
}

impl Item {
    pub fn is(&self, other: &Item) -> bool {
        std::ptr::eq(self, other)
    }

    pub fn has_body(&self) -> bool {
        self.body().is_some()
    }

    pub(super) fn body(&self) -> Option<&Group> {
        group(self.tokens.last(), Delimiter::Brace)
    }

    /// What is in an `impl` or a trait.
    pub fn members(&'static self) -> &'static [&'static Item] {
        let body = || {
            self.body()
                .filter(|_| matches!(self.kind, Kind::Impl | Kind::Trait))
        };
        self.members.get_or_init(|| {
            body().map_or(Vec::new(), |body| {
                split(body.stream(), self.module, Some(self)).0
            })
        })
    }

    pub fn member(&'static self, name: &str) -> impl Iterator<Item = &'static Item> {
        self.members()
            .iter()
            .copied()
            .filter(move |member| member.name == name)
    }

    /// The item without its attributes. An `impl` or a trait has no members, and a bodiless function has an empty body.
    pub fn syntax(&self) -> Option<&syn::Item> {
        let parse = || {
            let hollow = matches!(self.kind, Kind::Impl | Kind::Trait)
                || (self.kind == Kind::Fn && self.body().is_none());
            let mut tokens = self.tokens.clone();
            if hollow {
                *tokens.last_mut()? = Group::new(Delimiter::Brace, TokenStream::new()).into();
            }
            let tokens = tokens.into_iter().collect();
            crate::limits::check_tokens(&tokens).ok()?;
            syn::parse2(tokens).ok()
        };
        if let Some(number) = self.number.get() {
            super::outline::note_body(number);
        }
        self.syntax.get_or_init(parse).as_ref()
    }

    pub fn function(&self) -> Option<&syn::ItemFn> {
        if let syn::Item::Fn(function) = self.syntax()? {
            Some(function)
        } else {
            None
        }
    }

    pub fn header(&self) -> Option<&syn::ItemImpl> {
        if let syn::Item::Impl(header) = self.syntax()? {
            Some(header)
        } else {
            None
        }
    }

    pub fn generics(&self) -> Option<&syn::Generics> {
        match self.syntax()? {
            syn::Item::Fn(item) => Some(&item.sig.generics),
            syn::Item::Impl(item) => Some(&item.generics),
            syn::Item::Trait(item) => Some(&item.generics),
            syn::Item::Struct(item) => Some(&item.generics),
            syn::Item::Enum(item) => Some(&item.generics),
            syn::Item::Type(item) => Some(&item.generics),
            _ => None,
        }
    }

    /// A struct has one variant, which is named like itself.
    pub fn variants(&self) -> Vec<(&syn::Ident, &syn::Fields)> {
        match self.syntax() {
            Some(syn::Item::Struct(item)) => vec![(&item.ident, &item.fields)],
            Some(syn::Item::Enum(item)) => item
                .variants
                .iter()
                .map(|variant| (&variant.ident, &variant.fields))
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.attributes
            .iter()
            .any(|attribute| attribute.name == name)
    }

    /// Whether a word stands before its body, outside any brackets.
    pub fn header_mentions(&self, wanted: &str) -> bool {
        self.tokens
            .iter()
            .any(|tree| matches!(tree, TokenTree::Ident(ident) if ident == wanted))
    }

    /// Whether it is there in every configuration, as it is written.
    pub fn is_plain(&'static self) -> bool {
        let conditional = std::iter::successors(Some(self.module), |module| module.parent)
            .any(Module::is_conditional);
        self.is_as_written()
            && !conditional
            && !self.has_cfg()
            && !self.owner.is_some_and(Item::has_cfg)
    }

    pub fn has_cfg(&self) -> bool {
        self.attributes.iter().any(Attribute::is_cfg)
    }

    /// Where it is in its file, with its attributes.
    pub fn extent(&self) -> std::ops::Range<LineColumn> {
        self.start.start()..self.tokens.last().map_or(self.start, TokenTree::span).end()
    }

    pub fn in_library(&self) -> bool {
        self.module.is_library()
    }
}
