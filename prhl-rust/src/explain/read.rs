//! Reads a Rust value out of a state of the lowered program.

use super::value::{Brackets, Form, MAX_ELEMENTS, Name, Record, Value, Wrapper};
use crate::elaborate::Program;
use crate::infer::definitions::module_of;
use crate::lower::Val;
use crate::resolve::{Item, Module, Namespace, Res, Visibility};
use crate::ty::{Adt, Mutability, Owner, Ty};
use prhl_core::{Int, Term};
use syn::visit::Visit;

pub struct Reader<'a> {
    program: &'a Program<'a>,
    eval: &'a mut dyn FnMut(&Term) -> Option<prhl_core::Value>,
    /// Whether a scalar is worth showing.
    matters: &'a dyn Fn(&Term) -> bool,
    /// Whether a `char`, a string or a `NonZero` turned out not to be one.
    pub met_invalid: bool,
}

fn wrapper(module: &str, before: &str, after: &str) -> Wrapper {
    Wrapper(Name::within(module, before), after.into())
}

impl<'a> Reader<'a> {
    pub fn new(
        program: &'a Program<'a>,
        eval: &'a mut dyn FnMut(&Term) -> Option<prhl_core::Value>,
        matters: &'a dyn Fn(&Term) -> bool,
    ) -> Reader<'a> {
        Reader {
            program,
            eval,
            matters,
            met_invalid: false,
        }
    }

    pub fn read(&mut self, value: &Val, ty: &Ty) -> Value {
        let target = match value {
            Val::Mut(place) => &place.slot.get(),
            _ => value,
        };
        Value {
            form: self.form(target, ty).unwrap_or(Form::Unknown),
            matters: target.leaves().iter().any(self.matters),
        }
    }

    fn number(&mut self, term: &Term) -> Option<Int> {
        Some((self.eval)(term)?.int())
    }

    fn form(&mut self, value: &Val, ty: &Ty) -> Option<Form> {
        Some(match ty {
            _ if matches!(value, Val::Absent | Val::Untracked(_)) => return None,
            Ty::Bool => Form::Scalar((self.eval)(value.term())?.is_true().to_string()),
            Ty::Int(_) | Ty::Exact => Form::Scalar(self.number(value.term())?.to_string()),
            Ty::Char => {
                let c = char::from_u32(self.number(value.term())?.to()?);
                self.met_invalid |= c.is_none();
                Form::Scalar(format!("'{}'", c?.escape_default()))
            }
            Ty::Str => {
                let text = String::from_utf8(self.bytes(value)?);
                self.met_invalid |= text.is_err();
                Form::Text(text.ok()?)
            }
            Ty::Iter(item) => {
                let items = self.read(&value.listing()?, &(**item).clone().slice());
                // Which of std's iterators it is is not known.
                Form::Made(
                    Wrapper(
                        Name {
                            short: "<an iterator over ".into(),
                            full: None,
                        },
                        ">".into(),
                    ),
                    Box::new(items),
                )
            }
            Ty::Fn(parts) if let Val::Record(results) = value => {
                let (result, params) = parts.split_last()?;
                let head = format!("|{}| ", vec!["_"; params.len()].join(", "));
                Form::Made(
                    wrapper("", &head, ""),
                    Box::new(self.read(&results[0], result)),
                )
            }
            Ty::Ref(_, pointee) | Ty::Owned(_, pointee) => {
                Form::Pointer(pointer(ty, pointee), Box::new(self.read(value, pointee)))
            }
            Ty::Slice(element) | Ty::Array(element, _) => self.sequence(value, element)?,
            Ty::Tuple(types) => {
                let mut fields = Vec::new();
                for (index, ty) in types.iter().enumerate() {
                    fields.push((index.to_string(), self.read(value.field(index), ty)));
                }
                Form::Record(Record {
                    name: Name::plain(""),
                    is_variant: false,
                    brackets: Brackets::Round,
                    fields,
                })
            }
            Ty::Adt(adt, _) => match adt.std_name() {
                None => self.record(value, ty, *adt)?,
                Some(_) if adt.is_enum() => self.record(value, ty, *adt)?,
                Some(name) => self
                    .made(value, ty, name)
                    .or_else(|| self.record(value, ty, *adt))?,
            },
            _ => return None,
        })
    }

    fn bytes(&mut self, text: &Val) -> Option<Vec<u8>> {
        let len: u16 = self.number(text.length())?.to()?;
        let mut bytes = Vec::new();
        for index in 0..u32::from(len) {
            bytes.push(self.number(text.element(&Term::int(index)).term())?.to()?);
        }
        Some(bytes)
    }

    fn sequence(&mut self, value: &Val, element: &Ty) -> Option<Form> {
        let len = self.number(value.length())?;
        let count = len.to::<usize>().unwrap_or(usize::MAX);
        let mut items = Vec::new();
        for index in 0..count.min(8 * MAX_ELEMENTS) {
            items.push(self.read(&value.element(&Term::int(index)), element));
        }
        Some(Form::Sequence(items, len))
    }

    /// A value of one of std's types whose fields in the model are not those that a user writes.
    fn made(&mut self, value: &Val, ty: &Ty, name: &str) -> Option<Form> {
        let field_type = self.program.layout(ty).variants[0].types().first()?.clone();
        let mut inner = self.read(value.field(0), field_type.peeled());
        let wrapper = match name {
            "Duration" => {
                let nanos: i128 = self.number(value.field(0).term())?.to()?;
                inner.form = Form::Scalar(format!(
                    "{}, {}",
                    nanos / 1_000_000_000,
                    nanos % 1_000_000_000
                ));
                wrapper("std::time::", "Duration::new(", ")")
            }
            // Rust has no way to write a time.
            "Instant" | "SystemTime" => {
                let short = format!("<{name} ");
                Wrapper(Name { short, full: None }, ">".into())
            }
            "NonZero" => {
                self.met_invalid |= self.number(value.field(0).term())? == Int::ZERO;
                wrapper("std::num::", "NonZero::new(", ").unwrap()")
            }
            "Ipv4Addr" | "Ipv6Addr" => {
                inner.form = Form::Scalar(address(name, &self.number(value.field(0).term())?)?);
                wrapper("std::net::", &format!("{name}::new("), ")")
            }
            "Path" => match String::from_utf8(self.bytes(value.field(0))?) {
                Ok(text) => {
                    inner.form = Form::Text(text);
                    wrapper("std::path::", "Path::new(", ")")
                }
                Err(_) => wrapper(
                    "std::path::",
                    "Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(&",
                    "))",
                ),
            },
            "Cursor" => {
                inner = self.read(value.field(0), &field_type);
                match self.number(value.field(1).term())? {
                    position if position.is_zero() => wrapper("std::io::", "Cursor::new(", ")"),
                    position => wrapper(
                        "",
                        "{ let mut cursor = std::io::Cursor::new(",
                        &format!("); cursor.set_position({position}); cursor }}"),
                    ),
                }
            }
            "HashSet" | "BTreeSet" | "HashMap" | "BTreeMap" | "VecDeque" => {
                wrapper("std::collections::", &format!("{name}::from("), ")")
            }
            "Range" | "RangeInclusive" => {
                let end = self.read(value.field(1), &field_type).expression();
                if name == "Range" {
                    wrapper("", "(", &format!("..{end})"))
                } else if self.is_used_up(value) {
                    wrapper(
                        "",
                        "{ let mut used = ",
                        &format!("..={end}; used.next(); used }}"),
                    )
                } else {
                    wrapper("", "(", &format!("..={end})"))
                }
            }
            _ => return None,
        };
        Some(Form::Made(wrapper, Box::new(inner)))
    }

    fn is_used_up(&mut self, range: &Val) -> bool {
        let [start, end, flag] = [0, 1, 2]
            .map(|part| Vec::from_iter(range.field(part).leaves().iter().map(&mut *self.eval)));
        start == end && flag == [Some(prhl_core::Value::Bool(true))]
    }

    fn record(&mut self, value: &Val, ty: &Ty, adt: Adt) -> Option<Form> {
        let mut name = self.name_of(adt.0);
        let (mut variant, mut values) = (0, value);
        if adt.is_enum() {
            variant = self.number(value.tag())?.to()?;
            values = value.variant(variant);
        }
        let (ident, declared) = *adt.0.variants().get(variant)?;
        if matches!(adt.std_name(), Some("Option" | "Result")) {
            name = Name::plain(&ident.to_string());
        } else if adt.is_enum() {
            name.short += &format!("::{ident}");
            name.full = name.full.map(|path| format!("{path}::{ident}"));
        } else if !self.sees_all(adt.0, declared) {
            name.full = None;
        }
        let mut fields = Vec::new();
        let types = self.program.layout(ty).variants[variant].types();
        for (index, (field, ty)) in declared.iter().zip(types).enumerate() {
            let member = field
                .ident
                .as_ref()
                .map_or(index.to_string(), ToString::to_string);
            fields.push((member, self.read(values.field(index), &ty)));
        }
        Some(Form::Record(Record {
            name,
            is_variant: adt.is_enum(),
            brackets: match declared {
                syn::Fields::Unit => Brackets::None,
                syn::Fields::Unnamed(_) => Brackets::Round,
                syn::Fields::Named(_) => Brackets::Curly,
            },
            fields,
        }))
    }

    /// By its own name, as the function's signature has it, or from the crate's root: the first that means it there.
    fn name_of(&self, item: &'static Item) -> Name {
        if item.in_library() {
            return Name::within(&format!("std::{}::", module_of(&item.name)), &item.name);
        }
        let home = self.program.definitions.home;
        let mut paths = Paths(vec![vec![item.name.clone()]]);
        if let Some(sig) = home.item.and_then(|function| function.signature()) {
            paths.visit_signature(sig);
        }
        let from_root = [&["crate"], &item.module.path()[..], &[&item.name]].concat();
        paths
            .0
            .push(from_root.into_iter().map(String::from).collect());
        let means_it = |path: &&Vec<String>| {
            home.module
                .resolve(path, Namespace::Type)
                .is_same(&Res::Item(item))
        };
        Name {
            short: item.name.clone(),
            full: paths.0.iter().find(means_it).map(|path| path.join("::")),
        }
    }

    /// Whether a test beside the function may write all of a struct's fields.
    fn sees_all(&self, item: &'static Item, fields: &syn::Fields) -> bool {
        let home = self.program.definitions.home.module;
        let is_near = home.is_in_crate_of(item.module);
        let is_visible = |field: &syn::Field| match field.vis {
            syn::Visibility::Public(_) => true,
            syn::Visibility::Restricted(_) => is_near,
            syn::Visibility::Inherited => home.sees(item.module, Visibility::Private) == Some(true),
        };
        fields.iter().all(is_visible) && (is_near || !item.has_attribute("non_exhaustive"))
    }
}

