//! What the lowered program's variables are called in the user's code.

use crate::elaborate::Program;
use crate::lower::{Lowered, SiteKind, Val};
use crate::ty::{Adt, Ty};
use prhl_core::Term;
use std::collections::HashMap;

pub enum Named {
    /// How to write a scalar, and its type.
    Scalar(String, Ty),
    /// What stands before and after the index of a cell, and the cell's type.
    Cells(String, String, Ty),
    /// An enum, and a test for each of its variants.
    Tag(Vec<String>),
}

pub type Names = HashMap<Term, Named>;

/// The names of the function's inputs, as `pre` has them.
pub fn of_inputs(program: &Program, lowered: &Lowered) -> Names {
    let mut namer = Namer {
        program,
        names: Names::new(),
    };
    for (name, value, ty) in &lowered.parameters {
        namer.variable(&identifier(name), value, ty);
    }
    namer.names
}

/// The names of all the variables, as a hint has them. What a parameter was on entry is `old(..)`, if it can change.
pub fn of_variables(program: &Program, lowered: &Lowered) -> Names {
    let mut namer = Namer {
        program,
        names: Names::new(),
    };
    for (name, value, ty) in &lowered.finals {
        namer.variable(&identifier(name), value, ty);
    }
    for (name, value, ty) in &lowered.parameters {
        if lowered.finals.iter().any(|(other, ..)| other == name) {
            namer.variable(&format!("old({})", identifier(name)), value, ty);
        } else {
            namer.variable(&identifier(name), value, ty);
        }
    }
    for site in &lowered.sites {
        if let SiteKind::Value(name, value, ty) = &site.kind {
            namer.variable(name, value, ty);
        }
    }
    namer.names
}

/// A variable's name as it must be written.
pub fn identifier(name: &str) -> String {
    if name == "self" || syn::parse_str::<syn::Ident>(name).is_ok() {
        return name.into();
    }
    format!("r#{name}")
}

struct Namer<'a> {
    program: &'a Program<'a>,
    names: Names,
}

/// The way to a part of a value. Inside a sequence, `path` follows the index, and `sequence` stands before it.
#[derive(Clone, Copy)]
struct Way<'a> {
    path: &'a str,
    sequence: Option<&'a str>,
}

impl Namer<'_> {
    fn variable(&mut self, name: &str, value: &Val, ty: &Ty) {
        let (mut path, mut pointer) = (name.to_string(), ty);
        while let Ty::Ref(_, pointee) = pointer
            && ty.peeled().is_scalar()
        {
            path.insert(0, '*');
            pointer = pointee;
        }
        let path = &path;
        self.part(
            Way {
                path,
                sequence: None,
            },
            value,
            ty,
        );
    }

    /// The first name that a term gets is the one that it keeps.
    fn add(&mut self, term: &Term, named: Named) {
        self.names.entry(term.clone()).or_insert(named);
    }

    fn part(&mut self, way: Way, value: &Val, ty: &Ty) {
        let value = &value.peeled();
        if !matches!(value, Val::Scalar(_) | Val::Record(_)) {
            return;
        }
        let ty = ty.peeled();
        match (ty, way.sequence) {
            (_, Some(sequence)) if ty.is_scalar() => {
                self.add(
                    value.term(),
                    Named::Cells(sequence.into(), way.path.into(), ty.clone()),
                );
            }
            _ if ty.is_scalar() => {
                self.add(value.term(), Named::Scalar(way.path.into(), ty.clone()))
            }
            (_, None) if ty.element().is_some() => self.sequence(way.path, value, ty),
            (Ty::Adt(adt, _), None) if adt.is_enum() => self.variants(way.path, value, ty, *adt),
            (Ty::Adt(adt, _), _) if adt.is_enum() => {}
            (Ty::Adt(..) | Ty::Tuple(_), _) => {
                for (index, field) in self.program.layout(ty).variants[0]
                    .types()
                    .iter()
                    .enumerate()
                {
                    if let Some(member) = member(ty, index) {
                        let path = &format!("{}.{member}", way.path);
                        self.part(Way { path, ..way }, value.field(index), field);
                    }
                }
            }
            _ => {}
        }
    }

    fn sequence(&mut self, path: &str, value: &Val, ty: &Ty) {
        let (start, len) = (value.start(), value.length());
        self.add(
            len,
            Named::Scalar(format!("{path}.len()"), self.program.definitions.usize()),
        );
        // Otherwise a cell's index is not its index in this sequence.
        if let Some(element) = ty.element()
            && *start == Term::int(0)
        {
            let bytes = if *ty == Ty::Str { ".as_bytes()" } else { "" };
            let sequence = Some(&*format!("{path}{bytes}"));
            self.part(Way { path: "", sequence }, value.cells(), element);
        }
    }

    fn variants(&mut self, path: &str, value: &Val, ty: &Ty, adt: Adt) {
        let mut tests = Vec::new();
        for (ident, fields) in adt.0.variants() {
            let rest = if fields.is_empty() { "" } else { " { .. }" };
            tests.push(match adt.std_name() {
                Some("Option" | "Result") => {
                    format!("{path}.is_{}()", ident.to_string().to_lowercase())
                }
                _ => format!("matches!({path}, {}::{ident}{rest})", adt.0.name),
            });
        }
        self.add(value.tag(), Named::Tag(tests));
        if let Some(("Option", [payload @ (Ty::Int(_) | Ty::Bool)])) = ty.as_std() {
            let path = &format!("{path}.unwrap_or_default()");
            self.part(
                Way {
                    path,
                    sequence: None,
                },
                value.variant(1).field(0),
                payload,
            );
        }
    }
}

/// What follows the dot to get a field of a struct or a tuple. The fields of most of the library's types are its own.
fn member(ty: &Ty, index: usize) -> Option<String> {
    let Ty::Adt(adt, _) = ty else {
        return Some(index.to_string());
    };
    match adt.std_name() {
        Some("Duration") if index == 0 => Some("as_nanos()".into()),
        Some("NonZero") if index == 0 => Some("get()".into()),
        Some(name) if !name.starts_with("Range") || name == "RangeInclusive" => None,
        _ => {
            let field = adt.0.variants()[0].1.iter().nth(index)?;
            Some(
                field
                    .ident
                    .as_ref()
                    .map_or(index.to_string(), ToString::to_string),
            )
        }
    }
}
