//! Translations between the two proof systems. Their results are candidates, for the kernel to check again.

use super::construct::{Grain, Passage, construct};
use crate::kernel::Theorem;
use crate::kernel::{Node, Proof, Rule, System};
use crate::language::{Cmd, Term, Triple};

/// A cyclic proof of the same triple, by the paper's lemma. It has one back-link for each While step.
pub fn to_cyclic(theorem: &Theorem) -> Proof {
    cyclic_form(theorem.proof())
}

pub(crate) fn cyclic_form(source: &Proof) -> Proof {
    let (System::Ordinary, Some(root)) = (source.system, source.nodes.last()) else {
        return source.clone();
    };
    let (mut proof, post) = (Proof::new(System::Cyclic), &root.triple.post);
    let end = proof.add(Triple::new(post, &Cmd::skip(), post), Rule::Axiom, &[]);
    prefix(&mut proof, source, root, end);
    proof
}

/// From an ordinary proof of `[P] C [R]` and the cyclic node `[R] C' [Q]`, a cyclic node `[P] C; C' [Q]`.
fn prefix(proof: &mut Proof, source: &Proof, node: &Node, rest: usize) -> usize {
    let Triple {
        program: after,
        post,
        ..
    } = proof.nodes[rest].triple.clone();
    let whole = Triple::new(&node.triple.pre, &node.triple.program.then(&after), &post);
    let premise = |at: usize| &source.nodes[node.premises[at]];
    match node.rule {
        Rule::Cons => {
            let rest = proof.weaken(rest, &premise(0).triple.post, &post);
            let inner = prefix(proof, source, premise(0), rest);
            proof.weaken(inner, &whole.pre, &post)
        }
        Rule::Seq => {
            let second = prefix(proof, source, premise(1), rest);
            prefix(proof, source, premise(0), second)
        }
        Rule::Or | Rule::If => {
            let left = prefix(proof, source, premise(0), rest);
            let again = proof.link(rest);
            let right = prefix(proof, source, premise(1), again);
            proof.add(whole, node.rule, &[left, right])
        }
        Rule::While => {
            let bud = proof.open_bud(whole.clone());
            let round = prefix(proof, source, premise(0), bud);
            let companion = proof.add(whole, Rule::While, &[rest, round]);
            proof.close(companion)
        }
        _ if node.triple.program.parts().is_empty() => rest,
        rule => proof.add(whole, rule, &[rest]),
    }
}

/// An ordinary proof of the same triple. Each loop's [invariant](Proof::invariants) is the conjunction of the
/// preconditions of the nodes that unfold it. A loop that no node unfolds is unrolled, as in the cyclic proof.
pub fn to_ordinary(theorem: &Theorem) -> Proof {
    let source = theorem.proof();
    if source.system == System::Ordinary {
        return source.clone();
    }
    let blocks = source.nodes.iter().filter_map(|node| {
        if let Rule::Block { rounds } = node.rule {
            Some(rounds)
        } else {
            None
        }
    });
    let rounds = blocks.max();
    let guide = |cmd: &Cmd, after: &Cmd, _: &Term| {
        let program = cmd.then(after);
        let unfoldings = source
            .nodes
            .iter()
            .filter(|node| node.rule == Rule::While && node.triple.program == program);
        match unfoldings
            .map(|node| node.triple.pre.clone())
            .reduce(|a, b| a.and(&b))
        {
            Some(invariant) => Passage::Head(invariant),
            None => Passage::Unroll(rounds.unwrap_or(0)),
        }
    };
    let grain = if rounds.is_some() {
        Grain::Blocks
    } else {
        Grain::Commands
    };
    construct(theorem.triple(), System::Ordinary, grain, &guide)
}
