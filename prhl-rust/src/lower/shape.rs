//! Makes values of a type out of new variables: inputs, unknowns, storage, and the results of pure functions.

use super::value::{Slot, Val, default_term};
use super::{Flow, Lowerer, Stop, call, iter, machine, site, storage, validity};
use crate::limits;
use crate::ty::{IntTy, Mutability, Ty};
use prhl_core::frontend::Input;
use prhl_core::{Cmd, Machine, Sort, Term};

/// What the leaves of a new value are.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Input,
    /// Arbitrary values, chosen at a site.
    Unknown(usize),
    /// Variables that will be assigned. A `&mut`, a closure or an iterator in them is the first value's, if it is followed.
    Storage {
        is_untracked: bool,
    },
    /// Uninterpreted functions of these arguments.
    Function(&'a [Term]),
}

/// Where in a value a leaf is.
#[derive(Clone)]
struct Position {
    name: String,
    /// The lengths of the sequences around it.
    around: Vec<Term>,
    /// Whether a `&mut`, a closure or an iterator here can be followed.
    is_tracked: bool,
}

impl Position {
    fn field(&self, name: &str) -> Position {
        Position {
            name: format!("{}.{name}", self.name),
            ..self.clone()
        }
    }

    /// The same term in every cell of the sequences around it.
    fn everywhere(&self, term: Term) -> Val {
        Val::Scalar(self.around.iter().fold(term, |term, _| term.fill()))
    }
}

pub const CHAR: (u32, u32) = (0, 0x10_ffff);

/// The sort of a scalar type, or of an opaque value's identity.
pub fn sort_of(ty: &Ty) -> Sort {
    match ty {
        Ty::Bool => Sort::Bool,
        Ty::Char => Sort::between(CHAR.0, CHAR.1),
        Ty::Int(ty) => machine(*ty).sort(),
        Ty::Exact => Sort::INT,
        _ => Machine {
            bits: 64,
            signed: false,
        }
        .sort(),
    }
}

/// A constant parameter of the annotated function, which is the same throughout a run.
pub fn const_parameter(name: &str, sort: Sort) -> Term {
    Term::var(&format!("{name}#"), sort)
}

/// The length of an array, if its type gives one.
pub fn array_length(cx: &Lowerer, len: &Ty) -> Option<Term> {
    match len {
        Ty::Const(len) => Some(Term::int(len.clone())),
        Ty::Param(name) => Some(const_parameter(name, cx.usize().sort())),
        _ => None,
    }
}

/// A new value of a type.
pub fn fresh(cx: &mut Lowerer, ty: &Ty, name: &str, source: Source) -> Flow<Val> {
    let is_tracked = !matches!(source, Source::Storage { is_untracked: true });
    Shaper {
        cx,
        source,
        count: 0,
    }
    .shape(
        ty,
        &Position {
            name: name.into(),
            around: Vec::new(),
            is_tracked,
        },
    )
}

/// An arbitrary value, which stands for something that cannot be seen.
pub fn unknown(cx: &mut Lowerer, ty: &Ty, what: &str) -> Flow<Val> {
    let site = site::unseen(cx, what);
    fresh(cx, ty, "unknown", Source::Unknown(site))
}

/// The value of a type whose leaves are all zero or false, with no code to make it.
pub fn zeroed(cx: &mut Lowerer, ty: &Ty) -> Flow<Val> {
    let (_, value) = cx.block(|cx| fresh(cx, ty, "zero", Source::Function(&[])))?;
    fn is_fixed(leaf: &Term) -> bool {
        !matches!(leaf.op(), prhl_core::Op::Apply(_)) && leaf.args().iter().all(is_fixed)
    }
    Ok(value.unwrap_or(Val::Absent).map(&mut |leaf| {
        if is_fixed(leaf) {
            leaf.clone()
        } else {
            default_term(leaf.sort())
        }
    }))
}

struct Shaper<'a, 'b, 'c> {
    cx: &'a mut Lowerer<'b>,
    source: Source<'c>,
    /// How many parts the value has so far.
    count: usize,
}

