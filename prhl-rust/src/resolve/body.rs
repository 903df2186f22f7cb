//! Expands the macros in a function or an expression, and removes what is configured out of it.

use super::fill::MAX_NESTING;
use super::macros::Meaning;
use super::rules::{self, Fuel, Reason};
use super::textual::Textual;
use super::{Item, ItemKind, Module, hygiene};
use crate::failure::{Failure, Result};
use crate::limits;
use crate::source::strip::{self, Attributed};
use crate::source::{Config, origin, tree};
use crate::tokens::name;
use proc_macro2::{Ident, LineColumn, Span, TokenStream, TokenTree};
use quote::ToTokens;
use std::cell::RefCell;
use std::collections::HashSet;
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, Stmt, Token, Type};

/// The tokens that the macros in one function may match and write.
const FUEL: usize = 1_000_000;

thread_local! {
    /// The text and the start of each call that has been expanded in an expression or a statement.
    static CALLS: RefCell<HashSet<(String, LineColumn)>> = RefCell::default();
}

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

/// Whether a group is what a macro call stands for, so that none of its tokens are in the function as they are here.
pub fn is_expansion(group: &syn::ExprGroup) -> bool {
    let span = group.group_token.span;
    CALLS.with_borrow(|calls| calls.contains(&(span.file(), span.start())))
}

/// A variable or a label: its name and its hygiene.
type Binder = (String, u32);

fn binder(ident: &Ident) -> Binder {
    (name(ident), hygiene(ident.span()))
}

/// A macro that the body defines, and the variables and labels from before it that it mentions.
///
/// Those keep their hygiene in its expansions, so that the nearest binding of each is the one that rustc takes.
struct Definition {
    item: &'static Item,
    captured: HashSet<Binder>,
}

pub(super) struct Expander<'a> {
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

    /// Expands the statements of a block or of an expansion, whose definitions and imports last to the block's end.
    fn statements(&mut self, statements: &mut Vec<Stmt>) {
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
        let (semicolon, span) = (call.semi_token, span_of(&call.mac));
        let expand = |expander: &mut Self, statements: &mut Vec<Stmt>| {
            if let Some(last) = statements.pop() {
                statements.push(as_last(last, semicolon));
            }
            expander.statements(statements);
        };
        let mut statements = self.expanded(&mut call.mac, syn::Block::parse_within, expand)?;
        for statement in &mut statements {
            mark(statement, span);
            statement
                .with_attributes(&mut |attributes| attributes.extend(call.attrs.iter().cloned()));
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
    fn declare(&mut self, tokens: TokenStream) -> Option<&'static Item> {
        let macros = self.macros();
        let item = *self.module.nested(tokens, macros).written().first()?;
        self.macros = Some(Textual::After(item));
        Some(item)
    }

    fn define(&mut self, tokens: TokenStream) {
        let Some(item) = self.declare(tokens) else {
            return;
        };
        // Which variables are around the definition must be known.
        if self.function.is_none() || self.home.outwards().any(|scope| scope.is_unread) {
            let help = "move the definition out to the module";
            return self.fail(Failure::unsupported(
                origin::unquoted(item.start),
                "a macro that is defined here",
                help,
            ));
        }
        let around: HashSet<Binder> = self.binders.iter().map(binder).collect();
        let mut captured = HashSet::new();
        mentions(&item.tokens[3..], &mut captured);
        captured.retain(|mentioned| around.contains(mentioned));
        self.definitions.push(Definition { item, captured });
    }

    fn bind(&mut self, ident: &Ident) {
        let mut around = self.definitions.iter();
        if let Some(definition) = around.find(|own| own.captured.contains(&binder(ident))) {
            let what = format!(
                "a second `{ident}`, where the macro `{}!` mentions the first",
                definition.item.name
            );
            self.fail(Failure::unsupported(
                origin::unquoted(ident.span()),
                what,
                "rename one of them",
            ));
        }
        self.binders.push(ident.clone());
    }

    /// Expands the expressions among the arguments of a macro that stays. `name` is empty unless it is std's.
    fn expand_arguments(&mut self, name: &str, call: &mut syn::Macro) {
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

/// The parentheses keep the expression whole if it is written out again, in the arguments of a macro that stays.
fn grouped(expr: Expr, span: Span, attrs: Vec<syn::Attribute>) -> Expr {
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
fn mark(statement: &mut Stmt, span: Span) {
    let wrap = |expr: &mut Expr| {
        let mut attributes = Vec::new();
        expr.with_attributes(&mut |own| attributes = std::mem::take(own));
        *expr = grouped(std::mem::replace(expr, Expr::PLACEHOLDER), span, attributes);
    };
    match statement {
        Stmt::Expr(expr, _) => wrap(expr),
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

/// The names in a macro's rules, other than those of its metavariables.
fn mentions(trees: &[TokenTree], found: &mut HashSet<Binder>) {
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => mentions(&Vec::from_iter(group.stream()), found),
            TokenTree::Ident(ident) if at == 0 || !tree::is_punct(trees.get(at - 1), '$') => {
                found.insert(binder(ident));
            }
            _ => {}
        }
    }
}
