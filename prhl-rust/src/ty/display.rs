//! Types as a message shows them.

use super::{Foreign, IntTy, Mutability, Owner, Ty};
use std::fmt::{Debug, Display, Formatter, Result};

fn list(parts: &[Ty]) -> String {
    let texts: Vec<String> = parts.iter().map(Ty::to_string).collect();
    texts.join(", ")
}

fn applied(f: &mut Formatter, name: &str, args: &[Ty]) -> Result {
    if args.is_empty() {
        f.write_str(name)
    } else {
        write!(f, "{name}<{}>", list(args))
    }
}

impl Display for IntTy {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let sign = if self.signed { 'i' } else { 'u' };
        if self.is_size {
            write!(f, "{sign}size")
        } else {
            write!(f, "{sign}{}", self.bits)
        }
    }
}

impl Display for Ty {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Ty::Bool => f.write_str("bool"),
            Ty::Char => f.write_str("char"),
            Ty::Int(ty) => write!(f, "{ty}"),
            Ty::Never => f.write_str("!"),
            Ty::Str => f.write_str("str"),
            Ty::Tuple(parts) if parts.len() == 1 => write!(f, "({},)", parts[0]),
            Ty::Tuple(parts) => write!(f, "({})", list(parts)),
            Ty::Ref(Mutability::Shared, inner) => write!(f, "&{inner}"),
            Ty::Ref(Mutability::Mutable, inner) => write!(f, "&mut {inner}"),
            Ty::Slice(element) => write!(f, "[{element}]"),
            Ty::Array(element, len) => write!(f, "[{element}; {len}]"),
            Ty::Const(value) => write!(f, "{value}"),
            Ty::Owned(owner @ (Owner::String | Owner::PathBuf), _) => f.write_str(owner.name()),
            Ty::Owned(Owner::Vec, slice) => write!(f, "Vec<{}>", slice.element().unwrap_or(slice)),
            Ty::Owned(owner, inner) => write!(f, "{}<{inner}>", owner.name()),
            Ty::Adt(adt, args) => applied(f, &adt.0.name, args),
            Ty::Iter(item) => write!(f, "impl Iterator<Item = {item}>"),
            Ty::Fn(parts) => {
                let (result, params) = parts.split_last().expect("a function has a result");
                write!(f, "impl Fn({}) -> {result}", list(params))
            }
            Ty::Param(name) => f.write_str(name),
            Ty::Projection(projection) => {
                write!(f, "{}::{}", projection.of.self_ty(), projection.name)
            }
            Ty::Foreign(Foreign::Nameless(description), _) => f.write_str(description),
            Ty::Foreign(foreign, args) => applied(f, foreign.name(), args),
            Ty::Exact => f.write_str("{integer}"),
            Ty::Var(var) if var.is_integer => f.write_str("{integer}"),
            Ty::Unknown | Ty::Var(_) => f.write_str("_"),
        }
    }
}

impl Debug for Ty {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}
