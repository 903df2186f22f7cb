//! What an item's attributes may do to it.

use super::{Attribute, Item, ItemKind, Module, Namespace, Res, foreign, import};
use crate::source::tree::{self, is_punct, is_word};
use proc_macro2::{Delimiter, TokenTree};

/// What a name in `#[derive(..)]` stands for.
#[derive(PartialEq)]
pub(super) enum Derive {
    Standard(String),
    Thiserror,
    Unknown,
}

impl Item {
    /// Whether no attribute can have rewritten it.
    pub fn is_as_written(&self) -> bool {
        if self.in_library() {
            return true;
        }
        if let Some(&known) = self.lazy.is_as_written.get() {
            return known;
        }
        // The path of an attribute may lead back to its own item.
        if self.lazy.is_in_question.replace(true) {
            import::note_unfinished();
            return false;
        }
        let (gaps, mut follows_derive) = (import::gaps(), false);
        let mut attributes = self.attributes.iter();
        let is_as_written = attributes
            .all(|attribute| self.is_left_alone_by(attribute, &mut follows_derive))
            && self.owner.is_none_or(Item::is_as_written);
        self.lazy.is_in_question.set(false);
        if import::gaps() == gaps {
            self.lazy.is_as_written.get_or_init(|| is_as_written);
        }
        is_as_written
    }

    /// After a `derive` that is not std's, a single word that nothing here declares is that derive's helper.
    fn is_left_alone_by(&self, attribute: &Attribute, follows_derive: &mut bool) -> bool {
        if attribute.is("cfg_attr") {
            let inner = attribute.conditional();
            return inner
                .iter()
                .all(|inner| self.is_left_alone_by(inner, follows_derive));
        }
        *follows_derive |= attribute.is("derive") && self.lists_foreign_derive(attribute);
        self.module.is_inert(attribute)
            || self.module.is_spec(attribute)
            || (*follows_derive && self.is_helper(attribute))
    }

    fn is_helper(&self, attribute: &Attribute) -> bool {
        attribute.path.len() == 1
            && matches!(
                self.module.attribute_macro(&attribute.path),
                Res::Ambient(_)
            )
    }

    /// Whether it is compiled just as it is written, in each configuration that a proof covers.
    pub fn is_certain(&self) -> bool {
        let may_vary = |attribute: &Attribute| {
            attribute.is_cfg() || (attribute.is("cfg_attr") && attribute.may_be("repr"))
        };
        !self.attributes.iter().any(may_vary)
            && !self.has_uncertain_part()
            && self.is_as_written()
            && self.owner.is_none_or(Item::is_certain)
            && self.module.is_certain()
    }

    /// Whether a field, a variant or a parameter is under a `cfg` that may go either way.
    fn has_uncertain_part(&self) -> bool {
        let end = match self.kind {
            ItemKind::Struct | ItemKind::Enum => self.tokens.len(),
            ItemKind::Fn | ItemKind::Impl | ItemKind::Trait | ItemKind::Alias => {
                self.tokens.len() - 1
            }
            _ => 0,
        };
        self.has_uncertain_attribute(&self.tokens[..end])
    }

    fn has_uncertain_attribute(&self, trees: &[TokenTree]) -> bool {
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else {
                continue;
            };
            let is_uncertain = if at > 0 && is_punct(trees.get(at - 1), '#') {
                let config = self.module.krate.config();
                let kept = config.apply(vec![Attribute::new(group.stream())]);
                kept.is_some_and(|kept| kept.iter().any(Attribute::is_cfg))
            } else {
                self.has_uncertain_attribute(&Vec::from_iter(group.stream()))
            };
            if is_uncertain {
                return true;
            }
        }
        false
    }

    /// Whether it derives the standard trait of this name, in every configuration.
    pub fn derives(&self, name: &str) -> bool {
        self.derived()
            .iter()
            .any(|own| matches!(own, Derive::Standard(own) if own == name))
    }

    pub(super) fn derives_thiserror(&self) -> bool {
        self.derived().contains(&Derive::Thiserror)
    }

    /// What it derives in every configuration.
    fn derived(&self) -> &[Derive] {
        self.lazy.derived.get_or_init(|| {
            let lists = self
                .attributes
                .iter()
                .filter(|attribute| attribute.is("derive"));
            let paths = lists.flat_map(derived_paths);
            paths.map(|path| self.derive_at(&path)).collect()
        })
    }

    /// Whether it may have a derive that is not std's, or one that only some configurations have.
    pub fn has_foreign_derive(&self) -> bool {
        self.derives_thiserror() || self.has_unknown_derive()
    }

    /// The same, but not for thiserror's, which implements only traits of std's.
    pub fn has_unknown_derive(&self) -> bool {
        let is_conditional =
            |attribute: &Attribute| attribute.is("cfg_attr") && attribute.may_be("derive");
        self.derived().contains(&Derive::Unknown) || self.attributes.iter().any(is_conditional)
    }

    fn lists_foreign_derive(&self, list: &Attribute) -> bool {
        derived_paths(list)
            .iter()
            .any(|path| !matches!(self.derive_at(path), Derive::Standard(_)))
    }

    fn derive_at(&self, path: &[String]) -> Derive {
        let res = self.module.attribute_macro(path);
        if res
            .within("thiserror")
            .is_some_and(|rest| rest == ["Error"])
            && self.module.depends_on_genuine("thiserror")
        {
            return Derive::Thiserror;
        }
        let name = match &res {
            Res::Ambient(name) => Some(name),
            _ => res.within("std").and_then(<[String]>::last),
        };
        match name {
            Some(name) if foreign::is_derive(name) => Derive::Standard(name.clone()),
            _ => Derive::Unknown,
        }
    }
}

