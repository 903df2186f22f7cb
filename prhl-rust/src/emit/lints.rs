//! Which lints the crate forbids. An `#[allow]` of one of those is an error.

use crate::compiler::compiler;
use crate::source::own_files;

/// A lint, and the groups that it is in.
type Lint = &'static [&'static str];

pub const DEPRECATED: Lint = &["deprecated", "warnings"];
pub const DEAD_CODE: Lint = &["dead_code", "unused", "warnings"];

pub fn is_forbidden(lint: Lint) -> bool {
    own_files().iter().any(|file| has_forbid(file.text, lint)) || is_told_to_forbid(lint)
}

/// Which of the lints that an expansion may allow are forbidden by the command line.
pub fn forbidden_by_options() -> [bool; 2] {
    [DEPRECATED, DEAD_CODE].map(is_told_to_forbid)
}

fn is_told_to_forbid(lint: Lint) -> bool {
    let lists = [compiler().values("-F"), compiler().values("--forbid")].concat();
    lists.into_iter().any(|list| covers(list, lint))
}

fn has_forbid(text: &str, lint: Lint) -> bool {
    let after_word = text.split("forbid").skip(1);
    let mut lists = after_word.filter_map(|rest| rest.split_once(')'));
    lists.any(|(list, _)| list.trim_start().starts_with('(') && covers(list, lint))
}

fn covers(list: &str, lint: Lint) -> bool {
    let list = list.replace('-', "_");
    lint.iter().any(|name| list.contains(name))
}
