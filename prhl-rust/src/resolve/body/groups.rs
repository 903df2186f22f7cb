//! Marks the expressions that macro calls stand for.

use crate::source::strip::Attributed;
use proc_macro2::{LineColumn, Span};
use std::cell::RefCell;
use std::collections::HashSet;
use syn::{Expr, Stmt};

thread_local! {
    /// The text and the start of each call that has been expanded in an expression or a statement.
    static CALLS: RefCell<HashSet<(String, LineColumn)>> = RefCell::default();
}

/// Whether a group is what a macro call stands for, so that none of its tokens are in the function as they are here.
pub fn is_expansion(group: &syn::ExprGroup) -> bool {
    let span = group.group_token.span;
    CALLS.with_borrow(|calls| calls.contains(&(span.file(), span.start())))
}

/// The parentheses keep the expression whole if it is written out again, in the arguments of a macro that stays.
pub(super) fn grouped(expr: Expr, span: Span, attrs: Vec<syn::Attribute>) -> Expr {
    CALLS.with_borrow_mut(|calls| calls.insert((span.file(), span.start())));
    let parenthesised = Expr::Paren(syn::ExprParen {
        attrs: Vec::new(),
        paren_token: syn::token::Paren(span),
        expr: Box::new(expr),
    });
    Expr::Group(syn::ExprGroup {
        attrs,
        group_token: syn::token::Group(span),
        expr: Box::new(parenthesised),
    })
}

/// Groups the expressions directly in a statement that the call at `span` stands for.
pub(super) fn mark(statement: &mut Stmt, span: Span) {
    let wrap = |expr: &mut Expr| {
        let mut attributes = Vec::new();
        expr.with_attributes(&mut |own| attributes = std::mem::take(own));
        *expr = grouped(std::mem::replace(expr, Expr::PLACEHOLDER), span, attributes);
    };
    match statement {
        Stmt::Expr(expr, _) => wrap(expr),
        Stmt::Macro(call) => {
            let (attrs, mac) = (call.attrs.clone(), call.mac.clone());
            let mut expr = Expr::Macro(syn::ExprMacro { attrs, mac });
            wrap(&mut expr);
            *statement = Stmt::Expr(expr, call.semi_token);
        }
        Stmt::Local(syn::Local {
            init: Some(init), ..
        }) => {
            wrap(&mut init.expr);
            if let Some((_, otherwise)) = &mut init.diverge
                && let Expr::Block(otherwise) = &mut **otherwise
            {
                for inner in &mut otherwise.block.stmts {
                    mark(inner, span);
                }
            }
        }
        _ => {}
    }
}
