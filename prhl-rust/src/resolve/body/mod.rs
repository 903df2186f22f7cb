//! Expands the macros in a function or an expression, and removes what is configured out of it.

mod arguments;
mod groups;
mod locals;
mod statements;

use super::fill::MAX_NESTING;
use super::macros::Meaning;
use super::rules::{self, Fuel, Reason};
use super::textual::Textual;
use super::{Item, ItemKind, Module};
use crate::failure::{Failure, Result};
use crate::limits;
use crate::source::{Config, origin, strip, tree};
use crate::tokens::name;
use groups::grouped;
use locals::{Definition, binder};
use proc_macro2::{Ident, Span, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, Token, Type};

/// The tokens that the macros in one function may match and write.
const FUEL: usize = 1_000_000;

/// The function with each `macro_rules!` call expanded and each definition removed. A call that is left is of std, or
/// of a macro that cannot be read. The items inside are left as they are, but for a label that [`Module::block`] reads.
pub fn expand_function(module: &'static Module, function: &syn::ItemFn) -> Result<syn::ItemFn> {
    let mut expander = Expander::new(module, Some(function));
    let mut expanded = function.clone();
    expander.visit_signature_mut(&mut expanded.sig);
    expander.visit_block_mut(&mut expanded.block);
    expander.failure.map_or(Ok(expanded), Err)
}

/// Like [`expand_function`], for a spec or a constant's value.
pub fn expand_expr(module: &'static Module, expr: &Expr) -> Result<Expr> {
    let mut expander = Expander::new(module, None);
    let mut expanded = expr.clone();
    expander.visit_expr_mut(&mut expanded);
    expander.failure.map_or(Ok(expanded), Err)
}

struct Expander<'a> {
    function: Option<&'a syn::ItemFn>,
    /// The scope of the whole code, and that with the imports of the blocks around the present point.
    home: &'static Module,
    module: &'static Module,
    import_scopes: Vec<&'static Module>,
    /// `None` until it is needed, or the body has defined a macro.
    macros: Option<Textual>,
    binders: Vec<Ident>,
    definitions: Vec<Definition>,
    nesting: usize,
    fuel: Fuel,
    failure: Option<Failure>,
}

impl<'a> Expander<'a> {
    fn new(module: &'static Module, function: Option<&'a syn::ItemFn>) -> Expander<'a> {
        Expander {
            function,
            home: module,
            module,
            import_scopes: Vec::new(),
            macros: None,
            binders: Vec::new(),
            definitions: Vec::new(),
            nesting: 0,
            fuel: Fuel::new(FUEL),
            failure: None,
        }
    }

    fn config(&self) -> &'static Config {
        self.home.krate.config()
    }

    /// The macros that are defined before the present point.
    fn macros(&mut self) -> Textual {
        let (home, function) = (self.home, self.function);
        *self.macros.get_or_insert_with(|| {
            let own = function.and_then(|function| item_of(home, function));
            own.map_or(Textual::Anywhere(home), |item| item.macros)
        })
    }

    fn refuse(&mut self, call: &syn::Macro, reason: Reason) {
        let name = Module::segments(&call.path).pop().unwrap_or_default();
        let what = format!("the macro `{name}!`, {reason}");
        let help = "write out what it does, or call a function instead";
        self.fail(Failure::unsupported(
            origin::unquoted(span_of(call)),
            what,
            help,
        ));
    }

    fn fail(&mut self, failure: Failure) {
        self.failure.get_or_insert(failure);
    }

    /// What a call of a `macro_rules!` stands for. Any other call has its arguments expanded where it is.
    fn expansion(&mut self, call: &mut syn::Macro) -> Option<TokenStream> {
        if self.failure.is_some() {
            return None;
        }
        let outcome = match self.meaning(call) {
            Meaning::Rules(definition) => self.apply(definition, call),
            Meaning::Doubtful(definitions) if !definitions.is_empty() => {
                Err("which has more than one possible definition here")
            }
            Meaning::Std(name) => {
                self.expand_arguments(&name, call);
                return None;
            }
            _ => {
                self.expand_arguments("", call);
                return None;
            }
        };
        outcome.map_err(|reason| self.refuse(call, reason)).ok()
    }

    fn meaning(&mut self, call: &syn::Macro) -> Meaning {
        let (macros, start) = (self.macros(), call.path.segments[0].ident.span());
        self.module
            .macro_at(&Module::segments(&call.path), start, macros)
    }

    fn apply(
        &mut self,
        definition: &'static Item,
        call: &syn::Macro,
    ) -> std::result::Result<TokenStream, Reason> {
        if self.nesting >= MAX_NESTING {
            return Err("whose calls are nested too deeply");
        }
        let own = self.definitions.iter().find(|own| own.item.is(definition));
        if self
            .import_scopes
            .iter()
            .any(|scope| scope.is(definition.module))
        {
            return Err("which is both defined and imported inside the function");
        }
        let is_captured =
            |ident: &Ident| own.is_some_and(|own| own.captured.contains(&binder(ident)));
        let tokens = definition.apply(
            call.tokens.clone(),
            span_of(call),
            self.module,
            &is_captured,
            &self.fuel,
        )?;
        limits::check_tokens(&tokens).map_err(|_| "whose expansion is too large")?;
        Ok(tokens)
    }

    /// Expands a call, parses the result, and expands that in turn.
    fn expanded<T>(
        &mut self,
        call: &mut syn::Macro,
        parser: fn(ParseStream) -> syn::Result<T>,
        visit: impl FnOnce(&mut Self, &mut T),
    ) -> Option<T> {
        let Ok(mut node) = parser.parse2(self.expansion(call)?) else {
            self.refuse(call, "whose expansion is not understood");
            return None;
        };
        self.nesting += 1;
        visit(self, &mut node);
        self.nesting -= 1;
        Some(node)
    }

    fn expression_macro(&mut self, call: &mut syn::ExprMacro) -> Option<Expr> {
        let span = span_of(&call.mac);
        if matches!(self.meaning(&call.mac), Meaning::Std(name) if name == "cfg") {
            call.mac.tokens = rules::reveal(call.mac.tokens.clone());
            // Both branches are compiled, so one proof covers both. A dependency's condition is not this crate's.
            if self.module.is_local() {
                return None;
            }
            let holds = self
                .config()
                .holds(&tree::flatten(call.mac.tokens.clone()))?;
            return Some(Expr::Lit(syn::ExprLit {
                attrs: call.attrs.clone(),
                lit: syn::Lit::Bool(syn::LitBool::new(holds, span)),
            }));
        }
        // rustc ignores a `;` after the expression.
        let parser = |input: ParseStream| {
            Ok((input.parse::<Expr>()?, input.parse::<Option<Token![;]>>()?).0)
        };
        let expr = self.expanded(&mut call.mac, parser, Self::visit_expr_mut)?;
        Some(grouped(expr, span, call.attrs.clone()))
    }
}

