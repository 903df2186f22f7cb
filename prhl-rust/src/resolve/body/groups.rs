//! Puts each expression that a macro call stands for in a group, which has the call's span.

use crate::source::strip::Attributed;
use proc_macro2::Span;
use syn::{Expr, Stmt};

/// The parentheses keep the expression whole if it is written out again, in the arguments of a macro that stays.
pub(super) fn grouped(expr: Expr, span: Span, attrs: Vec<syn::Attribute>) -> Expr {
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
