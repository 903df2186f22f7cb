//! Operators, assignments and casts.

use super::coerce::{Constraint, borrow};
use super::{Checker, Doubt, Table};
use crate::failure::{Failure, MOVE_IT_OUT, Result, Verdict};
use crate::hir::{BinOp, Callee, Comparison, Dialect, Expr, Kind, Pat};
use crate::resolve::library;
use crate::tokens::Loc;
use crate::ty::{IntTy, Ty};
use proc_macro2::{Ident, LineColumn, Span};
use syn::spanned::Spanned;

/// An operator or a method that must become its `strict_*` form.
pub struct StrictSite {
    /// Where its token starts.
    pub at: LineColumn,
    /// The integer type that it works in.
    pub ty: Ty,
    /// The types of its operands, which may be references.
    pub operands: Vec<Ty>,
}

impl StrictSite {
    /// `None` if it turns out not to be integer arithmetic.
    pub(super) fn resolve(self, table: &Table) -> Option<StrictSite> {
        let operands: Vec<Ty> = self.operands.iter().map(|ty| table.resolve(ty)).collect();
        let integer = |ty: &Ty| {
            Some(if let Ty::Ref(false, inner) = ty {
                (**inner).clone()
            } else {
                ty.clone()
            })
            .filter(Ty::is_number)
        };
        let ty = integer(&table.resolve(&self.ty))?;
        operands
            .iter()
            .all(|operand| integer(operand).is_some())
            .then_some(StrictSite {
                ty,
                operands,
                ..self
            })
    }
}

enum Operator {
    Arithmetic(BinOp),
    Assigning(BinOp),
    Comparing(Comparison),
    And,
    Or,
}

fn classify(op: &syn::BinOp) -> Option<Operator> {
    use syn::BinOp as Syn;
    macro_rules! table {
        ($($plain:ident $assigning:ident)*; $($comparison:ident)*) => {
            match op {
                $(Syn::$plain(_) => Operator::Arithmetic(BinOp::$plain), Syn::$assigning(_) => Operator::Assigning(BinOp::$plain),)*
                $(Syn::$comparison(_) => Operator::Comparing(Comparison::$comparison),)*
                Syn::And(_) => Operator::And,
                Syn::Or(_) => Operator::Or,
                _ => return None,
            }
        };
    }
    Some(table! {
        Add AddAssign Sub SubAssign Mul MulAssign Div DivAssign Rem RemAssign
        BitAnd BitAndAssign BitOr BitOrAssign BitXor BitXorAssign Shl ShlAssign Shr ShrAssign;
        Eq Ne Lt Le Gt Ge
    })
}

