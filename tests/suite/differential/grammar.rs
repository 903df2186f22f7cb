//! The rules that modules are written from. Each file in `grammar/` is a topic.
//!
//! A line `== sort` starts the rules for a sort: a type, `statement`, or a piece that other rules share. A rule is a line
//! of Rust, with the indented lines below it, in this notation:
//!
//! | Notation | Meaning |
//! |---|---|
//! | `«sort»` | A hole. In `«sort x y»`, `x` and `y` are the `$1` and `$2` of the rule that fills it. |
//! | `«sort; mut p: u8»` | A hole with more variables in scope. Any place can be a variable's name. |
//! | `«reading sort»`, `«moved sort»`, `«fixed sort»` | A hole in a closure. See [`Capture`](super::scope::Capture). |
//! | `«block»`, `«body»` | Some statements, and some statements that end in a `u8`. |
//! | `«lit T»` | A literal with no suffix. |
//! | `«var sort»`, `«=sort»`, `«lend sort»` | A variable, a mutable one, and a mutable one that later holes do not see. |
//! | `«promise path»` | Adds `pure(path)` to the spec. It must be true. |
//! | `¤` | One mutable `u8`, the same throughout the rule, that no hole sees. |
//! | `⟨x¦y⟩` | One of these. All the choices that start with the same digit, as in `⟨1:x¦y⟩`, go the same way. |
//! | `⟦items⟧` | Items that move out to the module. |
//! | `⇒ v§: T` | The variables that a statement leaves in scope. |
//! | `T`, `U` | Two integer types. |
//! | `§` | A number that is the same throughout one use of a rule, and makes its names unique. |

use crate::support::ROOT;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

/// The topic that every module has.
pub const BASE: &str = "scalars";

/// Some are listed twice, to be drawn more often.
pub const INTEGERS: &[&str] = &[
    "u8", "u8", "u8", "i8", "i8", "u16", "i16", "u32", "i32", "i32", "u64", "i64", "usize",
    "isize", "u128", "i128",
];

pub static GRAMMAR: LazyLock<Grammar> = LazyLock::new(Grammar::read);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule {
    pub topic: String,
    pub text: String,
}

#[derive(Default)]
pub struct Grammar {
    /// All but [`BASE`].
    pub topics: Vec<String>,
    by_sort: BTreeMap<String, Vec<Rule>>,
}

impl Grammar {
    fn read() -> Grammar {
        let folder = Path::new(ROOT).join("tests/suite/differential/grammar");
        let entries = std::fs::read_dir(folder).unwrap();
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let mut grammar = Grammar::default();
        for path in paths {
            let topic = path.file_stem().unwrap().to_str().unwrap();
            grammar.add(topic, &std::fs::read_to_string(&path).unwrap());
        }
        grammar
    }

    fn add(&mut self, topic: &str, text: &str) {
        if topic != BASE {
            self.topics.push(topic.into());
        }
        let text = text.replace("\n    ", " ");
        let mut sort = "";
        for line in text.lines() {
            if let Some(heading) = line.strip_prefix("== ") {
                sort = heading;
            } else if !line.is_empty() && !line.starts_with("//") {
                self.by_sort.entry(sort.into()).or_default().push(Rule {
                    topic: topic.into(),
                    text: line.into(),
                });
            }
        }
    }

    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        self.by_sort.values().flatten()
    }

    /// The rules for a sort, with those for any integer type in place of the one that it names.
    pub fn rules(&self, sort: &str) -> Vec<&Rule> {
        let mut sorts = vec![sort.to_string()];
        if let Some(integer) = integer_in(sort) {
            sorts.push(replace_word(sort, integer, "T"));
        }
        let found = sorts.iter().filter_map(|sort| self.by_sort.get(sort));
        found.flatten().collect()
    }
}

impl Rule {
    /// Its text with all settled but the holes. `sort` gives `T`, if it names an integer type.
    pub fn instantiate(&self, sort: &str, number: usize, rng: &mut Rng) -> String {
        let first = integer_in(sort).unwrap_or_else(|| rng.choice(INTEGERS).unwrap());
        let text = replace_word(&choose(&self.text, rng), "T", first);
        let text = replace_word(&text, "U", rng.choice(INTEGERS).unwrap());
        // The mark stays, for the module to make its names unique in a batch.
        text.replace('§', &format!("{number}§"))
    }
}

/// Settles each `⟨x¦y⟩`, from the inside out.
fn choose(text: &str, rng: &mut Rng) -> String {
    let linked: [u16; 10] = std::array::from_fn(|_| rng.u16(..));
    let mut text = text.to_string();
    while let Some((before, after)) = text.split_once('⟩') {
        let (before, choices) = before.rsplit_once('⟨').unwrap();
        let (draw, choices) = match choices.as_bytes() {
            [digit @ b'0'..=b'9', b':', ..] => (linked[usize::from(digit - b'0')], &choices[2..]),
            _ => (rng.u16(..), choices),
        };
        let choices: Vec<_> = choices.split('¦').collect();
        let choice = choices[usize::from(draw) % choices.len()];
        text = format!("{before}{choice}{after}");
    }
    text
}

fn is_boundary(c: char) -> bool {
    !c.is_alphanumeric() && c != '_'
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_boundary)
}

fn integer_in(sort: &str) -> Option<&str> {
    words(sort).find(|word| INTEGERS.contains(word))
}

fn replace_word(text: &str, word: &str, by: &str) -> String {
    let mut replaced = String::new();
    for piece in text.split_inclusive(is_boundary) {
        match piece.strip_prefix(word) {
            Some(rest) if rest.chars().all(is_boundary) => replaced.extend([by, rest]),
            _ => replaced.push_str(piece),
        }
    }
    replaced
}