fn derived_paths(list: &Attribute) -> Vec<Vec<String>> {
    let arguments = list.arguments();
    tree::entries(&arguments)
        .map(|entry| tree::path(entry).0)
        .collect()
}

impl Module {
    /// Whether an attribute leaves the meaning of its item as it is. It may still remove the item.
    pub fn is_inert(&'static self, attribute: &Attribute) -> bool {
        if attribute.is_built_in() {
            return true;
        }
        if attribute.is("cfg_attr") {
            return attribute
                .conditional()
                .iter()
                .all(|inner| self.is_inert(inner));
        }
        if !attribute.is_inert() {
            return self.is_instrument(attribute);
        }
        // An import may have taken the name of `test`, `derive` or a tool.
        let first = &attribute.path[0];
        let namespace = match attribute.path.len() {
            1 => Namespace::Macro,
            _ => Namespace::Type,
        };
        match self.declared_around(first, namespace) {
            None => true,
            Some(Res::Item(item)) => item.kind == ItemKind::MacroRules,
            Some(res) => res
                .within("std")
                .is_some_and(|rest| rest.last() == Some(first)),
        }
    }

    pub fn is_spec(&'static self, attribute: &Attribute) -> bool {
        if attribute.is_built_in() {
            return false;
        }
        match self.attribute_macro(&attribute.path) {
            Res::Ambient(name) => name == "reverse_spec",
            res => res
                .within("prhl")
                .is_some_and(|rest| rest == ["reverse_spec"]),
        }
    }

    /// Whether it is tracing's `#[instrument]`, with no argument that could run any code but formatting.
    fn is_instrument(&'static self, attribute: &Attribute) -> bool {
        let res = self.attribute_macro(&attribute.path);
        let is_named_so = res
            .within("tracing")
            .is_some_and(|rest| rest == ["instrument"]);
        is_named_so
            && only_reads(&attribute.arguments(), true)
            && self.depends_on_genuine("tracing")
    }

    fn depends_on_genuine(&self, name: &str) -> bool {
        let dependency = self.krate.extern_named(name);
        dependency.is_some_and(|own| own.name == name && foreign::is_genuine(&own) == Some(true))
    }
}

/// Whether the arguments of `#[instrument]` are names, fields and literals. `skip(..)` and its kin stand at the top.
fn only_reads(arguments: &[TokenTree], is_top: bool) -> bool {
    tree::entries(arguments).all(|entry| match entry {
        [TokenTree::Ident(_), TokenTree::Group(list)] if is_top => {
            list.delimiter() == Delimiter::Parenthesis
                && only_reads(&Vec::from_iter(list.stream()), false)
        }
        _ => {
            let mut sides = entry.splitn(2, |tree| is_punct(Some(tree), '='));
            sides.all(|side| match side {
                [sigil, rest @ ..] if is_punct(Some(sigil), '%') || is_punct(Some(sigil), '?') => {
                    is_place(rest)
                }
                _ => is_place(side),
            })
        }
    })
}

fn is_place(trees: &[TokenTree]) -> bool {
    trees.iter().all(|tree| match tree {
        TokenTree::Group(_) => false,
        TokenTree::Ident(_) => !["await", "break", "continue", "return"]
            .iter()
            .any(|word| is_word(Some(tree), word)),
        TokenTree::Literal(_) => true,
        TokenTree::Punct(punct) => matches!(punct.as_char(), '.' | ':' | '&' | '*'),
    })
}
