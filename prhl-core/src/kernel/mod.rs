//! The proof checker. It alone can make a [`Theorem`], and it knows nothing of proof search.
//!
//! Each rule is one function, to be read beside the paper's two figures. The solver is asked only for the entailments
//! of Cons steps.

pub(crate) mod proof;
pub(crate) mod symbolic;
pub(crate) mod wpr;

pub(crate) use proof::{Node, Proof, Rule, System};
pub(crate) use symbolic::{Choice, Execution, SymbolicState};
pub(crate) use wpr::block_wpr;

use crate::language::{Cmd, Kind, Term, Triple, has};
use crate::solver::{Fault, Solver};
use std::fmt;

/// A triple that is valid, with the proof that the kernel accepted.
#[derive(Clone, Debug)]
pub struct Theorem {
    triple: Triple,
    proof: Proof,
}

impl Theorem {
    /// What was proved.
    pub fn triple(&self) -> &Triple {
        &self.triple
    }

    /// How it was proved.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}

/// Why a proof is no proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The node at fault.
    pub node: usize,
    /// What is wrong with it.
    pub flaw: Flaw,
}

/// What can be wrong with a node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The root does not conclude the goal.
    Goal,
    /// The rule belongs to the other proof system.
    System,
    /// It is a leaf, but neither an axiom nor a bud.
    OpenLeaf,
    /// It has the wrong number of premises, or one that does not come before it.
    Premises,
    /// A program is not the one that the rule asks for.
    Program,
    /// A precondition is not the one that the rule asks for.
    Precondition,
    /// A postcondition is not the one that the rule asks for.
    Postcondition,
    /// A bud's companion is not an inner node with the same triple.
    Companion,
    /// It lies on a cycle on which only Cons is applied.
    ConsCycle,
    /// An entailment is false, or the solver could not prove it.
    Entailment,
    /// It has a variable or a function whose sort has no value, so there is no state for it to be about.
    EmptySort,
    /// The solver failed.
    Solver(Fault),
}

/// Checks that `proof` proves `goal`.
pub fn check(proof: Proof, goal: &Triple, solver: &mut Solver) -> Result<Theorem, Rejection> {
    let root = proof.nodes.len().saturating_sub(1);
    if proof.nodes.last().map(|node| &node.triple) != Some(goal) {
        return Err(Rejection {
            node: root,
            flaw: Flaw::Goal,
        });
    }
    for node in 0..=root {
        step(&proof, node).map_err(|flaw| Rejection { node, flaw })?;
    }
    global_soundness(&proof.nodes)?;
    for (node, stronger, weaker) in entailments(&proof) {
        let flaw = match solver.entails(&stronger, &weaker) {
            Ok(true) => continue,
            Ok(false) => Flaw::Entailment,
            Err(fault) => Flaw::Solver(fault),
        };
        return Err(Rejection { node, flaw });
    }
    Ok(Theorem {
        triple: goal.clone(),
        proof,
    })
}

/// The side conditions of a proof's Cons steps: the node, and an assertion that must entail another.
pub fn entailments(proof: &Proof) -> Vec<(usize, Term, Term)> {
    let mut found = Vec::new();
    for (at, node) in proof.nodes.iter().enumerate() {
        if node.rule != Rule::Cons {
            continue;
        }
        for premise in node.premises.iter().filter_map(|&at| proof.nodes.get(at)) {
            found.push((at, premise.triple.pre.clone(), node.triple.pre.clone()));
            found.push((at, node.triple.post.clone(), premise.triple.post.clone()));
        }
    }
    found.retain(|(_, stronger, weaker)| stronger != weaker);
    found
}

type Checked = Result<(), Flaw>;

fn require(holds: bool, flaw: Flaw) -> Checked {
    if holds { Ok(()) } else { Err(flaw) }
}

/// Requires that `triple` is `[pre] program [post]`.
fn is(triple: &Triple, pre: &Term, program: &Cmd, post: &Term) -> Checked {
    require(triple.program == *program, Flaw::Program)?;
    require(triple.post == *post, Flaw::Postcondition)?;
    require(triple.pre == *pre, Flaw::Precondition)
}

