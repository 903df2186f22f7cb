//! Patterns, with default binding modes.

use super::path::{self, Meaning};
use super::{Checker, conditional, confirm, expr, field, locals, pure, require_plain};
use crate::failure::{Failure, MOVE_IT_OUT, Result};
use crate::infer::typed::{LocalId, Pat};
use crate::resolve::{ItemKind, Namespace, Res};
use crate::tokens::{Loc, name};
use crate::ty::{Comparison, Mutability, Ty};
use proc_macro2::Ident;
use syn::Pat as Syn;
use syn::punctuated::Punctuated;
use syn::visit::Visit;

/// Whether a plain name binds by value, or by a reference.
type Mode = Option<Mutability>;

/// What a name in a pattern is.
enum Name {
    Variable,
    Constant,
    /// It may be either.
    Unsure,
}

/// Reads one whole pattern.
struct Matcher<'a, 'b> {
    cx: &'a mut Checker<'b>,
    /// The first of the pattern's locals. The sides of an `|` bind the same ones.
    first: LocalId,
    is_irrefutable: bool,
}

/// Checks a pattern against a type, and brings its variables into scope.
pub fn pattern(cx: &mut Checker, pat: &Syn, ty: &Ty) -> Result<Pat> {
    let first = cx.locals.all.len();
    Matcher {
        cx,
        first,
        is_irrefutable: false,
    }
    .pattern(pat, ty, None)
}

/// The same for a pattern that must always match, in which a name that is not known cannot be a test.
pub fn irrefutable(cx: &mut Checker, pat: &Syn, ty: &Ty) -> Result<Pat> {
    let first = cx.locals.all.len();
    Matcher {
        cx,
        first,
        is_irrefutable: true,
    }
    .pattern(pat, ty, None)
}

impl Matcher<'_, '_> {
    fn pattern(&mut self, pat: &Syn, ty: &Ty, mode: Mode) -> Result<Pat> {
        match pat {
            Syn::Wild(_) | Syn::Rest(_) => return Ok(Pat::Wild),
            Syn::Paren(inner) => return self.pattern(&inner.pat, ty, mode),
            Syn::Or(or) => {
                let mut cases = Vec::new();
                for case in &or.cases {
                    cases.push(self.pattern(case, ty, mode)?);
                }
                return Ok(Pat::Or(cases));
            }
            Syn::Type(typed) => {
                let declared = self.cx.written_type(&typed.ty)?;
                self.cx.unify(&declared, ty, Loc::of(pat))?;
                return self.pattern(&typed.pat, ty, mode);
            }
            Syn::Ident(binding) => match self.name(binding) {
                Name::Variable => return self.binding(binding, ty, mode),
                Name::Unsure => return self.unseen(pat, ty, mode),
                Name::Constant => {}
            },
            Syn::Macro(_) | Syn::Verbatim(_) | Syn::Guard(_) => {
                return Err(Failure::unsupported(
                    Loc::of(pat),
                    "this kind of pattern",
                    MOVE_IT_OUT,
                ));
            }
            _ => {}
        }
        let known = self.cx.types.known(ty)?;
        match (pat, &known) {
            _ if (self.cx.is_foreign(ty) || known.is_opaque())
                && !pure::is_guessable(self.cx, ty) =>
            {
                self.unseen(pat, ty, mode)
            }
            (Syn::Reference(reference), _) => {
                let pointee = self.cx.fresh();
                let own = pointee
                    .clone()
                    .reference(Mutability::of(reference.mutability.is_some()));
                self.cx.unify(&own, ty, Loc::of(pat))?;
                Ok(Pat::Deref(
                    self.pattern(&reference.pat, &pointee, None)?.into(),
                ))
            }
            (_, Ty::Ref(mutability, pointee)) => {
                let mode = if mode == Some(Mutability::Shared) {
                    mode
                } else {
                    Some(*mutability)
                };
                Ok(Pat::Deref(self.pattern(pat, pointee, mode)?.into()))
            }
            _ => self.structural(pat, &known, mode),
        }
    }

