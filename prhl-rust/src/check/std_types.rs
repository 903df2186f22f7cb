//! Which of std's types are modelled, and as what.

use super::types::{Blank, is_modelled, parameters};
use crate::resolve::library;
use crate::session::Session;
use crate::ty::{Adt, IntTy, Owner, Ty};

/// Those that can change behind a shared reference.
const INTERIOR: &[&str] = &[
    "Cell",
    "LazyCell",
    "LazyLock",
    "Mutex",
    "OnceCell",
    "OnceLock",
    "RefCell",
    "RwLock",
    "UnsafeCell",
];

/// How deeply the types in a key may nest.
const KEY_DEPTH: usize = 4;

/// The module of std that has one of the library's structs or enums.
pub fn module_of(name: &str) -> &'static str {
    match name {
        "Option" => "option",
        "Result" => "result",
        "Ordering" => "cmp",
        "NonZero" => "num",
        "Duration" | "Instant" | "SystemTime" => "time",
        _ if name.starts_with("Range") => "ops",
        _ => "collections",
    }
}

impl Session<'_> {
    /// The type of this name in a module of std, or with no module in the prelude.
    pub(super) fn std_type(
        &self,
        module: Option<&str>,
        name: &str,
        args: Vec<Ty>,
        blank: Blank,
    ) -> Option<Ty> {
        let (count, mut args) = (args.len(), args.into_iter());
        let mut next = || args.next().unwrap_or_else(&mut *blank);
        let size = |suffix: &str| IntTy::named(&suffix.to_lowercase(), self.pointer_width);
        Some(match (module, name) {
            (_, "bool") => Ty::Bool,
            (_, "char") => Ty::Char,
            (_, "str") => Ty::Str,
            (_, "String") => Ty::string(),
            (_, "Vec") => Ty::Owned(Owner::Vec, next().slice().into()),
            (_, "Box") => Ty::Owned(Owner::Box, next().into()),
            (Some("rc"), "Rc") => Ty::Owned(Owner::Shared("Rc"), next().into()),
            (Some("sync"), "Arc") => Ty::Owned(Owner::Shared("Arc"), next().into()),
            (Some("borrow"), "Cow") => Ty::Owned(
                Owner::Shared("Cow"),
                Some(next()).filter(|ty| ty.element().is_some())?.into(),
            ),
            (Some("num"), _) if let Some(ty) = name.strip_prefix("NonZero").and_then(size) => {
                Ty::std("NonZero", vec![Ty::Int(ty)])
            }
            _ if INTERIOR.contains(&name) || name.starts_with("Atomic") => Ty::Unknown,
            _ if let Some(ty) = IntTy::named(name, self.pointer_width) => Ty::Int(ty),
            _ => {
                let [item] = library().named(name) else {
                    return None;
                };
                let is_there =
                    module == Some(module_of(name)) || ["Option", "Result"].contains(&name);
                let generics = item.generics().filter(|_| is_there && is_modelled(item))?;
                let args: Vec<Ty> = parameters(generics).map(|_| next()).collect();
                let fits = match module_of(name) {
                    // One more argument would be a hasher.
                    "collections" => count == args.len() && self.can_collect(name, &args),
                    "num" => matches!(args[0], Ty::Int(_) | Ty::Var(_)),
                    _ => true,
                };
                fits.then_some(Ty::Adt(Adt(item), args))?
            }
        })
    }

    /// Whether a set or a map with these arguments behaves as a list that is searched with `==`.
    fn can_collect(&self, name: &str, args: &[Ty]) -> bool {
        let traits: &[&str] = if name.starts_with("Hash") {
            &["PartialEq", "Hash"]
        } else {
            &["PartialEq", "PartialOrd", "Ord"]
        };
        // A key that holds a set is not modelled, and to look into that set could go on for ever.
        if self.in_key.replace(true) {
            return false;
        }
        let is_plain = self.is_plain_key(&args[0], traits, KEY_DEPTH);
        self.in_key.set(false);
        is_plain
            && !args
                .iter()
                .any(|arg| arg.any(&|part| matches!(part, Ty::Ref(true, _) | Ty::Var(_))))
    }

    fn is_plain_key(&self, ty: &Ty, traits: &[&str], depth: usize) -> bool {
        let plain = |part: &Ty| depth > 0 && self.is_plain_key(part, traits, depth - 1);
        match ty {
            Ty::Adt(adt, args) => {
                traits.iter().all(|name| adt.0.derives(name))
                    && self.written_fields(*adt, args).iter().flatten().all(plain)
            }
            Ty::Tuple(parts) => parts.iter().all(plain),
            _ => {
                ty.is_scalar()
                    || ty
                        .pointee()
                        .or(ty.element())
                        .is_some_and(|inner| self.is_plain_key(inner, traits, depth))
            }
        }
    }
}
