//! The statements of a block: macro calls that stand for several, and items that change what a macro's name means.

use super::groups::mark;
use super::{Expander, span_of};
use crate::resolve::Item;
use crate::resolve::textual::Textual;
use crate::source::strip::{self, Attributed};
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::visit_mut::VisitMut;
use syn::{Expr, Stmt, Token};

impl Expander<'_> {
    /// Expands the statements of a block or of an expansion, whose definitions and imports last to the block's end.
    pub(super) fn statements(&mut self, statements: &mut Vec<Stmt>) {
        let config = self.config();
        statements.retain_mut(|statement| strip::keeps(config, statement));
        self.enter_imports(statements);
        for mut statement in std::mem::take(statements) {
            match &mut statement {
                Stmt::Item(syn::Item::Macro(definition)) if definition.ident.is_some() => {
                    self.define(definition.to_token_stream());
                    continue;
                }
                Stmt::Item(_) => self.label(&mut statement),
                Stmt::Macro(call) => {
                    if let Some(expansion) = self.statement_macro(call) {
                        statements.extend(expansion);
                        continue;
                    }
                }
                _ => self.visit_stmt_mut(&mut statement),
            }
            statements.push(statement);
        }
    }

    fn statement_macro(&mut self, call: &mut syn::StmtMacro) -> Option<Vec<Stmt>> {
        let (semicolon, span, around) = (call.semi_token, span_of(&call.mac), call.attrs.clone());
        let expand = |expander: &mut Self, statements: &mut Vec<Stmt>| {
            if let Some(last) = statements.pop() {
                statements.push(as_last(last, semicolon));
            }
            // A macro or an import among them is there only if the call is.
            for statement in statements.iter_mut() {
                statement
                    .with_attributes(&mut |attributes| attributes.extend(around.iter().cloned()));
            }
            expander.statements(statements);
        };
        let mut statements = self.expanded(&mut call.mac, syn::Block::parse_within, expand)?;
        for statement in &mut statements {
            mark(statement, span);
        }
        Some(statements)
    }

    /// Makes the imports and modules among some statements available to the paths of macro calls.
    fn enter_imports(&mut self, statements: &[Stmt]) {
        let is_import = |statement: &&Stmt| {
            matches!(
                statement,
                Stmt::Item(syn::Item::Use(_) | syn::Item::Mod(_) | syn::Item::ExternCrate(_))
            )
        };
        if statements.iter().any(|statement| is_import(&statement)) {
            let is_definition =
                |statement: &&Stmt| matches!(statement, Stmt::Item(syn::Item::Macro(_)));
            let items = statements
                .iter()
                .filter(|own| is_import(own) || is_definition(own));
            let macros = self.macros();
            self.module = self
                .module
                .nested(items.map(ToTokens::to_token_stream).collect(), macros);
            self.import_scopes.push(self.module);
        }
    }

    fn label(&mut self, statement: &mut Stmt) {
        let tokens = statement.to_token_stream();
        let first = tokens
            .clone()
            .into_iter()
            .next()
            .map_or(Span::call_site(), |first| first.span());
        let label = self.macros().label(first);
        statement.with_attributes(&mut |attributes| attributes.push(label.clone()));
        if matches!(statement, Stmt::Item(syn::Item::Mod(_))) {
            self.declare(tokens);
        }
    }

    /// Puts a definition, or a module that may have some, in the textual scope.
    pub(super) fn declare(&mut self, tokens: TokenStream) -> Option<&'static Item> {
        let macros = self.macros();
        let item = *self.module.nested(tokens, macros).written().first()?;
        self.macros = Some(Textual::After(item));
        Some(item)
    }
}

/// The last statement of an expansion takes the call's `;`. If it is a macro call, that may stand for statements too.
fn as_last(statement: Stmt, semicolon: Option<Token![;]>) -> Stmt {
    match statement {
        Stmt::Expr(Expr::Macro(syn::ExprMacro { attrs, mac }), own) => {
            Stmt::Macro(syn::StmtMacro {
                attrs,
                mac,
                semi_token: own.or(semicolon),
            })
        }
        Stmt::Expr(expr, own) => Stmt::Expr(expr, own.or(semicolon)),
        Stmt::Macro(call) => Stmt::Macro(syn::StmtMacro {
            semi_token: call.semi_token.or(semicolon),
            ..call
        }),
        other => other,
    }
}
