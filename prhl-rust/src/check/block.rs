//! Blocks, branches, loops, closures, and the ways out of them.

use super::coerce::Constraint;
use super::{Checker, Doubt, PendingHint, Target, TargetKind, attribute};
use crate::failure::{Failure, MOVE_IT_OUT, Result};
use crate::hir::{Arm, Closure, Dialect, Expr, Kind};
use crate::resolve::Module;
use crate::tokens::{Loc, idents};
use crate::ty::Ty;
use quote::ToTokens;
use syn::Stmt;

impl Checker<'_> {
    pub(super) fn block(&mut self, block: &syn::Block, expected: Option<&Ty>) -> Result<Expr> {
        self.block_in(block, self.scope.module.block(block), expected)
    }

    /// Checks a block whose items are those of `inner`.
    pub(super) fn block_in(
        &mut self,
        block: &syn::Block,
        inner: Option<&'static Module>,
        expected: Option<&Ty>,
    ) -> Result<Expr> {
        self.statements(
            &block.stmts,
            inner,
            expected,
            Loc(
                block.brace_token.span.open(),
                block.brace_token.span.close(),
            ),
        )
    }

    fn statements(
        &mut self,
        stmts: &[Stmt],
        inner: Option<&'static Module>,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        let (outer, count, visible) = (
            self.scope.module,
            self.visible.len(),
            inner.map(|_| self.visible.clone()),
        );
        if let Some(inner) = inner {
            self.enter_items(inner, at)?;
        }
        let (mut statements, mut tail) = (Vec::new(), None);
        let last = stmts
            .iter()
            .rposition(|stmt| !matches!(stmt, Stmt::Item(_)));
        for (place, stmt) in stmts.iter().enumerate() {
            let has_value = Some(place) == last
                && matches!(
                    stmt,
                    Stmt::Expr(_, None)
                        | Stmt::Macro(syn::StmtMacro {
                            semi_token: None,
                            ..
                        })
                );
            let checked = self.statement(stmt, has_value, expected.filter(|_| has_value))?;
            if has_value {
                tail = checked
            } else {
                statements.extend(checked)
            }
        }
        self.scope.module = outer;
        match visible {
            Some(visible) => self.visible = visible,
            None => self.visible.truncate(count),
        }
        let diverges = statements
            .iter()
            .any(|statement| self.shallow(&statement.ty) == Ty::Never);
        let tail = tail.or_else(|| {
            diverges.then_some(Expr {
                kind: Kind::Panic,
                ty: Ty::Never,
                at,
            })
        });
        let tail = tail
            .map(|tail| {
                if let Some(ty) = expected {
                    self.coerce(tail, ty)
                } else {
                    Ok(tail)
                }
            })
            .transpose()?;
        Ok(Expr {
            ty: tail.as_ref().map_or(Ty::UNIT, |tail| tail.ty.clone()),
            kind: Kind::Block(statements, tail.map(Box::new)),
            at,
        })
    }

    /// Brings a block's items into scope. They hide the outer locals of the same names.
    fn enter_items(&mut self, inner: &'static Module, at: Loc) -> Result<()> {
        use crate::resolve::{ItemKind as Kind, Namespace, Res};
        if let Some(item) = inner.items().iter().find(|item| {
            matches!(item.kind, Kind::MacroRules | Kind::Expansion) || !item.is_as_written()
        }) {
            return Err(Failure::unsupported(
                item.start,
                "a macro that is defined or that makes items inside the function",
                "move it out of the function",
            ));
        }
        let mut kept = Vec::new();
        for &local in &self.visible {
            match inner.own(&self.locals[local].name, Namespace::Value) {
                None => kept.push(local),
                Some(Res::Item(item)) if !item.has_cfg() => {}
                Some(_) => {
                    let name = &self.locals[local].name;
                    return Err(Failure::unsupported(
                        at,
                        format!("a block with an import that may hide the variable `{name}`"),
                        "rename one of the two",
                    ));
                }
            }
        }
        (self.scope.module, self.visible) = (inner, kept);
        Ok(())
    }

    fn statement(
        &mut self,
        stmt: &Stmt,
        has_value: bool,
        expected: Option<&Ty>,
    ) -> Result<Option<Expr>> {
        let attributes = match stmt {
            Stmt::Item(_) => return Ok(None),
            Stmt::Local(local) => return self.let_statement(local).map(Some),
            Stmt::Expr(expr, _) => super::expr::attributes(expr),
            Stmt::Macro(call) => &call.attrs,
        };
        // A statement under `cfg` may or may not be there. A value under it would change what the block's value is.
        let (conditions, others): (Vec<_>, Vec<_>) = attributes
            .iter()
            .cloned()
            .partition(|written| attribute(written).name == "cfg");
        self.plain_attributes(&others)?;
        let mut checked = match stmt {
            Stmt::Expr(expr, _) => self.check_bare(expr, expected)?,
            Stmt::Macro(call) => self.macro_call(&call.mac, expected)?,
            _ => unreachable!("the other kinds have returned"),
        };
        if !matches!(
            stmt,
            Stmt::Expr(_, Some(_))
                | Stmt::Macro(syn::StmtMacro {
                    semi_token: Some(_),
                    ..
                })
        ) && (has_value || !conditions.is_empty())
            && !self.is_unit(&checked.ty, expected)
        {
            self.plain_attributes(&conditions)?;
        }
        for condition in conditions
            .iter()
            .filter_map(|written| written.meta.require_list().ok())
        {
            let (at, present) = (checked.at, Kind::Cfg(condition.tokens.to_string()));
            let body = Expr {
                kind: Kind::Block(vec![checked], None),
                ty: Ty::UNIT,
                at,
            };
            checked = Expr {
                kind: Kind::If(
                    Expr {
                        kind: present,
                        ty: Ty::Bool,
                        at: Loc::of(condition),
                    }
                    .into(),
                    body.into(),
                    None,
                ),
                ty: Ty::UNIT,
                at,
            };
        }
        Ok(Some(checked))
    }

    fn is_unit(&self, ty: &Ty, expected: Option<&Ty>) -> bool {
        self.shallow(ty) == Ty::UNIT && expected.is_none_or(|ty| self.shallow(ty) == Ty::UNIT)
    }

    fn let_statement(&mut self, local: &syn::Local) -> Result<Expr> {
        self.plain_attributes(&local.attrs)?;
        let (pat, declared) = match &local.pat {
            syn::Pat::Type(typed) => (&*typed.pat, Some(self.ty(&typed.ty))),
            pat => (pat, None),
        };
        let value = local.init.as_ref().map(|init| match &declared {
            Some(ty) => self.expect(&init.expr, ty),
            None => self.check(&init.expr, None),
        });
        let value = value.transpose()?;
        let otherwise = local
            .init
            .iter()
            .find_map(|init| init.diverge.as_ref())
            .map(|(_, block)| self.check(block, None))
            .transpose()?;
        let diverges = value
            .as_ref()
            .is_some_and(|value| self.shallow(&value.ty) == Ty::Never);
        let ty = declared
            .or(value
                .as_ref()
                .filter(|_| !diverges)
                .map(|value| value.ty.clone()))
            .unwrap_or_else(|| self.table.fresh(Doubt::None));
        let (first, at) = (
            self.locals.len(),
            Loc(local.let_token.span, local.semi_token.span),
        );
        let pat = self.pattern(pat, &ty)?;
        // A variable that gets its value later is assigned, if only once.
        self.locals[first..]
            .iter_mut()
            .for_each(|local| local.mutable |= value.is_none());
        Ok(Expr {
            kind: Kind::Let(pat, value.map(Box::new), otherwise.map(Box::new)),
            ty: if diverges { Ty::Never } else { Ty::UNIT },
            at,
        })
    }

    /// Runs `inside` with a new target, and returns the target as it left it. A loop's also takes the next label.
    fn with_target<T>(
        &mut self,
        kind: TargetKind,
        name: Option<&syn::Label>,
        ty: Ty,
        inside: impl FnOnce(&mut Self, usize) -> Result<T>,
    ) -> Result<(T, Target)> {
        let (label, name) = (
            self.labels,
            name.map(|label| crate::tokens::name(&label.name.ident)),
        );
        self.labels += 2;
        self.targets.push(Target {
            label,
            name,
            kind,
            ty,
            used: false,
        });
        let result = self.scoped(|this| inside(this, label))?;
        Ok((result, self.targets.pop().expect("it was pushed")))
    }

    fn expected_or_fresh(&mut self, expected: Option<&Ty>) -> Ty {
        expected
            .cloned()
            .unwrap_or_else(|| self.table.fresh(Doubt::None))
    }

    pub(super) fn labelled_block(
        &mut self,
        block: &syn::ExprBlock,
        expected: Option<&Ty>,
    ) -> Result<Expr> {
        if block.label.is_none() {
            return self.block(&block.block, expected);
        }
        let ty = self.expected_or_fresh(expected);
        let (body, target) = self.with_target(
            TargetKind::Block,
            block.label.as_ref(),
            ty.clone(),
            |this, _| this.block(&block.block, Some(&ty)),
        )?;
        let body = self.coerce(body, &ty)?;
        Ok(Expr {
            at: body.at,
            kind: Kind::Labelled(target.label, body.into()),
            ty,
        })
    }

    pub(super) fn if_else(
        &mut self,
        branch: &syn::ExprIf,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        let expected = if branch.else_branch.is_some() {
            expected.filter(|ty| self.table.blank(ty).is_none())
        } else {
            Some(&Ty::UNIT)
        };
        let (condition, yes) = self.scoped(|this| {
            Ok((
                this.condition(&branch.cond)?,
                this.block(&branch.then_branch, expected)?,
            ))
        })?;
        let no = branch
            .else_branch
            .iter()
            .map(|(_, no)| self.check(no, expected));
        let branches = [Ok(yes)].into_iter().chain(no).collect::<Result<_>>()?;
        let (mut branches, ty) = self.join(branches, expected)?;
        Ok(Expr {
            kind: Kind::If(
                condition.into(),
                branches.remove(0).into(),
                branches.pop().map(Box::new),
            ),
            ty,
            at,
        })
    }

    pub(super) fn match_arms(
        &mut self,
        choice: &syn::ExprMatch,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        let (value, expected) = (
            self.check(&choice.expr, None)?,
            expected.filter(|ty| self.table.blank(ty).is_none()),
        );
        let (mut heads, mut bodies) = (Vec::new(), Vec::new());
        for arm in &choice.arms {
            self.plain_attributes(&arm.attrs)?;
            self.scoped(|this| {
                let (pat, guard) = if let syn::Pat::Guard(guarded) = &arm.pat {
                    (&*guarded.pat, Some(&guarded.guard))
                } else {
                    (&arm.pat, None)
                };
                heads.push((
                    this.pattern(pat, &value.ty)?,
                    guard.map(|guard| this.condition(guard)).transpose()?,
                    Loc::of(&arm.pat),
                ));
                bodies.push(this.check(&arm.body, expected)?);
                Ok(())
            })?;
        }
        let (bodies, ty) = self.join(bodies, expected)?;
        let arms = heads
            .into_iter()
            .zip(bodies)
            .map(|((pat, guard, at), body)| Arm {
                pat,
                guard,
                body,
                at,
            })
            .collect();
        Ok(Expr {
            kind: Kind::Match(value.into(), arms),
            ty,
            at,
        })
    }

    pub(super) fn any_loop(
        &mut self,
        expr: &syn::Expr,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        let ((kind, head), target) = match expr {
            syn::Expr::While(written) => self.with_target(
                TargetKind::Loop,
                written.label.as_ref(),
                Ty::UNIT,
                |this, label| {
                    let condition = this.condition(&written.cond)?;
                    let head = condition.at.1;
                    Ok((
                        Kind::Loop(
                            label,
                            Some(condition.into()),
                            this.loop_body(&written.body, label)?,
                        ),
                        head,
                    ))
                },
            )?,
            syn::Expr::ForLoop(written) => {
                let (source, item) = (
                    self.check(&written.expr, None)?,
                    self.table.fresh(Doubt::None),
                );
                self.settle_if_blank(&source.ty)?;
                self.require(Constraint::Item(source.ty.clone(), item.clone()), source.at)?;
                if self.is_foreign(&source.ty) {
                    self.table.doubt(&item, Doubt::Foreign);
                }
                let head = source.at.1;
                let source = Expr {
                    at: source.at,
                    kind: Kind::Coerce(source.into()),
                    ty: Ty::Iter(item.clone().into()),
                };
                self.with_target(
                    TargetKind::Loop,
                    written.label.as_ref(),
                    Ty::UNIT,
                    |this, label| {
                        Ok((
                            Kind::For(
                                label,
                                this.pattern(&written.pat, &item)?,
                                source.into(),
                                this.loop_body(&written.body, label)?,
                            ),
                            head,
                        ))
                    },
                )?
            }
            syn::Expr::Loop(written) => {
                let ty = self.expected_or_fresh(expected);
                self.with_target(
                    TargetKind::Loop,
                    written.label.as_ref(),
                    ty,
                    |this, label| {
                        Ok((
                            Kind::Loop(label, None, this.loop_body(&written.body, label)?),
                            at.0,
                        ))
                    },
                )?
            }
            _ => unreachable!("it is a loop"),
        };
        let endless = matches!(expr, syn::Expr::Loop(_));
        let inner = Expr {
            kind,
            ty: if endless { Ty::Never } else { Ty::UNIT },
            at: Loc(at.0, head),
        };
        Ok(Expr {
            kind: Kind::Labelled(target.label, inner.into()),
            ty: if endless && !target.used {
                Ty::Never
            } else {
                target.ty
            },
            at,
        })
    }

    fn loop_body(&mut self, body: &syn::Block, label: usize) -> Result<Box<Expr>> {
        let mut stmts = body.stmts.as_slice();
        while let [
            Stmt::Macro(syn::StmtMacro { mac, .. })
            | Stmt::Expr(syn::Expr::Macro(syn::ExprMacro { mac, .. }), _),
            rest @ ..,
        ] = stmts
            && let Some(reverse) = self.hint_kind(mac)
        {
            let (tokens, visible, module) =
                (mac.tokens.clone(), self.visible.clone(), self.scope.module);
            self.hints.push(PendingHint {
                label,
                reverse,
                tokens,
                at: Loc::of(mac),
                visible,
                module,
            });
            stmts = rest;
        }
        let at = Loc(body.brace_token.span.open(), body.brace_token.span.close());
        let body = self.statements(stmts, self.scope.module.block(body), Some(&Ty::UNIT), at)?;
        Ok(Expr {
            kind: Kind::Labelled(label + 1, body.into()),
            ty: Ty::UNIT,
            at,
        }
        .into())
    }

    /// The place of the innermost target that `wanted` accepts, within the function or closure.
    fn target(&mut self, at: Loc, wanted: impl Fn(&Target) -> bool) -> Result<usize> {
        let start = self
            .targets
            .iter()
            .rposition(|target| target.kind == TargetKind::Function)
            .unwrap_or(0);
        let found = (start..self.targets.len()).rfind(|&place| wanted(&self.targets[place]));
        found.ok_or_else(|| self.type_error(at, format!("`{}` has nowhere to go", at.brief())))
    }

    pub(super) fn exit(&mut self, expr: &syn::Expr, at: Loc) -> Result<Expr> {
        let (label, value) = match expr {
            syn::Expr::Break(exit) => (&exit.label, exit.expr.as_ref()),
            syn::Expr::Continue(exit) => (&exit.label, None),
            syn::Expr::Return(exit) => (&None, exit.expr.as_ref()),
            _ => unreachable!("it is an exit"),
        };
        let name = label
            .as_ref()
            .map(|label| crate::tokens::name(&label.ident));
        let kind = if let syn::Expr::Return(_) = expr {
            TargetKind::Function
        } else {
            TargetKind::Loop
        };
        let place = self.target(at, |target| {
            if name.is_some() {
                target.name == name
            } else {
                target.kind == kind
            }
        })?;
        let hygiene_varies = || {
            self.session
                .tokens
                .input
                .marks
                .iter()
                .any(|mark| mark.hygiene != 0)
        };
        if name.is_some()
            && self
                .targets
                .iter()
                .filter(|target| target.name == name)
                .count()
                > 1
            && hygiene_varies()
        {
            return Err(Failure::unsupported(
                at,
                "two labels of one name in code that a macro wrote",
                "rename one of them",
            ));
        }
        let (label, ty) = (self.targets[place].label, self.targets[place].ty.clone());
        if let syn::Expr::Continue(_) = expr {
            return Ok(Expr {
                kind: Kind::Exit(label + 1, None),
                ty: Ty::Never,
                at,
            });
        }
        self.targets[place].used = true;
        let value = match value {
            Some(value) => Some(self.expect(value, &ty)?.into()),
            None => self.unify(&Ty::UNIT, &ty, at).map(|()| None)?,
        };
        Ok(Expr {
            kind: Kind::Exit(label, value),
            ty: Ty::Never,
            at,
        })
    }

    pub(super) fn question_mark(&mut self, operand: &syn::Expr, at: Loc) -> Result<Expr> {
        let operand = self.check(operand, None)?;
        self.settle_if_blank(&operand.ty)?;
        let place = self.target(at, |target| target.kind == TargetKind::Function)?;
        let (label, returned) = (self.targets[place].label, self.targets[place].ty.clone());
        let carrier = [&operand.ty, &returned]
            .into_iter()
            .find_map(|ty| Some(self.shallow(ty).as_std()?.0));
        let doubt = self
            .table
            .blank(&operand.ty)
            .unwrap_or(if self.is_foreign(&operand.ty) {
                Doubt::Foreign
            } else {
                Doubt::None
            });
        let shape = |this: &mut Self, value: &Ty, doubt| match carrier {
            Some("Option") => Ty::std("Option", vec![value.clone()]),
            _ => Ty::std("Result", vec![value.clone(), this.table.fresh(doubt)]),
        };
        let (value, other) = (self.table.fresh(doubt), self.table.fresh(Doubt::None));
        let (from, to) = (shape(self, &value, doubt), shape(self, &other, Doubt::None));
        if carrier.is_none() {
            return Err(Failure::unsupported(
                at,
                "`?` where neither type is known to be an `Option` or a `Result`",
                "write the return type out, or use `match`",
            ));
        }
        let operand = self.coerce(operand, &from)?;
        self.unify(&to, &returned, at)?;
        if let (Some((_, [_, source])), Some((_, [_, target]))) = (from.as_std(), to.as_std()) {
            self.require(Constraint::Converts(source.clone(), target.clone()), at)?;
        }
        Ok(Expr {
            kind: Kind::Try(operand.into(), label, returned),
            ty: value,
            at,
        })
    }

    /// The locals in scope that some code mentions, as a closure would capture them.
    pub(super) fn mentioned(&self, code: &impl ToTokens) -> Vec<usize> {
        let names = idents(code.to_token_stream());
        self.visible
            .iter()
            .copied()
            .filter(|&local| names.contains(&self.locals[local].name))
            .collect()
    }

    /// A closure that is not looked into. It may change whatever it mentions.
    pub(super) fn unseen_closure(&mut self, closure: &syn::ExprClosure, at: Loc) -> Expr {
        let capture = |local: usize| {
            let ty = self.locals[local].ty.clone();
            Expr {
                kind: Kind::Receiver(
                    Expr {
                        kind: Kind::Local(local),
                        ty,
                        at,
                    }
                    .into(),
                ),
                ty: Ty::Unknown,
                at,
            }
        };
        let mentioned = self.mentioned(closure);
        let captures = mentioned.iter().copied().map(capture).collect();
        mentioned
            .into_iter()
            .for_each(|local| self.table.doubt(&self.locals[local].ty, Doubt::Foreign));
        Expr {
            kind: Kind::Unseen(format!("what `{}` does", at.brief()), captures),
            ty: Ty::Unknown,
            at,
        }
    }

    pub(super) fn closure(
        &mut self,
        closure: &syn::ExprClosure,
        expected: Option<&Ty>,
        at: Loc,
    ) -> Result<Expr> {
        if closure.asyncness.is_some() {
            return Err(Failure::unsupported(at, "`async` code", MOVE_IT_OUT));
        }
        let expected = match expected.map(|ty| self.shallow(ty)) {
            Some(Ty::Fn(parts)) if parts.len() == closure.inputs.len() + 1 => Some(parts),
            Some(ty) if self.is_foreign(&ty) => return Ok(self.unseen_closure(closure, at)),
            _ => None,
        };
        // A closure works on the variables themselves here. One that has its own copy of a variable that can change
        // would not, and one that is kept for later may have taken a value out of it.
        let captures = self.mentioned(&closure.body);
        let own_copy = |&local: &usize| {
            let local = &self.locals[local];
            local.mutable
                && (closure.capture.is_some()
                    || (expected.is_none()
                        && !self.table.is_integral(&local.ty)
                        && self.shallow(&local.ty) != Ty::Bool))
        };
        if self.dialect == Dialect::Rust && captures.iter().any(own_copy) {
            return Ok(self.unseen_closure(closure, at));
        }
        let mut parts = expected.unwrap_or_else(|| {
            (0..=closure.inputs.len())
                .map(|_| self.table.fresh(Doubt::None))
                .collect()
        });
        let mut result = parts.pop().expect("there is a result");
        if let syn::ReturnType::Type(_, written) = &closure.output {
            let declared = self.ty(written);
            self.unify(&declared, &result, at)?;
            result = declared;
        }
        let ((params, body), target) =
            self.with_target(TargetKind::Function, None, result.clone(), |this, _| {
                let mut params = Vec::new();
                for (input, given) in closure.inputs.iter().zip(&parts) {
                    let (pat, ty) = if let syn::Pat::Type(typed) = input {
                        (&*typed.pat, this.ty(&typed.ty))
                    } else {
                        (input, given.clone())
                    };
                    this.unify(&ty, given, at)?;
                    params.push((this.pattern(pat, &ty)?, ty));
                }
                let body = if this.shallow(&result) == Ty::Bool {
                    this.condition(&closure.body)?
                } else {
                    this.expect(&closure.body, &result)?
                };
                Ok((params, body))
            })?;
        let body = Expr {
            at: body.at,
            kind: Kind::Labelled(target.label, body.into()),
            ty: result.clone(),
        };
        parts.push(result);
        Ok(Expr {
            kind: Kind::Closure(
                Closure {
                    params,
                    body,
                    captures,
                }
                .into(),
            ),
            ty: Ty::Fn(parts),
            at,
        })
    }
}