impl Checker<'_> {
    pub(super) fn binary(&mut self, binary: &syn::ExprBinary, at: Loc) -> Result<Expr> {
        let (left, right) = (&*binary.left, &*binary.right);
        let operator = classify(&binary.op)
            .ok_or_else(|| Failure::unsupported(at, "this operator", MOVE_IT_OUT))?;
        let (kind, ty) = match operator {
            Operator::And => (
                Kind::And(self.condition(left)?.into(), self.condition(right)?.into()),
                Ty::Bool,
            ),
            Operator::Or => (
                Kind::Or(self.condition(left)?.into(), self.condition(right)?.into()),
                Ty::Bool,
            ),
            Operator::Assigning(BinOp::Shr) if self.dialect == Dialect::Spec => {
                let premise = self.condition(left)?;
                let denied = Expr {
                    ty: Ty::Bool,
                    at: premise.at,
                    kind: Kind::Not(premise.into()),
                };
                (
                    Kind::Or(denied.into(), self.condition(right)?.into()),
                    Ty::Bool,
                )
            }
            Operator::Comparing(comparison) => {
                let (a, b) = (self.check(left, None)?, self.check(right, None)?);
                // In a spec `x == 300` is simply false of a `u8`, but `x == 1 << n` shifts in the type of `x`.
                let typed = |expr: &Expr| !matches!(expr.kind, Kind::Literal(_));
                if self.dialect == Dialect::Rust
                    || !(self.table.is_integral(&self.peeled(&a.ty))
                        && self.table.is_integral(&self.peeled(&b.ty)))
                {
                    self.require(Constraint::Comparable(a.ty.clone(), b.ty.clone()), at)?;
                } else if typed(&a)
                    && typed(&b)
                    && [&a, &b]
                        .iter()
                        .any(|side| matches!(side.kind, Kind::Not(_) | Kind::Binary(..)))
                {
                    self.table.unify(&self.peeled(&a.ty), &self.peeled(&b.ty));
                }
                (Kind::Compare(comparison, a.into(), b.into()), Ty::Bool)
            }
            Operator::Arithmetic(op) => {
                let (a, b, result) = (
                    self.check(left, None)?,
                    self.check(right, None)?,
                    self.table.fresh(Doubt::None),
                );
                if let Some(callee) = self.own_operator(&format!("{op:?}"), &a.ty, &b.ty, at)? {
                    return Ok(Expr {
                        ty: callee.result.clone(),
                        kind: Kind::Call(callee, vec![a, b]),
                        at,
                    });
                }
                self.require(
                    Constraint::Arithmetic(op, a.ty.clone(), b.ty.clone(), result.clone()),
                    at,
                )?;
                if self.table.blank(&result).is_some()
                    && [&a, &b]
                        .iter()
                        .any(|side| self.is_foreign(&self.operand(&side.ty)))
                {
                    self.table.doubt(&result, Doubt::Foreign);
                }
                (
                    Kind::Binary(
                        op,
                        self.strict_operator(op, binary, &a, &b),
                        a.into(),
                        b.into(),
                    ),
                    result,
                )
            }
            Operator::Assigning(op) => {
                self.refuse_assignment_in_spec(at)?;
                let (place, value, result) = (
                    self.check(left, None)?,
                    self.check(right, None)?,
                    self.table.fresh(Doubt::None),
                );
                if let Some(callee) =
                    self.own_operator(&format!("{op:?}Assign"), &place.ty, &value.ty, at)?
                {
                    return Ok(Expr {
                        ty: Ty::UNIT,
                        kind: Kind::Call(callee, vec![borrow(true, place), value]),
                        at,
                    });
                }
                self.require(
                    Constraint::Arithmetic(op, place.ty.clone(), value.ty.clone(), result),
                    at,
                )?;
                (
                    Kind::AssignOp(
                        op,
                        self.strict_operator(op, binary, &place, &value),
                        place.into(),
                        value.into(),
                    ),
                    Ty::UNIT,
                )
            }
        };
        Ok(Expr { kind, ty, at })
    }

    /// The method for an operator on a struct or an enum, if both types are already known.
    fn own_operator(&mut self, name: &str, a: &Ty, b: &Ty, at: Loc) -> Result<Option<Callee>> {
        let a = self.table.resolve(a);
        let Ty::Adt(adt, _) = &a else { return Ok(None) };
        let (b, method) = (
            self.table.resolve(b),
            name.replace("Assign", "_assign").to_lowercase(),
        );
        let item = match adt.std_name() {
            Some("Duration") if a == b => library().member("Duration", &method),
            Some(_) => None,
            None => self.session.own_impl(name, &method, &a, &[b]),
        };
        item.map_or(Ok(None), |item| self.instantiate(item, Some(a), &[], at))
    }

    /// Records the operator for rewriting, if it must panic on overflow. Two literals are left to be a constant.
    fn strict_operator(
        &mut self,
        op: BinOp,
        written: &syn::ExprBinary,
        a: &Expr,
        b: &Expr,
    ) -> bool {
        let literals = matches!((&a.kind, &b.kind), (Kind::Literal(_), Kind::Literal(_)));
        let overflows = matches!(
            op,
            BinOp::Add | BinOp::Sub | BinOp::Mul | BinOp::Shl | BinOp::Shr
        );
        self.strict
            && overflows
            && !literals
            && self.strict_site(written.op.span(), &a.ty, &[&a.ty, &b.ty])
    }

    pub(super) fn strict_site(&mut self, token: Span, ty: &Ty, operands: &[&Ty]) -> bool {
        let operands = operands.iter().map(|ty| (*ty).clone()).collect();
        self.strict_sites.extend(self.strict.then(|| StrictSite {
            at: token.start(),
            ty: ty.clone(),
            operands,
        }));
        self.strict
    }

    pub(super) fn solve_arithmetic(
        &mut self,
        op: BinOp,
        a: &Ty,
        b: &Ty,
        result: &Ty,
        at: Loc,
    ) -> Result<bool> {
        for (guessed, other) in [(a, b), (b, a)] {
            self.guess(guessed, other);
        }
        let bitwise = matches!(op, BinOp::BitAnd | BinOp::BitOr | BinOp::BitXor);
        let ty = match op {
            _ if self.table.blank(a).is_some() || self.table.blank(b).is_some() => {
                return Ok(false);
            }
            _ if bitwise && self.shallow(a) == Ty::Bool && self.shallow(b) == Ty::Bool => Ty::Bool,
            _ if !self.table.is_integral(a) => {
                return self.not_built_in(&[a, b, result], at).map(|()| true);
            }
            _ if !self.table.is_integral(b) => {
                return self.not_built_in(&[b, a, result], at).map(|()| true);
            }
            BinOp::Shl | BinOp::Shr => a.clone(),
            _ if self.table.lenient && !bitwise => Ty::Exact,
            _ => {
                self.unify(b, a, at)?;
                if self.shallow(a) == self.shallow(b) {
                    a.clone()
                } else {
                    Ty::Exact
                }
            }
        };
        self.unify(&ty, result, at).map(|()| true)
    }

    /// In a spec, takes a pure function's result to be of the scalar type that it meets. rustc confirms that.
    fn guess(&mut self, ty: &Ty, other: &Ty) {
        if self.dialect == Dialect::Spec
            && self.table.blank(ty) == Some(Doubt::Pure)
            && matches!(self.shallow(other), Ty::Bool | Ty::Char | Ty::Int(_))
        {
            self.table.unify(ty, other);
        }
    }

    pub(super) fn solve_comparison(&mut self, a: &Ty, b: &Ty, at: Loc) -> Result<bool> {
        let (a, b) = (self.peeled(a), self.peeled(b));
        self.guess(&a, &b);
        self.guess(&b, &a);
        match (self.shallow(&a), self.shallow(&b)) {
            (a, b) if self.table.blank(&a).is_some() || self.table.blank(&b).is_some() => {
                return Ok(false);
            }
            (Ty::Slice(a) | Ty::Array(a, _), Ty::Slice(b) | Ty::Array(b, _))
                if self.table.blank(&b) != Some(Doubt::None) =>
            {
                return self.solve_comparison(&a, &b, at);
            }
            (Ty::Slice(a) | Ty::Array(a, _), Ty::Slice(b) | Ty::Array(b, _)) => {
                self.unify(&b, &a, at)?
            }
            // It may have a `PartialEq` for another type.
            (a, b)
                if self.dialect == Dialect::Rust
                    && !a.same_head(&b)
                    && [&a, &b]
                        .iter()
                        .any(|ty| matches!(ty, Ty::Adt(adt, _) if adt.std_name().is_none())) =>
            {
                self.not_built_in(&[&a, &b], at)?;
            }
            (a, b) => self.unify(&b, &a, at)?,
        }
        Ok(true)
    }

    pub(super) fn unary(&mut self, unary: &syn::ExprUnary, at: Loc) -> Result<Expr> {
        let operand = self.check(&unary.expr, None)?;
        if let syn::UnOp::Deref(_) = unary.op {
            self.settle_if_blank(&operand.ty)?;
            let is_pointer =
                self.shallow(&operand.ty).pointee().is_some() || self.is_foreign(&operand.ty);
            if self.dialect == Dialect::Spec && !is_pointer {
                return Err(self.type_error(
                    at,
                    format!(
                        "`{}` is not a reference\nhelp: leave out the `*`",
                        operand.at.brief()
                    ),
                ));
            }
            return Ok(Expr {
                at,
                ..self.deref(operand)
            });
        }
        let mut ty = self.table.fresh(Doubt::None);
        self.require(Constraint::Unary(operand.ty.clone(), ty.clone()), at)?;
        if self.is_foreign(&operand.ty) {
            self.table.doubt(&ty, Doubt::Foreign);
        }
        let kind = match (&unary.op, &operand.kind) {
            (syn::UnOp::Not(_), _) => Kind::Not(operand.into()),
            _ if self.shallow(&ty) == Ty::Bool => {
                return Err(self.type_error(at, "`-` cannot negate a `bool`. Use `!`".into()));
            }
            (_, Kind::Literal(n))
                if matches!(*unary.expr, syn::Expr::Lit(_)) && self.table.is_integral(&ty) =>
            {
                self.literals
                    .last_mut()
                    .into_iter()
                    .for_each(|literal| literal.0 = -n);
                Kind::Literal(-n)
            }
            _ if self.table.lenient && self.table.is_integral(&ty) => {
                ty = Ty::Exact;
                Kind::Neg(false, operand.into())
            }
            (_, Kind::Literal(n)) if !n.is_negative() => Kind::Literal(-n),
            _ => Kind::Neg(
                self.strict_site(unary.op.span(), &operand.ty, &[&operand.ty]),
                operand.into(),
            ),
        };
        Ok(Expr { kind, ty, at })
    }

    pub(super) fn cast(&mut self, cast: &syn::ExprCast, at: Loc) -> Result<Expr> {
        if let syn::Type::Ptr(_) = *cast.ty {
            return Err(raw_pointer(at));
        }
        let (ty, operand) = (self.ty(&cast.ty), self.check(&cast.expr, None)?);
        // A literal that is cast as it stands, or under `-` or `!`, takes the type that it is cast to.
        let mut bare = &operand;
        while let Kind::Not(inner)
        | Kind::Neg(_, inner)
        | Kind::Block(_, Some(inner))
        | Kind::Labelled(_, inner) = &bare.kind
        {
            bare = inner;
        }
        match self.shallow(&ty) {
            Ty::Ref(..) | Ty::Owned(..) => return self.coerce(operand, &ty),
            Ty::Var(_) => self.table.doubt(&ty, Doubt::Foreign),
            _ if self.dialect == Dialect::Spec
                && !self.is_foreign(&operand.ty)
                && !self.is_castable(&self.operand(&operand.ty)) =>
            {
                return Err(self.type_error(
                    at,
                    format!("a `{}` cannot be cast", self.table.resolve(&operand.ty)),
                ));
            }
            _ if !matches!(bare.kind, Kind::Literal(_))
                || !matches!(self.shallow(&bare.ty), Ty::Var(_))
                || self.table.lenient => {}
            Ty::Char => self.unify(&bare.ty, &Ty::Int(IntTy::U8), at)?,
            target => self.unify(&bare.ty, &target, at)?,
        }
        Ok(Expr {
            kind: Kind::Cast(operand.into()),
            ty,
            at,
        })
    }

    fn is_castable(&self, ty: &Ty) -> bool {
        ty.is_scalar() || matches!(ty, Ty::Var(_)) || matches!(ty, Ty::Adt(adt, _) if adt.is_enum())
    }

    fn refuse_assignment_in_spec(&self, at: Loc) -> Result<()> {
        match self.dialect {
            Dialect::Spec => {
                Err(Verdict::Malformed.at(at, "a spec cannot assign\nhelp: did you mean `==`?"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn assign(&mut self, assign: &syn::ExprAssign, at: Loc) -> Result<Expr> {
        self.refuse_assignment_in_spec(at)?;
        if !matches!(
            unwrapped(&assign.left),
            syn::Expr::Tuple(_)
                | syn::Expr::Array(_)
                | syn::Expr::Infer(_)
                | syn::Expr::Call(_)
                | syn::Expr::Struct(_)
        ) {
            let place = self.check(&assign.left, None)?;
            let value = self.expect(&assign.right, &place.ty)?;
            return Ok(Expr {
                kind: Kind::Assign(place.into(), value.into()),
                ty: Ty::UNIT,
                at,
            });
        }
        // `(a, b) = value` is `{ let (x, y) = value; a = x; b = y; }`.
        let (value, mut places) = (self.check(&assign.right, None)?, Vec::new());
        let written = assignee(&assign.left, &mut places)?;
        let (first, outer) = (self.locals.len(), self.visible.len());
        let pat: Pat = self.pattern(&written, &value.ty)?;
        self.visible.truncate(outer);
        let mut statements = vec![Expr {
            kind: Kind::Let(pat, Some(value.into()), None),
            ty: Ty::UNIT,
            at,
        }];
        for (place, local) in places.into_iter().zip(first..) {
            let place = self.check(place, None)?;
            let part = self.coerce(
                Expr {
                    kind: Kind::Local(local),
                    ty: self.locals[local].ty.clone(),
                    at,
                },
                &place.ty,
            )?;
            statements.push(Expr {
                at: place.at,
                kind: Kind::Assign(place.into(), part.into()),
                ty: Ty::UNIT,
            });
        }
        Ok(Expr {
            kind: Kind::Block(statements, None),
            ty: Ty::UNIT,
            at,
        })
    }
}

/// The pattern that the left of a destructuring assignment stands for, and the places in it.
fn assignee<'a>(left: &'a syn::Expr, places: &mut Vec<&'a syn::Expr>) -> Result<syn::Pat> {
    let mut each = |parts: &'a syn::punctuated::Punctuated<syn::Expr, _>| {
        parts
            .iter()
            .map(|part| assignee(part, places))
            .collect::<Result<Vec<_>>>()
    };
    Ok(match unwrapped(left) {
        syn::Expr::Infer(_) => syn::parse_quote!(_),
        syn::Expr::Range(_) => syn::parse_quote!(..),
        syn::Expr::Tuple(tuple) => {
            each(&tuple.elems).map(|parts| syn::parse_quote!((#(#parts,)*)))?
        }
        syn::Expr::Array(array) => {
            each(&array.elems).map(|parts| syn::parse_quote!([#(#parts,)*]))?
        }
        syn::Expr::Call(_) | syn::Expr::Struct(_) => {
            return Err(Failure::unsupported(
                Loc::expr(left),
                "an assignment that takes a struct apart",
                "take it apart with `let`, and assign the parts",
            ));
        }
        place => {
            let part = Ident::new(&format!("__part{}", places.len()), Span::call_site());
            places.push(place);
            syn::parse_quote!(#part)
        }
    })
}

pub(super) fn unwrapped(expr: &syn::Expr) -> &syn::Expr {
    match expr {
        syn::Expr::Paren(syn::ExprParen { expr, .. })
        | syn::Expr::Group(syn::ExprGroup { expr, .. }) => unwrapped(expr),
        _ => expr,
    }
}

pub(super) fn raw_pointer(at: Loc) -> Failure {
    Failure::unsupported(
        at,
        "a raw pointer",
        "use a reference, or keep the pointer inside a helper function, whose result will count as unknown",
    )
}