impl Shaper<'_, '_, '_> {
    fn is_storage(&self) -> bool {
        matches!(self.source, Source::Storage { .. })
    }

    /// Whether an iterator or a closure that gives values of a type can be made of those values.
    fn can_list(&self, ty: &Ty) -> bool {
        matches!(self.source, Source::Input)
            && !ty.any(&|part| validity::carries_handle(self.cx, part))
    }

    /// `ideal` is the value that a counterexample has here if it can.
    fn leaf(&mut self, sort: Sort, at: &Position, ideal: u8) -> Val {
        let sort = at.around.iter().fold(sort, |sort, _| sort.array());
        let term = match self.source {
            Source::Function(args) => Term::apply(&at.name, args.to_vec(), sort),
            Source::Storage { .. } => self.cx.variables.add_mutable(&at.name, sort),
            Source::Input | Source::Unknown(_) => self.cx.variables.add(&at.name, sort),
        };
        match self.source {
            Source::Input if at.around.len() < 2 => {
                self.cx.findings.inputs.push(Input {
                    term: term.clone(),
                    len: at.around.first().cloned(),
                    ideal: ideal.into(),
                });
            }
            Source::Unknown(site) => self.cx.emit(Cmd::havoc(&term).at(site)),
            _ => {}
        }
        Val::Scalar(term)
    }

    fn shape(&mut self, ty: &Ty, at: &Position) -> Flow<Val> {
        self.count += 1;
        if self.count > limits::FIELDS {
            return Err(Stop::Fatal(limits::exceeded(
                self.cx.anchor,
                format!("a value with more than {} fields", limits::FIELDS),
            )));
        }
        let untracked = Val::Untracked(if let Source::Unknown(site) = self.source {
            Some(site)
        } else {
            None
        });
        Ok(match ty {
            Ty::Char => {
                let value = self.leaf(sort_of(ty), at, b'a');
                if at.around.is_empty()
                    && matches!(self.source, Source::Unknown(_) | Source::Function(_))
                {
                    self.cx.fact(&validity::is_char(value.term()));
                }
                value
            }
            Ty::Bool
            | Ty::Int(_)
            | Ty::Exact
            | Ty::Param(_)
            | Ty::Projection(_)
            | Ty::Foreign(..) => self.leaf(sort_of(ty), at, 0),
            _ if ty.is_handle() && !at.is_tracked => untracked,
            _ if ty.is_handle() && self.is_storage() => Val::Absent,
            Ty::Ref(Mutability::Mutable, pointee) => {
                let value = self.shape(pointee, at)?;
                let slot = if let Source::Unknown(_) = self.source {
                    storage::store(self.cx, &at.name, pointee, &value)?
                } else {
                    Slot::of(value)
                };
                Val::loan(slot, pointee)
            }
            Ty::Ref(_, pointee) | Ty::Owned(_, pointee) => self.shape(pointee, at)?,
            Ty::Slice(_) | Ty::Str | Ty::Array(..) => {
                let len_type = validity::len_type(self.cx, ty.element().expect("it is a sequence"));
                self.sequence(ty, len_type, at)?
            }
            Ty::Tuple(_) | Ty::Adt(..) => self.record(ty, at)?,
            Ty::Iter(item) if self.can_list(item) => {
                let count_type = validity::count_type(self.cx, item);
                let items = self.sequence(&(**item).clone().slice(), count_type, at)?;
                iter::listed(self.cx, &items, item)
            }
            Ty::Fn(parts) if self.can_list(&parts[parts.len() - 1]) => Val::Record(vec![
                self.shape(&parts[parts.len() - 1], &at.field("result"))?,
            ]),
            Ty::Iter(_) | Ty::Fn(_) | Ty::Unknown => untracked,
            Ty::Never | Ty::Const(_) | Ty::Var(_) => Val::UNIT,
        })
    }

    fn sequence(&mut self, ty: &Ty, len_type: Machine, at: &Position) -> Flow<Val> {
        let element = ty.element().expect("it is a sequence");
        let len_sort = len_type.sort();
        let fixed_len = if let Ty::Array(_, len) = ty {
            array_length(self.cx, len)
        } else {
            None
        };
        let len = match fixed_len {
            Some(len) => at.everywhere(len),
            None => self.leaf(len_sort.clone(), &at.field("len"), 0),
        };
        let can_move = self.is_storage() && !matches!(ty, Ty::Array(..));
        let start = if can_move {
            self.leaf(len_sort, &at.field("start"), 0)
        } else {
            at.everywhere(Term::int(0))
        };
        let mut inside = Position {
            is_tracked: false,
            ..at.clone()
        };
        inside.around.push(len.term().clone());
        let cells = if *ty == Ty::Str {
            self.leaf(machine(IntTy::U8).sort(), &inside, b'a')
        } else {
            self.shape(element, &inside)?
        };
        Ok(Val::sequence(
            cells,
            start.term().clone(),
            len.term().clone(),
        ))
    }

    fn record(&mut self, ty: &Ty, at: &Position) -> Flow<Val> {
        let layout = self.cx.program().layout(ty);
        let tag = ty.is_enum().then(|| self.tag(ty, at));
        // A destructor may use a `&mut` in it at any time.
        let is_tracked = at.is_tracked
            && !(validity::carries_handle(self.cx, ty)
                && self.cx.program().may_have_destructor(ty));
        let mut variants = Vec::new();
        for variant in &layout.variants {
            let at = Position {
                is_tracked,
                ..if ty.is_enum() {
                    at.field(&variant.name)
                } else {
                    at.clone()
                }
            };
            let fields = variant
                .fields
                .iter()
                .map(|field| self.shape(&field.ty, &at.field(&field.name)));
            variants.push(Val::Record(fields.collect::<Flow<_>>()?));
        }
        if let Some(tag) = tag {
            return Ok(Val::of_enum(tag.term().clone(), variants));
        }
        let value = variants.remove(0);
        let is_set_or_map = ["HashSet", "HashMap", "BTreeSet", "BTreeMap"]
            .iter()
            .any(|name| ty.is_std(name));
        if is_set_or_map && matches!(self.source, Source::Input) {
            self.cx.findings.listings.extend(value.leaves());
        }
        // To rule out some unknown values would make a counterexample seem to hang on them, so they are mapped to others.
        if validity::is_restricted(ty)
            && at.around.is_empty()
            && matches!(self.source, Source::Unknown(_) | Source::Function(_))
        {
            return call::model(self.cx, ty, "valid", vec![value]);
        }
        Ok(value)
    }

    /// A variant that has no values is left out, if it is at either end.
    fn tag(&mut self, ty: &Ty, at: &Position) -> Val {
        let layout = self.cx.program().layout(ty);
        let is_possible = |index: &usize| {
            self.is_storage()
                || !validity::is_uninhabited(self.cx, &layout.variants[*index].as_tuple())
        };
        let possible: Vec<usize> = (0..layout.variants.len()).filter(is_possible).collect();
        let sort = Sort::between(
            possible.first().copied().unwrap_or(0),
            possible.last().copied().unwrap_or(0),
        );
        self.leaf(sort, &at.field("tag"), 0)
    }
}

