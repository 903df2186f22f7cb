//! Expressions: the dispatch, and the forms that build and take apart data.

use super::coerce::{Constraint, borrow};
use super::operator::raw_pointer;
use super::{Checker, Doubt};
use crate::failure::{Failure, MOVE_IT_OUT, Result, Verdict, did_you_mean};
use crate::hir::{Dialect, Expr, Kind};
use crate::limits;
use crate::resolve::Visibility;
use crate::tokens::{Loc, name};
use crate::ty::{Adt, IntTy, Ty};
use prhl_core::Int;
use syn::Expr as Syn;

impl Checker<'_> {
    /// Checks an expression and coerces it to a type.
    pub(super) fn expect(&mut self, expr: &Syn, ty: &Ty) -> Result<Expr> {
        let checked = self.check(expr, Some(ty))?;
        self.coerce(checked, ty)
    }

    pub(super) fn condition(&mut self, expr: &Syn) -> Result<Expr> {
        if self.dialect == Dialect::Spec {
            self.claim(expr)
        } else {
            self.expect(expr, &Ty::Bool)
        }
    }

    /// Checks an expression. `expected` is the type that it is about to be coerced to.
    pub(super) fn check(&mut self, expr: &Syn, expected: Option<&Ty>) -> Result<Expr> {
        self.plain_attributes(attributes(expr))?;
        self.check_bare(expr, expected)
    }

    /// [`Checker::check`], without a look at the attributes.
    pub(super) fn check_bare(&mut self, expr: &Syn, expected: Option<&Ty>) -> Result<Expr> {
        let at = Loc::expr(expr);
        let refuse = |construct: &str| Err(Failure::unsupported(at, construct, MOVE_IT_OUT));
        match expr {
            Syn::Paren(syn::ExprParen { expr, .. }) => Ok(Expr {
                at,
                ..self.check(expr, expected)?
            }),
            Syn::Group(syn::ExprGroup { expr, .. }) => self.check(expr, expected),
            Syn::Lit(literal) => self.literal(&literal.lit, at),
            Syn::Path(path) => self.path(path, expected, at),
            Syn::Binary(binary) => self.binary(binary, at),
            Syn::Unary(unary) => self.unary(unary, at),
            Syn::Cast(cast) => self.cast(cast, at),
            Syn::Assign(assign) => self.assign(assign, at),
            Syn::Reference(reference) => Ok(Expr {
                at,
                ..borrow(
                    reference.mutability.is_some(),
                    self.check(&reference.expr, None)?,
                )
            }),
            Syn::Field(field) => self.field(field, at),
            Syn::Index(index) => self.index(index, at),
            Syn::Tuple(tuple) => self.tuple(tuple, expected, at),
            Syn::Array(array) => self.array(array.elems.iter().collect(), expected, at),
            Syn::Repeat(repeat) => {
                let len = self.session.len(&repeat.len, &self.scope, &mut || {
                    self.table.fresh(Doubt::None)
                });
                let element = self.check(&repeat.expr, None)?;
                Ok(Expr {
                    ty: Ty::Array(element.ty.clone().into(), len.into()),
                    kind: Kind::Repeat(element.into(), None),
                    at,
                })
            }
            Syn::Range(range) => self.range(range, at),
            Syn::Struct(literal) => self.struct_literal(literal, expected, at),
            Syn::Call(call) => self.call(call, expected, at),
            Syn::MethodCall(call) => self.method_call(call, at),
            Syn::Closure(closure) => self.closure(closure, expected, at),
            Syn::Macro(call) => self.macro_call(&call.mac, expected),
            Syn::Const(block) => self.block(&block.block, expected),
            Syn::Block(block) => self.labelled_block(block, expected),
            Syn::If(branch) => self.if_else(branch, expected, at),
            Syn::Let(test) => {
                let value = self.check(&test.expr, None)?;
                Ok(Expr {
                    kind: Kind::Test(self.pattern(&test.pat, &value.ty)?, value.into()),
                    ty: Ty::Bool,
                    at,
                })
            }
            Syn::Match(choice) => self.match_arms(choice, expected, at),
            Syn::While(_) | Syn::Loop(_) | Syn::ForLoop(_) => self.any_loop(expr, expected, at),
            Syn::Break(_) | Syn::Continue(_) | Syn::Return(_) => self.exit(expr, at),
            Syn::Try(operand) => self.question_mark(&operand.expr, at),
            Syn::RawAddr(_) => Err(raw_pointer(at)),
            Syn::Unsafe(block) => Err(Failure::unsupported(
                block.unsafe_token.span,
                "an `unsafe` block",
                MOVE_IT_OUT,
            )),
            Syn::Async(_) | Syn::Await(_) => refuse("`async` code"),
            Syn::Infer(_) if self.dialect == Dialect::Spec => {
                Err(Verdict::Malformed.at(at, "`_` can only stand for the whole of `pre`"))
            }
            _ => refuse("this kind of expression"),
        }
    }

    pub(super) fn literal(&mut self, literal: &syn::Lit, at: Loc) -> Result<Expr> {
        let bytes = |bytes: Vec<u8>, ty: Ty| match bytes.len() > limits::ARRAY {
            true => (
                Kind::Unseen("a very long string".into(), Vec::new()),
                ty.shared(),
            ),
            false => (Kind::Bytes(bytes), ty.shared()),
        };
        let (kind, ty) = match literal {
            syn::Lit::Bool(value) => (Kind::Literal(u8::from(value.value).into()), Ty::Bool),
            syn::Lit::Char(value) => (Kind::Literal(u32::from(value.value()).into()), Ty::Char),
            syn::Lit::Byte(value) => (Kind::Literal(value.value().into()), Ty::Int(IntTy::U8)),
            syn::Lit::Str(text) => bytes(text.value().into_bytes(), Ty::Str),
            syn::Lit::ByteStr(text) => {
                bytes(text.value(), Ty::Int(IntTy::U8).array(text.value().len()))
            }
            syn::Lit::Int(number) if !number.suffix().starts_with('f') => {
                let value = Int::parse(number.base10_digits(), 10)
                    .filter(|_| number.base10_digits().len() <= 300);
                let value =
                    value.ok_or_else(|| self.type_error(at, "this number is too long".into()))?;
                let ty = match (
                    number.suffix(),
                    IntTy::named(number.suffix(), self.session.pointer_width),
                ) {
                    (_, Some(ty)) => Ty::Int(ty),
                    ("", _) => self.table.integer(),
                    (suffix, _) => {
                        return Err(
                            self.type_error(at, format!("`{suffix}` is not an integer type"))
                        );
                    }
                };
                self.literals
                    .push((value.clone(), ty.clone(), at, !self.in_macro));
                (Kind::Literal(value), ty)
            }
            _ if self.dialect == Dialect::Spec => return Err(floating_point(at)),
            _ => (
                Kind::Unseen(format!("the value of `{}`", at.brief()), Vec::new()),
                Ty::Opaque("f64".into()),
            ),
        };
        Ok(Expr { kind, ty, at })
    }

    /// rustc would know the type by now, so anything that is waiting should be done first.
    pub(super) fn settle_if_blank(&mut self, ty: &Ty) -> Result<()> {
        if matches!(self.peeled(ty), Ty::Var(_)) {
            self.settle(false)
        } else {
            Ok(())
        }
    }

    /// Checks the base of a field or an index, and dereferences it all the way.
    fn base(&mut self, base: &Syn) -> Result<Expr> {
        let mut base = self.check(base, None)?;
        self.settle_if_blank(&base.ty)?;
        while self.shallow(&base.ty).pointee().is_some() {
            base = self.deref(base);
        }
        Ok(base)
    }

    /// The names of a tuple's or a variant's fields, with whether each can be used here.
    pub(super) fn field_names(&self, ty: &Ty, variant: usize) -> Vec<(String, bool)> {
        let Ty::Adt(adt @ Adt(item), _) = ty else {
            return (0..ty.parts().len())
                .map(|at| (at.to_string(), true))
                .collect();
        };
        let describe = |(at, field): (usize, &syn::Field)| {
            let visibility = match &field.vis {
                syn::Visibility::Inherited if !adt.is_enum() => Visibility::Private,
                syn::Visibility::Restricted(within) if within.path.is_ident("super") => {
                    Visibility::Super
                }
                syn::Visibility::Restricted(within) if !within.path.is_ident("crate") => {
                    Visibility::Restricted
                }
                _ => Visibility::Public,
            };
            (
                field.ident.as_ref().map_or(at.to_string(), name),
                self.scope.module.sees(item.module, visibility) == Some(true),
            )
        };
        item.variants()[variant]
            .1
            .iter()
            .enumerate()
            .map(describe)
            .collect()
    }

    /// The place and the type of a field. One that is private here may be another's, reached through `Deref`.
    pub(super) fn find_field(
        &self,
        ty: &Ty,
        variant: usize,
        member: &syn::Member,
        at: Loc,
    ) -> Result<(usize, Ty)> {
        let wanted = match member {
            syn::Member::Named(ident) => name(ident),
            syn::Member::Unnamed(index) => index.index.to_string(),
        };
        let names = self.field_names(ty, variant);
        match names.iter().position(|(name, visible)| {
            *name == wanted
                && (*visible || (self.dialect == Dialect::Spec && ty.as_std().is_none()))
        }) {
            Some(place) => Ok((
                place,
                self.session
                    .field_types(&self.table.resolve(ty), variant)
                    .swap_remove(place),
            )),
            None => Err(self.type_error(
                at,
                format!(
                    "`{}` has no field `{wanted}`{}",
                    self.table.resolve(ty),
                    did_you_mean(&wanted, names.into_iter().map(|(name, _)| name))
                ),
            )),
        }
    }

    fn field(&mut self, field: &syn::ExprField, at: Loc) -> Result<Expr> {
        let base = self.base(&field.base)?;
        let ty = self.shallow(&base.ty);
        let found = match &ty {
            Ty::Tuple(_) => self.find_field(&ty, 0, &field.member, at),
            Ty::Adt(adt, _) if !adt.is_enum() => self.find_field(&ty, 0, &field.member, at),
            _ => Err(self.type_error(at, format!("`{}` has no fields", self.table.resolve(&ty)))),
        };
        match found {
            Ok((place, ty)) => Ok(Expr {
                kind: Kind::Field(base.into(), place),
                ty,
                at,
            }),
            Err(failure) if self.dialect != Dialect::Rust && !self.is_foreign(&ty) => Err(failure),
            Err(_) => Ok(Expr {
                at,
                ..self.inside(base, Vec::new())
            }),
        }
    }

    fn index(&mut self, index: &syn::ExprIndex, at: Loc) -> Result<Expr> {
        let (base, position) = (self.base(&index.expr)?, self.check(&index.index, None)?);
        self.settle_if_blank(&position.ty)?;
        let (sequence, ty) = (self.shallow(&base.ty), self.table.fresh(Doubt::None));
        if sequence.element().is_some() {
            self.require(
                Constraint::Indexed(sequence, position.ty.clone(), ty.clone()),
                at,
            )?;
        } else {
            self.not_built_in(&[&sequence], at)?;
        }
        if self.table.blank(&ty).is_some()
            && (self.table.blank(&position.ty) != Some(Doubt::None)
                || self.shallow(&base.ty).element().is_none())
            && !self.is_built_in_index(&base.ty, &position.ty)
        {
            return Ok(Expr {
                at,
                ..self.inside(base, vec![position])
            });
        }
        Ok(Expr {
            kind: Kind::Index(base.into(), position.into()),
            ty,
            at,
        })
    }

    fn is_built_in_index(&self, sequence: &Ty, index: &Ty) -> bool {
        self.shallow(sequence).element().is_some() && self.table.is_integral(index)
    }

    fn tuple(&mut self, tuple: &syn::ExprTuple, expected: Option<&Ty>, at: Loc) -> Result<Expr> {
        let expected = match expected.map(|ty| self.shallow(ty)) {
            Some(Ty::Tuple(parts)) if parts.len() == tuple.elems.len() => parts,
            _ => Vec::new(),
        };
        let part = |(place, part)| {
            Ok((
                place,
                if let Some(ty) = expected.get(place) {
                    self.expect(part, ty)?
                } else {
                    self.check(part, None)?
                },
            ))
        };
        let parts: Vec<(usize, Expr)> = tuple
            .elems
            .iter()
            .enumerate()
            .map(part)
            .collect::<Result<_>>()?;
        Ok(Expr {
            ty: Ty::Tuple(parts.iter().map(|(_, part)| part.ty.clone()).collect()),
            kind: Kind::Construct(0, parts, None),
            at,
        })
    }

    pub(super) fn array(
        &mut self,
        elements: Vec<&Syn>,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        if elements.len() > limits::ARRAY {
            return Err(limits::exceeded(
                at,
                format!("an array of more than {} elements", limits::ARRAY),
            ));
        }
        let expected = expected.and_then(|ty| self.shallow(ty).element().cloned());
        let elements = elements
            .into_iter()
            .map(|element| self.check(element, expected.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let (elements, element) = if elements.is_empty() {
            (elements, self.table.fresh(Doubt::None))
        } else {
            self.join(elements, expected.as_ref())?
        };
        Ok(Expr {
            ty: element.array(elements.len()),
            kind: Kind::Array(elements),
            at,
        })
    }

    fn range(&mut self, range: &syn::ExprRange, at: Loc) -> Result<Expr> {
        let closed = matches!(range.limits, syn::RangeLimits::Closed(_));
        let name = match (range.start.is_some(), range.end.is_some()) {
            (true, true) => ["Range", "RangeInclusive"][usize::from(closed)],
            (false, true) => ["RangeTo", "RangeToInclusive"][usize::from(closed)],
            (true, false) => "RangeFrom",
            (false, false) => "RangeFull",
        };
        let ends = range
            .start
            .iter()
            .chain(&range.end)
            .map(|end| self.check(end, None))
            .collect::<Result<Vec<_>>>()?;
        let (mut ends, bound) = self.join(ends, None)?;
        let args = if ends.is_empty() {
            Vec::new()
        } else {
            vec![bound]
        };
        ends.extend((name == "RangeInclusive").then_some(Expr {
            kind: Kind::Literal(Int::ZERO),
            ty: Ty::Bool,
            at,
        }));
        Ok(Expr {
            kind: Kind::Construct(0, ends.into_iter().enumerate().collect(), None),
            ty: Ty::std(name, args),
            at,
        })
    }

    fn struct_literal(
        &mut self,
        literal: &syn::ExprStruct,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        literal
            .fields
            .iter()
            .try_for_each(|field| self.plain_attributes(&field.attrs))?;
        let Some((ty, variant)) =
            self.braced_constructor(literal.qself.is_some(), &literal.path)?
        else {
            let parts = literal
                .fields
                .iter()
                .map(|field| &field.expr)
                .chain(literal.rest.as_deref());
            return self.unseen(
                format!("the value of `{}`", at.brief()),
                Vec::new(),
                parts.collect(),
                at,
            );
        };
        self.adopt(&ty, expected);
        let mut fields = Vec::new();
        for field in &literal.fields {
            let (place, field_ty) =
                self.find_field(&ty, variant, &field.member, Loc::of(&field.member))?;
            fields.push((place, self.expect(&field.expr, &field_ty)?));
        }
        let rest = literal
            .rest
            .as_ref()
            .map(|rest| self.expect(rest, &ty))
            .transpose()?;
        let places: std::collections::HashSet<_> = fields.iter().map(|(place, _)| place).collect();
        if rest.is_none() && places.len() != self.field_names(&ty, variant).len() {
            return Err(self.type_error(at, "some fields are missing".into()));
        }
        Ok(Expr {
            kind: Kind::Construct(variant, fields, rest.map(Box::new)),
            ty,
            at,
        })
    }

    /// Lets the type that a value is about to be given fill in its constructor's arguments, so that its fields coerce.
    pub(super) fn adopt(&mut self, ty: &Ty, expected: Option<&Ty>) {
        if let Some(expected) = expected.filter(|expected| self.shallow(expected).same_head(ty)) {
            self.table.unify(ty, expected);
        }
    }
}

pub fn floating_point(at: Loc) -> Failure {
    Failure::unsupported(
        at,
        "floating-point numbers in a spec",
        "state the spec in integers. A float may pass through the function if the spec does not depend on it",
    )
}

pub(super) fn attributes(expr: &Syn) -> &[syn::Attribute] {
    macro_rules! attributes_of {
        ($($variant:ident)*) => {
            match expr {
                $(Syn::$variant(expr) => &expr.attrs,)*
                _ => &[],
            }
        };
    }
    attributes_of! {
        Array Assign Binary Block Break Call Cast Closure Const Continue Field ForLoop Group If Index Let Lit Loop Macro
        Match MethodCall Paren Path Range Reference Repeat Return Struct Try Tuple Unary While
    }
}
