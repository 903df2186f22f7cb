//! How much code is too much. Past a limit comes a refusal, never a stack overflow or a wait.

use crate::failure::{Failure, Result};
use crate::protocol::MAX_DEPTH;
use crate::tokens::Loc;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::time::Duration;

/// In one function, with its attributes.
pub const TOKENS: usize = 100_000;
/// In one statement or match arm, not counting what is in brackets. Parsing such a run recurses once for each operator.
pub const RUN: usize = 6000;
/// Helpers that call helpers.
pub const INLINING: usize = 32;
/// How often one generic function may be inside itself, at other arguments each time.
pub const GENERIC_RECURSION: usize = 4;
/// Questions about traits, for one spec, that only other such questions lead to. The rest are answered "maybe".
pub const TRAIT_QUESTIONS: usize = 10_000;
/// Expressions lowered for one spec, with those of its helpers.
pub const EXPRESSIONS: usize = 200_000;
/// The same for one call into another crate. Past it the call is an unknown.
pub const EXPRESSIONS_IN_DEPENDENCY: usize = 15_000;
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

/// How long the verifier may compute on a spec with the default budget, the solver's time aside. Budgets end a search
/// long before, so reaching it is a fault.
pub const TIME: Duration = Duration::from_secs(30);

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
    let mut run = 0;
    let mut after_block = false;
    for tree in tokens {
        let ends_run = match &tree {
            TokenTree::Punct(punct) => matches!(punct.as_char(), ';' | ','),
            TokenTree::Ident(word) => after_block && word != "else" && word != "as",
            _ => false,
        };
        run = if ends_run { 0 } else { run + 1 };
        *count += 1;
        if *count > TOKENS {
            let what = format!("a function of more than {TOKENS} tokens");
            return Err(exceeded(tree.span(), what));
        }
        if outer + run > RUN {
            let what = format!("an expression of more than {RUN} tokens in a row");
            return Err(exceeded(tree.span(), what));
        }
        after_block = false;
        if let TokenTree::Group(group) = tree {
            if depth >= MAX_DEPTH {
                return Err(exceeded(group.span(), too_deep()));
            }
            check(group.stream(), depth + 1, outer + run, count)?;
            after_block = group.delimiter() == Delimiter::Brace;
        }
    }
    Ok(())
}

pub fn too_deep() -> String {
    format!("code that is nested more than {MAX_DEPTH} deep")
}