fn exactly<'a, const N: usize>(premises: &[&'a Triple]) -> Result<[&'a Triple; N], Flaw> {
    premises.try_into().map_err(|_| {
        if premises.is_empty() {
            Flaw::OpenLeaf
        } else {
            Flaw::Premises
        }
    })
}

fn step(proof: &Proof, at: usize) -> Checked {
    let Node {
        triple,
        rule,
        premises,
    } = &proof.nodes[at];
    require(!triple.has(has::EMPTY_SORT), Flaw::EmptySort)?;
    require(premises.iter().all(|&premise| premise < at), Flaw::Premises)?;
    let premises: &Vec<&Triple> = &premises
        .iter()
        .map(|&premise| &proof.nodes[premise].triple)
        .collect();
    let whole = || require(triple.program.parts().len() == 1, Flaw::Program);
    match (proof.system, *rule) {
        (_, Rule::Axiom) => axiom(triple, exactly(premises)?),
        (_, Rule::Cons) => cons(triple, exactly(premises)?),
        (System::Ordinary, Rule::Assign) => assign(triple, exactly(premises)?),
        (System::Ordinary, Rule::Seq) => seq(triple, exactly(premises)?),
        (System::Ordinary, Rule::Or) => whole().and_then(|()| or(triple, exactly(premises)?)),
        (System::Ordinary, Rule::While) => while_invariant(triple, exactly(premises)?),
        (System::Ordinary, Rule::If) => whole().and_then(|()| if_else(triple, exactly(premises)?)),
        (System::Ordinary, Rule::Block { rounds }) => block(triple, rounds, exactly(premises)?),
        (System::Cyclic, Rule::Assign) => assign_front(triple, exactly(premises)?),
        (System::Cyclic, Rule::Or) => or(triple, exactly(premises)?),
        (System::Cyclic, Rule::While) => while_unfold(triple, exactly(premises)?),
        (System::Cyclic, Rule::If) => if_else(triple, exactly(premises)?),
        (System::Cyclic, Rule::Block { rounds }) => block_front(triple, rounds, exactly(premises)?),
        (System::Cyclic, Rule::Bud { companion }) => {
            bud(triple, proof.nodes.get(companion), exactly(premises)?)
        }
        (System::Ordinary, Rule::Bud { .. }) | (System::Cyclic, Rule::Seq) => Err(Flaw::System),
    }
}

fn axiom(triple: &Triple, []: [&Triple; 0]) -> Checked {
    is(triple, &triple.post, &Cmd::skip(), &triple.post)
}

/// The side conditions are [`entailments`].
fn cons(triple: &Triple, [premise]: [&Triple; 1]) -> Checked {
    require(premise.program == triple.program, Flaw::Program)
}

fn assign(Triple { pre, program, post }: &Triple, []: [&Triple; 0]) -> Checked {
    let Kind::Assign(var, value) = program.kind() else {
        return Err(Flaw::Program);
    };
    require(*pre == post.replace(var, value), Flaw::Precondition)
}

fn seq(triple: &Triple, [first, second]: [&Triple; 2]) -> Checked {
    is(
        triple,
        &first.pre,
        &first.program.then(&second.program),
        &second.post,
    )?;
    require(first.post == second.pre, Flaw::Postcondition)
}

fn or(Triple { pre, program, post }: &Triple, [first, second]: [&Triple; 2]) -> Checked {
    let (front, rest) = program.split(1).ok_or(Flaw::Program)?;
    let Kind::Either(left, right) = front.kind() else {
        return Err(Flaw::Program);
    };
    is(first, pre, &left.then(&rest), post)?;
    is(second, pre, &right.then(&rest), post)
}

fn while_invariant(Triple { pre, program, post }: &Triple, [round]: [&Triple; 1]) -> Checked {
    let Kind::While(condition, body) = program.kind() else {
        return Err(Flaw::Program);
    };
    require(*post == condition.not().implies(pre), Flaw::Postcondition)?;
    is(round, &condition.implies(pre), body, pre)
}

