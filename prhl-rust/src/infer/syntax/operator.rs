//! Operators, assignments and casts.

use super::{Checker, coerce, expr, pattern, pointer, unwrapped};
use crate::failure::{Failure, MOVE_IT_OUT, Result, Verdict};
use crate::infer::traits::operand;
use crate::infer::typed::{Expr, Kind};
use crate::resolve::ItemKind;
use crate::tokens::Loc;
use crate::ty::{BinOp, Comparison, Dialect, Ty};
use proc_macro2::{Ident, Span};
use syn::spanned::Spanned;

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
                $(Syn::$plain(_) => Operator::Arithmetic(BinOp::$plain),)*
                $(Syn::$assigning(_) => Operator::Assigning(BinOp::$plain),)*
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

pub fn binary(cx: &mut Checker, written: &syn::ExprBinary, at: Loc) -> Result<Expr> {
    let Some(operator) = classify(&written.op) else {
        return Err(Failure::unsupported(at, "this operator", MOVE_IT_OUT));
    };
    let connective: fn(Box<Expr>, Box<Expr>) -> Kind = match operator {
        Operator::And => Kind::And,
        Operator::Or => Kind::Or,
        // This is how `==>` reaches the parser.
        Operator::Assigning(BinOp::Shr) if cx.in_spec() => {
            |premise, conclusion| Kind::Or(premise.wrap(Kind::Not, Ty::Bool).into(), conclusion)
        }
        Operator::Comparing(comparison) => {
            return compare(cx, comparison, &written.left, &written.right, at);
        }
        Operator::Arithmetic(op) => return arithmetic(cx, op, written, at),
        Operator::Assigning(op) => return compound_assignment(cx, op, written, at),
    };
    let left = expr::condition(cx, &written.left)?;
    let right = expr::condition(cx, &written.right)?;
    Ok(Expr::new(
        connective(left.into(), right.into()),
        Ty::Bool,
        at,
    ))
}

pub fn compare(
    cx: &mut Checker,
    comparison: Comparison,
    left: &syn::Expr,
    right: &syn::Expr,
    at: Loc,
) -> Result<Expr> {
    let left = expr::check(cx, left, None)?;
    let right = expr::check(cx, right, None)?;
    let (a, b) = (cx.resolve(&left.ty), cx.resolve(&right.ty));
    if cx.dialect() == Dialect::Rust || !a.peeled().is_integer() || !b.peeled().is_integer() {
        cx.types
            .require_trait(comparison.overload().0, vec![a, b], at)?;
    } else {
        // In a spec `x == 300` is simply false of a `u8`, but `x == 1 << n` shifts in the type of `x`.
        let sides = [&left.kind, &right.kind];
        let has_literal = sides.iter().any(|side| matches!(side, Kind::Literal(_)));
        if !has_literal
            && sides
                .iter()
                .any(|side| matches!(side, Kind::Not(_) | Kind::Binary { .. }))
        {
            cx.unify(a.peeled(), b.peeled(), at)?;
        }
    }
    Ok(Expr::new(
        Kind::Compare(comparison, left.into(), right.into()),
        Ty::Bool,
        at,
    ))
}

fn arithmetic(cx: &mut Checker, op: BinOp, written: &syn::ExprBinary, at: Loc) -> Result<Expr> {
    let left = expr::check(cx, &written.left, None)?;
    let right = right_operand(cx, &left, &written.right)?;
    let ty = overloaded(cx, &op.overload().0, &[&left, &right], at)?;
    // Constants stay as they are, so that a reference to their sum can still be `'static`.
    let is_strict = !(is_constant(&left) && is_constant(&right))
        && strict_operator(cx, op, written, &left, &right);
    Ok(Expr::new(
        Kind::Binary {
            op,
            left: left.into(),
            right: right.into(),
            is_strict,
        },
        ty,
        at,
    ))
}

/// The bounds of the left operand's impl may tell rustc that a closure on the right is `FnOnce`.
fn right_operand(cx: &mut Checker, left: &Expr, right: &syn::Expr) -> Result<Expr> {
    cx.has_met_fn_once |= cx.resolve(&left.ty).peeled().as_own().is_some();
    expr::check(cx, right, None)
}

