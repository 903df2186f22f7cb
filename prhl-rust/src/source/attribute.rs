//! Attributes, and which of them leave an item as it is written.

use super::tree;
use proc_macro2::{Span, TokenStream, TokenTree};

/// An attribute, split into its path and what follows that.
#[derive(Clone)]
pub struct Attribute {
    /// The last segment of the path.
    pub name: String,
    pub path: Vec<String>,
    pub rest: TokenStream,
    /// Its `#` and its brackets. Those of a `cfg_attr` stand for all the attributes in it.
    pub ends: [Span; 2],
}

/// The built-in attributes. rustc lets no macro take their names.
const BUILT_IN: &[&str] = &[
    "allow",
    "automatically_derived",
    "cfg",
    "cold",
    "collapse_debuginfo",
    "debugger_visualizer",
    "deny",
    "deprecated",
    "doc",
    "expect",
    "export_name",
    "forbid",
    "ignore",
    "inline",
    "link",
    "link_name",
    "link_section",
    "macro_export",
    "macro_use",
    "must_use",
    "no_implicit_prelude",
    "no_link",
    "no_mangle",
    "non_exhaustive",
    "path",
    "repr",
    "should_panic",
    "target_feature",
    "track_caller",
    "unsafe",
    "used",
    "warn",
];

impl Attribute {
    pub fn of(written: &syn::Attribute) -> Attribute {
        Attribute::new(quote::ToTokens::to_token_stream(&written.meta))
    }

    /// From what stands between the brackets.
    pub fn new(tokens: TokenStream) -> Attribute {
        let trees = tree::flatten(tokens);
        let (path, length) = tree::path(&trees);
        Attribute {
            name: path.last().cloned().unwrap_or_default(),
            path,
            rest: tree::stream(&trees[length..]),
            ends: [Span::call_site(); 2],
        }
    }

    /// Whether its whole path is this word.
    pub fn is(&self, name: &str) -> bool {
        self.path.len() == 1 && self.name == name
    }

    /// What is in its parentheses.
    pub fn arguments(&self) -> Vec<TokenTree> {
        tree::inside(self.rest.clone().into_iter().next().as_ref()).unwrap_or_default()
    }

    /// The string after its `=`.
    pub fn value(&self) -> Option<String> {
        tree::string(self.rest.clone().into_iter().nth(1).as_ref())
    }

    /// The attributes that a `cfg_attr` may turn on.
    pub fn conditional(&self) -> Vec<Attribute> {
        if !self.is("cfg_attr") {
            return Vec::new();
        }
        let inner = |entry| Attribute {
            ends: self.ends,
            ..Attribute::new(tree::stream(entry))
        };
        let arguments = self.arguments();
        tree::entries(&arguments).skip(1).map(inner).collect()
    }

    /// Whether it is the attribute of this name, or a `cfg_attr` that may turn that on.
    pub fn may_be(&self, name: &str) -> bool {
        self.is(name) || self.conditional().iter().any(|inner| inner.may_be(name))
    }

    pub fn is_built_in(&self) -> bool {
        self.path.len() == 1 && BUILT_IN.contains(&self.name.as_str())
    }

    /// Whether, going by its name, it is no macro that could rewrite its item. It may still remove it.
    pub fn is_inert(&self) -> bool {
        match self.path.as_slice() {
            [only] if only == "cfg_attr" => self.conditional().iter().all(Attribute::is_inert),
            [only] => self.is_built_in() || only == "derive" || only == "test",
            [tool, ..] => ["clippy", "diagnostic", "rustfmt"].contains(&tool.as_str()),
            [] => false,
        }
    }

    /// Whether it may remove its item. An import can give `test` another meaning, so that is never applied.
    pub fn is_cfg(&self) -> bool {
        self.may_be("cfg") || self.may_be("test")
    }
}
