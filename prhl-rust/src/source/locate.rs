//! Finds the annotated function in the crate's source.

use super::{Item, Kind, Module, invocation};
use crate::tokens::idents;
use proc_macro2::LineColumn;
use std::path::Path;
use syn::visit::Visit;

/// Where the annotated function stands.
#[derive(Clone, Copy)]
pub struct Home {
    /// The scope in which its names are looked up.
    pub module: &'static Module,
    /// The function, as it is in the file.
    pub item: Option<&'static Item>,
}

thread_local! {
    static ROOT: Option<&'static Module> = invocation().root.as_ref().and_then(|root| Module::from_file("", None, root, true));
}

pub(super) fn root() -> Option<&'static Module> {
    ROOT.with(|root| *root)
}

/// The home of the function whose attribute is at a line and a column, both from 1, of `file`.
pub fn locate(file: Option<&Path>, line: usize, column: usize) -> Home {
    let found = || {
        let (root, file) = (root()?, file?.canonicalize().ok()?);
        let mut modules = Vec::new();
        modules_of(root, &file, &mut modules);
        // A file that is two modules at once could be either.
        let [module] = modules[..] else { return None };
        search(
            module.items(),
            LineColumn {
                line,
                column: column.saturating_sub(1),
            },
        )
    };
    found().unwrap_or_else(|| Home {
        module: Module::unread(),
        item: None,
    })
}

fn modules_of(module: &'static Module, file: &Path, found: &mut Vec<&'static Module>) {
    if module.file.as_deref() == Some(file) {
        return found.push(module);
    }
    let declared = module.items().iter().filter(|item| item.kind == Kind::Mod);
    declared
        .filter_map(|item| item.inner())
        .for_each(|inner| modules_of(inner, file, found));
}

fn search(items: &[&'static Item], place: LineColumn) -> Option<Home> {
    let item = *items[..items.partition_point(|item| item.start.start() <= place)]
        .last()
        .filter(|item| item.extent().contains(&place))?;
    let in_attributes = place < item.tokens[0].span().start();
    match item.kind {
        Kind::Fn if in_attributes => Some(Home {
            module: item.module,
            item: Some(item),
        }),
        Kind::Mod => search(item.inner()?.items(), place),
        Kind::Impl | Kind::Trait => search(item.members(), place),
        Kind::MacroRules | Kind::Expansion => expanded_in_place(item).then_some(Home {
            module: item.module,
            item: None,
        }),
        _ => {
            let mut blocks = Blocks {
                place,
                scope: item.module,
            };
            blocks.visit_item(item.syntax()?);
            search(
                Some(blocks.scope)
                    .filter(|scope| !scope.is(item.module))?
                    .items(),
                place,
            )
        }
    }
}

/// Whether all that a macro of the crate's generates lands in the module where `item`, its definition or a call, is.
fn expanded_in_place(item: &'static Item) -> bool {
    let name = if item.kind == Kind::MacroRules {
        item.name.clone()
    } else {
        item.tokens[0].to_string()
    };
    let [definition] = item.module.named(&name) else {
        return false;
    };
    let exported = definition.has_attribute("macro_export");
    // It is mentioned only by its definition and by calls beside it, and none of them has scopes or names of its own.
    let contained = |other: &'static Item| {
        let words = idents(other.tokens.clone());
        let own = other.module.is(item.module)
            && (other.is(definition)
                || (other.kind == Kind::Expansion && words.first() == Some(&name)));
        if own {
            !words.iter().any(|word| word == "mod" || word == "use")
        } else {
            !words.contains(&name)
        }
    };
    !exported
        && item
            .module
            .items()
            .iter()
            .copied()
            .chain(item.module.crate_items())
            .all(contained)
}

/// Finds the innermost block with items around a place.
struct Blocks {
    place: LineColumn,
    scope: &'static Module,
}

impl Visit<'_> for Blocks {
    fn visit_block(&mut self, block: &syn::Block) {
        let span = block.brace_token.span.join();
        if span.start() <= self.place && self.place < span.end() {
            self.scope = self.scope.block(block).unwrap_or(self.scope);
            block
                .stmts
                .iter()
                .filter(|stmt| !matches!(stmt, syn::Stmt::Item(_)))
                .for_each(|stmt| self.visit_stmt(stmt));
        }
    }
}
