//! Makes values of a type out of new variables: inputs, unknowns, storage, and the results of pure functions.

use super::site::SiteKind;
use super::value::{Place, Val, default_term};
use super::{Flow, Lowerer, Stop};
use crate::limits;
use crate::ty::{IntTy, Ty};
use prhl_core::frontend::Input;
use prhl_core::{Cmd, Int, Machine, Sort, Term};

/// What the leaves of a new value are.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Input,
    /// Arbitrary values, chosen at a site.
    Unknown(usize),
    /// Variables that will be assigned.
    Storage,
    /// Uninterpreted functions of these arguments.
    Function(&'a [Term]),
}

/// Where in a value a leaf is.
#[derive(Clone)]
struct Position {
    name: String,
    /// The lengths of the sequences around it.
    around: Vec<Term>,
}

impl Position {
    fn field(&self, name: impl std::fmt::Display) -> Position {
        Position {
            name: format!("{}.{name}", self.name),
            around: self.around.clone(),
        }
    }
}

pub const CHAR: (u32, u32) = (0, 0x10_ffff);

/// The sort of a scalar type, or of an opaque value's identity.
pub fn sort_of(ty: &Ty) -> Sort {
    match ty {
        Ty::Bool => Sort::Bool,
        Ty::Char => Sort::between(CHAR.0, CHAR.1),
        Ty::Int(ty) => ty.machine.sort(),
        Ty::Exact => Sort::INT,
        _ => Machine {
            bits: 64,
            signed: false,
        }
        .sort(),
    }
}

/// That a number in the range of `char` is no surrogate.
pub fn is_char(n: &Term) -> Term {
    n.below(&Term::int(0xd800)).or(&Term::int(0xdfff).below(n))
}

