//! What a crate may have out of sight: inside bodies, in macro calls that are not expanded, and in unread modules.

use super::krate::Crate;
use super::macros::Meaning;
use super::unread::{Unread, called};
use super::{Item, ItemKind, Module};
use crate::source::Part;
use crate::source::tree::{self, is_punct, is_word, word};
use crate::tokens::idents;
use proc_macro2::{Delimiter, TokenTree};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Hidden {
    /// The names of the traits that an impl which is out of sight may be of, and of its members.
    of_impls: HashSet<String>,
    /// The names that the members of a trait which is out of sight may have.
    of_traits: HashSet<String>,
    /// Whether a file of which nothing is known may have impls, and whether it may have traits that others can import.
    is_anything: bool,
    has_lost_file: bool,
    /// The names of all its macros, and of all its constants and unit structs.
    pub macros: HashSet<String>,
    pub constants: HashSet<String>,
    pub exported_in_bodies: HashSet<String>,
}

/// The words that make a body count for its whole crate.
pub struct Triggers {
    /// The words in the definitions of each of the crate's macros.
    words: HashMap<String, HashSet<String>>,
    /// Those that may write an impl or export a macro, themselves or through others.
    macros: HashSet<String>,
    /// Those whose definitions call `include!`.
    including: HashSet<String>,
}

impl Triggers {
    pub fn of(krate: &'static Crate) -> Triggers {
        let mut words: HashMap<String, HashSet<String>> = HashMap::new();
        let mut including = HashSet::new();
        for item in krate.root().below() {
            if item.kind == ItemKind::MacroRules {
                words
                    .entry(item.name.clone())
                    .or_default()
                    .extend(idents(item.tokens.clone()));
                if called(&item.tokens).iter().any(|name| name == "include") {
                    including.insert(item.name.clone());
                }
            }
        }
        for (name, original) in renames(krate) {
            if words.contains_key(&original) {
                words.entry(name).or_default().insert(original);
            }
        }
        let mut macros = HashSet::new();
        let mut pending = vec!["impl", "include", "macro_export"];
        while let Some(word) = pending.pop() {
            for (name, own) in &words {
                if own.contains(word) && macros.insert(name.clone()) {
                    pending.push(name);
                }
            }
        }
        Triggers {
            words,
            macros,
            including,
        }
    }

    /// Whether some text may have an impl, a module or a macro's definition in it.
    pub fn are_in(&self, text: &str) -> bool {
        // Other spellings of a name are the same name.
        let has = |name: &String| text.contains(name) || !name.is_ascii();
        text.contains("impl")
            || text.contains("macro_rules")
            || (text.contains("include") && text.contains('!'))
            || (text.contains('#') && text.contains("path") && text.contains("mod"))
            || (text.contains('!') && self.macros.iter().any(has))
    }
}

/// Each name that an import gives to something of another name, and that name.
fn renames(krate: &'static Crate) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for item in krate
        .root()
        .below()
        .iter()
        .filter(|item| item.kind == ItemKind::Use)
    {
        add_renames(&item.tokens, &mut found);
    }
    found
}

fn add_renames(trees: &[TokenTree], found: &mut Vec<(String, String)>) {
    for (at, tree) in trees.iter().enumerate() {
        if let Some(inner) = tree::inside(Some(tree)) {
            add_renames(&inner, found);
        } else if at > 0 && is_word(Some(tree), "as") {
            found.extend(word(trees.get(at + 1)).zip(word(trees.get(at - 1))));
        }
    }
}

impl Crate {
    pub fn hidden(&'static self) -> &'static Hidden {
        self.hidden.get_or_init(|| {
            let mut scan = Scan {
                hidden: Hidden::default(),
                triggers: Triggers::of(self),
                renames: renames(self),
                item: None,
            };
            for item in self.root().below().iter().filter(|_| !self.is_library()) {
                scan.item(item);
            }
            scan.finish()
        })
    }
}

struct Scan {
    hidden: Hidden,
    triggers: Triggers,
    renames: Vec<(String, String)>,
    /// The item that is being scanned, unless that is inside a file which it includes.
    item: Option<&'static Item>,
}

impl Scan {
    fn item(&mut self, item: &'static Item) {
        self.item = Some(item);
        if item.kind == ItemKind::Const || (item.kind == ItemKind::Struct && !item.has_body()) {
            self.hidden.constants.insert(item.name.clone());
        }
        if matches!(item.kind, ItemKind::Fn | ItemKind::Impl | ItemKind::Trait) {
            self.header(&item.tokens[..item.tokens.len() - 1]);
        } else if let Some((hole, _)) = Part::cut_from(&item.tokens) {
            self.header(&item.tokens[..hole]);
        }
        match item.kind {
            ItemKind::MacroRules => drop(self.hidden.macros.insert(item.name.clone())),
            ItemKind::Impl | ItemKind::Trait => {
                for member in item.members() {
                    self.item(member);
                }
            }
            // The members that it stands for are the business of whoever asks for its owner's.
            ItemKind::Expansion if item.owner.is_some() => self.body(&item.tokens),
            ItemKind::Expansion if item.is_statement() => self.body(&item.tokens),
            ItemKind::Expansion => self.unread(&Unread::of(item)),
            _ if item.inner().is_some() => {}
            ItemKind::Mod => self.unread(&Unread::of_module(item)),
            _ => match Part::cut_from(&item.tokens) {
                Some((_, part)) if self.triggers.are_in(part.text) => match part.text.parse() {
                    Ok(tokens) => self.body(&tree::flatten(tokens)),
                    Err(_) => self.hidden.is_anything = true,
                },
                Some(_) => {}

                None if item.kind == ItemKind::Fn => {
                    self.body(&item.tokens[item.tokens.len() - 1..])
                }
                None => self.body(&item.tokens),
            },
        }
    }

