//! What the annotated function must be compiled with, for the model to be true of it.

use super::confirm::Confirmation;
use crate::infer::traits::operand;
use crate::infer::types::Table;
use crate::resolve::Module;
use crate::tokens::{Tokens, idents};
use crate::ty::Ty;
use proc_macro2::{LineColumn, Span};
use std::collections::HashSet;
use std::ops::Range;
use syn::visit::Visit;

/// std's macros whose arguments are expressions that can be rewritten in place.
const REWRITABLE: &[&str] = &[
    "assert",
    "assert_eq",
    "assert_ne",
    "dbg",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "eprint",
    "eprintln",
    "format",
    "format_args",
    "matches",
    "panic",
    "print",
    "println",
    "todo",
    "unimplemented",
    "unreachable",
    "write",
    "writeln",
];

#[derive(Default)]
pub struct Demands {
    pub confirmations: Vec<Confirmation>,
    /// The operators that must panic on overflow.
    pub strict: Vec<StrictSite>,
    /// The literals that were taken to be `i32`s because nothing says otherwise.
    pub defaulted: Vec<LineColumn>,
    /// The scope of the function's outermost block, if that has items.
    pub body_scope: Option<&'static Module>,
}

/// An operator or a method that must become its `strict_*` form.
pub struct StrictSite {
    /// Where its token starts.
    pub at: LineColumn,
    /// The integer type that it works in.
    pub ty: Ty,
    /// The types of its operands, which may be references.
    pub operands: Vec<Ty>,
    /// Whether getting to the place that it assigns may run code, such as a `deref_mut`.
    pub place_runs_code: bool,
}

pub(super) struct OwnCode {
    /// The scope in which the confirmations will stand.
    pub module: &'static Module,
    pub demands: Demands,
    /// What has been confirmed already.
    pub confirmed: HashSet<String>,
    /// Whether some builds lack the code that is being read, so that nothing in it can be confirmed.
    pub is_conditional: bool,
    /// Whether arithmetic panics on overflow here.
    pub is_strict: bool,
    /// Where the function's macro calls have their arguments, and whether those can be rewritten.
    macro_calls: Vec<(Range<LineColumn>, bool)>,
    /// The literals that could be given a suffix.
    literals: Vec<(LineColumn, Ty)>,
}

impl Demands {
    pub fn add(&mut self, other: Demands) {
        self.confirmations.extend(other.confirmations);
        self.strict.extend(other.strict);
        self.defaulted.extend(other.defaulted);
        self.body_scope = self.body_scope.or(other.body_scope);
    }

    /// Adds those of a spec. Its confirmations stand inside the body, so those whose names mean something else there are left out.
    pub fn add_of_spec(&mut self, mut spec: Demands) {
        if let Some(inside) = self.body_scope {
            spec.confirmations.retain(|own| {
                !idents(own.tokens().clone())
                    .into_iter()
                    .any(|name| inside.may_shadow(&name))
            });
        }
        self.confirmations.splice(0..0, spec.confirmations);
    }
}

impl OwnCode {
    pub fn of_spec(module: &'static Module) -> OwnCode {
        OwnCode {
            module,
            demands: Demands::default(),
            confirmed: HashSet::new(),
            is_conditional: false,
            is_strict: false,
            macro_calls: Vec::new(),
            literals: Vec::new(),
        }
    }

    pub fn of_function(
        function: &syn::ItemFn,
        module: &'static Module,
        is_strict: bool,
    ) -> OwnCode {
        let mut finder = MacroFinder(Vec::new());
        finder.visit_block(&function.block);
        OwnCode {
            is_strict,
            macro_calls: finder.0,
            ..OwnCode::of_spec(module)
        }
    }

    /// For each macro call around a token, whether it can be rewritten. `None` if the token is not the function's.
    fn calls_around(&self, tokens: &Tokens, token: Span) -> Option<Vec<bool>> {
        tokens.origin(token)?;
        let around = self
            .macro_calls
            .iter()
            .filter(|(range, _)| range.contains(&token.start()));
        Some(around.map(|(_, is_rewritable)| *is_rewritable).collect())
    }

    /// Whether the operator or the method at a token can be made to panic on overflow.
    pub fn can_be_strict(&self, tokens: &Tokens, token: Span) -> bool {
        self.is_strict
            && self
                .calls_around(tokens, token)
                .is_some_and(|calls| !calls.contains(&false))
    }

    pub fn add_strict(&mut self, token: Span, ty: &Ty, operands: &[&Ty]) {
        let operands = operands.iter().map(|&ty| ty.clone()).collect();
        self.demands.strict.push(StrictSite {
            at: token.start(),
            ty: ty.clone(),
            operands,
            place_runs_code: false,
        });
    }

    /// Notes a call that has turned out to be of one of std's macros, and not of a namesake.
    pub fn note_std_macro(&mut self, name: &str, call: &syn::Macro) {
        let span = call.delimiter.span().join();
        for (range, is_rewritable) in &mut self.macro_calls {
            if *range == (span.start()..span.end()) {
                *is_rewritable = REWRITABLE.contains(&name)
                    && call
                        .path
                        .segments
                        .last()
                        .is_some_and(|last| last.ident == name);
            }
        }
    }

    pub fn add_literal(&mut self, tokens: &Tokens, token: Span, ty: &Ty) {
        if self
            .calls_around(tokens, token)
            .is_some_and(|calls| calls.is_empty())
        {
            self.literals.push((token.start(), ty.clone()));
        }
    }

    /// Leaves alone the literals in code that turned out not to be understood, which starts at a token.
    pub fn forget_literals_from(&mut self, token: Span) {
        self.literals.retain(|(at, _)| *at < token.start());
    }

    /// Notes the literals that are about to become `i32`s.
    pub fn note_defaults(&mut self, table: &Table) {
        for (at, ty) in std::mem::take(&mut self.literals) {
            if table.defaults(&ty) {
                self.demands.defaulted.push(at);
            }
        }
    }

    /// The demands, less the operators that turned out not to be integer arithmetic.
    pub fn demands(mut self, table: &Table) -> Demands {
        self.demands.strict.retain_mut(|site| {
            site.ty = operand(&table.resolve(&site.ty)).clone();
            site.operands = site.operands.iter().map(|ty| table.resolve(ty)).collect();
            site.ty.is_number() && site.operands.iter().all(|ty| operand(ty).is_number())
        });
        self.demands
    }
}

struct MacroFinder(Vec<(Range<LineColumn>, bool)>);

impl Visit<'_> for MacroFinder {
    fn visit_macro(&mut self, call: &syn::Macro) {
        let span = call.delimiter.span().join();
        self.0.push((span.start()..span.end(), false));
        self.find_in(call.tokens.clone());
    }
}

impl MacroFinder {
    /// The arguments of a macro are tokens, among which a call is `name ! (..)`.
    fn find_in(&mut self, tokens: proc_macro2::TokenStream) {
        use proc_macro2::TokenTree;
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else {
                continue;
            };
            if let [.., TokenTree::Ident(_), TokenTree::Punct(bang)] = &trees[..index]
                && bang.as_char() == '!'
            {
                self.0
                    .push((group.span().start()..group.span().end(), false));
            }
            self.find_in(group.stream());
        }
    }
}
