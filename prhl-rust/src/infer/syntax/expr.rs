//! Expressions: the dispatch, and the forms that build and take apart data.

use super::coerce::{self, MAX_DEREFS, Target};
use super::field::{fields_of, named_field};
use super::{
    Checker, block, call, closure, conditional, control, field, macros, method, operator, path,
    pattern, pure, require_plain, spec, unwrapped,
};
use crate::failure::{Failure, MOVE_IT_OUT, Result, Verdict};
use crate::infer::traits::Answer;
use crate::infer::typed::{Expr, Kind};
use crate::limits;
use crate::tokens::Loc;
use crate::ty::{Int, IntTy, Mutability, Trait, Ty};
use syn::Expr as Syn;

/// Checks an expression and coerces it to a type.
pub fn expect(cx: &mut Checker, expr: &Syn, ty: &Ty) -> Result<Expr> {
    let checked = check(cx, expr, Some(ty))?;
    coerce::coerce(cx, checked, ty)
}

pub fn condition(cx: &mut Checker, expr: &Syn) -> Result<Expr> {
    if cx.in_spec() {
        spec::claim(cx, expr)
    } else {
        expect(cx, expr, &Ty::Bool)
    }
}

/// Checks an expression. `expected` is the type that it is about to be coerced to.
pub fn check(cx: &mut Checker, expr: &Syn, expected: Option<&Ty>) -> Result<Expr> {
    require_plain(attributes(expr))?;
    let checked = check_bare(cx, expr, expected)?;
    cx.types.note_type(&checked.ty);
    Ok(checked)
}

/// [`check`], without a look at the attributes.
pub fn check_bare(cx: &mut Checker, expr: &Syn, expected: Option<&Ty>) -> Result<Expr> {
    let at = Loc::expr(expr);
    match expr {
        Syn::Paren(inner) => Ok(Expr {
            at,
            ..check(cx, &inner.expr, expected)?
        }),
        Syn::Group(inner) => check(cx, &inner.expr, expected),
        Syn::Lit(written) => literal(cx, &written.lit, at),
        Syn::Path(written) => path::value(cx, written, expected, at),
        Syn::Binary(binary) => operator::binary(cx, binary, at),
        Syn::Unary(unary) => operator::unary(cx, unary, at),
        Syn::Cast(cast) => operator::cast(cx, cast, at),
        Syn::Assign(assign) => operator::assign(cx, assign, at),
        Syn::Reference(written) => reference(cx, written, expected, at),
        Syn::Field(written) => field::field(cx, written, at),
        Syn::Index(written) => index(cx, written, at),
        Syn::Tuple(written) => tuple(cx, written, expected, at),
        Syn::Array(written) => array(cx, written, expected, at),
        Syn::Repeat(written) => repeat(cx, written, expected, at),
        Syn::Range(written) => range(cx, written, at),
        Syn::Struct(written) => struct_literal(cx, written, expected, at),
        Syn::Call(written) => call::call(cx, written, expected, at),
        Syn::MethodCall(written) => method::call(cx, written, expected, at),
        Syn::Await(written) => call::awaited(cx, &written.base, at),
        Syn::Closure(written) => closure::closure(cx, written, expected, at),
        Syn::Async(written) => closure::by_mentions(cx, written, at),
        Syn::Macro(written) => macros::call(cx, &written.mac, expected),
        Syn::Const(written) => block::block(cx, &written.block, expected),
        Syn::Unsafe(written) => block::unsafe_block(cx, written, expected),
        Syn::Block(written) => control::labelled_block(cx, written, expected),
        Syn::If(written) => control::if_else(cx, written, expected, at),
        Syn::Let(test) => {
            let value = check(cx, &test.expr, None)?;
            let pat = pattern::pattern(cx, &test.pat, &value.ty)?;
            Ok(Expr::new(Kind::Test(pat, value.into()), Ty::Bool, at))
        }
        Syn::Match(written) => control::match_arms(cx, written, expected, at),
        Syn::While(written) => control::while_loop(cx, written, at),
        Syn::Loop(written) => control::endless_loop(cx, written, expected, at),
        Syn::ForLoop(written) => control::for_loop(cx, written, at),
        Syn::Break(_) | Syn::Continue(_) | Syn::Return(_) => control::exit(cx, expr, at),
        Syn::Try(written) => control::question_mark(cx, &written.expr, at),
        Syn::RawAddr(_) => Err(operator::raw_pointer(at)),
        Syn::Infer(_) if cx.in_spec() => {
            Err(Verdict::Malformed.at(at, "`_` can only stand for the whole of `pre`"))
        }
        _ => Err(Failure::unsupported(
            at,
            "this kind of expression",
            MOVE_IT_OUT,
        )),
    }
}

