//! The macros whose meanings are known. Any other might return early, so it is refused.

use super::coerce::{Constraint, borrow};
use super::{Checker, Doubt};
use crate::failure::{Failure, Result, Verdict};
use crate::hir::{Arm, Comparison, Dialect, Expr, Kind, Pat};
use crate::resolve::{Module, Namespace, Res};
use crate::tokens::Loc;
use crate::ty::{IntTy, Owner, Ty};
use proc_macro2::{Spacing, TokenTree};
use syn::Token;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;

const LEVELS: &[&str] = &["trace", "debug", "info", "warn", "error"];
const TRACING: &[&str] = &[
    "event",
    "span",
    "trace_span",
    "debug_span",
    "info_span",
    "warn_span",
    "error_span",
    "enabled",
];

pub type Arguments = Punctuated<syn::Expr, Token![,]>;

/// The value and the pattern of a `matches!`.
pub fn matches_arguments(
    input: ParseStream,
) -> syn::Result<(syn::Expr, syn::Pat, Option<syn::Expr>)> {
    let value = input.parse()?;
    input.parse::<Token![,]>()?;
    let pat = syn::Pat::parse_multi_with_leading_vert(input)?;
    let guard = input
        .parse::<Option<Token![if]>>()?
        .map(|_| input.parse())
        .transpose()?;
    input.parse::<Option<Token![,]>>()?;
    Ok((value, pat, guard))
}

/// How many tokens a logging macro's argument has before its value: `user.id =`, `"key":? =`, or `target:`.
fn label_length(mut ahead: syn::buffer::Cursor) -> usize {
    let (mut length, mut count) = (0, 0);
    while let Some((tree, next)) = ahead.token_tree() {
        count += 1;
        let doubled = |punct: &proc_macro2::Punct| {
            punct.spacing() == Spacing::Joint
                && next
                    .punct()
                    .is_some_and(|(next, _)| next.as_char() == punct.as_char())
        };
        match &tree {
            TokenTree::Punct(punct) => match punct.as_char() {
                '=' if !doubled(punct) => return count,
                ':' if count == 2 && !doubled(punct) => length = count,
                '.' => {}
                '?' | '%' if length + 1 == count => {}
                _ => break,
            },
            TokenTree::Group(_) => break,
            _ => {}
        }
        ahead = next;
    }
    length
}