    fn unread(&mut self, unread: &Unread) {
        let hidden = &mut self.hidden;
        hidden.is_anything |= unread.is_anything;
        hidden.has_lost_file |= unread.is_anything;
        hidden.constants.extend(unread.constants().cloned());
        hidden.of_impls.extend(unread.words.iter().cloned());
        if unread.words.contains("trait") {
            hidden.of_traits.extend(unread.words.iter().cloned());
        }
        if unread.words.contains("macro_rules") {
            hidden.macros.extend(unread.words.iter().cloned());
        }
    }

    /// A type can have a block in it, as the length of an array.
    fn header(&mut self, trees: &[TokenTree]) {
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else {
                continue;
            };
            let inner = Vec::from_iter(group.stream());
            if at > 1 && is_punct(trees.get(at - 1), '!') {
                self.body(&trees[at - 2..=at]);
            } else if group.delimiter() == Delimiter::Brace {
                self.body(&inner);
            } else {
                self.header(&inner);
            }
        }
    }

    /// Whether the call of a macro may stand for an impl, by its definition or by what it is handed.
    fn may_implement(&self, name: &str, arguments: Option<&TokenTree>) -> bool {
        let is_handed = |word: &String| word == "impl" || self.triggers.macros.contains(word);
        self.triggers.macros.contains(name)
            || (self.triggers.words.contains_key(name)
                && idents(arguments.cloned()).iter().any(is_handed))
    }

    /// Looks for impls among the tokens of a body.
    fn body(&mut self, trees: &[TokenTree]) {
        for (at, tree) in trees.iter().enumerate() {
            let rest = &trees[at + 1..];
            let name = match tree {
                TokenTree::Group(group) => {
                    self.body(&Vec::from_iter(group.stream()));
                    continue;
                }
                TokenTree::Ident(ident) => crate::tokens::name(ident),
                _ => continue,
            };
            match name.as_str() {
                "impl" => self.implementation(rest),
                "use" => self.import(until_semicolon(rest), trees),
                "macro_rules" => self.definition(trees, at),
                "include" if is_punct(rest.first(), '!') => self.include(rest.get(1)),
                // The file is not read.
                "mod" if is_punct(rest.get(1), ';') => self.hidden.is_anything = true,
                _ if is_punct(rest.first(), '!') && self.may_implement(&name, rest.get(1)) => {
                    self.call(name, rest.get(1));
                }
                _ => {}
            }
        }
    }

    /// Scans the file that a body includes.
    fn include(&mut self, arguments: Option<&TokenTree>) {
        let item = self.item.take();
        let file = item
            .zip(tree::inside(arguments))
            .and_then(|(item, arguments)| item.included_file(&arguments));
        match file.and_then(|file| file.text.parse().ok()) {
            Some(tokens) => self.body(&tree::flatten(tokens)),
            None => self.hidden.is_anything = true,
        }
        self.item = item;
    }

    /// A macro that a block imports under another name may be called with any of that block's words.
    fn import(&mut self, trees: &[TokenTree], block: &[TokenTree]) {
        let known = self.renames.len();
        add_renames(trees, &mut self.renames);
        let is_macro =
            |(_, original): &(String, String)| self.triggers.words.contains_key(original);
        if self.renames[known..].iter().any(is_macro) {
            self.add_with_definitions(idents(block.to_vec()));
        }
    }