    fn name(&mut self, binding: &syn::PatIdent) -> Name {
        if binding.by_ref.is_some() || binding.mutability.is_some() || binding.subpat.is_some() {
            return Name::Variable;
        }
        let (wanted, module) = (name(&binding.ident), self.cx.scope.module);
        // One that is spelled like a variable is taken for one where nothing can be seen, which rustc confirms.
        let looks_constant = wanted.starts_with(char::is_uppercase);
        let found = match module.resolve(std::slice::from_ref(&wanted), Namespace::Value) {
            _ if path::const_parameter_type(self.cx, &wanted).is_some() => Name::Constant,
            Res::Item(item) if item.kind == ItemKind::Fn => Name::Variable,
            Res::Item(_) | Res::Variant(..) => Name::Constant,
            Res::Ambient(_) if wanted == "None" && !module.may_lack_prelude() => Name::Constant,
            Res::Foreign(path) if path[path.len() - 1].starts_with(char::is_uppercase) => {
                Name::Constant
            }
            Res::Ambient(_) if !module.is_open() => Name::Variable,
            _ if looks_constant || module.may_be_constant(&wanted) => Name::Unsure,
            _ => Name::Variable,
        };
        match found {
            Name::Variable => confirm::binding(self.cx, &binding.ident),
            Name::Unsure if self.is_irrefutable && !module.may_be_constant(&wanted) => {
                return Name::Variable;
            }
            Name::Unsure | Name::Constant => {}
        }
        found
    }

    fn binding(&mut self, binding: &syn::PatIdent, ty: &Ty, mode: Mode) -> Result<Pat> {
        let is_mutable = binding.mutability.is_some();
        let by_ref = match binding.by_ref {
            Some(_) => Some(Mutability::of(is_mutable)),
            None if is_mutable => None,
            None => mode,
        };
        let own = by_ref.map_or(ty.clone(), |mutability| ty.clone().reference(mutability));
        let local = self.bind(&binding.ident, own, is_mutable && by_ref.is_none())?;
        let also = match &binding.subpat {
            Some((_, also)) => self.pattern(also, ty, mode)?,
            None => Pat::Wild,
        };
        Ok(Pat::Bind {
            local,
            by_ref,
            also: also.into(),
        })
    }

    fn bind(&mut self, ident: &Ident, ty: Ty, is_mutable: bool) -> Result<LocalId> {
        let cx = &mut *self.cx;
        let is_same = |local: &LocalId| {
            let local = &cx.locals.all[*local];
            local.name == name(ident)
                && locals::hygiene(cx, local.at.0) == locals::hygiene(cx, ident.span())
        };
        let Some(local) = (self.first..cx.locals.all.len()).find(is_same) else {
            return Ok(cx.locals.declare(ident, ty, is_mutable));
        };
        let earlier = cx.locals.all[local].ty.clone();
        cx.unify(&ty, &earlier, ident.span().into())?;
        if cx.resolve(&ty) != cx.resolve(&earlier) {
            let what = "a variable whose type is known on only one side of `|`";
            return Err(Failure::unsupported(
                ident.span(),
                what,
                "write an arm for each side",
            ));
        }
        Ok(local)
    }

    /// A pattern that may or may not match, and whose variables get unknown values.
    fn unseen(&mut self, pat: &Syn, ty: &Ty, mode: Mode) -> Result<Pat> {
        #[derive(Default)]
        struct Names<'a> {
            bindings: Vec<&'a syn::PatIdent>,
            has_macro: bool,
        }
        impl<'a> Visit<'a> for Names<'a> {
            fn visit_pat_ident(&mut self, binding: &'a syn::PatIdent) {
                self.bindings.push(binding);
                syn::visit::visit_pat_ident(self, binding);
            }

