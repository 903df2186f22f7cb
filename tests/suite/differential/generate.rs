//! Fills holes with rules drawn at random. Each method gives `None` if the scope lacks something that it needs.

use super::grammar::{BASE, GRAMMAR, INTEGERS, Rule};
use super::scope::{Capture, Scope, Variable};
use super::tree::Tree;
use fastrand::Rng;

/// How many rules are tried for one hole.
const ATTEMPTS: usize = 12;
/// Sorts that have no leaves may go this far below depth 0.
const LOWEST_DEPTH: i32 = -5;

pub struct Generator {
    pub rng: Rng,
    /// Each module dwells on a few, so that their rules meet each other often.
    topics: Vec<&'static str>,
    /// Once this many rules have been used, holes get the least that will do.
    size: usize,
    used: usize,
}

/// Variables, each with the number of the statement that declares it.
type Declared = Vec<(usize, Variable)>;

/// A use of a rule, with the variables that it declares.
struct Applied {
    tree: Tree,
    number: usize,
    declares: String,
}

impl Generator {
    pub fn new(rng: Rng, topics: Vec<&'static str>, size: usize) -> Generator {
        Generator {
            rng,
            topics,
            size,
            used: 0,
        }
    }

    /// Statements, and then a `u8` that depends on the variables of `shown` and on all that they declare.
    pub fn body(&mut self, scope: &Scope, shown: &str, most: u32, depth: i32) -> Option<Tree> {
        let mut scope = scope.clone();
        scope.declare("return: exit");
        let (mut trees, mut declared) = self.statements(&mut scope, most, depth)?;
        for variable in Variable::list(shown) {
            self.used += 1;
            declared.push((self.used, variable));
        }
        trees.push(Tree::text("("));
        trees.push(self.expression("u8", &[], &scope, depth - 1)?);
        trees.push(Tree::text(")"));
        for (number, variable) in declared {
            trees.extend(self.digest(number, &variable, ".wrapping_add(", ")"));
        }
        Some(Tree::Sequence(trees))
    }

    fn block(&mut self, scope: &Scope, depth: i32) -> Option<Tree> {
        let (mut trees, declared) = self.statements(&mut scope.clone(), 2, depth)?;
        if let Some(place) = self.place("u8", scope) {
            for (number, variable) in declared {
                trees.extend(self.digest(number, &variable, &format!("{place} ^= "), "; "));
            }
        }
        Some(Tree::Sequence(trees))
    }

    fn statements(
        &mut self,
        scope: &mut Scope,
        most: u32,
        depth: i32,
    ) -> Option<(Vec<Tree>, Declared)> {
        let (mut trees, mut declared) = (Vec::new(), Vec::new());
        for _ in 0..self.rng.u32(1..=most) {
            let statement = self.apply_any("statement", &[], scope, depth)?;
            scope.declare(&statement.declares);
            for variable in Variable::list(&statement.declares) {
                declared.push((statement.number, variable));
            }
            trees.extend([statement.tree, Tree::text(" ")]);
            if self.used >= self.size {
                break;
            }
        }
        Some((trees, declared))
    }

    /// A `u8` that depends on a variable. It has the number of the variable's statement, and is cut with it.
    fn digest(&mut self, number: usize, of: &Variable, before: &str, after: &str) -> Option<Tree> {
        let sort = format!("digest {}", of.sort);
        let rule = *GRAMMAR.rules(&sort).first()?;
        let digest = rule.instantiate(&sort, number, &mut self.rng);
        let text = format!("{before}{}{after}", digest.replace("$1", &of.name));
        Some(Tree::Branch {
            number,
            rule,
            stump: Some(String::new()),
            inside: Box::new(Tree::Text(text)),
        })
    }

