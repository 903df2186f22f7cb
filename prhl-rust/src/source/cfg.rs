//! Evaluates `cfg` conditions. One that can go either way, or that is not understood, has no answer.

use super::{Attribute, invocation, tree};
use proc_macro2::TokenTree;

/// A name, and perhaps a value, as in `feature = "std"`.
pub type Setting = (String, Option<String>);

/// The settings that one crate is compiled with, besides those of the target.
#[derive(Default, Hash)]
pub struct Config {
    settings: Vec<Setting>,
    is_of_dependency: bool,
}

/// One proof covers debug and release builds, which differ in these.
const EITHER_WAY: &[&str] = &["debug_assertions", "overflow_checks", "ub_checks"];
/// Common names that rustc never sets by itself, so that it need not be asked.
const NEVER_BUILT_IN: &[&str] = &["clippy", "doc", "docsrs", "doctest", "feature", "test"];

/// What a `-C` flag can change. `cargo rustc` gives its flags to one crate, and not to that crate's dependencies.
const BY_FLAG: &[(&str, &str)] = &[
    ("panic", "panic"),
    ("target_feature", "target-cpu"),
    ("target_feature", "target-feature"),
];

/// Reads a setting as `--cfg` takes it and `--print cfg` gives it.
pub fn setting(text: &str) -> Option<Setting> {
    setting_in(&tree::flatten(text.parse().ok()?))
}

fn setting_in(trees: &[TokenTree]) -> Option<Setting> {
    let name = tree::word(trees.first())?;
    match trees {
        [_] => Some((name, None)),
        [_, equals, value] if tree::is_punct(Some(equals), '=') => {
            Some((name, Some(tree::string(Some(value))?)))
        }
        _ => None,
    }
}

impl Config {
    pub fn new(settings: impl IntoIterator<Item = impl AsRef<str>>) -> Config {
        let texts = settings.into_iter();
        Config {
            settings: texts.filter_map(|text| setting(text.as_ref())).collect(),
            is_of_dependency: false,
        }
    }

    pub fn of_dependency(settings: Vec<String>) -> Config {
        Config {
            is_of_dependency: true,
            ..Config::new(settings)
        }
    }

    /// Whether the one condition among these trees holds.
    pub fn holds(&self, trees: &[TokenTree]) -> Option<bool> {
        let [condition] = tree::entries(trees).collect::<Vec<_>>()[..] else {
            return None;
        };
        if let [operator, operands] = condition {
            let operands = tree::inside(Some(operands))?;
            return match tree::word(Some(operator))?.as_str() {
                "not" => self.holds(&operands).map(|holds| !holds),
                "all" => self.any_is(false, &operands).map(|fails| !fails),
                "any" => self.any_is(true, &operands),
                _ => None,
            };
        }
        match condition {
            [only] if tree::is_word(Some(only), "true") => Some(true),
            [only] if tree::is_word(Some(only), "false") => Some(false),
            _ => self.is_set(&setting_in(condition)?),
        }
    }

    fn any_is(&self, wanted: bool, conditions: &[TokenTree]) -> Option<bool> {
        let mut answer = Some(false);
        for condition in tree::entries(conditions) {
            match self.holds(condition) {
                Some(holds) if holds == wanted => return Some(true),
                Some(_) => {}
                None => answer = None,
            }
        }
        answer
    }

    fn is_set(&self, setting: &Setting) -> Option<bool> {
        let name = setting.0.as_str();
        let is_changed =
            |&(own, flag): &(&str, &str)| own == name && invocation().has_codegen_flag(flag);
        if EITHER_WAY.contains(&name) || (self.is_of_dependency && BY_FLAG.iter().any(is_changed)) {
            None
        } else if self.settings.contains(setting) {
            Some(true)
        } else if NEVER_BUILT_IN.contains(&name) {
            Some(false)
        } else {
            Some(invocation().target_settings()?.contains(setting))
        }
    }

    /// The attributes after `cfg_attr` is applied, less each `cfg` that holds. `None` if they remove their item.
    pub fn apply(&self, attributes: Vec<Attribute>) -> Option<Vec<Attribute>> {
        let mut kept = Vec::new();
        for attribute in attributes {
            if attribute.is("cfg") {
                match self.holds(&attribute.arguments()) {
                    Some(true) => {}
                    Some(false) => return None,
                    None => kept.push(attribute),
                }
            } else if attribute.is("cfg_attr") {
                let arguments = attribute.arguments();
                match self.holds(tree::entries(&arguments).next().unwrap_or_default()) {
                    Some(true) => kept.extend(self.apply(attribute.conditional())?),
                    Some(false) => {}
                    None => kept.push(attribute),
                }
            } else {
                kept.push(attribute);
            }
        }
        Some(kept)
    }
}
