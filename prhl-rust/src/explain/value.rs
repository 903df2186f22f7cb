//! Writes values as Rust.

use crate::elaborate::Program;
use crate::lower::Val;
use crate::tokens::name;
use crate::ty::{Mutability, Owner, Ty};
use prhl_core::{Int, Term, Value};

/// A longer sequence is cut short, unless all its elements are the same.
const MAX_ELEMENTS: usize = 80;

pub struct Shower<'a> {
    pub program: &'a Program<'a>,
    pub eval: &'a mut dyn FnMut(&Term) -> Option<Value>,
    /// Whether a field is worth showing. With `None` the text is an expression, and has every field.
    pub matters: Option<&'a dyn Fn(&Val) -> bool>,
    /// Whether a character or a string turned out not to be one.
    pub invalid: bool,
}

impl Shower<'_> {
    fn number(&mut self, term: &Term) -> Option<Int> {
        Some((self.eval)(term)?.int())
    }

    pub fn show(&mut self, value: &Val, ty: &Ty) -> String {
        self.try_show(value, ty).unwrap_or_else(|| {
            if self.matters.is_some() {
                "_"
            } else {
                "todo!()"
            }
            .into()
        })
    }

    fn try_show(&mut self, value: &Val, ty: &Ty) -> Option<String> {
        Some(match (ty, value) {
            (_, Val::Absent | Val::Untracked(_)) => return None,
            (Ty::Bool, _) => (self.eval)(value.term())?.is_true().to_string(),
            (Ty::Int(_) | Ty::Exact, _) => self.number(value.term())?.to_string(),
            (Ty::Char, _) => {
                let c = char::from_u32(self.number(value.term())?.to()?);
                self.invalid |= c.is_none();
                format!("'{}'", c?.escape_default())
            }
            (Ty::Ref(Mutability::Mutable, pointee), Val::Mut(place)) if **pointee == Ty::Str => {
                format!(
                    "&mut {}.to_string()",
                    self.try_show(&place.slot.get(), pointee)?
                )
            }
            (Ty::Ref(Mutability::Mutable, pointee), Val::Mut(place)) => {
                format!("&mut {}", self.try_show(&place.slot.get(), pointee)?)
            }
            (Ty::Ref(_, pointee), _) => {
                format!(
                    "{}{}",
                    if **pointee == Ty::Str { "" } else { "&" },
                    self.try_show(value, pointee)?
                )
            }
            (Ty::Owned(Owner::Box | Owner::Rc | Owner::Arc | Owner::Cow, pointee), _)
                if matches!(**pointee, Ty::Str) =>
            {
                format!("{}.into()", self.try_show(value, pointee)?)
            }
            (Ty::Owned(Owner::Box, pointee), _) => {
                format!("Box::new({})", self.try_show(value, pointee)?)
            }
            (Ty::Owned(owner, pointee), _) if owner.is_shared() => {
                let name = owner.name();
                format!(
                    "{name}::from({}{})",
                    if name == "Cow" { "&" } else { "" },
                    self.try_show(value, pointee)?
                )
            }
            (Ty::Owned(Owner::Vec, slice), _) => format!("vec!{}", self.try_show(value, slice)?),
            (Ty::Owned(Owner::String, _), _) => {
                format!("{}.to_string()", self.try_show(value, &Ty::Str)?)
            }
            (Ty::Str, _) => {
                let text = String::from_utf8(self.bytes(value)?);
                self.invalid |= text.is_err();
                format!("{:?}", text.ok()?)
            }
            (Ty::Slice(element) | Ty::Array(element, _), _) => self.sequence(value, element)?,
            (Ty::Tuple(types), _) => {
                let parts: Vec<_> = types
                    .iter()
                    .enumerate()
                    .map(|(index, ty)| self.show(value.field(index), ty))
                    .collect();
                format!(
                    "({}{})",
                    parts.join(", "),
                    if parts.len() == 1 { "," } else { "" }
                )
            }
            (Ty::Adt(..), _) if let Some(("Duration", _)) = ty.as_std() => {
                let nanos: i128 = self.number(value.field(0).term())?.to()?;
                format!(
                    "Duration::new({}, {})",
                    nanos / 1_000_000_000,
                    nanos % 1_000_000_000
                )
            }
            // Rust has no way to write a time.
            (Ty::Adt(..), _) if let Some((name @ ("Instant" | "SystemTime"), _)) = ty.as_std() => {
                self.matters.and(Some(format!(
                    "<{name} {}>",
                    self.number(value.field(0).term())?
                )))?
            }
            (Ty::Adt(..), _) if let Some(("NonZero", [number])) = ty.as_std() => {
                self.invalid |= self.number(value.field(0).term())? == Int::ZERO;
                format!(
                    "NonZero::new({}).unwrap()",
                    self.try_show(value.field(0), number)?
                )
            }
            (Ty::Adt(..), _)
                if let Some((name @ ("HashSet" | "BTreeSet" | "HashMap" | "BTreeMap"), _)) =
                    ty.as_std() =>
            {
                format!(
                    "{name}::from({})",
                    self.try_show(
                        value.field(0),
                        self.program.layout(ty).variants[0].types()[0].peeled()
                    )?
                )
            }
            (Ty::Adt(..), _) => self.record(value, ty)?,
            _ => return None,
        })
    }

    pub fn bytes(&mut self, text: &Val) -> Option<Vec<u8>> {
        let len: u16 = self.number(text.length())?.to()?;
        (0..u32::from(len))
            .map(|index| self.number(text.element(&Term::int(index)).term())?.to())
            .collect()
    }

    fn sequence(&mut self, value: &Val, element: &Ty) -> Option<String> {
        let len = self.number(value.length())?;
        let shown = len
            .to::<usize>()
            .unwrap_or(usize::MAX)
            .min(8 * MAX_ELEMENTS);
        let items: Vec<_> = (0..shown)
            .map(|index| self.show(&value.element(&Term::int(index)), element))
            .collect();
        Some(match items.as_slice() {
            [first, ..] if shown > 8 && items.iter().all(|item| item == first) => {
                format!("[{first}; {len}]")
            }
            _ if shown > MAX_ELEMENTS => {
                format!("[{}, /* {len} in all */]", items[..MAX_ELEMENTS].join(", "))
            }
            _ => format!("[{}]", items.join(", ")),
        })
    }

    fn is_used_up(&mut self, range: &Val) -> bool {
        let [start, end, flag] = [0, 1, 2].map(|part| {
            range
                .field(part)
                .leaves()
                .iter()
                .map(&mut *self.eval)
                .collect::<Vec<_>>()
        });
        start == end && flag == [Some(Value::Bool(true))]
    }

    fn record(&mut self, value: &Val, ty: &Ty) -> Option<String> {
        let Ty::Adt(adt, _) = ty else { return None };
        let variant = if adt.is_enum() {
            self.number(value.field(0).term())?.to()?
        } else {
            0
        };
        let ((ident, fields), values) = (
            *adt.0.variants().get(variant)?,
            if adt.is_enum() {
                value.variant(variant)
            } else {
                value
            },
        );
        let is_prelude = matches!(adt.std_name(), Some("Option" | "Result"));
        let path = if adt.is_enum() && !is_prelude {
            format!("{}::{ident}", adt.0.name)
        } else {
            ident.to_string()
        };
        let mut parts = Vec::new();
        for (index, (field, ty)) in fields
            .iter()
            .zip(self.program.layout(ty).variants[variant].types())
            .enumerate()
        {
            match &field.ident {
                Some(_)
                    if self
                        .matters
                        .is_some_and(|matters| ty.is_opaque() || !matters(values.field(index))) => {
                }
                Some(ident) => parts.push(format!(
                    "{}: {}",
                    if self.matters.is_some() {
                        name(ident)
                    } else {
                        ident.to_string()
                    },
                    self.show(values.field(index), &ty)
                )),
                None => parts.push(self.show(values.field(index), &ty)),
            }
        }
        parts.extend((parts.len() < fields.len()).then(|| "..".into()));
        Some(match (adt.std_name(), fields, parts.as_slice()) {
            (Some("RangeInclusive"), ..) if self.is_used_up(values) => {
                format!(
                    "{{ let mut used = {0}..={0}; used.next(); used }}",
                    self.show(values.field(0), ty.parts()[0])
                )
            }
            (Some("Range" | "RangeInclusive"), ..) => {
                let [start, end] =
                    [0, 1].map(|index| self.show(values.field(index), ty.parts()[0]));
                format!(
                    "({start}..{}{end})",
                    if adt.0.name == "Range" { "" } else { "=" }
                )
            }
            (_, syn::Fields::Unit, _) => path,
            (_, syn::Fields::Unnamed(_), _) => format!("{path}({})", parts.join(", ")),
            _ => format!("{path} {{ {} }}", parts.join(", ")),
        })
    }
}