fn literal(cx: &mut Checker, written: &syn::Lit, at: Loc) -> Result<Expr> {
    let bytes = |bytes: Vec<u8>, ty: Ty| {
        let kind = if bytes.len() > limits::ARRAY {
            Kind::Unseen("a very long string".into(), Vec::new())
        } else {
            Kind::Bytes(bytes)
        };
        Expr::new(kind, ty.shared(), at)
    };
    let unknown = |ty: Ty| {
        Expr::new(
            Kind::Unseen(format!("the value of `{}`", at.brief()), Vec::new()),
            ty,
            at,
        )
    };
    Ok(match written {
        syn::Lit::Bool(value) => Expr::truth(value.value, at),
        syn::Lit::Char(value) => {
            Expr::new(Kind::Literal(u32::from(value.value()).into()), Ty::Char, at)
        }
        syn::Lit::Byte(value) => Expr::new(Kind::Literal(value.value().into()), Ty::U8, at),
        syn::Lit::Str(text) => bytes(text.value().into_bytes(), Ty::Str),
        syn::Lit::ByteStr(text) => bytes(text.value(), Ty::U8.array(text.value().len())),
        syn::Lit::Int(number) if !number.suffix().starts_with('f') => integer(cx, number, at)?,
        syn::Lit::Int(_) | syn::Lit::Float(_) if cx.in_spec() => return Err(floating_point(at)),
        syn::Lit::Int(_) | syn::Lit::Float(_) => unknown(Ty::nameless("{float}")),
        _ => unknown(Ty::Unknown),
    })
}

fn integer(cx: &mut Checker, number: &syn::LitInt, at: Loc) -> Result<Expr> {
    const MAX_DIGITS: usize = 300;
    let digits = number.base10_digits();
    let Some(value) = Int::parse(digits, 10).filter(|_| digits.len() <= MAX_DIGITS) else {
        return cx.error(at, "this number is too long".into());
    };
    let ty = match (
        number.suffix(),
        IntTy::named(number.suffix(), cx.definitions.pointer_width),
    ) {
        (_, Some(ty)) => Ty::Int(ty),
        ("", _) => cx.types.table.integer(),
        (suffix, _) => return cx.error(at, format!("`{suffix}` is not an integer type")),
    };
    if cx.in_spec() {
        cx.spec.literals.push((value.clone(), ty.clone(), at));
    } else if let Some(own_code) = &mut cx.own_code {
        own_code.add_literal(cx.definitions.tokens, number.span(), &ty);
    }
    Ok(Expr::new(Kind::Literal(value), ty, at))
}

pub fn floating_point(at: Loc) -> Failure {
    Failure::unsupported(
        at,
        "floating-point numbers in a spec",
        "state the spec in integers. A float may pass through the function if the spec does not depend on it",
    )
}

fn reference(
    cx: &mut Checker,
    written: &syn::ExprReference,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    // The elements of `&[a, b]` coerce to those of the slice that it becomes.
    let is_array = matches!(unwrapped(&written.expr), Syn::Array(_) | Syn::Repeat(_));
    let pointee = expected
        .and_then(|ty| cx.shallow(ty).pointee().cloned())
        .filter(|_| is_array);
    let place = check(cx, &written.expr, pointee.as_ref())?;
    Ok(Expr {
        at,
        ..place.borrow(Mutability::of(written.mutability.is_some()))
    })
}

