//! What is known of the crates that are not read: std, those that are modelled, and those that cannot be.

use super::{Namespace, Res};
use crate::source::Extern;
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

pub const PRIMITIVES: &[&str] = &[
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "str", "u8", "u16",
    "u32", "u64", "u128", "usize",
];

const PRELUDE: &str = "AsMut AsRef AsyncFn AsyncFnMut AsyncFnOnce Box Clone Copy Default DoubleEndedIterator Drop Eq \
    Err ExactSizeIterator Extend Fn FnMut FnOnce From FromIterator Future Into IntoFuture IntoIterator Iterator None \
    Ok Option Ord PartialEq PartialOrd Result Send Sized Some String Sync ToOwned ToString TryFrom TryInto Unpin Vec \
    align_of align_of_val drop size_of size_of_val";

const DERIVES: &str = "Clone Copy Debug Default Eq Hash Ord PartialEq PartialOrd";

const MACROS: &str = "assert assert_eq assert_ne cfg cfg_select column compile_error concat dbg debug_assert \
    debug_assert_eq debug_assert_ne env eprint eprintln file format format_args include include_bytes include_str \
    line matches module_path option_env panic print println stringify thread_local todo try unimplemented \
    unreachable vec write writeln";

/// The macros that std has outside its prelude, and its attribute macros.
const OTHER_MACROS: &str =
    "addr_of addr_of_mut asm assert_matches derive global_asm offset_of pin ready test";

const PRHL_MACROS: &str = "invariant reverse_invariant reverse_spec";
const LEVELS: &str = "trace debug info warn error";

const STD_NAMES: &str = include_str!("std_names.txt");

/// The crates whose macros are modelled, and where the real ones are kept.
const MODELLED: &[(&str, &str)] = &[
    ("log", "https://github.com/rust-lang/log"),
    ("thiserror", "https://github.com/dtolnay/thiserror"),
    ("tracing", "https://github.com/tokio-rs/tracing"),
];

thread_local! {
    static PROC_MACRO_CRATES: RefCell<HashSet<String>> = RefCell::default();
}

fn lists(list: &str, name: &str) -> bool {
    list.contains(name) && list.split(' ').any(|own| own == name)
}

pub fn is_derive(name: &str) -> bool {
    lists(DERIVES, name)
}

/// Whether std's prelude has a macro that is called with this name and a `!`.
pub fn is_std_macro(name: &str) -> bool {
    lists(MACROS, name)
}

pub fn is_prhl_macro(name: &str) -> bool {
    lists(PRHL_MACROS, name)
}

/// Whether a name means something where nothing declares it.
pub fn is_built_in(name: &str, namespace: Namespace) -> bool {
    match namespace {
        Namespace::Macro => is_std_macro(name) || is_derive(name),
        Namespace::Type => PRIMITIVES.contains(&name) || lists(PRELUDE, name),
        Namespace::Value => lists(PRELUDE, name),
    }
}

pub fn is_worth_reading(dependency: &Extern) -> bool {
    // Its impls are a program that computes with types. Following them takes minutes, and tells nothing about values.
    dependency.name != "typenum" && !is_modelled(dependency)
}

/// Whether a dependency has a model that stands for its source.
fn is_modelled(dependency: &Extern) -> bool {
    dependency.name == "prhl"
        || (has_model(&dependency.name) && is_genuine(dependency) != Some(false))
}

fn has_model(name: &str) -> bool {
    MODELLED.iter().any(|(own, _)| *own == name)
}

fn is_logger(name: &str) -> bool {
    matches!(name, "log" | "tracing")
}

/// Whether a crate that is named like a modelled one is that one. `None` if it has no manifest to go by.
pub fn is_genuine(dependency: &Extern) -> Option<bool> {
    Some(MODELLED.contains(&(&dependency.name, &dependency.repository()?)))
}

/// The root of a dependency that is not read.
pub fn root_of(dependency: &Extern) -> Res {
    let mut name = dependency.name.clone();
    if has_model(&name) && !is_modelled(dependency) {
        name.push_str(" (a namesake)");
    }
    if dependency.is_proc_macro() {
        PROC_MACRO_CRATES.with_borrow_mut(|crates| crates.insert(name.clone()));
    }
    Res::Foreign(vec![name])
}