/// The result type of an operator. In a spec, an operator that the types do not have is a mistake.
fn overloaded(cx: &mut Checker, name: &str, operands: &[&Expr], at: Loc) -> Result<Ty> {
    let mut types = Vec::new();
    for operand in operands {
        types.push(cx.types.known(&operand.ty)?);
    }
    let result = cx.types.project(name, types.clone(), "Output", at)?;
    let is_unknown = |ty: &Ty| ty.peeled().is_opaque() || ty.peeled().is_blank();
    if cx.in_spec() && cx.is_foreign(&result) && !types.iter().any(is_unknown) {
        let culprit = types
            .iter()
            .find(|ty| !ty.peeled().is_integer())
            .unwrap_or(&types[0]);
        return cx.error(
            at,
            format!(
                "`{}` cannot be done with a `{}`",
                at.brief(),
                operand(culprit)
            ),
        );
    }
    Ok(result)
}

fn is_constant(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Literal(_) | Kind::ConstParam(_) => true,
        Kind::Call(callee, _) => callee.item.kind == ItemKind::Const,
        Kind::Pure(_, args) => args.is_empty(),
        Kind::Cast(inner)
        | Kind::Not(inner)
        | Kind::Neg { operand: inner, .. }
        | Kind::Field(inner, _) => is_constant(inner),
        Kind::Binary { left, right, .. } | Kind::Index(left, right) => {
            is_constant(left) && is_constant(right)
        }
        _ => false,
    }
}

fn compound_assignment(
    cx: &mut Checker,
    op: BinOp,
    written: &syn::ExprBinary,
    at: Loc,
) -> Result<Expr> {
    refuse_in_spec(cx, at)?;
    let place = expr::check(cx, &written.left, None)?;
    let value = right_operand(cx, &place, &written.right)?;
    cx.types.require_trait(
        &op.assigning_overload().0,
        vec![place.ty.clone(), value.ty.clone()],
        at,
    )?;
    let is_strict = strict_operator(cx, op, written, &place, &value);
    let place_runs_code = runs_code(cx, &place);
    if is_strict
        && let Some(site) = cx
            .own_code
            .as_mut()
            .and_then(|own| own.demands.strict.last_mut())
    {
        site.place_runs_code = place_runs_code;
    }
    Ok(Expr::new(
        Kind::AssignOp {
            op,
            place: place.into(),
            value: value.into(),
            is_strict,
        },
        Ty::UNIT,
        at,
    ))
}

/// Whether a dereference that is not built in lies on the way to a place.
fn runs_code(cx: &Checker, place: &Expr) -> bool {
    match &place.kind {
        Kind::Field(base, _) => runs_code(cx, base),
        Kind::Deref(pointer) => {
            cx.shallow(&pointer.ty).pointee().is_none() || runs_code(cx, pointer)
        }
        _ => false,
    }
}

fn strict_operator(
    cx: &mut Checker,
    op: BinOp,
    written: &syn::ExprBinary,
    left: &Expr,
    right: &Expr,
) -> bool {
    let overflows = matches!(
        op,
        BinOp::Add | BinOp::Sub | BinOp::Mul | BinOp::Shl | BinOp::Shr
    );
    overflows && make_strict(cx, || written.op.span(), &[&left.ty, &right.ty])
}

/// Records an operator for rewriting, if it must panic on overflow. Says whether it will.
fn make_strict(cx: &mut Checker, token: impl FnOnce() -> Span, operands: &[&Ty]) -> bool {
    let Some(own_code) = cx.own_code.as_mut().filter(|own_code| own_code.is_strict) else {
        return false;
    };
    let token = token();
    let is_strict = own_code.can_be_strict(cx.definitions.tokens, token);
    if is_strict {
        own_code.add_strict(token, operands[0], operands);
    }
    is_strict
}

