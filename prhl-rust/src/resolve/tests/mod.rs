mod bodies;
mod items;
mod names;
mod survey;

use super::krate::Crate;
use super::{Module, Namespace, Res};

/// The root of a crate with this text, compiled with `--cfg feature="on"`.
fn krate(text: &str) -> &'static Module {
    let root = Crate::sample(text, 2024, &["feature=\"on\""]);
    root.below();
    root
}

fn segments(path: &str) -> Vec<String> {
    path.split("::").map(String::from).collect()
}

fn describe(res: &Res) -> String {
    let within =
        |module: &'static Module, name: &str| [module.path(), vec![name]].concat().join("::");
    match res {
        Res::Item(item) => within(item.module, &item.name),
        Res::Module(module) => format!("mod {}", module.path().join("::")),
        Res::Variant(item, at) => format!("{}#{at}", within(item.module, &item.name)),
        Res::Foreign(path) => format!("extern {}", path.join("::")),
        Res::Ambient(_) => "ambient".into(),
        Res::Unknown => "unknown".into(),
    }
}

/// The module `here` of a crate, or else its root.
fn here(text: &str) -> &'static Module {
    let root = krate(text);
    match root.own("here", Namespace::Type) {
        Some(Res::Module(module)) => module,
        _ => root,
    }
}
