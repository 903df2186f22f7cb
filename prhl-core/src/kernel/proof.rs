//! Proofs, as plain data. Nothing here is trusted: the [kernel](crate::kernel) checks it all.

use crate::language::{Cmd, Term, Triple};

/// Which of the paper's two figures a proof's rules come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// Finite trees, with a loop invariant in each While.
    Ordinary,
    /// Trees with back-links, whose rules take one command off the front of the program.
    Cyclic,
}

/// The rule that concludes a node. `C'` is the rest of the program, which is `ε` in an ordinary proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `[Q] ε [Q]`
    Axiom,
    /// Ordinary: `[Q[x ↦ E]] x := E [Q]`. Cyclic: from `[P] C' [Q]`, infer `[P[x ↦ E]] x := E; C' [Q]`.
    Assign,
    /// Ordinary only: from `[P] C₀ [R]` and `[R] C₁ [Q]`, infer `[P] C₀; C₁ [Q]`.
    Seq,
    /// From `[P'] C [Q']`, infer `[P] C [Q]`, if `P' ⊨ P` and `Q ⊨ Q'`.
    Cons,
    /// From `[P] C₀; C' [Q]` and `[P] C₁; C' [Q]`, infer `[P] either C₀ or C₁ ro; C' [Q]`.
    Or,
    /// Ordinary: from `[B → P] C [P]`, infer `[P] while B do C od [¬B → P]`.
    /// Cyclic: from `[¬B → P] C' [Q]` and `[B → P] C; while B do C od; C' [Q]`, infer `[P] while B do C od; C' [Q]`.
    While,
    /// Derived: from `[B → P] C₀; C' [Q]` and `[¬B → P] C₁; C' [Q]`, infer `[P] if B then C₀ else C₁ fi; C' [Q]`.
    If,
    /// Derived: Assign for a whole run of commands at once, with [`block_wpr`](crate::block_wpr) for substitution.
    Block {
        /// How often each loop is unrolled.
        rounds: u32,
    },
    /// Cyclic only: a leaf, with its back-link.
    Bud {
        /// The inner node that has the same triple.
        companion: usize,
    },
}

/// One step of a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// What the step concludes.
    pub triple: Triple,
    /// By which rule.
    pub rule: Rule,
    /// From which nodes, in the rule's order. They come earlier in the proof.
    pub premises: Vec<usize>,
}

/// A derivation. Its root is its last node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// Whose rules it uses.
    pub system: System,
    /// The nodes, which refer to one another by their places here.
    pub nodes: Vec<Node>,
}

impl Proof {
    /// A proof with no nodes yet.
    pub fn new(system: System) -> Proof {
        Proof {
            system,
            nodes: Vec::new(),
        }
    }

    /// Adds a node, and returns its place.
    pub fn add(&mut self, triple: Triple, rule: Rule, premises: &[usize]) -> usize {
        self.nodes.push(Node {
            triple,
            rule,
            premises: premises.to_vec(),
        });
        self.nodes.len() - 1
    }

    /// Adds a Cons step from `premise` to `[pre] C [post]`, unless the premise is that already.
    pub fn weaken(&mut self, premise: usize, pre: &Term, post: &Term) -> usize {
        let have = &self.nodes[premise].triple;
        let want = Triple::new(pre, &have.program, post);
        if *have == want {
            premise
        } else {
            self.add(want, Rule::Cons, &[premise])
        }
    }

    /// The precondition that a node concludes.
    pub(crate) fn pre(&self, node: usize) -> Term {
        self.nodes[node].triple.pre.clone()
    }

    /// Each loop with the invariant that a While step gives it, in an ordinary proof.
    pub fn invariants(&self) -> Vec<(Cmd, Term)> {
        let loops = self
            .nodes
            .iter()
            .filter(|node| self.system == System::Ordinary && node.rule == Rule::While);
        loops
            .map(|node| (node.triple.program.clone(), node.triple.pre.clone()))
            .collect()
    }
}
