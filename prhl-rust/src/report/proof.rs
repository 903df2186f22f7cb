//! A proof as a folding tree.

use super::escaped;
use prhl_core::frontend::{entailment_script, without_labels};
use prhl_core::{Cmd, Kind, Proof, Rule, System, kernel};

/// Deeper nodes start folded.
const OPEN_DEPTH: usize = 14;

struct Tree<'a> {
    proof: &'a Proof,
    /// The links to each node's entailments.
    links: Vec<String>,
    html: String,
}

/// The proof's HTML. Its entailments are added to `files`, which will be in `folder`.
pub fn tree(proof: &Proof, folder: &str, files: &mut Vec<(String, String)>) -> String {
    let mut tree = Tree {
        proof,
        links: vec![String::new(); proof.nodes.len()],
        html: String::new(),
    };
    for (count, (node, stronger, weaker)) in kernel::entailments(proof).into_iter().enumerate() {
        let Some(script) = entailment_script(&stronger, &weaker) else {
            continue;
        };
        let name = format!("entailment-{}.smt2", count + 1);
        tree.links[node] += &format!("<a href=\"{folder}/{name}\">{name}</a>");
        files.push((name, script));
    }
    tree.node(proof.nodes.len() - 1, 0);
    let kind = if proof.system == System::Cyclic {
        "Cyclic proof"
    } else {
        "Proof"
    };
    format!(
        "<h3>{kind} <small>{} steps, checked by the kernel</small></h3>\
         <p><code>[P] C [Q]</code> says that a run of C which ends with Q true began with P true. Each step follows from those below it. Click an assertion to see all of it.</p>\
         <div class=\"proof\"><svg></svg>{}</div>",
        proof.nodes.len(),
        tree.html
    )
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

impl Tree<'_> {
    fn node(&mut self, at: usize, depth: usize) {
        let node = &self.proof.nodes[at];
        let (class, target) = if let Rule::Bud { companion } = node.rule {
            ("bud", format!(" data-to=\"{companion}\""))
        } else {
            ("", String::new())
        };
        let row = format!(
            "<span class=\"rule {class}\" data-node=\"{at}\"{target}><b>{at}</b> {}</span>\
             <code class=\"assertion\">[{}]</code><code class=\"program\">{}</code><code class=\"assertion post\">[{}]</code>{}",
            escaped(node.rule),
            escaped(&node.triple.pre),
            escaped(opening(&node.triple.program)),
            escaped(&node.triple.post),
            self.links[at],
        );
        if node.premises.is_empty() {
            return self.html += &format!("<div class=\"row\">{row}</div>");
        }
        self.html += &format!(
            "<details{}><summary class=\"row\">{row}</summary>",
            if depth < OPEN_DEPTH { " open" } else { "" }
        );
        node.premises
            .iter()
            .for_each(|&premise| self.node(premise, depth + 1));
        self.html += "</details>";
    }
}