pub fn unary(cx: &mut Checker, written: &syn::ExprUnary, at: Loc) -> Result<Expr> {
    if let syn::UnOp::Deref(_) = written.op
        && let Some(array) = pointer::array_read(cx, &written.expr, at)?
    {
        return Ok(array);
    }
    let operand = expr::check(cx, &written.expr, None)?;
    match written.op {
        syn::UnOp::Deref(_) => {
            let ty = cx.types.known(&operand.ty)?;
            let text = operand.at.brief();
            let pointee = coerce::deref(cx, operand)?;
            if cx.in_spec()
                && matches!(pointee.kind, Kind::Inside(_))
                && !ty.is_opaque()
                && !ty.is_blank()
            {
                return cx.error(
                    at,
                    format!("`{text}` is not a reference\nhelp: leave out the `*`"),
                );
            }
            Ok(Expr { at, ..pointee })
        }
        syn::UnOp::Not(_) => not(cx, operand, at),
        _ => negation(cx, operand, written, at),
    }
}

pub fn not(cx: &mut Checker, operand: Expr, at: Loc) -> Result<Expr> {
    let ty = overloaded(cx, "Not", &[&operand], at)?;
    Ok(Expr::new(Kind::Not(operand.into()), ty, at))
}

fn negation(cx: &mut Checker, operand: Expr, written: &syn::ExprUnary, at: Loc) -> Result<Expr> {
    let mut ty = overloaded(cx, "Neg", &[&operand], at)?;
    let known = cx.shallow(&ty);
    let kind = match &operand.kind {
        _ if known == Ty::Bool => {
            return cx.error(at, "`-` cannot negate a `bool`. Use `!`".into());
        }
        Kind::Literal(n) if matches!(*written.expr, syn::Expr::Lit(_)) => {
            if let Some((value, ..)) = cx.spec.literals.last_mut() {
                *value = -n;
            }
            Kind::Literal(-n)
        }
        _ if cx.types.table.is_lenient && known.is_integer() => {
            ty = Ty::Exact;
            Kind::Neg {
                operand: operand.into(),
                is_strict: false,
            }
        }
        Kind::Literal(n) if !n.is_negative() => Kind::Literal(-n),
        _ => {
            let is_strict =
                !is_constant(&operand) && make_strict(cx, || written.op.span(), &[&operand.ty]);
            Kind::Neg {
                operand: operand.into(),
                is_strict,
            }
        }
    };
    Ok(Expr::new(kind, ty, at))
}

pub fn cast(cx: &mut Checker, written: &syn::ExprCast, at: Loc) -> Result<Expr> {
    if let syn::Type::Ptr(_) = *written.ty {
        return Err(raw_pointer(at));
    }
    let ty = cx.written_type(&written.ty)?;
    let value = expr::check(cx, &written.expr, None)?;
    let (from, to) = (cx.resolve(&value.ty), cx.shallow(&ty));
    match &to {
        // Even where it changes nothing, a cast gives a value and not a place.
        Ty::Ref(..) | Ty::Owned(..) => {
            return Ok(coerce::coerce(cx, value, &ty)?
                .wrap(|value| Kind::Block(Vec::new(), Some(value)), ty));
        }
        Ty::Var(_) => {
            cx.doubt(&to);
            cx.doubt(&from);
        }
        _ if cx.in_spec() && !is_castable(from.peeled()) => {
            return cx.error(at, format!("a `{from}` cannot be cast"));
        }
        _ if cx.types.table.is_lenient => {}
        _ if to.is_unsure() || !(to.is_scalar() || to.is_float()) => cx.doubt(&from),
        _ => hint_literals(cx, &value, &to, at)?,
    }
    Ok(Expr::new(Kind::Cast(value.into()), ty, at))
}

fn is_castable(ty: &Ty) -> bool {
    ty.is_scalar() || ty.is_enum() || ty.is_opaque() || matches!(ty, Ty::Var(_))
}

/// A literal that is cast as it stands, or under `-` or `!`, takes the type that it is cast to.
fn hint_literals(cx: &mut Checker, value: &Expr, target: &Ty, at: Loc) -> Result<()> {
    let is_open = cx.shallow(&value.ty).is_integer_var();
    match &value.kind {
        Kind::Literal(_) if is_open && *target == Ty::Char => cx.unify(&value.ty, &Ty::U8, at),
        Kind::Literal(_) if is_open && target.is_number() => cx.unify(&value.ty, target, at),
        Kind::Not(inner)
        | Kind::Neg { operand: inner, .. }
        | Kind::Block(_, Some(inner))
        | Kind::Labelled(_, inner)
        | Kind::Unsafe(inner) => hint_literals(cx, inner, target, at),
        // rustc lets the cast reach some of the literals in other forms too, by rules that are not modelled.
        Kind::If(..) | Kind::Match(..) | Kind::Call(..) | Kind::Coerce(_) if is_open => {
            cx.doubt(&value.ty);
            Ok(())
        }
        _ => Ok(()),
    }
}

