//! Generated code as a tree, so that parts of it can be cut away when a failure is reduced.

use super::grammar::Rule;
use std::collections::BTreeSet;

#[derive(Clone)]
pub enum Tree {
    Text(String),
    Sequence(Vec<Tree>),
    /// They move out to the module.
    Items(Box<Tree>),
    /// A path for `pure(..)`.
    Promise(String),
    /// One use of a rule.
    Branch {
        number: usize,
        rule: &'static Rule,
        /// What can stand in its place, if anything.
        stump: Option<String>,
        inside: Box<Tree>,
    },
}

/// What is left of a tree, as text.
#[derive(Default)]
pub struct Written {
    pub code: String,
    pub items: String,
    pub promises: BTreeSet<String>,
    pub rules: BTreeSet<&'static Rule>,
    /// The numbers of the branches that could still be cut, outermost first.
    pub branches: Vec<usize>,
}

impl Tree {
    pub fn text(text: impl Into<String>) -> Tree {
        Tree::Text(text.into())
    }

    pub fn write(&self, cut: &BTreeSet<usize>, written: &mut Written) {
        match self {
            Tree::Text(text) => written.code += text,
            Tree::Sequence(trees) => trees.iter().for_each(|tree| tree.write(cut, written)),
            Tree::Items(items) => {
                // Those that they need come first, since a macro must stand above its uses.
                let around = std::mem::take(&mut written.code);
                items.write(cut, written);
                written.items += &std::mem::replace(&mut written.code, around);
                written.items += " ";
            }
            Tree::Promise(path) => {
                written.promises.insert(path.clone());
            }
            Tree::Branch {
                number,
                stump: Some(stump),
                ..
            } if cut.contains(number) => written.code += stump,
            Tree::Branch {
                number,
                rule,
                stump,
                inside,
            } => {
                if stump.is_some() && !written.branches.contains(number) {
                    written.branches.push(*number);
                }
                written.rules.insert(rule);
                inside.write(cut, written);
            }
        }
    }
}
