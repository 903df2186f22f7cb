//! Coercions, `From`, `TryFrom`, `Clone` and `Default`.

use super::arithmetic::number;
use super::shape::{CHAR, Source, is_char};
use super::value::{Place, Val, default_term};
use super::{Flow, Lowerer};
use crate::hir::Callee;
use crate::resolve::Item;
use crate::ty::{IntTy, Owner, Ty};
use prhl_core::Term;

impl Lowerer<'_> {
    /// Forgets a value, and gives an arbitrary one of another type.
    fn forget(&mut self, value: &Val, from: &Ty, to: &Ty) -> Flow<Val> {
        let site = self.unseen_site(&format!("the value of `{}`", self.at.brief()));
        self.escape(value, from, site)?;
        self.fresh(to, "unknown", Source::Unknown(site))
    }

    /// A value as one of a type that it coerces to, or that is the same but for what is not modelled.
    pub(super) fn convert(&mut self, value: Val, from: &Ty, to: &Ty) -> Flow<Val> {
        match (from, to, &value) {
            _ if from == to => Ok(value),
            (_, _, Val::Absent)
            | (Ty::Opaque(_), Ty::Opaque(_), _)
            | (Ty::Int(_), Ty::Exact, _) => Ok(value),
            // Only specs and the library mix integer types. A number that does not fit makes a spec undefined.
            (Ty::Int(_) | Ty::Exact, Ty::Int(ty), Val::Scalar(n)) => {
                self.assume(&n.fits(ty.machine));
                Ok(Val::Scalar(n.wrap(ty.machine)))
            }
            (Ty::Fn(_), Ty::Fn(_), _) => Ok(value),
            (Ty::Iter(_), Ty::Iter(item), _) => self.iterator(value, from, item),
            (Ty::Ref(true, source), Ty::Ref(true, target), Val::Mut(place)) => {
                match source.pointee() {
                    _ if same_layout(source, target) => Ok(value),
                    Some(inner) if !source.same_head(target) && !target.is_opaque() => {
                        let place = self.pointee((**place).clone(), source)?;
                        self.convert(
                            Val::Mut(place.into()),
                            &Ty::Ref(true, inner.clone().into()),
                            to,
                        )
                    }
                    _ => self.forget(&value, from, to),
                }
            }
            (Ty::Ref(true, source), Ty::Ref(false, _), Val::Mut(place)) => {
                let value = self.read(place);
                self.convert(value, &Ty::Ref(false, source.clone()), to)
            }
            (Ty::Ref(false, source), Ty::Ref(false, target), _)
            | (Ty::Owned(Owner::Box, source), Ty::Owned(Owner::Box, target), _) => {
                match &**source {
                    _ if same_layout(source, target) => Ok(value),
                    Ty::Ref(..) if !source.same_head(target) => self.convert(value, source, to),
                    Ty::Owned(_, inner) if !source.same_head(target) => self.convert(
                        value,
                        &Ty::Ref(false, inner.clone()),
                        &Ty::Ref(false, target.clone()),
                    ),
                    _ if source.same_head(target) || (source.is_number() && target.is_number()) => {
                        self.convert(value, source, target)
                    }
                    _ => self.forget(&value, from, to),
                }
            }
            (Ty::Adt(adt, _), _, Val::Record(parts)) if from.same_head(to) && adt.is_enum() => {
                let mut converted = vec![parts[0].clone()];
                for (variant, fields) in parts[1..].iter().enumerate() {
                    let [from, to] =
                        [from, to].map(|ty| Ty::Tuple(self.session.field_types(ty, variant)));
                    // What converting does must not touch the runs in which the value is another variant.
                    converted.push(self.branch(
                        &value.is_variant(variant),
                        None,
                        |this| this.convert(fields.clone(), &from, &to),
                        |_| Ok(Val::Absent),
                    )?);
                }
                Ok(Val::Record(converted))
            }
            (Ty::Adt(..) | Ty::Tuple(_), _, Val::Record(parts)) if from.same_head(to) => {
                let types = self
                    .session
                    .field_types(from, 0)
                    .into_iter()
                    .zip(self.session.field_types(to, 0));
                Ok(Val::Record(
                    parts
                        .iter()
                        .zip(types)
                        .map(|(part, (from, to))| self.convert(part.clone(), &from, &to))
                        .collect::<Flow<_>>()?,
                ))
            }
            _ if from.same_head(to) && same_layout(from, to) => Ok(value),
            _ => self.forget(&value, from, to),
        }
    }

    /// `From::from`
    pub(super) fn converted(&mut self, value: Val, from: &Ty, to: &Ty) -> Flow<Val> {
        let is_known = !from.any(&Ty::is_opaque);
        match (from, to) {
            _ if from == to && is_known => return Ok(value),
            (Ty::Bool | Ty::Char | Ty::Int(_), Ty::Int(_) | Ty::Char | Ty::Exact)
                if super::shape::sort_of(to).includes(number(value.term()).sort()) =>
            {
                return Ok(Val::Scalar(number(value.term())));
            }
            (_, Ty::Int(_)) if from.as_std() == Some(("NonZero", std::slice::from_ref(to))) => {
                return Ok(value.part(0).clone());
            }
            (Ty::Exact, Ty::Int(_)) => return self.convert(value, from, to),
            (Ty::Ref(false, _), Ty::Owned(Owner::String, _)) if *from.peeled() == Ty::Str => {
                return Ok(value);
            }
            (Ty::Ref(false, _) | Ty::Array(..), Ty::Owned(Owner::Vec, slice))
                if from
                    .peeled()
                    .element()
                    .is_some_and(|own| own.is_scalar() && Some(own) == slice.element()) =>
            {
                return Ok(self.peel(&value));
            }
            (_, Ty::Adt(_, args))
                if is_known && matches!(to.as_std(), Some(("Option", _))) && args[0] == *from =>
            {
                return Ok(Val::variant(1, 2, vec![value]));
            }
            _ => {}
        }
        match self
            .session
            .own_impl("From", "from", to, std::slice::from_ref(from))
        {
            Some(item) => self.call_own(item, to, vec![(value, from.clone())], to),
            // The same type with unknown parts is converted by the identity, unless those parts differ.
            None if from == to && matches!(from, Ty::Adt(_, args) if args.is_empty()) => Ok(value),
            None => self.forget(&value, from, to),
        }
    }

    /// Calls a method that takes its types from `Self` alone.
    pub(super) fn call_own(
        &mut self,
        item: &'static Item,
        own: &Ty,
        args: Vec<(Val, Ty)>,
        result: &Ty,
    ) -> Flow<Val> {
        let (args, params) = args.into_iter().unzip();
        self.call(
            &Callee {
                item,
                generics: vec![("Self".into(), own.clone())],
                params,
                result: result.clone(),
            },
            args,
        )
    }

    /// `TryFrom::try_from`, whose result has the type `result`.
    pub(super) fn try_converted(&mut self, value: Val, from: &Ty, result: &Ty) -> Flow<Val> {
        let to = result.parts()[0].clone();
        let (fits, converted) = match (from, &to, to.peeled()) {
            (Ty::Int(_) | Ty::Exact | Ty::Char | Ty::Bool, Ty::Int(ty), _) => (
                number(value.term()).fits(ty.machine),
                Val::Scalar(number(value.term()).wrap(ty.machine)),
            ),
            (Ty::Int(IntTy::U8 | IntTy::U32), Ty::Char, _) => (
                value
                    .term()
                    .at_most(&Term::int(CHAR.1))
                    .and(&is_char(value.term())),
                Val::Scalar(value.term().least(&Term::int(CHAR.1))),
            ),
            (Ty::Ref(false, _), Ty::Array(..) | Ty::Ref(false, _), Ty::Array(element, len))
                if from.peeled().element() == Some(element)
                    && *from.peeled() != Ty::Str
                    && let Ty::Len(len) = &**len =>
            {
                (
                    value.bounds().1.equals(len),
                    self.as_array(&Place::of(value.clone()), len, element)?,
                )
            }
            _ if let Some(item) =
                self.session
                    .own_impl("TryFrom", "try_from", &to, std::slice::from_ref(from)) =>
            {
                return self.call_own(item, &to, vec![(value, from.clone())], result);
            }
            _ => return self.forget(&value, from, result),
        };
        self.select(
            &fits,
            &Val::variant(0, 2, vec![converted]),
            &Val::variant(1, 2, vec![Val::UNIT]),
        )
    }

    pub(super) fn cloned(&mut self, value: &Val, ty: &Ty) -> Flow<Val> {
        match ty {
            _ if matches!(value, Val::Absent) || self.clones_plainly(ty) => Ok(value.clone()),
            Ty::Iter(_) if matches!(value, Val::Iter(stream, _) if stream.pure) => {
                Ok(value.clone())
            }
            Ty::Iter(_) | Ty::Fn(_) => Err(self.too_dynamic()),
            Ty::Adt(adt, _) if adt.0.derives("Clone") && adt.is_enum() => {
                let variant = |variant| {
                    self.cloned(
                        value.part(variant + 1),
                        &Ty::Tuple(self.session.field_types(ty, variant)),
                    )
                };
                Ok(Val::Record(
                    [Ok(value.part(0).clone())]
                        .into_iter()
                        .chain((0..adt.0.variants().len()).map(variant))
                        .collect::<Flow<_>>()?,
                ))
            }
            Ty::Tuple(_) | Ty::Adt(..) if !matches!(ty, Ty::Adt(adt, _) if !adt.0.derives("Clone")) =>
            {
                let types = self.session.field_types(ty, 0);
                Ok(Val::Record(
                    types
                        .iter()
                        .enumerate()
                        .map(|(index, ty)| self.cloned(value.part(index), ty))
                        .collect::<Flow<_>>()?,
                ))
            }
            _ => self.unknown(ty, "`clone`"),
        }
    }

    /// Whether a clone is the same value, all the way down.
    pub(super) fn clones_plainly(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Adt(adt, args) => {
                adt.0.derives("Clone")
                    && self
                        .session
                        .variants(*adt, args)
                        .iter()
                        .flatten()
                        .all(|field| self.clones_plainly(field))
            }
            Ty::Owned(Owner::Shared("Rc" | "Arc"), _) => true,
            Ty::Tuple(_) | Ty::Owned(..) => {
                ty.parts().into_iter().all(|part| self.clones_plainly(part))
            }
            _ => {
                ty.is_scalar()
                    || matches!(ty, Ty::Ref(false, _) | Ty::Unknown)
                    || ty
                        .element()
                        .is_some_and(|element| self.clones_plainly(element))
            }
        }
    }

    pub(super) fn default(&mut self, ty: &Ty) -> Flow<Val> {
        let zeroed = |this: &mut Self| {
            Ok(this
                .block(|this| this.fresh(ty, "default", Source::Function(&[])))?
                .1
                .map_or(Val::Absent, |value| {
                    value.map(&mut |leaf| {
                        if leaf.free_vars().is_empty()
                            && !matches!(leaf.op(), prhl_core::Op::Apply(_))
                        {
                            leaf.clone()
                        } else {
                            default_term(leaf.sort())
                        }
                    })
                }))
        };
        match ty {
            Ty::Bool
            | Ty::Char
            | Ty::Int(_)
            | Ty::Exact
            | Ty::Owned(Owner::Vec | Owner::String, _) => zeroed(self),
            Ty::Ref(false, pointee) if matches!(**pointee, Ty::Str | Ty::Slice(_)) => zeroed(self),
            Ty::Array(element, len)
                if element.is_scalar()
                    && matches!(&**len, Ty::Len(len) if len.as_int().is_some()) =>
            {
                zeroed(self)
            }
            Ty::Adt(adt, _) if adt.std_name() == Some("Option") => {
                Ok(Val::variant(0, 2, Vec::new()))
            }
            Ty::Adt(adt, _)
                if adt.is_enum()
                    && adt.0.derives("Default")
                    && let Some(syn::Item::Enum(definition)) = adt.0.syntax()
                    && let Some(variant) = definition.variants.iter().position(|variant| {
                        variant
                            .attrs
                            .iter()
                            .any(|attribute| attribute.path().is_ident("default"))
                    }) =>
            {
                Ok(Val::variant(variant, definition.variants.len(), Vec::new()))
            }
            Ty::Tuple(_) | Ty::Adt(..) if !matches!(ty, Ty::Adt(adt, _) if adt.is_enum() || !adt.0.derives("Default")) => {
                Ok(Val::Record(
                    self.session
                        .field_types(ty, 0)
                        .iter()
                        .map(|field| self.default(field))
                        .collect::<Flow<_>>()?,
                ))
            }
            _ => match self.session.own_impl("Default", "default", ty, &[]) {
                Some(item) => self.call_own(item, ty, Vec::new(), ty),
                None => self.unknown(ty, "`default`"),
            },
        }
    }
}

/// Whether a value of the first type is, as it stands, one of the second.
fn same_layout(from: &Ty, to: &Ty) -> bool {
    match (from, to) {
        (Ty::Opaque(_), Ty::Opaque(_)) => true,
        (Ty::Array(a, _) | Ty::Slice(a), Ty::Slice(b)) => same_layout(a, b),
        (Ty::Array(a, _), Ty::Array(b, len)) if **len == Ty::Unknown => same_layout(a, b),
        _ => {
            from.same_head(to)
                && from.parts().into_iter().zip(to.parts()).all(|(a, b)| {
                    same_layout(a, b) && a.element().is_some() == b.element().is_some()
                })
        }
    }
}
