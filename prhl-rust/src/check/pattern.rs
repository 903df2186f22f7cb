//! Patterns, with default binding modes.

use super::path::Meaning;
use super::{Checker, Doubt};
use crate::failure::{Failure, MOVE_IT_OUT, Result};
use crate::hir::{Comparison, Dialect, Expr, Pat};
use crate::resolve::{ItemKind as Kind, Namespace, Res};
use crate::tokens::{Loc, name};
use crate::ty::Ty;
use syn::Pat as Syn;
use syn::visit::Visit;

/// Whether a plain name binds by value, or by a shared or a mutable reference.
type Mode = Option<bool>;

impl Checker<'_> {
    /// Checks a pattern against a type, and brings its variables into scope.
    pub(super) fn pattern(&mut self, pat: &Syn, ty: &Ty) -> Result<Pat> {
        self.settle_if_blank(ty)?;
        self.subpattern(pat, ty, None, self.locals.len())
    }

    /// `first` is the first local of the whole pattern. The sides of an `|` bind the same ones.
    fn subpattern(&mut self, pat: &Syn, ty: &Ty, mode: Mode, first: usize) -> Result<Pat> {
        let shallow = self.shallow(ty);
        match pat {
            Syn::Wild(_) | Syn::Rest(_) => return Ok(Pat::Wild),
            Syn::Paren(inner) => return self.subpattern(&inner.pat, ty, mode, first),
            Syn::Or(or) => {
                return Ok(Pat::Or(
                    or.cases
                        .iter()
                        .map(|case| self.subpattern(case, ty, mode, first))
                        .collect::<Result<_>>()?,
                ));
            }
            Syn::Type(typed) => {
                let declared = self.ty(&typed.ty);
                self.unify(&declared, ty, Loc::of(pat))?;
                return self.subpattern(&typed.pat, ty, mode, first);
            }
            Syn::Ident(binding) if self.is_binding(binding) => {
                let mutable = binding.mutability.is_some();
                let by_ref = if binding.by_ref.is_some() {
                    Some(mutable)
                } else {
                    mode.filter(|_| !mutable)
                };
                let own = by_ref.map_or(ty.clone(), |mutable| Ty::Ref(mutable, ty.clone().into()));
                let local = self.bind(&binding.ident, own, mutable && by_ref.is_none(), first)?;
                let also = binding
                    .subpat
                    .as_ref()
                    .map(|(_, also)| self.subpattern(also, ty, mode, first))
                    .transpose()?;
                return Ok(Pat::Bind(local, by_ref, also.unwrap_or(Pat::Wild).into()));
            }
            Syn::Macro(_) | Syn::Verbatim(_) | Syn::Guard(_) => {
                return Err(Failure::unsupported(
                    Loc::of(pat),
                    "this kind of pattern",
                    MOVE_IT_OUT,
                ));
            }
            _ => {}
        }
        let guesses = self.dialect == Dialect::Spec && self.table.blank(ty) == Some(Doubt::Pure);
        match (pat, &shallow) {
            _ if self.is_foreign(ty) && !guesses => self.unseen_pattern(pat, first),
            (Syn::Reference(reference), _) => {
                let pointee = self.table.fresh(Doubt::None);
                self.unify(
                    &Ty::Ref(reference.mutability.is_some(), pointee.clone().into()),
                    ty,
                    Loc::of(pat),
                )?;
                Ok(Pat::Deref(
                    self.subpattern(&reference.pat, &pointee, None, first)?
                        .into(),
                ))
            }
            (_, Ty::Ref(mutable, pointee)) => Ok(Pat::Deref(
                self.subpattern(pat, pointee, Some(*mutable && mode != Some(false)), first)?
                    .into(),
            )),
            _ => self.structural(pat, &shallow, mode, first),
        }
    }

    /// Whether a name in a pattern is a new variable, and not a constant or a variant.
    fn is_binding(&mut self, binding: &syn::PatIdent) -> bool {
        let name = name(&binding.ident);
        if binding.by_ref.is_some() || binding.mutability.is_some() || binding.subpat.is_some() {
            return true;
        }
        let binds = match self
            .scope
            .module
            .resolve(std::slice::from_ref(&name), Namespace::Value)
        {
            _ if matches!(self.scope.generic(&name), Some(Ty::Len(_))) => false,
            Res::Item(item) => item.kind == Kind::Fn,
            Res::Variant(..) => false,
            // It is a constant if it is spelled like one. If it is one all the same, rustc will say.
            _ => !name.starts_with(char::is_uppercase) && !self.scope.module.may_be_constant(&name),
        };
        if binds {
            self.confirm_binding(&binding.ident);
        }
        binds
    }

    fn bind(
        &mut self,
        ident: &proc_macro2::Ident,
        ty: Ty,
        mutable: bool,
        first: usize,
    ) -> Result<usize> {
        let same = |local: &usize| {
            self.locals[*local].name == name(ident)
                && self.hygiene(self.locals[*local].at.0) == self.hygiene(ident.span())
        };
        let Some(local) = (first..self.locals.len()).find(same) else {
            return Ok(self.declare(ident, ty, mutable));
        };
        self.unify(&ty, &self.locals[local].ty.clone(), ident.span().into())?;
        if self.table.resolve(&ty) != self.table.resolve(&self.locals[local].ty) {
            return Err(Failure::unsupported(
                ident.span(),
                "a variable whose type is known on only one side of `|`",
                "write an arm for each side",
            ));
        }
        Ok(local)
    }

    /// A pattern that may or may not match, and whose variables get unknown values.
    fn unseen_pattern(&mut self, pat: &Syn, first: usize) -> Result<Pat> {
        #[derive(Default)]
        struct Names<'a>(Vec<&'a syn::PatIdent>, bool);
        impl<'a> Visit<'a> for Names<'a> {
            fn visit_pat_ident(&mut self, binding: &'a syn::PatIdent) {
                self.0.push(binding);
                syn::visit::visit_pat_ident(self, binding);
            }

            fn visit_macro(&mut self, _: &syn::Macro) {
                self.1 = true;
            }
        }
        let (mut names, mut locals) = (Names::default(), Vec::new());
        names.visit_pat(pat);
        if names.1 {
            return Err(Failure::unsupported(
                Loc::of(pat),
                "a macro in a pattern",
                "write the pattern out",
            ));
        }
        let lends = names
            .0
            .iter()
            .any(|binding| binding.by_ref.is_some() && binding.mutability.is_some());
        for binding in names.0 {
            if self.is_binding(binding) {
                let ty = self.table.fresh(Doubt::Foreign);
                locals.push(self.bind(
                    &binding.ident,
                    ty,
                    binding.mutability.is_some() && binding.by_ref.is_none(),
                    first,
                )?);
            }
        }
        Ok(Pat::Unseen(locals, lends))
    }

    fn structural(&mut self, pat: &Syn, ty: &Ty, mode: Mode, first: usize) -> Result<Pat> {
        let at = Loc::of(pat);
        let constructor = match pat {
            Syn::Lit(literal) => {
                return self.compared(vec![(Comparison::Eq, &syn::Expr::Lit(literal.clone()))], ty);
            }
            Syn::Range(range) => {
                let end = if let syn::RangeLimits::Closed(_) = range.limits {
                    Comparison::Le
                } else {
                    Comparison::Lt
                };
                let ends = range
                    .start
                    .iter()
                    .map(|start| (Comparison::Ge, &**start))
                    .chain(range.end.iter().map(|value| (end, &**value)));
                return self.compared(ends.collect(), ty);
            }
            Syn::Slice(slice) => return self.slice_pattern(slice, ty, mode, first),
            Syn::Tuple(tuple) => {
                if self.table.blank(ty).is_some() && !tuple.elems.iter().any(is_rest) {
                    let parts = Ty::Tuple(
                        tuple
                            .elems
                            .iter()
                            .map(|_| self.table.fresh(Doubt::None))
                            .collect(),
                    );
                    self.unify(&parts, ty, at)?;
                }
                let Ty::Tuple(_) = self.shallow(ty) else {
                    return Err(self.type_error(
                        at,
                        format!("expected `{}`, found a tuple", self.table.resolve(ty)),
                    ));
                };
                Some((ty.clone(), 0))
            }
            Syn::Struct(record) => self.braced_constructor(record.qself.is_some(), &record.path)?,
            Syn::TupleStruct(syn::PatTupleStruct { qself, path, .. }) => {
                match self.meaning(qself.as_ref(), path, at)? {
                    Meaning::Constructor(ty, variant) => Some((ty, variant)),
                    _ => None,
                }
            }
            Syn::Ident(_) | Syn::Path(_) => {
                let path: syn::ExprPath = syn::parse_quote!(#pat);
                // A local of the same name does not hide a constant here.
                let visible = std::mem::take(&mut self.visible);
                let found = match self.meaning(path.qself.as_ref(), &path.path, at)? {
                    Meaning::Constructor(ty, variant) => Ok((ty, variant)),
                    Meaning::Unknown(..) if self.dialect == Dialect::Rust => {
                        Err(self.unsure_name(pat, first))
                    }
                    _ => Err(self.compared(vec![(Comparison::Eq, &syn::Expr::Path(path))], ty)),
                };
                self.visible = visible;
                match found {
                    Ok(constructor) => Some(constructor),
                    Err(pattern) => return pattern,
                }
            }
            _ => None,
        };
        let Some((own, variant)) = constructor else {
            self.table.doubt(ty, Doubt::Foreign);
            return self.unseen_pattern(pat, first);
        };
        self.unify(&own, ty, at)?;
        let (ty, mut fields) = (self.table.resolve(ty), Vec::new());
        match pat {
            Syn::Tuple(syn::PatTuple { elems, .. })
            | Syn::TupleStruct(syn::PatTupleStruct { elems, .. }) => {
                let (types, rest) = (
                    self.session.field_types(&ty, variant),
                    elems.iter().position(is_rest),
                );
                if rest.map_or(elems.len() != types.len(), |_| {
                    elems.len() > types.len() + 1
                }) {
                    return Err(self.type_error(
                        at,
                        format!("this pattern should have {} fields", types.len()),
                    ));
                }
                for (place, part) in elems.iter().enumerate().filter(|(_, part)| !is_rest(part)) {
                    let place = if rest.is_some_and(|rest| place > rest) {
                        place + types.len() - elems.len()
                    } else {
                        place
                    };
                    fields.push((place, self.subpattern(part, &types[place], mode, first)?));
                }
            }
            Syn::Struct(record) => {
                for field in &record.fields {
                    self.plain_attributes(&field.attrs)?;
                    let (place, field_ty) = self.find_field(&ty, variant, &field.member, at)?;
                    fields.push((place, self.subpattern(&field.pat, &field_ty, mode, first)?));
                }
            }
            _ => {}
        }
        Ok(Pat::Fields(variant, fields))
    }

    /// A name that was not found. If it is a variable after all, its uses are unknown values too, unless they would be
    /// taken for an outer variable.
    fn unsure_name(&mut self, pat: &Syn, first: usize) -> Result<Pat> {
        match pat {
            Syn::Ident(binding)
                if self.locals[..first]
                    .iter()
                    .any(|local| local.name == name(&binding.ident)) =>
            {
                Err(Failure::unsupported(
                    binding.ident.span(),
                    "a name that could be a variable or a constant",
                    "rename one of the two",
                ))
            }
            _ => Ok(Pat::Unseen(Vec::new(), false)),
        }
    }

    fn compared(&mut self, constants: Vec<(Comparison, &syn::Expr)>, ty: &Ty) -> Result<Pat> {
        let (in_macro, strict) = (
            std::mem::replace(&mut self.in_macro, true),
            std::mem::take(&mut self.strict),
        );
        let check = |(comparison, constant)| {
            let constant: Expr = self.check(constant, None)?;
            if self.table.blank(ty) == Some(Doubt::None) {
                self.unify(&constant.ty, ty, constant.at)?;
            }
            self.solve_comparison(ty, &constant.ty, constant.at)?;
            Ok((comparison, constant))
        };
        let constants = constants.into_iter().map(check).collect::<Result<_>>();
        (self.in_macro, self.strict) = (in_macro, strict);
        Ok(Pat::Compare(constants?))
    }

    fn slice_pattern(
        &mut self,
        slice: &syn::PatSlice,
        ty: &Ty,
        mode: Mode,
        first: usize,
    ) -> Result<Pat> {
        let Some(element) = ty.element().filter(|_| *ty != Ty::Str) else {
            return Err(self.type_error(
                Loc::of(slice),
                format!("expected `{}`, found a slice", self.table.resolve(ty)),
            ));
        };
        let (mut front, mut rest, mut back) = (Vec::new(), None, Vec::new());
        for part in &slice.elems {
            if is_rest(part)
                || matches!(part, Syn::Ident(binding) if binding.subpat.as_ref().is_some_and(|(_, also)| is_rest(also)))
            {
                let rest_ty = match (ty, ty.parts().get(1).map(|len| self.shallow(len))) {
                    (_, Some(Ty::Len(len))) => Ty::Array(
                        element.clone().into(),
                        Ty::Len(len.plus(1 - slice.elems.len() as i32)).into(),
                    ),
                    (Ty::Array(element, _), _) => Ty::Array(element.clone(), Ty::Unknown.into()),
                    _ => ty.clone(),
                };
                rest = Some(self.subpattern(part, &rest_ty, mode, first)?.into());
            } else {
                if rest.is_some() {
                    &mut back
                } else {
                    &mut front
                }
                .push(self.subpattern(part, element, mode, first)?);
            }
        }
        Ok(Pat::Slice(front, rest, back))
    }
}

fn is_rest(pat: &Syn) -> bool {
    matches!(pat, Syn::Rest(_))
}
