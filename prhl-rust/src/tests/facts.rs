//! Writes down the locals' types and the callees of every function of a crate, for `scripts/check-inference`.
//!
//! Each line has fields between tabs. A type is written as in Rust, with `_` for what is not known or not told apart.

use super::stages;
use crate::compiler::Compiler;
use crate::driver::testing::{guarded, on_thread};
use crate::elaborate::form::Instance;
use crate::resolve::{self, Item, ItemKind};
use crate::ty::{Foreign, Owner, Ty};
use crate::validate::validate;

fn written(ty: &Ty) -> String {
    let parts: Vec<String> = ty.parts().into_iter().map(written).collect();
    let applied = |name: &str| format!("{name}<{}>", parts.join(", "));
    match ty {
        Ty::Bool | Ty::Char | Ty::Int(_) | Ty::Str | Ty::Const(_) => ty.to_string(),
        Ty::Param(name) if !name.starts_with("impl ") => name.to_string(),
        Ty::Tuple(_) => format!("({})", parts.join(", ")),
        Ty::Ref(mutability, _) if mutability.is_mutable() => format!("&mut {}", parts[0]),
        Ty::Ref(..) => format!("&{}", parts[0]),
        Ty::Slice(_) => format!("[{}]", parts[0]),
        Ty::Array(..) => format!("[{}; {}]", parts[0], parts[1]),
        Ty::Owned(owner @ (Owner::String | Owner::PathBuf), _) => owner.name().into(),
        Ty::Owned(Owner::Vec, slice) => {
            format!("Vec<{}>", slice.element().map_or("_".into(), written))
        }
        Ty::Owned(owner, _) => applied(owner.name()),
        Ty::Adt(adt, _) => applied(&adt.0.name),
        Ty::Foreign(foreign @ Foreign::Std(_), _) => foreign.name().into(),
        _ => "_".into(),
    }
}

/// Its name, its trait and its `Self`. The model of iterators stands for the methods of several traits.
fn callee(instance: &Instance) -> String {
    let owner = instance.item.owner;
    let self_ty = instance.generics.get("Self");
    let of_trait = match owner {
        _ if matches!(self_ty, Some(Ty::Iter(_))) => "_".into(),
        Some(owner) if owner.kind == ItemKind::Trait => owner.name.clone(),
        _ => match owner.and_then(|owner| Some((owner, owner.header()?.trait_.as_ref()?))) {
            Some((owner, (path, _))) => crate::infer::definitions::trait_at(owner.module, path)
                .short_name()
                .into(),
            None => String::new(),
        },
    };
    format!(
        "call\t{}\t{of_trait}\t{}",
        instance.item.name,
        self_ty.map_or(String::new(), written)
    )
}

/// How MIR names it: by the line of its impl, or else by its path.
fn heading(item: &'static Item) -> String {
    if let Some(header) = item.owner.and_then(Item::header) {
        let span = header.impl_token.span;
        let file = resolve::file_of(span).unwrap_or_default();
        return format!(
            "fn\t{}:{}::{}",
            file.file_name().unwrap_or_default().display(),
            span.start().line,
            item.name
        );
    }
    let mut path = item.module.path();
    path.extend(item.owner.map(|owner| owner.name.as_str()));
    path.push(&item.name);
    format!("fn\t{}", path.join("::"))
}

fn facts(item: &'static Item) -> Vec<String> {
    let line = |kind: &str, text: &str| {
        vec![format!(
            "{kind}\t{}",
            text.lines().next().unwrap_or_default()
        )]
    };
    stages::inferred(item, |program, body| {
        let function = match body.and_then(|body| program.elaborate(&body)) {
            Ok(function) => function,
            Err(failure) => return line("refused", &failure.text),
        };
        let mut lines = Vec::new();
        let mut seen = Vec::new();
        for local in &function.locals {
            // A capture is a later local with the name and the place of the variable that it stands for.
            let key = (local.name.clone(), local.at.0.start());
            if !local.name.is_empty() && !seen.contains(&key) {
                lines.push(format!("local\t{}\t{}", local.name, written(&local.ty)));
            }
            seen.push(key);
        }
        lines.extend(
            program
                .callees
                .take()
                .iter()
                .filter(|instance| instance.item.kind == ItemKind::Fn)
                .map(callee),
        );
        lines.extend(std::iter::repeat_n(
            "unseen".into(),
            program.unseen_calls.take(),
        ));
        if let Err(failure) = validate(program, function) {
            lines.extend(line("invalid", &failure.text));
        }
        lines
    })
}

#[test]
#[ignore = "scripts/check-inference runs it, with a command line of rustc's"]
fn write_facts() {
    let arguments: Vec<String> = std::env::var("FACTS_COMMAND")
        .unwrap()
        .lines()
        .map(String::from)
        .collect();
    let work = move || {
        Compiler {
            executable: arguments[0].clone().into(),
            arguments,
            process: 0,
            started: 0,
        }
        .adopt();
        let mut lines = Vec::new();
        for &outer in resolve::compiled_items() {
            for &item in outer.members().iter().chain([&outer]) {
                if item.has_body() && item.is_certain() && item.function().is_some() {
                    lines.push(heading(item));
                    lines.extend(guarded(|| facts(item)).unwrap_or_else(|panic| {
                        vec![format!("panic\t{}", panic.replace('\n', " "))]
                    }));
                }
            }
        }
        lines.join("\n")
    };
    std::fs::write(
        std::env::var("FACTS_FILE").unwrap(),
        on_thread(work).unwrap(),
    )
    .unwrap();
}