            fn visit_macro(&mut self, _: &syn::Macro) {
                self.has_macro = true;
            }
        }
        let mut names = Names::default();
        names.visit_pat(pat);
        if names.has_macro {
            return Err(Failure::unsupported(
                Loc::of(pat),
                "a macro in a pattern",
                "write the pattern out",
            ));
        }
        self.cx.doubt(ty);
        let borrows_mutably = |binding: &&syn::PatIdent| {
            mode == Some(Mutability::Mutable)
                || (binding.by_ref.is_some() && binding.mutability.is_some())
        };
        let lends = names.bindings.iter().any(borrows_mutably);
        let mut locals = Vec::new();
        for binding in names.bindings {
            // If a name is a constant after all, its value is as unknown as the variable's would be.
            if !matches!(self.name(binding), Name::Constant) {
                let is_mutable = binding.mutability.is_some() && binding.by_ref.is_none();
                locals.push(self.bind(&binding.ident, self.cx.foreign(), is_mutable)?);
            }
        }
        Ok(Pat::Unseen { locals, lends })
    }

    fn structural(&mut self, pat: &Syn, ty: &Ty, mode: Mode) -> Result<Pat> {
        let at = Loc::of(pat);
        let constructor = match pat {
            Syn::Lit(literal) => {
                return self.compared(&[(Comparison::Eq, &syn::Expr::Lit(literal.clone()))], ty);
            }
            Syn::Range(range) => return self.range(range, ty),
            Syn::Slice(slice) => return self.slice(slice, ty, mode),
            Syn::Tuple(tuple) => Some((self.tuple_type(tuple, ty, at)?, 0)),
            Syn::Struct(record) => {
                path::braced_constructor(self.cx, record.qself.is_some(), &record.path)?
            }
            Syn::TupleStruct(written) => {
                match path::item_meaning(self.cx, written.qself.as_ref(), &written.path)? {
                    Meaning::Constructor(ty, variant) => Some((ty, variant)),
                    _ => None,
                }
            }
            Syn::Ident(_) | Syn::Path(_) => {
                let path: syn::ExprPath = syn::parse_quote!(#pat);
                match path::item_meaning(self.cx, path.qself.as_ref(), &path.path)? {
                    Meaning::Constructor(ty, variant) => Some((ty, variant)),
                    Meaning::Unread(_) if !self.cx.in_spec() => None,
                    _ => return self.compared(&[(Comparison::Eq, &syn::Expr::Path(path))], ty),
                }
            }
            _ => None,
        };
        let Some((own, variant)) = constructor else {
            return self.unseen(pat, ty, mode);
        };
        self.cx.unify(&own, ty, at)?;
        let fields = match pat {
            Syn::Tuple(syn::PatTuple { elems, .. })
            | Syn::TupleStruct(syn::PatTupleStruct { elems, .. }) => {
                self.positional(elems, ty, variant, mode, at)?
            }
            Syn::Struct(record) => self.named(record, ty, variant, mode, at)?,
            _ => Vec::new(),
        };
        Ok(Pat::Fields {
            ty: ty.clone(),
            variant,
            fields,
        })
    }

    fn tuple_type(&mut self, tuple: &syn::PatTuple, ty: &Ty, at: Loc) -> Result<Ty> {
        match ty {
            Ty::Tuple(_) => Ok(ty.clone()),
            _ if ty.is_blank() && !tuple.elems.iter().any(is_rest) => Ok(Ty::Tuple(
                tuple.elems.iter().map(|_| self.cx.fresh()).collect(),
            )),
            _ => self.cx.error(at, format!("expected `{ty}`, found a tuple")),
        }
    }

    fn positional(
        &mut self,
        parts: &Punctuated<Syn, syn::Token![,]>,
        ty: &Ty,
        variant: usize,
        mode: Mode,
        at: Loc,
    ) -> Result<Vec<(usize, Pat)>> {
        let declared = field::fields_of(self.cx, ty, variant, at)?;
        let rest = parts.iter().position(is_rest);
        let fits = if rest.is_some() {
            parts.len() <= declared.len() + 1
        } else {
            parts.len() == declared.len()
        };
        if !fits {
            return self.cx.error(
                at,
                format!("this pattern should have {} fields", declared.len()),
            );
        }
        let mut fields = Vec::new();
        for (place, part) in parts.iter().enumerate().filter(|(_, part)| !is_rest(part)) {
            let index = if rest.is_some_and(|rest| place > rest) {
                place + declared.len() - parts.len()
            } else {
                place
            };
            fields.push((index, self.pattern(part, &declared[index].ty, mode)?));
        }
        Ok(fields)
    }

    fn named(
        &mut self,
        record: &syn::PatStruct,
        ty: &Ty,
        variant: usize,
        mode: Mode,
        at: Loc,
    ) -> Result<Vec<(usize, Pat)>> {
        let declared = field::fields_of(self.cx, ty, variant, at)?;
        let mut fields = Vec::new();
        for given in &record.fields {
            let field = field::named_field(self.cx, ty, &declared, &given.member, at)?;
            if !(matches!(*given.pat, Syn::Wild(_))
                && conditional::has_only_conditions(&given.attrs))
            {
                require_plain(&given.attrs)?;
            }
            fields.push((field.index, self.pattern(&given.pat, &field.ty, mode)?));
        }
        Ok(fields)
    }

    fn range(&mut self, range: &syn::ExprRange, ty: &Ty) -> Result<Pat> {
        let mut tests = Vec::new();
        if let Some(start) = &range.start {
            tests.push((Comparison::Ge, &**start));
        }
        if let Some(end) = &range.end {
            let is_closed = matches!(range.limits, syn::RangeLimits::Closed(_));
            tests.push((
                if is_closed {
                    Comparison::Le
                } else {
                    Comparison::Lt
                },
                &**end,
            ));
        }
        self.compared(&tests, ty)
    }

    fn compared(&mut self, tests: &[(Comparison, &syn::Expr)], ty: &Ty) -> Result<Pat> {
        let cx = &mut *self.cx;
        let visible = std::mem::take(&mut cx.locals.visible);
        let constants: Result<Vec<_>> = tests
            .iter()
            .map(|(comparison, written)| Ok((*comparison, expr::check(cx, written, None)?)))
            .collect();
        cx.locals.visible = visible;
        let constants = constants?;
        for (_, constant) in &constants {
            let (own, found) = (cx.resolve(ty), cx.resolve(&constant.ty));
            match (&own, found.peeled()) {
                _ if own.is_blank() => cx.unify(&found, &own, constant.at)?,
                // A byte string matches an array or a slice.
                (Ty::Slice(a) | Ty::Array(a, _), Ty::Slice(b) | Ty::Array(b, _)) => {
                    cx.unify(b, a, constant.at)?
                }
                (_, found) if cx.is_foreign(found) && !own.is_scalar() && !own.is_integer() => {
                    cx.doubt(&own)
                }
                (_, found) => cx.unify(found, &own, constant.at)?,
            }
        }
        Ok(Pat::Compare(constants))
    }

    fn slice(&mut self, slice: &syn::PatSlice, ty: &Ty, mode: Mode) -> Result<Pat> {
        let (Ty::Slice(element) | Ty::Array(element, _)) = ty else {
            return self
                .cx
                .error(Loc::of(slice), format!("expected `{ty}`, found a slice"));
        };
        let is_open = |part: &Syn| {
            is_rest(part)
                || matches!(part, Syn::Ident(binding) if binding.subpat.as_ref().is_some_and(|(_, also)| is_rest(also)))
        };
        if let Ty::Array(_, len) = ty
            && !slice.elems.iter().any(is_open)
        {
            self.cx
                .unify(len, &Ty::Const(slice.elems.len().into()), Loc::of(slice))?;
        }
        let (mut front, mut rest, mut back) = (Vec::new(), None, Vec::new());
        for part in &slice.elems {
            if is_open(part) {
                rest = Some(
                    self.pattern(part, &ty.without_elements(slice.elems.len() - 1), mode)?
                        .into(),
                );
            } else if rest.is_none() {
                front.push(self.pattern(part, element, mode)?);
            } else {
                back.push(self.pattern(part, element, mode)?);
            }
        }
        Ok(Pat::Slice { front, rest, back })
    }
}

fn is_rest(pat: &Syn) -> bool {
    matches!(pat, Syn::Rest(_))
}
