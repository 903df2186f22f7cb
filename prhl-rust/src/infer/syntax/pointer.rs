//! The one use of a raw pointer that is modelled: reading the start of a slice as an array.

use super::call::{self, Found};
use super::{Checker, coerce, expr, operator, unwrapped};
use crate::failure::Result;
use crate::infer::typed::Expr;
use crate::resolve::library;
use crate::tokens::Loc;
use crate::ty::{Mutability, Ty};
use syn::{Expr as Syn, Type};

/// The operand and the pointee of a cast to `*const`.
fn const_cast(written: &Syn) -> Option<(&Syn, &Type)> {
    let Syn::Cast(cast) = unwrapped(written) else {
        return None;
    };
    match &*cast.ty {
        Type::Ptr(pointer) if matches!(pointer.mutability, syn::PointerMutability::Const(_)) => {
            Some((&cast.expr, &pointer.elem))
        }
        _ => None,
    }
}

/// The slice in `slice as *const _` or `slice.as_ptr()`.
fn source(pointer: &Syn) -> Option<&Syn> {
    match (unwrapped(pointer), const_cast(pointer)) {
        (_, Some((slice, Type::Infer(_)))) => Some(slice),
        (Syn::MethodCall(call), _) if call.method == "as_ptr" && call.args.is_empty() => {
            Some(&call.receiver)
        }
        _ => None,
    }
}

/// `*(pointer as *const [T; N])`, if that is what is dereferenced. If the slice is too short, the array is unknown.
pub fn array_read(cx: &mut Checker, operand: &Syn, at: Loc) -> Result<Option<Expr>> {
    let Some((pointer, array @ Type::Array(_))) = const_cast(operand) else {
        return Ok(None);
    };
    let Some(slice) = source(pointer) else {
        return Ok(None);
    };
    let slice = expr::check(cx, slice, None)?;
    let ty = cx.types.known(&slice.ty)?;
    if !matches!(&ty, Ty::Ref(Mutability::Shared, pointee) if matches!(**pointee, Ty::Slice(_))) {
        return Err(operator::raw_pointer(at));
    }
    let found = Found {
        item: library().named("array_at_start")[0],
        owner_args: Vec::new(),
    };
    let callee = call::instantiate(cx, &found, &syn::PathArguments::None, at)?
        .expect("the library's signatures can be read");
    let array = cx.written_type(array)?;
    cx.unify(&ty, &callee.signature.params[0], at)?;
    cx.unify(&callee.signature.result, &array.shared(), at)?;
    let reference = call::finish(cx, callee, vec![slice], at);
    coerce::deref(cx, reference).map(Some)
}
