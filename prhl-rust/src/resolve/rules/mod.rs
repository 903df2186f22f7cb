//! `macro_rules!` on tokens: picks the rule that a call matches, and writes that rule's result.
//!
//! Wherever it is not certain what rustc does, the answer is an error, and never the next rule.

mod fragment;
mod matcher;
mod opaque;
mod template;
#[cfg(test)]
mod tests;
mod token;

pub use opaque::reveal;
pub use template::Site;
pub use token::is_keyword;

use crate::source::tree;
use matcher::Matcher;
use proc_macro2::{TokenStream, TokenTree};
use std::cell::Cell;
use template::Template;

/// Why a call is not expanded. It follows the macro's name in a message.
pub type Reason = &'static str;

const MALFORMED: Reason = "whose rules are not understood";

/// How many more tokens may be matched and written. A macro can take exponential time.
pub struct Fuel(Cell<usize>);

impl Fuel {
    pub fn new(tokens: usize) -> Fuel {
        Fuel(Cell::new(tokens))
    }

    fn spend(&self, tokens: usize) -> Result<(), Reason> {
        let left = self.0.get().checked_sub(tokens);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or("whose expansion is too large")
    }
}

pub struct Rules(Vec<(Matcher, Template)>);

impl Rules {
    /// From what stands in the braces of a definition, in a crate of this edition.
    pub fn new(definition: &[TokenTree], edition: u32) -> Result<Rules, Reason> {
        let mut rules = Vec::new();
        for rule in definition.split(|tree| tree::is_punct(Some(tree), ';')) {
            match rule {
                [] => {}
                [TokenTree::Group(matcher), _, _, TokenTree::Group(template)] => {
                    let matcher = Matcher::new(matcher.stream(), edition)?;
                    rules.push((matcher, Template::new(template.clone())));
                }
                _ => return Err(MALFORMED),
            }
        }
        Ok(Rules(rules))
    }

    /// The tokens that a call stands for. Its fragments are still opaque: see [`reveal`].
    pub fn expand(&self, arguments: TokenStream, site: &Site) -> Result<TokenStream, Reason> {
        let arguments: Vec<TokenTree> = arguments.into_iter().collect();
        site.fuel.spend(arguments.len())?;
        for (matcher, template) in &self.0 {
            if let Some(captures) = matcher.run(&arguments, site.fuel)? {
                return template.write(matcher.names(), &captures, site);
            }
        }
        Err("none of whose rules is seen to match")
    }
}
