//! Finds the annotated function in the crate's source.

use super::krate::Crate;
use super::macros::Meaning;
use super::textual::Textual;
use super::unread::called;
use super::{Item, ItemKind, Module, Namespace, Res, body};
use crate::source::{File, Part, origin, tree};
use crate::tokens::idents;
use proc_macro2::{Delimiter, LineColumn, Span, TokenStream, TokenTree};
use quote::ToTokens;
use std::path::Path;
use syn::visit::Visit;

/// Where the annotated function stands.
#[derive(Clone, Copy)]
pub struct Home {
    /// The scope in which its names are looked up.
    pub module: &'static Module,
    /// The function, as it is in the source.
    pub item: Option<&'static Item>,
}

/// The home of the function whose attribute is at a line and a column, both from 1, of `file`.
pub fn locate(file: Option<&Path>, line: usize, column: usize) -> Home {
    home(Crate::compiled(), site(file, line, column), None)
}

/// Like [`locate`], for an attribute that a macro may put on several functions, of which this one has a name.
pub fn locate_named(file: Option<&Path>, line: usize, column: usize, name: &str) -> Home {
    home(Crate::compiled(), site(file, line, column), Some(name))
}

/// A point in a file.
#[derive(Clone, Copy)]
pub struct Site {
    pub file: &'static File,
    pub place: LineColumn,
}

fn site(file: Option<&Path>, line: usize, column: usize) -> Option<Site> {
    let column = column.saturating_sub(1);
    Some(Site {
        file: File::open(file?, true)?,
        place: LineColumn { line, column },
    })
}

pub fn home(krate: &'static Crate, site: Option<Site>, name: Option<&str>) -> Home {
    let mut functions = site
        .and_then(|site| site.functions(krate))
        .unwrap_or_default();
    functions.retain(|item| item.kind != ItemKind::Fn || name.is_none_or(|name| item.name == name));
    let (module, item) = match functions[..] {
        [only] if only.kind == ItemKind::Fn => (only.module, Some(only)),
        [first, ..] if functions.iter().all(|other| other.module.is(first.module)) => {
            (first.module, None)
        }
        _ => (Module::unread(krate), None),
    };
    Home { module, item }
}