fn assign_front(triple: &Triple, [premise]: [&Triple; 1]) -> Checked {
    let (front, _) = triple.program.split(1).ok_or(Flaw::Program)?;
    let Kind::Assign(var, value) = front.kind() else {
        return Err(Flaw::Program);
    };
    is(
        triple,
        &premise.pre.replace(var, value),
        &front.then(&premise.program),
        &premise.post,
    )
}

fn while_unfold(Triple { pre, program, post }: &Triple, [exit, round]: [&Triple; 2]) -> Checked {
    let (front, rest) = program.split(1).ok_or(Flaw::Program)?;
    let Kind::While(condition, body) = front.kind() else {
        return Err(Flaw::Program);
    };
    is(exit, &condition.not().implies(pre), &rest, post)?;
    is(round, &condition.implies(pre), &body.then(program), post)
}

fn if_else(Triple { pre, program, post }: &Triple, [first, second]: [&Triple; 2]) -> Checked {
    let (front, rest) = program.split(1).ok_or(Flaw::Program)?;
    let Kind::If(condition, yes, no) = front.kind() else {
        return Err(Flaw::Program);
    };
    is(first, &condition.implies(pre), &yes.then(&rest), post)?;
    is(second, &condition.not().implies(pre), &no.then(&rest), post)
}

fn block(Triple { pre, program, post }: &Triple, rounds: u32, []: [&Triple; 0]) -> Checked {
    require(*pre == block_wpr(program, rounds, post), Flaw::Precondition)
}

/// The block is not empty, so the rule shortens every run, as the global condition assumes.
fn block_front(triple: &Triple, rounds: u32, [premise]: [&Triple; 1]) -> Checked {
    let length = triple
        .program
        .parts()
        .len()
        .saturating_sub(premise.program.parts().len());
    let (front, _) = triple
        .program
        .split(length)
        .filter(|_| length > 0)
        .ok_or(Flaw::Program)?;
    is(
        triple,
        &block_wpr(&front, rounds, &premise.pre),
        &front.then(&premise.program),
        &premise.post,
    )
}

fn bud(triple: &Triple, companion: Option<&Node>, []: [&Triple; 0]) -> Checked {
    require(
        companion.is_some_and(|node| node.triple == *triple && !node.premises.is_empty()),
        Flaw::Companion,
    )
}

/// Every infinite path must apply a rule other than Cons infinitely often. Cons steps and buds have one successor
/// each, so that fails exactly when following them from some node never reaches another rule.
fn global_soundness(nodes: &[Node]) -> Result<(), Rejection> {
    let idle = |&at: &usize| match nodes[at].rule {
        Rule::Cons => Some(nodes[at].premises[0]),
        Rule::Bud { companion } => Some(companion),
        _ => None,
    };
    for start in 0..nodes.len() {
        if let Some(node) = std::iter::successors(Some(start), idle).nth(nodes.len()) {
            let flaw = Flaw::ConsCycle;
            return Err(Rejection { node, flaw });
        }
    }
    Ok(())
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let reason = match &self.flaw {
            Flaw::Goal => "it does not conclude the goal",
            Flaw::System => "its rule belongs to the other proof system",
            Flaw::OpenLeaf => "it is an open leaf",
            Flaw::Premises => "it has the wrong premises",
            Flaw::Program => "a program does not fit its rule",
            Flaw::Precondition => "a precondition does not fit its rule",
            Flaw::Postcondition => "a postcondition does not fit its rule",
            Flaw::Companion => "its companion is not an inner node with the same triple",
            Flaw::ConsCycle => "it lies on a cycle of Cons steps alone",
            Flaw::Entailment => "an entailment was not proved",
            Flaw::EmptySort => "it has a variable whose sort has no value",
            Flaw::Solver(fault) => &fault.to_string(),
        };
        write!(f, "step {} is rejected: {reason}", self.node)
    }
}

impl std::error::Error for Rejection {}
