//! Where a token comes from: a file, or one expansion of a macro.
//!
//! Each text that is lexed has spans of its own, so a span tells which text its token is of.

use super::File;
use proc_macro2::{LineColumn, Span};
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

/// One use of a macro's rule. The rule's text is lexed anew for each, which gives its tokens their hygiene.
#[derive(Clone)]
pub struct Expansion {
    /// The whole call.
    pub call: Span,
    /// That of the crate which has the macro.
    pub edition: u32,
    /// With `local_inner_macros`, what `$crate` is written as.
    pub macros_from: Option<Rc<str>>,
    /// Where each token starts in the text, in order, and its span in the macro's definition.
    pub originals: Rc<[(LineColumn, Span)]>,
}

#[derive(Clone)]
enum Origin {
    File(&'static File),
    Expansion(Expansion),
}

thread_local! {
    /// By the name that the lexer gives to each text.
    static ORIGINS: RefCell<HashMap<String, Origin>> = RefCell::default();
    /// A number for each pair of an expansion and the hygiene that a token had before it.
    static HYGIENES: RefCell<HashMap<(String, u32), u32>> = RefCell::default();
}

fn origin(span: Span) -> Option<Origin> {
    ORIGINS.with_borrow(|origins| origins.get(&span.file()).cloned())
}

fn record(token: Span, origin: Origin) {
    ORIGINS.with_borrow_mut(|origins| origins.insert(token.file(), origin));
}

/// Records that the tokens around `token` are of a file.
pub(super) fn read_from(token: Span, file: &'static File) {
    record(token, Origin::File(file));
}

/// Records that a macro wrote the tokens around `token`.
pub fn expanded_from(token: Span, expansion: Expansion) {
    record(token, Origin::Expansion(expansion));
}

/// The expansion that wrote a token.
pub fn expansion(span: Span) -> Option<Expansion> {
    match origin(span)? {
        Origin::Expansion(expansion) => Some(expansion),
        _ => None,
    }
}

impl Expansion {
    fn original(&self, span: Span) -> Span {
        let start = span.start();
        let after = self.originals.partition_point(|(place, _)| *place <= start);
        self.originals[after.saturating_sub(1)].1
    }
}

/// Where the token is written: for one of an expansion, in the macro's definition.
pub fn written_at(span: Span) -> Span {
    match expansion(span) {
        Some(expansion) => written_at(expansion.original(span)),
        None => span,
    }
}

/// The edition of the macro whose definition has the token, if a macro wrote it.
pub fn edition(span: Span) -> Option<u32> {
    let expansion = expansion(span)?;
    edition(expansion.original(span)).or(Some(expansion.edition))
}

/// 0 for a token that no macro wrote. Variables and labels of one name are the same only if this is.
pub fn hygiene(span: Span) -> u32 {
    let Some(expansion) = expansion(span) else {
        return 0;
    };
    let key = (span.file(), hygiene(expansion.original(span)));
    HYGIENES.with_borrow_mut(|numbers| {
        let next = numbers.len() as u32 + 1;
        *numbers.entry(key).or_insert(next)
    })
}

/// What the user wrote for a token: the string literal that it is in, the outermost call of a macro, or the token.
pub fn unquoted(span: Span) -> Span {
    match origin(span) {
        Some(Origin::Expansion(expansion)) => unquoted(expansion.call),
        _ => crate::tokens::unquoted(span),
    }
}

pub fn file(span: Span) -> Option<&'static File> {
    match origin(span)? {
        Origin::File(file) => Some(file),
        _ => None,
    }
}

/// The path of the file that a token was read from.
pub fn file_of(span: Span) -> Option<PathBuf> {
    Some(file(span)?.path.clone())
}