/// The expressions among the fields and the message of a logging macro.
fn log_arguments(input: ParseStream) -> syn::Result<Vec<syn::Expr>> {
    let mut found = Vec::new();
    while !input.is_empty() {
        for _ in 0..label_length(input.cursor()) {
            input.parse::<TokenTree>()?;
        }
        while input.peek(Token![%]) || input.peek(Token![?]) {
            input.parse::<TokenTree>()?;
        }
        if input.peek(syn::token::Brace) {
            let fields;
            syn::braced!(fields in input);
            found.extend(log_arguments(&fields)?);
        } else if !input.is_empty() && !input.peek(Token![,]) && !input.peek(Token![;]) {
            found.push(input.parse()?);
        }
        if !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(found)
}

impl Checker<'_> {
    /// Whether a macro is a hint, and if so whether it is the reverse one.
    pub(super) fn hint_kind(&self, call: &syn::Macro) -> Option<bool> {
        match self
            .scope
            .module
            .resolve(&Module::segments(&call.path), Namespace::Macro)
            .within("prhl")?
        {
            [name] if name.ends_with("invariant") => Some(name.starts_with("reverse")),
            _ => None,
        }
    }

    pub(super) fn macro_call(&mut self, call: &syn::Macro, expected: Option<&Ty>) -> Result<Expr> {
        let at = Loc(
            call.path.segments[0].ident.span(),
            call.delimiter.span().close(),
        );
        if self.hint_kind(call).is_some() {
            return Err(Verdict::Malformed.at(at, "a hint must stand first in a loop's body"));
        }
        let (in_macro, strict) = (std::mem::replace(&mut self.in_macro, true), self.strict);
        let res = self
            .scope
            .module
            .resolve(&Module::segments(&call.path), Namespace::Macro);
        let logs = |name: &str, also: &[&str]| {
            res.within(name).is_some_and(
                |rest| matches!(rest, [own] if LEVELS.contains(&own.as_str()) || also.contains(&own.as_str())),
            )
        };
        let checked = match (&res, res.within("std")) {
            _ if logs("log", &["log", "log_enabled"]) || logs("tracing", TRACING) => {
                self.log(call, at)
            }
            (Res::Ambient(name), _)
                if LEVELS.contains(&name.as_str())
                    && self.scope.module.uses_only_logging_macros() =>
            {
                self.log(call, at)
            }
            (Res::Ambient(name), _) | (_, Some([.., name])) => {
                self.std_macro(name, call, expected, at)
            }
            _ => Ok(None),
        };
        (self.in_macro, self.strict) = (in_macro, strict);
        let unknown = || {
            let name = Loc::of(&call.path).text();
            Failure::unsupported(
                at,
                format!("the macro `{name}!`, which might return early or assign to anything"),
                "write out what it does, or call a function instead",
            )
        };
        checked?
            .map(|(kind, ty)| Expr { kind, ty, at })
            .ok_or_else(unknown)
    }

    fn parsed<T>(&self, call: &syn::Macro, parser: impl Parser<Output = T>, at: Loc) -> Result<T> {
        parser.parse2(call.tokens.clone()).map_err(|error| {
            self.type_error(
                at,
                format!("this macro's arguments are not understood ({error})"),
            )
        })
    }

    fn std_macro(
        &mut self,
        name: &str,
        call: &syn::Macro,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Option<(Kind, Ty)>> {
        let arguments = |this: &Self| {
            this.parsed(call, Arguments::parse_terminated, at)
                .map(|arguments| arguments.into_iter().collect::<Vec<_>>())
        };
        let unknown = |what: &str, args| Kind::Unseen(format!("the value of `{what}!`"), args);
        let expr = |kind, ty| Box::new(Expr { kind, ty, at });
        let found = match name
            .strip_prefix("debug_")
            .filter(|rest| rest.starts_with("assert"))
            .unwrap_or(name)
        {
            kind @ ("assert" | "assert_eq" | "assert_ne") => {
                let check = self.assertion(kind, &arguments(self)?, at)?;
                let present = Expr {
                    kind: Kind::Cfg("debug_assertions".into()),
                    ty: Ty::Bool,
                    at,
                };
                (
                    if name == kind {
                        check
                    } else {
                        Kind::If(present.into(), expr(check, Ty::UNIT), None)
                    },
                    Ty::UNIT,
                )
            }
            "panic" | "unreachable" | "todo" | "unimplemented" => {
                (self.panic(&arguments(self)?, at)?, Ty::Never)
            }
            "print" | "println" | "eprint" | "eprintln" => (
                Kind::Block(self.formatted(&arguments(self)?)?, None),
                Ty::UNIT,
            ),
            "format" | "format_args" => (
                unknown(name, self.formatted(&arguments(self)?)?),
                if name == "format" {
                    Ty::string()
                } else {
                    Ty::Unknown
                },
            ),
            "write" | "writeln" if let [sink, rest @ ..] = &arguments(self)?[..] => {
                let sink = Expr {
                    kind: Kind::Receiver(self.check(sink, None)?.into()),
                    ty: Ty::Unknown,
                    at,
                };
                (
                    unknown(
                        name,
                        [sink].into_iter().chain(self.formatted(rest)?).collect(),
                    ),
                    self.table.fresh(Doubt::Foreign),
                )
            }
            "dbg" if let [value] = &arguments(self)?[..] => {
                let value = self.check(value, None)?;
                let ty = value.ty.clone();
                (Kind::Block(Vec::new(), Some(value.into())), ty)
            }
            "matches" => (self.matches(call, at)?, Ty::Bool),
            "cfg" => (Kind::Cfg(call.tokens.to_string()), Ty::Bool),
            "vec" => self.vec(call, expected, at)?,
            "concat" | "env" | "file" | "include_str" | "module_path" | "stringify" => {
                (unknown(name, Vec::new()), Ty::Str.shared())
            }
            "line" | "column" => (unknown(name, Vec::new()), Ty::Int(IntTy::U32)),
            "include_bytes" | "option_env" => {
                (unknown(name, Vec::new()), self.table.fresh(Doubt::Foreign))
            }
            _ => return Ok(None),
        };
        self.confirm_macro(name, &call.path);
        Ok(Some(found))
    }

    /// The arguments of a format string, which are borrowed.
    fn formatted(&mut self, arguments: &[syn::Expr]) -> Result<Vec<Expr>> {
        let template = if let Some(syn::Expr::Lit(syn::ExprLit {
            lit: syn::Lit::Str(text),
            ..
        })) = arguments.first()
        {
            Some(text.value())
        } else {
            None
        };
        let check = |argument: &syn::Expr| {
            Ok(borrow(
                false,
                self.check(
                    if let syn::Expr::Assign(named) = argument {
                        &named.right
                    } else {
                        argument
                    },
                    None,
                )?,
            ))
        };
        let checked = arguments[usize::from(template.is_some())..]
            .iter()
            .map(check)
            .collect::<Result<Vec<_>>>()?;
        self.doubt_widths(template.as_deref().unwrap_or("$"), &checked);
        Ok(checked)
    }

    /// A width or a precision that a format string refers to must be a `usize`, which may settle a literal's type.
    fn doubt_widths(&mut self, template: &str, arguments: &[Expr]) {
        if template.contains('$') || template.contains(".*") {
            let named = self
                .visible
                .iter()
                .map(|&local| &self.locals[local])
                .filter(|local| template.contains(&format!("{}$", local.name)));
            named
                .map(|local| &local.ty)
                .chain(arguments.iter().map(|argument| &argument.ty))
                .for_each(|ty| self.table.doubt(ty, Doubt::Foreign));
        }
    }

    fn panic(&mut self, message: &[syn::Expr], at: Loc) -> Result<Kind> {
        Ok(Kind::Block(
            self.formatted(message)?,
            Some(
                Expr {
                    kind: Kind::Panic,
                    ty: Ty::Never,
                    at,
                }
                .into(),
            ),
        ))
    }

    fn assertion(&mut self, kind: &str, arguments: &[syn::Expr], at: Loc) -> Result<Kind> {
        let (holds, message) = match (kind, arguments) {
            ("assert", [condition, message @ ..]) => {
                let condition = self.check(condition, None)?;
                // The macro negates its condition, so that may be a reference or anything else with a `Not`.
                let fails = self.table.fresh(Doubt::None);
                self.require(Constraint::Unary(condition.ty.clone(), fails), at)?;
                (
                    Kind::Not(
                        Expr {
                            kind: Kind::Not(condition.into()),
                            ty: Ty::Bool,
                            at,
                        }
                        .into(),
                    ),
                    message,
                )
            }
            ("assert_eq" | "assert_ne", [left, right, message @ ..]) => {
                let (left, right) = (self.check(left, None)?, self.check(right, None)?);
                self.require(
                    Constraint::Comparable(left.ty.clone(), right.ty.clone()),
                    at,
                )?;
                (
                    Kind::Compare(
                        if kind == "assert_eq" {
                            Comparison::Eq
                        } else {
                            Comparison::Ne
                        },
                        left.into(),
                        right.into(),
                    ),
                    message,
                )
            }
            _ => return Err(self.type_error(at, "this macro needs more arguments".into())),
        };
        let expr = |kind, ty| Box::new(Expr { kind, ty, at });
        Ok(Kind::Block(
            vec![*expr(
                Kind::Or(
                    expr(holds, Ty::Bool),
                    expr(self.panic(message, at)?, Ty::Never),
                ),
                Ty::Bool,
            )],
            None,
        ))
    }

    fn matches(&mut self, call: &syn::Macro, at: Loc) -> Result<Kind> {
        let (value, written, guard) = self.parsed(call, matches_arguments, at)?;
        let value = self.check(&value, None)?;
        let (pat, guard) = self.scoped(|this| {
            Ok((
                this.pattern(&written, &value.ty)?,
                guard.map(|guard| this.condition(&guard)).transpose()?,
            ))
        })?;
        let arm = |pat, guard, result: u8| Arm {
            pat,
            guard,
            body: Expr {
                kind: Kind::Literal(result.into()),
                ty: Ty::Bool,
                at,
            },
            at,
        };
        Ok(Kind::Match(
            value.into(),
            vec![arm(pat, guard, 1), arm(Pat::Wild, None, 0)],
        ))
    }

    fn vec(&mut self, call: &syn::Macro, expected: Option<&Ty>, at: Loc) -> Result<(Kind, Ty)> {
        let tokens = &call.tokens;
        let written = syn::parse2(quote::quote!([#tokens]))
            .map_err(|error| self.type_error(at, error.to_string()))?;
        self.strict = false;
        let (kind, element) = match &written {
            syn::Expr::Repeat(repeat) => {
                let (element, len) = (
                    self.check(&repeat.expr, None)?,
                    self.expect(&repeat.len, &Ty::Int(self.session.usize()))?,
                );
                let ty = element.ty.clone();
                (Kind::Repeat(element.into(), Some(len.into())), ty)
            }
            array => {
                let expected = expected.and_then(|ty| self.shallow(ty).pointee().cloned());
                let Expr { kind, ty, .. } = self.check(array, expected.as_ref())?;
                (kind, ty.element().cloned().unwrap_or(Ty::Unknown))
            }
        };
        Ok((kind, Ty::Owned(Owner::Vec, element.slice().into())))
    }

    /// Whether a logging macro evaluates its arguments depends on the level that is set.
    fn log(&mut self, call: &syn::Macro, at: Loc) -> Result<Option<(Kind, Ty)>> {
        if self.dialect != Dialect::Rust {
            return Ok(None);
        }
        self.strict = false;
        let mut arguments = Vec::new();
        for argument in self.parsed(call, log_arguments, at)? {
            let argument = self.check(&argument, None)?;
            arguments.push(borrow(false, argument));
        }
        self.doubt_widths(&call.tokens.to_string(), &arguments);
        let effects = Expr {
            kind: Kind::Maybe(arguments),
            ty: Ty::UNIT,
            at,
        };
        let name = call.path.segments[call.path.segments.len() - 1]
            .ident
            .to_string();
        Ok(Some(
            match name.ends_with("span") || name.ends_with("enabled") {
                true => (
                    Kind::Unseen(format!("the value of `{name}!`"), vec![effects]),
                    self.table.fresh(Doubt::Foreign),
                ),
                false => (effects.kind, Ty::UNIT),
            },
        ))
    }
}