/// The root of a crate that comes with the compiler.
pub fn standard(name: &str) -> Option<Res> {
    matches!(name, "alloc" | "core" | "std").then(|| Res::Foreign(vec!["std".into()]))
}

/// Whether a foreign path names something in a namespace. `None` if that is not known.
pub fn is_in(path: &[String], namespace: Namespace) -> Option<bool> {
    let [krate, .., name] = path else {
        return Some(namespace == Namespace::Type);
    };
    let is_macro = namespace == Namespace::Macro;
    match krate.as_str() {
        "std" if is_macro => Some(is_built_in(name, namespace) || lists(OTHER_MACROS, name)),
        // The root has only modules and macros.
        "std" if path.len() == 2 && name.starts_with(char::is_lowercase) => {
            Some(namespace == Namespace::Type)
        }
        "std" => Some(true),
        "prhl" if name == "choose" => Some(namespace == Namespace::Value),
        "prhl" | "thiserror" => Some(is_macro),
        "log" | "tracing" if lists(LEVELS, name) => Some(is_macro),
        _ if PROC_MACRO_CRATES.with_borrow(|crates| crates.contains(krate)) => Some(is_macro),
        // Only a derive could have such a name and be no type.
        _ if namespace == Namespace::Type && name.starts_with(char::is_uppercase) => Some(true),
        _ => None,
    }
}

/// Whether a glob of a foreign module or enum brings a name. `None` if that is not known.
pub fn glob_has(path: &[String], name: &str, namespace: Namespace) -> Option<bool> {
    let is_macro = namespace == Namespace::Macro;
    match path.split_first()? {
        (krate, _) if krate == "prhl" && name == "choose" => Some(namespace == Namespace::Value),
        (krate, _) if krate == "prhl" => Some(is_macro && is_prhl_macro(name)),
        (krate, []) if krate == "thiserror" => Some(is_macro && name == "Error"),
        (krate, []) if is_logger(krate) && lists(LEVELS, name) => Some(is_macro),
        (krate, inner) if krate == "std" => std_glob_has(&inner.join("::"), name, namespace),
        _ => None,
    }
}

fn std_glob_has(module: &str, name: &str, namespace: Namespace) -> Option<bool> {
    static LINES: LazyLock<HashMap<&str, Vec<(&str, &str)>>> = LazyLock::new(|| {
        let mut lines = HashMap::<_, Vec<_>>::new();
        for (path, rest) in STD_NAMES.lines().filter_map(|line| line.split_once(' ')) {
            lines.entry(path).or_default().extend(rest.split_once(' '));
        }
        lines
    });
    let kinds: &[&str] = match namespace {
        Namespace::Type => &["type", "variant"],
        Namespace::Value => &["value", "variant"],
        Namespace::Macro => &["macro"],
    };
    match LINES.get(module) {
        Some(lines) => Some(
            lines
                .iter()
                .any(|(kind, names)| kinds.contains(kind) && lists(names, name)),
        ),
        // No other module gives a new meaning to a name of the prelude.
        None => (module == "thread" && name == "Result").then_some(namespace == Namespace::Type),
    }
}

/// Whether a foreign path names a macro that is called with a `!`, and so is no attribute.
pub fn is_called_macro(path: &[String]) -> bool {
    match path {
        [krate, .., name] if krate == "std" => is_std_macro(name),
        [krate, name] => is_logger(krate) && name != "instrument",
        _ => false,
    }
}

/// Whether what a foreign import names may be a trait.
pub fn may_be_trait(path: &[String]) -> bool {
    let [krate, .., name] = path else {
        return false;
    };
    let is_known = krate == "std" || is_logger(krate);
    is_in(path, Namespace::Type) != Some(false)
        && !(is_known && name.starts_with(char::is_lowercase))
}

/// Whether a glob of a foreign module or enum may bring a trait.
pub fn glob_may_have_trait(path: &[String]) -> bool {
    let is_enum = path[0] == "std" && path[path.len() - 1].starts_with(char::is_uppercase);
    !is_enum && path[0] != "prhl"
}