    fn expression(
        &mut self,
        sort: &str,
        arguments: &[&str],
        scope: &Scope,
        depth: i32,
    ) -> Option<Tree> {
        if let Some(tree) = self.late_use(sort, scope, depth) {
            return Some(tree);
        }
        let stops = self.is_spent(depth) || self.rng.u8(0..4) == 0;
        if stops && let Some(leaf) = self.leaf(sort, scope) {
            return Some(Tree::Text(leaf));
        }
        Some(self.apply_any(sort, arguments, scope, depth)?.tree)
    }

    /// Often goes back to a closure, iterator or macro in scope. Chance alone would seldom use one again.
    fn late_use(&mut self, sort: &str, scope: &Scope, depth: i32) -> Option<Tree> {
        let kept = scope.pick(&mut self.rng, |one| {
            one.sort.starts_with(char::is_uppercase)
        })?;
        if depth < 0 || self.rng.bool() {
            return None;
        }
        let holes = [
            format!("«var {}»", kept.sort),
            format!("«lend {}»", kept.sort),
        ];
        let mut rules = GRAMMAR.rules(sort);
        rules.retain(|rule| holes.iter().any(|hole| rule.text.contains(hole)));
        let rule = self.rng.choice(rules)?;
        Some(self.apply(rule, sort, &[], scope, depth)?.tree)
    }

    fn is_spent(&self, depth: i32) -> bool {
        depth <= 0 || self.used >= self.size
    }

    fn leaf(&mut self, sort: &str, scope: &Scope) -> Option<String> {
        let is_integer = INTEGERS.contains(&sort);
        let same = scope.pick(&mut self.rng, |one| one.sort == sort && one.is_copied());
        let integer = scope.pick(&mut self.rng, |one| INTEGERS.contains(&one.sort.as_str()));
        Some(match (same, integer, self.rng.u8(0..8)) {
            (Some(same), _, 2..) if is_integer || sort == "bool" => same.name,
            // An operand that is borrowed must not be assigned by a later one, so it is copied.
            (Some(same), _, 2..) if same.mutable => format!("({{ {} }})", same.name),
            (Some(same), _, 2..) => same.name,
            (_, Some(integer), 1..) if sort == "bool" => format!("({} & 1 == 1)", integer.name),
            _ if sort == "bool" => self.rng.bool().to_string(),
            _ if !is_integer => return None,
            (_, Some(integer), 3..) => format!("({} as {sort})", integer.name),
            _ if self.rng.u8(0..5) == 0 => format!("{sort}::{}", self.rng.choice(["MIN", "MAX"])?),
            _ => format!("({}{sort})", self.literal(sort).trim_matches(['(', ')'])),
        })
    }

