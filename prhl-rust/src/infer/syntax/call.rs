//! Calls: of functions with their generics filled in, of constructors and of closures.

use super::path::{self, Meaning};
use super::{Checker, coerce, confirm, expr, field, pure, spec, unwrapped};
use crate::failure::Result;
use crate::infer::definitions::{
    Predicate, Reader, Scope, Signature, generics_of, own_parameters, own_trait_ref,
    parameter_names, predicates,
};
use crate::infer::promise::{PureKey, Subject};
use crate::infer::typed::{Callee, Expr, Kind};
use crate::resolve::{Item, ItemKind};
use crate::tokens::{Loc, name};
use crate::ty::{Generics, Ty};
use quote::ToTokens;

/// A function or a constant, with what is known of its generics before its arguments are seen.
pub struct Found {
    pub item: &'static Item,
    /// `Self`, and then any arguments of its trait that are written.
    pub owner_args: Vec<Ty>,
}

/// Gives a function or a constant a variable for each generic, and requires its bounds of them. `None` if its
/// signature cannot be read.
pub fn instantiate(
    cx: &mut Checker,
    found: &Found,
    written: &syn::PathArguments,
    at: Loc,
) -> Result<Option<Callee>> {
    let item = found.item;
    let mut scope = Scope::of_member(item, Generics::default());
    let given_self = found.owner_args.first().cloned();
    scope.generics = generics_of(
        cx.definitions,
        &scope,
        &mut |name| match (name, &given_self) {
            ("Self", Some(ty)) => ty.clone(),
            _ => cx.fresh(),
        },
    );
    if let (Some(given), Some(own)) = (&given_self, scope.generics.get("Self")) {
        let own = cx.types.normalize(own, at)?;
        cx.unify(given, &own, at)?;
    }
    let explicit = cx.read(|reader| reader.arguments(written, Some(item)));
    for (name, given) in own_parameters(item.signature()).iter().zip(&explicit) {
        let given = cx.types.normalize(given, at)?;
        cx.unify(
            &given,
            scope.generics.get(name).expect("it is a generic"),
            at,
        )?;
    }
    let mut bounds = Vec::new();
    if let Some(owner) = item.owner.filter(|owner| owner.kind == ItemKind::Trait) {
        let bound = own_trait_ref(owner, &scope.generics);
        for (given, own) in found.owner_args.iter().zip(&bound.args).skip(1) {
            cx.unify(given, own, at)?;
        }
        bounds.push(Predicate::Implements(bound));
    }
    // The library's signatures are templates, which need to see the types that are known.
    scope.generics = scope.generics.map(&mut |ty| cx.resolve(ty));
    bounds.extend(predicates(&cx.definitions.reader(&scope)));
    let Some(written) = Signature::of(cx.definitions, item, &scope.generics) else {
        return Ok(None);
    };
    for bound in &bounds {
        let is_called_once = matches!(bound, Predicate::Callable(..)) && item.in_library();
        cx.has_met_fn_once |= !is_called_once && may_ask_for_fn_once(bound);
        cx.types.require_written(bound, at)?;
    }
    let mut signature = Signature {
        params: Vec::new(),
        result: cx.types.normalize(&written.result, at)?,
    };
    for param in &written.params {
        signature.params.push(cx.types.normalize(param, at)?);
    }
    Ok(Some(Callee {
        item,
        generics: scope.generics,
        signature,
    }))
}

/// Whether a bound may tell rustc that a closure is `FnOnce`, be it through a supertrait or the bounds of an impl.
fn may_ask_for_fn_once(bound: &Predicate) -> bool {
    let bound = match bound {
        Predicate::Callable(.., is_once) => return *is_once,
        Predicate::Implements(bound) => bound,
        Predicate::Equals(projection, _) => &projection.of,
    };
    let mentions = |wanted: &dyn Fn(&Ty) -> bool| bound.args.iter().any(|arg| arg.any(wanted));
    let is_stds = bound.name.std_name().is_some() && !mentions(&|ty| ty.as_own().is_some());
    !is_stds && mentions(&Ty::is_blank)
}

/// Requires the bounds of the crate's structs and enums in a type, which may settle what is left open in it.
pub fn require_well_formed(cx: &mut Checker, ty: &Ty, at: Loc) -> Result<()> {
    if !ty.any(&|part| matches!(part, Ty::Var(_))) {
        return Ok(());
    }
    if let Some(adt) = ty.as_own() {
        let mut generics = Generics::of_self(ty.clone());
        for (name, arg) in adt
            .0
            .generics()
            .map(parameter_names)
            .unwrap_or_default()
            .iter()
            .zip(ty.parts())
        {
            generics.push(name, arg.clone());
        }
        let scope = Scope::of_owner(adt.0, generics);
        for bound in predicates(&Reader::new(cx.definitions, &scope, None)) {
            cx.has_met_fn_once |= may_ask_for_fn_once(&bound);
            cx.types.require_written(&bound, at)?;
        }
    }
    for part in ty.parts() {
        require_well_formed(cx, part, at)?;
    }
    Ok(())
}

