//! A matched fragment stays in one piece, and other macros cannot look into it.
//!
//! It travels as an invisible group whose first word names its kind, until [`reveal`] makes it ordinary Rust.

use super::fragment::Kind;
use super::token::is_keyword;
use crate::source::tree::{self, is_punct, is_word, starts_with_pair};
use crate::tokens::regroup;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

const PREFIX: &str = "__fragment_";

pub fn wrap(kind: Kind, trees: &[TokenTree], span: Span) -> TokenTree {
    let label = Ident::new(&format!("{PREFIX}{}", kind.name()), span);
    let contents = std::iter::once(label.into()).chain(trees.iter().cloned());
    let mut group = Group::new(Delimiter::None, contents.collect());
    group.set_span(span);
    group.into()
}

/// The kind and the contents of a fragment.
pub fn open(tree: Option<&TokenTree>) -> Option<(Kind, Vec<TokenTree>)> {
    let mut contents = tree::group(tree, Delimiter::None)?.stream().into_iter();
    let label = tree::word(contents.next().as_ref())?;
    Some((
        Kind::named(label.strip_prefix(PREFIX)?, 2024)?,
        contents.collect(),
    ))
}

/// Whether it is a fragment of a macro that rustc expanded around the annotated function. Its kind is not known.
pub fn is_rustcs(tree: Option<&TokenTree>) -> bool {
    tree::group(tree, Delimiter::None).is_some() && open(tree).is_none()
}

/// Writes the fragments out, in parentheses where they could come apart. Those in a macro's arguments stay opaque.
pub fn reveal(tokens: TokenStream) -> TokenStream {
    let (trees, mut revealed) = (Vec::from_iter(tokens), Vec::new());
    for at in 0..trees.len() {
        reveal_one(&trees[at..], &mut revealed);
    }
    revealed.into_iter().collect()
}

/// Adds the first of some trees to those that are revealed.
pub fn reveal_one(trees: &[TokenTree], revealed: &mut Vec<TokenTree>) {
    let TokenTree::Group(group) = &trees[0] else {
        return revealed.push(trees[0].clone());
    };
    let Some((kind, contents)) = open(trees.first()) else {
        return revealed.push(match ends_with_macro_name(revealed) {
            true => trees[0].clone(),
            false => regroup(group, group.delimiter(), reveal(group.stream())).into(),
        });
    };
    let contents = Vec::from_iter(reveal(tree::stream(&contents)));
    let after = &trees[1..];
    if needs_parentheses(kind, &contents, revealed, after) {
        return revealed
            .push(regroup(group, Delimiter::Parenthesis, tree::stream(&contents)).into());
    }
    let needs_semicolon = kind == Kind::Stmt
        && !is_punct(after.first(), ';')
        && !is_punct(contents.last(), ';')
        && (!after.is_empty() || is_word(contents.first(), "let"));
    match kind {
        Kind::Path => revealed.extend(with_turbofish(contents)),
        _ => revealed.extend(contents),
    }
    if needs_semicolon {
        revealed.extend(quote::quote_spanned!(group.span()=> ;));
    }
}

/// Whether a group that comes next has the arguments or the rules of a macro.
fn ends_with_macro_name(trees: &[TokenTree]) -> bool {
    match trees {
        [.., TokenTree::Ident(name), bang] if is_punct(Some(bang), '!') => {
            !is_keyword(&name.to_string())
        }
        [.., keyword, bang, TokenTree::Ident(_)] => {
            is_punct(Some(bang), '!') && is_word(Some(keyword), "macro_rules")
        }
        _ => false,
    }
}

fn needs_parentheses(
    kind: Kind,
    contents: &[TokenTree],
    before: &[TokenTree],
    after: &[TokenTree],
) -> bool {
    let has = |symbol| contents.iter().any(|tree| is_punct(Some(tree), symbol));
    match kind {
        Kind::Expr | Kind::Expr2021 if starts_statement(before) && is_block_like(contents) => false,
        Kind::Expr | Kind::Expr2021 | Kind::Literal => match contents {
            [TokenTree::Group(group)] => group.delimiter() == Delimiter::Brace,
            // These would take what follows for their value.
            [word] => ["break", "return", "yield"]
                .iter()
                .any(|exit| is_word(Some(word), exit)),
            // The bound of a range pattern cannot have them, and only a postfix operator binds more tightly.
            [minus, TokenTree::Literal(_)] if is_punct(Some(minus), '-') => {
                let is_dot = is_punct(after.first(), '.') && !starts_with_pair(after, '.', '.');
                is_dot || is_punct(after.first(), '?')
            }
            _ => {
                let (path, length) = tree::path(contents);
                length < contents.len() || is_keyword(&path[0])
            }
        },
        Kind::Pat | Kind::PatParam => {
            let is_rest = contents.len() <= 4 && is_punct(contents.last(), '.');
            let follows_prefix = is_punct(before.last(), '&') || is_word(before.last(), "mut");
            has('|') || (follows_prefix && contents.len() > 1 && !is_rest)
        }
        Kind::Ty => {
            has('+')
                && ["dyn", "impl"]
                    .iter()
                    .any(|word| is_word(contents.first(), word))
        }
        _ => false,
    }
}

fn starts_statement(before: &[TokenTree]) -> bool {
    match before {
        [] => true,
        [rest @ .., hash, attribute]
            if is_punct(Some(hash), '#')
                && tree::group(Some(attribute), Delimiter::Bracket).is_some() =>
        {
            starts_statement(rest)
        }
        [.., last] if is_punct(Some(last), ';') => true,
        [.., equals, arrow] if is_punct(Some(equals), '=') && is_punct(Some(arrow), '>') => true,
        [.., last] => tree::group(Some(last), Delimiter::Brace).is_some(),
    }
}

/// Such an expression ends a statement that it starts, as a fragment too.
fn is_block_like(expr: &[TokenTree]) -> bool {
    use syn::Expr::{Block, Const, ForLoop, If, Loop, Match, Unsafe, While};
    if tree::group(expr.last(), Delimiter::Brace).is_none() {
        return false;
    }
    // The shape is all that counts, so the groups need not be parsed.
    let emptied = |tree: &TokenTree| match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            regroup(group, Delimiter::Brace, TokenStream::new()).into()
        }
        other => other.clone(),
    };
    let shape: TokenStream = expr.iter().map(emptied).collect();
    crate::limits::check_tokens(&shape).is_ok()
        && matches!(
            syn::parse2(shape),
            Ok(Block(_)
                | Const(_)
                | ForLoop(_)
                | If(_)
                | Loop(_)
                | Match(_)
                | Unsafe(_)
                | While(_))
        )
}

/// Spells `a::B<T>` as `a::B::<T>`, which means the same in a type, and also in an expression.
fn with_turbofish(path: Vec<TokenTree>) -> Vec<TokenTree> {
    let (mut spelled, mut angles) = (Vec::new(), 0usize);
    for tree in path {
        if is_punct(Some(&tree), '<') {
            if angles == 0 && !is_punct(spelled.last(), ':') {
                spelled.extend(quote::quote_spanned!(tree.span()=> ::));
            }
            angles += 1;
        } else if is_punct(Some(&tree), '>') && !is_punct(spelled.last(), '-') {
            angles = angles.saturating_sub(1);
        }
        spelled.push(tree);
    }
    spelled
}
