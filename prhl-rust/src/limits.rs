//! How much code is too much. Past a limit comes a refusal, never a stack overflow or a wait.

use crate::failure::{Failure, Result};
use crate::protocol::MAX_DEPTH;
use crate::tokens::Loc;
use proc_macro2::{TokenStream, TokenTree};

/// In one function, with its attributes.
pub const TOKENS: usize = 100_000;
/// In one statement or match arm, not counting what is in brackets. Parsing such a run recurses once for each operator.
pub const RUN: usize = 6000;
/// Helpers that call helpers.
pub const INLINING: usize = 32;
/// Expressions lowered for one spec, with those of its helpers.
pub const EXPRESSIONS: usize = 200_000;
/// Elements that are written out in an array or a string, or compared one by one.
pub const ARRAY: usize = 4096;
/// Scalars in one value.
pub const FIELDS: usize = 4096;
/// Ways in which one guarded arm's or-patterns can match.
pub const ALTERNATIVES: usize = 1024;
/// The verifier's stack, in bytes. The limits above keep it from running out.
pub const STACK: usize = if cfg!(target_pointer_width = "64") {
    1 << 30
} else {
    1 << 28
};

pub fn exceeded(at: impl Into<Loc>, what: impl std::fmt::Display) -> Failure {
    Failure::unsupported(
        at,
        what,
        "split the code into smaller functions, each with a spec of its own",
    )
}

pub fn check_tokens(tokens: &TokenStream) -> Result<()> {
    check(tokens.clone(), 0, 0, &mut 0)
}

/// `outer` is the length of the runs that the tokens are nested in.
fn check(tokens: TokenStream, depth: usize, outer: usize, count: &mut usize) -> Result<()> {
    let (mut run, mut after_block) = (0, false);
    for tree in tokens {
        let ends = match &tree {
            TokenTree::Punct(punct) => matches!(punct.as_char(), ';' | ','),
            TokenTree::Ident(word) => after_block && word != "else" && word != "as",
            _ => false,
        };
        after_block = matches!(&tree, TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::Brace);
        (run, *count) = (if ends { 0 } else { run + 1 }, *count + 1);
        match tree {
            _ if *count > TOKENS => {
                return Err(exceeded(
                    tree.span(),
                    format!("a function of more than {TOKENS} tokens"),
                ));
            }
            _ if outer + run > RUN => {
                return Err(exceeded(
                    tree.span(),
                    format!("an expression of more than {RUN} tokens in a row"),
                ));
            }
            TokenTree::Group(_) if depth >= MAX_DEPTH => {
                return Err(exceeded(tree.span(), too_deep()));
            }
            TokenTree::Group(group) => check(group.stream(), depth + 1, outer + run, count)?,
            _ => {}
        }
    }
    Ok(())
}

pub fn too_deep() -> String {
    format!("code that is nested more than {MAX_DEPTH} deep")
}