/// Adds the written arguments to those in `args`. Closures come last, when most is known of their parameters.
pub fn arguments(
    cx: &mut Checker,
    callee: &Callee,
    mut args: Vec<Expr>,
    written: &[&syn::Expr],
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Vec<Expr>> {
    let params = callee
        .signature
        .params
        .get(args.len()..)
        .unwrap_or_default();
    if written.len() != params.len() {
        let plural = if params.len() == 1 { "" } else { "s" };
        return cx.error(
            at,
            format!(
                "`{}` takes {} argument{plural}",
                callee.item.name,
                params.len()
            ),
        );
    }
    let is_closure = |index: &usize| matches!(unwrapped(written[*index]), syn::Expr::Closure(_));
    let (closures, others): (Vec<usize>, Vec<usize>) = (0..written.len()).partition(is_closure);
    let mut checked: Vec<Option<Expr>> = written.iter().map(|_| None).collect();
    for index in others.into_iter().chain(closures) {
        let param = &params[index];
        if is_closure(&index) && callee.item.in_library() && callee.generics.get("P") == Some(param)
        {
            cx.unify(param, &Ty::Fn(vec![Ty::Char, Ty::Bool]), at)?;
        }
        let hint = expected
            .and_then(|expected| expected_argument(cx, param, &callee.signature.result, expected));
        let mut arg = expr::check(cx, written[index], Some(hint.as_ref().unwrap_or(param)))?;
        if let Some(hint) = hint.filter(|_| matches!(cx.shallow(&arg.ty), Ty::Ref(..))) {
            arg = coerce::coerce(cx, arg, &hint)?;
        }
        checked[index] = Some(coerce::coerce(cx, arg, param)?);
    }
    args.extend(checked.into_iter().flatten());
    Ok(args)
}

/// The reference type that a generic parameter must have for the result to be as expected. rustc coerces to it.
fn expected_argument(cx: &Checker, param: &Ty, result: &Ty, expected: &Ty) -> Option<Ty> {
    let (param, result, expected) = (cx.shallow(param), cx.shallow(result), cx.shallow(expected));
    if !param.is_blank() {
        return None;
    }
    if result == param {
        return Some(expected).filter(|ty| matches!(ty, Ty::Ref(..)));
    }
    if !result.same_head(&expected) {
        return None;
    }
    let mut pairs = result.parts().into_iter().zip(expected.parts());
    pairs.find_map(|(result, expected)| expected_argument(cx, &param, result, expected))
}

/// The call of a function whose arguments are checked.
pub fn finish(cx: &Checker, callee: Callee, args: Vec<Expr>, at: Loc) -> Expr {
    let is_async = callee
        .item
        .signature()
        .is_some_and(|signature| signature.asyncness.is_some());
    let result = callee.signature.result.clone();
    let call = Expr::new(Kind::Call(callee, args), result.clone(), at);
    if !is_async {
        return call;
    }
    cx.doubt(&result);
    call.wrap(
        |call| Kind::Future {
            call,
            is_unsafe: cx.in_unsafe,
        },
        Ty::Unknown,
    )
}

/// `future.await`. An `async fn` that is awaited on the spot is an ordinary call.
pub fn awaited(cx: &mut Checker, future: &syn::Expr, at: Loc) -> Result<Expr> {
    let future = expr::check(cx, future, None)?;
    match future.kind {
        Kind::Future { call, .. } => Ok(*call),
        _ => pure::unseen(
            cx,
            format!("what `{}` gives", at.brief()),
            vec![future],
            &[],
            at,
        ),
    }
}

pub fn call(
    cx: &mut Checker,
    written: &syn::ExprCall,
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    let args: Vec<&syn::Expr> = written.args.iter().collect();
    let syn::Expr::Path(path) = unwrapped(&written.func) else {
        let function = expr::check(cx, &written.func, None)?;
        return invoke(cx, function, &args, at);
    };
    let last = path.path.segments.last().expect("a path has a segment");
    let wanted = name(&last.ident);
    match wanted.as_str() {
        _ if !cx.in_spec() || path.path.get_ident().is_none() => {}
        "old" => return spec::old(cx, &args, at),
        "forall" | "exists" => return spec::quantifier(cx, &wanted, &args, at),
        _ => {}
    }
    let meaning = path::meaning(
        cx,
        path.qself.as_ref(),
        &path.path,
        Loc::expr(&written.func),
    )?;
    let unread = match path::as_expected(cx, meaning, expected) {
        Meaning::Choose if args.is_empty() => return Ok(Expr::new(Kind::Choose, Ty::Bool, at)),
        Meaning::Local(local) => {
            let function = Expr::new(Kind::Local(local), cx.locals.all[local].ty.clone(), at);
            return call_local(cx, function, &wanted, written, at);
        }
        Meaning::Constructor(ty, variant) => {
            return construct(cx, ty, variant, &args, expected, at);
        }
        Meaning::Item(found) if found.item.kind == ItemKind::Fn => {
            confirm::function(cx, path, found.item);
            if let Some(callee) = instantiate(cx, &found, &last.arguments, at)? {
                let args = arguments(cx, &callee, Vec::new(), &args, expected, at)?;
                return Ok(finish(cx, callee, args, at));
            }
            None
        }
        Meaning::Item(_) => {
            let function = path::value(cx, path, None, at)?;
            return invoke(cx, function, &args, at);
        }
        Meaning::Unread(unread) => Some(unread),
        Meaning::Choose | Meaning::ConstParam(..) => None,
    };
    if let Some(unread) = unread
        && cx.promises.cover(unread.subject(), cx.in_spec())?
    {
        return pure::promised(
            cx,
            unread.key,
            Vec::new(),
            &args,
            written.to_token_stream(),
            at,
        );
    }
    pure::unseen(cx, format!("`{wanted}`"), Vec::new(), &args, at)
}

fn construct(
    cx: &mut Checker,
    ty: Ty,
    variant: usize,
    args: &[&syn::Expr],
    expected: Option<&Ty>,
    at: Loc,
) -> Result<Expr> {
    expr::adopt(cx, &ty, expected);
    let declared = field::fields_of(cx, &ty, variant, at)?;
    if declared.len() != args.len() {
        return cx.error(
            at,
            format!(
                "`{}` has {} fields",
                at.brief().split('(').next().unwrap_or_default(),
                declared.len()
            ),
        );
    }
    let mut fields = Vec::new();
    for (arg, field) in args.iter().zip(declared) {
        fields.push((field.index, expr::expect(cx, arg, &field.ty)?));
    }
    Ok(Expr::new(
        Kind::Construct {
            variant,
            fields,
            rest: None,
        },
        ty,
        at,
    ))
}

/// A call of a variable. If it is a parameter of the annotated function, the user may vouch for it.
fn call_local(
    cx: &mut Checker,
    function: Expr,
    name: &str,
    written: &syn::ExprCall,
    at: Loc,
) -> Result<Expr> {
    let args: Vec<&syn::Expr> = written.args.iter().collect();
    let ty = cx.resolve(&function.ty);
    if !ty.peeled().is_opaque()
        || cx.own_code.is_none()
        || !cx.promises.cover(Subject::Name(name), cx.in_spec())?
    {
        return invoke(cx, function, &args, at);
    }
    let key = PureKey::new("call".into(), Vec::new());
    let Some((parts, _)) = cx
        .types
        .traits
        .callable(ty.peeled())
        .filter(|(parts, _)| parts.len() == args.len() + 1)
    else {
        return pure::promised(
            cx,
            key,
            vec![function],
            &args,
            written.to_token_stream(),
            at,
        );
    };
    let mut checked = vec![function];
    for (arg, ty) in args.iter().zip(&parts) {
        checked.push(expr::expect(cx, arg, ty)?);
    }
    Ok(Expr::new(
        Kind::Pure(key, checked),
        parts[args.len()].clone(),
        at,
    ))
}

fn invoke(cx: &mut Checker, mut function: Expr, args: &[&syn::Expr], at: Loc) -> Result<Expr> {
    let ty = cx.types.known(&function.ty)?;
    let Some((mut parts, is_once)) = cx.types.traits.callable(ty.peeled()) else {
        let what = format!("`{}`", function.at.brief());
        return pure::unseen(cx, what, vec![function.lend()], args, at);
    };
    while cx.shallow(&function.ty).pointee().is_some() {
        function = coerce::deref(cx, function)?;
    }
    let result = parts.pop().expect("there is a result");
    if parts.len() != args.len() {
        return cx.error(at, format!("this closure takes {} arguments", parts.len()));
    }
    let mut checked = Vec::new();
    for (arg, ty) in args.iter().zip(&parts) {
        checked.push(expr::expect(cx, arg, ty)?);
    }
    Ok(Expr::new(
        Kind::Invoke {
            function: function.into(),
            args: checked,
            is_once,
        },
        result,
        at,
    ))
}
