//! Expressions: the dispatch, and the simple forms.

use super::shape::Source;
use super::site::SiteKind;
use super::value::{Place, Val};
use super::{Flow, Lowerer};
use crate::hir::{Dialect, Expr, Kind};
use crate::ty::Ty;
use prhl_core::frontend::Input;
use prhl_core::{Int, Sort, Term};

impl Lowerer<'_> {
    /// The value of an expression, in terms that keep it.
    pub(super) fn value(&mut self, expr: &Expr) -> Flow<Val> {
        let value = self.fleeting(expr)?;
        Ok(self.keep_all(&value))
    }

    pub(super) fn values(&mut self, exprs: &[Expr]) -> Flow<Vec<Val>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// The value of an expression, in terms that may lose it at the next assignment.
    pub(super) fn fleeting(&mut self, expr: &Expr) -> Flow<Val> {
        if expr.is_place() {
            return Ok(self.place(expr, false)?.get());
        }
        self.located(expr, |this| {
            let ty = this.ty(&expr.ty);
            let value = this.compute(expr, &ty)?;
            if ty == Ty::Never {
                this.panic()
            } else {
                Ok(value)
            }
        })
    }

    pub(super) fn test(&mut self, condition: &Expr) -> Flow<Term> {
        Ok(self.fleeting(condition)?.term().clone())
    }

    /// Two operands, left to right.
    pub(super) fn operands(&mut self, a: &Expr, b: &Expr) -> Flow<(Val, Val)> {
        Ok((
            if b.is_simple() {
                self.fleeting(a)?
            } else {
                self.value(a)?
            },
            self.fleeting(b)?,
        ))
    }

    fn compute(&mut self, expr: &Expr, ty: &Ty) -> Flow<Val> {
        let truth = |value| Ok(Val::Scalar(Term::bool(value)));
        match &expr.kind {
            Kind::Literal(n) => match ty {
                Ty::Bool => truth(!n.is_zero()),
                Ty::Int(ty) => Ok(Val::Scalar(Term::int(ty.machine.wrap(n)))),
                Ty::Char | Ty::Exact => Ok(Val::Scalar(Term::int(n.clone()))),
                _ => self.unknown(ty, "a number whose type is not known"),
            },
            Kind::Bytes(bytes) => self.bytes(bytes),
            Kind::Generic(value) => match self.ty(value) {
                Ty::Len(value) => Ok(Val::Scalar(value)),
                _ => self.unknown(ty, "a constant argument"),
            },
            Kind::Construct(variant, fields, rest) => {
                self.construct(ty, *variant, fields, rest.as_deref())
            }
            Kind::Array(elements) => {
                let elements = self.values(elements)?;
                self.array(&elements, ty.peeled().element().expect("it is a sequence"))
            }
            Kind::Repeat(element, len) => self.repeat(element, len.as_deref(), ty),
            Kind::Borrow(true, place) => Ok(Val::Mut(self.place(place, true)?.into())),
            Kind::Borrow(false, place) => self.fleeting(place),
            Kind::Coerce(inner) => {
                let (from, value) = (
                    self.ty(&inner.ty),
                    if ty.is_scalar() {
                        self.fleeting(inner)?
                    } else {
                        self.value(inner)?
                    },
                );
                if let Ty::Iter(item) = ty {
                    self.iterator(value, &from, item)
                } else {
                    self.convert(value, &from, ty)
                }
            }
            Kind::Cast(inner) => self.cast(inner, ty),
            Kind::Not(inner) => self.unary(None, inner, ty),
            Kind::Neg(strict, inner) => self.unary(Some(*strict), inner, ty),
            Kind::Binary(op, strict, a, b) => self.binary(*op, *strict, a, b, ty),
            Kind::AssignOp(op, strict, place, value) => {
                self.compound_assignment(*op, *strict, place, value)
            }
            Kind::Compare(comparison, a, b) => {
                let (x, y) = self.operands(a, b)?;
                Ok(Val::Scalar(self.compare(
                    *comparison,
                    (&x, &self.ty(&a.ty)),
                    (&y, &self.ty(&b.ty)),
                )?))
            }
            Kind::And(a, b) | Kind::Or(a, b) => {
                self.short_circuit(matches!(expr.kind, Kind::And(..)), a, b)
            }
            Kind::Assign(place, value) => {
                let simple = self.ty(&value.ty).is_scalar() && place.is_simple();
                let value = if simple {
                    self.fleeting(value)?
                } else {
                    self.value(value)?
                };
                let target = self.place(place, true)?;
                self.assign(&target, place, &value)
            }
            Kind::Block(statements, tail) => {
                statements
                    .iter()
                    .try_for_each(|statement| self.fleeting(statement).map(drop))?;
                tail.as_ref()
                    .map_or(Ok(Val::UNIT), |tail| self.fleeting(tail))
            }
            Kind::Let(pat, value, otherwise) => {
                self.let_statement(pat, value.as_deref(), otherwise.as_deref())
            }
            Kind::Test(pat, value) => {
                let place = self.scrutinee(value, &[pat])?;
                Ok(Val::Scalar(self.match_and_bind(
                    pat,
                    &place,
                    &self.ty(&value.ty),
                )?))
            }
            Kind::If(condition, yes, no) => {
                let (holds, site) = (
                    self.test(condition)?,
                    self.user_site(SiteKind::Branch, condition.at),
                );
                self.branch(
                    &holds,
                    site,
                    |this| this.fleeting(yes),
                    |this| no.as_ref().map_or(Ok(Val::UNIT), |no| this.fleeting(no)),
                )
            }
            Kind::Match(value, arms) => {
                let place =
                    self.scrutinee(value, &arms.iter().map(|arm| &arm.pat).collect::<Vec<_>>())?;
                self.arms(arms, &place, &self.ty(&value.ty))
            }
            Kind::Labelled(label, body) => self.scope(*label, |this, _| this.value(body)),
            Kind::Exit(label, value) => {
                let value = value
                    .as_ref()
                    .map_or(Ok(Val::UNIT), |value| self.value(value))?;
                self.exit(self.find_scope(*label), value)
            }
            Kind::Loop(label, condition, body) => {
                self.while_loop(*label, condition.as_deref(), body)
            }
            Kind::For(label, pat, source, body) => self.for_loop(*label, pat, source, body),
            Kind::Try(operand, label, returned) => {
                self.question_mark(operand, *label, &self.ty(returned))
            }
            Kind::Closure(closure) => Ok(Val::Closure(closure.clone(), self.frame.clone())),
            Kind::Call(callee, args) => {
                let callee = callee.map(&mut |ty| self.ty(ty));
                let args = match (callee.generic("Self"), args.split_first()) {
                    (Some(Ty::Iter(_)), Some((receiver, rest))) => {
                        [vec![self.iterator_receiver(receiver)?], self.values(rest)?].concat()
                    }
                    _ => self.values(args)?,
                };
                self.call(&callee, args)
            }
            Kind::Invoke(function, args) => {
                let (closure, args) = (self.value(function)?, self.values(args)?);
                self.invoke(&closure, &self.ty(&function.ty), args)
            }
            Kind::Unseen(what, args) => {
                let site = self.unseen_site(what);
                self.escape_all(args, site)?;
                self.unseen_result(ty, site)
            }
            Kind::Pure(key, args) => self.foreign_pure_call(key, args, ty),
            Kind::Maybe(parts) => self.maybe(parts),
            Kind::Choose => {
                let site = self.site(SiteKind::Choose);
                self.fresh(ty, "choice", Source::Unknown(site))
            }
            Kind::Cfg(condition) => Ok(Val::Scalar(self.configured(condition))),
            Kind::Panic => self.panic(),
            Kind::Old(inner) => {
                let frame = self.frame.for_spec();
                frame
                    .locals
                    .borrow_mut()
                    .iter_mut()
                    .zip(&frame.entry)
                    .for_each(|(local, entry)| *local = entry.clone());
                self.in_frame(frame, |this| this.value(inner))
            }
            Kind::Quantifier(universal, local, body) => self.quantifier(*universal, *local, body),
            Kind::Receiver(_)
            | Kind::Local(_)
            | Kind::Field(..)
            | Kind::Deref(_)
            | Kind::Index(..)
            | Kind::Inside(..) => {
                unreachable!("places and receivers are lowered elsewhere")
            }
        }
    }

    pub(super) fn assign(&mut self, target: &Place, written: &Expr, value: &Val) -> Flow<Val> {
        self.write(target, value)?;
        if self.calls.is_empty() && self.frame.dialect == Dialect::Rust {
            self.note(
                &Term::bool(true),
                SiteKind::Value(written.at.brief(), target.get(), self.ty(&written.ty)),
            );
        }
        Ok(Val::UNIT)
    }

    fn short_circuit(&mut self, both: bool, a: &Expr, b: &Expr) -> Flow<Val> {
        let (first, decided) = (self.test(a)?, |_: &mut Self| {
            Ok(Val::Scalar(Term::bool(!both)))
        });
        if both {
            self.branch(&first, None, |this| this.fleeting(b), decided)
        } else {
            self.branch(&first, None, decided, |this| this.fleeting(b))
        }
    }

    fn construct(
        &mut self,
        ty: &Ty,
        variant: usize,
        fields: &[(usize, Expr)],
        rest: Option<&Expr>,
    ) -> Flow<Val> {
        let types = self.session.field_types(ty, variant);
        let mut values = vec![Val::Absent; types.len()];
        for (index, field) in fields {
            let value = self.value(field)?;
            values[*index] = self.convert(value, &self.ty(&field.ty), &types[*index])?;
        }
        if let Some(rest) = rest {
            let rest = self.value(rest)?;
            (0..values.len())
                .filter(|index| fields.iter().all(|(own, _)| own != index))
                .for_each(|index| values[index] = rest.part(index).clone());
        }
        Ok(match ty {
            Ty::Adt(adt, _) if adt.is_enum() => {
                Val::variant(variant, adt.0.variants().len(), values)
            }
            _ => Val::Record(values),
        })
    }

    fn question_mark(&mut self, operand: &Expr, label: usize, returned: &Ty) -> Flow<Val> {
        let (value, ty) = (self.value(operand)?, self.ty(&operand.ty));
        let good = usize::from(matches!(ty.as_std(), Some(("Option", _))));
        let site = self.user_site(SiteKind::Branch, self.at);
        let fail = |this: &mut Self| {
            let failure = match (ty.as_std(), returned.as_std()) {
                (Some((_, [_, from])), Some((_, [_, to]))) => Val::variant(
                    1,
                    2,
                    vec![this.converted(value.part(2).part(0).clone(), from, to)?],
                ),
                (_, Some(_)) => Val::variant(0, 2, Vec::new()),
                _ => this.converted(value.clone(), &ty, returned)?,
            };
            this.exit(this.find_scope(label), failure)
        };
        let succeeds = if let Val::Absent = value.part(2 - good) {
            Term::bool(true)
        } else {
            value.is_variant(good)
        };
        self.branch(
            &succeeds,
            site,
            |_| Ok(value.part(good + 1).part(0).clone()),
            fail,
        )
    }

    /// Each of the expressions that has an effect may run or not, in any order.
    fn maybe(&mut self, parts: &[Expr]) -> Flow<Val> {
        let mut effectful = Vec::new();
        for part in parts {
            let (births, (code, _)) = (self.births.len(), self.block(|this| this.fleeting(part))?);
            let (program, exits) = super::code::program(&code);
            effectful.extend(
                (!exits.is_empty() || !self.assigned_before(&program, births).is_empty())
                    .then_some(part),
            );
        }
        for part in effectful.iter().cycle().take(effectful.len().pow(2)) {
            let enabled = self.unknown(&Ty::Bool, "whether this logging is enabled")?;
            self.when(enabled.term(), |this| this.fleeting(part))?;
        }
        Ok(Val::UNIT)
    }

    /// An input that says whether a `cfg` condition holds.
    fn configured(&mut self, condition: &str) -> Term {
        if let Some(inner) = condition
            .strip_prefix("not")
            .and_then(|rest| rest.trim_start().strip_prefix('(')?.strip_suffix(')'))
        {
            return self.configured(inner.trim()).not();
        }
        let term = Term::var(&format!("cfg({condition})"), Sort::Bool);
        if !self.configuration.iter().any(|(_, known)| *known == term) {
            self.configuration.push((condition.into(), term.clone()));
            self.inputs.insert(
                0,
                Input {
                    term: term.clone(),
                    len: None,
                    ideal: Int::from(u8::from(condition == "debug_assertions")),
                },
            );
        }
        term
    }
}