    fn literal(&mut self, ty: &str) -> &'static str {
        let choices = if ty.starts_with('u') {
            ["0", "1", "2", "3", "8", "100", "128", "255"]
        } else {
            ["0", "1", "2", "7", "127", "(-1)", "(-3)", "(-128)"]
        };
        self.rng.choice(choices).unwrap()
    }

    fn place(&mut self, sort: &str, scope: &Scope) -> Option<String> {
        let place = scope.pick(&mut self.rng, |one| one.mutable && one.sort == sort)?;
        Some(place.name)
    }

    fn apply_any(
        &mut self,
        sort: &str,
        arguments: &[&str],
        scope: &Scope,
        depth: i32,
    ) -> Option<Applied> {
        if depth < LOWEST_DEPTH {
            return None;
        }
        for _ in 0..ATTEMPTS {
            let rule = self.draw(sort, depth)?;
            let used = self.used;
            match self.apply(rule, sort, arguments, scope, depth) {
                Some(applied) => return Some(applied),
                None => self.used = used,
            }
        }
        None
    }

    fn draw(&mut self, sort: &str, depth: i32) -> Option<&'static Rule> {
        let mut rules = GRAMMAR.rules(sort);
        assert!(!rules.is_empty(), "there is no rule for `{sort}`");
        let is_spent = self.is_spent(depth);
        if is_spent {
            let nesting = ["«block".into(), "«body".into(), format!("«{sort}»")];
            rules.retain(|rule| !nesting.iter().any(|hole| rule.text.contains(hole)));
        }
        let of_topics = |topics: &[&str]| {
            let mut rules = rules.clone();
            rules.retain(|rule| topics.contains(&rule.topic.as_str()));
            rules
        };
        let (own, base) = (of_topics(&self.topics), of_topics(&[BASE]));
        // A statement is where most topics start.
        let chance = if sort == "statement" { 0.8 } else { 0.5 };
        if !own.is_empty() && !is_spent && self.rng.f32() < chance {
            self.rng.choice(own)
        } else if !base.is_empty() {
            self.rng.choice(base)
        } else {
            self.rng.choice(rules)
        }
    }

    fn apply(
        &mut self,
        rule: &'static Rule,
        sort: &str,
        arguments: &[&str],
        scope: &Scope,
        depth: i32,
    ) -> Option<Applied> {
        self.used += 1;
        let number = self.used;
        let mut text = rule.instantiate(sort, number, &mut self.rng);
        for (at, argument) in arguments.iter().enumerate() {
            text = text.replace(&format!("${}", at + 1), argument);
        }
        let mut scope = scope.clone();
        if text.contains('¤') {
            let lent = self.place("u8", &scope)?;
            scope.hide(&lent);
            text = text.replace('¤', &lent);
        }
        let (text, declares) = text.split_once(" ⇒ ").unwrap_or((&text, ""));
        let mut trees = Vec::new();
        for (at, piece) in text.split(['⟦', '⟧']).enumerate() {
            trees.push(if at % 2 == 0 {
                self.fill(piece, &mut scope, depth)?
            } else {
                Tree::Items(Box::new(self.fill(piece, &mut Scope::default(), depth)?))
            });
        }
        Some(Applied {
            tree: Tree::Branch {
                number,
                rule,
                stump: stump(sort),
                inside: Box::new(Tree::Sequence(trees)),
            },
            number,
            declares: declares.into(),
        })
    }

    fn fill(&mut self, text: &str, scope: &mut Scope, depth: i32) -> Option<Tree> {
        let mut trees = Vec::new();
        for (at, piece) in text.split(['«', '»']).enumerate() {
            trees.push(if at % 2 == 0 {
                Tree::text(piece)
            } else {
                self.hole(piece, scope, depth - 1)?
            });
        }
        Some(Tree::Sequence(trees))
    }

    fn hole(&mut self, hole: &str, scope: &mut Scope, depth: i32) -> Option<Tree> {
        let (wanted, declarations) = hole.split_once("; ").unwrap_or((hole, ""));
        let mut words: Vec<_> = wanted.split_whitespace().collect();
        let mut inner = scope.clone();
        if let Some(capture) = Capture::named(words[0]) {
            inner.capture(capture);
            words.remove(0);
        }
        inner.declare(declarations);
        match words[..] {
            ["block"] => self.block(&inner, depth),
            ["body"] => self.body(&inner, "", 2, depth),
            ["lit", ty] => Some(Tree::text(self.literal(ty))),
            ["promise", path] => Some(Tree::Promise(path.into())),
            ["var", sort] => {
                let variable = inner.pick(&mut self.rng, |one| one.sort == sort)?;
                Some(Tree::Text(variable.name))
            }
            ["lend", sort] => {
                let lent = self.place(sort, &inner)?;
                scope.hide(&lent);
                Some(Tree::Text(lent))
            }
            [place] if place.starts_with('=') => self.place(&place[1..], &inner).map(Tree::Text),
            _ => self.expression(words[0], &words[1..], &inner, depth),
        }
    }
}

/// The least code of a sort.
fn stump(sort: &str) -> Option<String> {
    match sort {
        "statement" | "adapter" => Some(String::new()),
        "bool" => Some("true".into()),
        _ if INTEGERS.contains(&sort) => Some(format!("1{sort}")),
        _ => None,
    }
}
