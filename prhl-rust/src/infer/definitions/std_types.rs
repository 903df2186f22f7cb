//! Which of std's types are modelled, and as what.

use super::{Reader, is_modelled, parameter_names, std_iterators, std_names};
use crate::resolve::library;
use crate::ty::{Adt, Foreign, IntTy, Owner, Ty};

/// Those that can change behind a shared reference, besides the atomics.
const INTERIOR: &[&str] = &[
    "Cell",
    "LazyCell",
    "LazyLock",
    "Mutex",
    "Once",
    "OnceCell",
    "OnceLock",
    "RefCell",
    "RwLock",
    "UnsafeCell",
];

/// The module of std that has one of the library's structs or enums.
pub fn module_of(name: &str) -> &'static str {
    match name {
        "Option" => "option",
        "Result" => "result",
        "Ordering" => "cmp",
        "Infallible" => "convert",
        "NonZero" | "Saturating" | "Wrapping" => "num",
        "IpAddr" | "Ipv4Addr" | "Ipv6Addr" => "net",
        "Component" | "Path" => "path",
        "Cursor" => "io",
        "Output" => "process",
        "Poll" => "task",
        "Bound" | "ControlFlow" => "ops",
        "Duration" | "Instant" | "SystemTime" => "time",
        "HashMap" | "HashSet" | "BTreeMap" | "BTreeSet" | "VecDeque" => "collections",
        _ if name.starts_with("Range") => "ops",
        _ => "",
    }
}

fn nominal(path: &str, args: Vec<Ty>) -> Ty {
    Ty::Foreign(Foreign::Std(path.into()), args)
}

pub fn primitive(reader: &Reader, name: &str) -> Option<Ty> {
    match name {
        "bool" => Some(Ty::Bool),
        "char" => Some(Ty::Char),
        "str" => Some(Ty::Str),
        "f32" | "f64" => Some(nominal(name, Vec::new())),
        _ => IntTy::named(name, reader.definitions.pointer_width).map(Ty::Int),
    }
}

/// A name that no item or import has: a primitive type, or one of the prelude's or the library's.
pub fn ambient(reader: &Reader, name: &str, args: Vec<Ty>) -> Ty {
    if let Some(ty) = primitive(reader, name) {
        return ty;
    }
    if reader.scope.module.is_library() {
        match (name, reader.scope.generics.get("Self")) {
            ("Exact", _) => return Ty::Exact,
            ("Unknown", _) => return Ty::Unknown,
            ("Iter", _) => return Ty::Iter(args[0].clone().into()),
            ("Unsigned" | "Signed", Some(Ty::Int(own))) => {
                return Ty::Int(own.with_sign(name == "Signed"));
            }
            ("Bytes", Some(Ty::Int(own))) => return Ty::U8.array(own.bits as usize / 8),
            _ => {}
        }
    }
    let module = match name {
        "Option" | "Result" => module_of(name),
        "String" => "string",
        "Vec" => "vec",
        "Box" => "boxed",
        "Rc" if reader.scope.module.is_library() => "rc",
        "Arc" if reader.scope.module.is_library() => "sync",
        "Cow" if reader.scope.module.is_library() => "borrow",
        "PathBuf" if reader.scope.module.is_library() => "path",
        _ => return Ty::Foreign(Foreign::Nameless(name.into()), args),
    };
    modelled(reader, module, name, &args).unwrap_or(Ty::Unknown)
}

/// A type by its path into std, or into a crate that cannot be read.
pub fn foreign(reader: &Reader, path: &[String], args: Vec<Ty>) -> Ty {
    let name = path[path.len() - 1].as_str();
    let error_beside = || format!("{}::Error", path[..path.len() - 1].join("::"));
    if path[0] != "std" {
        // An alias of this name is taken for std's, which rustc confirms.
        if name == "Result" && args.len() == 1 {
            return Ty::std("Result", vec![args[0].clone(), Ty::nameless("Error")]);
        }
        return Ty::Foreign(Foreign::Path(path.join("::").into()), args);
    }
    let module = path.get(1).map_or("", String::as_str);
    match (module, name, &args[..]) {
        ("fmt", "Result", []) => Ty::std(
            "Result",
            vec![Ty::UNIT, nominal(&error_beside(), Vec::new())],
        ),
        ("io", "Result", [value]) => Ty::std(
            "Result",
            vec![value.clone(), nominal(&error_beside(), Vec::new())],
        ),
        ("thread", "Result", [value]) | ("sync", "LockResult" | "TryLockResult", [value]) => {
            Ty::std("Result", vec![value.clone(), Ty::Unknown])
        }
        // `use std::str` names a module, behind which the primitive type is still found.
        _ if (module == "primitive" || path.len() == 2)
            && let Some(ty) = primitive(reader, name) =>
        {
            ty
        }
        _ if INTERIOR.contains(&name) || name.starts_with("Atomic") => Ty::Unknown,
        ("ops", "ControlFlow", [stop]) => Ty::std(name, vec![stop.clone(), Ty::UNIT]),
        _ if let Some(ty) = modelled(reader, module, name, &args) => ty,
        _ if let Some(item) = std_iterators::item(module, name, &args).or_else(|| {
            std_iterators::adapted_item(module, name, &args, reader.definitions.usize())
        }) =>
        {
            Ty::Iter(item.into())
        }
        _ if std_names::of_type(name).is_some() && name != "Result" => {
            nominal(&path.join("::"), args)
        }
        _ => Ty::Foreign(Foreign::Path(path.join("::").into()), args),
    }
}

fn modelled(reader: &Reader, module: &str, name: &str, args: &[Ty]) -> Option<Ty> {
    let argument = |index: usize| args.get(index).cloned().unwrap_or_else(|| reader.blank());
    let owned = |owner: Owner| Some(Ty::Owned(owner, argument(0).into()));
    match (module, name) {
        ("string", "String") => return Some(Ty::string()),
        ("path", "PathBuf") => {
            return Some(Ty::Owned(
                Owner::PathBuf,
                Ty::std("Path", Vec::new()).into(),
            ));
        }
        ("vec", "Vec") => return Some(argument(0).vec()),
        ("boxed", "Box") => return owned(Owner::Box),
        ("rc", "Rc") => return owned(Owner::Rc),
        ("sync", "Arc") => return owned(Owner::Arc),
        ("borrow", "Cow")
            if reader.scope.module.is_library() || args.first()?.element().is_some() =>
        {
            return owned(Owner::Cow);
        }
        _ => {}
    }
    if let Some(suffix) = name.strip_prefix("NonZero").filter(|_| module == "num")
        && let Some(ty) = IntTy::named(&suffix.to_lowercase(), reader.definitions.pointer_width)
    {
        return Some(Ty::std("NonZero", vec![Ty::Int(ty)]));
    }
    let [item] = library().named(name) else {
        return None;
    };
    if module != module_of(name) || !is_modelled(item) {
        return None;
    }
    // One more argument would be a hasher.
    let count = parameter_names(item.generics()?).len();
    if args.len() > count {
        return None;
    }
    Some(Ty::Adt(Adt(item), (0..count).map(argument).collect()))
}