fn refuse_in_spec(cx: &Checker, at: Loc) -> Result<()> {
    if cx.in_spec() {
        return Err(Verdict::Malformed.at(at, "a spec cannot assign\nhelp: did you mean `==`?"));
    }
    Ok(())
}

pub fn assign(cx: &mut Checker, written: &syn::ExprAssign, at: Loc) -> Result<Expr> {
    refuse_in_spec(cx, at)?;
    if matches!(
        unwrapped(&written.left),
        syn::Expr::Tuple(_)
            | syn::Expr::Array(_)
            | syn::Expr::Infer(_)
            | syn::Expr::Call(_)
            | syn::Expr::Struct(_)
    ) {
        return destructuring(cx, written, at);
    }
    let place = expr::check(cx, &written.left, None)?;
    let value = expr::expect(cx, &written.right, &place.ty)?;
    Ok(Expr::new(
        Kind::Assign(place.into(), value.into()),
        Ty::UNIT,
        at,
    ))
}

/// `(a, b) = value` is `{ let (x, y) = value; a = x; b = y; }`.
fn destructuring(cx: &mut Checker, written: &syn::ExprAssign, at: Loc) -> Result<Expr> {
    let value = expr::check(cx, &written.right, None)?;
    let mut places = Vec::new();
    let pat = assignee(&written.left, &mut places)?;
    let first = cx.locals.all.len();
    let pat = cx.scoped(|cx| pattern::irrefutable(cx, &pat, &value.ty))?;
    let mut statements = vec![Expr::new(
        Kind::Let {
            pat,
            value: Some(value.into()),
            otherwise: None,
        },
        Ty::UNIT,
        at,
    )];
    for (place, local) in places.into_iter().zip(first..) {
        let place = expr::check(cx, place, None)?;
        let part = Expr::new(Kind::Local(local), cx.locals.all[local].ty.clone(), at);
        let part = coerce::coerce(cx, part, &place.ty)?;
        statements.push(place.wrap(|place| Kind::Assign(place, part.into()), Ty::UNIT));
    }
    Ok(Expr::new(Kind::Block(statements, None), Ty::UNIT, at))
}

/// The pattern that the left of a destructuring assignment stands for. Its places are added to `places`.
fn assignee<'a>(left: &'a syn::Expr, places: &mut Vec<&'a syn::Expr>) -> Result<syn::Pat> {
    let mut each = |parts: &'a syn::punctuated::Punctuated<syn::Expr, _>| -> Result<Vec<syn::Pat>> {
        parts.iter().map(|part| assignee(part, places)).collect()
    };
    Ok(match unwrapped(left) {
        syn::Expr::Infer(_) => syn::parse_quote!(_),
        syn::Expr::Range(_) => syn::parse_quote!(..),
        syn::Expr::Tuple(tuple) => {
            let parts = each(&tuple.elems)?;
            syn::parse_quote!((#(#parts,)*))
        }
        syn::Expr::Array(array) => {
            let parts = each(&array.elems)?;
            syn::parse_quote!([#(#parts,)*])
        }
        syn::Expr::Call(_) | syn::Expr::Struct(_) => {
            let help = "take it apart with `let`, and assign the parts";
            return Err(Failure::unsupported(
                Loc::expr(left),
                "an assignment that takes a struct apart",
                help,
            ));
        }
        place => {
            let part = Ident::new(&format!("__part{}", places.len()), Span::call_site());
            places.push(place);
            syn::parse_quote!(#part)
        }
    })
}

pub fn raw_pointer(at: Loc) -> Failure {
    Failure::unsupported(
        at,
        "a raw pointer",
        "use a reference, or keep the pointer inside a helper function, whose result will count as unknown",
    )
}
