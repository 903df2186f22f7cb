//! Which macro a call or an attribute means.

use super::krate::Crate;
use super::rules::{self, Fuel, Reason, Rules, Site};
use super::textual::Textual;
use super::{Item, ItemKind, Module, Namespace, Res, foreign};
use crate::source::origin;
use crate::source::tree::{self, is_word};
use crate::tokens::idents;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

pub enum Meaning {
    Rules(&'static Item),
    /// One of these definitions, or something else.
    Doubtful(Vec<&'static Item>),
    Std(String),
    /// A macro that cannot be read.
    Other,
}

impl Module {
    /// The macro that a call means. `start` is the span of its first token.
    pub(super) fn macro_at(
        &'static self,
        path: &[String],
        start: Span,
        macros: Textual,
    ) -> Meaning {
        let [name] = path else {
            return meaning(self.follow(path, Namespace::Macro, true));
        };
        if let Some(krate) = origin::expansion(start).and_then(|expansion| expansion.macros_from) {
            return self.macro_at(&[krate.to_string(), name.clone()], start, macros);
        }
        let written = macros.find(name, false);
        if written.is_complete {
            return only_one(written.definitions);
        }
        let by_path = self.follow(path, Namespace::Macro, true);
        let is_nothing = matches!(&by_path, Res::Ambient(_)) && !foreign::is_std_macro(name);
        if !written.definitions.is_empty() {
            let has_rival = !is_nothing || self.has_unread_macro_use();
            return if has_rival {
                Meaning::Doubtful(written.definitions)
            } else {
                only_one(written.definitions)
            };
        }
        if !is_nothing {
            return meaning(by_path);
        }
        match macros.find(name, true).definitions {
            none if none.is_empty() => Meaning::Other,
            definitions => only_one(definitions),
        }
    }

    /// What the path of a macro call that is not expanded means, wherever in this scope the call is.
    pub(super) fn call_macro(&'static self, path: &[String]) -> Res {
        if let [name] = path {
            let is_defined = match self.outwards().any(|scope| scope.is_unread) {
                true => self.krate.hidden().macros.contains(name),
                false => !Textual::Anywhere(self)
                    .find(name, false)
                    .definitions
                    .is_empty(),
            };
            let may_be_exported = self.krate.may_define_macro(name)
                && self.krate.hidden().exported_in_bodies.contains(name);
            if is_defined || may_be_exported {
                return Res::Unknown;
            }
        }
        match self.follow(path, Namespace::Macro, true) {
            Res::Item(_) => Res::Unknown,
            res => res,
        }
    }

    /// What the path of an attribute or a derive means. No `macro_rules!` can be one.
    pub(super) fn attribute_macro(&'static self, path: &[String]) -> Res {
        match (self.follow(path, Namespace::Macro, true), path) {
            (Res::Item(_), [name]) => Res::Ambient(name.clone()),
            (Res::Foreign(full), [name]) if foreign::is_called_macro(&full) => {
                Res::Ambient(name.clone())
            }
            (res, _) => res,
        }
    }

    fn macro_use_crates(&self) -> Vec<&'static Item> {
        let root = self.krate.root();
        let mut crates = root.lazy.table.borrow().extern_crates.clone();
        crates.retain(|item| item.attributes.iter().any(|own| own.may_be("macro_use")));
        crates
    }

    /// The macro of a name that `#[macro_use] extern crate` brings. That of a later crate hides an earlier one.
    pub(super) fn used_macro(&'static self, name: &str) -> Option<Res> {
        self.krate.root().fill();
        for item in self.macro_use_crates().into_iter().rev() {
            let lists = item.attributes.iter().filter(|own| own.is("macro_use"));
            let lists: Vec<_> = lists.map(|list| idents(list.rest.clone())).collect();
            let is_listed = lists.iter().flatten().any(|own| own == name);
            if !is_listed && !lists.is_empty() && !lists.iter().any(Vec::is_empty) {
                continue;
            }
            let found = match item.extern_crate() {
                Res::Module(root) => root
                    .lookup(name, Namespace::Macro, None)
                    .map(|found| found.settled()),
                Res::Foreign(path)
                    if is_listed || (path == ["prhl"] && foreign::is_prhl_macro(name)) =>
                {
                    Some(Res::Foreign([path, vec![name.into()]].concat()))
                }
                _ => None,
            };
            if let Some(res) = found {
                let may_be_absent = item.has_cfg() || lists.is_empty();
                let has_rival = foreign::is_built_in(name, Namespace::Macro)
                    || self.macro_use_crates().len() > 1;
                return Some(if may_be_absent && has_rival {
                    Res::Unknown
                } else {
                    res
                });
            }
        }
        None
    }

    /// The crates with `#[macro_use]` whose macros are not known, in order.
    fn unread_macro_use(&self) -> Vec<Res> {
        let mut crates: Vec<_> = self
            .macro_use_crates()
            .iter()
            .map(|item| item.extern_crate())
            .collect();
        crates.retain(|res| {
            !matches!(res, Res::Module(_)) && res.within("std").or(res.within("prhl")).is_none()
        });
        crates
    }

    fn has_unread_macro_use(&self) -> bool {
        !self.unread_macro_use().is_empty()
    }

    /// Whether `#[macro_use]` brings in the macros of `log` or `tracing`, after those of any other crate.
    pub fn uses_only_logging_macros(&'static self) -> bool {
        self.krate.root().fill();
        let last = self.unread_macro_use().pop();
        last.is_some_and(|res| res.within("log").or(res.within("tracing")).is_some())
    }
}

fn only_one(definitions: Vec<&'static Item>) -> Meaning {
    match definitions[..] {
        [only] if only.kind == ItemKind::MacroRules && only.is_as_written() => Meaning::Rules(only),
        _ => Meaning::Doubtful(definitions),
    }
}

fn meaning(res: Res) -> Meaning {
    match (&res, res.within("std")) {
        (Res::Item(definition), _) => only_one(vec![definition]),
        (Res::Ambient(name), _) | (_, Some([.., name])) if foreign::is_std_macro(name) => {
            Meaning::Std(name.clone())
        }
        (Res::Unknown, _) => Meaning::Doubtful(Vec::new()),
        _ => Meaning::Other,
    }
}

impl Item {
    /// What a call of this definition, in a module, stands for.
    pub(super) fn apply(
        &self,
        arguments: TokenStream,
        call: Span,
        module: &'static Module,
        is_captured: &dyn Fn(&Ident) -> bool,
        fuel: &Fuel,
    ) -> Result<TokenStream, Reason> {
        let krate = self.module.krate;
        let rules = self.lazy.rules.get_or_init(|| {
            if self.mixes_editions() {
                return Err("whose rules were put together from two editions");
            }
            Rules::new(
                &tree::inside(self.tokens.get(3)).unwrap_or_default(),
                krate.edition,
            )
        });
        let mut exports = self.attributes.iter().filter(|own| own.is("macro_export"));
        let site = Site {
            call,
            edition: krate.edition,
            dollar_crate: &krate.dollar_name,
            has_local_inner_macros: exports
                .any(|own| is_word(own.arguments().first(), "local_inner_macros")),
            is_captured,
            fuel,
        };
        let tokens = rules
            .as_ref()
            .map_err(|reason| *reason)?
            .expand(arguments, &site)?;
        let crosses_editions = (krate.edition == 2015) != (module.edition() == 2015);
        if crosses_editions
            && has_edition_dependent_path(&Vec::from_iter(tokens.clone()), module.krate)
        {
            return Err("whose paths follow the rules of another edition");
        }
        if krate.edition != module.edition()
            && has_edition_dependent_word(&tokens, module.edition())
        {
            return Err("whose closures or iterators follow the rules of another edition");
        }
        Ok(rules::reveal(tokens))
    }
}

impl Item {
    /// Whether another edition's macro wrote this definition around a `:expr` or a `:pat` that it was handed. Those mean
    /// different things in different editions.
    fn mixes_editions(&self) -> bool {
        let is_foreign = |tree: &TokenTree| {
            origin::edition(tree.span()).is_some_and(|own| own != self.module.krate.edition)
        };
        let mut is_handed = false;
        crate::tokens::each_ident(self.tokens.get(3).cloned(), &mut |word| {
            is_handed |=
                (word == "expr" || word == "pat") && origin::edition(word.span()).is_none();
        });
        is_handed && self.tokens.iter().any(is_foreign)
    }
}

/// In 2015, an import or a leading `::` starts at the crate's root. Later it does not, and each token keeps its own rule.
fn has_edition_dependent_path(trees: &[TokenTree], krate: &Crate) -> bool {
    (0..trees.len()).any(|at| {
        if let Some(inner) = tree::inside(trees.get(at)) {
            return has_edition_dependent_path(&inner, krate);
        }
        let edition = || origin::edition(trees[at].span()).unwrap_or(krate.edition);
        let is_import = is_word(trees.get(at), "use");
        let is_global = tree::starts_with_pair(&trees[at..], ':', ':')
            && (at == 0
                || tree::word(trees.get(at - 1)).is_none_or(|word| rules::is_keyword(&word)));
        if !(is_import || is_global) || (edition() == 2015) == (krate.edition == 2015) {
            return false;
        }
        let (path, _) = tree::path(&trees[at + usize::from(is_import)..]);
        let Some(first) = path.iter().find(|segment| !segment.is_empty()) else {
            return is_import;
        };
        let is_anchored = matches!(first.as_str(), "crate" | "self" | "super")
            || Crate::by_dollar_name(first).is_some();
        let table = krate.root().lazy.table.borrow();
        let items = table
            .items
            .get(first.as_str())
            .map_or(&[][..], Vec::as_slice);
        let root_has_it = items.iter().any(|item| item.kind != ItemKind::ExternCrate)
            || table.named_imports.contains_key(first.as_str());
        !is_anchored && (root_has_it || (is_import && foreign::standard(first).is_none()))
    })
}

/// What a `move` closure takes, and what `into_iter` gives on an array or a boxed slice, goes by the token's edition.
fn has_edition_dependent_word(tokens: &TokenStream, edition: u32) -> bool {
    let trees = Vec::from_iter(tokens.clone());
    (0..trees.len()).any(|at| {
        let changes: &[u32] = match &trees[at] {
            TokenTree::Group(group) => return has_edition_dependent_word(&group.stream(), edition),
            TokenTree::Ident(word) if word == "move" => &[2021],
            TokenTree::Ident(word)
                if word == "into_iter" && tree::is_punct(trees[..at].last(), '.') =>
            {
                &[2021, 2024]
            }
            _ => return false,
        };
        let written = origin::edition(trees[at].span()).unwrap_or(edition);
        changes
            .iter()
            .any(|&change| (written < change) != (edition < change))
    })
}