/// The arguments of the `new` that makes an IP address.
fn address(name: &str, bits: &Int) -> Option<String> {
    let (width, count) = if name == "Ipv4Addr" { (8, 4) } else { (16, 8) };
    let mut parts = Vec::new();
    for place in (0..count).rev() {
        let part: u32 = (&(bits / &Int::pow2(width * place)) % &Int::pow2(width)).to()?;
        parts.push(if width == 8 || part < 10 {
            part.to_string()
        } else {
            format!("{part:#x}")
        });
    }
    Some(parts.join(", "))
}

/// Collects the paths in some syntax.
struct Paths(Vec<Vec<String>>);

impl Visit<'_> for Paths {
    fn visit_path(&mut self, path: &syn::Path) {
        self.0.push(Module::segments(path));
        syn::visit::visit_path(self, path);
    }
}

/// How to make a pointer from the expression for what it points to. That for a `str` is a reference already.
fn pointer(ty: &Ty, pointee: &Ty) -> Wrapper {
    match (ty, *pointee == Ty::Str) {
        (Ty::Owned(..), _) if pointee.is_std("Path") => wrapper("", "", ".into()"),
        (Ty::Ref(Mutability::Mutable, _), _) if pointee.is_std("Path") => {
            wrapper("", "&mut ", ".to_path_buf()")
        }
        _ if pointee.is_std("Path") => wrapper("", "", ""),
        (Ty::Ref(Mutability::Mutable, _), true) => wrapper("", "&mut ", ".to_string()"),
        (Ty::Ref(Mutability::Mutable, _), false) => wrapper("", "&mut ", ""),
        (Ty::Owned(Owner::String, _), _) => wrapper("", "", ".to_string()"),
        (Ty::Owned(..), true) => wrapper("", "", ".into()"),
        (Ty::Owned(Owner::Vec, _), _) => wrapper("", "vec!", ""),
        (Ty::Owned(Owner::Box, _), _) => wrapper("", "Box::new(", ")"),
        (Ty::Owned(Owner::Cow, _), _) => wrapper("std::borrow::", "Cow::Borrowed(&", ")"),
        (Ty::Owned(Owner::Rc, _), _) => wrapper("std::rc::", "Rc::new(", ")"),
        (Ty::Owned(..), _) => wrapper("std::sync::", "Arc::new(", ")"),
        (_, true) => wrapper("", "", ""),
        (_, false) => wrapper("", "&", ""),
    }
}