fn index(cx: &mut Checker, written: &syn::ExprIndex, at: Loc) -> Result<Expr> {
    let mut base = check(cx, &written.expr, None)?;
    let position = check(cx, &written.index, None)?;
    let index = cx.types.known(&position.ty)?;
    let mut output = None;
    for _ in 0..MAX_DEREFS {
        let ty = cx.types.known(&base.ty)?;
        let is_built_in = index.is_integer()
            || index.is_blank()
            || index
                .as_std()
                .is_some_and(|(name, _)| name.starts_with("Range"));
        if ty.element().is_some() && is_built_in {
            output = Some(
                cx.types
                    .project("SliceIndex", vec![index, ty], "Output", at)?,
            );
            break;
        }
        // rustc takes the first type on the way that can be indexed by anything.
        match can_be_indexed(cx, &ty, is_built_in) {
            Answer::Yes | Answer::Later if !cx.is_foreign(&ty) => {
                output = Some(cx.types.project("Index", vec![ty, index], "Output", at)?);
                break;
            }
            Answer::No if let Target::Known(target) = coerce::deref_target(cx, &ty, at)? => {
                base = base.wrap(Kind::Deref, target)
            }
            _ => break,
        }
    }
    let ty = match output {
        Some(ty) => ty,
        None if cx.in_spec()
            && !cx.resolve(&base.ty).is_opaque()
            && !cx.is_foreign(&base.ty)
            && !cx.is_foreign(&position.ty) =>
        {
            return cx.error(
                at,
                format!(
                    "`{}` cannot be done with a `{}`",
                    at.brief(),
                    cx.resolve(&base.ty)
                ),
            );
        }
        None => {
            cx.doubt(&position.ty);
            base = coerce::inside(cx, base);
            cx.foreign()
        }
    };
    Ok(Expr::new(Kind::Index(base.into(), position.into()), ty, at))
}

fn can_be_indexed(cx: &Checker, ty: &Ty, is_built_in: bool) -> Answer {
    let lookup = || {
        cx.types
            .traits
            .lookup(&Trait::std("Index").of(vec![ty.clone(), cx.fresh()]))
    };
    let is_pointer = matches!(ty, Ty::Ref(..)) || (ty.pointee().is_some() && is_built_in);
    if !is_pointer {
        return lookup().answer();
    }
    // A pointer has no impl of std's that matters, but may have one of the crate's.
    let is_all_std = is_built_in && ty.peeled().element().is_some();
    if is_all_std || lookup().candidates.is_empty() {
        Answer::No
    } else {
        Answer::Maybe
    }
}

fn tuple(
    cx: &mut Checker,
    written: &syn::ExprTuple,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let expected = match expected.map(|ty| cx.shallow(ty)) {
        Some(Ty::Tuple(parts)) if parts.len() == written.elems.len() => parts,
        _ => Vec::new(),
    };
    let mut fields = Vec::new();
    for (index, part) in written.elems.iter().enumerate() {
        let part = match expected.get(index) {
            Some(ty) => expect(cx, part, ty)?,
            None => check(cx, part, None)?,
        };
        fields.push((index, part));
    }
    let ty = Ty::Tuple(fields.iter().map(|(_, part)| part.ty.clone()).collect());
    Ok(Expr::new(
        Kind::Construct {
            variant: 0,
            fields,
            rest: None,
        },
        ty,
        at,
    ))
}

fn expected_element(cx: &Checker, expected: Option<&Ty>) -> Option<Ty> {
    match cx.shallow(expected?) {
        Ty::Slice(element) | Ty::Array(element, _) => Some((*element).clone()),
        _ => None,
    }
}

fn array(
    cx: &mut Checker,
    written: &syn::ExprArray,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    if written.elems.len() > limits::ARRAY {
        return Err(limits::exceeded(
            at,
            format!("an array of more than {} elements", limits::ARRAY),
        ));
    }
    let expected = expected_element(cx, expected);
    let mut elements = Vec::new();
    for element in &written.elems {
        elements.push(check(cx, element, expected.as_ref())?);
    }
    let (elements, mut element) = coerce::join(cx, elements, expected.as_ref())?;
    if elements.is_empty() {
        element = cx.fresh();
    }
    let ty = element.array(elements.len());
    Ok(Expr::new(Kind::Array(elements), ty, at))
}

fn repeat(
    cx: &mut Checker,
    written: &syn::ExprRepeat,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let len = cx.read(|reader| reader.length(&written.len));
    let element = match expected_element(cx, expected) {
        Some(ty) => expect(cx, &written.expr, &ty)?,
        None => check(cx, &written.expr, None)?,
    };
    let ty = Ty::Array(element.ty.clone().into(), len.into());
    Ok(Expr::new(Kind::Repeat(element.into(), None), ty, at))
}