    /// `trees` follow an `impl`, which may also be that of a type.
    fn implementation(&mut self, trees: &[TokenTree]) {
        let header = until_semicolon(trees);
        if header.iter().any(|tree| is_word(Some(tree), "for")) {
            let end = header.iter().position(|tree| is_word(Some(tree), "for"));
            let has_binder = end.is_some_and(|end| is_punct(header.get(end + 1), '<'));
            let words = header[..end.filter(|_| !has_binder).unwrap_or(header.len())].iter();
            self.hidden
                .of_impls
                .extend(words.filter_map(|tree| word(Some(tree))));
        }
        let is_body = |&at: &usize| {
            let is_argument =
                is_punct(header.get(at + 1), '>') || is_punct(header.get(at + 1), ',');
            let is_of_a_macro = at > 1
                && is_punct(header.get(at - 1), '!')
                && word(header.get(at - 2)).is_some_and(|name| name != "for" && name != "impl");
            tree::group(header.get(at), Delimiter::Brace).is_some()
                && !is_argument
                && !is_of_a_macro
        };
        let body = (0..header.len())
            .find(is_body)
            .and_then(|at| tree::inside(header.get(at)));
        let body = body.unwrap_or_default();
        for (at, tree) in body.iter().enumerate() {
            if ["const", "fn", "type"]
                .iter()
                .any(|keyword| is_word(Some(tree), keyword))
            {
                self.hidden.of_impls.extend(word(body.get(at + 1)));
            } else if let Some(name) = word(Some(tree))
                && is_punct(body.get(at + 1), '!')
            {
                self.call(name, body.get(at + 2));
            }
        }
    }

    /// A macro that is defined in a body may make an impl of any of the words around it.
    fn definition(&mut self, block: &[TokenTree], at: usize) {
        let words = idents(block.to_vec());
        let name = word(block.get(at + 2));
        if words.iter().any(|word| word == "macro_export") {
            self.hidden.exported_in_bodies.extend(name.clone());
            // Its calls in other bodies are not looked for.
            self.hidden.is_anything |= words
                .iter()
                .any(|word| word == "impl" || self.triggers.macros.contains(word));
        }
        self.hidden.macros.extend(name);
        if words
            .iter()
            .any(|word| word == "impl" || self.triggers.macros.contains(word))
        {
            self.add_with_definitions(words);
        }
    }

    fn call(&mut self, name: String, arguments: Option<&TokenTree>) {
        let mut words = idents(arguments.cloned());
        words.push(name);
        self.add_with_definitions(words);
    }

    /// Notes some words, and those in the definitions of the macros among them.
    fn add_with_definitions(&mut self, mut pending: Vec<String>) {
        let mut seen = HashSet::new();
        while let Some(word) = pending.pop() {
            if seen.insert(word.clone()) {
                pending.extend(
                    self.triggers
                        .words
                        .get(&word)
                        .into_iter()
                        .flatten()
                        .cloned(),
                );
            }
        }
        let includes = |name: &String| self.triggers.including.contains(name);
        self.hidden.is_anything |= seen.iter().any(includes);
        if seen.contains("macro_export") {
            self.hidden.exported_in_bodies.extend(seen.iter().cloned());
        }
        self.hidden.of_impls.extend(seen);
    }

    /// An impl may call its trait by another name.
    fn finish(mut self) -> Hidden {
        self.hidden.is_anything |= self
            .renames
            .iter()
            .any(|(_, original)| original == "include");
        let names = &mut self.hidden.of_impls;
        while let Some(at) = self
            .renames
            .iter()
            .position(|(name, _)| names.contains(name))
        {
            names.insert(self.renames.swap_remove(at).1);
        }
        self.hidden
    }
}

impl Item {
    /// Whether it is no item at all, but code in the block of an unnamed constant.
    fn is_statement(&'static self) -> bool {
        let Some((path, _)) = self.call() else {
            return self.module.is_block && !self.header_mentions("extern");
        };
        let meaning = self
            .module
            .macro_at(&path, self.tokens[0].span(), self.macros);
        matches!(meaning, Meaning::Std(name) if !matches!(name.as_str(), "cfg_select" | "include" | "thread_local"))
    }
}

fn until_semicolon(trees: &[TokenTree]) -> &[TokenTree] {
    trees
        .split(|tree| is_punct(Some(tree), ';'))
        .next()
        .unwrap_or_default()
}

impl Module {
    /// What is known of the calls in the blocks around that are not expanded.
    fn unread_in_blocks(&'static self) -> Vec<&'static Unread> {
        let mut found = Vec::new();
        for block in self.outwards().filter(|scope| scope.is_block) {
            block.fill();
            found.extend(&block.lazy.table.borrow().unread);
        }
        found
    }

    /// Whether an impl that [`Module::impls`] does not list may be of a trait of this name, or have a member of it.
    pub fn may_hide_impl(&'static self, name: &str) -> bool {
        let hidden = self.krate.hidden();
        hidden.is_anything
            || hidden.of_impls.contains(name)
            || self
                .unread_in_blocks()
                .iter()
                .any(|call| call.words.contains(name))
    }

    /// Whether a trait of the crate's that is not seen may have a member of this name.
    pub fn may_hide_trait(&'static self, member: &str) -> bool {
        let has_it = |call: &&Unread| call.words.contains("trait") && call.words.contains(member);
        let hidden = self.krate.hidden();
        hidden.has_lost_file
            || hidden.of_traits.contains(member)
            || self.unread_in_blocks().iter().any(has_it)
    }
}