impl VisitMut for Expander<'_> {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let outer = (self.module, self.macros, self.definitions.len());
        self.statements(&mut block.stmts);
        (self.module, self.macros) = (outer.0, outer.1);
        self.definitions.truncate(outer.2);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Expr::Macro(call) = expr {
            if let Some(expansion) = self.expression_macro(call) {
                *expr = expansion;
            }
            return;
        }
        strip::expr(self.config(), expr);
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Macro(call) => {
                let parser = Pat::parse_multi_with_leading_vert;
                if let Some(inner) = self.expanded(&mut call.mac, parser, Self::visit_pat_mut) {
                    *pattern = match inner {
                        Pat::Or(_) | Pat::Range(_) => {
                            syn::parse_quote_spanned!(span_of(&call.mac)=> (#inner))
                        }
                        inner => inner,
                    };
                }
                return;
            }
            Pat::Ident(binding) => self.bind(&binding.ident),
            Pat::Struct(record) => strip::list(self.config(), &mut record.fields),
            _ => {}
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        let Type::Macro(call) = ty else {
            return visit_mut::visit_type_mut(self, ty);
        };
        if let Some(inner) =
            self.expanded(&mut call.mac, |input| input.parse(), Self::visit_type_mut)
        {
            *ty = inner;
        }
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        strip::signature(self.config(), signature);
        if let Some(receiver) = signature.receiver() {
            self.bind(&receiver.self_token.into());
        }
        visit_mut::visit_signature_mut(self, signature);
    }

    fn visit_label_mut(&mut self, label: &mut syn::Label) {
        self.bind(&label.name.ident);
    }

    fn visit_attributes_mut(&mut self, _: &mut Vec<syn::Attribute>) {}

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

/// The item that a function is the syntax of, or else the only one of its name, as the annotated function's is.
fn item_of(module: &'static Module, function: &syn::ItemFn) -> Option<&'static Item> {
    let wanted = name(&function.sig.ident);
    let members = module.items().iter().flat_map(|item| item.member(&wanted));
    let mut named: Vec<_> = module
        .named(&wanted)
        .iter()
        .copied()
        .chain(members)
        .collect();
    named.retain(|item| item.kind == ItemKind::Fn);
    if let Some(own) = named.iter().find(|item| item.has_syntax(function)) {
        return Some(own);
    }
    let first = *named.first()?;
    named
        .iter()
        .all(|other| other.macros.is(first.macros))
        .then_some(first)
}

fn span_of(call: &syn::Macro) -> Span {
    let start = call.path.segments[0].ident.span();
    start.join(call.delimiter.span().close()).unwrap_or(start)
}
