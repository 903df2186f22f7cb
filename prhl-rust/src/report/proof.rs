//! The lowered program and the proof tree. They are for those who know the logic, so they start folded.

use super::html::Html;
use super::{Evidence, Spec};
use horrorshow::html;
use prhl_core::frontend::{Goal, entailment_script, without_labels};
use prhl_core::{Cmd, Kind, Proof, Rule, System, kernel};

/// Deeper nodes start folded.
const OPEN_DEPTH: usize = 14;
/// A longer program is cut short.
const MAX_LINES: usize = 400;

const KEY: &[(&str, &str)] = &[
    (
        "[P] C [Q]",
        "a run of the program C that ends with Q true began with P true",
    ),
    ("⊤ ⊥ ∧ ∨ ¬ →", "`true`, `false`, `&&`, `||`, `!` and `==>`"),
    (
        "= ≠ ≤",
        "`==`, `!=` and `<=`. Numbers are unbounded, unless a type's name wraps them",
    ),
    ("x := e", "an assignment"),
    ("x'2", "a second variable that is called `x`"),
    ("ε", "a program that does nothing"),
    (
        "assume b",
        "a run in which `b` is false stops here, as a panic does",
    ),
    ("havoc x", "`x` gets a value that is not known"),
    (
        "first(i, a, b, c)",
        "the least `i` in `a..b` for which `c` is true, or else `b`",
    ),
    ("fi od", "the end of an `if`, and of a `while`"),
    ("back to n", "this step is step n again, one round later"),
];

/// What a spec has of the logic. The scripts that it links to are added to `files`, which will be in `folder`.
pub fn logic(spec: &Spec, folder: &str, files: &mut Vec<(String, String)>) -> Html {
    let Some(goal) = spec.goal else {
        return Html::default();
    };
    if goal.triple.program.has_loop()
        && let Some(script) = goal.horn_script()
    {
        files.push(("clauses.horn".into(), script));
    }
    let (title, tree) = match &spec.evidence {
        Evidence::Proof(proof, _) => (
            "The lowered program and the proof",
            tree(proof, folder, files),
        ),
        _ => ("The lowered program", Html::default()),
    };
    Html::new(html! {
        details(class = "logic") {
            summary : title;
            div(class = "pair") {
                div { h3 : "Lowered program"; pre : listing(goal); }
                div { h3 : "Key to the symbols"; : key(); }
            }
            : tree;
        }
    })
}

fn key() -> Html {
    Html::new(html! {
        dl(class = "key") {
            @ for (symbol, meaning) in KEY { dt { code : symbol } dd : Html::prose(meaning); }
        }
    })
}

fn listing(goal: &Goal) -> String {
    let triple = &goal.triple;
    let program = without_labels(&triple.program);
    let text = format!("[{}]\n{program:#}\n[{}]", triple.pre, triple.post);
    match text.match_indices('\n').nth(MAX_LINES) {
        Some((end, _)) => format!("{}\n…", &text[..end]),
        None => text,
    }
}

fn tree(proof: &Proof, folder: &str, files: &mut Vec<(String, String)>) -> Html {
    let mut tree = Tree {
        proof,
        folder,
        scripts: vec![Vec::new(); proof.nodes.len()],
    };
    for (count, (node, stronger, weaker)) in kernel::entailments(proof).into_iter().enumerate() {
        if let Some(script) = entailment_script(&stronger, &weaker) {
            let name = format!("entailment-{}.smt2", count + 1);
            tree.scripts[node].push(name.clone());
            files.push((name, script));
        }
    }
    let title = match proof.system {
        System::Cyclic => "Cyclic proof",
        _ => "Proof",
    };
    Html::new(html! {
        h3 { : title; small : format!("{} steps, checked by the kernel", proof.nodes.len()); }
        p : "Each step follows from those below it. Click an assertion to see all of it.";
        div(class = "proof") { svg {} : tree.node(proof.nodes.len() - 1, 0); }
    })
}

struct Tree<'a> {
    proof: &'a Proof,
    folder: &'a str,
    /// The files of each node's entailments.
    scripts: Vec<Vec<String>>,
}

impl Tree<'_> {
    fn node(&self, at: usize, depth: usize) -> Html {
        let premises = &self.proof.nodes[at].premises;
        if premises.is_empty() {
            return Html::new(html!(div(class = "row") : self.row(at)));
        }
        Html::new(html! {
            details(open ?= depth < OPEN_DEPTH) {
                summary(class = "row") : self.row(at);
                @ for &premise in premises { : self.node(premise, depth + 1); }
            }
        })
    }

    fn row(&self, at: usize) -> Html {
        let node = &self.proof.nodes[at];
        let (class, companion) = match node.rule {
            Rule::Bud { companion } => ("rule bud", Some(companion)),
            _ => ("rule", None),
        };
        Html::new(html! {
            span(class = class, data-node = at, data-to ?= companion) { b : at; : format!(" {}", node.rule); }
            code(class = "assertion") : format!("[{}]", node.triple.pre);
            code(class = "program") : opening(&node.triple.program);
            code(class = "assertion post") : format!("[{}]", node.triple.post);
            @ for name in &self.scripts[at] { a(href = format!("{}/{name}", self.folder)) : name; }
        })
    }
}

/// How a program starts.
fn opening(program: &Cmd) -> String {
    let program = without_labels(program);
    let Some((first, rest)) = program.parts().split_first() else {
        return "ε".into();
    };
    let head = match first.kind() {
        Kind::While(condition, _) => format!("while {condition} do … od"),
        Kind::If(condition, ..) => format!("if {condition} then … fi"),
        _ => first.to_string(),
    };
    if rest.is_empty() {
        head
    } else {
        head + "; …"
    }
}
