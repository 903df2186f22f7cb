//! Expands the code in the arguments of a macro that stays as a call.

use super::Expander;
use crate::resolve::rules;
use crate::source::tree;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::VisitMut;
use syn::{Expr, Pat, Token};

impl Expander<'_> {
    /// Expands the expressions among the arguments of a macro that stays. `name` is empty unless it is std's.
    pub(super) fn expand_arguments(&mut self, name: &str, call: &mut syn::Macro) {
        call.tokens = rules::reveal(call.tokens.clone());
        let takes_code = !matches!(name, "cfg" | "concat" | "env" | "option_env" | "stringify");
        if !takes_code || (self.definitions.is_empty() && !may_change(call.tokens.clone())) {
            return;
        }
        let tokens = call.tokens.clone();
        let expanded = match name {
            "matches" => (|input: ParseStream| self.matches_arguments(input)).parse2(tokens),
            "vec" => syn::parse2(quote::quote!([#tokens])).map(|mut array: Expr| {
                self.visit_expr_mut(&mut array);
                let brackets = array.into_token_stream().into_iter().next();
                tree::stream(&tree::inside(brackets.as_ref()).unwrap_or_default())
            }),
            _ => (|input: ParseStream| self.listed_arguments(input)).parse2(tokens),
        };
        match expanded {
            Ok(tokens) => call.tokens = tokens,
            Err(_) => self.refuse(call, "whose arguments are not understood"),
        }
    }

    fn matches_arguments(&mut self, input: ParseStream) -> syn::Result<TokenStream> {
        let (mut value, comma): (Expr, Token![,]) = (input.parse()?, input.parse()?);
        let mut pattern = Pat::parse_multi_with_leading_vert(input)?;
        self.visit_expr_mut(&mut value);
        self.visit_pat_mut(&mut pattern);
        let keyword: Option<Token![if]> = input.parse()?;
        let guard = self.listed_arguments(input)?;
        Ok(quote::quote!(#value #comma #pattern #keyword #guard))
    }

    /// An expression is whatever parses as one up to a `,` or a `;`. What stands before it, such as a logger's
    /// `key = %`, is passed over.
    fn listed_arguments(&mut self, input: ParseStream) -> syn::Result<TokenStream> {
        let mut tokens = TokenStream::new();
        while !input.is_empty() {
            let ahead = input.fork();
            if ahead.parse::<Expr>().is_ok()
                && (ahead.is_empty() || ahead.peek(Token![,]) || ahead.peek(Token![;]))
            {
                let mut expr = input.parse()?;
                self.visit_expr_mut(&mut expr);
                expr.to_tokens(&mut tokens);
                continue;
            }
            match input.parse()? {
                TokenTree::Group(group) => {
                    let inner = (|input: ParseStream| self.listed_arguments(input))
                        .parse2(group.stream())?;
                    crate::tokens::regroup(&group, group.delimiter(), inner).to_tokens(&mut tokens);
                }
                other => other.to_tokens(&mut tokens),
            }
        }
        Ok(tokens)
    }
}

/// Whether some tokens may have a macro call or an attribute in them.
fn may_change(tokens: TokenStream) -> bool {
    let mut follows_name = false;
    for tree in tokens {
        let changes = match &tree {
            TokenTree::Group(group) => may_change(group.stream()),
            TokenTree::Punct(punct) => {
                punct.as_char() == '#' || (punct.as_char() == '!' && follows_name)
            }
            _ => false,
        };
        if changes {
            return true;
        }
        follows_name = matches!(tree, TokenTree::Ident(_));
    }
    false
}