impl Lowerer<'_> {
    /// A new value of a type.
    pub(super) fn fresh(&mut self, ty: &Ty, name: &str, source: Source) -> Flow<Val> {
        self.shape(
            ty,
            &Position {
                name: name.into(),
                around: Vec::new(),
            },
            source,
            &mut 0,
        )
    }

    /// An arbitrary value, which stands for something that cannot be seen.
    pub(super) fn unknown(&mut self, ty: &Ty, what: &str) -> Flow<Val> {
        let site = self.site(SiteKind::Unseen(what.into(), None));
        self.fresh(ty, "unknown", Source::Unknown(site))
    }

    fn leaf(&mut self, sort: Sort, at: &Position, source: Source, ideal: u8) -> Val {
        let sort = at.around.iter().fold(sort, |sort, _| sort.array());
        let term = match source {
            Source::Function(args) => Term::apply(&at.name, args.to_vec(), sort),
            _ => self.variable(&at.name, sort),
        };
        match source {
            Source::Input if at.around.len() < 2 => self.inputs.push(Input {
                term: term.clone(),
                len: at.around.first().cloned(),
                ideal: ideal.into(),
            }),
            Source::Unknown(site) => self.emit(Cmd::havoc(&term).at(site)),
            Source::Storage => _ = self.mutable.insert(term.clone()),
            _ => {}
        }
        Val::Scalar(term)
    }

    /// The sort of a sequence's length. Only one whose elements take no room can be longer than `isize::MAX`.
    pub(super) fn len_type(&self, element: &Ty) -> Machine {
        let takes_room = match element {
            Ty::Ref(..) | Ty::Owned(..) => true,
            Ty::Tuple(_) => element.parts().into_iter().any(Ty::is_scalar),
            Ty::Adt(adt, args) if !adt.is_enum() => self.session.variants(*adt, args)[0]
                .iter()
                .any(Ty::is_scalar),
            _ => element.is_scalar(),
        };
        Machine {
            bits: self.session.pointer_width - u32::from(takes_room),
            signed: false,
        }
    }

    fn shape(&mut self, ty: &Ty, at: &Position, source: Source, count: &mut usize) -> Flow<Val> {
        *count += 1;
        if *count > limits::FIELDS {
            return Err(Stop::Fatal(limits::exceeded(
                self.anchor,
                format!("a value with more than {} fields", limits::FIELDS),
            )));
        }
        let constant = |term: &Term| at.around.iter().fold(term.clone(), |term, _| term.fill());
        Ok(match ty {
            Ty::Char => {
                let value = self.leaf(sort_of(ty), at, source, b'a');
                if at.around.is_empty() && !matches!(source, Source::Storage) {
                    self.assume(&is_char(value.term()));
                }
                value
            }
            Ty::Bool | Ty::Int(_) | Ty::Exact | Ty::Opaque(_) => {
                self.leaf(sort_of(ty), at, source, 0)
            }
            Ty::Ref(true, _) | Ty::Iter(_) | Ty::Fn(_)
                if matches!(source, Source::Storage) && at.around.is_empty() =>
            {
                Val::Absent
            }
            Ty::Ref(true, _) | Ty::Iter(_) | Ty::Fn(_) if !at.around.is_empty() => {
                return Err(self.too_dynamic());
            }
            Ty::Ref(true, pointee) => {
                let value = self.shape(pointee, at, source, count)?;
                Val::Mut(
                    if let Source::Input = source {
                        Place::of(value)
                    } else {
                        self.allocate(&at.name, pointee, &value)?
                    }
                    .into(),
                )
            }
            Ty::Iter(item) => self.unknown_iterator(item)?,
            Ty::Ref(false, pointee) | Ty::Owned(_, pointee) => {
                self.shape(pointee, at, source, count)?
            }
            Ty::Slice(_) | Ty::Str | Ty::Array(..) => {
                let element = ty.element().expect("it is a sequence");
                let (len_sort, zero) = (
                    self.len_type(element).sort(),
                    Val::Scalar(constant(&Term::int(0))),
                );
                let len = match ty {
                    Ty::Array(_, len) if let Ty::Len(len) = &**len => Val::Scalar(constant(len)),
                    _ => self.leaf(len_sort.clone(), &at.field("len"), source, 0),
                };
                let moves = matches!(source, Source::Storage) && !matches!(ty, Ty::Array(..));
                let start = if moves {
                    self.leaf(len_sort, &at.field("start"), source, 0)
                } else {
                    zero
                };
                let inside = Position {
                    name: at.name.clone(),
                    around: [at.around.clone(), vec![len.term().clone()]].concat(),
                };
                let cells = match ty {
                    Ty::Str => self.leaf(IntTy::U8.machine.sort(), &inside, source, b'a'),
                    _ => self.shape(element, &inside, source, count)?,
                };
                let value = Val::Record(vec![cells, start, len]);
                if *ty == Ty::Str && matches!(source, Source::Input) && at.around.is_empty() {
                    self.strings.push(value.clone());
                }
                value
            }
            Ty::Tuple(parts) => Val::Record(
                parts
                    .iter()
                    .enumerate()
                    .map(|(index, part)| self.shape(part, &at.field(index), source, count))
                    .collect::<Flow<_>>()?,
            ),
            Ty::Adt(adt, args) => {
                let (types, mut parts) = (self.session.variants(*adt, args), Vec::new());
                if adt.is_enum() {
                    parts.push(self.leaf(
                        Sort::between(0, types.len() - 1),
                        &at.field("tag"),
                        source,
                        0,
                    ));
                }
                for ((name, fields), types) in adt.0.variants().into_iter().zip(types.iter()) {
                    let at = if adt.is_enum() {
                        at.field(name)
                    } else {
                        at.clone()
                    };
                    let field = |(member, ty): (syn::Member, &Ty)| {
                        self.shape(
                            ty,
                            &at.field(quote::ToTokens::to_token_stream(&member)),
                            source,
                            count,
                        )
                    };
                    parts.push(Val::Record(
                        fields
                            .members()
                            .zip(types)
                            .map(field)
                            .collect::<Flow<_>>()?,
                    ));
                }
                let value = if adt.is_enum() {
                    Val::Record(parts)
                } else {
                    parts.remove(0)
                };
                if let Some(name @ ("Duration" | "NonZero")) = adt.std_name()
                    && at.around.is_empty()
                    && args.iter().all(Ty::is_number)
                    && matches!(source, Source::Input | Source::Unknown(_))
                {
                    let valid = self.call_library(
                        name,
                        "valid",
                        vec![(value.clone(), ty.clone())],
                        ty.clone(),
                    )?;
                    // To rule out some unknown values would make a counterexample seem to hang on them.
                    let Source::Input = source else {
                        return Ok(valid);
                    };
                    self.assume(&valid.part(0).term().equals(value.part(0).term()));
                }
                value
            }
            Ty::Never | Ty::Unknown | Ty::Fn(_) | Ty::Len(_) | Ty::Var(_) => Val::UNIT,
        })
    }

    /// The terms that stand for a value as a pure function's argument. Equal values give equal terms.
    pub(super) fn argument_terms(
        &mut self,
        value: &Val,
        ty: &Ty,
        found: &mut Vec<Term>,
    ) -> Flow<()> {
        match (ty, value) {
            (_, Val::Absent) => {
                let blank = self
                    .fresh(ty, "absent", Source::Function(&[]))?
                    .map(&mut |leaf| default_term(leaf.sort()));
                return self.argument_terms(&blank, ty, found);
            }
            (Ty::Ref(true, pointee), Val::Mut(place)) => {
                let value = self.read(place);
                return self.argument_terms(&value, pointee, found);
            }
            (Ty::Ref(_, pointee) | Ty::Owned(_, pointee), _) => {
                return self.argument_terms(value, pointee, found);
            }
            (_, Val::Scalar(term)) => found.push(term.clone()),
            _ if ty.element().is_some_and(|element| !self.forgets(element)) => {
                let (start, len) = value.bounds();
                found.extend(
                    value
                        .part(0)
                        .leaves()
                        .iter()
                        .map(|cells| cells.window(start, len))
                        .chain([len.clone()]),
                );
            }
            (Ty::Adt(adt, args), _) if adt.is_enum() => {
                found.push(value.part(0).term().clone());
                for (variant, types) in self.session.variants(*adt, args).iter().enumerate() {
                    let (first, active) = (found.len(), value.is_variant(variant));
                    self.argument_terms(value.part(variant + 1), &Ty::Tuple(types.clone()), found)?;
                    for term in found[first..]
                        .iter_mut()
                        .filter(|term| !matches!(term.sort(), Sort::Array(_)))
                    {
                        *term = active.ite(
                            term,
                            &if term.is_bool() {
                                Term::bool(false)
                            } else {
                                Term::int(Int::ZERO)
                            },
                        );
                    }
                }
            }
            (Ty::Tuple(_) | Ty::Adt(..), _) => {
                for (index, field) in self.session.field_types(ty, 0).iter().enumerate() {
                    self.argument_terms(value.part(index), field, found)?;
                }
            }
            _ => found.push(
                self.unknown(
                    &Ty::Opaque("".into()),
                    "an argument whose value is not modelled",
                )?
                .term()
                .clone(),
            ),
        }
        Ok(())
    }

    /// Whether a value of the type has a part of which nothing is remembered.
    fn forgets(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Adt(adt, args) => self
                .session
                .variants(*adt, args)
                .iter()
                .flatten()
                .any(|field| self.forgets(field)),
            Ty::Array(element, _) => self.forgets(element),
            _ => {
                matches!(ty, Ty::Unknown | Ty::Fn(_) | Ty::Iter(_))
                    || ty.parts().into_iter().any(|part| self.forgets(part))
            }
        }
    }
}