impl Site {
    /// All the functions that have the attribute, and the calls that stand for some. `None` if there may be others.
    fn functions(self, krate: &'static Crate) -> Option<Vec<&'static Item>> {
        // All modules are filled in their order first, so that nothing depends on which function is checked first.
        krate.root().below();
        let listings = krate.listings.borrow().clone();
        let mut found = Vec::new();
        for (_, items) in listings.iter().filter(|(file, _)| file.is(self.file)) {
            self.search(items, &mut found)?;
        }
        Some(found)
    }

    fn is_between(self, first: Span, last: Span) -> bool {
        let (first, last) = (origin::written_at(first), origin::written_at(last));
        (first.start()..last.end()).contains(&self.place)
            && origin::file(first).is_some_and(|file| file.is(self.file))
    }

    fn is_on(self, item: &Item) -> bool {
        let mut attributes = item
            .attributes
            .iter()
            .filter(|attribute| !attribute.is_built_in());
        attributes.any(|attribute| self.is_between(attribute.ends[0], attribute.ends[1]))
    }

    /// Among items that are written in the file, in order.
    fn search(self, items: &[&'static Item], found: &mut Vec<&'static Item>) -> Option<()> {
        let before = items.partition_point(|item| item.start.start() <= self.place);
        let Some(&item) = items[..before]
            .last()
            .filter(|item| item.extent().contains(&self.place))
        else {
            return Some(());
        };
        match item.kind {
            ItemKind::Fn if self.is_on(item) => found.push(item),
            ItemKind::Impl | ItemKind::Trait => self.search(item.written_members(), found)?,
            ItemKind::MacroRules | ItemKind::Expansion => self.search_expansions(item, found)?,
            _ => match item.inner() {
                Some(inner) => self.search(inner.written(), found)?,
                None => self.search_body(item, found)?,
            },
        }
        Some(())
    }

    /// The attribute is in a macro's definition or arguments, and may land anywhere, any number of times.
    fn search_expansions(
        self,
        carrier: &'static Item,
        found: &mut Vec<&'static Item>,
    ) -> Option<()> {
        let items = carrier.module.krate.root().below();
        let mut carriers = Vec::new();
        self.search_all(items, &mut carriers, found)?;
        (!may_be_called_unseen(carriers, items)).then_some(())
    }

    /// Looks through items and their members, and notes the macros whose definitions have the attribute.
    fn search_all(
        self,
        items: &[&'static Item],
        carriers: &mut Vec<String>,
        found: &mut Vec<&'static Item>,
    ) -> Option<()> {
        for &item in items {
            let is_written = std::iter::successors(Some(item), |item| item.owner)
                .all(|own| own.written_by.is_none());
            match item.kind {
                ItemKind::Fn if self.is_on(item) => {
                    found.push(is_plainly_expanded(item).then_some(item)?)
                }
                ItemKind::Impl | ItemKind::Trait => {
                    self.search_all(item.members(), carriers, found)?
                }
                _ if item.inner().is_some() => {}
                ItemKind::Fn if is_written && Part::cut_from(&item.tokens).is_some() => {}
                _ if !self.is_among(&item.tokens) => {}
                ItemKind::MacroRules => carriers.push(item.name.clone()),
                ItemKind::Expansion if stays_in_place(item) => found.push(item),
                ItemKind::Expansion | ItemKind::Mod => return None,
                _ => self.search_body(item, found)?,
            }
        }
        Some(())
    }

    fn is_among(self, trees: &[TokenTree]) -> bool {
        trees.iter().enumerate().any(|(at, tree)| match tree {
            TokenTree::Group(group) => {
                let is_attribute = at > 0 && tree::is_punct(trees.get(at - 1), '#');
                (is_attribute && self.is_between(group.span(), group.span()))
                    || self.is_among(&Vec::from_iter(group.stream()))
            }
            _ => tree::is_punct(Some(tree), '#') && self.is_between(tree.span(), tree.span()),
        })
    }

    /// Looks among the items in the blocks of a function or a constant.
    fn search_body(self, item: &'static Item, found: &mut Vec<&'static Item>) -> Option<()> {
        let mut blocks = Blocks {
            site: self,
            scope: item.module,
            found,
            is_certain: true,
        };
        match item.syntax()? {
            syn::Item::Fn(function) => {
                blocks.visit_block(&body::expand_function(item.module, function).ok()?.block)
            }
            syn::Item::Const(syn::ItemConst { expr, .. })
            | syn::Item::Static(syn::ItemStatic { expr, .. }) => {
                blocks.visit_expr(&body::expand_expr(item.module, expr).ok()?);
            }
            _ => return None,
        }
        blocks.is_certain.then_some(())
    }
}

/// Whether a call that is not expanded, such as one of `paste!`, is taken to leave its functions in its own scope: the
/// crate's own macro wrote it, and it declares nothing but functions.
fn stays_in_place(call: &'static Item) -> bool {
    let declaring = [
        "const",
        "enum",
        "macro_rules",
        "mod",
        "static",
        "struct",
        "trait",
        "type",
        "use",
    ];
    let Some((_, arguments)) = call.call().filter(|_| call.written_by.is_some()) else {
        return false;
    };
    let mut trees = arguments.clone().into_iter();
    !trees.any(|tree| {
        declaring
            .iter()
            .any(|word| tree::is_word(Some(&tree), word))
    }) && !idents(arguments)
        .iter()
        .any(|word| word == "mod" || word == "use")
        && is_plainly_expanded(call)
}

/// Whether one of some macros, or another that calls them, may be called where no items are listed.
fn may_be_called_unseen(mut names: Vec<String>, items: &[&'static Item]) -> bool {
    let mentions = |item: &Item, names: &[String]| {
        idents(item.tokens.clone())
            .iter()
            .any(|word| names.contains(word))
    };
    let is_caller = |item: &&&Item, names: &[String]| {
        item.kind == ItemKind::MacroRules && !names.contains(&item.name) && mentions(item, names)
    };
    if names.is_empty() {
        return false;
    }
    while let Some(caller) = items.iter().find(|item| is_caller(item, &names)) {
        names.push(caller.name.clone());
    }
    let members = items.iter().flat_map(|item| item.members());
    items
        .iter()
        .chain(members)
        .any(|item| match (item.kind, Part::cut_from(&item.tokens)) {
            (ItemKind::MacroRules | ItemKind::Impl | ItemKind::Trait, _) => false,
            (ItemKind::Use, _) => mentions(item, &["as".into()]) && mentions(item, &names),
            _ if item.inner().is_some() => false,
            (_, Some((_, part))) => {
                let has_call = |name: &String| {
                    part.text
                        .split(name)
                        .skip(1)
                        .any(|after| after.trim_start().starts_with('!'))
                };
                names.iter().any(has_call)
            }
            _ => {
                let in_files = |name: &String| {
                    item.possible_files()
                        .iter()
                        .any(|file| file.text.contains(name))
                };
                called(&item.tokens).iter().any(|name| names.contains(name))
                    || names.iter().any(in_files)
            }
        })
}

/// The tokens that rustc hands over do not tell which crate a `$crate` is of, nor what kind a fragment has, and their
/// hygiene would be lost in a macro of the function's own. So none of that may matter.
fn is_plainly_expanded(function: &'static Item) -> bool {
    fn has_fragment(trees: &[TokenTree]) -> bool {
        trees.iter().any(|tree| {
            tree::group(Some(tree), Delimiter::None).is_some()
                || tree::inside(Some(tree)).is_some_and(|inner| has_fragment(&inner))
        })
    }
    fn is_plain(trees: &[TokenTree], function: &'static Item) -> bool {
        (0..trees.len()).all(|at| {
            let (module, word) = (
                function.module,
                tree::word(trees.get(at)).unwrap_or_default(),
            );
            let arguments =
                tree::inside(trees.get(at + 2)).filter(|_| tree::is_punct(trees.get(at + 1), '!'));
            let is_own = || {
                let is_qualified = at > 0 && tree::is_punct(trees.get(at - 1), ':');
                let meaning = module.macro_at(
                    std::slice::from_ref(&word),
                    trees[at].span(),
                    function.macros,
                );
                matches!(meaning, Meaning::Rules(_))
                    || (is_qualified && module.krate.hidden().macros.contains(&word))
            };
            word != "macro_rules"
                && Crate::by_dollar_name(&word).is_none_or(|krate| krate.is(module.krate))
                && !(arguments.is_some_and(|arguments| has_fragment(&arguments)) && is_own())
                && tree::inside(trees.get(at)).is_none_or(|inner| is_plain(&inner, function))
        })
    }
    let is_from_file = origin::file(function.end()).is_some() && !has_fragment(&function.tokens);
    is_from_file || is_plain(&function.tokens, function)
}

/// Looks into each block with items, in an expanded body.
struct Blocks<'a> {
    site: Site,
    scope: &'static Module,
    found: &'a mut Vec<&'static Item>,
    is_certain: bool,
}

impl Blocks<'_> {
    /// Whether a macro that is left as a statement may stand for items.
    fn may_declare(&self, call: &syn::Macro) -> bool {
        let res = self
            .scope
            .resolve(&Module::segments(&call.path), Namespace::Macro);
        let is_modelled = ["log", "prhl", "std", "tracing"]
            .iter()
            .any(|name| res.within(name).is_some());
        !is_modelled && !matches!(res, Res::Ambient(_))
    }
}

/// The macro call that is the whole of a statement.
fn call_in(stmt: &syn::Stmt) -> Option<&syn::Macro> {
    let mut expr = match stmt {
        syn::Stmt::Macro(call) => return Some(&call.mac),
        syn::Stmt::Expr(expr, _) => expr,
        _ => return None,
    };
    while let syn::Expr::Group(syn::ExprGroup { expr: inner, .. })
    | syn::Expr::Paren(syn::ExprParen { expr: inner, .. }) = expr
    {
        expr = inner;
    }
    match expr {
        syn::Expr::Macro(call) => Some(&call.mac),
        _ => None,
    }
}

impl Visit<'_> for Blocks<'_> {
    fn visit_block(&mut self, block: &syn::Block) {
        let mut tokens = TokenStream::new();
        for stmt in &block.stmts {
            match (stmt, call_in(stmt)) {
                (syn::Stmt::Item(item), _) => item.to_tokens(&mut tokens),
                (_, Some(call)) if self.may_declare(call) => tokens.extend(quote::quote!(#call;)),
                _ => {}
            }
        }
        let outer = self.scope;
        if !tokens.is_empty() {
            self.scope = outer.nested(tokens, Textual::Anywhere(outer));
            self.is_certain &= self
                .site
                .search_all(self.scope.below(), &mut Vec::new(), self.found)
                .is_some();
        }
        for stmt in block
            .stmts
            .iter()
            .filter(|stmt| !matches!(stmt, syn::Stmt::Item(_)))
        {
            self.visit_stmt(stmt);
        }
        self.scope = outer;
    }
}