fn range(cx: &mut Checker, written: &syn::ExprRange, at: Loc) -> Result<Expr> {
    let is_closed = matches!(written.limits, syn::RangeLimits::Closed(_));
    let name = match (written.start.is_some(), written.end.is_some(), is_closed) {
        (true, true, false) => "Range",
        (true, true, true) => "RangeInclusive",
        (false, true, false) => "RangeTo",
        (false, true, true) => "RangeToInclusive",
        (true, false, _) => "RangeFrom",
        (false, false, _) => "RangeFull",
    };
    let mut ends = Vec::new();
    for end in written.start.iter().chain(&written.end) {
        ends.push(check(cx, end, None)?);
    }
    let (mut ends, bound) = coerce::join(cx, ends, None)?;
    let args = if ends.is_empty() {
        Vec::new()
    } else {
        vec![bound]
    };
    if name == "RangeInclusive" {
        ends.push(Expr::truth(false, at));
    }
    let fields = ends.into_iter().enumerate().collect();
    Ok(Expr::new(
        Kind::Construct {
            variant: 0,
            fields,
            rest: None,
        },
        Ty::std(name, args),
        at,
    ))
}

fn struct_literal(
    cx: &mut Checker,
    written: &syn::ExprStruct,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let Some((ty, variant)) = path::braced_constructor(cx, written.qself.is_some(), &written.path)?
    else {
        for field in &written.fields {
            require_plain(&field.attrs)?;
        }
        let parts: Vec<&Syn> = written
            .fields
            .iter()
            .map(|field| &field.expr)
            .chain(written.rest.as_deref())
            .collect();
        return pure::unseen(
            cx,
            format!("the value of `{}`", at.brief()),
            Vec::new(),
            &parts,
            at,
        );
    };
    adopt(cx, &ty, expected);
    let declared = fields_of(cx, &ty, variant, at)?;
    let mut fields = Vec::new();
    for given in &written.fields {
        let field = named_field(cx, &ty, &declared, &given.member, Loc::of(&given.member))?;
        if fields.iter().any(|(index, _)| *index == field.index) || field.ty != Ty::Unknown {
            require_plain(&given.attrs)?;
        }
        let (value, present) =
            conditional::check(cx, &given.attrs, |cx| expect(cx, &given.expr, &field.ty))?;
        fields.push((field.index, when_present(value, present)));
    }
    let rest = match &written.rest {
        Some(rest) => Some(expect(cx, rest, &ty)?.into()),
        None if declared
            .iter()
            .all(|field| fields.iter().any(|(index, _)| *index == field.index)) =>
        {
            None
        }
        None => return cx.error(at, "some fields are missing".into()),
    };
    Ok(Expr::new(
        Kind::Construct {
            variant,
            fields,
            rest,
        },
        ty,
        at,
    ))
}

/// The value of a field of an unknown type, in the builds that work it out.
fn when_present(value: Expr, present: Option<Expr>) -> Expr {
    let Some(present) = present else { return value };
    let absent = Expr::new(
        Kind::Unseen("a field under `cfg`".into(), Vec::new()),
        Ty::Unknown,
        value.at,
    );
    value.wrap(
        |value| Kind::If(present.into(), value, Some(absent.into())),
        Ty::Unknown,
    )
}

/// Lets the type that a value is about to be given fill in its constructor's arguments, so that its fields coerce.
pub fn adopt(cx: &Checker, ty: &Ty, expected: Option<&Ty>) {
    if let Some(expected) = expected.filter(|expected| cx.shallow(expected).same_head(ty)) {
        cx.types.table.unify(ty, expected);
    }
}

pub fn attributes(expr: &Syn) -> &[syn::Attribute] {
    macro_rules! attributes_of {
        ($($variant:ident)*) => {
            match expr {
                $(Syn::$variant(expr) => &expr.attrs,)*
                _ => &[],
            }
        };
    }
    attributes_of! {
        Array Assign Async Await Binary Block Break Call Cast Closure Const Continue Field ForLoop Group If Index Let Lit
        Loop Macro Match MethodCall Paren Path Range Reference Repeat Return Struct Try Tuple Unary Unsafe While
    }
}
