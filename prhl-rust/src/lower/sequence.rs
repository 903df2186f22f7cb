//! Arrays, indexing and slicing.

use super::shape::Source;
use super::value::{Place, Val, default_term};
use super::{Flow, Lowerer, Stop};
use crate::hir::Expr;
use crate::limits;
use crate::ty::{IntTy, Ty};
use prhl_core::Term;

impl Lowerer<'_> {
    /// Cells of a type, all with some default value.
    fn blank_cells(&mut self, element: &Ty) -> Flow<Val> {
        let cells = self
            .fresh(&element.clone().slice(), "blank", Source::Function(&[]))?
            .part(0)
            .clone();
        Ok(cells.map(&mut |leaf| {
            if let prhl_core::Op::Apply(_) = leaf.op() {
                default_term(leaf.sort())
            } else {
                leaf.clone()
            }
        }))
    }

    pub(super) fn array(&mut self, elements: &[Val], element: &Ty) -> Flow<Val> {
        let mut cells = self.blank_cells(element)?;
        for (index, value) in elements.iter().enumerate() {
            cells = self.merge(&[&cells, value], &mut |_, leaves| {
                leaves.get(1).map_or(leaves[0].1.clone(), |(_, leaf)| {
                    leaves[0].1.store(&Term::int(index), leaf)
                })
            })?;
        }
        Ok(Val::sequence(
            cells,
            Term::int(0),
            Term::int(elements.len()),
        ))
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> Flow<Val> {
        self.array(
            &bytes
                .iter()
                .map(|&byte| Val::Scalar(Term::int(byte)))
                .collect::<Vec<_>>(),
            &Ty::Int(IntTy::U8),
        )
    }

    pub(super) fn repeat(&mut self, element: &Expr, len: Option<&Expr>, ty: &Ty) -> Flow<Val> {
        let (value, element) = (self.value(element)?, self.ty(&element.ty));
        let len = match (len, ty) {
            (Some(len), _) if self.clones_plainly(&element) => {
                let (len, room) = (self.value(len)?.term().clone(), self.len_type(&element));
                self.assume(&len.fits(room));
                len
            }
            (None, Ty::Array(_, len)) if let Ty::Len(len) = &**len => len.clone(),
            _ => {
                len.iter().try_for_each(|len| self.value(len).map(drop))?;
                return self.unknown(ty, &format!("the value of `{}`", self.at.brief()));
            }
        };
        let blank = self.blank_cells(&element)?;
        let cells = self.merge(&[&blank, &value], &mut |_, leaves| {
            leaves
                .get(1)
                .map_or(leaves[0].1.clone(), |(_, leaf)| leaf.fill())
        })?;
        Ok(Val::sequence(cells, Term::int(0), len))
    }

    /// The first `len` elements of a sequence as an array, whose cells must start at zero.
    pub(super) fn as_array(&mut self, sequence: &Place, len: &Term, element: &Ty) -> Flow<Val> {
        let value = self.read(sequence);
        if value
            .bounds()
            .0
            .as_int()
            .is_some_and(|start| start.is_zero())
        {
            return Ok(Val::sequence(
                value.part(0).clone(),
                Term::int(0),
                len.clone(),
            ));
        }
        let len = len
            .as_int()
            .and_then(|len| len.to::<usize>())
            .filter(|&len| len <= limits::ARRAY);
        let too_long = || {
            Stop::Refused(limits::exceeded(
                self.anchor,
                format!("a copy of more than {} elements", limits::ARRAY),
            ))
        };
        self.array(
            &(0..len.ok_or_else(too_long)?)
                .map(|index| value.element(&Term::int(index)))
                .collect::<Vec<_>>(),
            element,
        )
    }

    /// Where an index or a range starts and ends in a sequence of a length, and whether it is in bounds. An index has no
    /// end. `None` for any other kind of index.
    pub(super) fn span(
        &mut self,
        sequence: &Val,
        ty: &Ty,
        index: &Val,
        index_ty: &Ty,
    ) -> Flow<Option<(Term, Option<Term>, Term)>> {
        let (zero, len) = (Term::int(0), sequence.bounds().1.clone());
        if index_ty.is_number() {
            return Ok(Some((
                index.term().clone(),
                None,
                zero.at_most(index.term()).and(&index.term().below(&len)),
            )));
        }
        let end = |at: usize| index.part(at).term().clone();
        let (start, end) = match index_ty
            .as_std()
            .filter(|(_, bound)| bound.iter().all(Ty::is_number))
            .map(|(name, _)| name)
        {
            Some("Range") => (end(0), end(1)),
            Some("RangeInclusive") => (index.range_start(), end(1).plus(1)),
            Some("RangeFrom") => (end(0), len.clone()),
            Some("RangeTo") => (zero.clone(), end(0)),
            Some("RangeToInclusive") => (zero.clone(), end(0).plus(1)),
            Some("RangeFull") => (zero.clone(), len.clone()),
            _ => return Ok(None),
        };
        let mut fine = zero
            .at_most(&start)
            .and(&start.at_most(&end))
            .and(&end.at_most(&len));
        for at in [&start, &end]
            .into_iter()
            .filter(|at| *ty == Ty::Str && **at != zero && **at != len)
        {
            let inside = self.call_library(
                "str",
                "continues_at",
                vec![
                    (sequence.clone(), Ty::Str.shared()),
                    (Val::Scalar(at.clone()), Ty::Exact),
                ],
                Ty::Bool,
            )?;
            fine = fine.and(&inside.term().not());
        }
        Ok(Some((start, Some(end), fine)))
    }

    /// `base[index]`
    pub(super) fn indexed(
        &mut self,
        base: &Expr,
        index: &Expr,
        writing: bool,
        ty: &Ty,
    ) -> Flow<Place> {
        let (mut place, base_ty, births) = (
            self.place(base, writing)?,
            self.ty(&base.ty),
            self.births.len(),
        );
        let (mut code, position) = self.block(|this| this.value(index))?;
        // Whether the old or the new sequence is indexed depends on its type. It is not worth telling which.
        if !index.is_simple() && !writing && matches!(base.kind, crate::hir::Kind::Deref(_)) {
            let changed = self.assigned_before(&super::code::program(&code).0, births);
            if place
                .tree
                .leaves()
                .iter()
                .any(|leaf| changed.contains(leaf))
            {
                return Err(self.refuse(
                    "an index that changes what it indexes",
                    "put the index in a variable first",
                ));
            }
        }
        self.code.append(&mut code);
        let position = position.ok_or(Stop::Diverged)?;
        let sequence = if base_ty == Ty::Str {
            self.read(&place)
        } else {
            place.get()
        };
        let Some((from, to, fine)) =
            self.span(&sequence, &base_ty, &position, &self.ty(&index.ty))?
        else {
            return self.inside(&place, &base_ty, &[], writing, ty);
        };
        self.assume(&fine);
        let start = self.keep(&sequence.bounds().0.add(&from));
        let Some(to) = to else {
            return Ok(place.cell(start));
        };
        place.window = Some((start, self.keep(&to.sub(&from))));
        Ok(place)
    }
}