/// The terms that stand for a value as a pure function's argument. Equal values give equal terms.
pub fn argument_terms(cx: &mut Lowerer, value: &Val, ty: &Ty, found: &mut Vec<Term>) -> Flow<()> {
    match (ty, value) {
        (_, Val::Absent) => {
            let blank = zeroed(cx, ty)?;
            let blank = if let Val::Absent = blank {
                Val::Untracked(None)
            } else {
                blank
            };
            argument_terms(cx, &blank, ty, found)?;
        }
        (Ty::Ref(_, pointee), Val::Mut(loan)) if loan.ty == **pointee => {
            let value = cx.read(&loan.slot);
            argument_terms(cx, &value, pointee, found)?;
        }
        (Ty::Ref(Mutability::Shared, pointee) | Ty::Owned(_, pointee), _) => {
            argument_terms(cx, value, pointee, found)?
        }
        (_, Val::Scalar(term)) => found.push(term.clone()),
        (Ty::Iter(item), _) if let Some(items) = value.listing() => {
            argument_terms(cx, &items, &(**item).clone().slice(), found)?
        }
        (_, Val::Record(_))
            if ty.element().is_some() && !value.any(&|part| matches!(part, Val::Untracked(_))) =>
        {
            found.extend(
                value
                    .cells()
                    .leaves()
                    .iter()
                    .map(|cells| cells.window(value.start(), value.length())),
            );
            found.push(value.length().clone());
        }
        (Ty::Adt(..), _) if ty.is_enum() => variant_terms(cx, value, ty, found)?,
        (Ty::Tuple(_) | Ty::Adt(..), _) => {
            for field in &cx.program().layout(ty).variants[0].fields {
                argument_terms(cx, value.field(field.index), &field.ty, found)?;
            }
        }
        _ => {
            let site = site::on_operands(
                cx,
                "an argument whose value is not modelled",
                std::slice::from_ref(value),
                None,
            );
            found.push(
                fresh(cx, &Ty::nameless("_"), "unknown", Source::Unknown(site))?
                    .term()
                    .clone(),
            );
        }
    }
    Ok(())
}

/// The same for all the arguments of a call.
pub fn all_argument_terms(cx: &mut Lowerer, args: &[Val], params: &[Ty]) -> Flow<Vec<Term>> {
    let mut terms = Vec::new();
    for (arg, ty) in args.iter().zip(params) {
        argument_terms(cx, arg, ty, &mut terms)?;
    }
    Ok(terms)
}

/// The same for an enum. The fields of the variants that it is not count as zero.
fn variant_terms(cx: &mut Lowerer, value: &Val, ty: &Ty, found: &mut Vec<Term>) -> Flow<()> {
    found.push(value.tag().clone());
    for (index, variant) in cx.program().layout(ty).variants.iter().enumerate() {
        let (first, is_active) = (found.len(), value.is_variant(index));
        argument_terms(cx, value.variant(index), &variant.as_tuple(), found)?;
        for term in &mut found[first..] {
            let zero = match term.sort() {
                Sort::Array(_) => continue,
                Sort::Bool => Term::bool(false),
                _ => Term::int(0),
            };
            *term = is_active.ite(term, &zero);
        }
    }
    Ok(())
}
