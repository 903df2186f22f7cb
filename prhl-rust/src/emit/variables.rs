//! Mentions the variables that only a spec or a hint uses, so that rustc does not call them unused.
//!
//! `let _ = x;` neither reads, moves nor borrows `x`.

use crate::attribute::Spec;
use crate::tokens::{each_ident, idents, is_named, name};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Stmt};

/// The mentions of the parameters that are in a spec and not in the body.
pub fn of_parameters(function: &syn::ItemFn, specs: &[&Spec]) -> TokenStream {
    let mut unused = parameters(&function.sig);
    each_ident(function.block.to_token_stream(), &mut |ident| {
        unused.retain(|other| other != ident)
    });
    if !unused.is_empty() {
        let clauses = specs.iter().flat_map(|spec| [&spec.pre, &spec.post]);
        let used = idents(clauses.flat_map(ToTokens::to_token_stream));
        unused.retain(|parameter| used.contains(&name(parameter)) && may_be_warned_of(parameter));
    }
    quote!(#(let _ = #unused;)*)
}

/// Adds the mentions of the variables in each loop's hints, and says whether there were any.
pub fn add_after_hints(function: &mut syn::ItemFn) -> bool {
    let mut scopes = Scopes {
        variables: parameters(&function.sig),
        has_added: false,
    };
    scopes.visit_block_mut(&mut function.block);
    scopes.has_added
}

pub fn parameters(sig: &syn::Signature) -> Vec<Ident> {
    let mut variables = Vec::new();
    for input in &sig.inputs {
        if let syn::FnArg::Typed(typed) = input
            && !is_conditional(&typed.attrs)
        {
            Bindings(&mut variables).visit_pat(&typed.pat);
        }
    }
    variables
}

/// A name in a pattern that starts with a capital is most likely no variable, and one that starts with `_` is meant to be unused.
fn may_be_warned_of(variable: &Ident) -> bool {
    name(variable).starts_with(char::is_lowercase)
}

fn is_conditional(attributes: &[syn::Attribute]) -> bool {
    let is_cfg = |path: &syn::Path| is_named(path, "cfg") || is_named(path, "cfg_attr");
    attributes.iter().any(|attribute| is_cfg(attribute.path()))
}

fn hint(stmt: &Stmt) -> Option<&TokenStream> {
    let call = match stmt {
        Stmt::Macro(stmt) => &stmt.mac,
        _ => return None,
    };
    let last = &call.path.segments.last()?.ident;
    is_hint(last).then_some(&call.tokens)
}

pub fn is_hint(name: &Ident) -> bool {
    name == "invariant" || name == "reverse_invariant"
}

struct Bindings<'a>(&'a mut Vec<Ident>);

impl Visit<'_> for Bindings<'_> {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.0.push(pattern.ident.clone());
        syn::visit::visit_pat_ident(self, pattern);
    }

    fn visit_field_pat(&mut self, field: &syn::FieldPat) {
        if !is_conditional(&field.attrs) {
            self.visit_pat(&field.pat);
        }
    }

    fn visit_expr(&mut self, _: &Expr) {}
}

struct Scopes {
    /// Those that are in scope, innermost last.
    variables: Vec<Ident>,
    has_added: bool,
}

impl Scopes {
    fn bind(&mut self, pattern: &syn::Pat) {
        Bindings(&mut self.variables).visit_pat(pattern);
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Scopes)) {
        let outer = self.variables.len();
        visit(self);
        self.variables.truncate(outer);
    }

    /// The mentions for the hints at the start of a block, and how many hints there are.
    fn mentions(&self, block: &syn::Block) -> (TokenStream, usize) {
        let hints = Vec::from_iter(block.stmts.iter().map_while(hint));
        let mut used = Vec::new();
        for &hint in &hints {
            each_ident(hint.clone(), &mut |ident| {
                used.extend(self.variables.iter().rfind(|variable| *variable == ident));
            });
        }
        used.retain(|variable| may_be_warned_of(variable));
        (quote!(#(let _ = #used;)*), hints.len())
    }
}

impl VisitMut for Scopes {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let (mentions, hints) = self.mentions(block);
        self.scoped(|this| visit_mut::visit_block_mut(this, block));
        if !mentions.is_empty() {
            block
                .stmts
                .insert(hints, Stmt::Item(syn::Item::Verbatim(mentions)));
            self.has_added = true;
        }
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        visit_mut::visit_local_mut(self, local);
        if !is_conditional(&local.attrs) {
            self.bind(&local.pat);
        }
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        self.scoped(|this| {
            this.bind(&arm.pat);
            this.visit_expr_mut(&mut arm.body);
        });
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            // Before edition 2021, a mention would make these capture the variable.
            Expr::Closure(_) | Expr::Async(_) | Expr::Const(_) => {}
            Expr::Let(test) => self.bind(&test.pat),
            Expr::ForLoop(each) => self.scoped(|this| {
                this.bind(&each.pat);
                this.visit_block_mut(&mut each.body);
            }),
            Expr::While(_) => self.scoped(|this| visit_mut::visit_expr_mut(this, expr)),
            Expr::If(branch) => {
                self.scoped(|this| {
                    this.visit_expr_mut(&mut branch.cond);
                    this.visit_block_mut(&mut branch.then_branch);
                });
                if let Some((_, other)) = &mut branch.else_branch {
                    self.visit_expr_mut(other);
                }
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
